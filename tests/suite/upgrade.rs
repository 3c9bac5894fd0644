//! From version 2 to version 3, through the library.

use cfdg::tidy::{DesignFile, Upgrade, format};
use cfdg::{Error, Loader, Options, Seed, Severity, Variation};

use crate::support::{parse, pixels, quick_or_thorough, root, sized};
use crate::tidy::{comment_numbers, commented};

fn small() -> Options {
    let mut options = sized(32);
    options.max_shapes = Some(300);
    options
}

fn attempt(bytes: &[u8]) -> Result<Option<Upgrade>, Error> {
    DesignFile::read(&Loader::new(), "x.cfdg", bytes)?.upgraded(&small())
}

/// Upgrades a text, and holds the result to what is promised of it.
#[track_caller]
fn upgraded(text: &str) -> Upgrade {
    let upgrade =
        attempt(text.as_bytes()).unwrap_or_else(|error| panic!("{error:#}\n{text}")).unwrap();
    let new = upgrade.rewrite.text();
    assert_eq!(format(&new).unwrap(), new);
    assert!(attempt(new.as_bytes()).unwrap().is_none());
    let designs = [parse(text), parse(&new)];
    assert!(designs[1].diagnostics().iter().all(|own| own.severity != Severity::Note), "{new}");
    let draws_alike = |chance: cfdg::Chance| {
        let mut options = small();
        options.chance = chance;
        let [old, new] = designs.each_ref().map(|design| pixels(design, &options).to_rgba8());
        old == new
    };
    if text.contains("startshape") {
        assert!(draws_alike(Seed::new("another").into()), "{new}");
        assert!(!upgrade.keeps_codes || draws_alike("XKQ".parse::<Variation>().unwrap().into()));
    }
    upgrade
}

#[track_caller]
fn becomes(text: &str, expected: &str) {
    assert_eq!(upgraded(text).rewrite.text(), expected);
}

#[test]
fn rules_loops_and_directives_are_converted_with_their_comments() {
    becomes(
        "CFDG2 // old\nstartshape A\ninclude i_pix_v2.cfdg\nbackground { b -0.5 } # grey\nsize { s 9; x 1 }\n\n\
         // first\nrule A { 3 * { r 9 } B [ x 1 r 5 ] }\nrule B 2 { A_5by5 [ x 1 ] }\n// second\nrule B { }\n\
         rule C 3 { }\nrule B 10% { 2 * { y 0..1 r 1 x 1 } { CIRCLE { } } }",
        "// old\nstartshape A\nimport \"i_pix.cfdg\"\nCF::Background = [b -0.5] # grey\nCF::Size = [s 9 x 1]\n\n\
         // first\nshape A { loop 3 [r 9] B [[x 1 r 5]] }\nshape B\nrule 2 { A_5by5 [x 1] }\n// second\nrule { }\n\
         shape C\nrule 3 { }\nshape B\nrule 10% { loop 2 [r 1 x 1 y 0..1] { CIRCLE [] } }\n",
    );
}

#[test]
fn paths_get_arguments() {
    becomes(
        "startshape P\npath P {\nMOVETO { y /* up */ 2 }\nARCTO { x -1 ry 2 p \"cw large iso\" }\nARCREL { x 1 }\n\
         CURVETO { x2 1 }\nCURVEREL { x 1 2 y1 1 }\nCLOSEPOLY { p align }\nFILL { p evenodd b 0.5 }\n\
         STROKE { p roundcap x 1 width 0.1..0.2 p iso }\n}",
        "startshape P\npath P {\n  /* up */ MOVETO(0, 2)\n  ARCTO(-1, 0, 1, 2, 0, CF::ArcCW + CF::ArcLarge)\n  \
         ARCREL(1, 0, 1)\n  CURVETO(0, 0, 1, 0, CF::Continuous)\n  CURVEREL(1, 2, 0, 1)\n  CLOSEPOLY(CF::Align)\n  \
         FILL(CF::EvenOdd) [b 0.5]\n  STROKE(0.1..0.2, CF::RoundCap + CF::IsoWidth) [x 1]\n}\n",
    );
}

#[test]
fn names_that_version_3_refuses_are_changed() {
    let upgrade = upgraded(
        "startshape loop\nrule loop { a.b { } a_b { } }\nrule a.b { SQUARE { } }\nrule a_b { }",
    );
    assert_eq!(
        upgrade.rewrite.text(),
        "startshape loop_\nshape loop_ { a_b_ [] a_b [] }\nshape a_b_ { SQUARE [] }\nshape a_b { }\n"
    );
    assert!(upgrade.remarks[0].contains("`a.b` is now `a_b_`") && upgrade.remarks.len() == 2);
    becomes(
        "startshape m::n\nrule m::n { π { } }\nrule π { SQUARE { } }",
        "startshape m_n\nshape m_n { π_ [] }\nshape π_ { SQUARE [] }\n",
    );
}

#[test]
fn a_colour_target_becomes_a_number_or_a_parameter() {
    const ROW: &str = "rule B { 4 * { x 1 h 0.3| } SQUARE { sat 1 b 1 } }";
    becomes(
        &format!("startshape A\nrule A {{ B {{ |h 60 |b 1 }} }}\n{ROW}"),
        "startshape A\nshape A { B [] }\nshape B { loop 4 [x 1 h 0.3 60] SQUARE [sat 1 b 1] }\n",
    );
    becomes(
        &format!("startshape A\nrule A {{ B {{ |h 60 }} B {{ y 1 |h -60 }} }}\n{ROW}"),
        "startshape A\nshape A { B(60) [] B(300) [y 1] }\n\
         shape B(hue_target) { loop 4 [x 1 h 0.3 hue_target] SQUARE [sat 1 b 1] }\n",
    );
    becomes(
        "startshape A\nrule A { CIRCLE { x 0..1 |b 1 y 0..1 } SQUARE { x 1 |b 1 y 1 } }",
        "startshape A\nshape A { CIRCLE [x 0..1 0 y 0..1] SQUARE [x 1 y 1] }\n",
    );
    let growing =
        "startshape A\nrule A { CIRCLE { sat 1 b 0.9| h 1| } A { x 1 s 0.8 |b 0.3 |h -50 } }";
    assert!(upgraded(growing).rewrite.text().starts_with("CF::Impure = 1\nstartshape A(0, 0)\n"));
    upgraded(&std::fs::read_to_string(root().join("samples/coral.cfdg")).unwrap());
}

#[test]
fn what_cannot_be_converted_is_named_by_its_line() {
    for (text, lines, words) in [
        ("startshape A\nrule A {\n3 * { |h 9 } CIRCLE { h 1| }\n}", &[3][..], "a loop changes"),
        (
            "startshape A\nrule A { B { |b 0..1 } }\nrule B { CIRCLE { b 1| } }",
            &[2],
            "plain number",
        ),
        ("startshape A\nrule A { CIRCLE { b 0..1| } }", &[2], "random step"),
        ("rule A { B { |b 1 } }\n\nrule B { CIRCLE { b 1| } }", &[1, 3], "other files may share"),
        (
            "startshape P\npath P {\nLINETO { y rand_static(1, 9) x rand_static(1, 9) }\nSTROKE { } }",
            &[3],
            "`rand_static`",
        ),
        ("\nrule a-b { CIRCLE { } }", &[2], "`a-b`"),
        ("startshape P\npath P {\nLINETO { x 1 }\nSTROKE { z 1 } }", &[4], "z inside a path"),
    ] {
        let error = attempt(text.as_bytes()).unwrap_err();
        let found = error.diagnostics().iter().map(|own| own.location.as_ref().unwrap().line);
        assert!(found.eq(lines.iter().copied()) && error.to_string().contains(words), "{error}");
    }
    let error = attempt(b"startshape A\nrule A { Gone { } }").unwrap_err().to_string();
    assert!(error.contains("must be drawn") && error.contains("x.cfdg:2:"), "{error}");
}

#[test]
fn it_says_whether_codes_are_kept() {
    const DOT: &str =
        "rule Dot { CIRCLE { x 0..3 } }\npath Bar { LINETO { x 1 } STROKE { width 0.5 } }";
    for (body, is_kept) in [
        ("Dot { } Dot { y 1 }", true),
        ("3 * { y 1 } SQUARE { }", true),
        ("Dot { } 3 * { y 1 } SQUARE { } Bar { }", true),
        ("3 * { y 1 } Dot { }", false),
        ("3 * { y 1 } SQUARE { } Dot { }", false),
        ("Bar { } Dot { }", false),
        ("SQUARE { } Dot { |h 9 }", false),
    ] {
        let text = format!("startshape A\nrule A {{ {body} }}\n{DOT}");
        let upgrade = upgraded(&text);
        let [old, new] = [text, upgrade.rewrite.text()].map(|text| pixels(&parse(&text), &small()));
        assert_eq!(
            (upgrade.keeps_codes, old.to_rgba8() == new.to_rgba8()),
            (is_kept, is_kept),
            "{body}"
        );
    }
}

#[test]
fn a_library_is_upgraded_and_version_3_is_left() {
    becomes("rule A { Theirs { } }", "shape A { Theirs [] }\n");
    for text in ["", "startshape A", "shape A {unknown[x k]}"] {
        assert!(attempt(text.as_bytes()).unwrap().is_none());
    }
}

#[test]
fn the_encoding_stays_unless_context_free_refuses_it() {
    let bytes = |old: &[u8]| attempt(old).unwrap().unwrap().rewrite.bytes().to_vec();
    assert_eq!(bytes(b"/*\xe9*/\r\nrule A 2 { }\r\n"), b"/*\xe9*/\r\nshape A\r\nrule 2 { }\r\n");
    assert_eq!(bytes(b"# \xe9\r\nrule A { }"), "# é\r\nshape A { }\r\n".as_bytes());
    assert_eq!(bytes(b"rule \xe9 { }"), "shape é { }\n".as_bytes());
    let wide: Vec<u8> =
        "\u{feff}# é\r\nrule A { }".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(bytes(&wide), "# é\r\nshape A { }\r\n".as_bytes());
    becomes(
        "startshape A # −\nrule\u{a0}A { SQUARE { r −9 } }",
        "startshape A # −\nshape A { SQUARE [r -9] }\n",
    );
}

#[test]
fn generated_designs_keep_their_comments_and_their_pictures() {
    let (mut converted, all) = (0, quick_or_thorough(12, 200));
    for seed in (0..all).map(|number| 4 * number) {
        let (text, count) = commented(seed);
        // Most have a target that cannot be followed, so each is also tried with half of its terms.
        let unchanged = text.replace("|h", " h").replace("|b", " b").replace("0.1..0.3", "0.3");
        let unused = text.replace("||", "&&").replace("|h", "@h").replace("|b", "@b");
        for text in [text, unchanged, unused.replace('|', " ").replace('@', "|")] {
            if let Err(error) = attempt(text.as_bytes()) {
                assert!(error.diagnostics()[0].location.is_some(), "{seed}: {error}\n{text}");
                continue;
            }
            let mut numbers = comment_numbers(&upgraded(&text).rewrite.text());
            numbers.sort_unstable();
            assert!(numbers.into_iter().eq(1..=count), "{seed}");
            converted += 1;
        }
    }
    assert!(converted >= 2 * all, "only {converted} were converted");
}
