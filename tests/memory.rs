//! A render stays near its memory limit, and what one thread can draw with no disk, every setting
//! draws.
//!
//! This is a program of its own with one test, because its allocator counts the bytes of all threads.
#![allow(clippy::unwrap_used, clippy::panic)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use cfdg::gallery::Gallery;
use cfdg::{Animation, Design, Error, ErrorKind, Format, Inputs, Options};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

/// The bytes that are allocated, and the most that have been since that was last reset.
static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);
/// Each test holds this, since all threads share the counts.
static TURN: Mutex<()> = Mutex::new(());

/// The system's allocator, with a count of its bytes.
struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Counts a block that changes its size, where a block that is not there has none.
fn count(old: usize, new: usize) {
    let change = new.wrapping_sub(old);
    PEAK.fetch_max(HELD.fetch_add(change, Relaxed).wrapping_add(change), Relaxed);
}

// SAFETY: Each method hands its arguments unchanged to the system's allocator, and gives its result.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(layout.size(), size);
        unsafe { System.realloc(block, layout, size) }
    }
}

/// What a render may take beyond its limit: a quarter for shapes that are about to leave the memory,
/// and these bytes for buffers that no design can enlarge.
const FIXED_BYTES: usize = 1 << 20;
/// Limits are searched in steps of this size.
const STEP: u64 = 128 << 10;

/// A file of which only a hash is kept.
#[derive(Default)]
struct Hashed(DefaultHasher);

impl Write for Hashed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// What is asked of a design.
#[derive(Clone, Copy, Debug)]
enum Output {
    Still(Format),
    StillBytes(Format),
    Film(Format),
    FilmBytes(Format),
    Frames(Format),
}

const OUTPUTS: [Output; 13] = [
    Output::Still(Format::Png),
    Output::Film(Format::Gif),
    Output::StillBytes(Format::Svg),
    Output::Still(Format::Jpeg),
    Output::Frames(Format::Tiff),
    Output::Still(Format::Tiff),
    Output::FilmBytes(Format::Apng),
    Output::Still(Format::Pdf),
    Output::StillBytes(Format::Tiff),
    Output::Still(Format::Png),
    Output::Frames(Format::Svg),
    Output::Still(Format::WebP),
    Output::Film(Format::Apng),
];

/// Designs that each take memory in another way. `N` is some tens of thousands, and `Mark` a shape.
const BODIES: [&str; 9] = [
    // Nested loops, whose children a worker would make all at once.
    "shape Main { loop 300 [] Row [] } shape Row { loop (N / 300) [] Dot [] }
    shape Dot { Mark [x -4..4 y -4..4 s 0.2] }",
    // A wide queue.
    "shape Main { Mark [] loop 3 [r 120] Main [y 0.5 r -9..9 s 0.6] } CF::MaxShapes = N",
    // Many chains.
    "shape Main { loop 200 [r 1.8] Chain [x 1] } CF::MaxShapes = N
    shape Chain { Mark [s 0.3] Chain [x 0.02 r -9..9 s 0.996] }",
    // One long rule, which differs from frame to frame.
    "shape Main { loop N [r 1.01] Mark [x (1 + 3 * frame()) s 0.1] }",
    // Children that are larger than their parents, and draw little.
    "spin(n) = if(n > 0, spin(n - 1), 0) shape Main { Mark [] Step(0) [] }
    shape Step(n) { if (n < N / 150) { Step(n + 1) [s 0.995] loop 300 [s 1.02] Leaf(9) [s 1.1] } }
    shape Leaf(k) { if (spin(k) > 0) Mark [] }",
    // Deep calls in every rule.
    "deep(n) = if(n, 1 + deep(n - 1), 0) shape Main { loop 40 [r 9] Call(N) [] }
    shape Call(n) { Mark [x (deep(n) / n)] }",
    // Long paths.
    "shape Main { loop 12 [r 30] Holder [] } shape Holder { Long [] }
    path Long { MOVETO(0, 0) loop (N / 12) [r 0.2] LINETO(rand(3.99, 4), 0) FILL [a -0.5] }",
    // Bounds that leap, so that workers keep shapes which one thread drops.
    "shape Main { loop 100 [r 3.6] Chain [x 1] Far [s 0.8] } CF::MaxShapes = N
    shape Far { SQUARE [x 900 s 90] } shape Chain { Mark [s 0.3] Chain [x 0.01 r -9..9 s 0.999] }",
    // Few shapes, so that the pixels decide.
    "shape Main { loop 20 [r 18] Mark [x 3 hue 0..360 sat 1 b 1] }",
];

const MARKS: [&str; 4] = [
    "shape Mark { SQUARE [] }",
    "shape Mark { CIRCLE [hue 0..360 sat 1 b 1 z -1..1] }",
    "path Mark { MOVETO(0, 0) LINETO(rand(), 1) LINETO(1, 0) FILL [a -0.5] }",
    "path Mark { MOVETO(0, 0) LINETO(1, 1) STROKE(0.3) [] }",
];

const SETTINGS: [&str; 4] =
    ["", "CF::Size = [s 10]", "CF::Size = [s 10] CF::Alpha = 1", "CF::ColorDepth = 16"];

/// One generated design, with what is asked of it.
#[derive(Debug)]
struct Case {
    text: String,
    output: Output,
    side: u32,
}

impl Case {
    fn new(number: usize) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(number as u64);
        let mut below = |end: usize| random.next_u32() as usize % end;
        let text = format!(
            "startshape Main CF::Impure = 1 N = {}\n{}\n{}\n{}",
            20_000 + below(40_000),
            BODIES[number % BODIES.len()],
            MARKS[below(MARKS.len())],
            SETTINGS[below(SETTINGS.len())],
        );
        Self { text, output: OUTPUTS[number % OUTPUTS.len()], side: [100, 300, 700][below(3)] }
    }

    /// The hash of its file.
    fn render(&self, design: &Design, options: &Options) -> Result<u64, Error> {
        let mut file = Hashed::default();
        let reel = || design.animate(options, Animation::new(3));
        match self.output {
            Output::Still(format) => design.draw(options)?.write(format, &mut file)?,
            Output::StillBytes(format) => {
                file.write_all(&design.draw(options)?.to_bytes(format)?)?
            }
            Output::Film(format) => reel()?.write(format, &mut file, |_| {})?,
            Output::FilmBytes(format) => file.write_all(&reel()?.to_bytes(format)?)?,
            Output::Frames(format) => {
                reel()?.write_frames(&[1, 2, 3], format, &mut file, |_, _| {})?
            }
        }
        Ok(file.0.finish())
    }

    /// The hash of its file, unless the memory is too little. Either way it must stay near the limit.
    fn attempt(&self, design: &Design, max_memory: u64, setting: Setting) -> Option<u64> {
        let mut options = Options::default();
        (options.width, options.height, options.max_memory) = (self.side, self.side, max_memory);
        (options.threads, options.max_disk) = (NonZeroUsize::new(setting.0), setting.1);
        options.pixels_only =
            setting.2 && matches!(self.output, Output::Still(format) if !format.is_vector());
        let before = HELD.load(Relaxed);
        PEAK.store(before, Relaxed);
        let outcome = self.render(design, &options);
        let peak = PEAK.load(Relaxed) - before;
        assert!(
            peak <= max_memory as usize / 4 * 5 + FIXED_BYTES,
            "{peak} bytes under a limit of {max_memory}, with {setting:?}\n{self:?}"
        );
        outcome.inspect_err(|error| assert_eq!(error.kind(), ErrorKind::Memory, "{error}")).ok()
    }
}

/// The threads, the limit on disk, and whether shapes may be painted early.
type Setting = (usize, Option<u64>, bool);

const PLAIN: Setting = (1, Some(0), false);
const OTHERS: [Setting; 5] = [
    (2, Some(0), false),
    (1, Some(300 << 10), true),
    (3, None, true),
    (16, Some(1 << 20), false),
    (1, None, false),
];

#[test]
fn every_setting_draws_within_the_least_memory_that_one_thread_needs() {
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let cases = if std::env::var_os("THOROUGH").is_some() { 39 } else { 9 };
    for case in (0..cases).map(Case::new) {
        let design = Design::parse(&case.text).unwrap();
        let (mut too_little, mut enough) = (8, 32);
        let mut expected = case.attempt(&design, enough * STEP, PLAIN);
        while expected.is_none() {
            assert!(enough < 4096, "{case:?}");
            (too_little, enough) = (enough, 2 * enough);
            expected = case.attempt(&design, enough * STEP, PLAIN);
        }
        while enough - too_little > 1 + enough / 32 {
            let middle = too_little.midpoint(enough);
            let outcome = case.attempt(&design, middle * STEP, PLAIN);
            assert!(outcome.is_none() || outcome == expected, "{middle} steps\n{case:?}");
            match outcome {
                Some(_) => enough = middle,
                None => too_little = middle,
            }
        }
        for setting in OTHERS {
            let outcome = case.attempt(&design, enough * STEP, setting);
            assert_eq!(outcome, expected, "{setting:?} in {enough} steps\n{case:?}");
        }
        // With less, some settings still draw, and with more, the threads have room to work.
        for (steps, setting) in [(enough / 2, OTHERS[2]), (3 * enough, OTHERS[3])] {
            let outcome = case.attempt(&design, steps.max(8) * STEP, setting);
            assert!(outcome == expected || (outcome.is_none() && steps < enough), "{case:?}");
        }
    }
}

/// The most bytes that some work holds at once.
fn peak_of(work: impl FnOnce()) -> usize {
    let before = HELD.load(Relaxed);
    PEAK.store(before, Relaxed);
    work();
    PEAK.load(Relaxed) - before
}

#[test]
fn a_gallery_holds_a_huge_picture_and_its_small_copy_in_turn() {
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("row.cfdg");
    std::fs::write(&path, "shape Row { loop 50000 [x 0.004] SQUARE [] }").unwrap();
    let mut gallery = Gallery::new(Inputs::new([&path]), folder.path().join("out"));
    let options = &mut gallery.options;
    (options.width, options.height, options.threads) = (30_000, 600, NonZeroUsize::new(1));
    gallery.format = Format::Svg;
    let alone = peak_of(|| {
        let drawing = Design::load(&path).unwrap().draw(&gallery.options).unwrap();
        drawing.write(Format::Svg, Hashed::default()).unwrap();
    });
    let in_gallery = peak_of(|| assert_eq!(gallery.render(|_, _| {}).unwrap().drawn, 1));
    assert!(in_gallery < alone / 2 * 3, "{in_gallery} bytes, and {alone} alone");
}
