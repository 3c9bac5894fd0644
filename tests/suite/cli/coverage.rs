//! `cfdg test --coverage`.
