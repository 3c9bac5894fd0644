//! The value of an expression, as people read it.

use std::fmt;

use crate::expand::Globals;
use crate::model::adjustment::{Adjustment, Change, Time, Z};
use crate::model::color::Blend;
use crate::model::flags::Flags;
use crate::program::{Program, Type};
use crate::syntax::color_numbers::color_adjustment;

/// What [`Design::evaluate`](crate::Design::evaluate) gives.
///
/// It displays as a number (`512`), a vector (`1, 2`), a shape, a flag, or an adjustment's matrix
/// and colour.
#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    text: String,
    numbers: Option<Vec<f64>>,
}

impl Value {
    pub(crate) fn new(program: &Program, globals: &Globals) -> Self {
        let words = |answer: &crate::program::Answer| {
            program.lists[answer.words.index()]
                .iter()
                .map(|reg| globals.registers[reg.index()])
                .collect()
        };
        let members: Vec<(Type, Vec<f64>)> =
            program.query.iter().map(|answer| (answer.kind, words(answer))).collect();
        let describe = |(kind, words): &(Type, Vec<f64>)| {
            describe(*kind, words).unwrap_or_else(|| match globals.shape(words[0]) {
                (shape, args) if args.is_empty() => program.shapes[shape.index()].name.clone(),
                (shape, _) => format!("{}(…)", program.shapes[shape.index()].name),
            })
        };
        let is_numeric = members.iter().all(|(kind, _)| *kind == Type::Number);
        Self {
            text: members.iter().map(describe).collect::<Vec<_>>().join(", "),
            numbers: is_numeric.then(|| members.into_iter().flat_map(|(_, words)| words).collect()),
        }
    }

    /// The adjustment that turns black into the colour with this number.
    pub(crate) fn of_color(number: u32) -> Self {
        Self { text: color_adjustment(number), numbers: None }
    }

    /// Its numbers, if it is a number or a vector.
    pub fn numbers(&self) -> Option<&[f64]> {
        self.numbers.as_deref()
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&self.text)
    }
}

/// The text of any value but a shape, whose name only its program knows.
pub fn describe(kind: Type, words: &[f64]) -> Option<String> {
    match kind {
        Type::Number => Some(list(words)),
        Type::Flags => Some(flags(Flags::from_number(*words.first()?))),
        Type::Adjustment => Some(adjustment(&Adjustment::from_words(|word| words[word]))),
        Type::Shape => None,
    }
}

/// The shortest text that reads back as the same number.
fn number(value: f64) -> String {
    match value.abs() {
        f64::INFINITY => if value < 0.0 { "-∞" } else { "∞" }.to_owned(),
        0.0 => "0".to_owned(),
        1e-6..1e21 => value.to_string(),
        _ => format!("{value:e}"),
    }
}

fn list(values: &[f64]) -> String {
    values.iter().map(|&value| number(value)).collect::<Vec<_>>().join(", ")
}

fn flags(flags: Flags) -> String {
    let is_in = |&(_, flag): &(&str, Flags)| {
        if flag.blend().is_some() || flag.group().is_some() {
            flag == flags
        } else {
            flags.has(flag)
        }
    };
    let names: Vec<String> =
        Flags::named().filter(is_in).map(|(name, _)| format!("CF::{name}")).collect();
    if names.is_empty() { "CF::None".to_owned() } else { names.join(" + ") }
}

/// Sines and cosines are rounded to twelve places, so that a quarter turn shows zeros and ones.
fn adjustment(adjustment: &Adjustment) -> String {
    let tidy = |value: f64| if value.abs() < 1e3 { (value * 1e12).round() / 1e12 } else { value };
    let changes =
        adjustment.color().into_iter().zip(["hue", "sat", "b", "a"]).map(|(change, name)| {
            match change {
                Change::Keep => format!("{name} 0"),
                Change::By(amount) | Change::TowardTarget(amount) => {
                    format!("{name} {}", number(amount))
                }
                Change::Toward { share, target } => {
                    format!("{name} {} {}", number(share), number(target))
                }
            }
        });
    let mut text = format!(
        "matrix({}) {}",
        list(&adjustment.matrix.to_array().map(tidy)),
        changes.collect::<Vec<_>>().join(" ")
    );
    let z = adjustment.z();
    let time = adjustment.time();
    if z != Z::IDENTITY {
        text += &format!(" z {} zscale {}", number(z.offset), number(z.scale));
    }
    if time != Time::IDENTITY {
        text += &format!(
            " time {} {} timescale {}",
            number(time.birth),
            number(time.death),
            number(time.scale)
        );
    }
    text.extend(
        adjustment.blend().map(|blend| format!(" blend CF::{}", Blend::NAMED[blend as usize].1)),
    );
    text
}
