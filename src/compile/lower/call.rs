//! Whatever is written `name(…)`: functions, `if`, `select`, and shapes with arguments.

use super::Compiler;
use crate::base::diagnostic::{Problem, Span};
use crate::compile::emit::{Fragment, slots_of};
use crate::compile::entropy::marks::Mark;
use crate::compile::expression::builtin::{self, Builtin};
use crate::compile::expression::builtin_call;
use crate::compile::expression::choice::Choice;
use crate::compile::names::{BodyScope, DeclaredFunction};
use crate::compile::value::{ExprValue, Slot, ValueType};
use crate::model::primitive::Primitive;
use crate::program::{Instr, Reg, ShapeId, Type};
use crate::syntax::tree::{Args, Expr, ExprKind, Function, Name, TypeName};

/// A shape that is named outright, with its arguments.
pub struct ShapeCall {
    pub shape: ShapeId,
    pub args: Vec<Slot>,
    pub is_constant: bool,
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
    /// The value of `name(args)`.
    pub fn call(&mut self, name: &Name, args: &Args, span: Span) -> ExprValue {
        if self.names.is_in_gap(name) {
            return ExprValue::ERROR;
        }
        if !self.names.is_function(name) {
            if self.names.variable(name).is_some() {
                let problem = Problem::error(
                    name.span,
                    format!("`{}` is a variable, not a function", name.text),
                );
                return self.problems.fail(
                    problem.hint("write `*` to multiply, or `[ ]` to take a member of a vector"),
                );
            }
            if Primitive::NAMED.iter().any(|&(_, primitive)| primitive == &*name.text) {
                self.problems.note_extension(span, "`()` after a primitive in an expression");
            }
            self.tags.spell(&self.names.origin(name.span).namespace);
            self.tags.spell(&name.text);
            return self
                .shape_call(name, args, span)
                .map_or(ExprValue::ERROR, |call| self.shape_value(call, span));
        }
        let Args::Given(args) = args else {
            return self.problems.fail(Problem::error(span, "only a shape can take `(=)`"));
        };
        match (builtin::find(&name.key()), self.names.function(name)) {
            (Some(found), _) => self.builtin(name, found, args, span),
            (_, Some(declared)) => self.user_function(declared, args, span),
            _ => self.choice(&*name.text == "if", args, span),
        }
    }

    /// A call of a built-in function.
    fn builtin(
        &mut self,
        name: &Name,
        (builtin, mark): (Builtin, Mark),
        args: &[Expr],
        span: Span,
    ) -> ExprValue {
        let mut values = self.arguments(args);
        self.dialect.order_arguments(builtin, &mut values);
        if args.is_empty()
            && matches!(builtin, Builtin::Rand | Builtin::RandInt | Builtin::RandStatic)
        {
            self.tags.mark(Mark::LIST);
        }
        self.tags.mark(mark);
        let Some(all) = builtin_call::check(&mut self.checker(), builtin, name, values, args, span)
        else {
            return ExprValue::ERROR;
        };
        if matches!(builtin, Builtin::Frame(_)) {
            self.switches.note_frames();
        }
        let slots = builtin_call::emit(
            &mut self.code,
            &self.switches,
            &self.statics,
            builtin,
            &all.slots,
            span,
        );
        ExprValue {
            is_constant: all.is_constant && !builtin.varies(),
            is_natural: builtin.is_natural(all.is_natural),
            ..ExprValue::derived(slots, [&all])
        }
    }

    /// A call of one of the design's own functions.
    fn user_function(
        &mut self,
        declared: DeclaredFunction,
        args: &[Expr],
        span: Span,
    ) -> ExprValue {
        let Function { name, result, params, .. } = declared.syntax;
        self.names.overrides.note_use(&self.names.qualified(name));
        let values = self.arguments(args);
        self.tags.spell(&name.text);
        let Some(words) = self.checker().check_arguments(name, params, &values, args, span) else {
            return ExprValue::ERROR;
        };
        let dependence = ExprValue::derived(Vec::new(), &values).dependence;
        // Inlining is paid for from the work limit, so it stops well short of that.
        let can_afford = self.names.scopes.is_inlining() || !self.work.is_half_spent();
        let slots = if declared.is_inlined && can_afford {
            self.inline(declared, values)
        } else {
            self.code.call_function(declared.routine, words, span)
        };
        if slots.is_empty() {
            return ExprValue::ERROR;
        }
        ExprValue {
            is_natural: *result == TypeName::Natural,
            dependence,
            ..ExprValue::new(ValueType::from(*result).kind, slots)
        }
    }

    /// Compiles a copy of a function's body with these arguments, and gives the words of its value.
    fn inline(&mut self, declared: DeclaredFunction, values: Vec<ExprValue>) -> Vec<Slot> {
        let caller = self.names.scopes.enter(BodyScope::inlined(declared.position));
        let was_muted = self.problems.set_muted(true);
        for (param, value) in declared.syntax.params.iter().zip(values) {
            self.define_local(&param.name, ExprValue::new(value.kind, value.slots));
        }
        let (value, _) = self.with_text(|this| this.expression(&declared.syntax.body));
        self.problems.set_muted(was_muted);
        self.names.scopes.enter(caller);
        value.slots
    }

    /// `if(c, a, b)` or `select(i, a, b, …)`.
    fn choice(&mut self, is_if: bool, args: &[Expr], span: Span) -> ExprValue {
        if !self.checker().check_count(
            if is_if { "`if`" } else { "`select`" },
            args.len(),
            if is_if { 3..=3 } else { 2..=usize::MAX },
            span,
        ) {
            return ExprValue::ERROR;
        }
        let part = |this: &mut Self, arg| {
            let value = this.expression(arg);
            if !is_if {
                this.tags.mark(Mark::PAREN);
            }
            value
        };
        let selector = part(self, &args[0]);
        self.checker().note_constant_variable(
            &selector,
            &args[0],
            "as the selector of `if()` or `select()`",
        );
        if args.len() == 2 {
            self.problems.note_extension(span, "a `select()` with one choice");
        }
        let start = self.code.here();
        let arms = args[1..].iter().map(|arg| (part(self, arg), self.code.cut(start))).collect();
        self.tags.mark(Mark::LIST);
        self.tags.mark(Mark::SELECT);

        let choice = Choice { is_if, selector, arms };
        let index = choice.check(&mut self.checker(), args);
        index.map_or(ExprValue::ERROR, |index| choice.emit(&mut self.code, index, span))
    }

    /// A shape with its arguments. It spells the arguments, and the caller has spelt the name.
    pub fn shape_call(&mut self, name: &Name, args: &Args, span: Span) -> Option<ShapeCall> {
        if self.names.is_in_gap(name) {
            return None;
        }
        let shape = self.names.shape_id(name);
        if !self.names.shapes.is_declared(shape)
            && !matches!(args, Args::Given(args) if args.is_empty())
        {
            let problem = self.checker().unknown_callee(name);
            self.problems.report(problem);
            if let Args::Given(args) = args
                && self.names.records_unknown_calls()
            {
                let values = self.arguments(args);
                self.names.record_unknown_call(name, &values);
            }
            return None;
        }
        self.names.shapes.note_use(shape, name.span);
        let Args::Given(args) = args else { return self.inherit(shape, name, span) };
        let values = self.arguments(args);
        let params = self.names.shapes.params(shape);
        Some(ShapeCall {
            shape,
            args: self.checker().check_shape_arguments(name, params, &values, args, span)?,
            is_constant: values.iter().all(|value| value.is_constant),
        })
    }

    /// `name(=)`, which passes on the parameters of the calling shape.
    fn inherit(&mut self, shape: ShapeId, name: &Name, span: Span) -> Option<ShapeCall> {
        let caller = self.names.scopes.shape();
        if caller.is_some_and(|caller| self.names.shapes.is_broken(caller)) {
            // The declaration of the calling shape is broken, so its parameters are not known.
            return None;
        }
        let types = |shape: ShapeId| {
            self.names.shapes.params(shape).iter().map(|param| ValueType::from(param.type_name))
        };
        let Some(current) = caller.filter(|&current| types(current).eq(types(shape))) else {
            self.problems.report(Problem::error(
                span,
                format!("`(=)` needs `{}` to have parameters of the same types as the shape that calls it", name.text),
            ));
            return None;
        };
        Some(ShapeCall {
            shape,
            args: slots_of(self.names.shapes[current].params.clone()),
            is_constant: false,
        })
    }

    /// A shape and its arguments as one value.
    pub fn shape_value(
        &mut self,
        ShapeCall { shape, args, is_constant }: ShapeCall,
        span: Span,
    ) -> ExprValue {
        if args.is_empty() {
            return ExprValue::shape(shape);
        }
        let args = self.code.list(&args);
        ExprValue {
            is_constant,
            ..ExprValue::new(
                Type::Shape,
                self.code.produce(1, span, |to| Instr::MakeShape { to, shape, args }),
            )
        }
    }

    /// Compiles what a statement calls, without placing its code.
    pub fn callee(&mut self, expr: &Expr) -> Option<Callee> {
        let start = self.code.here();
        let (kind, text) = self.with_text(|this| {
            let (name, args) = match &expr.kind {
                ExprKind::Name(name) => (name, &Args::NONE),
                ExprKind::Call { name, args } => (name, args),
                _ => return this.computed_callee(expr),
            };
            let is_call = matches!(expr.kind, ExprKind::Call { .. });
            let is_declared = this.names.is_declared_shape(name);
            let is_user_function = this.names.function(name).is_some();
            // A shape may share its name with a built-in function, or with a variable that is no
            // shape.
            if is_call && is_user_function {
                this.tags.spell(&name.text);
                this.computed_callee(expr)
            } else if this
                .names
                .variable(name)
                .is_some_and(|variable| variable.kind == Type::Shape || !is_declared)
                || (is_call && !is_declared && this.names.is_function(name))
            {
                let bare = Expr { kind: ExprKind::Name(name.clone()), span: name.span };
                let has_no_args = matches!(args, Args::Given(args) if args.is_empty())
                    && !this.names.is_function(name);
                this.computed_callee(if has_no_args { &bare } else { expr })
            } else {
                this.tags.spell(&name.text);
                this.shape_call(name, args, expr.span).map(CalleeKind::Named)
            }
        });
        let code = self.code.cut(start);
        Some(Callee { kind: kind?, code, text })
    }

    /// What a statement calls, where that is the value of an expression.
    fn computed_callee(&mut self, expr: &Expr) -> Option<CalleeKind> {
        let value = self.expression(expr);
        self.checker().check_type(&value, expr, ValueType { kind: Type::Shape, words: 1 }).then(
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
}
