//! What all the grammar shares: spans, errors and the nesting limit.

use std::cell::{Cell, RefCell};

use nom::error::{ErrorKind, ParseError};
use nom::{Err, IResult, Offset};

use crate::base::budget::Budget;
use crate::base::diagnostic::{FileId, Problem, Span};
use crate::base::limits;
use crate::base::tuning::STEPS_PER_CHECK;
use crate::syntax::tree::{Name, Version};

/// How to read characters that only look like spaces and operators, such as `−` and the no-break
/// space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Lookalikes {
    /// As Context Free does, which lets any non-ASCII character into a name.
    #[default]
    Letters,
    /// As what they look like. One that has no width parts words, as a space does.
    Symbols,
    /// The same, once those that have no width have been taken out of the text.
    SymbolsOrNothing,
}

/// A text, and how it is to be read.
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    pub text: &'a str,
    pub file: FileId,
    pub lookalikes: Lookalikes,
    pub budget: &'a Budget,
}

/// A parser's error. It holds nothing while another alternative may still fit, and a problem once
/// the text is known to be wrong.
#[derive(Debug)]
pub struct Mismatch(Option<Box<Problem>>);

impl ParseError<&str> for Mismatch {
    fn from_error_kind(_: &str, _: ErrorKind) -> Self {
        Self(None)
    }

    fn append(_: &str, _: ErrorKind, other: Self) -> Self {
        other
    }
}

/// The rest of the text and a value, or a mismatch.
pub type Outcome<'a, T> = IResult<&'a str, T, Mismatch>;

/// Lets the caller try something else.
pub fn no_match<'a, T>() -> Outcome<'a, T> {
    Err(Err::Error(Mismatch(None)))
}

/// Ends the current item.
pub fn fail<'a, T>(problem: Problem) -> Outcome<'a, T> {
    Err(Err::Failure(Mismatch(Some(Box::new(problem)))))
}

/// One reading of one text. Every parser skips the blanks before its text, and none after.
pub struct Parser<'a> {
    pub text: &'a str,
    file: FileId,
    pub version: Version,
    pub lookalikes: Lookalikes,
    /// Whether it reads as Context Free 2.2: only the last `p` term counts, and `--` is two signs.
    pub is_2_2: bool,
    budget: &'a Budget,
    /// Steps taken, by which the budget is looked at now and then.
    steps: Cell<usize>,
    /// How many brackets and bodies are open.
    depth: Cell<u32>,
    /// Where to go on after the current mistake, if its extent is known.
    pub resume_at: Cell<Option<&'a str>>,
    problems: RefCell<Vec<Problem>>,
    static_samples: RefCell<Vec<u32>>,
    /// The shape to which a version 3 `rule` belongs.
    pub latest_shape: RefCell<Option<Name>>,
}

impl<'a> Parser<'a> {
    /// A parser that reads the text as this version.
    pub fn new(Reading { text, file, lookalikes, budget }: Reading<'a>, version: Version) -> Self {
        Self {
            text,
            file,
            version,
            lookalikes,
            is_2_2: false,
            budget,
            steps: Cell::new(0),
            depth: Cell::new(0),
            resume_at: Cell::new(None),
            problems: RefCell::default(),
            static_samples: RefCell::default(),
            latest_shape: RefCell::default(),
        }
    }

    /// Counts a step, and ends the item if the time is up. The loader then reports that in place of
    /// any problem.
    pub fn step(&self, input: &'a str) -> Outcome<'a, ()> {
        self.steps.set(self.steps.get() + 1);
        if self.steps.get().is_multiple_of(STEPS_PER_CHECK)
            && let Err(failure) = self.budget.check()
        {
            self.resume_at.set(Some(&self.text[self.text.len()..]));
            return fail(failure.into_parts().1);
        }
        Ok((input, ()))
    }

    /// Runs a parser that may read some way before it finds that it does not fit. In that case,
    /// what it reported and recorded is taken back.
    pub fn attempt<T>(
        &self,
        input: &'a str,
        mut parser: impl nom::Parser<&'a str, Output = T, Error = Mismatch>,
    ) -> Outcome<'a, T> {
        let problems = self.problems.borrow().len();
        let static_samples = self.static_samples.borrow().len();
        let outcome = parser.parse(input);
        if matches!(outcome, Err(Err::Error(_))) {
            self.problems.borrow_mut().truncate(problems);
            self.static_samples.borrow_mut().truncate(static_samples);
        }
        outcome
    }

    /// From the first word of `from` up to `rest`.
    pub fn span(&self, from: &'a str, rest: &'a str) -> Span {
        let end = self.text.offset(rest) as u32;
        Span { file: self.file, start: end.min(self.text.offset(self.skip(from)) as u32), end }
    }

    /// Records a problem. Past the limit, only errors are kept.
    pub fn report(&self, problem: Problem) {
        let mut problems = self.problems.borrow_mut();
        if problem.is_error() || problems.len() < limits::DIAGNOSTICS {
            problems.push(problem);
        }
    }

    /// Whether an error has been recorded.
    pub fn has_error(&self) -> bool {
        self.problems.borrow().iter().any(Problem::is_error)
    }

    /// Notes an extension of the language.
    pub fn note_extension(&self, span: Span, what: &str) {
        self.report(Problem::note(span, format!("Context Free does not accept {what}")));
    }

    /// Notes that a call of `rand_static` ends where `rest` starts.
    pub fn record_static_sample(&self, rest: &'a str) {
        self.static_samples.borrow_mut().push(self.text.offset(rest) as u32);
    }

    /// Makes a parser's mismatch an error that says `what` was expected.
    pub fn required<T>(
        &self,
        what: &str,
        mut parser: impl nom::Parser<&'a str, Output = T, Error = Mismatch>,
    ) -> impl FnMut(&'a str) -> Outcome<'a, T> {
        move |input| match parser.parse(input) {
            Err(Err::Error(_)) => fail(self.expected(what, input)),
            outcome => outcome,
        }
    }

    /// How many brackets and bodies are open.
    pub fn depth(&self) -> u32 {
        self.depth.get()
    }

    /// Runs a parser one level deeper.
    pub fn nested<T>(
        &self,
        input: &'a str,
        parser: impl FnOnce(&'a str) -> Outcome<'a, T>,
    ) -> Outcome<'a, T> {
        if self.depth.get() >= limits::NESTING {
            let message =
                format!("brackets and bodies are nested more than {} deep", limits::NESTING);
            return fail(Problem::error(self.next_span(input), message));
        }
        self.step(input)?;
        self.depth.set(self.depth.get() + 1);
        let outcome = parser(input);
        self.depth.set(self.depth.get() - 1);
        outcome
    }

    /// Parses `open`, then `inner`, then `close`. `instead` names what else could stand where
    /// `close` is missing.
    pub fn bracketed<T>(
        &self,
        input: &'a str,
        [open, close]: [&'static str; 2],
        instead: &str,
        mut inner: impl nom::Parser<&'a str, Output = T, Error = Mismatch>,
    ) -> Outcome<'a, T> {
        let (inside, ()) = self.symbol(open)(input)?;
        let (rest, value) = self.nested(inside, |inside| inner.parse(inside))?;
        match self.symbol(close)(rest) {
            Ok((rest, ())) => Ok((rest, value)),
            Err(_)
                if close == "}"
                    && let Some(problem) = self.nested_rule(rest) =>
            {
                fail(problem)
            }
            Err(_) => fail(self.unclosed(self.span(input, inside), [open, close], instead, rest)),
        }
    }

    /// The problem that ended the item at `input`.
    pub fn explain(&self, mismatch: Err<Mismatch>, input: &'a str) -> Problem {
        match mismatch {
            Err::Failure(Mismatch(Some(problem))) => *problem,
            _ => self.not_an_item(input),
        }
    }

    /// The problems that were reported, and where each call of `rand_static` ends.
    pub fn into_records(self) -> (Vec<Problem>, Vec<u32>) {
        (self.problems.into_inner(), self.static_samples.into_inner())
    }
}
