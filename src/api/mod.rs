//! The public types that string the stages together.

pub mod animation;
mod blank;
mod checked;
pub mod design;
pub mod drawing;
mod early;
mod film;
mod job;
pub mod options;
pub mod overrides;
pub mod print;
pub mod reading;
pub mod recipe;
pub mod shot;
pub mod value;
