//! Swatches, and what a colour picker writes.

use cfdg::ide::Color;
use proptest::prelude::*;

use super::{analyse, edited, slice};
use crate::support::{parse, pixel, pixels, seeded, sized};

fn levels(Color { red, green, blue, alpha, .. }: Color) -> [u8; 4] {
    [red, green, blue, alpha].map(|share| (share * 255.0).round() as u8)
}

fn swatches(text: &str) -> Vec<(&str, [u8; 4])> {
    analyse(text).colors().iter().map(|own| (slice(text, own.range), levels(own.color))).collect()
}

/// The text after its first swatch has been given a colour.
fn picked(text: &str, levels: [u8; 4]) -> String {
    let [red, green, blue, alpha] = levels.map(|level| f64::from(level) / 255.0);
    let analysis = analyse(text);
    let at = analysis.colors()[0].range.start;
    edited(text, &analysis.recolor(at, Color::new(red, green, blue, alpha)))
}

#[test]
fn terms_that_state_a_colour_have_a_swatch() {
    for (text, terms, color) in [
        ("k = [x 1 hue 120 sat 1 b 1 s 2]", "hue 120 sat 1 b 1", [0, 255, 0, 255]),
        ("k = [[h -120 1 (1) -0.8]]", "h -120 1 (1) -0.8", [0, 0, 255, 51]),
        ("k = [b 0.2 a -rand()]", "b 0.2", [51, 51, 51, 255]),
        ("shape A { /* 🌳 */ loop 2 [] A [b -1] }", "b -1", [0, 0, 0, 255]),
        ("CF::Background = [b -0.8]", "b -0.8", [51, 51, 51, 255]),
        ("background {sat 1}\r\nrule A { }", "sat 1", [255, 0, 0, 255]),
        ("rule A { A {b 1\r\n sat 1} }", "b 1", [255, 0, 0, 255]),
    ] {
        assert_eq!(swatches(text), [(terms, color)], "{text}");
    }
    for terms in ["hue 9", "b -0.1", "hue n b 1", "b 1 0.5", "b 0.1..1", "b 1 b 1", "trans m b 1"] {
        assert_eq!(swatches(&format!("n = 1 m = [] k = [{terms}]")), [], "{terms}");
    }
    assert_eq!(swatches("rule A { A {b 1 sat 1|} }"), []);
}

#[test]
fn numbers_that_reach_rgb_have_a_swatch() {
    let text = "import @c colors.cfdg\nink = 255 same = ink inks = 1, 2 count = 3 tone(n) = if(n, 4, 5)
        shape A { B(6, 7) [trans c::rgb(same)] A [trans c::rgb(inks[0])] A [trans c::rgb(count + 8)] }
        shape B(n, tint) { SQUARE [s n trans c::rgb(select(9, tint, tone(10), 0x2a9d8f))] }";
    let found: Vec<_> = swatches(text).into_iter().map(|(number, _)| number).collect();
    assert_eq!(found, ["255", "1", "2", "4", "5", "7", "0x2a9d8f"]);
    let variables: Vec<_> =
        analyse(text).colors().into_iter().flat_map(|own| own.variable).collect();
    assert_eq!(variables, ["ink"]);
    assert_eq!(swatches("rgb(n) = n k = rgb(255)"), []);
    for (old, new) in [("0", "2792847"), ("0xff", "0x2a9d8f")] {
        let text = |number| format!("import colors.cfdg k = rgb({number})");
        assert_eq!(picked(&text(old), [42, 157, 143, 9]), text(new));
    }
}

#[test]
fn the_picker_changes_only_the_colour() {
    for (old, alpha, new) in [
        ("x 1 h 0 1 1 s 2", 255, "x 1 hue 30 sat 1 b 1 s 2"),
        ("b 1 x 1 sat 1 /* c */ h 5", 51, "hue 30 sat 1 b 1 a -0.8 x 1 /* c */"),
        ("b 1 // c\r\n  sat 1 x 1", 255, "hue 30 sat 1 b 1 // c\r\n  x 1"),
        ("a 0.5 b 1", 255, "hue 30 sat 1 b 1 a 0.5"),
        ("b 1 a -0.5", 255, "hue 30 sat 1 b 1"),
        ("b 1 a -rand()", 51, "hue 30 sat 1 b 1 a -rand()"),
    ] {
        assert_eq!(picked(&format!("k = [{old}]"), [255, 128, 0, alpha]), format!("k = [{new}]"));
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_picked_colour_is_the_one_that_is_drawn(rgb: [u8; 3], alpha: u8) {
        let opaque = [rgb[0], rgb[1], rgb[2], 255];
        for text in [
            "shape A { SQUARE [b 1] }",
            "background {b 0} startshape A rule A { SQUARE {s 1 0.01} }",
            "import colors.cfdg ink = 0 shape A { SQUARE [trans rgb(ink)] }",
        ] {
            let text = picked(text, opaque);
            let row = if text.starts_with("background") { 2 } else { 20 };
            prop_assert_eq!(pixel(&pixels(&parse(&text), &sized(40)), 20, row), opaque, "{}", text);
        }
        let clear = [rgb[0], rgb[1], rgb[2], alpha];
        prop_assert_eq!(swatches(&picked("k = [b 1]", clear))[0].1, clear);
    }
}
