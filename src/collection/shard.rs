//! Splitting work between machines.

use std::str::FromStr;

use sha2::{Digest, Sha256};

use crate::base::error::{Error, ErrorKind};

/// One of several shares of a list, dealt out in turn. It parses from `K/N`, and the default is the
/// whole list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    /// The places, counted from 0, that are this shard's in a list of this length.
    pub fn places(self, length: usize) -> impl ExactSizeIterator<Item = usize> {
        (self.number - 1..length).step_by(self.count)
    }

    /// Whether the thing with this name is this shard's. Unlike a place in a list, that stays the
    /// same while other shards delete things.
    pub(crate) fn holds(self, name: &str) -> bool {
        let start = Sha256::digest(name).into_iter().take(8);
        let hash = start.fold(0, |hash, byte| hash << 8 | u64::from(byte));
        hash % self.count as u64 == self.number as u64 - 1
    }
}

impl Default for Shard {
    fn default() -> Self {
        Self { number: 1, count: 1 }
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parse = |(number, count): (&str, &str)| {
            Some(Self { number: number.parse().ok()?, count: count.parse().ok()? })
        };
        let shard = text
            .split_once('/')
            .and_then(parse)
            .filter(|shard| (1..=shard.count).contains(&shard.number));
        shard.ok_or_else(|| Error::plain(ErrorKind::Options, "expected K/N, with K from 1 to N"))
    }
}
