//! Before the first rule: runs the global definitions, and reads the settings that they leave.

use super::committer::WorkMeter;
use crate::base::diagnostic::{Problem, Span};
use crate::base::error::{ErrorKind, Failure};
use crate::base::limits;
use crate::base::monitor::Budget;
use crate::model::adjustment::Adjustment;
use crate::model::color::{Channels, Hsba, Rgba};
use crate::model::geometry::{Point, Rect, point};
use crate::model::symmetry::Lattice;
use crate::program::{Pc, Program, Reg, Setting, ShapeId};
use crate::scene::{Bounds, Framing, Ration, Region, ShapeIndex};
use crate::vm::Request;
use crate::vm::bound::BoundShapes;
use crate::vm::machine::Machine;
use crate::vm::record::Call;
use crate::vm::sink::Sink;

/// What the settings come to.
pub struct ResolvedSettings {
    pub framing: Framing,
    pub background: Rgba,
    pub max_shapes: u64,
    pub time: Option<(f64, f64)>,
    pub start: Pc,
    /// Added to the start shape's position.
    pub offset: Point,
}

/// The sink for code that makes no shapes.
struct Limits<'a> {
    bounds: Bounds,
    budget: &'a Budget,
    ration: &'a Ration,
    meter: WorkMeter,
}

impl Sink for Limits<'_> {
    fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    fn grow(&mut self, _: Rect) {}

    fn queue(&mut self, _: f64, _: &Call) -> Result<(), Failure> {
        Ok(())
    }

    fn count(&mut self) {}

    fn keep(&mut self, _: ShapeIndex) {}

    fn pause(&mut self, work: u64, memory: usize) -> Result<(), Failure> {
        self.budget.check()?;
        self.budget.check_memory(memory + self.ration.bytes())?;
        self.meter.add(work, 0)
    }
}

fn run_prelude<'a>(machine: &mut Machine<'a>, request: &Request, budget: &'a Budget) -> Result<Limits<'a>, Failure> {
    let framing = Framing {
        request: request.size,
        region: Region::Free,
        lattice: None,
        border: 8.0 * request.border.min(1.0),
        enlargement: request.border.max(1.0),
        minimum_size: request.minimum_size,
        crops: request.crops,
        is_animated: request.is_animated,
    };
    let mut limits = Limits {
        bounds: Bounds::new(framing),
        budget,
        ration: machine.core.ration,
        meter: WorkMeter::new(request.max_work),
    };
    machine.run(machine.core.program.prelude, &mut limits)?;
    Ok(limits)
}

fn bad_setting(span: Span, message: &str) -> Failure {
    Failure::new(ErrorKind::Setting, Problem::error(span, message))
}

fn adjustment(machine: &Machine, setting: Setting<crate::program::ListId>) -> Option<(Adjustment, Span)> {
    setting.map(|(list, span)| {
        (Adjustment::from_words(|word| machine.registers[machine.core.program.lists[list.index()][word].index()]), span)
    })
}

pub fn open<'a>(machine: &mut Machine<'a>, request: &Request, budget: &'a Budget) -> Result<ResolvedSettings, Failure> {
    let program = machine.core.program;
    let settings = &program.settings;
    let Some(start) = program.start else {
        let problem = Problem::error(None, "the design has no start shape")
            .hint("name the shape to draw, as in `startshape Main`");
        return Err(Failure::new(ErrorKind::NoStartShape, problem));
    };
    let mut limits = run_prelude(machine, request, budget)?;
    let mut framing = limits.bounds.framing;
    let number = |setting: Setting<Reg>| {
        setting.map(|(register, _)| machine.registers[register.index()]).filter(|number| number.is_finite())
    };
    let positive_or = |default: f64| move |number: f64| if number > 0.0 { number } else { default };
    framing.minimum_size = positive_or(0.3)(number(settings.minimum_size).unwrap_or(framing.minimum_size));
    framing.enlargement = number(settings.border_dynamic).map_or(framing.enlargement, positive_or(1.0));
    framing.border = number(settings.border_fixed).unwrap_or(framing.border);
    if 2.0 * framing.border.trunc().abs() >= request.size.x.min(request.size.y) {
        framing.border = 0.0;
    }
    let max_shapes = request
        .max_shapes
        .or(number(settings.max_shapes).filter(|&most| most > 1.0).map(|most| most as u64))
        .unwrap_or(limits::SHAPES);
    let offset = fix_region(machine, &mut framing)?;
    let time = time_span(machine)?;

    machine.core.lattice = framing.lattice;
    machine.core.finisher.set_framing(&framing);
    machine.core.current.state.color = Hsba::WHITE;
    machine.run(program.backdrop, &mut limits).map_err(|failure| match failure.into_parts() {
        (ErrorKind::Render, problem) => Failure::new(ErrorKind::Setting, problem),
        (kind, problem) => Failure::new(kind, problem),
    })?;
    machine.set_symmetry();
    let mut background = machine.core.current.state.color.to_rgba(settings.format.depth);
    if settings.format.channels != Channels::Rgba {
        background.0[3] = settings.format.depth.full();
    }
    Ok(ResolvedSettings { framing, background, max_shapes, time, start, offset })
}

/// Applies `CF::Tile` and `CF::Size`, and gives the offset of the start shape.
fn fix_region(machine: &Machine, framing: &mut Framing) -> Result<Point, Failure> {
    let settings = &machine.core.program.settings;
    let mut offset = Point::ORIGIN;
    if let Some((Adjustment { matrix, .. }, span)) = adjustment(machine, settings.tile) {
        let lattice = Lattice { u: matrix.x_axis, v: matrix.y_axis };
        let (size, leans) = (lattice.size(), [lattice.u.y, lattice.v.x].map(|across| across.abs() >= 0.0001));
        if !matrix.is_finite() || size.x < 0.0 || size.y < 0.0 || size == Point::ORIGIN {
            return Err(bad_setting(span, "a tile needs a positive width and height, though a frieze lacks one"));
        }
        if leans == [true; 2] || (lattice.is_frieze() && leans != [false; 2]) {
            return Err(bad_setting(
                span,
                "one side of a tile must lie along the x or y axis, and a frieze cannot lean",
            ));
        }
        let region = if lattice.is_frieze() { Region::Frieze { size } } else { Region::Fixed { size, drops: false } };
        (framing.lattice, framing.region, offset) = (Some(lattice), region, matrix.origin);
    }
    if let Some((Adjustment { matrix, .. }, span)) = adjustment(machine, settings.size) {
        let size = point(matrix.x_axis.x, matrix.y_axis.y);
        if !matrix.is_finite() || size.x <= 0.0 || size.y <= 0.0 {
            return Err(bad_setting(span, "`CF::Size` needs a positive width and height"));
        }
        (framing.region, offset) = (Region::Fixed { size, drops: true }, matrix.origin);
    }
    Ok(offset)
}

fn time_span(machine: &Machine) -> Result<Option<(f64, f64)>, Failure> {
    match adjustment(machine, machine.core.program.settings.time).map(|(adjustment, span)| (adjustment.time(), span)) {
        Some((time, _)) if time.birth < time.death && (time.death - time.birth).is_finite() => {
            Ok(Some((time.birth, time.death)))
        }
        Some((_, span)) => {
            Err(bad_setting(span, "`CF::Time` needs a finite span that runs forward, as in `[time 0 10]`"))
        }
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
    let (ration, bound) = (Ration::default(), BoundShapes::default());
    let mut machine = Machine::new(program, request, &ration, &bound);
    run_prelude(&mut machine, request, budget)?;
    let time = time_span(&machine)?;
    Ok(Globals { registers: machine.registers, time, bound })
}
