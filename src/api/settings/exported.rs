//! The table of settings, for the project's own front ends and generated files.

pub use super::given::Given;
pub use super::row::{Form, Group, Stored};
pub use super::table::{Setting, TABLE};
