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
    desk.exits(1, "batch one two one/a.cfdg --out out -s 40 --max-work 1e4 --max-memory 40M")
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
        desk.run_printed(command);
        assert!(desk.read(&name) == desk.read(&format!("out/{name}")), "{command}");
    }
    let (width, height) = desk.size_of("out/it's a@contact-sheet.png");
    assert_eq!((width / 250, height / 250), (3, 2));
    desk.exits(2, "batch . --out out --sweep absent=1..2:3").says("no design defines");
    desk.ok("batch plain.cfdg --out seeds -s 20 --seed 9 --variations 2 --format svg");
    assert_eq!(column(&manifest(&desk, "seeds"), "picture"), ["plain@9.svg", "plain@10.svg"]);
}

#[test]
fn the_commands_on_a_page_run_where_the_gallery_was_made() {
    let design = format!("import part.cfdg {DOT}");
    let desk = Desk::with(&[("art/old/a.cfdg", &design), ("lib/part.cfdg", "k = 1")]);
    for (input, picture) in
        [("art/old/a.cfdg", "a.png"), ("art", "old/a.png"), ("./art/", "old/a.png")]
    {
        desk.ok(&format!("batch {input} -I lib --out out -s 20"));
        let page = desk.text("out/index.html");
        let start = page.find("cfdg -v").unwrap();
        desk.run_printed(page[start..].split(['"', '<']).next().unwrap());
        assert!(
            desk.read("a.png") == desk.read(&format!("out/{picture}"))
                && page.contains("gallery was made")
        );
    }
}

#[cfg(unix)]
#[test]
fn an_error_about_a_file_names_no_folder_on_the_page() {
    let desk = Desk::with(&[("client/art/a.cfdg", DOT)]);
    desk.link("client/art/gone.cfdg", "nowhere.cfdg");
    desk.exits(1, &format!("batch '{}' --out out -s 20", desk.path("client/art").display()))
        .says("client");
    let page = desk.text("out/index.html");
    assert!(page.contains("the design cannot be read") && !page.contains("client/"));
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
    std::fs::write(desk.path("out/a.png"), &desk.read("out/a.png")[..400]).unwrap();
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
    assert_eq!(desk.text("all/index.html").matches("<a class=\"card\"").count(), 8);
    assert!(desk.path("all/sub/a@contact-sheet.png").exists());
}

#[cfg(unix)]
#[test]
fn names_and_sources_stay_text() {
    let desk =
        Desk::with(&[("<b>ü #1\".cfdg", &format!("// </pre><script>alert(1)</script>\n{DOT}"))]);
    desk.ok("batch . --out out -s 20");
    let page = desk.text("out/index.html");
    assert!(page.contains("href=\"%3Cb%3E%C3%BC%20%231%22.png\"") && !page.contains("<b>ü"));
    assert_eq!(page.matches("<script").count(), 1);
}

#[test]
fn listed_codes_and_animations_are_what_their_commands_draw() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    for (flags, names) in [
        ("-v K,A,f", "a@K.png a@A.png a@F.png"),
        ("-v A,B -a 1x3 -z -G 2", "a@A.gif a@B.gif"),
        ("-a 3 --format apng", "a.apng"),
        ("--format pdf", "a.pdf"),
    ] {
        desk.ok(&format!("batch a.cfdg --out out -s 30 {flags}"));
        let pictures = manifest(&desk, "out");
        assert_eq!(column(&pictures, "picture").join(" "), names);
        for (command, name) in column(&pictures, "command").iter().zip(names.split(' ')) {
            desk.run_printed(command);
            assert!(desk.read(name) == desk.read(&format!("out/{name}")), "{command}");
        }
        desk.ok(&format!("batch a.cfdg --out out -s 30 {flags}")).says(" 0 drawn");
    }
}

#[test]
fn wrong_series_are_refused_before_anything_is_written() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    for (flags, words) in [
        ("-v A,", "must be letters"),
        ("-v A,a", "twice"),
        ("-v A,B --variations 2", "counted up"),
        ("--sweep size_=1..2:2 --sweep size_=1..3:2", "twice"),
        ("--sweep absent=1..2:2", "no design defines"),
        ("-a 2x2000", "from 1 to 1000"),
        ("-a 2 -z -c", "cropped"),
    ] {
        desk.exits(2, &format!("batch a.cfdg --out out {flags}")).says(words);
        desk.exits(2, &format!("test a.cfdg --goldens out --update {flags}")).says(words);
    }
    for flags in
        ["-a 3 --format png", "--format mp4", "-a 3 -G 2 --format apng", "--prune --shard 1/2"]
    {
        desk.exits(2, &format!("batch a.cfdg --out out {flags}"));
    }
    desk.exits(2, "-v A,B a.cfdg a.png").says("one variation");
    assert_eq!(desk.list(""), ["a.cfdg"]);
}

#[test]
fn only_stale_pictures_that_cfdg_wrote_are_pruned() {
    let names = ["in/kept.cfdg", "in/broken.cfdg", "in/old/gone.cfdg", "in/retouched.cfdg"];
    let desk = Desk::with(&names.map(|name| (name, DOT)));
    desk.ok("batch in --out out -s 20 -v A,B");
    desk.ok("-s 20 in/kept.cfdg out/mine.png");
    desk.ok("-s 21 in/kept.cfdg out/retouched@A.png");
    desk.write("in/broken.cfdg", "shape {");
    std::fs::remove_dir_all(desk.path("in/old")).unwrap();
    std::fs::remove_file(desk.path("in/retouched.cfdg")).unwrap();

    let line = "batch in --out out -s 20 -v A,C";
    desk.exits(1, line).says("stale: kept@B.png").says("stale: old/gone@A.png").says("--prune");
    assert!(desk.path("out/kept@B.png").exists());
    desk.exits(1, &format!("{line} --prune")).says("pruned: kept@B.png").says("is kept");
    assert_eq!(
        desk.list("out").join(" "),
        "_gallery broken@A.png broken@B.png index.html kept@A.png kept@C.png manifest.json mine.png \
         retouched@A.png"
    );
    assert_eq!(desk.list("out/_gallery").len(), 2 * 5);
}
