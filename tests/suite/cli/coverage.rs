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

/// The commands that a run gives for its suggestions.
fn commands(desk: &Desk, flags: &str) -> Vec<String> {
    let said = desk.ok(&format!("{TEST} --coverage {flags}")).said;
    let all = said.lines().filter(|line| line.starts_with("  cfdg "));
    all.map(|line| line.trim().to_owned()).collect()
}

/// Only the later value of the sweep, a definition, or the last frame leads to the rare rule.
#[test]
fn the_printed_command_adds_a_golden_that_closes_the_gap_and_keeps_the_others() {
    let design = "mode = 0
        shape Main { if (mode || frame() > 0.9) Plant [] Plant [s 1e-9] CIRCLE [] }
        shape Plant rule { CIRCLE [] }
        rule 0.03 { SQUARE [] }";
    for flags in ["--sweep mode=0,1", "-D mode=1 --seed 'my oak'", "-a 3 -v A,D", "-a 3 -f 3"] {
        let desk = Desk::with(&[("designs/in side/a.cfdg", design)]);
        let [command] = &commands(&desk, &format!("--update -s 20 {flags}"))[..] else {
            panic!("{flags}")
        };
        assert_eq!(commands(&desk, ""), [command.as_str()], "{flags}");
        let names = desk.list("goldens/in side");
        let read = |name: &String| desk.read(&format!("goldens/in side/{name}"));
        let old: Vec<_> = names.iter().map(read).collect();
        desk.run_printed(command);
        assert_eq!(gaps(&desk, ""), [""; 0], "{command}");
        assert_eq!(desk.list("goldens/in side").len(), names.len() + 1, "{command}");
        assert!(names.iter().map(read).eq(old), "{command}");
    }
}

#[test]
fn a_work_is_told_to_list_its_suggestion() {
    let desk = desk();
    desk.write("cfdg.toml", "version = 1\n[[work]]\ndesign = 'designs/field.cfdg'\nsize = 30\n");
    let run = desk.ok("test --update --coverage").says("in the project file");
    assert!(!run.said.contains("cfdg test"), "{}", run.said);
}

#[test]
fn a_file_counts_once_by_whatever_way_it_is_imported() {
    let desk = Desk::with(&[
        ("lib/parts.cfdg", &format!("{PARTS}shape Weed {{ }}")),
        ("designs/a.cfdg", "import ../lib/parts.cfdg startshape Seed"),
    ]);
    let whole = desk.path("lib/parts.cfdg").to_string_lossy().replace('\\', "/");
    desk.write("designs/b.cfdg", &format!("import \"{whole}\" startshape Clover"));
    #[cfg(unix)]
    {
        desk.write("lib/inner/empty.txt", "");
        desk.link("designs/link", "../lib/inner");
        desk.write("designs/c.cfdg", "import link/../parts.cfdg startshape Seed");
    }
    let found = gaps(&desk, "--update -s 20 --lcov lcov.info");
    assert_eq!(found, ["lib/parts.cfdg:3: a rule of `Weed`; nothing calls it"]);
    assert_eq!(desk.text("lcov.info").matches("SF:").count(), 1);
}

#[test]
fn a_function_belongs_to_no_shape_and_a_transform_is_no_branch() {
    let design = "half(n) = if(n > 9, 1, 0.5)
        shape Main { loop i = 2 [] transform [x 1] CIRCLE [s half(i)] }";
    let desk = Desk::with(&[("designs/a.cfdg", design)]);
    desk.ok(&format!("{TEST} --update -s 20 --coverage"))
        .says("a.cfdg:1: the first value of `if()`\n")
        .says("2 of 3 branches");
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
    assert_eq!(desk.ok(&format!("{TEST} --lcov -")).stdout, desk.read("out/lcov.info"));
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
