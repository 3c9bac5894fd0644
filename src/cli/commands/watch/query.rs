//! The parameters of the live page's requests: the settings of one picture, within bounds that suit
//! a page, and a few of the page's own.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;

use cfdg::settings::Given;
use cfdg::{Animation, Chance, Format, FrontEnd, Options, Settings, Variable};

const LONGEST_SEED: usize = 200;
const SIDES: RangeInclusive<u32> = 10..=30_000;
const STEPS: RangeInclusive<i64> = -1000..=1000;
const VARIATIONS: RangeInclusive<u32> = 1..=1000;
const FRAMES: RangeInclusive<u32> = 1..=1000;

/// A picture or a film that the page asks for.
pub struct Query {
    pub options: Options,
    pub format: Format,
    /// The sliders that were moved, as definitions.
    pub definitions: Vec<String>,
    /// The number of a frame, and its animation.
    pub frame: Option<(u32, Animation)>,
    /// The animation, if the format is a film's.
    pub film: Option<Animation>,
    /// The name by which the page can follow and stop the work.
    pub job: String,
    /// The pixel that is asked about.
    pub pixel: (u32, u32),
    /// How many variations are compared, and how many of them are wanted.
    pub among: u32,
    pub count: u32,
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
        let longest = options.width.max(options.height).max(*SIDES.end());
        let (mut settings, mut definitions) = (Settings::default(), Vec::new());
        let (mut steps, mut job, mut pixel) = (0, String::new(), (0, 0));
        let (mut among, mut count) = (1, 1);
        for (name, value) in form_urlencoded::parse(query.as_bytes()) {
            let must_be = |wanted| format!("`{}` must be {wanted}", name.escape_debug());
            match (name.as_ref(), name.strip_prefix("set.")) {
                ("step", _) => steps = within(&value, STEPS).map_err(must_be)?,
                ("job", _) => job = value.into_owned(),
                ("x", _) => pixel.0 = within(&value, 0..=u32::MAX).map_err(must_be)?,
                ("y", _) => pixel.1 = within(&value, 0..=u32::MAX).map_err(must_be)?,
                ("among", _) => among = within(&value, VARIATIONS).map_err(must_be)?,
                ("count", _) => count = within(&value, VARIATIONS).map_err(must_be)?,
                // An empty value takes back what the command line has.
                ("view", _) if value.is_empty() => options.view = None,
                ("fit", _) if value.is_empty() => options.fit = None,
                ("margin", _) if value.is_empty() => options.margin = None,
                ("size", _) if value.parse::<f64>().is_ok() => {
                    scale(&mut options, within(&value, SIDES).map_err(must_be)?);
                }
                (_, Some(variable)) => {
                    definitions.push(slider(variable, &value, variables).map_err(must_be)?);
                }
                (key, None) => {
                    check_bounds(key, &value).map_err(must_be)?;
                    give(&mut settings, key, &value)?;
                }
            }
        }
        let format = settings.format().unwrap_or(Format::Png);
        if format.is_film() && (settings.has("frame") || !settings.has("frames")) {
            return Err("a film must have `frames`, and no `frame`".to_owned());
        }
        if settings.has("frame") && !settings.has("frames") {
            give(&mut settings, "frames", "1")?;
        }
        let overrides = settings.overrides().map_err(|error| error.to_string())?;
        overrides.apply_to(&mut options);
        // The page shows sRGB, whatever file the picture is meant for.
        if !format.uses_profile() {
            options.icc = Default::default();
        }
        if options.width.max(options.height) > longest {
            return Err(format!("`size` must be at most {longest} pixels a side"));
        }
        options.chance = options.chance.offset(steps);
        let frame = overrides.frame().map(|frame| frame.number).zip(overrides.animation);
        let film = overrides.animation.filter(|_| format.is_film());
        Ok(Self { options, format, definitions, frame, film, job, pixel, among, count })
    }
}

/// Gives a setting its value. The page's name for a variation code is `v`.
fn give(settings: &mut Settings, key: &str, value: &str) -> Result<(), String> {
    let key = if key == "v" { "variation" } else { key };
    let given = settings.give(key, &Given::Text(value.to_owned()), FrontEnd::LivePage);
    given.map_err(|error| error.to_string())?;
    if settings.chances().len() > 1 {
        return Err("a picture has one variation code or seed".to_owned());
    }
    Ok(())
}

/// Says what a value must be, if it is more than a page should ask for.
fn check_bounds(key: &str, value: &str) -> Result<(), String> {
    match key {
        "seed" if value.len() > LONGEST_SEED || value.contains(char::is_control) => {
            Err(format!("one line of at most {LONGEST_SEED} bytes"))
        }
        "width" | "height" => within(value, SIDES).map(drop),
        "frame" | "frames" => within(value, FRAMES).map(drop),
        _ => Ok(()),
    }
}

/// Gives the longer side this length, and keeps the proportions.
fn scale(options: &mut Options, side: u32) {
    let longer = u64::from(options.width.max(options.height));
    let [width, height] = [options.width, options.height]
        .map(|old| (u64::from(old) * u64::from(side) / longer).max(1) as u32);
    options.resize(width, height);
}

/// The definition that a slider comes to, or else what its value must be.
fn slider(name: &str, value: &str, variables: &[Variable]) -> Result<String, String> {
    if !variables.iter().any(|variable| variable.name == name && variable.value.is_some()) {
        return Err("a known parameter".to_owned());
    }
    let number = value.parse().ok().filter(|number: &f64| number.is_finite()).ok_or("a number")?;
    Ok(format!("{name}={number}"))
}

/// A chance as the page names it: the parameter, and its value.
pub fn chance_json(chance: &Chance) -> serde_json::Value {
    let kind = if matches!(chance, Chance::Seed(_)) { "seed" } else { "v" };
    serde_json::json!({ "kind": kind, "text": chance.to_string() })
}
