//! Each mistake is named, once, at its place.

use cfdg::{Design, Diagnostic, ErrorKind, Options, Severity};

use crate::support::parse;

/// Everything said about a design when it is loaded and drawn.
pub fn said(text: &str) -> Vec<Diagnostic> {
    let design = match Design::parse(text) {
        Ok(design) => design,
        Err(error) => return error.diagnostics().to_vec(),
    };
    let mut options = Options::default();
    options.max_shapes = Some(100);
    let mut all = [
        design.diagnostics(),
        design
            .draw(&options)
            .map_or_else(|error| error.diagnostics().to_vec(), |drawing| drawing.diagnostics()),
    ]
    .concat();
    // The maximum above is only there to end each design.
    all.retain(|found| found.topic != Some(cfdg::Topic::CutShort));
    all
}

/// Each case has `‸` where its one diagnostic of this severity must point, and words that it must
/// hold.
pub fn assert_each(severity: Severity, cases: &[(&str, &str)]) {
    let complaint = |(marked, words): &(&str, &str)| {
        let all = said(&marked.replace('‸', ""));
        let found: Vec<&Diagnostic> =
            all.iter().filter(|found| found.severity == severity).collect();
        let place = marked.split_once('‸').map(|(before, _)| {
            (
                before.matches('\n').count() as u32 + 1,
                before.rsplit('\n').next().unwrap().chars().count() as u32 + 1,
            )
        });
        let is_right = matches!(found[..], [only] if only.location.as_ref().map(|at| (at.line, at.column)) == place
            && format!("{} {}", only.message, only.hint.as_deref().unwrap_or_default()).contains(words));
        (!is_right).then(|| {
            all.iter().fold(format!("\n{marked}\nshould say {words:?}"), |text, said| {
                format!("{text}\n{said:#}")
            })
        })
    };
    let complaints: Vec<String> = cases.iter().filter_map(complaint).collect();
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}

#[test]
fn misspellings_get_the_right_word() {
    assert_each(
        Severity::Error,
        &[
            ("shape Main { ‸Brnach [] } shape Branch { SQUARE [] }", "`Branch`"),
            ("shape Main { ‸square [] }", "write `SQUARE`"),
            ("angle = 5 shape Main { SQUARE [r ‸angel] }", "`angle`"),
            ("angle = 5 shape Main { SQUARE [x 1 ‸angel] }", "`angle`"),
            ("shape Main { SQUARE [r ‸sqtr(2)] }", "`sqrt`"),
            ("shape Main { SQUARE [‸rotat 5] }", "`rotate`"),
            ("shape Main { SQUARE [x 1 ‸brigthness 1] }", "`brightness`"),
            ("shape Main { SQUARE [‸r90] }", "`r 90`"),
            ("path Main { LINETO(1, 1) STROKE(‸CF::RoundCpa) [] }", "`CF::RoundCap`"),
            ("angle = 5 turn = ‸angel shape Main { SQUARE [r turn x (2 * turn)] }", "`angle`"),
            ("path Main { ‸LINTO(1, (2 + 3)) }", "`LINETO`"),
            ("path Main { ‸LINTO(1, 1) }", "`LINETO`"),
            ("‸startshap Main\nshape Main { SQUARE [] }", "`startshape`"),
            ("shape Main { SQUARE [s ‸later] }\nlater = 2", "after its definition"),
        ],
    );
    assert_each(
        Severity::Warning,
        &[("‸CF::Backgrund = [b -1] shape Main { SQUARE [] }", "`CF::Background`")],
    );
}

#[test]
fn slips_of_syntax_are_explained() {
    assert_each(
        Severity::Error,
        &[
            ("shape Main { SQUARE ‸{x 1} }", "write `[ ]`"),
            (
                "startshape Main\nshape Main { Dot [] }\nshape Box { SQUARE [] }\n‸rule Dot { CIRCLE { } }",
                "version 2",
            ),
            (
                "startshape Main\nrule Main { Dot { } }\nrule Dot { CIRCLE { } }\n‸shape Box { }",
                "version 3",
            ),
            ("shape Main { ‸3 * [x 1] SQUARE [] }", "`loop N"),
            ("‸background { b -1 }\nshape Main { SQUARE [] }", "CF::Background"),
            ("shape Main { ‸SQUARE }", "add `[]`"),
            ("shape Main { loop ‸3 SQUARE [] }", "add `[]`"),
            ("n = 1 shape Main { SQUARE [x n‸*2] }", "parentheses"),
            ("shape Main { SQUARE [‸x a+1] }", "parentheses"),
            ("shape Main { if (1 ‸!= 2) SQUARE [] }", "`<>`"),
            ("shape Main { SQUARE [s 0‸,5] }", "decimal comma"),
            ("‸r = 5 shape Main { SQUARE [] }", "keyword"),
            ("shape Main { ‸s = 5 SQUARE [] }", "keyword"),
            ("shape Main(n, ‸r) { SQUARE [] }", "keyword"),
            ("shape Main { loop ‸x = 3 [] SQUARE [] }", "keyword"),
            ("shape Main ‸{ SQUARE []\nshape Other { CIRCLE [] }", "never closed"),
            ("shape Main { SQUARE ‸[x 1 }", "never closed"),
            ("shape Main {\n  SQUARE ‸[x 1\n  CIRCLE []\n}", "never closed"),
            ("shape Main { SQUARE [x ‸(1 + 2] }", "never closed"),
            ("shape Main { SQUARE [] } ‸/* to the end\nshape Other { }", "comment is never closed"),
            ("shape Main { SQUARE [] } ‸}", "closes nothing"),
            ("// größer\nshape Größe { SQUARE [x 1 ‸@] }", "`@`"),
        ],
    );
    assert_each(Severity::Warning, &[("n = 1 shape Main { SQUARE [x ‸n+1] }", "two values")]);
}

#[test]
fn wrong_counts_and_types_are_stated() {
    assert_each(
        Severity::Error,
        &[
            ("shape Main { ‸Dot(1, 2) [] } shape Dot(n) { CIRCLE [] }", "takes 1 value, but has 2"),
            (
                "shape Main { Dot(‸[x 1]) [] } shape Dot(n) { CIRCLE [] }",
                "expected a number, found an adjustment",
            ),
            ("shape Main { SQUARE [r ‸sin(1, 2)] }", "takes 1 value"),
            ("shape Main { SQUARE [‸skew 5] }", "takes 2 values"),
            ("pair(n) = ‸n, n shape Main { SQUARE [] }", "must give a number"),
            ("shape Main { SQUARE [x (‸(1, 2) + 3)] }", "one length"),
            ("v = 1, 2 shape Main { SQUARE [x ‸v[2]] }", "outside `v`"),
            ("path Main { ‸LINETO(1) }", "x and y"),
            ("shape Main { ‸LINETO(1, 1) }", "belongs in a path"),
            ("shape Main { switch (1) { case 1..3: SQUARE [] case ‸2: CIRCLE [] } }", "overlaps"),
            ("shape Main rule 70% { SQUARE [] } rule ‸40% { CIRCLE [] }", "more than 100"),
        ],
    );
}

#[test]
fn a_failure_at_run_time_points_at_its_expression() {
    assert_each(
        Severity::Error,
        &[
            (
                "CF::Impure = 1 shape Main { loop i = 2 [] SQUARE [x (1 + ‸div(4, i))] }",
                "divide by zero",
            ),
            ("v = 1, 2 at(i) = 2 * ‸v[i] shape Main { SQUARE [x at(2)] }", "outside the vector"),
            ("shape Main { ‸SQUARE [s sqrt(-1)] }", "not a number"),
            ("shape Main { loop ‸5, 0, 0 [] SQUARE [] }", "never ends"),
            ("startshape Main [] path Main { ‸STROKE [] }", "nothing to paint"),
            ("path Main { LINETO(1, 1) ‸CURVETO(2, 0, CF::Continuous) }", "after a curve"),
            (
                "shape Main { tint = [b 0..1 ‸b 0..1] SQUARE [trans tint] }",
                "conflicting colour change",
            ),
        ],
    );
}

#[test]
fn separate_mistakes_are_all_reported() {
    let lines = |text: &str| {
        said(text)
            .iter()
            .filter(|found| found.severity == Severity::Error)
            .map(|found| found.location.as_ref().unwrap().line)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        lines(
            "shape A { SQUARE [x] }\nshape B { CIRCLE [] }\nshape C\nrule { CIRCLE }\nrule { SQUARE [s 0,5] }"
        ),
        [1, 4, 5]
    );
    assert_eq!(
        lines(
            "size_ = wrong\nshape A {\n  SQUARE [s size_ x (size_ + 1)]\n  CIRCLE [r 1 2]\n  Missing(1) []\n}"
        ),
        [1, 4, 5]
    );
}

#[test]
fn likely_mistakes_are_warnings() {
    assert_each(
        Severity::Warning,
        &[
            ("shape Main { SQUARE [] if (0) ‸Gone [] }", "no rules"),
            ("shape ‸Main { SQUARE [] Main [r 5] }", "never ends"),
            ("‸forever(n) = 1 + forever(n) shape Main { SQUARE [] }", "never ends"),
            ("shape Main { SQUARE [‸x 1 r 5 x 2] }", "dropped"),
            ("shape Main rule ‸0 { SQUARE [] }", "counts as one"),
            ("shape Main { SQUARE [‸h 10 1 0.5] }", "CF::Color = 1"),
            ("shape Main { k = 1 ‸k = 2 SQUARE [] }", "already defined"),
            ("shape Main { }", "no shape was drawn"),
            ("shape Main { SQUARE [b 1] }", "background's colour"),
            ("shape Main { SQUARE [a -1] }", "transparent"),
            ("CF::Size = [s 1] shape Main { SQUARE [x 9] }", "within `CF::Size`"),
            ("CF::Size = [s 1e6] shape Main { SQUARE [] }", "smaller than the minimum"),
        ],
    );
}

#[test]
fn what_context_free_would_refuse_is_a_note() {
    assert_each(
        Severity::Note,
        &[
            (
                "startshape Row(1) shape Row(n) { SQUARE [] if (n < 3) Row(‸n + 0.5) [x 1] }",
                "CF::Impure = 1",
            ),
            ("shape Main { clone ‸[x 1] SQUARE [] }", "CF::Impure = 1"),
            ("shape Main { SQUARE [r ‸0xff] }", "hexadecimal"),
            ("startshape Main p = 1, 2 shape Main { SQUARE [s ‸p[1]] }", "indexed"),
            ("‸width(n) = n shape Main { SQUARE [s width(1)] }", "a function"),
            ("shape Main { SQUARE [s let(‸side = 1..2, 3; side)] }", "computed vector"),
            ("startshape Main background { b -0.2‸; sat 1 } rule Main { SQUARE { } }", "`;`"),
            ("shape Main { SQUARE [r ‸−5] }", "for a letter"),
            ("k = 1 shape Main { switch (1) { case ‸k + 0: SQUARE [] } }", "as a case"),
            ("shape Main { switch (1) { case ‸1..1: SQUARE [] } }", "range of one"),
            ("k = 1 shape Main { SQUARE [r if(‸k > 0, 1, 2)] }", "selector"),
            ("shape Main { SQUARE [r ‸select(0, 1)] }", "one choice"),
            ("k = 2 v = vec(‸k, 1) shape Main { SQUARE [] }", "length of `vec()`"),
            ("k = 1 v = (1, 2) shape Main { SQUARE [r v[0, ‸k]] }", "stride"),
            ("k = 1 CF::Impure = ‸k shape Main { SQUARE [] }", "in `CF::Impure`"),
            ("k = 1 path Main { LINETO(1, 1) STROKE(‸k) [] }", "width"),
            ("k = CF::RoundCap path Main { LINETO(1, 1) STROKE(‸k) [] }", "flags of a path"),
            ("shape Main { ‸Leaf = 1 SQUARE [] } shape Leaf { }", "name of a shape"),
            ("‸sin = 1 shape Main { SQUARE [] }", "name of a function"),
            ("g(n) = n shape Main { SQUARE [r let(‸g = 1; 2)] }", "name of a function"),
            ("Leaf(n) = n shape Main { SQUARE [] } shape ‸Leaf { }", "earlier function"),
            ("k = ‸SQUARE() shape Main { k [] }", "after a primitive"),
            ("shape ‸Main() { SQUARE [] }", "empty list"),
            ("path Main { path SQUARE [] path ‸FILL [] }", "as a subpath"),
            ("path Main { path SQUARE [] FILL [‸z 1] }", "change of z"),
            ("path Main { loop 2 [‸time 1 1] path SQUARE [] }", "change of time"),
            ("path Main { path SQUARE [] ‸FILL(CF::RoundCap) [] }", "flag of strokes"),
            ("path Main { ‸LINETO(1, 1, CF::Align) STROKE [] }", "means nothing"),
            ("startshape ‸my-dot rule Other { }", "hyphen"),
        ],
    );
}

#[test]
fn sound_designs_get_no_remark() {
    let quiet = [
        "shape Main { SQUARE [] Main [x 1 s 0.9] }",
        "k = 2 shape Main { loop k [] SQUARE [r if(k * rand(), k, 1)] }",
        "CF::MaxShapes = 9 shape Main { SQUARE [] Main [] }",
        "shape Main { k = 1 k = 2 SQUARE [x k -k] } CF::AllowOverlap = 1",
    ];
    quiet.iter().for_each(|text| assert_eq!(said(text), [], "{text}"));
    for sample in crate::support::files_in("samples", "cfdg") {
        assert_eq!(Design::load(&sample).unwrap().diagnostics(), [], "{}", sample.display());
    }
}

#[test]
fn the_long_form_marks_the_line() {
    let error = Design::parse("shape Main {\n  SQUARE [rotat 5]\n}").unwrap_err();
    let expected = "<text>:2:11: error: `rotat` is neither an adjustment nor a variable\n  |\n2 |   SQUARE [rotat 5]\n  |           ^^^^^\n  = hint: did you mean `rotate`?";
    assert_eq!(format!("{error:#}"), expected);
}

#[test]
fn unusable_settings_have_their_own_kind() {
    let kind = |text: &str| parse(text).draw(&Options::default()).unwrap_err().kind();
    assert_eq!(kind("rule Main { SQUARE { } }"), ErrorKind::NoStartShape);
    for setting in [
        "CF::Size = [s 0]",
        "CF::Tile = [r 30]",
        "CF::Time = [time 2 1]",
        "CF::Symmetry = CF::p4",
        "CF::Tile = [s 2 1] CF::Symmetry = CF::p6",
    ] {
        assert_eq!(
            kind(&format!("{setting} shape Main {{ SQUARE [] }}")),
            ErrorKind::Setting,
            "{setting}"
        );
    }
}

/// The messages with which a design that loads fails a check. An editor must show the same.
fn check_errors(text: &str) -> Vec<String> {
    let found = parse(text).check().unwrap_or_else(|error| error.diagnostics().to_vec());
    let errors = found.into_iter().filter(|found| found.severity == Severity::Error);
    let messages: Vec<String> = errors.map(|error| error.message).collect();
    assert_eq!(parse(text).check().is_ok(), messages.is_empty(), "{text}");
    let analysis = cfdg::ide::Analysis::new(&cfdg::Loader::new(), "a.cfdg", text);
    let shown = analysis.problems().iter().filter(|found| found.severity == Severity::Error);
    assert!(shown.map(|error| &error.message).eq(&messages), "{text}");
    messages
}

#[test]
fn a_start_shape_without_rules_fails_a_check() {
    for text in [
        "startshape Tre shape Tree { SQUARE [] }",
        "startshape Tre rule Tree { SQUARE { } }",
        "startshape Tre(1) shape Tre(n) shape Tree { SQUARE [] }",
        "CF::StartShape = Tre, [r 5] shape Tree { SQUARE [] }",
        "first = Tre startshape first shape Tree { SQUARE [] }",
    ] {
        assert_eq!(check_errors(text), ["the shape `Tre` has no rules"], "{text}");
    }
    for library in
        ["half(n) = n / 2", "shape Leaf shape Tree { Leaf [] }", "rule Tree { Leaf { } }"]
    {
        assert_eq!(check_errors(library), [""; 0], "{library}");
    }
}

#[test]
fn an_index_that_context_free_refuses_fails_a_check_and_still_has_its_value() {
    let cases = [
        ("v[2, 2, -1]", "(3, 2)", Some("a negative stride")),
        ("v[rand(2, 2), 2, -2]", "(3, 1)", Some("a negative stride")),
        ("v[(1, 2)]", "(2, 3)", Some("a vector inside an index")),
        ("v[0, (2, 2)]", "(1, 3)", Some("a vector inside an index")),
        ("v[1, 1, 1e10]", "2", Some("a stride this long")),
        ("v[0, 2, -0.5]", "(1, 1)", None),
        ("v[1, 4, 0]", "(2, 2, 2, 2)", None),
        ("v[0, 3.5]", "(1, 2, 3)", None),
    ];
    for (index, value, refused) in cases {
        let text = format!("v = (1, 2, 3) part = {index} shape A {{ SQUARE [] }}");
        let wanted = refused.map(|what| format!("Context Free does not accept {what}"));
        assert_eq!(check_errors(&text), Vec::from_iter(wanted), "{index}");
        let is_equal = parse(&text).evaluate(&format!("part == {value}"), &Options::default());
        assert_eq!(is_equal.unwrap().to_string(), "1", "{index}");
    }
}
