//! `cfdg test`.

use super::{DOT, Desk};

#[test]
fn a_suite_is_added_changed_and_updated() {
    let desk =
        Desk::with(&[("in/a.cfdg", DOT), ("in/sub/b.cfdg", DOT), ("in/library.cfdg", "rule Part { SQUARE { } }")]);
    desk.exits(1, "test in --goldens gold").says("missing: a.cfdg");
    desk.ok("test in --goldens gold --update -s 60 -v OAK -D size_=2").says("added: sub/b.cfdg").says("1 skipped");
    desk.ok("test in --goldens gold --exact").says("2 same");
    desk.ok("test in/sub/b.cfdg --goldens gold").says("1 design: 1 same");

    desk.write("in/a.cfdg", &DOT.replace("r 40", "r 41"));
    desk.exits(1, "test in --goldens gold --report report --junit results.xml").says("changed: a.cfdg");
    assert_eq!(desk.list("report/pictures"), ["a.actual.png", "a.difference.png", "a.expected.png"]);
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
