//! Counts for each rule, the shape at a pixel, and highlights.
