//! Galleries, suites and reports replace and delete only what they can prove to be cfdg's.

use std::io::Cursor;

use serde_json::Value;

use super::{DOT, Desk};

const SQUARE: &str = "shape Main { SQUARE [sat 1 b 1] }";

/// Saves a PNG again as an editor does that keeps its text, after `change` has seen its bytes.
pub fn save_again(desk: &Desk, name: &str, change: impl FnOnce(&mut [u8])) {
    let mut reader = png::Decoder::new(Cursor::new(desk.read(name))).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut pixels).unwrap();
    change(&mut pixels);
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, frame.width, frame.height);
    encoder.set_color(frame.color_type);
    for chunk in &reader.info().utf8_text {
        encoder.add_itxt_chunk(chunk.keyword.clone(), chunk.get_text().unwrap()).unwrap();
    }
    for chunk in &reader.info().uncompressed_latin1_text {
        encoder.add_text_chunk(chunk.keyword.clone(), chunk.text.clone()).unwrap();
    }
    encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
    std::fs::write(desk.path(name), file).unwrap();
}

/// Changes one pixel of a PNG.
fn retouch(desk: &Desk, name: &str) {
    save_again(desk, name, |pixels| pixels[0] ^= 0x55);
}

fn change_bytes(desk: &Desk, name: &str, change: impl FnOnce(&mut Vec<u8>)) {
    let mut bytes = desk.read(name);
    change(&mut bytes);
    std::fs::write(desk.path(name), bytes).unwrap();
}

fn change_json(desk: &Desk, name: &str, change: impl FnOnce(&mut serde_json::Map<String, Value>)) {
    let mut value: Value = serde_json::from_slice(&desk.read(name)).unwrap();
    change(value.as_object_mut().unwrap());
    desk.write(name, &value.to_string());
}

/// Every file under the desk, with its bytes.
pub fn snapshot(desk: &Desk) -> Vec<(std::path::PathBuf, Vec<u8>)> {
    let entries = walkdir::WalkDir::new(desk.path("")).sort_by_file_name().into_iter().flatten();
    let files = entries.filter(|entry| entry.file_type().is_file());
    files
        .filter_map(|file| Some((file.path().to_owned(), std::fs::read(file.path()).ok()?)))
        .collect()
}

/// The command names this file and changes nothing at all, unless it is forced.
#[track_caller]
fn stops_at(desk: &Desk, line: &str, name: &str) {
    let (before, mine) = (snapshot(desk), desk.read(name));
    desk.exits(2, line).says(name).says("--force");
    assert!(snapshot(desk) == before, "`{line}` changed something");
    assert_ne!(Desk::run_with(desk.command(&format!("{line} --force")), "").code, 2);
    assert!(desk.read(name) != mine);
}

#[test]
fn any_edit_to_a_picture_of_any_format_stops_a_batch() {
    let edits: [fn(&mut Vec<u8>); 2] = [
        |bytes| bytes.extend(b"<!-- mine -->"),
        |bytes| {
            let middle = bytes.len() * 9 / 10;
            bytes[middle] ^= 1;
        },
    ];
    for format in ["png", "svg", "pdf", "jpg", "webp", "tiff", "gif"] {
        let desk = Desk::with(&[("a.cfdg", SQUARE), ("b.cfdg", SQUARE)]);
        let line = format!("batch a.cfdg b.cfdg --out out -s 20 --format {format}");
        desk.ok(&line);
        for edit in edits {
            change_bytes(&desk, &format!("out/b.{format}"), edit);
            desk.write("a.cfdg", &format!("{} // more", desk.text("a.cfdg")));
            stops_at(&desk, &line, &format!("out/b.{format}"));
        }
    }
}

#[test]
fn a_picture_that_holds_nobodys_work_is_drawn_again() {
    let damages: [fn(&mut Vec<u8>); 4] = [
        Vec::clear,
        |bytes| bytes.fill(0),
        |bytes| bytes.truncate(bytes.len() / 2),
        |bytes| bytes[60..].fill(0),
    ];
    for format in ["png", "svg", "jpg", "tiff"] {
        let desk = Desk::with(&[("a.cfdg", SQUARE)]);
        let line = format!("batch a.cfdg --out out -s 20 --format {format}");
        desk.ok(&line);
        for name in [format!("out/a.{format}"), format!("out/_gallery/a.{format}.thumb.webp")] {
            let whole = desk.read(&name);
            for damage in &damages[..if name.contains("thumb") { 3 } else { 4 }] {
                change_bytes(&desk, &name, damage);
                desk.ok(&line).says("1 drawn");
                assert!(desk.read(&name) == whole);
            }
        }
    }
}

#[test]
fn every_other_file_of_a_gallery_is_spared_once_it_is_edited() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    let line = "batch a.cfdg --out out -s 20 --sheet";
    desk.ok(line);
    retouch(&desk, "out/a@contact-sheet.png");
    stops_at(&desk, line, "out/a@contact-sheet.png");
    desk.ok("-s 21 a.cfdg out/_gallery/a.png.thumb.webp");
    stops_at(&desk, line, "out/_gallery/a.png.thumb.webp");
    let manifest = desk.text("out/manifest.json");
    desk.write("out/manifest.json", &manifest.replace("\"credit\": null", "\"credit\": \"me\""));
    stops_at(&desk, line, "out/manifest.json");
    // Other line ends, or a mere start, are no edit.
    desk.write("out/manifest.json", &desk.text("out/manifest.json").replace('\n', "\r\n"));
    desk.ok(line);
    change_bytes(&desk, "out/manifest.json", |bytes| bytes.truncate(400));
    desk.ok(line);
}

#[test]
fn without_a_record_a_picture_needs_the_manifest_or_its_recipe() {
    for format in ["png", "svg"] {
        let desk = Desk::with(&[("a.cfdg", DOT), ("out/.keep", "")]);
        let (line, name) =
            (format!("batch a.cfdg --out out -s 20 --format {format}"), format!("out/a.{format}"));
        desk.ok(&format!("-v XYZ -s 30 a.cfdg {name}"));
        desk.ok(&line);
        std::fs::remove_dir_all(desk.path("out/_gallery")).unwrap();
        desk.write("a.cfdg", SQUARE);
        desk.ok(&line).says("1 drawn");

        // This one can no longer be drawn again.
        std::fs::remove_dir_all(desk.path("out/_gallery")).unwrap();
        desk.ok(&format!("-v XYZ -s 30 a.cfdg {name}"));
        desk.write("a.cfdg", DOT);
        stops_at(&desk, &line, &name);
    }
}

#[test]
fn the_records_of_the_releases_still_vouch_for_their_pictures() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    let (line, record) = ("batch a.cfdg --out out -s 20", "out/_gallery/a.png.json");
    desk.ok(line);
    change_json(&desk, record, |record| record["version"] = 1.into());
    desk.ok(line).says("0 drawn, 1 unchanged");
    let as_in_first_release = || {
        change_json(&desk, record, |record| {
            record.retain(|key, _| !key.contains("sha256") && key != "replaced")
        })
    };
    as_in_first_release();
    desk.write("a.cfdg", SQUARE);
    desk.ok(line).says("1 drawn");
    as_in_first_release();
    retouch(&desk, "out/a.png");
    change_json(&desk, record, |record| record["bytes"] = desk.read("out/a.png").len().into());
    stops_at(&desk, line, "out/a.png");
}

#[test]
fn a_run_that_stops_between_a_record_and_its_picture_disowns_nothing() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    desk.ok("batch a.cfdg --out out -s 20");
    let earlier =
        ["out/a.png", "out/_gallery/a.png.thumb.webp"].map(|name| (name, desk.read(name)));
    desk.ok("batch a.cfdg --out out -s 30");
    earlier.iter().for_each(|(name, bytes)| std::fs::write(desk.path(name), bytes).unwrap());
    desk.ok("batch a.cfdg --out out -s 30").says("1 drawn");

    // A file that was replaced by force is still the user's if it comes back.
    retouch(&desk, "out/a.png");
    let mine = desk.read("out/a.png");
    desk.ok("batch a.cfdg --out out -s 30 --force");
    std::fs::write(desk.path("out/a.png"), mine).unwrap();
    desk.exits(2, "batch a.cfdg --out out -s 30");
}

#[test]
fn a_sheet_that_fails_stops_no_page() {
    let desk = Desk::with(&[("a.cfdg", SQUARE)]);
    desk.exits(1, "batch a.cfdg --out out -s 12 --variations 49 --sheet --max-memory 12M")
        .says("failed: a@contact-sheet.png")
        .says("49 drawn");
    assert!(desk.path("out/index.html").exists());
}

#[cfg(unix)]
#[test]
fn nothing_is_pruned_behind_a_link_that_leads_nowhere() {
    let desk = Desk::with(&[("in/a.cfdg", DOT), ("disk/b.cfdg", SQUARE)]);
    desk.link("in/more", "../disk");
    let lines = ["batch in --out out -s 20", "test in --goldens gold --update -s 20"];
    lines.iter().for_each(|line| drop(desk.ok(line)));
    std::fs::rename(desk.path("disk"), desk.path("away")).unwrap();
    lines.iter().for_each(|line| drop(desk.ok(&format!("{line} --prune --force")).says("is kept")));
    assert!(desk.path("out/more/b.png").exists() && desk.path("gold/more/b.png").exists());
}

#[test]
fn only_force_prunes_what_was_edited() {
    let desk = Desk::with(&[("in/a.cfdg", DOT), ("in/b.cfdg", SQUARE)]);
    let runs = [
        ("batch in --out out -s 20", "out/b.png"),
        ("test in --goldens gold --update -s 20", "gold/b.png"),
    ];
    runs.iter().for_each(|(line, _)| drop(desk.ok(line)));
    std::fs::remove_file(desk.path("in/b.cfdg")).unwrap();
    for (line, name) in runs {
        retouch(&desk, name);
        desk.ok(&format!("{line} --prune")).says("is kept: it has changed");
        desk.ok(&format!("{line} --prune --force")).says("pruned: b.png");
    }
}

#[test]
fn an_update_spares_a_retouched_golden_but_not_one_that_was_only_compressed() {
    let desk = Desk::with(&[("in/a.cfdg", DOT), ("in/b.cfdg", DOT)]);
    let line = "test in --goldens gold --update -s 20";
    desk.ok(line);
    save_again(&desk, "gold/a.png", |_| {});
    desk.write("in/a.cfdg", SQUARE);
    desk.ok(line).says("1 updated");
    retouch(&desk, "gold/b.png");
    desk.write("in/a.cfdg", DOT);
    stops_at(&desk, line, "gold/b.png");
}

#[test]
fn a_picture_without_a_recipe_is_a_golden_only_in_a_suite_with_a_record() {
    let desk = Desk::with(&[("art/oak.cfdg", DOT), ("other.cfdg", SQUARE)]);
    let line = "test art --goldens art --update -s 20";
    desk.ok("-s 20 other.cfdg photo.png");
    desk.copy_pixels("photo.png", "art/oak.png");
    stops_at(&desk, line, "art/oak.png");
    desk.copy_pixels("photo.png", "art/oak.png");
    desk.ok(line).says("1 updated");
}

#[test]
fn a_picture_drawn_for_its_own_sake_is_never_pruned_or_moved() {
    let desk = Desk::with(&[("art/oak.cfdg", DOT), ("gold/.keep", "")]);
    for goldens in ["art", "gold"] {
        desk.ok(&format!("test art --goldens {goldens} --update -s 20"));
        desk.ok(&format!("-v XYZ -s 30 art/oak.cfdg {goldens}/poster.png"));
        desk.ok(&format!("test art --goldens {goldens} --prune")).says("poster.png` is kept");
    }
    std::fs::remove_file(desk.path("art/oak.png")).unwrap();
    desk.write("art/elm.cfdg", SQUARE);
    desk.ok("test art/elm.cfdg --goldens art --update -s 20");
    desk.ok("test art --goldens art --update --prune -s 20").says("added: oak.cfdg");
    assert!(desk.path("art/poster.png").exists());
}

#[test]
fn no_wrong_root_prunes_a_suite() {
    let desk = Desk::with(&[
        ("in/a.cfdg", DOT),
        ("in/trees/oak.cfdg", SQUARE),
        ("other/b.cfdg", "shape B { CIRCLE [] }"),
    ]);
    desk.ok("test in --goldens gold --update -s 20");
    let lines = ["in/trees", ".", "other"]
        .map(|root| format!("test {root} --root {root} --goldens gold --prune --force"));
    lines.iter().for_each(|line| drop(desk.exits(2, line).says("belong to")));
    std::fs::remove_file(desk.path("gold/cfdg-suite.json")).unwrap();
    let before = snapshot(&desk);
    lines.iter().for_each(|line| drop(desk.exits(1, line)));
    assert!(snapshot(&desk) == before);
}

#[test]
fn a_pointer_of_git_lfs_is_named_and_kept() {
    let desk = Desk::with(&[("in/a.cfdg", DOT)]);
    desk.ok("test in --goldens gold --update -s 20");
    let pointer = "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 300\n";
    desk.write("gold/a.png", pointer);
    for flags in ["", "--update", "--update=missing"] {
        desk.exits(1, &format!("test in --goldens gold {flags}")).says("git lfs pull");
    }
    assert_eq!(desk.text("gold/a.png"), pointer);
}

#[test]
fn a_retouched_picture_of_a_report_is_spared() {
    let desk = Desk::with(&[("in/a.cfdg", DOT)]);
    let line = "test in --goldens gold --report report -s 20";
    desk.exits(1, line);
    retouch(&desk, "report/pictures/a.actual.png");
    stops_at(&desk, line, "report/pictures/a.actual.png");
    desk.exits(2, &format!("{line} --update --junit gold/a.png")).says("refusing");
}

#[test]
fn first_updates_at_once_lose_no_golden() {
    let names = ["a", "b", "c", "d"];
    let desk = Desk::with(&[]);
    let line = |name| format!("test in/{name}/main.cfdg --goldens gold");
    for (name, turn) in names.iter().zip(1..) {
        desk.write(
            &format!("in/{name}/main.cfdg"),
            &format!("shape Main {{ SQUARE [r {}] }}", 9 * turn),
        );
    }
    let runs =
        names.map(|name| desk.command(&format!("{} --update -s 40", line(name))).spawn().unwrap());
    let codes = runs.map(|run| run.wait_with_output().unwrap().status.code().unwrap());
    let winners: Vec<_> = names.iter().zip(codes).filter(|(_, code)| *code == 0).collect();
    assert_eq!(winners.len(), 1, "{codes:?}");
    desk.ok(&line(winners[0].0)).says("1 same");
}

#[test]
fn a_gallery_spares_the_goldens_of_a_suite() {
    let desk = Desk::with(&[("in/a.cfdg", SQUARE)]);
    desk.ok("test in --goldens gold --update -s 12 -v K");
    stops_at(&desk, "batch in --out gold -s 16", "gold/a.png");
}

#[test]
fn junit_results_replace_only_a_file_that_is_for_them() {
    let desk = Desk::with(&[("in/a.cfdg", SQUARE), ("notes.txt", "mine"), ("old.xml", "old")]);
    desk.ok("in/a.cfdg print.png -s 12");
    for name in ["notes.txt", "print.png"] {
        stops_at(&desk, &format!("test in --goldens gold --update -s 12 --junit {name}"), name);
    }
    for name in ["old.xml", "results", "results"] {
        desk.ok(&format!("test in --goldens gold --junit {name}"));
        assert!(desk.text(name).contains("<testcase"));
    }
}
