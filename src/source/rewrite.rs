//! From a changed text back to bytes, in the encoding and with the line ends of the old file.

use std::ops::Range;

use super::decode::{Encoding, UNICODE_LINE_ENDS, split_mark, windows_1252};

/// Each character of a file as it is written, with the offset of its first byte.
fn characters(bytes: &[u8]) -> Vec<(char, u32)> {
    let (encoding, body) = split_mark(bytes);
    let mut at = bytes.len() - body.len();
    let mut all = Vec::new();
    let mut add = |c: char, length: usize| {
        all.push((c, at as u32));
        at += length;
    };
    if let Encoding::Utf16(unit) = encoding {
        let (pairs, odd_byte) = body.as_chunks();
        for c in char::decode_utf16(pairs.iter().copied().map(unit)) {
            let c = c.unwrap_or(char::REPLACEMENT_CHARACTER);
            add(c, 2 * c.len_utf16());
        }
        odd_byte.iter().for_each(|_| add(char::REPLACEMENT_CHARACTER, 1));
    } else {
        for chunk in body.utf8_chunks() {
            chunk.valid().chars().for_each(|c| add(c, c.len_utf8()));
            chunk.invalid().iter().for_each(|&byte| add(windows_1252(byte), 1));
        }
    }
    all
}

/// A text in Windows-1252, with UTF-8 for the characters which that lacks.
fn in_windows_1252(text: &str) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    for c in text.chars() {
        match (0x80..=0xff).filter(|_| !c.is_ascii()).find(|&byte| windows_1252(byte) == c) {
            Some(byte) => bytes.push(byte),
            None => bytes.extend(c.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    bytes
}

/// Writes a new file out of parts of an old one, which keep their very bytes, and of new text.
pub struct Rewriter<'a> {
    old: &'a [u8],
    /// For each byte of the old text, and for its end, where that is in the old file.
    offsets: Vec<u32>,
    encoding: Encoding,
    /// Whether new text is written in Windows-1252 where it can be.
    is_legacy: bool,
    /// The line end that the old file has most of.
    line_end: &'static str,
    new: Vec<u8>,
}

impl<'a> Rewriter<'a> {
    /// About how many bytes it takes for each one of the old file.
    pub const BYTES_PER_BYTE: usize = 16;

    /// Starts the new file. `text` is what the old one decodes to, and may lack some characters.
    pub fn new(old: &'a [u8], text: &str) -> Self {
        let mut counts =
            ["\u{2029}", "\u{2028}", "\u{85}", "\r", "\r\n", "\n"].map(|line_end| (line_end, 0));
        let mut written = characters(old).into_iter().peekable();
        let mut offsets = Vec::with_capacity(text.len() + 1);
        for c in text.chars() {
            let ends_line = |own| own == '\r' || UNICODE_LINE_ENDS.contains(&own);
            let found = written.find(|&(own, _)| own == c || c == '\n' && ends_line(own));
            let (own, at) = found.unwrap_or((c, old.len() as u32));
            offsets.extend(std::iter::repeat_n(at, c.len_utf8()));
            if c == '\n' {
                let is_pair = own == '\r' && written.next_if(|&(next, _)| next == '\n').is_some();
                let spelling = if is_pair { "\r\n".to_owned() } else { own.to_string() };
                let fitting = counts.iter_mut().filter(|(line_end, _)| *line_end == spelling);
                fitting.for_each(|(_, count)| *count += 1);
            }
        }
        let rest = written.peek().map(|&(_, at)| at);
        let has_end_mark = written.any(|(own, _)| matches!(own, '\u{1a}' | '\0'));
        offsets.push(rest.filter(|_| has_end_mark).unwrap_or(old.len() as u32));
        let line_end =
            counts.into_iter().max_by_key(|&(_, count)| count).map_or("\n", |most| most.0);
        let (encoding, body) = split_mark(old);
        let new = old[..old.len() - body.len()].to_vec();
        Self { old, offsets, encoding, is_legacy: false, line_end, new }
    }

    /// The same, but it writes new text in Windows-1252 if the old file has only that beyond ASCII.
    pub fn in_legacy_encoding(self) -> Self {
        let has_utf8 = self.old.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
        Self { is_legacy: !self.old.is_ascii() && !has_utf8, ..self }
    }

    /// The line end that the old file has most of.
    pub fn line_end(&self) -> &'static str {
        self.line_end
    }

    /// How many bytes have been written.
    pub fn length(&self) -> usize {
        self.new.len()
    }

    /// The bytes of a new text.
    fn encode(&self, text: &str) -> Vec<u8> {
        let Encoding::Utf16(unit) = self.encoding else {
            return if self.is_legacy { in_windows_1252(text) } else { text.into() };
        };
        // Reading a unit swaps its bytes just as writing it does.
        text.encode_utf16().flat_map(|code| unit(code.to_le_bytes()).to_le_bytes()).collect()
    }

    /// Adds bytes. A line feed that would join the carriage return before it gets one of its own.
    fn add(&mut self, bytes: &[u8]) {
        if bytes.first().is_some_and(|first| matches!(first, b'\n' | 0)) {
            let carriage_return = self.encode("\r");
            if bytes.starts_with(&self.encode("\n")) && self.new.ends_with(&carriage_return) {
                self.new.extend(carriage_return);
            }
        }
        self.new.extend(bytes);
    }

    /// Adds a part of the old text.
    pub fn copy(&mut self, range: Range<usize>) {
        let old = self.old;
        self.add(&old[self.offsets[range.start] as usize..self.offsets[range.end] as usize]);
    }

    /// Adds new text.
    pub fn write(&mut self, text: &str) {
        self.add(&self.encode(&text.replace('\n', self.line_end)));
    }

    /// What follows the text in the old file: an end-of-file character, with the line ends before it.
    fn tail(&self) -> &'a [u8] {
        self.offsets.last().map_or(&[], |&end| &self.old[end as usize..])
    }

    /// Whether the old file has an end-of-file character, which then ends the last line.
    pub fn has_end_mark(&self) -> bool {
        !self.tail().is_empty()
    }

    /// The new file.
    pub fn finish(mut self) -> Vec<u8> {
        self.add(self.tail());
        self.new
    }
}
