//! Recovers the variation code of a picture.
