//! Recovering the code of a picture.
