//! `cfdg test --coverage`.

use serde_json::{Value, json};

use super::Desk;

const FIELD: &str = "import ../parts.cfdg
startshape Field
shape Field {
    loop 3 [x 1] Plant(1) []
}
shape Plant(natural kind)
rule {
    if (kind == 1) CIRCLE [b if(kind > 5, 1, 0)]
    else if (kind == 2) SQUARE []
    switch (kind) {
        case 1: Seed []
        else: TRIANGLE []
    }
}
rule 0.005 { if (kind) Clover [] }
shape Weed { CIRCLE [] }
";
const PARTS: &str = "shape Seed { CIRCLE [s 0.1] }\nshape Clover { SQUARE [] }\n";
const TEST: &str = "test designs --goldens goldens";

fn desk() -> Desk {
    Desk::with(&[("designs/field.cfdg", FIELD), ("parts.cfdg", PARTS)])
}

/// What follows `not run: ` in each line, with `/` in its path.
fn gaps(desk: &Desk, flags: &str) -> Vec<String> {
    let said = desk.ok(&format!("{TEST} --coverage {flags}")).said.replace('\\', "/");
    said.lines().filter_map(|line| line.strip_prefix("not run: ")).map(str::to_owned).collect()
}

#[test]
fn each_gap_is_listed_and_a_suggestion_closes_its_own() {
    for (flag, first, kind) in [("-v", "A", "variation"), ("--seed", "1", "seed")] {
        let desk = desk();
        let found = gaps(&desk, &format!("--update -s 30 {flag} {first}"));
        let chance = found[3].split(' ').nth(6).unwrap();
        let hint = format!("{kind} {chance} of `field.cfdg` runs it");
        let lasting = [
            "designs/field.cfdg:8: the first value of `if()` in `Plant`",
            "designs/field.cfdg:9: an `else` in `Plant`",
            "designs/field.cfdg:12: a case of a `switch` in `Plant`",
        ];
        let unused = "designs/field.cfdg:16: a rule of `Weed`; nothing calls it";
        let rare = format!("designs/field.cfdg:15: a rule of `Plant`; {hint}");
        let imported = format!("parts.cfdg:2: a rule of `Clover`; {hint}");
        assert_eq!(found, [&lasting[..], &[&rare, unused, &imported]].concat());
        assert_eq!(found, gaps(&desk, "-j 3"));

        desk.ok(&format!("{TEST} --update=missing -s 30 {flag} {first},{chance}")
            .replace("--seed 1,", "--seed 1 --seed "));
        assert_eq!(gaps(&desk, ""), [&lasting[..], &[unused]].concat());
    }
}

#[test]
fn every_frame_of_a_golden_counts() {
    let blink = "shape Blink {\nif (frame() > 0.9) CIRCLE []\nelse SQUARE []\n}";
    let desk = Desk::with(&[("designs/blink.cfdg", blink)]);
    assert_eq!(gaps(&desk, "--update -s 20").len(), 1);
    assert_eq!(gaps(&desk, "--update -a 3"), [""; 0]);
}

#[test]
fn a_design_without_a_golden_is_not_covered() {
    let desk = Desk::with(&[("designs/dot.cfdg", "shape Dot { CIRCLE [] }")]);
    desk.exits(1, &format!("{TEST} --coverage"))
        .says("dot.cfdg:1: a rule of `Dot`\n")
        .says("0 of 1 rule");
}

#[test]
fn lcov_and_json_have_the_counts() {
    let desk = Desk::with(&[(
        "designs/a.cfdg",
        "shape A {\nloop i = 3 []\nif (i < 5) B []\nelse SQUARE []\n}\nshape B { CIRCLE [] }",
    )]);
    desk.ok(&format!("{TEST} --update -s 20 --lcov out/lcov.info"));
    let expected = "TN:cfdg SF:designs/a.cfdg FN:1,A@1:1 FN:6,B@6:1 FNDA:1,A@1:1 FNDA:3,B@6:1 FNF:2 FNH:2 \
        BRDA:3,0,0,3 BRDA:3,0,1,3 BRDA:4,0,0,0 BRF:3 BRH:2 DA:1,1 DA:3,3 DA:4,0 DA:6,3 LF:4 LH:3 end_of_record ";
    assert_eq!(desk.text("out/lcov.info").replace('\n', " ").replace('\\', "/"), expected);
    let results: Value =
        serde_json::from_slice(&desk.ok(&format!("{TEST} --lcov out/lcov.info --json")).stdout)
            .unwrap();
    assert_eq!(results["coverage"]["branches"], json!({ "run": 2, "all": 3 }));
    assert_eq!(results["coverage"]["gaps"][0]["line"], 4);
}

#[test]
fn lcov_replaces_no_other_file() {
    let desk = desk();
    desk.ok(&format!("{TEST} --update -s 20"));
    desk.write("notes.txt", "mine");
    let golden = desk.read("goldens/field.png");
    for file in ["notes.txt", "parts.cfdg", "goldens/field.png", "same.xml --junit same.xml"] {
        let run = Desk::run_with(desk.command(&format!("{TEST} --lcov {file}")), "");
        assert!(run.code > 1, "{file}: {}", run.said);
    }
    assert_eq!((desk.text("notes.txt"), desk.text("parts.cfdg")), ("mine".into(), PARTS.into()));
    assert!(golden == desk.read("goldens/field.png"));
}
