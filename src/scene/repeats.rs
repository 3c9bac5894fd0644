//! Where the copies of a finished tile lie in a picture of several.

use super::view::View;
use crate::base::diagnostic::Problem;
use crate::base::error::{ErrorKind, Failure};
use crate::base::limits;

/// The lattice, rounded to whole pixels so that copies need no resampling. One copy is in the
/// middle.
#[derive(Clone, Copy, Debug)]
pub struct Repeats {
    /// The size of the whole picture, in pixels.
    pub width: u32,
    pub height: u32,
    pub tile: (i64, i64),
    /// The top left corner of the middle copy.
    pub corner: (i64, i64),
    /// How far each row of tiles lies to the right of the row above, and each column below the
    /// column to its left.
    pub row_shift: i64,
    pub column_shift: i64,
    /// Whether it repeats across and down. A frieze does only one.
    pub axes: (bool, bool),
}

impl Repeats {
    pub fn new(view: &View, (across, down): (u32, u32)) -> Result<Self, Failure> {
        let copies = view.copies().ok_or_else(Self::not_tiled)?;
        let side = |pixels: u32, count: u32| {
            let problem = || {
                Problem::error(
                    None,
                    format!(
                        "the repeated tile has a side of more than {} pixels",
                        limits::PICTURE_SIDE
                    ),
                )
            };
            pixels
                .checked_mul(count)
                .filter(|&side| side <= limits::PICTURE_SIDE)
                .ok_or_else(|| Failure::new(ErrorKind::Options, problem()))
        };
        let (width, height) = (side(view.frame.width, across)?, side(view.frame.height, down)?);
        let tile = (i64::from(view.frame.width), i64::from(view.frame.height));
        let corner = ((i64::from(width) - tile.0) / 2, (i64::from(height) - tile.1) / 2);
        let row_shift = (-copies.v.x).round() as i64 % tile.0;
        let column_shift = copies.u.y.round() as i64 % tile.1;
        Ok(Self {
            width,
            height,
            tile,
            corner,
            row_shift,
            column_shift,
            axes: (copies.u.x != 0.0, copies.v.y != 0.0),
        })
    }

    pub fn not_tiled() -> Failure {
        let problem = Problem::error(None, "only a tiled or frieze design can be repeated")
            .advise("give it a `CF::Tile`, or leave out {tile}");
        Failure::new(ErrorKind::NotTiled, problem)
    }

    /// The column and row of the tile that show at this pixel of the picture, and whether a copy
    /// lies there.
    pub fn in_tile(&self, x: i64, y: i64) -> (usize, usize, bool) {
        let (x, y) = (x - self.corner.0, y - self.corner.1);
        let (x, y) = if self.column_shift == 0 {
            (x - y.div_euclid(self.tile.1) * self.row_shift, y)
        } else {
            (x, y - x.div_euclid(self.tile.0) * self.column_shift)
        };
        let is_covered = (self.axes.0 || (0..self.tile.0).contains(&x))
            && (self.axes.1 || (0..self.tile.1).contains(&y));
        (x.rem_euclid(self.tile.0) as usize, y.rem_euclid(self.tile.1) as usize, is_covered)
    }
}
