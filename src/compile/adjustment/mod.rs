//! Adjustments whose terms are compiled: their checks, their order, folding the constant ones, their
//! tags, and their code.

mod arguments;
mod emit;
mod order;
mod plan;
mod v2_2;

pub use arguments::{Argument, assemble_term, check_term, join, literal_in_parens};
pub use emit::emit_value;
pub use plan::{CompiledTerm, Operand, Plan};
