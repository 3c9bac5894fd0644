//! The mistakes of beginners, and the sound designs that look like them.

use cfdg::{Design, ErrorKind, Loader, Severity};

use crate::diagnostics::{assert_each, said};
use crate::support::{parse, sized};

#[test]
fn habits_from_other_languages_are_translated() {
    assert_each(
        Severity::Error,
        &[
            ("shape Main {\n  ‸rule { SQUARE [] }\n  rule { CIRCLE [] }\n}", "braces"),
            ("shape Main { SQUARE [‸color red] }", "hue"),
            ("shape Main { SQUARE [hue ‸blue] }", "hue 240"),
            ("k = 7 shape Main { SQUARE [x (k ‸% 2)] }", "mod("),
            ("shape Main { ‸for i in 0..5 { SQUARE [] } }", "loop"),
            ("shape Main { SQUARE [x‸=1] }", "x 1"),
            ("shape my‸-leaf { SQUARE [] }", "_"),
            ("‸import \"welcome.cfdg\" shape Main { SQUARE [] }", "example"),
        ],
    );
}

#[test]
fn colours_that_cannot_show_are_warnings() {
    assert_each(
        Severity::Warning,
        &[
            ("shape Main { SQUARE [‸hue 120 sat 1] }", "stays black"),
            ("shape Main { SQUARE [b 1 ‸sat 80] }", "`80%`"),
            ("shape Main { SQUARE [‸a 0.25] }", "a -0.75"),
        ],
    );
}

#[test]
fn a_recursion_that_never_shrinks_is_a_warning() {
    assert_each(
        Severity::Warning,
        &[
            ("shape ‸Main { SQUARE [] Main [x 1 r 5] }", "never"),
            ("shape ‸Main { SQUARE [] Next [x 1 r 40 s 2] } shape Next { Main [s 0.5] }", "never"),
        ],
    );
}

#[test]
fn their_sound_twins_get_no_remark() {
    let sound = [
        "shape Main { Leaf [sat 1 b 1] } shape Leaf { SQUARE [hue 120] }",
        "CF::Background = [hue 120 sat 1] shape Main { SQUARE [] }",
        "shape Main { Leaf [a -1] } shape Leaf { SQUARE [a 0.25] }",
        "shape Main { SQUARE [sat 80% b 1] }",
        "shape Main rule { SQUARE [] Main [x 1] } rule { SQUARE [] }",
        "startshape Row(3) shape Row(natural n) { SQUARE [] if (n) Row(n -- 1) [x 1] }",
        "shape Main { SQUARE [] Next [x 1 s 2] } shape Next { Main [s 0.4] }",
    ];
    sound.iter().for_each(|text| assert_eq!(said(text), [], "{text}"));
}

#[test]
fn a_definition_that_nothing_uses_names_the_near_one() {
    let warnings = |definition: &str| {
        let design = Loader::new()
            .define(definition)
            .parse("twist = 9 shape Main { SQUARE [r twist] }")
            .unwrap();
        design
            .diagnostics()
            .iter()
            .map(|warning| warning.hint.clone().unwrap_or_default())
            .collect::<Vec<_>>()
    };
    assert_eq!(warnings("twsit = 5"), ["did you mean `twist`?"]);
    assert!(warnings("twist = 5").is_empty() && warnings("CF::Background = [b -0.1]").is_empty());
}

#[test]
fn a_recursion_that_draws_nothing_is_refused_before_any_work() {
    let mut options = sized(20);
    options.max_work = u64::MAX;
    for text in [
        "shape Main { Main [] }",
        "shape Main { Main [] Main [r 9] }",
        "shape Main { SQUARE [] Ping [] } shape Ping { Pong [x 1] } shape Pong rule { Ping [] } rule { Ping [r 5] }",
    ] {
        let error = Design::parse(text).and_then(|design| design.draw(&options)).unwrap_err();
        assert!(error.to_string().contains("never"), "{text}\n{error:#}");
    }
    let unreached = "shape Main { SQUARE [] if (0) Idle [] } shape Idle { Idle [] }";
    assert_eq!(parse(unreached).draw(&options).unwrap().shapes(), 1);
}

#[test]
fn a_recursion_that_overflows_is_named() {
    let mut options = sized(20);
    options.max_shapes = Some(100_000);
    for text in [
        "shape Main { SQUARE [] Main [s 1.5] }",
        "path Hook { path SQUARE [] } startshape Up shape Up { Hook [] Up [y 1 s 1.3] }",
    ] {
        let error = parse(text).draw(&options).unwrap_err();
        assert!(format!("{error:#}").contains("grow"), "{text}\n{error:#}");
    }
}

#[test]
fn a_design_has_at_most_a_hundred_problems_over_all_its_files() {
    let folder = tempfile::tempdir().unwrap();
    let broken: String = (0..80).map(|n| format!("shape S{n} {{ SQUARE [x] }}\n")).collect();
    for name in ["a.cfdg", "b.cfdg", "c.cfdg"] {
        std::fs::write(folder.path().join(name), &broken).unwrap();
    }
    let main = folder.path().join("main.cfdg");
    std::fs::write(&main, "import a.cfdg import b.cfdg import c.cfdg shape Main { }").unwrap();
    let error = Design::load(main).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Design);
    assert_eq!(error.diagnostics().iter().filter(|found| found.location.is_some()).count(), 100);
}

#[test]
fn a_colour_after_a_hash_is_named_as_a_comment() {
    assert_each(
        Severity::Error,
        &[
            ("ink = ‸#264653\nn = 5\nshape A { SQUARE [x n] }", "`hue 197 sat 0.542 b 0.325`"),
            ("ink = ‸#F00 // red\nshape A { SQUARE [] }", "`hue 0 sat 1 b 1`"),
            ("CF::Background = [‸#00ff0080]\nshape A { SQUARE [] }", "hue 120 sat 1 b 1 a -0.498"),
            ("shape A {\n SQUARE [hue ‸#0000ff]\n CIRCLE []\n}", "comment"),
            ("startshape A\nrule A {\n SQUARE { b ‸#fff }\n}", "comment"),
            ("n = 5 #add\n‸]\nshape A { SQUARE [] }", "found `]`"),
            ("shape A { SQUARE [] #ff0000\n CIRCLE [‸x] }", "needs a value"),
        ],
    );
    assert_eq!(said("n = #abc\n 5 shape A { SQUARE [x n] #ff0000\n }"), []);
}

#[test]
fn a_setting_is_found_by_its_other_names() {
    let names = [
        ("Looping", "Looped"),
        ("Loop", "Looped"),
        ("Transparent", "Alpha"),
        ("BackgroundColor", "Background"),
        ("MinSize", "MinimumSize"),
        ("MaximumShapes", "MaxShapes"),
        ("BitDepth", "ColorDepth"),
        ("Border", "BorderFixed"),
        ("Tiling", "Tile"),
    ];
    for (written, meant) in names {
        let text = format!("‸CF::{written} = 1 shape A {{ SQUARE [] }}");
        assert_each(Severity::Warning, &[(&text, &format!("`CF::{meant}`"))]);
    }
}
