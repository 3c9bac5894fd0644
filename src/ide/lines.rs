//! Positions as editors count them, and the way between those and the bytes of a decoded text.

use crate::base::invariant::invariant;

use serde::{Deserialize, Serialize};

/// A place between two characters, as the Language Server Protocol and JavaScript count.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[non_exhaustive]
pub struct Position {
    /// Counted from 0. A line ends in LF, CR LF or CR.
    pub line: u32,
    /// UTF-16 code units from the start of the line.
    pub character: u32,
}

impl Position {
    /// The position with this line and character.
    pub fn new(line: u32, character: u32) -> Self {
        Self { line, character }
    }

    /// The byte of a text at which it lies. Past the end of a line or of the text, it lies at that
    /// end.
    pub fn offset_in(self, text: &str) -> usize {
        let mut rest = text;
        for _ in 0..self.line {
            let Some(end) = rest.find(['\n', '\r']) else { return text.len() };
            rest = rest[end..].strip_prefix("\r\n").unwrap_or(&rest[end + 1..]);
        }
        text.len() - rest.len() + bytes_of(rest, self.character)
    }
}

/// The bytes of the whole characters in the first so many code units of a text, up to the end of
/// its first line.
fn bytes_of(text: &str, code_units: u32) -> usize {
    let mut units = 0;
    let is_past = |c: char| {
        units += c.len_utf16();
        c == '\n' || c == '\r' || units > code_units as usize
    };
    text.find(is_past).unwrap_or(text.len())
}

/// The text between two positions.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[non_exhaustive]
pub struct Range {
    /// Before its first character.
    pub start: Position,
    /// After its last character.
    pub end: Position,
}

impl Range {
    /// The range between two positions.
    pub fn new(start: Position, end: Position) -> Self {
        Self { start, end }
    }
}

/// Where the bytes of a decoded text lie in the text that the editor has.
///
/// Decoding unifies line ends, and may drop a byte-order mark and invisible characters. So the
/// index holds an anchor wherever the two texts differ, at each line, and now and then within a
/// long line.
pub struct LineIndex {
    /// Offsets in the decoded text, and their positions. Both rise.
    anchors: Vec<(u32, Position)>,
}

impl LineIndex {
    /// The table for a decoded text, with the positions of the text that the editor holds.
    pub fn new(decoded: &str, original: &str) -> Self {
        const MOST_BYTES_APART: u32 = 256;
        let mut anchors = vec![(0, Position::default())];
        let mut rest = decoded;
        let mut position = Position::default();
        let mut originals = original.chars();
        loop {
            // Most of a line is the same ASCII in both texts, and needs no anchor.
            let pairs =
                originals.as_str().bytes().zip(rest.bytes()).take(MOST_BYTES_APART as usize);
            let plain =
                pairs.take_while(|&(old, new)| old == new && matches!(old, b' '..=b'~')).count();
            (originals, rest) = (originals.as_str()[plain..].chars(), &rest[plain..]);
            position.character += plain as u32;
            let Some(c) = originals.next() else { break };
            if c == '\r' && originals.as_str().starts_with('\n') {
                continue;
            }
            let ends_line = matches!(c, '\n' | '\r');
            position = if ends_line {
                Position::new(position.line + 1, 0)
            } else {
                Position::new(position.line, position.character + c.len_utf16() as u32)
            };
            let same = rest.strip_prefix(c);
            let is_line_end = ends_line || matches!(c, '\u{85}' | '\u{2028}' | '\u{2029}');
            rest = same.or(rest.strip_prefix('\n').filter(|_| is_line_end)).unwrap_or(rest);
            let offset = (decoded.len() - rest.len()) as u32;
            let is_far = anchors.last().is_some_and(|&(last, _)| offset - last > MOST_BYTES_APART);
            if ends_line || same.is_none() || is_far {
                anchors.push((offset, position));
            }
        }
        Self { anchors }
    }

    /// The editor's position for an offset in the decoded text.
    pub fn position(&self, decoded: &str, offset: u32) -> Position {
        let (start, anchor) =
            self.anchors[self.anchors.partition_point(|&(at, _)| at <= offset) - 1];
        invariant!(decoded.is_char_boundary(offset as usize), "an offset lies outside its text");
        let between = decoded.get(start as usize..offset as usize).unwrap_or_default();
        Position::new(anchor.line, anchor.character + between.encode_utf16().count() as u32)
    }

    /// The offset in the decoded text for an editor's position.
    pub fn offset(&self, decoded: &str, position: Position) -> u32 {
        let (start, anchor) =
            self.anchors[self.anchors.partition_point(|&(_, at)| at <= position) - 1];
        if anchor.line < position.line {
            return decoded.len() as u32;
        }
        start + bytes_of(&decoded[start as usize..], position.character - anchor.character) as u32
    }
}
