//! Conversions between editors' URIs and paths.

use std::path::{Path, PathBuf};

use cfdg::paths::tidy;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// The path of a document.
///
/// One that is no file, such as a new one or an old version, gets a file name made of its URI, so
/// that it is never taken for a file. If it names a folder, it lies there, and so finds its imports.
pub fn to_path(uri: &str) -> PathBuf {
    match uri.strip_prefix("file:") {
        Some(rest) => decode(rest),
        None => folder_of(uri).unwrap_or_default().join(uri.replace(['/', '\\', ':'], "_")),
    }
}

/// Whether a document lies where its neighbours cannot be read, as on a server or in an archive.
pub fn is_remote(uri: &str) -> bool {
    !uri.starts_with("file:") && !uri.starts_with("untitled:") && folder_of(uri).is_none()
}

/// The folder of this computer that a URI of any scheme names, as `git:/art/a.cfdg?ref` does.
fn folder_of(uri: &str) -> Option<PathBuf> {
    let rest = uri.split_once(':')?.1.split(['?', '#']).next()?;
    let has_host = rest.starts_with("//") && !rest.starts_with("///");
    let folder = decode(rest).parent()?.to_owned();
    (!has_host && folder.is_absolute() && folder.is_dir()).then_some(folder)
}

/// The path in a URI without its scheme.
fn decode(rest: &str) -> PathBuf {
    let local = rest
        .strip_prefix("//localhost")
        .or(rest.strip_prefix("//"))
        .filter(|path| path.starts_with('/'));
    tidy(&from_bytes(percent_decode_str(local.unwrap_or(rest)).collect()))
}

/// The path that the decoded bytes of a URI spell.
#[cfg(unix)]
fn from_bytes(bytes: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
}

/// The path that the decoded bytes of a URI spell, which have a slash before the drive.
#[cfg(not(unix))]
fn from_bytes(bytes: Vec<u8>) -> PathBuf {
    let has_drive = matches!(bytes[..], [b'/', _, b':', ..]);
    String::from_utf8_lossy(&bytes[usize::from(has_drive)..]).replace('/', "\\").into()
}

/// The `file:` URI of a path.
pub fn from_path(path: &Path) -> String {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let mut bytes = tidy(&absolute).into_os_string().into_encoded_bytes();
    if cfg!(windows) {
        bytes.iter_mut().filter(|byte| **byte == b'\\').for_each(|byte| *byte = b'/');
    }
    let start = match bytes[..] {
        [b'/', b'/', ..] => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    };
    format!("{start}{}", percent_encode(&bytes, ESCAPED))
}
