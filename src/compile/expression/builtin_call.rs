//! Calls of the built-in functions.

use super::builtin::Builtin;
use crate::base::diagnostic::{Problem, Span};
use crate::base::limits;
use crate::compile::checks::Checker;
use crate::compile::emit::Code;
use crate::compile::entropy::statics::StaticSamples;
use crate::compile::settings::Switches;
use crate::compile::value::{ExprValue, Slot};
use crate::model::color::{hsb_to_rgb, rgb_to_hsb};
use crate::program::{Binary, Instr, Unary};
use crate::random::between;
use crate::syntax::tree::{Expr, Name};

/// Checks the arguments of a call, and gives all their numbers as one vector.
pub fn check(
    checker: &mut Checker,
    builtin: Builtin,
    name: &Name,
    values: Vec<ExprValue>,
    args: &[Expr],
    span: Span,
) -> Option<ExprValue> {
    let lengths: Vec<usize> = values.iter().map(|value| value.slots.len()).collect();
    let first_is_constant = values.first().is_some_and(|value| value.is_constant);
    if let (Builtin::Repeat, Some(length)) = (builtin, values.first()) {
        checker.note_constant_variable(length, &args[0], "as the length of `vec()`");
    }
    let all = checker.join_numbers(values.into_iter().zip(args))?;
    if !checker.check_count(&format!("`{}`", name.text), all.slots.len(), builtin.arity(), span) {
        return None;
    }
    if builtin.needs_naturals() && !all.is_natural {
        checker.note_impurity(span, "an argument that may not be a natural number");
    }
    let misuse = match builtin {
        Builtin::Dot | Builtin::Cross if lengths.len() != 2 || lengths[0] != lengths[1] => {
            Some("two vectors of one length".to_owned())
        }
        Builtin::Repeat
            if !first_is_constant
                || !all.slots[0]
                    .known()
                    .is_some_and(|n| (1.0..=limits::VECTOR_LENGTH as f64).contains(&n)) =>
        {
            Some(format!("a constant length from 1 to {} first", limits::VECTOR_LENGTH))
        }
        Builtin::RandStatic if !all.is_constant => Some("constant arguments".to_owned()),
        _ => None,
    };
    if let Some(needed) = misuse {
        checker.problems.report(Problem::error(span, format!("`{}` needs {needed}", name.text)));
        return None;
    }
    Some(all)
}

/// The number of an argument that must be constant. A constant is unknown only where computing it
/// fails, as `factorial(-1)` does, and then the design fails before this number is used.
fn constant(slot: Slot) -> f64 {
    slot.known().unwrap_or(f64::NAN)
}

/// Emits or folds a call whose arguments have passed [`check`], and gives the words of its value.
pub fn emit(
    code: &mut Code,
    switches: &Switches,
    statics: &StaticSamples,
    builtin: Builtin,
    args: &[Slot],
    span: Span,
) -> Vec<Slot> {
    let [zero, one] = [0.0, 1.0].map(Slot::Known);
    let range = |default: f64| match *args {
        [] => (zero, Slot::Known(default)),
        [end] => (zero, end),
        [start, end, ..] => (start, end),
    };
    let (left, right) = args.split_at(args.len() / 2);
    vec![match builtin {
        Builtin::Unary(function) => code.unary(function, args[0], span),
        Builtin::Binary(function) | Builtin::Extreme(function) => args[1..]
            .iter()
            .fold(args[0], |result, &next| code.binary(function, result, next, span)),
        Builtin::Abs => {
            let difference = args
                .get(1)
                .map_or(args[0], |&second| code.binary(Binary::Subtract, args[0], second, span));
            code.unary(Unary::Abs, difference, span)
        }
        Builtin::IsNatural if switches.is_impure() => one,
        Builtin::IsNatural => {
            code.binary(Binary::IsNatural, args[0], Slot::Known(switches.max_natural()), span)
        }
        Builtin::Infinity => {
            code.unary(Unary::Infinity, args.first().copied().unwrap_or(one), span)
        }
        Builtin::Dot => left.iter().zip(right).fold(zero, |sum, (&a, &b)| {
            let product = code.binary(Binary::Multiply, a, b, span);
            code.binary(Binary::Add, sum, product, span)
        }),
        Builtin::Cross => {
            let component = |(i, j): (usize, usize)| {
                let products = [(i, j), (j, i)]
                    .map(|(i, j)| code.binary(Binary::Multiply, left[i], right[j], span));
                code.binary(Binary::Subtract, products[0], products[1], span)
            };
            return [(1, 2), (2, 0), (0, 1)].map(component).to_vec();
        }
        Builtin::Repeat => {
            return args[1..].iter().copied().cycle().take(constant(args[0]) as usize).collect();
        }
        Builtin::Convert { to_rgb } => {
            if let [Slot::Known(a), Slot::Known(b), Slot::Known(c)] = *args {
                return if to_rgb { hsb_to_rgb([a, b, c]) } else { rgb_to_hsb([a, b, c]) }
                    .map(Slot::Known)
                    .to_vec();
            }
            let from = code.list(args);
            return code.produce(3, span, |to| Instr::Convert { to_rgb, to, from });
        }
        Builtin::Frame(register) => Slot::Reg(register),
        Builtin::Rand => {
            code.produce_from(range(1.0), span, |to, a, b| Instr::Uniform { to, a, b })
        }
        Builtin::RandInt => {
            let sample =
                code.produce_from(range(2.0), span, |to, a, b| Instr::Uniform { to, a, b });
            code.unary(Unary::Floor, sample, span)
        }
        Builtin::RandStatic => {
            let (a, b) = range(1.0);
            Slot::Known(between(statics.of(span), constant(a), constant(b)))
        }
        Builtin::Sample(distribution, count) => {
            code.produce_from((args[0], args[count - 1]), span, |to, a, b| Instr::Sample {
                distribution,
                to,
                a,
                b,
            })
        }
        Builtin::Discrete => {
            let weights = code.list(args);
            return code.produce(1, span, |to| Instr::Discrete { to, weights });
        }
    }]
}
