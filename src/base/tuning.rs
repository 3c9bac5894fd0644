//! The numbers that were chosen for speed or memory, each with its reason. None of them changes a
//! byte of any file, but for the four under the last heading.
//!
//! Numbers that define the picture, such as the tolerance for curves, stand where they are used. Work
//! is counted in instructions of the virtual machine, a few nanoseconds each.

use std::time::Duration;

// Compiling.

/// A function whose body handles at most this many words is inlined. Larger ones gain little, and
/// would multiply the code.
pub const INLINE_WORK: usize = 600;
/// The shortest run of arithmetic that is joined into one instruction. A shorter one is as fast
/// apart.
pub const SHORTEST_ARITHMETIC_RUN: usize = 3;
/// Steps of parsing or compiling between two looks at the clock, which costs about as much as one
/// step.
pub const STEPS_PER_CHECK: usize = 256;

// Running rules.

/// Instructions between two looks at the limits: about a tenth of a millisecond.
pub const FUEL: i64 = 1 << 16;
/// What taking a shape from the queue costs, in instructions.
pub const DEQUEUE_COST: u32 = 12;
/// What finishing a primitive or one command of a path costs, in instructions.
pub const FINISH_COST: usize = 8;
/// What binding arguments to a shape costs, in instructions: it is a look-up in a shared table.
pub const BIND_COST: usize = 50;
/// In a rule's share of the work, painting a box of this many pixels counts as one instruction.
pub const PIXELS_PER_INSTRUCTION: f64 = 16.0;
/// How many recent calls of paths are remembered. Only a call that comes again is worth storing for
/// reuse.
pub const RECENT_PATH_CALLS: usize = 1 << 10;
/// From this many points on, the memory for work on a figure is checked before it is taken. Work on
/// a smaller figure takes at most a megabyte or two, which the next regular check sees.
pub const LARGE_FIGURE: usize = 1 << 12;
/// In WebAssembly the run loop returns after so many passes of a design's loops. Browsers optimise
/// a busy function, but use the faster code only from its next call.
pub const PASSES_PER_CALL: u64 = 4096;
/// A heap of more entries has outgrown the nearer caches, and is worth asking for ahead.
pub const LARGE_HEAP: usize = 1 << 14;

// Sharing expansion between threads.

/// Instructions that a round should hold for each thread: about a millisecond, against some 50 µs
/// to wake a thread.
pub const ROUND_WORK: u64 = 300_000;
/// The fewest records of a round for each thread, so that heavy rules still even out.
pub const LEAST_ROUND_RECORDS: u64 = 128;
/// Instructions run in place before any thread is woken, so that small designs never wake one. The
/// work that a shape takes is measured over as many.
pub const WARM_UP_WORK: u64 = 200_000;
/// The least work that the queued shapes must hold for sharing them to pay.
pub const LEAST_SHARED_WORK: u64 = 2000;

/// Records that each thread may expand for nothing before that counts against sharing.
pub const FREE_WASTE: u64 = 100_000;
/// Unused records allowed for each queued shape, whose descendants may simply not be due yet.
pub const WASTE_PER_QUEUED_SHAPE: u64 = 8;
/// Shapes expanded in place between two looks at whether to share.
pub const IN_PLACE_STRIDE: usize = 1024;
/// How many records ahead a worker asks for memory, which another core may have written.
pub const RECORDS_AHEAD: usize = 6;
/// The fewest instructions that shapes must take on average for sharing to pay. Below that, most
/// only pass on to another rule, and replaying one costs as much as running it.
pub const LEAST_WORK_EACH: u64 = 19;
/// Shapes that take this many instructions from the start are shared without a second look.
pub const HEAVY_SHAPE_WORK: u64 = 200;
/// Blocks for each thread in a round. With fewer, one thread is often left to finish alone.
pub const BLOCKS_PER_THREAD: usize = 8;
/// The most records in a new block, so that it stays in the second-level cache.
pub const LONGEST_BLOCK: usize = 1024;
/// The slab is moved into blocks once one queued shape in this many is new, since that walks the
/// whole heap.
pub const EXPORT_SHARE: usize = 8;
/// Workers wait once this many rounds of their records have not been committed, which bounds the
/// memory.
pub const MOST_ROUNDS_AHEAD: u64 = 4;
/// How many area buckets the first round takes, and the most that any does: eight doublings.
pub const FIRST_BUCKET_SPAN: u32 = 2;
pub const MOST_BUCKET_SPAN: u32 = 64;
/// The least and the most descendants that a worker expands for each record of a block. A narrow
/// queue of long chains needs many to fill a round.
pub const LEAST_DESCENDANTS: u64 = 24;
pub const MOST_DESCENDANTS: u64 = 4096;
/// Instructions that a worker spends on one block, and more for each record. A block's turn may
/// never come, so a rule that runs on past this is left to the committer.
pub const BLOCK_WORK: u64 = 100 << 20;
pub const RECORD_WORK: u64 = 4096;

// Painting during expansion.

/// The fewest bytes of shapes that are painted at a time, since each batch stops all threads once.
pub const LEAST_PAINTED_BYTES: usize = 2 << 20;
/// A batch takes a share of the canvas's bytes, since painting it brings all those into the cache.
pub const PAINTED_BATCHES_PER_CANVAS: usize = 4;
/// After so much painting, further shapes wait until expansion has ended. A runaway design thus
/// still fills the memory soon, and ends with an error. It is counted in pixels filled, and is a few
/// seconds of one core, or 130 million small shapes.
pub const EARLY_PAINTING_WORK: u64 = 1 << 36;
/// What a shape, a pixel along its edge and a point of its path cost, in pixels filled.
pub const SHAPE_PAINTING_WORK: f64 = 512.0;
pub const EDGE_PAINTING_WORK: f64 = 32.0;
pub const POINT_PAINTING_WORK: f64 = 128.0;
/// One shape in this many is measured for that count. It is a prime, so that it falls in step with
/// few patterns.
pub const PAINTING_SAMPLE_STRIDE: usize = 251;

// Fitting threads into the memory.

/// What a further thread takes that nothing else counts: its deflate state or its machine, and the
/// shapes that it stores between two looks at the limits.
pub const THREAD_BYTES: usize = 512 << 10;
/// A pool has at most one thread for so many bytes of the default memory limit. Their stacks of 2 MB
/// then leave the shapes their room, under a limit on the address space.
pub const MEMORY_PER_THREAD: u64 = 16 << 20;
/// Painting that does not fit the memory tries again with this many times fewer threads.
pub const STEP_BACK_FACTOR: usize = 4;
/// A worker takes its bytes from a round's allowance in steps of this size, since that is an atomic
/// operation.
pub const ALLOWANCE_STEP: usize = 16 << 10;
/// The allowance that a round needs for each record of its ideal length. A record is charged about
/// 250 bytes, and a round may run to twice that length.
pub const ALLOWANCE_PER_RECORD: usize = 512;
/// The most that workers may take in one round for each thread, however much memory is free. That is
/// several times what a round of the ideal length takes.
pub const MOST_ALLOWANCE_PER_THREAD: usize = 32 << 20;

// Shapes on disk.

/// The most shapes and, but for large figures, bytes of a page. Smaller pages are read more exactly,
/// but each costs 48 bytes of memory and a call of the system.
pub const PAGE_SHAPES: usize = 512;
pub const PAGE_BYTES: usize = 64 << 10;
/// Pages that share a box, by which a band passes over them together.
pub const PAGES_PER_GROUP: usize = 32;
/// The shapes of a run for each row of the picture, which gives a band of 16 rows two pages. A longer
/// run is read more exactly, but is written far more slowly once it outgrows the caches.
pub const RUN_SHAPES_PER_ROW: usize = PAGE_SHAPES / 8;
/// The least and the most that this may come to. Sorting a run cannot be interrupted.
pub const SHORTEST_RUN: usize = 1 << 16;
pub const LONGEST_RUN: usize = 1 << 22;
/// Bytes of pages that are written at once: few enough for the second-level cache.
pub const SPILL_WRITE_BYTES: usize = 256 << 10;
/// A batch that is read back may always take this much, since each costs a pass over its pages.
pub const LEAST_BATCH_BYTES: usize = 256 << 10;
/// Samples from which the end of a batch is chosen. With these, its size is off by about 6 %.
pub const SAMPLES_PER_BATCH: usize = 256;

// Painting and encoding.

/// Shapes that are placed before they are painted: few enough for the first-level cache, and for a
/// limit to be noticed at once even where each fills the band.
pub const PAINT_BATCH: usize = 64;
/// How many shapes ahead the painter asks for memory, which is about one trip to main memory.
pub const PREFETCH_DISTANCE: usize = 12;
/// Points, edges or shapes between two looks at the limits, in loops that spend nanoseconds on
/// each.
pub const ITEMS_PER_CHECK: usize = 1 << 12;
/// What adding one edge of a polygon counts as among those items, since it may cross the whole
/// picture.
pub const EDGE_COST: usize = 16;
/// Sections of a PNG that each thread compresses between two writes. Only their compressed bytes
/// wait.
pub const SECTIONS_PER_WRITE: usize = 32;
/// A PNG's row is copied in pieces of this size. The C library gives longer ones to an instruction
/// that AMD processors run slowly when source and target are a few bytes out of step, as these are.
pub const ROW_COPY_BYTES: usize = 1 << 10;
/// Frames in hand for each thread, so that a slow frame does not leave the other threads idle.
pub const FRAMES_PER_THREAD: usize = 4;
/// The most bytes of frames that a GIF keeps from choosing its palette, so as not to draw them
/// twice.
pub const GIF_FRAME_CACHE: usize = 256 << 20;
/// How long a wait for another thread or process lasts before the limits are looked at again.
pub const POLL_INTERVAL: Duration = Duration::from_millis(10);

// Statistics and coverage.

/// The most bytes of shapes that are kept near a pixel while the framing is open. That is some 20,000,
/// or the hundredth part of a large picture.
pub const SHORTLIST_BYTES: usize = 8 << 20;
/// The instructions that a suite spends on each design, to find codes that run what its goldens do
/// not. That is about half a second, and thousands of tries for a small design.
pub const COVERAGE_SEARCH_WORK: u64 = 50_000_000;
/// A heavy design still gets this many tries.
pub const LEAST_COVERAGE_TRIES: i64 = 8;

// Fixed by released files. These four were chosen for speed, but decide where bands and compressed
// sections start, and how hard deflate tries. Changing one changes the bytes of PNG files, and the
// first two may change pixels by a rounding step.

/// A band should fit the second-level cache.
pub const BAND_BYTES: usize = 800 << 10;
/// A picture should have at least this many bands, so that there are enough to share out.
pub const LEAST_BANDS: usize = 12;
/// A section of a PNG has at least this many bytes, so that starting afresh costs little in size.
pub const SECTION_BYTES: usize = 160 << 10;
/// Higher levels take half as long again, and save one or two bytes in a hundred.
pub const DEFLATE_LEVEL: i32 = 2;
