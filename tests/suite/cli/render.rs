//! The plain command.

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
        ("endless.cfdg", "shape Main { if (rand() < 2) Main [] }"),
        ("huge.cfdg", "CF::Tile = [s 1] shape Main { SQUARE [s 1e6] }"),
        ("out.png", "precious"),
    ]);
    let cases = [
        (2, "-w 9 a.cfdg", "10"),
        (2, "-s 2000000000 a.cfdg", "262144"),
        (2, "-b 3 a.cfdg", "border"),
        (2, "-v A1 a.cfdg", "variation code"),
        (2, "-v A --seed 1 a.cfdg", "--seed"),
        (2, "-v oak-1 a.cfdg", "--seed oak-1"),
        (2, "--painter pen a.cfdg", "exact or skia"),
        (2, "-f 2 a.cfdg", "give `-a` too"),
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
    assert_eq!(
        desk.list("all")[1..],
        (1..=10).map(|number| format!("f_{number:02}.png")).collect::<Vec<_>>()
    );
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
    desk.ok("-q --display 'wc -c' a.cfdg 'a; b.png'")
        .says(&format!("{} a; b.png", desk.read("a; b.png").len()));
    let shown = desk.ok("-q --display echo a.cfdg").said;
    assert!(std::fs::read(shown.trim()).unwrap().starts_with(b"\x89PNG"));
    std::fs::remove_dir_all(std::path::Path::new(shown.trim()).parent().unwrap()).unwrap();
}

#[test]
fn command_lines_of_context_free_mean_the_same() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    desk.ok("-v A -s 100 -b -0.5 a.cfdg plain.png");
    for flags in ["-s 100 -b -.5", "-s 100.0 -b -0.5", "-s 100 -b -0.5 -T 1"] {
        desk.ok(&format!("-v A {flags} a.cfdg -o -%v.png"));
        let [expected, found] = ["plain.png", "-a.png"].map(|name| desk.image(name));
        assert!(expected == found, "{flags}");
    }
}

#[test]
fn a_mistyped_command_names_the_right_one() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    for (typed, meant) in [("bacth", "batch"), ("chek", "check"), ("tset", "test")] {
        assert!(
            Desk::run_with(desk.command(&format!("{typed} a.cfdg")), "")
                .says(&format!("cfdg {meant}"))
                .code
                != 0
        );
    }
    assert_eq!(desk.text("a.cfdg"), DOT);
}

#[test]
fn a_problem_is_not_told_as_a_warning_and_again_as_an_error() {
    let desk = Desk::with(&[("a.cfdg", "shape Main { SQUARE [] Gone [] }")]);
    assert_eq!(desk.exits(5, "a.cfdg out.png").stderr.matches("has no rules").count(), 1);
}

#[test]
fn like_brings_back_the_resolution_the_quality_and_a_whole_film() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    for (flags, first, extension) in [
        ("--dpi 300 --quality 20", "still.png", "jpg"),
        ("--dpi 72 --painter skia -c -x 2", "still.png", "png"),
        ("-a 2x3 -z", "film.apng", "apng"),
    ] {
        desk.ok(&format!("-v Q -s 40 {flags} a.cfdg {first}"));
        desk.ok(&format!("-v Q -s 40 {flags} a.cfdg expected.{extension}"));
        desk.ok(&format!("--like {first} a.cfdg found.{extension}"));
        assert!(
            desk.read(&format!("found.{extension}")) == desk.read(&format!("expected.{extension}")),
            "{flags}"
        );
    }
}

#[test]
fn the_time_limit_holds_while_input_is_awaited() {
    let desk = Desk::with(&[]);
    let mut child = desk.command("--timeout 0.2 - out.png").spawn().unwrap();
    let _open_input = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(5));
}
