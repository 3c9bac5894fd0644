//! Drawing many variations cheaply: only their largest shapes, and small.

use std::num::NonZeroUsize;
use std::sync::Arc;

use super::bitmap::Bitmap;
use super::meter::Meter;
use super::target::Specimen;
use crate::api::design::Design;
use crate::api::job::Job;
use crate::api::options::Options;
use crate::base::budget::Budget;
use crate::base::error::{Error, ErrorKind, Failure};
use crate::base::threads;
use crate::collection::parallel::side_by_side;
use crate::expand::{self, Usage};
use crate::model::geometry::point;
use crate::program::Program;
use crate::random::{Generator, Variation};
use crate::raster::{BandPainter, Picture};
use crate::scene::{Framing, Region, View};
use crate::vm::Request;

/// The least and the most instructions that a sketch may run for each shape that it may have.
const WORK_PER_SHAPE: (u64, u64) = (150, 4000);
/// So many variations tell how much work a design's shapes take.
const SPECIMENS: usize = 4;
/// About so many shapes are drawn in one turn of a thread.
const SHAPES_PER_TURN: u64 = 64_000;

/// One variation of a design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    pub code: Variation,
    pub generator: Generator,
}

/// The largest shapes of a variation.
pub struct Sketch {
    pub bitmap: Bitmap,
    /// Whether it has all the shapes that there are.
    pub is_whole: bool,
    work_per_shape: u64,
    framing: Framing,
}

/// A design, compiled once for each generator.
pub struct Sketcher {
    /// Each with the design's own maximum of shapes.
    jobs: Vec<(Arc<Job>, u64)>,
    /// Whether `rand_static` makes each code's program another.
    compiles_each: bool,
    work_per_shape: u64,
    options: Options,
}

/// The longer side of a sketch with so many shapes, at which painting costs about as much as expanding.
fn side_for(shapes: u64) -> f64 {
    (1.1 * (shapes as f64).sqrt()).round().clamp(64.0, 320.0)
}

impl Sketcher {
    /// Shapes are left out as they would be at the size of the options.
    pub fn new(
        design: &Design,
        generators: &[Generator],
        options: &Options,
    ) -> Result<Self, Error> {
        let job = |&generator: &Generator| {
            let job = design.job(&Options { generator, ..options.clone() })?;
            // If the settings fail for this code, each sketch reports that for its own.
            let framing = expand::framing(&job.program, &job.request(), &job.budget);
            Ok((job, framing.map_or(u64::MAX, |(_, max_shapes)| max_shapes)))
        };
        Ok(Self {
            jobs: generators.iter().map(job).collect::<Result<_, Error>>()?,
            compiles_each: !design.unit().static_samples.is_empty(),
            work_per_shape: WORK_PER_SHAPE.0,
            options: options.clone(),
        })
    }

    /// The program of the first generator.
    pub fn program(&self) -> &Program {
        &self.jobs[0].0.program
    }

    /// Draws one variation with up to so many shapes and instructions, on this thread.
    fn draw(
        &self,
        entry: Entry,
        shapes: u64,
        work: u64,
        limits: &Options,
    ) -> Result<Sketch, Error> {
        let own = self.jobs.iter().find(|(job, _)| job.options.generator == entry.generator);
        let (job, max_shapes) =
            own.ok_or_else(|| Failure::render("a generator is not prepared"))?;
        let meter = Meter::new(&limits.monitor, work);
        let budget = Budget::start(meter.monitor.clone(), limits.timeout, limits.max_memory);
        let chance = entry.code.into();
        let program = match self.compiles_each {
            true => {
                let options = Options { chance: entry.code.into(), ..job.options.clone() };
                job.design.program(&options, &budget)?
            }
            false => job.program.clone(),
        };
        let request = Request {
            chance,
            max_shapes: Some(shapes.min(*max_shapes)),
            // The maximum is not looked at inside a loop.
            stop_after: Some(4 * shapes),
            ..job.request()
        };
        paint(&program, &request, shapes, &budget, &meter).map_err(|failure| job.explain(failure))
    }

    /// Draws a few of these, to learn how much work a shape takes, and gives the one that takes least.
    ///
    /// # Errors
    /// That of the first, if all fail.
    pub fn specimen(&mut self, entries: &[Entry], shapes: u64) -> Result<Specimen, Error> {
        let (least, most) = WORK_PER_SHAPE;
        let draw = |entry: Entry, work: u64| self.draw(entry, shapes, work, &self.options);
        let mut best = None::<Sketch>;
        for own in entries.iter().filter_map(|&own| draw(own, most * shapes).ok()).take(SPECIMENS) {
            let is_lean = 2 * own.work_per_shape <= least;
            best = best.filter(|best| best.work_per_shape <= own.work_per_shape).or(Some(own));
            if is_lean {
                break;
            }
        }
        let sketch = best.map_or_else(|| draw(entries[0], u64::MAX), Ok)?;
        self.work_per_shape = least.max(2 * sketch.work_per_shape);
        let framing = sketch.framing;
        let aspect = match framing.region {
            Region::Fixed { size, .. } => Some(size.x / size.y),
            _ => None,
        };
        let tile = framing.lattice.map(|lattice| lattice.size());
        let repeats = tile.map_or((false, false), |size| (size.x != 0.0, size.y != 0.0));
        Ok(Specimen { bitmap: sketch.bitmap, aspect, repeats })
    }

    /// Sketches the entries side by side, and gives what `look` makes of each that does not fail.
    ///
    /// # Errors
    /// Only if the search is cancelled.
    pub fn each<T: Send>(
        &self,
        entries: &[Entry],
        shapes: u64,
        look: impl Fn(Sketch) -> T + Sync,
    ) -> Result<Vec<Option<T>>, Error> {
        let turns: Vec<&[Entry]> =
            entries.chunks((SHAPES_PER_TURN / shapes).clamp(1, 16) as usize).collect();
        let work = self.work_per_shape.saturating_mul(shapes);
        let take_turn = |turn: &&[Entry], share: &Options| {
            let is_shared = share.max_memory < self.options.max_memory;
            let one = |&entry: &Entry| match self.draw(entry, shapes, work, share) {
                // The turn is then taken again with all of the memory.
                Err(error) if error.kind() == ErrorKind::Memory && is_shared => Err(error),
                drawn => Ok(drawn.ok().map(&look)),
            };
            let all =
                || threads::install(Some(NonZeroUsize::MIN), || turn.iter().map(one).collect());
            if self.compiles_each { threads::sharing_deep_stack(all)? } else { all() }
        };
        let results: Vec<Result<Vec<Option<T>>, Error>> =
            side_by_side(&turns, &self.options, &|_, _| {}, take_turn)?;
        let or_failed = |(result, turn): (Result<_, _>, &&[Entry])| {
            result.unwrap_or_else(|_| turn.iter().map(|_| None).collect::<Vec<_>>())
        };
        Ok(results.into_iter().zip(&turns).flat_map(or_failed).collect())
    }
}

/// Expands at the size of the request, so that the same shapes are too small, and paints smaller.
fn paint(
    program: &Program,
    request: &Request,
    shapes: u64,
    budget: &Budget,
    meter: &Meter,
) -> Result<Sketch, Failure> {
    let expansion = expand::expand(program, request, budget, 1, None, &mut Usage::default())?;
    let is_cut = expansion.cut_short_at == Some(shapes) || expansion.stopped_after.is_some();
    let mut scene = expansion.scene;
    let framing = &mut scene.bounds.framing;
    let scale = side_for(shapes) / framing.request.x;
    framing.request = point(side_for(shapes), side_for(shapes));
    framing.minimum_size *= scale;
    // A border of whole pixels shows the background.
    framing.border = (framing.border * scale).ceil().min(8.0);
    framing.crops = true;
    let budget = budget.holding(scene.memory());
    let painter = BandPainter::new(View::new(&scene, &scene.order, scene.bounds.frame()), &budget)?;
    let bitmap = Bitmap::of(&Picture::gather(&painter, &budget)?);
    let work_per_shape = meter.work() / scene.finished.max(1);
    Ok(Sketch { bitmap, is_whole: !is_cut, work_per_shape, framing: scene.bounds.framing })
}
