//! The text of an SVG or a PDF page, with numbers as short as their precision allows.

use std::io::{self, Write};

use crate::base::invariant::invariant;
use crate::model::geometry::Point;

/// The part of a document that has not been written out yet.
#[derive(Debug, Default)]
pub struct Text(Vec<u8>);

/// The decimals that keep an error below `error`.
pub fn decimals(error: f64) -> usize {
    std::iter::successors(Some(0.5), |step| Some(step / 10.0))
        .take(17)
        .position(|step| step <= error)
        .unwrap_or(17)
}

impl Text {
    /// Whether there is enough to be worth writing out.
    pub fn is_full(&self) -> bool {
        self.0.len() >= 1 << 16
    }

    /// Writes out what there is, and gives the number of elements that start in it.
    pub fn drain_into(&mut self, writer: &mut impl Write) -> io::Result<usize> {
        writer.write_all(&self.0)?;
        let elements = self
            .0
            .windows(2)
            .filter(|pair| pair[0] == b'<' && pair[1].is_ascii_alphabetic())
            .count();
        self.0.clear();
        Ok(elements)
    }

    /// Adds text as it is.
    pub fn add(&mut self, text: &str) -> &mut Self {
        self.0.extend_from_slice(text.as_bytes());
        self
    }

    /// Gives what there is, and starts again.
    pub fn take(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.0)
    }

    /// Adds a number with up to so many decimals, after a space if a digit comes before it.
    pub fn number(&mut self, value: f64, decimals: usize) -> &mut Self {
        invariant!(value.is_finite(), "a shape that is not finite was not clipped");
        let scaled = (0..decimals).fold(value.abs(), |scaled, _| scaled * 10.0).round();
        if self.0.last().is_some_and(u8::is_ascii_digit) {
            self.0.push(b' ');
        }
        if !(0.0..1e18).contains(&scaled) {
            return self.add(&format!("{:e}", if value.is_finite() { value } else { 0.0 }));
        }
        let mut digits = scaled as u64;
        let mut decimals = decimals;
        while decimals > 0 && digits.is_multiple_of(10) {
            digits /= 10;
            decimals -= 1;
        }
        if value < 0.0 && digits > 0 {
            self.0.push(b'-');
        }
        let start = self.0.len();
        for place in 0.. {
            self.0.push(b'0' + (digits % 10) as u8);
            digits /= 10;
            if place + 1 == decimals {
                self.0.push(b'.');
            }
            if digits == 0 && place + 1 >= decimals {
                break;
            }
        }
        self.0[start..].reverse();
        self
    }

    /// Adds both coordinates of a point.
    pub fn point(&mut self, p: Point, decimals: usize) -> &mut Self {
        self.number(p.x, decimals).number(p.y, decimals)
    }

    /// Adds an XML attribute whose value is a number.
    pub fn attribute(&mut self, name: &str, value: f64, decimals: usize) -> &mut Self {
        self.add(" ").add(name).add("=\"").number(value, decimals).add("\"")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_apart() {
        let mut text = Text::default();
        for (value, decimals) in
            [(0.0, 3), (0.05, 3), (-0.0004, 3), (-12.3456, 2), (100.0, 2), (0.999, 2), (1e30, 2)]
        {
            text.number(value, decimals);
        }
        assert_eq!(String::from_utf8(text.0).unwrap(), "0 .05 0 -12.35 100 1 1e30");
    }
}
