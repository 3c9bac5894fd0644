//! What ties random numbers to a design's text: marks for variation codes, and sites for seeds.

pub mod marks;
pub mod sites;
