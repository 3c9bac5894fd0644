//! What must hold for every design. The cases are seeded, so a failure comes again.

use std::num::NonZeroUsize;

use cfdg::{Design, Format, Loader, Options, Seed};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::generate;
use crate::support::{file, files_in, parse, sized};

fn on_threads(threads: usize, options: &Options) -> Options {
    let mut options = options.clone();
    options.threads = NonZeroUsize::new(threads);
    options
}

fn assert_same_on_any_threads(design: &Design, options: &Options, name: &str) {
    let alone = file(design, &on_threads(1, options), Format::Png);
    for threads in [2, 4] {
        assert!(
            alone == file(design, &on_threads(threads, options), Format::Png),
            "{name} differs on {threads} threads"
        );
    }
}

#[test]
fn generated_designs_give_the_same_bytes_on_any_threads() {
    for seed in 0..60 {
        let mut options = sized(300);
        (options.max_shapes, options.minimum_size) = (Some(60_000), 0.03);
        if seed % 3 == 0 {
            options.chance = Seed::new("threads").into();
        }
        assert_same_on_any_threads(&parse(&generate::design(seed)), &options, &format!("design {seed}"));
    }
}

#[test]
fn the_samples_give_the_same_bytes_on_any_threads() {
    files_in("samples", "cfdg").iter().for_each(|path| {
        assert_same_on_any_threads(&Design::load(path).unwrap(), &sized(700), &path.display().to_string())
    });
}

/// Each is wide enough for the workers to run ahead, and gives them something that must leave no trace.
#[test]
fn work_done_ahead_leaves_no_trace() {
    let ink = "SQUARE [hue 0..360 sat 1 b 1 a -0.5]";
    let cases = [
        // Ties everywhere, cut off in the middle of a generation.
        (format!("shape T {{ {ink} loop 3 [r 120] T [y 0.5 s 0.6] }}"), Some(50_000)),
        // Bounds that keep growing turn down children that were expanded already.
        (
            format!(
                "shape W {{ loop 300 [r 1.2] Walk [] }} shape Walk {{ {ink} Walk [x 1..9 r -3..3 s 0.999..1.0005] }}"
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
        assert_same_on_any_threads(&parse(&text), &options, &text);
    }
}

#[test]
fn an_error_met_ahead_is_raised_in_its_turn() {
    let design = parse(
        "shape T { SQUARE [] loop 3 [r 120] T [y 0.5 s 0.6] if (rand() < 2e-5) Gone [] if (rand() < 2e-5) Lost [] }",
    );
    let message = |threads| design.draw(&on_threads(threads, &sized(3000))).unwrap_err().to_string();
    assert_eq!(message(1), message(4));
}

#[test]
fn no_damaged_design_panics() {
    const SPLINTERS: [&str; 24] = [
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        ",",
        "=",
        "..",
        "-",
        "∞",
        "1e308",
        "1e-320",
        "0",
        "(0/0)",
        "/*",
        "\"",
        "\u{a0}",
        "|",
        "%",
        " shape ",
        " path ",
        " FILL ",
        "CF::Tile = [s 1 0]",
    ];
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut below = |count: usize| rng.next_u32() as usize % count;
    let mut options = on_threads(1, &sized(40));
    (options.max_shapes, options.max_work, options.timeout) =
        (Some(300), 1_000_000, Some(std::time::Duration::from_secs(2)));
    let mut drawn = 0;
    for seed in 0..1500 {
        let mut bytes = generate::design(seed).into_bytes();
        for _ in 0..=below(3) {
            let at = below(bytes.len());
            let number = bytes[at..].iter().position(u8::is_ascii_digit).map_or(at, |ahead| at + ahead);
            match below(4) {
                0 => drop(bytes.drain(at..bytes.len().min(at + below(12)))),
                1 => bytes[at] = below(256) as u8,
                2 => drop(bytes.splice(at..at, SPLINTERS[below(24)].bytes())),
                _ => drop(bytes.splice(number..=number, SPLINTERS[10 + below(5)].bytes())),
            }
        }
        let format = if seed % 2 == 0 { Format::Png } else { Format::Svg };
        match Loader::new()
            .read("damaged.cfdg", &bytes[..])
            .and_then(|design| design.draw(&options)?.write(format, std::io::sink()))
        {
            Ok(()) => drawn += 1,
            Err(error) => assert!(format!("{error:#}").contains("error: ")),
        }
    }
    assert!(drawn > 100, "only {drawn} got as far as a picture");
}
