//! The public types that string the stages together.

pub mod animation;
pub mod design;
pub mod drawing;
mod job;
pub mod options;
pub mod recipe;
pub mod value;
