//! What ties random numbers to a design's text: tags and their marks for variation codes, sites for
//! seeds, and the numbers of `rand_static` for both.

pub mod marks;
pub mod sites;
pub mod statics;
pub mod tags;
pub mod words;
