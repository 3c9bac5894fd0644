//! The lints, their comments and their fixes, through the library.

use cfdg::lint::{Edit, Finding, LINTS, Linter};
use cfdg::tidy::{DesignFile, format};
use cfdg::{Chance, Design, Loader, Seed, Severity, Variation};

use crate::diagnostics::assert_each;
use crate::support::{files_in, parse, quick_or_thorough, root, sized};

fn findings(design: &Design) -> Vec<Finding> {
    let mut all = Linter::new().check(design).unwrap();
    all.retain(|finding| finding.diagnostic.severity > Severity::Note);
    all
}

/// Each text has `‸` where each finding must point, and no other finding. All are of this lint.
#[track_caller]
fn finds(lint: &str, texts: &[&str]) {
    for marked in texts {
        let place = |(at, _)| {
            let before = marked[..at].replace('‸', "");
            let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
            (before.matches('\n').count() as u32 + 1, column as u32, Some(lint))
        };
        let expected: Vec<_> = marked.match_indices('‸').map(place).collect();
        let all = findings(&parse(&marked.replace('‸', "")));
        let found = all.iter().map(|Finding { diagnostic, .. }| {
            let at = diagnostic.location.as_ref().unwrap();
            (at.line, at.column, diagnostic.lint)
        });
        assert_eq!(found.collect::<Vec<_>>(), expected, "{marked}");
    }
}

fn fixed_bytes(bytes: &[u8]) -> Vec<u8> {
    let once = |bytes: &[u8]| {
        let file = DesignFile::read(&Loader::new(), "x.cfdg", bytes).unwrap();
        let shown = String::from_utf8_lossy(bytes);
        Linter::new().fix(&file).unwrap_or_else(|error| panic!("{error:#}\n{shown}")).rewrite
    };
    let new = once(bytes).bytes().to_vec();
    assert!(!once(&new).is_changed(), "a second run changes more");
    new
}

/// The pixels of a design for two codes and a seed, or its error.
fn pictures(text: &str) -> Vec<Option<Vec<u16>>> {
    let design = parse(text);
    let codes = ["A", "KWZ"].map(|code| Chance::from(code.parse::<Variation>().unwrap()));
    let draw = |chance| {
        let mut options = sized(24);
        (options.chance, options.max_shapes) = (chance, Some(300));
        Some(design.draw(&options).ok()?.pixels().ok()?.to_rgba16())
    };
    codes.into_iter().chain([Seed::new("1").into()]).map(draw).collect()
}

/// The text with its safe fixes, which must draw the same.
#[track_caller]
fn fixed(text: &str) -> String {
    let new = String::from_utf8(fixed_bytes(text.as_bytes())).unwrap();
    assert!(new == text || pictures(text) == pictures(&new), "{text}\nbecame\n{new}");
    new
}

/// A text with the edits of a fix.
fn edited(text: &str, edits: &[Edit]) -> String {
    let offset = |line: u32, column: u32| {
        let start: usize = text.split_inclusive('\n').take(line as usize - 1).map(str::len).sum();
        start + text[start..].chars().take(column as usize - 1).map(char::len_utf8).sum::<usize>()
    };
    edits.iter().rev().fold(text.to_owned(), |mut new, edit| {
        let range = offset(edit.line, edit.column)..offset(edit.end_line, edit.end_column);
        new.replace_range(range, &edit.text);
        new
    })
}

#[test]
fn each_lint_finds_its_example_and_is_allowed_and_in_the_manual() {
    let manual = std::fs::read_to_string(root().join("docs/lints.md")).unwrap();
    assert_eq!(manual.matches("\n### ").count(), LINTS.len());
    for lint in LINTS {
        let definition = lint.example.split_once("-D ").map(|(_, definition)| definition);
        let loader = definition.into_iter().fold(Loader::new(), Loader::define);
        let names = |text: &str| -> Vec<_> {
            let all = findings(&loader.parse(text).unwrap());
            all.iter().map(|finding| finding.diagnostic.lint).collect()
        };
        assert_eq!(names(lint.example), [Some(lint.name)]);
        assert_eq!(names(&format!("{}\n# allow-file({})", lint.example, lint.name)), []);
        let above = names(&format!("// allow({})\n{}", lint.name, lint.example));
        assert_eq!(above.is_empty(), definition.is_none(), "{}", lint.name);

        let (_, section) = manual.split_once(&format!("\n### {}\n", lint.name)).unwrap();
        let section = section.split("\n#").next().unwrap().replace('\n', " ");
        assert!(section.contains(lint.reason) && section.contains(lint.example), "{}", lint.name);
    }
}

#[test]
fn every_other_warning_has_a_name_too() {
    finds("ignored-term", &["path P { LINETO { x 1 } FILL { ‸width 2 p ‸odd } }"]);
    finds("ignored-term", &["k = [b 0.1 ‸b 0.2] shape A { CIRCLE [trans k] }"]);
    finds("ignored-setting", &["CF::ColorDepth = ‸9 CF::Symmetry = ‸[z 1] shape A { CIRCLE [] }"]);
    finds("idle-color", &["shape A { CIRCLE [‸h 9 1 0.5] }", "shape A { CIRCLE [‸a 0.5] }"]);
    finds("redefined-name", &["g(n) = 1 ‸g(n) = 2 shape A { CIRCLE [s g(1)] }"]);
    finds("endless-recursion", &["‸g(n) = g(n) shape A { CIRCLE [] }"]);
}

#[test]
fn the_samples_pass() {
    for sample in files_in("samples", "cfdg") {
        assert_eq!(findings(&Design::load(&sample).unwrap()), [], "{sample:?}");
    }
}

#[test]
fn unused_shapes_are_those_that_nothing_leads_to() {
    finds(
        "unused-shape",
        &[
            "startshape A shape A { CIRCLE [] } shape ‸B { SQUARE [] B [s .5] }",
            "startshape A shape A { CIRCLE [] } shape ‸B { C [] } shape ‸C { B [s .5] } path ‸P { }",
            "startshape A rule A { CIRCLE { } } rule ‸B { } rule B 2 { }",
            "shape Main { CIRCLE [] } shape ‸B { }",
            "CF::StartShape = B shape ‸A { } shape B { CIRCLE [] }",
            // Each of these is in use, or may be.
            "shape Leaf { CIRCLE [] } shape Bud { }",
            "startshape A(B) shape A(shape k) { k [] } shape B { CIRCLE [] }",
            "startshape A shape pick(n) = if(n, B, A) shape A { pick(1) [] } shape B { CIRCLE [] }",
            "startshape A shape A { P [] } path P { path Q [] } path Q { path SQUARE [] }",
            "startshape A\n#startshape B\nshape A { CIRCLE [] } shape B { C [] } shape C { }",
            "startshape A_5by5 import i_pix.cfdg shape block_5by5 { CIRCLE [] }",
            "startshape ﬁg shape fig { CIRCLE [] }",
        ],
    );
}

#[test]
fn a_file_of_many_unused_shapes_is_a_library() {
    for (count, expected) in [(19, 19), (20, 0)] {
        let shapes: String = (0..count).map(|own| format!("shape S{own} {{ }} ")).collect();
        assert_eq!(findings(&parse(&format!("startshape CIRCLE {shapes}"))).len(), expected);
    }
}

#[test]
fn unused_variables_follow_the_scopes() {
    finds(
        "unused-variable",
        &[
            "‸n = 1 ‸g(k) = if(k, g(k - 1), 0) shape Main { CIRCLE [] }",
            "‸n = 1 shape Main { n = 2 CIRCLE [s n] }",
            "‸n = 1 startshape A(2) shape A(n) rule { CIRCLE [s n] }",
            "‸n = 1 shape Main { loop n = 3 [] CIRCLE [x n] }",
            "n = 1 shape Main { if (1) { ‸n = 2 SQUARE [] } CIRCLE [s n] }",
            "shape Leaf { ‸n = 2 CIRCLE [s let(‸k = 1; m = 2; m)] }",
            "n = 1 g(k) = 2 shape Leaf { CIRCLE [] }",
            "n = 1 v = 1, 2 xa = 3 shape Main { CIRCLE [s n (2) r v[0] x 0xa] }",
            "k = 1 m = 3 shape Main { switch (m) { case k: CIRCLE [] else: SQUARE [] } }",
            "n = -0.5 CF::Background = [b n] startshape A(1) shape A(k) { loop i = 2 [] CIRCLE [] }",
        ],
    );
}

#[test]
fn an_import_is_used_by_any_of_its_names() {
    finds(
        "unused-import",
        &[
            "startshape A ‸import i_pix.cfdg ‸import @k colors.cfdg shape A { CIRCLE [] }",
            "startshape A ‸include i_pix.cfdg include i_curves.cfdg rule A { curveleft_0_95_2 { } }",
            "startshape k::A_5by5 import @k i_pix.cfdg",
            "startshape A import colors.cfdg shape A { CIRCLE [trans rgb(255)] }",
            "import i_pix.cfdg shape Leaf { CIRCLE [] }",
        ],
    );
}

#[test]
fn invisible_shapes_are_those_that_nothing_can_bring_out() {
    finds(
        "invisible-shape",
        &[
            "shape A { CIRCLE [‸a -1] SQUARE [‸s 0] B [‸s 1 0] B [[‸s 0 s 2]] } shape B { CIRCLE [] }",
            "startshape A rule A { CIRCLE { ‸a -1 } ‸0 * { } SQUARE { } }",
            "startshape A [‸a -1] shape A { CIRCLE [a -0.5] A [s .5 h 0..9 b .1] }",
            "path P { LINETO(1, 1) STROKE [‸a -100%] }",
            "shape A { loop i = ‸5, 0 [] CIRCLE [] loop i = 5, 0, -1 [] CIRCLE [] }",
            "shape Main { CIRCLE [] B [] } shape ‸B { B [s .5] }",
            "CF::Background = [‸b -1] shape Main { CIRCLE [] }",
            "shape Main { ‸CIRCLE [b 1] SQUARE [b 1] }",
            // Each of these shows, or may.
            "shape A { B [a -1] } shape B { C [] } shape C { CIRCLE [a .1] }",
            "k = [a 1] shape A { B [a -1] } shape B { CIRCLE [trans k] }",
            "k = [a 1] shape A { B [a -1] } shape B { transform k CIRCLE [] }",
            "shape A { CIRCLE [a -1 a .5] CIRCLE [a -1 .5] CIRCLE [s 1 1 0] FILL [s 0 b .5] }",
            "shape A { SQUARE [] CIRCLE [a -1 blend CF::Clear] }",
            "n = 0 shape A { CIRCLE [s n] loop n [] SQUARE [] }",
            "shape Main rule { CIRCLE [] Main [s .5] } rule { Stop [] } shape Stop { }",
            "CF::Background = [b -1] shape Main { CIRCLE [b .1] }",
            "shape Main { SQUARE [] CIRCLE [b 1] }",
            "shape Main { CIRCLE [b 1 sat 1] }",
        ],
    );
}

#[test]
fn values_far_out_of_range_are_all_found() {
    finds(
        "out-of-range",
        &[
            "shape A { CIRCLE [‸sat 100 ‸b 255] SQUARE [‸sat 80 ‸b -50] SQUARE [‸sat 80] }",
            "n = 50 * 2 shape A { CIRCLE [‸sat n ‸b 0..100] SQUARE [‸h 200 100 1] }",
            "startshape A rule A { CIRCLE { |h 200 ‸|b 100 ‸b 10| } }",
            "shape A { CIRCLE [h 300 sat 100% b 1.5] SQUARE [h 0.5 200] SQUARE [h 400 1 2] }",
        ],
    );
}

#[test]
fn rules_with_no_weight_are_found() {
    finds(
        "zero-weight",
        &[
            "shape A rule ‸0 { CIRCLE [] } rule ‸0.0 { } rule 0.001 { }",
            "startshape A rule A ‸0 { CIRCLE { } }",
            "shape A rule ‸0% { CIRCLE [] }",
            "shape A rule 70% { CIRCLE [] } rule 30% { } ‸rule { } rule ‸2 { }",
            "shape A rule 70% { CIRCLE [] } rule { }",
        ],
    );
}

#[test]
fn a_comment_allows_its_own_place_only() {
    finds(
        "invisible-shape",
        &[
            "shape A {\nCIRCLE [s 0] // a frame: allow(zero-weight, invisible-shape)\nCIRCLE [‸s 0] }",
            "shape A {\nCIRCLE [‸s 0]\n# allow(invisible-shape)\n\n# why\nCIRCLE [\ns 0]\nCIRCLE [‸s 0]\n}",
            "shape A { /* allow(invisible-shape) */\nCIRCLE [s 0] }\nshape B { CIRCLE [‸s 0] }",
            "// allow(invisible-shape)\nshape A\nrule { }\nrule { CIRCLE [s 0] }\nshape B { CIRCLE [‸s 0] }",
            "shape A {\nloop 2 [] {\nCIRCLE [s 0]\n} // allow(invisible-shape)\nCIRCLE [‸s 0] }",
            "// CIRCLE [s 0] // allow(invisible-shape)\nshape A { CIRCLE [‸s 0] } // allow(zero-weight)",
            "shape A { CIRCLE [‸s 0] } // we allow invisible-shape, or swallow(it)",
        ],
    );
    finds("", &["startshape A shape A { }\nshape B { C [] } // allow(unused-shape)\nshape C { }"]);
    // An upgrade parts a rule from the name of its shape.
    finds("", &["startshape CIRCLE\nshape B\nrule 2 { } // allow(unused-shape)"]);
    finds("unknown-lint", &["// é allow(‸unused, zero-weight,‸Zero_Weight) allow-file(‸all)"]);
    let slider = "n = 5 // 0..9 allow(unused-variable)\nshape Main { CIRCLE [] }";
    finds("", &[slider]);
    assert_eq!(parse(slider).variables()[0].range, Some((0.0, 9.0)));
}

/// A design whose picture depends on every random number.
const RANDOM: &str = "startshape A\nshape A { loop 3 [] CIRCLE [x 0..9 s rand_static(9)] }\n";

#[test]
fn safe_fixes_lose_no_comment_and_no_work() {
    for (text, expected) in [
        ("n = 1\n  g(k) = k\t\nm = sin(2), n\nimport i_pix.cfdg\n", ""),
        (
            "n = 1 // 0..9\nm = 1 + /* two\n */ 2\n",
            "// n = 1 // 0..9\n// m = 1 + /* two\n//  */ 2\n",
        ),
        ("n=1 CF::Impure=1 m=2 // 0..9\n", "CF::Impure=1 \n// m=2 // 0..9\n"),
        (
            "shape B {\n\n C [] } /* a\nb */\nshape C{B[s .5]}\n",
            "// shape B {\n\n//  C [] }\n /* a\nb */\n// shape C{B[s .5]}\n",
        ),
        ("n = 2\nshape B\nrule {CIRCLE [s n]}\n", "// shape B\n// rule {CIRCLE [s n]}\n"),
        ("n = 1 // allow(unused-varaible)\n", "n = 1 // allow(unused-variable)\n"),
    ] {
        assert_eq!(fixed(&format!("{RANDOM}{text}")), format!("{RANDOM}{expected}"));
    }
    let rules =
        |weight| format!("startshape A rule A {{ CIRCLE {{}} }} rule A {weight} {{ SQUARE {{}} }}");
    assert_eq!(fixed(&rules("0.0")), rules("1"));
    assert_eq!(fixed("shape Main{n=1 CIRCLE[sat(100)b 255]}"), "shape Main{CIRCLE[sat 1 b 1]}");
    assert_eq!(fixed("k = [r 5] shape Main { CIRCLE [] }"), "shape Main { CIRCLE [] }");
}

#[test]
fn a_fix_that_would_change_a_picture_is_offered_but_not_applied() {
    for text in [
        format!("n = rand()\n{RANDOM}"),
        format!("n = rand_static()\n{RANDOM}"),
        format!("g(k) = k + rand_static()\n{RANDOM}"),
        format!("shape B {{ CIRCLE [x rand_static()] }}\n{RANDOM}"),
        "startshape A(1) shape A(k) { n = k CIRCLE [] CIRCLE [x 0..9] }".to_owned(),
        "shape Main { CIRCLE [h 90 1 1] } shape B { CIRCLE [sat 1] }".to_owned(),
        "shape Main { CIRCLE [sat 100 b 1] CIRCLE [x 0..9] }".to_owned(),
        "shape Main { CIRCLE [sat 80 b 1] }".to_owned(),
        "shape Main { k = [sat 1] CIRCLE [h 90 1 1] }".to_owned(),
    ] {
        assert_eq!(fixed(&text), text);
        let [Finding { fix: Some(fix), .. }] = &findings(&parse(&text))[..] else {
            panic!("{text}")
        };
        assert!(!fix.is_safe && pictures(&text) != pictures(&edited(&text, &fix.edits)), "{text}");
    }
}

#[test]
fn nothing_is_taken_out_that_may_be_wanted() {
    for text in [
        "shape Main { Lef [] } shape Leaf { CIRCLE [] }",
        "shape Main { CIRCLE [] } shape B { } // allow(spare)",
        "shape Main { CIRCLE [] } shape B { CIRCLE [time 0 1] }",
        "shape Main { CIRCLE [] } shape B { CIRCLE [blend CF::Xor] }",
        "k = [r 5] shape Main { CIRCLE [x 0..9] }",
        "shape Main { if (1) n = 1 CIRCLE [] }",
        "CF::Impure = 1 shape Main { clone [], [x 1] { CIRCLE [y 0..1] n = 1 } }",
        "shape Main rule 0% { CIRCLE [] }",
    ] {
        assert!(!findings(&parse(text)).is_empty(), "{text}");
        assert_eq!(fixed(text), text);
    }
}

#[test]
fn a_fix_keeps_the_encoding_the_line_ends_and_the_style() {
    let old = "// café\nstartshape A\nn = 1\nshape A { CIRCLE [] }\nshape B {\n  // é\n}\n";
    let new = "// café\nstartshape A\nshape A { CIRCLE [] }\n// shape B {\n//   // é\n// }\n";
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{feff}{}\u{1a}", text.replace('\n', "\r")).into(),
        |text| text.chars().map(|c| c as u8).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    encodings.iter().for_each(|encode| assert_eq!(fixed_bytes(&encode(old)), encode(new)));
    let spaced = "startshape A\n\nn = 1\n\nshape A { CIRCLE [] }\n";
    assert_eq!(fixed(spaced), "startshape A\n\nshape A { CIRCLE [] }\n");
}

#[test]
fn generated_designs_keep_their_pictures_and_every_fix_compiles() {
    let mut changed = 0;
    for seed in 0..quick_or_thorough(30, 400) {
        let text = crate::generate::design(seed);
        let text = if seed % 2 == 0 { format(&text).unwrap() } else { text };
        changed += usize::from(fixed(&text) != text);
        for fix in findings(&parse(&text)).into_iter().filter_map(|finding| finding.fix) {
            parse(&edited(&text, &fix.edits));
        }
    }
    assert!(changed > 5, "only {changed} designs had something to fix");
}

#[test]
fn an_adjustment_in_the_wrong_brackets_is_told_so() {
    assert_each(
        Severity::Error,
        &[
            (
                "shape A { CIRCLE ‸(s 1) }",
                "square brackets, `[ ]`, not in parentheses did you mean `[s 1]`?",
            ),
            ("shape A { CIRCLE‸(x-1) }", "`[x-1]`"),
            ("shape A { A ‸( x -1 r (2 * 3) ) }", "`[x -1 r (2 * 3)]`"),
            ("shape A(n) { A(1) ‸(size n) }", "`[size n]`"),
            ("shape A { CIRCLE ‸(s .5] }", "`[s .5]`"),
            ("shape A { CIRCLE ‸(s 1\nb 1) }", "brackets"),
            ("shape A { loop 5 ‸(r 30) CIRCLE [] }", "`[r 30]`"),
            ("n = 5 shape A { loop i = n ‸(r 30) CIRCLE [] }", "`[r 30]`"),
            ("shape A { transform ‸(r 30) CIRCLE [] }", "`[r 30]`"),
            ("startshape A ‸(s 1) shape A { CIRCLE [] }", "`[s 1]`"),
            ("startshape A(1) ‸(s 1) shape A(n) { CIRCLE [] }", "`[s 1]`"),
            ("startshape A ‸{s 1} shape A { CIRCLE [] }", "`[s 1]`"),
            ("CF::Background = ‸(b -1) shape A { CIRCLE [] }", "`[b -1]`"),
            ("path P { LINETO(1, 1) STROKE(1) ‸(b 1) }", "`[b 1]`"),
            ("shape A { } path P { LINETO ‸(x 1 y 2) }", "LINETO(1, 2)"),
            ("shape A { ‸CIRCLE s 1 }", "in brackets"),
            ("shape A { ‸CIRCLE <s 1> }", "in brackets"),
            (
                "startshape A rule A { CIRCLE ‸(s 1) }",
                "curly brackets, `{ }`, not in parentheses did you mean `{ s 1 }`?",
            ),
            ("startshape A rule A { 5 * ‸(r 30) CIRCLE { } }", "`{ r 30 }`"),
            ("startshape A rule A { } background ‸(b -1)", "`{ b -1 }`"),
            ("startshape A rule A { } path P { LINETO ‸(x 1) }", "`{ x 1 }`"),
            ("startshape A ‸(s 1) rule A { CIRCLE { } }", "brackets"),
            ("startshape A rule A { A ‸() }", "`{ }`?"),
            ("startshape A rule A { A ‸(|h 9) }", "`{ |h 9 }`"),
            ("shape A { CIRCLE ‸() }", "`[]`?"),
            ("shape A { CIRCLE ‸([s 1]) }", "`[s 1]`?"),
            ("shape A { CIRCLE ‸(s=1) }", "brackets"),
            ("shape A { loop 5 ‸() CIRCLE [] }", "`[]`?"),
            ("shape A { CIRCLE [x 1 ‸(r 30)] }", "side by side"),
            ("shape A { CIRCLE [trans ‸(r 30)] }", "`trans ([r 5])`"),
            // These take a keyword for a variable.
            ("shape A { CIRCLE [s sin(‸x)] }", "keyword"),
            ("shape A { CIRCLE [s (‸x - 1)] }", "keyword"),
            ("shape A { CIRCLE [s (‸b-1)] }", "keyword"),
        ],
    );
}
