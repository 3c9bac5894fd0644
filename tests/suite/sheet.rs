//! The sheet: fits, margins, the bleed, crop marks and the background.

use std::process::Command;

use cfdg::{Animation, Design, ErrorKind, Format, Margin, Options, Picture, Settings};
use image::{Rgba, RgbaImage, imageops};
use resvg::{tiny_skia, usvg};

use crate::support::{file, parse, pixels};

const BLACK: [u8; 4] = [0, 0, 0, 255];
const WHITE: [u8; 4] = [255; 4];
const TEAL: [u8; 4] = [0x2a, 0x9d, 0x8f, 255];

/// Black far beyond its size, which is twice as wide as high.
const WIDE: &str = "CF::Size = [s 2 1] shape S { SQUARE [s 50] }";
const FREE: &str = "shape S { SQUARE [] }";
const TILE: &str = "CF::Tile = [s 2] shape S { SQUARE [] }";
const FRIEZE: &str = "CF::Tile = [s 2 0] shape S { SQUARE [] }";
/// One design for each kind of framing, and for each way in which a vector file is built.
const DESIGNS: [&str; 9] = [
    "shape S { CIRCLE [] TRIANGLE [x 1 sat 1 b 1] }",
    "CF::Size = [s 3 2] CF::Background = [b -0.7] shape S { CIRCLE [s 3.3 b 1] SQUARE [r 30] }",
    "CF::Tile = [s 2 skew 20 0] shape S { FILL [sat 1 b 1] CIRCLE [x 0.8] }",
    "CF::Tile = [s 2 0] shape S { FILL [sat 1 b 1] CIRCLE [x 0.8] }",
    "CF::Tile = [s 0 2] shape S { TRIANGLE [] }",
    "CF::Tile = [s 2] CF::Size = [s 3] shape S { CIRCLE [] }",
    "CF::Background = [b -1] shape S { CIRCLE [blend CF::Clear] SQUARE [s 0.3] }",
    "CF::Background = [a -1] shape S { SQUARE [] CIRCLE [x 0.4 blend CF::Xor] }",
    "CF::ColorDepth = 16 CF::Background = [b -1 a -0.3] shape S { CIRCLE [sat 1 b 1] }",
];
const SHEETS: [&str; 7] = [
    "fit=contain",
    "fit=cover bleed=6",
    "margin=9,20,14,3 marks=true",
    "fit=cover margin=0,10% bleed=5 marks=true background=#2a9d8f",
    "bleed=7 background=none",
    "fit=cover margin=8 tile=3x2",
    "bleed=4 marks=true tile=2x3",
];

/// The settings of words such as `size=90x60`.
fn settings(words: &str) -> Result<Settings, cfdg::Error> {
    let mut settings = Settings::default();
    for (name, value) in words.split(' ').map(|word| word.split_once('=').unwrap()) {
        settings.set(name, value)?;
    }
    Ok(settings)
}

fn try_options(words: &str) -> Result<Options, cfdg::Error> {
    let settings = settings(words)?;
    settings.options(&settings.overrides()?)
}

fn options(words: &str) -> Options {
    try_options(words).unwrap_or_else(|error| panic!("{words}: {error:#}"))
}

fn as_image(picture: &Picture) -> RgbaImage {
    RgbaImage::from_raw(picture.width(), picture.height(), picture.to_rgba8()).unwrap()
}

fn drawn(text: &str, words: &str) -> RgbaImage {
    as_image(&pixels(&parse(text), &options(words)))
}

/// The left, top, right and bottom of all pixels that are not of this colour.
fn ink(image: &RgbaImage, blank: [u8; 4]) -> [u32; 4] {
    let inked = image.enumerate_pixels().filter(|(.., pixel)| pixel.0 != blank);
    inked.fold([u32::MAX, u32::MAX, 0, 0], |[left, top, right, bottom], (x, y, _)| {
        [left.min(x), top.min(y), right.max(x + 1), bottom.max(y + 1)]
    })
}

/// The start and the end of each run of dark pixels.
fn dark_runs(line: impl Iterator<Item = Rgba<u8>>) -> Vec<(u32, u32)> {
    let mut runs: Vec<(u32, u32)> = Vec::new();
    for (_, at) in line.zip(0..).filter(|(pixel, _)| pixel[0] < 100) {
        match runs.last_mut() {
            Some(run) if run.1 == at => run.1 += 1,
            _ => runs.push((at, at + 1)),
        }
    }
    runs
}

fn in_row(image: &RgbaImage, y: u32) -> Vec<(u32, u32)> {
    dark_runs((0..image.width()).map(|x| image[(x, y)]))
}

fn in_column(image: &RgbaImage, x: u32) -> Vec<(u32, u32)> {
    dark_runs((0..image.height()).map(|y| image[(x, y)]))
}

/// Each design on each sheet that it can have.
fn all_cases() -> impl Iterator<Item = (String, Design, Options)> {
    let pairs = DESIGNS.into_iter().flat_map(|text| SHEETS.map(|words| (text, words)));
    pairs.filter(|(text, words)| text.contains("Tile") || !words.contains("tile")).map(
        |(text, words)| {
            (format!("{words}: {text}"), parse(text), options(&format!("size=90x64 {words}")))
        },
    )
}

#[test]
fn a_fit_gives_exactly_the_size_that_was_asked_for() {
    for text in DESIGNS {
        let tiles = if text.contains("Tile") { "tile=3x2" } else { "tile=1" };
        for fit in ["fit=contain", "fit=cover", "margin=3"] {
            for more in ["crop=false", "crop=true", tiles] {
                for (width, height) in [(71, 20), (20, 71)] {
                    let options = options(&format!("size={width}x{height} {fit} {more}"));
                    let still = parse(text).draw(&options).unwrap();
                    let reel = parse(text).animate(&options, Animation::new(2)).unwrap();
                    let sizes = [still.size(), reel.frame(1).unwrap().size()];
                    assert_eq!(sizes, [(width, height); 2], "{fit} {more}: {text}");
                }
            }
        }
    }
}

#[test]
fn contain_pads_and_cover_crops() {
    assert_eq!(ink(&drawn(WIDE, "size=60 fit=contain"), WHITE), [0, 15, 60, 45]);
    assert_eq!(ink(&drawn(WIDE, "size=90x20 fit=contain"), WHITE), [25, 0, 65, 20]);
    for text in [FREE, "CF::Size = [s 2 1] shape S { SQUARE [s 2 1] }"] {
        for words in ["size=90x20 fit=cover", "size=20x90 fit=cover bleed=4"] {
            assert!(drawn(text, words).pixels().all(|pixel| pixel.0 == BLACK), "{words}: {text}");
        }
    }
    let path =
        "path S { MOVETO(0, 0) LINETO(4, 0) LINETO(4, 1) LINETO(1, 1) LINETO(1, 4) LINETO(0, 4) }";
    assert_eq!(in_row(&drawn(path, "size=40x10 fit=cover"), 5), [(0, 10)]);
    let marked = "CF::Size = [s 4 1] shape S { SQUARE [s 0.5] }";
    assert_eq!(in_row(&drawn(marked, "size=40 fit=cover"), 20), [(10, 30)]);
}

#[test]
fn a_tile_repeats_to_fill() {
    for text in [TILE, FRIEZE] {
        let across = |words: &str| in_row(&drawn(text, &format!("border=0 {words}")), 10);
        assert_eq!(across("size=120x20 fit=contain").len(), 1, "{text}");
        assert_eq!(across("size=120x20 fit=contain tile=3x1").len(), 3, "{text}");
    }
    let covered = drawn(TILE, "size=60x20 fit=cover");
    assert_eq!(in_row(&covered, 10), [(5, 15), (25, 35), (45, 55)]);
    let finer = drawn(TILE, "size=60x100 fit=cover tile=3");
    assert_eq!([in_row(&finer, 50).len(), in_column(&finer, 30).len()], [3, 5]);
    let frieze = drawn(FRIEZE, "size=120x20 fit=cover");
    assert_eq!(in_row(&frieze, 0), [(10, 30), (50, 70), (90, 110)]);
    assert_eq!(in_column(&frieze, 60), [(0, 20)]);
}

#[test]
fn nothing_of_the_design_shows_in_a_margin() {
    let filled = "CF::Tile = [s 1] shape S { FILL [] }";
    for (margin, expected) in [
        ("10", [10, 10, 190, 90]),
        ("10,30", [30, 10, 170, 90]),
        ("1,2,3,4", [4, 1, 198, 97]),
        ("5%", [5, 5, 195, 95]),
        ("2mm,0.3cm,0.1in,7px", [7, 20, 170, 75]),
    ] {
        for text in [WIDE, FREE, filled] {
            let words = format!("size=200x100 dpi=254 fit=cover margin={margin}");
            assert_eq!(ink(&drawn(text, &words), WHITE), expected, "{margin}: {text}");
        }
    }
    assert_eq!(ink(&drawn(WIDE, "size=60 margin=10"), WHITE), [10, 20, 50, 40]);
    assert_eq!(ink(&drawn(WIDE, "size=60 margin=10 painter=skia"), WHITE), [10, 20, 50, 40]);
    // Only the sides that have no margin bleed.
    let bled = drawn(WIDE, "size=60 fit=cover margin=0,0,20,0 bleed=5");
    assert_eq!((bled.dimensions(), ink(&bled, WHITE)), ((70, 70), [0, 0, 70, 45]));
}

#[test]
fn detail_follows_the_scale_at_which_the_picture_is_shown() {
    const SPIRAL: &str = "shape S { SQUARE [s 1 0.98] S [s 0.97] }";
    for (framing, words, plain) in [
        ("", "size=200 margin=75", "size=50"),
        ("", "size=200x20 fit=cover", "size=220 border=0"),
        ("CF::Size = [s 2]", "size=200x20 fit=cover", "size=200"),
        ("CF::Size = [s 2]", "size=200x20 fit=contain", "size=20"),
        ("CF::Tile = [s 2]", "size=200 fit=contain tile=4", "size=50"),
        ("CF::Tile = [s 2]", "size=200x20 fit=cover", "size=20"),
    ] {
        let design = parse(&format!("{framing} {SPIRAL}"));
        let shapes = |words: &str| design.draw(&options(words)).unwrap().shapes();
        assert_eq!(shapes(words), shapes(plain), "{framing} {words}");
    }
    let flat = parse("shape S { SQUARE [s 1 0] S [s 0.5] }");
    assert!(flat.draw(&options("fit=cover max_shapes=100000")).unwrap().shapes() < 1000);
}

#[test]
fn the_bleed_extends_the_same_picture() {
    for text in DESIGNS {
        for fit in ["crop=false", "crop=true", "fit=contain"] {
            let plain = drawn(text, &format!("size=64x48 {fit}"));
            let bled = drawn(text, &format!("size=64x48 {fit} bleed=8"));
            assert_eq!(bled.dimensions(), (plain.width() + 16, plain.height() + 16));
            let trimmed = imageops::crop_imm(&bled, 8, 8, plain.width(), plain.height()).to_image();
            assert!(wrong_share(&plain, &trimmed, 3) == 0.0, "{fit}: {text}");
        }
    }
    // This shape lies wholly outside the design's size.
    let beyond = drawn("CF::Size = [s 4] shape S { SQUARE [x 2.5 s 0.6] }", "size=40 bleed=10");
    assert_eq!(in_row(&beyond, 30), [(52, 58)]);
    assert_eq!(drawn(TILE, "size=20 tile=3x2 bleed=5").dimensions(), (70, 50));
    assert_eq!(options("size=20 bleed=1in").dpi, Some(300.0));
}

#[test]
fn crop_marks_lie_in_line_with_the_cuts_and_outside_the_bleed() {
    let sheet = drawn(WIDE, "size=10x5mm dpi=254 bleed=1mm marks=true");
    assert_eq!(sheet.dimensions(), (260, 210));
    assert_eq!(in_row(&sheet, 0), [(79, 81), (179, 181)]);
    assert_eq!(in_row(&sheet, 209), [(79, 81), (179, 181)]);
    assert_eq!(in_column(&sheet, 259), [(79, 81), (129, 131)]);
    assert_eq!(in_row(&sheet, 80), [(0, 50), (70, 190), (210, 260)]);
    assert_eq!(in_column(&sheet, 179), [(0, 50), (70, 140), (160, 210)]);
    let dark = drawn(FREE, "size=40 marks=true background=#000");
    assert_eq!([dark[(0, 0)].0, dark[(21, 21)].0], [WHITE, BLACK]);
}

#[test]
fn a_background_is_exactly_its_colour() {
    for own in ["", "CF::Background = [a -1]", "CF::ColorDepth = 16", "CF::Background = [b -1]"] {
        let text = format!("{own} {FREE}");
        for (background, expected) in
            [("#2A9D8f", TEAL), ("#777", [0x77, 0x77, 0x77, 255]), ("none", [0; 4])]
        {
            let image = drawn(&text, &format!("size=40 background={background}"));
            assert_eq!([image[(0, 0)].0, image[(20, 20)].0], [expected, BLACK], "{text}");
        }
    }
    let grey = "CF::Color = 0 shape S { SQUARE [sat 1 b 1] }";
    let middles = ["size=40", "size=40 background=#2a9d8f", "size=40 background=none"]
        .map(|words| drawn(grey, words)[(20, 20)].0);
    assert_eq!(middles, [[53, 53, 53, 255]; 3]);

    let reel = parse(FREE).animate(&options("size=40 background=#2a9d8f"), Animation::new(2));
    let reel = reel.unwrap();
    let film = image::load_from_memory(&reel.to_bytes(Format::Apng).unwrap()).unwrap();
    assert_eq!(film.to_rgba8()[(0, 0)].0, TEAL);
    let mut decoder = gif::DecodeOptions::new();
    decoder.set_color_output(gif::ColorOutput::RGBA);
    let film = reel.to_bytes(Format::Gif).unwrap();
    let mut frames = decoder.read_info(&film[..]).unwrap();
    assert_eq!(frames.read_next_frame().unwrap().unwrap().buffer[..4], TEAL);
}

#[test]
fn an_svg_for_a_plotter_has_no_rectangle() {
    for (text, more) in
        [(FREE, "margin=3"), (WIDE, "crop=true"), (FRIEZE, "tile=3"), (TILE, "bleed=2")]
    {
        let svg = file(&parse(text), &options(&format!("background=none {more}")), Format::Svg);
        assert!(!str::from_utf8(&svg).unwrap().contains("<rect"), "{text}");
    }
}

#[test]
fn every_way_of_painting_gives_the_same_sheet() {
    for (case, design, options) in all_cases() {
        let streamed = file(&design, &options, Format::Png);
        let drawing = design.draw(&options).unwrap();
        drawing.pixels().unwrap();
        assert!(drawing.to_bytes(Format::Png).unwrap() == streamed, "{case}");
    }
    // The frames of a design that grows are painted onto one canvas.
    let growing = parse("CF::Size = [s 1] shape S { loop 3 [x 0.2] SQUARE [s 0.3 9] }");
    let reel = growing.animate(&options("size=40 margin=5 marks=true"), Animation::new(3)).unwrap();
    let compare = |number, grown: Picture| {
        assert!(&grown == reel.frame(number)?.pixels()?);
        Ok(())
    };
    reel.for_each(&[1, 2, 3], |_, drawing| drawing.pixels().cloned(), compare).unwrap();
}

#[test]
fn a_poster_on_a_sheet_is_never_whole_in_memory() {
    let options = options("size=300x9000 fit=cover margin=9 marks=true max_memory=2500K threads=1");
    let drawing = parse("CF::Tile = [s 9] shape S { SQUARE [] }").draw(&options).unwrap();
    drawing.write(Format::Tiff, std::io::sink()).unwrap();
    assert_eq!(drawing.pixels().unwrap_err().kind(), ErrorKind::Memory);
}

/// The share of pixels that differ by more than so much, when both pictures lie on white.
fn wrong_share(expected: &RgbaImage, found: &RgbaImage, tolerance: u8) -> f64 {
    assert_eq!(expected.dimensions(), found.dimensions());
    let [expected, found] = [expected, found].map(|image| {
        let mut paper = RgbaImage::from_pixel(image.width(), image.height(), Rgba(WHITE));
        imageops::overlay(&mut paper, image, 0, 0);
        paper
    });
    let differs =
        |(a, b): &(&Rgba<u8>, &Rgba<u8>)| (0..3).any(|at| a[at].abs_diff(b[at]) > tolerance);
    let wrong = expected.pixels().zip(found.pixels()).filter(differs).count();
    wrong as f64 / f64::from(expected.width() * expected.height())
}

/// Holds a viewer's picture of each sheet against its pixels, in which only the edges of
/// primitives may differ.
fn compare_all(format: Format, view: impl Fn(&[u8]) -> RgbaImage) {
    let too_far = all_cases().filter_map(|(case, design, options)| {
        let expected = as_image(&pixels(&design, &options));
        let share = wrong_share(&expected, &view(&file(&design, &options, format)), 140);
        (share > 0.002).then_some((case, share))
    });
    assert_eq!(too_far.collect::<Vec<_>>(), []);
}

#[test]
fn an_svg_shows_the_same_sheet() {
    compare_all(Format::Svg, |svg| {
        let text = str::from_utf8(svg).unwrap();
        let tree = usvg::Tree::from_str(text, &Default::default(), &Default::default()).unwrap();
        let (width, height) = tree.size().to_int_size().dimensions();
        let mut pixmap = tiny_skia::Pixmap::new(width, height).unwrap();
        pixmap.fill(tiny_skia::Color::WHITE);
        resvg::render(&tree, tiny_skia::Transform::identity(), &mut pixmap.as_mut());
        RgbaImage::from_raw(width, height, pixmap.take()).unwrap()
    });
}

#[test]
#[ignore = "needs pdftoppm"]
fn a_pdf_shows_the_same_sheet() {
    let folder = tempfile::tempdir().unwrap();
    compare_all(Format::Pdf, |pdf| {
        std::fs::write(folder.path().join("a.pdf"), pdf).unwrap();
        let mut command = Command::new("pdftoppm");
        let output = command.args(["-r", "288", "-png", "a.pdf"]).current_dir(&folder).output();
        let large = image::load_from_memory(&output.unwrap().stdout).unwrap();
        large.thumbnail_exact(large.width() / 4, large.height() / 4).to_rgba8()
    });
}

#[test]
fn the_boxes_of_a_page_have_exactly_their_lengths() {
    let in_millimetres = |words: &str, name: &str| {
        let pdf = file(&parse(WIDE), &options(words), Format::Pdf);
        let pdf = String::from_utf8_lossy(&pdf);
        let (_, rest) = pdf.split_once(&format!("/{name}Box [")).unwrap();
        let points = rest.split_once(']').unwrap().0.split(' ').map(|side| side.parse().unwrap());
        points.map(|side: f64| (side / 72.0 * 2540.0).round() / 100.0).collect::<Vec<_>>()
    };
    for dpi in [20, 300] {
        let words = format!("size=A5 dpi={dpi} fit=cover bleed=3mm");
        assert_eq!(in_millimetres(&words, "Media"), [0.0, 0.0, 154.0, 216.0]);
        assert_eq!(in_millimetres(&words, "Bleed"), [0.0, 0.0, 154.0, 216.0]);
        assert_eq!(in_millimetres(&words, "Trim"), [3.0, 3.0, 151.0, 213.0]);
        let svg = file(&parse(WIDE), &options(&words), Format::Svg);
        assert!(str::from_utf8(&svg).unwrap().contains(r#"width="154mm" height="216mm""#));
    }
    let marked = "size=10x5cm dpi=254 bleed=3mm marks=true";
    assert_eq!(in_millimetres(marked, "Media"), [0.0, 0.0, 120.0, 70.0]);
    assert_eq!(in_millimetres(marked, "Bleed"), [7.0, 7.0, 113.0, 63.0]);
    assert_eq!(in_millimetres(marked, "Trim"), [10.0, 10.0, 110.0, 60.0]);
}

#[test]
fn a_preview_keeps_the_proportions_of_its_sheet() {
    let mut options = options("size=20x10cm dpi=254 fit=cover margin=1cm,400 bleed=5mm");
    options.resize(200, 100);
    let preview = as_image(&pixels(&parse(WIDE), &options));
    assert_eq!((preview.dimensions(), ink(&preview, WHITE)), ((210, 110), [45, 15, 165, 95]));
}

#[test]
fn wrong_settings_of_the_sheet_are_refused() {
    for (words, complaint) in [
        ("fit=fill", "contain or cover"),
        ("margin=1,2,3", "one, two or four"),
        ("margin=-1", "one, two or four"),
        ("margin=1,", "one, two or four"),
        ("margin=50%", "leave no room"),
        ("margin=1e308in", "leave no room"),
        ("bleed=nan", "a length"),
        ("bleed=3km", "a length"),
        ("bleed=1e9", "more than 262144 pixels"),
        ("marks=true tile=600", "more than 262144 pixels"),
        ("background=teal", "or none"),
        ("background=#12345", "or none"),
        ("background=#ééé", "or none"),
    ] {
        let error = try_options(words).expect_err(words);
        assert_eq!(error.kind(), ErrorKind::Options);
        assert!(error.to_string().contains(complaint), "{words}: {error}");
    }
    assert_eq!("1 mm, 2".parse::<Margin>().unwrap(), "1mm 2px".parse().unwrap());
    let untiled = parse(FREE).draw(&options("fit=cover tile=2")).unwrap_err();
    assert_eq!(untiled.kind(), ErrorKind::NotTiled);
    for (words, warning) in
        [("margin=3 crop=true", "not cropped"), ("fit=cover border=1", "no border")]
    {
        let warnings = settings(words).unwrap().overrides().unwrap().warnings(&parse(FREE), None);
        assert!(warnings[0].message.contains(warning), "{words}");
    }
}
