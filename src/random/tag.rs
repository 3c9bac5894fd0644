//! Hashes of source text, which are mixed into a variation's stream.

use std::ops::BitXor;

use super::Generator;
use super::stream::advance;

/// The hash of one piece of a design.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tag(pub u64);

impl Tag {
    pub const ZERO: Self = Self(0);
    /// The other state from which hashing starts, and the tag of a path's implied `FILL`.
    pub const INITIAL: Self = Self(0x3DF4_1234_ABCD_330E);
}

impl BitXor for Tag {
    type Output = Self;
    fn bitxor(self, other: Self) -> Self {
        Self(self.0 ^ other.0)
    }
}

/// Turns strings into a [`Tag`].
#[derive(Clone, Copy, Debug)]
pub struct Hasher {
    generator: Generator,
    state: u64,
    position: u32,
}

impl Hasher {
    /// A hasher in the state `start`.
    pub fn new(generator: Generator, start: Tag) -> Self {
        Self { generator, state: start.0, position: 0 }
    }

    /// Takes in the bytes before the first zero.
    pub fn feed(mut self, text: &[u8]) -> Self {
        for &byte in text.iter().take_while(|&&byte| byte != 0) {
            self.state =
                advance(self.generator, self.state ^ u64::from(byte) << (8 * self.position)).0;
            self.position = (self.position + 1) % 8;
        }
        self
    }

    /// Mixes in another tag.
    pub fn mix_tag(self, tag: Tag) -> Self {
        Self { state: self.state ^ tag.0, ..self }
    }

    /// The tag of all that it has taken in.
    pub fn finish(self) -> Tag {
        Tag(self.state)
    }
}
