//! From the syntax tree to a [`Program`]: names, types, constants and random tags.
//!
//! # The model
//!
//! There is no intermediate form. Every shape and function is declared first, since they may be used
//! before they are written. Then one walk over each expression and statement checks it, folds its
//! constants and emits its code. Last, the program is verified.
//!
//! Context Free runs some parts in another order than they are written in, such as the terms of an
//! adjustment. Their code is therefore cut out as a fragment, and pasted back where it must run.
//!
//! # The parts
//!
//! Only [`lower`] walks the tree. It drives parts that know nothing of it, and keep their state to
//! themselves.
//!
//! | Part | Its job |
//! | --- | --- |
//! | [`names`] | Shapes, functions and scopes, and what a name means |
//! | [`emit`] | Instructions, registers, constants and tables |
//! | [`entropy`] | What ties random numbers to the text: tags, sites and `rand_static` |
//! | [`settings`] | The `CF::` settings, and the features that the design uses |
//! | [`checks`] | Types and counts, and the words in which they fail |
//! | [`expression`], [`adjustment`] | What is made of operands and terms once they are compiled |
//! | [`dialect`] | The small ways in which older versions of Context Free compile otherwise |
//! | [`lints`] | Warnings about designs that compile |
//! | [`problems`], [`work`] | What has been reported, and the limit on compiling |

mod adjustment;
mod checks;
mod dialect;
mod emit;
mod entropy;
mod expression;
mod lints;
mod lower;
mod names;
mod problems;
mod settings;
mod value;
mod work;

use crate::base::budget::Budget;
use crate::base::diagnostic::Problem;
use crate::program::{Program, internal_error};
use crate::random::{Chance, Generator, Variation};
use crate::syntax::load::Unit;
pub use expression::builtin::find as find_builtin;
pub use lower::link_old_editions;
use lower::{Edition, Lowered, lower};
use names::Records;
pub use names::{Constants, UnknownCalls, rule_chances};
#[cfg(test)]
pub use {expression::builtin::BUILTINS, settings::setting_names};

/// Compiles a unit that parsed without errors. The program depends on the chance, through
/// `rand_static`.
///
/// # Errors
/// All problems found, if one of them is an error. They mean nothing if the budget has run out.
pub fn compile(
    unit: &Unit,
    chance: &Chance,
    generator: Generator,
    budget: &Budget,
) -> Result<Program, Vec<Problem>> {
    let generator = generator.for_chance(chance);
    let edition = Edition::of(generator).map_err(|problem| vec![problem])?;
    let own_reading = edition.reread.map(|reread| reread(unit, budget)).transpose()?;
    let unit = own_reading.as_ref().unwrap_or(unit);
    let Lowered { program, is_whole, .. } = lower(unit, chance, (generator, edition), budget, None);
    if !is_whole {
        return Err(program.problems);
    }
    match program.verify() {
        Ok(()) => Ok(program),
        Err(violation) => {
            let span = violation.at.and_then(|at| program.spans.get(at.index()).copied());
            Err(vec![internal_error(span, &violation.describe(&program))])
        }
    }
}

/// What compiling tells an editor.
pub struct Findings {
    /// What a check reports, with the problems of parsing.
    pub problems: Vec<Problem>,
    /// Whether an error keeps the design from loading.
    pub has_errors: bool,
    /// The values of the constant variables in variation `A`.
    pub constants: Constants,
    /// How many shapes are called but have no rules.
    pub undefined_shapes: usize,
}

/// Checks a unit, even one that has syntax errors.
pub fn inspect(unit: &Unit, budget: &Budget) -> Findings {
    let today = (Generator::Standard, Edition::TODAY);
    let Lowered { program, records, .. } =
        lower(unit, &Variation::A.into(), today, budget, Some(Records::default()));
    Findings {
        problems: program.checked_problems(),
        constants: records.constants,
        has_errors: program.problems.iter().any(Problem::is_error),
        undefined_shapes: program.undefined_shapes(),
    }
}

/// The types of the arguments in each call of a name that is not defined. [`inspect`] passes over
/// those arguments, as a check does.
pub fn unknown_calls(unit: &Unit, budget: &Budget) -> UnknownCalls {
    let today = (Generator::Standard, Edition::TODAY);
    let records = Records { unknown_calls: Some(UnknownCalls::new()), ..Records::default() };
    let lowered = lower(unit, &Variation::A.into(), today, budget, Some(records));
    lowered.records.unknown_calls.unwrap_or_default()
}
