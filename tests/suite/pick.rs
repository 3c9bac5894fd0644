//! Signatures, and choosing among the variations of one design.

use std::num::NonZeroUsize;

use cfdg::pick::{Choice, Signature, most_different, most_like, trial_options};
use cfdg::{Chance, Design, ErrorKind, Generator, Options, Seed, Series};

/// Shapes that lie anywhere, so that no two variations are alike in layout.
const SCATTER: &str = "CF::Size = [s 12]
    shape Scatter(tint, m) { loop 8 [] SQUARE [x -5..5 y -5..5 s 1..2 hue tint sat m b 0.8] }
    shape Discs(tint) { loop 8 [] CIRCLE [x -5..5 y -5..5 s 1.1..2.2 hue tint sat 1 b 0.8] }";

fn options(side: u32) -> Options {
    let mut options = Options::default();
    (options.width, options.height) = (side, side);
    options
}

fn series(variations: u32, pick: Option<u32>) -> Series {
    let mut series = Series::default();
    (series.variations, series.pick) = (variations, pick);
    series
}

fn choose(design: &Design, options: &Options, series: &Series) -> Choice {
    design.pick(options, series, None, |_, _| {}).unwrap()
}

fn shows(design: &Design, options: &Options, chance: &Chance, shape: &str) -> bool {
    let mut options = options.clone();
    options.chance = chance.clone();
    design.stats(&options).unwrap().shows(shape).unwrap()
}

fn signature(text: &str, options: &Options) -> Signature {
    Signature::of(Design::parse(text).unwrap().draw(options).unwrap().pixels().unwrap())
}

#[test]
fn a_signature_follows_the_look_and_not_the_size_or_the_channels() {
    let dot = |rest: &str| format!("CF::Size = [s 4] shape Dot {{ CIRCLE [{rest}] }}");
    let own = signature(&dot("x 1"), &options(400));
    let small = signature(&dot("x 1"), &trial_options(&options(400)));
    for other in ["x -1", "x 1 sat 1 b 1", "x 1 s 2"] {
        assert!(own.distance(&signature(&dot(other), &options(400))) > 4 * own.distance(&small));
    }
    for setting in ["CF::Color = 1", "CF::Alpha = 1", "CF::ColorDepth = 16"] {
        let other = signature(&format!("{setting} {}", dot("x 1")), &options(400));
        assert!(own.distance(&other) < 20, "{setting}");
    }
    assert_eq!(Signature::from_bytes(&own.to_bytes()), Some(own.clone()));
    assert_eq!(Signature::from_bytes(&own.to_bytes()[1..]), None);
    assert!(own.to_bytes().len() < 256 && !own.is_blank());
}

#[test]
fn any_pixels_have_a_signature() {
    for (width, height) in [(1, 1), (1, 300), (61, 2), (59, 121)] {
        let mut pixels = vec![255; width as usize * height as usize * 4];
        assert!(Signature::of_rgba8(width, height, &pixels).unwrap().is_blank());
        pixels[1] = 0;
        assert_eq!(Signature::of_rgba8(width, height, &pixels).unwrap().is_blank(), height == 1);
        assert_eq!(Signature::of_rgba8(width + 1, height, &pixels), None);
    }
    assert_eq!(Signature::of_rgba8(0, 0, &[]), None);
}

#[test]
fn choosing_gives_each_place_once_however_few_there_are() {
    let grey = |level: u8| Signature::of_rgba8(1, 1, &[level, level, level, 255]).unwrap();
    let all = [0, 120, 120, 130, 255].map(grey);
    assert_eq!(most_different(&all, 9), [1, 4, 0, 3, 2]);
    assert_eq!(most_like(&grey(140), &all, 3), [3, 1, 2]);
    assert_eq!(most_different(&all[..0], 3), [0; 0]);
}

#[test]
fn a_kind_that_turns_up_once_in_a_hundred_is_among_twelve() {
    for (common, rare) in [
        ("Scatter(rand(360), 1) []", "Discs(rand(360)) []"),
        ("Scatter(rand(360), 1) []", "Scatter(0, 0) []"),
        ("Scatter(rand(90, 270), 1) []", "Scatter(rand(90, 270), 1) [] CIRCLE [s 0.7 sat 1 b 1]"),
    ] {
        let text = format!(
            "startshape Main {SCATTER}
            shape Main rule 99 {{ {common} }} rule 1 {{ Rare [] }} shape Rare {{ {rare} }}"
        );
        let (design, options) = (Design::parse(&text).unwrap(), options(120));
        let chances = choose(&design, &options, &series(500, Some(12))).chances;
        assert_eq!(chances.len(), 12);
        assert!(chances.iter().any(|own| shows(&design, &options, own, "Rare")), "{rare}");
    }
}

#[test]
fn the_choice_is_the_same_on_any_threads_and_any_machine() {
    let text = format!("startshape Main {SCATTER} shape Main {{ Scatter(rand(360), 1) [] }}");
    let design = Design::parse(&text).unwrap();
    for threads in [1, 3] {
        let mut options = options(200);
        options.threads = NonZeroUsize::new(threads);
        let chances = choose(&design, &options, &series(60, Some(5))).chances;
        assert_eq!(
            chances.iter().map(Chance::to_string).collect::<Vec<_>>().join(" "),
            "B C AD AE BB"
        );
    }
}

#[test]
fn blank_failed_and_cut_short_pictures_are_dropped_and_counted() {
    let design = Design::parse(
        "startshape Main  CF::MaxShapes = 50  pair = 1, 2
        shape Main rule { Good [] } rule { } rule { SQUARE [b 1] } rule { Endless [] }
            rule { SQUARE [x pair[floor(rand(5, 9))]] }
        shape Good { SQUARE [s 1..3 1] }
        shape Endless { CIRCLE [] Endless [x 1] }",
    )
    .unwrap();
    let choice = choose(&design, &options(40), &series(40, Some(40)));
    assert!(choice.chances.iter().all(|own| shows(&design, &options(40), own, "Good")));
    assert!(choice.blank > 0 && choice.failed > 0 && choice.cut_short > 0, "{choice}");
    assert_eq!(choice.chances.len() + choice.blank + choice.failed + choice.cut_short, 40);
    assert!(choice.warnings[0].message.contains("and not 40"));

    let blank = Design::parse("shape Main { SQUARE [a -1] }").unwrap();
    let error = blank.pick(&options(40), &series(3, Some(2)), None, |_, _| {}).unwrap_err();
    assert!(error.to_string().contains("every picture is blank"));

    let endless =
        Design::parse("CF::MaxShapes = 9 shape A { CIRCLE [] A [x 1 r -50..50] }").unwrap();
    let choice = choose(&endless, &options(40), &series(5, Some(2)));
    assert!(choice.chances.len() == 2 && choice.warnings[0].message.contains("is cut short"));
}

#[test]
fn what_counts_is_the_picture_at_its_full_size() {
    // A speck is below the minimum size of any trial, and above that of the picture.
    let design = Design::parse(
        "startshape Main  CF::Size = [s 1]  CF::MaxShapes = 99
        shape Main { SQUARE [s 0.2..0.9] Extra [s 0.0001] }
        shape Extra rule { } rule { Speck [] } rule { Endless [] }
        shape Speck { CIRCLE [sat 1 b 1] }
        shape Endless { TRIANGLE [] Endless [r 9] }",
    )
    .unwrap();
    let large = options(6000);
    for (pick, is_wanted) in [(Some(4), true), (Some(4), false), (None, true)] {
        let mut series = series(30, pick);
        *if is_wanted { &mut series.with } else { &mut series.without } = vec!["Speck".into()];
        let chances = choose(&design, &large, &series).chances;
        assert!(chances.len() >= 4);
        for chance in &chances {
            assert_eq!(shows(&design, &large, chance, "Speck"), is_wanted);
            assert!(!shows(&design, &large, chance, "Endless"));
        }
    }

    let dust = "startshape Main  CF::Size = [s 1]  CF::MinimumSize = 1
        shape Main rule { SQUARE [s 0.2..0.9] } rule { loop 9 [x 0.05] SQUARE [s 0.005] }";
    let choice = choose(&Design::parse(dust).unwrap(), &options(400), &series(20, Some(20)));
    assert_eq!((choice.chances.len(), choice.blank), (20, 0));
}

#[test]
fn near_picks_the_like_of_a_code_or_a_seed_with_any_generator() {
    let design = Design::parse(
        "startshape Main shape Main rule { Red [] } rule { TRIANGLE [s 1..1.2 1 hue 220 sat 1 b 1] }
        shape Red { CIRCLE [s 1..1.2 1 sat 1 b 1] }",
    )
    .unwrap();
    let mut all = [options(60), options(60), options(60)];
    all[1].chance = Seed::new("7").into();
    all[2].generator = "3.4.0".parse::<Generator>().unwrap();
    for options in all {
        let target = options.chance.offset(9);
        let mut series = series(50, None);
        series.near = Some(target.to_string());
        let chances = choose(&design, &options, &series).chances;
        let is_red = |chance| shows(&design, &options, chance, "Red");
        assert!(chances.len() == 12 && chances.contains(&target));
        assert!(chances.iter().all(|own| is_red(own) == is_red(&target)));
    }
}

#[test]
fn a_limit_of_the_machine_is_never_silent_and_a_choice_can_be_cancelled() {
    let design = Design::parse(
        "shape Main rule { SQUARE [s 1..2 1] } rule { loop 900000 [r 1] CIRCLE [x 1] }",
    )
    .unwrap();
    let mut options = options(30);
    (options.max_memory, options.max_disk) = (8 << 20, Some(0));
    let choice = choose(&design, &options, &series(8, Some(2)));
    assert!(choice.warnings[0].message.contains("may choose others"), "{choice:?}");

    let cancel = |_, _| options.monitor.cancel();
    let error = design.pick(&options, &series(8, Some(2)), None, cancel).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}

#[test]
fn picks_that_look_the_same_are_warned_of() {
    let two = "shape A rule { SQUARE [] } rule { CIRCLE [] }";
    for (text, pick, expected) in [
        ("shape A { CIRCLE [] }", 2, &["all of its pictures look the same"][..]),
        (two, 3, &["its pictures have only 2 looks, so some picks are alike"]),
        (two, 2, &[]),
    ] {
        let choice = choose(&Design::parse(text).unwrap(), &options(40), &series(12, Some(pick)));
        let messages: Vec<&str> = choice.warnings.iter().map(|own| &*own.message).collect();
        assert_eq!(messages, expected);
    }
}
