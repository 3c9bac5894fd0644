//! `cfdg check --strict` and `--fix`.

use serde_json::{Value, json};

use super::Desk;

const SPARE: &str = "startshape A\nn = 1\nshape A { CIRCLE [] }\nshape B { SQUARE [] }\n";
const MENDED: &str = "startshape A\nshape A { CIRCLE [] }\n// shape B { SQUARE [] }\n";

#[test]
fn only_a_strict_check_looks_for_lints_and_fails_on_warnings() {
    let zero = "shape A rule 0 { CIRCLE [] }";
    let note = "shape A { CIRCLE [s 0xa] }";
    let desk = Desk::with(&[("a.cfdg", SPARE), ("zero.cfdg", zero), ("note.cfdg", note)]);
    assert_eq!(desk.ok("check a.cfdg").said, "");
    assert_eq!(desk.ok("-q -s 10 a.cfdg a.png").said, "");
    assert!(!desk.ok("check zero.cfdg").says("counts as one\n").said.contains("allow"));
    desk.exits(3, "check --strict a.cfdg zero.cfdg")
        .says("a.cfdg:4:7: warning: the shape `B` is never used [unused-shape]\n")
        .says("counts as one [zero-weight]\n")
        .says("3 warnings, of which `--fix` can mend 3.");
    desk.ok("check --strict note.cfdg").says("note: ");
    assert_eq!(desk.text("a.cfdg"), SPARE);
    desk.write("empty/notes.txt", "");
    desk.exits(2, "check --strict empty");
}

#[test]
fn json_has_the_name_and_the_fix() {
    let desk = Desk::with(&[("a.cfdg", "shape É rule 0 { CIRCLE [] }")]);
    let object =
        |code, line| serde_json::from_slice::<Value>(&desk.exits(code, line).stdout).unwrap();
    let plain = object(0, "check --json a.cfdg");
    assert_eq!((&plain["lint"], plain.get("fix")), (&json!("zero-weight"), None));
    let fix = &object(3, "check --json --strict a.cfdg")["fix"];
    let edit = json!({"line": 1, "column": 14, "end_line": 1, "end_column": 15, "text": "1"});
    assert_eq!((&fix["safe"], &fix["edits"]), (&json!(true), &json!([edit])));
    assert!(desk.ok("check --json --strict --fix a.cfdg").says("Fixed").stdout.is_empty());
}

#[test]
fn fix_writes_each_file_that_it_can_and_reports_the_rest() {
    let broken = format!("{SPARE}shape C {{");
    let unsafe_one = "shape Main { CIRCLE [] SQUARE [s 0] }";
    let desk = Desk::with(&[("a.cfdg", SPARE), ("b.cfdg", &broken), ("c.cfdg", unsafe_one)]);
    let run = desk.exits(3, "check --fix . missing.cfdg").says("Remove the variable `n`");
    for words in ["never closed", "cannot read", "[invisible-shape]", "Fixed"] {
        assert_eq!(run.said.matches(words).count(), 1, "{words}\n{}", run.said);
    }
    assert_eq!([desk.text("a.cfdg"), desk.text("b.cfdg")], [MENDED, &broken]);
    assert_eq!(desk.list(""), ["a.cfdg", "b.cfdg", "c.cfdg"]);
    assert_eq!(desk.ok("check --fix --strict a.cfdg").said, "");
    desk.ok("check --fix c.cfdg");
    desk.exits(3, "check --fix --strict c.cfdg");
}

#[test]
fn standard_input_is_checked_and_printed_with_its_fixes() {
    let desk = Desk::with(&[("parts.cfdg", "shape C { }")]);
    let text = format!("{SPARE}import parts.cfdg\n");
    let run = Desk::run_with(desk.command("check --strict -"), &text).says("<stdin>:5:1:");
    assert_eq!((run.code, run.stdout.len()), (3, 0));
    let run = Desk::run_with(desk.command("check --strict --fix -"), &text);
    assert_eq!((run.code, &run.stdout[..]), (0, MENDED.as_bytes()));
    let run = Desk::run_with(desk.command("check --fix -"), "shape {").says("<stdin>:1:7: error");
    assert_eq!((run.code, &run.stdout[..]), (3, &b"shape {"[..]));
    desk.exits(2, "check --fix --json -");
}

#[test]
fn what_an_importer_uses_is_kept() {
    let user =
        |path: &str| format!("startshape U\nimport @k \"{path}\"\nshape U {{ k::B [s k::n] }}");
    let (beside, below, above) = (user("a.cfdg"), user("../a.cfdg"), user("lib/a.cfdg"));
    let broken = format!("{beside} shape {{");
    let through = "startshape U import middle.cfdg shape U { B [s n] }";
    let far = user("../../x/lib/a.cfdg");
    let project = "[[work]]\ndesign = 'y/z/u.cfdg'";
    let cases: [(&[(&str, &str)], &str); 8] = [
        (&[("x/lib/u.cfdg", &beside)], ""),
        (&[("x/lib/in/u.cfdg", &below)], ""),
        (&[("x/u.cfdg", &above)], ""),
        (&[("x/lib/u.cfdg", &broken)], ""),
        (&[("x/u.cfdg", &beside)], ""),
        (&[("x/lib/u.cfdg", through), ("x/lib/middle.cfdg", "import a.cfdg")], ""),
        (&[("y/z/u.cfdg", &far)], "y"),
        (&[("y/z/u.cfdg", &far), ("cfdg.toml", project)], ""),
    ];
    for (files, more) in cases {
        let desk = Desk::with(files);
        desk.write("x/lib/a.cfdg", &format!("{SPARE}m = 2\n"));
        let run = desk.exits(3, &format!("check --strict --fix x/lib/a.cfdg {more}"));
        run.says("`m` is never used").says("this file is imported").says("1 warning.");
        assert_eq!(desk.text("x/lib/a.cfdg"), format!("{SPARE}m = 2\n"), "{files:?}");
    }
    let desk = Desk::with(&[("lib/a.cfdg", SPARE)]);
    desk.ok("check --fix -I lib lib/a.cfdg").says("this file is imported");
    assert_eq!(desk.text("lib/a.cfdg"), SPARE);
}

#[test]
fn an_importer_may_count_on_the_random_numbers_and_the_imports_of_a_file() {
    let library = "startshape A\nimport i_pix.cfdg\nk = [r 5]\nshape A { CIRCLE [sat 100 b 1] }\n";
    let user = "startshape U import a.cfdg shape U { A [x 0..9] A_5by5 [] }";
    let desk = Desk::with(&[("a.cfdg", library), ("u.cfdg", user)]);
    desk.ok("check --fix a.cfdg").says("2 warnings");
    assert_eq!(desk.text("a.cfdg"), library);
}

#[test]
fn one_run_fixes_what_its_own_fixes_leave_unused() {
    let user = "startshape CIRCLE\nimport a.cfdg\nshape Spare { B [s n] }\n";
    let desk = Desk::with(&[("a.cfdg", SPARE), ("u.cfdg", user)]);
    desk.ok("check --strict --fix .");
    assert_eq!(desk.text("a.cfdg"), MENDED);
}

#[test]
fn an_import_has_its_own_findings_and_is_not_changed() {
    let parts = "shape Spare { }\nshape Part rule 0 { CIRCLE [] }\n";
    let design = "startshape Part\nimport parts.cfdg\nimport dark.cfdg\n";
    let dark = "CF::Background = [b -0.5]";
    let desk = Desk::with(&[("a.cfdg", design), ("parts.cfdg", parts), ("dark.cfdg", dark)]);
    desk.exits(3, "check --strict --fix a.cfdg").says("parts.cfdg:2:17:").says("1 warning.");
    assert_eq!([desk.text("a.cfdg"), desk.text("parts.cfdg")], [design, parts]);
    desk.exits(3, "check --strict .").says("1 warning, of which `--fix` can mend 1.");
    desk.write("a.cfdg", &design.replace("parts.cfdg", "parts.cfdg // allow(zero-weight)"));
    desk.ok("check --strict a.cfdg");
}

#[test]
fn what_a_definition_or_a_project_names_is_kept() {
    let text = "startshape A\nn = 1\nm = n\nshape A { CIRCLE [x n y 0..1] }\nshape B { }\n";
    let desk = Desk::with(&[("a.cfdg", text)]);
    desk.ok("check --fix a.cfdg -D n=rand() -D CF::StartShape=B").says("the variable `m`");
    for keys in ["definitions = { n = 'rand()' }", "sweep = { n = '1,rand()' }"] {
        let start = "definitions = { 'CF::StartShape' = 'B' }";
        let work = "[[work]]\ndesign = 'a.cfdg'";
        desk.write("cfdg.toml", &format!("{work}\n{keys}\n{work}\nname = 'b'\n{start}"));
        for line in ["check --fix --strict", "check --fix --strict a.cfdg"] {
            desk.exits(3, line).says("1 warning.");
        }
    }
    desk.write("cfdg.toml", "[[work");
    desk.ok("check --fix a.cfdg");
    assert_eq!(desk.text("a.cfdg"), text);
}

#[test]
#[cfg(unix)]
fn fix_writes_as_fmt_does() {
    let desk = Desk::with(&[("real/a.cfdg", SPARE), ("locked.cfdg", SPARE)]);
    desk.link("link.cfdg", "real/a.cfdg");
    desk.set_mode("locked.cfdg", 0o444);
    desk.exits(5, "check --fix locked.cfdg link.cfdg").says("cannot write `locked.cfdg`");
    assert!(desk.path("link.cfdg").is_symlink());
    assert_eq!([desk.text("real/a.cfdg"), desk.text("locked.cfdg")], [MENDED, SPARE]);
}
