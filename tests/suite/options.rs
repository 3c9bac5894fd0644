//! What must hold for any options, in any format. A failing case shrinks to a small one.

use std::num::NonZeroUsize;

use cfdg::{Animation, Design, Error, Format, Options, Painter, Seed};
use proptest::prelude::*;
use proptest::sample::select;

use crate::generate;
use crate::support::{parse, seeded};

const STILLS: [Format; 7] =
    [Format::Pdf, Format::Png, Format::Svg, Format::Jpeg, Format::WebP, Format::Tiff, Format::Gif];

/// Numbers at the edges of what a double holds, and some plain ones.
fn edge() -> impl Strategy<Value = &'static str> {
    select(
        &[
            "1", "0", "-1", "0.5", "7", "5e-324", "1e-300", "1e-160", "1e-9", "1e9", "1e160",
            "1e308", "∞", "(0/0)",
        ][..],
    )
}

/// A design in which any setting and any term may be such a number.
fn edgy_design() -> impl Strategy<Value = String> {
    let setting = select(
        &[
            "",
            "CF::Size = [s $A $B]",
            "CF::Size = [s 3 x $A $B]",
            "CF::Tile = [s $A $B]",
            "CF::Tile = [s 2 skew $A 0 x $B]",
            "CF::Time = [time $A $B]",
            "CF::MinimumSize = $A",
            "CF::BorderFixed = $A CF::BorderDynamic = $B",
            "CF::Background = [a -$A b -$B] CF::ColorDepth = 16",
            "CF::Symmetry = CF::Dihedral, 2, $A, $B",
        ][..],
    );
    let call = select(
        &[
            "SQUARE [s $C]",
            "CIRCLE [x $C s 1 $C]",
            "TRIANGLE [skew $C 0 time $C 1]",
            "Line [timescale $C r (frame() * $C)]",
            "Line [s $C blend CF::Xor]",
            "FILL [a -$C z $C]",
        ][..],
    );
    let line = "path Line { ARCTO(1, 1, $C) CURVETO(0, 2, $C, 1) STROKE($A, CF::RoundJoin) [] }";
    (setting, edge(), edge(), call, edge()).prop_map(move |(setting, a, b, call, c)| {
        let text = format!("{setting} shape Main {{ SQUARE [] {call} }} {line}");
        [("$A", a), ("$B", b), ("$C", c)]
            .into_iter()
            .fold(text, |text, (hole, value)| text.replace(hole, &format!("({value})")))
    })
}

/// Options that are in range.
fn options() -> impl Strategy<Value = Options> {
    let framing = (1..90_u32, 1..90_u32, -1.0..2.0, any::<bool>());
    let output = (prop::option::of(1.0..2400.0), 1..=100_u8, prop::option::of("[a-z\"<ü]{0,5}"));
    (framing, select(&[0.3, 0.05, 4.0][..]), output).prop_map(
        |(framing, minimum_size, (dpi, quality, seed))| {
            let mut options = Options::default();
            (options.width, options.height, options.border, options.crop) = framing;
            options.minimum_size = minimum_size;
            options.dpi = dpi;
            options.quality = quality;
            options.chance = seed.map_or(options.chance, |seed| Seed::new(seed).into());
            options.max_shapes = Some(3000);
            options.max_memory = 200 << 20;
            options
        },
    )
}

/// A still in any format, or a film with its frames, its rate and whether it zooms.
#[derive(Clone, Copy, Debug)]
enum Output {
    Still(Format),
    Film(Format, u32, u16, bool),
}

fn output() -> impl Strategy<Value = Output> {
    let film = (select(&[Format::Apng, Format::Gif][..]), 1..5_u32, 1..120_u16, any::<bool>());
    prop_oneof![
        2 => select(&STILLS[..]).prop_map(Output::Still),
        1 => film.prop_map(|(format, frames, fps, zoom)| Output::Film(format, frames, fps, zoom)),
    ]
}

fn render(design: &Design, options: &Options, output: Output) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    match output {
        Output::Still(format) => design.draw(options)?.write(format, &mut bytes)?,
        Output::Film(format, frames, fps, zoom) => {
            let mut animation = Animation::new(frames);
            (animation.fps, animation.zoom) = (fps, zoom);
            design.animate(options, animation)?.write(format, &mut bytes, |_| {})?;
        }
    }
    Ok(bytes)
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn no_number_panics(text in edgy_design(), mut options in options(), output in output(), is_skia: bool) {
        options.painter = if is_skia { Painter::Skia } else { Painter::Exact };
        options.max_memory = 20 << 20;
        match Design::parse(&text).and_then(|design| render(&design, &options, output)) {
            Ok(bytes) => prop_assert!(!bytes.is_empty()),
            Err(error) => prop_assert!(!error.diagnostics().is_empty()),
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn every_format_has_the_same_bytes_on_any_threads(
        seed in 0..500_u64, mut options in options(), output in output(), threads in 2..6_usize,
    ) {
        let design = parse(&generate::design(seed));
        let mut on = |threads| {
            options.threads = NonZeroUsize::new(threads);
            render(&design, &options, output).map_err(|error| error.to_string())
        };
        prop_assert!(on(1) == on(threads));
    }
}
