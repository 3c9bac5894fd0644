//! The public types that string the stages together.

pub mod animation;
mod blank;
mod checked;
pub mod design;
pub mod drawing;
mod early;
mod film;
mod frames;
pub mod job;
mod layout;
pub mod length;
mod memory_file;
pub mod options;
pub mod overrides;
pub mod painter;
mod placement;
pub mod print;
pub mod reading;
pub mod recipe;
mod remarks;
pub mod settings;
pub mod shot;
pub mod sweep;
pub mod value;
mod writing;
