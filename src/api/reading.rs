//! Choosing how to read characters that only look like spaces and operators.

use crate::base::budget::Budget;
use crate::base::diagnostic::{Problem, Span};
use crate::base::error::Failure;
use crate::source::Imports;
use crate::syntax::load::{Input, Unit, load};
use crate::syntax::{Lookalikes, is_lookalike};

/// How well a reading of a design went. The least is the best.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum ReadingScore {
    #[default]
    Clean,
    UndefinedShapes(usize),
    Errors,
}

impl ReadingScore {
    /// For a reading that has no error.
    pub fn undefined_shapes(count: usize) -> Self {
        if count == 0 { Self::Clean } else { Self::UndefinedShapes(count) }
    }
}

/// Reads a design as Context Free does wherever that works. Only where it does not are characters
/// that look like spaces and operators taken for those. `compile` judges each reading.
pub fn best_reading<T>(
    input: &Input,
    imports: &dyn Imports,
    budget: &Budget,
    compile: impl Fn(&Unit) -> (T, ReadingScore),
) -> Result<(Unit, T), Failure> {
    const NOTE: &str = "Context Free takes this character, and others that only look like spaces or operators, for a letter";
    let mut best = load(input, imports, Lookalikes::Letters, budget)?;
    let (mut outcome, mut score) = compile(&best);
    budget.check()?;
    let Some(span) = best.sources.find(is_lookalike) else { return Ok((best, outcome)) };
    for lookalikes in [Lookalikes::Symbols, Lookalikes::SymbolsOrNothing] {
        if score == ReadingScore::Clean {
            break;
        }
        let mut unit = load(input, imports, lookalikes, &budget.holding(best.memory))?;
        unit.problems.push(Problem::note(Span { end: span.start, ..span }, NOTE));
        let (lenient, its_score) = compile(&unit);
        budget.check()?;
        // Where all fail, errors are clearest if a pasted character is what it looks like.
        if its_score < score || (score == ReadingScore::Errors && lookalikes == Lookalikes::Symbols)
        {
            best = unit;
            outcome = lenient;
            score = its_score;
        }
    }
    Ok((best, outcome))
}
