//! The files that are written from the table of settings. Each test fails if its file is stale, and
//! `UPDATE_GOLDENS=1` writes it again.

mod manual;
mod packages;
mod schema;

use crate::support::root;

/// Holds a file to this text.
#[track_caller]
pub fn assert_current(file: &str, text: &str) {
    let path = root().join(file);
    if std::env::var_os("UPDATE_GOLDENS").is_some() {
        std::fs::write(&path, text).unwrap();
    }
    let stored = std::fs::read_to_string(&path).unwrap_or_default();
    assert!(stored == text, "{file} is stale; `UPDATE_GOLDENS=1 cargo test generated` writes it");
}
