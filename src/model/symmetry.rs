//! The point, frieze and wallpaper groups, as lists of matrices.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_3, FRAC_PI_4, FRAC_PI_6, PI, SQRT_2};

use crate::base::limits;
use crate::model::geometry::{Affine, Point, point};
use crate::model::math;

/// A symmetry group, named as crystallographers name them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Cyclic,
    Dihedral,
    P11g,
    P11m,
    P1m1,
    P2,
    P2mg,
    P2mm,
    Pm,
    Pg,
    Cm,
    Pmm,
    Pmg,
    Pgg,
    Cmm,
    P4,
    P4m,
    P4g,
    P3,
    P3m1,
    P31m,
    P6,
    P6m,
}

impl Group {
    /// In order of their discriminants, each with its name after `CF::`.
    pub const NAMED: [(Self, &str); 23] = [
        (Self::Cyclic, "Cyclic"),
        (Self::Dihedral, "Dihedral"),
        (Self::P11g, "p11g"),
        (Self::P11m, "p11m"),
        (Self::P1m1, "p1m1"),
        (Self::P2, "p2"),
        (Self::P2mg, "p2mg"),
        (Self::P2mm, "p2mm"),
        (Self::Pm, "pm"),
        (Self::Pg, "pg"),
        (Self::Cm, "cm"),
        (Self::Pmm, "pmm"),
        (Self::Pmg, "pmg"),
        (Self::Pgg, "pgg"),
        (Self::Cmm, "cmm"),
        (Self::P4, "p4"),
        (Self::P4m, "p4m"),
        (Self::P4g, "p4g"),
        (Self::P3, "p3"),
        (Self::P3m1, "p3m1"),
        (Self::P31m, "p31m"),
        (Self::P6, "p6"),
        (Self::P6m, "p6m"),
    ];

    /// How many numbers may follow the flag, and what they are.
    fn signature(self) -> (&'static [usize], &'static str) {
        match self {
            Self::Cyclic => (&[1, 3], "an order and, optionally, a centre"),
            Self::Dihedral => {
                (&[1, 2, 3, 4], "an order and, optionally, a mirror angle and a centre")
            }
            Self::P11g | Self::P11m | Self::P1m1 => (&[0, 1], "an optional offset"),
            Self::Pm | Self::Pg | Self::Cm => (&[1, 2], "an axis and, optionally, an offset"),
            Self::Pmg => (&[1, 3], "an axis and, optionally, a centre"),
            _ => (&[0, 2], "an optional centre"),
        }
    }
}

/// The two vectors along which a tile repeats. A frieze has one of no length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice {
    pub u: Point,
    pub v: Point,
}

const CLOSE: f64 = 1e-7;

impl Lattice {
    /// The width and height of a tile.
    pub fn size(&self) -> Point {
        point(self.u.x, self.v.y)
    }

    /// Whether it repeats along one axis only.
    pub fn is_frieze(&self) -> bool {
        self.u.x == 0.0 || self.v.y == 0.0
    }

    /// Whether its vectors lie along the axes.
    fn is_rectangle(&self) -> bool {
        !self.is_frieze() && self.u.y.abs() < CLOSE && self.v.x.abs() < CLOSE
    }

    /// Whether it is a rectangle with equal sides.
    fn is_square(&self) -> bool {
        self.is_rectangle() && (self.u.x - self.v.y).abs() < CLOSE * self.u.x
    }

    /// Whether one vector lies along an axis, and the other reaches halfway along that one.
    fn is_rhombus(&self) -> bool {
        let level = self.u.y.abs() < CLOSE && (self.v.x / self.u.x - 0.5).abs() < CLOSE;
        let upright = self.v.x.abs() < CLOSE && (self.u.y / self.v.y - 0.5).abs() < CLOSE;
        !self.is_frieze() && (level || upright)
    }

    /// Whether it is a rhombus whose longer vector is so many times the shorter.
    fn is_rhombus_of_ratio(&self, ratio: f64) -> bool {
        let (u, v) = (self.u.length(), self.v.length());
        self.is_rhombus() && (u.max(v) / u.min(v) - ratio).abs() < CLOSE
    }

    /// Whether it is a square that stands on its corner.
    fn is_diagonal_square(&self) -> bool {
        self.is_rhombus_of_ratio(SQRT_2)
    }
}

/// Matrices in order, without duplicates.
#[derive(Clone, Debug, Default)]
pub struct Matrices(Vec<Affine>);

impl Matrices {
    /// The matrices in the order in which they were added.
    pub fn as_slice(&self) -> &[Affine] {
        &self.0
    }

    /// Adds a matrix, unless the list has it already.
    pub fn add(&mut self, matrix: Affine) {
        let same = |held: &Affine| {
            held.to_array().iter().zip(matrix.to_array()).all(|(a, b)| (a - b).abs() <= 1e-14)
        };
        if !self.0.iter().any(same) {
            self.0.push(matrix);
        }
    }

    /// Adds a group's matrices, or says why its numbers or the lattice do not fit it.
    pub fn add_group(
        &mut self,
        group: Group,
        numbers: &[f64],
        lattice: Option<Lattice>,
    ) -> Result<(), String> {
        let name = Group::NAMED[group as usize].1;
        let (counts, wanted) = group.signature();
        if !counts.contains(&numbers.len()) {
            return Err(format!("`CF::{name}` takes {wanted}"));
        }
        let first = numbers.first().copied().unwrap_or(0.0);
        let centre = match *numbers {
            [x, y] if counts[0] == 0 => point(x, y),
            [.., _, x, y] => point(x, y),
            _ => Point::ORIGIN,
        };
        let outcome = match (group, lattice) {
            (Group::Cyclic | Group::Dihedral, _) => {
                if !(1.0..=f64::from(limits::SYMMETRY_ORDER)).contains(&first) {
                    return Err(format!(
                        "the order of `CF::{name}` must be from 1 to {}",
                        limits::SYMMETRY_ORDER
                    ));
                }
                let angle =
                    if numbers.len().is_multiple_of(2) { math::radians(numbers[1]) } else { 0.0 };
                self.add_turns(first, centre, (group == Group::Dihedral).then_some(angle));
                Ok(())
            }
            (Group::P2, Some(_)) => {
                self.add_turns(2.0, centre, None);
                Ok(())
            }
            (Group::P11g | Group::P11m | Group::P1m1 | Group::P2mg | Group::P2mm, _) => {
                match lattice {
                    Some(lattice) if lattice.is_frieze() => {
                        self.add_frieze_group(group, first, centre, lattice);
                        Ok(())
                    }
                    _ => Err("a frieze: a `CF::Tile` with no width or no height"),
                }
            }
            (Group::Pm | Group::Pg | Group::Cm | Group::Pmg, Some(lattice)) => {
                self.add_axis_group(group, numbers, centre, lattice)
            }
            (_, Some(lattice)) => self.add_centred_group(group, centre, lattice),
            (_, None) => Err("a `CF::Tile`"),
        };
        outcome.map_err(|needed| format!("`CF::{name}` needs {needed}"))
    }

    /// The turns about a centre, each followed by its mirror image if there is a mirror.
    fn add_turns(&mut self, order: f64, centre: Point, mirror_angle: Option<f64>) {
        let mirror = mirror_angle.map(Affine::mirror);
        for index in 0..order as u32 {
            let turn = Affine::rotate(f64::from(index) * (2.0 * PI / order))
                * Affine::translate(centre * -1.0);
            self.add(Affine::translate(centre) * turn);
            if let Some(mirror) = mirror {
                self.add(Affine::translate(centre) * (mirror * turn));
            }
        }
    }

    /// Adds the matrices of a frieze group.
    fn add_frieze_group(&mut self, group: Group, offset: f64, centre: Point, lattice: Lattice) {
        let half = lattice.size() * 0.5;
        let (along, across) = if half.y == 0.0 { (0.0, FRAC_PI_2) } else { (FRAC_PI_2, 0.0) };
        let line = point(offset, offset);
        self.add(Affine::IDENTITY);
        match group {
            Group::P11m => self.add(mirror(line, along)),
            Group::P11g => self.add(glide(line, along, half.length())),
            Group::P1m1 => self.add(mirror(line, across)),
            Group::P2mm => self.add_turns(2.0, centre, Some(0.0)),
            _ => {
                self.add(Affine::translate(half) * mirror(centre, FRAC_PI_2));
                self.add_turns(2.0, centre, None);
                self.add(Affine::translate(half) * mirror(centre, 0.0));
            }
        }
    }

    /// The groups whose first number picks a mirror: level, upright, rising or falling.
    fn add_axis_group(
        &mut self,
        group: Group,
        numbers: &[f64],
        centre: Point,
        lattice: Lattice,
    ) -> Result<(), &'static str> {
        if !(0.0..4.0).contains(&numbers[0]) {
            return Err("an axis of 0, 1, 2 or 3");
        }
        let axis = numbers[0] as usize;
        match (group == Group::Cm, axis < 2) {
            (false, true) if !lattice.is_rectangle() => {
                return Err("a rectangular tile for axis 0 or 1");
            }
            (false, false) if !lattice.is_diagonal_square() => {
                return Err("a diagonal square tile for axis 2 or 3");
            }
            (true, true) if !lattice.is_rhombus() => return Err("a rhombic tile for axis 0 or 1"),
            (true, false) if !lattice.is_square() => return Err("a square tile for axis 2 or 3"),
            _ => {}
        }
        let angles = [0.0, FRAC_PI_2, FRAC_PI_4, -FRAC_PI_4];
        let cell = lattice.u.length().min(lattice.v.length());
        let periods = [lattice.u.x, lattice.v.y, cell, cell];
        let angle = angles[axis];
        let crossing = axis ^ 1;
        if group == Group::Pmg {
            // The first choice wins a tie: down, left, up, up.
            let diagonal = FRAC_1_SQRT_2;
            let across = [
                point(0.0, -1.0),
                point(-1.0, 0.0),
                point(-diagonal, diagonal),
                point(diagonal, diagonal),
            ];
            let quarter = across[axis] * (periods[crossing] / 4.0);
            self.add_turns(2.0, nearest_origin(&[centre + quarter, centre - quarter]), None);
            let mut rest =
                [mirror(centre, angle), glide(centre, angles[crossing], periods[crossing] / 2.0)];
            if axis == 0 {
                rest.reverse();
            }
            rest.into_iter().for_each(|matrix| self.add(matrix));
            return Ok(());
        }
        let offset = numbers.get(1).copied().unwrap_or(0.0);
        let through = match (axis, group) {
            (0 | 1, _) => point(offset, offset),
            (2, Group::Cm) => point(-offset, offset) * FRAC_1_SQRT_2,
            (2, _) => point(offset, -offset) * FRAC_1_SQRT_2,
            _ => point(offset, offset) * FRAC_1_SQRT_2,
        };
        self.add(Affine::IDENTITY);
        self.add(glide(through, angle, if group == Group::Pg { periods[axis] / 2.0 } else { 0.0 }));
        Ok(())
    }

    /// Adds the matrices of a wallpaper group that is placed by a centre.
    fn add_centred_group(
        &mut self,
        group: Group,
        centre: Point,
        lattice: Lattice,
    ) -> Result<(), &'static str> {
        let diagonal = lattice.is_diagonal_square();
        let (fits, needed) = match group {
            Group::Pmm | Group::Pgg => {
                (lattice.is_rectangle() || diagonal, "a rectangular or diagonal square tile")
            }
            Group::Cmm => (lattice.is_rhombus() || lattice.is_square(), "a rhombic or square tile"),
            Group::P4 | Group::P4m | Group::P4g => {
                (lattice.is_square() || diagonal, "a square or diagonal square tile")
            }
            _ => (lattice.is_rhombus_of_ratio(1.0), "a hexagonal tile"),
        };
        if !fits {
            return Err(needed);
        }
        let size = lattice.size();
        let cell = lattice.u.length().min(lattice.v.length());
        match group {
            Group::Pmm | Group::Cmm => {
                self.add_turns(2.0, centre, Some(if diagonal { FRAC_PI_4 } else { 0.0 }))
            }
            Group::Pgg if diagonal => {
                let step = cell * SQRT_2 / 4.0;
                let choices =
                    [point(step, 0.0), point(-step, 0.0), point(0.0, step), point(0.0, -step)];
                self.add_turns(2.0, nearest_origin(&choices.map(|choice| centre + choice)), None);
                self.add(glide(centre, FRAC_PI_4, cell / 2.0));
                self.add(glide(centre, -FRAC_PI_4, cell / 2.0));
            }
            Group::Pgg => {
                let inward = |at: f64, period: f64| {
                    if at < 0.0 { at + period / 4.0 } else { at - period / 4.0 }
                };
                self.add_turns(
                    2.0,
                    point(inward(centre.x, size.x), inward(centre.y, size.y)),
                    None,
                );
                self.add(glide(centre, FRAC_PI_2, size.y / 2.0));
                self.add(glide(centre, 0.0, size.x / 2.0));
            }
            Group::P4 => self.add_turns(4.0, centre, None),
            Group::P4m => self.add_turns(4.0, centre, Some(if diagonal { 0.0 } else { FRAC_PI_4 })),
            Group::P4g => {
                let glide = if diagonal {
                    glide(centre + point(1.0, 1.0) * (cell * SQRT_2 / 8.0), -FRAC_PI_4, cell / 2.0)
                } else {
                    glide(centre - point(size.x / 4.0, 0.0), FRAC_PI_2, size.y / 2.0)
                };
                for quarter in 0..4 {
                    let turn = about(centre, Affine::rotate(f64::from(quarter) * FRAC_PI_2));
                    self.add(turn);
                    self.add(turn * glide);
                }
            }
            Group::P3 => self.add_turns(3.0, centre, None),
            Group::P6 => self.add_turns(6.0, centre, None),
            Group::P6m => self.add_turns(6.0, centre, Some(0.0)),
            _ => {
                let shallow = (lattice.v.x.abs() > 1e-6) == (group == Group::P3m1);
                self.add_turns(3.0, centre, Some(if shallow { FRAC_PI_6 } else { FRAC_PI_3 }));
            }
        }
        Ok(())
    }
}

/// A matrix that acts about a centre, in place of the origin.
fn about(centre: Point, matrix: Affine) -> Affine {
    Affine::translate(centre) * matrix * Affine::translate(centre * -1.0)
}

/// A mirroring in the line through a point at an angle.
fn mirror(through: Point, angle: f64) -> Affine {
    about(through, Affine::mirror(angle))
}

/// A mirror, then a move along its line: upward, or rightward if the line is level.
fn glide(through: Point, angle: f64, distance: f64) -> Affine {
    let along = Affine::rotate(angle).x_axis * if angle < 0.0 { -distance } else { distance };
    Affine::translate(along) * mirror(through, angle)
}

/// The choice that lies nearest the origin. The first wins a tie.
fn nearest_origin(choices: &[Point]) -> Point {
    choices
        .iter()
        .copied()
        .reduce(|best, next| if next.length() < best.length() { next } else { best })
        .unwrap_or_default()
}
