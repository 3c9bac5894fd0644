//! Expressions.
//!
//! Compiling an expression gives an [`ExprValue`], which has a slot for each of its numbers. A slot
//! is either a number known now or the register that the emitted code leaves it in. So folding
//! constants is no pass of its own: an operator on known slots gives a known slot, and emits
//! nothing.
//!
//! Each expression also appends to the compiler's `text`, which is hashed into the tags that
//! variation codes depend on. That text is made from the source as written, whatever is folded.

pub mod builtin;
pub mod call;
pub mod checks;
mod index;
mod operator;

use super::Compiler;
use super::entropy::marks::Mark;
use super::value::{ExprValue, Slot, StateMask};
use crate::base::diagnostic::{Problem, Span};
use crate::model::adjustment::{Adjustable, Adjustment};
use crate::model::flags::Flags;
use crate::program::{Instr, Target, Type};
use crate::random::Tag;
use crate::syntax::tree::{Args, Definition, Expr, ExprKind, Name};

/// The error for a design that passes the limit on compiling.
fn too_much_work(span: Span) -> Problem {
    Problem::error(span, "the design's vectors are too long for how often it uses them")
}

impl Compiler<'_> {
    /// Emits an expression's code, and appends its text.
    pub fn expression(&mut self, expr: &Expr) -> ExprValue {
        if self.work.is_spent() {
            return ExprValue::ERROR;
        }
        let value = match &expr.kind {
            ExprKind::Number { value, text } => self.number(*value, text, expr.span),
            ExprKind::Flags(flags) => ExprValue::constant(Type::Flags, flags.to_number()),
            ExprKind::Name(name) => self.named(name),
            ExprKind::Call { name, args } => self.call(name, args, expr.span),
            ExprKind::Index { name, index } => {
                self.note_v2_term_name(name, "a vector that is indexed");
                self.index(name, index, expr.span)
            }
            ExprKind::Paren(inner) => {
                let value = self.expression(inner);
                Mark::PAREN.append_to(&mut self.text);
                value
            }
            ExprKind::List(members) => {
                let values = self.members(members);
                self.join(values.into_iter().zip(members).collect(), expr.span)
            }
            ExprKind::Adjustment(literal) => {
                let plan = self.plan(literal);
                self.adjustment_value(plan)
            }
            ExprKind::Unary { operator, operand } => {
                let value = self.expression(operand);
                self.apply_unary(*operator, value, operand, expr.span)
            }
            ExprKind::Chain { first, rest } => {
                let mut value = self.expression(first);
                for (operator, operand) in rest {
                    value = self.binary(value, first, *operator, operand);
                }
                value
            }
            ExprKind::Let { variables, body } => {
                self.in_block(|this| this.let_expression(variables, body))
            }
        };
        self.charge(value, expr.span)
    }

    /// Counts the words of a value toward the limit on compiling.
    fn charge(&mut self, value: ExprValue, span: Span) -> ExprValue {
        let was_spent = self.work.is_spent();
        self.work.add(value.slots.len().max(1));
        if !was_spent && self.work.is_spent() {
            self.is_inlining = false;
            return self.fail(too_much_work(span));
        }
        value
    }

    /// Expressions side by side, with `LIST` after their texts if there are several.
    pub fn members(&mut self, members: &[Expr]) -> Vec<ExprValue> {
        let values = members.iter().map(|member| self.expression(member)).collect();
        if members.len() > 1 {
            Mark::LIST.append_to(&mut self.text);
        }
        values
    }

    /// The arguments of a call, whose text has a `PAREN` after each and a `LIST` after all.
    pub fn arguments(&mut self, args: &[Expr]) -> Vec<ExprValue> {
        let mut argument = |arg| {
            let value = self.expression(arg);
            Mark::PAREN.append_to(&mut self.text);
            value
        };
        let values = args.iter().map(&mut argument).collect();
        if !args.is_empty() {
            Mark::LIST.append_to(&mut self.text);
        }
        values
    }

    /// A list as one value: numbers make a vector, and adjustments act one after another.
    pub fn join(&mut self, mut members: Vec<(ExprValue, &Expr)>, span: Span) -> ExprValue {
        if members.len() == 1 {
            return members.swap_remove(0).0;
        }
        if members.iter().any(|(value, _)| value.kind != Type::Adjustment) {
            return self.join_numbers(members).unwrap_or(ExprValue::ERROR);
        }
        let values = || members.iter().map(|(value, _)| value);
        let own_tag = values().fold(Tag::ZERO, |tag, value| tag ^ value.own_tag);
        let changes = values().fold(StateMask::NONE, |changes, value| changes | value.changes);
        let mut product = Adjustment::IDENTITY;
        let is_known = values().all(|value| {
            value.known_adjustment().is_some_and(|known| product.apply(&known).is_ok())
        });
        let slots = if is_known {
            product.to_words().map(Slot::Known).to_vec()
        } else {
            let identity = self.code.adjustment(Adjustment::IDENTITY);
            self.code.emit(Instr::BeginDraft(identity), span);
            values().for_each(|value| self.apply_value(value, Target::Draft, span));
            self.code.produce(Adjustment::WORDS, span, |to| Instr::EndDraft { to })
        };
        ExprValue {
            kind: Type::Adjustment,
            own_tag,
            changes,
            ..ExprValue::derived(slots, values())
        }
    }

    /// The variable `xff`, if `0xff` is really `0` and then that.
    pub fn variable_in_hexadecimal(&self, text: &str, span: Span) -> Option<Name> {
        let name = Name {
            text: text.strip_prefix('0').filter(|rest| rest.starts_with('x'))?.into(),
            span,
        };
        self.variable(&name).map(|_| name)
    }

    fn number(&mut self, value: f64, text: &str, span: Span) -> ExprValue {
        if text.starts_with("0x") {
            self.note_extension(span, "hexadecimal numbers");
        }
        self.text.extend_from_slice(text.as_bytes());
        ExprValue::constant(Type::Number, value)
    }

    /// A bare name: a flag, a variable, or else a shape without arguments.
    pub fn named(&mut self, name: &Name) -> ExprValue {
        if let Some(flag) = name.text.strip_prefix("CF::") {
            let Some((_, flags)) = Flags::named().find(|&(known, _)| known == flag) else {
                let names: Vec<String> =
                    Flags::named().map(|(known, _)| format!("CF::{known}")).collect();
                return self.fail(
                    Problem::error(name.span, format!("there is no flag `{}`", name.text))
                        .suggest(&name.text, names.iter().map(String::as_str)),
                );
            };
            return ExprValue::constant(Type::Flags, flags.to_number());
        }
        let variable = self.variable(name);
        if variable.is_none() && &*name.text == "CF_INFINITY" {
            self.note_extension(name.span, "`CF_INFINITY`");
            return ExprValue::constant(Type::Number, f64::INFINITY);
        }
        self.text.extend_from_slice(name.text.as_bytes());
        match variable {
            Some(value) => ExprValue::clone(&value),
            None => self
                .shape_call(name, &Args::NONE, name.span)
                .map_or(ExprValue::ERROR, |call| self.shape_value(call, name.span)),
        }
    }

    /// The value that a definition gives its name.
    pub fn defined_value(&mut self, Definition { name, value }: &Definition) -> ExprValue {
        let ExprKind::Adjustment(literal) = &value.kind else { return self.expression(value) };
        let mut plan = self.plan(literal);
        let own_tag = self.definition_tag(name) ^ plan.folded_tags;
        if let Some(span) = plan.drop_clashes() {
            self.report(Problem::warning(
                span,
                "this term is ignored: a constant adjustment holds one change for each colour channel",
            ));
        }
        ExprValue { own_tag, ..self.adjustment_value(plan) }
    }

    /// The tag that a computed definition of this name mixes into the stream.
    pub fn definition_tag(&self, name: &Name) -> Tag {
        self.hasher(Tag::INITIAL).feed(name.text.as_bytes()).finish()
    }

    /// A `let`. Its text is that of the variables that are not constant, as one list, and then the
    /// word `let`.
    fn let_expression(&mut self, variables: &[Definition], body: &Expr) -> ExprValue {
        let mut members = 0;
        let mut all_constant = true;
        for definition in variables {
            let (value, mut text) = self.with_text(|this| this.defined_value(definition));
            if !value.is_constant {
                let count = definition.value.members().len();
                text.truncate(text.len().saturating_sub(if count > 1 { Mark::LENGTH } else { 0 }));
                self.text.append(&mut text);
                members += count;
                all_constant = false;
            }
            self.note_shared_name(&definition.name, false);
            self.note_let_vector(&definition.name, &value);
            self.define_local(&definition.name, value);
        }
        if members > 1 {
            Mark::LIST.append_to(&mut self.text);
        }
        self.text.extend_from_slice(b"let");
        let (value, _) = self.with_text(|this| this.expression(body));
        ExprValue { is_constant: value.is_constant && all_constant, ..value }
    }
}
