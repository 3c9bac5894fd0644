//! The names of cfdg's own text chunks.

/// The keyword of the chunk that holds the recipe.
pub const RECIPE: &str = "cfdg:recipe";
/// The keyword of the chunk in which a golden keeps its design's text.
pub const SOURCE: &str = "cfdg:source";
/// The keyword and the text of the chunk that marks a picture which has no recipe as cfdg's.
pub const MARK: (&str, &str) = ("Software", "cfdg");
/// A PNG states its resolution in pixels a metre.
pub const METRES_PER_INCH: f64 = 0.0254;
