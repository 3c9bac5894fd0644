//! Any design that loads gives a picture or an error, with any options and in every format.
#![no_main]

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::sink;
use std::num::NonZeroUsize;
use std::time::Duration;

use cfdg::{Animation, Error, Folders, Format, Generator, Loader, Options, Painter, Seed};

/// Choices that follow from a hash of the input, so that every input stays a plain design.
struct Choices(u64);

impl Choices {
    fn of(bytes: &[u8]) -> Self {
        let mut hasher = DefaultHasher::new();
        bytes.hash(&mut hasher);
        Self(hasher.finish())
    }

    fn pick<T: Copy>(&mut self, among: &[T]) -> T {
        let count = among.len() as u64;
        let picked = among[(self.0 % count) as usize];
        self.0 /= count;
        picked
    }

    fn options(&mut self) -> Options {
        let mut options = Options::default();
        options.width = self.pick(&[48, 1, 7, 130]);
        options.height = self.pick(&[40, 1, 3, 90]);
        options.border = self.pick(&[2.0, -1.0, 0.0, 0.5]);
        options.minimum_size = self.pick(&[0.3, 1e-9, 50.0]);
        options.crop = self.pick(&[false, true]);
        options.tile = self.pick(&[None, None, Some((1, 1)), Some((3, 2))]);
        options.dpi = self.pick(&[None, Some(300.0), Some(1e-3), Some(1e9)]);
        options.quality = self.pick(&[90, 1, 100]);
        options.painter = self.pick(&[Painter::Exact, Painter::Exact, Painter::Skia]);
        options.generator = self.pick(&[
            Generator::Standard,
            Generator::V340,
            Generator::V309,
            Generator::V308,
            Generator::V22,
        ]);
        options.threads = NonZeroUsize::new(self.pick(&[1, 1, 2]));
        if self.pick(&[false, false, true]) {
            options.chance = Seed::new("fuzz").into();
        }
        options.max_shapes = Some(300);
        options.max_work = 50_000;
        options.max_memory = self.pick(&[100 << 20, 100 << 20, 1 << 20]);
        options.timeout = Some(Duration::from_millis(300));
        options
    }
}

fn render(bytes: &[u8]) -> Result<(), Error> {
    let design =
        Loader::new().imports(Folders::new().sandbox("fuzz_targets")).read("fuzz.cfdg", bytes)?;
    let mut choices = Choices::of(bytes);
    let options = choices.options();
    if choices.pick(&[true, true, false]) {
        let format = choices.pick(&[
            Format::Png,
            Format::Svg,
            Format::Jpeg,
            Format::WebP,
            Format::Tiff,
            Format::Pdf,
            Format::Gif,
        ]);
        return design.draw(&options)?.write(format, sink());
    }
    let mut animation = Animation::new(choices.pick(&[1, 2, 5]));
    animation.fps = choices.pick(&[15, 1, 1000]);
    animation.zoom = choices.pick(&[false, true]);
    design.animate(&options, animation)?.write(
        choices.pick(&[Format::Apng, Format::Gif]),
        sink(),
        |_| (),
    )
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = render(bytes) {
        drop(format!("{error:#}"));
    }
});
