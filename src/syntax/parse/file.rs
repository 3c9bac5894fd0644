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
        let mut input = self.text;
        if let Some((rest, _)) = self.version_word() {
            self.note_extension(self.span(input, rest), "a version word");
            input = rest;
        }
        let mut items: Vec<Item> = Vec::new();
        let mut understood = 0;
        let mut errors = 0;
        while !self.skip(input).is_empty() && errors < limits::DIAGNOSTICS {
            let outcome = self.step(input).and_then(|_| match self.version {
                Version::Two => self
                    .attempt(input, |input| self.v2_item(input))
                    .map(|(rest, kind)| (rest, vec![kind])),
                Version::Three => self.attempt(input, |input| self.item(input)),
            });
            match outcome {
                Ok((rest, kinds)) => {
                    let span = self.span(input, rest);
                    items.extend(kinds.into_iter().map(|kind| Item { kind, span }));
                    understood += span.range().len();
                    input = rest;
                }
                Err(mismatch) => {
                    let problem = self.explain(mismatch, input);
                    let next = self
                        .resume_at
                        .take()
                        .unwrap_or_else(|| self.next_item(input, problem.span));
                    self.report(self.root_cause(problem, input, next, items.last()));
                    self.salvage(input, next, &mut items);
                    errors += 1;
                    input = next;
                }
            }
        }
        if !self.skip(input).is_empty() {
            let unread = ItemKind::Broken(Broken { is_open: true, ..Broken::default() });
            items
                .push(Item { kind: unread, span: self.span(input, &self.text[self.text.len()..]) });
        }
        self.finish(items, understood)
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
