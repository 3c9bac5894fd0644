//! The arithmetic of each generator: from one state to the next, and to the number that is sampled.

use std::hint::cold_path;

use super::Generator;
use crate::base::invariant::invariant;

const XORSHIFT_MULTIPLIER: u64 = 2_685_821_657_736_338_717;

/// Either xorshift64*, or a linear congruence.
///
/// A congruence modulo 2⁴⁸ runs on all 64 bits. The upper ones never reach the lower, and no sample
/// takes them.
#[derive(Clone, Copy, Debug)]
pub struct Engine {
    multiplier: u64,
    /// It is 0 for xorshift64*, and only for that.
    increment: u64,
}

/// The shifts of xorshift64*.
#[inline]
fn mix(state: u64) -> u64 {
    let mut mixed = state ^ state >> 12;
    mixed ^= mixed << 25;
    mixed ^ mixed >> 27
}

impl Engine {
    /// The engine of a generator.
    pub fn of(generator: Generator) -> Self {
        let (multiplier, increment) = match generator {
            Generator::Standard | Generator::V309 => (XORSHIFT_MULTIPLIER, 0),
            // It multiplies only what it samples.
            Generator::V340 => (1, 0),
            Generator::V308 => (0x5851_F42D_4C95_7F2D, 0x1405_7B7E_F767_814F),
            Generator::V22 | Generator::V22PowerPc => (0x5_DEEC_E66D, 11),
        };
        Self { multiplier, increment }
    }

    /// Whether it is a linear congruence.
    #[inline]
    pub fn is_linear(self) -> bool {
        self.increment != 0
    }

    /// The next state of a linear congruence.
    #[inline]
    fn linear(self, state: u64) -> u64 {
        state.wrapping_mul(self.multiplier).wrapping_add(self.increment)
    }

    /// The state one step on.
    #[inline]
    pub fn step(self, state: u64) -> u64 {
        if self.is_linear() {
            cold_path();
            return self.linear(state);
        }
        mix(state).wrapping_mul(self.multiplier)
    }

    /// The state one step on, and a sample whose low 52 bits are a fraction of 1.
    #[inline]
    pub fn sample(self, state: u64) -> (u64, u64) {
        if self.is_linear() {
            cold_path();
            // Its fractions have 48 bits.
            return (self.linear(state), self.linear(state) << 4);
        }
        let mixed = mix(state);
        let sampled = if self.multiplier == 1 { state } else { mixed };
        (mixed.wrapping_mul(self.multiplier), sampled.wrapping_mul(XORSHIFT_MULTIPLIER))
    }

    /// The state of a linear congruence so many steps on, in at most 64 rounds.
    pub fn skip(mut self, mut state: u64, mut steps: u64) -> u64 {
        invariant!(self.is_linear(), "only a linear congruence can skip");
        while steps > 0 {
            if steps % 2 == 1 {
                state = self.linear(state);
            }
            // Two steps of a congruence are one step of another.
            let increment = self.linear(self.increment);
            self = Self { multiplier: self.multiplier.wrapping_mul(self.multiplier), increment };
            steps /= 2;
        }
        state
    }

    /// The state of a linear congruence one step back.
    pub fn step_back(self, state: u64) -> u64 {
        invariant!(self.is_linear(), "only a linear congruence can step back");
        // An odd number is its own inverse in the low 3 bits, and each round doubles those.
        let inverse = (0..5).fold(self.multiplier, |inverse: u64, _| {
            inverse.wrapping_mul(2u64.wrapping_sub(self.multiplier.wrapping_mul(inverse)))
        });
        state.wrapping_sub(self.increment).wrapping_mul(inverse)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn skipping_and_stepping_back_agree_with_stepping() {
        for engine in [Generator::V308, Generator::V22].map(Engine::of) {
            let mut state = 731;
            for steps in 0..300 {
                assert_eq!(engine.skip(731, steps), state);
                assert_eq!(engine.step_back(engine.step(state)), state);
                state = engine.step(state);
            }
            assert_eq!(engine.skip(731, u64::MAX), engine.step_back(731));
        }
    }
}
