//! Each setting has its stated effect.

use cfdg::{Animation, Format, Options, Picture, Severity};

use crate::support::{file, parse, picture, pixel, sized};

const BLACK: [u8; 4] = [0, 0, 0, 255];
const WHITE: [u8; 4] = [255; 4];

fn shapes(text: &str) -> u64 {
    parse(text).draw(&sized(100)).unwrap().shapes()
}

/// The first and last column of the middle row that are mostly dark.
fn dark_columns(picture: &Picture) -> (usize, usize) {
    let is_dark = |&x: &usize| pixel(picture, x, picture.height() as usize / 2)[0] < 32;
    let mut columns = (0..picture.width() as usize).filter(is_dark);
    (columns.next().unwrap(), columns.next_back().unwrap())
}

fn count_of(severity: Severity, text: &str) -> usize {
    parse(text).diagnostics().iter().filter(|found| found.severity == severity).count()
}

#[test]
fn start_shape_chooses_the_shape_and_its_adjustment() {
    let drawn =
        picture("CF::StartShape = Second, [b 0.4] shape First { } shape Second { SQUARE [] }");
    assert_eq!(pixel(&drawn, 50, 50), [102, 102, 102, 255]);
}

#[test]
fn background_starts_from_opaque_white() {
    let corner = |terms: &str| {
        pixel(&picture(&format!("CF::Background = [{terms}] shape Main {{ CIRCLE [] }}")), 0, 0)
    };
    assert_eq!(corner("hue 120 sat 1 b -0.6"), [0, 102, 0, 255]);
    assert_eq!(corner("a -1")[3], 0);
}

#[test]
fn size_fixes_the_area_and_shifts_the_design() {
    let drawn = picture("CF::Size = [s 10 5 x 2] path Main { path SQUARE [s 2] }");
    assert_eq!((drawn.width(), drawn.height()), (100, 50));
    assert_eq!(dark_columns(&drawn), (60, 79));
}

#[test]
fn tile_wraps_what_crosses_its_edge() {
    let drawn = picture("CF::Tile = [s 10] shape Main { SQUARE [x 5 s 2] }");
    assert_eq!([5, 15, 85, 95].map(|x| pixel(&drawn, x, 50)), [BLACK, WHITE, WHITE, BLACK]);
}

#[test]
fn minimum_size_is_in_pixels() {
    // The squares are 100, 50, 25, 12.5, 6.25 … pixels wide.
    let halving = |size| {
        format!("CF::Size = [s 1] CF::MinimumSize = {size} shape Main {{ SQUARE [] Main [s 0.5] }}")
    };
    assert_eq!([10, 5].map(|size| shapes(&halving(size))), [4, 5]);
}

#[test]
fn max_shapes_ends_a_recursion() {
    assert_eq!(shapes("CF::MaxShapes = 30 shape Main { SQUARE [] Main [x 1] }"), 30);
}

#[test]
fn borders_are_in_pixels_and_in_multiples_of_each_shapes_box() {
    let columns = |fixed: f64, dynamic: f64| {
        let text = format!(
            "CF::BorderFixed = {fixed} CF::BorderDynamic = {dynamic} shape Main {{ SQUARE [] }}"
        );
        dark_columns(&picture(&text))
    };
    // A square's box is 1.1 times as wide as the square.
    assert_eq!(columns(0.0, 0.0), (5, 94));
    assert_eq!(columns(17.0, 0.0), (20, 79));
    assert_eq!(columns(6.0, 2.0), (30, 69));
}

#[test]
fn color_alpha_and_depth_choose_the_channels() {
    use image::ColorType::{L8, L16, Rgb8, Rgba8};
    for (setting, terms, expected) in [
        ("CF::Color = 1", "", Rgb8),
        ("CF::Color = 0", "sat 1 b 1", L8),
        ("CF::Alpha = 1", "", Rgba8),
        ("CF::ColorDepth = 16", "", L16),
    ] {
        let bytes = file(
            &parse(&format!("{setting} shape Main {{ SQUARE [{terms}] }}")),
            &sized(20),
            Format::Png,
        );
        assert_eq!(image::load_from_memory(&bytes).unwrap().color(), expected, "{setting}");
    }
}

#[test]
fn frame_and_frame_time_hold_in_a_still() {
    let design = parse("CF::Frame = 0.75 CF::FrameTime = 12");
    assert_eq!(
        design.evaluate("100 * frame() + ftime()", &Options::default()).unwrap().to_string(),
        "87"
    );
}

#[test]
fn time_and_looped_set_what_each_frame_sees() {
    let greys = |settings: &str, amount: &str| {
        let design = parse(&format!("{settings} shape Main {{ SQUARE [b {amount} time -99 99] }}"));
        let reel = design.animate(&sized(20), Animation::new(2)).unwrap();
        [1, 2].map(|number| pixel(reel.frame(number).unwrap().pixels().unwrap(), 10, 10)[0])
    };
    assert_eq!(greys("CF::Time = [time 0 0.8]", "ftime()"), [51, 153]);
    assert_eq!(greys("", "(0.8 * frame())"), [0, 204]);
    assert_eq!(greys("CF::Looped = 1", "(0.8 * frame())"), [0, 102]);
}

#[test]
fn allow_overlap_silences_a_second_definition() {
    let warnings =
        |setting| count_of(Severity::Warning, &format!("{setting} k = 1 k = 2 shape Main {{ }}"));
    assert_eq!(["", "CF::AllowOverlap = 1"].map(warnings), [1, 0]);
}

#[test]
fn impure_and_max_natural_lift_the_purity_rules() {
    let notes = |setting| {
        count_of(
            Severity::Note,
            &format!("{setting} startshape Row(2000) shape Row(natural n) {{ }}"),
        )
    };
    assert_eq!(
        ["", "CF::MaxNatural = 1999", "CF::MaxNatural = 2000", "CF::Impure = 1"].map(notes),
        [1, 1, 0, 0]
    );
}
