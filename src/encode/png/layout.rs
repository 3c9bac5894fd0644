//! Telling from a PNG's chunks whether another program has saved it since cfdg wrote it.
//!
//! A program that changes a pixel must compress all pixels again. Ours are compressed in sections
//! that each end in an empty stored block, and the last is followed by an empty final block. Editors
//! write neither.

use std::io::{self, BufRead, Read};

use zlib_rs::crc32::crc32;

use super::chunks::{CREDITS, MARK, RECIPE};

/// The empty stored block that ends a section.
const SECTION_END: [u8; 4] = [0, 0, 0xff, 0xff];
/// The same, and the final block. Four bytes of checksum follow.
const STREAM_END: [u8; 6] = [0, 0, 0xff, 0xff, 0x03, 0x00];
/// How many bytes at each end of a chunk are looked at.
const KEPT: usize = 16;

/// What the chunks of a file say about the program that wrote it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// As cfdg writes it.
    Own,
    /// As cfdg writes it, as far as it goes.
    CutShort,
    /// As the first release wrote contact sheets and the pictures of a report, with the `image`
    /// crate and without a mark.
    Unmarked,
    /// Anything else.
    Foreign,
}

/// The name of a chunk, and both ends of its content.
struct Chunk {
    name: [u8; 4],
    head: Vec<u8>,
    tail: Vec<u8>,
    is_intact: bool,
}

/// Reads one chunk, in memory that does not grow with its length.
fn read_chunk(file: &mut impl BufRead) -> io::Result<Chunk> {
    let word = |file: &mut dyn Read| {
        let mut bytes = [0; 4];
        file.read_exact(&mut bytes).map(|()| bytes)
    };
    let (mut left, name) = (u32::from_be_bytes(word(file)?) as usize, word(file)?);
    let (mut head, mut tail, mut checksum) = (Vec::new(), Vec::new(), crc32(0, &name));
    while left > 0 {
        let buffer = file.fill_buf()?;
        let piece = &buffer[..buffer.len().min(left)];
        if piece.is_empty() {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        checksum = crc32(checksum, piece);
        head.extend(piece.iter().take(KEPT - head.len()));
        tail.extend(&piece[piece.len().saturating_sub(KEPT)..]);
        tail.drain(..tail.len().saturating_sub(KEPT));
        let length = piece.len();
        left -= length;
        file.consume(length);
    }
    Ok(Chunk { name, head, tail, is_intact: u32::from_be_bytes(word(file)?) == checksum })
}

/// Reads a whole file.
pub fn layout(mut file: impl BufRead) -> Layout {
    let mut signature = Vec::new();
    if file.by_ref().take(8).read_to_end(&mut signature).is_err()
        || !b"\x89PNG\r\n\x1a\n".starts_with(&signature)
    {
        return Layout::Foreign;
    }
    let mark = format!("{}\0{}", MARK.0, MARK.1);
    let (mut is_marked, mut is_bare, mut ending) = (false, true, Layout::Foreign);
    // Our colour space and credits stand before the recipe or the mark. Other programs add theirs
    // after it.
    let mut is_in_head = true;
    let is_credit = |head: &[u8]| {
        CREDITS
            .iter()
            .any(|own| head.strip_prefix(own.as_bytes()).is_some_and(|rest| rest.starts_with(&[0])))
    };
    loop {
        let is_pixels_next = file.fill_buf().is_ok_and(|next| next.get(4..8) == Some(b"IDAT"));
        let Chunk { name, head, tail, is_intact } = match read_chunk(&mut file) {
            Ok(chunk) => chunk,
            Err(cause) if cause.kind() != io::ErrorKind::UnexpectedEof => return Layout::Foreign,
            Err(_) if is_marked || !is_pixels_next => return Layout::CutShort,
            Err(_) => return Layout::Foreign,
        };
        let before_checksum = &tail[..tail.len().saturating_sub(4)];
        match &name {
            _ if !is_intact => return Layout::Foreign,
            b"IHDR" => is_bare = head.get(8..10) == Some(&[8, 6]),
            b"pHYs" | b"acTL" | b"fcTL" => is_bare = false,
            b"sRGB" if is_in_head => is_bare = false,
            b"iTXt" if is_in_head && is_credit(&head) => is_bare = false,
            b"iTXt" if head.starts_with(b"cfdg:") => {
                is_marked = true;
                is_in_head &= !head.starts_with(RECIPE.as_bytes());
            }
            b"tEXt" if head == mark.as_bytes() => (is_marked, is_in_head) = (true, false),
            b"IDAT" | b"fdAT" if is_marked && before_checksum.ends_with(&STREAM_END) => {
                ending = Layout::Own;
            }
            b"IDAT" | b"fdAT" if is_marked && tail.ends_with(&SECTION_END) => {
                ending = Layout::Foreign;
            }
            // That crate starts with one fixed table of codes, or stores what does not shrink.
            b"IDAT" if is_bare && !is_marked => match head[..] {
                [0x78, 0x01, 0xed, 0xc0, 0x03, 0xa0, ..] | [0x78, 0x01, 0 | 1, ..] => {
                    ending = Layout::Unmarked;
                }
                _ => return Layout::Foreign,
            },
            b"IEND" if file.fill_buf().is_ok_and(<[u8]>::is_empty) => return ending,
            _ => return Layout::Foreign,
        }
    }
}
