//! One render's program, limits and threads.

use std::sync::Arc;

use rayon::{ThreadPool, ThreadPoolBuilder};
use sha2::{Digest, Sha256};

use crate::api::options::Options;
use crate::api::recipe::Recipe;
use crate::base::diagnostic::{Problem, Severity};
use crate::base::error::{Error, ErrorKind, Failure};
use crate::base::monitor::Budget;
use crate::compile::compile;
use crate::expand::{self, Expansion, Globals};
use crate::model::geometry::point;
use crate::program::Program;
use crate::random::{Chance, Generator, Variation};
use crate::scene::Repeats;
use crate::syntax::load::{Input, Unit};
use crate::vm::Request;

/// Runs work that recurses over the syntax tree, on a stack that holds the deepest tree allowed
/// whatever stack the caller has.
pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> Result<T, Error> + Send) -> Result<T, Error> {
    const STACK: usize = 64 << 20;
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work).map_err(no_thread)?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn no_thread(cause: impl std::fmt::Display) -> Error {
    Error::plain(ErrorKind::Memory, format!("cannot start a thread: {cause}"))
}

/// A design that has compiled once, for variation `A` of the standard generator.
pub struct Checked {
    pub input: Arc<Input>,
    pub unit: Unit,
    pub program: Arc<Program>,
    /// Of the decoded lines of every file, so that neither a file's place nor how an editor saved it counts.
    source_hash: String,
}

fn refuse(unit: &Unit, problems: Vec<Problem>) -> Error {
    Error::new(
        if unit.lacks_memory { ErrorKind::Memory } else { ErrorKind::Design },
        unit.sources.diagnose_all(problems.into_iter().filter(|problem| problem.severity > Severity::Note)),
    )
}

impl Checked {
    pub fn new(input: Arc<Input>, unit: Unit) -> Result<Self, Error> {
        // After a syntax error the tree has holes, and compiling it would only report those.
        if unit.has_errors() {
            return Err(refuse(&unit, unit.problems.clone()));
        }
        let program =
            compile(&unit, &Variation::A.into(), Generator::Standard).map_err(|problems| refuse(&unit, problems))?;
        let texts = unit.sources.iter().skip(input.overrides.len()).map(|source| &source.text);
        let add_file = |hasher: Sha256, text: &String| {
            let lines = text.lines().map(str::trim_ascii_end).filter(|line| !line.is_empty());
            lines.fold(hasher, |hasher, line| hasher.chain_update(line).chain_update("\n")).chain_update("\n")
        };
        let digest = texts.fold(Sha256::new(), add_file).finalize();
        Ok(Self { input, unit, program: Arc::new(program), source_hash: format!("sha256:{digest:x}") })
    }

    pub fn recipe(&self, options: &Options) -> Recipe {
        Recipe::new(options, self.input.overrides.clone(), self.source_hash.clone())
    }

    /// Tags depend on the generator, sites on the kind of chance, and `rand_static` on the chance itself.
    fn program(&self, Options { chance, generator, .. }: &Options) -> Result<Arc<Program>, Error> {
        let is_same =
            matches!(chance, Chance::Variation(code) if *code == Variation::A || self.unit.static_draws.is_empty());
        if is_same && *generator == Generator::Standard {
            return Ok(self.program.clone());
        }
        on_deep_stack(|| {
            compile(&self.unit, chance, *generator).map(Arc::new).map_err(|problems| refuse(&self.unit, problems))
        })
    }
}

pub struct Job {
    pub design: Arc<Checked>,
    pub program: Arc<Program>,
    pub options: Options,
    pub budget: Budget,
    pool: Option<ThreadPool>,
}

impl Job {
    pub fn new(design: &Arc<Checked>, options: &Options) -> Result<Arc<Self>, Error> {
        options.validate()?;
        let budget = Budget::start(options.monitor.clone(), options.timeout, options.max_memory);
        let program = budget.timed(|timings| &mut timings.compile, || design.program(options))?;
        let pool = options
            .threads
            .map(|threads| ThreadPoolBuilder::new().num_threads(threads.get()).build())
            .transpose()
            .map_err(no_thread)?;
        Ok(Arc::new(Self { design: design.clone(), program, options: options.clone(), budget, pool }))
    }

    /// Runs work on the job's threads.
    pub fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    /// As [`Job::install`], and looks up where a failure lies.
    pub fn run<T: Send>(&self, work: impl FnOnce() -> Result<T, Failure> + Send) -> Result<T, Error> {
        self.install(work).map_err(|failure| self.explain(failure))
    }

    pub fn explain(&self, failure: Failure) -> Error {
        self.design.unit.sources.explain(failure)
    }

    pub fn request(&self) -> Request {
        let Options { width, height, ref chance, generator, border, minimum_size, max_shapes, crop, max_work, .. } =
            self.options;
        let size = point(width.into(), height.into());
        Request {
            chance: chance.clone(),
            generator,
            size,
            border,
            minimum_size,
            crops: crop,
            max_shapes,
            max_work,
            is_animated: false,
            moment: None,
        }
    }

    pub fn globals(&self) -> Result<Globals, Failure> {
        expand::evaluate(&self.program, &self.request(), &self.budget)
    }

    /// `ways` says how many expansions run at once, and so share the threads and the memory.
    pub fn expand(&self, request: &Request, ways: usize) -> Result<Expansion, Failure> {
        if self.options.tile.is_some() && self.program.settings.tile.is_none() {
            return Err(Repeats::not_tiled());
        }
        let threads = (rayon::current_num_threads() / ways).max(1);
        self.budget.timed(
            |timings| &mut timings.expand,
            || expand::expand(&self.program, request, &self.budget.shared(ways), threads),
        )
    }
}
