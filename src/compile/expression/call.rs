//! Whatever is written `name(…)`: functions, `if`, `select`, and shapes with arguments.

use super::builtin;
use super::checks;
use crate::base::diagnostic::{Problem, Span};
use crate::compile::Compiler;
use crate::compile::emit::code;
use crate::compile::entropy::marks::Mark;
use crate::compile::value::{Dependence, ExprValue, Slot, ValueType};
use crate::model::primitive::Primitive;
use crate::program::{Instr, Offset, ShapeId, Type};
use crate::syntax::tree::{Args, Expr, Function, Name, Param, TypeName};

/// A shape that is named outright, with its arguments.
pub struct ShapeCall {
    pub shape: ShapeId,
    pub args: Vec<Slot>,
    pub is_constant: bool,
}

impl Compiler<'_> {
    /// Whether `name(…)` is an expression, and not a shape with arguments.
    pub fn is_function(&self, name: &Name) -> bool {
        matches!(&*name.text, "if" | "select")
            || builtin::find(&name.key()).is_some()
            || self.declared.function_ids.contains_key(&self.qualified(name))
    }

    pub fn call(&mut self, name: &Name, args: &Args, span: Span) -> ExprValue {
        if self.is_in_gap(name) {
            return ExprValue::ERROR;
        }
        if !self.is_function(name) {
            if self.variable(name).is_some() {
                let problem = Problem::error(
                    name.span,
                    format!("`{}` is a variable, not a function", name.text),
                );
                return self.fail(
                    problem.hint("write `*` to multiply, or `[ ]` to take a member of a vector"),
                );
            }
            if Primitive::NAMED.iter().any(|&(_, primitive)| primitive == &*name.text) {
                self.note_extension(span, "`()` after a primitive in an expression");
            }
            self.text.extend_from_slice(self.unit.origin(name.span).namespace.as_bytes());
            self.text.extend_from_slice(name.text.as_bytes());
            return self
                .shape_call(name, args, span)
                .map_or(ExprValue::ERROR, |call| self.shape_value(call, span));
        }
        let Args::Given(args) = args else {
            return self.fail(Problem::error(span, "only a shape can take `(=)`"));
        };
        match (
            &*name.text,
            builtin::find(&name.key()),
            self.declared.function_ids.get(&self.qualified(name)),
        ) {
            (_, Some(found), _) => self.builtin(name, found, args, span),
            (_, _, Some(&index)) => self.user_function(index, args, span),
            (choice, ..) => self.choice(choice == "if", args, span),
        }
    }

    /// Checks arguments against parameters, and gives all their words.
    fn pass(
        &mut self,
        name: &Name,
        params: &[Param],
        values: &[ExprValue],
        args: &[Expr],
        span: Span,
    ) -> Option<Vec<Slot>> {
        if params.len() != args.len() {
            let problem = checks::wrong_count(
                &format!("`{}`", name.text),
                args.len(),
                &checks::describe_count(&(params.len()..=params.len())),
                span,
            );
            let names: Vec<&str> = params.iter().map(|param| &*param.name.text).collect();
            self.report(if params.is_empty() {
                problem
            } else {
                problem.hint(format!("it is declared as `{}({})`", name.text, names.join(", ")))
            });
            return None;
        }
        let mut all_fit = true;
        for ((param, value), arg) in params.iter().zip(values).zip(args) {
            all_fit &= self.check_type(value, arg, param.type_name.into());
            if param.type_name == TypeName::Natural && !value.is_natural && !value.is_error() {
                self.note_impurity(
                    arg.span,
                    "a `natural` argument that may not be a natural number",
                );
            } else if param.type_name == TypeName::Natural
                && value.constant_word().is_some_and(|number| number > self.switches.max_natural)
            {
                self.note_impurity(arg.span, "a `natural` argument above `CF::MaxNatural`");
            }
        }
        all_fit.then(|| values.iter().flat_map(|value| value.slots.iter().copied()).collect())
    }

    /// Appends the text of the arguments; the caller has appended the name.
    pub fn shape_call(&mut self, name: &Name, args: &Args, span: Span) -> Option<ShapeCall> {
        if self.is_in_gap(name) {
            return None;
        }
        let shape = self.shape_id(name);
        let declared = &mut self.declared.shapes[shape.index()];
        let params = declared.params;
        let is_declared = declared.is_declared;
        if !is_declared && !matches!(args, Args::Given(args) if args.is_empty()) {
            self.report(self.unknown_callee(name));
            return None;
        }
        declared.first_use.get_or_insert(name.span);
        let Args::Given(args) = args else { return self.inherit(shape, name, span) };
        let values = self.arguments(args);
        for ((param, value), arg) in params.iter().zip(&values).zip(args) {
            if matches!(param.type_name, TypeName::Number | TypeName::Vector(_))
                && value.dependence == Dependence::Computed
                && !value.is_natural
            {
                self.note_impurity(
                    arg.span,
                    "a `number` argument that is computed from a parameter",
                );
            }
        }
        Some(ShapeCall {
            shape,
            args: self.pass(name, params, &values, args, span)?,
            is_constant: values.iter().all(|value| value.is_constant),
        })
    }

    fn unknown_callee(&self, name: &Name) -> Problem {
        let problem =
            Problem::error(name.span, format!("there is no function or shape `{}`", name.text));
        match &*name.text {
            "pow" => return problem.hint("write `a ^ b`"),
            "round" => return problem.hint("write `floor(n + 0.5)`"),
            "ceil" => return problem.respell("ceil", "ceiling"),
            "ln" => return problem.respell("ln", "log"),
            "random" => return problem.respell("random", "rand"),
            _ => {}
        }
        let functions = self.declared.functions.iter().map(|function| &*function.syntax.name.text);
        let candidates = builtin::BUILTINS
            .iter()
            .map(|&(name, ..)| name)
            .chain(["select"])
            .chain(functions)
            .chain(self.shape_names());
        if self.problems.is_full() { problem } else { problem.suggest(&name.text, candidates) }
    }

    fn inherit(&mut self, shape: ShapeId, name: &Name, span: Span) -> Option<ShapeCall> {
        if self
            .within
            .is_some_and(|current| self.code.program.shapes[current.index()].name.is_empty())
        {
            // The declaration of the calling shape is broken, so its parameters are not known.
            return None;
        }
        let types = |shape: ShapeId| {
            self.declared.shapes[shape.index()]
                .params
                .iter()
                .map(|param| ValueType::from(param.type_name))
        };
        let Some(current) = self.within.filter(|&current| types(current).eq(types(shape))) else {
            self.report(Problem::error(
                span,
                format!("`(=)` needs `{}` to have parameters of the same types as the shape that calls it", name.text),
            ));
            return None;
        };
        Some(ShapeCall {
            shape,
            args: code::slots_of(self.code.program.shapes[current.index()].params.clone()),
            is_constant: false,
        })
    }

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

    fn user_function(&mut self, index: usize, args: &[Expr], span: Span) -> ExprValue {
        let declared = self.declared.functions[index];
        let Function { name, result, params, body } = declared.syntax;
        self.declared.note_use(&self.qualified(name));
        let values = self.arguments(args);
        self.text.extend_from_slice(name.text.as_bytes());
        let Some(words) = self.pass(name, params, &values, args, span) else {
            return ExprValue::ERROR;
        };
        let value_type = ValueType::from(*result);
        let dependence = ExprValue::derived(Vec::new(), &values).dependence;
        // Inlining is paid for from the work limit, so it stops well short of that.
        let slots = if declared.is_inlined && (self.is_inlining || !self.work.is_half_spent()) {
            let outer =
                (std::mem::take(&mut self.locals), self.position, self.within, self.is_inlining);
            self.position = declared.position;
            self.within = None;
            self.is_inlining = true;
            for (param, value) in params.iter().zip(values) {
                self.define_local(&param.name, ExprValue::new(value.kind, value.slots));
            }
            let (value, _) = self.with_text(|this| this.expression(body));
            (self.locals, self.position, self.within, self.is_inlining) = outer;
            value.slots
        } else {
            // A function that passes its own parameters on in another order copies them, so that it
            // can still be a tail call.
            let own = self.code.program.routines[declared.routine.index()].params.clone();
            let copy = |(word, param): (Slot, usize)| match word {
                Slot::Reg(from) if (own.start..param).contains(&from.index()) => {
                    self.code.produce(1, span, |to| Instr::Move { to, from })[0]
                }
                _ => word,
            };
            let words: Vec<Slot> = words.into_iter().zip(own.clone()).map(copy).collect();
            let args = self.code.list(&words);
            self.code.produce(value_type.words, span, |to| Instr::CallFunction {
                routine: declared.routine,
                args,
                to,
            })
        };
        if slots.is_empty() {
            return ExprValue::ERROR;
        }
        ExprValue {
            is_natural: *result == TypeName::Natural,
            dependence,
            ..ExprValue::new(value_type.kind, slots)
        }
    }

    /// `if(c, a, b)` or `select(i, a, b, …)`.
    fn choice(&mut self, is_if: bool, args: &[Expr], span: Span) -> ExprValue {
        if !self.check_count(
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
                Mark::PAREN.append_to(&mut this.text);
            }
            value
        };
        let selector = part(self, &args[0]);
        self.note_constant_variable(&selector, &args[0], "as the selector of `if()` or `select()`");
        if args.len() == 2 {
            self.note_extension(span, "a `select()` with one choice");
        }
        let start = self.code.here();
        let mut arms: Vec<_> =
            args[1..].iter().map(|arg| (part(self, arg), self.code.cut(start))).collect();
        Mark::LIST.append_to(&mut self.text);
        Mark::SELECT.append_to(&mut self.text);

        // An unknown name is a shape, and must not make the other arms look wrong.
        let is_sound = |((value, _), arg): &(&(ExprValue, _), &Expr)| {
            !value.is_error() && self.unknown_name(value, arg).is_none()
        };
        let value_type = arms
            .iter()
            .zip(&args[1..])
            .find(is_sound)
            .map_or(arms[0].0.value_type(), |((value, _), _)| value.value_type());
        let faults = arms
            .iter()
            .zip(&args[1..])
            .filter(|((value, _), arg)| {
                value.is_error() || !self.check_type(value, arg, value_type)
            })
            .count();
        let (Some(index), 0) = (self.check_scalar(&selector, &args[0]), faults) else {
            return ExprValue::ERROR;
        };
        let summary = ExprValue::derived(Vec::new(), arms.iter().map(|(value, _)| value));
        let dependence = ExprValue::derived(Vec::new(), [&summary, &selector]).dependence;

        if let Some(known) = index.known() {
            let chosen = if is_if {
                usize::from(known == 0.0)
            } else {
                (known as usize).min(arms.len() - 1)
            };
            let (value, fragment) = arms.swap_remove(chosen);
            self.code.paste(fragment);
            return ExprValue { is_constant: value.is_constant && selector.is_constant, ..value };
        }
        let result = self.code.fresh(value_type.words);
        let last = arms.len() - 1;
        let value = self.code.reg(index);
        let (branch, table) = if is_if {
            (self.code.emit(Instr::JumpIfZero { value, by: Offset::default() }, span), None)
        } else {
            let (at, table) = self.code.switch(index, span);
            (at, Some(table))
        };
        let mut exits = Vec::new();
        for (position, (value, fragment)) in arms.into_iter().enumerate() {
            // The first arm is the default, and takes everything below 1.
            match table {
                Some(table) if position > 0 => {
                    let case = (
                        position as f64,
                        if position == last { f64::INFINITY } else { position as f64 },
                        self.code.offset_from(branch),
                    );
                    self.code.program.switches[table.index()].cases.push(case);
                }
                _ => self.code.land(branch),
            }
            self.code.paste(fragment);
            self.code.assign(crate::program::Reg(result.start as u32), &value.slots, span);
            if position < last {
                exits.push(self.code.emit(Instr::Jump(Offset::default()), span));
            }
        }
        exits.into_iter().for_each(|exit| self.code.land(exit));
        ExprValue {
            is_natural: summary.is_natural,
            dependence,
            ..ExprValue::new(value_type.kind, code::slots_of(result))
        }
    }
}
