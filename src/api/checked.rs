//! A design that has been read and compiled once.

use std::sync::{Arc, OnceLock};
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

/// A design that has compiled for variation `A` of the standard generator, or else of the old one
/// that it was loaded for.
pub struct Checked {
    pub input: Input,
    pub unit: Unit,
    pub program: Arc<Program>,
    /// Protects the design's files.
    pub guard: Guard,
    /// The part of a render's time limit that loading has used up.
    pub load_time: Duration,
    source_hash: String,
    /// For each generator, its program for variation `A`, once that has been needed.
    programs: [OnceLock<Arc<Program>>; Generator::ALL.len()],
    /// Why no later version reads the design, if only Context Free 2.2 does.
    refusal: Option<Error>,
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

/// Reads a design, and compiles it for variation `A` of a generator.
fn read(
    input: &Input,
    generator: Generator,
    imports: &dyn Imports,
    budget: &Budget,
) -> Result<(Unit, Program), Error> {
    let compile = |unit: &Unit| {
        let program = compile_within(unit, &Variation::A.into(), generator, budget);
        let score = program.as_ref().map_or(ReadingScore::Errors, |program| {
            ReadingScore::undefined_shapes(program.undefined_shapes())
        });
        (program, score)
    };
    on_deep_stack(|| {
        let (unit, program) = best_reading(input, imports, budget, compile)?;
        program.map(|program| (unit, program))
    })
}

/// Of the errors of an old reading and of today's, the one to tell. Today's has the better hints,
/// but may stop at something that the old version reads.
fn more_telling(old: Error, today: &Error) -> Error {
    let place = |error: &Error| {
        let first = error.diagnostics().iter().find(|own| own.severity == Severity::Error);
        first.and_then(|own| own.location.clone())
    };
    let gets_further = place(&old).zip(place(today)).is_some_and(|(old, today)| {
        old.file != today.file || (old.line, old.column) > (today.line, today.column)
    });
    if gets_further || old.kind() != ErrorKind::Design { old } else { today.clone() }
}

impl Checked {
    /// Reads a design as today's Context Free does or, if that refuses it, as an old generator does.
    pub fn new(
        mut input: Input,
        generator: Generator,
        imports: &dyn Imports,
        guard: Guard,
        budget: &Budget,
    ) -> Result<Self, Error> {
        input.is_for_2_2 = false;
        let (first, (unit, program), refusal) =
            match read(&input, Generator::Standard, imports, budget) {
                Err(error) if error.kind() == ErrorKind::Design && generator.is_old() => {
                    input.is_for_2_2 = generator.is_2_2();
                    let old = read(&input, generator, imports, budget)
                        .map_err(|own| more_telling(own, &error))?;
                    (generator, old, input.is_for_2_2.then_some(error))
                }
                outcome => (Generator::Standard, outcome?, None),
            };
        let (source_hash, program) = (source_hash(&input, &unit), Arc::new(program));
        let programs = std::array::from_fn(|place| match place == first as usize {
            true => OnceLock::from(program.clone()),
            false => OnceLock::new(),
        });
        let load_time = Duration::ZERO;
        Ok(Self { input, unit, program, guard, load_time, source_hash, programs, refusal })
    }

    /// Gives up all but its files, and so its share in each of its programs.
    pub fn into_unit(self) -> Unit {
        self.unit
    }

    pub fn recipe(&self, options: &Options) -> Recipe {
        Recipe::new(options, self.input.overrides.clone(), self.source_hash.clone())
    }

    /// The program for these options.
    pub fn program(&self, options: &Options, budget: &Budget) -> Result<Arc<Program>, Error> {
        self.program_for(&options.chance, options.generator, budget)
    }

    /// Tags depend on the generator, sites on the kind of chance, and `rand_static` on the chance
    /// itself, so the design may have to be compiled again.
    pub fn program_for(
        &self,
        chance: &Chance,
        generator: Generator,
        budget: &Budget,
    ) -> Result<Arc<Program>, Error> {
        let generator = generator.for_chance(chance);
        if let Some(refusal) = self.refusal.as_ref().filter(|_| !generator.is_2_2()) {
            return Err(refusal.clone());
        }
        let is_as_for_a = matches!(chance, Chance::Variation(code) if *code == Variation::A || self.unit.static_samples.is_empty());
        let kept = Some(&self.programs[generator as usize]).filter(|_| is_as_for_a);
        if let Some(program) = kept.and_then(OnceLock::get) {
            return Ok(program.clone());
        }
        let program =
            on_deep_stack(|| compile_within(&self.unit, chance, generator, budget).map(Arc::new))?;
        Ok(kept.map_or(&program, |kept| kept.get_or_init(|| program.clone())).clone())
    }
}
