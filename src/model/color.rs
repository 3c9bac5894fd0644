//! Colours as designs state them, and as pictures store them.

use crate::model::math::{greater, lesser};

/// One of the four numbers of an [`Hsba`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    Hue,
    Saturation,
    Brightness,
    Alpha,
}

impl Channel {
    pub const ALL: [Self; 4] = [Self::Hue, Self::Saturation, Self::Brightness, Self::Alpha];

    /// The effect of a one-value colour term.
    #[inline]
    pub fn shift(self, old: f64, amount: f64) -> f64 {
        match self {
            Self::Hue => wrap_hue(old + amount),
            _ if amount < 0.0 => old + old * amount.max(-1.0),
            _ => old + (1.0 - old) * amount.clamp(0.0, 1.0),
        }
    }

    /// Moves a share of the way to `target`, or away from it if the share is negative.
    #[inline]
    pub fn approach(self, old: f64, share: f64, target: f64) -> f64 {
        let share = share.clamp(-1.0, 1.0);
        if share == 0.0 {
            return old;
        }
        if self == Self::Hue {
            return wrap_hue(if share > 0.0 {
                old + (if target < old { target + 360.0 } else { target } - old) * share
            } else {
                old + (old - if target > old { target - 360.0 } else { target }) * share
            });
        }
        let target = target.clamp(-1.0, 1.0);
        if share < 0.0 {
            old + (old - if old < target { 0.0 } else { 1.0 }) * share
        } else if (old - target).abs() < 0.00001 {
            old
        } else {
            old + (target - old) * share
        }
    }
}

/// The same hue, from 0 up to 360.
#[inline]
fn wrap_hue(hue: f64) -> f64 {
    if (0.0..360.0).contains(&hue) {
        hue
    } else if (360.0..720.0).contains(&hue) {
        hue - 360.0
    } else if hue > -360.0 && hue < 0.0 {
        // The sum may round up to a whole turn.
        if hue + 360.0 < 360.0 { hue + 360.0 } else { 0.0 }
    } else {
        (hue % 360.0 + 360.0) % 360.0
    }
}

/// Hue in degrees; saturation, brightness and alpha in 0..1. Indexed by [`Channel`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Hsba(pub [f64; 4]);

impl Hsba {
    pub const BLACK: Self = Self([0.0, 0.0, 0.0, 1.0]);
    pub const WHITE: Self = Self([0.0, 0.0, 1.0, 1.0]);

    /// Whether every channel is finite.
    #[inline]
    pub fn is_finite(&self) -> bool {
        self.0.iter().sum::<f64>().is_finite()
    }

    /// The colour in RGB, at this depth.
    #[inline]
    pub fn to_rgba(self, depth: Depth) -> Rgba {
        let [hue, saturation, brightness, alpha] = self.0;
        let [red, green, blue] = hsb_to_rgb([hue, saturation, brightness]);
        let full = f64::from(depth.full());
        let level = |value: f64| (lesser(greater(value, 0.0), 1.0) * full + 0.5) as i32 as u16;
        Rgba([level(red), level(green), level(blue), level(alpha)])
    }
}

/// The usual hexcone.
#[inline]
pub fn hsb_to_rgb([hue, saturation, brightness]: [f64; 3]) -> [f64; 3] {
    if saturation == 0.0 {
        return [brightness; 3];
    }
    let sixths = wrap_hue(hue) / 60.0;
    let sector = sixths as u32;
    let within = sixths - f64::from(sector);
    let low = brightness * (1.0 - saturation);
    let falling = brightness * (1.0 - saturation * within);
    let rising = brightness * (1.0 - saturation * (1.0 - within));
    // A table, since a branch on the sector is often guessed wrong.
    const LEVELS: [[usize; 3]; 6] =
        [[0, 3, 1], [2, 0, 1], [1, 0, 3], [1, 2, 0], [3, 1, 0], [0, 1, 2]];
    let [red, green, blue] = *LEVELS.get(sector as usize).unwrap_or(&LEVELS[0]);
    let levels = [brightness, low, falling, rising];
    [levels[red % 4], levels[green % 4], levels[blue % 4]]
}

/// The inverse of [`hsb_to_rgb`].
pub fn rgb_to_hsb([red, green, blue]: [f64; 3]) -> [f64; 3] {
    let high = red.max(green).max(blue);
    let spread = high - red.min(green).min(blue);
    if spread == 0.0 || high == 0.0 {
        return [0.0, 0.0, high];
    }
    let sixths = if red == high {
        (green - blue) / spread
    } else if green == high {
        2.0 + (blue - red) / spread
    } else {
        4.0 + (red - green) / spread
    };
    [wrap_hue(sixths * 60.0), spread / high, high]
}

/// Bits in each channel of a picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Depth {
    #[default]
    Eight,
    Sixteen,
}

impl Depth {
    /// The largest channel value.
    #[inline]
    pub fn full(self) -> u16 {
        match self {
            Self::Eight => 0xff,
            Self::Sixteen => 0xffff,
        }
    }

    /// How many bytes a channel takes.
    #[inline]
    pub fn bytes(self) -> usize {
        match self {
            Self::Eight => 1,
            Self::Sixteen => 2,
        }
    }
}

/// Red, green, blue and alpha, not premultiplied, each up to the picture's [`Depth::full`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rgba(pub [u16; 4]);

impl Rgba {
    /// Luminance by Rec. 709's weights in 256ths. A pure grey keeps its value.
    #[inline]
    pub fn grey(self) -> u16 {
        let [red, green, blue, _] = self.0.map(u32::from);
        if red == green && green == blue {
            red as u16
        } else {
            ((54 * red + 184 * green + 18 * blue) >> 8) as u16
        }
    }
}

/// The channels that a picture stores.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Channels {
    #[default]
    Grey = 1,
    Rgb = 3,
    Rgba = 4,
}

/// How a picture's pixels are laid out: interleaved, not premultiplied, 16-bit values big-endian.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PixelFormat {
    pub channels: Channels,
    pub depth: Depth,
}

impl PixelFormat {
    /// Bytes in one pixel.
    #[inline]
    pub fn bytes(self) -> usize {
        self.channels as usize * self.depth.bytes()
    }
}

/// How a shape's colour combines with what lies under it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Blend {
    #[default]
    Normal,
    Clear,
    Xor,
    Plus,
    Multiply,
    Screen,
    Overlay,
    Darken,
    Lighten,
    ColorDodge,
    ColorBurn,
    HardLight,
    SoftLight,
    Difference,
    Exclusion,
}

impl Blend {
    /// In order of their discriminants, each with its name after `CF::`.
    pub const NAMED: [(Self, &str); 15] = [
        (Self::Normal, "Normal"),
        (Self::Clear, "Clear"),
        (Self::Xor, "Xor"),
        (Self::Plus, "Plus"),
        (Self::Multiply, "Multiply"),
        (Self::Screen, "Screen"),
        (Self::Overlay, "Overlay"),
        (Self::Darken, "Darken"),
        (Self::Lighten, "Lighten"),
        (Self::ColorDodge, "ColorDodge"),
        (Self::ColorBurn, "ColorBurn"),
        (Self::HardLight, "HardLight"),
        (Self::SoftLight, "SoftLight"),
        (Self::Difference, "Difference"),
        (Self::Exclusion, "Exclusion"),
    ];

    /// The mode with this discriminant.
    #[inline]
    pub fn from_index(index: usize) -> Option<Self> {
        Self::NAMED.get(index).map(|&(blend, _)| blend)
    }
}
