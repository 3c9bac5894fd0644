//! The stream of random numbers that a running rule samples.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use sha2::{Digest, Sha256};

use super::{Chance, Generator, Tag};

/// One step of xorshift64*: the new state, and the sample.
#[inline]
pub(super) fn advance(generator: Generator, state: u64) -> (u64, u64) {
    const MULTIPLIER: u64 = 2_685_821_657_736_338_717;
    let mut mixed = state ^ state >> 12;
    mixed ^= mixed << 25;
    mixed ^= mixed >> 27;
    match generator {
        Generator::Standard => (mixed.wrapping_mul(MULTIPLIER), mixed.wrapping_mul(MULTIPLIER)),
        Generator::V340 => (mixed, state.wrapping_mul(MULTIPLIER)),
    }
}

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
    generator: Generator,
    keyed: Option<Keyed>,
}

impl Stream {
    /// The stream before its first step, which is the one that `rand_static` samples.
    pub fn new(chance: &Chance, generator: Generator) -> Self {
        match chance {
            Chance::Variation(variation) => {
                Self { state: variation.number().into(), generator, keyed: None }
            }
            Chance::Seed(seed) => {
                let keyed =
                    Keyed { key: Sha256::digest(seed.as_str()).into(), shape: 0, words: None };
                Self { state: 0, generator: Generator::Standard, keyed: Some(keyed) }
            }
        }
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

    /// The state one step on.
    #[inline]
    pub fn child_seed(&self) -> u64 {
        advance(self.generator, self.state).0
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
        let (state, value) = advance(self.generator, self.state);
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
        self.sample().wrapping_sub(1) as f64 / 18_446_744_073_709_551_616.0
    }
}

/// How many different numbers in 0..1 a sample can give.
const UNIT_RANGE: u64 = 1 << 52;

/// The low 52 bits as a number in 0..1.
#[inline]
fn to_unit(value: u64) -> f64 {
    (value % UNIT_RANGE) as i64 as f64 / UNIT_RANGE as f64
}
