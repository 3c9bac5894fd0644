//! Each warning of the plain command reaches `batch` and `test`, and no flag is dropped in silence.

use serde_json::Value;

use super::{DOT, Desk};

#[test]
fn each_warning_reaches_every_report_whether_or_not_the_picture_is_drawn_again() {
    let tree = "shape Main { SQUARE [] Main [x 1 s 0.9] Main [y 1 s 0.5] }";
    for (design, flags, words) in [
        ("shape Main { CIRCLE [a -1] }", "", "the picture is blank"),
        ("shape Main { SQUARE [] if (rand() > 2) Absent [] }", "", "has no rules"),
        ("spread = 1 shape Main { SQUARE [r spread] }", "-D sprad=2", "did you mean `spread`"),
        (DOT, "--like other.png", "the design has changed"),
        (tree, "-m 9", "cut short"),
        (tree, "-m 9 -a 2", "cut short"),
    ] {
        let desk = Desk::with(&[("a.cfdg", design), ("other.cfdg", tree)]);
        desk.ok("-s 12 other.cfdg other.png");
        desk.ok(&format!("a.cfdg plain.gif -s 12 {flags}")).says(words);
        for counts in ["3 drawn", "3 unchanged"] {
            let run = desk
                .ok(&format!("batch a.cfdg --out out -s 12 --variations 3 {flags}"))
                .says(counts);
            assert_eq!(run.stderr.matches(words).count(), 1, "{}", run.stderr);
            let manifest: Value = serde_json::from_slice(&desk.read("out/manifest.json")).unwrap();
            assert!(manifest["pictures"][2]["warnings"].to_string().contains(words), "{words}");
            assert_eq!(manifest["pictures"][2]["cut_short"], flags.contains("-m"));
        }
        for counts in ["1 added", "1 same"] {
            desk.ok(&format!("test a.cfdg --goldens gold --update --junit r.xml -s 12 {flags}"))
                .says(counts)
                .says(words);
            assert!(desk.text("r.xml").split("</testcase>").next().unwrap().contains(words));
        }
    }
}

#[test]
fn a_stored_warning_keeps_its_hint_and_a_format_warns_too() {
    let tiny = "CF::Size = [s 1] shape Main { SQUARE [s 0.001] }";
    let desk = Desk::with(&[("a.cfdg", tiny), ("b.cfdg", DOT)]);
    for line in ["batch a.cfdg --out out -s 12", "batch b.cfdg --out films -s 12 -a 1x60"] {
        let first = desk.ok(line).says("warning").says("hint").stderr;
        assert_eq!(desk.ok(line).says("1 unchanged").stderr, first);
    }
    assert_eq!(desk.ok("batch a.cfdg --out out -s 12 -q").said, "");
}

#[test]
fn a_flag_without_effect_gets_a_word() {
    let desk = Desk::with(&[("in/a.cfdg", DOT)]);
    desk.ok("-s 12 -a 2 in/a.cfdg film.gif");
    desk.ok("test in --goldens gold --update -s 12 --sweep size_=1..2:2");
    for (line, words) in [
        ("batch in --out out -s 12 --quality 50", "`--quality`"),
        ("batch in --out out -s 12 --format webp --dpi 50", "`--dpi`"),
        ("batch in --out out -s 12 --sheet --shard 1/2", "no contact sheets"),
        ("batch in --out out -s 12 -D size_=3 --sweep size_=1..2:2", "the sweep wins"),
        ("batch in --out out -s 12 -a 2 --morph size_=1..3 --sweep size_=1,2", "the morph wins"),
        ("batch in --out out --like film.gif --format png", "first frame"),
        ("batch in --out out -s 12 -w 30", "the size wins"),
        ("batch in --out out -s 12 --bounce", "neither bounces nor rests"),
        ("batch in --out out -s 12 -x 2 -D CF::MinimumSize=1", "`CF::MinimumSize` wins"),
        ("test in --goldens gold --seed 1 --generator 3.4.0", "no effect on a seed"),
        ("test in --goldens gold --quality 50", "`--quality`"),
        ("test in --goldens gold --force", "`--force`"),
        ("test in --goldens gold --update -D size_=3", "name wins"),
        ("test in/a.cfdg --goldens gold --strict", "`--strict`"),
        ("test in/a.cfdg --goldens gold --prune", "`--prune`"),
    ] {
        assert!(desk.ok(line).says(words).stderr.contains("warning"), "{line}");
    }
    for line in [
        "batch in --out out -s 12 --format jpg --quality 50 --dpi 50",
        "test in --goldens gold --strict --prune",
    ] {
        assert_eq!(desk.ok(line).stderr, "", "{line}");
    }
}

#[test]
fn a_warning_about_a_definition_names_the_pictures_that_it_is_for() {
    let (plain, turned) = ("shape Main { SQUARE [] }", "turn = 1 shape Main { SQUARE [r turn] }");
    let desk = Desk::with(&[("in/a.cfdg", turned), ("in/b.cfdg", plain), ("in/c.cfdg", plain)]);
    desk.ok("batch in --out out -s 12 -D turn=5").says("uses `turn` (for `b.png` and 1 more)");
    desk.ok("test in --goldens gold --update -s 12 -D turn=5")
        .says("uses `turn` (for `b.cfdg` and 1 more)");
}

#[test]
fn a_report_has_the_warnings_of_the_run_and_of_goldens_that_pass() {
    let desk = Desk::with(&[("in/a.cfdg", "shape Main { }")]);
    desk.ok("test in --goldens gold --update -s 12");
    desk.ok("test in --goldens gold -s 16 --report report");
    let page = desk.text("report/index.html");
    assert!(page.contains("the picture is blank") && page.contains("wins over the flags"));
}
