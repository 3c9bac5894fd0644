//! What can be told of a path from its text alone.

use std::path::{Component, Path, PathBuf};

/// A path without `.`, and without each `..` that follows a name. Links are not followed.
pub fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() => drop(tidy.pop()),
            part => tidy.push(part),
        }
    }
    tidy
}

/// Whether Windows takes a file of this name for a device, as it does `nul.png`.
pub fn is_device(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_uppercase();
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
    port.is_some_and(|number| number.chars().count() == 1 && "123456789¹²³".contains(number))
        || ["CON", "PRN", "AUX", "NUL"].contains(&stem.as_str())
}
