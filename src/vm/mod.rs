//! The virtual machine, which runs one rule at a time and knows no queue and no thread.
//!
//! A queued shape is a *record*: a few words that hold its state, its seed and its arguments. A
//! [`Machine`] loads a record, picks one of the shape's rules, and runs that rule's register code.
//! What the rule does goes to a [`Sink`]: each shape with rules as a new record, and each primitive
//! or path as a finished shape in the store.
//!
//! What a rule does depends on its record alone. So any machine can run any record at any time,
//! which is what lets other threads work ahead.

mod arc;
mod bound;
mod calls;
mod child;
mod core;
mod finish;
mod finisher;
mod machine;
mod old_finish;
mod path;
mod path_builder;
mod path_copies;
mod path_state;
mod record;
mod request;
mod run;
mod sieve;
mod sink;

pub use self::core::Shared;
pub use bound::BoundShapes;
pub use machine::Machine;
pub use record::{Call, RecordLayout};
pub use request::{CloseUp, Detail, Request};
pub use sink::{Candidate, Loss, Note, Sink};

#[cfg(test)]
mod old_tests;
#[cfg(test)]
mod tests;
