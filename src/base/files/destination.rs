//! What an output's path leads to.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use super::windows;

/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

/// The end of a path's chain of links.
#[derive(Debug, PartialEq, Eq)]
pub enum Destination {
    /// This process's standard output, under a name such as `/dev/stdout`.
    StandardOutput,
    /// A device, a pipe or an open descriptor, which is added to and never replaced.
    Stream(PathBuf),
    /// A regular file, or the place for a new one. No part of this path is a link.
    File(PathBuf),
}

impl Destination {
    /// Follows links one at a time, so that the last may dangle.
    pub fn of(path: &Path) -> io::Result<Self> {
        if path
            .as_os_str()
            .as_encoded_bytes()
            .last()
            .is_some_and(|&last| std::path::is_separator(last.into()))
        {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        if cfg!(windows) && path == Path::new("/dev/stdout") {
            return Ok(Self::StandardOutput);
        }
        if windows::is_stream(path) {
            return Ok(Self::Stream(path.to_owned()));
        }
        let descriptors = Path::new("/dev/fd").canonicalize().ok();
        let mut path = std::path::absolute(path)?;
        for _ in 0..MOST_LINKS {
            let (folder, name) =
                path.parent().zip(path.file_name()).ok_or(io::ErrorKind::IsADirectory)?;
            let folder = folder.canonicalize()?;
            let is_descriptor = descriptors.as_ref() == Some(&folder);
            let real = folder.join(name);
            if real == Path::new("/dev/stdout") || (is_descriptor && name == "1") {
                return Ok(Self::StandardOutput);
            }
            if is_descriptor {
                return Ok(Self::Stream(real));
            }
            match fs::read_link(&real) {
                Ok(target) => path = folder.join(target),
                Err(_) if fs::metadata(&real).is_ok_and(|found| !found.is_file()) => {
                    return Ok(Self::Stream(real));
                }
                Err(_) => return Ok(Self::File(real)),
            }
        }
        Err(io::Error::other("its links go round in a circle"))
    }
}
