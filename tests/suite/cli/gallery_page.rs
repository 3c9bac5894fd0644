//! What a gallery's page holds. `tests/browser` drives it in a browser.

use super::{DOT, Desk};

#[test]
fn folders_above_the_inputs_stay_off_the_page_and_sources_can() {
    let desk = Desk::with(&[
        ("client/art/a.cfdg", &format!("// recipe of the house\nimport part.cfdg\n{DOT}")),
        ("client/art/bad.cfdg", "import wrong.cfdg shape { // recipe of the house"),
        ("client/art/worse.cfdg", "import wrong.cfdg"),
        ("vault/part.cfdg", "k = 1"),
        ("vault/wrong.cfdg", "shape {"),
    ]);
    let [art, file, vault] = ["client/art", "client/art/a.cfdg", "vault"]
        .map(|name| desk.path(name).display().to_string());
    for (code, input) in [(1, art.as_str()), (1, "client/art"), (0, &file)] {
        desk.exits(code, &format!("batch '{input}' -I '{vault}' --out out -s 20"));
        let page = desk.text("out/index.html");
        let body = page.split_once("<title>").unwrap().1;
        let (head, body) =
            (body.split_once("<style>").unwrap().0, body.split_once("<body>").unwrap().1);
        assert!(body.contains("recipe of the house") && body.contains("-I IMPORTS"));
        for hidden in ["client", "vault", ".tmp"] {
            assert!(!head.contains(hidden) && !body.contains(hidden), "`{hidden}` is in\n{body}");
        }
    }
    desk.exits(1, "batch client/art -I vault --out out -s 20 --no-source --title '<Mine>'");
    assert!(desk.text("out/index.html").contains("<h1>&lt;Mine&gt;</h1>"));
    for file in ["out/index.html", "out/manifest.json"] {
        assert!(!desk.text(file).contains("of the house"), "{file}");
    }
}

#[test]
fn equal_variations_fold_and_labels_are_short() {
    let still = "turn = 10 shape Main { SQUARE [r turn] }";
    let desk = Desk::with(&[("random.cfdg", DOT), ("still.cfdg", still)]);
    desk.ok("batch . --out out -s 60 --variations 3 --sweep turn=10..24:4");
    let page = desk.text("out/index.html");
    assert_eq!(page.matches("<a class=\"card\"").count(), 3 + 4);
    assert!(page.contains(">turn = 14.67<") && page.contains(">A, B, C<"));
    assert!(desk.path("out/still@C@turn=14.6666666667.png").exists());
}
