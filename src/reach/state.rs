//! What is known of the machine at one instruction, on all the ways that lead there.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::interval::Interval;
use super::map::Map;
use super::trace::Trace;
use crate::program::Target;

/// The code does something that the analysis cannot follow, or takes too long.
#[derive(Clone, Copy, Debug)]
pub struct Unbounded;

/// The geometry in which statements run.
#[derive(Clone, Copy, Debug)]
pub struct Context {
    /// From there to the space of the shape that is running.
    pub map: Map,
    /// Whether it transforms the points of path operations.
    pub is_outline: bool,
}

/// The machine's state, with sets in place of numbers and matrices.
#[derive(Clone, Debug)]
pub struct State {
    /// The registers that have been written. The others are constants and global variables.
    pub registers: BTreeMap<usize, Interval>,
    pub current: Context,
    pub child: Map,
    pub contexts: Vec<Context>,
    pub drafts: Vec<Map>,
    pub matrices: Vec<Rc<Vec<Map>>>,
    pub trace: Trace,
}

impl State {
    /// The state at the start of a rule, a path or a function.
    pub fn new(registers: BTreeMap<usize, Interval>) -> Self {
        Self {
            registers,
            current: Context { map: Map::IDENTITY, is_outline: false },
            child: Map::IDENTITY,
            contexts: Vec::new(),
            drafts: Vec::new(),
            matrices: Vec::new(),
            trace: Trace::default(),
        }
    }

    /// About how many instructions it costs to copy it or to join it.
    pub fn weight(&self) -> usize {
        1 + self.registers.len() / 4 + self.contexts.len()
    }

    /// Applies a map within that of a target.
    pub fn transform(&mut self, target: Target, inner: Map) -> Result<(), Unbounded> {
        let map = match target {
            Target::Current => &mut self.current.map,
            Target::Child => &mut self.child,
            Target::Draft => self.drafts.last_mut().ok_or(Unbounded)?,
        };
        *map = map.then(inner);
        Ok(())
    }

    /// Saves the context. If `for_outline`, the new one transforms the points of operations.
    pub fn push(&mut self, for_outline: bool) {
        self.contexts.push(self.current);
        if for_outline && !self.current.is_outline {
            self.current = Context { map: Map::IDENTITY, is_outline: true };
        }
    }

    /// Takes in the state of another way to the same instruction, whose stacks are as deep.
    pub fn join(&mut self, other: Self) -> Result<(), Unbounded> {
        if self.matrices != other.matrices {
            return Err(Unbounded);
        }
        let contexts = self.contexts.iter_mut().zip(other.contexts);
        for (own, others) in contexts.chain([(&mut self.current, other.current)]) {
            if own.is_outline != others.is_outline {
                return Err(Unbounded);
            }
            own.map = own.map.join(others.map);
        }
        let drafts = self.drafts.iter_mut().zip(other.drafts);
        for (own, others) in drafts.chain([(&mut self.child, other.child)]) {
            *own = own.join(others);
        }
        // A register that only one way has written is not read before it is written again.
        for (register, value) in other.registers {
            self.registers
                .entry(register)
                .and_modify(|own| *own = own.join(value))
                .or_insert(value);
        }
        self.trace = self.trace.join(other.trace);
        Ok(())
    }
}
