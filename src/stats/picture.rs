//! The picture that a trace looks at: its framing, and which shapes it has.

use crate::api::drawing::{Drawing, Selection};
use crate::api::job::Job;
use crate::api::options::Options;
use crate::base::budget::Budget;
use crate::base::error::Failure;
use crate::expand::trace::{self, Ledger, Observer, Trace};
use crate::model::geometry::{Affine, Rect};
use crate::scene::{Bounds, LEAST_SHAPE_BYTES, Repeats, Scene, ShapeIndex, View, Viewport};
use crate::vm::{Candidate, Request};

/// The observer of a trace that needs nothing but the ledger and the framing.
pub struct Bystander;

impl Observer for Bystander {
    fn review(&mut self, _: Candidate, _: &Bounds, _: &mut Ledger) -> Result<bool, Failure> {
        Ok(false)
    }
}

/// Stands before another observer, and fails where a render would have filled its memory and its
/// disk. So a runaway ends as soon as a render of it would.
pub struct WithRoom<'a> {
    job: &'a Job,
    observer: &'a mut dyn Observer,
    /// How many more shapes a render would have room for.
    room: u64,
}

impl<'a> WithRoom<'a> {
    /// For a still picture whose scene starts as this one.
    pub fn new(job: &'a Job, empty: &Scene, observer: &'a mut dyn Observer) -> Self {
        /// The most that a render puts on disk by default, as a multiple of its memory.
        const DISK_FACTOR: u64 = 4;
        let Options { max_memory, max_disk, .. } = job.options;
        let disk = max_disk.unwrap_or(max_memory.saturating_mul(DISK_FACTOR));
        let room = max_memory.saturating_add(disk) / LEAST_SHAPE_BYTES as u64;
        // With a fixed framing a render can paint its shapes as they come, unless it must sort them.
        let keeps_shapes = !empty.bounds.framing.is_fixed() || job.program.features.z;
        Self { job, observer, room: if keeps_shapes { room } else { u64::MAX } }
    }
}

impl Observer for WithRoom<'_> {
    fn review(
        &mut self,
        candidate: Candidate,
        bounds: &Bounds,
        ledger: &mut Ledger,
    ) -> Result<bool, Failure> {
        self.room = self.room.checked_sub(1).ok_or_else(|| self.job.budget.out_of_memory())?;
        self.observer.review(candidate, bounds, ledger)
    }
}

/// Tells, shape after shape, whether a frame has it. An animation stores every shape that it
/// finishes, so a trace meets them in the order of its scene.
#[derive(Clone, Copy)]
pub enum Members<'a> {
    All,
    First(usize),
    /// The rest of the scene's shapes, and of those that the frame has.
    These {
        all: &'a [ShapeIndex],
        own: &'a [ShapeIndex],
    },
}

impl Members<'_> {
    /// Whether the frame has the next shape.
    pub fn has_next(&mut self) -> bool {
        match self {
            Self::All => true,
            Self::First(left) => std::mem::replace(left, left.saturating_sub(1)) > 0,
            Self::These { all, own } => {
                let is_next = all.split_off_first().is_some_and(|next| own.first() == Some(next));
                is_next && own.split_off_first().is_some()
            }
        }
    }
}

/// A picture whose framing is known, and whose rules can be run again.
pub struct Subject<'a> {
    pub job: &'a Job,
    pub budget: &'a Budget,
    pub request: Request,
    /// It has no shapes.
    pub view: View<'a>,
    pub members: Members<'a>,
}

impl<'a> Subject<'a> {
    /// The still picture of a job, which has this scene's framing.
    pub fn still(job: &'a Job, request: Request, scene: &'a Scene) -> Self {
        let view = View::new(scene, &[], scene.bounds.frame());
        Self { job, budget: &job.budget, request, view, members: Members::All }
    }

    /// The picture or the frame that a drawing shows.
    pub fn of(drawing: &'a Drawing) -> Self {
        let content = &drawing.content;
        let expansion = &*content.expansion;
        let request = Request { stop_after: expansion.stopped_after, ..expansion.request.clone() };
        let members = match &content.selection {
            _ if !request.is_animated => Members::All,
            Selection::First(count) => Members::First(*count),
            Selection::These(own) => Members::These { all: &expansion.scene.order, own },
        };
        let view = View::new(&expansion.scene, &[], content.viewport);
        Self { job: &drawing.job, budget: &content.budget, request, view, members }
    }

    /// Runs its rules.
    pub fn trace(&self, observer: &mut dyn Observer) -> Result<Trace, Failure> {
        trace::trace(&self.job.program, &self.request, self.budget, observer)
    }

    /// Where the copies of its tile lie, if the file has several.
    pub fn repeats(&self) -> Result<Option<Repeats>, Failure> {
        self.job.check_tile()?;
        self.job.repeats().map(|counts| Repeats::new(&self.view, counts)).transpose()
    }

    /// The width and height of the whole file.
    pub fn file_size(&self) -> Result<(u32, u32), Failure> {
        let Viewport { width, height, .. } = self.view.frame;
        Ok(self.repeats()?.map_or((width, height), |repeats| (repeats.width, repeats.height)))
    }

    /// The part of its pixels in which the design shows.
    pub fn window(&self) -> Rect {
        let sheet = self.view.scene.bounds.framing.sheet(&self.view.frame);
        sheet.map_or(self.view.picture(), |sheet| sheet.window)
    }
}

/// A box of the world, in pixels.
pub fn in_pixels(frame: &Viewport, bounds: Rect) -> Rect {
    let place = |corner| frame.place(&Affine::translate(corner)).origin;
    Rect::of([place(bounds.min), place(bounds.max)])
}
