//! Hashes of source text, which are mixed into a variation's stream.

use std::ops::BitXor;

use super::Generator;
use super::engine::Engine;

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
        let engine = Engine::of(self.generator);
        for &byte in text.iter().take_while(|&&byte| byte != 0) {
            // Context Free 2.2 has a state of six bytes, and takes each byte with a sign.
            let signed = i64::from(byte as i8) as u64;
            let (bits, bytes) = match self.generator {
                Generator::V22 => (signed << (8 * self.position), 6),
                Generator::V22PowerPc => (signed << (8 * (self.position ^ 1)), 6),
                _ => (u64::from(byte) << (8 * self.position), 8),
            };
            self.state = engine.step(self.state ^ bits) & u64::MAX >> (64 - 8 * bytes);
            self.position = (self.position + 1) % bytes;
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
