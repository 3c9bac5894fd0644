//! `cfdg test`.

use super::{DOT, Desk};

#[test]
fn a_suite_is_added_changed_and_updated() {
    let desk = Desk::with(&[
        ("in/a.cfdg", DOT),
        ("in/sub/b.cfdg", DOT),
        ("in/library.cfdg", "rule Part { SQUARE { } }"),
    ]);
    desk.exits(1, "test in --goldens gold").says("missing: a.cfdg");
    desk.ok("test in --goldens gold --update -s 60 -v OAK -D size_=2")
        .says("added: sub/b.cfdg")
        .says("1 skipped");
    desk.ok("test in --goldens gold --exact").says("2 same");
    desk.ok("test in/sub/b.cfdg --goldens gold").says("1 design: 1 same");

    desk.write("in/a.cfdg", &DOT.replace("r 40", "r 41"));
    desk.exits(1, "test in --goldens gold --report report --junit results.xml")
        .says("changed: a.cfdg");
    assert_eq!(
        desk.list("report/pictures"),
        ["a.actual.png", "a.difference.png", "a.expected.png"]
    );
    assert!(desk.text("report/index.html").contains("type=\"range\""));
    assert!(desk.text("results.xml").contains(r#"tests="3" failures="1" errors="0" skipped="1""#));
    desk.ok("test in --goldens gold --threshold 255");
    desk.ok("test in --goldens gold --max-pixels 3600");

    let untouched = desk.path("gold/sub/b.png").metadata().unwrap().modified().unwrap();
    desk.ok("test in --goldens gold --update").says("updated: a.cfdg").says("1 same, 1 updated");
    assert_eq!(desk.path("gold/sub/b.png").metadata().unwrap().modified().unwrap(), untouched);
    desk.ok("info gold/a.png").says("OAK").says("60x60").says("size_=2");
}

#[test]
fn failures_fail_and_orphans_are_listed() {
    let desk = Desk::with(&[("in/a.cfdg", DOT), ("in/b.cfdg", DOT), ("in/c.cfdg", DOT)]);
    desk.ok("test in --goldens gold --update -s 20");
    std::fs::remove_file(desk.path("in/b.cfdg")).unwrap();
    assert!(!desk.ok("test in/a.cfdg --goldens gold").says("orphan: b.png").said.contains("c.png"));
    desk.write("in/a.cfdg", "shape Main { <&> }");
    desk.write("gold/c.png", "damaged");
    desk.exits(1, "test in --goldens gold --junit results.xml").says("2 failed");
    assert!(desk.text("results.xml").contains("&lt;&amp;&gt;"));
    desk.exits(1, "test in --goldens gold --update").says("added: c.cfdg");
}

const SQUARE: &str = "shape Main { SQUARE [] }";

#[test]
fn a_golden_follows_from_the_path_under_the_root_whichever_inputs_are_given() {
    let desk = Desk::with(&[("in/main.cfdg", DOT)]);
    desk.ok("test in --goldens gold --update -s 20");
    let first = desk.read("gold/main.png");
    desk.write("in/trees/main.cfdg", SQUARE);
    desk.write("in/trees/old/oak.cfdg", SQUARE);
    desk.ok("test in/trees/old/oak.cfdg --goldens gold --update -s 20")
        .says("added: trees/old/oak.cfdg");
    desk.ok("test in/trees --goldens gold --update -s 20").says("added: trees/main.cfdg");
    assert!(desk.read("gold/main.png") == first);
    desk.ok("test in --goldens gold").says("3 same");
    desk.write("elsewhere/main.cfdg", SQUARE);
    desk.exits(2, "test elsewhere --goldens gold --update").says("--root");
    assert_eq!(
        desk.text("gold/cfdg-suite.json"),
        "{\n  \"root\": \"../in\",\n  \"version\": 1\n}\n"
    );
}

#[test]
fn goldens_without_a_record_get_the_one_root_that_fits_or_none() {
    let desk = Desk::with(&[("in/main.cfdg", DOT), ("in/trees/oak.cfdg", SQUARE)]);
    desk.ok("test in --goldens gold --update -s 20");
    std::fs::remove_file(desk.path("gold/cfdg-suite.json")).unwrap();
    desk.ok("test in/trees --goldens gold").says("1 same");

    std::fs::remove_dir_all(desk.path("gold/trees")).unwrap();
    desk.write("in/trees/main.cfdg", SQUARE);
    let first = desk.read("gold/main.png");
    desk.exits(2, "test in/trees --goldens gold --update").says("--root");
    desk.ok("test in/trees --goldens gold --update --root in").says("2 added");
    assert!(desk.read("gold/main.png") == first);
}

#[cfg(target_os = "linux")]
#[test]
fn names_that_a_disk_may_confuse_never_share_a_file() {
    use std::os::unix::ffi::OsStrExt;
    let desk = Desk::with(&[("in/.keep", "")]);
    let names: [&[u8]; 4] = [b"oak.cfdg", b"Oak.cfdg", b"caf\xe9.cfdg", b"caf\xe8.cfdg"];
    for (turn, name) in names.into_iter().enumerate() {
        let path = desk.path("in").join(std::ffi::OsStr::from_bytes(name));
        std::fs::write(path, format!("shape Main {{ SQUARE [r {}] }}", 10 * turn)).unwrap();
        desk.ok("test in --goldens gold --update -s 20").says("1 added");
    }
    desk.ok("test in --goldens gold").says("4 same");
    desk.ok("batch in --out out -s 20");
    for folder in ["gold", "out"] {
        let pictures = desk.list(folder).into_iter().filter(|name| name.ends_with(".png"));
        assert_eq!(
            pictures
                .map(|name| name.to_lowercase())
                .collect::<std::collections::BTreeSet<_>>()
                .len(),
            4
        );
    }
}

#[test]
fn a_suite_that_compares_nothing_fails() {
    let desk =
        Desk::with(&[("empty/notes.txt", ""), ("libraries/part.cfdg", "rule Part { SQUARE { } }")]);
    for flags in ["", "--update"] {
        desk.exits(2, &format!("test empty --goldens gold {flags}"));
        desk.exits(1, &format!("test libraries --goldens gold {flags}"))
            .says("nothing was compared");
    }
}

#[cfg(unix)]
#[test]
fn a_linked_folder_is_followed_and_an_unreadable_design_fails() {
    let desk = Desk::with(&[("in/a.cfdg", DOT), ("shelf/b.cfdg", SQUARE)]);
    desk.link("in/more", "../shelf");
    desk.link("in/circle", ".");
    desk.ok("test in --goldens gold --update -s 20").says("added: more/b.cfdg").says("circle");
    desk.link("in/gone.cfdg", "nowhere.cfdg");
    desk.exits(1, "test in --goldens gold").says("failed: gone.cfdg");
}

#[test]
fn overridden_flags_and_missing_recipes_are_warned_of() {
    let desk = Desk::with(&[("in/a.cfdg", SQUARE)]);
    desk.ok("test in --goldens gold --update -s 20");
    assert_eq!(desk.ok("test in --goldens gold -s 20").stderr, "");
    desk.ok("test in --goldens gold -s 30").says("recipe wins");
    desk.copy_pixels("gold/a.png", "gold/a.png");
    desk.ok("test in --goldens gold -s 20").says("has no recipe");
}

#[test]
fn a_report_replaces_only_what_it_wrote() {
    for name in ["report/index.html", "report/pictures/a.actual.png"] {
        let desk = Desk::with(&[("in/a.cfdg", DOT), (name, "precious")]);
        let line = "test in --goldens gold --report report -s 20";
        desk.exits(2, line).says(name).says("--force");
        assert_eq!(desk.text(name), "precious");
        desk.exits(1, &format!("{line} --force"));
        desk.exits(1, line);
    }
}
