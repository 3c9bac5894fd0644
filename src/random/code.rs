//! What people type to name one picture of a design.

use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::str::FromStr;

use crate::base::error::{Error, ErrorKind};
use crate::base::files::file_safe;

/// A variation code, which gives the same picture here as in Context Free.
///
/// It parses from letters in either case (`A` is 1, `AA` is 27) or from a number, and displays as
/// capitals.
///
/// ```
/// let code: cfdg::Variation = "abc".parse()?;
/// assert_eq!((code.number(), code.to_string().as_str()), (731, "ABC"));
/// # Ok::<(), cfdg::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variation(u32);

impl Variation {
    /// The first code.
    pub const A: Self = Self(1);

    /// The code with this number, which must be from 1 to 2³¹ − 1.
    pub fn new(number: u32) -> Option<Self> {
        (1..1 << 31).contains(&number).then_some(Self(number))
    }

    /// A code of up to six letters, different at each call.
    pub fn random() -> Self {
        const ZZZZZZ: u64 = 321_272_406;
        Self((RandomState::new().hash_one(()) % ZZZZZZ) as u32 + 1)
    }

    /// The code's number.
    pub fn number(self) -> u32 {
        self.0
    }
}

impl FromStr for Variation {
    type Err = Error;

    fn from_str(code: &str) -> Result<Self, Error> {
        let number = if code.bytes().all(|byte| byte.is_ascii_alphabetic()) {
            code.bytes().try_fold(0u32, |sum, letter| {
                sum.checked_mul(26)?.checked_add(u32::from(letter & 31))
            })
        } else if let Some(hex) = code.strip_prefix("0x").or_else(|| code.strip_prefix("0X")) {
            u32::from_str_radix(hex, 16).ok()
        } else {
            u32::from_str_radix(code, if code.starts_with('0') { 8 } else { 10 }).ok()
        };
        number.and_then(Self::new).ok_or_else(|| {
            Error::plain(
                ErrorKind::Options,
                "a variation code is letters from A to FXSHRXW, or a number from 1 to 2147483647",
            )
        })
    }
}

impl fmt::Display for Variation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let remainders = std::iter::successors(Some(self.0 - 1), |rest| (rest / 26).checked_sub(1));
        let backward: Vec<char> =
            remainders.map(|rest| char::from(b'A' + (rest % 26) as u8)).collect();
        f.pad(&backward.into_iter().rev().collect::<String>())
    }
}

/// Any text, naming a picture whose random choices survive edits to the design.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Seed(String);

impl Seed {
    /// The seed with this text. A number counts as its digits.
    pub fn new(text: impl Into<String>) -> Self {
        Self(text.into())
    }

    /// Its text.
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

/// Where a render's random numbers come from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Chance {
    /// Context Free's stream, into which hashes of the design's text are mixed.
    Variation(Variation),
    /// Streams keyed by each shape's place in the derivation.
    Seed(Seed),
}

impl Chance {
    /// Its text as part of a file's name. Any character that a disk may refuse is written as
    /// `~2f~`, with its code.
    pub fn to_file_name(&self) -> String {
        file_safe(&self.to_string())
    }

    /// The one that many steps later, or earlier if `steps` is negative.
    ///
    /// Codes count on and wrap round. So does the number that ends a seed: `7` is followed by `8`,
    /// and `oak` by `oak-1` and `oak-2`. Counting back ends at `0`, and at `oak`.
    pub fn offset(&self, steps: i64) -> Self {
        match self {
            Self::Variation(Variation(number)) => {
                let wrapped =
                    (i128::from(*number) - 1 + i128::from(steps)).rem_euclid(i128::from(i32::MAX));
                Self::Variation(Variation(wrapped as u32 + 1))
            }
            Self::Seed(_) if steps == 0 => self.clone(),
            Self::Seed(Seed(text)) => Self::Seed(Seed(match numbered(text) {
                Some((stem, number)) if steps > 0 => {
                    format!("{stem}{}", number.wrapping_add_signed(steps))
                }
                Some((stem, number)) => {
                    let number = number.saturating_add_signed(steps);
                    let is_first = |own: &&str| !own.is_empty() && numbered(own).is_none();
                    match stem.strip_suffix('-').filter(is_first) {
                        Some(first) if number == 0 => first.to_owned(),
                        _ => format!("{stem}{number}"),
                    }
                }
                None if steps > 0 => format!("{text}-{steps}"),
                None => text.clone(),
            })),
        }
    }
}

/// What comes before the number that ends a seed, and that number.
fn numbered(seed: &str) -> Option<(&str, u64)> {
    let stem = seed.trim_end_matches(|letter: char| letter.is_ascii_digit());
    Some((stem, seed[stem.len()..].parse().ok()?))
}

impl From<Variation> for Chance {
    fn from(variation: Variation) -> Self {
        Self::Variation(variation)
    }
}

impl From<Seed> for Chance {
    fn from(seed: Seed) -> Self {
        Self::Seed(seed)
    }
}

/// The code in capitals, or the seed's text.
impl fmt::Display for Chance {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Variation(variation) => variation.fmt(f),
            Self::Seed(seed) => f.pad(seed.as_str()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_are_bijective_base_26_or_numbers() {
        for (code, number) in [
            ("A", 1),
            ("z", 26),
            ("AA", 27),
            ("FXSHRXW", 0x7fff_ffff),
            ("0x1F", 31),
            ("017", 15),
            ("17", 17),
        ] {
            assert_eq!(code.parse::<Variation>().unwrap().number(), number, "{code}");
        }
        for code in ["", "0", "FXSHRXX", "A1", "-3", "2147483648", "ÄB"] {
            assert!(code.parse::<Variation>().is_err(), "{code}");
        }
        for number in (1..20_000).chain([0x7fff_ffff]) {
            assert_eq!(
                Variation(number).to_string().parse::<Variation>().unwrap().number(),
                number
            );
        }
    }

    #[test]
    fn offsets_count_on() {
        let after = |chance: Chance, steps| chance.offset(steps).to_string();
        assert_eq!(after(Variation(26).into(), 1), "AA");
        assert_eq!(after(Variation::A.into(), -1), "FXSHRXW");
        assert_eq!(after(Seed::new("9").into(), 2), "11");
        assert_eq!(after(Seed::new("oak").into(), 1), "oak-1");
        assert_eq!(after(Seed::new("oak-1").into(), 1), "oak-2");
        assert_eq!(after(Seed::new("007").into(), 0), "007");
    }

    #[test]
    fn counting_a_seed_back_returns_to_it_and_ends_at_the_first() {
        for text in ["oak", "7", "0", "oak7", "oak-3", "2024-0", "-0", "oak-", &"9".repeat(30)] {
            let seed = Chance::from(Seed::new(text));
            for steps in [1, 12] {
                assert_eq!(seed.offset(steps).offset(-steps), seed);
            }
        }
        for (text, first) in [("oak", "oak"), ("oak-3", "oak"), ("0", "0"), ("a7-3", "a7-0")] {
            assert_eq!(Chance::from(Seed::new(text)).offset(-12).to_string(), first);
        }
    }
}
