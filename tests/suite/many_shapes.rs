//! Pictures with more shapes than fit in memory, which go to disk or are painted as they come.

use std::num::NonZeroUsize;

use cfdg::{Animation, ErrorKind, Format, Options, Painter};

use crate::support::{file, parse, quick_or_thorough, sized, written};

/// Many chains side by side, so that threads work ahead. `Mark` is drawn about 80,000 times.
const CHAINS: &str = "startshape Main
    shape Main { loop 200 [r 1.8 hue 2] Chain [x 2 sat 1 b 1] }
    shape Chain { Mark [] Chain [x 0.1 r -9..9 s 0.996 hue -3..4] }
    CF::MaxShapes = 80000";

const UNIQUE_PATHS: &str = "path Mark {
    MOVETO(0, 0) LINETO(rand(), 1) MOVETO(0, 9) CURVETO(1, 9, rand(), 8) STROKE(0.2) [a -0.7] }";
const SHARED_PATHS: &str = "shape Mark { Tick(randint(3)) [] }
    path Tick(n) { MOVETO(0, 0) LINETO(n, 1) LINETO(1, 0) STROKE(0.3) [a -0.5] FILL [b -0.5] }";
const DOTS: &str = "shape Mark rule { CIRCLE [a -0.5] } rule { TRIANGLE [s 0.3..2] }";

/// So little memory that each design of this file outgrows it.
fn cramped(threads: usize) -> Options {
    let mut options = sized(200);
    options.max_memory = 2800 << 10;
    options.max_disk = Some(100 << 20);
    options.threads = NonZeroUsize::new(threads);
    options
}

fn thread_counts() -> Vec<usize> {
    quick_or_thorough(vec![2], vec![1, 2])
}

fn without_disk(mut options: Options) -> Options {
    options.max_disk = Some(0);
    options
}

#[track_caller]
fn keeps_its_bytes_on_disk(text: &str, formats: &[Format]) {
    let design = parse(text);
    assert_eq!(design.draw(&without_disk(cramped(1))).unwrap_err().kind(), ErrorKind::Memory);
    let roomy = design.draw(&sized(200)).unwrap();
    let expected: Vec<_> =
        formats.iter().map(|&format| (format, written(&roomy, format))).collect();
    for threads in thread_counts() {
        let spilled = design.draw(&cramped(threads)).unwrap();
        assert_eq!(spilled.shapes(), roomy.shapes());
        for (format, bytes) in &expected {
            assert!(
                *bytes == written(&spilled, *format),
                "{format:?} on {threads} threads\n{text}"
            );
        }
    }
}

#[test]
fn primitives_keep_their_bytes_on_disk() {
    keeps_its_bytes_on_disk(&format!("{CHAINS} {DOTS}"), &[Format::Png, Format::Svg]);
}

#[test]
fn paths_keep_their_bytes_on_disk() {
    for paths in [UNIQUE_PATHS, SHARED_PATHS] {
        let text = format!("{} {paths}", CHAINS.replace("80000", "40000"));
        keeps_its_bytes_on_disk(&text, &[Format::Png, Format::Svg]);
    }
}

#[test]
fn z_order_and_blend_modes_keep_their_bytes_on_disk() {
    let marks =
        "shape Mark rule 999 { SQUARE [z randint(-2, 3)] } rule { CIRCLE [blend CF::Clear] }";
    keeps_its_bytes_on_disk(&format!("{CHAINS} {marks}"), &[Format::Png, Format::Svg, Format::Pdf]);
}

#[test]
fn tiles_keep_their_bytes_on_disk() {
    for lattice in ["s 13 9", "s 11 skew 0 20", "s 15 0"] {
        let text = format!("{CHAINS} {DOTS} CF::Tile = [{lattice}]");
        keeps_its_bytes_on_disk(&text, &[Format::Png]);
    }
}

#[test]
fn one_long_rule_keeps_its_bytes_on_disk() {
    let text = "CF::ColorDepth = 16 CF::Size = [s 30]
        shape Main {
            loop i = 60 [y 0.4] {
                if (i == 30) FILL [b 0.5 a -0.5]
                transform CF::Cyclic, 1 loop 1200 [x 0.02 hue 1] SQUARE [x -14 y -12 sat rand() b 1]
                SQUARE [x 4e4 y -12 s 8e4 0.05]
                Late []
            }
        }
        shape Late { CIRCLE [x -9..9 a -0.5] }";
    keeps_its_bytes_on_disk(text, &[Format::Png, Format::Tiff]);
}

#[test]
fn the_second_painter_reads_shapes_from_disk() {
    let design = parse(&format!("{CHAINS} shape Mark {{ SQUARE [s 0.2] }}"));
    let [expected, actual] = [sized(200), cramped(2)].map(|mut options| {
        options.painter = Painter::Skia;
        file(&design, &options, Format::Png)
    });
    assert!(expected == actual);
}

#[test]
fn a_picture_that_is_stopped_on_disk_has_exactly_its_shapes() {
    let design = parse(&format!("{CHAINS} {DOTS}"));
    let [expected, actual] = [sized(200), cramped(2)].map(|mut options| {
        options.stop_after = Some(66_666);
        file(&design, &options, Format::Png)
    });
    assert!(expected == actual);
}

#[test]
fn the_disk_has_a_limit_of_four_times_the_memory() {
    let design = parse("shape Main { loop 1e15 [r 1] SQUARE [] }");
    let mut options = sized(50);
    options.max_memory = 3 << 20;
    for (max_disk, words) in [
        (None, "limit of 3 MB was reached, and so was the disk limit of 12 MB"),
        (Some(5 << 20), "the disk limit of 5 MB"),
        (Some(1), "the disk limit of 0 MB"),
        (Some(0), "limit of 3 MB was reached; the busiest"),
    ] {
        options.max_disk = max_disk;
        let error = design.draw(&options).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Memory);
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn what_fits_the_memory_needs_no_disk() {
    let mut options = cramped(1);
    // The disk refuses the first shapes, or later ones.
    for max_disk in [1, 1600 << 10] {
        options.max_disk = Some(max_disk);
        let drawing = parse("shape Main { loop 65000 [r 1] SQUARE [] }").draw(&options).unwrap();
        assert_eq!(drawing.shapes(), 65000);
    }
}

#[test]
fn an_animation_must_fit_the_memory() {
    let error =
        parse(&format!("{CHAINS} {DOTS}")).animate(&cramped(1), Animation::new(2)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Memory);
}

/// Too little memory for 250,000 shapes of 32 bytes, and no disk.
fn painted_early(threads: usize) -> Options {
    let mut options = without_disk(cramped(threads));
    options.max_memory = 6 << 20;
    options.pixels_only = true;
    options
}

#[test]
fn a_fixed_framing_is_painted_as_the_shapes_come() {
    let chains = CHAINS.replace("80000", "250000").replace("0.996", "0.999");
    for text in [
        format!("{chains} {DOTS} CF::Size = [s 200]"),
        format!("{chains} {SHARED_PATHS} CF::Tile = [s 200 150]").replace("250000", "130000"),
        "CF::Size = [s 50] shape Main { loop 2.5e5 [r 1] SQUARE [x 1..24 b rand()] }".to_owned(),
    ] {
        let design = parse(&text);
        let expected = file(&design, &sized(200), Format::Png);
        for threads in thread_counts() {
            let mut options = painted_early(threads);
            assert!(expected == file(&design, &options, Format::Png), "{threads} threads\n{text}");
            options.pixels_only = false;
            assert_eq!(design.draw(&options).unwrap_err().kind(), ErrorKind::Memory);
        }
    }
}

/// While the queue is full, these limits leave no room to paint so wide a picture.
#[test]
fn no_shape_is_lost_when_early_painting_gives_up() {
    let design = parse(
        "CF::Size = [s 50000 10]
        shape Main { loop 9e4 [] Late [x -9999..9999 s 2] }
        shape Late { loop 2 [x 1] SQUARE [s 0.5 b rand()] }",
    );
    let mut options = painted_early(1);
    (options.width, options.height) = (50_000, 10);
    options.max_memory = 1 << 30;
    let expected = file(&design, &options, Format::Png);
    for (megabytes, max_disk) in [(23, Some(0)), (25, Some(0)), (23, Some(1)), (23, None)] {
        options.max_memory = megabytes << 20;
        options.max_disk = max_disk;
        assert!(expected == file(&design, &options, Format::Png), "{megabytes} MB, {max_disk:?}");
    }
}

#[test]
fn z_order_waits_for_all_shapes() {
    let design =
        parse("CF::Size = [s 50] shape Main { loop 1e5 [z -1] SQUARE [x -9..9 b rand()] }");
    let mut options = sized(200);
    options.pixels_only = true;
    assert!(file(&design, &sized(200), Format::Png) == file(&design, &options, Format::Png));
}

#[test]
fn shapes_that_have_left_the_memory_still_tell_why_a_picture_is_blank() {
    for options in [cramped(2), painted_early(2)] {
        let warnings = |first: &str, color: &str| {
            let text =
                format!("CF::Size = [s 99] shape Main {{ {first} loop 1e5 [] SQUARE [{color}] }}");
            let diagnostics = parse(&text).draw(&options).unwrap().diagnostics();
            diagnostics.iter().map(ToString::to_string).collect::<String>()
        };
        assert!(warnings("", "a -1").contains("every shape is transparent"));
        assert!(warnings("CIRCLE [b 1]", "a -1").contains("has the background's colour"));
        assert_eq!(warnings("CIRCLE []", "b 1"), "");
    }
}

#[test]
fn pixels_only_refuses_shapes() {
    let drawing = parse("shape Main { SQUARE [] }").draw(&painted_early(1)).unwrap();
    for format in [Format::Svg, Format::Pdf] {
        assert_eq!(drawing.write(format, Vec::new()).unwrap_err().kind(), ErrorKind::Options);
    }
}

#[test]
#[ignore = "paints for several seconds"]
fn a_runaway_design_ends_though_it_is_painted_as_it_comes() {
    let design = parse("CF::Size = [s 1] shape Main { loop 1e15 [] SQUARE [a -0.5] }");
    assert_eq!(design.draw(&painted_early(2)).unwrap_err().kind(), ErrorKind::Memory);
}
