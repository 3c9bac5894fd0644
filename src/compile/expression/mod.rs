//! Operators, names, lists, indexing and `let`.

pub mod builtin;
pub mod call;
pub mod checks;

use super::Compiler;
use super::entropy::marks::{self, Mark};
use super::value::{Dependence, ExprValue, Slot, StateMask};
use crate::base::diagnostic::{Problem, Span};
use crate::model::adjustment::Adjustment;
use crate::model::flags::Flags;
use crate::program::{Binary, Instr, Offset, Target, Type, Unary};
use crate::random::Tag;
use crate::syntax::tree::{Args, Definition, Expr, ExprKind, Name, Operator, UnaryOperator};

impl Compiler<'_> {
    /// Emits an expression's code, and appends its text.
    pub fn expression(&mut self, expr: &Expr) -> ExprValue {
        if self.work > self.max_work {
            return ExprValue::ERROR;
        }
        let value = match &expr.kind {
            ExprKind::Number { value, text } => self.number(*value, text, expr.span),
            ExprKind::Flags(flags) => ExprValue::constant(Type::Flags, flags.to_number()),
            ExprKind::Name(name) => self.named(name),
            ExprKind::Call { name, args } => self.call(name, args, expr.span),
            ExprKind::Index { name, index } => self.index(name, index, expr.span),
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
            ExprKind::Unary { operator, operand } => self.unary(*operator, operand, expr.span),
            ExprKind::Chain { first, rest } => {
                let mut value = self.expression(first);
                for (operator, operand) in rest {
                    value = self.binary(value, first, *operator, operand);
                }
                value
            }
            ExprKind::Let { variables, body } => self.in_block(|this| this.let_expression(variables, body)),
        };
        self.charge(value, expr.span)
    }

    /// Counts the words of a value toward the limit on compiling.
    fn charge(&mut self, value: ExprValue, span: Span) -> ExprValue {
        let was_within = self.work <= self.max_work;
        self.work += value.slots.len().max(1);
        if was_within && self.work > self.max_work {
            self.is_inlining = false;
            return self.fail(Problem::error(span, "the design's vectors are too long for how often it uses them"));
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
        let (own_tag, changes) = values()
            .fold((Tag::ZERO, StateMask::NONE), |(tag, changes), value| (tag ^ value.own_tag, changes | value.changes));
        let mut product = Adjustment::IDENTITY;
        let slots = if values().all(|value| {
            value
                .known_adjustment()
                .is_some_and(|known| crate::model::adjustment::Adjustable::apply(&mut product, &known).is_ok())
        }) {
            product.to_words().map(Slot::Known).to_vec()
        } else {
            let identity = self.code.adjustment(Adjustment::IDENTITY);
            self.code.emit(Instr::BeginDraft(identity), span);
            values().for_each(|value| self.apply_value(value, Target::Draft, span));
            self.code.produce(Adjustment::WORDS, span, |to| Instr::EndDraft { to })
        };
        ExprValue { kind: Type::Adjustment, own_tag, changes, ..ExprValue::derived(slots, values()) }
    }

    /// The variable `xff`, if `0xff` is really `0` and then that.
    pub fn variable_in_hexadecimal(&self, text: &str, span: Span) -> Option<Name> {
        let name = Name { text: text.strip_prefix('0').filter(|rest| rest.starts_with('x'))?.into(), span };
        self.variable(&name).map(|_| name)
    }

    fn number(&mut self, value: f64, text: &str, span: Span) -> ExprValue {
        if text.starts_with("0x") {
            self.report(Problem::note(span, "BlockContext Free does not accept hexadecimal numbers"));
        }
        self.text.extend_from_slice(text.as_bytes());
        ExprValue::constant(Type::Number, value)
    }

    pub fn named(&mut self, name: &Name) -> ExprValue {
        if let Some(flag) = name.text.strip_prefix("CF::") {
            let Some((_, flags)) = Flags::named().find(|&(known, _)| known == flag) else {
                let names: Vec<String> = Flags::named().map(|(known, _)| format!("CF::{known}")).collect();
                return self.fail(
                    Problem::error(name.span, format!("there is no flag `{}`", name.text))
                        .suggest(&name.text, names.iter().map(String::as_str)),
                );
            };
            return ExprValue::constant(Type::Flags, flags.to_number());
        }
        let variable = self.variable(name);
        if variable.is_none() && &*name.text == "CF_INFINITY" {
            self.report(Problem::note(name.span, "BlockContext Free does not accept `CF_INFINITY`"));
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

    fn index(&mut self, name: &Name, index: &Expr, span: Span) -> ExprValue {
        self.text.extend_from_slice(name.text.as_bytes());
        let members = self.members(index.members());
        let shape_is_constant = members.iter().skip(1).all(|member| member.is_constant) && members[0].slots.len() == 1;
        let first_is_constant = members[0].is_constant;
        let Some(numbers) = self.join_numbers(members.into_iter().zip(index.members())) else {
            return ExprValue::ERROR;
        };
        let Some(vector) = self.variable(name) else { return self.fail(self.unknown_variable(name)) };
        if vector.is_error() || !self.check_count("an index", numbers.slots.len(), 1..=3, index.span) {
            return ExprValue::ERROR;
        }
        if vector.kind != Type::Number {
            return self.fail(Problem::error(
                name.span,
                format!("`{}` is {}, so it has no members", name.text, vector.value_type()),
            ));
        }
        let given = |position: usize| numbers.slots.get(position).map_or(Some(1.0), |slot| slot.known());
        let (true, Some(length), Some(stride)) = (shape_is_constant || numbers.is_constant, given(1), given(2)) else {
            return self.fail(Problem::error(index.span, "the length and stride of an index must be constant"));
        };
        // The first member may be anywhere from `lowest` on that keeps the last one inside too.
        let (size, reach) = (vector.slots.len() as f64, (length.trunc() - 1.0) * stride.trunc());
        let (lowest, starts) = ((-reach).max(0.0), size - reach.abs());
        let start = numbers.slots[0].known().map(|start| start.trunc() - lowest);
        let start_fits = start.is_some_and(|start| (0.0..starts).contains(&start));
        if !((1.0..=size).contains(&length) && starts >= 1.0) || (first_is_constant && start.is_some() && !start_fits) {
            let problem =
                Problem::error(span, format!("this reaches outside `{}`, which is {}", name.text, vector.value_type()));
            return self.fail(problem.hint("members are counted from 0"));
        }
        let mut offset = numbers.slots[0];
        if lowest > 0.0 {
            offset = self.code.unary(Unary::Truncate, offset, span);
            offset = self.code.binary(Binary::Subtract, offset, Slot::Known(lowest), span);
        }
        let mut slots = Vec::new();
        for member in 0..length as u32 {
            let options = &vector.slots[(lowest + f64::from(member) * stride.trunc()) as usize..][..starts as usize];
            if let (Some(start), true) = (start, start_fits) {
                slots.push(options[start as usize]);
            } else if self.work <= self.max_work {
                self.work += options.len() / 8;
                let options = self.code.list(options);
                slots.push(self.code.produce_from((offset, offset), span, |to, index, _| Instr::Pick {
                    to,
                    index,
                    options,
                }));
            }
        }
        if self.work > self.max_work {
            return self.fail(Problem::error(span, "the design's vectors are too long for how often it uses them"));
        }
        let value = ExprValue::derived(slots, [&*vector, &numbers]);
        let dependence = if numbers.dependence == Dependence::None { vector.dependence } else { value.dependence };
        ExprValue { is_natural: vector.is_natural, dependence, ..value }
    }

    fn unary(&mut self, operator: UnaryOperator, operand: &Expr, span: Span) -> ExprValue {
        let value = self.expression(operand);
        self.apply_unary(operator, value, operand, span)
    }

    pub fn apply_unary(&mut self, operator: UnaryOperator, value: ExprValue, operand: &Expr, span: Span) -> ExprValue {
        marks::unary(operator).append_to(&mut self.text);
        let function = match operator {
            _ if !self.check_numbers(&value, operand) => return ExprValue::ERROR,
            UnaryOperator::Plus => return value,
            UnaryOperator::Minus => Unary::Negate,
            UnaryOperator::Not => Unary::Not,
        };
        let slots = value.slots.iter().map(|&slot| self.code.unary(function, slot, span)).collect();
        ExprValue { is_natural: function == Unary::Not, ..ExprValue::derived(slots, [&value]) }
    }

    /// `first` is where the chain starts, which is all of the left side only for its first operator.
    fn binary(&mut self, left: ExprValue, first: &Expr, operator: Operator, operand: &Expr) -> ExprValue {
        let (span, right_code) = (first.span.to(operand.span), self.code.here());
        let right = self.expression(operand);
        if matches!(operator, Operator::Range | Operator::PlusMinus) {
            Mark::LIST.append_to(&mut self.text);
        }
        marks::binary(operator).append_to(&mut self.text);
        if let (Type::Flags, Operator::Add, Type::Flags, Some(a), Some(b)) =
            (left.kind, operator, right.kind, left.constant_word(), right.constant_word())
        {
            return ExprValue::constant(Type::Flags, (Flags::from_number(a) | Flags::from_number(b)).to_number());
        }
        if !(self.check_numbers(&left, first) & self.check_numbers(&right, operand)) {
            return ExprValue::ERROR;
        }
        let lengths = (left.slots.len(), right.slots.len());
        let needed = match operator {
            Operator::Add | Operator::Subtract | Operator::ProperSubtract | Operator::Equal | Operator::NotEqual => {
                (lengths.0 != lengths.1).then_some("two values of one length")
            }
            Operator::Multiply | Operator::Divide => {
                (lengths.0 != lengths.1 && lengths.0.min(lengths.1) > 1).then_some("one length, or a single number")
            }
            _ => (lengths != (1, 1)).then_some("single numbers"),
        };
        if let Some(needed) = needed {
            return self.fail(Problem::error(
                span,
                format!(
                    "`{}` needs {needed}, but has {} and {}",
                    operator.symbol(),
                    left.value_type(),
                    right.value_type()
                ),
            ));
        }
        let (a, b) = (left.slots[0], right.slots[0]);
        let mut pairwise = |function| -> Vec<Slot> {
            let pairs = left.slots.iter().cycle().zip(right.slots.iter().cycle()).take(lengths.0.max(lengths.1));
            pairs.map(|(&a, &b)| self.code.binary(function, a, b, span)).collect()
        };
        let slots = match operator {
            Operator::Add => pairwise(Binary::Add),
            Operator::Subtract => pairwise(Binary::Subtract),
            Operator::ProperSubtract => pairwise(Binary::ProperSubtract),
            Operator::Multiply => pairwise(Binary::Multiply),
            Operator::Divide => pairwise(Binary::Divide),
            Operator::Power => pairwise(Binary::Power),
            Operator::Xor => pairwise(Binary::Xor),
            Operator::Less => pairwise(Binary::Less),
            Operator::LessOrEqual => pairwise(Binary::LessOrEqual),
            Operator::Greater => vec![self.code.binary(Binary::Less, b, a, span)],
            Operator::GreaterOrEqual => vec![self.code.binary(Binary::LessOrEqual, b, a, span)],
            Operator::Equal | Operator::NotEqual => {
                let (compare, combine) = if operator == Operator::Equal {
                    (Binary::Equal, Binary::Min)
                } else {
                    (Binary::NotEqual, Binary::Max)
                };
                pairwise(compare)
                    .into_iter()
                    .reduce(|all, next| self.code.binary(combine, all, next, span))
                    .into_iter()
                    .collect()
            }
            Operator::Range => vec![self.code.produce_from((a, b), span, |to, a, b| Instr::Uniform { to, a, b })],
            Operator::PlusMinus => vec![self.code.produce_from((a, b), span, |to, a, b| Instr::PlusMinus { to, a, b })],
            Operator::Or | Operator::And => vec![self.short_circuit(operator == Operator::Or, a, b, right_code, span)],
        };
        let mut value = ExprValue::derived(slots, [&left, &right]);
        if operator == Operator::ProperSubtract && !value.is_natural {
            self.note_impurity(span, "`--` on what may not be natural numbers");
        }
        match operator {
            Operator::Range | Operator::PlusMinus => (value.is_constant, value.is_natural) = (false, false),
            Operator::Subtract | Operator::Divide => value.is_natural = false,
            _ => {
                value.is_natural |= (Operator::Xor.precedence()..=Operator::Less.precedence())
                    .contains(&operator.precedence())
                    && !matches!(operator, Operator::Or | Operator::And)
            }
        }
        self.charge(value, span)
    }

    /// Makes the code of the right side, which starts at `right_code`, run only where it is needed.
    fn short_circuit(
        &mut self,
        is_or: bool,
        left: Slot,
        right: Slot,
        right_code: crate::program::Pc,
        span: Span,
    ) -> Slot {
        let fragment = self.code.cut(right_code);
        if let Some(known) = left.known() {
            if (known != 0.0) == is_or {
                return left;
            }
            self.code.paste(fragment);
            return right;
        }
        let value = self.code.fresh_reg(1);
        self.code.assign(value, &[left], span);
        let by = Offset::default();
        let jump = self
            .code
            .emit(if is_or { Instr::JumpUnlessZero { value, by } } else { Instr::JumpIfZero { value, by } }, span);
        self.code.paste(fragment);
        self.code.assign(value, &[right], span);
        self.code.land(jump);
        Slot::Reg(value)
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

    pub fn definition_tag(&self, name: &Name) -> Tag {
        self.hasher(Tag::INITIAL).feed(name.text.as_bytes()).finish()
    }

    /// Its text is that of the variables that are not constant, as one list, and then `let`.
    fn let_expression(&mut self, variables: &[Definition], body: &Expr) -> ExprValue {
        let (mut members, mut all_constant) = (0, true);
        for definition in variables {
            let (value, mut text) = self.with_text(|this| this.defined_value(definition));
            if !value.is_constant {
                let count = definition.value.members().len();
                text.truncate(text.len().saturating_sub(if count > 1 { Mark::LENGTH } else { 0 }));
                self.text.append(&mut text);
                (members, all_constant) = (members + count, false);
            }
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
