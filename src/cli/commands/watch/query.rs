//! The parameters of the live page's requests. Each is checked and bounded here.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::time::Duration;

use cfdg::{Animation, Chance, Format, Options, Seed, Variable, Variation};

const LONGEST_SEED: usize = 200;
const SIDES: RangeInclusive<u32> = 10..=30_000;
const STEPS: RangeInclusive<i64> = -1000..=1000;
const FRAMES: RangeInclusive<u32> = 1..=1000;
/// For a request, unless `--timeout` says otherwise.
const TIME_LIMIT: Duration = Duration::from_secs(120);

/// A picture that the page asks for.
pub struct Query {
    pub options: Options,
    pub format: Format,
    /// The sliders that were moved, as definitions.
    pub definitions: Vec<String>,
    /// The number of a frame, and its animation.
    pub frame: Option<(u32, Animation)>,
    /// The name by which the page can follow and stop the work.
    pub job: String,
}

/// A number, or else what it must be.
fn within<T: FromStr + PartialOrd + Display>(
    value: &str,
    range: RangeInclusive<T>,
) -> Result<T, String> {
    value
        .parse()
        .ok()
        .filter(|number| range.contains(number))
        .ok_or_else(|| format!("from {} to {}", range.start(), range.end()))
}

impl Query {
    /// `options` are those of the command line, which the parameters change.
    pub fn parse(
        query: &str,
        variables: &[Variable],
        mut options: Options,
    ) -> Result<Self, String> {
        options.timeout.get_or_insert(TIME_LIMIT);
        let mut parsed = Self {
            options,
            format: Format::Png,
            definitions: Vec::new(),
            frame: None,
            job: String::new(),
        };
        let mut steps = 0;
        for (name, value) in form_urlencoded::parse(query.as_bytes()) {
            let outcome = match name.as_ref() {
                "step" => within(&value, STEPS).map(|count| steps = count),
                _ => parsed.set(&name, &value, variables),
            };
            outcome.map_err(|wanted| format!("`{}` must be {wanted}", name.escape_debug()))?;
        }
        parsed.options.chance = parsed.options.chance.offset(steps);
        Ok(parsed)
    }

    /// Takes one parameter, or says what it must be.
    fn set(&mut self, name: &str, value: &str, variables: &[Variable]) -> Result<(), String> {
        let options = &mut self.options;
        let first_frame = (1, Animation::new(1));
        match name {
            "v" => {
                options.chance = value.parse::<Variation>().map_err(|_| "a variation code")?.into()
            }
            "seed" if value.len() <= LONGEST_SEED && !value.contains(char::is_control) => {
                options.chance = Seed::new(value).into()
            }
            "seed" => return Err(format!("one line of at most {LONGEST_SEED} bytes")),
            "format" => {
                self.format = value
                    .parse()
                    .ok()
                    .filter(|format: &Format| !format.is_film())
                    .ok_or("a still picture's")?;
            }
            "size" => {
                // It is the longer side, and the proportions stay.
                let side = u64::from(within(value, SIDES)?);
                let longer = u64::from(options.width.max(options.height));
                [options.width, options.height] = [options.width, options.height]
                    .map(|old| (u64::from(old) * side / longer).max(1) as u32);
            }
            "width" => options.width = within(value, SIDES)?,
            "height" => options.height = within(value, SIDES)?,
            "frame" => self.frame.get_or_insert(first_frame).0 = within(value, FRAMES)?,
            "frames" => self.frame.get_or_insert(first_frame).1.frames = within(value, FRAMES)?,
            "job" => value.clone_into(&mut self.job),
            _ => {
                let is_slider = |name: &&str| {
                    variables
                        .iter()
                        .any(|variable| variable.name == *name && variable.value.is_some())
                };
                let variable =
                    name.strip_prefix("set.").filter(is_slider).ok_or("a known parameter")?;
                let number = value
                    .parse()
                    .ok()
                    .filter(|number: &f64| number.is_finite())
                    .ok_or("a number")?;
                self.definitions.push(format!("{variable}={number}"));
            }
        }
        Ok(())
    }
}

/// A chance as the page names it: the parameter, and its value.
pub fn chance_json(chance: &Chance) -> serde_json::Value {
    let kind = if matches!(chance, Chance::Seed(_)) { "seed" } else { "v" };
    serde_json::json!({ "kind": kind, "text": chance.to_string() })
}
