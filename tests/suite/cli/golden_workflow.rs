//! `cfdg test` in version control and on build servers: shards, renames, patterns and JSON.

use std::collections::BTreeSet;

use serde_json::Value;

use super::{DOT, Desk, Run};

fn square(turn: usize) -> String {
    format!("shape Main {{ SQUARE [r {} b 0..0.5] }}", 7 * turn + 3)
}

/// A desk with a different design at each of these paths under `in`.
fn designs(names: &[&str]) -> Desk {
    let desk = Desk::with(&[]);
    for (turn, name) in names.iter().enumerate() {
        desk.write(&format!("in/{name}.cfdg"), &square(turn));
    }
    desk
}

fn rename(desk: &Desk, old: &str, new: &str) {
    std::fs::create_dir_all(desk.path(new).parent().unwrap()).unwrap();
    std::fs::rename(desk.path(old), desk.path(new)).unwrap();
}

fn json(run: &Run) -> Value {
    serde_json::from_slice(&run.stdout).unwrap()
}

fn goldens(results: &Value) -> Vec<&str> {
    results["cases"]
        .as_array()
        .unwrap()
        .iter()
        .map(|case| case["golden"].as_str().unwrap())
        .collect()
}

#[test]
fn an_update_stores_its_flags_even_where_the_pixels_stay() {
    let night = |brightness| {
        format!("night = 0 shape Main {{ SQUARE [] if (night) CIRCLE [s 0.5 b {brightness}] }}")
    };
    let desk = Desk::with(&[("in/a.cfdg", &night(0))]);
    desk.ok("test in --goldens gold --update -s 20");
    for flags in ["-D night=1", "-v F", "--seed oak", "-x 0.2", "-m 99", "--dpi 72"] {
        let line = format!("test in --goldens gold --update {flags}");
        desk.ok(&line).says("the picture is the same").says("1 updated");
        desk.ok(&line).says("1 same");
    }
    desk.write("in/a.cfdg", &night(1));
    desk.exits(1, "test in --goldens gold").says("1 changed");
}

#[test]
fn each_golden_and_each_orphan_falls_to_one_shard() {
    let desk = designs(&["a", "b", "c", "trees/d", "trees/e"]);
    desk.ok("test in --goldens gold --update -s 12 -v A,B");
    ["in/b.cfdg", "in/trees/e.cfdg"]
        .iter()
        .for_each(|name| std::fs::remove_file(desk.path(name)).unwrap());
    for (count, flags, field) in
        [(3, "--strict", "orphans"), (8, "--strict", "orphans"), (3, "--prune", "pruned")]
    {
        let mut all = Vec::new();
        for shard in 1..=count {
            let line = format!("test in --goldens gold --json --shard {shard}/{count} {flags}");
            let run = Desk::run_with(desk.command(&line), "");
            let results = json(&run);
            assert_eq!(
                run.code,
                i32::from(results["orphans"] != serde_json::json!([])),
                "{}",
                run.said
            );
            let gone = results[field].as_array().unwrap().iter().map(|name| name.as_str().unwrap());
            all.extend(goldens(&results).into_iter().chain(gone).map(str::to_owned));
        }
        assert_eq!((all.len(), all.iter().collect::<BTreeSet<_>>().len()), (10, 10), "{all:?}");
    }
    let libraries = Desk::with(&[("in/a.cfdg", "rule A { SQUARE { } }"), ("in/b.cfdg", "k = 1")]);
    libraries.exits(1, "test in --goldens gold --shard 1/2").says("nothing was compared");
    let untested = Desk::with(&[("in/dot.cfdg", DOT)]);
    let shards =
        [1, 2].map(|shard| untested.command(&format!("test in --goldens gold --shard {shard}/2")));
    let mut runs = shards.map(|command| Desk::run_with(command, ""));
    runs.sort_by_key(|run| run.code);
    assert!(runs[0].code == 0 && runs[1].said.contains("1 missing"), "{runs:?}");
}

#[test]
fn adding_the_missing_goldens_changes_no_other() {
    let desk = designs(&["a", "b"]);
    desk.ok("test in/a.cfdg --goldens gold --update -s 12");
    let first = desk.read("gold/a.png");
    desk.write("in/a.cfdg", DOT);
    desk.exits(1, "test in --goldens gold --update=missing -s 20").says("1 changed, 1 added");
    assert!(desk.read("gold/a.png") == first && desk.size_of("gold/b.png") == (20, 20));
    desk.ok("test --goldens gold --update in").says("1 same, 1 updated");
}

#[test]
fn goldens_follow_a_design_that_is_renamed_or_moved() {
    let desk = designs(&["a", "trees/oak"]);
    desk.ok("test in --goldens gold --update -s 14 --seed 5 --seed 9");
    let stored = desk.read("gold/trees/oak@9.png");
    rename(&desk, "in/trees/oak.cfdg", "in/plants/elm@home.cfdg");
    desk.exits(1, "test in --goldens gold")
        .says("from `trees/oak@5.png` to `plants/elm@@home@5.png`")
        .says("2 same, 2 moved\n");
    // Neither a prune, even of a part that it has left, nor adding the missing loses them.
    desk.exits(1, "test in --goldens gold --update=missing --prune").says("2 same, 2 moved\n");
    desk.write("in/trees/new.cfdg", DOT);
    desk.exits(1, "test in/trees --goldens gold --prune").says("seems to have moved");
    std::fs::remove_file(desk.path("in/trees/new.cfdg")).unwrap();

    desk.ok("test in --goldens gold --update --prune").says("2 same, 2 updated\n");
    assert!(
        desk.read("gold/plants/elm@@home@9.png") == stored && !desk.path("gold/trees").exists()
    );
    rename(&desk, "in/plants/elm@home.cfdg", "in/elm.cfdg");
    desk.ok("test in/elm.cfdg --goldens gold --update").says("2 updated");
    assert_eq!(desk.list("gold").join(" "), "a@5.png a@9.png cfdg-suite.json elm@5.png elm@9.png");
}

#[test]
fn a_design_is_known_again_by_its_name_its_picture_or_most_of_its_lines() {
    let long = |turn| {
        format!("shape Main {{\nSQUARE [r {turn}]\nCIRCLE [x 1]\nCIRCLE [x 2]\nCIRCLE [x 3]\n}}")
    };
    let desk = Desk::with(&[
        ("in/old/a.cfdg", DOT),
        ("in/old/b.cfdg", DOT),
        ("in/c.cfdg", &square(1)),
        ("in/d.cfdg", &long(1)),
        ("in/e.cfdg", &square(2)),
    ]);
    desk.ok("test in --goldens gold --update -s 20");
    rename(&desk, "in/old", "in/new");
    ["c", "d", "e"]
        .iter()
        .for_each(|name| std::fs::remove_file(desk.path(&format!("in/{name}.cfdg"))).unwrap());
    desk.write("in/tidied.cfdg", &format!("{} // tidied", square(1)));
    desk.write("in/edited.cfdg", &long(30));
    desk.write("in/fresh.cfdg", "shape Main { TRIANGLE [] }");
    let results = json(&desk.exits(1, "test in --goldens gold --json"));
    let describe = |case: &Value| {
        format!("{} {} {}", case["golden"], case["status"], case["moved_from"]).replace('"', "")
    };
    assert_eq!(
        results["cases"].as_array().unwrap().iter().map(describe).collect::<Vec<_>>(),
        [
            "edited.png changed d.png",
            "fresh.png missing null",
            "new/a.png moved old/a.png",
            "new/b.png moved old/b.png",
            "tidied.png moved c.png"
        ]
    );
    assert_eq!(results["orphans"], serde_json::json!(["e.png"]));
}

#[test]
fn only_takes_goldens_designs_folders_and_patterns() {
    let desk = designs(&["oak", "[old]", "trees/oak", "trees/deep/fir"]);
    desk.ok("test in --goldens gold --update -s 12");
    desk.ok("test in/trees/oak.cfdg --goldens gold --update -s 12 -v B,C");
    for (only, expected) in [
        ("oak.png", "oak.png"),
        ("[old].png", "[old].png"),
        ("trees/oak.cfdg", "trees/oak.png trees/oak@B.png trees/oak@C.png"),
        ("trees/deep/", "trees/deep/fir.png"),
        ("*@[BD].png", "trees/oak@B.png"),
        ("**/f?r*", "trees/deep/fir.png"),
        ("trees/*", "trees/deep/fir.png trees/oak.png trees/oak@B.png trees/oak@C.png"),
    ] {
        let results = json(&desk.ok(&format!("test in --goldens gold --json --only '{only}'")));
        assert_eq!(goldens(&results).join(" "), expected, "{only}");
    }
    desk.exits(2, "test in --goldens gold --only 'elm*'").says("not a golden");
}

#[test]
fn json_holds_every_result_and_nothing_else_is_printed() {
    let desk = designs(&["a", "b"]);
    desk.ok("test in --goldens gold --update -s 12");
    desk.write("in/b.cfdg", "shape Main { SQUARE [a -1] }");
    let results = json(&desk.exits(1, "test in --goldens gold --json"));
    let head = ["format", "version", "passed", "summary"].map(|field| results[field].to_string());
    assert_eq!(head.join(" "), r#""cfdg-test" 1 false "2 designs: 1 same, 1 changed""#);
    assert_eq!(
        (&results["counts"]["changed"], &results["counts"]["failed"]),
        (&1.into(), &0.into())
    );
    let changed = &results["cases"][1];
    assert!(
        changed["pixels"].as_u64().unwrap() > 0
            && changed["design"].as_str().unwrap().ends_with("b.cfdg")
    );
    assert!(changed["warnings"][0]["message"].as_str().unwrap().contains("blank"));
    let manual = std::fs::read_to_string(crate::support::root().join("docs/json.md")).unwrap();
    for field in
        [&results, changed].into_iter().flat_map(|object| object.as_object().unwrap().keys())
    {
        assert!(manual.contains(&format!("`{field}`")), "the manual lacks `{field}`");
    }
    desk.exits(2, "test in --goldens gold --json --junit /dev/stdout");
}

#[test]
fn two_branches_that_add_designs_change_no_file_in_common() {
    let desk = designs(&["a"]);
    desk.ok("test in --goldens gold --update -s 12");
    let before = super::ownership::snapshot(&desk);
    for name in ["in/b@1.cfdg", "in/A.cfdg", "in/c.txt"] {
        desk.write(name, &desk.text("in/a.cfdg"));
        desk.ok(&format!("test {name} --goldens gold --update -s 12"));
        let after = super::ownership::snapshot(&desk);
        assert!(before.iter().all(|file| after.contains(file)), "{name}");
    }
    desk.ok("test in --goldens gold --strict");
}

#[test]
fn names_in_the_record_of_a_release_still_count() {
    let desk = designs(&["a"]);
    desk.ok("test in --goldens gold --update -s 12");
    rename(&desk, "gold/a.png", "gold/a~2.png");
    let record = r#"{"names": {"a.cfdg": "a~2"}, "root": "../in", "version": 1}"#;
    desk.write("gold/cfdg-suite.json", record);
    desk.ok("test in --goldens gold --update --strict").says("1 same");
    assert_eq!((desk.text("gold/cfdg-suite.json").as_str(), desk.list("gold").len()), (record, 2));
}

#[test]
fn the_goldens_of_a_design_that_broke_as_it_moved_are_not_pruned() {
    let text = "import parts.cfdg\nstartshape Main\nshape Main {\nPart []\n}\n";
    let mistaken = format!("{text}shape {{");
    for (new, text, inputs) in [
        ("in/trees/elm.cfdg", mistaken.as_str(), "in/trees"),
        ("in/other/elm.cfdg", text, "in"),
        ("in/other/elm.cfdg", text, "in/trees"),
        ("in/other/oak.cfdg", "shape {", "in"),
    ] {
        let desk = designs(&["trees/gone", "trees/kept"]);
        desk.write("in/trees/parts.cfdg", "path Part { LINETO(1, 1) STROKE [] }");
        desk.write(
            "in/trees/oak.cfdg",
            "import parts.cfdg\nstartshape Main\nshape Main {\nPart []\n}\n",
        );
        desk.ok("test in --goldens gold --update -s 12 -v K");
        for name in ["in/trees/gone.cfdg", "in/trees/oak.cfdg"] {
            std::fs::remove_file(desk.path(name)).unwrap();
        }
        desk.write(new, text);
        let prune = |flags: &str| {
            let line = format!("test {inputs} --goldens gold --prune --json {flags}");
            Desk::run_with(desk.command(&line), "")
        };
        let run = prune("").says("which has an error");
        assert_eq!(json(&run)["pruned"], serde_json::json!(["trees/gone.png"]), "{new}");
        assert_eq!(json(&prune("--force"))["pruned"], serde_json::json!(["trees/oak.png"]));
    }
}

#[test]
fn the_junit_file_of_a_review_follows_what_is_accepted() {
    let desk = designs(&["a", "b"]);
    desk.ok("test in --goldens gold --update -s 12");
    desk.write("in/a.cfdg", &square(4));
    desk.write("in/b.cfdg", &square(5));
    let mut suite =
        cfdg::golden::Suite::new(cfdg::Inputs::new([desk.path("in")]), desk.path("gold"));
    suite.junit = Some(desk.path("results.xml"));
    let review = cfdg::golden::Review::new(&suite, |_, _| {}).unwrap();
    for (index, left) in [(0, 1), (1, 0)] {
        review.accept(index).unwrap();
        assert_eq!(desk.text("results.xml").matches("<failure ").count(), left);
    }
}

#[test]
fn only_takes_a_path_from_the_current_folder_too() {
    let desk = designs(&["a", "trees/b", "trees/c"]);
    desk.ok("test in --goldens gold --update -s 12");
    for (path, picked) in
        [("in/a.cfdg", &["a.png"][..]), ("in/trees/", &["trees/b.png", "trees/c.png"])]
    {
        let run = desk.ok(&format!("test in --goldens gold --json --only {path}"));
        assert_eq!(goldens(&json(&run)), picked);
    }
    desk.exits(2, "test in --goldens gold --only gold").says("is not a golden");
}
