//! Each file format holds the picture.

use cfdg::{Design, Format, Loader, Options, Recipe, Seed};
use resvg::{tiny_skia, usvg};

use crate::support::{distance, file, files_in, parse, pixels, sized, softened, written};

fn svg(design: &Design, options: &Options) -> String {
    String::from_utf8(file(design, options, Format::Svg)).unwrap()
}

/// How far resvg's rendering of the SVG is from the PNG.
fn svg_distance(design: &Design, options: &Options) -> f64 {
    let (expected, tree) = (
        pixels(design, options),
        usvg::Tree::from_str(&svg(design, options), &usvg::Options::default(), &Default::default())
            .unwrap(),
    );
    let mut pixmap = tiny_skia::Pixmap::new(expected.width(), expected.height()).unwrap();
    assert_eq!(tree.size().to_int_size().dimensions(), (expected.width(), expected.height()));
    resvg::render(&tree, tiny_skia::Transform::identity(), &mut pixmap.as_mut());
    distance(
        &softened(&expected.to_rgba8(), expected.width() as usize, false),
        &softened(pixmap.data(), expected.width() as usize, true),
    )
}

/// Only the PNG swells primitives, by most of a pixel, so designs of thin ones differ by a tenth of
/// their ink. resvg has 8 bits, and so cannot add up what only 16 can.
fn svg_shows_what_the_png_shows(folder: &str) {
    let mut too_far = Vec::new();
    for path in files_in(folder, "cfdg") {
        let design = Design::load(&path).unwrap();
        let has_primitives =
            ["SQUARE [", "TRIANGLE [", "CIRCLE [", "SQUARE {", "CIRCLE {", "import"]
                .iter()
                .any(|word| design.text().contains(word));
        if !design.text().contains("CF::ColorDepth = 16") {
            let apart = svg_distance(&design, &sized(600));
            too_far.extend(
                (apart > if has_primitives { 0.15 } else { 0.02 })
                    .then(|| format!("{}: {apart}", path.display())),
            );
        }
    }
    assert!(too_far.is_empty(), "{too_far:#?}");
}

#[test]
fn the_goldens_look_the_same_as_svg() {
    svg_shows_what_the_png_shows("goldens");
}

#[test]
#[ignore = "resvg is slow on so many shapes"]
fn the_samples_look_the_same_as_svg() {
    svg_shows_what_the_png_shows("samples");
}

#[test]
fn svg_repeats_a_tile() {
    let mut options = sized(200);
    options.tile = Some((3, 2));
    assert!(
        svg_distance(
            &parse("CF::Tile = [s 2 skew 25 0] path Main { path TRIANGLE [x 0.8 s 1.4] }"),
            &options
        ) < 0.02
    );
}

#[test]
fn svg_keeps_curves_and_strokes_and_defines_a_path_once() {
    let text = svg(
        &parse(
            "shape Main { loop 50 [r 7] { Hook [] Bar [] } } path Hook { CURVETO(2, 2, 2, 0) STROKE [] } path Bar { LINETO(3, 0) STROKE [] }",
        ),
        &sized(300),
    );
    assert_eq!(
        [" d=\"", "Q", "stroke-width", "<use ", "viewBox=\"0 0 300 300\""]
            .map(|word| text.matches(word).count()),
        [2, 1, 2, 100, 1]
    );
}

#[test]
fn lossless_formats_hold_every_pixel() {
    for setting in [
        "",
        "CF::Color = 1",
        "CF::Alpha = 1",
        "CF::Background = [a -0.7]",
        "CF::ColorDepth = 16",
        "CF::ColorDepth = 16 CF::Background = [a -0.7]",
    ] {
        let (design, mut options) = (
            parse(&format!(
                "{setting} shape Main {{ loop 30 [r 12] CIRCLE [x 2 hue 0..360 0.8 0.9 a -0.3] }}"
            )),
            sized(10),
        );
        (options.width, options.height) = (777, 555);
        let expected = pixels(&design, &options);
        for format in [Format::Png, Format::Tiff] {
            assert!(
                image::load_from_memory(&file(&design, &options, format))
                    .unwrap()
                    .to_rgba16()
                    .into_raw()
                    == expected.to_rgba16(),
                "{format:?} with {setting}"
            );
        }
        assert!(
            image::load_from_memory(&file(&design, &options, Format::WebP))
                .unwrap()
                .to_rgba8()
                .into_raw()
                == expected.to_rgba8(),
            "WebP with {setting}"
        );
    }
}

#[test]
fn each_format_does_what_it_says() {
    let design = parse("CF::ColorDepth = 16 CF::Background = [a -1] shape A { CIRCLE [a -0.5] }");
    for &format in Format::ALL {
        let drawing = design.draw(&sized(16)).unwrap();
        assert_eq!(drawing.write(format, Vec::new()).is_err(), format.is_movie(), "{format}");
        if format.is_movie() {
            assert!(format.is_film() && !format.has_recipe());
            continue;
        }
        let plain = file(&design, &sized(16), format);
        let stored = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&stored, &plain).unwrap();
        assert_eq!(Recipe::read(&stored).unwrap().is_some(), format.has_recipe(), "{format}");
        assert_eq!(
            plain.windows(5).any(|word| word == b"<svg " || word == b"%PDF-"),
            format.is_vector()
        );
        if format.is_vector() || format == Format::Gif {
            continue;
        }
        let mut coarse = sized(16);
        coarse.quality = 10;
        let [plain, coarse] = [plain, file(&design, &coarse, format)]
            .map(|bytes| image::load_from_memory(&bytes).unwrap());
        assert_eq!(plain != coarse, format.uses_quality(), "{format}");
        assert_eq!(plain.color().has_alpha(), format.has_alpha(), "{format}");
        assert_eq!(plain.color().bytes_per_pixel() == 8, format.has_16_bits(), "{format}");
    }
}

#[test]
fn a_png_has_only_the_channels_that_the_design_needs() {
    use image::ColorType::{L8, L16, Rgb8, Rgba8};
    for (setting, term, expected) in [
        ("", "hue 9", L8),
        ("", "sat 0", Rgb8),
        ("", "blend CF::Normal", Rgba8),
        ("CF::Background = [a -1]", "", Rgba8),
        ("CF::ColorDepth = 16", "", L16),
    ] {
        let bytes = file(
            &parse(&format!("{setting} shape Main {{ SQUARE [{term}] }}")),
            &sized(10),
            Format::Png,
        );
        assert_eq!(image::load_from_memory(&bytes).unwrap().color(), expected, "{setting} {term}");
    }
}

#[test]
fn a_png_is_the_same_whether_streamed_or_painted_first() {
    let design = Design::load(crate::support::root().join("samples/frost.cfdg")).unwrap();
    let drawing = design.draw(&sized(1100)).unwrap();
    drawing.pixels().unwrap();
    assert!(written(&drawing, Format::Png) == file(&design, &sized(1100), Format::Png));
}

#[test]
fn jpeg_goes_over_white_and_follows_the_quality() {
    let (design, mut options) =
        (parse("CF::Background = [b -1 a -1] shape Main { CIRCLE [sat 1 b 1] }"), sized(100));
    let fine = file(&design, &options, Format::Jpeg);
    let image = image::load_from_memory(&fine).unwrap().to_rgb8();
    assert!(image[(2, 2)].0.iter().all(|&value| value > 250) && image[(50, 50)].0[1] < 5);
    options.quality = 10;
    assert!(file(&design, &options, Format::Jpeg).len() < fine.len());
}

#[test]
fn a_format_refuses_what_it_cannot_hold() {
    let drawing = parse("shape Main { SQUARE [] }").draw(&sized(70_000)).unwrap();
    for (format, limit) in [
        (Format::Jpeg, "65500"),
        (Format::WebP, "16383"),
        (Format::Gif, "65535"),
        (Format::Tiff, "4 GB"),
    ] {
        assert!(drawing.write(format, std::io::sink()).unwrap_err().to_string().contains(limit));
    }
}

#[test]
fn the_resolution_is_stated_in_pixels_a_metre() {
    let mut options = sized(10);
    options.dpi = Some(300.0);
    let bytes = file(&parse("shape Main { SQUARE [] }"), &options, Format::Png);
    assert_eq!(
        png::Decoder::new(std::io::Cursor::new(bytes))
            .read_info()
            .unwrap()
            .info()
            .pixel_dims
            .unwrap()
            .xppu,
        11811
    );
}

/// The value, or the place of the value, of a tag in a little-endian TIFF.
fn tiff_tag(bytes: &[u8], tag: u16) -> Option<usize> {
    let word = |at: usize| u32::from_le_bytes(bytes[at..at + 4].try_into().unwrap()) as usize;
    let directory = word(4);
    let mut entries = (0..word(directory) & 0xffff).map(|index| directory + 2 + 12 * index);
    entries.find(|&entry| word(entry) & 0xffff == usize::from(tag)).map(|entry| word(entry + 8))
}

#[test]
fn tiff_and_jpeg_state_the_resolution_and_tiff_its_alpha() {
    const X_RESOLUTION: u16 = 282;
    const RESOLUTION_UNIT: u16 = 296;
    const EXTRA_SAMPLES: u16 = 338;
    let design = parse("CF::Background = [a -1] shape Main { CIRCLE [a -0.5] }");
    let mut options = sized(20);
    options.dpi = Some(300.0);
    let tiff = file(&design, &options, Format::Tiff);
    assert_eq!(tiff_tag(&tiff, EXTRA_SAMPLES), Some(2), "unassociated alpha");
    assert_eq!(tiff_tag(&tiff, RESOLUTION_UNIT), Some(2), "inches");
    let ratio = tiff[tiff_tag(&tiff, X_RESOLUTION).unwrap()..].as_chunks().0;
    assert_eq!(u32::from_le_bytes(ratio[0]), 300 * u32::from_le_bytes(ratio[1]));
    let jpeg = file(&design, &options, Format::Jpeg);
    assert_eq!(
        (&jpeg[6..10], &jpeg[13..18]),
        (&b"JFIF"[..], &[1, 1, 44, 1, 44][..]),
        "300 by 300 to the inch"
    );
}

fn svg_warnings(text: &str) -> String {
    let drawing = parse(text).draw(&sized(100)).unwrap();
    drawing.write(Format::Svg, std::io::sink()).unwrap();
    drawing.diagnostics().into_iter().map(|warning| warning.message).collect()
}

#[test]
#[ignore = "writes a million elements"]
fn an_svg_that_viewers_refuse_gets_a_warning() {
    let hooks = |count: u32| {
        format!("shape Main {{ loop {count} [r 1] Hook [] }} path Hook {{ path TRIANGLE [] }}")
    };
    assert_eq!(svg_warnings(&hooks(500_000)), "");
    assert!(svg_warnings(&hooks(500_001)).contains("500001 `<use>`"));
}

#[test]
fn an_svg_that_viewers_misdraw_gets_a_warning() {
    assert!(
        svg_warnings("shape Main { SQUARE [] CIRCLE [x 0.5 blend CF::Xor] }").contains("filters")
    );
    let cut_out = "shape Main { loop 300 [r 1] { SQUARE [] CIRCLE [x 0.5 blend CF::Clear] } }";
    assert!(svg_warnings(cut_out).contains("levels"), "{}", svg_warnings(cut_out));
}

#[test]
fn cropping_an_empty_picture_keeps_its_size() {
    let mut options = sized(70);
    options.crop = true;
    let picture = pixels(&parse("shape Main { }"), &options);
    assert_eq!((picture.width(), picture.height()), (70, 70));
}

#[test]
fn a_recipe_comes_back_from_every_format_whatever_its_text() {
    let design =
        Loader::new().define("k = 1 < 2 && 3 > 2").parse("shape Main { SQUARE [s k] }").unwrap();
    let (folder, mut options) = (tempfile::tempdir().unwrap(), sized(20));
    // It is longer than one segment of a JPEG.
    options.chance = Seed::new("</metadata>&amp; \"ö\u{1}\u{ffff}".repeat(3000)).into();
    for name in ["a.png", "a.svg", "a.pdf", "a.jpg", "a.webp", "a.tiff", "a.gif"] {
        design.draw(&options).unwrap().save(folder.path().join(name)).unwrap();
        assert_eq!(Recipe::read(folder.path().join(name)).unwrap(), Some(design.recipe(&options)));
        let whole = std::fs::read(folder.path().join(name)).unwrap();
        for end in (0..60).chain([whole.len() / 2]) {
            std::fs::write(folder.path().join("cut"), &whole[..end]).unwrap();
            assert!(!matches!(Recipe::read(folder.path().join("cut")), Ok(Some(_))), "{name}");
        }
    }
    usvg::Tree::from_str(&svg(&design, &options), &usvg::Options::default(), &Default::default())
        .unwrap();
}

/// A stored format: this text must go on being read, and mean the same.
#[test]
fn recipe_version_1_is_read_and_written() {
    let stored = concat!(
        r#"{"version":1,"variation":"ABC","generator":"3.4.0","width":30,"height":20,"border":1.0,"minimum_size":0.5,"max_shapes":9,"crop":true,"tile":[2,3],"#,
        r#""definitions":["k=1"],"frame":{"number":2,"frames":5,"zoom":true},"source":"sha256:00"}"#
    );
    let (recipe, mut options) = (Recipe::from_json(stored).unwrap(), Options::default());
    recipe.apply_to(&mut options);
    assert_eq!(recipe.to_json(), stored);
    assert_eq!(
        (options.chance.to_string(), options.generator, options.width, options.tile),
        ("ABC".into(), cfdg::Generator::V340, 30, Some((2, 3)))
    );
    assert!(
        Recipe::from_json(&stored.replace("\"version\":1", "\"version\":4"))
            .unwrap_err()
            .to_string()
            .contains("later")
    );
}

#[test]
fn the_parsed_design_is_versioned_json() {
    let json: serde_json::Value = serde_json::from_str(
        &parse("shape Main\nrule 2 {\n  SQUARE [x -k()]\n}\nk() = 1").to_json().unwrap(),
    )
    .unwrap();
    let call = serde_json::json!({ "kind": "call", "name": "k", "args": [] });
    let term = serde_json::json!({ "kind": "term", "name": "x", "args": [{ "kind": "unary", "operator": "-", "value": call }] });
    let draw = serde_json::json!({
        "kind": "draw", "line": 3, "shape": { "kind": "name", "name": "SQUARE" }, "adjustment": { "kind": "adjustment", "ordered": false, "terms": [term] }
    });
    assert_eq!((&json["version"], &json["files"][0]["language"]), (&1.into(), &3.into()));
    assert_eq!(
        json["items"][1],
        serde_json::json!({ "kind": "rule", "name": "Main", "weight": 2.0, "percentage": false, "body": [draw], "file": 0, "line": 2 })
    );
}
