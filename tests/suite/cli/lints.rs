//! `cfdg check --strict` and `--fix`.
