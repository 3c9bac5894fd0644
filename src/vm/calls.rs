//! The stack of calls of functions and paths.
//!
//! Each routine has one fixed set of registers. Only a recursive call, which finds them in use,
//! saves them first. The stack is on the heap, so no design can overflow the native one.

use crate::base::error::Failure;
use crate::base::limits;
use crate::program::{Program, Reg, RoutineId};

/// What happens when a routine returns.
#[derive(Clone, Copy, Debug)]
pub enum OnReturn {
    /// A function's results go to the registers from this one on.
    StoreResults(Reg),
    /// A rule called this path, which is now complete.
    FinishPath,
    /// A subpath has added its part, and its caller goes on.
    Continue,
}

/// One open call.
#[derive(Clone, Copy, Debug)]
pub struct CallFrame {
    /// The instruction after the call.
    pub back: usize,
    pub routine: RoutineId,
    pub on_return: OnReturn,
}

/// The open calls, with the registers that recursion has saved.
pub struct CallStack {
    frames: Vec<CallFrame>,
    /// How many calls of each routine are open.
    open_calls: Vec<u32>,
    /// The parameters and locals of every open call but each routine's innermost.
    saved: Vec<f64>,
}

impl CallStack {
    /// A stack with no open call.
    pub fn new(program: &Program) -> Self {
        Self { frames: Vec::new(), open_calls: vec![0; program.routines.len()], saved: Vec::new() }
    }

    /// Whether no call is open.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.frames.is_empty()
    }

    /// The bytes that it holds.
    pub fn memory(&self) -> usize {
        self.saved.capacity() * size_of::<f64>() + self.frames.capacity() * size_of::<CallFrame>()
    }

    /// Opens a call, after which the routine's registers may be overwritten.
    #[inline(always)]
    pub fn push(
        &mut self,
        frame: CallFrame,
        program: &Program,
        registers: &[f64],
    ) -> Result<(), Failure> {
        if self.frames.len() >= limits::CALL_DEPTH {
            let message = format!(
                "functions or subpaths call one another more than {} deep",
                limits::CALL_DEPTH
            );
            return Err(Failure::render(message).hint("a recursion needs a case in which it stops"));
        }
        let routine = &program.routines[frame.routine.index()];
        let open = &mut self.open_calls[frame.routine.index()];
        if *open > 0 {
            self.saved.extend_from_slice(&registers[routine.params.clone()]);
            self.saved.extend_from_slice(&registers[routine.locals.clone()]);
        }
        *open += 1;
        self.frames.push(frame);
        Ok(())
    }

    /// Closes the innermost call. If the same routine is still open further out, that call gets its
    /// registers back.
    #[inline(always)]
    pub fn pop(&mut self, program: &Program, registers: &mut [f64]) -> Option<CallFrame> {
        let frame = self.frames.pop()?;
        let routine = &program.routines[frame.routine.index()];
        let open = &mut self.open_calls[frame.routine.index()];
        *open -= 1;
        if *open > 0 {
            for range in [&routine.locals, &routine.params] {
                let start = self.saved.len() - range.len();
                registers[range.clone()].copy_from_slice(&self.saved[start..]);
                self.saved.truncate(start);
            }
        }
        Some(frame)
    }
}
