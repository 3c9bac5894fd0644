//! Runs the manual's shell examples.
//!
//! The `sh` blocks of a page run in order, in a folder that holds `samples` and each design so far
//! whose first line is a comment with its file's name. A block marked `sh setup` builds or installs
//! something, and is left to `.ci/run`. One marked `sh parallel` needs GNU parallel.

use std::process::Command;

use super::{Desk, program};
use crate::manual::{blocks, pages};
use crate::support::files_in;

/// `watch` never ends by itself, so it is stopped once it works. The other commands that draw get a
/// limit on shapes, since the tests' build is far slower than the one that people use.
const PRELUDE: &str = r#"
cfdg() {
    case $1 in
    check | completions | eval | find | fmt | info | init | man) command cfdg "$@" ;;
    watch)
        : >watch.log
        bin/cfdg "$@" >watch.log 2>&1 &
        until grep -q -e Wrote -e Serving watch.log; do kill -0 $!; sleep 0.05; done
        kill $! ;;
    *) command cfdg "$@" -m 2000 ;;
    esac
}
"#;

fn desk_with_samples() -> Desk {
    let desk = Desk::with(&[]);
    for sample in files_in("samples", "cfdg") {
        let name = format!("samples/{}", sample.file_name().unwrap().to_str().unwrap());
        desk.write(&name, &std::fs::read_to_string(sample).unwrap());
    }
    desk.link("bin/cfdg", program().to_str().unwrap());
    desk
}

fn run(desk: &Desk, script: &str) {
    let path = format!("{}:{}", desk.path("bin").display(), std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.args(["-ec", &format!("{PRELUDE}{script}")]).current_dir(desk.path(""));
    let output = shell.env("PATH", path).env("HOME", desk.path("")).output().unwrap();
    let complaints = String::from_utf8_lossy(&output.stderr);
    // The prelude's own limit on shapes is the one thing that an example may be warned of.
    let is_warning =
        |line: &str| line.contains("warning") && !line.contains("maximum of 2000 shapes");
    assert!(
        output.status.success() && !complaints.lines().any(is_warning),
        "{script}\n{complaints}"
    );
}

#[test]
fn every_shell_example_works() {
    let mut examples = 0;
    for (_, page) in pages() {
        let desk = desk_with_samples();
        for (language, text, _) in blocks(&page) {
            let name = text.lines().next().and_then(|line| line.strip_prefix("// "));
            match (language, name) {
                ("cfdg", Some(name)) if name.ends_with(".cfdg") => desk.write(name, text),
                ("sh", _) => {
                    run(&desk, text);
                    examples += 1;
                }
                _ => {}
            }
        }
    }
    assert!(examples > 20, "only {examples} examples were found");
}

/// The page shows no times, so it is the same to the byte.
#[test]
#[ignore = "needs GNU parallel"]
fn the_manuals_shards_give_the_gallery_of_a_single_run() {
    let pages = pages();
    let mut all = pages.iter().flat_map(|(_, page)| blocks(page));
    let (_, script, _) = all.find(|(language, ..)| *language == "sh parallel").unwrap();
    let desk = desk_with_samples();
    let (shards, last) = script.trim_end().rsplit_once('\n').unwrap();
    run(&desk, shards);
    desk.ok(&last["cfdg".len()..]).says(" 0 drawn");
    desk.ok(&last["cfdg".len()..].replace("--out gallery", "--out single"));
    assert_eq!(desk.list("gallery"), desk.list("single"));
    let files = desk
        .list("single")
        .into_iter()
        .filter(|name| name.ends_with(".png") || name == "index.html");
    let differs = |name: &String| {
        desk.read(&format!("gallery/{name}")) != desk.read(&format!("single/{name}"))
    };
    assert!(files.clone().count() > 50);
    assert_eq!(files.filter(differs).collect::<Vec<_>>(), [""; 0]);
}
