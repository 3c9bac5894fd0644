//! Writing the program: instructions, registers and tables.

mod arithmetic;
mod calls;
mod code;
mod registers;
mod tail_calls;

pub use code::{Code, Fragment};
pub use registers::slots_of;
