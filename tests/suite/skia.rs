//! Whole pictures of the exact painter against tiny-skia's, which shares no painting code with it.

use cfdg::{ErrorKind, Format, Loader, Options, Painter, Recipe};

use crate::support::{distance_between, files_in, parse, pixels, sized};

/// Edges differ, as tiny-skia samples them. The samples that are nearly all edge are at 0.05.
const MOST_DISTANCE: f64 = 0.06;

fn with_skia(side: u32) -> Options {
    let mut options = sized(side);
    options.painter = Painter::Skia;
    options
}

#[test]
fn both_painters_agree_on_every_sample_and_golden() {
    let mut too_far = Vec::new();
    for path in [files_in("goldens", "cfdg"), files_in("samples", "cfdg")].concat() {
        let design = Loader::new().define("CF::ColorDepth = 8").load(&path).unwrap();
        let apart =
            distance_between(&pixels(&design, &sized(300)), &pixels(&design, &with_skia(300)));
        too_far.extend((apart > MOST_DISTANCE).then(|| format!("{}: {apart}", path.display())));
    }
    assert!(too_far.is_empty(), "{too_far:#?}");
}

#[test]
fn the_painter_goes_into_the_recipe() {
    let recipe = parse("shape Main { CIRCLE [] }").recipe(&with_skia(20));
    let mut options = Options::default();
    Recipe::from_json(&recipe.to_json()).unwrap().apply_to(&mut options);
    assert_eq!(options.painter, Painter::Skia);
    assert!(
        recipe.to_json().starts_with(r#"{"version":2,"#),
        "a release without this painter must refuse it"
    );
}

#[test]
fn skia_refuses_what_it_cannot_paint() {
    for (text, format, words) in [
        ("CF::ColorDepth = 16 shape Main { CIRCLE [] }", Format::Png, "16"),
        ("path Main { loop 30000 [r 7] LINETO(1, 0) }", Format::Png, "points"),
        ("CF::Size = [s 1] shape Main { CIRCLE [s 1e9] }", Format::Png, "million pixels"),
        ("shape Main { CIRCLE [] }", Format::Svg, "SVG"),
    ] {
        let written = parse(text)
            .draw(&with_skia(50))
            .and_then(|drawing| drawing.write(format, std::io::sink()));
        let error = written.expect_err(text);
        assert_eq!(
            error.kind(),
            if format == Format::Svg { ErrorKind::Options } else { ErrorKind::Render }
        );
        assert!(error.to_string().contains(words), "{error:#}");
    }
}
