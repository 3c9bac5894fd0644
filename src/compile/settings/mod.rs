//! The `CF::` settings: their names, the definition of each that wins, and the values that compiling
//! depends on.

mod names;
mod switches;
mod winners;

#[cfg(test)]
pub use names::setting_names;
pub use names::{START_SHAPE, Switch};
pub use switches::Switches;
pub use winners::Winners;
