//! `cfdg test` with several goldens for a design, animated ones, and orphans.

use super::{DOT, Desk};

fn unescaped(html: &str) -> String {
    html.replace("&#39;", "'").replace("&quot;", "\"").replace("&amp;", "&")
}

/// The commands in the report that accept a change.
fn accepting(desk: &Desk) -> Vec<String> {
    let page = desk.text("report/index.html");
    let commands = page.split("<pre class=\"command\">").skip(1);
    commands.map(|rest| unescaped(rest.split_once("</pre>").unwrap().0)).collect()
}

#[test]
fn several_goldens_are_named_as_in_a_gallery_and_all_checked() {
    let desk =
        Desk::with(&[("in/a.cfdg", DOT), ("in/b@A.cfdg", "shape Main { SQUARE [r 0..90] }")]);
    let flags = "-s 30 -v A,F --sweep size_=1..2:2";
    desk.ok(&format!("test in --goldens gold --update {flags}"))
        .says("2 designs, 6 pictures: 6 added");
    desk.ok(&format!("batch in --out out {flags}"));
    let pictures = |folder| desk.list(folder).into_iter().filter(|name| name.ends_with(".png"));
    assert!(pictures("gold").eq(pictures("out")));
    desk.ok("test in --goldens gold --strict --junit results.xml").says("6 same");
    assert!(desk.text("results.xml").contains("name=\"a.cfdg@F@size_=2\""));

    // Flags replace what a name leaves open, and never what it says.
    desk.ok("test in/a.cfdg --goldens gold --update -s 40 -v K -D size_=3")
        .says("4 updated, 1 added");
    desk.ok("info gold/a@F@size_=2.png").says("40x40").says("size_=2").says("variation     F");
    desk.ok("test in --goldens gold --update --seed 8 --variations 2").says("7 same, 4 added");
    desk.ok("test in --goldens gold --strict").says("11 same");
}

#[test]
fn a_variant_and_a_design_of_its_name_never_share_a_file() {
    let desk = Desk::with(&[("in/a.cfdg", DOT)]);
    desk.ok("test in --goldens gold --update -s 20 -v A,B");
    desk.write("in/a@A.cfdg", "shape Main { SQUARE [] }");
    desk.ok("test in --goldens gold --update -s 20").says("2 same, 1 added");
    desk.ok("test in --goldens gold --strict").says("3 same");

    // The first release named a golden just as its design.
    desk.write("old/.keep", "");
    desk.ok("-v A -s 20 in/a.cfdg old/a.png");
    desk.ok("-v A -s 20 in/a@A.cfdg old/a@A.png");
    desk.ok("test in --goldens old --update").says("2 same");
    desk.exits(2, "test in --goldens old --update -v A,B").says("share a file");
    desk.ok("test in --goldens old --strict").says("2 same");

    desk.ok("test in/a.cfdg --goldens gold --update --seed oak --variations 2 -s 20");
    desk.exits(2, "test in/a.cfdg --goldens gold --update --seed Oak --variations 2")
        .says("share a file");
}

#[test]
fn an_animated_golden_catches_a_change_of_speed() {
    let clock =
        |speed: u32| format!("CF::Size = [s 3] shape Main {{ SQUARE [r ({speed} * frame())] }}");
    let desk = Desk::with(&[("a.cfdg", &clock(20))]);
    desk.ok("test a.cfdg --goldens gold --update -s 30 -a 3x5").says("1 added");
    desk.ok("test a.cfdg --goldens gold --exact").says("1 same");
    desk.write("a.cfdg", &clock(40));
    desk.exits(1, "test a.cfdg --goldens gold --report report")
        .says("14 of 15 frames differ (2–15)");
    let page = desk.text("report/index.html");
    let shown: Vec<&str> =
        page.split("<h3>Frame ").skip(1).map(|rest| rest.split('<').next().unwrap()).collect();
    assert_eq!(shown, ["2", "6", "10", "14"]);
    assert_eq!(desk.size_of("report/pictures/a.difference.png"), (30, 4 * 30));
    desk.run_printed(&accepting(&desk)[0]);
    desk.ok("info gold/a.png").says("15 frames at 5 a second");
    desk.ok("test a.cfdg --goldens gold -a 4").says("1 same").says("recipe wins");

    let whole = desk.read("gold/a.png");
    std::fs::write(desk.path("gold/a.png"), &whole[..whole.len() * 3 / 4]).unwrap();
    desk.exits(1, "test a.cfdg --goldens gold").says("1 failed");
    desk.ok("test a.cfdg --goldens gold --update");
    assert!(desk.read("gold/a.png") == whole);
    desk.ok("test a.cfdg --goldens gold --update -a 4").says("frames was 15, and is 4");
}

#[test]
fn the_report_shows_what_changed_and_accepts_one_change_at_a_time() {
    let desk = Desk::with(&[("in/it's.cfdg", DOT)]);
    desk.ok("test in --goldens gold --update -s 30 -v A,B");
    desk.write("in/it's.cfdg", &DOT.replace("r 40] ", "r 41] /*<b>*/"));
    let line = "test in --goldens gold --report report -s 30 -v A,B,C";
    desk.exits(1, line).says("2 changed, 1 missing");
    let page = desk.text("report/index.html");
    assert!(page.contains("<del>   2 - shape Main") && page.contains("r 41] /*&lt;b&gt;*/"));
    let counts = ["1 same, 1 changed, 1 missing", "2 same, 1 missing", "3 same"];
    for (command, counts) in accepting(&desk).iter().zip(counts) {
        desk.run_printed(command);
        Desk::run_with(desk.command(line), "").says(counts);
    }
    desk.ok("test in --goldens gold --update --report report -s 40");
    assert!(desk.text("report/index.html").contains("width: <del>30</del> → <ins>40</ins>"));
    desk.exits(2, "test in --goldens gold --only absent.png").says("not a golden");
}

#[test]
fn the_command_that_accepts_a_missing_golden_gives_it_every_setting() {
    let desk = Desk::with(&[("in/a.cfdg", DOT)]);
    desk.ok("-s 14 -a 8 -f 3 in/a.cfdg frame.png");
    desk.ok("-s 14 -a 3 -G 2 in/a.cfdg film.gif");
    let all = [
        "--like frame.png",
        "--like film.gif",
        "-s 14 --seed 5 --seed 9",
        "-s 14 -v K --variations 2 --sweep size_=1..2:2",
    ];
    for (number, flags) in all.iter().enumerate() {
        desk.exits(1, &format!("test in --goldens gold{number} --report report {flags}"));
        accepting(&desk).iter().for_each(|command| desk.run_printed(command));
        desk.ok(&format!("test in --goldens gold{number} {flags}"));
        assert!(
            !desk
                .ok(&format!("test in --goldens gold{number} --update {flags}"))
                .said
                .contains("updated")
        );
    }
}

#[test]
fn orphans_fail_or_go_only_in_the_part_that_is_run() {
    let names = ["in/a.cfdg", "in/gone.cfdg", "in/trees/oak.cfdg", "in/trees/old/elm.cfdg"];
    let desk = Desk::with(&names.map(|name| (name, DOT)));
    desk.ok("test in --goldens gold --update -s 20 -v A,B");
    desk.ok("test in/a.cfdg --goldens gold/another --update -s 20");
    desk.copy_pixels("gold/a@A.png", "gold/logo.png");
    std::fs::remove_file(desk.path("in/gone.cfdg")).unwrap();
    std::fs::remove_dir_all(desk.path("in/trees/old")).unwrap();

    desk.ok("test in --goldens gold --junit results.xml").says("4 same, 5 orphans");
    assert!(desk.text("results.xml").contains(r#"tests="9" failures="0" errors="0" skipped="5""#));
    desk.exits(1, "test in --goldens gold --strict -q --junit results.xml")
        .says("orphan: gone@B.png");
    assert!(desk.text("results.xml").contains(r#"tests="9" failures="5""#));
    desk.ok("test in/a.cfdg --goldens gold --strict --prune");
    desk.ok("test in/trees --goldens gold --strict --prune").says("2 pruned");
    assert_eq!(desk.list("gold/trees"), ["oak@A.png", "oak@B.png"]);
    assert!(desk.path("gold/gone@A.png").exists());

    desk.write("in/a.cfdg", "shape {");
    desk.exits(1, "test in --goldens gold --prune").says("2 pruned").says("logo.png` is kept");
    assert_eq!(
        desk.list("gold"),
        ["a@A.png", "a@B.png", "another", "cfdg-suite.json", "logo.png", "trees"]
    );
    assert!(desk.path("gold/another/a.png").exists());
}
