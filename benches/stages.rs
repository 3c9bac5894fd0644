//! Each stage on its own, on the samples: `cargo bench`.

use std::hint::black_box;
use std::path::PathBuf;

use cfdg::{Design, Drawing, Error, Format, Options};
use divan::Bencher;

/// Small shapes, paths, a tile and blend modes.
const SAMPLES: [&str; 5] = ["sapling", "coral", "silk", "truchet", "lanterns"];

fn main() {
    divan::main();
}

fn path(sample: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "samples", sample]
        .iter()
        .collect::<PathBuf>()
        .with_extension("cfdg")
}

fn or_exit<T>(result: Result<T, Error>) -> T {
    result.unwrap_or_else(|error| {
        eprintln!("{error:#}");
        std::process::exit(1)
    })
}

fn draw(design: &Design) -> Drawing {
    let mut options = Options::default();
    (options.width, options.height) = (2000, 2000);
    or_exit(design.draw(&options))
}

#[divan::bench(args = SAMPLES)]
fn parse(sample: &str) -> Design {
    or_exit(Design::load(path(sample)))
}

#[divan::bench(args = SAMPLES, sample_count = 10)]
fn expand(bencher: Bencher, sample: &str) {
    let design = parse(sample);
    bencher.bench_local(|| draw(&design));
}

#[divan::bench(args = SAMPLES, sample_count = 10)]
fn paint(bencher: Bencher, sample: &str) {
    let design = parse(sample);
    bencher.with_inputs(|| draw(&design)).bench_local_refs(|drawing| {
        black_box(or_exit(drawing.pixels()));
    });
}

#[divan::bench(args = SAMPLES, sample_count = 10)]
fn encode(bencher: Bencher, sample: &str) {
    let drawing = draw(&parse(sample));
    // A drawing keeps its pixels once they are asked for, so writing it paints nothing.
    or_exit(drawing.pixels());
    bencher.bench_local(|| or_exit(drawing.write(Format::Png, std::io::sink())));
}
