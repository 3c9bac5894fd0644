//! What differs between systems and their disks.

use super::{DOT, Desk};

/// One name with its accent as a part of the letter, and with the accent after the letter.
const COMPOSED: &str = "caf\u{e9}";
const DECOMPOSED: &str = "cafe\u{301}";

fn rename(desk: &Desk, from: &str, to: &str) {
    std::fs::rename(desk.path(from), desk.path("between")).unwrap();
    std::fs::rename(desk.path("between"), desk.path(to)).unwrap();
}

#[test]
fn a_suite_survives_another_disks_spelling_and_line_ends() {
    let desk = Desk::with(&[(&format!("in/{COMPOSED}.cfdg"), DOT), ("in/Oak.cfdg", DOT)]);
    desk.ok("test in --goldens gold --update -s 20");
    desk.ok("test in --goldens gold --update -s 20 -v B,C");
    rename(&desk, &format!("in/{COMPOSED}.cfdg"), &format!("in/{DECOMPOSED}.cfdg"));
    rename(&desk, "in/Oak.cfdg", "in/oak.cfdg");
    desk.write("in/oak.cfdg", &DOT.replace('\n', "\r\n"));
    desk.write("gold/cfdg-suite.json", &desk.text("gold/cfdg-suite.json").replace('\n', "\r\n"));
    for flags in ["", "--update --prune", ""] {
        desk.ok(&format!("test in --goldens gold --exact --strict {flags}"))
            .says("6 pictures: 6 same\n");
    }
    rename(&desk, &format!("in/{DECOMPOSED}.cfdg"), &format!("in/{COMPOSED}.cfdg"));
    desk.ok("test in --goldens gold --exact --strict").says("6 same");
}

#[test]
fn pruning_spares_a_picture_whose_name_changed_only_its_case() {
    let desk = Desk::with(&[("in/Oak.cfdg", DOT)]);
    desk.ok("batch in --out out -s 20");
    rename(&desk, "in/Oak.cfdg", "in/oak.cfdg");
    desk.ok("batch in --out out -s 20 --prune");
    assert_eq!(desk.size_of("out/oak.png"), (20, 20));
    assert_eq!(desk.list("out").len(), 4);
}

#[test]
fn a_hard_link_to_a_design_is_not_written_over() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    std::fs::hard_link(desk.path("a.cfdg"), desk.path("a.png")).unwrap();
    desk.exits(2, "a.cfdg a.png").says("refusing");
}

#[cfg(windows)]
mod windows {
    use std::os::windows::fs::OpenOptionsExt;

    use super::{DOT, Desk};

    #[test]
    fn patterns_are_expanded_among_the_inputs_alone() {
        let desk = Desk::with(&[("[old]/a.cfdg", DOT), ("[old]/B.CFDG", DOT), ("c.cfdg", DOT)]);
        desk.ok(r"batch '[old]\*.cfdg' --out out -s 20 --title *.cfdg").says("2 drawn");
        assert!(desk.text("out/index.html").contains("<h1>*.cfdg</h1>"));
        desk.ok("check *.cfdg");
        desk.ok("?.cfdg c.png");
        desk.exits(2, "*/*.cfdg c.png").says("2 files");
        desk.exits(3, "check z*.cfdg").says("z*.cfdg");
    }

    #[test]
    fn no_forbidden_name_is_made() {
        let desk = Desk::with(&[("a.cfdg", DOT)]);
        for name in ["nul.png", "COM1.png", "a.cfdg:b.png", "what?.png", "'a.png '"] {
            desk.exits(2, &format!("--format png a.cfdg {name}")).says("on Windows");
        }
        desk.ok("-s 20 a.cfdg NUL");
        desk.ok("-s 20 -v AUX a.cfdg -o %v.png");
        desk.ok("-s 20 --seed 'a:b?' a.cfdg -o %v.png");
        assert_eq!(desk.list(""), ["a.cfdg", "aux_.png", "a~3a~b~3f~.png"]);
    }

    #[test]
    fn a_file_that_another_program_holds_is_waited_for() {
        let desk = Desk::with(&[("a.cfdg", DOT), ("a.png", "old")]);
        const SHARE_READING: u32 = 1;
        let mut viewer = std::fs::File::options();
        viewer.read(true).share_mode(SHARE_READING);
        let held = viewer.open(desk.path("a.png")).unwrap();
        desk.exits(5, "-s 20 a.cfdg a.png");
        assert_eq!((desk.text("a.png").as_str(), desk.list("").len()), ("old", 2));

        let mut waiting = desk.command("-s 20 a.cfdg a.png").spawn().unwrap();
        std::thread::sleep(std::time::Duration::from_secs(1));
        drop(held);
        assert!(waiting.wait().unwrap().success());
        assert_eq!(desk.size_of("a.png"), (20, 20));
    }

    #[test]
    fn display_keeps_backslashes() {
        let desk = Desk::with(&[("a.cfdg", DOT), ("my tools/.keep", "")]);
        std::fs::copy(crate::cli::program(), desk.path("my tools/show.exe")).unwrap();
        desk.ok(r#"-q -v OAK --display '".\my tools\show.exe" info' a.cfdg a.png"#).says("OAK");
    }
}
