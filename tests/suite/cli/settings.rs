//! Settings on the command line: printed commands, lists, and flags that have no effect.

use cfdg::{Inputs, Recipe};
use proptest::prelude::*;

use super::{DOT, Desk};
use crate::samples;
use crate::support::seeded;

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn a_printed_command_gives_the_same_bytes_in_a_shell((settings, format) in samples::settings()) {
        let file = samples::file(&settings, format).unwrap();
        let recipe = Recipe::from_bytes(&file).unwrap().unwrap();
        let output = format!("again.{}", format.extension());
        let line = Inputs::default().command_for(&recipe, "a.cfdg".as_ref(), output.as_ref());
        prop_assert!(!line.contains(char::is_control), "{line}");
        // The test starts the program without a shell on Windows, where only PowerShell reads these.
        prop_assume!(cfg!(unix) || !line.contains('$'));
        let desk = Desk::with(&[("a.cfdg", samples::design())]);
        desk.run_printed(&line);
        prop_assert!(desk.read(&output) == file, "{line}");
    }
}

#[test]
fn a_rate_has_a_flag_of_its_own() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    desk.ok("-v A -s 20 -a 2x4 a.cfdg seconds.gif");
    desk.ok("-v A -s 20 -a 8 --fps 4 a.cfdg frames.gif");
    assert!(desk.read("seconds.gif") == desk.read("frames.gif"));
    desk.ok("--like frames.gif --fps 3 a.cfdg slower.gif");
    desk.ok("info slower.gif").says("8 frames at 3 a second").says("-a 8 --fps 3");
    desk.exits(2, "-a 2x4 --fps 5 a.cfdg o.gif").says("`--fps` repeats");
    desk.exits(2, "--fps 5 a.cfdg o.gif").says("--animate");
}

#[test]
fn repeated_seeds_and_codes_are_lists_where_lists_are_drawn() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    let pictures = |folder| {
        desk.list(folder).into_iter().filter(|name| name.ends_with(".png")).collect::<Vec<_>>()
    };
    desk.ok("batch a.cfdg --out seeds -s 20 --seed 5 --seed oak --seed 5");
    assert_eq!(pictures("seeds"), ["a@5.png", "a@oak.png"]);
    desk.ok("test a.cfdg --goldens codes --update -s 20 -v A,F -v K");
    assert_eq!(pictures("codes"), ["a@A.png", "a@F.png", "a@K.png"]);
    desk.ok("test a.cfdg --goldens kept --update -s 20 --seed 5 --seed 9");
    assert_eq!(pictures("kept"), ["a@5.png", "a@9.png"]);
    desk.ok("test a.cfdg --goldens kept").says("2 same");
    desk.ok("-s 20 --seed 5 --seed 9 a.cfdg o.png").says("only the last `--seed`").says("Seed 9");
    desk.ok("batch a.cfdg --out counted -s 20 -v A -v F --variations 2").says("only the last `-v`");
    assert_eq!(pictures("counted"), ["a@F.png", "a@G.png"]);
}

#[test]
fn seeds_that_one_disk_takes_for_one_name_are_refused() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    for command in ["batch a.cfdg --out o --prune", "test a.cfdg --goldens o --update"] {
        desk.exits(2, &format!("{command} -s 20 --seed oak --seed Oak")).says("share a file");
    }
    assert_eq!(desk.list(""), ["a.cfdg"]);
}

#[test]
fn info_keeps_its_released_lines() {
    let desk = Desk::with(&[("t.cfdg", "CF::Tile = [s 2] shape T { CIRCLE [] }")]);
    desk.ok("-v F -s 2x1cm --dpi 30 --quality 50 -m 50 -T 2 t.cfdg t.jpg");
    desk.ok("info t.jpg").says(
        "size          24x12\nprint size    20x10mm\nborder        2\nminimum size  0.3\n\
         max shapes    50\ndpi           30\nquality       50\ntile          2x2\n",
    );
}

#[test]
fn a_flag_that_is_dropped_or_contradicted_gets_a_word() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    for (flags, words) in [
        ("-a 3 -G 3 a.cfdg o.mp4", "named as MP4, but the flags make it GIF"),
        ("-V a.cfdg o.png", "named as PNG, but the flags make it SVG"),
        ("-J a.cfdg o.svg", "make it JSON"),
        ("a.cfdg o_%V.png", "`-o NAME` fills in"),
        ("--prores a.cfdg o.png", "`--prores` has no effect"),
        ("--prores -V -a 1 a.cfdg o.svg", "`--prores` has no effect with `-V`"),
        ("-J -a 2 a.cfdg o.json", "`-J` draws nothing"),
        ("-J -V a.cfdg o.json", "`-J` draws nothing"),
        ("-a 2 --fps 3 a.cfdg o.png", "`--fps` has no effect"),
        ("--quality 5 a.cfdg o.png", "leave out `--quality`"),
        ("-w 30 a.cfdg o.png", "leave out `-s`"),
        ("-C a.cfdg o.png", "no picture is written"),
    ] {
        desk.ok(&format!("-s 20 {flags}")).says("warning").says(words);
        assert_eq!(desk.ok(&format!("-q -s 20 {flags}")).said, "");
    }
    for flags in ["-a 1x2 a.cfdg o.png", "-a 2 --format apng a.cfdg o.png", "-V a.cfdg o.svg"] {
        assert_eq!(desk.ok(&format!("-s 20 {flags}")).stderr, "", "{flags}");
    }
}

#[test]
fn no_text_of_a_stranger_sends_codes_to_the_terminal() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    let first = desk.ok("-s 20 --seed '\x1b[31m' -D 'k=1 //\x1b[31m' a.cfdg theirs.png");
    let like = desk.ok("--like theirs.png a.cfdg o.png");
    let gallery = desk.ok("batch --like theirs.png --variations 2 a.cfdg --out o");
    for run in [first, like, gallery, desk.ok("info theirs.png")] {
        assert!(!run.said.contains('\x1b'), "{}", run.said);
    }
}
