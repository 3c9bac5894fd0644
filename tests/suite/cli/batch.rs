//! `cfdg batch`.

use serde_json::Value;

use super::{DOT, Desk};

fn manifest(desk: &Desk, folder: &str) -> Vec<Value> {
    let manifest: Value =
        serde_json::from_slice(&desk.read(&format!("{folder}/manifest.json"))).unwrap();
    assert_eq!(manifest["version"], 1);
    manifest["pictures"].as_array().unwrap().clone()
}

fn column(pictures: &[Value], field: &str) -> Vec<String> {
    pictures.iter().map(|picture| picture[field].as_str().unwrap_or("-").to_owned()).collect()
}

#[test]
fn outputs_mirror_the_folders_and_one_failure_stops_no_other() {
    let desk = Desk::with(&[
        ("one/a.cfdg", DOT),
        ("two/a.cfdg", DOT),
        ("two/deep/broken.cfdg", "shape {"),
        ("two/endless.cfdg", "shape Main { if (rand() < 2) Main [] }"),
        ("two/greedy.cfdg", "shape Main { SQUARE [] Main [] Main [] }"),
        ("two/library.cfdg", "rule Part { SQUARE { } }"),
        ("two/notes.txt", ""),
    ]);
    desk.exits(1, "batch one two one/a.cfdg --out out -s 40 --timeout 1 --max-memory 40M")
        .says("2 drawn, 0 unchanged, 1 skipped, 3 failed")
        .says("skipped: two/library.cfdg")
        .says("failed: two/endless.cfdg");
    let pictures = manifest(&desk, "out");
    assert_eq!(
        column(&pictures, "status"),
        ["drawn", "drawn", "failed", "failed", "failed", "skipped"]
    );
    assert_eq!(column(&pictures, "picture")[..3], ["one/a.png", "two/a.png", "-"]);
    assert_eq!(
        (&pictures[0]["shapes"], &pictures[0]["width"], &pictures[0]["recipe"]["variation"]),
        (&10.into(), &40.into(), &"A".into())
    );
    assert!(column(&pictures, "error")[4].contains("memory limit"));
}

#[test]
fn each_picture_is_what_its_command_draws() {
    let desk = Desk::with(&[("it's a.cfdg", DOT), ("plain.cfdg", "shape Main { SQUARE [] }")]);
    desk.ok("batch . --out out -s 40 -b 0 -v Z --variations 2 --sweep size_=1..2:3 --sheet");
    let pictures = manifest(&desk, "out");
    assert_eq!(
        column(&pictures, "label"),
        [
            "Z size_=1",
            "Z size_=1.5",
            "Z size_=2",
            "AA size_=1",
            "AA size_=1.5",
            "AA size_=2",
            "Z",
            "AA"
        ]
    );
    for (command, name) in column(&pictures, "command").iter().zip(column(&pictures, "picture")) {
        desk.ok(command.strip_prefix("cfdg ").unwrap());
        assert!(desk.read(&name) == desk.read(&format!("out/{name}")), "{command}");
    }
    let (width, height) = desk.size_of("out/it's a@contact-sheet.png");
    assert_eq!((width / 250, height / 250), (3, 2));
    desk.exits(2, "batch . --out out --sweep absent=1..2:3").says("no design defines");
    desk.ok("batch plain.cfdg --out seeds -s 20 --seed 9 --variations 2 --format svg");
    assert_eq!(column(&manifest(&desk, "seeds"), "picture"), ["plain@9.svg", "plain@10.svg"]);
}

#[test]
fn a_second_run_redraws_only_what_changed() {
    let desk = Desk::with(&[
        ("in/a.cfdg", DOT),
        ("in/b.cfdg", "startshape Part import \"../part.cfdg\""),
        ("part.cfdg", "shape Part { SQUARE [] }"),
    ]);
    let run = |flags: &str, summary: &str| {
        drop(desk.ok(&format!("batch in --out out -s 30 {flags}")).says(summary))
    };
    run("", "2 drawn, 0 unchanged");
    run("-j 1", "0 drawn, 2 unchanged");
    desk.write("part.cfdg", "shape Part { CIRCLE [] }");
    run("", "1 drawn, 1 unchanged");
    // As a killed run would leave it.
    desk.write("out/a.png", "cut short");
    desk.write("out/.cfdg-a1B2c3.tmp", "");
    std::fs::remove_file(desk.path("out/manifest.json")).unwrap();
    run("", "1 drawn, 1 unchanged");
    assert_eq!(desk.list("out"), ["_gallery", "a.png", "b.png", "index.html", "manifest.json"]);
    run("-b 0", "2 drawn, 0 unchanged");
}

#[test]
fn shards_copied_together_are_the_whole_gallery() {
    let desk = Desk::with(&[("in/a.cfdg", DOT), ("in/sub/a.cfdg", DOT)]);
    let flags = "-s 30 --variations 4 --sheet";
    for (shard, share) in [(1, 3), (2, 3), (3, 2)] {
        desk.ok(&format!("batch in --out shard{shard} {flags} --shard {shard}/3"))
            .says(&format!("{share} drawn"));
        let folder = desk.path(&format!("shard{shard}"));
        for file in walkdir::WalkDir::new(&folder)
            .into_iter()
            .flatten()
            .filter(|entry| entry.file_type().is_file())
        {
            let copy = desk.path("all").join(file.path().strip_prefix(&folder).unwrap());
            std::fs::create_dir_all(copy.parent().unwrap()).unwrap();
            std::fs::copy(file.path(), copy).unwrap();
        }
    }
    desk.ok(&format!("batch in --out all {flags}")).says("0 drawn, 8 unchanged");
    assert_eq!(desk.text("all/index.html").matches("class=\"card\"").count(), 8);
    assert!(desk.path("all/sub/a@contact-sheet.png").exists());
}

#[cfg(unix)]
#[test]
fn names_and_sources_stay_text() {
    let desk =
        Desk::with(&[("<b>ü #1\".cfdg", &format!("// </pre><script>alert(1)</script>\n{DOT}"))]);
    desk.ok("batch . --out out -s 20");
    let page = desk.text("out/index.html");
    assert!(page.contains("href=\"%3Cb%3E%C3%BC%20%231%22.png\"") && !page.contains("<b>"));
    assert_eq!(page.matches("<script>").count(), 1);
}
