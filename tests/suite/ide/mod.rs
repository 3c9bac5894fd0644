//! What an editor is told. In these texts, `‸` is the cursor.

mod aids;
mod colors;
mod rename;

use std::io;
use std::path::{Path, PathBuf};

use cfdg::ide::{Analysis, Class, Edit, Position, Range};
use cfdg::{FrontEnd, Imports, Loader, Severity};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::generate;
use crate::properties::damaged_design;
use crate::support::{files_in, seeded};

const LIBRARY: &str = "thin = 0.1\r\nshape Leaf(tint) { CIRCLE [s thin hue tint] }\r\n";

struct Shelf;

impl Imports for Shelf {
    fn find(&self, name: &str, _: &Path) -> io::Result<Option<PathBuf>> {
        Ok(["lib.cfdg", "bad.cfdg", "primitives.cfdg"].contains(&name).then(|| name.into()))
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if path == "primitives.cfdg" {
            return std::fs::read("goldens/primitives.cfdg");
        }
        Ok(if path == "lib.cfdg" { LIBRARY } else { "\nshape Bad { SQUARE [rotat 1] }" }.into())
    }
}

fn analyse(text: &str) -> Analysis {
    Analysis::new(&Loader::new().imports(Shelf), "main.cfdg", text)
}

fn position_after(text: &str) -> Position {
    let last_line = text.rsplit('\n').next().unwrap();
    Position::new(text.matches('\n').count() as u32, last_line.encode_utf16().count() as u32)
}

fn at_cursor(marked: &str) -> (Analysis, Position) {
    let (before, after) = marked.split_once('‸').unwrap();
    (analyse(&format!("{before}{after}")), position_after(before))
}

fn slice(text: &str, range: Range) -> &str {
    &text[range.start.offset_in(text)..range.end.offset_in(text)]
}

/// A text after edits that all count in it as it is.
fn edited(text: &str, edits: &[Edit]) -> String {
    let mut edits = edits.to_vec();
    edits.sort_by_key(|edit| edit.range);
    assert!(edits.windows(2).all(|pair| pair[0].range.end <= pair[1].range.start), "{edits:?}");
    let mut new = text.to_owned();
    for Edit { range, text: part, .. } in edits.iter().rev() {
        new.replace_range(range.start.offset_in(text)..range.end.offset_in(text), part);
    }
    new
}

/// The text that each error or warning marks.
fn marked_by_problems(text: &str) -> Vec<&str> {
    let analysis = analyse(text);
    let problems = analysis.problems().iter().filter(|problem| problem.severity > Severity::Note);
    problems.map(|problem| slice(text, problem.range)).collect()
}

#[test]
fn a_syntax_error_hides_no_other_mistake_and_causes_none() {
    let other = "shape Other { SQUARE [rotat 1] }";
    for (broken, mark) in [
        ("shape Main { Twig(1) [] } shape Twig(n) { SQUARE [s n ? ] }", "?"),
        (
            "shape Main { Twig(1) [] }\nshape Twig(n)\nrule 60% { ? }\nrule 40% { Twig(=) [s n] }",
            "?",
        ),
        ("shape Main { Twig(1) [] }\nshape Twig(n, ?)\nrule { Twig(=) [s n] }", "?"),
        ("shape Main { Twig(1) [] }\nshpe Twig(n)\nrule { Twig(=) [s n] }", "shpe"),
        ("shape Main { Hook(1) [] }\npath Hook(n) { LINETO(n ? }", "?"),
        ("side = ?\nshape Main { SQUARE [s side] }", "?"),
        ("side = 1 2\nshape Main { SQUARE [s side[1]] }", "2"),
        ("vector2 pair(m, n) = ?\nshape Main { SQUARE [x pair(1, 2)] }", "?"),
        ("shape First { SQUARE []\nside = 2\nshape Main { SQUARE [s side] }", "{"),
        ("shape First { ? }\nside = 2\ng(n) = n\nshape Main { SQUARE [s g(side)] }", "?"),
        ("shape Main(n)\n  k = n * 2\n  SQUARE [s k] }", "SQUARE"),
        ("import gone.cfdg\nshape Main { Leaf(1) [s 1] Twig [] }", ""),
    ] {
        let text = format!("{broken}\n{other}");
        // What a missing file defines is not known, so an unknown word may be its variable.
        let expected = if mark.is_empty() { vec!["import gone.cfdg"] } else { vec![mark, "rotat"] };
        let text = if mark.is_empty() { text.replace("rotat 1", "r unknown") } else { text };
        assert_eq!(marked_by_problems(&text), expected, "{text}");
    }
    let v2 = "startshape k rule k { m {} c {} } rule m { SQUARE { x ? } } rule c { d {} }";
    assert_eq!(marked_by_problems(v2), ["x", "d"]);
}

#[test]
fn a_shape_with_a_broken_rule_keeps_its_parameters() {
    assert_eq!(marked_by_problems("shape Main { Twig [] }\nshape Twig(n) { ? }"), ["Twig", "?"]);
}

#[test]
fn positions_are_in_utf16_with_any_line_end() {
    for end in ["\n", "\r\n", "\r"] {
        for start in ["", "\u{feff}"] {
            let text = format!("{start}// 🌳{end}shape Main {{{end}/* 🌳é */ SQUARE [rotat 1] }}");
            let analysis = analyse(&text);
            let range = analysis.problems().last().unwrap().range;
            assert_eq!((range.start, range.end), (Position::new(2, 18), Position::new(2, 23)));
            assert_eq!(slice(&text, analysis.hover(Position::new(2, 10)).unwrap().range), "SQUARE");
        }
    }
    let hidden = "\u{feff}shape Main { SQU\u{ad}ARE [r 1] CIRCLE [] }";
    assert_eq!(slice(hidden, analyse(hidden).hover(Position::new(0, 30)).unwrap().range), "CIRCLE");
}

#[test]
fn a_problem_in_an_import_is_at_the_import() {
    let text = "shape Main { Bad [] }\nimport bad.cfdg";
    let analysis = analyse(text);
    let [problem] = analysis.problems() else { panic!("{analysis:?}") };
    let origin = problem.origin.as_ref().unwrap();
    assert_eq!((slice(text, problem.range), &problem.fix), ("import bad.cfdg", &None));
    assert_eq!(
        (origin.file.to_str(), origin.range.start),
        (Some("bad.cfdg"), Position::new(1, 20))
    );
}

#[test]
fn each_suggestion_has_a_fix_that_mends_the_design() {
    for text in [
        "shape Main { SQUARE [rotat 1] }",
        "shape Main { SQUARE [x 1 scale 2] }",
        "shape Main { Square [] }",
        "shape Main { Twgi [] } shape Twig { SQUARE [] }",
        "angle = 1 shape Main { SQUARE [r angel] }",
        "shape Main { SQUARE [r sqr(2)] }",
        "shape Main { SQUARE [r ceil(2)] }",
        "shape Main { SQUARE [blend CF::Multipy] }",
        "CF::Backgrund = [b -1] shape Main { SQUARE [] }",
        "shpe Main { SQUARE [] }",
        "shape Main { lop 3 [] SQUARE [] }",
        "startshape Main(1) shape Main(naturl n) { SQUARE [] }",
        "path Main { LINTO(1, 1) }",
        "path Main { LINETO(1, 1) STROK(0.2) [] }",
        "startshape fern path fern { LINETO { x 1 } STROKE { p \"iso roundcp\" } }",
    ] {
        let analysis = analyse(text);
        let fix =
            analysis.problems()[0].fix.as_ref().unwrap_or_else(|| panic!("{text}\n{analysis:?}"));
        let mut mended = text.to_owned();
        mended.replace_range(
            fix.range.start.offset_in(text)..fix.range.end.offset_in(text),
            &fix.text,
        );
        assert!(marked_by_problems(&mended).is_empty(), "{mended}");
    }
}

#[test]
fn completion_knows_its_place() {
    let head = "import @lib lib.cfdg\nside = 1\ntwice(k) = 2 * k\n";
    let tail = "\nlater = 2\nshape Other(own) { SQUARE [] }";
    let v3 = |text: &str| format!("{head}{text}{tail}");
    for (text, offered, withheld) in [
        (v3("shape A(n) { ‸ }"), "Other A CIRCLE loop lib::Leaf", "side n sin rotate LINETO shape"),
        (v3("shape A(shape tip) { SQUARE [] ti‸"), "tip Other", "side"),
        (v3("shape A(n) { SQUARE [‸] }"), "rotate hue x", "side n Other loop width"),
        (v3("shape A(n) { SQUARE [r ‸"), "n side twice sin lib::thin", "rotate later own k Other"),
        (v3("shape A(n) { SQUARE [r 5 ‸] }"), "hue n", "loop"),
        (v3("shape A { loop i = 3 [] { j = i SQUARE [x (‸)] } }"), "i j side", "rotate"),
        (v3("shape A { loop i = 3 [] SQUARE [] if (1) { j = 1 } SQUARE [x ‸2] }"), "side", "i j"),
        (v3("shape A { if (1) { j = 1 } m = 2 SQUARE [x (m + ‸"), "m", "j"),
        (v3("shape A(n) rule { } rule { SQUARE [s ‸"), "n", "own"),
        (v3("v = 1, 2 shape A { SQUARE [x v[‸]] }"), "side", "rotate"),
        (v3("shape A { SQUARE [blend CF::‸] }"), "CF::Multiply", "CF::RoundCap CF::Size side"),
        (v3("path P { ‸ }"), "LINETO STROKE path loop", "Other CIRCLE"),
        (v3("path P { STROKE(1, CF::R‸) [] }"), "CF::RoundCap", "CF::Size side"),
        (v3("CF::‸"), "CF::Background CF::Tile", "CF::RoundCap shape"),
        (v3("sh‸"), "shape path startshape", "loop side"),
        (v3("startshape ‸"), "Other", "side shape"),
        (v3("half(m) = ‸"), "m side twice", "k later"),
        (v3("shape A(‸) { }"), "natural adjustment", "side"),
        (v3("import ‸"), "i_pix.cfdg", "side"),
        (v3("// a ‸"), "", "shape side"),
        (v3("shape A { SQUARE [x 1‸] }"), "", "side x"),
        ("startshape k rule k { ‸ } rule b.c { }".into(), "k b.c SQUARE", "loop x"),
        ("startshape k rule k { 3 * { r 5 } { SQUARE { ‸ } } }".into(), "rotate", "k width"),
        ("startshape k rule k { 3 * { r 5 } { ‸ } }".into(), "k", "rotate"),
        ("startshape k path k { STROKE { ‸ } }".into(), "width p", "k"),
        ("startshape k path k { STROKE { p ‸".into(), "roundcap", "width"),
        ("startshape k rule k { }\n‸".into(), "rule background", "shape"),
    ] {
        let (analysis, cursor) = at_cursor(&text);
        let labels: Vec<String> =
            analysis.completions(cursor).into_iter().map(|found| found.label).collect();
        let has = |label: &str| labels.iter().any(|found| found == label);
        assert!(
            offered.split_whitespace().all(has) && !withheld.split(' ').any(has),
            "{text}\n{labels:?}"
        );
    }
}

#[test]
fn a_completion_replaces_all_of_a_name_that_has_colons() {
    for typed in ["CF:", "CF::", "CF::Ba"] {
        let text = format!("shape A {{ }}\n{typed}");
        assert_eq!(slice(&text, analyse(&text).completions(position_after(&text))[0].range), typed);
    }
}

#[test]
fn hover_explains_built_ins_parameters_and_constants() {
    for (text, code, meaning) in [
        ("shape A { SQUARE [‸r 5] }", "r degrees\nrotate degrees", "Turns anticlockwise."),
        ("shape A { SQUARE [r sq‸rt(4)] }", "sqrt(n)", "The square root."),
        ("CF::Alp‸ha = 1", "CF::Alpha = 1", "Gives the picture an alpha channel."),
        ("shape A { ‸FILL [] }", "FILL", "Covers the whole picture."),
        ("shape A { ‸B(1, 2) [] } shape B(natural n, k) { }", "shape B(natural n, k)", ""),
        ("shape A(vector2 at) { SQUARE [x at‸] }", "vector2 at", ""),
        ("n = 2 ^ 9 shape A { SQUARE [r ‸n] ? }", "n = 2 ^ 9", "Its value is `512`."),
        ("shape A { v = 1, 1 + 1 SQUARE [x ‸v] }", "v = 1, 1 + 1", "Its value is `1, 2`."),
        ("n = 1..2 shape A { SQUARE [r ‸n] }", "n = 1..2", ""),
        ("import @lib lib.cfdg k = lib::th‸in", "thin = 0.1", "Its value is `0.1`."),
        ("startshape fern path fern { STROKE { ‸width 1 } }", "width n", "The width of a stroke."),
    ] {
        let (analysis, cursor) = at_cursor(text);
        let hover = analysis.hover(cursor).unwrap_or_else(|| panic!("{text}"));
        assert_eq!((&*hover.code, &*hover.meaning), (code, meaning), "{text}");
    }
}

/// `[` and `]` in `expected` would clash with the language, so `«` marks each place that must be
/// found.
#[track_caller]
fn assert_places(marked: &str, find: impl Fn(&Analysis, Position) -> Vec<cfdg::ide::Place>) {
    let (analysis, cursor) = at_cursor(&marked.replace('«', ""));
    let plain = marked.replace('‸', "");
    let expected =
        plain.match_indices('«').map(|(at, _)| position_after(&plain[..at].replace('«', "")));
    let found = find(&analysis, cursor).into_iter().map(|place| place.range.start);
    assert_eq!(found.collect::<Vec<_>>(), expected.collect::<Vec<_>>(), "{marked}");
}

#[test]
fn a_name_leads_to_its_own_definition() {
    for text in [
        "shape A { ‸B [] } shape «B { }",
        "n = 1 shape A(«n) rule { } rule { SQUARE [s ‸n] }",
        "«n = 1 shape A { if (1) { n = 2 } SQUARE [s ‸n] }",
        "«n = 1 shape A { n = ‸n + 1 }",
        "n = 1 k = let(«n = 2; ‸n)",
        "shape A { loop «i = 3 [] SQUARE [] finally CIRCLE [x ‸i] }",
        "leaf = 1 shape A { ‸leaf [s leaf] } shape «leaf { }",
        "«g(k) = k shape A { ? SQUARE [s ‸g(1)] }",
        "startshape ‸a-b rule «a-b { } rule «a-b 2 { }",
    ] {
        assert_places(text, Analysis::definitions);
    }
    for (text, start) in [
        ("import lib.cfdg shape A { Le‸af(1) [] }", Position::new(1, 6)),
        ("import li‸b.cfdg", Position::new(0, 0)),
    ] {
        let (analysis, cursor) = at_cursor(text);
        let [place] = &analysis.definitions(cursor)[..] else { panic!("{text}") };
        assert_eq!((place.file.to_str(), place.range.start), (Some("lib.cfdg"), start));
    }
}

#[test]
fn references_are_those_of_one_symbol() {
    for text in [
        "«n = 1 shape A(n) { SQUARE [s n] } shape B { SQUARE [s «‸n] /* n */ ? [x «n] }",
        "startshape «A shape «‸A { «A [s 0.5] }",
    ] {
        assert_places(text, |analysis, cursor| {
            analysis.references("main.cfdg".as_ref(), cursor, true)
        });
    }
    let analysis = analyse("import lib.cfdg k = thin");
    let uses = analysis.references("lib.cfdg".as_ref(), Position::new(0, 0), false);
    assert_eq!(
        uses.iter().map(|place| place.file.to_str().unwrap()).collect::<Vec<_>>(),
        ["lib.cfdg", "main.cfdg"]
    );
}

#[test]
fn the_outline_has_broken_shapes_too() {
    let text = "import lib.cfdg\nn = 1\nshape A\nrule { }\nrule { ? }\n\npath P(k) { ?\nf(k) = k";
    let text = text.replace("f(k)", "CF::Size = [s 1]\ng(k)");
    let outline = analyse(&text).outline();
    let found: Vec<_> = outline
        .iter()
        .map(|heading| (&*heading.name, heading.class, slice(&text, heading.range)))
        .collect();
    assert_eq!(
        found,
        [
            ("n", Class::Variable, "n = 1"),
            ("A", Class::Shape, "shape A\nrule { }\nrule { ? }"),
            ("P", Class::Shape, "path P(k) { ?"),
            ("CF::Size", Class::Setting, "CF::Size = [s 1]"),
            ("g", Class::Function, "g(k) = k"),
        ]
    );
}

#[test]
fn tokens_have_their_classes() {
    let text = "/* a\nb */ import \"lib.cfdg\" shape A(natural n) { Leaf(n) [r -thin..sin(2) blend CF::Xor] }";
    let tokens = analyse(text).tokens();
    let found: Vec<String> = tokens
        .iter()
        .map(|token| format!("{:?} {}", token.class, slice(text, token.range)))
        .collect();
    let expected = "Comment /* a, Comment b */, Keyword import, Text \"lib.cfdg\", Keyword shape, Shape A, Type natural, \
        Parameter n, Shape Leaf, Parameter n, Adjustment r, Operator -, Variable thin, Operator .., Function sin, \
        Number 2, Adjustment blend, Constant CF::Xor";
    assert_eq!(found.join(", "), expected);
}

fn own_designs() -> Vec<String> {
    let files = [files_in("samples", "cfdg"), files_in("goldens", "cfdg")].concat();
    files.iter().map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

#[test]
fn every_word_of_a_sound_design_has_a_meaning_and_the_problems_are_those_of_check() {
    for text in own_designs().into_iter().chain((0..20).map(generate::design)) {
        let analysis = analyse(&text);
        let messages = analysis.problems().iter().map(|problem| problem.message.clone());
        let checked = Loader::new().imports(Shelf).parse(&text).unwrap().diagnostics();
        assert!(messages.eq(checked.into_iter().map(|found| found.message)), "{text}");
        let mut uncoloured = text.clone();
        for token in analysis.tokens().iter().rev() {
            uncoloured.replace_range(
                token.range.start.offset_in(&text)..token.range.end.offset_in(&text),
                "",
            );
            let is_word = !matches!(
                token.class,
                Class::Comment | Class::Number | Class::Text | Class::Operator
            );
            assert!(
                !is_word || analysis.hover(token.range.start).is_some(),
                "{token:?} in\n{text}"
            );
        }
        let is_namespace = text.contains("import @");
        assert!(
            is_namespace || !uncoloured.contains(char::is_alphanumeric),
            "{uncoloured}\nof\n{text}"
        );
    }
}

#[test]
fn hints_are_spelled_for_a_front_end() {
    let hint = |front_end| {
        let analysis = Analysis::new(&Loader::new(), "main.cfdg", "import absent.cfdg");
        analysis.spelled_for(front_end).problems()[0].hint.clone().unwrap()
    };
    assert!(hint(FrontEnd::Python).ends_with("name its folder with `import_folders=`"));
    assert_eq!(hint(FrontEnd::Playground), "put it beside this file");
}

#[test]
fn a_limit_is_the_only_problem() {
    let analysis =
        Analysis::new(&Loader::new().max_memory(10), "main.cfdg", "shape A { SQUARE [] }");
    assert!(
        analysis.problems()[0].message.contains("memory limit") && analysis.tokens().is_empty()
    );
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_slip_in_one_rule_marks_nothing_outside_it(
        text in select(own_designs()), place: Index, slip in select(&["?", "(", "[", "{", "}", "]", "=", ", ,", "\"", "loop", "3 +"][..]),
    ) {
        let sound = analyse(&text);
        let bodies = sound.outline().into_iter().filter(|heading| heading.class == Class::Shape);
        let bodies: Vec<(usize, usize)> = bodies
            .map(|heading| (heading.range.start.offset_in(&text), heading.range.end.offset_in(&text)))
            .map(|(start, end)| (start + text[start..].find('{').unwrap() + 1, end))
            .collect();
        let starts = sound.tokens().into_iter().map(|token| token.range.start.offset_in(&text));
        let places: Vec<_> = starts.filter_map(|at| Some((at, *bodies.iter().find(|body| (body.0..body.1).contains(&at))?))).collect();
        let &(at, (start, end)) = place.get(&places);
        let slipped = format!("{} {slip} {}", &text[..at], &text[at..]);
        for problem in analyse(&slipped).problems().iter().filter(|problem| problem.severity > Severity::Note) {
            let found = problem.range.start.offset_in(&slipped);
            prop_assert!((start - 1..=end + slip.len() + 2).contains(&found), "{problem:?} in\n{slipped}");
        }
    }

    #[test]
    fn every_answer_about_a_cut_and_damaged_design_lies_within_it(bytes in damaged_design(), cut: Option<Index>, cursor: Index) {
        let text = String::from_utf8_lossy(&bytes[..cut.map_or(bytes.len(), |cut| cut.index(bytes.len()))]).into_owned();
        let cursor = position_after(&text[..text.floor_char_boundary(cursor.index(text.len() + 1))]);
        let analysis = analyse(&text);
        let has_error = analysis.problems().iter().any(|problem| problem.severity == Severity::Error);
        let checked = Loader::new().imports(Shelf).parse(&text).and_then(|design| design.check());
        prop_assert_eq!(has_error, checked.is_err());
        let tokens: Vec<Range> = analysis.tokens().iter().map(|token| token.range).collect();
        prop_assert!(tokens.windows(2).all(|pair| pair[0].end <= pair[1].start));
        let places = [analysis.definitions(cursor), analysis.references("main.cfdg".as_ref(), cursor, true)].concat();
        let outline = analysis.outline();
        let ranges = tokens.into_iter()
            .chain(places.iter().map(|place| place.range))
            .chain(analysis.problems().iter().map(|problem| problem.range))
            .chain(analysis.completions(cursor).first().map(|completion| completion.range))
            .chain(analysis.hover(cursor).map(|hover| hover.range))
            .chain(analysis.colors().into_iter().map(|own| own.range))
            .chain(analysis.highlights(cursor).into_iter().map(|own| own.range))
            .chain(analysis.chances().into_iter().map(|own| Range::new(own.position, own.position)))
            .chain(analysis.problems().iter().flat_map(|own| analysis.fixes(own)).flat_map(|own| own.edits).map(|own| own.range))
            .chain(analysis.rename(cursor, "fresh", &[]).into_iter().flat_map(|own| own.files).filter(|own| own.file == Path::new("main.cfdg")).flat_map(|own| own.edits).map(|own| own.range))
            .chain(outline.iter().map(|heading| heading.range));
        let lines: Vec<&str> = text.split(['\n', '\r']).collect();
        for range in ranges.filter(|_| !text.contains("\r\n")) {
            prop_assert!(range.start <= range.end);
            prop_assert!(range.end.character as usize <= lines[range.end.line as usize].encode_utf16().count());
        }
        prop_assert!(analysis.signature(cursor).is_none_or(|own| own.form < own.forms.len()));
        prop_assert!(analysis.folds().iter().all(|own| own.first_line < own.last_line && (own.last_line as usize) < lines.len()));
        for heading in &outline {
            prop_assert!(heading.range.start <= heading.selection.start && heading.selection.end <= heading.range.end);
        }
    }
}
