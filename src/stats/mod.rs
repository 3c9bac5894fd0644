//! What a design does: counts for each rule, and the shape at a pixel.
