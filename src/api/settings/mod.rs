//! The table of settings, and all that follows from it.
//!
//! `table.rs` declares each setting once. The flags, the recipe in a picture, printed commands,
//! the project file, the live page's queries and both packages read that table.

mod declare;
pub mod exported;
mod file_kinds;
pub mod front_end;
pub mod given;
mod kinds;
mod layers;
mod list_kinds;
mod motion_kinds;
mod name_kinds;
mod named;
mod number_kinds;
pub mod row;
mod sheet_kinds;
mod size_kinds;
mod spelling;
pub mod table;
mod words;
