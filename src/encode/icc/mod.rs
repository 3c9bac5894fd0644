//! ICC profiles, and converting a picture to one.
//!
//! `moxcms` reads the profile. Its own transforms use fused multiply-add and SIMD where a processor
//! has them, and so give different bytes on different computers. The arithmetic is therefore ours.

mod pipeline;
pub mod srgb;
mod transform;

use moxcms::{ColorProfile, DataColorSpace, ParsingOptions, ProfileClass, ProfileText};

use crate::model::color::{Channels, Depth, PixelFormat};
use crate::raster::Pixels;
use transform::Transform;

/// Whether this build converts to profiles. The browser's does not, to keep its download small.
pub const CAN_CONVERT: bool = !cfg!(target_family = "wasm");
/// The length of the longest profile, which still fits in a JPEG.
pub const LONGEST: usize = 16_000_000;

/// A profile of CMYK or RGB, which sRGB can be converted to.
pub struct Profile {
    /// The whole file.
    pub bytes: Vec<u8>,
    /// What it calls itself, on one line.
    pub name: String,
    pub is_cmyk: bool,
    transform: Transform,
}

/// The length that a profile states, if these bytes start as one does.
pub fn stated_length(head: &[u8]) -> Option<usize> {
    let length = u32::from_be_bytes(*head.first_chunk()?) as usize;
    (head.get(36..40)? == b"acsp").then_some(length)
}

impl Profile {
    /// Reads a profile, or says what is wrong with it.
    pub fn parse(mut bytes: Vec<u8>) -> Result<Self, String> {
        match stated_length(&bytes) {
            None => return Err("it is not an ICC profile".to_owned()),
            Some(length) if length > LONGEST => {
                return Err(format!("it is larger than the limit of {} MB", LONGEST / 1_000_000));
            }
            Some(length) if length > bytes.len() => return Err("it is cut short".to_owned()),
            Some(length) => bytes.truncate(length),
        }
        let options = ParsingOptions {
            max_profile_size: LONGEST + 1,
            max_allowed_trc_size: 1 << 16,
            ..ParsingOptions::default()
        };
        let parsed = ColorProfile::new_from_slice_with_options(&bytes, options)
            .map_err(|_| "it is damaged, or of a version other than 2 to 4")?;
        let is_cmyk = match (parsed.profile_class, parsed.color_space) {
            (ProfileClass::DeviceLink | ProfileClass::Abstract | ProfileClass::Named, _) => {
                return Err("it does not describe a press, a screen or a colour space".to_owned());
            }
            (_, DataColorSpace::Cmyk) => true,
            (_, DataColorSpace::Rgb) => false,
            (_, other) => return Err(format!("its colours are {other:?}, and not CMYK or RGB")),
        };
        let transform = Transform::new(&parsed, is_cmyk)?;
        Ok(Self { name: name_of(&parsed), bytes, is_cmyk, transform })
    }

    /// How many channels its colours have.
    pub fn channels(&self) -> usize {
        if self.is_cmyk { 4 } else { 3 }
    }

    /// One colour of sRGB in its own channels, all at 16 bits. A fourth that it lacks is zero.
    pub fn color(&self, rgb: [u16; 3]) -> [u16; 4] {
        self.transform.apply(rgb)
    }

    /// Whether a TIFF of such pixels keeps their alpha. Ink goes on white paper.
    pub fn keeps_alpha(&self, pixels: PixelFormat) -> bool {
        pixels.channels == Channels::Rgba && !self.is_cmyk
    }

    /// Pixels in its own channels, at this depth and big-endian.
    pub fn convert(&self, pixels: Pixels, alpha: Alpha, depth: Depth) -> Vec<u8> {
        let mut bytes = Vec::new();
        let length = self.channels() * depth.bytes();
        let encode = |value: u16, to: &mut [u8]| match depth {
            Depth::Eight => to[0] = ((u32::from(value) + 128) / 257) as u8,
            Depth::Sixteen => to.copy_from_slice(&value.to_be_bytes()),
        };
        // Most pixels are like the one before.
        let (mut last, mut converted) = (None, [0; 10]);
        for pixel @ [red, green, blue, opacity] in pixels.iter() {
            if last.replace(pixel) != Some(pixel) {
                let over_white = |value: u16| {
                    u16::MAX - (u32::from(u16::MAX - value) * u32::from(opacity) / 65535) as u16
                };
                let rgb = [red, green, blue];
                let color =
                    self.color(if alpha == Alpha::OverWhite { rgb.map(over_white) } else { rgb });
                let values = color.into_iter().take(self.channels()).chain([opacity]);
                values
                    .zip(converted.chunks_mut(depth.bytes()))
                    .for_each(|(value, to)| encode(value, to));
            }
            let more = if alpha == Alpha::Kept { depth.bytes() } else { 0 };
            bytes.extend_from_slice(&converted[..length + more]);
        }
        bytes
    }
}

/// What becomes of the alpha of converted pixels.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Alpha {
    /// It follows the colour.
    Kept,
    /// The colour is laid over white.
    OverWhite,
    /// It is left out, for a file that holds it elsewhere.
    Dropped,
}

/// A profile's description, as one short line.
fn name_of(profile: &ColorProfile) -> String {
    const MOST_LETTERS: usize = 100;
    let text = match &profile.description {
        Some(ProfileText::PlainString(text)) => text.as_str(),
        Some(ProfileText::Description(text)) => &text.ascii_string,
        Some(ProfileText::Localizable(all)) => all.first().map_or("", |first| &first.value),
        None => "",
    };
    let name: String = text.chars().filter(|c| !c.is_control()).take(MOST_LETTERS).collect();
    if name.trim().is_empty() { "unnamed".to_owned() } else { name.trim().to_owned() }
}
