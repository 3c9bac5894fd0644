//! Writing the program: instructions, registers and tables.

mod arithmetic;
mod calls;
pub mod code;
