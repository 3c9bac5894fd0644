//! Viewers show in an SVG or a PDF what the PNG shows, however large or small its shapes are.

use std::path::Path;
use std::process::Command;

use cfdg::{Format, Options};
use image::{Rgba, RgbaImage, imageops};
use proptest::prelude::*;
use resvg::{tiny_skia, usvg};

use crate::support::{file, parse, pixels, quick_or_thorough, seeded, sized, written};

const SIDE: u32 = 100;

/// Bodies of a path, in a picture that is one unit wide.
const PATHS: [&str; 17] = [
    "MOVETO(-1e8, -3e7) LINETO(1e8, 3e7) LINETO(0, 1e8) FILL []",
    "MOVETO(-1e6, 1e6) CURVETO(1e6, 1e6, 0, -1e6) FILL [r 10]",
    "MOVETO(-0.3, 0) CURVETO(0.3, 0, -900, 2000, 900, 2000) FILL []",
    "loop 2 [r 50] { MOVETO(-1e5, -0.1) LINETO(1e5, -0.1) LINETO(0, 1e5) } MOVETO(0, 0) \
     LINETO(1e5, 1e4) LINETO(1e5, -1e5) FILL(CF::EvenOdd) []",
    "MOVETO(-1e7, -3e6) LINETO(1e7, 3e6) STROKE(0.2) []",
    "MOVETO(0, 0) LINETO(1e7, 3e6) LINETO(-1e7, 1e7) CLOSEPOLY() STROKE(0.15) []",
    "MOVETO(0, 0) CURVETO(1e5, 0, 1e4, 3e4) STROKE(0.2, CF::RoundCap) []",
    "MOVETO(1e4, 0) ARCTO(-1e4, 0, 1e4) STROKE(0.2) [y -1e4]",
    "MOVETO(0, 1e5) LINETO(1, 1e5) STROKE(2e5, CF::RoundCap) [r 25]",
    "MOVETO(-3, 40) CURVETO(3, 40, 0, 39.99) STROKE(80) []",
    "MOVETO(-1, 0) LINETO(1, 0) STROKE(0.2) [[r 20 s 1e7 1]]",
    "MOVETO(1e9, 0) LINEREL(0.4, 0) LINEREL(0, 0.4) FILL [x -1e9]",
    "MOVETO(3e30, -0.3) LINEREL(0, 0.6) STROKE(0.3) [x -3e30]",
    "MOVETO(0, 0) LINETO(4e9, 4e9) LINETO(4e9, 0) FILL [[r 30 s 1e-10 1 s 1 1e-10]]",
    "MOVETO(0, 0) LINETO(1e-7, 3e-8) STROKE(0.5, CF::SquareCap) []",
    "MOVETO(0, 0) LINETO(1e-9, 0) STROKE(0.5, CF::RoundCap) []",
    "MOVETO(-0.2, 0) LINETO(0, 0) LINEREL(1e-6, 1e-6) STROKE(0.5, CF::SquareCap + CF::RoundJoin) []",
];

/// Bodies of a shape, in the same picture.
const SHAPES: [&str; 6] = [
    "SQUARE [[r 30 s 30 0.2]]",
    "SQUARE [r 20 s 1e8 0.2]",
    "TRIANGLE [[r 15 s 1e7 y (-1 / sqrt(3))]]",
    "CIRCLE [[r 20 y -1e6 s 2e6]]",
    "CIRCLE [[r 20 s 1e6 0.4]]",
    "SQUARE [s 1e30 sat 1 b 1] CIRCLE [s 0.5]",
];

/// Designs that are drawn three times across and twice down.
const TILES: [&str; 5] = [
    "CF::Tile = [s 3 0] shape S { FILL [sat 1 b 1] CIRCLE [] }",
    "CF::Tile = [s 0 3] CF::Background = [b -0.8] shape S { FILL [sat 1 b 1] CIRCLE [] }",
    "CF::Tile = [s 3 0] CF::Background = [b -1] \
     shape S { FILL [sat 1 b 1] CIRCLE [blend CF::Clear] TRIANGLE [s 0.5] }",
    "CF::Tile = [s 3 0] CF::BorderDynamic = -1 shape S { CIRCLE [s 1 3] }",
    "CF::Tile = [s 1] path S { path SQUARE [[r 26.6 s 9 0.1]] }",
];

/// Each design, with the options to draw it with.
fn hard_designs() -> Vec<(String, Options)> {
    let mut repeated = sized(SIDE);
    repeated.tile = Some((3, 2));
    let paths = PATHS.map(|body| format!("CF::Size = [s 1] path S {{ {body} }}"));
    let shapes = SHAPES.map(|body| format!("CF::Size = [s 1] shape S {{ {body} }}"));
    let single = paths.into_iter().chain(shapes).map(|text| (text, sized(SIDE)));
    single.chain(TILES.map(|text| (text.to_owned(), repeated.clone()))).collect()
}

fn over_white(image: &RgbaImage) -> RgbaImage {
    let mut paper = RgbaImage::from_pixel(image.width(), image.height(), Rgba([255; 4]));
    imageops::overlay(&mut paper, image, 0, 0);
    paper
}

/// The share of a picture's pixels that differ plainly from those of the design's PNG.
fn wrong_share(text: &str, options: &Options, found: &RgbaImage) -> f64 {
    let picture = pixels(&parse(text), options);
    let expected = RgbaImage::from_raw(picture.width(), picture.height(), picture.to_rgba8());
    let expected = over_white(&expected.unwrap());
    let found = over_white(&imageops::thumbnail(found, picture.width(), picture.height()));
    let differs = |(a, b): &(&Rgba<u8>, &Rgba<u8>)| (0..3).any(|at| a[at].abs_diff(b[at]) > 160);
    expected.pixels().zip(found.pixels()).filter(differs).count() as f64
        / f64::from(picture.width() * picture.height())
}

fn in_resvg(svg: &[u8]) -> RgbaImage {
    let svg = str::from_utf8(svg).unwrap();
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &Default::default()).unwrap();
    let (width, height) = tree.size().to_int_size().dimensions();
    let mut pixmap = tiny_skia::Pixmap::new(width, height).unwrap();
    pixmap.fill(tiny_skia::Color::WHITE);
    resvg::render(&tree, tiny_skia::Transform::identity(), &mut pixmap.as_mut());
    RgbaImage::from_raw(width, height, pixmap.take()).unwrap()
}

/// The largest number in the outlines, radii and matrices of an SVG.
fn largest_number(svg: &[u8]) -> f64 {
    let parts: Vec<&str> = str::from_utf8(svg).unwrap().split('"').collect();
    let is_geometry =
        |name: &str| [" d=", " r=", "-width=", " transform="].iter().any(|end| name.ends_with(end));
    let values = parts.windows(2).filter(|pair| is_geometry(pair[0])).map(|pair| pair[1]);
    let words = values.flat_map(|value| value.split(|c: char| !"0123456789.e".contains(c)));
    words.filter_map(|word| word.parse().ok()).fold(0.0, f64::max)
}

#[test]
fn huge_and_tiny_shapes_are_right_in_an_svg() {
    for (text, options) in hard_designs() {
        let svg = file(&parse(&text), &options, Format::Svg);
        let share = wrong_share(&text, &options, &in_resvg(&svg));
        assert!(share < 0.005, "{share} of the pixels of {text}");
        assert!(largest_number(&svg) < 1000.0, "{text}");
    }
}

#[test]
fn a_needle_of_a_curve_keeps_its_bend() {
    let text = "CF::Size = [s 1] path S { MOVETO(0.1, 0) LINETO(0, -70) CURVETO(0, 0, 0.15, 0) \
                CLOSEPOLY() STROKE(0.05, CF::RoundJoin) [s 1 0.7] }";
    let svg = file(&parse(text), &sized(SIDE), Format::Svg);
    assert!(wrong_share(text, &sized(SIDE), &in_resvg(&svg)) < 0.005);
}

/// A coordinate that lies on the page, near it or far from it.
fn coordinate() -> impl Strategy<Value = f64> {
    (-1.0..1.0, prop::sample::select(&[0.5, 0.5, 3.0, 100.0, 1e6])).prop_map(|(at, far)| at * far)
}

/// A line, or a curve of either degree.
fn segment() -> impl Strategy<Value = String> {
    prop::collection::vec((coordinate(), coordinate()), 1..=3).prop_map(|points| {
        let numbers: Vec<_> = points.iter().map(|(x, y)| format!("{x}, {y}")).collect();
        format!("{}({})", if points.len() == 1 { "LINETO" } else { "CURVETO" }, numbers.join(", "))
    })
}

proptest! {
    #![proptest_config(seeded(quick_or_thorough(40, 400)))]

    #[test]
    fn a_clipped_path_shows_what_the_whole_one_does(
        segments in prop::collection::vec(segment(), 1..5),
        ending in prop::sample::select(&[
            "FILL []",
            "FILL(CF::EvenOdd) []",
            "STROKE(0.05, CF::RoundJoin) []",
            "CLOSEPOLY() STROKE(0.05, CF::RoundJoin + CF::RoundCap) [s 1 0.7]",
        ]),
    ) {
        let segments = segments.join(" ");
        let text = format!("CF::Size = [s 1] path S {{ MOVETO(0.1, 0) {segments} {ending} }}");
        let svg = file(&parse(&text), &sized(SIDE), Format::Svg);
        prop_assert!(wrong_share(&text, &sized(SIDE), &in_resvg(&svg)) < 0.005, "{text}");
        prop_assert!(largest_number(&svg) < 1000.0, "{text}");
    }
}

fn in_little_memory() -> Options {
    let mut options = sized(20);
    options.max_memory = 20 << 20;
    options
}

/// Its outline would have billions of points, of which an SVG needs few.
#[test]
fn one_curve_with_a_vast_pen_keeps_to_the_memory_limit() {
    let design = parse("CF::Size = [s 1] path P { CURVETO(1e20, 0, 0, 1e20) STROKE(1e20) [] }");
    let drawing = design.draw(&in_little_memory()).unwrap();
    assert_eq!(drawing.pixels().unwrap_err().kind(), cfdg::ErrorKind::Memory);
    assert!(written(&drawing, Format::Svg).len() < 2000);
}

/// The writers assert that each number is finite, and small enough for a PDF.
#[test]
fn shapes_of_any_size_are_written_with_sound_numbers() {
    let sizes = ["1e-300", "1e-150", "1e-9", "1", "1e9", "1e150", "1e300"];
    for (own, scale) in sizes.iter().flat_map(|own| sizes.map(|scale| (own, scale))) {
        let design = parse(&format!(
            "CF::Size = [s 1] CF::MinimumSize = 0
             shape S {{ CIRCLE [s {own} {scale} r 9] SQUARE [s {own} {scale}] P [s {scale}] P [s 1 {scale}] }}
             path P {{ CURVETO({own}, 0, 0, {own}) FILL [] STROKE(0) [] STROKE({own}) [] STROKE [] }}"
        ));
        let drawing = design.draw(&in_little_memory()).unwrap();
        for format in [Format::Svg, Format::Pdf] {
            assert!(written(&drawing, format).len() < 100_000, "{own} {scale} {format}");
        }
    }
}

#[test]
fn a_clipped_shape_keeps_its_curves_and_its_pen() {
    let text = "CF::Size = [s 1] path S { CURVETO(1e5, 0, 1e4, 3e4) STROKE(0.2) [] }";
    let svg = String::from_utf8(file(&parse(text), &sized(SIDE), Format::Svg)).unwrap();
    let path = svg.lines().find(|line| line.starts_with("<path")).unwrap();
    assert!(
        path.contains('C') && path.contains("stroke-width=\"20\"") && path.len() < 400,
        "{path}"
    );
}

/// Runs a program that draws `file` as `seen.png` in a folder, and gives that picture.
fn seen_by(folder: &Path, command: &[&str]) -> RgbaImage {
    let output = Command::new(command[0]).args(&command[1..]).current_dir(folder).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{command:?}: {output:?}");
    image::open(folder.join("seen.png")).unwrap().to_rgba8()
}

#[test]
#[ignore = "needs pdftoppm, rsvg-convert, and Python with pypdfium2 and Pillow"]
fn huge_and_tiny_shapes_are_right_in_pdfium_poppler_and_librsvg() {
    // PDFium clamps in its own pixels, so it draws as large as for a print.
    const PDFIUM: &str = "import pypdfium2; page = pypdfium2.PdfDocument('file')[0]; \
        scale = 4800 // int(page.get_width()); \
        page.render(scale).to_pil().reduce(scale).save('seen.png')";
    let viewers: [(Format, &[&str]); 3] = [
        (Format::Pdf, &["python3", "-c", PDFIUM]),
        (Format::Pdf, &["pdftoppm", "-r", "144", "-png", "-singlefile", "file", "seen"]),
        (Format::Svg, &["rsvg-convert", "-o", "seen.png", "file"]),
    ];
    let folder = tempfile::tempdir().unwrap();
    let mut wrong = Vec::new();
    for (text, options) in hard_designs() {
        for (format, viewer) in viewers {
            let bytes = file(&parse(&text), &options, format);
            std::fs::write(folder.path().join("file"), bytes).unwrap();
            let share = wrong_share(&text, &options, &seen_by(folder.path(), viewer));
            wrong.extend((share >= 0.005).then(|| format!("{}: {share} of {text}", viewer[0])));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// The warnings of a drawing that has been written in these formats.
fn warnings(text: &str, options: &Options, formats: &[Format]) -> String {
    let drawing = parse(text).draw(options).unwrap();
    formats.iter().for_each(|&format| drawing.write(format, std::io::sink()).unwrap());
    drawing.diagnostics().into_iter().map(|warning| warning.message).collect()
}

#[test]
fn a_page_past_200_inches_gets_a_warning() {
    let dot = "shape S { CIRCLE [] }";
    let mut options = sized(14_400);
    assert_eq!(warnings(dot, &options, &[Format::Pdf]), "");
    options.dpi = Some(71.0);
    assert_eq!(warnings(dot, &options, &[Format::Svg]), "");
    let said = warnings(dot, &options, &[Format::Svg, Format::Pdf]);
    assert!(said.contains("202.8 inches") && said.contains("1/2 of its size"), "{said}");
}

#[test]
fn shapes_too_faint_for_viewers_get_a_warning() {
    let veil = |alpha| format!("CF::ColorDepth = 16 shape S {{ loop 500 [] SQUARE [a {alpha}] }}");
    for format in [Format::Svg, Format::Pdf] {
        assert!(warnings(&veil(-0.9985), &sized(20), &[format]).contains("only at 16 bits"));
        assert_eq!(warnings(&veil(-0.99), &sized(20), &[format]), "");
    }
}
