//! `cfdg batch --pick` and its kin.
