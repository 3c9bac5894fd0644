//! The unary and binary operators.

use crate::base::diagnostic::{Problem, Span};
use crate::compile::Compiler;
use crate::compile::entropy::marks::{self, Mark};
use crate::compile::value::{ExprValue, Slot};
use crate::model::flags::Flags;
use crate::program::{Binary, Instr, Offset, Pc, Type, Unary};
use crate::syntax::tree::{Expr, Operator, UnaryOperator};

/// What an operator needs of its operands, if vectors of these lengths are not that.
fn unmet_need(operator: Operator, left: usize, right: usize) -> Option<&'static str> {
    match operator {
        Operator::Add
        | Operator::Subtract
        | Operator::ProperSubtract
        | Operator::Equal
        | Operator::NotEqual => (left != right).then_some("two values of one length"),
        Operator::Multiply | Operator::Divide => {
            (left != right && left.min(right) > 1).then_some("one length, or a single number")
        }
        _ => (left != 1 || right != 1).then_some("single numbers"),
    }
}

/// Whether an operator's result is a natural number by construction, given whether both operands
/// are.
fn gives_natural(operator: Operator, from_naturals: bool) -> bool {
    match operator {
        Operator::Range | Operator::PlusMinus | Operator::Subtract | Operator::Divide => false,
        Operator::Or
        | Operator::And
        | Operator::Add
        | Operator::ProperSubtract
        | Operator::Multiply
        | Operator::Power => from_naturals,
        // The comparisons and `^^` give 0 or 1.
        _ => true,
    }
}

/// The flags of both sides together, if this is a sum of constant flags.
fn joined_flags(left: &ExprValue, operator: Operator, right: &ExprValue) -> Option<ExprValue> {
    let flags = |value: &ExprValue| {
        value.constant_word().filter(|_| value.kind == Type::Flags).map(Flags::from_number)
    };
    let joined = flags(left)? | flags(right)?;
    (operator == Operator::Add).then(|| ExprValue::constant(Type::Flags, joined.to_number()))
}

impl Compiler<'_> {
    /// Applies a sign or `!` to the value of `operand`, which is compiled already.
    pub fn apply_unary(
        &mut self,
        operator: UnaryOperator,
        value: ExprValue,
        operand: &Expr,
        span: Span,
    ) -> ExprValue {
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

    /// Compiles `operand`, and applies an operator to `left` and it. `first` is the expression that
    /// the chain of operators starts with.
    pub fn binary(
        &mut self,
        left: ExprValue,
        first: &Expr,
        operator: Operator,
        operand: &Expr,
    ) -> ExprValue {
        let span = first.span.to(operand.span);
        let right_code = self.code.here();
        let right = self.expression(operand);
        let is_random = matches!(operator, Operator::Range | Operator::PlusMinus);
        if is_random {
            Mark::LIST.append_to(&mut self.text);
        }
        marks::binary(operator).append_to(&mut self.text);
        if let Some(flags) = joined_flags(&left, operator, &right) {
            return flags;
        }
        // Both sides are checked, so that both get their errors.
        if !(self.check_numbers(&left, first) & self.check_numbers(&right, operand)) {
            return ExprValue::ERROR;
        }
        if let Some(needed) = unmet_need(operator, left.slots.len(), right.slots.len()) {
            let found = format!("{} and {}", left.value_type(), right.value_type());
            return self.fail(Problem::error(
                span,
                format!("`{}` needs {needed}, but has {found}", operator.symbol()),
            ));
        }
        let slots = self.emit_binary(&left.slots, operator, &right.slots, right_code, span);
        let mut value = ExprValue::derived(slots, [&left, &right]);
        if operator == Operator::ProperSubtract && !value.is_natural {
            self.note_impurity(span, "`--` on what may not be natural numbers");
        }
        value.is_constant &= !is_random;
        value.is_natural = gives_natural(operator, value.is_natural);
        self.charge(value, span)
    }

    /// Emits an operator whose operands have lengths that fit it. The right one's code starts at
    /// `right_code`.
    fn emit_binary(
        &mut self,
        left: &[Slot],
        operator: Operator,
        right: &[Slot],
        right_code: Pc,
        span: Span,
    ) -> Vec<Slot> {
        let (a, b) = (left[0], right[0]);
        let function = match operator {
            Operator::Add => Binary::Add,
            Operator::Subtract => Binary::Subtract,
            Operator::ProperSubtract => Binary::ProperSubtract,
            Operator::Multiply => Binary::Multiply,
            Operator::Divide => Binary::Divide,
            Operator::Power => Binary::Power,
            Operator::Xor => Binary::Xor,
            Operator::Less => Binary::Less,
            Operator::LessOrEqual => Binary::LessOrEqual,
            Operator::Equal => Binary::Equal,
            Operator::NotEqual => Binary::NotEqual,
            Operator::Greater => return vec![self.code.binary(Binary::Less, b, a, span)],
            Operator::GreaterOrEqual => {
                return vec![self.code.binary(Binary::LessOrEqual, b, a, span)];
            }
            Operator::Range => {
                return vec![self.code.produce_from((a, b), span, |to, a, b| Instr::Uniform {
                    to,
                    a,
                    b,
                })];
            }
            Operator::PlusMinus => {
                return vec![self.code.produce_from((a, b), span, |to, a, b| Instr::PlusMinus {
                    to,
                    a,
                    b,
                })];
            }
            Operator::Or | Operator::And => {
                return vec![self.short_circuit(operator == Operator::Or, a, b, right_code, span)];
            }
        };
        // A single number is paired with every member of the other side.
        let pairs = left.iter().cycle().zip(right.iter().cycle()).take(left.len().max(right.len()));
        let results: Vec<Slot> =
            pairs.map(|(&a, &b)| self.code.binary(function, a, b, span)).collect();
        // Vectors are equal if all their members are, and unequal if any is.
        let combine = match operator {
            Operator::Equal => Binary::Min,
            Operator::NotEqual => Binary::Max,
            _ => return results,
        };
        Vec::from_iter(
            results.into_iter().reduce(|all, next| self.code.binary(combine, all, next, span)),
        )
    }

    /// Makes the code of the right side, which starts at `right_code`, run only where it is needed.
    fn short_circuit(
        &mut self,
        is_or: bool,
        left: Slot,
        right: Slot,
        right_code: Pc,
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
        let skip = if is_or {
            Instr::JumpUnlessZero { value, by }
        } else {
            Instr::JumpIfZero { value, by }
        };
        let jump = self.code.emit(skip, span);
        self.code.paste(fragment);
        self.code.assign(value, &[right], span);
        self.code.land(jump);
        Slot::Reg(value)
    }
}
