//! Many figures in a few flat lists.

use super::figure::{Figure, Outline, Style};

/// How long a chunk's lists were once a figure was added, and which of the styles is its own.
#[derive(Clone, Copy, Debug, Default)]
struct End {
    verbs: u32,
    points: u32,
    styles: u16,
    style: u16,
}

/// A run of stored figures.
#[derive(Debug, Default)]
pub struct FigureChunk {
    ends: Vec<End>,
    /// Neighbouring figures mostly share theirs.
    styles: Vec<Style>,
    geometry: Outline,
}

impl FigureChunk {
    /// With the limit on one path's points, this keeps the ends within 32 bits.
    const POINTS: usize = 1 << 20;
    /// A chunk holds at most two to the power of this many figures.
    pub const BITS: u32 = 9;

    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.len() == 1 << Self::BITS || self.geometry.points.len() >= Self::POINTS
    }

    /// Gives up its spare room, and makes the next chunk, which will most likely need what this one
    /// did.
    pub fn successor(&mut self) -> Self {
        let Self { styles, geometry: Outline { verbs, points }, .. } = self;
        verbs.shrink_to_fit();
        points.shrink_to_fit();
        Self {
            ends: Vec::with_capacity(1 << Self::BITS),
            styles: Vec::with_capacity(styles.len()),
            geometry: Outline {
                verbs: Vec::with_capacity(verbs.len()),
                points: Vec::with_capacity(points.len()),
            },
        }
    }

    #[inline]
    fn start(&self, index: usize) -> End {
        index.checked_sub(1).map_or(End::default(), |previous| self.ends[previous])
    }

    #[inline]
    pub fn get(&self, index: usize) -> (Figure<'_>, Style) {
        let (start, end) = (self.start(index), self.ends[index]);
        let verbs = &self.geometry.verbs[start.verbs as usize..end.verbs as usize];
        let points = &self.geometry.points[start.points as usize..end.points as usize];
        (Figure { verbs, points }, self.styles[usize::from(end.style)])
    }

    #[inline(always)]
    pub fn push(&mut self, figure: Figure, style: Style) {
        const LOOK_BACK: usize = 4;
        let Self { ends, styles, geometry: Outline { verbs, points } } = self;
        let known =
            (styles.len().saturating_sub(LOOK_BACK)..styles.len()).find(|&at| styles[at] == style);
        let own = known.unwrap_or(styles.len());
        styles.extend(known.is_none().then_some(style));
        verbs.extend_from_slice(figure.verbs);
        points.extend_from_slice(figure.points);
        ends.push(End {
            verbs: verbs.len() as u32,
            points: points.len() as u32,
            styles: styles.len() as u16,
            style: own as u16,
        });
    }

    #[inline]
    pub fn truncate(&mut self, figures: usize) {
        let End { verbs, points, styles, .. } = self.start(figures);
        self.ends.truncate(figures);
        self.styles.truncate(styles.into());
        self.geometry.verbs.truncate(verbs as usize);
        self.geometry.points.truncate(points as usize);
    }

    #[inline]
    pub fn memory(&self) -> usize {
        self.geometry.memory()
            + self.ends.capacity() * size_of::<End>()
            + self.styles.capacity() * size_of::<Style>()
    }
}
