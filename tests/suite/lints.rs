//! Each lint, its fix and the comment that allows it.
