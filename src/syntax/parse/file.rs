//! A whole text: one item after another, going on after each mistake.

use nom::{Offset, Parser as _};

use super::parser::{Parser, no_match};
use crate::base::diagnostic::Problem;
use crate::base::limits;
use crate::syntax::tree::{Broken, File, Item, ItemKind, Version};

/// A file's tree and the problems in it. The tree is whole only if none of them is an error.
pub struct Parsed {
    pub file: File,
    pub problems: Vec<Problem>,
    /// Bytes in the items that parsed, by which the more plausible of two failed readings is
    /// chosen.
    pub(super) understood: usize,
}

impl Parsed {
    /// Whether there is no error.
    pub fn is_clean(&self) -> bool {
        !self.problems.iter().any(Problem::is_error)
    }
}

/// The items of a text, as far as it has been read.
pub struct Items<'a> {
    parser: Parser<'a>,
    rest: &'a str,
    items: Vec<Item>,
    understood: usize,
    errors: usize,
}

impl<'a> Items<'a> {
    /// None of them has been read yet.
    pub fn new(parser: Parser<'a>) -> Self {
        let mut rest = parser.text;
        if let Some((after, _)) = parser.version_word() {
            parser.note_extension(parser.span(rest, after), "a version word");
            rest = after;
        }
        Self { parser, rest, items: Vec::new(), understood: 0, errors: 0 }
    }

    /// Bytes in the items that have parsed so far.
    pub fn understood(&self) -> usize {
        self.understood
    }

    /// Reads up to the first item that is broken, and tells whether the text has no error.
    pub fn is_clean(&mut self) -> bool {
        self.read_while(|own| own.errors == 0);
        self.errors == 0 && !self.parser.has_error()
    }

    /// Whether so many bytes of the text parse. It is read no further than it takes to tell.
    pub fn understands(&mut self, bytes: usize) -> bool {
        self.read_while(|own| (own.understood..=own.understood + own.rest.len()).contains(&bytes));
        self.understood >= bytes
    }

    /// Reads the rest.
    pub fn finish(mut self) -> Parsed {
        self.read_while(|_| true);
        let Self { parser, rest, mut items, understood, .. } = self;
        if !parser.skip(rest).is_empty() {
            let unread = ItemKind::Broken(Broken { is_open: true, ..Broken::default() });
            items.push(Item { kind: unread, span: parser.span(rest, &rest[rest.len()..]) });
        }
        parser.finish(items, understood)
    }

    fn read_while(&mut self, goes_on: impl Fn(&Self) -> bool) {
        while !self.parser.skip(self.rest).is_empty()
            && self.errors < limits::DIAGNOSTICS
            && goes_on(self)
        {
            self.read_item();
        }
    }

    /// Reads the next item, or what is left of it.
    fn read_item(&mut self) {
        let (parser, input) = (&self.parser, self.rest);
        let outcome = parser.step(input).and_then(|_| match parser.version {
            Version::Two => parser
                .attempt(input, |input| parser.v2_item(input))
                .map(|(rest, kind)| (rest, vec![kind])),
            Version::Three => parser.attempt(input, |input| parser.item(input)),
        });
        match outcome {
            Ok((rest, kinds)) => {
                let span = parser.span(input, rest);
                self.items.extend(kinds.into_iter().map(|kind| Item { kind, span }));
                self.understood += span.range().len();
                self.rest = rest;
            }
            Err(mismatch) => {
                let problem = parser.explain(mismatch, input);
                let next = parser
                    .resume_at
                    .take()
                    .unwrap_or_else(|| parser.next_item(input, problem.span));
                parser.report(parser.root_cause(problem, input, next, self.items.last()));
                parser.salvage(input, next, &mut self.items);
                self.errors += 1;
                self.rest = next;
            }
        }
    }
}

impl<'a> Parser<'a> {
    /// `CFDG2` or `CFDG3` as the first word, unless that begins a definition.
    fn version_word(&self) -> Option<(&'a str, Version)> {
        let (rest, word) = self.word(self.text).ok()?;
        let version = match word {
            "CFDG2" => Version::Two,
            "CFDG3" => Version::Three,
            _ => return None,
        };
        (!self.skip(rest).starts_with(['=', '('])).then_some((rest, version))
    }

    /// The version that the file's first word states, if it does.
    pub fn stated_version(&self) -> Option<Version> {
        self.version_word().map(|(_, version)| version)
    }

    /// Parses the whole text as items.
    pub fn file(self) -> Parsed {
        Items::new(self).finish()
    }

    /// The mistake behind a problem in the text from `item` to `next`. A definition that took the
    /// start of that text for its value may hold it.
    fn root_cause(
        &self,
        problem: Problem,
        item: &'a str,
        next: &'a str,
        previous: Option<&Item>,
    ) -> Problem {
        let is_stray = !self.starts_item(item, true) && !self.starts_name(item);
        let from = match previous {
            Some(Item { kind: ItemKind::Variable(_) | ItemKind::Function(_), span })
                if is_stray =>
            {
                &self.text[span.start as usize..]
            }
            _ => item,
        };
        // An unclosed bracket is reported where it opens, which is before the cause.
        self.hex_color(from, self.text.offset(next).saturating_sub(1)).unwrap_or(problem)
    }

    /// Parses the whole text as one expression to evaluate.
    pub fn query(self) -> Parsed {
        let end =
            |rest: &'a str| if self.skip(rest).is_empty() { Ok((rest, ())) } else { no_match() };
        let outcome =
            (|input| self.list(input), self.required("an operator", end)).parse(self.text);
        let items = match outcome {
            Ok((_, (expr, ()))) => vec![Item { span: expr.span, kind: ItemKind::Query(expr) }],
            Err(mismatch) => {
                self.report(self.explain(mismatch, self.text));
                Vec::new()
            }
        };
        self.finish(items, 0)
    }

    /// Puts the items together with what was reported on the way.
    fn finish(self, items: Vec<Item>, understood: usize) -> Parsed {
        let version = self.version;
        let (problems, static_samples) = self.into_records();
        Parsed { file: File { version, items, static_samples }, problems, understood }
    }
}
