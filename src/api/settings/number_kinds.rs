//! The kinds of value that are one number.

use std::num::NonZeroUsize;
use std::time::Duration;

use serde_json::{Value, json};

use super::given::Given;
use super::kinds::{Kind, texts};
use crate::base::limits;

/// A whole number from the first to the second.
pub struct Whole(pub u64, pub u64);

impl<T: Copy + TryFrom<u64> + Into<u64>> Kind<T> for Whole {
    fn expected(&self) -> String {
        match *self {
            Self(least, u64::MAX) => format!("a whole number of at least {least}"),
            Self(least, most) => format!("a whole number from {least} to {most}"),
        }
    }

    fn schema(&self) -> Value {
        match *self {
            Self(least, u64::MAX) => json!({ "type": "integer", "minimum": least }),
            Self(least, most) => json!({ "type": "integer", "minimum": least, "maximum": most }),
        }
    }

    fn read(&self, given: &Given) -> Option<T> {
        given.whole()?.try_into().ok()
    }

    fn allows(&self, value: &T) -> bool {
        (self.0..=self.1).contains(&(*value).into())
    }

    fn json(&self, value: &T) -> Value {
        json!(Into::<u64>::into(*value))
    }

    fn words(&self, value: &T) -> Vec<String> {
        texts(&[Into::<u64>::into(*value)])
    }
}

/// A count of threads.
pub struct Threads;

impl Threads {
    const COUNT: Whole = Whole(1, limits::THREADS as u64);
}

impl Kind<NonZeroUsize> for Threads {
    fn expected(&self) -> String {
        Kind::<u64>::expected(&Self::COUNT)
    }

    fn schema(&self) -> Value {
        Kind::<u64>::schema(&Self::COUNT)
    }

    fn read(&self, given: &Given) -> Option<NonZeroUsize> {
        NonZeroUsize::new(given.whole()?.try_into().ok()?)
    }

    fn allows(&self, value: &NonZeroUsize) -> bool {
        value.get() <= limits::THREADS
    }

    fn json(&self, value: &NonZeroUsize) -> Value {
        json!(value)
    }

    fn words(&self, value: &NonZeroUsize) -> Vec<String> {
        texts(&[value])
    }
}

/// A number from the first to the second.
pub struct Number(pub f64, pub f64);

impl Kind<f64> for Number {
    fn expected(&self) -> String {
        format!("a number from {} to {}", self.0, self.1)
    }

    fn schema(&self) -> Value {
        json!({ "type": "number", "minimum": self.0, "maximum": self.1 })
    }

    fn read(&self, given: &Given) -> Option<f64> {
        given.number()
    }

    fn allows(&self, value: &f64) -> bool {
        (self.0..=self.1).contains(value)
    }

    fn json(&self, value: &f64) -> Value {
        json!(value)
    }

    fn words(&self, value: &f64) -> Vec<String> {
        texts(&[value])
    }
}

/// A number that Context Free reads in single precision.
pub struct Single;

impl Kind<f64> for Single {
    fn expected(&self) -> String {
        "a finite number".to_owned()
    }

    fn schema(&self) -> Value {
        json!({ "type": "number" })
    }

    fn read(&self, given: &Given) -> Option<f64> {
        given.text()?.trim().parse::<f32>().ok().map(f64::from)
    }

    fn restore(&self, given: &Given) -> Option<f64> {
        given.number()
    }

    fn allows(&self, value: &f64) -> bool {
        value.is_finite()
    }

    fn json(&self, value: &f64) -> Value {
        json!(value)
    }

    fn words(&self, value: &f64) -> Vec<String> {
        texts(&[*value as f32])
    }
}

/// A positive time, in seconds.
pub struct Seconds;

impl Kind<Duration> for Seconds {
    fn expected(&self) -> String {
        "a positive number of seconds".to_owned()
    }

    fn schema(&self) -> Value {
        json!({ "type": "number", "exclusiveMinimum": 0 })
    }

    fn read(&self, given: &Given) -> Option<Duration> {
        let seconds = given.number().filter(|seconds| *seconds > 0.0 && seconds.is_finite())?;
        Some(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
    }

    fn json(&self, value: &Duration) -> Value {
        json!(value.as_secs_f64())
    }

    fn words(&self, value: &Duration) -> Vec<String> {
        texts(&[value.as_secs_f64()])
    }
}

/// At least so many bytes, perhaps with a unit in powers of 1024.
pub struct Bytes(pub u64);

impl Kind<u64> for Bytes {
    fn expected(&self) -> String {
        "a number of bytes, or a size such as 500M or 2G".to_owned()
    }

    fn schema(&self) -> Value {
        json!({ "anyOf": [{ "type": "number", "minimum": self.0 }, { "type": "string" }] })
    }

    fn read(&self, given: &Given) -> Option<u64> {
        let text = given.text()?.trim();
        let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        let unit = text[number.len()..].to_ascii_uppercase();
        let prefix = unit.trim_end_matches('B').trim_end_matches('I');
        let power = ["", "K", "M", "G", "T"].iter().position(|known| *known == prefix)?;
        let bytes = number.trim().parse::<f64>().ok()? * (1u64 << (10 * power)) as f64;
        given.whole().or((bytes >= self.0 as f64).then_some(bytes as u64))
    }

    fn allows(&self, value: &u64) -> bool {
        *value >= self.0
    }

    fn json(&self, value: &u64) -> Value {
        json!(value)
    }

    fn words(&self, value: &u64) -> Vec<String> {
        texts(&[value])
    }
}
