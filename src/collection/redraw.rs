//! Drawing a picture again, to see whether a file holds it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use super::hashes::hash_of_pixels;
use crate::api::design::Design;
use crate::api::options::Options;
use crate::api::shot::Shot;
use crate::base::error::{Error, ErrorKind};
use crate::encode::{Format, png};
use crate::raster::Picture;

/// How a file compares with a picture that was drawn again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Likeness {
    Same,
    /// The file holds the first bytes, and no others.
    Start,
    Other,
}

/// All that it takes to write a picture.
pub struct Redraw {
    pub design: Design,
    pub options: Options,
    pub shot: Shot,
    pub format: Format,
}

impl Redraw {
    /// Compares the bytes that it gives with the first `length` of a file. Only zeros follow those.
    ///
    /// The bytes of the releases that stated no colour space count too.
    pub fn compare_bytes(&self, path: &Path, length: u64) -> Result<Likeness, Error> {
        match self.compare_with(&self.options, path, length)? {
            Likeness::Other if self.options.icc.is_none() => {
                // Their files had no credits either.
                let [title, author, copyright] = Default::default();
                let earlier =
                    Options { is_untagged: true, title, author, copyright, ..self.options.clone() };
                self.compare_with(&earlier, path, length)
            }
            likeness => Ok(likeness),
        }
    }

    fn compare_with(&self, options: &Options, path: &Path, length: u64) -> Result<Likeness, Error> {
        let file = File::open(path).map_err(|cause| Error::unreadable(path, &cause))?;
        let mut sink =
            Comparing { file: BufReader::new(file.take(length)), likeness: Likeness::Same };
        match self.shot {
            Shot::Picture(frame) => {
                self.design.draw_frame(options, frame)?.write(self.format, &mut sink)
            }
            Shot::Film(film) => {
                self.design.animate(options, film)?.write(self.format, &mut sink, |_| {})
            }
        }?;
        let is_read = sink.file.fill_buf().is_ok_and(<[u8]>::is_empty);
        Ok(if is_read { sink.likeness } else { Likeness::Other })
    }

    /// As [`Redraw::compare_bytes`], but of a still PNG only the pixels count.
    pub fn compare_picture(&self, path: &Path, length: u64) -> Result<Likeness, Error> {
        let (Format::Png, Shot::Picture(frame)) = (self.format, self.shot) else {
            return self.compare_bytes(path, length);
        };
        let stored = match first_frame(path, self.options.max_memory)? {
            (picture, 1) => hash_of_pixels(&picture),
            _ => return Ok(Likeness::Other),
        };
        let drawn = hash_of_pixels(self.design.draw_frame(&self.options, frame)?.pixels()?);
        Ok(if stored == drawn { Likeness::Same } else { Likeness::Other })
    }
}

/// A writer that holds what it is given against a file.
struct Comparing<R> {
    file: R,
    likeness: Likeness,
}

impl<R: BufRead> Write for Comparing<R> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let stored = self.file.fill_buf()?;
        let length = stored.len().min(bytes.len());
        let is_equal = stored[..length] == bytes[..length];
        self.file.consume(length);
        if !is_equal {
            self.likeness = Likeness::Other;
        } else if length == 0
            && self.likeness == Likeness::Same
            && bytes.iter().any(|&byte| byte != 0)
        {
            self.likeness = Likeness::Start;
        }
        Ok(if length == 0 { bytes.len() } else { length })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Opens a PNG file whose frames each take at most a quarter of this memory, since comparing holds
/// three more of that size.
pub fn open_frames(path: &Path, max_memory: u64) -> Result<png::Frames<BufReader<File>>, Error> {
    let file = File::open(path).map_err(|cause| Error::unreadable(path, &cause))?;
    let room = usize::try_from(max_memory / 4).unwrap_or(usize::MAX);
    png::Frames::open(BufReader::new(file), room).map_err(|cause| match cause {
        ::png::DecodingError::LimitsExceeded => {
            let error = Error::unreadable(path, &"it is too large for the memory limit")
                .advise("{max_memory} raises the limit");
            Error::new(ErrorKind::Memory, error.diagnostics().to_vec())
        }
        cause => Error::unreadable(path, &cause),
    })
}

/// The first frame of a PNG file, and how many frames it has.
pub fn first_frame(path: &Path, max_memory: u64) -> Result<(Picture, u32), Error> {
    let mut frames = open_frames(path, max_memory)?;
    Ok((frames.read().map_err(|cause| Error::unreadable(path, &cause))?, frames.count()))
}
