//! Blending a colour into 16 pixels at once, in whole premultiplied channel values.
//!
//! Every product is rounded to a whole value, as in Context Free. That is what makes very faint
//! shapes vanish at 8 bits and add up at 16.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::extremes::Extremes;
use super::unroll::unrolled;
use crate::model::color::Blend;

/// A shape's colour, as [`super::canvas::premultiply`] gives it.
#[derive(Clone, Copy, Debug)]
pub struct Ink {
    pub color: [f32; 4],
    pub full: f32,
    pub blend: Blend,
}

/// The ink at some coverage, which many columns can share.
#[derive(Clone, Copy)]
pub struct CoveredInk<S: Simd, const C: usize> {
    color: [f32x16<S>; C],
    /// A share from 0 to 1.
    alpha: f32x16<S>,
    cover: f32x16<S>,
}

/// From a summed signed area to the share of the ink that a pixel gets, in 255 steps.
///
/// Context Free rounds the signed area down, so an anticlockwise shape comes out a step darker than
/// its mirror image. Where shapes are smaller than pixels, that is a tenth of the picture's tone.
#[inline(always)]
pub fn cover<S: Simd>(area: f32x16<S>, is_even_odd: bool) -> f32x16<S> {
    /// Keeps the sum's own rounding from touching pixels that the shape does not.
    const NOISE: f32 = 1.0 / 64.0;
    let steps = (area * -256.0 + NOISE).floor();
    let folded =
        if is_even_odd { steps - (steps * (1.0 / 512.0)).round_ties_even() * 512.0 } else { steps };
    folded.abs().at_most(255.0) * (1.0 / 255.0)
}

impl<S: Simd, const C: usize> CoveredInk<S, C> {
    /// One channel under the normal blend mode.
    #[inline(always)]
    pub fn over(&self, channel: usize, under: f32x16<S>) -> f32x16<S> {
        under + self.color[channel] - (under * self.alpha).round_ties_even()
    }
}

impl Ink {
    /// Whether it hides all that lies under a pixel that it covers.
    #[inline(always)]
    pub fn is_opaque(&self) -> bool {
        self.color[3] == self.full && self.blend == Blend::Normal
    }

    #[inline(always)]
    pub fn covered<S: Simd, const C: usize>(&self, cover: f32x16<S>) -> CoveredInk<S, C> {
        let mut color = [cover; C];
        unrolled!(channel < C, {
            color[channel] = (cover * self.color[channel]).round_ties_even();
        });
        CoveredInk {
            color,
            alpha: (cover * self.color[3]).round_ties_even() * (1.0 / self.full),
            cover,
        }
    }

    #[inline(always)]
    pub fn apply<S: Simd, const C: usize>(
        &self,
        simd: S,
        covered: &CoveredInk<S, C>,
        mut pixels: [f32x16<S>; C],
    ) -> [f32x16<S>; C] {
        if C == 4 && self.blend != Blend::Normal {
            return self.mix(simd, *covered, pixels);
        }
        unrolled!(channel < C, {
            pixels[channel] = covered.over(channel, pixels[channel]);
        });
        pixels
    }

    /// The other modes, by the formulas of SVG compositing. They are compiled once, and not into
    /// every loop.
    #[inline(never)]
    fn mix<S: Simd, const C: usize>(
        &self,
        simd: S,
        covered: CoveredInk<S, C>,
        mut pixels: [f32x16<S>; C],
    ) -> [f32x16<S>; C] {
        simd.vectorize(
            #[inline(always)]
            || {
                let unit = 1.0 / self.full;
                let source_alpha = covered.alpha;
                let backdrop_alpha = pixels[C - 1] * unit;
                for channel in 0..C {
                    let source = covered.color[channel] * unit;
                    let backdrop = pixels[channel] * unit;
                    let apart = source * (1.0 - backdrop_alpha) + backdrop * (1.0 - source_alpha);
                    let value = match self.blend {
                        Blend::Clear => backdrop * (1.0 - covered.cover),
                        Blend::Xor => apart,
                        Blend::Plus => source + backdrop,
                        _ if channel == C - 1 => apart + source_alpha * backdrop_alpha,
                        mode => {
                            apart + overlap(mode, source, source_alpha, backdrop, backdrop_alpha)
                        }
                    };
                    pixels[channel] =
                        (value * self.full).round_ties_even().at_least(0.0).at_most(self.full);
                }
                for channel in 0..C - 1 {
                    pixels[channel] = pixels[channel].at_most(pixels[C - 1]);
                }
                pixels
            },
        )
    }
}

/// The premultiplied colour of the part of a pixel that has both source `s` and backdrop `d`.
#[inline(always)]
fn overlap<S: Simd>(
    mode: Blend,
    s: f32x16<S>,
    sa: f32x16<S>,
    d: f32x16<S>,
    da: f32x16<S>,
) -> f32x16<S> {
    /// Stands in for a zero divisor. It is far below one step of a 16-bit channel.
    const TINY: f32 = 1e-12;
    let both = sa * da;
    let multiplied = s * d * 2.0;
    let screened = sa * da - (da - d) * (sa - s) * 2.0;
    match mode {
        Blend::Multiply => s * d,
        Blend::Screen => s * da + d * sa - s * d,
        Blend::Overlay => (d * 2.0).simd_le(da).select(multiplied, screened),
        Blend::HardLight => (s * 2.0).simd_le(sa).select(multiplied, screened),
        Blend::Darken => (s * da).at_most(d * sa),
        Blend::Lighten => (s * da).at_least(d * sa),
        Blend::ColorDodge => both.at_most(d * sa * sa / (sa - s).at_least(TINY)),
        Blend::ColorBurn => both - both.at_most((da - d) * sa * sa / s.at_least(TINY)),
        Blend::SoftLight => {
            let plain = d / da.at_least(TINY);
            let lifted = (d * 4.0)
                .simd_le(da)
                .select(((plain * 16.0 - 12.0) * plain + 4.0) * plain, plain.sqrt());
            d * sa
                + (s * 2.0 - sa) * (s * 2.0).simd_le(sa).select(d * (1.0 - plain), da * lifted - d)
        }
        Blend::Difference => (s * da - d * sa).abs(),
        Blend::Exclusion => s * da + d * sa - multiplied,
        Blend::Normal | Blend::Clear | Blend::Xor | Blend::Plus => s * da,
    }
}
