//! The virtual machine.

mod arc;
pub mod bound;
mod finish;
pub mod machine;
mod path;
mod path_builder;
pub mod record;
mod request;
mod run;
pub mod sink;

pub use request::Request;
