//! Looping GIF, with a palette for each frame.

use std::collections::HashMap;
use std::io::Write;

use color_quant::NeuQuant;
use gif::{DisposalMethod, Encoder, Frame, Repeat};

use crate::base::error::Failure;
use crate::raster::Picture;

/// Red, green and blue, or none for a pixel that is more transparent than not.
type Color = Option<[u8; 3]>;

impl From<gif::EncodingError> for Failure {
    fn from(error: gif::EncodingError) -> Self {
        Self::io(format!("cannot write the picture: {error}"))
    }
}

/// A frame with its pixels compressed. Any thread can make one. The picture's sides must fit 16 bits.
pub fn frame(picture: &Picture) -> Frame<'static> {
    let rgb = picture.over_white();
    let pixels: Vec<Color> = rgb
        .as_chunks()
        .0
        .iter()
        .zip(picture.pixels())
        .map(|(&rgb, [.., alpha])| (alpha >= 0x8000).then_some(rgb))
        .collect();
    let runs = || pixels.chunk_by(|first, second| first == second);
    let mut counts: HashMap<Color, usize> = HashMap::new();
    runs().for_each(|run| *counts.entry(run[0]).or_default() += run.len());
    let mut colors: Vec<(Color, usize)> = counts.into_iter().collect();
    colors.sort_unstable_by_key(|&(color, count)| (color.is_some(), std::cmp::Reverse(count), color));

    // The commonest colours stay exact, so that flat areas neither shift nor flicker. The others are
    // learnt from the first pixel of each run, which weighs edges and shading above large areas.
    const EXACT: usize = 32;
    let exact = if colors.len() <= 256 { colors.len() } else { EXACT };
    let mut palette: Vec<u8> = colors[..exact].iter().flat_map(|(color, _)| color.unwrap_or_default()).collect();
    let mut indexes: HashMap<Color, u8> =
        colors[..exact].iter().zip(0..=u8::MAX).map(|(&(color, _), index)| (color, index)).collect();
    if exact < colors.len() {
        let opaque = |[red, green, blue]: [u8; 3]| [red, green, blue, u8::MAX];
        let samples: Vec<u8> = runs().filter_map(|run| run[0]).flat_map(opaque).collect();
        // The network needs some thousands of samples to settle, though they be the same ones again.
        let samples = samples.repeat(20_000 * 4 / samples.len().max(4) + 1);
        let learnt = NeuQuant::new((samples.len() / 4 / 20_000).clamp(1, 30) as i32, 256 - EXACT, &samples);
        let nearest = |color: Color| (EXACT + learnt.index_of(&opaque(color.unwrap_or_default()))) as u8;
        indexes.extend(colors[EXACT..].iter().map(|&(color, _)| (color, nearest(color))));
        // Each entry then moves to the mean of the pixels that it stands for.
        let mut sums = [([0; 3], 0); 256];
        for (color, count) in &colors[EXACT..] {
            let (sum, total) = &mut sums[usize::from(indexes[color])];
            sum.iter_mut().zip(color.unwrap_or_default()).for_each(|(sum, value)| *sum += usize::from(value) * count);
            *total += count;
        }
        let mean = |&(sum, total): &([usize; 3], usize)| sum.map(|sum| ((sum + total / 2) / total.max(1)) as u8);
        palette.extend(sums[EXACT..].iter().flat_map(mean));
    }
    let buffer: Vec<u8> = runs().flat_map(|run| std::iter::repeat_n(indexes[&run[0]], run.len())).collect();
    let mut frame = Frame::from_palette_pixels(
        picture.width() as u16,
        picture.height() as u16,
        buffer,
        palette,
        indexes.get(&None).copied(),
    );
    frame.dispose = DisposalMethod::Background;
    frame.make_lzw_pre_encoded();
    frame
}

pub struct Film<W: Write> {
    encoder: Encoder<W>,
    fps: u32,
    frames: u32,
}

impl<W: Write> Film<W> {
    pub fn new(writer: W, (width, height): (u32, u32), fps: u16) -> Result<Self, Failure> {
        let mut encoder = Encoder::new(writer, width as u16, height as u16, &[])?;
        encoder.set_repeat(Repeat::Infinite)?;
        Ok(Self { encoder, fps: fps.into(), frames: 0 })
    }

    pub fn add(&mut self, mut frame: Frame) -> Result<(), Failure> {
        // Delays are whole hundredths of a second, so they vary to keep the pace. Browsers slow down any below two.
        let start = |frame: u32| (frame * 100 + self.fps / 2) / self.fps;
        frame.delay = (start(self.frames + 1) - start(self.frames)).max(2) as u16;
        self.frames += 1;
        Ok(self.encoder.write_lzw_pre_encoded_frame(&frame)?)
    }

    pub fn finish(self) -> Result<(), Failure> {
        Ok(self.encoder.into_inner()?.flush()?)
    }
}
