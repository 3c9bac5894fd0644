//! A design that has been read and compiled once.

use std::sync::Arc;
use std::time::Duration;

use sha2::{Digest, Sha256};

use super::options::Options;
use super::reading::{ReadingScore, best_reading};
use super::recipe::Recipe;
use crate::base::budget::Budget;
use crate::base::diagnostic::Severity;
use crate::base::error::{Error, ErrorKind};
use crate::base::files::Guard;
use crate::base::threads::on_deep_stack;
use crate::compile::compile;
use crate::program::Program;
use crate::random::{Chance, Generator, Variation};
use crate::source::Imports;
use crate::syntax::load::{Input, Unit};

/// A design that has compiled for variation `A` of the standard generator.
pub struct Checked {
    pub input: Input,
    pub unit: Unit,
    pub program: Arc<Program>,
    /// Protects the design's files.
    pub guard: Guard,
    /// The part of a render's time limit that loading has used up.
    pub load_time: Duration,
    source_hash: String,
}

/// Compiles a unit. Its notes are left out of an error.
fn compile_within(
    unit: &Unit,
    chance: &Chance,
    generator: Generator,
    budget: &Budget,
) -> Result<Program, Error> {
    // Syntax errors are mended first, and what follows from them is not reported.
    let outcome = if unit.has_errors() {
        Err(unit.problems.clone())
    } else {
        compile(unit, chance, generator, budget)
    };
    budget.check()?;
    outcome.map_err(|mut problems| {
        problems.retain(|problem| problem.severity > Severity::Note);
        Error::new(ErrorKind::Design, unit.sources.diagnose_all(problems))
    })
}

/// A hash of the decoded lines of every file, so that neither a file's place nor how an editor
/// saved it counts.
fn source_hash(input: &Input, unit: &Unit) -> String {
    let mut hasher = Sha256::new();
    for source in unit.sources.iter().skip(input.overrides.len()) {
        for line in source.text.lines().map(str::trim_ascii_end).filter(|line| !line.is_empty()) {
            hasher.update(line);
            hasher.update("\n");
        }
        hasher.update("\n");
    }
    format!("sha256:{:x}", hasher.finalize())
}

impl Checked {
    pub fn new(
        input: Input,
        imports: &dyn Imports,
        guard: Guard,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let compile = |unit: &Unit| {
            let program = compile_within(unit, &Variation::A.into(), Generator::Standard, budget);
            let score = program.as_ref().map_or(ReadingScore::Errors, |program| {
                ReadingScore::undefined_shapes(program.undefined_shapes())
            });
            (program, score)
        };
        let (unit, program) = on_deep_stack(|| {
            let (unit, program) = best_reading(&input, imports, budget, compile)?;
            program.map(|program| (unit, program))
        })?;
        let source_hash = source_hash(&input, &unit);
        Ok(Self {
            input,
            unit,
            program: Arc::new(program),
            guard,
            load_time: Duration::ZERO,
            source_hash,
        })
    }

    pub fn recipe(&self, options: &Options) -> Recipe {
        Recipe::new(options, self.input.overrides.clone(), self.source_hash.clone())
    }

    /// The program for these options. Tags depend on the generator, sites on the kind of chance,
    /// and `rand_static` on the chance itself, so the design may have to be compiled again.
    pub fn program(
        &self,
        Options { chance, generator, .. }: &Options,
        budget: &Budget,
    ) -> Result<Arc<Program>, Error> {
        let is_same = matches!(chance, Chance::Variation(code) if *code == Variation::A || self.unit.static_samples.is_empty());
        if is_same && *generator == Generator::Standard {
            return Ok(self.program.clone());
        }
        on_deep_stack(|| compile_within(&self.unit, chance, *generator, budget).map(Arc::new))
    }
}
