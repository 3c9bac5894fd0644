//! The walk of Context Free 2.2.
//!
//! A rule has one *working seed*, which is the state of the stream. Each call steps it once, and
//! gives the child the seed one step further, with the call's tag mixed in. A loop saves the working
//! seed, and afterwards goes on from that, stepped once for each call that it has counted.
//!
//! The built-in libraries and the definitions from outside are in version 3, and keep their own
//! adjustments and loops.

use super::Compiler;
use super::statement::{BlockContext, ReadyCall};
use super::walk::Walk;
use crate::base::diagnostic::Span;
use crate::compile::adjustment::Plan;
use crate::compile::dialect::Owner;
use crate::compile::emit::Code;
use crate::compile::entropy::sites::Site;
use crate::compile::entropy::words;
use crate::compile::settings::Winners;
use crate::compile::value::Slot;
use crate::program::{Instr, Offset, Target};
use crate::random::Tag;
use crate::syntax::load::Unit;
use crate::syntax::tree::{
    Adjustment, Definition, Expr, ExprKind, Item, ItemKind, Loop, Segment, Statement,
    StatementKind, Version,
};

/// Context Free 2.2.
pub struct Version22;

/// How many passes a loop makes: the whole part of its count, and at least one.
fn passes(repeat: &Loop) -> f64 {
    match repeat.bounds.kind {
        ExprKind::Number { value, .. } => value.floor().max(1.0),
        _ => 1.0,
    }
}

/// Whether a loop's body is exactly one call. The later passes then have a seed of their own.
fn is_one_call(repeat: &Loop) -> bool {
    matches!(repeat.body[..], [Statement { kind: StatementKind::Call { .. }, .. }])
}

/// The calls that the loops around these statements count. The stream's period divides 2⁶⁴, so the
/// count may wrap.
fn counted_calls(body: &[Statement]) -> u64 {
    let calls = body.iter().map(|statement| match &statement.kind {
        StatementKind::Loop(repeat) if is_one_call(repeat) => 1,
        StatementKind::Loop(repeat) => own_steps(repeat),
        _ => 1,
    });
    calls.fold(0, u64::wrapping_add)
}

/// How many steps a loop moves the working seed.
fn own_steps(repeat: &Loop) -> u64 {
    (passes(repeat) as u64).wrapping_mul(counted_calls(&repeat.body))
}

/// Whether the first operation among these statements needs an open figure.
fn starts_by_drawing(body: &[Statement]) -> bool {
    let mut draws = false;
    let mut is_operation = |statement: &Statement| match statement.kind {
        StatementKind::Operation { operation, .. } => {
            draws = !matches!(operation.segment, Segment::Move | Segment::Close);
            true
        }
        _ => false,
    };
    body.iter().any(|statement| statement.any(&mut is_operation)) && draws
}

/// The adjustment of a version 2 directive that gives this setting.
fn directive<'a>(unit: &Unit, item: &'a Item, setting: &str) -> Option<&'a Adjustment> {
    let ItemKind::Variable(Definition { name, value }) = &item.kind else { return None };
    let ExprKind::Adjustment(literal) = &value.kind else { return None };
    (&*name.text == setting && unit.origin(item.span).version == Version::Two).then_some(literal)
}

/// Emits code after which the stream is as it was before.
fn keeping_stream(code: &mut Code, span: Span, emit: impl FnOnce(&mut Code)) {
    let saved = code.fresh_reg(1);
    code.emit(Instr::SaveStream { to: saved }, span);
    emit(code);
    code.emit(Instr::RestoreStream { from: saved }, span);
}

impl Compiler<'_> {
    /// Emits a loop of operations: its first pass, and then copies of the points that this made.
    fn copying_loop(&mut self, repeat: &Loop, plan: Plan, context: BlockContext, span: Span) {
        let skip = self.code.emit(Instr::SkipIfBuilt(Offset::default()), span);
        let mark = self.code.fresh_reg(2);
        self.code
            .emit(Instr::MarkFigure { to: mark, opens: starts_by_drawing(&repeat.body) }, span);
        self.block(&repeat.body, context.inner());
        let copies = self.code.reg(Slot::Known(passes(repeat) - 1.0));
        let adjustment = self.code.adjustment(plan.folded);
        self.code.emit(Instr::CopyFigure { mark, copies, adjustment }, span);
        self.code.land(skip);
    }

    /// Emits a loop of calls or of commands.
    fn running_loop(&mut self, repeat: &Loop, plan: Plan, context: BlockContext, span: Span) {
        let count = match &repeat.bounds.kind {
            ExprKind::Number { text, .. } => text.as_bytes(),
            _ => &[],
        };
        let tag = plan.feed(self.tags.hasher(Tag::ZERO).feed(count)).finish();
        let (saved, counter) = (self.code.fresh_reg(1), self.code.fresh_reg(3));
        self.code.emit(Instr::SaveStream { to: saved }, span);
        self.code.assign(counter, &[0.0, passes(repeat), 1.0].map(Slot::Known), span);
        self.code.emit(Instr::Push, span);
        let pass = self.code.here();
        self.block(&repeat.body, context.inner());
        plan.emit(&mut self.code, Target::Current, None);
        // A loop of one call mixes its tag into the seed that the last child was made from.
        let mix = if is_one_call(repeat) { Instr::MixTagAhead(tag) } else { Instr::MixTag(tag) };
        self.code.emit(mix, span);
        let back = self.code.offset_back_to(pass);
        self.code.emit(Instr::NextPass { counter, back }, repeat.bounds.span);
        self.code.emit(Instr::Pop, span);
        self.code.emit(Instr::RestoreStream { from: saved }, span);
        self.code.emit(Instr::Skip(own_steps(repeat)), span);
    }
}

impl Walk for Version22 {
    /// The last `size` counts, and the first `tile` that has an area.
    fn choose_settings<'a>(
        &self,
        compiler: &mut Compiler<'a>,
        unit: &'a Unit,
        winners: &mut Winners<'a>,
    ) {
        let items = || unit.items.iter().enumerate();
        let size = items().rfind(|(_, item)| directive(unit, item, "CF::Size").is_some());
        let tile = items().find(|&(position, item)| {
            directive(unit, item, "CF::Tile").is_some_and(|literal| {
                compiler.go_to(position);
                let matrix = compiler.plan(literal).folded.matrix;
                matrix.x_axis.x > 0.0 && matrix.y_axis.y > 0.0
            })
        });
        for (name, chosen) in [("CF::Size", size), ("CF::Tile", tile)] {
            // A definition from outside the design still wins.
            if winners.get(name).is_some_and(|(_, item)| directive(unit, item, name).is_some()) {
                winners.replace(name, chosen);
            }
        }
    }

    fn plan(&self, compiler: &mut Compiler, literal: &Adjustment, owner: Owner) -> Plan {
        if compiler.names.origin(literal.span).version == Version::Three {
            return compiler.plan_terms(literal, owner);
        }
        let terms = literal.terms.iter().flat_map(|term| compiler.term(term).into_iter().rev());
        let terms = terms.collect();
        let texts = literal.terms.iter().map(|term| words::of_term(term).map(String::into_bytes));
        let texts = texts.collect::<Result<_, _>>();
        texts.and_then(|texts| Plan::as_in_2_2(literal, terms, texts)).unwrap_or_else(|problem| {
            compiler.problems.report(problem);
            compiler.plan_terms(&Adjustment { terms: Vec::new(), ..*literal }, owner)
        })
    }

    /// The start shape has no tag, and takes no step.
    fn begin_start(&self, code: &mut Code, plan: Plan, _: Tag, site: Option<Site>, span: Span) {
        keeping_stream(code, span, |code| plan.emit_child(code, Tag::ZERO, site, span));
    }

    fn call(&self, compiler: &mut Compiler, ReadyCall { plan, text, instr, span, .. }: ReadyCall) {
        let name = compiler.names.origin(span).as_saved(text);
        let tag = plan.call_tag(&compiler.tags, &name);
        plan.emit_child(&mut compiler.code, Tag::ZERO, None, span);
        if matches!(instr, Instr::Finish(_)) {
            compiler.code.emit(instr, span);
            return;
        }
        keeping_stream(&mut compiler.code, span, |code| {
            code.emit(Instr::MixTagAhead(tag), span);
            code.emit(instr, span);
        });
    }

    fn repeat(
        &self,
        compiler: &mut Compiler,
        repeat: &Loop,
        push: Instr,
        context: BlockContext,
        span: Span,
    ) {
        if repeat.version == Version::Three {
            return compiler.repeat(repeat, push, context, span);
        }
        let plan = compiler.plan(&repeat.adjustment);
        if push == Instr::PushOutline {
            compiler.copying_loop(repeat, plan, context, span);
        } else {
            compiler.running_loop(repeat, plan, context, span);
        }
    }

    fn check_operation(&self, compiler: &mut Compiler, args: &[Expr]) {
        let is_own = |arg: &Expr| compiler.names.origin(arg.span).version == Version::Two;
        if let (true, Err(problem)) = (args.iter().all(is_own), words::of_arguments(args)) {
            compiler.problems.report(problem);
        }
    }
}
