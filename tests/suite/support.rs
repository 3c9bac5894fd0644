//! What the test files share.

use std::path::{Path, PathBuf};

use cfdg::{Design, Drawing, Format, Options, Picture};
use proptest::test_runner::{Config, RngSeed};

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files with this extension in one of the project's folders, sorted.
pub fn files_in(folder: &str, extension: &str) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> =
        root().join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|path| path.extension().is_some_and(|own| own == extension));
    files.sort();
    assert!(!files.is_empty(), "{folder} has no .{extension} files");
    files
}

/// The first for a plain `cargo test`, and the second where `THOROUGH` is set, as it is in CI.
pub fn quick_or_thorough<T>(quick: T, thorough: T) -> T {
    if std::env::var_os("THOROUGH").is_some() { thorough } else { quick }
}

/// So many cases of a property, which are the same in every run. A quick run has the first fifth.
pub fn seeded(cases: u32) -> Config {
    let cases = quick_or_thorough(cases.div_ceil(5), cases);
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn sized(side: u32) -> Options {
    let mut options = Options::default();
    (options.width, options.height) = (side, side);
    options
}

pub fn parse(text: &str) -> Design {
    Design::parse(text).unwrap_or_else(|error| panic!("{error:#}\nin\n{text}"))
}

pub fn pixels(design: &Design, options: &Options) -> Picture {
    design
        .draw(options)
        .and_then(|drawing| drawing.pixels().cloned())
        .unwrap_or_else(|error| panic!("{error:#}"))
}

pub fn picture(text: &str) -> Picture {
    pixels(&parse(text), &sized(100))
}

pub fn written(drawing: &Drawing, format: Format) -> Vec<u8> {
    let mut bytes = Vec::new();
    drawing.write(format, &mut bytes).unwrap_or_else(|error| panic!("{error:#}"));
    bytes
}

pub fn file(design: &Design, options: &Options, format: Format) -> Vec<u8> {
    written(&design.draw(options).unwrap_or_else(|error| panic!("{error:#}")), format)
}

/// Writes a PNG file without the project's encoder, so it has no recipe.
pub fn save_png(path: &Path, rgba: &[u8], width: u32, height: u32) {
    let mut encoder = png::Encoder::new(std::fs::File::create(path).unwrap(), width, height);
    encoder.set_color(png::ColorType::Rgba);
    encoder.write_header().unwrap().write_image_data(rgba).unwrap();
}

pub fn pixel(picture: &Picture, x: usize, y: usize) -> [u8; 4] {
    picture.to_rgba8().as_chunks().0[y * picture.width() as usize + x]
}

/// Premultiplied channels, averaged over blocks of 2 × 2 pixels, which forgives anti-aliasing.
pub fn softened(rgba: &[u8], width: usize, is_premultiplied: bool) -> Vec<f64> {
    let mut channels = Vec::with_capacity(rgba.len());
    for pixel in rgba.as_chunks::<4>().0 {
        let alpha = f64::from(pixel[3]);
        let share = if is_premultiplied { 1.0 } else { alpha / 255.0 };
        let color = |channel: usize| f64::from(pixel[channel]) * share;
        channels.extend_from_slice(&[color(0), color(1), color(2), alpha]);
    }
    let mut blocks = Vec::with_capacity(rgba.len());
    let rows = channels.chunks_exact(4 * width);
    for (above, row) in rows.clone().zip(rows.skip(1)) {
        for at in 4..4 * width {
            blocks.push((row[at] + row[at - 4] + above[at] + above[at - 4]) / 4.0);
        }
    }
    blocks
}

/// The difference of two [`softened`] pictures as a share of the first one's ink: 0 is the same,
/// about 1 unrelated.
pub fn distance(expected: &[f64], actual: &[f64]) -> f64 {
    assert_eq!(expected.len(), actual.len());
    let ink_of = |channel: usize| {
        let mut values: Vec<f64> = expected.iter().skip(channel).step_by(4).copied().collect();
        let middle = values.len() / 2;
        let median = *values.select_nth_unstable_by(middle, f64::total_cmp).1;
        values.iter().map(|value| (value - median).abs()).sum::<f64>()
    };
    let difference: f64 =
        expected.iter().zip(actual).map(|(expected, actual)| (expected - actual).abs()).sum();
    difference / (0..4).map(ink_of).sum::<f64>().max(expected.len() as f64 / 2.0)
}

pub fn distance_between(expected: &Picture, actual: &Picture) -> f64 {
    let [expected, actual] = [expected, actual]
        .map(|picture| softened(&picture.to_rgba8(), picture.width() as usize, false));
    distance(&expected, &actual)
}
