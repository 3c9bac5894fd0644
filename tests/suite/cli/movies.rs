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
        let probe =
            Command::new("ffprobe").args(entries.split(' ')).arg(desk.path(name)).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&probe.stdout).trim(), expected, "{name}");
    }
}

#[cfg(unix)]
#[test]
fn an_ffmpeg_that_hangs_or_claims_success_leaves_the_old_movie() {
    let desk = Desk::with(&[("a.cfdg", DOT), ("out.mp4", "precious")]);
    for (script, code) in [
        ("exec sleep 100", 5),
        ("for last; do :; done; cat >/dev/null; echo half >\"${last#file:}\"", 8),
    ] {
        // A file that this process had open for writing could not be started at once.
        desk.write("script", &format!("#!/bin/sh\n{script}\n"));
        let install = "mkdir -p bin; cp script bin/ffmpeg; chmod +x bin/ffmpeg; export PATH=\"$PWD/bin:$PATH\"";
        let limit = if code == 5 { 0.5 } else { 100.0 };
        let run = Desk::run_with(
            desk.command_after(install, &format!("--timeout {limit} -s 20 -a 3 a.cfdg out.mp4")),
            "",
        );
        assert_eq!((run.code, desk.text("out.mp4")), (code, "precious".to_owned()), "{}", run.said);
    }
}

#[test]
#[ignore = "needs ffmpeg and ffprobe"]
fn real_films_keep_their_colours_and_their_bytes() {
    let desk = Desk::with(&[(
        "a.cfdg",
        "CF::Size = [s 1] shape Main { SQUARE [s 2 hue 120 sat 0.8 b 0.8] }",
    )]);
    for (flags, name) in [("", "out.mp4"), ("", "out.webm"), ("--prores", "out.mov")] {
        desk.ok(&format!("-v A -a 3 -s 64 -j 3 {flags} a.cfdg {name}"));
        let first = desk.read(name);
        desk.ok(&format!("-v A -a 3 -s 64 -j 1 {flags} a.cfdg {name}"));
        assert!(desk.read(name) == first, "{name}");

        let entries =
            "-v error -of csv=p=0 -show_entries stream=color_space,color_primaries,color_transfer";
        let probe =
            Command::new("ffprobe").args(entries.split(' ')).arg(desk.path(name)).output().unwrap();
        let stated = String::from_utf8(probe.stdout).unwrap();
        assert!(stated.trim().trim_end_matches(',') == "bt709,iec61966-2-1,bt709", "{stated}");
        let to_pixels = "-v error -f rawvideo -pix_fmt rgb24 -".split(' ');
        let pixels = Command::new("ffmpeg")
            .arg("-i")
            .arg(desk.path(name))
            .args(to_pixels)
            .output()
            .unwrap()
            .stdout;
        let last = pixels.last_chunk::<3>().unwrap();
        assert!(
            last.iter().zip([41, 204, 41]).all(|(found, wanted)| found.abs_diff(wanted) <= 3),
            "{name}: {last:?}"
        );
    }
}

#[test]
#[ignore = "needs ffmpeg and ffprobe"]
fn a_gallery_of_movies_is_kept_and_mended() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    for format in ["mp4", "webm", "mov", "prores"] {
        let line = format!("batch a.cfdg --out out -s 32 -a 3 --format {format}");
        desk.ok(&line).says("1 drawn");
        desk.ok(&line).says("1 unchanged");
        let name = format!("out/a.{}", format.replace("prores", "mov"));
        let whole = desk.read(&name);
        std::fs::write(desk.path(&name), &whole[..whole.len() - 9]).unwrap();
        desk.ok(&line).says("1 drawn");
        assert!(desk.read(&name) == whole);
    }
}
