//! What must hold for every design. The cases are seeded, so a failure comes again, and it shrinks
//! to a small one.

use std::num::NonZeroUsize;

use cfdg::{Design, Format, Loader, Options, Seed};
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::generate;
use crate::support::{file, files_in, parse, quick_or_thorough, seeded, sized, written};

fn on_threads(threads: usize, options: &Options) -> Options {
    let mut options = options.clone();
    options.threads = NonZeroUsize::new(threads);
    options
}

/// Gives the fewest shapes that workers expanded ahead of their turn, on any of the thread counts.
fn assert_same_on_any_threads(design: &Design, options: &Options, name: &str) -> u64 {
    let alone = file(design, &on_threads(1, options), Format::Png);
    let expanded_ahead = [2, 4].map(|threads| {
        let drawing = design.draw(&on_threads(threads, options)).unwrap();
        assert!(alone == written(&drawing, Format::Png), "{name} differs on {threads} threads");
        drawing.expanded_ahead()
    });
    expanded_ahead[0].min(expanded_ahead[1])
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn generated_designs_give_the_same_bytes_on_any_threads(
        seed in 0..500_u64, max_shapes in 1..100_000_u64, has_seed: bool,
    ) {
        let mut options = sized(300);
        options.max_shapes = Some(max_shapes);
        options.minimum_size = 0.03;
        if has_seed {
            options.chance = Seed::new("threads").into();
        }
        assert_same_on_any_threads(&parse(&generate::design(seed)), &options, &format!("design {seed}"));
    }
}

#[test]
fn the_samples_give_the_same_bytes_on_any_threads() {
    files_in("samples", "cfdg").iter().for_each(|path| {
        assert_same_on_any_threads(
            &Design::load(path).unwrap(),
            &sized(quick_or_thorough(200, 700)),
            &path.display().to_string(),
        );
    });
}

/// Each is wide enough for the workers to run ahead, and gives them something that must leave no
/// trace.
#[test]
fn work_done_ahead_leaves_no_trace() {
    let ink = "SQUARE [hue 0..360 sat 1 b 1 a -0.5]";
    let cases = [
        // Ties everywhere, cut off in the middle of a generation.
        (format!("shape T {{ {ink} loop 3 [r 120] T [y 0.5 s 0.6] }}"), Some(50_000)),
        // Bounds that keep growing turn down children that were expanded already.
        (
            format!(
                "shape W {{ loop 300 [r 1.2] Walk [] }} shape Walk {{ {ink} Walk [x 0.1..0.9 r -3..3 s 0.998..1.0005] }}"
            ),
            None,
        ),
        // Children that are larger than their parents.
        (
            format!(
                "shape G {{ loop 400 [r 0.9] Up [x 9] }} shape Up {{ {ink} Up [x 0.1 s 1.001] Down [s 0.5] }} shape Down {{ Up [s 1.2] }}"
            ),
            Some(80_000),
        ),
        // Errors and endless rules that the committer never comes to.
        (
            format!(
                "shape E {{ loop 500 [r 1] Chain [] Bad [s 0.3] Stuck [s 0.3] }} shape Chain {{ {ink} Chain [x 0.1 s 0.9995] }} shape Bad {{ Gone [] }} shape Stuck {{ loop 1e15 [] if (0) SQUARE [] }}"
            ),
            Some(150_000),
        ),
    ];
    for (text, max_shapes) in cases {
        let mut options = sized(200);
        options.max_shapes = max_shapes;
        let expanded_ahead = assert_same_on_any_threads(&parse(&text), &options, &text);
        assert!(expanded_ahead > 1000, "workers expanded only {expanded_ahead} shapes of\n{text}");
    }
}

#[test]
fn an_error_met_ahead_is_raised_in_its_turn() {
    let design = parse(
        "shape T { SQUARE [] loop 3 [r 120] T [y 0.5 s 0.6] if (rand() < 2e-5) Gone [] if (rand() < 2e-5) Lost [] }",
    );
    let message =
        |threads| design.draw(&on_threads(threads, &sized(3000))).unwrap_err().to_string();
    assert_eq!(message(1), message(4));
}

/// One slip of the hand, at some place in a text.
#[derive(Clone, Debug)]
pub enum Damage {
    Delete(usize),
    Overwrite(u8),
    Insert(&'static str),
    /// Takes the place of the next digit.
    Number(&'static str),
}

/// A generated design with a few slips in it. It shrinks to fewer of them.
pub fn damaged_design() -> impl Strategy<Value = Vec<u8>> {
    let splinters =
        "( ) [ ] { } , = .. - /* \" \u{a0} | % \tshape\t \tpath\t \tFILL\t CF::Tile=[s\t1\t0]";
    let damage = prop_oneof![
        (0..12_usize).prop_map(Damage::Delete),
        any::<u8>().prop_map(Damage::Overwrite),
        select(splinters.split(' ').collect::<Vec<_>>()).prop_map(Damage::Insert),
        select(&["∞", "1e308", "1e-320", "0", "(0/0)"][..]).prop_map(Damage::Number),
    ];
    (0..1500_u64, prop::collection::vec((any::<Index>(), damage), 1..4)).prop_map(
        |(seed, slips)| {
            let mut bytes = generate::design(seed).into_bytes();
            for (place, damage) in slips {
                let at = place.index(bytes.len());
                let digit =
                    bytes[at..].iter().position(u8::is_ascii_digit).map_or(at, |ahead| at + ahead);
                match damage {
                    Damage::Delete(length) => drop(bytes.drain(at..bytes.len().min(at + length))),
                    Damage::Overwrite(byte) => bytes[at] = byte,
                    Damage::Insert(text) => drop(bytes.splice(at..at, text.bytes())),
                    Damage::Number(text) => drop(bytes.splice(digit..=digit, text.bytes())),
                }
            }
            bytes
        },
    )
}

#[test]
fn no_damaged_design_panics() {
    let mut options = on_threads(1, &sized(40));
    options.max_shapes = Some(300);
    options.max_work = 1_000_000;
    options.max_memory = 20 << 20;
    options.timeout = Some(std::time::Duration::from_secs(2));
    let drawn = std::cell::Cell::new(0);
    let config = seeded(1500);
    let cases = config.cases;
    proptest!(config, |(bytes in damaged_design(), format in select(&[Format::Png, Format::Svg][..]))| {
        let design = Loader::new().read("damaged.cfdg", &bytes[..]);
        match design.and_then(|design| design.draw(&options)?.write(format, std::io::sink())) {
            Ok(()) => drawn.set(drawn.get() + 1),
            Err(error) => prop_assert!(error.to_string().contains("error: ")),
        }
    });
    assert!(drawn.get() > cases / 15, "only {} got as far as a picture", drawn.get());
}
