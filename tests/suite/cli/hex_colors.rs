//! Hex colours: `colors.cfdg`, and colours in definitions, sweeps and `eval`.

use std::process::Command;

use cfdg::{Loader, Options};

use super::Desk;
use crate::support::{parse, pixel, pixels, quick_or_thorough, root, sized};

const INK: &str = "import colors.cfdg\nstartshape A\nink = 0\npaper = 16777215\n\
                   CF::Background = rgb(paper)\nCF::Size = [s 2]\n\
                   shape A { B [hue 300 sat 0.4 b 0.9] }\nshape B { SQUARE [trans rgb(ink)] }\n";

/// The colour with this index in a sample that is spread over all of them.
fn sample(index: u32) -> u32 {
    (u64::from(index) * 10_368_889 % (1 << 24)) as u32
}

/// A design with so many cells each way, four pixels wide, which show the sample. Each starts from
/// another colour.
fn chart(side: u32) -> String {
    format!(
        "import colors.cfdg\nstartshape A\nCF::Impure = 1\nCF::Size = [s {side}]\n\
         shape A {{ loop row = {side} [y -1] loop column = {side} [x 1] Cell(row * {side} + column) \
         [x (0.5 - {side} / 2) ({side} / 2 - 0.5) hue 0..360 sat 0..1 b 0..1] }}\n\
         shape Cell(at) {{ SQUARE [trans rgb(mod(at * 10368889, 16777216))] }}\n"
    )
}

fn assert_chart(rgba: &[u8], side: u32) {
    for index in 0..side * side {
        let (x, y) = (index % side * 4 + 2, index / side * 4 + 2);
        let [red, green, blue, _] = rgba.as_chunks().0[(y * side * 4 + x) as usize];
        assert_eq!(u32::from_be_bytes([0, red, green, blue]), sample(index), "cell {index}");
    }
}

/// The colours in a picture's corner and in its middle.
fn paper_and_ink(desk: &Desk, name: &str) -> [[u8; 3]; 2] {
    let image = desk.image(name).to_rgb8();
    [1, image.width() / 2].map(|at| image.get_pixel(at, at).0)
}

#[test]
fn rgb_sets_exactly_its_colour_whatever_came_before() {
    let side = quick_or_thorough(200, 1000);
    assert_chart(&pixels(&parse(&chart(side)), &sized(side * 4)).to_rgba8(), side);
}

#[test]
#[ignore = "needs Context Free"]
fn context_free_draws_the_same_colours_from_the_library() {
    let library = std::fs::read_to_string(root().join("src/source/colors.cfdg")).unwrap();
    let inked = INK.replace("ink = 0", "ink = 2792847").replace("16777215", "15167313");
    let desk =
        Desk::with(&[("colors.cfdg", &library), ("a.cfdg", &chart(100)), ("b.cfdg", &inked)]);
    for name in ["a", "b"] {
        let mut command = Command::new("/usr/bin/cfdg");
        command.args([
            "-q",
            "-b",
            "0",
            "-s",
            "400",
            &format!("{name}.cfdg"),
            &format!("{name}.png"),
        ]);
        assert!(command.current_dir(desk.path("")).status().unwrap().success());
    }
    assert_chart(&desk.image("a.png").to_rgba8(), 100);
    assert_eq!(paper_and_ink(&desk, "b.png"), [[0xe7, 0x6f, 0x51], [0x2a, 0x9d, 0x8f]]);
}

#[test]
fn the_manual_has_the_text_of_the_library() {
    let read = |path| std::fs::read_to_string(root().join(path)).unwrap();
    assert!(read("docs/colour.md").contains(&read("src/source/colors.cfdg")));
    let desk = Desk::with(&[("a.cfdg", INK)]);
    desk.ok("check a.cfdg").says("Context Free needs this library as a file");
}

#[test]
fn greys_and_pure_colours_serve_as_ink_and_as_background() {
    for number in [0u32, 1, 0x10101, 0x808080, 0xffffff, 0xff0000, 0xff00, 0xff, 0xff00ff, 0xff0001]
    {
        let other = number ^ 0xffffff;
        let loader = Loader::new().define(format!("ink=#{number:06x}"));
        let design = loader.define(format!("paper = #{other:06X} # why")).parse(INK).unwrap();
        let picture = pixels(&design, &sized(20));
        for (at, expected) in [(10, number), (1, other)] {
            assert_eq!(pixel(&picture, at, at), (expected << 8 | 0xff).to_be_bytes());
        }
    }
}

#[test]
fn a_hash_stays_a_comment_where_the_definition_is_whole_without_it() {
    for (definition, value) in [
        ("k=#2a9d8f", "2792847"),
        ("k = #fa0 #bad idea", "16755200"),
        ("k=#000001, #000002", "1, 2"),
        ("k=max(#00f, 3) + 1", "256"),
        ("k=1 #2a9d8f", "1"),
        ("k=1#abc", "1"),
        ("k=#2a9d8f\n5", "5"),
        ("k=#2a9d8f\n-5", "-5"),
        ("k=(1, #fff\n2)", "1, 2"),
    ] {
        let design = Loader::new().define(definition).parse("").unwrap();
        assert_eq!(design.evaluate("k", &Options::default()).unwrap().to_string(), value);
    }
    for wrong in ["k=#12345", "k=#2a9d8f80", "k=#2a9d8g", "k=(1#fff)"] {
        assert!(Loader::new().define(wrong).parse("").is_err(), "{wrong}");
    }
}

#[test]
fn eval_prints_an_adjustment_that_gives_exactly_the_colour() {
    let desk = Desk::with(&[]);
    let teal = "[hue 172.7 sat 0.7325 b 0.616]\n";
    assert_eq!(desk.ok("eval '#2a9d8f'").said, teal);
    let typed = Desk::run_with(desk.command("eval"), "# note\n#2a9d8f\nk = #000010\nk\n");
    assert_eq!(typed.said, format!("{teal}16\n"));

    let (side, empty) = (quick_or_thorough(50, 200), parse(""));
    let cell = |index: u32| {
        let color =
            empty.evaluate(&format!("#{:06x}", sample(index)), &Options::default()).unwrap();
        format!("SQUARE [x {} -{} {}\n", index % side, index / side, &color.to_string()[1..])
    };
    let cells: String = (0..side * side).map(cell).collect();
    let corner = f64::from(side - 1) / 2.0;
    let text =
        format!("CF::Size = [s {side}] startshape A [x -{corner} {corner}] shape A {{ {cells} }}");
    assert_chart(&pixels(&parse(&text), &sized(side * 4)).to_rgba8(), side);
}

#[test]
fn a_sweep_of_colours_names_and_labels_its_pictures() {
    let desk = Desk::with(&[("a.cfdg", INK)]);
    desk.ok("batch a.cfdg --out out -s 20 --sweep 'ink=#2A9D8F,#f00' --sheet");
    assert_eq!(paper_and_ink(&desk, "out/a@ink=2a9d8f.png")[1], [0x2a, 0x9d, 0x8f]);
    assert!(desk.text("out/index.html").contains("ink = #ff0000"));
    let manifest: serde_json::Value =
        serde_json::from_str(&desk.text("out/manifest.json")).unwrap();
    desk.run_printed(manifest["pictures"][1]["command"].as_str().unwrap());
    assert!(desk.read("a@ink=ff0000.png") == desk.read("out/a@ink=ff0000.png"));

    // A golden's name pins its colour, whatever a later run defines.
    desk.ok("test a.cfdg --goldens gold --update -s 20 --sweep 'ink=#2a9d8f,#f00'");
    desk.ok("test a.cfdg --goldens gold --update -D ink=#00f");
    assert_eq!(paper_and_ink(&desk, "gold/a@ink=ff0000.png")[1], [0xff, 0, 0]);
}

#[test]
fn a_project_takes_colours() {
    let project = "[[work]]\ndesign = 'a.cfdg'\nsize = 20\ndefinitions = { paper = '#102030' }\n\
                   sweep = { ink = ['#111', '#222', '#333'] }\n";
    let desk = Desk::with(&[("a.cfdg", INK), ("cfdg.toml", project)]);
    desk.ok("batch");
    assert_eq!(paper_and_ink(&desk, "gallery/a@ink=333333.png"), [[0x10, 0x20, 0x30], [0x33; 3]]);
}
