//! Sizes on paper, PDF, and how often a GIF plays.

use std::process::Command;

use rayon::prelude::*;

use super::{DOT, Desk};
use crate::support::{distance, files_in, softened};

#[test]
fn a_size_on_paper_gives_pixels_at_the_resolution() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    for (flags, pixels, lengths) in [
        ("-s A6", "1240 1748", "105mm 148mm"),
        ("-s a0-landscape --dpi 10", "468 331", "1189mm 841mm"),
        ("-s letter --dpi 100", "850 1100", "215.9mm 279.4mm"),
        ("-s 30cm", "3543 3543", "300mm 300mm"),
        ("-s 20x30in --dpi 10", "200 300", "508mm 762mm"),
        ("-s 2.5cmx10mm", "295 118", "25mm 10mm"),
        ("-s 300x150 --dpi 100", "300 150", "76.2mm 38.1mm"),
        ("-s 300x150", "300 150", "300 150"),
    ] {
        let svg = desk.ok(&format!("-V {flags} a.cfdg")).said;
        let (width, height) = lengths.split_once(' ').unwrap();
        let size = format!("width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {pixels}\"");
        assert!(svg.contains(&size), "{flags}: {}", &svg[..300]);
    }
    for size in
        ["A7", "A4-upright", "0cm", "-3cm", "30km", "3x4x5cm", "nanmm", "cm", "0.01mm", "9000in"]
    {
        desk.exits(2, &format!("--size={size} a.cfdg a.png"));
    }
    assert_eq!(desk.list(""), ["a.cfdg"]);

    desk.ok("-s A6 --dpi 20 a.cfdg small.pdf");
    desk.ok("info small.pdf").says("-s 105x148mm --dpi 20");
    desk.ok("--like small.pdf --dpi 40 a.cfdg finer.png");
    desk.ok("--like small.pdf -s 50 a.cfdg square.png");
    assert_eq!(["finer.png", "square.png"].map(|name| desk.size_of(name)), [(165, 233), (50, 50)]);
}

#[test]
fn repeated_tiles_each_have_the_size_on_paper() {
    let desk = Desk::with(&[("a.cfdg", "CF::Tile = [s 2] shape Dot { CIRCLE [] }")]);
    desk.ok("-V -s 5cm -T 3x2 a.cfdg").says("width=\"150mm\" height=\"100mm\"");
    desk.ok("-s 2.5in --dpi 11 -T 3x2 a.cfdg a.pdf");
    assert!(String::from_utf8_lossy(&desk.read("a.pdf")).contains("/MediaBox [0 0 540 360]"));
}

#[test]
fn every_still_format_draws_itself_again() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    for extension in ["jpg", "webp", "tiff", "gif", "pdf"] {
        desk.ok(&format!("--seed é -s 1x2cm --quality 40 -D size_=2 a.cfdg a.{extension}"));
        desk.ok(&format!("--like a.{extension} a.cfdg b.{extension}"));
        let [first, second] = ["a", "b"].map(|name| desk.read(&format!("{name}.{extension}")));
        assert!(first == second, "{extension}");
    }
}

#[test]
fn a_gif_plays_as_often_as_asked() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    // The file counts the plays after the first, and one that plays once says nothing.
    for (flag, repeats) in [("-G 0", Some([0, 0])), ("-G 1", None), ("--gif 3", Some([2, 0]))] {
        desk.ok(&format!("-v A -s 20 -a 3 {flag} a.cfdg film"));
        let film = desk.read("film");
        let block = film.windows(15).find(|block| block.starts_with(b"NETSCAPE2.0"));
        assert!(film.starts_with(b"GIF89a"));
        assert_eq!(block.map(|block| [block[13], block[14]]), repeats, "{flag}");
        desk.ok("--like film a.cfdg again.gif");
        assert!(desk.read("again.gif") == film, "{flag}");
    }
    for flags in ["-G -1", "-G 70000", "-G 1 -V", "-G 1 --format png"] {
        desk.exits(2, &format!("-a 3 {flags} a.cfdg a.gif"));
    }
}

fn tool(desk: &Desk, line: &str) -> String {
    let words: Vec<&str> = line.split(' ').collect();
    let output =
        Command::new(words[0]).args(&words[1..]).current_dir(desk.path("")).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{line}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// How far Poppler's rendering of the PDF is from the PNG, both over white. Poppler paints every
/// pixel that a thin shape touches, so it draws four times as large, and that is averaged.
fn pdf_distance(desk: &Desk, arguments: &str) -> f64 {
    desk.ok(&format!("-v A {arguments} a.pdf"));
    desk.ok(&format!("-v A {arguments} a.png"));
    tool(desk, "qpdf --check a.pdf");
    tool(desk, "pdftoppm -r 288 -png -singlefile a.pdf large");
    let (width, height) = desk.size_of("a.png");
    assert_eq!(desk.size_of("large.png"), (4 * width, 4 * height));
    let found = desk.image("large.png").thumbnail_exact(width, height).to_rgba8();
    let mut expected = image::RgbaImage::from_pixel(width, height, image::Rgba([255; 4]));
    image::imageops::overlay(&mut expected, &desk.image("a.png").to_rgba8(), 0, 0);
    let [expected, found] = [expected, found].map(|image| softened(&image, width as usize, false));
    distance(&expected, &found)
}

/// Only the PNG makes primitives larger, by most of a pixel, and Poppler has only 8 bits. It
/// also rounds each blend down, which darkens the hundreds of faint layers of `lanterns`.
#[test]
#[ignore = "needs pdftoppm, pdfinfo, pdfimages and qpdf"]
fn a_pdf_shows_what_the_png_shows() {
    let paths = [files_in("goldens", "cfdg"), files_in("samples", "cfdg")].concat();
    let too_far = paths.into_par_iter().with_max_len(1).filter_map(|path| {
        let text = std::fs::read_to_string(&path).unwrap();
        let has_primitives =
            ["SQUARE", "TRIANGLE", "CIRCLE", "import"].iter().any(|word| text.contains(word));
        if text.contains("CF::ColorDepth = 16") || path.ends_with("lanterns.cfdg") {
            return None;
        }
        let apart = pdf_distance(&Desk::with(&[]), &format!("-s 400 '{}'", path.display()));
        (apart > if has_primitives { 0.2 } else { 0.05 }).then_some((path, apart))
    });
    let too_far: Vec<_> = too_far.collect();
    assert!(too_far.is_empty(), "{too_far:#?}");

    let desk = Desk::with(&[]);
    desk.write("tile.cfdg", "CF::Tile = [s 2 skew 25 0] path Main { path TRIANGLE [x 0.8 s 1.4] }");
    assert!(pdf_distance(&desk, "-s 100 -T 3x2 tile.cfdg") < 0.05);
    let native = "Normal Multiply Screen Overlay Darken Lighten ColorDodge ColorBurn HardLight \
        SoftLight Difference Exclusion";
    for mode in native.split(' ').chain(["Clear", "Xor", "Plus"]) {
        let under = "CF::Background = [a -1] shape Main { SQUARE [hue 30 sat 0.7 b 0.8]";
        let over = format!(
            "CIRCLE [x 0.4 hue 200 sat 0.6 b 0.7 a -0.2 blend CF::{mode}] TRIANGLE [s 0.3] }}"
        );
        desk.write("mix.cfdg", &format!("{under} {over}"));
        assert!(pdf_distance(&desk, "-s 200 mix.cfdg") < 0.04, "{mode}");
        let has_image = tool(&desk, "pdfimages -list a.pdf").lines().count() > 2;
        let warns = desk.ok("mix.cfdg a.pdf").stderr.contains("stored as pixels");
        assert_eq!([has_image, warns], [!native.contains(mode); 2], "{mode}");
    }
    desk.ok("-s A4-landscape mix.cfdg a.pdf");
    assert!(tool(&desk, "pdfinfo a.pdf").contains("841.89 x 595.276 pts (A4)"));
}

#[test]
fn goldens_and_galleries_notice_the_sheet() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    let sheet = "-s 60 --margin 1mm --bleed 2 --background '#2a9d8f'";
    desk.ok(&format!("test a.cfdg --goldens goldens {sheet} --update"));
    desk.ok("test a.cfdg --goldens goldens");
    // The resolution changes the pixels of a margin that is given on paper.
    for (other, name) in [("--margin 2mm", "margin"), ("--dpi 100", "dpi")] {
        let warning = desk.ok(&format!("test a.cfdg --goldens goldens {other}")).stderr;
        assert!(warning.contains(&format!("wins over the flags for: {name}\n")), "{warning}");
    }
    for (more, drawn) in [("", 1), ("", 0), ("--dpi 100", 1), ("--dpi 100 --marks", 1)] {
        desk.ok(&format!("batch a.cfdg --out gallery {sheet} {more}"))
            .says(&format!(" {drawn} drawn"));
    }
}
