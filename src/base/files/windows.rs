//! What Windows asks of files. On other systems these functions change nothing.

use std::io;
use std::path::{Component, Path};
use std::time::Duration;

use super::paths::is_device;

/// Whether a path names a device or a pipe on purpose, as `NUL` does.
pub fn is_stream(path: &Path) -> bool {
    let text = path.to_string_lossy();
    cfg!(windows) && (text.starts_with(r"\\.\") || (is_device(&text) && !text.contains('.')))
}

/// Why Windows would lose a file at this path, or keep it under another name.
pub fn refusal(path: &Path) -> Option<&'static str> {
    if !cfg!(windows) || is_stream(path) {
        return None;
    }
    path.components().find_map(|part| {
        let Component::Normal(name) = part else { return None };
        let name = name.to_string_lossy();
        if name.contains(|c: char| c < ' ' || "<>:\"|?*".contains(c)) {
            Some("on Windows, a name cannot hold any of < > : \" | ? *")
        } else if name.ends_with(['.', ' ']) {
            Some("on Windows, a name cannot end in a dot or a space")
        } else {
            is_device(&name).then_some("on Windows, that is the name of a device")
        }
    })
}

/// Tries a change for a few seconds while another program holds the file, as viewers and virus
/// scanners do on Windows.
pub fn patiently<T>(mut change: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    /// The codes for a refused access, and for a file that is shared, locked or mapped.
    const HELD: [i32; 4] = [5, 32, 33, 1224];
    const TRIES: u32 = 60;
    const PAUSE: Duration = Duration::from_millis(50);
    let is_held = |cause: &io::Error| cause.raw_os_error().is_some_and(|code| HELD.contains(&code));
    for _ in 1..TRIES {
        match change() {
            Err(cause) if cfg!(windows) && is_held(&cause) => std::thread::sleep(PAUSE),
            outcome => return outcome,
        }
    }
    change()
}
