//! Recovering the code of a picture.

use std::num::NonZeroUsize;

use cfdg::find::{Clue, Outcome, Search, Sought};
use cfdg::{Design, ErrorKind, Format, Generator, Loader, Monitor, Options, Seed, Variation};
use image::codecs::jpeg::JpegEncoder;
use image::imageops::{self, FilterType};
use image::{DynamicImage, Rgba, RgbaImage};

use crate::support::{file, parse, pixels, sized};

pub const TREE: &str = "startshape Twig
shape Twig
rule 6 { CIRCLE [] Twig [y 0.7 r -14..14 s 0.93] }
rule { Twig [r 25 s 0.9] Twig [r -25 s 0.9 hue 40 sat 0.5 b 0.3] }
CF::MinimumSize = 2";
const DOTS: &str =
    "shape Dots { loop 40 [] CIRCLE [x 0..20 y 0..12 s 0.5..2 hue 0..360 sat 1 b 0.8] }";
const TILE: &str = "startshape Dots  CF::Tile = [s 20 12]
shape Dots { loop 40 [] CIRCLE [x 0..20 y 0..12 s 1..3 b 0..0.7] }";

fn options(code: &str, side: u32) -> Options {
    let mut options = sized(side);
    options.chance = code.parse::<Variation>().unwrap().into();
    options
}

fn drawn(design: &Design, options: &Options) -> RgbaImage {
    let picture = pixels(design, options);
    RgbaImage::from_raw(picture.width(), picture.height(), picture.to_rgba8()).unwrap()
}

fn png_of(bytes: &[u8], (width, height): (u32, u32), set: impl Fn(&mut png::Info)) -> Vec<u8> {
    let (mut file, mut info) = (Vec::new(), png::Info::with_size(width, height));
    set(&mut info);
    let encoder = png::Encoder::with_info(&mut file, info).unwrap();
    encoder.write_header().unwrap().write_image_data(bytes).unwrap();
    file
}

fn png(image: &RgbaImage) -> Vec<u8> {
    png_of(image, image.dimensions(), |info| info.color_type = png::ColorType::Rgba)
}

fn jpeg(image: &RgbaImage) -> Vec<u8> {
    let mut file = Vec::new();
    let rgb = DynamicImage::from(image.clone()).into_rgb8();
    JpegEncoder::new_with_quality(&mut file, 70).encode_image(&rgb).unwrap();
    file
}

fn shrunk(image: &RgbaImage, tenths: u32, filter: FilterType) -> RgbaImage {
    imageops::resize(image, image.width() * tenths / 10, image.height() * tenths / 10, filter)
}

/// Off the middle of a wider canvas.
fn mounted(image: &RgbaImage, color: [u8; 4]) -> RgbaImage {
    let mut canvas = RgbaImage::from_pixel(image.width() + 90, image.height() + 24, Rgba(color));
    imageops::replace(&mut canvas, image, 61, 9);
    canvas
}

/// The codes of one letter, with the standard generator.
fn short() -> Search {
    let mut search = Search::default();
    (search.letters, search.generator) = (1, Some(Generator::Standard));
    search
}

fn run_named(search: &Search, design: &Design, name: &str, file: &[u8]) -> Outcome {
    let sought = Sought::from_bytes(name, file, &search.options).unwrap();
    search.run(design, &sought, |_, _| {}).unwrap()
}

fn run(search: &Search, design: &Design, file: &[u8]) -> Outcome {
    run_named(search, design, "untitled", file)
}

fn code(outcome: &Outcome) -> Option<String> {
    outcome.found.as_ref().map(|found| found.chance.to_string())
}

#[track_caller]
fn assert_finds(design: &Design, file: &[u8], expected: &str) -> Outcome {
    let outcome = run(&short(), design, file);
    assert_eq!(code(&outcome).as_deref(), Some(expected), "{outcome:#?}");
    outcome
}

/// The picture that the outcome's recipe draws.
fn redrawn(design: &Design, outcome: &Outcome) -> RgbaImage {
    let mut options = Options::default();
    outcome.found.as_ref().unwrap().recipe.apply_to(&mut options);
    drawn(design, &options)
}

#[test]
fn a_picture_is_found_shrunk_compressed_and_mounted() {
    let design = parse(TREE);
    let original = drawn(&design, &options("Q", 300));
    for file in [
        jpeg(&shrunk(&original, 5, FilterType::Lanczos3)),
        png(&shrunk(&original, 6, FilterType::Nearest)),
        jpeg(&mounted(&shrunk(&original, 5, FilterType::Triangle), [255; 4])),
        png(&mounted(&shrunk(&original, 5, FilterType::Triangle), [90, 20, 20, 255])),
    ] {
        assert_finds(&design, &file, "Q");
    }
}

#[test]
fn the_recipe_of_a_match_has_its_size_border_and_generator() {
    let design = parse(DOTS);
    let mut options = options("W", 150);
    (options.height, options.border, options.generator) = (110, 1.0, Generator::V340);
    let original = drawn(&design, &options);
    let mut search = short();
    search.generator = None;
    let outcome = run(&search, &design, &png(&original));
    let found = outcome.found.as_ref().unwrap();
    assert_eq!((found.generator, found.likeness, outcome.clue), (Generator::V340, 1.0, None));
    assert!(redrawn(&design, &outcome) == original);
}

#[test]
fn each_generator_that_fits_is_tried() {
    let design = parse(
        "startshape Twig
         rule Twig 6 { CIRCLE { } Twig { y 0.7 r 9 s 0.85 } }
         rule Twig 6 { SQUARE { } Twig { y 0.7 r -9 s 0.85 } }
         rule Twig { Twig { r 30 s 0.8 } Twig { r -30 s 0.8 } }",
    );
    let mut search = short();
    search.generator = None;
    for generator in [Generator::V22, Generator::V308, Generator::V309, Generator::Standard] {
        let mut options = options("P", 120);
        options.generator = generator;
        let found = run(&search, &design, &png(&drawn(&design, &options))).found.unwrap();
        assert_eq!((found.chance, found.generator), (options.chance, generator));
    }
}

#[test]
fn every_kind_of_png_is_read() {
    use png::{BitDepth, ColorType};
    let design = parse(&format!("CF::Background = [a -1] {}", DOTS.replace("sat 1", "")));
    let image = drawn(&design, &options("H", 96));
    let over_white =
        |pixel: &Rgba<u8>| 255 - (u32::from(255 - pixel[0]) * u32::from(pixel[3]) / 255) as u8;
    let grey: Vec<u8> = image.pixels().map(over_white).collect();
    let with_alpha: Vec<u8> = image.pixels().flat_map(|pixel| [pixel[0], pixel[3]]).collect();
    let deep: Vec<u8> = image.iter().flat_map(|&value| [value; 2]).collect();
    let nibbles: Vec<u8> = grey.chunks(2).map(|pair| pair[0] & 0xf0 | pair[1] >> 4).collect();
    for (bytes, color, depth) in [
        (&grey, ColorType::Grayscale, BitDepth::Eight),
        (&with_alpha, ColorType::GrayscaleAlpha, BitDepth::Eight),
        (&deep, ColorType::Rgba, BitDepth::Sixteen),
        (&nibbles, ColorType::Indexed, BitDepth::Four),
    ] {
        let file = png_of(bytes, image.dimensions(), |info| {
            (info.color_type, info.bit_depth) = (color, depth);
            let greys = (0..16).flat_map(|level| [level * 17; 3]);
            info.palette = (color == ColorType::Indexed).then(|| greys.collect());
        });
        assert_finds(&design, &file, "H");
    }
}

#[test]
fn one_tile_is_found_among_its_repeats() {
    let design = parse(TILE);
    for tile in [None, Some((3, 2))] {
        let mut options = options("M", 100);
        options.tile = tile;
        let original = drawn(&design, &options);
        let outcome = assert_finds(&design, &png(&original), "M");
        assert!(redrawn(&design, &outcome) == original, "{tile:?}");
        assert_finds(&design, &jpeg(&shrunk(&original, 7, FilterType::CatmullRom)), "M");
    }
}

#[test]
fn variations_that_differ_little_are_told_apart_and_none_is_invented() {
    let design = parse(
        "shape Main {
             loop 12 [x 2] loop 12 [y 2] SQUARE [s 1.3]
             loop 14 [] CIRCLE [x 0..22 y 0..22 s 0.9 b 0.5]
         }",
    );
    let file = |code| jpeg(&shrunk(&drawn(&design, &options(code, 300)), 6, FilterType::Lanczos3));
    assert_finds(&design, &file("T"), "T");
    let outcome = run(&short(), &design, &file("TT"));
    assert_eq!((code(&outcome), outcome.tried, outcome.nearest.len()), (None, 26, 3));
    assert!(outcome.nearest[0].likeness > 0.9, "{outcome:#?}");
}

#[test]
fn another_design_or_a_longer_code_is_no_match() {
    let (tree, dots) = (parse(TREE), parse(DOTS));
    for file in [drawn(&dots, &options("C", 120)), drawn(&tree, &options("CCC", 120))] {
        let outcome = run_named(&short(), &tree, "c.png", &png(&file));
        assert_eq!((code(&outcome), outcome.nearest.len()), (None, 3));
        assert!(outcome.nearest.is_sorted_by(|a, b| a.likeness >= b.likeness));
    }
    let blank = run(&short(), &tree, &png(&RgbaImage::from_pixel(9, 9, Rgba([255; 4]))));
    assert!(blank.is_blank && blank.found.is_none() && blank.tried == 0);
}

#[test]
fn a_code_in_the_name_is_tried_first_and_only_believed_if_it_fits() {
    let design = parse(DOTS);
    let file = |code| jpeg(&drawn(&design, &options(code, 120)));
    let named = run_named(&Search::default(), &design, "dots_qwert.jpg", &file("QWERT"));
    assert_eq!((code(&named).as_deref(), named.clue), (Some("QWERT"), Some(Clue::Name)));
    assert!(named.tried < 1000);
    let mislabelled = run_named(&short(), &design, "dots_qwert.jpg", &file("E"));
    assert_eq!((code(&mislabelled).as_deref(), mislabelled.clue), (Some("E"), None));
}

#[test]
fn a_recipe_is_tried_before_that_and_only_believed_if_it_fits() {
    let text = format!("count = 40 {}", DOTS.replace("40", "count"));
    let mut options = sized(90);
    (options.chance, options.view) = (Seed::new("oak").into(), "0.4,0.5,2".parse().ok());
    let defined = Loader::new().define("count = 70").parse(&text).unwrap();
    for format in [Format::Png, Format::Jpeg] {
        let outcome = run(&short(), &parse(&text), &file(&defined, &options, format));
        assert_eq!(outcome.clue, Some(Clue::Recipe));
        assert_eq!(outcome.found.unwrap().recipe, defined.recipe(&options));
    }
    assert_eq!(code(&run(&short(), &parse(TILE), &file(&defined, &options, Format::Png))), None);
}

#[test]
fn a_design_without_randomness_is_compared_once() {
    let ring = "startshape Ring  shape Ring { loop 9 [r 40] SQUARE [x 2] }
                shape Unused rule { CIRCLE [x 0..1] } rule {}";
    let design = parse(ring);
    let same = run(&Search::default(), &design, &jpeg(&drawn(&design, &options("XYZ", 100))));
    assert!(!same.is_random && same.tried < 10 && code(&same).as_deref() == Some("A"));
    assert_eq!(same.found.unwrap().generator, Generator::Standard);
    let other = run(&Search::default(), &design, &png(&drawn(&parse(DOTS), &sized(100))));
    assert!(!other.is_random && other.tried < 10 && other.found.is_none());
    let blank = png(&RgbaImage::new(1, 1));
    for random in [
        "shape A { B [] } shape B rule { SQUARE [] } rule { CIRCLE [] }",
        "shape A { P [] } path P { LINETO(1, rand()) STROKE [] }",
        "turn() = rand() shape A { SQUARE [r turn()] }",
        "n = randint(9) shape A { SQUARE [r n] }",
        "shape A { SQUARE [r rand_static(9)] }",
        "startshape A(B) shape A(shape next) { next [] } shape B { SQUARE [r 0..9] }",
    ] {
        assert!(run(&short(), &parse(random), &blank).is_random, "{random}");
    }
}

#[test]
fn rand_static_is_sampled_again_for_each_code() {
    let dots = (0..12).map(|_| "CIRCLE [x rand_static(9) y rand_static(9)] ").collect::<String>();
    let design = parse(&format!("shape Dots {{ {dots} }}"));
    assert_finds(&design, &jpeg(&drawn(&design, &options("R", 120))), "R");
}

#[test]
fn variations_that_fail_or_run_away_do_not_stop_the_search() {
    let design = parse(&format!(
        "startshape Main  {DOTS}
         shape Main rule 4 {{ Dots [] }} rule {{ Missing [] }} rule {{ loop 1e15 [] if (0) SQUARE [] }}
         rule {{ Idle [] }}  shape Idle rule 1e9 {{ Idle [r 1] }} rule {{ SQUARE [] }}
         shape Main rule 0.5 {{ Growing [] }}  shape Growing {{ SQUARE [s 1e-3] Growing [x 1] }}"
    ));
    let mut limited = sized(100);
    (limited.max_work, limited.max_shapes) = (100_000, Some(100));
    let draws = |code: &String| {
        limited.chance = code.parse::<Variation>().unwrap().into();
        design.draw(&limited).is_ok_and(|drawing| drawing.shapes() == 40)
    };
    let last = ('A'..='Z').rev().map(String::from).find(draws).unwrap();
    let outcome = run(&short(), &design, &png(&drawn(&design, &options(&last, 100))));
    assert_eq!(code(&outcome), Some(last));
    assert!(outcome.failed > 0);
}

#[test]
fn shards_share_the_codes_and_threads_change_nothing() {
    let design = parse(DOTS);
    let file = jpeg(&drawn(&design, &options("D", 100)));
    let outcome = |shard: &str, threads| {
        let mut search = short();
        (search.shard, search.options.threads) =
            (shard.parse().unwrap(), NonZeroUsize::new(threads));
        run(&search, &design, &file)
    };
    let (without, with) = (outcome("1/2", 1), outcome("2/2", 1));
    assert_eq!((code(&without), without.tried, code(&with).as_deref()), (None, 13, Some("D")));
    assert_eq!((outcome("1/2", 3), outcome("2/2", 3)), (without, with));
}

#[test]
fn an_interrupt_gives_the_best_so_far_and_a_cancel_gives_nothing() {
    let design = parse(DOTS);
    let file = png(&drawn(&design, &options("ZZZZZ", 100)));
    let stopped_by = |stop: fn(&Monitor)| {
        let mut search = Search::default();
        search.letters = 6;
        let sought = Sought::from_bytes("", &file, &search.options).unwrap();
        search.run(&design, &sought, |_, _| stop(&search.options.monitor))
    };
    let outcome = stopped_by(Monitor::finish_early).unwrap();
    assert!(outcome.is_stopped && outcome.found.is_none() && outcome.nearest.len() == 3);
    assert_eq!(stopped_by(Monitor::cancel).unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn a_bad_picture_is_a_clear_error_and_an_odd_one_is_no_match() {
    let image = drawn(&parse(DOTS), &sized(300));
    let mut options = Options::default();
    options.max_memory = 1 << 20;
    for file in [png(&image), jpeg(&image)] {
        let error = Sought::from_bytes("big", &file, &options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Memory);
    }
    for file in [&b""[..], b"GIF89a", &png(&image)[..200], &jpeg(&image)[..40]] {
        let error = Sought::from_bytes("bad.png", file, &Options::default()).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Io && error.to_string().contains("`bad.png`"),
            "{error}"
        );
    }
    for (width, height) in [(2, 1), (1, 40), (3000, 2)] {
        let stripes = RgbaImage::from_fn(width, height, |x, y| Rgba([(x * 90 + y * 7) as u8; 4]));
        assert_eq!(code(&run(&short(), &parse(TILE), &png(&stripes))), None);
    }
}

#[test]
fn a_jpeg_is_read_as_a_viewer_shows_it() {
    use image::ImageEncoder;
    use image::metadata::Orientation;

    let design = parse("shape A { SQUARE [s 3 1 r 10] CIRCLE [x 2 y 1] TRIANGLE [x -1 y -1] }");
    let upright = DynamicImage::from(drawn(&design, &sized(64)));
    // Each orientation undoes itself, but for the quarter turns, which undo each other.
    for (number, undoing) in (2u8..).zip([2, 3, 4, 5, 8, 7, 6]) {
        let mut stored = upright.clone();
        stored.apply_orientation(Orientation::from_exif(undoing).unwrap());
        let head = b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0";
        let mut file = Vec::new();
        let mut encoder = JpegEncoder::new_with_quality(&mut file, 100);
        encoder.set_exif_metadata([&head[..], &[number], &[0; 6]].concat()).unwrap();
        encoder.encode_image(&stored.into_rgb8()).unwrap();
        assert!(assert_finds(&design, &file, "A").found.unwrap().likeness > 0.95, "{number}");
    }
}

#[test]
fn a_code_is_found_at_the_start_of_a_long_name() {
    let design = parse(DOTS);
    let file = png(&drawn(&design, &options("QWERT", 64)));
    let outcome =
        run_named(&short(), &design, "QWERT as it hung in my old flat in 2014.png", &file);
    assert_eq!(code(&outcome).as_deref(), Some("QWERT"));
}
