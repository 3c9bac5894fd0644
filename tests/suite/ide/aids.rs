//! Signatures, highlights, folds, chances, snippets and the fix for a missing shape.

use cfdg::Loader;
use cfdg::ide::FoldKind::{Code, Comment};
use cfdg::lint::Linter;

use super::{analyse, at_cursor, edited, marked_by_problems, slice};

#[test]
fn a_signature_names_the_parameter_at_the_cursor() {
    let head = "import @t lib.cfdg g(n, vector2 v) = n shape B(k, shape S) { }\nshape A {";
    for (call, expected) in [
        ("B(‸", Some(("shape B(k, shape S)", Some("k")))),
        ("B(g(1, (2, 3)), ‸) [] }", Some(("shape B(k, shape S)", Some("shape S")))),
        ("B(g(1, (2, ‸", Some(("g(n, vector2 v)", Some("vector2 v")))),
        ("B(1, A, ‸", Some(("shape B(k, shape S)", None))),
        ("t::Leaf(/* , */ 1‸", Some(("shape Leaf(tint)", Some("tint")))),
        ("A [x rand(1, ‸", Some(("rand(start, end)", Some("end")))),
        ("A [x min(1, 2, 3, ‸)] }", Some(("min(a, b, …)", Some("…")))),
        ("B(1, A)‸ [] }", None),
        ("A [x (‸", None),
        ("} shape C(n, ‸", None),
    ] {
        let (analysis, cursor) = at_cursor(&format!("{head} {call}"));
        let signature = analysis.signature(cursor);
        let found = signature.as_ref().map(|own| {
            let form = &own.forms[own.form];
            (&*form.label, own.parameter.map(|at| &*form.parameters[at]))
        });
        assert_eq!(found, expected, "{call}");
    }
    let (analysis, cursor) = at_cursor("rule A { A {x atan2(1, ‸)} }");
    assert_eq!(analysis.signature(cursor).unwrap().parameter, Some(1));
}

#[test]
fn highlights_are_the_same_name_in_its_scope() {
    let (analysis, cursor) = at_cursor("n = 1\nshape A(n) {\nA(‸n) [] }\nk = n");
    let found = analysis.highlights(cursor);
    let found: Vec<_> = found.iter().map(|own| (own.range.start.line, own.is_definition)).collect();
    assert_eq!(found, [(1, true), (2, false)]);
}

#[test]
fn brackets_shapes_and_comments_fold() {
    let text = "// a\n// b\nshape A\nrule {\n  A [\n    x 1\n  ] // c\n  // d\n}\nrule { if (1) {\n  A []\n} else {\n  A []\n} }\n/* e\n*/\nshape B {\n  B [";
    let folds = analyse(&text.replace('\n', "\r\n")).folds();
    let found: Vec<_> = folds.iter().map(|own| (own.first_line, own.last_line, own.kind)).collect();
    let code =
        [(2, 13), (3, 7), (4, 5), (9, 12), (11, 12)].map(|(first, last)| (first, last, Code));
    assert_eq!(
        found,
        [&[(0, 1, Comment)][..], &code, &[(14, 15, Comment), (16, 17, Code)]].concat()
    );
}

#[test]
fn each_rule_with_rivals_shows_its_chance() {
    for expected in [
        "shape A rule«25%» { } rule 3«75%» { } shape B { }",
        "shape A rule 40%«40%» { } rule 0«20%» { } rule 2«40%» { ? }",
        "shape A rule 10%«10%» { } rule 10%«90%» { }",
        "shape A rule«99.9999%» { } rule 1e-6«0.0001%» { }",
        "rule A«33.3%» { } rule B { } rule A 2«66.7%» { }",
        "import lib.cfdg shape Leaf«50%» { }",
    ] {
        let text: String = expected.split(['«', '»']).step_by(2).collect();
        let mut shown = text.clone();
        for own in analyse(&text).chances().iter().rev() {
            shown.insert_str(own.position.offset_in(&text), &format!("«{}»", own.label));
        }
        assert_eq!(shown, expected);
    }
}

/// A snippet with its places as they are first filled in.
fn filled(snippet: &str) -> String {
    let mut parts = snippet.split("${");
    let start = parts.next().unwrap().to_owned();
    parts.fold(start, |text, part| text + &part[2..].replacen('}', "", 1)).replace("$0", "")
}

#[test]
fn snippets_write_calls_and_whole_statements() {
    let snippet = |marked: &str, word: &str| {
        let (analysis, cursor) = at_cursor(marked);
        let all = analysis.completions_with_snippets(cursor);
        all.into_iter().find(|own| own.label == word).unwrap().snippet
    };
    let head = "shape B(k, shape S) { } shape A {";
    for (rest, word, expected) in [
        ("‸ }", "B", Some("B(${1:k}, ${2:S}) [$0]")),
        ("CI‸\n}", "CIRCLE", Some("CIRCLE [$0]")),
        ("‸ [] }", "CIRCLE", None),
        ("B(1, ‸) [] }", "CIRCLE", None),
        ("A [x ‸] }", "min", Some("min(${1:a}, ${2:b})")),
        ("A [x ‸] }", "if", None),
    ] {
        assert_eq!(snippet(&format!("{head} {rest}"), word).as_deref(), expected, "{rest}");
    }
    let mut count = 0;
    for marked in ["shape A { }\n‸", "shape A {\n‸\n}", "startshape A rule A { }\n‸"] {
        let (analysis, cursor) = at_cursor(marked);
        for snippet in
            analysis.completions_with_snippets(cursor).into_iter().flat_map(|own| own.snippet)
        {
            let text = marked.replace('‸', &filled(&snippet));
            let problems = analyse(&text).problems().to_vec();
            assert!(problems.iter().all(|own| own.severity < cfdg::Severity::Error), "{text}");
            count += 1;
        }
    }
    assert!(count >= 20, "{count}");
}

#[test]
fn a_missing_shape_is_created_to_fit_its_call() {
    for (text, added) in [
        ("shape A { Bud [] } // c", "shape Bud {\n  SQUARE []\n}"),
        ("startshape Bud", "shape Bud {\n  SQUARE []\n}"),
        ("startshape A\r\nrule A { Bud {} }", "rule Bud {\r\n  SQUARE {}\r\n}"),
        ("path A { path Bud [] }", "path Bud {\n  LINEREL(1, 0)\n}"),
        ("shape A { B(Bud) [] } shape B(shape w) { w [] }", "shape Bud {\n  SQUARE []\n}"),
        ("startshape Bud((1, 2))", "shape Bud(vector2 value1) {\n  SQUARE []\n}"),
        (
            "shape A { v = 1..2, 3 t = [r 1..2] Bud(v, t, -v, v[0], hsb2rgb((1, 1, 1))) [] }",
            "shape Bud(vector2 v, adjustment t, vector2 value3, value4, vector3 value5) {\n  SQUARE []\n}",
        ),
        (
            "shape A { Bud(if(1..2 < 1.5, CIRCLE, A), let(t = [r 1]; t)) [] }",
            "shape Bud(shape value1, adjustment value2) {\n  SQUARE []\n}",
        ),
        ("shape A(natural n) { Bud(=) [] }", "shape Bud(natural n) {\n  SQUARE []\n}"),
        (
            "v = 1, 2 shape A { Bud(v, min(1, 2), [r 1], CIRCLE, v) [] }",
            "shape Bud(vector2 v, value2, adjustment value3, shape value4, vector2 value5) {\n  SQUARE []\n}",
        ),
    ] {
        let analysis = analyse(text);
        let problem = analysis.problems().iter().find(|own| slice(text, own.range) == "Bud");
        let fix = analysis.fixes(problem.expect(text)).pop().expect(text);
        let gap = if text.contains('\r') { "\r\n\r\n" } else { "\n\n" };
        let new = edited(text, &fix.edits);
        assert_eq!(new, format!("{text}{gap}{added}"));
        assert_eq!(marked_by_problems(&new), [""; 0], "{new}");
    }
}

#[test]
fn a_heading_matches_its_letters_in_order() {
    let heading = analyse("shape GroßerÄst { }").outline().remove(0);
    let matches = ["", "gä", "ÄST", "äg", "z"].map(|search| heading.matches(search));
    assert_eq!(matches, [true, true, true, false, false]);
}

#[test]
fn a_comment_allows_a_lint_wherever_it_stands() {
    let text = "// allow(unused-variable)\nk = 1\nm = 2\nstartshape A shape A { SQUARE [] }\nn = 3 // allow(unused-variable)";
    let analysis = analyse(text).linted(&Linter::new(), &Loader::new());
    let marked: Vec<_> = analysis.problems().iter().map(|own| slice(text, own.range)).collect();
    assert_eq!(marked, ["m"]);
}

#[test]
fn each_lint_has_its_name_its_fix_and_a_comment_that_allows_it() {
    let linted = |text: &str| analyse(text).linted(&Linter::new(), &Loader::new());
    let text = "startshape A\r\nk = 1\r\nshape A {\r\n  SQUARE [sat 100 b 1] Gone []\r\n}\r\n";
    let analysis = linted(text);
    let found: Vec<_> =
        analysis.problems().iter().map(|own| (own.lint.unwrap(), own.is_unused)).collect();
    assert_eq!(
        found,
        [("unused-variable", true), ("out-of-range", false), ("undefined-shape", false)]
    );
    for problem in analysis.problems() {
        let fixes = analysis.fixes(problem);
        assert!(fixes.len() >= 2 && fixes[fixes.len() - 1].title.starts_with("Allow"), "{fixes:?}");
        for fix in fixes {
            let new = edited(text, &fix.edits);
            assert_eq!(new.matches('\n').count(), new.matches("\r\n").count(), "{new:?}");
            let left = linted(&new).problems().to_vec();
            assert!(left.len() == 2 && left.iter().all(|own| own.lint != problem.lint), "{new}");
        }
    }
}
