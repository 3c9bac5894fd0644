//! Any design that loads gives a picture or an error, in each kind of output.
#![no_main]

use std::io::sink;
use std::time::Duration;

use cfdg::{Animation, Error, Folders, Format, Loader, Options, Seed};

fn render(bytes: &[u8]) -> Result<(), Error> {
    let design = Loader::new().imports(Folders::new().sandbox("fuzz_targets")).read("fuzz.cfdg", bytes)?;
    let mut options = Options::default();
    (options.width, options.height, options.max_shapes) = (48, 40, Some(300));
    (options.max_work, options.max_memory, options.timeout) = (50_000, 100 << 20, Some(Duration::from_millis(300)));
    options.threads = Some(std::num::NonZeroUsize::MIN);
    // The length picks the options, so that every input stays a plain design.
    if bytes.len().is_multiple_of(5) {
        options.chance = Seed::new("fuzz").into();
    }
    match bytes.len() % 4 {
        0 => design.draw(&options)?.write(Format::Svg, sink()),
        1 => design.animate(&options, Animation::new(2))?.write(Format::Apng, sink(), |_| ()),
        _ => design.draw(&options)?.write(Format::Png, sink()),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = render(bytes) {
        drop(format!("{error:#}"));
    }
});
