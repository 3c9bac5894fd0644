//! The unary and binary operators.

use crate::base::diagnostic::{Problem, Span};
use crate::compile::checks::Checker;
use crate::compile::emit::Code;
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
pub fn joined_flags(left: &ExprValue, operator: Operator, right: &ExprValue) -> Option<ExprValue> {
    let flags = |value: &ExprValue| {
        value.constant_word().filter(|_| value.kind == Type::Flags).map(Flags::from_number)
    };
    let joined = flags(left)? | flags(right)?;
    (operator == Operator::Add).then(|| ExprValue::constant(Type::Flags, joined.to_number()))
}

/// Whether an operator samples a random number.
pub fn is_random(operator: Operator) -> bool {
    matches!(operator, Operator::Range | Operator::PlusMinus)
}

/// Applies a sign or `!` to a number or a vector.
pub fn unary(code: &mut Code, operator: UnaryOperator, value: ExprValue, span: Span) -> ExprValue {
    let function = match operator {
        UnaryOperator::Plus => return value,
        UnaryOperator::Minus => Unary::Negate,
        UnaryOperator::Not => Unary::Not,
    };
    let slots = value.slots.iter().map(|&slot| code.unary(function, slot, span)).collect();
    ExprValue { is_natural: function == Unary::Not, ..ExprValue::derived(slots, [&value]) }
}

/// Whether two operands, each with its expression, fit an operator. If not, that is reported.
pub fn check(
    checker: &mut Checker,
    operator: Operator,
    [(left, first), (right, second)]: [(&ExprValue, &Expr); 2],
) -> bool {
    // Both sides are checked, so that both get their errors.
    if !(checker.check_numbers(left, first) & checker.check_numbers(right, second)) {
        return false;
    }
    let span = first.span.to(second.span);
    if let Some(needed) = unmet_need(operator, left.slots.len(), right.slots.len()) {
        let found = format!("{} and {}", left.value_type(), right.value_type());
        let message = format!("`{}` needs {needed}, but has {found}", operator.symbol());
        checker.problems.report(Problem::error(span, message));
        return false;
    }
    if operator == Operator::ProperSubtract && !(left.is_natural && right.is_natural) {
        checker.note_impurity(span, "`--` on what may not be natural numbers");
    }
    true
}

/// Applies an operator to operands that have passed [`check`]. The right one's code starts at
/// `right_code`.
pub fn binary(
    code: &mut Code,
    operator: Operator,
    [left, right]: [&ExprValue; 2],
    right_code: Pc,
    span: Span,
) -> ExprValue {
    let slots = emit_binary(code, &left.slots, operator, &right.slots, right_code, span);
    let value = ExprValue::derived(slots, [left, right]);
    ExprValue {
        is_constant: value.is_constant && !is_random(operator),
        is_natural: gives_natural(operator, value.is_natural),
        ..value
    }
}

/// Emits or folds an operator, and gives the words of its value.
fn emit_binary(
    code: &mut Code,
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
        Operator::Greater => return vec![code.binary(Binary::Less, b, a, span)],
        Operator::GreaterOrEqual => {
            return vec![code.binary(Binary::LessOrEqual, b, a, span)];
        }
        Operator::Range => {
            return vec![code.produce_from((a, b), span, |to, a, b| Instr::Uniform { to, a, b })];
        }
        Operator::PlusMinus => {
            return vec![code.produce_from((a, b), span, |to, a, b| Instr::PlusMinus { to, a, b })];
        }
        Operator::Or | Operator::And => {
            return vec![short_circuit(code, operator == Operator::Or, a, b, right_code, span)];
        }
    };
    // A single number is paired with every member of the other side.
    let pairs = left.iter().cycle().zip(right.iter().cycle()).take(left.len().max(right.len()));
    let results: Vec<Slot> = pairs.map(|(&a, &b)| code.binary(function, a, b, span)).collect();
    // Vectors are equal if all their members are, and unequal if any is.
    let combine = match operator {
        Operator::Equal => Binary::Min,
        Operator::NotEqual => Binary::Max,
        _ => return results,
    };
    Vec::from_iter(results.into_iter().reduce(|all, next| code.binary(combine, all, next, span)))
}

/// Makes the code of the right side, which starts at `right_code`, run only where it is needed.
fn short_circuit(
    code: &mut Code,
    is_or: bool,
    left: Slot,
    right: Slot,
    right_code: Pc,
    span: Span,
) -> Slot {
    let fragment = code.cut(right_code);
    if let Some(known) = left.known() {
        if (known != 0.0) == is_or {
            return left;
        }
        code.paste(fragment);
        return right;
    }
    let value = code.fresh_reg(1);
    code.assign(value, &[left], span);
    let by = Offset::default();
    let skip =
        if is_or { Instr::JumpUnlessZero { value, by } } else { Instr::JumpIfZero { value, by } };
    let jump = code.emit(skip, span);
    code.paste(fragment);
    code.assign(value, &[right], span);
    code.land(jump);
    Slot::Reg(value)
}
