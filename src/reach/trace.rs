//! How far from its origin a path's points can lie.

use super::interval::Interval;
use super::map::{Spread, distance};
use crate::model::flags::Flags;
use crate::model::operation::{Operation, Segment};

/// An arc's points lie within so many of its radii from its end: a diameter and a handle, of an
/// ellipse that may have been enlarged √10 times to fit.
const ARC_RADII: f64 = 7.0;

/// Distances from the path's origin that are not passed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Trace {
    /// By any point so far.
    pub figure: f64,
    /// By the point that the path has reached.
    last: f64,
    /// By the last control point.
    control: f64,
}

impl Trace {
    /// The least that holds both.
    pub fn join(self, other: Self) -> Self {
        Self {
            figure: self.figure.max(other.figure),
            last: self.last.max(other.last),
            control: self.control.max(other.control),
        }
    }

    /// Adds a closed outline within this radius.
    pub fn add_outline(&mut self, radius: f64) {
        *self = self.join(Self { figure: radius, last: radius, control: 0.0 });
    }

    /// Adds a copy of a part of the figure, which lies within this radius.
    pub fn add_copy(&mut self, radius: f64) {
        *self = self.join(Self { figure: radius, last: radius, control: radius });
    }

    /// Adds an operation whose points the enclosing loops and transforms spread so.
    pub fn add(&mut self, operation: Operation, flags: Flags, numbers: &[Interval], by: Spread) {
        let base = if operation.is_relative { self.last } else { 0.0 };
        let mut given = numbers.as_chunks().0.iter().map(|&[x, y]| distance(x, y));
        let end = given.next().unwrap_or(0.0);
        (self.last, self.control) = match operation.segment {
            Segment::Close => (self.figure, 0.0),
            Segment::Arc => {
                let radii = numbers.iter().skip(2).take(2);
                let radius = radii.map(|radius| radius.magnitude()).fold(0.0, f64::max);
                // An arc under a mirror is left out, and the path then stays where it was.
                let last = by.of(end + base).max(self.last);
                (last, by.of(end + base + ARC_RADII * radius).max(last))
            }
            Segment::Move | Segment::Line | Segment::Curve => {
                let mirrored =
                    if flags.has(Flags::CONTINUOUS) { 2.0 * self.last + self.control } else { 0.0 };
                self.figure = self.figure.max(mirrored);
                let controls = given.map(|control| by.of(control) + base);
                (by.of(end) + base, controls.reduce(f64::max).unwrap_or(mirrored))
            }
        };
        self.figure = self.figure.max(self.last).max(self.control);
    }
}
