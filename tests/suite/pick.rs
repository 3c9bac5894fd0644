//! Choosing among variations.
