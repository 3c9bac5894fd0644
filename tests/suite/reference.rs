//! Our pictures against Context Free's.
//!
//! Its pictures of the project's own designs are kept in `tests/reference`, where `make` draws them
//! again. The test of generated designs needs it installed, so a plain `cargo test` leaves that
//! out:
//!
//!     REFERENCE=/usr/bin/cfdg COUNT=3000 cargo test --release reference -- --ignored --nocapture

use std::process::Command;

use rayon::prelude::*;

use crate::{generate, support};

/// The [`support::distance`] up to which two pictures count as the same. Another variation is at
/// about 1.
const MOST_DISTANCE: f64 = 0.05;
/// The least share of all generated designs that must give Context Free's picture, however it is
/// framed.
const LEAST_SHARE: f64 = 0.98;

/// How far our picture of a design at this variation is from the stored one of variation `ABC`.
fn distance_to_stored(design: &std::path::Path, variation: &str) -> Option<f64> {
    let name = design.strip_prefix(support::root()).unwrap().with_extension("png");
    let stored = support::root().join("tests/reference").join(name);
    let design = cfdg::Design::load(design).unwrap();
    // Context Free has its own libraries, and refuses what gets a note.
    let has_import = design
        .text()
        .lines()
        .any(|line| line.starts_with("import ") || line.starts_with("include "));
    let has_note = design.diagnostics().iter().any(|found| found.severity == cfdg::Severity::Note);
    assert_eq!(stored.exists(), !has_import && !has_note, "{}", stored.display());
    if !stored.exists() {
        return None;
    }
    let mut options = support::sized(200);
    options.generator = cfdg::Generator::V340;
    options.chance = variation.parse::<cfdg::Variation>().unwrap().into();
    let expected = cfdg::golden::read_picture(stored).unwrap();
    Some(support::distance_between(&expected, &support::pixels(&design, &options)))
}

#[test]
fn the_projects_designs_give_context_frees_pictures() {
    let mut too_far = Vec::new();
    for design in
        [support::files_in("goldens", "cfdg"), support::files_in("samples", "cfdg")].concat()
    {
        let most = match design.file_stem().unwrap().to_str().unwrap() {
            // It shows a difference that `docs/compatibility.md` lists: Context Free keeps a path's
            // first blend mode.
            "path-reuse" => continue,
            // It is all arcs of eight pixels, which Context Free flattens coarsely.
            "truchet" => 0.06,
            _ => MOST_DISTANCE,
        };
        let distance = distance_to_stored(&design, "ABC").filter(|&distance| distance > most);
        too_far.extend(distance.map(|distance| format!("{}: {distance}", design.display())));
    }
    assert!(too_far.is_empty(), "{too_far:#?}");
}

#[test]
fn another_variation_does_not_pass_for_the_same() {
    for name in ["samples/sapling.cfdg", "samples/truchet.cfdg", "goldens/weights.cfdg"] {
        assert!(
            distance_to_stored(&support::root().join(name), "ABD").unwrap() > 4.0 * MOST_DISTANCE,
            "{name}"
        );
    }
}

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
        let [design, theirs, ours] = ["cfdg", "theirs.png", "ours.png"]
            .map(|extension| folder.join(format!("{seed}.{extension}")));
        std::fs::write(&design, text).unwrap();
        let run = Command::new("timeout")
            .args(["20", &reference, "-q", "-vA", "-s200", "-m20000"])
            .args([&design, &theirs])
            .output()
            .unwrap();
        let Some(expected) =
            cfdg::golden::read_picture(&theirs).ok().filter(|_| run.status.success())
        else {
            return Verdict::Refused;
        };
        let drawing = support::parse(text)
            .draw(&options)
            .unwrap_or_else(|error| panic!("{}: {error:#}", design.display()));
        let distance = support::distance_between(&expected, drawing.pixels().unwrap());
        if distance > MOST_DISTANCE {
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
            Verdict::Different if compare(seed, &format!("{text}\n{size}")) == Verdict::Same => {
                Verdict::Reframed
            }
            verdict => verdict,
        }
    };
    let verdicts: Vec<Verdict> = (0..count).into_par_iter().map(judge).collect();
    let [same, reframed, refused, different] =
        [Verdict::Same, Verdict::Reframed, Verdict::Refused, Verdict::Different]
            .map(|wanted| verdicts.iter().filter(|verdict| **verdict == wanted).count());
    println!(
        "{same} the same, {reframed} framed otherwise, {different} different, {refused} refused by the reference"
    );
    println!("Those that differ are in {}", folder.display());
    let share = (same + reframed) as f64 / count as f64;
    assert!(share >= LEAST_SHARE, "only a share of {share} are alike");
}
