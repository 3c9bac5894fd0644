//! Running a design to count what becomes of each shape.

use super::counts::Stats;
use super::picture::{Members, Subject, WithRoom, in_pixels};
use crate::api::blank::Visibility;
use crate::api::close_up::still_request;
use crate::api::design::Design;
use crate::api::drawing::Drawing;
use crate::api::job::Job;
use crate::api::options::Options;
use crate::base::error::{Error, Failure};
use crate::base::limits;
use crate::base::tuning::PIXELS_PER_INSTRUCTION;
use crate::expand::trace::{self, Ledger, Observer, Tally, Trace, finished_shape};
use crate::model::geometry::Rect;
use crate::model::primitive::Primitive;
use crate::scene::{Bounds, Form, Scene};
use crate::vm::{Candidate, Request};

/// What becomes of a shape. Of a path's commands, the one that comes furthest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    TooSmall,
    Outside,
    Invisible,
    Drawn,
}

impl Fate {
    fn count_in(self, tally: &mut Tally) -> &mut u64 {
        match self {
            Self::TooSmall => &mut tally.too_small,
            Self::Outside => &mut tally.outside,
            Self::Invisible => &mut tally.invisible,
            Self::Drawn => &mut tally.drawn,
        }
    }
}

/// Counts each shape under its fate.
struct Census<'a> {
    /// The picture and its window, once the framing is known.
    picture: Option<(&'a Subject<'a>, Rect)>,
    members: Members<'a>,
    /// The fate of the shape before.
    last: Fate,
}

impl<'a> Census<'a> {
    fn new(subject: Option<&'a Subject<'a>>) -> Self {
        Self {
            picture: subject.map(|subject| (subject, subject.window())),
            members: subject.map_or(Members::All, |subject| subject.members),
            last: Fate::TooSmall,
        }
    }

    /// The fate of a primitive or of one command, and about how many pixels it paints.
    fn fate(&mut self, candidate: &Candidate) -> Result<(Fate, f64), Failure> {
        let shape = &*candidate.shape;
        let is_member = self.members.has_next();
        let shows = is_member && Visibility::of_ink(shape, candidate.figure) == Visibility::Visible;
        let fate = if shows { Fate::Drawn } else { Fate::Invisible };
        let Some((Subject { view, .. }, window)) = self.picture else { return Ok((fate, 0.0)) };
        if !view.is_large_enough(shape) {
            return Ok((Fate::TooSmall, 0.0));
        }
        let reach = match shape.form {
            Form::Primitive(Primitive::Fill) => window,
            Form::Primitive(primitive) => in_pixels(&view.frame, primitive.outline(&shape.matrix)),
            Form::Path(_) => in_pixels(&view.frame, candidate.bounds),
        };
        let meets = match view.copies_of(shape) {
            Some(copies) => copies.offsets(reach, window)?.next().is_some(),
            None => reach.meets(&window),
        };
        let (size, most) = (reach.size(), window.size());
        let pixels = if is_member { size.x.min(most.x) * size.y.min(most.y) } else { 0.0 };
        Ok(if meets { (fate, pixels) } else { (Fate::Outside, 0.0) })
    }
}

impl Observer for Census<'_> {
    fn review(
        &mut self,
        candidate: Candidate,
        _: &Bounds,
        ledger: &mut Ledger,
    ) -> Result<bool, Failure> {
        let (mut fate, pixels) = self.fate(&candidate)?;
        let tally = ledger.tally();
        if candidate.shape.continues {
            *self.last.count_in(tally) -= 1;
            fate = fate.max(self.last);
        }
        *fate.count_in(tally) += 1;
        let points = candidate.figure.map_or(0, |(figure, _)| figure.points.len());
        tally.work += points as u64 + (pixels / PIXELS_PER_INSTRUCTION) as u64;
        if fate == Fate::Drawn {
            ledger.mark_shown(finished_shape(candidate.shape.form, ledger));
        }
        self.last = fate;
        Ok(false)
    }
}

/// Counts the shapes of a still picture. Unless its framing is fixed, that takes two runs: which
/// shapes are too small is known only when all are there.
fn count_still(job: &Job) -> Result<Trace, Failure> {
    let request = still_request(job)?;
    let empty = trace::empty_scene(&job.program, &request, &job.budget)?;
    let count_in = |scene: &Scene, request: Request| {
        let subject = Subject::still(job, request, scene);
        subject.trace(&mut WithRoom::new(job, &empty, &mut Census::new(Some(&subject))))
    };
    if empty.bounds.framing.is_fixed() {
        return count_in(&empty, request);
    }
    let mut census = Census::new(None);
    let mut census = WithRoom::new(job, &empty, &mut census);
    let first = trace::trace(&job.program, &request, &job.budget, &mut census)?;
    let is_runaway = first.failure.is_some() || first.cut_short_at == Some(limits::SHAPES);
    if is_runaway || job.budget.should_finish_early() {
        return Ok(first);
    }
    match count_in(&first.scene, request) {
        Ok(second) if second.failure.is_none() && second.stopped_after == first.stopped_after => {
            Ok(second)
        }
        // The first run has more to tell than a part of the second.
        Ok(second) => Ok(Trace { failure: second.failure.or(Some(Failure::cancelled())), ..first }),
        Err(failure) => Ok(Trace { failure: Some(failure), ..first }),
    }
}

impl Design {
    /// Counts what each rule does in the still picture with these options.
    ///
    /// A design that fails or meets a limit among its rules gives the counts up to there, with a
    /// [`Stats::failure`].
    ///
    /// # Errors
    /// If an option is out of range, or the design fails before its start shape.
    pub fn stats(&self, options: &Options) -> Result<Stats, Error> {
        let job = self.job(options)?;
        job.run(|| {
            let trace = count_still(&job)?;
            let size = Subject::still(&job, job.request(), &trace.scene).file_size()?;
            Ok(Stats::new(&job, trace, size))
        })
    }
}

impl Drawing {
    /// As [`Design::stats`], for this picture or frame. In a frame, the shapes of other times count
    /// as invisible.
    ///
    /// # Errors
    /// If a limit is reached before the start shape.
    pub fn stats(&self) -> Result<Stats, Error> {
        let subject = Subject::of(self);
        let trace = self.budget().call(|| subject.trace(&mut Census::new(Some(&subject))));
        let trace = trace.map_err(|failure| self.job.explain(failure))?;
        Ok(Stats::new(&self.job, trace, self.size()))
    }
}
