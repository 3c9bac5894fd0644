//! The old generators together with everything else.

use std::num::NonZeroUsize;

use cfdg::{Animation, Format, Options, Recipe, Seed};

use super::{draw, options};
use crate::cli::Desk;
use crate::support::{file, parse, pixels, written};

const OLD: [&str; 4] = ["3.0.9", "3.0.8", "2.2", "2.2-ppc"];

/// It has ties, choices, both kinds of loop, and paths with copies.
const BUSH: &str = "startshape Bush
    rule Bush { 3* {r 120} Twig {y 0.5} }
    rule Twig { Leaf {a -0.5} 2* {f 90} Twig {y 1 r 25 s 0.7} }
    rule Twig { CIRCLE {s 0.5} 2* {r -40} { Twig {y 1 r 20 s 0.7} SQUARE {s 0.2 b 0.5} } }
    path Leaf { MOVETO {x 0.2} 4* {r 72 s 1.2} LINETO {y 0.3} STROKE {} FILL {b 0.7} }";

#[test]
fn the_bytes_are_the_same_on_any_threads_and_from_the_disk() {
    let design = parse(BUSH);
    for generator in ["3.0.8", "2.2"] {
        let mut options = options(generator, &[("size", "60"), ("minimum_size", "0.09")]);
        options.threads = NonZeroUsize::new(1);
        let alone = design.draw(&options).unwrap();
        let files = [Format::Png, Format::Svg].map(|format| (format, written(&alone, format)));
        options.threads = NonZeroUsize::new(3);
        let shared = design.draw(&options).unwrap();
        assert!(shared.expanded_ahead() > 0, "{generator}: {} shapes", alone.shapes());
        assert!(files.iter().all(|(format, bytes)| *bytes == written(&shared, *format)));
    }
    let many = parse("startshape A rule A { 300* {x 1} 300* {y 1} TRIANGLE {a -0.5 s 2} }");
    let roomy = options("2.2", &[]);
    let mut cramped = roomy.clone();
    (cramped.max_memory, cramped.max_disk) = (2800 << 10, Some(0));
    assert!(many.draw(&cramped).is_err(), "it fits without the disk");
    cramped.max_disk = Some(100 << 20);
    assert!(file(&many, &cramped, Format::Png) == file(&many, &roomy, Format::Png));
}

#[test]
fn each_has_its_own_picture_and_a_recipe_of_version_3() {
    let design = parse(BUSH);
    let mut pictures = Vec::new();
    for generator in OLD.into_iter().chain(["standard", "3.4.0"]) {
        let options = options(generator, &[("size", "40"), ("minimum_size", "1")]);
        let recipe = Recipe::from_bytes(&file(&design, &options, Format::Pdf)).unwrap().unwrap();
        let version = if OLD.contains(&generator) { 3 } else { 1 };
        assert!(recipe.to_json().starts_with(&format!("{{\"version\":{version},")), "{generator}");
        let mut again = Options::default();
        recipe.apply_to(&mut again);
        let picture = pixels(&design, &again).to_rgba8();
        assert!(picture == pixels(&design, &options).to_rgba8() && !pictures.contains(&picture));
        pictures.push(picture);
    }
}

#[test]
fn a_seed_gives_one_picture_whatever_the_generator() {
    for text in [BUSH, "shape A { CIRCLE [s 1..2 1] }"] {
        let picture = |generator| {
            let mut options = options(generator, &[("size", "40"), ("minimum_size", "1")]);
            options.chance = Seed::new("oak").into();
            pixels(&parse(text), &options).to_rgba8()
        };
        assert!(OLD.iter().all(|generator| picture(generator) == picture("standard")));
    }
}

#[test]
fn close_ups_animations_tiles_and_counts_work() {
    let design = parse(BUSH);
    for generator in ["3.0.8", "2.2"] {
        let coarse = [("size", "40"), ("minimum_size", "1")];
        let close = options(generator, &[coarse[0], coarse[1], ("view", "0.4,0.4,3")]);
        let [sifted, whole] =
            [design.draw(&close), design.draw_unsifted(&close)].map(Result::unwrap);
        assert!(sifted.shapes() > 0);
        assert_eq!(sifted.shapes(), whole.shapes());
        // In a later version's queue, dropping shapes changes the order of equal areas.
        if generator == "2.2" {
            assert!(sifted.pixels().unwrap().to_rgba8() == whole.pixels().unwrap().to_rgba8());
        }

        let options = options(generator, &coarse);
        let still = design.draw(&options).unwrap();
        let last = design.animate(&options, Animation::new(3)).unwrap().frame(3).unwrap();
        assert!(last.pixels().unwrap().to_rgba8() == still.pixels().unwrap().to_rgba8());

        let stats = design.stats(&options).unwrap();
        let counted = stats.rules.iter().map(|own| own.drawn + own.invisible + own.outside);
        assert!((1..=still.shapes()).contains(&counted.sum()), "{generator}");

        let tiled = draw(generator, "tile {s 2} startshape CIRCLE", &[("tile", "2x1")]);
        assert_eq!(tiled.size(), (200, 100));
        let dot =
            draw(generator, "startshape A rule A {\nB {} }\nrule B {\n2* {} SQUARE {} }", &[]);
        let hit = dot.shape_at(50, 50).unwrap().unwrap();
        assert_eq!(hit.calls.iter().map(|call| call.location.line).collect::<Vec<_>>(), [4, 2, 1]);
    }
}

#[test]
fn the_commands_take_a_design_that_only_2_2_reads() {
    let stray =
        "startshape A rule A { 9* {x 1} B {} }; rule B { SQUARE {} } rule B 5% { CIRCLE {} }";
    let project = "version = 1\n[defaults]\nsize = 30\ngenerator = \"2.2\"\n[[work]]\ndesign = \"old.cfdg\"\n";
    let desk = Desk::with(&[("old.cfdg", stray), ("new.cfdg", "shape A { SQUARE [] }")]);
    desk.exits(3, "old.cfdg out.png");
    desk.ok("old.cfdg out.png -s 30 -v ABC --generator 2.2");
    desk.ok("old.cfdg like.png --like out.png");
    assert!(desk.read("out.png") == desk.read("like.png"));
    desk.ok("info out.png").says("--generator 2.2");
    desk.ok("batch old.cfdg --out gallery -s 30 --variations 2 --generator 2.2");
    desk.ok("test old.cfdg --goldens gold -s 30 --generator 2.2 --update");
    desk.ok("test old.cfdg --goldens gold");
    desk.ok("check old.cfdg --generator 2.2");
    desk.exits(3, "check new.cfdg --generator 2.2").says("--generator 3.0.8");
    desk.exits(3, "new.cfdg out.png --generator 2.2").says("in version 3");
    desk.ok("eval --generator 2.2 -v ABC 'rand_static()'").says("0.14444");
    desk.ok("new.cfdg out.png --seed 1 --generator 2.2").says("no effect on a seed");
    desk.write("cfdg.toml", project);
    desk.ok("check");
    desk.write("plain.cfdg", "startshape A rule A { SQUARE {} }");
    desk.ok("upgrade plain.cfdg").says("codes are kept").says("`--generator 2.2` need");
}
