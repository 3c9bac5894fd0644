//! Before the first rule: runs the global definitions, and reads the settings that they leave.

use super::committer::Committer;
use crate::base::budget::Budget;
use crate::base::diagnostic::{Problem, Span};
use crate::base::error::{ErrorKind, Failure};
use crate::base::limits;
use crate::model::adjustment::Adjustment;
use crate::model::color::{Channels, Rgba};
use crate::model::geometry::{Point, point};
use crate::model::symmetry::Lattice;
use crate::program::{ListId, Pc, Program, Reg, Setting, Settings, ShapeId};
use crate::scene::{Bounds, Framing, Region, Scene, Shapes};
use crate::vm::{BoundShapes, Detail, Machine, Request, Shared};

/// What the design's settings and the request come to together.
pub struct ResolvedSettings {
    pub framing: Framing,
    pub background: Rgba,
    pub max_shapes: u64,
    pub time: Option<(f64, f64)>,
    pub start: Pc,
    /// Added to the start shape's position.
    pub offset: Point,
}

impl ResolvedSettings {
    /// The scene before any shape is finished.
    pub fn empty_scene(&self, program: &Program, request: &Request) -> Scene {
        Scene {
            shapes: Shapes::default(),
            spill: None,
            order: Vec::new(),
            finished: 0,
            bounds: Bounds::new(self.framing),
            background: self.background,
            format: request.format(program.settings.format),
            time: self.time,
            start_life: (0.0, 0.0),
        }
    }
}

/// The sink for code that makes no shapes, which needs one only for the limits. Its bounds have the
/// framing that the request alone gives.
///
/// It is a committer because each type of sink adds a copy of the interpreter to the program.
fn prelude_sink<'a>(
    program: &'a Program,
    request: &Request,
    budget: &'a Budget,
    shared: &'a Shared,
) -> Committer<'a> {
    let framing = Framing {
        request: request.size,
        region: Region::Free,
        lattice: None,
        border: 8.0 * request.border.min(1.0),
        enlargement: request.border.max(1.0),
        has_margins: program.conventions.has_margins(),
        minimum_size: request.minimum_size,
        crops: request.crops,
        layout: None,
        is_animated: request.is_animated,
        close_up: None,
    };
    Committer::new(program, request, framing, budget, shared)
}

fn bad_setting(span: Span, message: &str) -> Failure {
    Failure::new(ErrorKind::Setting, Problem::error(span, message))
}

fn adjustment(machine: &Machine, setting: Setting<ListId>) -> Option<(Adjustment, Span)> {
    setting.map(|(list, span)| (machine.adjustment(list), span))
}

/// Runs the global definitions on a new machine, and readies it for the start shape.
pub fn resolve(
    program: &Program,
    machine: &mut Machine,
    request: &Request,
    budget: &Budget,
    shared: &Shared,
) -> Result<ResolvedSettings, Failure> {
    let settings = &program.settings;
    let Some(start) = program.start else {
        let problem = Problem::error(None, "the design has no start shape")
            .hint("name the shape to draw, as in `startshape Main`");
        return Err(Failure::new(ErrorKind::NoStartShape, problem));
    };
    let mut sink = prelude_sink(program, request, budget, shared);
    machine.run_prelude(&mut sink)?;
    let mut framing = sink.bounds.framing;
    let number = |setting: Setting<Reg>| {
        setting.map(|(register, _)| machine.number(register)).filter(|number| number.is_finite())
    };
    let positive_or = |default: f64| move |number: f64| if number > 0.0 { number } else { default };
    framing.minimum_size =
        positive_or(0.3)(number(settings.minimum_size).unwrap_or(framing.minimum_size));
    framing.enlargement =
        number(settings.border_dynamic).map_or(framing.enlargement, positive_or(1.0));
    framing.border = number(settings.border_fixed).unwrap_or(framing.border);
    if 2.0 * framing.border.trunc().abs() >= request.size.x.min(request.size.y) {
        framing.border = 0.0;
    }
    let max_shapes = request
        .max_shapes
        .or(number(settings.max_shapes).filter(|&most| most > 1.0).map(|most| most as u64))
        .unwrap_or(limits::SHAPES);
    let offset = fix_region(machine, settings, &mut framing)?;
    if let Region::Fixed { drops, .. } = &mut framing.region {
        *drops &= !program.conventions.keeps_outside;
    }
    if program.conventions.never_enlarges {
        framing.enlargement = 1.0;
    }
    let framing = request.layout.map_or(framing, |layout| framing.laid_out(layout));
    let closer = request.close_up.filter(|close_up| close_up.detail != Detail::AsWhole);
    let framing = Framing { close_up: closer.map(|close_up| close_up.viewport), ..framing };
    let time = time_span(machine, settings)?;

    let background = machine.run_backdrop(&framing, &mut sink).map_err(|failure| match failure
        .into_parts()
    {
        (ErrorKind::Render, problem) => Failure::new(ErrorKind::Setting, problem),
        (kind, problem) => Failure::new(kind, problem),
    })?;
    if let Some(close_up) = request.close_up {
        machine.close_in(close_up, &framing, budget)?;
    }
    let mut background = background.to_rgba(settings.format.depth);
    if settings.format.channels != Channels::Rgba {
        background.0[3] = settings.format.depth.full();
    }
    let background =
        request.background.map_or(background, |own| own.to_rgba(settings.format.depth));
    Ok(ResolvedSettings { framing, background, max_shapes, time, start, offset })
}

/// The framing and the maximum of shapes, found without running any rule.
pub fn framing(
    program: &Program,
    request: &Request,
    budget: &Budget,
) -> Result<(Framing, u64), Failure> {
    let shared = Shared::default();
    let mut machine = Machine::new(program, request, &shared);
    let settings = resolve(program, &mut machine, request, budget, &shared)?;
    Ok((settings.framing, settings.max_shapes))
}

/// Applies `CF::Tile` and `CF::Size`, and gives the offset of the start shape.
fn fix_region(
    machine: &Machine,
    settings: &Settings,
    framing: &mut Framing,
) -> Result<Point, Failure> {
    let mut offset = Point::ORIGIN;
    if let Some((Adjustment { matrix, .. }, span)) = adjustment(machine, settings.tile) {
        let lattice = Lattice { u: matrix.x_axis, v: matrix.y_axis };
        let size = lattice.size();
        let leans = [lattice.u.y, lattice.v.x].map(|across| across.abs() >= 0.0001);
        if !matrix.is_finite() || size.x < 0.0 || size.y < 0.0 || size == Point::ORIGIN {
            return Err(bad_setting(
                span,
                "a tile needs a positive width and height, though a frieze lacks one",
            ));
        }
        if leans == [true; 2] || (lattice.is_frieze() && leans != [false; 2]) {
            return Err(bad_setting(
                span,
                "one side of a tile must lie along the x or y axis, and a frieze cannot lean",
            ));
        }
        let region = if lattice.is_frieze() {
            Region::Frieze { size }
        } else {
            Region::Fixed { size, drops: false }
        };
        framing.lattice = Some(lattice);
        framing.region = region;
        offset = matrix.origin;
    }
    if let Some((Adjustment { matrix, .. }, span)) = adjustment(machine, settings.size) {
        let size = point(matrix.x_axis.x, matrix.y_axis.y);
        if !matrix.is_finite() || size.x <= 0.0 || size.y <= 0.0 {
            return Err(bad_setting(span, "`CF::Size` needs a positive width and height"));
        }
        framing.region = Region::Fixed { size, drops: true };
        offset = matrix.origin;
    }
    if let Some((_, span)) = settings.size.or(settings.tile)
        && !framing.largest_scale().is_finite()
    {
        return Err(bad_setting(
            span,
            "this size is too near to zero to be scaled up to the picture",
        ));
    }
    Ok(offset)
}

/// The span of `CF::Time`, if the design sets it.
fn time_span(machine: &Machine, settings: &Settings) -> Result<Option<(f64, f64)>, Failure> {
    match adjustment(machine, settings.time).map(|(adjustment, span)| (adjustment.time(), span)) {
        Some((time, _)) if time.birth < time.death && (time.death - time.birth).is_finite() => {
            Ok(Some((time.birth, time.death)))
        }
        Some((_, span)) => Err(bad_setting(
            span,
            "`CF::Time` needs a finite span that runs forward, as in `[time 0 10]`",
        )),
        None => Ok(None),
    }
}

/// What a design's global definitions come to.
pub struct Globals {
    pub registers: Box<[f64]>,
    /// The span of `CF::Time`.
    pub time: Option<(f64, f64)>,
    bound: BoundShapes,
}

impl Globals {
    /// The shape that a value stands for, and the words of its arguments.
    pub fn shape(&self, value: f64) -> (ShapeId, Vec<f64>) {
        let mut args = Vec::new();
        (self.bound.unbind(value, &mut args), args)
    }
}

/// Runs the global definitions and the query, and no rule.
pub fn evaluate(program: &Program, request: &Request, budget: &Budget) -> Result<Globals, Failure> {
    let shared = Shared::default();
    let mut machine = Machine::new(program, request, &shared);
    machine.run_prelude(&mut prelude_sink(program, request, budget, &shared))?;
    let time = time_span(&machine, &program.settings)?;
    let registers = machine.into_registers();
    Ok(Globals { registers, time, bound: shared.into_bound_shapes() })
}
