//! Bounds on what a design may ask for, each far above what real designs need. `docs/limits.md` lists them.

use std::path::Path;

/// Bytes of source text, over all files of a design.
pub const SOURCE_BYTES: usize = 256 << 20;
/// What a word or symbol of source text is taken to need, as syntax tree and code.
pub const BYTES_PER_TOKEN: u64 = 250;
/// Brackets and bodies inside one another.
pub const NESTING: u32 = 1000;
/// Files importing one another in a chain.
pub const IMPORT_DEPTH: usize = 64;
/// Imports followed in all, since a few files that each import the next twice make millions.
pub const IMPORTS: usize = 10_000;
/// Numbers in one vector.
pub const VECTOR_LENGTH: usize = 10_000;
/// Numbers handled while compiling, for each byte of source. Long vectors multiply the work.
pub const COMPILE_WORK_PER_BYTE: usize = 64;
/// Problems reported for one design.
pub const DIAGNOSTICS: usize = 100;
/// Function and subpath calls inside one another.
pub const CALL_DEPTH: usize = 1_000_000;
/// Points in one path.
pub const PATH_POINTS: usize = 20_000_000;
/// The order of `CF::Cyclic` and `CF::Dihedral`.
pub const SYMMETRY_ORDER: u32 = 10_000;
/// Copies of one shape that a tile lattice puts in the picture.
pub const TILE_COPIES: u64 = 1_000_000;
/// Pixels along one side of a picture.
pub const PICTURE_SIDE: u32 = 262_144;
/// Threads of one render.
pub const THREADS: usize = 1024;
/// Frames in an animation.
pub const FRAMES: u32 = 1_000_000;
/// Finished or queued shapes, where neither the options nor the design set a maximum.
pub const SHAPES: u64 = 500_000_000;
/// Instructions run without finishing a shape, by default.
pub const WORK: u64 = 2_000_000_000;

/// Three fifths of what this process can have, which leaves room for growing buffers and for other programs.
pub fn default_memory() -> u64 {
    static AVAILABLE: std::sync::LazyLock<u64> = std::sync::LazyLock::new(|| {
        // Other systems have no such files. They swap rather than kill, so a plain figure serves.
        const ASSUMED: u64 = 16 << 30;
        let ram = number_after("/proc/meminfo", "MemTotal:").map(|kilobytes| kilobytes << 10);
        let address_space = number_after("/proc/self/limits", "Max address space");
        [address_space, control_group_limit()].into_iter().flatten().fold(ram.unwrap_or(ASSUMED), u64::min)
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
