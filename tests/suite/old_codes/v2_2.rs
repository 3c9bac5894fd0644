//! How Context Free 2.2 reads, adjusts, orders and frames.

use std::fs;

use cfdg::{Design, ErrorKind, Generator, Loader};

use super::{are_alike, differ_from_today, draw, has_ink, load, options};
use crate::support::{parse, pixel, pixels};

fn in_rule(body: &str) -> String {
    format!("size {{s 12}} startshape A rule A {{ {body} }} rule Dot {{ CIRCLE {{}} }}")
}

fn in_path(body: &str) -> String {
    format!("size {{s 12}} startshape A path A {{ {body} }}")
}

#[test]
fn the_last_term_of_a_channel_counts_and_a_loop_makes_whole_passes() {
    let pairs = [
        ("SQUARE [b 0.8 b 0.4]", "SQUARE {b 0.4}"),
        ("SQUARE {h 60 h 120 sat 1 b 1}", "SQUARE {h 120 sat 1 b 1}"),
        ("SQUARE {b 0.1| b 0.9}", "SQUARE {}"),
        ("2* {|b 1 |b 0.5} SQUARE {b 1|}", "SQUARE {} SQUARE {b 0.5}"),
        ("2* {s 1 1 -1 s 1 b 0.5} SQUARE {z 1}", "SQUARE {} SQUARE {b 0.5}"),
        ("0* {} SQUARE {}", "SQUARE {}"),
        ("2.7* {x 2} Dot {}", "Dot {} Dot {x 2}"),
        ("1.5* {x 2} { Dot {} Dot {y 2} }", "Dot {} Dot {y 2}"),
    ];
    differ_from_today("2.2", in_rule, &pairs);
}

#[test]
fn the_latest_of_equal_areas_is_expanded_first() {
    let text = |calls| format!("startshape A rule A {{ {calls} }} rule B {{ SQUARE {{}} }}");
    let top = |calls| pixel(draw("2.2", &text(calls), &[]).pixels().unwrap(), 50, 50)[0];
    assert_eq!(top("B {b 0.2} B {b 0.4} B {b 0.6} B {b 0.8}"), 51);
    assert_eq!(top("B {b 0.2} B {b 0.4 s 0.9} B {b 0.6 s 0.9} B {b 0.8}"), 102);
}

#[test]
fn the_matrices_of_braces_are_multiplied_from_the_right() {
    // The same three matrices, whose areas can differ only by the order of their products.
    let rounds_apart = (1..40).any(|angle| {
        let terms = format!("r {angle} s 0.7 0.9 skew 20 10");
        let top = |first: String| {
            let text =
                format!("startshape A rule A {{ B {first} B [{terms}] }} rule B {{ SQUARE {{}} }}");
            pixel(draw("2.2", &text, &[("size", "20")]).pixels().unwrap(), 10, 10)[0]
        };
        top(format!("{{{terms} b 0.5}}")) != top(format!("[{terms} b 0.5]"))
    });
    assert!(rounds_apart);
}

#[test]
fn z_is_rounded_to_single_precision_and_no_box_is_enlarged() {
    let pair = ("SQUARE {z 1.00000001} SQUARE {z 1 b 0.5}", "SQUARE {} SQUARE {b 0.5}");
    differ_from_today("2.2", in_rule, &[pair]);
    let [one, two] = ["1", "2"].map(|own| draw("2.2", "startshape CIRCLE", &[("border", own)]));
    assert!(are_alike(&one, &two));
}

#[test]
fn a_loop_of_operations_copies_its_first_pass() {
    let pairs = [
        // The offsets are resolved first, and the move that opens the figure is not copied.
        ("3* {y 1} LINEREL {x 2} STROKE {}", "LINETO {x 2} LINETO {x 2 y 1} LINETO {x 2 y 2} STROKE {}"),
        (
            "MOVETO {x 2} 2* {f 0} ARCTO {y 2 r 2} STROKE {}",
            "MOVETO {x 2} ARCTO {y 2 r 2} CURVETO {x1 2 y1 -1.10457 x2 1.10457 y2 -2 y -2} STROKE {}",
        ),
        (
            "2* {x 3} { MOVETO {} LINETO {x 1} LINETO {y 1} CLOSEPOLY {} } LINETO {y -3} STROKE {}",
            "MOVETO {} LINETO {x 1} LINETO {y 1} CLOSEPOLY {}
             MOVETO {x 3} LINETO {x 4} LINETO {x 3 y 1} CLOSEPOLY {} MOVETO {} LINETO {y -3} STROKE {}",
        ),
        (
            "2* {y 1} LINETO {x 2} STROKE {} LINETO {x -2} STROKE {}",
            "LINETO {x 2} LINETO {x 2 y 1} STROKE {} MOVETO {x 2} LINETO {x -2} STROKE {}",
        ),
        ("LINETO {x 1} LINETO {y 1} 2.5* {x 2} FILL {}", "LINETO {x 1} LINETO {y 1} FILL {} FILL {x 2}"),
        ("LINETO {x 3} STROKE {width 2 p roundcap p beveljoin}", "LINETO {x 3} STROKE {width 2}"),
        ("ARCTO {x 2 r 2 p large p cw} STROKE {}", "ARCTO {x 2 r 2 p cw} STROKE {}"),
    ];
    differ_from_today("2.2", in_path, &pairs);
}

#[test]
fn each_command_is_a_shape_of_its_own() {
    let text = in_path("LINETO {x 90} LINETO {y 90} FILL {s 0.03} STROKE {s 0.03 p iso width 9}");
    assert_eq!(["standard", "2.2"].map(|generator| draw(generator, &text, &[]).shapes()), [1, 2]);
    assert!(has_ink(&draw("standard", &text, &[])) && !has_ink(&draw("2.2", &text, &[])));
}

#[test]
fn the_first_directive_counts_but_the_last_size() {
    let design = |head: &str| format!("{head} startshape SQUARE startshape CIRCLE");
    let pairs = [
        ("size {s 2} size {s 4}", "size {s 4}"),
        ("tile {s 2 0}", ""),
        ("tile {s 0 3} tile {s 2} tile {s 4}", "tile {s 2}"),
    ];
    differ_from_today("2.2", design, &pairs);
    let dark = draw("2.2", &design("background {b -0.5} background {b -1}"), &[]);
    assert_eq!(pixel(dark.pixels().unwrap(), 0, 0)[0], 128);
    let options = options("2.2", &[]);
    let defined =
        Loader::new().define("CF::Size = [s 4 2]").parse(&design("size {s 2} size {s 3}"));
    assert_eq!(defined.unwrap().draw(&options).unwrap().size(), (100, 50));
}

#[test]
fn includes_are_read_afterwards_once_for_each_mention() {
    let folder = tempfile::tempdir().unwrap();
    let rule = |number: u32| format!("rule B {{ SQUARE {{b 0.{number} s rand_static(1)}} }}");
    let grid = "startshape A rule A { 8* {x 1} 8* {y 1} B {} }";
    for (name, text) in [
        ("main", format!("include a.cfdg include b.cfdg include b.cfdg {grid} {}", rule(1))),
        ("a", format!("include c.cfdg startshape B {}", rule(2))),
        ("b", rule(3)),
        ("c", rule(4)),
    ] {
        fs::write(folder.path().join(format!("{name}.cfdg")), text).unwrap();
    }
    let design = Design::load(folder.path().join("main.cfdg")).unwrap();
    // The design needs its files no more.
    drop(folder);
    let joined = parse(&format!("{grid} {}", [1, 2, 3, 3, 4].map(rule).concat()));
    let alike = |generator| {
        let options = options(generator, &[]);
        pixels(&design, &options).to_rgba8() == pixels(&joined, &options).to_rgba8()
    };
    assert!(alike("2.2") && !alike("standard"));
    // The built-in libraries are in version 3, and still serve.
    let text = "include i_polygons.cfdg startshape A rule A { polygon5sided {} }";
    assert!(has_ink(&draw("2.2", text, &[])));
}

#[test]
fn rand_static_samples_from_the_seed_of_the_start_shape() {
    let options = options("2.2", &[]);
    let value = parse("").evaluate("floor(1e6 * rand_static())", &options).unwrap();
    assert_eq!(value.to_string(), "144445");
}

#[test]
fn stray_characters_are_skipped() {
    let design = |weights: [&str; 2], stray: &str| {
        format!(
            "startshape A rule A {{ 30* {{x 1}} B {{}} }}{stray} // 5%
             rule B {} {{ SQUARE {{{stray}}} }} rule B {} {{ CIRCLE {{}} }}",
            weights[0], weights[1]
        )
    };
    let plain = draw("2.2", &design(["90", "60"], ""), &[]);
    for (weights, stray) in [(["90", "60%"], ""), (["90%", "60%"], ""), (["90", "60"], "; @.")] {
        assert!(are_alike(&draw("2.2", &design(weights, stray), &[]), &plain), "{weights:?}");
    }
    // Such a design loads only for 2.2, and draws with nothing else.
    let text = design(["90", "60"], "@");
    assert!(Design::parse(&text).is_err());
    let loaded = load(&text, &options("2.2", &[]));
    assert_eq!(loaded.generators(), [Generator::V22, Generator::V22PowerPc]);
    assert_eq!(loaded.draw(&options("3.0.9", &[])).unwrap_err().kind(), ErrorKind::Design);
}

#[test]
fn two_minus_signs_subtract_a_negative_number() {
    differ_from_today("2.2", in_rule, &[("SQUARE {x (-4--1)}", "SQUARE {x -3}")]);
}

#[test]
fn errors_and_warnings_are_those_of_the_old_reading() {
    let error = |generator, text: &str| {
        Loader::new().generator(generator).parse(text).unwrap_err().to_string()
    };
    for (generator, text, place) in [
        (Generator::V22, "startshape A rule A { SQUARE {x=1}\nA {wrong 3} }", "<text>:2:"),
        (Generator::V309, "shape A { v = vec(0.5, 2, 4)\nSQUARE [x wrong] }", "<text>:2:"),
        (Generator::V22, "shape A { }\nshape B { SQUARE [x wrong] }", "<text>:2:"),
    ] {
        assert!(error(generator, text).starts_with(place), "{}", error(generator, text));
    }
    let text = "startshape A rule A 3% { SQUARE {} }";
    assert!(parse(text).diagnostics()[0].message.contains("percentages"));
    let old = load(text, &options("2.2", &[]));
    assert!(old.diagnostics().is_empty() && old.check().unwrap().is_empty());
}

#[test]
fn what_came_later_is_a_clear_error() {
    for (text, words) in [
        ("\nshape A { SQUARE [] }".to_owned(), "<text>:2:1: error: this file is in version 3"),
        (in_rule("SQUARE {x rand(1)}"), "2.2 does not have `rand`"),
        (in_rule("SQUARE {x 1..2}"), "2.2 does not have `..`"),
        (in_rule("SQUARE {time 0 1}"), "2.2 does not have `time`"),
        (in_path("LINETO {x frame()} STROKE {}"), "2.2 does not have `frame`"),
    ] {
        let design = parse(&text);
        let error = design.draw(&options("2.2", &[])).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
        assert_eq!((error.kind(), design.generators().len()), (ErrorKind::Design, 4));
        assert!(design.check().is_ok() && load(&text, &options("2.2", &[])).check().is_err());
    }
}
