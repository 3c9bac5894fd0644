//! How much memory the host offers, and how much a render holds.

use std::path::Path;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A count of the bytes that several threads hold together.
#[derive(Debug, Default)]
pub struct MemoryCounter(AtomicUsize);

impl MemoryCounter {
    pub fn bytes(&self) -> usize {
        self.0.load(Relaxed)
    }

    pub fn add(&self, bytes: usize) {
        self.0.fetch_add(bytes, Relaxed);
    }

    pub fn release(&self, bytes: usize) {
        self.0.fetch_sub(bytes, Relaxed);
    }
}

/// The default memory limit: three fifths of what this process can have, which leaves room for
/// growing buffers and for other programs.
pub fn default_limit() -> u64 {
    // WebAssembly cannot ask, and has 4 GB of addresses at most.
    if cfg!(target_family = "wasm") {
        return 1 << 30;
    }
    static AVAILABLE: LazyLock<u64> = LazyLock::new(|| {
        // Other systems have no such files. They swap rather than kill, so a plain figure serves.
        const ASSUMED: u64 = 16 << 30;
        let ram = number_after("/proc/meminfo", "MemTotal:").map(|kilobytes| kilobytes << 10);
        let address_space = number_after("/proc/self/limits", "Max address space");
        [address_space, control_group_limit()]
            .into_iter()
            .flatten()
            .fold(ram.unwrap_or(ASSUMED), u64::min)
    });
    *AVAILABLE / 5 * 3
}

/// The lowest limit of this process's control group and the groups above it.
fn control_group_limit() -> Option<u64> {
    let groups = std::fs::read_to_string("/proc/self/cgroup").ok()?;
    let limit_of = |line: &str| {
        let (root, file, group) = match line.split_once(":memory:") {
            Some((_, group)) => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            None => ("/sys/fs/cgroup", "memory.max", line.strip_prefix("0::")?),
        };
        let folders = Path::new(group.trim_start_matches('/')).ancestors();
        folders.filter_map(|folder| number_after(Path::new(root).join(folder).join(file), "")).min()
    };
    groups.lines().filter_map(limit_of).min()
}

fn number_after(file: impl AsRef<Path>, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}
