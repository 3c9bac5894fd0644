//! The parameters of the live page's requests. Each is checked and bounded here.

use std::time::Duration;

use cfdg::{Chance, Design, Format, Options, Seed, Variation};

const LONGEST_SEED: usize = 200;
const LARGEST_SIDE: u32 = 30_000;
const MOST_STEPS: i64 = 1000;
/// For a request, unless `--timeout` says otherwise.
const TIME_LIMIT: Duration = Duration::from_secs(120);

/// A picture that the page asks for.
pub struct Query {
    pub options: Options,
    pub format: Format,
    /// The sliders that were moved, as definitions.
    pub definitions: Vec<String>,
}

impl Query {
    /// `options` are those of the command line, which the parameters change.
    pub fn parse(query: &str, design: &Design, mut options: Options) -> Result<Self, String> {
        let mut format = Format::Png;
        let mut definitions = Vec::new();
        let mut steps = 0;
        let variables = design.variables();
        options.timeout.get_or_insert(TIME_LIMIT);
        for (name, value) in form_urlencoded::parse(query.as_bytes()) {
            let wrong = |wanted: &str| format!("`{}` must be {wanted}", name.escape_debug());
            match name.as_ref() {
                "v" => {
                    options.chance =
                        value.parse::<Variation>().map_err(|_| wrong("a variation code"))?.into()
                }
                "seed" if value.len() <= LONGEST_SEED && !value.contains(char::is_control) => {
                    options.chance = Seed::new(value).into()
                }
                "seed" => return Err(wrong(&format!("one line of at most {LONGEST_SEED} bytes"))),
                "step" => {
                    steps = value
                        .parse()
                        .ok()
                        .filter(|steps: &i64| (-MOST_STEPS..=MOST_STEPS).contains(steps))
                        .ok_or_else(|| wrong("a small whole number"))?
                }
                "format" => {
                    format = value
                        .parse()
                        .ok()
                        .filter(|format: &Format| !format.is_film())
                        .ok_or_else(|| wrong("a still picture's"))?
                }
                "size" => {
                    let side: u32 = value
                        .parse()
                        .ok()
                        .filter(|side| (10..=LARGEST_SIDE).contains(side))
                        .ok_or_else(|| wrong(&format!("from 10 to {LARGEST_SIDE}")))?;
                    // It is the longer side, and the proportions stay.
                    let longer = u64::from(options.width.max(options.height));
                    [options.width, options.height] = [options.width, options.height]
                        .map(|old| (u64::from(old) * u64::from(side) / longer).max(1) as u32);
                }
                _ => {
                    let is_slider = |name: &&str| {
                        variables
                            .iter()
                            .any(|variable| variable.name == *name && variable.value.is_some())
                    };
                    let variable = name
                        .strip_prefix("set.")
                        .filter(is_slider)
                        .ok_or_else(|| wrong("a known parameter"))?;
                    let number = value
                        .parse()
                        .ok()
                        .filter(|number: &f64| number.is_finite())
                        .ok_or_else(|| wrong("a number"))?;
                    definitions.push(format!("{variable}={number}"));
                }
            }
        }
        options.chance = options.chance.offset(steps);
        Ok(Self { options, format, definitions })
    }
}

/// A chance as the page names it: the parameter, and its value.
pub fn chance_json(chance: &Chance) -> serde_json::Value {
    serde_json::json!({ "kind": if matches!(chance, Chance::Seed(_)) { "seed" } else { "v" }, "text": chance.to_string() })
}
