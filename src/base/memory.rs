//! How much memory the host offers, and how much a render holds.

use std::path::Path;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::invariant::invariant;

/// A count of the bytes that several threads hold together.
#[derive(Debug, Default)]
pub struct MemoryCounter(AtomicUsize);

impl MemoryCounter {
    /// The count so far.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.0.load(Relaxed)
    }

    /// Counts bytes that were taken.
    #[inline]
    pub fn add(&self, bytes: usize) {
        self.0.fetch_add(bytes, Relaxed);
    }

    /// Takes off bytes that were counted, and are now freed.
    #[inline]
    pub fn release(&self, bytes: usize) {
        let before = self.0.fetch_sub(bytes, Relaxed);
        invariant!(before >= bytes, "{bytes} bytes are released, but {before} were counted");
    }
}

/// Lets a list that is nearly full grow ahead of time, if doubling by itself could pass the limit.
/// What it grows by is taken from `free`. False if it is left with next to no room.
pub fn make_room<T>(list: &mut Vec<T>, free: &mut usize) -> bool {
    let (capacity, spare) = (list.capacity(), list.capacity() - list.len());
    // Three lists grow side by side, and all of them may double.
    if capacity * size_of::<T>() <= *free / 3 || spare >= capacity / 8 {
        return true;
    }
    let more = (capacity / 8).min(*free / size_of::<T>());
    *free -= more * size_of::<T>();
    list.try_reserve_exact(spare + more).is_ok() && spare + more >= capacity / 32
}

/// Hands freed memory back to the system.
///
/// glibc keeps what a thread has freed for that thread. Without this, work that starts again on
/// another thread was measured to take nearly twice the limit.
pub fn return_freed() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        #[allow(unsafe_code)]
        // SAFETY: this is glibc's signature. Any thread may call it with any number, and it touches
        // no memory that is in use.
        unsafe extern "C" {
            safe fn malloc_trim(pad: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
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
        /// For a system that does not tell.
        const ASSUMED: u64 = 4 << 30;
        let own_limit = |label| number_after("/proc/self/limits", label);
        [own_limit("Max address space"), own_limit("Max data size"), control_group_limit()]
            .into_iter()
            .flatten()
            .fold(installed().unwrap_or(ASSUMED), u64::min)
    });
    *AVAILABLE / 5 * 3
}

/// The machine's memory, in bytes.
#[cfg(any(target_os = "linux", target_family = "wasm"))]
fn installed() -> Option<u64> {
    number_after("/proc/meminfo", "MemTotal:").map(|kilobytes| kilobytes << 10)
}

/// The machine's memory, in bytes.
#[cfg(not(any(target_os = "linux", target_family = "wasm")))]
fn installed() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory_specifics(sysinfo::MemoryRefreshKind::nothing().with_ram());
    Some(system.total_memory()).filter(|&bytes| bytes > 0)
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

/// The number after a label that starts a line of a file.
fn number_after(file: impl AsRef<Path>, label: &str) -> Option<u64> {
    let text = std::fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    /// `.ci/platforms` says how much the machine has, by asking it in another way.
    #[test]
    fn the_machine_tells_its_memory() {
        let installed = super::installed().unwrap();
        assert!(super::default_limit() <= installed / 5 * 3);
        if let Ok(kilobytes) = std::env::var("MACHINE_KILOBYTES") {
            let expected = kilobytes.parse::<u64>().unwrap() << 10;
            assert!(installed.abs_diff(expected) < expected / 20, "{installed} of {expected}");
        }
    }
}
