//! The instructions that compute one number, on intervals.

use super::interpreter::Interpreter;
use super::interval::Interval;
use super::state::{State, Unbounded};
use crate::program::{Binary, Instr, Reg};

impl Interpreter<'_> {
    /// The register that an instruction writes and its values, if it does nothing else.
    pub fn compute(
        &mut self,
        instr: Instr,
        state: &State,
    ) -> Result<Option<(Reg, Interval)>, Unbounded> {
        let read = |register| self.read(state, register);
        let binary = |function, to, a, b| (to, read(a).binary(function, read(b)));
        Ok(Some(match instr {
            Instr::Move { to, from } => (to, read(from)),
            Instr::Add { to, a, b } => binary(Binary::Add, to, a, b),
            Instr::Subtract { to, a, b } => binary(Binary::Subtract, to, a, b),
            Instr::Multiply { to, a, b } => binary(Binary::Multiply, to, a, b),
            Instr::Divide { to, a, b } => binary(Binary::Divide, to, a, b),
            Instr::Less { to, a, b } => binary(Binary::Less, to, a, b),
            Instr::Equal { to, a, b } => binary(Binary::Equal, to, a, b),
            Instr::Binary { function, to, a, b } => binary(function, to, a, b),
            Instr::Unary { function, to, a } => (to, read(a).unary(function)),
            Instr::Uniform { to, a, b } => (to, read(a).between(read(b))),
            Instr::PlusMinus { to, a, b } => (to, read(a).plus_or_minus(read(b))),
            Instr::Sample { distribution, to, a, b } => {
                (to, Interval::samples(distribution, read(a), read(b)))
            }
            Instr::Discrete { to, weights } => {
                let count = self.program.lists[weights.index()].len();
                (to, Interval::of([0.0, count.saturating_sub(1) as f64]))
            }
            Instr::Pick { to, index, options } => {
                let index = read(index);
                // An index that is out of range is an error, and so gives no value.
                let options = self.program.lists[options.index()].iter();
                let count = (index.high as usize).saturating_add(1);
                let picked = options.take(count).skip(index.low as usize);
                let count = picked.len();
                let value = picked.map(|&option| read(option)).reduce(Interval::join);
                self.charge(count)?;
                (to, value.unwrap_or(Interval::ANY))
            }
            Instr::MakeShape { to, shape, args } => {
                let entry = (shape, self.gather(state, args)?);
                let recent = self.bound.iter().enumerate().rev().take(32);
                let known = recent.into_iter().find(|held| *held.1 == entry).map(|held| held.0);
                let place = known.unwrap_or(self.bound.len());
                self.bound.extend(known.is_none().then_some(entry));
                (to, Interval::of([-1.0 - place as f64]))
            }
            _ => return Ok(None),
        }))
    }
}
