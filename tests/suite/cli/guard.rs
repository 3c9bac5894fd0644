//! No command writes over a design, an import or a read-only file, and odd outputs are written
//! rightly.

use std::io::Read;

use super::{DOT, Desk};

const PART: &str = "shape Part { SQUARE [] }";
const MAIN: &str = "startshape Part import \"part.png\"";

#[test]
fn no_flag_writes_over_a_design_an_import_or_a_link_to_either() {
    let desk = Desk::with(&[("in/a.cfdg", MAIN), ("in/part.png", PART), ("other.cfdg", DOT)]);
    desk.link("to-design.png", "in/a.cfdg");
    desk.link("to-other.png", "other.cfdg");
    desk.link("to-import.png", "in/part.png");
    std::fs::hard_link(desk.path("in/part.png"), desk.path("twin.png")).unwrap();
    desk.ok("test in --goldens gold --update -s 20");
    for target in [
        "in/a.cfdg",
        "other.cfdg",
        "in/part.png",
        "to-design.png",
        "to-other.png",
        "to-import.png",
        "twin.png",
    ] {
        for line in [
            "--format png in/a.cfdg",
            "-V in/a.cfdg -o",
            "-J in/a.cfdg",
            "-a 2 --format gif in/a.cfdg",
            "test in --goldens gold --junit",
        ] {
            desk.exits(2, &format!("{line} {target}")).says("refusing");
        }
    }
    desk.exits(2, "test in --goldens gold --junit gold/a.png").says("refusing");
    for target in ["in/part.png", "to-design.png", "to-other.png", "to-import.png", "twin.png"] {
        desk.exits(2, &format!("watch in/a.cfdg {target}")).says("refusing");
    }
    assert_eq!(
        ["in/a.cfdg", "in/part.png", "other.cfdg"].map(|name| desk.text(name)),
        [MAIN, PART, DOT]
    );
}

#[test]
fn no_picture_of_a_batch_or_suite_lands_on_another_designs_import() {
    let desk = Desk::with(&[("in/a.cfdg", MAIN), ("in/part.png", PART), ("in/part.cfdg", DOT)]);
    desk.exits(2, "batch in --out in -s 20 --force").says("refusing");
    desk.exits(1, "test in --goldens in --update -s 20").says("refusing");
    assert_eq!(desk.text("in/part.png"), PART);
}

#[test]
fn a_read_only_file_stays() {
    let desk = Desk::with(&[("a.cfdg", DOT), ("out/a.png", "precious")]);
    desk.set_mode("out/a.png", 0o444);
    desk.exits(5, "a.cfdg out/a.png").says("read-only");
    desk.exits(5, "batch a.cfdg --out out --force").says("read-only");
    assert_eq!(desk.text("out/a.png"), "precious");
}

#[test]
fn a_link_is_followed_even_if_it_dangles() {
    let desk = Desk::with(&[("a.cfdg", DOT), ("shelf/.keep", "")]);
    desk.link("out.png", "shelf/new.png");
    desk.ok("-s 20 a.cfdg out.png");
    assert!(desk.path("out.png").is_symlink());
    assert_eq!(desk.size_of("shelf/new.png"), (20, 20));
}

#[test]
fn an_empty_file_is_filled_in_place() {
    let desk = Desk::with(&[("a.cfdg", DOT), ("out.png", "")]);
    let mut held = std::fs::File::open(desk.path("out.png")).unwrap();
    desk.ok("-s 20 a.cfdg out.png");
    let mut bytes = Vec::new();
    held.read_to_end(&mut bytes).unwrap();
    assert!(bytes.starts_with(b"\x89PNG") && bytes == desk.read("out.png"));
}

#[test]
fn a_file_in_a_read_only_folder_is_written_and_keeps_its_permissions() {
    use std::os::unix::fs::PermissionsExt;
    let desk = Desk::with(&[("a.cfdg", DOT), ("shelf/out.png", "old")]);
    desk.set_mode("shelf/out.png", 0o640);
    desk.set_mode("shelf", 0o555);
    desk.ok("-s 20 a.cfdg shelf/out.png");
    desk.set_mode("shelf", 0o755);
    assert_eq!(desk.size_of("shelf/out.png"), (20, 20));
    assert_eq!(desk.path("shelf/out.png").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn dev_stdout_adds_to_what_standard_output_holds() {
    let desk = Desk::with(&[("a.cfdg", DOT), ("log", "first\n")]);
    let mut command = desk.command("-V -v A a.cfdg /dev/stdout");
    command.stdout(std::fs::File::options().append(true).open(desk.path("log")).unwrap());
    assert_eq!(Desk::run_with(command, "").code, 0);
    assert!(desk.read("log") == [&b"first\n"[..], &desk.ok("-V -v A a.cfdg").stdout].concat());
}

#[test]
fn a_write_that_is_cut_short_leaves_the_old_file() {
    // An emulator writes files of its own before the command can take the signal.
    let is_emulated = std::env::var_os("CFDG_UNDER_TEST").is_some();
    let limit = if is_emulated { "trap '' XFSZ; ulimit -f 1" } else { "ulimit -f 1" };
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    for (flags, name) in
        [("", "o.png"), ("", "o.svg"), ("", "o.jpg"), ("", "o.tiff"), ("-a 3", "o.gif")]
    {
        desk.write(name, "precious");
        let run = Desk::run_with(desk.command_after(limit, &format!("{flags} a.cfdg {name}")), "");
        assert_eq!((run.code, desk.text(name)), (5, "precious".to_owned()), "{}", run.said);
    }
    assert_eq!(desk.list("").len(), 6, "no temporary file is left");
}
