//! A finished shape, and the 32 or 40 bytes in which it is stored.

use super::figure::FigureId;
use crate::base::prefetch::prefetch;
use crate::model::color::{Blend, Rgba};
use crate::model::geometry::Affine;
use crate::model::primitive::Primitive;

/// A shape's last word holds its blend mode and then its form, in so many bits.
const BLEND_BITS: u32 = 4;
pub const FORM_BITS: u32 = 27;
/// The one other bit of that word, which a short shape sets if it is mirrored.
const MIRRORED: u32 = 1 << (BLEND_BITS + FORM_BITS);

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
    /// The map from its own space to the world.
    pub matrix: Affine,
    pub color: Rgba,
    pub blend: Blend,
    /// The area of the box around the whole shape, all commands of a path together. An old generator
    /// has its own measure of the area here.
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
    /// The upper 32 bits of its box's area. The sign bit holds [`Finished::continues`].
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
    #[inline]
    pub fn to_words(self) -> [u32; 10] {
        let ([a, b, c, d], ([x, y], [x_low, y_low])) = (self.axes, self.origin);
        let low = u32::from(x_low) | u32::from(y_low) << 16;
        [a, b, c, d, x, y, low, u32::from_le_bytes(self.color), self.box_area, self.form_and_blend]
    }

    #[inline]
    pub fn from_words([a, b, c, d, x, y, low, color, box_area, form_and_blend]: [u32; 10]) -> Self {
        let origin = ([x, y], [low as u16, (low >> 16) as u16]);
        Self { axes: [a, b, c, d], origin, color: color.to_le_bytes(), box_area, form_and_blend }
    }

    /// The shape that it stores. `upper` holds the upper byte of each channel.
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

/// A [`Packed`] shape that is neither stretched nor skewed, so that its y axis follows from its x
/// axis. These are its other words.
#[derive(Clone, Copy, Debug)]
pub struct Short([u32; 8]);

impl Short {
    /// The short form of a shape, if that loses no bit of it.
    #[inline]
    fn new(shape: Packed) -> Option<Self> {
        let [a, b, c, d, x, y, low, color, box_area, form] = shape.to_words();
        let is_turned = [c, d] == Self::y_axis([a, b], false);
        let form = if is_turned { form } else { form | MIRRORED };
        (is_turned | ([c, d] == Self::y_axis([a, b], true)))
            .then_some(Self([a, b, x, y, low, color, box_area, form]))
    }

    #[inline]
    fn y_axis([a, b]: [u32; 2], is_mirrored: bool) -> [u32; 2] {
        // Unlike a negation, this gives the zero that an unturned shape has.
        let minus = |bits: u32| (0.0 - f32::from_bits(bits)).to_bits();
        std::hint::select_unpredictable(is_mirrored, [b, minus(a)], [minus(b), a])
    }

    #[inline]
    fn to_packed(self) -> Packed {
        let [a, b, x, y, low, color, box_area, form] = self.0;
        let [c, d] = Self::y_axis([a, b], form & MIRRORED != 0);
        Packed::from_words([a, b, c, d, x, y, low, color, box_area, form & !MIRRORED])
    }
}

/// Shapes that are kept short, for as long as all of them can be.
#[derive(Debug)]
pub enum PackedList {
    Short(Vec<Short>),
    Full(Vec<Packed>),
}

impl Default for PackedList {
    fn default() -> Self {
        Self::Short(Vec::new())
    }
}

impl PackedList {
    /// An empty list with this much room. It starts in the form that this one's shapes needed.
    pub fn successor(&self, room: usize) -> Self {
        match self {
            Self::Full(shapes) if shapes.iter().any(|&shape| Short::new(shape).is_none()) => {
                Self::Full(Vec::with_capacity(room))
            }
            _ => Self::Short(Vec::with_capacity(room)),
        }
    }

    /// Adds a shape, and gives the bytes by which changing its form has made the list grow.
    #[inline(always)]
    pub fn push(&mut self, shape: Packed) -> usize {
        match self {
            Self::Full(shapes) => shapes.push(shape),
            Self::Short(shapes) => match Short::new(shape) {
                Some(short) => shapes.push(short),
                None => return self.lengthen(shape),
            },
        }
        0
    }

    #[cold]
    fn lengthen(&mut self, last: Packed) -> usize {
        let before = self.memory();
        if let Self::Short(shapes) = self {
            let mut full = Vec::with_capacity(shapes.capacity());
            full.extend(shapes.iter().map(|short| short.to_packed()).chain([last]));
            *self = Self::Full(full);
        }
        self.memory() - before
    }

    #[inline(always)]
    pub fn get(&self, place: usize) -> Packed {
        match self {
            Self::Short(shapes) => shapes[place].to_packed(),
            Self::Full(shapes) => shapes[place],
        }
    }

    /// Asks for a shape's memory, which may reach into the cache line of the next.
    #[inline]
    pub fn prefetch(&self, place: usize) {
        match self {
            Self::Short(shapes) => {
                [place, place + 1].into_iter().for_each(|at| prefetch(shapes, at))
            }
            Self::Full(shapes) => {
                [place, place + 1].into_iter().for_each(|at| prefetch(shapes, at))
            }
        }
    }

    pub fn memory(&self) -> usize {
        match self {
            Self::Short(shapes) => shapes.capacity() * size_of::<Short>(),
            Self::Full(shapes) => shapes.capacity() * size_of::<Packed>(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_gives_back_every_bit_and_is_short_while_it_can_be() {
        let packed = |axes: [f64; 4]| {
            let [a, b, c, d] = axes;
            Packed::new(&Finished {
                form: Form::Path(FigureId((1 << FORM_BITS) - 1)),
                matrix: Affine::from_array([a, b, c, d, 0.1, -7.0]),
                color: Rgba([1, 2, 3, 4]),
                blend: Blend::Exclusion,
                box_area: 2.5,
                continues: true,
            })
        };
        let similar = [[2.0, 0.0, 0.0, 2.0], [0.3, 0.4, -0.4, 0.3], [0.3, 0.4, 0.4, -0.3]];
        for other in [[2.0, 0.0, -0.0, 2.0], [2.0, 0.0, 0.0, 1.0], [0.3, 0.4, 0.4, 0.3]] {
            let mut list = PackedList::default().successor(4);
            let all = [similar[0], similar[1], similar[2], other].map(packed);
            for (last, grown) in [0, 0, 0, 32].into_iter().enumerate() {
                assert_eq!(list.push(all[last]), grown);
                assert!((0..=last).all(|at| list.get(at).to_words() == all[at].to_words()));
            }
        }
    }
}
