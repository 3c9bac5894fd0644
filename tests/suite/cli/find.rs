//! `cfdg find`.

use serde_json::{Value, json};

use super::Desk;

const DOTS: &str = "import parts.cfdg\ncount = 9\nstartshape Dots\nshape Dots { loop count [] Dot [x 0..20 y 0..20] }\n";
const FIND: &str = "find \"it's dots.cfdg\" -I lib -D 'count = 40' --letters 1";

/// A desk with a picture of this code, which has no recipe.
fn desk(code: &str, name: &str) -> Desk {
    let parts = "shape Dot { CIRCLE [s 1..2] }";
    let desk = Desk::with(&[("it's dots.cfdg", DOTS), ("lib/parts.cfdg", parts)]);
    let flags = "-I lib -D 'count = 40' -s 120x90 --generator 3.4.0";
    desk.ok(&format!("{flags} -v {code} \"it's dots.cfdg\" first.png"));
    desk.copy_pixels("first.png", name);
    desk
}

#[test]
fn the_printed_command_draws_the_picture_again_beside_the_original() {
    let desk = desk("K", "it's dots-K.png");
    let original = desk.read("it's dots-K.png");
    let said = desk.ok(&format!("{FIND} \"it's dots-K.png\"")).said;
    let (summary, command) = said.trim_end().split_once('\n').unwrap();
    assert_eq!(
        summary,
        "Found variation K with generator 3.4.0 in the picture's name: likeness 1.000"
    );
    desk.run_printed(command);
    assert!(desk.read("it's dots-K-2.png") == desk.read("first.png"));
    assert!(desk.read("it's dots-K.png") == original);
    let quiet = desk.ok(&format!("{FIND} -q first.png")).said;
    assert_eq!(quiet.trim_end(), command.replace("K-2", "K-3"));
}

#[test]
fn no_match_shows_the_nearest_and_exits_with_1() {
    let desk = desk("KK", "lost.png");
    let said = desk.exits(1, &format!("{FIND} lost.png --generator standard")).said;
    assert!(said.starts_with("No match among 26 codes.\nThe nearest"), "{said}");
    assert_eq!(said.matches("  cfdg --generator standard ").count(), 3, "{said}");
    let run = desk.exits(1, &format!("{FIND} lost.png --generator 3.4.0 --shard 1/2 --json"));
    let object: Value = serde_json::from_slice(&run.stdout).unwrap();
    assert_eq!([&object["found"], &object["tried"]], [&Value::Null, &json!(13)]);
    assert_eq!(object["nearest"][2]["generator"], "3.4.0");
    desk.run_printed(object["nearest"][0]["command"].as_str().unwrap());
}

#[test]
fn a_design_without_randomness_says_so() {
    let desk = Desk::with(&[("ring.cfdg", "shape Ring { loop 9 [r 40] SQUARE [x 2] }")]);
    desk.ok("-s 80 ring.cfdg first.png");
    desk.copy_pixels("first.png", "ring.png");
    assert!(desk.ok("find ring.cfdg ring.png").said.contains("no randomness"));
}

#[test]
fn bad_input_has_the_usual_exit_codes() {
    let desk = desk("K", "lost.png");
    desk.write("wrong.cfdg", "shape {");
    desk.write("fails.cfdg", "shape A { Missing [x 0..1] }");
    for (code, line, words) in [
        (2, "find wrong.cfdg lost.png --letters 7", "--letters"),
        (3, "find wrong.cfdg lost.png", "wrong.cfdg:1"),
        (5, "find fails.cfdg lost.png", "Missing"),
        (5, "find fails.cfdg none.png", "none.png"),
        (5, "find lost.png fails.cfdg", "neither a PNG nor a JPEG"),
        (5, "find fails.cfdg lost.png --max-memory 100K", "--max-memory"),
    ] {
        assert!(desk.exits(code, line).stderr.contains(words), "{line}");
    }
}
