//! The plain command.

use std::io::{BufRead, BufReader};

use super::{DOT, Desk};

#[test]
fn flags_take_every_form() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    desk.ok("-v ABC -w 60 -h 40 -b -1 a.cfdg one.png");
    for line in [
        "-qPd -vabc -s60x40 -b-1",
        "--variation=731 --width=60 --height 40 --bordersize=-1",
        "-v X -v 0x2db -w60 -h40 -b -1 -j 3",
    ] {
        desk.ok(&format!("{line} a.cfdg other.png"));
        assert!(desk.read("one.png") == desk.read("other.png"), "{line}");
    }
    assert_eq!(desk.size_of("one.png"), (60, 40));
    for help in ["-?", "--help", "-h", "batch -h"] {
        desk.ok(help).says("Usage:");
    }
    desk.ok("--version").says(env!("CARGO_PKG_VERSION"));
}

#[test]
fn the_printed_code_draws_the_picture_again() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    let said = desk.ok("a.cfdg lucky.png").said;
    desk.ok(&format!(
        "-v {} a.cfdg -o 'again-%%.png'",
        said.lines().find_map(|line| line.strip_prefix("Variation ")).unwrap()
    ));
    assert!(desk.read("lucky.png") == desk.read("again-%.png"));
}

#[test]
fn it_reads_standard_input_and_writes_standard_output_quietly() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    assert_eq!(desk.ok("-q -v A a.cfdg file.png").said, "");
    for line in ["-v A -", "-v A - -"] {
        let run = Desk::run_with(desk.command(line), DOT);
        assert!(run.stdout == desk.read("file.png") && run.stderr.is_empty(), "{line}");
    }
}

#[test]
fn each_kind_of_failure_has_its_exit_code_and_spares_the_output() {
    let desk = Desk::with(&[
        ("a.cfdg", DOT),
        ("syntax.cfdg", "shape Main {\n  SQUARE [x]\n}"),
        ("undefined.cfdg", "shape Main { Gone [] }"),
        ("library.cfdg", "rule Part { SQUARE { } }"),
        ("endless.cfdg", "shape Main { Main [] }"),
        ("huge.cfdg", "CF::Tile = [s 1] shape Main { SQUARE [s 1e6] }"),
        ("out.png", "precious"),
    ]);
    let cases = [
        (2, "-w 9 a.cfdg", "10"),
        (2, "-s 2000000000 a.cfdg", "262144"),
        (2, "-b 3 a.cfdg", "border"),
        (2, "-v A1 a.cfdg", "variation code"),
        (2, "-v A --seed 1 a.cfdg", "--seed"),
        (2, "-f 2 a.cfdg", "--animate"),
        (2, "-a 2 -f 3 a.cfdg", "only 2 frames"),
        (3, "absent.cfdg", "absent.cfdg"),
        (3, "syntax.cfdg", "syntax.cfdg:2:11: error: "),
        (3, "-D k= a.cfdg", "-D:1:3: error: "),
        (5, "undefined.cfdg", "undefined.cfdg:1:14: error: "),
        (5, "--timeout 0.05 endless.cfdg", "time limit"),
        (5, "huge.cfdg", "repeats"),
        (6, "-T 2 a.cfdg", "tiled"),
        (9, "library.cfdg", "start shape"),
    ];
    for (code, line, words) in cases {
        assert!(desk.exits(code, &format!("-q {line} out.png")).stderr.contains(words), "{line}");
    }
    assert_eq!(desk.text("out.png"), "precious");
    assert_eq!(desk.list("").len(), 7, "no temporary file is left");
    desk.exits(2, "a.cfdg out.bmp").says("png, svg, jpg");
    desk.exits(5, "a.cfdg absent/out.png").says("absent/out.png");
    desk.exits(2, "-V a.cfdg ./a.cfdg").says("refusing");
    assert_eq!(desk.text("a.cfdg"), DOT);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_or_a_closed_pipe_is_an_error() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    desk.exits(5, "a.cfdg /dev/full").says("No space left");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = desk.command("a.cfdg");
    command.stdout(writer);
    assert_eq!(Desk::run_with(command, "").says("Broken pipe").code, 5);
}

#[test]
fn the_extension_or_a_flag_chooses_the_format() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    for (line, name, start) in [
        ("", "b.JPG", "\u{fffd}\u{fffd}"),
        ("", "b.webp", "RIFF"),
        ("", "b.gif", "GIF89a"),
        ("", "b.svg", "<?xml"),
        ("-V", "b.out", "<?xml"),
        ("-J", "b.json", "{"),
        ("", "b", "\u{fffd}PNG"),
    ] {
        desk.ok(&format!("-s 20 {line} a.cfdg {name}"));
        assert!(String::from_utf8_lossy(&desk.read(name)).starts_with(start), "{name}");
    }
    assert!(desk.ok("-s 20 --format webp a.cfdg").stdout.starts_with(b"RIFF"));
}

#[test]
fn definitions_and_folders_reach_the_design() {
    let desk = Desk::with(&[
        ("art/a.cfdg", "startshape Row import row.cfdg"),
        ("shelf/row.cfdg", "n = 2 shape Row { loop n [x 1] SQUARE [] }"),
    ]);
    desk.exits(3, "-C art/a.cfdg");
    desk.ok("-I shelf -D n=2+3 art/a.cfdg out.png").says("5 shapes");
    for (flags, code) in [("", 0), ("--sandbox", 3)] {
        let mut command = desk.command(&format!("-C {flags} art/a.cfdg"));
        command.env("CFDG_PATH", "shelf");
        assert_eq!(Desk::run_with(command, "").code, code);
    }
}

#[test]
fn frames_are_numbered_and_shards_share_them() {
    let desk = Desk::with(&[("a.cfdg", DOT), ("all/.keep", ""), ("part/.keep", "")]);
    desk.ok("-v B -s 30 -a 2x5 a.cfdg all/f.png");
    assert_eq!(desk.list("all")[1..], (1..=10).map(|number| format!("f_{number:02}.png")).collect::<Vec<_>>());
    desk.ok("-v B -s 30 -a 10 --shard 2/4 a.cfdg -o part/%v-%f.png");
    assert_eq!(desk.list("part")[1..], ["b-02.png", "b-06.png", "b-10.png"]);
    desk.ok("-v B -s 30 -a 10 -f 6 a.cfdg one.png");
    desk.ok("--like one.png a.cfdg like.png");
    ["part/b-06.png", "one.png", "like.png"]
        .iter()
        .for_each(|name| assert!(desk.read(name) == desk.read("all/f_06.png"), "{name}"));
}

#[test]
fn like_takes_a_pictures_recipe_as_the_defaults() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    desk.ok("--seed oak -s 30 -b 0 -D size_=2 a.cfdg small.png");
    desk.ok("--seed oak -s 90 -b 0 -D size_=2 a.cfdg expected.png");
    assert_eq!(desk.ok("--like small.png -s 90 a.cfdg large.png").stderr, "");
    assert!(desk.read("large.png") == desk.read("expected.png"));
    desk.ok("info small.png").says("seed          oak").says("size_=2");
    desk.write("a.cfdg", &DOT.replace("0.8", "0.7"));
    desk.ok("--like small.png a.cfdg large.png").says("has changed");
    desk.exits(5, "info a.cfdg").says("not a PNG");
}

#[cfg(unix)]
#[test]
fn display_gets_the_file_as_one_argument() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    desk.ok("-q --display 'wc -c' a.cfdg 'a; b.png'").says(&format!("{} a; b.png", desk.read("a; b.png").len()));
    let shown = desk.ok("-q --display echo a.cfdg").said;
    assert!(std::fs::read(shown.trim()).unwrap().starts_with(b"\x89PNG"));
    std::fs::remove_dir_all(std::path::Path::new(shown.trim()).parent().unwrap()).unwrap();
}

#[cfg(unix)]
#[test]
fn the_first_ctrl_c_draws_what_there_is() {
    let desk = Desk::with(&[("a.cfdg", "shape Main { loop 1e15 [r 1] { SQUARE [] loop 1e5 [] if (0) CIRCLE [] } }")]);
    let mut child = desk.command("a.cfdg out.png").spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert!(lines.next().unwrap().unwrap().starts_with("Variation"));
    assert!(
        std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
    assert!(child.wait().unwrap().success());
    assert_eq!(desk.size_of("out.png"), (500, 500));
}
