//! The top shape at a pixel, and the calls that made it.

use std::fmt;

use super::finder::{Finder, Maker};
use super::locations::locate_all;
use super::picture::{Subject, WithRoom};
use super::shortlist::Shortlist;
use super::table::grouped;
use crate::api::close_up::still_request;
use crate::api::design::Design;
use crate::api::drawing::Drawing;
use crate::api::options::Options;
use crate::base::diagnostic::{Location, Problem, Span};
use crate::base::error::{Error, ErrorKind, Failure};
use crate::expand::trace::{self, Ledger, Trace};
use crate::model::geometry::{Point, Rect, point};
use crate::program::ShapeId;
use crate::scene::Scene;

/// One line that calls a shape.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// The shape in whose rule it stands, or none for the call of the start shape.
    pub caller: Option<String>,
    /// Where it stands.
    pub location: Location,
    /// How often the chain goes through it, which is more than once in a recursion.
    pub times: u32,
}

/// A shape of a picture, with the chain of calls that made it. It displays as `cfdg stats --at`
/// prints it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hit {
    /// The name of the primitive or the path.
    pub shape: String,
    /// From its own call back to that of the start shape. A call that a recursion repeats comes
    /// once, at its latest place.
    pub calls: Vec<Call>,
}

impl fmt::Display for Hit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.shape)?;
        for Call { caller, location, times } in &self.calls {
            write!(f, "\n  {}:{}: ", location.file, location.line)?;
            match caller {
                Some(caller) => write!(f, "in {caller}")?,
                None => f.write_str("the start")?,
            }
            if *times > 1 {
                write!(f, ", {} times", grouped((*times).into()))?;
            }
        }
        Ok(())
    }
}

/// The trace, unless it has failed or an interrupt has cut it short.
fn whole(mut trace: Trace, stop_after: Option<u64>) -> Result<Trace, Failure> {
    let is_interrupted = trace.stopped_after.is_some() && trace.stopped_after != stop_after;
    let failure = trace.failure.take().or_else(|| is_interrupted.then(Failure::cancelled));
    failure.map_or(Ok(trace), Err)
}

impl Subject<'_> {
    /// The corner of the pixel of the view that shows at a pixel of the file, if the design shows
    /// there.
    fn pixel(&self, x: u32, y: u32) -> Result<Option<Point>, Failure> {
        let (width, height) = self.file_size()?;
        if x >= width || y >= height {
            let message =
                format!("the pixel {x},{y} lies outside the picture of {width} × {height}");
            let problem =
                Problem::error(None, message).hint("pixels count from 0,0 at the top left");
            return Err(Failure::new(ErrorKind::Options, problem));
        }
        let (x, y, is_covered) = match self.repeats()? {
            Some(repeats) => repeats.in_tile(x.into(), y.into()),
            None => (x as usize, y as usize, true),
        };
        let corner = point(x as f64, y as f64);
        let is_shown = self.window().meets(&Rect::of([corner + point(0.5, 0.5)]));
        Ok((is_covered && is_shown).then_some(corner))
    }

    /// The shape at a pixel. It runs the rules, unless an earlier run has left a shortlist that serves.
    /// `empty` is the scene of a still picture that is not yet known to have an end.
    fn shape_at(
        &self,
        (x, y): (u32, u32),
        empty: Option<&Scene>,
        earlier: Option<(Shortlist, Ledger)>,
    ) -> Result<Option<Hit>, Failure> {
        let Some(corner) = self.pixel(x, y)? else { return Ok(None) };
        let mut finder = Finder::new(self, corner);
        let mut ledger = match earlier.filter(|(list, _)| list.has_all_at(&self.view.frame, corner))
        {
            Some((list, ledger)) => list.offer_to(&mut finder).map(|()| ledger)?,
            None => {
                let trace = match empty {
                    Some(empty) => self.trace(&mut WithRoom::new(self.job, empty, &mut finder)),
                    None => self.trace(&mut finder),
                };
                whole(trace?, self.request.stop_after)?.ledger
            }
        };
        let Some(Maker { shape: Some(shape), chain }) = finder.into_best() else { return Ok(None) };
        let program = &self.job.program;
        let name = |shape: ShapeId| program.shapes[shape.index()].name.clone();
        let chain = ledger.calls(&chain);
        let spans: Vec<Span> = chain.iter().map(|(site, _)| program.spans[site.index()]).collect();
        let calls = chain.into_iter().zip(locate_all(&self.job.unit().sources, &spans));
        let calls = calls.map(|((site, times), location)| Call {
            caller: ledger.owner(site).map(name),
            location,
            times,
        });
        Ok(Some(Hit { shape: name(shape), calls: calls.collect() }))
    }
}

impl Design {
    /// The top shape at a pixel of the still picture with these options, if one is there. Pixels
    /// count from 0 at the top left.
    ///
    /// A shape that covers less than a tenth of the pixel counts only if none covers more.
    ///
    /// # Errors
    /// As [`Design::draw`], and if the pixel lies outside the picture.
    pub fn shape_at(&self, options: &Options, x: u32, y: u32) -> Result<Option<Hit>, Error> {
        let job = self.job(options)?;
        job.run(|| {
            let request = still_request(&job)?;
            let empty = trace::empty_scene(&job.program, &request, &job.budget)?;
            if empty.bounds.framing.is_fixed() {
                return Subject::still(&job, request, &empty).shape_at((x, y), Some(&empty), None);
            }
            let mut list = Shortlist::new(point(x.into(), y.into()), &empty.bounds, &job.budget);
            let mut observer = WithRoom::new(&job, &empty, &mut list);
            let first = trace::trace(&job.program, &request, &job.budget, &mut observer)?;
            let Trace { scene, ledger, .. } = whole(first, request.stop_after)?;
            Subject::still(&job, request, &scene).shape_at((x, y), None, Some((list, ledger)))
        })
    }
}

impl Drawing {
    /// As [`Design::shape_at`], for this picture or frame. It runs the rules once more.
    ///
    /// # Errors
    /// If the pixel lies outside the picture, or a limit is reached.
    pub fn shape_at(&self, x: u32, y: u32) -> Result<Option<Hit>, Error> {
        let found = self.budget().call(|| Subject::of(self).shape_at((x, y), None, None));
        found.map_err(|failure| self.job.explain(failure))
    }
}
