//! Files that are held in memory, and files whose writing may start again.

use std::io::{self, Write};

use crate::base::budget::Budget;
use crate::base::error::{Error, ErrorKind};

/// A file that keeps its bytes while they fit its room, and from then on only counts them.
pub struct MemoryFile {
    /// None once they have outgrown the room, or the system has refused more memory.
    bytes: Option<Vec<u8>>,
    room: usize,
    length: usize,
    /// Past this length, a write fails.
    longest: usize,
}

impl MemoryFile {
    /// An empty one that keeps up to `room` bytes, and counts up to `longest`.
    pub fn new(room: usize, longest: usize) -> Self {
        Self { bytes: Some(Vec::new()), room, length: 0, longest }
    }

    /// Whether a write has failed for the file's length.
    pub fn is_too_long(&self) -> bool {
        self.length > self.longest
    }

    /// Its bytes, if it has kept them.
    pub fn into_bytes(self) -> Option<Vec<u8>> {
        self.bytes.map(|mut bytes| {
            bytes.shrink_to_fit();
            bytes
        })
    }

    /// Makes room for its whole length, or else lets its bytes go.
    fn reserve(&mut self) {
        let (length, room) = (self.length, self.room);
        self.bytes.take_if(|bytes| {
            let wanted = length.max(bytes.capacity().saturating_mul(2).min(room));
            length > room
                || (length > bytes.capacity()
                    && bytes.try_reserve_exact(wanted - bytes.len()).is_err())
        });
    }
}

impl Write for MemoryFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.length = self.length.saturating_add(bytes.len());
        self.reserve();
        if self.is_too_long() {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        self.bytes.iter_mut().for_each(|kept| kept.extend_from_slice(bytes));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// What writes a file within a budget, with the same bytes each time.
type Writing<'a> = &'a mut dyn FnMut(&Budget, &mut MemoryFile) -> Result<(), Error>;

/// The bytes of a file, if they fit the budget together with the work of writing them.
///
/// The length is not known beforehand, so the file first gets a quarter of the memory. If that is the
/// wrong split, the file is only measured, and then written again with just the room that it needs.
pub fn write_to_memory(budget: &Budget, write: Writing) -> Result<Vec<u8>, Error> {
    let free = budget.free_memory();
    let too_long = || {
        let failure = budget.out_of_memory();
        Error::from(failure.hint("this holds the whole file in memory; saving it does not"))
    };
    let mut attempt = |room: usize| {
        let mut file = MemoryFile::new(room, free);
        match write(&budget.holding(room), &mut file) {
            _ if file.is_too_long() => Ok(Err(too_long())),
            Err(error) => Err(error),
            Ok(()) => Ok(Ok((file.length, file.into_bytes()))),
        }
    };
    let (length, bytes) = match attempt(free / 4) {
        Err(error) if error.kind() == ErrorKind::Memory => attempt(0),
        outcome => outcome,
    }??;
    match bytes {
        Some(bytes) => Ok(bytes),
        None => attempt(length)??.1.ok_or_else(too_long),
    }
}

/// A writer for work that may start again, and then gives the same bytes. Each byte is passed on
/// once.
pub struct Resumable<W> {
    writer: W,
    /// How many bytes have been passed on, and how many this try has given.
    written: u64,
    given: u64,
}

impl<W: Write> Resumable<W> {
    /// Passes the bytes on to this writer.
    pub fn new(writer: W) -> Self {
        Self { writer, written: 0, given: 0 }
    }

    /// Readies it for a try that gives the bytes from the start.
    pub fn rewind(&mut self) -> &mut Self {
        self.given = 0;
        self
    }
}

impl<W: Write> Write for Resumable<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = match self.written - self.given {
            0 => self.writer.write(bytes)?,
            repeated => repeated.min(bytes.len() as u64) as usize,
        };
        self.given += count as u64;
        self.written = self.written.max(self.given);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_fits_if_it_does_together_with_its_work() {
        let length_of = |length: usize, work: usize| {
            let mut write = |budget: &Budget, file: &mut MemoryFile| {
                budget.check_memory(work)?;
                Ok((0..length).try_for_each(|at| file.write_all(&[at as u8]))?)
            };
            let bytes = write_to_memory(&Budget::start(Default::default(), None, 1000), &mut write);
            bytes.map(|bytes| (bytes.len(), bytes.last().copied())).map_err(|error| error.kind())
        };
        for (length, work) in [(10, 10), (100, 900), (250, 750), (900, 100), (1000, 0)] {
            assert_eq!(length_of(length, work), Ok((length, Some((length - 1) as u8))));
        }
        for (length, work) in [(101, 900), (900, 101), (1001, 0), (1, 1001)] {
            assert_eq!(length_of(length, work), Err(ErrorKind::Memory), "{length} and {work}");
        }
    }

    #[test]
    fn a_try_that_starts_again_repeats_no_byte() {
        let mut writer = Resumable::new(Vec::new());
        for pieces in [&["ab", "c"][..], &["a"], &["ab", "cde", "f"]] {
            writer.rewind();
            pieces.iter().for_each(|piece| writer.write_all(piece.as_bytes()).unwrap());
        }
        assert_eq!(writer.writer, b"abcdef");
    }
}
