//! The generators of older versions of Context Free. `src/vm/old_tests.rs` holds their tags and
//! seeds.

mod everywhere;
mod v2_2;
mod v3_0;

use cfdg::{Design, Drawing, Loader, Options, Settings};

use crate::support::distance_between;

/// Options for a picture of 100 pixels with code `ABC`, and these settings.
fn options(generator: &str, settings: &[(&str, &str)]) -> Options {
    let mut all = Settings::default();
    let usual = [("size", "100"), ("variation", "ABC"), ("generator", generator)];
    let is_replaced = |name: &str| settings.iter().any(|(own, _)| *own == name);
    for (name, value) in usual.iter().filter(|(name, _)| !is_replaced(name)).chain(settings) {
        all.set(name, value).unwrap();
    }
    all.options(&all.overrides().unwrap()).unwrap()
}

fn load(text: &str, options: &Options) -> Design {
    Loader::new().limited_as(options).parse(text).unwrap_or_else(|error| panic!("{error:#}"))
}

fn draw(generator: &str, text: &str, settings: &[(&str, &str)]) -> Drawing {
    let options = options(generator, settings);
    load(text, &options).draw(&options).unwrap_or_else(|error| panic!("{error:#}\nin\n{text}"))
}

fn are_alike(first: &Drawing, second: &Drawing) -> bool {
    first.size() == second.size()
        && distance_between(first.pixels().unwrap(), second.pixels().unwrap()) < 0.005
}

/// Holds that the first of each pair draws what the second does, and that it does not do so today.
#[track_caller]
fn differ_from_today(generator: &str, design: impl Fn(&str) -> String, pairs: &[(&str, &str)]) {
    for (own, same) in pairs {
        let alike = |generator| {
            let [first, second] = [own, same].map(|part| draw(generator, &design(part), &[]));
            are_alike(&first, &second)
        };
        assert!(alike(generator), "`{own}` is not `{same}`");
        assert!(!alike("standard"), "`{own}` is `{same}` today too");
    }
}

/// Whether any pixel differs from the first.
fn has_ink(drawing: &Drawing) -> bool {
    let pixels = drawing.pixels().unwrap().to_rgba8();
    pixels.chunks(4).any(|pixel| pixel != &pixels[..4])
}
