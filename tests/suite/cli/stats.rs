//! `cfdg stats`.

use serde_json::{Value, json};

use super::Desk;

const TREE: &str = "import parts.cfdg
startshape Tree
shape Tree
rule { SQUARE [] Tree [y 1 s 0.5] }
rule 0.000001 { Leaf [] }
";
const PARTS: &str = "shape Leaf { CIRCLE [] }\n";

fn desk() -> Desk {
    Desk::with(&[("tree.cfdg", TREE), ("parts.cfdg", PARTS)])
}

fn json_of(desk: &Desk, line: &str) -> Value {
    serde_json::from_slice(&desk.ok(line).stdout).unwrap()
}

#[test]
fn the_table_and_the_json_have_each_rule() {
    let desk = desk();
    let table = String::from_utf8(desk.ok("stats tree.cfdg -s 100").stdout).unwrap();
    let expected = "\
Shape  Rule at      Runs  Drawn  Too small  Invisible  Outside    Work
Tree   tree.cfdg:4     7      7          1          0        0  100.0%
Tree   tree.cfdg:5     0      0          0          0        0    0.0%

7 shapes drawn, in 100 × 100 pixels
Bounds: x from -0.5 to 0.5, y from -0.5 to 1.977
Not listed: 1 imported rule that never ran
";
    assert_eq!(table, expected);
    let all = json_of(&desk, "stats tree.cfdg -s 100 --json");
    assert_eq!((&all["version"], &all["variation"]), (&json!(1), &json!("A")));
    let fields =
        |rule: &Value| json!(["shape", "file", "line", "runs", "drawn"].map(|key| &rule[key]));
    let rules: Vec<Value> = all["rules"].as_array().unwrap().iter().map(fields).collect();
    assert_eq!(
        json!(rules),
        json!([
            ["Leaf", "parts.cfdg", 1, 0, 0],
            ["Tree", "tree.cfdg", 4, 7, 7],
            ["Tree", "tree.cfdg", 5, 0, 0]
        ])
    );
    assert_eq!(all, json_of(&desk, "stats tree.cfdg -s 100 --json -j 4"));
}

#[test]
fn the_settings_come_from_a_recipe_or_a_work() {
    let desk = desk();
    desk.write(
        "cfdg.toml",
        "version = 1\n[[work]]\ndesign = 'tree.cfdg'\nseed = 'oak'\nsize = 60\n",
    );
    desk.ok("tree.cfdg tree.png --seed oak -s 60");
    let flagged = json_of(&desk, "stats tree.cfdg --seed oak -s 60 --json");
    assert_eq!((&flagged["seed"], &flagged["width"]), (&json!("oak"), &json!(60)));
    assert_eq!(flagged, json_of(&desk, "stats tree.cfdg --like tree.png --json"));
    assert_eq!(flagged, json_of(&desk, "stats --work tree --json"));
    assert_eq!(json_of(&desk, "stats tree.cfdg -a 7 -f 6 -s 100 --json")["drawn"], 1);
    desk.exits(2, "stats tree.cfdg -a 7").says("needs `--frame`");
}

#[test]
fn a_pixel_gets_its_chain_of_calls() {
    let desk = desk();
    let said = desk.ok("stats tree.cfdg -s 100 --at 50,20").said;
    assert_eq!(
        said,
        "At 50,20 of variation A: SQUARE\n  tree.cfdg:4: in Tree\n  tree.cfdg:4: in Tree, 2 times\n  tree.cfdg:2: the start\n"
    );
    assert_eq!(json_of(&desk, "stats tree.cfdg -s 100 --at 50,20 --json")["calls"][1]["times"], 2);
    desk.ok("stats tree.cfdg -s 100 --at 0,0").says("no shape");
    assert_eq!(json_of(&desk, "stats tree.cfdg --at 0,0 --json")["shape"], Value::Null);
    desk.exits(2, "stats tree.cfdg -s 100 --at 100,0").says("outside the picture of 100 × 100");
    desk.exits(2, "stats tree.cfdg --at 0.5,0.5").says("two whole numbers");
}

#[test]
fn a_limit_is_a_warning_and_a_mistake_is_an_error() {
    let desk = Desk::with(&[
        ("ring.cfdg", "shape Ring { CIRCLE [] Ring [r 1] }"),
        ("wrong.cfdg", "v = 1, 2\nshape Main { loop i = 5 [] CIRCLE [x v[i]] }"),
    ]);
    desk.ok("stats ring.cfdg --max-memory 2M --max-disk 0")
        .says("not counted to its end")
        .says("--max-memory");
    desk.exits(5, "stats wrong.cfdg").says("2 shapes drawn").says("wrong.cfdg:2:");
}

#[test]
fn a_highlight_is_in_the_recipe_until_it_is_taken_out() {
    let desk = desk();
    desk.ok("tree.cfdg plain.png -v A -s 50");
    desk.ok("tree.cfdg lit.png -v A -s 50 --highlight Leaf");
    desk.ok("tree.cfdg again.png --like lit.png");
    desk.ok("tree.cfdg unlit.png --like lit.png --highlight ''");
    assert!(desk.read("lit.png") == desk.read("again.png"));
    assert!(desk.image("lit.png") != desk.image("plain.png"));
    assert!(desk.read("unlit.png") == desk.read("plain.png"));
    desk.exits(2, "tree.cfdg lit.png --highlight leaf").says("write `Leaf`");
    desk.write("named.cfdg", "import@parts parts.cfdg startshape parts::Leaf");
    desk.exits(2, "named.cfdg lit.png --highlight Leaf").says("did you mean `parts::Leaf`?");
}
