//! Generated designs against an installed Context Free. It is not part of a plain `cargo test`:
//!
//!     REFERENCE=/usr/bin/cfdg COUNT=3000 cargo test --release reference -- --ignored --nocapture

use std::process::Command;

use rayon::prelude::*;

use crate::{generate, support};

#[derive(Debug, PartialEq)]
enum Verdict {
    Same,
    /// The same once the area shown is fixed. Context Free frames curves by a coarse outline.
    Reframed,
    Refused,
    Different,
}

#[test]
#[ignore = "needs Context Free"]
fn generated_designs_give_the_references_picture() {
    let reference = std::env::var("REFERENCE").expect("REFERENCE names Context Free's program");
    let count: u64 = std::env::var("COUNT").map_or(1000, |count| count.parse().unwrap());
    let version = Command::new(&reference).arg("--version").output().unwrap();
    let mut options = support::sized(200);
    options.max_shapes = Some(20_000);
    if [version.stdout, version.stderr].concat().windows(5).any(|text| text == b" 3.4(") {
        options.generator = cfdg::Generator::V340;
    }
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("reference");
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();

    let compare = |seed: u64, text: &str| {
        let [design, theirs, ours] =
            ["cfdg", "theirs.png", "ours.png"].map(|extension| folder.join(format!("{seed}.{extension}")));
        std::fs::write(&design, text).unwrap();
        let run = Command::new("timeout")
            .args(["20", &reference, "-q", "-vA", "-s200", "-m20000"])
            .args([&design, &theirs])
            .output()
            .unwrap();
        let Some(expected) = cfdg::golden::read_picture(&theirs).ok().filter(|_| run.status.success()) else {
            return Verdict::Refused;
        };
        let drawing =
            support::parse(text).draw(&options).unwrap_or_else(|error| panic!("{}: {error:#}", design.display()));
        let distance = support::distance_between(&expected, drawing.pixels().unwrap());
        if distance > 0.05 {
            drawing.save(ours).unwrap();
            return Verdict::Different;
        }
        [design, theirs].iter().for_each(|path| std::fs::remove_file(path).unwrap());
        Verdict::Same
    };
    let judge = |seed: u64| {
        let text = generate::design(seed);
        let size = if text.contains("CF::") { "CF::Size = [s 14]" } else { "size { s 14 }" };
        match compare(seed, &text) {
            Verdict::Different if compare(seed, &format!("{text}\n{size}")) == Verdict::Same => Verdict::Reframed,
            verdict => verdict,
        }
    };
    let verdicts: Vec<Verdict> = (0..count).into_par_iter().map(judge).collect();
    let [same, reframed, refused, different] = [Verdict::Same, Verdict::Reframed, Verdict::Refused, Verdict::Different]
        .map(|wanted| verdicts.iter().filter(|verdict| **verdict == wanted).count());
    println!("{same} the same, {reframed} framed otherwise, {different} different, {refused} refused by the reference");
    println!("Those that differ are in {}", folder.display());
    assert!(same > 0 && different * 100 <= same, "more than one in a hundred differ");
}
