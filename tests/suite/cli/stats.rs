//! `cfdg stats`.
