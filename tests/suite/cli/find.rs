//! `cfdg find`.
