//! Each design in `goldens/` against the picture beside it. `UPDATE_GOLDENS=1 cargo test` rewrites
//! those that differ.

mod works;

use cfdg::golden::{Check, Outcome, Tolerance, Verdict, compare};
use cfdg::{Project, Settings};

use crate::support::{files_in, parse, pixels, root, save_png, sized};

/// Leaves the pictures of a failure where a person can look at them.
pub fn complaint(name: &str, outcome: &Outcome) -> String {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    for (role, picture) in [
        ("expected", outcome.expected.clone()),
        ("actual", Some(outcome.actual.clone())),
        ("difference", outcome.difference()),
    ] {
        if let Some(picture) = picture {
            let path = folder.join(format!("{name}.{role}.png"));
            save_png(&path, &picture.to_rgba8(), picture.width(), picture.height());
        }
    }
    format!("{name}: {outcome}; see {}/{name}.*.png", folder.display())
}

/// The project's own pictures must match to the last bit, on every processor.
pub fn exact_check(side: u32) -> Check {
    let mut check = Check::default();
    (check.options, check.tolerance, check.update) =
        (sized(side), Tolerance::EXACT, std::env::var_os("UPDATE_GOLDENS").is_some());
    check
}

#[test]
fn every_design_draws_its_golden() {
    let project = Project::load(root().join("goldens")).unwrap();
    let mut suite = project.suite(&Settings::default()).unwrap();
    let report = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("goldens");
    assert_eq!(suite.tolerance, Tolerance::EXACT);
    suite.update = std::env::var_os("UPDATE_GOLDENS").is_some();
    (suite.strict, suite.report) = (true, Some(report.clone()));
    let results = suite.run(|_, _| {}).unwrap_or_else(|error| panic!("{error:#}"));
    assert_eq!(results.cases.len(), files_in("goldens", "cfdg").len());
    assert!(results.is_success(), "{results}; see {}", report.join("index.html").display());
}

#[test]
fn every_sample_is_a_work_of_the_samples_project() {
    let gallery = Project::load(root().join("samples")).unwrap().gallery(&Settings::default());
    let mut designs: Vec<_> = gallery.unwrap().works.into_iter().map(|work| work.design).collect();
    designs.sort();
    assert_eq!(designs, files_in("samples", "cfdg"));
}

/// The goldens are the same on every processor, so this holds each level to all others.
#[test]
fn every_simd_level_gives_the_goldens_pixels() {
    for golden in files_in("goldens", "png") {
        let mut options = cfdg::Options::default();
        cfdg::Recipe::read_required(&golden).unwrap().apply_to(&mut options);
        let drawing = cfdg::Design::load(golden.with_extension("cfdg")).unwrap().draw(&options);
        let painted = drawing.unwrap().pixels_at_each_simd_level().unwrap();
        let has_neon = painted.iter().any(|(level, _)| *level == "NEON");
        assert_eq!(has_neon, cfg!(target_arch = "aarch64"));
        for (level, picture) in painted {
            assert!(
                picture == cfdg::golden::read_picture(&golden).unwrap(),
                "{golden:?} at {level}"
            );
        }
    }
}

#[test]
fn no_golden_has_lost_its_design() {
    files_in("goldens", "png")
        .iter()
        .for_each(|golden| assert!(golden.with_extension("cfdg").exists(), "{}", golden.display()));
}

#[test]
fn the_default_tolerance_forgives_rounding_but_not_one_degree() {
    let tree = |twig: &str| {
        let text = format!(
            "CF::Size = [s 40] shape Tree {{ SQUARE [s 1 30] Twig [y 5 r -40] Twig [y -5 r 40] Twig [y 9 s 0.3 r {twig}] }} shape Twig {{ SQUARE [y 4 s 0.4 8 b 0.6] }}"
        );
        pixels(&parse(&text), &sized(300))
    };
    let verdict = |twig, tolerance| compare(tree("30"), tree(twig), tolerance).verdict;
    assert_eq!(verdict("30.02", Tolerance::EXACT), Verdict::Changed);
    assert_eq!(verdict("30.02", Tolerance::default()), Verdict::Same);
    assert_eq!(verdict("31", Tolerance::default()), Verdict::Changed);
}
