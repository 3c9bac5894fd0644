//! Bounds on what a design may ask for, each far above what real designs need. `docs/limits.md`
//! lists them.

/// Bytes of source text, over all files of a design.
pub const SOURCE_BYTES: usize = 256 << 20;
/// What a word or symbol of source text is taken to need, as syntax tree and code.
pub const BYTES_PER_TOKEN: usize = 250;
/// Brackets and bodies inside one another. WebAssembly's calls use its host's stack, which is
/// small.
pub const NESTING: u32 = if cfg!(target_family = "wasm") { 200 } else { 1000 };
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
/// The bytes that a render may write to disk by default, for its limit on memory. Four times that is
/// enough for a large print in little memory. Past 2 GB it is twice, so that a runaway design still
/// ends soon.
pub fn default_disk(max_memory: u64) -> u64 {
    max_memory.saturating_mul(4).min(2 << 30).max(max_memory.saturating_mul(2))
}
/// Instructions run without finishing or queueing a shape, by default.
pub const WORK: u64 = 2_000_000_000;
/// How many times its limit on work, up to [`WORK`], a design gets while it only passes on from
/// rule to rule.
pub const QUEUEING_WORK_FACTOR: u64 = 100;
/// Pictures in one gallery.
pub const GALLERY_PICTURES: usize = 10_000_000;
/// What a picture of a gallery or a suite takes until the run ends: its task, its result, and its
/// parts of the manifest and the reports.
pub const BYTES_PER_LISTED_PICTURE: u64 = 2500;
/// Linked folders that one search follows, since a few that each link twice to the next make
/// millions.
pub const LINKED_FOLDERS: usize = 10_000;

#[cfg(test)]
mod tests {
    #[test]
    fn the_disk_gets_two_to_four_times_the_memory() {
        let megabytes =
            [300, 512, 700, 1024, 9000].map(|memory| super::default_disk(memory << 20) >> 20);
        assert_eq!(megabytes, [1200, 2048, 2048, 2048, 18000]);
        assert_eq!(super::default_disk(u64::MAX), u64::MAX);
    }
}
