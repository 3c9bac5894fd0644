//! Fading all that one shape did not make.

use std::sync::OnceLock;

use super::ledger::Ledger;
use super::sink::{Observer, Tracer};
use crate::base::error::Failure;
use crate::expand::committer::Committer;
use crate::expand::setup::ResolvedSettings;
use crate::expand::speculate::{Driver, Pause};
use crate::model::color::{Blend, Depth, Rgba};
use crate::program::{Program, ShapeId};
use crate::scene::{Bounds, Form};
use crate::vm::{Candidate, Machine, Request};

/// How much of its contrast with the background a faded shape keeps.
const CONTRAST: f64 = 0.15;

/// Changes the colours of the shapes that the ledger does not have as highlighted.
struct Fader {
    background: Rgba,
    depth: Depth,
}

impl Fader {
    /// Mixes a colour with the background, and not with what happens to lie below it. So a heap of
    /// faded shapes is as faint as one.
    fn faded(&self, Rgba(color): Rgba, blend: Blend) -> Rgba {
        let Rgba(background) = self.background;
        let opacity = f64::from(background[3]) / f64::from(self.depth.full());
        // In other modes the background's colour would change the picture, and so they only weaken.
        let veil = if blend == Blend::Normal { (1.0 - CONTRAST) * opacity } else { 0.0 };
        Rgba(std::array::from_fn(|channel| {
            let (own, behind) = (f64::from(color[channel]), f64::from(background[channel]));
            let mixed = match channel {
                3 => own * (CONTRAST + veil),
                _ => (own * CONTRAST + behind * veil) / (CONTRAST + veil),
            };
            (mixed + 0.5) as u16
        }))
    }
}

impl Observer for Fader {
    fn review(
        &mut self,
        candidate: Candidate,
        _: &Bounds,
        ledger: &mut Ledger,
    ) -> Result<bool, Failure> {
        let shape = candidate.shape;
        if !ledger.is_highlighted(finished_shape(shape.form, ledger)) {
            shape.color = self.faded(shape.color, shape.blend);
        }
        Ok(true)
    }
}

/// The primitive or the path that is being finished.
pub fn finished_shape(form: Form, ledger: &Ledger) -> Option<ShapeId> {
    match form {
        Form::Primitive(primitive) => Some(ShapeId(primitive as u32)),
        Form::Path(_) => ledger.path(),
    }
}

/// Runs the rules of a picture with a highlight.
struct Highlighter {
    ledger: Ledger,
    fader: Fader,
}

impl Driver for Highlighter {
    fn start(
        &mut self,
        settings: &ResolvedSettings,
        machine: &mut Machine,
        committer: &mut Committer,
    ) -> Result<(), Failure> {
        let mut tracer = Tracer { committer, ledger: &mut self.ledger, observer: &mut self.fader };
        machine.run_start(settings.start, settings.offset, &mut tracer)
    }

    fn run(&mut self, machine: &mut Machine, committer: &mut Committer) -> Result<Pause, Failure> {
        Tracer { committer, ledger: &mut self.ledger, observer: &mut self.fader }.run(machine)
    }
}

/// Makes the driver for a shape's highlight on a background.
type Make = fn(&Program, ShapeId, Rgba) -> Box<dyn Driver>;

fn make(program: &Program, shape: ShapeId, background: Rgba) -> Box<dyn Driver> {
    let fader = Fader { background, depth: program.settings.format.depth };
    Box::new(Highlighter { ledger: Ledger::new(program, Some(shape)), fader })
}

/// A tracer is one more copy of the interpreter, so WebAssembly has it only once this is set.
static LINKED: OnceLock<Make> = OnceLock::new();

/// Makes highlights part of a program for WebAssembly.
pub fn link_highlights() {
    LINKED.get_or_init(|| make);
}

/// What runs the rules, if the request has a highlight.
pub fn highlighter(
    program: &Program,
    request: &Request,
    settings: &ResolvedSettings,
) -> Result<Option<Box<dyn Driver>>, Failure> {
    let Some(name) = &request.highlight else { return Ok(None) };
    let make =
        if cfg!(target_family = "wasm") { LINKED.get().copied() } else { Some(make as Make) };
    let make = make.ok_or_else(|| Failure::render("highlights are not built for WebAssembly"))?;
    Ok(Some(make(program, program.shape_named(name)?, settings.background)))
}
