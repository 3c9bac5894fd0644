//! Blocks, definitions and calls of shapes.

use super::Compiler;
use super::call::{Callee, CalleeKind, ShapeCall};
use crate::base::diagnostic::{Problem, Span};
use crate::compile::adjustment::Plan;
use crate::compile::entropy::sites::{self, Role, Site};
use crate::compile::value::{ExprValue, StateMask};
use crate::model::adjustment::Time;
use crate::program::{Body, Instr, Reg, Seeding};
use crate::syntax::tree::{Adjustment, Definition, Expr, ExprKind, Statement, StatementKind};

/// What a statement needs to know about the blocks around it.
#[derive(Clone, Copy)]
pub struct BlockContext {
    pub is_path: bool,
    /// Whether the block runs, once and untransformed, whenever its rule does.
    pub is_certain: bool,
    /// In the body of a `clone`, the register that holds the state which each statement starts from.
    pub clone_stream: Option<Reg>,
}

impl BlockContext {
    /// The context of a block inside this one.
    pub fn inner(self) -> Self {
        Self { is_certain: false, clone_stream: None, ..self }
    }
}

/// A call of a shape whose parts are compiled.
pub struct ReadyCall<'c> {
    pub plan: Plan,
    /// The text of the shape.
    pub text: &'c [u8],
    /// Under a seed, the site of its terms and that of the child's own seed.
    pub sites: [Option<Site>; 2],
    /// What queues or finishes the child.
    pub instr: Instr,
    pub span: Span,
}

impl Compiler<'_> {
    /// Compiles statements in a block of their own.
    pub fn block(&mut self, body: &[Statement], context: BlockContext) {
        self.in_block(|this| this.statements(body, context));
    }

    /// Compiles statements. A run of path operations is skipped as one when its figure is built already.
    pub fn statements(&mut self, body: &[Statement], context: BlockContext) {
        let is_operation =
            |statement: &Statement| matches!(statement.kind, StatementKind::Operation { .. });
        for run in body.chunk_by(|first, second| {
            is_operation(first) && is_operation(second) && context.clone_stream.is_none()
        }) {
            let start = self.code.here();
            let restore = context
                .clone_stream
                .map(|from| self.code.emit(Instr::RestoreStream { from }, run[0].span));
            let skip = is_operation(&run[0])
                .then(|| self.code.emit(Instr::SkipIfBuilt(Default::default()), run[0].span));
            run.iter().for_each(|statement| self.statement(statement, context));
            skip.into_iter().for_each(|skip| self.code.land(skip));
            // In a clone, a dropped statement does not restore the stream. A constant definition has no code
            // either, and does.
            let is_definition = matches!(run[0].kind, StatementKind::Variable(_));
            if restore.is_some() && !is_definition && self.code.since(start).len() == 1 {
                self.code.cut(start);
            }
        }
    }

    /// Compiles one statement.
    fn statement(&mut self, statement: &Statement, context: BlockContext) {
        let start = self.code.here();
        let span = statement.span;
        self.tags.clear();
        self.work.add(0);
        if self.work.is_spent() {
            return;
        }
        match &statement.kind {
            StatementKind::Call { shape, adjustment } if context.is_path => {
                self.command(shape, adjustment, span)
            }
            StatementKind::Subpath { shape, adjustment } if context.is_path => {
                self.subpath(shape, adjustment, span)
            }
            StatementKind::Call { shape, adjustment }
            | StatementKind::Subpath { shape, adjustment } => {
                self.call_shape(shape, adjustment, context, span)
            }
            StatementKind::Operation { operation, args } if context.is_path => {
                self.at_site(Role::PathStep, span, |this| this.operation(*operation, args, span))
            }
            StatementKind::Operation { operation, .. } => {
                self.problems.report(
                    Problem::error(span, format!("`{}` belongs in a path", operation.name()))
                        .hint("declare this shape with `path NAME { … }`"),
                );
            }
            StatementKind::Variable(definition) => {
                if definition.name.text.starts_with("CF::") {
                    return self.problems.report(Problem::error(
                        definition.name.span,
                        "a setting must stand outside every shape",
                    ));
                }
                let value = self.definition(definition);
                self.checker().note_shared_name(&definition.name, false);
                self.define_local(&definition.name, value);
            }
            StatementKind::Switch { value, cases } => self.switch(value, cases, context, span),
            StatementKind::Loop(repeat) => {
                self.walk.repeat(self, repeat, self.push_for(statement, context), context, span)
            }
            StatementKind::If { condition, then, otherwise } => {
                self.condition(condition, then, otherwise, context)
            }
            StatementKind::Transform { entries, is_clone, body } => {
                self.transform(entries, *is_clone, body, self.push_for(statement, context), context)
            }
        }
        // Context Free drops a loop, `if` or `transform` that holds no call and no operation. Its errors
        // count, but its code must not touch the stream.
        let may_drop = matches!(
            statement.kind,
            StatementKind::Loop(_) | StatementKind::If { .. } | StatementKind::Transform { .. }
        );
        let mut has_effect = |inner: &Statement| {
            matches!(
                inner.kind,
                StatementKind::Call { .. }
                    | StatementKind::Subpath { .. }
                    | StatementKind::Operation { .. }
            )
        };
        if may_drop && !statement.any(&mut has_effect) {
            self.code.cut(start);
        }
    }

    /// Emits a definition, which mixes its tag into the stream unless it is constant.
    pub fn definition(&mut self, definition: &Definition) -> ExprValue {
        let start = self.code.here();
        let span = definition.name.span;
        let value = self.at_site(Role::Definition, span, |this| this.defined_value(definition));
        if !value.is_constant {
            let code = self.code.cut(start);
            // The tag of a bare literal also holds the tags that were folded into it.
            let tag = match definition.value.kind {
                ExprKind::Adjustment(_) => value.own_tag,
                _ => self.tags.of_definition(&definition.name),
            };
            self.code.emit(Instr::MixTag(tag), span);
            self.code.paste(code);
        }
        value
    }

    /// A call of a shape in a rule.
    fn call_shape(
        &mut self,
        shape: &Expr,
        adjustment: &Adjustment,
        context: BlockContext,
        span: Span,
    ) {
        let callee = self.callee(shape);
        let plan = self.plan(adjustment);
        let Some(Callee { kind, code, text }) = callee else { return };
        let (role, instr) = match kind {
            CalleeKind::Computed(value) => {
                self.call_graph.add_call(None);
                (Role::RuleCall, Instr::CallShapeValue { value, seeding: Seeding::Call })
            }
            CalleeKind::Named(ShapeCall { shape, args, .. }) => {
                self.call_graph.add_call(Some(shape));

                if context.is_certain
                    && !plan.computes(StateMask::TIME)
                    && plan.folded.time() == Time::IDENTITY
                {
                    self.call_graph.add_certain_call(
                        shape,
                        (!plan.computes(StateMask::GEOMETRY)).then_some(plan.folded.matrix),
                    );
                }
                let call = Instr::CallShape { shape, args: self.code.list(&args) };
                match self.names.shapes[shape].body {
                    Body::Primitive(primitive) => (Role::Primitive, Instr::Finish(primitive)),
                    Body::Path { .. } => (Role::PathCall, call),
                    _ => (Role::RuleCall, call),
                }
            }
        };
        let site = self
            .sites
            .next(role, role != Role::Primitive || plan.may_sample() || code.may_sample());
        let seed = site.as_ref().filter(|_| role != Role::Primitive).map(Site::seed);
        sites::paste(&mut self.code, code, site.as_ref(), span);
        self.walk.call(self, ReadyCall { plan, text: &text, sites: [site, seed], instr, span });
    }
}
