//! What only paths hold: operations, `FILL` and `STROKE`, and subpaths.

use super::Compiler;
use super::call::{Callee, CalleeKind, ShapeCall};
use super::statement::BlockContext;
use crate::base::diagnostic::{Problem, Span};
use crate::compile::checks;
use crate::compile::dialect::Owner;
use crate::compile::entropy::sites::{self, Role, Site};
use crate::compile::lints::notes;
use crate::compile::value::{ExprValue, Slot};
use crate::model::flags::Flags;
use crate::model::primitive::Primitive;
use crate::program::{Body, Instr, Type};
use crate::syntax::tree::{Adjustment, Args, Expr, ExprKind, Operation, Statement, TermKind};

const DEFAULT_STROKE_WIDTH: f64 = 0.1;

impl Compiler<'_> {
    /// The instruction that starts a loop or transform. In a path, one that holds only operations
    /// transforms their points.
    pub fn push_for(&self, construct: &Statement, context: BlockContext) -> Instr {
        let mut is_command = |statement: &Statement| self.names.paints(statement);
        if context.is_path && !construct.any(&mut is_command) {
            Instr::PushOutline
        } else {
            Instr::Push
        }
    }

    /// Compiles arguments that are numbers and, last, flags.
    fn numbers_and_flags(&mut self, args: &[Expr], is_stroke: bool) -> Option<(Vec<Slot>, Flags)> {
        let mut members: Vec<(ExprValue, &Expr)> =
            args.iter().map(|arg| (self.expression(arg), arg)).collect();
        let mut flags = Flags::NONE;
        if let Some((value, arg)) = members.pop_if(|(value, _)| value.kind == Type::Flags) {
            let Some(word) = value.slots[0].known() else {
                self.problems
                    .report(Problem::error(arg.span, "the flags of a path must be constant"));
                return None;
            };
            self.checker().note_constant_variable(&value, arg, "as the flags of a path");
            flags = Flags::from_number(word);
        }
        if let (true, Some((width, arg))) = (is_stroke, members.first()) {
            self.checker().note_constant_variable(width, arg, "as the width of a stroke");
        }
        Some((self.checker().join_numbers(members)?.slots, flags))
    }

    /// A path operation, such as `LINETO`.
    pub fn operation(&mut self, operation: Operation, args: &[Expr], span: Span) {
        self.walk.check_operation(self, args);
        let Some((numbers, flags)) = self.numbers_and_flags(args, false) else { return };
        notes::note_operation_flags(&mut self.problems, operation.segment, flags, span);
        let (counts, wanted) = operation.signature(flags);
        if !counts.contains(&numbers.len()) {
            return self.problems.report(checks::wrong_count(
                &format!("`{}`", operation.name()),
                numbers.len(),
                wanted,
                span,
            ));
        }
        let args = self.code.list(&numbers);
        let flags = flags | self.dialect.operation_flags();
        self.code.emit(Instr::Operation { operation, flags, args }, span);
    }

    /// A `FILL` or a `STROKE`, or else the error for a call of a shape.
    pub fn command(&mut self, command: &Expr, adjustment: &Adjustment, span: Span) {
        let (name, args) = match &command.kind {
            ExprKind::Name(name) => (&*name.text, &[][..]),
            ExprKind::Call { name, args: Args::Given(args) } => (&*name.text, &args[..]),
            _ => ("", &[][..]),
        };
        if !matches!(name, "FILL" | "STROKE") {
            let problem = Problem::error(command.span, "a path cannot call a shape")
                .hint(format!("to add its outline, write `path {name} []`"));
            return self.problems.report(
                problem.suggest(name, ["FILL", "STROKE"].into_iter().chain(Operation::names())),
            );
        }
        let mut plan = self.plan_for(adjustment, Owner::Other);
        let start = self.code.here();
        let Some((mut widths, mut flags)) = self.numbers_and_flags(args, name == "STROKE") else {
            return;
        };
        if name == "FILL" {
            notes::note_fill_flags(&mut self.problems, flags, command.span);
        }
        let tag = plan.call_tag(&self.tags, name.as_bytes());
        let terms_sample = plan.may_sample();
        for extra in std::mem::take(&mut plan.extras) {
            match (extra.kind, extra.numbers()) {
                (TermKind::Flags, &[Slot::Known(word)]) => flags = flags | Flags::from_number(word),
                (_, numbers) if name == "STROKE" => widths = numbers.to_vec(),
                _ => self.problems.report(
                    Problem::warning(extra.span, "`FILL` has no width").lint("ignored-term"),
                ),
            }
            self.code.paste(extra.code);
        }
        let width_code = self.code.cut(start);
        if !self.checker().check_count(
            &format!("`{name}`, flags aside,"),
            widths.len(),
            0..=usize::from(name == "STROKE"),
            command.span,
        ) {
            return;
        }
        let site = self.sites.next(Role::PathStep, terms_sample || width_code.may_sample());
        let width_site = site.as_ref().map(Site::seed);
        plan.emit_child(&mut self.code, tag, site, span);
        sites::paste(&mut self.code, width_code, width_site.as_ref(), span);
        let width = self.code.reg(widths.pop().unwrap_or(Slot::Known(DEFAULT_STROKE_WIDTH)));
        self.code.emit(
            if name == "STROKE" { Instr::Stroke { flags, width } } else { Instr::Fill { flags } },
            span,
        );
    }

    /// A `path NAME [ ]` inside a path.
    pub fn subpath(&mut self, shape: &Expr, adjustment: &Adjustment, span: Span) {
        let callee = self.callee(shape);
        let plan = self.plan(adjustment);
        let Some(Callee { kind, code, text }) = callee else { return };
        let (push, call) = match kind {
            CalleeKind::Computed(value) => {
                (Instr::PushForSubpath { value }, Instr::SubpathValue { value })
            }
            CalleeKind::Named(ShapeCall { shape: id, args, .. }) => {
                let push = match self.names.shapes[id].body {
                    Body::Rules(_) => {
                        return self.problems.report(Problem::error(
                            shape.span,
                            "a subpath must be a path or a primitive, but this shape has rules",
                        ));
                    }
                    Body::Path { has_commands: true, .. } => Instr::Push,
                    Body::Primitive(Primitive::Fill) => {
                        self.problems.note_extension(shape.span, "`FILL` as a subpath");
                        Instr::PushOutline
                    }
                    _ => Instr::PushOutline,
                };
                (push, Instr::Subpath { shape: id, args: self.code.list(&args) })
            }
        };
        let site = self.sites.next(Role::PathCall, true);
        let seed = site.as_ref().map(Site::seed);
        sites::paste(&mut self.code, code, site.as_ref(), span);
        self.code.emit(push, span);
        let tag = plan.call_tag(&self.tags, &text);
        plan.emit_child(&mut self.code, tag, site, span);
        sites::reseed(&mut self.code, seed.as_ref(), span);
        self.code.emit(call, span);
        self.code.emit(Instr::Pop, span);
    }
}
