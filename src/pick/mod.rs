//! Chooses among many variations of a design.
