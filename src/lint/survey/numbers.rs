//! The numbers that an expression plainly stands for.

use crate::syntax::tree::{Expr, ExprKind, Operator, UnaryOperator};

/// The least and the greatest value of one number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds(pub f64, pub f64);

impl Bounds {
    /// The value, if there is only one.
    pub fn exact(self) -> Option<f64> {
        (self.0 == self.1).then_some(self.0)
    }

    /// The end that is further from zero.
    pub fn furthest(self) -> f64 {
        if self.0.abs() > self.1.abs() { self.0 } else { self.1 }
    }

    /// Those with a sign or `!` before them.
    pub fn unary(self, operator: UnaryOperator) -> Option<Self> {
        match operator {
            UnaryOperator::Minus => Some(Self(-self.1, -self.0)),
            UnaryOperator::Plus => Some(self),
            UnaryOperator::Not => None,
        }
    }

    /// Those of an operation on two exact numbers.
    pub fn binary(self, operator: Operator, right: Self) -> Option<Self> {
        let (left, right) = (self.exact()?, right.exact()?);
        let exact = |value| Some(Self(value, value));
        match operator {
            Operator::Add => exact(left + right),
            Operator::Subtract => exact(left - right),
            Operator::Multiply => exact(left * right),
            Operator::Divide => exact(left / right),
            Operator::Range => Some(Self(left.min(right), left.max(right))),
            Operator::PlusMinus => Some(Self(left - right.abs(), left + right.abs())),
            _ => None,
        }
    }
}

/// The value of a number as it is written, with any signs and parentheses. No definition can change
/// it.
pub fn literal(expr: &Expr) -> Option<f64> {
    match &expr.kind {
        ExprKind::Number { value, .. } => Some(*value),
        ExprKind::Paren(inner) => literal(inner),
        ExprKind::Unary { operator, operand } => {
            let value = literal(operand)?;
            Bounds(value, value).unary(*operator)?.exact()
        }
        _ => None,
    }
}

/// Whether an expression is surely one number.
pub fn is_scalar(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Number { .. } => true,
        ExprKind::Paren(inner) | ExprKind::Unary { operand: inner, .. } => is_scalar(inner),
        ExprKind::Chain { first, rest } => {
            is_scalar(first) && rest.iter().all(|(_, operand)| is_scalar(operand))
        }
        _ => false,
    }
}
