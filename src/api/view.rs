//! The place that a close-up shows, and flights from one to another.

use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, ErrorKind};
use crate::base::limits;
use crate::model::geometry::{Point, point};
use crate::model::math;

/// A place in the whole picture, and how closely it is seen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Viewpoint {
    /// As fractions of the picture, from its top left.
    pub place: Point,
    pub zoom: f64,
}

/// A close-up, or an animation's flight from one close-up to another. It parses from `X,Y,ZOOM` or
/// `X,Y,ZOOM..X,Y,ZOOM`, and displays as that. With `@WxH` after either, the fractions are those of
/// the plain picture of that size, so the place is the same at any size and on any sheet.
///
/// ```
/// let design = cfdg::Design::parse("shape Rings { CIRCLE [b 0.5] Rings [s 0.5 b 0.1] }")?;
/// let mut options = cfdg::Options::default();
/// let whole = design.draw(&options)?.shapes();
/// options.view = Some("0.5,0.5,1e6".parse()?);
/// assert_eq!(design.draw(&options)?.shapes(), whole + 20);
/// # Ok::<(), cfdg::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub(crate) from: Viewpoint,
    pub(crate) to: Viewpoint,
    /// The size of the picture in which the place was found, if not the close-up's own.
    pub(crate) size: Option<(u32, u32)>,
}

impl View {
    /// What it parses from, as that follows "must be".
    pub(crate) const EXPECTED: &str = "X,Y,ZOOM with X and Y from 0 to 1 and a zoom of at least \
                                       0.01, as in 0.3,0.5,1000, or two of those with .. between, \
                                       and perhaps a size, as in 0.3,0.5,1000@800x600";

    /// Whether its two ends differ.
    pub(crate) fn is_flight(&self) -> bool {
        self.from != self.to
    }

    /// Where it is after this share of its flight. The zoom grows by the same factor in each equal
    /// share, and the place moves in step with the window's width, so one point stays still.
    pub(crate) fn at(&self, share: f64) -> Viewpoint {
        let Self { from, to, .. } = *self;
        if share <= 0.0 || share >= 1.0 {
            return if share <= 0.0 { from } else { to };
        }
        if from.zoom > to.zoom {
            // Counting from the closer end keeps the digits where they are needed.
            return Self { from: to, to: from, ..*self }.at(1.0 - share);
        }
        let factor = to.zoom / from.zoom;
        let still_to_zoom = math::pow(factor, 1.0 - share);
        let left =
            if factor > 1.0 + 1e-6 { (still_to_zoom - 1.0) / (factor - 1.0) } else { 1.0 - share };
        Viewpoint {
            place: to.place + (from.place - to.place) * left,
            zoom: to.zoom / still_to_zoom,
        }
    }
}

impl fmt::Display for View {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [from, to] = [self.from, self.to]
            .map(|Viewpoint { place, zoom }| format!("{},{},{zoom}", place.x, place.y));
        let size =
            self.size.map(|(width, height)| format!("@{width}x{height}")).unwrap_or_default();
        f.pad(&if self.is_flight() { format!("{from}..{to}{size}") } else { from + &size })
    }
}

impl FromStr for View {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let viewpoint = |text: &str| {
            let numbers = text.split(',').map(|number| number.trim().parse().ok());
            let [x, y, zoom]: [f64; 3] = numbers.collect::<Option<Vec<_>>>()?.try_into().ok()?;
            let is_inside = [x, y].iter().all(|share| (0.0..=1.0).contains(share));
            let place = point(x + 0.0, y + 0.0);
            (is_inside && (0.01..f64::INFINITY).contains(&zoom))
                .then_some(Viewpoint { place, zoom })
        };
        let side = |text: &str| {
            text.trim().parse().ok().filter(|side| (1..=limits::PICTURE_SIDE).contains(side))
        };
        let view = || {
            let (text, size) = match text.split_once('@') {
                Some((text, size)) => {
                    let (width, height) = size.split_once('x').unwrap_or((size, size));
                    (text, Some((side(width)?, side(height)?)))
                }
                None => (text, None),
            };
            let (from, to) = text.split_once("..").unwrap_or((text, text));
            Some(Self { from: viewpoint(from)?, to: viewpoint(to)?, size })
        };
        view()
            .ok_or_else(|| Error::plain(ErrorKind::Options, format!("expected {}", Self::EXPECTED)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flight_zooms_evenly_about_one_point() {
        for text in ["0.5,0.5,1..0.2,0.9,10000", "0.2,0.9,10000..0.5,0.5,1@80x60"] {
            let view: View = text.parse().unwrap();
            assert_eq!(view.to_string(), text);
            assert_eq!([view.at(0.0), view.at(1.0)], [view.from, view.to]);
            let still = (0.2 * 10000.0 - 0.5) / 9999.0;
            for quarter in 1..4 {
                let Viewpoint { place, zoom } = view.at(f64::from(quarter) / 4.0);
                let tens = if view.from.zoom == 1.0 { quarter } else { 4 - quarter };
                assert!((zoom / f64::from(10_u32.pow(tens)) - 1.0).abs() < 1e-12, "{zoom}");
                assert!(((still - place.x) * zoom - (still - 0.5)).abs() < 1e-9, "{place:?}");
            }
        }
        let pan: View = "0,0,8..1,0.5,8".parse().unwrap();
        assert_eq!(pan.at(0.25), Viewpoint { place: point(0.25, 0.125), zoom: 8.0 });
    }

    #[test]
    fn a_place_outside_the_picture_or_no_zoom_is_refused() {
        for wrong in
            ["", "0.5,0.5", "250,250,2", "0,0,0", "0,0,-1", "0,0,inf", "nan,0,1", "0,0,1..2"]
        {
            assert!(wrong.parse::<View>().is_err(), "{wrong}");
        }
        for size in ["", "0", "5x", "A4", "9x9@9", "99999999999"] {
            assert!(format!("0,0,1@{size}").parse::<View>().is_err(), "{size}");
        }
    }
}
