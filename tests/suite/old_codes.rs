//! The generators of older versions of Context Free.
