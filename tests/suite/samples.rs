//! Settings made of the values in `tests/settings.json`, which the packages' tests also use.

use std::sync::LazyLock;

use cfdg::settings::{Group, TABLE};
use cfdg::{Error, Format, FrontEnd, Loader, Settings};
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Map, Value};

static FILE: LazyLock<Value> =
    LazyLock::new(|| serde_json::from_str(include_str!("../settings.json")).unwrap());

/// A design that every sample can draw.
pub fn design() -> &'static str {
    FILE["design"].as_str().unwrap()
}

/// The sample values of each setting, by its name.
pub fn values() -> &'static Map<String, Value> {
    FILE["values"].as_object().unwrap()
}

/// A few settings with sample values, which do not contradict each other, and a format for them.
pub fn settings() -> impl Strategy<Value = (Settings, Format)> {
    let entry = |(name, values): (&String, &Value)| {
        let value = select(values.as_array().unwrap().clone());
        (Just(name.clone()), prop::option::weighted(0.35, value))
    };
    let formats: Vec<_> = Format::ALL.iter().copied().filter(|own| !own.is_movie()).collect();
    let entries: Vec<_> = values().iter().map(entry).collect();
    (entries, select(formats)).prop_map(|(entries, format)| {
        let mut all: Map<_, _> =
            entries.into_iter().filter_map(|(name, value)| Some((name, value?))).collect();
        let is_film = format.is_film() && !all.contains_key("frame");
        let unwanted = [
            ("variation", all.contains_key("seed")),
            ("painter", format.is_vector()),
            ("zoom", all.get("crop") == Some(&Value::Bool(true))),
            ("frames", !is_film && !all.contains_key("frame")),
            ("frame", !all.contains_key("frames")),
        ];
        for (name, _) in unwanted.into_iter().filter(|(_, is_unwanted)| *is_unwanted) {
            all.remove(name);
        }
        if !all.contains_key("width") || !all.contains_key("height") {
            all.entry("size").or_insert(30.into());
        }
        (serde_json::from_value(all.into()).unwrap(), format)
    })
}

/// The file that the library makes of [`design`].
pub fn file(settings: &Settings, format: Format) -> Result<Vec<u8>, Error> {
    let overrides = settings.overrides()?;
    let options = settings.options(&overrides)?;
    let design = overrides.all_definitions().fold(Loader::new(), Loader::define).parse(design())?;
    let mut bytes = Vec::new();
    match overrides.film() {
        Some(film) => design.animate(&options, film)?.write(format, &mut bytes, |_| {})?,
        None => design.draw_frame(&options, overrides.frame())?.write(format, &mut bytes)?,
    }
    Ok(bytes)
}

#[test]
fn every_setting_that_changes_a_file_has_sample_values() {
    for setting in TABLE.iter().filter(|setting| FrontEnd::Rust.takes(setting)) {
        let changes_a_file = setting.group.is_stored() || setting.group == Group::Animation;
        // A path would need its file.
        let changes_a_file = changes_a_file && !setting.is_path();
        let name = setting.name;
        assert!(
            values().contains_key(name) || !changes_a_file,
            "add `{name}` to tests/settings.json"
        );
    }
}
