//! Reading a design once, to answer any number of questions about it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::answers::{
    Color, Completion, Edit, Fix, Fold, Heading, Highlight, Hover, Place, Problem, RuleChance,
    Signature, Swatch, Token,
};
use super::index::Index;
use super::lines::Position;
use super::problems::problem_without_place;
use super::recorded::{Found, Recorded};
use super::snippets::snippet;
use super::words::Meaning;
use crate::api::design::Loader;
use crate::api::reading::{ReadingScore, best_reading};
use crate::api::settings::front_end::FrontEnd;
use crate::api::value::describe;
use crate::base::advice::Advice;
use crate::base::diagnostic::{self, FileId, Span};
use crate::base::error::{ErrorKind, Failure};
use crate::base::threads::{beside, on_deep_stack};
use crate::compile::{Constants, UnknownCalls, inspect};
use crate::syntax::load::{Input, Unit};

/// What is known of one text of a design, which may be half written.
pub struct Analysis {
    problems: Vec<Problem>,
    /// The hint of each problem before its settings were spelled: its plain part, and its advice.
    hints: Vec<(Option<String>, Advice)>,
    /// Once the lints have run, the fix that they have for each problem.
    pub(super) repairs: Vec<Option<Fix>>,
    /// None if a limit of the loader was reached.
    pub(super) index: Option<Index>,
    constants: Constants,
    pub(super) unknown_calls: OnceLock<UnknownCalls>,
    /// Whether constants may depend on the variation.
    has_static_samples: bool,
    /// The compiler's problems, whether or not a comment allows them.
    pub(super) compiled: Vec<diagnostic::Problem>,
    /// The loader's definitions, and where it found each import, to read the design again.
    pub(super) definitions: Vec<String>,
    pub(super) found: Found,
}

impl fmt::Debug for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Analysis").field("problems", &self.problems).finish_non_exhaustive()
    }
}

impl Analysis {
    /// Reads a text as if it were the file at `path`, with the loader's imports and limits.
    ///
    /// It does not fail. If a limit is reached, that is the only problem, and all other answers are
    /// empty.
    pub fn new(loader: &Loader, path: impl Into<PathBuf>, text: &str) -> Self {
        let path = path.into();
        on_deep_stack(|| Self::read(loader, path, text)).unwrap_or_else(|failure: Failure| {
            let (_, problem) = failure.into_parts();
            Self {
                problems: vec![problem_without_place(problem.severity, problem.message, None)],
                ..Self::empty()
            }
        })
    }

    /// Loads, checks and indexes a text, unless a limit is reached.
    fn read(loader: &Loader, path: PathBuf, text: &str) -> Result<Self, Failure> {
        let budget = loader.start();
        let imports = Recorded::new(&*loader.imports);
        let input = Input {
            overrides: loader.definitions.clone(),
            path,
            bytes: text.into(),
            ..Input::default()
        };
        let compile = |unit: &Unit| {
            let read_index = || {
                let main = unit.origins().iter().position(|origin| origin.depth == 1)?;
                let originals = &mut imports.record().texts;
                originals.insert(input.path.clone(), text.to_owned());
                Some(Index::without_unit(unit, FileId(main as u32), originals, &budget))
            };
            // Each takes about as long as the other, and a keystroke waits for both.
            let (findings, index) = beside(|| inspect(unit, &budget), read_index);
            let score = if findings.has_errors {
                ReadingScore::Errors
            } else {
                ReadingScore::undefined_shapes(findings.undefined_shapes)
            };
            ((findings, index), score)
        };
        let (unit, (findings, index)) = best_reading(&input, &imports, &budget, compile)?;
        let Some(index) = index else {
            // The text is too long to be read at all.
            let problem = findings.problems.into_iter().next_back();
            return Err(problem.map_or_else(Failure::cancelled, |problem| {
                Failure::new(ErrorKind::Design, problem)
            }));
        };
        let has_static_samples = !unit.static_samples.is_empty();
        let index = Index { unit, ..index? };
        let found = std::mem::take(&mut imports.record().found);
        let shown = index.unit.sources.select(findings.problems.iter().cloned());
        let mut analysis = Self {
            index: Some(index),
            constants: findings.constants,
            has_static_samples,
            compiled: findings.problems,
            definitions: input.overrides,
            found,
            ..Self::empty()
        };
        analysis.show(shown);
        Ok(analysis)
    }

    /// One that knows nothing.
    fn empty() -> Self {
        Self {
            problems: Vec::new(),
            hints: Vec::new(),
            repairs: Vec::new(),
            index: None,
            constants: Constants::new(),
            unknown_calls: OnceLock::new(),
            has_static_samples: false,
            compiled: Vec::new(),
            definitions: Vec::new(),
            found: Found::new(),
        }
    }

    /// Makes these its problems.
    pub(super) fn show(&mut self, problems: Vec<diagnostic::Problem>) {
        let Some(index) = &self.index else { return };
        self.hints = problems.iter().map(|own| (own.hint.clone(), own.advice.clone())).collect();
        self.problems = problems.into_iter().map(|problem| index.problem(problem)).collect();
    }

    /// The same, with the settings in its problems' hints spelled for a front end, as by
    /// [`Diagnostic::spelled_for`](crate::Diagnostic::spelled_for).
    #[must_use]
    pub fn spelled_for(mut self, front_end: FrontEnd) -> Self {
        for (problem, (plain, advice)) in self.problems.iter_mut().zip(&self.hints) {
            problem.hint =
                advice.after(plain.as_deref(), &|name, value| front_end.spell(name, value));
        }
        self
    }

    /// Asks the index about a position in the design's own file.
    fn at<T: Default>(&self, position: Position, ask: impl FnOnce(&Index, Span) -> T) -> T {
        self.index
            .as_ref()
            .map(|index| ask(index, index.cursor(index.main, position)))
            .unwrap_or_default()
    }

    /// Every error, warning and note. A syntax error hides only the other mistakes of its own rule
    /// or definition.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// The words that fit at a position. They are not filtered by what has been typed there, as
    /// editors do that.
    pub fn completions(&self, position: Position) -> Vec<Completion> {
        self.at(position, |index, cursor| index.completions(cursor).0)
    }

    /// The same words, each with its [snippet](Completion::snippet) if it has one and nothing of
    /// that stands after the position yet.
    pub fn completions_with_snippets(&self, position: Position) -> Vec<Completion> {
        let (mut completions, site) = self.at(position, Index::completions);
        for completion in &mut completions {
            completion.snippet = site.and_then(|site| snippet(completion, site));
        }
        completions
    }

    /// What the word at a position means.
    pub fn hover(&self, position: Position) -> Option<Hover> {
        self.at(position, |index, cursor| {
            let word = index.word_at(cursor)?;
            let (code, meaning) = match word.meaning? {
                Meaning::BuiltIn(entry) => (entry.forms.join("\n"), entry.meaning.to_owned()),
                Meaning::Symbol(symbol) => {
                    let symbol = &index.symbols.all[symbol];
                    let value = symbol.definitions.first().and_then(|name| self.value_of(*name));
                    (symbol.detail.clone(), value.unwrap_or_default())
                }
            };
            Some(Hover { range: index.range(word.span), code, meaning })
        })
    }

    /// A sentence with the value of the constant that is defined at this name.
    fn value_of(&self, name: Span) -> Option<String> {
        let (kind, words) = self.constants.get(&name).filter(|(_, words)| !words.is_empty())?;
        let when = if self.has_static_samples { " in variation A" } else { "" };
        Some(format!("Its value{when} is `{}`.", describe(*kind, words)?))
    }

    /// Where the name at a position is defined, or the file that an `import` there reads.
    pub fn definitions(&self, position: Position) -> Vec<Place> {
        self.at(position, Index::definitions)
    }

    /// Every use of the name at a position of `file`, which is the design's own or one that it
    /// imports.
    pub fn references(
        &self,
        file: &Path,
        position: Position,
        with_definitions: bool,
    ) -> Vec<Place> {
        self.index
            .as_ref()
            .map(|index| index.references(file, position, with_definitions))
            .unwrap_or_default()
    }

    /// The places in the design's own file that have the name at a position.
    pub fn highlights(&self, position: Position) -> Vec<Highlight> {
        self.at(position, Index::highlights)
    }

    /// What the call around a position takes.
    pub fn signature(&self, position: Position) -> Option<Signature> {
        self.at(position, Index::signature)
    }

    /// The colours that the design's own file states, in order: colour terms that are plain
    /// numbers, and numbers that reach `rgb` of `colors.cfdg`.
    pub fn colors(&self) -> Vec<Swatch> {
        self.index.as_ref().map(Index::swatches).unwrap_or_default()
    }

    /// The edits that give the swatch at a position another colour, to the nearest of 256 levels.
    /// The first replaces its range, and any others take out colour terms that stand apart.
    pub fn recolor(&self, position: Position, color: Color) -> Vec<Edit> {
        self.at(position, |index, cursor| index.recolor(cursor, color))
    }

    /// The chance of each rule whose shape has several, in order.
    pub fn chances(&self) -> Vec<RuleChance> {
        self.index.as_ref().map(Index::rule_chances).unwrap_or_default()
    }

    /// The runs of lines that can be folded away, in order.
    pub fn folds(&self) -> Vec<Fold> {
        self.index.as_ref().map(Index::folds).unwrap_or_default()
    }

    /// The definitions at the top level, in order.
    pub fn outline(&self) -> Vec<Heading> {
        self.index.as_ref().map(Index::outline).unwrap_or_default()
    }

    /// The pieces to colour, in order.
    pub fn tokens(&self) -> Vec<Token> {
        self.index.as_ref().map(Index::tokens).unwrap_or_default()
    }
}
