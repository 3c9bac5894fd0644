//! Loading a design, and what can be asked of it.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::animation::{Animation, Reel};
use super::checked::Checked;
use super::drawing::Drawing;
use super::job::Job;
use super::options::Options;
use super::recipe::{FrameChoice, Recipe};
use super::value::Value;
use super::variables::{self, Variable};
use crate::base::budget::Budget;
use crate::base::diagnostic::{Diagnostic, Severity, display_path};
use crate::base::error::{Error, ErrorKind};
use crate::base::files::Guard;
use crate::base::monitor::Monitor;
use crate::base::{memory, threads};
use crate::program::Program;
use crate::random::{Generator, Variation};
use crate::source::{Folders, Imports, read_bounded};
use crate::syntax::color_numbers::color_number;
use crate::syntax::load::{Input, Unit};
use crate::syntax::{self, Head, defined_name, json};
use crate::vm::Detail;

/// Loads designs with definitions of your own, or with imports from elsewhere.
///
/// ```
/// use std::{io, path::{Path, PathBuf}};
///
/// struct Shelf;
///
/// impl cfdg::Imports for Shelf {
///     fn find(&self, name: &str, _importer: &Path) -> io::Result<Option<PathBuf>> {
///         Ok((name == "dot.cfdg").then(|| name.into()))
///     }
///
///     fn read(&self, _path: &Path) -> io::Result<Vec<u8>> {
///         Ok(b"shape Dot { CIRCLE [s 0.8] }".to_vec())
///     }
/// }
///
/// let text = "startshape Row  import dot.cfdg  count = 3  shape Row { loop count [x 1] Dot [] }";
/// let design = cfdg::Loader::new().imports(Shelf).define("count = 5").parse(text)?;
/// assert_eq!(design.draw(&cfdg::Options::default())?.shapes(), 5);
/// # Ok::<(), cfdg::Error>(())
/// ```
#[derive(Clone)]
pub struct Loader {
    pub(crate) imports: Arc<dyn Imports>,
    pub(crate) definitions: Vec<String>,
    max_memory: Option<u64>,
    timeout: Option<Duration>,
    pub(crate) monitor: Monitor,
    guard: Option<Guard>,
    generator: Generator,
}

impl Default for Loader {
    fn default() -> Self {
        Self {
            imports: Arc::new(Folders::new()),
            definitions: Vec::new(),
            max_memory: None,
            timeout: None,
            monitor: Monitor::default(),
            guard: None,
            generator: Generator::Standard,
        }
    }
}

impl fmt::Debug for Loader {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Loader").field("definitions", &self.definitions).finish_non_exhaustive()
    }
}

impl Loader {
    /// Finds imports beside the importing file, and among the built-in libraries.
    pub fn new() -> Self {
        Self::default()
    }

    /// Finds imports there instead.
    #[must_use]
    pub fn imports(self, imports: impl Imports + 'static) -> Self {
        Self { imports: Arc::new(imports), ..self }
    }

    /// Refuses, with [`ErrorKind::Memory`], a design whose text would take more bytes than this to
    /// compile. The default is that of [`Options::max_memory`].
    #[must_use]
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Gives up, with [`ErrorKind::Timeout`], on a design that takes longer than this to read and
    /// compile.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    /// Tells this guard of every file that is read, even for a design that then fails to load.
    /// Without it, each design has a guard of its own.
    #[must_use]
    pub fn guard(self, guard: Guard) -> Self {
        Self { guard: Some(guard), ..self }
    }

    /// Also accepts a design that only this generator's version of Context Free reads, such as one
    /// with stray characters for [`Generator::V22`]. Any other design loads as without it.
    /// [`Design::check`] then also tells whether the generator can draw the design.
    #[must_use]
    pub fn generator(self, generator: Generator) -> Self {
        Self { generator, ..self }
    }

    /// Takes the limits, the monitor and the [generator](Self::generator) of a render.
    #[must_use]
    pub fn limited_as(self, options: &Options) -> Self {
        Self {
            max_memory: Some(options.max_memory),
            timeout: options.timeout,
            monitor: options.monitor.clone(),
            generator: options.generator.for_chance(&options.chance),
            ..self
        }
    }

    /// Adds a variable, function or setting such as `size = 3`, which replaces the design's own of
    /// that name, and an earlier one given here. A colour such as `#2a9d8f` stands for its number.
    #[must_use]
    pub fn define(mut self, definition: impl Into<String>) -> Self {
        let definition = definition.into();
        let name = defined_name(&definition);
        match self.definitions.iter_mut().find(|held| name.is_some() && defined_name(held) == name)
        {
            Some(held) => *held = definition,
            None => self.definitions.push(definition),
        }
        self
    }

    /// Loads a file.
    ///
    /// # Errors
    /// [`ErrorKind::Design`], with all the mistakes found.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Design, Error> {
        let path = path.as_ref();
        let owned = path.to_owned();
        self.open(path, path, move || File::open(owned))
    }

    /// Loads standard input, as if from a file named `<stdin>` in the current folder.
    ///
    /// # Errors
    /// As [`Loader::load`].
    pub fn load_standard_input(&self) -> Result<Design, Error> {
        self.open("<stdin>".as_ref(), "/dev/stdin".as_ref(), || Ok(io::stdin()))
    }

    /// Loads what `open` gives, which is the file at `file` and is called `name` in messages.
    fn open<R: Read>(
        &self,
        name: &Path,
        file: &Path,
        open: impl FnOnce() -> io::Result<R> + Send + 'static,
    ) -> Result<Design, Error> {
        let budget = self.start();
        let guard = self.guard.clone().unwrap_or_default();
        guard.protect(file);
        let room = budget.free_memory();
        let read = move || read_bounded(open()?, room);
        // A pipe can keep a reader waiting for ever.
        let bytes = if file.is_file() { read() } else { threads::run_within(&budget, read)? };
        self.check(self.input(name.to_owned(), bytes)?, guard, &budget)
    }

    /// Starts the clock for one design.
    pub(crate) fn start(&self) -> Budget {
        Budget::start(
            self.monitor.clone(),
            self.timeout,
            self.max_memory.unwrap_or_else(memory::default_limit),
        )
    }

    /// What is to be loaded, or the error for a file that could not be read.
    pub(crate) fn input(&self, path: PathBuf, bytes: io::Result<Vec<u8>>) -> Result<Input, Error> {
        match bytes {
            Ok(bytes) => {
                Ok(Input { overrides: self.definitions.clone(), path, bytes, ..Input::default() })
            }
            Err(cause) => Err(Error::plain(
                ErrorKind::Design,
                format!("cannot read `{}`: {cause}", display_path(&path)),
            )),
        }
    }

    /// Follows the imports, and compiles.
    fn check(&self, input: Input, guard: Guard, budget: &Budget) -> Result<Design, Error> {
        let imports = GuardedImports { imports: &*self.imports, guard: &guard };
        let mut checked = Checked::new(input, self.generator, &imports, guard.clone(), budget)?;
        if self.timeout.is_some() {
            checked.load_time = budget.elapsed();
        }
        Ok(Design { checked: Arc::new(checked), loader: self.clone() })
    }

    /// Loads text, as if from a file named `<text>` in the current folder.
    ///
    /// # Errors
    /// As [`Loader::load`].
    pub fn parse(&self, text: &str) -> Result<Design, Error> {
        self.read("<text>", text.as_bytes())
    }

    /// Loads bytes in any of the encodings that files come in. Messages name `path`, and imports
    /// are found from it.
    ///
    /// # Errors
    /// As [`Loader::load`].
    pub fn read(&self, path: impl Into<PathBuf>, reader: impl Read) -> Result<Design, Error> {
        let budget = self.start();
        let input = self.input(path.into(), read_bounded(reader, budget.free_memory()))?;
        let guard = self.guard.clone().unwrap_or_default();
        guard.protect(&input.path);
        self.check(input, guard, &budget)
    }
}

/// Imports that tell a guard of each file that is found.
struct GuardedImports<'a> {
    imports: &'a dyn Imports,
    guard: &'a Guard,
}

impl Imports for GuardedImports<'_> {
    fn find(&self, name: &str, importer: &Path) -> io::Result<Option<PathBuf>> {
        let found = self.imports.find(name, importer)?;
        Ok(found.inspect(|path| self.guard.protect(path)))
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.imports.read(path)
    }
}

/// A design that has been read and checked, with all its imports. Clones share it.
#[derive(Clone)]
pub struct Design {
    checked: Arc<Checked>,
    /// What loads it again with more text.
    loader: Loader,
}

impl fmt::Debug for Design {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Design").field("path", &self.checked.input.path).finish_non_exhaustive()
    }
}

impl Design {
    /// Loads a file with a plain [`Loader`].
    ///
    /// # Errors
    /// As [`Loader::load`].
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Loader::new().load(path)
    }

    /// Loads text with a plain [`Loader`].
    ///
    /// # Errors
    /// As [`Loader::load`].
    pub fn parse(text: &str) -> Result<Self, Error> {
        Loader::new().parse(text)
    }

    /// Loads the same design with its input changed.
    fn changed(&self, change: impl FnOnce(&mut Input)) -> Result<Self, Error> {
        let mut input = self.checked.input.clone();
        change(&mut input);
        self.loader.check(input, self.checked.guard.clone(), &self.loader.start())
    }

    /// The same design with these definitions too, but for the names that its loader has defined.
    pub(crate) fn with_defaults(&self, definitions: &[String]) -> Result<Self, Error> {
        if definitions.is_empty() {
            return Ok(self.clone());
        }
        let all = definitions.iter().chain(&self.loader.definitions);
        let merged = all.fold(Loader::new(), Loader::define);
        self.changed(|input| input.overrides = merged.definitions)
    }

    /// The guard that spares this design and its imports.
    pub fn guard(&self) -> &Guard {
        &self.checked.guard
    }

    /// Whether it has `time` terms, or calls `frame()` or `ftime()`. The animation of any other
    /// design shows it growing.
    pub fn is_animated(&self) -> bool {
        let features = self.checked.program.features;
        features.time || features.frames
    }

    /// Its compiled form, for variation `A`.
    pub(crate) fn program(&self) -> &crate::program::Program {
        &self.checked.program
    }

    /// What it was loaded with.
    pub(crate) fn loader(&self) -> &Loader {
        &self.loader
    }

    /// One render of it, whose clock starts now.
    pub(crate) fn job(&self, options: &Options) -> Result<Arc<Job>, Error> {
        Job::new(&self.checked, options)
    }

    /// Its files and their items.
    pub(crate) fn unit(&self) -> &Unit {
        &self.checked.unit
    }

    /// Whether it has a start shape.
    pub(crate) fn has_start(&self) -> bool {
        self.checked.program.start.is_some()
    }

    /// About how many bytes it holds.
    pub(crate) fn memory(&self) -> usize {
        self.checked.unit.memory
    }

    /// The decoded text of its main file.
    pub fn text(&self) -> &str {
        self.checked
            .unit
            .sources
            .iter()
            .nth(self.checked.input.overrides.len())
            .map_or("", |source| &source.text)
    }

    /// The text of its main file, and then that of each imported file under the file's name.
    pub(crate) fn text_with_imports(&self) -> String {
        let sources = self.checked.unit.sources.iter();
        let imports =
            sources.filter(|source| source.imported_at.is_some() && source.path.is_file());
        imports.fold(self.text().to_owned(), |text, source| {
            let name = source.path.file_name().unwrap_or_default().to_string_lossy();
            format!("{text}\n// The import {name}:\n{}", source.text)
        })
    }

    /// Its warnings, and notes on what Context Free would refuse. They are those of the
    /// [generator of its loader](Loader::generator), if that can draw it.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let generator = Some(self.loader.generator).filter(|own| own.is_old());
        let old = generator.and_then(|own| self.compile_for(own).ok());
        let program = old.as_ref().unwrap_or(&self.checked.program);
        self.checked.unit.sources.diagnose_all(program.problems.iter().cloned())
    }

    /// Judges it as `cfdg check` does, and gives its [`diagnostics`](Self::diagnostics) if it passes.
    ///
    /// # Errors
    /// If the start shape that it names has no rules, or Context Free refuses one of its indexes.
    /// Also if the [generator of its loader](Loader::generator) cannot draw it.
    pub fn check(&self) -> Result<Vec<Diagnostic>, Error> {
        let program = self.compile_for(self.loader.generator)?;
        let found = self.checked.unit.sources.diagnose_all(program.checked_problems());
        if program.fail_check.is_empty() {
            Ok(found)
        } else {
            Err(Error::new(ErrorKind::Design, found))
        }
    }

    /// Compiles it for a generator, within the limits of its loader.
    fn compile_for(&self, generator: Generator) -> Result<Arc<Program>, Error> {
        self.checked.program_for(&Variation::A.into(), generator, &self.loader.start())
    }

    /// The generators that can draw it, newest first. Context Free 2.2 reads only version 2.
    ///
    /// ```
    /// use cfdg::{Design, Generator};
    ///
    /// let fits = |text| Design::parse(text).map(|design| design.generators().contains(&Generator::V22));
    /// assert!(fits("startshape Dot  rule Dot { CIRCLE { } }")?);
    /// assert!(!fits("startshape Dot  shape Dot { CIRCLE [] }")?);
    /// # Ok::<(), cfdg::Error>(())
    /// ```
    pub fn generators(&self) -> Vec<Generator> {
        let fits = |generator: &Generator| self.compile_for(*generator).is_ok();
        Generator::ALL.iter().copied().filter(fits).collect()
    }

    /// Its global variables, in order, each once.
    pub fn variables(&self) -> Vec<Variable> {
        variables::describe(&self.checked.unit, &self.checked.program.globals)
    }

    /// The recipe that a still picture drawn with these options would carry.
    pub fn recipe(&self, options: &Options) -> Recipe {
        self.checked.recipe(options)
    }

    /// Runs the rules.
    ///
    /// # Errors
    /// If an option is out of range, the design fails, or a limit is reached.
    pub fn draw(&self, options: &Options) -> Result<Drawing, Error> {
        Drawing::still(Job::new(&self.checked, options)?, Detail::Sifted)
    }

    /// As [`Design::draw`], but a close-up also expands the shapes that cannot reach it. It is no
    /// part of the API: it lets a test show that dropping those loses nothing.
    #[doc(hidden)]
    pub fn draw_unsifted(&self, options: &Options) -> Result<Drawing, Error> {
        Drawing::still(Job::new(&self.checked, options)?, Detail::Unsifted)
    }

    /// Prepares an animation. That runs the rules, unless they must run again for each frame.
    ///
    /// # Errors
    /// As [`Design::draw`].
    pub fn animate(&self, options: &Options, animation: Animation) -> Result<Reel, Error> {
        Reel::new(Job::new(&self.checked, options)?, animation, self.loader.imports.clone())
    }

    /// Draws one frame of an animation, or else the still picture.
    ///
    /// # Errors
    /// As [`Design::draw`].
    pub fn draw_frame(
        &self,
        options: &Options,
        frame: Option<FrameChoice>,
    ) -> Result<Drawing, Error> {
        match frame {
            Some(FrameChoice { number, frames, zoom }) => {
                self.animate(options, Animation { zoom, ..Animation::new(frames) })?.frame(number)
            }
            None => self.draw(options),
        }
    }

    /// The same design with more version 3 text after it.
    ///
    /// # Errors
    /// As [`Loader::load`].
    pub fn extended(&self, text: &str) -> Result<Self, Error> {
        self.changed(|input| input.additions.push(text.to_owned()))
    }

    /// As [`Design::extended`], if the text starts with a definition or an import, and otherwise
    /// none. A function replaces one of its name that was added in this way, as it would in a
    /// calculator.
    pub fn with_definition(&self, text: &str) -> Option<Result<Self, Error>> {
        let head = Some(syntax::head(text)?).filter(|head| matches!(head, Head::Function(_)));
        Some(self.changed(|input| {
            input.additions.retain(|earlier| head.is_none() || syntax::head(earlier) != head);
            input.additions.push(text.to_owned());
        }))
    }

    /// The value of an expression that sees the design's variables and functions. A colour such as
    /// `#2a9d8f` is its number, but on its own it gives the adjustment that turns black into it.
    ///
    /// ```
    /// let design = cfdg::Design::parse("twice(n) = 2 * n")?;
    /// assert_eq!(design.evaluate("twice(2 ^ 8)", &cfdg::Options::default())?.to_string(), "512");
    /// # Ok::<(), cfdg::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the expression is wrong or fails.
    pub fn evaluate(&self, expression: &str, options: &Options) -> Result<Value, Error> {
        if let Some(number) = color_number(expression.trim()) {
            return Ok(Value::of_color(number));
        }
        let asked = self.changed(|input| input.query = Some(expression.to_owned()));
        // The design's own warnings are not about the expression.
        let only_errors = |error: Error| {
            Error::new(
                error.kind(),
                error
                    .diagnostics()
                    .iter()
                    .filter(|found| found.severity == Severity::Error)
                    .cloned()
                    .collect(),
            )
        };
        let job = Job::new(&asked.map_err(only_errors)?.checked, options)?;
        Ok(Value::new(&job.program, &job.run(|| job.globals())?))
    }

    /// The parsed design as JSON, in the versioned form that the manual's page on JSON
    /// describes.
    ///
    /// # Errors
    /// If a limit of the design's [`Loader`] is reached.
    pub fn to_json(&self) -> Result<String, Error> {
        let budget = self.loader.start().after(self.checked.load_time);
        threads::on_deep_stack(|| Ok(json::design(&self.checked.unit, &budget)?))
    }
}
