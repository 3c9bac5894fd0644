//! `--temp-dir` and `--max-disk`.

use super::Desk;

const MANY: &str = "shape Main { loop 2e5 [r 1] SQUARE [x 1..99 b rand()] }";
const CRAMPED: &str = "-v A -s 100 --max-memory 4M a.cfdg";

fn desk() -> Desk {
    Desk::with(&[("a.cfdg", MANY), ("scratch/keep", "")])
}

#[test]
fn shapes_go_to_the_chosen_folder_and_leave_nothing_there() {
    let desk = desk();
    desk.ok("-v A -s 100 a.cfdg roomy.png");
    desk.ok(&format!("{CRAMPED} --temp-dir scratch cramped.png"));
    assert!(desk.read("roomy.png") == desk.read("cramped.png"));
    assert_eq!(desk.list("scratch").len(), 1);
    desk.exits(5, &format!("{CRAMPED} --max-disk 0 o.png")).says("memory limit of 4 MB");
    desk.exits(5, &format!("{CRAMPED} --max-disk 5M o.png")).says("disk limit of 5 MB");
    desk.exits(2, &format!("{CRAMPED} --temp-dir nowhere o.png")).says("`nowhere` is no folder");
}

/// A limit on the size of files stands in for a full disk.
#[cfg(unix)]
#[test]
fn a_full_disk_is_an_error_that_names_the_folder() {
    let desk = desk();
    desk.write("o.png", "precious");
    // The first fails at the first write, and the second at a later one.
    for blocks in [2000, 7000] {
        let limit = format!("ulimit -f {blocks}");
        let command = desk.command_after(&limit, &format!("{CRAMPED} --temp-dir scratch o.png"));
        let run = Desk::run_with(command, "").says("shapes cannot be moved to `scratch`");
        assert_eq!((run.code, desk.text("o.png")), (5, "precious".to_owned()));
    }
}

#[cfg(unix)]
#[test]
fn a_full_disk_is_no_worse_than_none() {
    let desk = desk();
    let roomier = CRAMPED.replace("4M", "10M");
    desk.ok(&format!("{roomier} --max-disk 0 none.png"));
    for blocks in [2000, 10_000] {
        let limit = format!("ulimit -f {blocks}");
        let run = Desk::run_with(desk.command_after(&limit, &format!("{roomier} o.png")), "");
        assert_eq!(run.code, 0);
        assert!(desk.read("none.png") == desk.read("o.png"));
    }
}

/// The sizes of the files without a name that a running command has open.
#[cfg(target_os = "linux")]
fn bytes_on_disk(child: &std::process::Child) -> u64 {
    let open =
        std::fs::read_dir(format!("/proc/{}/fd", child.id())).into_iter().flatten().flatten();
    let has_no_name = |link: &std::path::PathBuf| {
        link.read_link().is_ok_and(|name| name.to_string_lossy().ends_with(" (deleted)"))
    };
    let files = open.map(|entry| entry.path()).filter(has_no_name);
    files.filter_map(|link| link.metadata().ok()).map(|file| file.len()).sum()
}

/// Each picture needs about 9 MB of disk.
#[cfg(target_os = "linux")]
#[test]
fn pictures_side_by_side_share_the_disk() {
    let desk = desk();
    let limits = "-j 4 --max-memory 8M --max-disk 12M --temp-dir scratch";
    let command = format!("batch a.cfdg --out o -q -s 200 --variations 4 {limits}");
    let mut child = desk.command(&command).spawn().unwrap();
    let mut most = 0;
    while child.try_wait().unwrap().is_none() {
        // A file can close and another open while they are listed, but not in two lists running.
        most = most.max(bytes_on_disk(&child).min(bytes_on_disk(&child)));
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    assert!(child.wait().unwrap().success());
    assert!((1..=12 << 20).contains(&most), "{most} bytes");
}

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn the_default_memory_limit_follows_the_limits_of_the_process() {
    let desk = Desk::with(&[("a.cfdg", "shape A { SQUARE [] A [r 1] A [r 2] }")]);
    let command = desk.command_after("ulimit -d 204800", "-j 2 --max-disk 0 a.cfdg o.png");
    assert_eq!(Desk::run_with(command, "").says("memory limit of 120 MB").code, 5);
}

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn more_threads_than_the_process_has_memory_for_still_draw() {
    let desk = desk();
    let command = desk.command_after("ulimit -v 2000000", "-j 1024 -s 100 a.cfdg o.png");
    assert_eq!(Desk::run_with(command, "").code, 0);
}

/// The file that a running command has open and has written shapes to, as the system names it.
#[cfg(target_os = "linux")]
fn spill_file_of(mut command: std::process::Command) -> String {
    let mut child = command.spawn().unwrap();
    let mut found = None;
    super::wait_until(|| {
        let open = std::fs::read_dir(format!("/proc/{}/fd", child.id())).unwrap().flatten();
        let mut written = open.map(|entry| entry.path()).filter(|link| {
            link.metadata().is_ok_and(|file| file.is_file() && file.len() > 1 << 20)
        });
        found = written.find_map(|link| {
            Some(link.read_link().ok()?.to_str()?.strip_suffix(" (deleted)")?.to_owned())
        });
        found.is_some()
    });
    child.kill().and_then(|()| child.wait()).unwrap();
    found.unwrap()
}

#[cfg(target_os = "linux")]
#[test]
fn the_file_has_no_name_and_is_never_in_a_folder_held_in_memory() {
    let desk = desk();
    desk.write("a.cfdg", &MANY.replace("2e5", "1e15"));
    let endless = format!("{CRAMPED} --max-disk 2G o.png");
    let chosen = spill_file_of(desk.command(&format!("{endless} --temp-dir scratch")));
    assert!(chosen.contains("/scratch/"), "{chosen}");
    assert_eq!(desk.list("scratch").len(), 1, "a killed command leaves nothing");

    let mut command = desk.command(&endless);
    command.env("TMPDIR", "/dev/shm");
    let default = spill_file_of(command);
    assert!(default.starts_with("/var/tmp/"), "{default}");
}

/// The most kilobytes that the system has given to a command, which ends at a limit.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
fn peak_at_the_limit(desk: &Desk, words: &str) -> u64 {
    let mut child = desk.command(words).spawn().unwrap();
    let mut peak_kilobytes = 0;
    while child.try_wait().unwrap().is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let peak = status.split_whitespace().skip_while(|&word| word != "VmHWM:").nth(1);
        peak_kilobytes = peak.map_or(peak_kilobytes, |number| number.parse().unwrap());
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    assert_eq!(child.wait().unwrap().code(), Some(5));
    peak_kilobytes
}

/// An emulator's own memory would count too, so this runs on x86-64 alone.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn one_huge_path_from_disk_stays_near_the_memory_limit() {
    let desk = desk();
    desk.write(
        "a.cfdg",
        "path S { MOVETO(0, 0) loop 5e5 [r 170] CURVETO(1, 1, 9, 0, 0, 9) FILL [] }",
    );
    let peak_kilobytes = peak_at_the_limit(&desk, "-q -j 2 --max-memory 75M a.cfdg o.png");
    assert!((20 << 10..112 << 10).contains(&peak_kilobytes), "{peak_kilobytes} KB");
}

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn starting_again_on_one_thread_takes_no_more_from_the_system() {
    let desk = Desk::with(&[("a.cfdg", "shape A { loop 9 [r 3] SQUARE [] A [r 1] A [r 2] }")]);
    let peak = |threads| {
        peak_at_the_limit(&desk, &format!("-q -j {threads} --max-memory 60M a.cfdg o.png"))
    };
    let (alone, again) = (peak(1), peak(4));
    // The threads' timing moves the second figure between 7 and 19 MB above the first. If freed
    // memory is not handed back, it is 40 MB or more above.
    assert!(alone > 30 << 10 && again < alone + (30 << 10), "{alone} and {again} KB");
}
