//! sRGB, which is what a design's colours mean, and the small ICC profile that says so.

use crate::model::math::pow;

/// One, as an ICC profile writes a number.
const ONE: f64 = 65536.0;
/// The XYZ of full red, green and blue under D50, in 65536ths. They add up to [`WHITE`].
const PRIMARIES: [[i32; 3]; 3] =
    [[0x6fa0, 0x38f5, 0x0390], [0x6297, 0xb787, 0x18d9], [0x249f, 0x0f84, 0xb6c4]];
/// D50, the white of all profiles.
const WHITE: [i32; 3] = [0xf6d6, 0x1_0000, 0xd32d];
/// Bradford's adaptation from D65 to D50, by rows.
const ADAPTATION: [i32; 9] =
    [0x1_0c42, 0x05de, -0x0cdb, 0x0793, 0xfd90, -0x045f, -0x025e, 0x03dc, 0xc06e];
/// The tone curve: its power, the scale and offset under that, and the slope and end of its
/// straight start.
const CURVE: [f64; 5] = [2.4, 1.0 / 1.055, 0.055 / 1.055, 1.0 / 12.92, 0.04045];

/// The light that a channel's value from 0 to 1 stands for.
pub fn to_linear(value: f64) -> f64 {
    let [power, scale, offset, slope, end] = CURVE;
    if value < end { value * slope } else { pow(value * scale + offset, power) }
}

/// The XYZ of so much red, green and blue light.
pub fn to_xyz(linear: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|axis| (0..3).map(|at| linear[at] * f64::from(PRIMARIES[at][axis]) / ONE).sum())
}

/// The XYZ of white.
pub fn white() -> [f64; 3] {
    WHITE.map(|value| f64::from(value) / ONE)
}

/// The content of a tag: its type, and then numbers of four bytes.
fn numbers(kind: &[u8; 4], values: &[i32]) -> Vec<u8> {
    let values = [0].iter().chain(values).flat_map(|value| value.to_be_bytes());
    kind.iter().copied().chain(values).collect()
}

/// The content of a tag with English text, in ASCII.
fn text(words: &str) -> Vec<u8> {
    let language = i32::from_be_bytes(*b"enUS");
    // There is one record of 12 bytes, and its text starts at byte 28.
    let mut tag = numbers(b"mluc", &[1, 12, language, 2 * words.len() as i32, 28]);
    tag.extend(words.bytes().flat_map(|letter| [0, letter]));
    tag
}

/// A version 4 profile of sRGB, or of its greys.
pub fn profile(is_grey: bool) -> Vec<u8> {
    const HEADER_BYTES: usize = 128;
    const CURVE_KIND: i32 = 3 << 16;
    let parameters = CURVE.map(|value| (value * ONE).round() as i32);
    let curve = numbers(b"para", &[&[CURVE_KIND][..], &parameters].concat());
    let xyz = |values: [i32; 3]| numbers(b"XYZ ", &values);
    let mut tags = vec![
        (b"desc", text(if is_grey { "sRGB grey" } else { "sRGB IEC61966-2.1" })),
        (b"cprt", text("No copyright")),
        (b"wtpt", xyz(WHITE)),
        (b"chad", numbers(b"sf32", &ADAPTATION)),
    ];
    if is_grey {
        tags.push((b"kTRC", curve));
    } else {
        tags.extend([b"rXYZ", b"gXYZ", b"bXYZ"].into_iter().zip(PRIMARIES.map(xyz)));
        tags.extend([b"rTRC", b"gTRC", b"bTRC"].map(|name| (name, curve.clone())));
    }

    let mut bytes = vec![0; HEADER_BYTES + 4 + 12 * tags.len()];
    let put =
        |bytes: &mut [u8], at: usize, part: &[u8]| bytes[at..][..part.len()].copy_from_slice(part);
    let word = |number: usize| (number as u32).to_be_bytes();
    put(&mut bytes, HEADER_BYTES, &word(tags.len()));
    for (index, (name, content)) in tags.iter().enumerate() {
        let entry = [**name, word(bytes.len()), word(content.len())];
        put(&mut bytes, HEADER_BYTES + 4 + 12 * index, entry.as_flattened());
        bytes.extend(content);
        bytes.resize(bytes.len().next_multiple_of(4), 0);
    }
    let space = if is_grey { *b"GRAY" } else { *b"RGB " };
    let head = [word(bytes.len()), [0; 4], [4, 0x30, 0, 0], *b"mntr", space, *b"XYZ "];
    put(&mut bytes, 0, head.as_flattened());
    // The date is fixed, at the start of 2025, so that the bytes are.
    put(&mut bytes, 24, &[0x07, 0xe9, 0, 1, 0, 1]);
    put(&mut bytes, 36, b"acsp");
    put(&mut bytes, 68, WHITE.map(i32::to_be_bytes).as_flattened());
    bytes
}
