//! Races a folder of designs against an installed Context Free, as whole processes: `cargo bench
//! --bench race -- FOLDER
//! [FLAG…]`. It needs GNU `time`, and `REFERENCE` if that is not `/usr/bin/cfdg`.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

const RUNS: usize = 3;
const TIME_LIMIT: &str = "120";

/// The least time of a few runs, and the peak memory of the last.
struct Cost {
    seconds: f64,
    megabytes: f64,
}

/// None if the program cannot draw the design.
fn measure(
    program: &str,
    flags: &[String],
    design: &Path,
    folder: &Path,
) -> Result<Option<Cost>, Box<dyn Error>> {
    let (report, mut seconds) = (folder.join("memory"), f64::INFINITY);
    for _ in 0..RUNS {
        let mut command = Command::new("time");
        command.args(["-f", "%M", "-o"]).arg(&report).args(["timeout", TIME_LIMIT, program, "-q"]);
        command.args(flags).arg(design).arg(folder.join("picture.png"));
        let started = Instant::now();
        if !command
            .output()
            .map_err(|cause| format!("cannot start GNU time: {cause}"))?
            .status
            .success()
        {
            return Ok(None);
        }
        seconds = seconds.min(started.elapsed().as_secs_f64());
    }
    let kilobytes: f64 = std::fs::read_to_string(report)?.trim().parse()?;
    Ok(Some(Cost { seconds, megabytes: kilobytes / 1024.0 }))
}

fn geometric_mean(values: &[f64]) -> f64 {
    pxfm::f_exp(values.iter().map(|&value| pxfm::f_log(value)).sum::<f64>() / values.len() as f64)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut args = std::env::args().skip(1).filter(|arg| arg != "--bench");
    let Some(folder) = args.next() else {
        println!("To race Context Free: cargo bench --bench race -- FOLDER [FLAG…]");
        return Ok(());
    };
    let mut flags: Vec<String> = args.collect();
    if !flags.iter().any(|flag| flag.starts_with("-v")) {
        flags.push("-vA".to_owned());
    }
    let reference = std::env::var("REFERENCE").unwrap_or_else(|_| "/usr/bin/cfdg".to_owned());
    let version = Command::new(&reference)
        .arg("--version")
        .output()
        .map_err(|cause| format!("{reference}: {cause}"))?;
    let is_old =
        String::from_utf8_lossy(&[version.stdout, version.stderr].concat()).contains("3.4(");
    let our_flags =
        [&flags[..], &[format!("--generator={}", if is_old { "3.4.0" } else { "standard" })]]
            .concat();

    let mut designs: Vec<PathBuf> =
        Path::new(&folder).read_dir()?.flatten().map(|entry| entry.path()).collect();
    designs.retain(|path| path.extension().is_some_and(|extension| extension == "cfdg"));
    designs.sort();
    let (scratch, mut speeds, mut memories) = (tempfile::tempdir()?, Vec::new(), Vec::new());
    println!("{:24} {:>10} {:>10} {:>8} {:>8}", "design", "theirs", "ours", "speed", "memory");
    for design in &designs {
        let name = design.file_stem().unwrap_or_default().display();
        let theirs = measure(&reference, &flags, design, scratch.path())?;
        match (theirs, measure(env!("CARGO_BIN_EXE_cfdg"), &our_flags, design, scratch.path())?) {
            (Some(theirs), Some(ours)) => {
                let (speed, memory) =
                    (theirs.seconds / ours.seconds, ours.megabytes / theirs.megabytes);
                println!(
                    "{name:24} {:8.3} s {:8.3} s {speed:7.1}× {memory:7.2}×",
                    theirs.seconds, ours.seconds
                );
                speeds.push(speed);
                memories.push(memory);
            }
            (None, _) => println!("{name:24} Context Free does not draw it"),
            (_, None) => println!("{name:24} we do not draw it"),
        }
    }
    if speeds.is_empty() {
        return Err("no design was drawn by both".into());
    }
    println!(
        "{:46} {:7.1}× {:7.2}×",
        "geometric mean",
        geometric_mean(&speeds),
        geometric_mean(&memories)
    );
    Ok(())
}
