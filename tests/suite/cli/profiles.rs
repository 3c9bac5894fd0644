//! What files say of their colours and their makers, and converting them to a profile.

use std::process::Command;

use cfdg::{Format, Profile, Recipe};

use super::{DOT, Desk};
use crate::support::{file, parse, root, sized};

const RED: &str = "CF::Size = [s 2] shape A { SQUARE [sat 1 b 1] }";

fn has(bytes: &[u8], part: impl AsRef<[u8]>) -> bool {
    bytes.windows(part.as_ref().len()).any(|own| own == part.as_ref())
}

/// A profile of Adobe RGB.
fn wide() -> Vec<u8> {
    moxcms::ColorProfile::new_adobe_rgb().encode().unwrap()
}

/// A profile of a press that has only black ink, of which it takes more the darker a colour is.
fn press() -> Vec<u8> {
    let word = |number: u32| number.to_be_bytes();
    let identity = [1, 0, 0, 0, 1, 0, 0, 0, 1].map(|one| word(one << 16));
    let ramps = |count: usize| Vec::from_iter(0..=u8::MAX).repeat(count);
    let corners = [[[0, 0, 0, 255]; 4], [[0; 4]; 4]].concat().concat();
    let head = [*b"mft1", [0; 4], [3, 4, 2, 0]];
    let table = [head.concat(), identity.concat(), ramps(3), corners, ramps(4)].concat();
    let length = table.len() as u32;
    let start = [word(144 + length), [0; 4], [2, 0x10, 0, 0], *b"prtr", *b"CMYK", *b"Lab "];
    let mut bytes =
        [&start.concat()[..], &[7, 0xe9, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0], b"acsp"].concat();
    bytes.resize(128, 0);
    [bytes, [word(1), *b"B2A0", word(144), word(length)].concat(), table].concat()
}

fn desk() -> Desk {
    let desk = Desk::with(&[("a.cfdg", RED), ("dot.cfdg", DOT)]);
    std::fs::write(desk.path("wide.icc"), wide()).unwrap();
    std::fs::write(desk.path("press.icc"), press()).unwrap();
    desk
}

#[test]
fn every_format_says_that_it_is_srgb_and_carries_the_credits() {
    let mut options = sized(16);
    (options.title, options.author, options.copyright) =
        ("<Oak>".into(), "Zoë".into(), "2026".into());
    for &format in Format::ALL.iter().filter(|format| !format.is_movie()) {
        let bytes = file(&parse(RED), &options, format);
        let (space, title): (&[u8], &[u8]) = match format {
            Format::Png | Format::Apng => (b"sRGB\0", b"Title\0\0\0\0\0<Oak>"),
            Format::Svg => (b"color-interpolation=\"sRGB\"", b"<title>&lt;Oak&gt;</title>"),
            _ => (b"mntrRGB XYZ ", b">&lt;Oak&gt;</rdf:li>"),
        };
        assert!(has(&bytes, space) && has(&bytes, title), "{format}");
        let settings = Recipe::from_bytes(&bytes).unwrap().unwrap().settings();
        assert_eq!(serde_json::json!(settings)["author"], "Zoë", "{format}");
    }
    desk().exits(2, "--title '\x1b[31m' a.cfdg o.png").says("no control codes");
}

#[test]
fn a_picture_gets_the_colours_of_its_profile_on_any_number_of_threads() {
    let desk = desk();
    desk.ok("-v A -s 20 --icc wide.icc a.cfdg wide.tiff");
    let image = desk.image("wide.tiff").to_rgb8();
    assert_eq!(image.get_pixel(1, 1).0, [255; 3]);
    // A profile's primaries are rounded to a 65536th, and so little light is already two levels.
    assert!(matches!(image.get_pixel(10, 10).0, [219, 0..=2, 0..=2]));

    // Red has a lightness of 54.3 %.
    desk.ok("-v A -s 20 --icc press.icc a.cfdg press.tiff");
    let bytes = desk.read("press.tiff");
    assert_eq!([1, 10].map(|at| bytes[8..].as_chunks::<4>().0[at * 21]), [[0; 4], [0, 0, 0, 117]]);

    desk.ok("-v A -s 300 -j 1 --icc press.icc dot.cfdg one.tiff");
    desk.ok("-v A -s 300 -j 3 --icc press.icc dot.cfdg three.tiff");
    assert!(desk.read("one.tiff") == desk.read("three.tiff"));
}

#[test]
fn a_recipe_holds_no_path_and_yet_brings_its_profile() {
    let desk = desk();
    for extension in ["tiff", "jpg", "pdf"] {
        let [first, again] = ["first", "again"].map(|stem| format!("{stem}.{extension}"));
        std::fs::write(desk.path("gone.icc"), press()).unwrap();
        desk.ok(&format!("-s 20 --icc gone.icc a.cfdg {first}"));
        std::fs::remove_file(desk.path("gone.icc")).unwrap();
        assert!(has(&desk.read(&first), press()) && !has(&desk.read(&first), "gone"));

        desk.ok(&format!("--like {first} a.cfdg {again}"));
        assert!(desk.read(&first) == desk.read(&again), "{extension}");
        let info = desk.ok(&format!("info {first}")).said;
        let line = info.lines().last().unwrap().strip_prefix("command").unwrap().trim();
        desk.run_printed(
            &line.replace("DESIGN", "a.cfdg").replace("OUTPUT.tiff", &format!("p.{extension}")),
        );
        assert!(desk.read(&first) == desk.read(&format!("p.{extension}")), "{line}");
    }
    desk.ok("--like first.tiff a.cfdg proof.png").says("the recipe's profile is left out");
    desk.ok("--like first.tiff --icc none a.cfdg plain.tiff");
    for name in ["proof.png", "plain.tiff"] {
        assert!(Recipe::read(desk.path(name)).unwrap().unwrap().profile().is_none());
    }
    let json = Recipe::read_required(desk.path("first.tiff")).unwrap().to_json();
    let error =
        Recipe::from_json(&json).unwrap().profile().unwrap().check(Format::Tiff).unwrap_err();
    assert!(error.to_string().contains("not at hand"), "{error}");
}

#[test]
fn a_wrong_profile_or_format_is_refused_and_the_profile_is_never_written_over() {
    let desk = desk();
    std::fs::write(desk.path("short.icc"), &press()[..300]).unwrap();
    let mut grey = press();
    grey[16..20].copy_from_slice(b"GRAY");
    std::fs::write(desk.path("grey.icc"), grey).unwrap();
    for (flags, words) in [
        ("--icc absent.icc a.cfdg o.tiff", "cannot use `absent.icc`"),
        ("--icc a.cfdg a.cfdg o.tiff", "not an ICC profile"),
        ("--icc short.icc a.cfdg o.tiff", "cut short"),
        ("--icc grey.icc a.cfdg o.tiff", "not CMYK or RGB"),
        ("--icc press.icc a.cfdg o.png", "PNG files are always sRGB"),
        ("--icc press.icc -a 2 a.cfdg o.gif", "GIF files are always sRGB"),
        ("batch --icc press.icc a.cfdg --out o", "PNG files are always sRGB"),
        ("--icc press.icc --format tiff a.cfdg press.icc", "this run reads it"),
    ] {
        desk.exits(2, flags).says(words);
    }
    assert!(desk.read("press.icc") == press());
    assert!(!desk.list("").iter().any(|name| name.starts_with('o')));
}

#[test]
fn a_damaged_profile_is_refused_or_used_but_never_panics() {
    let (desk, design) = (desk(), parse(RED));
    let mut refused = 0;
    for (at, byte) in
        [(16, b'R'), (20, b'X'), (139, 0xff), (143, 1), (152, 4), (153, 3), (154, 1), (156, 0x7f)]
    {
        let mut bytes = press();
        bytes[at] = byte;
        std::fs::write(desk.path("bad.icc"), bytes).unwrap();
        match Profile::load(desk.path("bad.icc")) {
            Ok(profile) => {
                let mut options = sized(8);
                options.icc = profile;
                assert!(has(&file(&design, &options, Format::Tiff), "prtrCMYK"));
            }
            Err(_) => refused += 1,
        }
    }
    assert_eq!(refused, 7);
}

#[test]
fn a_project_follows_its_profile_and_its_titles() {
    let desk = desk();
    let project = |title: &str| {
        format!(
            "title = 'Winter'\n[defaults]\nsize = 20\nauthor = 'Zoë'\n[[work]]\ndesign = 'dot.cfdg'\n\
             [[work]]\ndesign = 'a.cfdg'\ntitle = '{title}'\nformat = 'tiff'\nicc = 'press.icc'\n"
        )
    };
    desk.write("cfdg.toml", &project("Oak"));
    desk.ok("batch").says("2 drawn");
    desk.ok("test --update");
    assert!(desk.text("gallery/index.html").contains("--icc press.icc"));
    desk.ok("batch --title Spring").says("0 drawn");
    desk.write("cfdg.toml", &project("Elm"));
    desk.ok("batch").says("1 drawn");
    desk.ok("test").says("2 same");
    assert!(has(&desk.read("gallery/a.tiff"), "Elm\0"));
    std::fs::write(desk.path("press.icc"), wide()).unwrap();
    desk.ok("batch").says("1 drawn");

    desk.write("inner/cfdg.toml", "[defaults]\nformat = 'tiff'\nicc = '../wide.icc'\n");
    desk.write("inner/a.cfdg", RED);
    desk.exits(2, "batch --sandbox --project inner").says("leads out of the project's folder");
}

#[test]
fn a_file_that_states_no_colour_space_is_still_known_as_ours() {
    let desk = desk();
    desk.ok("batch a.cfdg --out first -s 20 --format svg");
    let earlier = desk.text("first/a.svg").replace(" color-interpolation=\"sRGB\"", "");
    desk.write("out/a.svg", &earlier);
    desk.ok("batch a.cfdg --out out -s 30 --format svg").says("1 drawn");
    desk.write("edited/a.svg", &earlier.replace("</svg>", "<g/></svg>"));
    desk.exits(2, "batch a.cfdg --out edited -s 30 --format svg").says("nothing was written");
}

#[test]
#[ignore = "needs Pillow, Ghostscript's profiles, qpdf, Poppler and ffmpeg"]
fn other_programs_agree_on_the_colours_and_the_credits() {
    let desk = desk();
    let mut script = Command::new("python3");
    script.arg(root().join("tests/color.py")).arg(super::program()).current_dir(desk.path(""));
    assert!(script.status().unwrap().success());
}
