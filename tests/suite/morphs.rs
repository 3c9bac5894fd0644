//! Animations of a variable or of the view, and the order in which frames play.

use std::io::Cursor;

use cfdg::{Animation, Design, ErrorKind, Format, Loader, Options, Picture, Recipe, Reel};

use crate::support::{parse, pixel, pixels, sized};

const TREE: &str = "turn = 20 shrink = 0.6 shape T { SQUARE [s 0.2 1 hue 0..360 sat 1 b 1] \
                    T [y 1 r turn s shrink] T [y 1 r -40..0 s 0.5] }";

fn morphing(side: u32, morphs: &[&str]) -> Options {
    let mut options = sized(side);
    options.morph = morphs.iter().map(|morph| morph.parse().unwrap()).collect();
    options
}

fn frames(reel: &Reel) -> Vec<Picture> {
    (1..=reel.length())
        .map(|number| reel.frame(number).unwrap().pixels().unwrap().clone())
        .collect()
}

fn animate(design: &Design, options: &Options, count: u32) -> Vec<Picture> {
    frames(&design.animate(options, Animation::new(count)).unwrap())
}

/// The first dark pixel of the middle row, if there is one.
fn first_dark(picture: &Picture) -> Option<usize> {
    let middle = picture.height() as usize / 2;
    (0..picture.width() as usize).find(|&x| pixel(picture, x, middle)[0] < 128)
}

#[test]
fn each_frame_is_the_picture_that_its_definitions_give() {
    let text = format!("CF::Size = [s 5 y -1] {TREE}");
    let design = Loader::new().define("turn = 99").parse(&text).unwrap();
    let found = animate(&design, &morphing(60, &["turn=10..60", "shrink=0.7..0.5"]), 3);
    for (frame, (turn, shrink)) in found.iter().zip([(10, 0.7), (35, 0.6), (60, 0.5)]) {
        let loader =
            Loader::new().define(format!("turn={turn}")).define(format!("shrink={shrink}"));
        assert!(*frame == pixels(&loader.parse(&text).unwrap(), &sized(60)), "{turn}");
    }
}

#[test]
fn all_frames_of_a_morph_have_one_framing() {
    let mut options = morphing(100, &["k=0..9"]);
    options.border = 0.0;
    let found = animate(&parse("k = 50 shape A { SQUARE [x k] }"), &options, 4);
    assert_eq!(found.iter().map(first_dark).collect::<Vec<_>>(), [0, 30, 59, 89].map(Some));
}

#[test]
fn time_goes_on_while_a_variable_morphs_or_the_view_flies() {
    let row = "CF::Size = [s 6 1 x -2.5] k = 0 shape A { loop 3 [x 1 time 1 1] \
               SQUARE [x k s 0.9 time 0.1 -0.1] }";
    let places = |text: &str, options: &Options| -> Vec<_> {
        animate(&parse(text), options, 3).iter().map(first_dark).collect()
    };
    assert_eq!(places(row, &morphing(60, &["k=0..2"])), [0, 20, 40].map(Some));
    let moving = "CF::Size = [s 6 1 x -2.5] k = 0 shape A { SQUARE [x (k + frame()) s 0.9] }";
    assert_eq!(places(moving, &morphing(60, &["k=0..3"])), [0, 20, 40].map(Some));
    // The time is that of the whole picture, though the view shows only its last shape.
    for view in ["0.41,0.5,20", "0.41,0.5,20..0.42,0.5,20"] {
        let mut options = sized(60);
        options.view = Some(view.parse().unwrap());
        assert_eq!(places(row, &options), [None, None, Some(0)], "{view}");
    }
}

#[test]
fn a_background_can_fade_in() {
    let design = parse("k = 0 CF::Background = [a k] shape A { CIRCLE [] }");
    for (morph, alphas) in [("k=-1..0", [0, 255]), ("k=0..-1", [255, 0])] {
        let reel = design.animate(&morphing(20, &[morph]), Animation::new(2)).unwrap();
        assert_eq!(frames(&reel).iter().map(|own| pixel(own, 0, 0)[3]).collect::<Vec<_>>(), alphas);
        reel.to_bytes(Format::Apng).unwrap();
    }
}

#[test]
fn a_wrong_morph_names_its_cause() {
    let error = parse(TREE).animate(&morphing(20, &["trun=1..2"]), Animation::new(2)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Options);
    assert_eq!(error.diagnostics()[0].hint.as_deref(), Some("did you mean `turn`?"));
    let design = parse("k = 1\nshape A {\n SQUARE [x (1 / k)] }");
    let error = design.animate(&morphing(20, &["k=-1..1"]), Animation::new(3)).unwrap_err();
    assert_eq!(error.diagnostics()[0].location.as_ref().unwrap().line, 3, "{error:#}");
}

#[test]
fn each_frame_of_a_flight_is_the_still_of_its_view() {
    let design = parse(TREE);
    let viewing = |view: &str| {
        let mut options = sized(50);
        options.view = Some(view.parse().unwrap());
        options
    };
    let found = animate(&design, &viewing("0.5,0.25,1..0.5,0.25,16"), 3);
    for (frame, zoom) in found.iter().zip([1, 4, 16]) {
        assert!(*frame == pixels(&design, &viewing(&format!("0.5,0.25,{zoom}"))), "{zoom}");
    }
}

#[test]
fn a_film_rests_at_its_last_frame_and_bounces_back() {
    let growing = "CF::Size = [s 4 1 x -1.5] shape A { loop 4 [x 1] SQUARE [s 0.9] }";
    for (text, morphs) in [(TREE, &["turn=0..90"][..]), (growing, &[])] {
        let (design, mut options) = (parse(text), morphing(24, morphs));
        let plain = animate(&design, &options, 4);
        let mut animation = Animation::new(4);
        animation.fps = 10;
        for (bounce, hold, order) in [
            (true, 0.0, &[0, 1, 2, 3, 2, 1][..]),
            (false, 0.2, &[0, 1, 2, 3, 3, 3]),
            (true, 0.1, &[0, 1, 2, 3, 3, 2, 1]),
        ] {
            (options.bounce, options.hold) = (bounce, hold);
            let reel = design.animate(&options, animation).unwrap();
            let wanted: Vec<_> = order.iter().map(|&index| plain[index].clone()).collect();
            assert!(frames(&reel) == wanted, "{order:?}");

            let (mut file, mut done) = (Vec::new(), Vec::new());
            reel.write(Format::Apng, &mut file, |number| done.push(number)).unwrap();
            assert_eq!(done, (1..=order.len() as u32).collect::<Vec<_>>());
            let film = image::codecs::png::PngDecoder::new(Cursor::new(file)).unwrap();
            let played = image::AnimationDecoder::into_frames(film.apng().unwrap());
            let played = played.map(|frame| frame.unwrap().into_buffer().into_raw());
            assert!(played.eq(wanted.iter().map(Picture::to_rgba8)), "{order:?}");

            let gif = reel.to_bytes(Format::Gif).unwrap();
            let gif = gif::DecodeOptions::new().read_info(&gif[..]).unwrap();
            let delays: Vec<u16> = gif.into_iter().map(|frame| frame.unwrap().delay).collect();
            assert_eq!(delays, vec![10; order.len()]);
        }
    }
}

#[test]
fn a_frame_on_the_way_back_is_drawn_again_from_its_recipe() {
    let (design, mut options) = (parse(TREE), morphing(30, &["turn=0..90"]));
    (options.bounce, options.hold) = (true, 1.0);
    options.view = Some("0.5,0.5,1..0.4,0.3,3".parse().unwrap());
    let reel = design.animate(&options, Animation::new(4)).unwrap();
    let frame = reel.frame(reel.length()).unwrap();
    let recipe = Recipe::from_json(&frame.recipe().to_json()).unwrap();
    assert_eq!((recipe.frame.unwrap().number, recipe.definitions.len()), (2, 0));
    let mut again = Options::default();
    recipe.apply_to(&mut again);
    let redrawn = design.draw_frame(&again, recipe.frame).unwrap();
    assert!(redrawn.pixels().unwrap() == frame.pixels().unwrap());
}

#[test]
#[cfg(feature = "cli")]
fn numbered_files_get_every_frame_that_plays() {
    let desk = crate::cli::Desk::with(&[("tree.cfdg", TREE)]);
    desk.ok("-v A -s 20 -a 6 --morph turn=0..90 --bounce tree.cfdg f.png");
    assert_eq!(desk.list("").len(), 1 + 10);
    assert!(desk.read("f_10.png") == desk.read("f_02.png"));
    assert!(desk.read("f_10.png") != desk.read("f_01.png"));
}

#[test]
#[cfg(feature = "cli")]
fn a_definition_that_loses_to_the_morph_of_a_recipe_gets_a_word() {
    let desk = crate::cli::Desk::with(&[("tree.cfdg", TREE)]);
    desk.ok("-v A -s 20 -a 2 --morph turn=0..90 tree.cfdg film.gif");
    for output in ["again.gif", "first.png"] {
        desk.ok(&format!("--like film.gif -D turn=5 tree.cfdg {output}")).says("morph wins");
    }
    for flags in ["-D shrink=0.5", "-D turn=5 --morph shrink=0.5..0.6"] {
        let run = desk.ok(&format!("--like film.gif {flags} tree.cfdg again.gif"));
        assert!(!run.stderr.contains("warning"), "{flags}: {}", run.stderr);
    }
}

#[test]
#[cfg(feature = "cli")]
fn a_tile_that_changes_its_shape_flies_on_one_sheet_and_is_drawn_again_from_its_recipe() {
    let tile = "k = 1 CF::Tile = [s k 2] shape A { CIRCLE [hue 0..360 sat 1 b 1] A [x 1 s 0.6] }";
    let desk = crate::cli::Desk::with(&[("tile.cfdg", tile)]);
    let film = "-v A -s 30x20 -a 3 --morph k=1..4 --view 0.5,0.5,1..0.4,0.4,3 --bounce";
    desk.exits(9, &format!("{film} tile.cfdg film.gif")).says("`--fit`");
    for format in ["gif", "apng"] {
        let sheet = "--fit cover --margin 0,0,4,0 --bleed 2 --background none";
        desk.ok(&format!("{film} {sheet} tile.cfdg film.{format}"));
        desk.ok(&format!("--like film.{format} tile.cfdg again.{format}"));
        assert!(desk.read(&format!("film.{format}")) == desk.read(&format!("again.{format}")));
    }
    // A GIF states its width and its height after its signature.
    assert_eq!(desk.read("film.gif")[6..10], [34, 0, 24, 0]);
}
