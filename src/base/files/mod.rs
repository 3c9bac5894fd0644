//! Changing files without ever losing one.
//!
//! The [`Guard`] decides whether a path may be written, and [`write_atomically`] then writes it so
//! that the file is either whole or as it was.

mod atomic;
mod design;
mod destination;
mod guard;
mod lock;
pub mod paths;
mod spill;
pub mod temporary;
mod windows;

pub use atomic::{make_folder_for, write_atomically};
pub use design::Replacement;
pub use guard::Guard;
pub use lock::FolderLock;
pub use spill::{DiskLimits, HAS_DISK, SpillFile};

/// The name of the project file that commands look for.
pub const PROJECT_FILE: &str = "cfdg.toml";

/// Text that is safe inside a file name on any system. Different texts stay different.
pub fn file_safe(text: &str) -> String {
    let is_safe = |c: char| c.is_alphanumeric() || "-_.=+".contains(c);
    text.chars()
        .map(|c| if is_safe(c) { c.to_string() } else { format!("~{:x}~", u32::from(c)) })
        .collect()
}
