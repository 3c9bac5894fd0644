//! Each symmetry group puts a motif where crystallography says, as worked out by hand.

use crate::support::{distance_between, parse, pixels, sized};

const FRIEZE: &str = "CF::Tile = [s 8 0]";
const SQUARE: &str = "CF::Tile = [s 8]";
const RECTANGLE: &str = "CF::Tile = [s 8 6]";
/// The second vector is (4, 3), and (4, 4√3).
const RHOMBUS: &str = "CF::Tile = [[s 8 3 skew atan(0.5) 0]]";
const HEXAGON: &str = "CF::Tile = [[s 8 (4 * sqrt(3)) skew atan(0.5) 0]]";

/// The tile, the group, and the copies beside the motif itself. `f 0` mirrors in the x axis.
const GROUPS: &[(&str, &str, &[&str])] = &[
    ("", "CF::Cyclic, 3", &["r 120", "r 240"]),
    ("", "CF::Dihedral, 2", &["r 180", "f 0", "f 90"]),
    (FRIEZE, "CF::p11g", &["x 4 f 0"]),
    (FRIEZE, "CF::p11m", &["f 0"]),
    (FRIEZE, "CF::p1m1", &["f 90"]),
    (FRIEZE, "CF::p2", &["r 180"]),
    (FRIEZE, "CF::p2mg", &["r 180", "x 4 f 90", "x 4 f 0"]),
    (FRIEZE, "CF::p2mm", &["r 180", "f 0", "f 90"]),
    (RECTANGLE, "CF::pm, 0", &["f 0"]),
    (RECTANGLE, "CF::pg, 1", &["y 3 f 90"]),
    (RHOMBUS, "CF::cm, 1", &["f 90"]),
    (RECTANGLE, "CF::pmm", &["r 180", "f 0", "f 90"]),
    (RECTANGLE, "CF::pmg, 0", &["f 0", "y 3 r 180", "y 3 f 90"]),
    (RECTANGLE, "CF::pgg", &["x 4 y 3 r 180", "y 3 f 90", "x 4 f 0"]),
    (RHOMBUS, "CF::cmm", &["r 180", "f 0", "f 90"]),
    (SQUARE, "CF::p4", &["r 90", "r 180", "r 270"]),
    (SQUARE, "CF::p4m", &["r 90", "r 180", "r 270", "f 0", "f 45", "f 90", "f 135"]),
    (
        SQUARE,
        "CF::p4g",
        &["r 90", "r 180", "r 270", "x 4 4 f 0", "x 4 4 f 45", "x 4 4 f 90", "x 4 4 f 135"],
    ),
    (HEXAGON, "CF::p3", &["r 120", "r 240"]),
    (HEXAGON, "CF::p3m1", &["r 120", "r 240", "f 30", "f 90", "f 150"]),
    (HEXAGON, "CF::p31m", &["r 120", "r 240", "f 0", "f 60", "f 120"]),
    (HEXAGON, "CF::p6", &["r 60", "r 120", "r 180", "r 240", "r 300"]),
    (
        HEXAGON,
        "CF::p6m",
        &[
            "r 60", "r 120", "r 180", "r 240", "r 300", "f 0", "f 30", "f 60", "f 90", "f 120",
            "f 150",
        ],
    ),
];

#[test]
fn each_group_draws_its_copies() {
    const MOTIF: &str = "path Motif { MOVETO(1, 0.1) LINETO(2.4, 0.2) LINETO(2, 0.9) }";
    let draw = |text: String| pixels(&parse(&format!("{text} {MOTIF}")), &sized(160));
    let mut wrong = Vec::new();
    for &(tile, group, copies) in GROUPS {
        let by_group = draw(format!("{tile} CF::Symmetry = {group} shape Main {{ Motif [] }}"));
        let apart_from = |copies: &[&str]| {
            let calls: String = copies.iter().map(|copy| format!("Motif [{copy}] ")).collect();
            let by_hand = draw(format!("{tile} shape Main {{ Motif [] {calls} }}"));
            let sizes = [&by_hand, &by_group].map(|picture| (picture.width(), picture.height()));
            if sizes[0] == sizes[1] { distance_between(&by_hand, &by_group) } else { 1.0 }
        };
        // One copy fewer must show, or the comparison proves nothing.
        if apart_from(copies) > 0.01 || apart_from(&copies[1..]) < 0.05 {
            wrong.push(format!("{group}: {}", apart_from(copies)));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}
