//! A seed's choices survive edits. `goldens/seed-*` pin the choices themselves.

use cfdg::{Chance, Options, Seed, Variation};

use crate::support::{parse, pixels, sized};

/// Every choice is made by a rule, and shows in the picture.
const TREE: &str = "CF::Size = [s 60] CF::MinimumSize = 0.5
shape Main { loop 3 [r 120] Branch [] }
shape Branch
rule 8 { SQUARE [] Branch [y 0.9 r -9..9 s 0.97] }
rule { if (rand() < 0.5) Branch [r 30 s 0.7] Branch [r -30 s 0.8] }";

fn with(chance: Chance) -> Options {
    let mut options = sized(150);
    options.chance = chance;
    options
}

#[test]
fn edits_keep_every_choice() {
    let edits = [
        ("y 0.9", "y .90"),
        ("r 30", "r 30.000001"),
        ("Branch", "Twig"),
        ("{ SQUARE [] ", "{\n  // a comment\n  SQUARE[ ]\n"),
        ("r -9..9", "hue 0..360 r -9..9"),
        ("SQUARE []", "SQUARE [hue 0..9]"),
        ("SQUARE []", "CIRCLE [x 0..1 a -1] SQUARE []"),
        ("rule { if", "rule { loop 2 [r 0..9] CIRCLE [a -1] if"),
    ];
    let same = |edited: &str, options: &Options| {
        cfdg::golden::compare(
            pixels(&parse(TREE), options),
            pixels(&parse(edited), options),
            cfdg::golden::Tolerance::default(),
        )
        .verdict
            == cfdg::golden::Verdict::Same
    };
    for (old, new) in edits {
        assert!(same(&TREE.replace(old, new), &with(Seed::new("oak").into())), "{new}");
    }
    assert!(
        !same(&TREE.replace(edits[0].0, edits[0].1), &with(Variation::A.into())),
        "a variation code is stirred by the text"
    );
}

#[test]
fn a_longer_loop_keeps_the_passes_that_were_there() {
    let grid = |columns| {
        parse(&format!(
            "CF::Size = [s 4 x -1.5 -1.5] shape Main {{ loop 4 [y 1] loop {columns} [x 1] Cell [] }} shape Cell rule {{ CIRCLE [s 0.5] }} rule {{ SQUARE [s 0.5] }}"
        ))
    };
    let options = with(Seed::new("7").into());
    assert_eq!(pixels(&grid(4), &options), pixels(&grid(9), &options));
}

#[test]
fn seeds_differ_and_are_fair() {
    let coin = parse(
        "shape Main { loop 20000 [] Toss [] } shape Toss rule { SQUARE [] } rule 3 { if (rand() < 0.5) SQUARE [] }",
    );
    let heads =
        ["1", "2", "oak"].map(|seed| coin.draw(&with(Seed::new(seed).into())).unwrap().shapes());
    assert!(heads[0] != heads[1] && heads[1] != heads[2], "{heads:?}");
    assert!(heads.iter().all(|&count| count.abs_diff(12_500) < 300), "{heads:?}");
}
