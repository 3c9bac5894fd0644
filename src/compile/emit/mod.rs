//! Writing the program: instructions, registers and tables.

mod arithmetic;
pub mod code;
