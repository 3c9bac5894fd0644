//! Close-ups: where they look, that they lose nothing, and that they stay cheap and sharp.

use std::num::NonZeroUsize;

use cfdg::{Animation, Design, ErrorKind, Format, Options, Picture, Settings};
use proptest::prelude::*;
use proptest::sample::select;

use crate::generate;
use crate::support::{file, files_in, parse, pixel, pixels, seeded, sized, written};

const CARPET: &str = "CF::Size = [s 3] shape C { SQUARE [hue 0..360 sat 1 b 0.8] \
                      loop 4 [r 90] { C [x 1 s (1 / 3)] C [x 1 1 s (1 / 3)] } }";

fn viewing(side: u32, view: &str) -> Options {
    let mut options = sized(side);
    options.view = Some(view.parse().unwrap());
    options
}

/// The greatest difference between a picture and the part of a larger one from this corner on.
fn difference(part: &Picture, whole: &Picture, (left, top): (usize, usize)) -> u8 {
    let (own, others) = (part.to_rgba8(), whole.to_rgba8());
    let rows = own.chunks(4 * part.width() as usize);
    let rows = rows.zip(others.chunks(4 * whole.width() as usize).skip(top));
    let pairs = rows.flat_map(|(own, others)| own.iter().zip(&others[4 * left..]));
    pairs.map(|(own, other)| own.abs_diff(*other)).max().unwrap()
}

#[test]
fn a_view_is_that_part_of_a_larger_picture() {
    // No two shapes that overlap have the same area, so their order is the same in both.
    let spray = "shape S { CIRCLE [hue 0..360 sat 1 b 0.9 a -0.3] Line [] \
                 S [x 0.9 r 10..50 s 0.5..0.6] S [y 0.8 r -70..-20 s 0.5..0.6] } \
                 path Line { MOVETO(0, 0) LINETO(1, 0.4) STROKE(0.05) [] }";
    for settings in [
        "CF::Size = [s 4 x -0.6 -0.6]",
        "CF::Tile = [s 2.5]",
        "CF::Tile = [s 2.5 skew 20 0]",
        "CF::Size = [s 5] CF::Symmetry = CF::Dihedral, 3",
    ] {
        let design = parse(&format!("{settings} {spray}"));
        let large = pixels(&design, &sized(320));
        for (view, corner) in [("0.5,0.25,4", (120, 40)), ("0.875,0.625,4", (240, 160))] {
            let part = pixels(&design, &viewing(80, view));
            assert!(difference(&part, &large, corner) <= 2, "{settings} {view}");
        }
    }
}

#[test]
fn the_fractions_are_those_of_the_whole_picture_however_that_is_framed() {
    let marks = "shape M { SQUARE [s 8 4 b 0.9] SQUARE [x -2 1 s 0.5] }";
    for (own, more) in [
        ("", &[][..]),
        ("", &[("crop", "true")]),
        ("", &[("fit", "cover"), ("size", "100x70")]),
        ("CF::Tile = [s 9 0]", &[]),
        ("CF::Size = [s 9 5]", &[("size", "120x90")]),
    ] {
        let design = parse(&format!("{own} {marks}"));
        let mut settings = Settings::default();
        let all = [("size", "100")].iter().chain(more);
        all.for_each(|(name, value)| settings.set(name, value).unwrap());
        let mut options = settings.options(&settings.overrides().unwrap()).unwrap();
        let whole = pixels(&design, &options);
        let (width, height) = (whole.width() as usize, whole.height() as usize);
        let rgba = whole.to_rgba8();
        let dark: Vec<_> = (0..width * height).filter(|at| rgba[4 * at] < 60).collect();
        let middle = |of: &dyn Fn(usize) -> usize, side: usize| {
            let sum: f64 = dark.iter().map(|&at| of(at) as f64 + 0.5).sum();
            sum / dark.len() as f64 / side as f64
        };
        let (x, y) = (middle(&|at| at % width, width), middle(&|at| at / width, height));
        options.view = Some(format!("{x},{y},60").parse().unwrap());
        let close = pixels(&design, &options);
        assert_eq!((close.width(), close.height()), (whole.width(), whole.height()));
        assert!(close.to_rgba8().chunks(4).all(|own| own[0] == 0), "{own} {more:?}");
    }
}

#[test]
fn a_view_that_names_a_size_shows_the_same_place_at_any_other() {
    let dots = "shape S { SQUARE [s 3 1 b 0.8] D [x 1 y 0.2] D [x -2 y 1] } \
                shape D { CIRCLE [s 0.5 sat 1 b 1 hue 0..360] D [s 0.5] }";
    for settings in ["", "CF::Size = [s 7 3]", "CF::Tile = [s 7 3]", "CF::Tile = [s 7 0]"] {
        let design = parse(&format!("{settings} {dots}"));
        // Each step looks for the middle of the rings, which the last close-up shows.
        let (mut place, mut zoom) = ([0.5, 0.5], 1.0);
        let view = |[x, y]: [f64; 2], zoom: f64| format!("{x},{y},{zoom}");
        let found = pixels(&design, &sized(70));
        let size = (found.width(), found.height());
        let middle = |picture: &Picture| {
            let (width, rgba) = (picture.width() as usize, picture.to_rgba8());
            let is_ring = |own: &[u8]| own[0] != own[1] || own[1] != own[2];
            let rings = rgba.chunks(4).enumerate().filter(|(_, own)| is_ring(own));
            let places: Vec<_> = rings.map(|(at, _)| [at % width, at / width]).collect();
            let last = *places.iter().max().unwrap();
            [(last[0] + 1) as f64 / width as f64, (last[1] as f64 + 0.5) / picture.height() as f64]
        };
        for _ in 0..3 {
            let edge = middle(&pixels(&design, &viewing(70, &view(place, zoom))));
            place = [0, 1].map(|axis| place[axis] + (edge[axis] - 0.5) / zoom);
            zoom *= 8.0;
        }
        let small = pixels(&design, &viewing(70, &view(place, zoom)));
        let named = format!("{}@70", view(place, zoom));
        assert!(pixels(&design, &viewing(70, &named)).to_rgba8() == small.to_rgba8(), "{settings}");
        let mut wide = viewing(70, &named);
        (wide.width, wide.height, wide.fit) = (size.0 + 40, size.1, Some(cfdg::Fit::Cover));
        assert!(difference(&small, &pixels(&design, &wide), (20, 0)) <= 2, "{settings}");
        let twice = format!("{}@70", view(place, zoom / 2.0));
        (wide.width, wide.height) = (2 * size.0, 2 * size.1);
        wide.view = Some(twice.parse().unwrap());
        let corner = (size.0 as usize / 2, size.1 as usize / 2);
        if size.0 % 2 + size.1 % 2 == 0 {
            assert!(difference(&small, &pixels(&design, &wide), corner) <= 2, "{settings}");
        }
        assert!(small.to_rgba8().chunks(4).any(|own| own != &small.to_rgba8()[..4]), "{settings}");
    }
}

#[test]
fn margins_and_repeated_tiles_keep_their_places() {
    let design = parse("CF::Tile = [s 2] shape T { CIRCLE [x 0.3] SQUARE [x -0.6 s 0.2] }");
    for (name, value) in [("margin", "4,10"), ("tile", "3x2"), ("bleed", "5")] {
        let mut settings = Settings::default();
        settings.set("size", "40").unwrap();
        settings.set(name, value).unwrap();
        let mut options = settings.options(&settings.overrides().unwrap()).unwrap();
        let whole = pixels(&design, &options);
        options.view = Some("0.5,0.5,1".parse().unwrap());
        let close = pixels(&design, &options);
        assert_eq!((close.width(), close.height()), (whole.width(), whole.height()));
        assert!(difference(&close, &whole, (0, 0)) <= 1, "{name}");
    }
}

/// A drawing counts the shapes whose boxes meet its view, so equal counts mean that none was lost.
fn assert_loses_nothing(design: &Design, options: &Options, name: &str) {
    // Dropping a shape also drops any error that it would have led to.
    if let Ok(all) = design.draw_unsifted(options) {
        let sifted = design.draw(options).unwrap();
        assert_eq!(sifted.shapes(), all.shapes(), "{name}\nin {}", options.view.unwrap());
    }
}

fn views() -> impl Strategy<Value = Options> {
    (0.05..0.95, 0.05..0.95, 2.0..14.0)
        .prop_map(|(x, y, zoom): (f64, f64, f64)| viewing(16, &format!("{x},{y},{zoom}")))
}

/// Things to draw, each of which reaches far in its own way.
const LEAVES: &[&str] = &[
    "SQUARE [r 45]",
    "TRIANGLE [x -3..3 s 0.3 2]",
    "CIRCLE [skew 20..70 0]",
    "CIRCLE [x (2 +- 3)]",
    "CIRCLE [x rand::normal(0, 2)]",
    "SQUARE [trans 0 0 1..4 2]",
    "SQUARE [trans 1 0 1..4 2 0 -3..3]",
    "SQUARE [trans jump(1..4)]",
    "SQUARE [x total(4)]",
    "SQUARE [x total(randint(1, 5))]",
    "SQUARE [x select(randint(3), 0, 1, 6)]",
    "SQUARE [x far[randint(3)] y (mod(rand(20), 4) ^ 2)]",
    "if (rand() < 0.3) SQUARE [x 6] else CIRCLE []",
    "switch (rand(3)) { case 0: CIRCLE [] case 1: CIRCLE [y 7] else: CIRCLE [x -4] }",
    "loop randint(1, 7) [x 1 r 0..20] SQUARE [] finally CIRCLE [x 2]",
    "loop i = 5, 0, -1 [] SQUARE [x i]",
    "transform CF::Cyclic, 3, 2, 0 SQUARE []",
    "clone [x 4], [y -5 hue 9] CIRCLE []",
    "Row(5) []",
    "Row(randint(7)) []",
    "Twice(Row(3)) []",
    "Twice(select(randint(2), Stick, Row(4))) []",
    "chosen []",
    "Stick []",
    "Spike []",
    "Round [s 3 0.05]",
    "Arc []",
    "Wave []",
    "Nest []",
    "if (rand() < 0.02) FILL [a -0.9] else CIRCLE []",
];

/// Ways for a shape to lead to itself.
const STEPS: &[&str] = &[
    "A [x 2 s 0.7]",
    "A [x 2 s 0.5] A [y -1..3 r 0..360 s 0.3..0.6]",
    "A [[s 0.8 0.4 r 80 x 3]] A [flip 0..90 s 0.4 y 1]",
    "loop 3 [r 120] A [x 3 s 0.45]",
    "if (rand() < 0.7) A [x 1 r 9] else A [s 0.3]",
    "if (rand() < 0.5) A [flip 90] else A [x 1 s 0.8]",
    "Grow [x 1 s 2]",
];

const SETTINGS: &[&str] = &[
    "",
    "CF::Size = [s 14 x -3]",
    "CF::Symmetry = CF::Dihedral, 3, 1, 2",
    "CF::Tile = [s 11 9 skew 25 0]",
    "CF::Tile = [s 13 0]",
    "CF::Tile = [s 12] CF::Symmetry = CF::p4g",
    "CF::Tile = [s 10] CF::Size = [s 7]",
];

const PARTS: &str = "
    startshape A
    CF::Impure = 1
    far = 0, 5, -7
    chosen = Row(randint(2, 6))
    adjustment jump(by) = [x by r (20 * by) s 0.5..2]
    total(n) = if(n < 1, 0, n + total(n - 1))
    shape Grow { A [y 1 s 0.3] }
    shape Row(n) { CIRCLE [] if (n > 0) Row(n - 1) [x 1] }
    shape Twice(shape it) { it [] it [y 4] }
    path Stick { MOVEREL(1, 0) loop 4 [r 10] LINEREL(1, 0) STROKE(1, CF::SquareCap) [x 2] }
    path Spike { MOVETO(0, 0.3) LINETO(1, 0) LINETO(0, -0.3) STROKE(2) [] }
    path Round { MOVETO(0, 0) LINETO(1, 0) STROKE(9, CF::IsoWidth) [] }
    path Arc { MOVETO(0, 0) ARCTO(0.2, 0, 3, CF::ArcLarge) CLOSEPOLY() }
    path Wave { MOVETO(0, 0) CURVETO(1, 0, 0, -6) CURVEREL(0, 1, CF::Continuous) }
    path Nest { path Stick [y 3] path CIRCLE [x -6] FILL [] }";

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn dropping_loses_no_shape_of_designs_that_reach_far(
        leaf in select(LEAVES), step in select(STEPS), settings in select(SETTINGS), options in views(),
    ) {
        let text = format!("{settings} shape A {{ {leaf} {step} }}");
        assert_loses_nothing(&parse(&format!("{PARTS} {text}")), &options, &text);
    }
}

proptest! {
    #![proptest_config(seeded(750))]

    #[test]
    fn dropping_loses_no_shape_of_generated_designs(seed in 0..5000_u64, options in views()) {
        let text = generate::design(seed);
        assert_loses_nothing(&parse(&text), &options, &text);
    }
}

#[test]
fn dropping_loses_no_shape_of_the_goldens_and_the_samples() {
    for path in [files_in("goldens", "cfdg"), files_in("samples", "cfdg")].concat() {
        let design = Design::load(&path).unwrap();
        for view in ["0.5,0.5,4", "0.3,0.7,5", "0.8,0.35,3"] {
            assert_loses_nothing(&design, &viewing(30, view), &path.display().to_string());
        }
    }
}

#[test]
fn what_cannot_reach_the_view_is_dropped() {
    for (settings, leaf) in
        SETTINGS.iter().cycle().zip(LEAVES).filter(|own| !own.1.contains("FILL"))
    {
        let text = format!(
            "{PARTS} {settings} shape A {{ transform [s 0.1] {leaf} \
             loop 3 [r 120] A [x 3 s 0.4] }}"
        );
        // Without dropping, each has some 3^20 shapes.
        let mut options = viewing(40, "0.4,0.45,1e6");
        (options.max_memory, options.max_disk) = (40 << 20, Some(0));
        parse(&text).draw(&options).unwrap_or_else(|error| panic!("{settings} {leaf}: {error}"));
    }
}

#[test]
fn a_million_times_costs_no_more_than_nine_and_looks_as_sharp() {
    let design = parse(&CARPET.replace("hue 0..360 sat 1 b 0.8", ""));
    // The carpet is the same at each third toward the corner of its middle square.
    let view = |zoom: f64| viewing(81, &format!("{0},{0},{zoom}", 1.0 / 3.0));
    let near = design.draw(&view(9.0)).unwrap();
    for zoom in [1_594_323.0, 31_381_059_609.0] {
        let deep = design.draw(&view(zoom)).unwrap();
        assert!(deep.shapes() < 2 * near.shapes(), "{zoom}");
        assert!(difference(deep.pixels().unwrap(), near.pixels().unwrap(), (0, 0)) <= 2, "{zoom}");
    }
}

#[test]
fn the_edges_of_huge_shapes_lie_where_they_should() {
    // Each has its right edge at x = 0.1 + 0.37, which no short number can hold.
    for shape in [
        "shape A { SQUARE [x 0.1 s 0.74] }",
        "shape A { CIRCLE [x 0.1 s 0.74 r 33] }",
        "shape A { TRIANGLE [x (0.47 - 0.5 / sqrt(3)) r 90] }",
        "path A { MOVETO(0.3, -1) LINETO(0.3, 1) STROKE(0.34) [] }",
        "path A { MOVETO(0.1, -0.37) ARCTO(0.1, 0.37, 0.37) }",
    ] {
        let design = parse(&format!("CF::Size = [s 2] {shape}"));
        for zoom in ["1e3", "1e6", "1e9"] {
            let picture = pixels(&design, &viewing(40, &format!("0.735,0.5,{zoom}")));
            let row: Vec<u8> = (18..22).map(|x| pixel(&picture, x, 20)[0]).collect();
            assert!(
                row[0] == 0 && row[1] < 128 && row[2] > 128 && row[3] == 255,
                "{shape} {zoom} {row:?}"
            );
        }
    }
}

#[test]
fn a_zoom_that_doubles_cannot_place_is_refused() {
    let refusal = |text: &str, view: &str| {
        let error = parse(text).draw(&viewing(100, view)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Options);
        error.to_string()
    };
    assert!(refusal(CARPET, "0.3,0.3,1e13").contains("this picture allows 5e12"));
    assert!(refusal("shape A { SQUARE [x 1e9] }", "0.5,0.5,1e6").contains("double-precision"));
    let flight = viewing(100, "0.5,0.5,1..0.3,0.3,1e300");
    assert!(parse(CARPET).animate(&flight, Animation::new(3)).is_err());
}

#[test]
fn a_design_that_a_number_of_shapes_ends_is_only_enlarged() {
    let walk =
        "CF::MaxShapes = 40 shape W { SQUARE [s 0.5] CIRCLE [x 0.3 s 1e-4] W [x 1 r 5..25] }";
    for settings in ["", "CF::Size = [s 9]"] {
        let design = parse(&format!("{settings} {walk}"));
        let whole = design.draw(&sized(60)).unwrap();
        let close = design.draw(&viewing(60, "0.6,0.4,50")).unwrap();
        assert_eq!((close.shapes(), close.cut_short_at()), (whole.shapes(), Some(40)));
    }
    let dot = parse(&format!("CF::Size = [s 9] {walk}").replace("SQUARE [s 0.5]", ""));
    let close = pixels(&dot, &viewing(60, &format!("{},0.5,1e5", 0.5 + 0.3 / 9.0)));
    assert_eq!([pixel(&close, 30, 30)[0], pixel(&close, 0, 0)[0]], [0, 255]);
}

#[test]
fn a_close_up_has_the_same_bytes_on_any_threads_and_when_painted_early() {
    let design = parse(CARPET);
    let mut options = viewing(700, "0.25,0.25,1e9");
    (options.threads, options.minimum_size) = (NonZeroUsize::new(1), 0.1);
    let drawing = design.draw(&options).unwrap();
    assert!(drawing.shapes() > 100_000, "{}", drawing.shapes());
    let alone = written(&drawing, Format::Png);
    options.threads = NonZeroUsize::new(3);
    assert!(file(&design, &options, Format::Png) == alone);
    options.pixels_only = true;
    assert!(file(&design, &options, Format::Png) == alone);
}

#[test]
fn a_deep_close_up_is_the_same_from_disk() {
    let design = parse(
        "CF::Size = [s 1] shape M { loop 400000 [] SQUARE [x (0.3 + rand(-1e-9, 1e-9)) \
         y rand(-1e-9, 1e-9) s 2e-11 r 0..90 z 0..1 hue 0..360 sat 1 b 1] }",
    );
    let mut options = viewing(100, "0.8,0.5,5e8");
    let in_memory = file(&design, &options, Format::Png);
    options.max_memory = 16 << 20;
    assert!(file(&design, &options, Format::Png) == in_memory);
    options.max_disk = Some(0);
    assert_eq!(design.draw(&options).unwrap_err().kind(), ErrorKind::Memory);
}

#[test]
fn an_empty_view_says_so() {
    let drawing = parse("shape A { CIRCLE [] }").draw(&viewing(50, "0.02,0.02,100")).unwrap();
    assert!(drawing.diagnostics()[0].message.contains("lies in this view"));
}
