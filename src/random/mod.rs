//! The two sources of chance: variation codes, bit for bit as in Context Free, and seeds.

mod code;
mod distribution;
mod engine;
mod generator;
mod stream;
mod tag;

pub use code::{Chance, Seed, Variation};
pub use distribution::{Distribution, between, discrete};
pub use generator::Generator;
pub use stream::{Place, Stream};
pub use tag::{Hasher, Tag};
