//! Renaming, within a design and across those that share files.

use std::io;
use std::path::{Path, PathBuf};

use cfdg::ide::{Analysis, Class};
use cfdg::{Imports, Loader, Seed};

use super::{Shelf, analyse, at_cursor, edited, own_designs, position_after, slice};
use crate::generate;
use crate::support::{pixels, sized};

#[derive(Clone)]
struct Files(Vec<(String, String)>);

impl Imports for Files {
    fn find(&self, name: &str, _: &Path) -> io::Result<Option<PathBuf>> {
        Ok(self.0.iter().any(|(own, _)| own == name).then(|| name.into()))
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        Ok(self.0.iter().find(|(own, _)| path == own).unwrap().1.clone().into())
    }
}

/// The files `0.cfdg`, `1.cfdg` and so on, after a rename at the cursor in the first.
fn renamed(texts: &[&str], name: &str) -> Result<Vec<String>, String> {
    let named =
        texts.iter().zip(0..).map(|(text, at)| (format!("{at}.cfdg"), text.replace('‸', "")));
    let files = Files(named.collect());
    let loader = Loader::new().imports(files.clone());
    let all: Vec<_> =
        files.0.iter().map(|(path, text)| Analysis::new(&loader, path, text)).collect();
    let cursor = position_after(texts[0].split_once('‸').unwrap().0);
    let others: Vec<_> = all[1..].iter().collect();
    let rename = all[0].rename(cursor, name, &others).map_err(|refusal| refusal.message)?;
    assert!(rename.warning.contains("variation code"));
    let new = |(path, text): &(String, String)| {
        let own = rename.files.iter().find(|own| own.file == Path::new(path));
        edited(text, own.map_or(&[], |own| &own.edits))
    };
    Ok(files.0.iter().map(new).collect())
}

/// In these texts `§` is the name that changes, and is `old` before.
#[track_caller]
fn assert_renames(texts: &[&str]) {
    let before: Vec<String> = texts.iter().map(|text| text.replace('§', "old")).collect();
    let after = texts.iter().map(|text| text.replace('§', "nëw").replace('‸', "")).collect();
    assert_eq!(renamed(&before.iter().map(String::as_str).collect::<Vec<_>>(), "nëw"), Ok(after));
}

#[test]
fn a_name_changes_where_it_means_the_same() {
    for text in [
        "startshape § // old\r\nshape ‸§ { /* 🌳 */ § [s 0.5] }\r\nold(n) = n k = old(1)",
        "§ = 1 shape A(old) { A(old) [] } shape B { SQUARE [s §‸] old = § CIRCLE [s old] }",
        "old = 1 shape A(§) rule { A(‸§) [] } rule { SQUARE [s §] } shape B { A(old) [] }",
        "shape A { loop § = 3 [] SQUARE [x ‸§] loop old = 2 [] SQUARE [x old] }",
        "‸§ = 2 shape A { switch (1) { case 1: { old = 3 A [s old] } case §: A [s §] } }",
        "shape A { switch (1) { case 1: { ‸§ = 3 A [s §] } case let(old = 2; old): A [] } }",
        "§(n) = if(n, §(n - 1), let(old = 1; old)) k = ‸§(2)",
        "CF::AllowOverlap = 1 ‸§ = 1 § = § + 1 shape A { SQUARE [s §] }",
        "CF::StartShape = § path ‸§ { LINETO(1, 1) } path B { path § [] } k = §",
        "startshape § rule ‸§ 2 { 3 * {r 9} § {s 0.5} } rule § { }",
        "shape A { ‸§ [] }\nshape § { § [s ? }\nshape B { § [",
    ] {
        assert_renames(&[text]);
    }
    let v2 = renamed(&["startshape a-b rule ‸a-b { s {s 2} } rule s { a-b {s 0.1} }"], "c");
    assert_eq!(v2.unwrap(), ["startshape c rule c { s {s 2} } rule s { c {s 0.1} }"]);
    let keyword = renamed(&["startshape s rule ‸s { s {s 0.1} }", "import 0.cfdg k = [s 1]"], "c");
    assert_eq!(keyword.unwrap(), ["startshape c rule c { c {s 0.1} }", "import 0.cfdg k = [s 1]"]);
}

#[test]
fn a_name_changes_in_imports_and_in_importers() {
    let library = "shape § { § [s 0.5] }";
    assert_renames(&["import 1.cfdg shape A { ‸§ [] }", library, "shape old { }"]);
    assert_renames(&[
        "rule ‸§ { }",
        "include 0.cfdg startshape §",
        "import @t 1.cfdg shape old { t::§ [] old [] }",
    ]);
    assert_renames(&["import @t 1.cfdg import @u 1.cfdg shape A { t::‸§ [] u::§ [] }", library]);
    // A library calls a shape that each of its importers defines.
    let (caller, definer) = ("shape B { § [] }", "import 1.cfdg shape § { }");
    assert_renames(&["import 1.cfdg shape ‸§ { }", caller, definer]);
    assert_renames(&["shape B { ‸§ [] }", "import 0.cfdg shape § { }"]);
}

#[test]
fn a_namespace_is_renamed_apart_from_its_names() {
    let library = "shape old { }";
    assert_renames(&["import @‸§ 1.cfdg shape old { §::old [] old [] }", library]);
    let outer = "import @old 0.cfdg shape B { old::§::old [] }";
    assert_renames(&["import @§ 1.cfdg shape A { §‸::old [] }", library, outer]);
    let text = "import @tree lib.cfdg shape A { tree::Le‸af(1) [] }";
    let (analysis, cursor) = at_cursor(text);
    let name = analysis.prepare_rename(cursor).unwrap();
    assert_eq!((slice(&text.replace('‸', ""), name.range), &*name.name), ("Leaf", "Leaf"));
    assert_eq!(analysis.rename(cursor, "tree::Bud", &[]), analysis.rename(cursor, "Bud", &[]));
}

#[test]
fn what_would_break_a_design_is_refused() {
    let shape = "side = 1 g(n) = n shape ‸A { } shape B { Gone [] }";
    for (texts, name, reason) in [
        (&[shape][..], "loop", "a keyword"),
        (&[shape], "hue", "a keyword"),
        (&[shape], "LINETO", "a keyword"),
        (&["rule ‸A { }"], "width", "a keyword"),
        (&[shape], "CIRCLE", "built in"),
        (&[shape], "sin", "built in"),
        (&[shape], "π", "built in"),
        (&[shape], "", "a letter"),
        (&[shape], "2x", "a letter"),
        (&[shape], "a b", "a letter"),
        (&[shape], "a\u{a0}b", "a letter"),
        (&[shape], "C // D", "a letter"),
        (&[shape], "CF::Size", "a letter"),
        (&[shape], "B", "already names a shape, in line 1 of 0.cfdg"),
        (&[shape], "Ｂ", "already names a shape"),
        (&[shape], "side", "already names a variable"),
        (&[shape], "g", "already names a function"),
        (&[shape], "Gone", "mean something else"),
        (&["shape ‸A { }", "import 0.cfdg\nshape B { }"], "B", "line 2 of 1.cfdg"),
        (&["‸k = 1 shape A(n) {\nSQUARE [s k] }"], "n", "`n` in line 2 of 0.cfdg would then mean"),
        (&["k = 1 shape A(‸n) { SQUARE [s k] }"], "k", "mean something else"),
        (&["‸n = 1 shape A { SQUARE [x 2n] }"], "e1", "`2e1` in line 1 of 0.cfdg would then mean"),
        (&["‸n = 1 shape A { SQUARE [x 0n] }"], "xff", "mean something else"),
        (&["shape A { ‸k = 1 m = 2 }"], "m", "already defined"),
        (&["import @‸t 1.cfdg import @u 1.cfdg", "k = 1"], "u", "a namespace"),
        (&["shape A { ‸SQUARE [] }"], "B", "built in"),
        (&["‸CF::Impure = 1"], "B", "built in"),
        (&["shape A { SQUARE [s ‸1] }"], "B", "no name here"),
        (&["shape A { ‸Gone [] }"], "B", "not defined"),
        (&["import colors.cfdg k = ‸rgb(1)"], "ink", "built-in library colors.cfdg"),
    ] {
        let message = renamed(texts, name).expect_err(name);
        assert!(message.contains(reason), "{name}: {message}");
    }
    let defined = Analysis::new(&Loader::new().define("k = 2"), "a.cfdg", "k = 1");
    assert!(defined.prepare_rename(position_after("")).unwrap_err().message.contains("outside"));
}

#[test]
fn a_seed_draws_the_same_picture_after_any_rename() {
    let mut options = sized(24);
    (options.chance, options.max_shapes) = (Seed::new("7").into(), Some(100));
    let picture = |text: &str| pixels(&Loader::new().imports(Shelf).parse(text).unwrap(), &options);
    let mut renames = 0;
    let designs = own_designs().into_iter().filter(|text| !text.contains("import"));
    for old in designs.step_by(4).chain((0..4).map(generate::design)) {
        let mut text = old.clone();
        let is_name = |class| matches!(class, Class::Shape | Class::Variable | Class::Parameter);
        let tokens = analyse(&text).tokens().into_iter().enumerate();
        let names: Vec<_> = tokens.filter(|(_, token)| is_name(token.class)).collect();
        for (at, _) in names.iter().step_by(names.len() / 5 + 1) {
            let analysis = analyse(&text);
            let cursor = analysis.tokens()[*at].range.start;
            if analysis.prepare_rename(cursor).is_ok() {
                let rename = analysis.rename(cursor, &format!("fresh{at}"), &[]).expect(&text);
                text = edited(&text, &rename.files[0].edits);
                renames += 1;
            }
        }
        assert!(picture(&old).to_rgba8() == picture(&text).to_rgba8(), "{text}");
    }
    assert!(renames > 20, "{renames}");
}
