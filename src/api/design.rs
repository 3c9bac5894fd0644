//! Loading a design, and what can be asked of it.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::api::animation::{Animation, Reel};
use crate::api::drawing::Drawing;
use crate::api::job::{Checked, Job, on_deep_stack};
use crate::api::options::Options;
use crate::api::recipe::Recipe;
use crate::api::value::Value;
use crate::base::diagnostic::display_path;
use crate::base::diagnostic::{Diagnostic, Problem, Severity, Span};
use crate::base::error::{Error, ErrorKind};
use crate::source::{Folders, Imports, read_bounded};
use crate::syntax::load::{Input, load};
use crate::syntax::{Lookalikes, is_lookalike};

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
    imports: Arc<dyn Imports>,
    definitions: Vec<String>,
    max_memory: Option<u64>,
}

impl Default for Loader {
    fn default() -> Self {
        Self { imports: Arc::new(Folders::new()), definitions: Vec::new(), max_memory: None }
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

    /// Refuses, with [`ErrorKind::Memory`], a design whose text would take more bytes than this to compile.
    /// The default is that of [`Options::max_memory`].
    #[must_use]
    pub fn max_memory(self, bytes: u64) -> Self {
        Self { max_memory: Some(bytes), ..self }
    }

    /// Adds a variable, function or setting such as `size = 3`, which replaces the design's own of that
    /// name, and an earlier one given here.
    #[must_use]
    pub fn define(mut self, definition: impl Into<String>) -> Self {
        let name = |definition: &str| {
            definition.split(['=', '(']).next().and_then(|head| head.split_whitespace().last()).map(str::to_owned)
        };
        let definition = definition.into();
        match self.definitions.iter_mut().find(|held| name(held) == name(&definition)) {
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
        self.read(path, File::open(path).map_err(|cause| unreadable(path, &cause))?)
    }

    /// Loads text, as if from a file named `<text>` in the current folder.
    ///
    /// # Errors
    /// As [`Loader::load`].
    pub fn parse(&self, text: &str) -> Result<Design, Error> {
        self.read("<text>", text.as_bytes())
    }

    /// Loads bytes in any of the encodings that files come in. Messages name `path`, and imports are found from it.
    ///
    /// # Errors
    /// As [`Loader::load`].
    pub fn read(&self, path: impl Into<PathBuf>, reader: impl Read) -> Result<Design, Error> {
        let path = path.into();
        let bytes = read_bounded(reader).map_err(|cause| unreadable(&path, &cause))?;
        Design::new(
            Input { overrides: self.definitions.clone(), path, bytes, max_memory: self.max_memory, ..Input::default() },
            self.imports.clone(),
        )
    }
}

fn unreadable(path: &Path, cause: &std::io::Error) -> Error {
    Error::plain(ErrorKind::Design, format!("cannot read `{}`: {cause}", display_path(path)))
}

/// A design that has been read and checked, with all its imports. Clones share it.
#[derive(Clone)]
pub struct Design {
    checked: Arc<Checked>,
    imports: Arc<dyn Imports>,
}

/// A global variable of a design.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variable {
    /// With its namespace, if it has one.
    pub name: String,
    /// Its value, if that is one constant number. With `rand_static` it is that of variation `A`.
    pub value: Option<f64>,
    /// The range that a comment such as `// 0..90` after the definition gives.
    pub range: Option<(f64, f64)>,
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

    /// Context Free's reading wins wherever it works. Only where it does not are lookalikes taken for symbols.
    fn new(input: Input, imports: Arc<dyn Imports>) -> Result<Self, Error> {
        let input = Arc::new(input);
        let faults = |reading: &Result<Checked, Error>| {
            (reading.is_err(), reading.as_ref().map_or(0, |checked| checked.program.undefined_shapes()))
        };
        let checked = on_deep_stack(|| {
            let unit = load(&input, &*imports, Lookalikes::Letters);
            let lookalike = unit.sources.find(is_lookalike);
            let strict = Checked::new(input.clone(), unit);
            let Some(span) = lookalike else { return strict };
            let mut best = strict;
            for reading in [Lookalikes::Symbols, Lookalikes::SymbolsOrNothing] {
                if faults(&best) == (false, 0) {
                    break;
                }
                let mut unit = load(&input, &*imports, reading);
                unit.problems.push(Problem::note(
                    Span { end: span.start, ..span },
                    "Context Free takes this character, and others that only look like spaces or operators, for a letter",
                ));
                let lenient = Checked::new(input.clone(), unit);
                // Where all fail, errors are clearest if a pasted character is what it looks like.
                if faults(&lenient) < faults(&best) || (best.is_err() && reading == Lookalikes::Symbols) {
                    best = lenient;
                }
            }
            best
        })?;
        Ok(Self { checked: Arc::new(checked), imports })
    }

    /// The decoded text of its main file.
    pub fn text(&self) -> &str {
        self.checked.unit.sources.iter().nth(self.checked.input.overrides.len()).map_or("", |source| &source.text)
    }

    /// Its warnings, and notes on what Context Free would refuse.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        self.checked.unit.sources.diagnose_all(self.checked.program.problems.iter().cloned())
    }

    /// Its global variables, in order, each once.
    pub fn variables(&self) -> Vec<Variable> {
        let mut seen = std::collections::HashSet::new();
        let globals = self.checked.program.globals.iter().filter(|global| seen.insert(&global.name));
        let range = |span| {
            let comment = self.checked.unit.sources.rest_of_line(span).trim_start();
            let (low, high) = comment
                .strip_prefix("//")
                .or(comment.strip_prefix('#'))
                .or(comment.strip_prefix("/*"))?
                .split_once("..")?;
            let ends = (
                low.split_whitespace().last()?.parse().ok()?,
                high.split_whitespace().next()?.trim_end_matches([',', ':', ';', '*', '/']).parse().ok()?,
            );
            Some(ends).filter(|(low, high): &(f64, f64)| low < high && (high - low).is_finite())
        };
        globals
            .map(|global| Variable { name: global.name.clone(), value: global.constant, range: range(global.span) })
            .collect()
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
        Drawing::still(Job::new(&self.checked, options)?)
    }

    /// Prepares an animation. That runs the rules, unless they must run again for each frame.
    ///
    /// # Errors
    /// As [`Design::draw`].
    pub fn animate(&self, options: &Options, animation: Animation) -> Result<Reel, Error> {
        Reel::new(Job::new(&self.checked, options)?, animation)
    }

    /// The same design with more version 3 text after it.
    ///
    /// # Errors
    /// As [`Loader::load`].
    pub fn extended(&self, text: &str) -> Result<Self, Error> {
        let mut input = Input::clone(&self.checked.input);
        input.additions.push(text.to_owned());
        Self::new(input, self.imports.clone())
    }

    /// The value of an expression that sees the design's variables and functions.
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
        let asked = Self::new(
            Input { query: Some(expression.to_owned()), ..Input::clone(&self.checked.input) },
            self.imports.clone(),
        );
        // The design's own warnings are not about the expression.
        let only_errors = |error: Error| {
            Error::new(
                error.kind(),
                error.diagnostics().iter().filter(|found| found.severity == Severity::Error).cloned().collect(),
            )
        };
        let job = Job::new(&asked.map_err(only_errors)?.checked, options)?;
        Ok(Value::new(&job.program, &job.run(|| job.globals())?))
    }

    /// The parsed design as JSON, in the versioned form that the manual's page on outputs describes.
    ///
    /// # Errors
    /// Only if no thread can be started.
    pub fn to_json(&self) -> Result<String, Error> {
        on_deep_stack(|| Ok(crate::syntax::json::design(&self.checked.unit)))
    }
}
