//! Telling the files that cfdg wrote from the user's own, which galleries and reports must not
//! replace.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use crate::base::diagnostic::display_path;
use crate::base::error::{Error, ErrorKind};
use crate::base::files::Guard;
use crate::encode::{movie, png};

/// Up to so many bytes of a regular file, from this place on. There are none if it cannot be read.
pub fn bytes_at(path: &Path, place: SeekFrom, most: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    if path.is_file()
        && let Ok(mut file) = File::open(path)
    {
        // A file that is shorter than the wanted end is read from its start.
        let _ = file.seek(place);
        let _ = file.take(most).read_to_end(&mut bytes);
    }
    bytes
}

/// Whether this is a PNG that cfdg marked in place of giving it a recipe.
pub fn is_marked_png(path: &Path) -> bool {
    path.is_file()
        && File::open(path).is_ok_and(|file| {
            png::read_header(BufReader::new(file)).is_ok_and(|header| header.is_marked)
        })
}

/// Whether a file starts and ends as a picture does. One that does not is damaged, and nobody's
/// work.
pub fn is_whole_picture(path: &Path) -> bool {
    let head = bytes_at(path, SeekFrom::Start(0), 16);
    let tail = bytes_at(path, SeekFrom::End(-64), 64);
    let length = path.metadata().map_or(0, |file| file.len());
    let word =
        |at: usize| head.get(at..).and_then(<[u8]>::first_chunk::<4>).copied().unwrap_or_default();
    let is_whole_movie =
        |is_webm| File::open(path).is_ok_and(|mut file| movie::is_whole(&mut file, is_webm));
    match head[..] {
        [b'%', b'P', b'D', b'F', ..] => tail.trim_ascii_end().ends_with(b"%%EOF"),
        [0x1a, 0x45, 0xdf, 0xa3, ..] => is_whole_movie(true),
        [_, _, _, _, b'f', b't', b'y', b'p', ..] => is_whole_movie(false),
        [0x89, b'P', b'N', b'G', ..] => tail.windows(4).any(|name| name == b"IEND"),
        [0xff, 0xd8, ..] => tail.ends_with(&[0xff, 0xd9]),
        [b'G', b'I', b'F', ..] => tail.ends_with(b"\0;"),
        [b'R', b'I', b'F', b'F', ..] => u64::from(u32::from_le_bytes(word(4))) + 8 <= length,
        [b'I', b'I', ..] => u64::from(u32::from_le_bytes(word(4))) < length,
        [b'M', b'M', ..] => u64::from(u32::from_be_bytes(word(4))) < length,
        _ => tail.trim_ascii_end().ends_with(b"</svg>"),
    }
}

/// Looks at every file that a run would write, before it writes any.
pub struct Survey<'a> {
    guard: &'a Guard,
    /// Whether the user's own files may be replaced too.
    force: bool,
    /// The first few of the user's own files, and how many there are.
    named: Vec<PathBuf>,
    count: usize,
}

impl<'a> Survey<'a> {
    pub fn new(guard: &'a Guard, force: bool) -> Self {
        Self { guard, force, named: Vec::new(), count: 0 }
    }

    /// Adds a path. `is_ours` is asked only about a file that is there and not empty.
    ///
    /// # Errors
    /// If the guard refuses it, which no force changes.
    pub fn add(&mut self, path: &Path, is_ours: impl FnOnce(&Path) -> bool) -> Result<(), Error> {
        const MOST_NAMED: usize = 10;
        if path.symlink_metadata().is_err() {
            return Ok(());
        }
        self.guard.check(path)?;
        let is_vacant = path.metadata().map_or(true, |file| file.is_file() && file.len() == 0);
        if !(self.force || is_vacant || (path.is_file() && is_ours(path))) {
            self.count += 1;
            self.named.extend((self.count <= MOST_NAMED).then(|| path.to_owned()));
        }
        Ok(())
    }

    /// Fails if a file is the user's own.
    pub fn finish(self) -> Result<(), Error> {
        if self.count == 0 {
            return Ok(());
        }
        let mut names: Vec<String> =
            self.named.iter().map(|path| format!("`{}`", display_path(path))).collect();
        names.extend(
            (self.count > self.named.len())
                .then(|| format!("and {} more", self.count - self.named.len())),
        );
        let message = format!(
            "nothing was written, because this would replace what cfdg did not write: {}",
            names.join(", ")
        );
        Err(Error::plain(ErrorKind::Options, message)
            .advise("choose another folder, or add {force} to replace it"))
    }
}
