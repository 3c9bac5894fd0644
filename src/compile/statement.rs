//! Blocks, definitions and calls of shapes.

use super::Compiler;
use super::adjustment::Plan;
use super::emit::code::Fragment;
use super::entropy::sites::{Role, Site};
use super::expression::call::ShapeCall;
use super::value::{ExprValue, Slot, StateMask, ValueType};
use crate::base::diagnostic::{Problem, Span};
use crate::model::adjustment::Time;
use crate::program::{Body, Instr, Reg, Seeding, ShapeId, Target, Type};
use crate::random::Tag;
use crate::syntax::tree::{Adjustment, Args, Definition, Expr, ExprKind, Statement, StatementKind};

/// What a statement needs to know about the blocks around it.
#[derive(Clone, Copy)]
pub struct BlockContext {
    pub is_path: bool,
    /// Whether the block runs, once and untransformed, whenever its rule does.
    pub is_certain: bool,
    /// In the body of `clone`: where the stream is kept that each element starts from.
    pub is_clone: Option<Reg>,
}

impl BlockContext {
    pub fn inner(self) -> Self {
        Self { is_certain: false, is_clone: None, ..self }
    }
}

/// The shape of a call, with the code that evaluates it and the text that its tag hashes.
pub struct Callee {
    pub kind: CalleeKind,
    pub code: Fragment,
    pub text: Vec<u8>,
}

/// Whether a call's shape is known now, or only when it runs.
pub enum CalleeKind {
    Named(ShapeCall),
    Computed(Reg),
}

impl Compiler<'_> {
    pub fn block(&mut self, body: &[Statement], context: BlockContext) {
        self.in_block(|this| this.statements(body, context));
    }

    pub fn statements(&mut self, body: &[Statement], context: BlockContext) {
        let is_operation =
            |statement: &Statement| matches!(statement.kind, StatementKind::Operation { .. });
        for run in body.chunk_by(|first, second| {
            is_operation(first) && is_operation(second) && context.is_clone.is_none()
        }) {
            let start = self.code.here();
            let restore = context
                .is_clone
                .map(|from| self.code.emit(Instr::RestoreStream { from }, run[0].span));
            let skip = is_operation(&run[0])
                .then(|| self.code.emit(Instr::SkipIfBuilt(Default::default()), run[0].span));
            run.iter().for_each(|statement| self.statement(statement, context));
            skip.into_iter().for_each(|skip| self.code.land(skip));
            // What is dropped is no element of a clone, but a constant definition is one.
            let is_definition = matches!(run[0].kind, StatementKind::Variable(_));
            if restore.is_some() && !is_definition && self.code.since(start).len() == 1 {
                self.code.cut(start);
            }
        }
    }

    fn statement(&mut self, statement: &Statement, context: BlockContext) {
        let start = self.code.here();
        let span = statement.span;
        self.text.clear();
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
                self.draw(shape, adjustment, context, span)
            }
            StatementKind::Operation { operation, args } if context.is_path => {
                self.sited(Role::PathStep, span, |this| this.operation(*operation, args, span))
            }
            StatementKind::Operation { operation, .. } => {
                self.report(
                    Problem::error(span, format!("`{}` belongs in a path", operation.name()))
                        .hint("declare this shape with `path NAME { … }`"),
                );
            }
            StatementKind::Variable(definition) => {
                if definition.name.text.starts_with("CF::") {
                    return self.report(Problem::error(
                        definition.name.span,
                        "a setting must stand outside every shape",
                    ));
                }
                let value = self.definition(definition);
                self.note_shared_name(&definition.name, false);
                self.define_local(&definition.name, value);
            }
            StatementKind::Switch { value, cases } => self.switch(value, cases, context, span),
            StatementKind::Loop(repeat) => {
                self.repeat(repeat, self.push_for(statement, context), context, span)
            }
            StatementKind::If { condition, then, otherwise } => {
                self.condition(condition, then, otherwise, context)
            }
            StatementKind::Transform { entries, is_clone, body } => {
                self.transform(entries, *is_clone, body, self.push_for(statement, context), context)
            }
        }
        // These are still compiled for their errors, but must not touch the stream.
        let may_drop = matches!(
            statement.kind,
            StatementKind::Loop(_) | StatementKind::If { .. } | StatementKind::Transform { .. }
        );
        let mut draws = |inner: &Statement| {
            matches!(
                inner.kind,
                StatementKind::Call { .. }
                    | StatementKind::Subpath { .. }
                    | StatementKind::Operation { .. }
            )
        };
        if may_drop && !statement.any(&mut draws) {
            self.code.cut(start);
        }
    }

    /// Emits a definition, which mixes its tag into the stream unless it is constant.
    pub fn definition(&mut self, definition: &Definition) -> ExprValue {
        let start = self.code.here();
        let span = definition.name.span;
        let value = self.sited(Role::Definition, span, |this| this.defined_value(definition));
        if !value.is_constant {
            let code = self.code.cut(start);
            // That of a bare literal also holds the tags that were folded into it.
            let tag = match definition.value.kind {
                ExprKind::Adjustment(_) => value.own_tag,
                _ => self.definition_tag(&definition.name),
            };
            self.code.emit(Instr::MixTag(tag), span);
            self.code.paste(code);
        }
        value
    }

    pub fn callee(&mut self, expr: &Expr) -> Option<Callee> {
        let start = self.code.here();
        let (kind, text) = self.with_text(|this| {
            let (name, args) = match &expr.kind {
                ExprKind::Name(name) => (name, &Args::NONE),
                ExprKind::Call { name, args } => (name, args),
                _ => return this.computed_callee(expr),
            };
            let is_call = matches!(expr.kind, ExprKind::Call { .. });
            let is_declared = this
                .declared
                .shape_ids
                .get(&this.qualified(name))
                .is_some_and(|shape| this.declared.shapes[shape.index()].is_declared);
            let is_user_function = this.declared.function_ids.contains_key(&this.qualified(name));
            // A shape may share its name with a built-in function, or with a variable that is no
            // shape.
            if is_call && is_user_function {
                this.text.extend_from_slice(name.text.as_bytes());
                this.computed_callee(expr)
            } else if this
                .variable(name)
                .is_some_and(|variable| variable.kind == Type::Shape || !is_declared)
                || (is_call && !is_declared && this.is_function(name))
            {
                let bare = Expr { kind: ExprKind::Name(name.clone()), span: name.span };
                let has_no_args =
                    matches!(args, Args::Given(args) if args.is_empty()) && !this.is_function(name);
                this.computed_callee(if has_no_args { &bare } else { expr })
            } else {
                this.text.extend_from_slice(name.text.as_bytes());
                this.shape_call(name, args, expr.span).map(CalleeKind::Named)
            }
        });
        let code = self.code.cut(start);
        Some(Callee { kind: kind?, code, text })
    }

    fn computed_callee(&mut self, expr: &Expr) -> Option<CalleeKind> {
        let value = self.expression(expr);
        self.check_type(&value, expr, ValueType { kind: Type::Shape, words: 1 }).then(
            || match value.slots[0] {
                Slot::Known(shape) => CalleeKind::Named(ShapeCall {
                    shape: ShapeId(shape as u32),
                    args: Vec::new(),
                    is_constant: true,
                }),
                Slot::Reg(register) => CalleeKind::Computed(register),
            },
        )
    }

    /// The tag of a call: its terms, and then the text of its shape or command.
    pub fn call_tag(&self, plan: &Plan, text: &[u8]) -> Tag {
        plan.feed(self.hasher(Tag::ZERO)).feed(text).finish() ^ plan.folded_tags
    }

    /// Emits the making of the child's state.
    pub fn begin_child(&mut self, tag: Tag, plan: Plan, site: Option<Site>, span: Span) {
        let folded = self.code.adjustment(plan.folded);
        self.code.emit(Instr::BeginChild { tag, folded }, span);
        self.apply_terms(plan.rest, Target::Child, site);
    }

    fn draw(&mut self, shape: &Expr, adjustment: &Adjustment, context: BlockContext, span: Span) {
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
                let computes = |mask| plan.rest.iter().any(|term| term.changes().overlap(mask));
                if context.is_certain
                    && !computes(StateMask::TIME)
                    && plan.folded.time() == Time::IDENTITY
                {
                    self.call_graph.add_certain_call(
                        shape,
                        (!computes(StateMask::GEOMETRY)).then_some(plan.folded.matrix),
                    );
                }
                let draw = Instr::CallShape { shape, args: self.code.list(&args) };
                match self.code.program.shapes[shape.index()].body {
                    Body::Primitive(primitive) => (Role::Primitive, Instr::Finish(primitive)),
                    Body::Path { .. } => (Role::PathCall, draw),
                    _ => (Role::RuleCall, draw),
                }
            }
        };
        let site = self
            .sites
            .next(role, role != Role::Primitive || plan.may_sample() || code.may_sample());
        let seed = site.as_ref().filter(|_| role != Role::Primitive).map(Site::seed);
        self.place(code, site.as_ref(), span);
        self.begin_child(self.call_tag(&plan, &text), plan, site, span);
        self.reseed(seed.as_ref(), span);
        self.code.emit(instr, span);
    }
}
