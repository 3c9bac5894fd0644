//! `cfdg fmt` and `cfdg upgrade`, and what they do to files.

use cfdg::tidy::DesignFile;
use cfdg::{ErrorKind, Loader};

use super::Desk;

const UNTIDY: &str = "shape A{CIRCLE[]}\n";
const TIDY: &str = "shape A { CIRCLE [] }\n";
const OLD: &str = "startshape A\nrule A { CIRCLE { } }\n";
const NEW: &str = "startshape A\nshape A { CIRCLE [] }\n";

#[test]
fn fmt_takes_each_design_once_and_goes_on_past_a_broken_one() {
    let desk = Desk::with(&[
        ("a/bad.cfdg", "shape A{"),
        ("a/b/c.cfdg", UNTIDY),
        ("a/ok.cfdg", TIDY),
        ("a/notes.txt", UNTIDY),
    ]);
    let run = desk
        .exits(3, "fmt a a/b/c.cfdg ./a/b gone.cfdg")
        .says("a/bad.cfdg:1:8: error")
        .says("gone.cfdg");
    assert_eq!(run.said.matches("Formatted").count(), 1);
    let texts = ["bad.cfdg", "b/c.cfdg", "notes.txt"].map(|name| desk.text(&format!("a/{name}")));
    assert_eq!(texts, ["shape A{", TIDY, UNTIDY]);
    assert_eq!(desk.list("a/b"), ["c.cfdg"]);
    std::fs::create_dir(desk.path("empty")).unwrap();
    desk.exits(2, "fmt empty").says("no `.cfdg` file");
}

#[test]
fn the_designs_that_failed_are_named_at_the_end() {
    let desk = Desk::with(&[("a.cfdg", "rule {"), ("b.cfdg", OLD), ("c.cfdg", "shape")]);
    for command in ["fmt", "upgrade -s 20"] {
        let run = desk.exits(3, &format!("{command} a.cfdg b.cfdg c.cfdg"));
        assert!(run.stderr.ends_with("2 of 3 designs failed: a.cfdg, c.cfdg\n"), "{}", run.stderr);
    }
    assert!(!desk.exits(3, "fmt a.cfdg").said.contains("failed"));
}

#[test]
fn check_shows_the_difference_and_writes_nothing() {
    let old = "// 1\n// 2\n// 3\n// 4\nk=1";
    let desk = Desk::with(&[("a.cfdg", old), ("b.cfdg", TIDY)]);
    let run = desk.exits(1, "fmt --check a.cfdg b.cfdg a.cfdg").says("would change 1 design");
    assert_eq!(
        String::from_utf8(run.stdout).unwrap(),
        "--- a.cfdg\n+++ a.cfdg\n@@ -2,4 +2,4 @@\n // 2\n // 3\n // 4\n-k=1\n\\ No newline at end of file\n+k = 1\n"
    );
    assert_eq!(desk.text("a.cfdg"), old);
    assert_eq!(desk.ok("fmt --check b.cfdg").said, "");
}

#[test]
fn standard_input_goes_to_standard_output() {
    let desk = Desk::with(&[]);
    for (line, input, code, output) in [
        ("fmt -", UNTIDY, 0, TIDY),
        ("fmt - -", TIDY, 0, TIDY),
        ("fmt -", "shape A {", 3, ""),
        ("fmt --check -", TIDY, 0, ""),
        ("fmt --check -q -", UNTIDY, 1, ""),
        ("upgrade -s 20 -", OLD, 0, NEW),
        ("upgrade -", UNTIDY, 0, UNTIDY),
    ] {
        let run = Desk::run_with(desk.command(line), input);
        assert_eq!((run.code, &run.stdout[..]), (code, output.as_bytes()), "{line}: {}", run.said);
    }
    assert!(desk.list("").is_empty());
}

#[test]
fn fmt_takes_the_designs_of_the_project() {
    let project = "version = 1\n[[work]]\ndesign = \"a.cfdg\"\n";
    let desk = Desk::with(&[("p/cfdg.toml", project), ("p/a.cfdg", UNTIDY), ("p/b.cfdg", UNTIDY)]);
    desk.exits(2, "fmt").says("cfdg.toml");
    desk.exits(1, "fmt --check --project p/cfdg.toml");
    let mut inside = desk.command("fmt");
    inside.current_dir(desk.path("p"));
    assert_eq!(Desk::run_with(inside, "").code, 0);
    assert_eq!([desk.text("p/a.cfdg"), desk.text("p/b.cfdg")], [TIDY, UNTIDY]);
}

#[test]
fn the_same_change_from_two_runs_is_no_error() {
    let desk = Desk::with(&[("a.cfdg", UNTIDY)]);
    let rewrite =
        DesignFile::open(&Loader::new(), desk.path("a.cfdg")).unwrap().formatted().unwrap();
    desk.ok("fmt a.cfdg");
    assert_eq!((rewrite.save().unwrap(), &*desk.text("a.cfdg")), (None, TIDY));
    desk.write("a.cfdg", &TIDY.replace("CIRCLE", "SQUARE"));
    assert!(rewrite.save().is_err());
}

#[test]
fn a_design_that_has_changed_since_it_was_read_stays() {
    let desk = Desk::with(&[("a.cfdg", OLD)]);
    let file = DesignFile::open(&Loader::new(), desk.path("a.cfdg")).unwrap();
    let rewrite = file.upgraded(&crate::support::sized(20)).unwrap().unwrap().rewrite;
    let edited = OLD.replace("CIRCLE", "SQUARE");
    desk.write("a.cfdg", &edited);
    assert!(rewrite.save().unwrap_err().to_string().contains("has changed since it was read"));
    assert_eq!((desk.text("a.cfdg"), desk.list("").len()), (edited, 1));
    std::fs::remove_file(desk.path("a.cfdg")).unwrap();
    assert!(rewrite.save().is_err() && desk.list("").is_empty());

    desk.write("a.cfdg", UNTIDY);
    let unopened =
        DesignFile::read(&Loader::new(), desk.path("a.cfdg"), UNTIDY.as_bytes()).unwrap();
    assert_eq!(unopened.formatted().unwrap().save().unwrap_err().kind(), ErrorKind::Io);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay_and_a_read_only_file_is_refused() {
    use std::os::unix::fs::PermissionsExt;
    let desk = Desk::with(&[("real.cfdg", OLD), ("one.cfdg", UNTIDY), ("locked.cfdg", "rule A{}")]);
    desk.link("link.cfdg", "real.cfdg");
    desk.set_mode("real.cfdg", 0o600);
    desk.set_mode("locked.cfdg", 0o444);
    std::fs::hard_link(desk.path("one.cfdg"), desk.path("two.cfdg")).unwrap();
    desk.ok("upgrade -s 20 link.cfdg");
    assert!(desk.path("link.cfdg").is_symlink() && desk.text("real.cfdg") == NEW);
    for name in ["real.cfdg", "link.cfdg.bak"] {
        assert_eq!(desk.path(name).metadata().unwrap().permissions().mode() & 0o777, 0o600);
    }
    desk.ok("fmt one.cfdg");
    assert_eq!(desk.text("two.cfdg"), TIDY);
    desk.exits(5, "fmt locked.cfdg").says("read-only");
    desk.exits(5, "upgrade -s 20 locked.cfdg").says("read-only");
    assert_eq!((&*desk.text("locked.cfdg"), desk.list("").len()), ("rule A{}", 6));
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_the_design_and_nothing_else() {
    let old = OLD.replace(" }", "}");
    let desk = Desk::with(&[("a.cfdg", &old)]);
    for line in ["fmt a.cfdg", "upgrade -s 20 a.cfdg"] {
        assert_eq!(Desk::run_with(desk.command_after("ulimit -f 0", line), "").code, 5);
        assert_eq!((desk.text("a.cfdg"), desk.list("").len()), (old.clone(), 1));
    }
}

#[cfg(unix)]
#[test]
fn the_sandbox_holds() {
    let importer = "startshape A\ninclude \"../out.cfdg\"\n";
    let desk = Desk::with(&[("out.cfdg", "rule A{CIRCLE{}}"), ("in/main.cfdg", importer)]);
    desk.link("in/link.cfdg", "../out.cfdg");
    desk.exits(3, "fmt --sandbox in").says("sandbox");
    desk.exits(3, "upgrade --sandbox in").says("sandbox");
    assert_eq!([desk.text("out.cfdg"), desk.text("in/main.cfdg")], ["rule A{CIRCLE{}}", importer]);
}

#[test]
fn a_backup_never_replaces_another_file() {
    let desk = Desk::with(&[("a.cfdg", OLD), ("a.cfdg.bak", "mine")]);
    desk.ok("upgrade -s 20 .").says("seeds and variation codes are kept").says("a.cfdg.2.bak");
    desk.ok("upgrade -s 20 .").says("in version 3 already");
    assert_eq!(
        ["a.cfdg", "a.cfdg.bak", "a.cfdg.2.bak"].map(|name| desk.text(name)),
        [NEW, "mine", OLD]
    );
    // As after a run that was ended between the backup and the design.
    desk.write("a.cfdg", OLD);
    desk.ok("upgrade -s 20 a.cfdg").says("a.cfdg.2.bak");
    assert_eq!(desk.list("").len(), 3);
}

#[test]
fn two_upgrades_at_once_make_one_backup() {
    let desk = Desk::with(&[("a.cfdg", OLD)]);
    let runs = [(); 2].map(|()| desk.command("upgrade -s 20 a.cfdg").spawn().unwrap());
    assert!(runs.map(|run| run.wait_with_output().unwrap().status.success()).contains(&true));
    assert_eq!(desk.list("").iter().map(|name| desk.text(name)).collect::<Vec<_>>(), [NEW, OLD]);
}

#[test]
fn an_import_that_stays_in_version_2_is_named() {
    let files = [
        ("main.cfdg", "startshape A\ninclude part.cfdg\n"),
        ("part.cfdg", "rule A { CIRCLE { } }"),
    ];
    Desk::with(&files)
        .ok("upgrade -s 20 main.cfdg")
        .says("warning: `main.cfdg` imports `part.cfdg`");
    Desk::with(&files)
        .ok("upgrade -s 20 part.cfdg")
        .says("warning: `part.cfdg` is imported by `main.cfdg`");
    let desk = Desk::with(&files);
    assert_eq!(desk.ok("upgrade -q -s 20 .").said, "");
    assert_eq!(
        [desk.text("main.cfdg"), desk.text("part.cfdg")],
        ["startshape A\nimport part.cfdg\n", TIDY]
    );
}

#[test]
fn the_twin_of_an_import_is_named_if_it_draws_something_else() {
    for (twin, import) in [("CIRCLE", "part.cfdg"), ("SQUARE", "\"part_v2.cfdg\"")] {
        let twin = format!("rule A {{ {twin} {{ }} }}");
        let desk = Desk::with(&[
            ("main.cfdg", "startshape A\ninclude part.cfdg\n"),
            ("part.cfdg", TIDY),
            ("part_v2.cfdg", &twin),
        ]);
        desk.ok("upgrade -s 20 main.cfdg");
        assert_eq!(desk.text("main.cfdg"), format!("startshape A\nimport {import}\n"));
    }
}

#[test]
fn a_file_stays_if_the_picture_of_its_importer_would_change() {
    for (part, main) in [
        ("rule A { CIRCLE { } }", "import part.cfdg shape Main { A [] SQUARE [x 1] }"),
        (
            "startshape A rule A { CIRCLE { b 1| } }",
            "startshape M include part.cfdg rule M { A { |b 0.5 } }",
        ),
        (
            "startshape a-b rule a-b { CIRCLE { } }",
            "startshape M include part.cfdg rule M { a-b { } }",
        ),
    ] {
        let desk = Desk::with(&[("part.cfdg", part), ("main.cfdg", main)]);
        desk.exits(3, "upgrade -s 20 part.cfdg").says("`main.cfdg` imports it");
        assert_eq!((&*desk.text("part.cfdg"), desk.list("").len()), (part, 2));
    }
}
