//! Running a path: its operations, its commands and its subpaths.
//!
//! Operations add points to a figure. Each `FILL` or `STROKE` stores that figure and notes a
//! command. When the path returns, its commands are finished together, as one shape with one box.

use super::calls::{CallFrame, OnReturn};
use super::child::PathCall;
use super::core::Core;
use super::finisher::Admission;
use super::path_state::Command;
use super::sink::{Candidate, Note, Sink};
use crate::base::error::Failure;
use crate::base::tuning::FINISH_COST;
use crate::model::flags::Flags;
use crate::model::geometry::{Affine, Point, Rect};
use crate::model::operation::Operation;
use crate::program::{Body, Measure, ShapeId};
use crate::random::{Place, Tag};
use crate::scene::{Figure, Finished, Form, LocalFigure, Outline, Pen, Stroker, Style};

/// A reused polyline of up to this many points is stored as its outline, and so is stroked only
/// once.
const SHORT_POLYLINE: usize = 32;

impl Core<'_> {
    /// Starts a path that a rule called, with the arguments in `words`. It runs on the rule's own
    /// stream.
    #[inline(never)]
    pub fn begin_path(
        &mut self,
        PathCall { shape, routine }: PathCall,
        seed: u64,
        back: usize,
        registers: &mut [f64],
        sink: &mut impl Sink,
    ) -> Result<usize, Failure> {
        sink.note(Note::PathBegins(shape));
        self.push();
        self.current.state = self.child;
        self.current.place = Place(seed);
        self.stream.set_state(seed);
        self.paths.begin(shape, &self.words);
        self.enter(CallFrame { back, routine, on_return: OnReturn::FinishPath }, registers, sink)
    }

    /// Saves the context, and makes its matrix one that transforms the points of operations.
    pub fn push_outline(&mut self) {
        self.push();
        if !self.current.is_outline {
            self.current.state.matrix = Affine::IDENTITY;
            self.current.is_outline = true;
        }
    }

    /// Saves the context in the way that the subpath with this value needs.
    pub fn push_for_subpath(&mut self, value: f64) {
        match self.program.shapes[self.shared.bound.unbind(value, &mut self.words).index()].body {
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
                self.current.state = self.child;
                self.current.place = Place(self.stream.state());
                self.enter(
                    CallFrame { back, routine, on_return: OnReturn::Continue },
                    registers,
                    sink,
                )
            }
            Body::Primitive(_) if self.paths.is_replaying() => Ok(back),
            Body::Primitive(primitive) => {
                self.paths.builder.primitive(primitive, &self.child.matrix).map(|()| back)
            }
            Body::Rules(_) => Err(Failure::render(
                "a subpath must be a path or a primitive, but this shape has rules",
            )),
            Body::Undefined(_) => Err(self.undefined(shape)),
        }
    }

    /// Adds a segment to the figure. Its numbers are in `words`.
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
    pub fn command(
        &mut self,
        flags: Flags,
        width: Option<f64>,
        sink: &mut impl Sink,
    ) -> Result<(), Failure> {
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
                let points = self.paths.builder.outline.points.len();
                // The store takes a copy of the figure, and `CF::IsoWidth` another.
                let copies = 1 + usize::from(flags.has(Flags::ISO_WIDTH));
                self.reserve(points, copies * Outline::BYTES_PER_POINT, sink)?;
                self.charge(points, sink)?;
                self.build(flags, width, &mut matrix)?
            }
        };
        self.paths.is_broken |= !matrix.is_finite() || !self.child.color.is_finite();
        self.paths.commands.push(Command {
            figure,
            matrix,
            area: self.child.matrix.area(),
            z: self.child.z.offset,
            color: self.finisher.color(self.child.color),
            blend: self.child.blend,
        });
        Ok(())
    }

    /// Stores the figure for a command. With `CF::IsoWidth`, the matrix is applied to the points,
    /// and only its move is left.
    fn build(
        &mut self,
        flags: Flags,
        width: Option<f64>,
        matrix: &mut Affine,
    ) -> Result<LocalFigure, Failure> {
        let paths = &mut self.paths;
        let writer = &mut self.writer;
        let mut figure = paths.builder.outline.figure();
        let mut pen = width.map(|width| Pen { width: width.abs(), flags });
        let transformed: Vec<Point>;
        if let Some(pen) = pen.as_mut().filter(|_| flags.has(Flags::ISO_WIDTH)) {
            transformed = figure.points.iter().map(|&p| matrix.apply_linear(p)).collect();
            figure.points = &transformed;
            pen.width *= matrix.area().sqrt();
            *matrix = Affine::translate(matrix.origin);
            paths.is_reusable = false;
        }
        if !figure.points.iter().all(|p| p.is_finite())
            || pen.is_some_and(|pen| !pen.width.is_finite())
        {
            figure = Figure { verbs: &[], points: &[] };
            pen = None;
            paths.is_broken = true;
        }
        match pen {
            None => writer.add_figure(
                figure,
                if flags.has(Flags::EVEN_ODD) { Style::EvenOdd } else { Style::NonZero },
            ),
            Some(pen)
                if paths.is_reusable
                    && figure.points.len() <= SHORT_POLYLINE
                    && !figure.has_curves() =>
            {
                let stroke = writer.add_figure(figure, Style::Stroke(pen))?;
                writer
                    .add_figure(paths.stroker.lines(figure, pen, 0.0), Style::OutlineOf(stroke.id))
            }
            Some(pen) => writer.add_figure(figure, Style::Stroke(pen)),
        }
    }

    /// Ends the running path: fills what no command has painted, and finishes each symmetric copy.
    #[inline(never)]
    pub fn finish_path(&mut self, sink: &mut impl Sink) -> Result<(), Failure> {
        self.child = self.current.state;
        if self.paths.builder.is_fresh() || !self.paths.replay.is_empty() {
            self.stream.mix_tag(Tag::INITIAL);
            self.stream.step();
            self.command(Flags::NONE, None, sink)?;
        }
        let mut is_needed = self.paths.end();
        if !self.paths.is_broken {
            for copy in 0..self.copies() {
                let admission = match self.finisher.measure {
                    Measure::BoxWithMargin => self.finish_path_copy(copy, sink)?,
                    _ => self.finish_old_path_copy(copy, sink)?,
                };
                is_needed |= admission == Admission::Kept;
            }
        }
        if let (false, Some(first)) = (is_needed, self.paths.commands.first()) {
            self.writer.forget_from(first.figure);
        }
        sink.note(Note::PathEnds);
        self.pop()
    }

    /// Checks the limits before a figure is outlined, if it is a stroke.
    #[inline(always)]
    pub fn reserve_stroke(
        &mut self,
        figure: LocalFigure,
        sink: &mut impl Sink,
    ) -> Result<(), Failure> {
        match self.writer.figure(figure) {
            (stroked, Style::Stroke(pen)) => {
                self.reserve(stroked.points.len(), Stroker::bytes_per_point(pen), sink)
            }
            _ => Ok(()),
        }
    }

    /// Finishes all the commands of one symmetric copy as one shape.
    fn finish_path_copy(
        &mut self,
        copy: usize,
        sink: &mut impl Sink,
    ) -> Result<Admission, Failure> {
        let mut bounds = Rect::EMPTY;
        let mut work = FINISH_COST;
        for index in 0..self.paths.commands.len() {
            let Command { figure, matrix, .. } = self.paths.commands[index];
            let matrix = self.symmetric(copy, matrix);
            self.reserve_stroke(figure, sink)?;
            let (figure, style) = self.writer.figure(figure);
            bounds = bounds.union(self.paths.stroker.bounds(figure, style.pen(), &matrix));
            work += figure.points.len() + FINISH_COST;
        }
        let enlargement = sink.bounds().framing.path_enlargement();
        sink.note(Note::Path(bounds));
        let mut admission = self.finisher.admit(&bounds, bounds.area(), enlargement, sink);
        if admission == Admission::Kept {
            for (index, command) in self.paths.commands.iter().enumerate() {
                let matrix = self.symmetric(copy, command.matrix);
                let Command { figure, color, blend, .. } = *command;
                let mut shape = Finished {
                    form: Form::Path(figure.id),
                    matrix,
                    color,
                    blend,
                    box_area: bounds.area(),
                    continues: index > 0,
                };
                if sink.traces() {
                    let (figure, state) = (Some(self.writer.figure(figure)), &self.child);
                    if !sink.review(Candidate { shape: &mut shape, figure, bounds, state })? {
                        admission = Admission::Dropped;
                        continue;
                    }
                }
                sink.keep(self.writer.add(
                    &shape,
                    &self.child,
                    self.finisher.is_wide(&matrix, &bounds),
                )?);
            }
        }
        self.charge(work, sink)?;
        Ok(admission)
    }
}
