//! Running a path: its commands, its subpaths, and the reuse of figures that were built before.
//!
//! A path that draws no random number gives the same figures for the same arguments. Its next run then
//! skips the operations and takes the stored figures, but still runs the rest for the colours and the stream.

use super::finish::Admission;
use super::machine::{CallFrame, Core, OnReturn};
use super::path_builder::PathBuilder;
use super::sink::Sink;
use crate::base::error::Failure;
use crate::model::color::{Blend, Rgba};
use crate::model::flags::Flags;
use crate::model::geometry::{Affine, Point, Rect};
use crate::model::operation::Operation;
use crate::program::{Body, ShapeId};
use crate::random::{Place, Tag};
use crate::scene::{Figure, Finished, Form, LocalFigure, Pen, Stroker, Style};

/// A reused polyline of up to this many points is stored as its outline, and so is stroked only once.
const SHORT_POLYLINE: usize = 32;
/// How many recent calls are remembered. Only one that comes again is worth storing for reuse.
const RECENT_CALLS: usize = 1 << 10;

#[derive(Clone, Debug, Default)]
struct RecentCall {
    hash: u64,
    /// Empty until its figures are stored.
    key: Vec<u64>,
    figures: Vec<LocalFigure>,
}

#[derive(Clone, Copy, Debug)]
struct Command {
    figure: LocalFigure,
    matrix: Affine,
    color: Rgba,
    blend: Blend,
}

#[derive(Debug, Default)]
pub struct Paths {
    builder: PathBuilder,
    stroker: Stroker,
    /// The commands of the path that is running.
    commands: Vec<Command>,
    /// The bits of its arguments, and then its shape.
    key: Vec<u64>,
    /// Whether this call has come before, and nothing yet rules out reusing what it builds.
    is_reusable: bool,
    /// Whether a point or a matrix is not finite, so that the path is dropped.
    is_broken: bool,
    /// The figures still to be taken, last first, if this call was built before.
    replay: Vec<LocalFigure>,
    is_replaying: bool,
    recent: Vec<RecentCall>,
    /// The running path's place in `recent`.
    slot: usize,
}

impl Paths {
    #[inline(always)]
    pub fn note_draw(&mut self) {
        self.is_reusable = false;
    }

    #[inline(always)]
    pub fn is_replaying(&self) -> bool {
        self.is_replaying
    }

    pub fn memory(&self) -> usize {
        self.builder.outline.memory() + self.stroker.memory() + self.commands.capacity() * size_of::<Command>()
    }

    fn begin(&mut self, shape: ShapeId, args: &[f64]) {
        self.key.clear();
        self.key.extend(args.iter().map(|word| word.to_bits()).chain([shape.0.into()]));
        let hash = Place(
            self.key
                .iter()
                .fold(1, |hash, &word| (hash ^ word ^ word >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29)),
        )
        .branch(0)
        .0;
        self.recent.resize_with(RECENT_CALLS, RecentCall::default);
        self.slot = hash as usize % RECENT_CALLS;
        let call = &mut self.recent[self.slot];
        self.is_reusable = std::mem::replace(&mut call.hash, hash) == hash;
        (self.is_replaying, self.is_broken) = (call.key == self.key, false);
        self.replay.clear();
        if self.is_replaying {
            self.replay.extend(call.figures.iter().rev());
        }
        self.commands.clear();
        self.builder.reset();
    }

    /// Stores the figures for reuse if they qualify. True if they are now, or were already, stored.
    fn end(&mut self) -> bool {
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

impl Core<'_> {
    /// Starts a path that a rule called, with the arguments in `words`. It runs on the rule's own stream.
    #[inline(never)]
    pub fn begin_path(
        &mut self,
        shape: ShapeId,
        seed: u64,
        back: usize,
        registers: &mut [f64],
        sink: &mut impl Sink,
    ) -> Result<usize, Failure> {
        let Body::Path { routine, .. } = self.program.shapes[shape.index()].body else { return Ok(back) };
        self.push();
        (self.current.state, self.current.place) = (self.child, Place(seed));
        self.stream.set_state(seed);
        self.paths.begin(shape, &self.words);
        self.enter(CallFrame { back, routine, on_return: OnReturn::FinishPath }, registers, sink)
    }

    pub fn push_outline(&mut self) {
        self.push();
        if !self.current.is_outline {
            (self.current.state.matrix, self.current.is_outline) = (Affine::IDENTITY, true);
        }
    }

    pub fn push_for_subpath(&mut self, value: f64) {
        match self.program.shapes[self.bound.unbind(value, &mut self.words).index()].body {
            Body::Path { has_commands: true, .. } => self.push(),
            _ => self.push_outline(),
        }
    }

    /// Runs a subpath with the arguments in `words`, and gives the next instruction.
    #[inline(never)]
    pub fn subpath(
        &mut self,
        shape: ShapeId,
        back: usize,
        registers: &mut [f64],
        sink: &mut impl Sink,
    ) -> Result<usize, Failure> {
        match self.program.shapes[shape.index()].body {
            Body::Path { routine, .. } => {
                (self.current.state, self.current.place) = (self.child, Place(self.stream.state()));
                self.enter(CallFrame { back, routine, on_return: OnReturn::Nothing }, registers, sink)
            }
            Body::Primitive(_) if self.paths.is_replaying => Ok(back),
            Body::Primitive(primitive) => self.paths.builder.primitive(primitive, &self.child.matrix).map(|()| back),
            Body::Rules(_) => Err(Failure::render("a subpath must be a path or a primitive, but this shape has rules")),
            Body::Undefined(_) => Err(self.undefined(shape)),
        }
    }

    /// With the numbers in `words`.
    #[inline(never)]
    pub fn operation(&mut self, operation: Operation, flags: Flags) -> Result<(), Failure> {
        self.paths.builder.operation(
            operation,
            flags,
            &self.words,
            self.current.is_outline.then_some(&self.current.state.matrix),
        )
    }

    /// `STROKE` if there is a width, and otherwise `FILL`, in the child's state.
    #[inline(never)]
    pub fn command(&mut self, flags: Flags, width: Option<f64>, sink: &mut impl Sink) -> Result<(), Failure> {
        if self.current.is_outline {
            return Err(Failure::render(
                "a subpath that is chosen at run time inside a loop of operations cannot paint",
            ));
        }
        let mut matrix = self.child.matrix;
        let figure = match self.paths.replay.pop() {
            Some(figure) => figure,
            None => {
                self.paths.builder.paint()?;
                self.burn(self.paths.builder.outline.points.len(), sink)?;
                self.build(flags, width, &mut matrix)?
            }
        };
        self.paths.is_broken |= !matrix.is_finite() || !self.child.color.is_finite();
        self.paths.commands.push(Command {
            figure,
            matrix,
            color: self.finisher.color(self.child.color),
            blend: self.child.blend,
        });
        Ok(())
    }

    fn build(&mut self, flags: Flags, width: Option<f64>, matrix: &mut Affine) -> Result<LocalFigure, Failure> {
        let (paths, writer) = (&mut self.paths, &mut self.writer);
        let mut figure = paths.builder.outline.figure();
        let mut pen = width.map(|width| Pen { width: width.abs(), flags });
        let transformed: Vec<Point>;
        if let Some(pen) = pen.as_mut().filter(|_| flags.has(Flags::ISO_WIDTH)) {
            transformed = figure.points.iter().map(|&p| matrix.apply_linear(p)).collect();
            (figure.points, pen.width) = (&transformed, pen.width * matrix.area().sqrt());
            (*matrix, paths.is_reusable) = (Affine::translate(matrix.origin), false);
        }
        if !figure.points.iter().all(|p| p.is_finite()) || pen.is_some_and(|pen| !pen.width.is_finite()) {
            (figure, pen, paths.is_broken) = (Figure { verbs: &[], points: &[] }, None, true);
        }
        match pen {
            None => writer.add_figure(figure, if flags.has(Flags::EVEN_ODD) { Style::EvenOdd } else { Style::NonZero }),
            Some(pen) if paths.is_reusable && figure.points.len() <= SHORT_POLYLINE && !figure.has_curves() => {
                let stroke = writer.add_figure(figure, Style::Stroke(pen))?;
                writer.add_figure(paths.stroker.lines(figure, pen, 0.0), Style::OutlineOf(stroke.id))
            }
            Some(pen) => writer.add_figure(figure, Style::Stroke(pen)),
        }
    }

    #[inline(never)]
    pub fn finish_path(&mut self, sink: &mut impl Sink) -> Result<(), Failure> {
        self.child = self.current.state;
        if self.paths.builder.is_fresh() || !self.paths.replay.is_empty() {
            self.stream.stir(Tag::INITIAL);
            self.stream.step();
            self.command(Flags::NONE, None, sink)?;
        }
        let mut is_needed = self.paths.end();
        if !self.paths.is_broken {
            for copy in 0..self.copies() {
                is_needed |= self.finish_path_copy(copy, sink)? == Admission::Kept;
            }
        }
        if let (false, Some(first)) = (is_needed, self.paths.commands.first()) {
            self.writer.forget_from(first.figure);
        }
        self.pop();
        Ok(())
    }

    fn finish_path_copy(&mut self, copy: usize, sink: &mut impl Sink) -> Result<Admission, Failure> {
        let (mut bounds, mut work) = (Rect::EMPTY, 8);
        for index in 0..self.paths.commands.len() {
            let Command { figure, matrix, .. } = self.paths.commands[index];
            let (matrix, (figure, style)) = (self.symmetric(copy, matrix), self.writer.figure(figure));
            bounds = bounds.union(self.paths.stroker.bounds(figure, style.pen(), &matrix));
            work += figure.points.len() + 8;
        }
        let fate = self.finisher.admit(&bounds, sink);
        if fate == Admission::Kept {
            for (index, command) in self.paths.commands.iter().enumerate() {
                let matrix = self.symmetric(copy, command.matrix);
                let Command { figure, color, blend, .. } = *command;
                let shape = Finished {
                    form: Form::Path(figure.id),
                    matrix,
                    color,
                    blend,
                    box_area: bounds.area(),
                    continues: index > 0,
                };
                sink.keep(self.writer.add(&shape, &self.child, self.finisher.is_wide(&matrix, &bounds))?);
            }
        }
        self.burn(work, sink)?;
        Ok(fate)
    }
}
