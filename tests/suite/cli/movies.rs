//! Movies through `ffmpeg`.

use std::process::Command;

use super::{DOT, Desk};

#[test]
fn a_missing_ffmpeg_says_what_to_do() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    let mut command = desk.command("-a 3 a.cfdg out.mp4");
    command.env("PATH", desk.path("nowhere"));
    assert_eq!(Desk::run_with(command, "").says("install `ffmpeg`").code, 8);
    assert_eq!(desk.list(""), ["a.cfdg"]);
    desk.exits(2, "a.cfdg out.mp4").says("-a FRAMES");
}

#[cfg(unix)]
#[test]
fn a_failing_ffmpeg_is_quoted() {
    let desk = Desk::with(&[("a.cfdg", DOT), ("out.webm", "precious")]);
    // `sh` stands in for it: it refuses the arguments, and says so.
    std::fs::create_dir(desk.path("bin")).unwrap();
    std::os::unix::fs::symlink("/bin/sh", desk.path("bin/ffmpeg")).unwrap();
    let mut command = desk.command("-a 3 a.cfdg out.webm");
    command.env("PATH", desk.path("bin"));
    assert_eq!(Desk::run_with(command, "").says("`ffmpeg` failed").code, 8);
    assert_eq!(desk.text("out.webm"), "precious");
}

#[test]
#[ignore = "needs ffmpeg and ffprobe"]
fn real_films_have_their_codec_size_rate_and_frames() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    for (flags, name, expected) in [
        ("", "-odd name.mp4", "h264,64,42,5/1,10"),
        ("", "out.webm", "vp9,63,41,5/1,10"),
        ("-Q", "out.mov", "h264,64,42,5/1,10"),
        ("-Q --prores", "out.mov", "prores,63,41,5/1,10"),
    ] {
        desk.ok(&format!("-a 2x5 -s 63x41 {flags} -- a.cfdg '{name}'"));
        let entries = "-v error -count_frames -of csv=p=0 -show_entries stream=codec_name,width,height,r_frame_rate,nb_read_frames";
        let probe = Command::new("ffprobe").args(entries.split(' ')).arg(desk.path(name)).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&probe.stdout).trim(), expected, "{name}");
    }
}
