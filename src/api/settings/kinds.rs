//! The kinds of value that settings have: how each is read, written and described.

use std::fmt::Display;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use serde_json::{Value, json};

use super::given::Given;
use crate::api::print::PrintSize;
use crate::api::sweep::Sweep;
use crate::base::limits;
use crate::encode::Format;
use crate::random::{Seed, Variation};
use crate::syntax::defined_name;

/// What a setting's values are like. They are held as `T`.
pub trait Kind<T> {
    /// What it takes, as it follows "must be".
    fn expected(&self) -> String;

    /// The JSON Schema of what it takes.
    fn schema(&self) -> Value;

    /// The value that is plainly meant, if there is one.
    fn read(&self, given: &Given) -> Option<T>;

    /// The value in a recipe, which must come back to the last bit.
    fn restore(&self, given: &Given) -> Option<T> {
        self.read(given)
    }

    /// Whether a value is in range.
    fn allows(&self, _value: &T) -> bool {
        true
    }

    /// A value as JSON, which [`Kind::restore`] gives back.
    fn json(&self, value: &T) -> Value;

    /// A value as a flag takes it: one word for each time that the flag is given.
    fn words(&self, value: &T) -> Vec<String>;

    /// The value of two layers that both have one.
    fn merge(&self, upper: T, _lower: T) -> T {
        upper
    }

    /// The paths in a value.
    fn paths<'a>(&self, _value: &'a mut T) -> &'a mut [PathBuf] {
        &mut []
    }
}

/// The schema of one value, or of a list of them.
fn one_or_list(one: Value) -> Value {
    json!({ "anyOf": [one, { "type": "array", "items": one }] })
}

/// The schema of a list of two values.
fn two(one: Value) -> Value {
    json!({ "type": "array", "items": one, "minItems": 2, "maxItems": 2 })
}

fn texts(values: &[impl Display]) -> Vec<String> {
    values.iter().map(ToString::to_string).collect()
}

/// Each member of a list, or of a single value, as `read` reads it.
fn each<T>(given: &Given, read: impl Fn(&Given) -> Option<T>) -> Option<Vec<T>> {
    given.members().iter().map(read).collect()
}

/// On or off. Its flag takes no value.
pub struct Switch;

impl Kind<bool> for Switch {
    fn expected(&self) -> String {
        "true or false".to_owned()
    }

    fn schema(&self) -> Value {
        json!({ "type": "boolean" })
    }

    fn read(&self, given: &Given) -> Option<bool> {
        match given {
            Given::Switch(is_on) => Some(*is_on),
            other => other.text()?.parse().ok(),
        }
    }

    fn json(&self, value: &bool) -> Value {
        json!(value)
    }

    fn words(&self, value: &bool) -> Vec<String> {
        texts(&[value])
    }
}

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

/// Two whole numbers from 1 to this, or one that stands for both.
pub struct Pair(pub u32);

impl Pair {
    fn side(&self) -> Whole {
        Whole(1, self.0.into())
    }
}

impl Kind<(u32, u32)> for Pair {
    fn expected(&self) -> String {
        "a positive whole number, or two of them".to_owned()
    }

    fn schema(&self) -> Value {
        let side = Kind::<u32>::schema(&self.side());
        json!({ "anyOf": [side, two(side.clone()), { "type": "string" }] })
    }

    fn read(&self, given: &Given) -> Option<(u32, u32)> {
        let side = |given: &Given| self.side().read(given);
        let word = |text: &str| side(&Given::Text(text.to_owned()));
        match (given, given.text().and_then(|text| text.split_once(['x', 'X', '×']))) {
            (_, Some((first, second))) => word(first).zip(word(second)),
            (Given::List(both), _) if both.len() == 2 => side(&both[0]).zip(side(&both[1])),
            (one, _) => side(one).map(|both| (both, both)),
        }
    }

    fn allows(&self, (first, second): &(u32, u32)) -> bool {
        self.side().allows(first) && self.side().allows(second)
    }

    fn json(&self, value: &(u32, u32)) -> Value {
        json!(value)
    }

    fn words(&self, (first, second): &(u32, u32)) -> Vec<String> {
        vec![if first == second { first.to_string() } else { format!("{first}x{second}") }]
    }
}

/// The size of a picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Size {
    Pixels(u32, u32),
    Print(PrintSize),
}

/// A size in pixels or on paper.
pub struct Sizes;

impl Sizes {
    const PIXELS: Pair = Pair(limits::PICTURE_SIDE);
}

impl Kind<Size> for Sizes {
    fn expected(&self) -> String {
        format!(
            "pixels from 1 to {} such as 800 or 800x600, a paper from A0 to A6 or letter, perhaps \
             with -landscape, or positive lengths such as 30cm, 20x30in or 100x150mm",
            limits::PICTURE_SIDE
        )
    }

    fn schema(&self) -> Value {
        Self::PIXELS.schema()
    }

    fn read(&self, given: &Given) -> Option<Size> {
        let pixels = Self::PIXELS.read(given).map(|(width, height)| Size::Pixels(width, height));
        pixels.or_else(|| given.text()?.parse().ok().map(Size::Print))
    }

    fn allows(&self, value: &Size) -> bool {
        match *value {
            Size::Pixels(width, height) => Self::PIXELS.allows(&(width, height)),
            Size::Print(_) => true,
        }
    }

    fn json(&self, value: &Size) -> Value {
        match *value {
            Size::Pixels(width, height) => json!([width, height]),
            Size::Print(size) => json!(size.to_string()),
        }
    }

    fn words(&self, value: &Size) -> Vec<String> {
        match *value {
            Size::Pixels(width, height) => Self::PIXELS.words(&(width, height)),
            Size::Print(size) => texts(&[size]),
        }
    }
}

/// A size on paper as a recipe holds it: two lengths in millimetres.
pub struct Millimetres;

impl Kind<PrintSize> for Millimetres {
    fn expected(&self) -> String {
        "two lengths in millimetres".to_owned()
    }

    fn schema(&self) -> Value {
        two(json!({ "type": "number" }))
    }

    fn read(&self, given: &Given) -> Option<PrintSize> {
        let [width, height] = each(given, Given::number)?.try_into().ok()?;
        Some(PrintSize { width, height })
    }

    fn json(&self, value: &PrintSize) -> Value {
        json!([value.width, value.height])
    }

    fn words(&self, value: &PrintSize) -> Vec<String> {
        texts(&[value])
    }
}

/// One of these values, by the name that the function gives it.
pub struct Choice<T: 'static>(pub &'static [T], pub fn(T) -> String);

/// The name of a value that displays as its name.
pub fn displayed(value: impl Display) -> String {
    value.to_string()
}

/// The name of a format.
pub fn format_name(format: Format) -> String {
    format.name().to_owned()
}

impl<T: Copy> Choice<T> {
    fn names(&self) -> Vec<String> {
        self.0.iter().map(|&value| self.1(value)).collect()
    }
}

impl<T: Copy + FromStr> Kind<T> for Choice<T> {
    fn expected(&self) -> String {
        let mut names = self.names();
        let last = names.pop().unwrap_or_default();
        format!("{} or {last}", names.join(", "))
    }

    fn schema(&self) -> Value {
        json!({ "enum": self.names() })
    }

    fn read(&self, given: &Given) -> Option<T> {
        given.text()?.parse().ok()
    }

    fn json(&self, value: &T) -> Value {
        json!(self.1(*value))
    }

    fn words(&self, value: &T) -> Vec<String> {
        vec![self.1(*value)]
    }
}

/// One value as itself, and several as a list.
fn alone_or_listed(words: Vec<String>) -> Value {
    match &words[..] {
        [only] => json!(only),
        _ => json!(words),
    }
}

/// A variation code, or several in a list or between commas.
pub struct Codes;

impl Kind<Vec<Variation>> for Codes {
    fn expected(&self) -> String {
        "letters from A to FXSHRXW, or a number from 1 to 2147483647".to_owned()
    }

    fn schema(&self) -> Value {
        one_or_list(json!({ "type": ["string", "integer"] }))
    }

    fn read(&self, given: &Given) -> Option<Vec<Variation>> {
        let listed = |one: &Given| -> Option<Vec<Variation>> {
            one.text()?.split(',').map(|code| code.trim().parse().ok()).collect()
        };
        each(given, listed).map(|lists| lists.concat()).filter(|codes| !codes.is_empty())
    }

    fn json(&self, value: &Vec<Variation>) -> Value {
        alone_or_listed(texts(value))
    }

    fn words(&self, value: &Vec<Variation>) -> Vec<String> {
        vec![texts(value).join(",")]
    }
}

/// A seed, or a list of them.
pub struct Seeds;

impl Kind<Vec<Seed>> for Seeds {
    fn expected(&self) -> String {
        "text or a number".to_owned()
    }

    fn schema(&self) -> Value {
        one_or_list(json!({ "type": ["string", "integer"] }))
    }

    fn read(&self, given: &Given) -> Option<Vec<Seed>> {
        each(given, |one| one.text().map(Seed::new)).filter(|seeds| !seeds.is_empty())
    }

    fn json(&self, value: &Vec<Seed>) -> Value {
        alone_or_listed(self.words(value))
    }

    fn words(&self, value: &Vec<Seed>) -> Vec<String> {
        value.iter().map(|seed| seed.as_str().to_owned()).collect()
    }
}

/// The path of a file or a folder.
pub struct OnePath;

impl Kind<PathBuf> for OnePath {
    fn expected(&self) -> String {
        "a path".to_owned()
    }

    fn schema(&self) -> Value {
        json!({ "type": "string", "format": "path" })
    }

    fn read(&self, given: &Given) -> Option<PathBuf> {
        match given {
            Given::Path(path) => Some(path.clone()),
            other => other.text().filter(|text| !text.is_empty()).map(PathBuf::from),
        }
    }

    fn json(&self, value: &PathBuf) -> Value {
        json!(value.to_string_lossy())
    }

    fn words(&self, value: &PathBuf) -> Vec<String> {
        texts(&[value.display()])
    }

    fn paths<'a>(&self, value: &'a mut PathBuf) -> &'a mut [PathBuf] {
        std::slice::from_mut(value)
    }
}

/// A path, or a list of them. Those of an upper layer come first.
pub struct Paths;

impl Kind<Vec<PathBuf>> for Paths {
    fn expected(&self) -> String {
        "a path, or a list of paths".to_owned()
    }

    fn schema(&self) -> Value {
        one_or_list(OnePath.schema())
    }

    fn read(&self, given: &Given) -> Option<Vec<PathBuf>> {
        each(given, |one| OnePath.read(one))
    }

    fn json(&self, value: &Vec<PathBuf>) -> Value {
        json!(self.words(value))
    }

    fn words(&self, value: &Vec<PathBuf>) -> Vec<String> {
        value.iter().flat_map(|path| OnePath.words(path)).collect()
    }

    fn merge(&self, upper: Vec<PathBuf>, lower: Vec<PathBuf>) -> Vec<PathBuf> {
        [upper, lower].concat()
    }

    fn paths<'a>(&self, value: &'a mut Vec<PathBuf>) -> &'a mut [PathBuf] {
        value
    }
}

/// Texts such as `name=value`, given as they are or as a table whose values `write` spells.
pub fn assignments(given: &Given, write: impl Fn(&Given) -> Option<String>) -> Option<Vec<String>> {
    match given {
        Given::Table(entries) => {
            entries.iter().map(|(name, value)| Some(format!("{name}={}", write(value)?))).collect()
        }
        _ => each(given, |one| match one {
            Given::Text(text) => Some(text.clone()),
            _ => None,
        }),
    }
}

/// The schema of what [`assignments`] takes.
pub fn assignments_schema(value: Value) -> Value {
    let texts = json!({ "type": "array", "items": { "type": "string" } });
    json!({ "anyOf": [{ "type": "object", "additionalProperties": value }, texts] })
}

/// The members of a lower layer, with those of an upper one in place of any of the same name.
pub fn merge_by_name<T>(
    upper: Vec<T>,
    mut all: Vec<T>,
    name: impl Fn(&T) -> Option<String>,
) -> Vec<T> {
    for member in upper {
        let own = name(&member);
        match all.iter_mut().find(|held| own.is_some() && name(held) == own) {
            Some(held) => *held = member,
            None => all.push(member),
        }
    }
    all
}

/// Definitions in CFDG, each as its text.
pub struct Definitions;

impl Kind<Vec<String>> for Definitions {
    fn expected(&self) -> String {
        "names with their values, each a number, a list of numbers or CFDG's text".to_owned()
    }

    fn schema(&self) -> Value {
        let vector = json!({ "type": "array", "items": { "type": "number" } });
        assignments_schema(
            json!({ "anyOf": [{ "type": ["number", "string", "boolean"] }, vector] }),
        )
    }

    fn read(&self, given: &Given) -> Option<Vec<String>> {
        let term = |one: &Given| match one {
            Given::Switch(is_on) => Some(u8::from(*is_on).to_string()),
            other => other.text().map(str::to_owned),
        };
        assignments(given, |value| {
            each(value, term).filter(|terms| !terms.is_empty()).map(|terms| terms.join(", "))
        })
    }

    fn json(&self, value: &Vec<String>) -> Value {
        json!(value)
    }

    fn words(&self, value: &Vec<String>) -> Vec<String> {
        value.clone()
    }

    fn merge(&self, upper: Vec<String>, lower: Vec<String>) -> Vec<String> {
        merge_by_name(upper, lower, |definition| defined_name(definition))
    }
}

/// Sweeps of variables.
pub struct Sweeps;

impl Kind<Vec<Sweep>> for Sweeps {
    fn expected(&self) -> String {
        "a name with its first value, its last and their number, as in angle=0..90:4, or with a \
         list of different values, as in ink=#264653,#2a9d8f"
            .to_owned()
    }

    fn schema(&self) -> Value {
        let three =
            json!({ "type": "array", "items": { "type": "number" }, "minItems": 3, "maxItems": 3 });
        let texts = json!({ "type": "array", "items": { "type": "string" } });
        assignments_schema(json!({ "anyOf": [three, { "type": "string" }, texts] }))
    }

    fn read(&self, given: &Given) -> Option<Vec<Sweep>> {
        let range = |value: &Given| match value.members() {
            [Given::Text(text)] => Some(text.clone()),
            [first, last, count] if first.number().and(last.number()).is_some() => {
                Some(format!("{}..{}:{}", first.text()?, last.text()?, count.whole()?))
            }
            // Three numbers are a range, so a list is of texts.
            members => {
                let text = |own: &Given| {
                    own.text().filter(|_| matches!(own, Given::Text(_))).map(str::to_owned)
                };
                Some(members.iter().map(text).collect::<Option<Vec<_>>>()?.join(","))
            }
        };
        assignments(given, range)?.iter().map(|text| text.parse().ok()).collect()
    }

    fn json(&self, value: &Vec<Sweep>) -> Value {
        json!(texts(value))
    }

    fn words(&self, value: &Vec<Sweep>) -> Vec<String> {
        texts(value)
    }

    fn merge(&self, upper: Vec<Sweep>, lower: Vec<Sweep>) -> Vec<Sweep> {
        if lower.is_empty() {
            return upper;
        }
        merge_by_name(upper, lower, |sweep| Some(sweep.name.clone()))
    }
}
