//! The state of the running path, and the cache of figures that earlier calls built.
//!
//! A path that samples no random number gives the same figures for the same arguments. Its next run
//! then skips the operations and takes the stored figures, but still runs the rest for the colours
//! and the stream.

use super::path_builder::PathBuilder;
use crate::base::tuning::RECENT_PATH_CALLS;
use crate::model::color::{Blend, Rgba};
use crate::model::geometry::Affine;
use crate::program::ShapeId;
use crate::random::Place;
use crate::scene::{LocalFigure, Stroker};

/// A call of a path, with the figures that it built.
#[derive(Clone, Debug, Default)]
struct RecentCall {
    hash: u64,
    /// Empty until its figures are stored.
    key: Vec<u64>,
    figures: Vec<LocalFigure>,
}

/// A `FILL` or `STROKE` that has run, and waits for its path to end.
#[derive(Clone, Copy, Debug)]
pub struct Command {
    pub figure: LocalFigure,
    pub matrix: Affine,
    /// The area and the z of its own state, which only Context Free 2.2 looks at.
    pub area: f64,
    pub z: f64,
    pub color: Rgba,
    pub blend: Blend,
}

/// Everything that the machine holds for paths.
#[derive(Debug, Default)]
pub struct PathState {
    pub builder: PathBuilder,
    pub stroker: Stroker,
    /// The commands of the path that is running.
    pub commands: Vec<Command>,
    /// The bits of its arguments, and then its shape.
    key: Vec<u64>,
    /// Whether this call has come before, and nothing yet rules out reusing what it builds.
    pub is_reusable: bool,
    /// Whether a point or a matrix is not finite, so that the path is dropped.
    pub is_broken: bool,
    /// The figures still to be taken, last first, if this call was built before.
    pub replay: Vec<LocalFigure>,
    is_replaying: bool,
    recent: Vec<RecentCall>,
    /// The running path's place in `recent`.
    slot: usize,
}

impl PathState {
    /// Notes that the path has sampled a random number, so its figures cannot be reused.
    #[inline]
    pub fn note_sample(&mut self) {
        self.is_reusable = false;
    }

    /// Whether the running path takes its figures from an earlier call.
    #[inline]
    pub fn is_replaying(&self) -> bool {
        self.is_replaying
    }

    /// The bytes that it holds.
    pub fn memory(&self) -> usize {
        self.builder.outline.memory()
            + self.stroker.memory()
            + self.commands.capacity() * size_of::<Command>()
    }

    /// Starts a call of a path, and looks for the figures of an equal call.
    pub fn begin(&mut self, shape: ShapeId, args: &[f64]) {
        self.key.clear();
        self.key.extend(args.iter().map(|word| word.to_bits()).chain([shape.0.into()]));
        let hash = Place(self.key.iter().fold(1, |hash, &word| {
            (hash ^ word ^ word >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29)
        }))
        .branch(0)
        .0;
        self.recent.resize_with(RECENT_PATH_CALLS, RecentCall::default);
        self.slot = hash as usize % RECENT_PATH_CALLS;
        let call = &mut self.recent[self.slot];
        self.is_reusable = std::mem::replace(&mut call.hash, hash) == hash;
        self.is_replaying = call.key == self.key;
        self.is_broken = false;
        self.replay.clear();
        if self.is_replaying {
            self.replay.extend(call.figures.iter().rev());
        }
        self.commands.clear();
        self.builder.reset();
    }

    /// Stores the figures for reuse if they qualify. True if they are now, or were already, stored.
    pub fn end(&mut self) -> bool {
        let is_new = self.is_reusable && !self.is_replaying && !self.is_broken;
        if is_new {
            let call = &mut self.recent[self.slot];
            call.key.clone_from(&self.key);
            call.figures.clear();
            call.figures.extend(self.commands.iter().map(|command| command.figure));
        }
        is_new || self.is_replaying
    }
}
