//! The arithmetic of operators and built-in functions, shared by constant folding and the machine.

use crate::model::math;

/// Context Free's own roundings of π/180 and 180/π, which pictures depend on.
const RADIANS_PER_DEGREE: f64 = 0.017_453_292_519_9;
const DEGREES_PER_RADIAN: f64 = 57.295_779_513_08;

/// A function of one number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Negate,
    Not,
    Sin,
    Cos,
    Tan,
    Cot,
    Asin,
    Acos,
    Atan,
    Acot,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Log,
    Log10,
    Sqrt,
    Exp,
    Floor,
    Ceiling,
    Truncate,
    Abs,
    Factorial,
    Sg,
    Infinity,
    BitNot,
}

/// A function of two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    ProperSubtract,
    Multiply,
    Divide,
    Power,
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    Xor,
    Atan2,
    Min,
    Max,
    Mod,
    Div,
    Divides,
    /// Whether the first is whole and from 0 to the second.
    IsNatural,
    BitOr,
    BitAnd,
    BitXor,
    BitLeft,
    BitRight,
}

/// A number as the bit functions see it: truncated, and in two's complement if it is negative.
fn bits(number: f64) -> u64 {
    if number < 0.0 { number as i64 as u64 } else { number as u64 }
}

/// The number that the low 52 bits stand for.
fn from_bits(bits: u64) -> f64 {
    (bits % (1 << 52)) as f64
}

impl Unary {
    /// The value, or why there is none.
    #[inline(always)]
    pub fn apply(self, a: f64) -> Result<f64, &'static str> {
        Ok(match self {
            Self::Negate => -a,
            Self::Not => f64::from(a == 0.0),
            Self::Sin => math::sin(a * RADIANS_PER_DEGREE),
            Self::Cos => math::cos(a * RADIANS_PER_DEGREE),
            Self::Tan => math::tan(a * RADIANS_PER_DEGREE),
            Self::Cot => 1.0 / math::tan(a * RADIANS_PER_DEGREE),
            Self::Asin => math::asin(a) * DEGREES_PER_RADIAN,
            Self::Acos => math::acos(a) * DEGREES_PER_RADIAN,
            Self::Atan => math::atan(a) * DEGREES_PER_RADIAN,
            Self::Acot => math::atan(1.0 / a) * DEGREES_PER_RADIAN,
            Self::Sinh => math::sinh(a),
            Self::Cosh => math::cosh(a),
            Self::Tanh => math::tanh(a),
            Self::Asinh => math::asinh(a),
            Self::Acosh => math::acosh(a),
            Self::Atanh => math::atanh(a),
            Self::Log => math::ln(a),
            Self::Log10 => math::log10(a),
            Self::Sqrt => a.sqrt(),
            Self::Exp => math::exp(a),
            Self::Floor => math::floor(a),
            Self::Ceiling => -math::floor(-a),
            Self::Truncate => a.trunc(),
            Self::Abs => a.abs(),
            Self::Factorial if (0.0..=18.0).contains(&a) && a == a.trunc() => {
                (2..=a as u32).map(f64::from).product()
            }
            Self::Factorial => return Err("`factorial` needs a whole number from 0 to 18"),
            Self::Sg => f64::from(a != 0.0),
            Self::Infinity if a < 0.0 => f64::NEG_INFINITY,
            Self::Infinity => f64::INFINITY,
            Self::BitNot => from_bits(!bits(a)),
        })
    }
}

impl Binary {
    /// The value, or why there is none.
    #[inline(always)]
    pub fn apply(self, a: f64, b: f64) -> Result<f64, &'static str> {
        Ok(match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::ProperSubtract => math::greater(a - b, 0.0),
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power if b == 2.0 => a * a,
            Self::Power => math::pow(a, b),
            Self::Less => f64::from(a < b),
            Self::LessOrEqual => f64::from(a <= b),
            Self::Equal => f64::from(a == b),
            Self::NotEqual => f64::from(a != b),
            Self::Xor => f64::from((a != 0.0) != (b != 0.0)),
            Self::Atan2 => math::atan2(a, b) * DEGREES_PER_RADIAN,
            Self::Min => math::lesser(b, a),
            Self::Max => math::greater(b, a),
            Self::Mod => math::fmod(a, b),
            Self::Div => {
                (a as i64).checked_div(b as i64).ok_or("`div` cannot divide by zero")? as f64
            }
            Self::Divides => f64::from(
                (a as i64).checked_rem(b as i64).ok_or("`divides` cannot divide by zero")? == 0,
            ),
            Self::IsNatural => f64::from(a >= 0.0 && a <= b && a == a.trunc()),
            Self::BitOr => from_bits(bits(a) | bits(b)),
            Self::BitAnd => from_bits(bits(a) & bits(b)),
            Self::BitXor => from_bits(bits(a) ^ bits(b)),
            Self::BitLeft => from_bits(bits(a) << (bits(b) % 64)),
            Self::BitRight => from_bits(bits(a) >> (bits(b) % 64)),
        })
    }
}
