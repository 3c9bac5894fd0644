//! The objects of a PDF and their index.
//!
//! `pdf-writer` would hold the whole file in memory. So it makes one object at a time, and the
//! index of where each went is kept here.

use std::io::Write;

use pdf_writer::{Chunk, Filter, Ref};
use zlib_rs::{Deflate, DeflateFlush, Status};

use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::base::tuning::DEFLATE_LEVEL;

/// The index gives each place ten digits.
const LONGEST_FILE: u64 = 9_999_999_999;

/// A PDF that is being written.
pub struct File<'a> {
    writer: &'a mut dyn Write,
    length: u64,
    /// Where each object starts. They are numbered from 1.
    places: Vec<u64>,
}

impl<'a> File<'a> {
    /// Starts a file with its header.
    pub fn new(writer: &'a mut dyn Write) -> Result<Self, Failure> {
        // The second line tells programs that the file is not text.
        const HEADER: &[u8] = b"%PDF-1.7\n%\x80\x80\x80\x80\n";
        writer.write_all(HEADER)?;
        Ok(Self { writer, length: HEADER.len() as u64, places: Vec::new() })
    }

    /// The number that the object after the next will get.
    pub fn id_after_next(&self) -> Ref {
        Ref::new(self.places.len() as i32 + 2)
    }

    /// Adds the one object that `fill` makes with the number that it is given.
    pub fn add(&mut self, fill: impl FnOnce(&mut Chunk, Ref)) -> Result<Ref, Failure> {
        self.places.push(self.length);
        let id = Ref::new(self.places.len() as i32);
        let mut chunk = Chunk::new();
        fill(&mut chunk, id);
        self.length += chunk.len() as u64;
        if self.length > LONGEST_FILE {
            return Err(Failure::io("the PDF would be larger than 10 GB").hint("write a PNG"));
        }
        self.writer.write_all(chunk.as_bytes())?;
        Ok(id)
    }

    /// Adds a compressed stream.
    pub fn add_stream(&mut self, bytes: &[u8], budget: &Budget) -> Result<Ref, Failure> {
        let compressed = deflated(bytes, budget)?;
        self.add(|chunk, id| {
            chunk.stream(id, &compressed).filter(Filter::FlateDecode);
        })
    }

    /// Writes the index, which names the catalog and any facts about the document.
    pub fn finish(self, catalog: Ref, info: Option<Ref>) -> Result<(), Failure> {
        let Self { writer, length, places } = self;
        let count = places.len() + 1;
        write!(writer, "xref\n0 {count}\n0000000000 65535 f \n")?;
        places.iter().try_for_each(|place| writeln!(writer, "{place:010} 00000 n "))?;
        let root = catalog.get();
        let info = info.map_or(String::new(), |info| format!(" /Info {} 0 R", info.get()));
        Ok(write!(
            writer,
            "trailer\n<< /Size {count} /Root {root} 0 R{info} >>\nstartxref\n{length}\n%%EOF\n"
        )?)
    }
}

/// Bytes as a zlib stream.
pub fn deflated(bytes: &[u8], budget: &Budget) -> Result<Vec<u8>, Failure> {
    /// The longest stream whose length `pdf-writer` can state.
    const LONGEST_STREAM: usize = i32::MAX as usize;
    let mut deflate = Deflate::new(DEFLATE_LEVEL, true, 15);
    let mut compressed = Vec::new();
    let mut piece = vec![0; 1 << 16];
    loop {
        budget.check()?;
        let rest = &bytes[deflate.total_in() as usize..];
        let input = &rest[..rest.len().min(piece.len())];
        let is_last = input.len() == rest.len();
        let flush = if is_last { DeflateFlush::Finish } else { DeflateFlush::NoFlush };
        let status = deflate.compress(input, &mut piece, flush).map_err(|error| {
            Failure::io(format!("cannot compress the picture: {}", error.as_str()))
        })?;
        compressed.extend(&piece[..deflate.total_out() as usize - compressed.len()]);
        if compressed.len() > LONGEST_STREAM {
            return Err(Failure::io("a part of the PDF is larger than 2 GB").hint("write a PNG"));
        }
        if status == Status::StreamEnd {
            return Ok(compressed);
        }
    }
}
