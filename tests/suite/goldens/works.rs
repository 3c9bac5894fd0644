//! Galleries and suites of works, each with its own name and settings, through the library.

use std::path::{Path, PathBuf};

use cfdg::gallery::Gallery;
use cfdg::golden::{Results, Status, Suite};
use cfdg::{ErrorKind, Format, Inputs, Options, Recipe, Seed, Variation, Work};
use serde_json::Value;

const DOT: &str = "turn = 1 shape Main { SQUARE [r turn] CIRCLE [x 1..2] }";

/// A folder with the designs `oak.cfdg` and `more/elm.cfdg`.
struct Studio(tempfile::TempDir);

impl Studio {
    fn new() -> Self {
        let studio = Self(tempfile::tempdir().unwrap());
        std::fs::create_dir(studio.path("more")).unwrap();
        studio.write("oak.cfdg", DOT);
        studio.write("more/elm.cfdg", "shape Main { TRIANGLE [r 0..90] }");
        studio
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    fn work(&self, name: &str, design: &str, side: u32) -> Work {
        let mut work = Work::new(self.path(design));
        work.name = Some(name.to_owned());
        (work.overrides.width, work.overrides.height) = (Some(side), Some(side));
        work
    }

    /// Two works of one design, and a folder.
    fn works(&self) -> Vec<Work> {
        let mut dusk = self.work("dusk", "oak.cfdg", 14);
        dusk.series.seeds = vec![Seed::new("978"), Seed::new("1303")];
        dusk.overrides.definitions.push("turn=31".into());
        vec![dusk, self.work("all/dawn", "oak.cfdg", 12), self.work("rest", "more", 12)]
    }

    fn suite(&self) -> Suite {
        let mut suite = Suite::new(Inputs::default(), self.path("gold"));
        suite.works = self.works();
        suite
    }

    /// A suite of the plain designs.
    fn plain_suite(&self) -> Suite {
        let mut suite = Suite::new(Inputs::new([self.path("")]), self.path("gold"));
        (suite.options.width, suite.options.height) = (12, 12);
        suite
    }
}

fn run(suite: &Suite) -> Results {
    suite.run(|_, _| {}).unwrap()
}

fn update(suite: &Suite) -> Results {
    let mut suite = suite.clone();
    suite.update = true;
    run(&suite)
}

fn chance_of(picture: &Path) -> String {
    let mut options = Options::default();
    Recipe::read_required(picture).unwrap().apply_to(&mut options);
    options.chance.to_string()
}

#[test]
fn a_gallery_keeps_the_order_of_its_works_and_redraws_only_the_one_that_changed() {
    let studio = Studio::new();
    let mut gallery = Gallery::new(Inputs::default(), studio.path("site"));
    (gallery.works, gallery.sheets) = (studio.works(), true);
    gallery.works[1].format = Format::Svg;
    let drawn = |gallery: &Gallery| gallery.render(|_, _| {}).unwrap().drawn;
    assert_eq!(drawn(&gallery), 4);

    let work = &mut gallery.works[0];
    (work.title, work.credit) = (Some("Oak <at> dusk".into()), Some("After a woodcut".into()));
    assert_eq!(drawn(&gallery), 0);
    let manifest: Value =
        serde_json::from_slice(&std::fs::read(studio.path("site/manifest.json")).unwrap()).unwrap();
    let column = |list: &str, field: &str| -> Vec<String> {
        manifest[list]
            .as_array()
            .unwrap()
            .iter()
            .map(|own| own[field].as_str().unwrap_or("-").into())
            .collect()
    };
    assert_eq!(
        column("pictures", "picture"),
        ["dusk@978.png", "dusk@1303.png", "all/dawn.svg", "rest/elm.png"]
    );
    assert_eq!(column("pictures", "source")[1..], ["oak.cfdg", "oak.cfdg", "more/elm.cfdg"]);
    assert_eq!(column("pictures", "credit")[1..3], ["After a woodcut", "-"]);
    assert_eq!(column("sheets", "name"), ["dusk", "all/dawn", "rest/elm"]);
    let page = std::fs::read_to_string(studio.path("site/index.html")).unwrap();
    assert!(page.contains("After a woodcut") && !page.contains("<at>"));

    gallery.works[1].overrides.border = Some(0.0);
    assert_eq!(drawn(&gallery), 1);
    std::fs::rename(studio.path("oak.cfdg"), studio.path("more/oak.txt")).unwrap();
    gallery.works[..2].iter_mut().for_each(|work| work.design = studio.path("more/oak.txt"));
    assert_eq!(drawn(&gallery), 0);
}

#[test]
fn each_work_has_its_own_limits() {
    let studio = Studio::new();
    studio.write("oak.cfdg", "shape Main { loop 5000 [] {} SQUARE [] }");
    let mut gallery = Gallery::new(Inputs::default(), studio.path("site"));
    gallery.works = vec![studio.work("tight", "oak.cfdg", 12), studio.work("free", "oak.cfdg", 12)];
    gallery.works[0].options.get_or_insert_default().max_memory = 1000;
    let summary = gallery.render(|_, _| {}).unwrap();
    assert_eq!(
        (summary.drawn, summary.errors[0].0.as_str(), summary.errors[0].1.kind()),
        (1, "tight (A)", ErrorKind::Memory)
    );
}

#[test]
fn two_works_of_one_design_have_their_own_imports() {
    let studio = Studio::new();
    studio.write("oak.cfdg", "startshape Main import elm.cfdg");
    let mut gallery = Gallery::new(Inputs::default(), studio.path("site"));
    gallery.works =
        vec![studio.work("with", "oak.cfdg", 12), studio.work("without", "oak.cfdg", 12)];
    gallery.works[0].imports.get_or_insert_default().import_folders.push(studio.path("more"));
    let summary = gallery.render(|_, _| {}).unwrap();
    assert_eq!((summary.drawn, summary.errors[0].0.as_str()), (1, "without (A)"));
}

#[test]
fn a_wrong_work_is_named_before_anything_is_written() {
    let studio = Studio::new();
    let mut wide = studio.work("wide", "oak.cfdg", 12);
    wide.overrides.border = Some(9.0);
    let names = ["", "../up", "/top", ".hidden", "a:b", "_gallery/a", "DUSK", "rest/elm"];
    for wrong in names
        .map(|name| studio.work(name, "oak.cfdg", 12))
        .into_iter()
        .chain([wide, studio.work("gone", "absent.cfdg", 12)])
    {
        let name = wrong.name.clone().unwrap();
        let (mut gallery, mut suite) =
            (Gallery::new(Inputs::default(), studio.path("site")), studio.suite());
        suite.works.push(wrong);
        (gallery.works, suite.update) = (suite.works.clone(), true);
        for error in [gallery.render(|_, _| {}).unwrap_err(), suite.run(|_, _| {}).unwrap_err()] {
            assert!(
                error.kind() == ErrorKind::Options
                    && error.to_string().contains(&format!("`{name}`")),
                "{error}"
            );
        }
        assert_eq!(studio.path("").read_dir().unwrap().count(), 2);
    }
}

#[test]
fn a_works_settings_are_those_of_its_goldens() {
    let studio = Studio::new();
    let mut suite = studio.suite();
    (suite.strict, suite.prune) = (true, true);
    assert_eq!(update(&suite).to_string(), "3 designs, 4 pictures: 4 added");
    // This changes no pixel.
    suite.works[1].overrides.max_shapes = Some(99);
    let results = run(&suite);
    assert_eq!(
        (results.cases[2].status, results.cases[2].name.as_str()),
        (Status::Changed, "all/dawn")
    );
    assert!(
        results.cases[2].detail.contains("max shapes: none → 99"),
        "{}",
        results.cases[2].detail
    );
    assert_eq!(update(&suite).to_string(), "3 designs, 4 pictures: 3 same, 1 updated");
    suite.works[1].overrides.max_shapes = None;
    suite.works[0].series.seeds[0] = Seed::new("5");
    suite.works.pop();
    let results = update(&suite);
    assert_eq!(results.to_string(), "2 designs, 3 pictures: 1 same, 1 updated, 1 added, 2 pruned");
    assert_eq!(results.pruned, ["dusk@978.png", "rest/elm.png"]);

    // A run that does not know the works takes none of their goldens for an orphan.
    let mut plain = studio.plain_suite();
    plain.prune = true;
    assert_eq!(run(&plain).to_string(), "2 designs: 2 missing");
    // Nor does a design that fails lose its goldens.
    studio.write("oak.cfdg", "shape {");
    assert_eq!(update(&suite).to_string(), "2 designs, 3 pictures: 3 failed");
}

#[test]
fn renaming_a_design_or_a_work_loses_no_golden() {
    let studio = Studio::new();
    let mut suite = studio.suite();
    update(&suite);
    std::fs::rename(studio.path("oak.cfdg"), studio.path("ash.cfdg")).unwrap();
    suite.works[..2].iter_mut().for_each(|work| work.design = studio.path("ash.cfdg"));
    assert_eq!(run(&suite).to_string(), "3 designs, 4 pictures: 4 same");
    (suite.works[0].name, suite.works[1].name) = (Some("night".into()), Some("day".into()));
    assert_eq!(run(&suite).to_string(), "3 designs, 4 pictures: 1 same, 3 moved");
    assert!(update(&suite).is_success());
    assert_eq!(chance_of(&studio.path("gold/night@978.png")), "978");
    assert_eq!(run(&suite).to_string(), "3 designs, 4 pictures: 4 same");
}

#[test]
fn one_listed_code_or_seed_is_honoured() {
    let studio = Studio::new();
    let mut suite = studio.plain_suite();
    update(&suite);
    suite.series.codes = vec!["F".parse::<Variation>().unwrap()];
    assert_eq!(run(&suite).to_string(), "2 designs: 2 changed");
    update(&suite);
    assert_eq!(chance_of(&studio.path("gold/oak.png")), "F");
    (suite.series.codes, suite.series.seeds) = (Vec::new(), vec![Seed::new("oak")]);
    suite.series.sweeps = vec!["turn=1..2:2".parse().unwrap()];
    update(&suite);
    assert_eq!(
        ["gold/oak@turn=2.png", "gold/more/elm.png"].map(|name| chance_of(&studio.path(name))),
        ["oak"; 2]
    );
}

#[test]
fn accepting_stores_just_what_was_shown() {
    let studio = Studio::new();
    let mut suite = studio.plain_suite();
    update(&suite);
    studio.write("oak.cfdg", "shape Main { SQUARE [r 20] }");
    studio.write("more/elm.cfdg", "shape Main { SQUARE [r 40] }");
    // The golden's recipe wins over this in a comparison, and so it must when that is accepted.
    suite.overrides.width = Some(30);
    let shown = run(&suite);
    assert_eq!(suite.accept(&shown.cases[1]).unwrap().status, Status::Updated);
    assert_eq!(cfdg::golden::read_picture(studio.path("gold/oak.png")).unwrap().width(), 12);
    assert!(
        suite.accept(&shown.cases[1]).unwrap_err().to_string().contains("the golden has changed")
    );
    studio.write("more/elm.cfdg", "shape Main { SQUARE [r 41] }");
    assert!(
        suite.accept(&shown.cases[0]).unwrap_err().to_string().contains("the design has changed")
    );

    let now = run(&suite);
    assert_eq!(now.to_string(), "2 designs: 1 same, 1 changed");
    assert!(!now.cases[1].can_be_accepted() && suite.accept(&now.cases[1]).is_err());
    std::fs::rename(studio.path("oak.cfdg"), studio.path("ash.cfdg")).unwrap();
    studio.write("new.cfdg", DOT);
    run(&suite).cases.iter().for_each(|case| drop(suite.accept(case).unwrap()));
    assert_eq!(run(&suite).to_string(), "3 designs: 3 same");
}

#[test]
fn a_picture_that_the_user_saves_during_a_run_stays() {
    let studio = Studio::new();
    let mut gallery = Gallery::new(Inputs::default(), studio.path("site"));
    gallery.works = vec![studio.work("dusk", "oak.cfdg", 12)];
    let save = |name: &str, done| {
        if done == 0 {
            studio.write(name, "mine");
        }
    };
    let summary = gallery.render(|done, _| save("site/dusk.png", done)).unwrap();
    assert!(summary.errors[0].1.to_string().contains("changed during this run"));
    let mut suite = studio.plain_suite();
    suite.update = true;
    assert!(!suite.run(|done, _| save("gold/oak.png", done)).unwrap().is_success());
    for name in ["site/dusk.png", "gold/oak.png"] {
        assert_eq!(std::fs::read(studio.path(name)).unwrap(), b"mine");
    }
}
