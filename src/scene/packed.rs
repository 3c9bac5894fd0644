//! A finished shape, and the 40 bytes in which it is stored.

use super::figure::FigureId;
use crate::model::color::{Blend, Rgba};
use crate::model::geometry::Affine;
use crate::model::primitive::Primitive;

/// A shape's last word holds its blend mode in this many bits, and its form in the others.
pub const BLEND_BITS: u32 = 4;

/// The geometry of a finished shape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Primitive(Primitive),
    Path(FigureId),
}

/// A primitive, or one command of a path.
#[derive(Clone, Copy, Debug)]
pub struct Finished {
    pub form: Form,
    /// From its own space to the world.
    pub matrix: Affine,
    pub color: Rgba,
    pub blend: Blend,
    /// Of the box around the whole shape, all commands of a path together.
    pub box_area: f64,
    /// Whether it is a later command of the same path as the shape before it.
    pub continues: bool,
}

/// A [`Finished`] as it is stored.
#[derive(Clone, Copy, Debug)]
pub struct Packed {
    /// The bits of four `f32`. Where those are too coarse: [`Packed::WIDE`], then a figure whose
    /// points are the matrix.
    pub axes: [u32; 4],
    /// The upper 48 bits of two doubles, since a small shape can lie far from the origin.
    origin: ([u32; 2], [u16; 2]),
    /// The lower byte of each channel.
    color: [u8; 4],
    /// The upper 32 bits of a double, whose sign says whether it continues.
    box_area: u32,
    form_and_blend: u32,
}

const _: () = assert!(size_of::<Packed>() == 40);

impl Packed {
    pub const WIDE: u32 = u32::MAX;

    #[inline(always)]
    pub fn new(shape: &Finished) -> Self {
        let form = match shape.form {
            Form::Primitive(primitive) => primitive as u32,
            Form::Path(FigureId(id)) => id,
        };
        let [a, b, c, d, x, y] = shape.matrix.to_array();
        let (x, y) = (x.to_bits() + (1 << 15), y.to_bits() + (1 << 15));
        Self {
            axes: [a, b, c, d].map(|entry| (entry as f32).to_bits()),
            origin: ([(x >> 32) as u32, (y >> 32) as u32], [(x >> 16) as u16, (y >> 16) as u16]),
            color: shape.color.0.map(|channel| channel as u8),
            box_area: (shape.box_area.to_bits() >> 32) as u32 | u32::from(shape.continues) << 31,
            form_and_blend: form << BLEND_BITS | shape.blend as u32,
        }
    }

    /// Its fields as words, for a file.
    #[inline(always)]
    pub fn to_words(self) -> [u32; 10] {
        let ([a, b, c, d], ([x, y], [x_low, y_low])) = (self.axes, self.origin);
        let low = u32::from(x_low) | u32::from(y_low) << 16;
        [a, b, c, d, x, y, low, u32::from_le_bytes(self.color), self.box_area, self.form_and_blend]
    }

    #[inline(always)]
    pub fn from_words([a, b, c, d, x, y, low, color, box_area, form_and_blend]: [u32; 10]) -> Self {
        let origin = ([x, y], [low as u16, (low >> 16) as u16]);
        Self { axes: [a, b, c, d], origin, color: color.to_le_bytes(), box_area, form_and_blend }
    }

    /// `upper` holds the upper byte of each channel.
    #[inline(always)]
    pub fn unpack(&self, upper: [u8; 4]) -> Finished {
        let [a, b, c, d] = self.axes.map(|bits| f64::from(f32::from_bits(bits)));
        let origin = |axis: usize| {
            f64::from_bits(
                u64::from(self.origin.0[axis]) << 32 | u64::from(self.origin.1[axis]) << 16,
            )
        };
        let form = self.form_and_blend >> BLEND_BITS;
        Finished {
            form: Primitive::NAMED
                .get(form as usize)
                .map_or(Form::Path(FigureId(form)), |&(primitive, _)| Form::Primitive(primitive)),
            matrix: Affine::from_array([a, b, c, d, origin(0), origin(1)]),
            color: Rgba(std::array::from_fn(|channel| {
                u16::from_le_bytes([self.color[channel], upper[channel]])
            })),
            blend: Blend::from_index((self.form_and_blend % (1 << BLEND_BITS)) as usize)
                .unwrap_or_default(),
            box_area: f64::from_bits(u64::from(self.box_area) << 32).abs(),
            continues: self.box_area >> 31 == 1,
        }
    }
}
