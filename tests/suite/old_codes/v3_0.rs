//! How Context Free 3.0.9 and 3.0.8 fold and frame.

use std::fs;

use cfdg::Design;

use super::{are_alike, differ_from_today, draw, has_ink, load, options};
use crate::support::{pixel, pixels};

fn in_rule(body: &str) -> String {
    format!("CF::Size = [s 12] startshape A(1) shape A(one) {{ {body} }}")
}

#[test]
fn other_terms_are_held_back_from_folding() {
    let pairs = [
        // Half a move holds nothing back.
        ("SQUARE [x 1 y one r 30 s 2]", "SQUARE [[r 30 s 2 x 1 1]]"),
        ("SQUARE [[trans ([x 2]) s 2]]", "SQUARE [[s 2 x 2]]"),
    ];
    differ_from_today("3.0.9", in_rule, &pairs);
    let alike = |own, same| {
        let [first, second] = [own, same].map(|body| draw("3.0.9", &in_rule(body), &[]));
        are_alike(&first, &second)
    };
    // A third value that is computed keeps the first two from folding.
    assert!(alike("SQUARE [[trans ([r 90]) x 2 0 one]]", "SQUARE [[r 90 x 2]]"));
    // A computed `trans` holds back all, even what it does not change.
    assert!(alike("SQUARE [[trans ([x 2]) trans ([b (one - 1)]) r 90]]", "SQUARE [x 2]"));
    // The terms of a loop and of the start shape act one by one.
    assert!(alike("loop 2 [[trans ([x 2]) s 2]] SQUARE []", "SQUARE [] SQUARE [x 2 s 2]"));
    let start = |terms| format!("CF::Size = [s 12] startshape SQUARE [[{terms}]]");
    let [first, second] =
        ["trans ([x 2]) s 2", "x 2 s 2"].map(|own| draw("3.0.8", &start(own), &[]));
    assert!(are_alike(&first, &second));
    // No kind of variable is without effect.
    for value in ["[x 2]", "([x 2])", "select(1, [y 2], [x 2])", "[trans ([x 2])]"] {
        let body = format!("k = {value} SQUARE [trans k]");
        let [first, second] =
            [&body[..], "SQUARE [x 2]"].map(|own| draw("3.0.9", &in_rule(own), &[]));
        assert!(are_alike(&first, &second), "{value}");
    }
}

#[test]
fn vec_takes_its_length_last() {
    let options = options("3.0.9", &[]);
    let value = |text| load("", &options).evaluate(text, &options).unwrap().to_string();
    assert_eq!(value("vec(7, 8, 3)"), value("(7, 8, 7)"));
    // Today this is a vector of 0.5 numbers.
    let text = "startshape A shape A { SQUARE [s vec(0.5, 2)] }";
    assert!(Design::parse(text).is_err());
    assert_eq!(draw("3.0.9", text, &[]).shapes(), 1);
    assert!(load(text, &options).generators().iter().all(|generator| generator.is_old()));
}

#[test]
fn a_constant_variable_is_hashed_with_its_namespace() {
    let folder = tempfile::tempdir().unwrap();
    let library = "k = 2 shape Dot { SQUARE [r 0..90 s 1..3 1] } shape Row { Dot [x k] }";
    fs::write(folder.path().join("lib.cfdg"), library).unwrap();
    let picture = |generator, namespace: &str| {
        let path = folder.path().join("main.cfdg");
        let text = format!(
            "import @{namespace} lib.cfdg k = {namespace}::Row startshape A shape A {{ k [] }}"
        );
        fs::write(&path, text).unwrap();
        pixels(&Design::load(path).unwrap(), &options(generator, &[])).to_rgba8()
    };
    assert!(picture("standard", "one") == picture("standard", "two"));
    assert!(picture("3.0.9", "one") != picture("3.0.9", "two"));
}

#[test]
fn boxes_have_no_margin() {
    let bare = [("border", "0")];
    for generator in ["3.0.9", "3.0.8", "2.2"] {
        let square = draw(generator, "startshape SQUARE", &bare);
        assert!(!has_ink(&square), "{generator}");
        // The octagon's corners lie on the axes.
        let circle = draw(generator, "startshape CIRCLE", &bare);
        assert!(pixel(circle.pixels().unwrap(), 0, 50)[0] < 64, "{generator}");
        let triangle = draw(generator, "startshape TRIANGLE", &[("border", "0"), ("crop", "true")]);
        assert_eq!(triangle.size(), (100, 88), "{generator}");
    }
    assert!(has_ink(&draw("standard", "startshape SQUARE", &bare)));
}

#[test]
fn finished_and_queued_shapes_count_together_and_none_is_dropped() {
    let chain = "startshape A rule A { SQUARE {} A {x 1} A {y 1} }";
    let shapes = |generator| draw(generator, chain, &[("max_shapes", "21")]).shapes();
    // After n rules, n shapes are finished and n + 1 are queued.
    assert_eq!(["standard", "3.0.9", "3.0.8", "2.2"].map(shapes), [20, 11, 11, 11]);
    let outside = "size { s 2 } startshape A rule A { SQUARE {} SQUARE {x 9} }";
    let shapes = |generator| draw(generator, outside, &[]).shapes();
    assert_eq!(["standard", "3.0.9", "3.0.8", "2.2"].map(shapes), [1, 2, 2, 2]);
}

#[test]
fn fill_is_too_small_where_a_unit_square_is() {
    let is_filled = |generator, side: u32| {
        let text = format!("CF::Size = [s {side}] startshape A [s 9] shape A {{ FILL [s 1000] }}");
        pixel(draw(generator, &text, &[]).pixels().unwrap(), 5, 5)[0] == 0
    };
    assert!(is_filled("3.0.9", 330) && !is_filled("3.0.9", 340) && is_filled("standard", 340));
}

#[test]
fn each_version_holds_its_own_area_against_the_minimum_size() {
    // The areas are in units of 10 pixels.
    let paths = "path Wedge { LINETO {x 2} LINETO {y 2} FILL {} }
        path Bar { LINETO {x 4} STROKE {width 0.25} }
        path Disc { MOVETO {x 1} ARCTO {x -1} ARCTO {x 1} FILL {} }
        path Arc { MOVETO {x 2} ARCTO {x -2 r 2} STROKE {width 0.5} }
        path Two { LINETO {x 2} LINETO {y 2} FILL {} FILL {r 180} }";
    for (generator, call, area) in [
        ("3.0.9", "SQUARE {r 45}", 2.0),
        ("3.0.9", "Wedge {}", 4.0),
        ("3.0.8", "SQUARE {r 45}", 1.0),
        ("3.0.8", "TRIANGLE {}", 3f64.sqrt() / 4.0),
        ("3.0.8", "CIRCLE {}", 0.5f64.sqrt()),
        ("3.0.8", "Wedge {f 0}", 2.0),
        ("3.0.8", "Bar {r 30}", 1.0),
        ("3.0.8", "Disc {}", std::f64::consts::PI),
        ("3.0.8", "Arc {}", std::f64::consts::PI),
        ("3.0.8", "Two {}", 4.0),
        ("2.2", "TRIANGLE {s 2}", 4.0),
        ("2.2", "Wedge {}", 1.0),
    ] {
        // The call is made a tenth as large, so that the start shape is never too small.
        let call = call.replacen('{', "[s 0.1 ", 1).replace('}', "]");
        let text = format!("size {{s 1}} startshape A rule A {{ {call} }} {paths}");
        let shows = |share: f64| {
            let minimum = (10.0 * (area * share).sqrt()).to_string();
            has_ink(&draw(generator, &text, &[("minimum_size", &minimum)]))
        };
        assert!(shows(0.97) && !shows(1.03), "{generator}: {call}");
    }
}

#[test]
fn a_figures_end_stays_where_it_is() {
    // The last leg is tiny and points away, so it gets a join of its own.
    let design = |end: &str| {
        format!(
            "size {{s 6}} startshape P
             path P {{ LINETO {{x 2}} LINETO {{x 1 y 2}} LINETO {{{end}}} CLOSEPOLY {{}} STROKE {{width 1}} }}"
        )
    };
    let [near, exact] = ["x 0.000000001 y -0.000000003", ""].map(design);
    let alike = |generator| are_alike(&draw(generator, &near, &[]), &draw(generator, &exact, &[]));
    assert_eq!(["standard", "3.0.9", "2.2"].map(alike), [true, false, false]);
}
