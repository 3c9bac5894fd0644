//! What operators, built-in functions, indexes and choices make of operands that are compiled already.
//!
//! A compiled operand is an [`ExprValue`](super::value::ExprValue), which has a slot for each of its
//! numbers. A slot is either a number known now or the register that the emitted code leaves it in.
//! So folding constants is no pass of its own: an operator on known slots gives a known slot, and
//! emits nothing.

pub mod builtin;
pub mod builtin_call;
pub mod choice;
pub mod index;
pub mod operator;
