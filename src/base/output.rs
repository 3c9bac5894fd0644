//! Writing a file so that it is either whole or untouched.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::base::diagnostic::display_path;
use crate::base::error::{Error, ErrorKind};

/// Lets `write` fill a temporary file beside `path`, which then takes that name.
///
/// A link is followed, and an existing file keeps its permissions. A device or pipe is written directly.
/// The temporary file's name starts with `.cfdg-`; one is left behind only if the process is killed.
///
/// # Errors
/// That of `write`, or [`ErrorKind::Io`]. Either way a file that was at `path` is still whole.
pub fn write_atomically<E: From<Error>>(
    path: impl AsRef<Path>,
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<(), E>,
) -> Result<(), E> {
    let path = path.as_ref();
    let complain = |cause: io::Error| {
        // The cause may name the temporary file, which means nothing to the user.
        let cause = cause.to_string();
        let cause = cause.split(" at path ").next().unwrap_or_default();
        Error::plain(ErrorKind::Io, format!("cannot write `{}`: {cause}", display_path(path)))
    };
    let fill = |file: &File| -> Result<(), E> {
        let mut writer = BufWriter::with_capacity(1 << 16, file);
        write(&mut writer)?;
        Ok(writer.flush().map_err(complain)?)
    };
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return fill(&File::options().write(true).open(path).map_err(complain)?);
    }
    let target = if existing.is_some() { path.canonicalize() } else { std::path::absolute(path) }.map_err(complain)?;
    let create = |name: &Path| File::options().write(true).create_new(true).open(name);
    let temporary = tempfile::Builder::new()
        .prefix(".cfdg-")
        .suffix(".tmp")
        .make_in(target.parent().unwrap_or(&target), create)
        .map_err(complain)?;
    fill(temporary.as_file())?;
    existing
        .map_or(Ok(()), |existing| temporary.as_file().set_permissions(existing.permissions()))
        .map_err(complain)?;
    temporary.persist(&target).map_err(|error| complain(error.error))?;
    Ok(())
}
