//! The project file, through the commands that read it.

use super::{DOT, Desk};

const TREE: &str =
    "turn = 20\nshape T { CIRCLE [hue 0..360 sat 1 b 0.8] T [y 0.7 r turn s 0.5..0.7] }\n";
const WINTER: &str = r#"version = 1
title = "Winter <b>"
gallery = "site"
goldens = "kept"

[defaults]
size = 40
credit = "The studio"

[[work]]
name = "dusk"
design = "trees/oak.cfdg"
title = "Oak at <dusk>"
credit = "After a woodcut"
seed = ["1303", 978]
size = "1x2cm"
dpi = 50
definitions = { turn = 31 }

[[work]]
design = "dots"
variation = "F"
"#;

fn winter() -> Desk {
    Desk::with(&[
        ("cfdg.toml", WINTER),
        ("trees/oak.cfdg", TREE),
        ("dots/b.cfdg", DOT),
        ("dots/deep/a.cfdg", &DOT.replace("9", "7")),
    ])
}

fn edit(desk: &Desk, old: &str, new: &str) {
    let text = desk.text("cfdg.toml");
    assert!(text.contains(old), "{old}");
    desk.write("cfdg.toml", &text.replace(old, new));
}

#[test]
fn one_command_builds_the_portfolio() {
    let desk = winter();
    desk.ok("batch").says("4 drawn");
    desk.ok(
        "--seed 978 -s 1x2cm --dpi 50 -D turn=31 --title 'Oak at <dusk>' trees/oak.cfdg oak.png",
    );
    desk.ok("-v F -s 40 dots/deep/a.cfdg a.png");
    assert!(desk.read("site/dusk@978.png") == desk.read("oak.png"));
    assert!(desk.read("site/deep/a.png") == desk.read("a.png"));
    let page = desk.text("site/index.html");
    let at = |words| page.find(words).unwrap_or_else(|| panic!("{words}"));
    assert!(
        at("After a woodcut") < at("The studio")
            && !page.contains("<dusk>")
            && !page.contains("Winter <b>")
    );

    edit(&desk, "a woodcut", "an etching");
    desk.ok("batch").says("0 drawn, 4 unchanged");
    assert!(desk.text("site/index.html").contains("After an etching"));
    // A work's title is also in its files.
    edit(&desk, "Oak at", "Elm at");
    desk.ok("batch").says("2 drawn, 2 unchanged");
    desk.ok("info site/dusk@978.png").says("Elm at");
    edit(&desk, "turn = 31", "turn = 32");
    desk.ok("batch").says("2 drawn, 2 unchanged");
}

#[test]
fn the_file_is_found_above_and_its_paths_start_from_it() {
    let desk = winter();
    let mut command = desk.command("batch");
    command.current_dir(desk.path("dots/deep"));
    assert_eq!(Desk::run_with(command, "").code, 0);
    desk.ok("batch").says("4 unchanged");

    let outer = Desk::with(&[
        ("art/p.toml", "[defaults]\nsize = 20\nimport_folders = '.lib'"),
        ("art/a.cfdg", "startshape Main import l.cfdg"),
        ("art/.lib/l.cfdg", DOT),
    ]);
    outer.exits(2, "batch").says("cfdg init");
    outer.ok("batch --project art/p.toml");
    outer.ok("check --project art/p.toml");
    assert_eq!(outer.size_of("art/gallery/a.png"), (20, 20));
    outer.exits(2, "batch art/a.cfdg").says("--out");
    outer.exits(2, "batch art/a.cfdg --out o --project art/p.toml");
}

#[test]
fn flags_win_over_a_work_and_commands_with_inputs_ignore_the_file() {
    let desk = winter();
    desk.ok("batch -s 25 -v K --out other").says("3 drawn");
    assert_eq!(desk.size_of("other/dusk.png"), (25, 25));
    desk.ok("info other/dusk.png").says("-v K").says("turn=31");
    desk.ok("batch trees --out plain");
    assert_eq!(desk.size_of("plain/oak.png"), (500, 500));
}

#[test]
fn one_work_is_drawn_as_the_gallery_has_it() {
    let desk = winter();
    desk.ok("batch");
    desk.ok("--work dusk first.png").says("`dusk@1303`");
    desk.ok("--work dusk@978 second.png");
    desk.ok("--work dusk --seed 978 flag.png");
    desk.ok("--work deep/a a.png");
    for (own, name) in
        [("first", "dusk@1303"), ("second", "dusk@978"), ("flag", "dusk@978"), ("a", "deep/a")]
    {
        assert!(
            desk.read(&format!("{own}.png")) == desk.read(&format!("site/{name}.png")),
            "{own}"
        );
    }
    desk.ok("--work dusk -s A6 dusk.pdf");
    desk.ok("info dusk.pdf").says("--seed 1303 -s 105x148mm");
    desk.exits(2, "--work dusc o.png").says("did you mean `dusk`?");
    desk.exits(2, "--work dusk@1 o.png").says("`dusk@1303`, `dusk@978`");
    desk.exits(2, "--work dusk trees/oak.cfdg o.png").says("only the name of the picture");
    desk.exits(2, "--work dusk --format png cfdg.toml").says("refusing");
}

#[test]
fn a_work_can_be_a_film_a_frame_or_a_sweep_in_its_own_format() {
    let works = "[defaults]\nsize = 20\n\
        [[work]]\nname = 'film'\ndesign = 'a.cfdg'\nframes = 3\nfps = 2\nplays = 2\n\
        [[work]]\nname = 'frame'\ndesign = 'a.cfdg'\nframes = 3\nframe = 2\n\
        [[work]]\nname = 'swept'\ndesign = 'a.cfdg'\nformat = 'svg'\nsweep = { turn = [10, 20, 2] }\n";
    let desk = Desk::with(&[("cfdg.toml", works), ("a.cfdg", TREE)]);
    desk.ok("batch");
    for name in ["film.gif", "frame.png", "swept@turn=20.svg"] {
        desk.ok(&format!("--work {} {name}", name.split('.').next().unwrap()));
        assert!(desk.read(name) == desk.read(&format!("gallery/{name}")), "{name}");
    }
    desk.ok("--work film -f 2 second.png");
    desk.ok("--work swept other.png");
    assert_eq!([desk.size_of("second.png"), desk.size_of("other.png")], [(20, 20); 2]);
    desk.ok("test --update");
    desk.ok("test --strict").says("4 same");
}

#[test]
fn one_command_checks_the_suite() {
    let desk = winter();
    desk.exits(1, "test").says("4 missing");
    desk.ok("test --update");
    assert_eq!(desk.size_of("kept/dusk@978.png"), (20, 39));
    std::fs::rename(desk.path("trees/oak.cfdg"), desk.path("elm.cfdg")).unwrap();
    desk.exits(2, "test").says("cfdg.toml:12:");
    edit(&desk, "trees/oak.cfdg", "elm.cfdg");
    desk.ok("test --strict").says("4 same");

    std::fs::rename(desk.path("dots/b.cfdg"), desk.path("dots/c.cfdg")).unwrap();
    desk.exits(1, "test --strict").says("moved");
    desk.ok("test --update");
    desk.ok("test --strict").says("4 same");

    desk.exits(1, "test -s 30 --only c --report r");
    let page = desk.text("r/index.html").replace("&#39;", "'");
    desk.run_printed(&format!(
        "cfdg test {}",
        page.split(">cfdg test ").nth(1).unwrap().split('<').next().unwrap()
    ));
    assert_eq!(desk.size_of("kept/c.png"), (30, 30));
}

#[test]
fn check_reads_each_design_with_its_definitions() {
    let desk = winter();
    assert_eq!(desk.ok("check").said, "");
    edit(&desk, "turn = 31", "turn = 'nothing'");
    desk.exits(3, "check").says("`nothing`");
}

#[test]
fn a_mistake_is_told_at_its_line_before_anything_is_written() {
    for (old, new, words) in [
        ("size = 40", "sise = 40", "cfdg.toml:7:1: error: there is no key `sise`"),
        ("size = 40", "sise = 40", "did you mean `size`?"),
        ("size = 40", "max-shapes = 40", "did you mean `max_shapes`?"),
        ("title = \"Oak", "titel = \"Oak", "did you mean `title`?"),
        ("design = \"dots", "desing = \"dots", "did you mean `design`?"),
        ("[[work]]\ndesign", "[[works]]\ndesign", "did you mean `work`?"),
        ("gallery = ", "size = 3\ngallery = ", "under `[defaults]`"),
        ("dpi = 50", "goldens = 'g'", "at the top of the file"),
        ("size = 40", "size = true", "cfdg.toml:7:8: error: `size` must be"),
        ("dpi = 50", "quality = 500", "cfdg.toml:17:11:"),
        ("\"Winter <b>\"", "[1]", "cfdg.toml:2:9: error: `title` must be text"),
        ("size = 40", "size = A4", "cfdg.toml:7:"),
        ("version = 1", "version = 2\nnew = 1", "needs a later cfdg"),
        ("design = \"dots\"\n", "", "cfdg.toml:20:1: error: this work names no design"),
        ("oak.cfdg", "oka.cfdg", "did you mean `oak.cfdg`?"),
        ("\"dots\"", "\"dots/z*\"", "cfdg.toml:21:10: error: there is no `.cfdg` file"),
        ("\"dusk\"", "\"B\"", "is already the name of"),
        ("\"dusk\"", "\"../dusk\"", "cfdg.toml:11:8:"),
        ("dpi = 50", "variation = 'A'", "cfdg.toml:17:13: error: give a variation or a seed"),
        ("dpi = 50", "like = 'no.png'", "cfdg.toml:17:8: error: cannot read `no.png`"),
        ("size = 40", "temp_dir = 'no'", "cfdg.toml:7:12:"),
        ("978]", "1303]", "cfdg.toml:15:8: error: the seed"),
        ("dpi = 50", "frame = 2", "give `frames` too"),
        ("turn = 31", "turn = '3 +'", "cfdg.toml:18:24: error: in \"turn=3 +\": expected a value"),
        ("{ turn = 31 }", "['k = 1', 'turn']", "cfdg.toml:18:25:"),
        ("turn = 31", "CF::Impure = 1", "put the name in quotes"),
        ("size = 40", "size = 20x30", "put text in quotes"),
        ("size = 40", "size = “A4”", "straight quotes"),
        ("size = 40", "size\u{a0}= 40", "no-break space"),
        ("\"site\"", "'~/site'", "cfdg.toml:3:11: error: `~` stands"),
    ] {
        let desk = winter();
        edit(&desk, old, new);
        for command in ["batch", "test --update", "check"] {
            desk.exits(2, command).says(words);
        }
        assert_eq!(desk.list(""), ["cfdg.toml", "dots", "trees"]);
    }
}

#[test]
fn definitions_of_every_form_are_taken() {
    let desk = winter();
    let all = "turn = '10 + 21', ink = '#2a9d8f', v = [1, 2], 'twice(n)' = '2 * n', 'CF::Background' = '[b -1]'";
    edit(&desk, "turn = 31", all);
    desk.ok("--work dusk o.png");
}

#[test]
fn what_a_work_drops_gets_a_word_and_what_is_meant_for_films_does_not() {
    let desk = winter();
    edit(&desk, "size = 40", "size = 40\nfps = 3\nzoom = true");
    assert_eq!(desk.ok("--work b b.png").stderr, "");
    desk.ok("--work b -a 2 b.gif");
    desk.ok("info b.gif").says("at 3 a second, zoomed");

    desk.ok("--work b -s 20 -w 30 b.png").says("the size wins");
    assert_eq!(desk.size_of("b.png"), (20, 20));
    edit(&desk, "variation = \"F\"", "size = 25\nwidth = 30");
    desk.ok("--work b b.png").says("the size wins");
    assert_eq!(desk.size_of("b.png"), (25, 25));
    assert_eq!(desk.ok("--work b -w 10 b.png").stderr, "");

    desk.ok("--work dusk@978 other.png");
    assert_eq!(desk.ok("--work dusk@978 --like other.png -s 30 o.png").stderr, "");
    desk.ok("--work dusk --like other.png o.png").says("recipe of `--like` for `seed`\n");
}

#[test]
fn a_project_file_in_the_place_of_a_design_gets_a_hint() {
    let desk = winter();
    desk.exits(2, "batch cfdg.toml").says("`--project` names");
    desk.exits(3, "check cfdg.toml").says("`--project` names");
}

#[test]
fn the_file_may_be_saved_as_on_windows() {
    let text = "\u{feff}title = 2026\r\ngallery = \"new\\site\\\"\r\n[defaults]\r\nsize = '20'\r\ngenerator = 3.4.0\r\n\
        [[work]]\r\nname = 7\r\ndesign = \"art\\trees\\new.cfdg\"\r\nseed = [007, 1.10]\r\n\
        [[work]]\r\ndesign = 'art\\trees\\*.cfdg'\r\n";
    let desk = Desk::with(&[("cfdg.toml", text), ("art/trees/new.cfdg", TREE)]);
    desk.ok("batch").says("3 drawn");
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    std::fs::write(desk.path("cfdg.toml"), wide).unwrap();
    desk.ok("batch").says("3 unchanged");
    for name in ["7@007.png", "7@1.10.png", "new.png"] {
        desk.ok(&format!("info new/site/{name}")).says("3.4.0");
    }
}

#[test]
fn a_design_with_a_work_of_its_own_leaves_its_folder_s() {
    let text = "[defaults]\nsize = 20\n[[work]]\ndesign = 'a.cfdg'\nsize = 30\n[[work]]\ndesign = '.'\n\
        [[work]]\nname = 'all'\ndesign = '**/b*'\n";
    let desk =
        Desk::with(&[("cfdg.toml", text), ("a.cfdg", DOT), ("b.cfdg", DOT), ("x/b2.cfdg", DOT)]);
    desk.ok("batch").says("5 drawn");
    let sizes = ["a", "b", "x/b2", "all/b", "all/x/b2"]
        .map(|name| desk.size_of(&format!("gallery/{name}.png")).0);
    assert_eq!(sizes, [30, 20, 20, 20, 20]);
}

#[test]
#[cfg(unix)]
fn under_the_sandbox_a_project_stays_in_its_folder() {
    let work = "[[work]]\ndesign = 'a.cfdg'\nsize = 20\n";
    for (text, link) in [
        ("gallery = '../out'\ngoldens = '../out'".to_owned(), None),
        ("gallery = 'new/../../out'\ngoldens = 'new/../../out'".to_owned(), None),
        ("[[work]]\ndesign = '../private/b.cfdg'".to_owned(), None),
        ("[[work]]\ndesign = '../private/none.cfdg'".to_owned(), None),
        ("[[work]]\ndesign = '../*/*.cfdg'".to_owned(), None),
        (format!("{work}import_folders = '..'\nsandbox = false"), None),
        (format!("{work}like = '../private/b.png'"), None),
        ("[defaults]\ntemp_dir = '../private'".to_owned(), None),
        ("[[work]]\ndesign = 'l.cfdg'".to_owned(), Some(("theirs/l.cfdg", "../private/b.cfdg"))),
        (format!("gallery = 'o'\ngoldens = 'o'\n{work}"), Some(("theirs/o", "../private"))),
        (
            format!("gallery = 'o'\ngoldens = 'o'\n{work}"),
            Some(("theirs/o/a.png", "../../private/new.png")),
        ),
    ] {
        let desk = Desk::with(&[
            ("theirs/cfdg.toml", &text),
            ("theirs/a.cfdg", DOT),
            ("private/b.cfdg", DOT),
        ]);
        link.iter().for_each(|(name, target)| desk.link(name, target));
        for command in ["batch", "test --update"] {
            desk.exits(2, &format!("{command} --project theirs --sandbox"))
                .says("leads out of the project's folder");
        }
        assert_eq!(
            (desk.list(""), desk.list("private")),
            (vec!["private".into(), "theirs".into()], vec!["b.cfdg".into()])
        );
    }
    let desk = Desk::with(&[
        ("theirs/cfdg.toml", &format!("{work}sandbox = false")),
        ("theirs/a.cfdg", "startshape Main import \"../b.cfdg\""),
        ("b.cfdg", DOT),
    ]);
    desk.exits(1, "batch --project theirs --sandbox").says("the sandbox allows only");
    desk.exits(3, "--work a --project theirs --sandbox o.png").says("the sandbox allows only");
    desk.ok("batch --project theirs");
}

#[test]
fn init_writes_a_file_that_works_and_never_replaces_one() {
    let desk = Desk::with(&[
        ("art/oak.cfdg", TREE),
        ("art/old/oak.cfdg", DOT),
        ("art/it's ü.cfdg", DOT),
        ("art/library.cfdg", "size_ = 3"),
    ]);
    desk.ok("init art").says("3 works");
    let first = desk.text("cfdg.toml");
    desk.ok("batch -s 20").says("3 drawn");
    desk.ok("info gallery/art/old/oak.png").says("--seed 1");
    desk.exits(2, "init").says("exists already");
    assert_eq!(desk.text("cfdg.toml"), first);
    desk.ok("init --project art").says("3 works");
    desk.ok("test --project art --update -s 20").says("3 added");
    Desk::with(&[]).exits(2, "init").says("no `.cfdg` file");
}
