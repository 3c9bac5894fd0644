//! The stream of random numbers that a running rule samples.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use sha2::{Digest, Sha256};

use super::engine::Engine;
use super::{Chance, Generator, Tag};

/// A spot in the derivation, as a hash of the way that leads there. Only seeds use it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place(pub u64);

impl Place {
    /// The place that this branch leads to.
    #[inline]
    pub fn branch(self, branch: u64) -> Self {
        Self(scramble(self.0.rotate_left(23) ^ scramble(branch)))
    }
}

/// SplitMix64's step: a bijection in which every bit depends on every other.
#[inline]
fn scramble(value: u64) -> u64 {
    let mut z = value.wrapping_add(0x9E37_79B9_7F4A_7C15);
    z = (z ^ z >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    z ^ z >> 31
}

/// A seed's ChaCha streams: one for each shape, numbered by the shape's place.
///
/// The first word of a shape's stream picks its rule. The second is scrambled with the place of
/// each other sample, so that one sample more or less moves no other, at the cost of one ChaCha run a
/// shape.
#[derive(Clone, Debug)]
struct Keyed {
    key: [u8; 32],
    shape: u64,
    words: Option<[u64; 2]>,
}

impl Keyed {
    /// The two words of the current shape's stream, which are made when they are first needed.
    fn words(&mut self) -> [u64; 2] {
        *self.words.get_or_insert_with(|| {
            let mut chacha = ChaCha8Rng::from_seed(self.key);
            chacha.set_stream(self.shape);
            [chacha.next_u64(), chacha.next_u64()]
        })
    }
}

/// Random numbers from either kind of [`Chance`].
///
/// A variation's stream has tags of the design's text mixed in. A seed's is instead *reseeded* at a
/// [`Place`] before each use, so that neither tags nor earlier steps matter.
#[derive(Clone, Debug)]
pub struct Stream {
    state: u64,
    engine: Engine,
    keyed: Option<Keyed>,
}

impl Stream {
    /// The stream before its first step, which is the one that `rand_static` samples.
    pub fn new(chance: &Chance, generator: Generator) -> Self {
        match chance {
            Chance::Variation(variation) => {
                let number = u64::from(variation.number());
                let state = match generator.is_2_2() {
                    true => 0x330E | (number >> 16) << 16 | (number & 0xFFFF) << 32,
                    false => number,
                };
                Self { state, engine: Engine::of(generator), keyed: None }
            }
            Chance::Seed(seed) => {
                let keyed =
                    Keyed { key: Sha256::digest(seed.as_str()).into(), shape: 0, words: None };
                Self { state: 0, engine: Engine::of(Generator::Standard), keyed: Some(keyed) }
            }
        }
    }

    /// The stream on which a design starts to run. All but Context Free 2.2 take a step first.
    pub fn at_start(chance: &Chance, generator: Generator) -> Self {
        let mut stream = Self::new(chance, generator);
        if !generator.for_chance(chance).is_2_2() {
            stream.step();
        }
        stream
    }

    /// The state, which can be put back or become a child's seed.
    #[inline]
    pub fn state(&self) -> u64 {
        self.state
    }

    /// Replaces the state.
    #[inline]
    pub fn set_state(&mut self, state: u64) {
        self.state = state;
    }

    /// Mixes a hash of source text into the state.
    #[inline]
    pub fn mix_tag(&mut self, tag: Tag) {
        self.state ^= tag.0;
    }

    /// Advances the state by one number.
    #[inline]
    pub fn step(&mut self) {
        self.state = self.child_seed();
    }

    /// Mixes a hash into the state that the next step leads to. Only a linear engine can.
    #[inline(never)]
    pub fn mix_tag_ahead(&mut self, tag: Tag) {
        self.state = self.engine.step_back(self.child_seed() ^ tag.0);
    }

    /// Advances the state by so many numbers. Only a linear engine can.
    #[inline(never)]
    pub fn skip(&mut self, steps: u64) {
        self.state = self.engine.skip(self.state, steps);
    }

    /// The state one step on.
    #[inline]
    pub fn child_seed(&self) -> u64 {
        self.engine.step(self.state)
    }

    /// Starts on the shape with this seed, and gives the 52 bits that pick its rule.
    #[inline]
    pub fn begin_shape(&mut self, seed: u64, has_choice: bool) -> u64 {
        self.state = seed;
        let Some(keyed) = &mut self.keyed else { return self.sample() % UNIT_RANGE };
        keyed.shape = seed;
        keyed.words = None;
        if has_choice { keyed.words()[0] % UNIT_RANGE } else { 0 }
    }

    /// The next 64 random bits.
    #[inline]
    fn sample(&mut self) -> u64 {
        if let Some(keyed) = &mut self.keyed {
            self.state = scramble(self.state);
            return scramble(self.state ^ keyed.words()[1]);
        }
        let (state, value) = self.engine.sample(self.state);
        self.state = state;
        value
    }

    /// A number in 0..1, for the uniform functions.
    #[inline]
    pub fn unit(&mut self) -> f64 {
        to_unit(self.sample())
    }

    /// A number in 0..1, for the other distributions.
    pub fn canonical(&mut self) -> f64 {
        let sample = self.sample();
        let bits = if self.engine.is_linear() { self.state } else { sample };
        bits.wrapping_sub(1) as f64 / 18_446_744_073_709_551_616.0
    }
}

/// How many different numbers in 0..1 a sample can give.
const UNIT_RANGE: u64 = 1 << 52;

/// The low 52 bits as a number in 0..1.
#[inline]
fn to_unit(value: u64) -> f64 {
    (value % UNIT_RANGE) as i64 as f64 / UNIT_RANGE as f64
}
