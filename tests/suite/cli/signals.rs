//! Ctrl-C, and the signals that end a process.

use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};
use std::sync::Arc;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use super::{DOT, Desk, wait_until};

/// One rule that never returns, and that finishes a shape now and then.
const ENDLESS_LOOP: &str =
    "shape Main { loop 1e15 [r 1] { SQUARE [x 0..9] loop 1e4 [] if (0) CIRCLE [] } }";

/// Starts the command with the usual effect for every signal, even where the tests run with some
/// ignored. A handler is reset when a program starts, as an ignored signal is not.
fn start(mut command: Command) -> Child {
    for signal in [SIGINT, SIGHUP] {
        signal_hook::flag::register_conditional_default(signal, Arc::new(true.into())).unwrap();
    }
    command.spawn().unwrap()
}

fn send(signal: i32, child: &Child) {
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}

/// Whether a command has had a tenth of a second of processor time. Only Linux tells, and elsewhere
/// the signal comes at the start of the render.
fn is_well_under_way(child: &Child) -> bool {
    /// The place of the user time, in hundredths of a second, among the fields after the name.
    const USER_TIME: usize = 11;
    let Ok(status) = std::fs::read_to_string(format!("/proc/{}/stat", child.id())) else {
        return true;
    };
    let mut fields = status.rsplit_once(')').unwrap().1.split_whitespace();
    fields.nth(USER_TIME).unwrap().parse::<u64>().unwrap() >= 10
}

fn has_temporary_file(desk: &Desk) -> bool {
    desk.list("").iter().any(|name| name.starts_with(".cfdg-"))
}

#[test]
fn ctrl_c_draws_what_there_is_and_the_recipe_draws_it_again() {
    let tree = "shape Main { SQUARE [hue 0..360 sat 1 b 1] loop 2e3 [] if (0) CIRCLE [] loop 3 [r 120] Main [y 1 s 0.9] }";
    for design in [ENDLESS_LOOP, tree] {
        let desk = Desk::with(&[("a.cfdg", design)]);
        let mut child = start(desk.command("-s 90 --timeout 100 a.cfdg cut.png"));
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        assert!(lines.next().unwrap().unwrap().starts_with("Variation"));
        wait_until(|| is_well_under_way(&child));
        send(SIGINT, &child);
        let output = child.wait_with_output().unwrap();
        assert!(
            output.status.success()
                && String::from_utf8_lossy(&output.stderr).contains("Interrupted")
        );
        desk.ok("--like cut.png a.cfdg again.png");
        assert!(desk.read("cut.png") == desk.read("again.png"), "{design}");
    }
}

#[test]
fn a_film_that_is_ended_leaves_the_old_one_and_no_temporary_file() {
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        let desk = Desk::with(&[("a.cfdg", DOT), ("out.apng", "precious")]);
        let mut child = start(desk.command("-a 100000 --timeout 100 a.cfdg out.apng"));
        wait_until(|| has_temporary_file(&desk));
        send(signal, &child);
        let status = child.wait().unwrap();
        let expected = if signal == SIGINT { (Some(130), None) } else { (None, Some(signal)) };
        assert_eq!((status.code(), status.signal()), expected);
        assert_eq!(desk.list(""), ["a.cfdg", "out.apng"]);
        assert_eq!(desk.text("out.apng"), "precious");
    }
}

#[test]
fn an_interrupted_frame_replaces_no_whole_one() {
    let desk = Desk::with(&[("a.cfdg", ENDLESS_LOOP), ("f_1.png", "precious")]);
    let mut child = start(desk.command("-a 2 --timeout 100 a.cfdg f.png"));
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert!(lines.next().unwrap().unwrap().starts_with("Variation"));
    send(SIGINT, &child);
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(desk.text("f_1.png"), "precious");
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    let mut child = desk
        .command_after("trap '' INT HUP", "-a 100000 --timeout 100 a.cfdg out.apng")
        .spawn()
        .unwrap();
    wait_until(|| has_temporary_file(&desk));
    [SIGINT, SIGHUP, SIGTERM].into_iter().for_each(|signal| send(signal, &child));
    assert_eq!(child.wait().unwrap().signal(), Some(SIGTERM));
}

#[test]
fn a_batch_spares_the_file_that_another_is_writing() {
    let desk = Desk::with(&[("a.cfdg", DOT)]);
    let mut writer = start(desk.command("-a 100000 --timeout 100 a.cfdg out.apng"));
    wait_until(|| has_temporary_file(&desk));
    desk.ok("batch a.cfdg --out . -s 20");
    assert!(has_temporary_file(&desk));
    writer.kill().and_then(|()| writer.wait()).unwrap();
    desk.ok("batch a.cfdg --out . -s 20");
    assert!(!has_temporary_file(&desk), "that of a killed run is removed");
}
