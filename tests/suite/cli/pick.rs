//! `cfdg batch --pick`, and its kin.

use super::Desk;

const DOTS: &str = "startshape Main
turn = 10
shape Main { loop 5 [r turn] SQUARE [x 1..4 hue 0..360 sat 1 b 0.9] Extra [] }
shape Extra rule 3 { } rule { Moon [] }
shape Moon { CIRCLE [y 3] }
";

fn pictures(desk: &Desk, folder: &str) -> Vec<String> {
    desk.list(folder).into_iter().filter(|name| name.ends_with(".png")).collect()
}

/// When each file of trials was written.
fn trial_times(desk: &Desk, folder: &str) -> Vec<std::time::SystemTime> {
    let time = |name: String| desk.path(&format!("{folder}/{name}")).metadata()?.modified();
    desk.list(folder).into_iter().map(|name| time(name).unwrap()).collect()
}

#[test]
fn a_gallery_holds_only_the_picked_and_repeats_no_trial() {
    let desk = Desk::with(&[("a.cfdg", DOTS)]);
    let line = "batch a.cfdg --out out -s 50 --variations 40 --pick 4";
    desk.ok(line).says("a.cfdg: kept 4 of 40 pictures").says("4 drawn");
    let (picked, trials) = (pictures(&desk, "out"), "out/_gallery/a@trials");
    assert_eq!(picked.len(), 4);
    desk.ok(&format!("-s 50 -v {} a.cfdg one.png", &picked[0][2..picked[0].len() - 4]));
    assert_eq!(desk.read("one.png"), desk.read(&format!("out/{}", picked[0])));

    let times = trial_times(&desk, trials);
    desk.ok(line).says("0 drawn, 4 unchanged");
    assert_eq!(trial_times(&desk, trials), times);

    // Damaged trials are made again, and a file of the user's is left alone.
    let files = desk.list(trials).into_iter().map(|name| format!("{trials}/{name}"));
    let files: Vec<String> = files.collect();
    for file in &files {
        let mut bytes = desk.read(file);
        bytes[81..].reverse();
        std::fs::write(desk.path(file), bytes).unwrap();
    }
    desk.write(&files[0], "mine");
    desk.ok(line).says("0 drawn, 4 unchanged");

    desk.write("a.cfdg", &DOTS.replace("x 1..4", "x 1..2 y 0..9"));
    desk.ok(&format!("{line} --prune"));
    desk.ok(&line.replace("--out out", "--out fresh"));
    assert_eq!(pictures(&desk, "out"), pictures(&desk, "fresh"));
    assert_ne!(pictures(&desk, "out"), picked);
    desk.ok("batch a.cfdg --out out -s 50 --prune");
    assert_eq!(desk.list(trials).len(), 1);
    assert_eq!(desk.text(&files[0]), "mine");
}

#[test]
fn shards_sweeps_films_and_several_designs_are_picked_alike() {
    let desk = Desk::with(&[("in/a.cfdg", DOTS), ("in/é b.cfdg", "shape B { SQUARE [s 1..5 1] }")]);
    let line = "batch in -s 40 --seed 5 --variations 6 --sweep turn=5..70:3 --pick 3";
    desk.ok(&format!("{line} --out whole"))
        .says("a.cfdg: kept 3 of 18")
        .says("b.cfdg: kept 3 of 6");
    desk.ok(&format!("{line} --out parts --shard 1/2"));
    desk.ok(&format!("{line} --out parts --shard 2/2 -j 1"));
    assert_eq!(pictures(&desk, "parts"), pictures(&desk, "whole"));
    assert!(!desk.text("whole/index.html").contains("role=\"table\""));
    desk.ok("batch in --out films -s 30 -a 3 --variations 9 --pick 2 --without Moon")
        .says("4 drawn");
}

#[test]
fn with_and_without_part_the_variations_as_the_counts_do() {
    let desk = Desk::with(&[("a.cfdg", DOTS), ("b.cfdg", "shape B { SQUARE [] }")]);
    desk.ok("batch a.cfdg --out with -s 40 --variations 12 --with Moon");
    desk.ok("batch a.cfdg --out without -s 40 --variations 12 --without Moon");
    let design = cfdg::Design::parse(DOTS).unwrap();
    let mut options = cfdg::Options::default();
    for _ in 0..12 {
        let has_moon = design.stats(&options).unwrap().shows("Moon").unwrap();
        let is_in = |folder| desk.path(&format!("{folder}/a@{}.png", options.chance)).exists();
        assert_eq!((is_in("with"), is_in("without")), (has_moon, !has_moon));
        options.chance = options.chance.offset(1);
    }
    desk.ok("batch a.cfdg b.cfdg --out both -s 40 --variations 12 --with Moon")
        .says("`b.cfdg`: the shapes that are asked for rule out every picture");
}

#[test]
fn a_wrong_choice_is_told_before_anything_is_written() {
    let desk = Desk::with(&[("a.cfdg", DOTS), ("mine/index.html", "mine")]);
    for (flags, words) in [
        ("--with Mon", "did you mean `Moon`"),
        ("--with Moon --without Moon", "both with and without"),
        ("--near 'no code'", "is no variation code"),
        ("--pick 0", "--pick"),
    ] {
        desk.exits(2, &format!("batch a.cfdg --out out --variations 9 {flags}")).says(words);
        assert!(!desk.path("out").exists());
    }
    desk.exits(2, "batch a.cfdg --out mine --variations 9 --pick 2");
    assert_eq!(desk.list("mine"), ["index.html"]);
}

#[test]
fn a_project_picks_for_its_gallery_its_goldens_and_one_work() {
    let project = "[[work]]\ndesign = 'a.cfdg'\nsize = 40\nvariations = 20\nnear = 'K'\npick = 3";
    let desk = Desk::with(&[("a.cfdg", DOTS), ("cfdg.toml", project)]);
    desk.ok("batch");
    desk.ok("test --update");
    desk.ok("test");
    assert_eq!(pictures(&desk, "gallery").len(), 3);
    assert_eq!(pictures(&desk, "goldens"), pictures(&desk, "gallery"));
    desk.ok("--work a one.png").says("has 3 pictures, and this is the first, `a@K`");
    assert_eq!(desk.read("one.png"), desk.read("gallery/a@K.png"));
}

#[test]
fn a_picture_that_is_ruled_out_becomes_no_golden() {
    let project = "[[work]]\ndesign = 'a.cfdg'\nsize = 40\nvariations = 3\nwithout = ['SQUARE']";
    let desk = Desk::with(&[("a.cfdg", DOTS), ("b.cfdg", "shape B { CIRCLE [] }")]);
    desk.ok("test a.cfdg b.cfdg --goldens kept -s 40 --variations 2 --without SQUARE --update")
        .says("rule out every picture");
    assert_eq!(pictures(&desk, "kept"), ["b@A.png", "b@B.png"]);

    desk.write("cfdg.toml", project);
    desk.exits(1, "test --update").says("rule out every picture");
    assert!(!desk.path("goldens/a.png").exists());
    desk.exits(1, "test").says("rule out every picture");
}

/// The values of an attribute on the page.
fn attributes(page: &str, name: &str) -> Vec<String> {
    let values = page.split(name).skip(1).map(|rest| rest.split('"').next().unwrap());
    let entities = [("&quot;", "\""), ("&#39;", "'"), ("&lt;", "<"), ("&gt;", ">"), ("&amp;", "&")];
    let plain =
        |text: &str| entities.iter().fold(text.to_owned(), |own, (from, to)| own.replace(from, to));
    values.map(plain).collect()
}

#[test]
fn the_works_on_the_page_draw_the_same_files_whatever_the_defaults() {
    let defaults = "[defaults]\nsize = 9\nborder = 0\ncrop = true\nvariations = 5\nwith = 'Moon'\n";
    for flags in [
        "-s 30x40 -v C,F --generator 3.4.0 -x 0.7 --format svg",
        r#"-s 1x2cm --dpi 50 --margin 1mm --bleed 2 --marks --seed 'a"\' --seed 007 --author 'Zoë <z>'"#,
        "-s 30 --sweep turn=1..9:2 -D 'CF::Background=[b -0.5]' --view 0.4,0.5,2 --background '#abc'",
        "-s 20 --variations 2 -a 3x5 --morph turn=1..50 --bounce -G 2",
        "-s 20 --variations 2 -a 4 -f 3 --format jpg --quality 50 -I lib",
    ] {
        let desk = Desk::with(&[("art/é @a.cfdg", DOTS), ("lib/x.txt", "")]);
        desk.ok(&format!("batch 'art/é @a.cfdg' --out out {flags}"));
        let mut own = attributes(&desk.text("out/index.html"), " data-lines=\"");
        let shared = own.pop().unwrap();
        let works: String = own.iter().map(|own| format!("[[work]]\n{own}{shared}")).collect();
        desk.write("cfdg.toml", &format!("{defaults}{works}"));
        desk.ok("batch").says("2 drawn");
        let files = |folder: &str| {
            let names = desk.list(folder).into_iter().filter(|name| name.starts_with('é'));
            names.map(|name| desk.read(&format!("{folder}/{name}"))).collect::<Vec<_>>()
        };
        assert!(files("out") == files("gallery") && files("out").len() == 2, "{works}");
    }
}

#[test]
fn a_long_contact_sheet_is_cut_into_pages() {
    let desk = Desk::with(&[("a.cfdg", "shape A { SQUARE [s 1..9 1] }")]);
    desk.ok("batch a.cfdg --out out -s 2 --variations 401 --sheet");
    assert_eq!(desk.size_of("out/a@contact-sheet@5.png").0, 278);
    assert!(desk.text("out/index.html").contains("a%40contact-sheet%405.png\">5</a>"));
    desk.ok("batch a.cfdg --out out -s 2 --variations 2 --sheet --prune");
    assert_eq!(pictures(&desk, "out"), ["a@A.png", "a@B.png", "a@contact-sheet.png"]);
}
