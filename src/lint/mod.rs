//! Things in a design that are allowed, but seldom meant.
