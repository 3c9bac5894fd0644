//! The hashes of source text that Context Free mixes into a variation's random numbers.
//!
//! Each expression spells its text as it is compiled: names and numbers as they are written,
//! whatever is folded, and a mark for each operator. A statement cuts that text out and hashes it.

use super::marks::Mark;
use crate::random::{Generator, Hasher, Tag};
use crate::syntax::tree::Name;

/// The two states of a hasher that the versions of Context Free disagree on.
#[derive(Clone, Copy)]
pub struct TagStarts {
    /// What the tag of a call, a command or a version 2 loop starts from.
    pub call: Tag,
    /// What is mixed in between the start shape's terms and its name.
    pub start_name: Tag,
}

/// The text that has been spelt so far, and the generator that hashes it.
pub struct Tags {
    generator: Generator,
    pub starts: TagStarts,
    text: Vec<u8>,
}

/// A place in the text, from which it can be cut.
#[derive(Clone, Copy)]
pub struct TextStart(usize);

impl Tags {
    /// Tags as this generator makes them.
    pub fn new(generator: Generator, starts: TagStarts) -> Self {
        Self { generator, starts, text: Vec::new() }
    }

    /// Adds a name or a number as it is written.
    pub fn spell(&mut self, text: &str) {
        self.paste(text.as_bytes());
    }

    /// Adds a text that was cut out.
    pub fn paste(&mut self, text: &[u8]) {
        self.text.extend_from_slice(text);
    }

    /// Adds a mark.
    pub fn mark(&mut self, mark: Mark) {
        mark.append_to(&mut self.text);
    }

    /// The end of the text.
    pub fn here(&self) -> TextStart {
        TextStart(self.text.len())
    }

    /// Takes out the text from `start` on.
    pub fn cut(&mut self, start: TextStart) -> Vec<u8> {
        self.text.split_off(start.0)
    }

    /// Drops the text that no tag has taken.
    pub fn clear(&mut self) {
        self.text.clear();
    }

    /// A hasher that starts in this state.
    pub fn hasher(&self, start: Tag) -> Hasher {
        Hasher::new(self.generator, start)
    }

    /// The tag that a computed definition of this name mixes into the stream.
    pub fn of_definition(&self, name: &Name) -> Tag {
        self.hasher(Tag::INITIAL).feed(name.text.as_bytes()).finish()
    }
}
