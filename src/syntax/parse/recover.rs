//! Going on after a syntax error.
//!
//! A mistake ends its item. Parsing resumes at the next word that surely starts one. The text
//! between becomes a [`Broken`] item, which lists the names that it may have defined, so that their
//! uses elsewhere are not taken for mistakes too. A rule whose head is whole is also kept, with an
//! empty body.

use nom::combinator::opt;
use nom::{Offset, Parser as _};

use super::parser::Parser;
use crate::base::diagnostic::Span;
use crate::syntax::tree::{Broken, Item, ItemKind, Name, Param, Subject};

/// The brackets that are open at some point of an item. More may have closed than opened.
#[derive(Clone, Copy, Default)]
pub struct Depth {
    braces: i64,
    others: i64,
}

impl Depth {
    /// Counts the token that this text starts with.
    fn pass(&mut self, text: &str) {
        match text.as_bytes().first() {
            Some(b'{') => self.braces += 1,
            Some(b'}') => *self = Self { braces: self.braces - 1, others: 0 },
            Some(b'(' | b'[') => self.others += 1,
            Some(b')' | b']') => self.others -= 1,
            _ => {}
        }
    }

    /// Whether no bracket is open.
    fn is_top(self) -> bool {
        self.braces <= 0 && self.others <= 0
    }
}

impl<'a> Parser<'a> {
    /// The text from each token on, up to a comment that is never closed, with the brackets open
    /// before it.
    pub fn tokens(&self, from: &'a str) -> impl Iterator<Item = (&'a str, Depth)> {
        let next = |&(text, mut depth): &(&'a str, Depth)| {
            depth.pass(text);
            Some((self.skip(self.after_token(text)), depth))
        };
        std::iter::successors(Some((self.skip(from), Depth::default())), next)
            .take_while(|(text, _)| !text.is_empty() && !text.starts_with("/*"))
    }

    /// Whether this text starts in the first column.
    fn starts_line(&self, text: &'a str) -> bool {
        self.text.as_bytes()[..self.text.offset(text)].last().is_none_or(|&byte| byte == b'\n')
    }

    /// Where to go on after a mistake: at the first word that starts an item, at or past the
    /// mistake.
    pub fn next_item(&self, item: &'a str, mistake: Option<Span>) -> &'a str {
        let past = mistake.map_or(0, |span| span.start as usize);
        let resumes = |&(text, depth): &(&'a str, Depth)| {
            self.text.offset(text) >= past
                && (self.starts_item(text, self.starts_line(text))
                    || self.starts_v3_item(text, depth))
        };
        self.tokens(item)
            .skip(1)
            .find(resumes)
            .map_or(&self.text[self.text.len()..], |(text, _)| text)
    }

    /// `shape` and `path` also appear inside items, so they count only at the very start of a line.
    pub fn starts_item(&self, input: &'a str, starts_line: bool) -> bool {
        match self.word(input) {
            Ok((_, "rule" | "startshape" | "import" | "include")) => true,
            Ok((_, "shape" | "path" | "background" | "tile")) => starts_line,
            Ok((rest, word)) => word.starts_with("CF::") && self.equals(rest).is_ok(),
            Err(_) => false,
        }
    }

    /// The other starts of an item, which can be told only from the brackets around them.
    fn starts_v3_item(&self, text: &'a str, depth: Depth) -> bool {
        let Ok((rest, word)) = self.word(text) else { return false };
        let after_name = || self.skip(self.after_token(rest));
        match word {
            _ if self.is_v2() => false,
            "shape" => self.starts_name(rest) && !after_name().starts_with([',', ')', '=']),
            "path" => self.starts_name(rest) && after_name().starts_with('{'),
            _ => depth.is_top() && self.starts_line(text) && self.definition_at(text).is_some(),
        }
    }

    /// The variable or function whose definition this text starts with.
    fn definition_at(&self, text: &'a str) -> Option<Subject> {
        let equals = |input| self.equals(input);
        if let Ok((_, (name, ()))) = self.attempt(text, (|input| self.name(input), equals)) {
            return Some(Subject::Variable(name));
        }
        let head =
            self.attempt(text, (|input| self.param(input), |input| self.params(input), equals));
        head.ok().map(|(_, (Param { name, .. }, params, ()))| Subject::Function(name, params))
    }

    /// Adds what is left of the item that starts at `item` and ends at `next`.
    pub fn salvage(&self, mut item: &'a str, next: &'a str, items: &mut Vec<Item>) {
        let first_word = self.word(item).map_or("", |(_, word)| word);
        let is_stray = !self.starts_item(item, true) && self.definition_at(item).is_none();
        let mut kinds = Vec::new();
        if is_stray {
            item = self.take_back_definitions(item, items);
            kinds.extend(self.stray_rule(item, items.last()));
        } else {
            kinds = self.rule_head(item).unwrap_or_default();
        }
        let span = self.span(item, next);
        let tokens = || self.tokens(item).take_while(|(text, _)| text.len() > next.len());
        let last = tokens().last();
        let mut end_depth = last.map_or(Depth::default(), |(_, depth)| depth);
        last.inspect(|(text, _)| end_depth.pass(text));

        // With a brace left open, whatever looks like a local definition may be a global one.
        let may_be_global = |&(_, depth): &(&str, Depth)| {
            depth.others <= 0 && (depth.braces <= 0 || end_depth.braces > 0)
        };
        let is_defined = |&(text, _): &(&'a str, Depth)| self.definition_at(text).is_some();
        let head_length = if kinds.is_empty() || is_stray { usize::MAX } else { 0 };
        let head =
            tokens().take(head_length).take_while(|(text, _)| !text.starts_with(['=', '{', '[']));
        let names = head.chain(tokens().filter(may_be_global).filter(is_defined));
        let broken = Broken {
            subject: self.subject(item).filter(|_| kinds.is_empty()),
            names: names
                .filter_map(|(text, _)| self.any_name(text).map(|(_, name)| name))
                .collect(),
            is_open: matches!(first_word, "import" | "include")
                || self
                    .skip(last.map_or(item, |(text, _)| self.after_token(text)))
                    .starts_with("/*"),
        };
        items.extend(
            kinds.into_iter().chain([ItemKind::Broken(broken)]).map(|kind| Item { kind, span }),
        );
    }

    /// A name in this file's version.
    fn any_name(&self, text: &'a str) -> Option<(&'a str, Name)> {
        if self.is_v2() { self.v2_shape_name(text).ok() } else { self.name(text).ok() }
    }

    /// Removes the definitions before stray text that are probably a part of it, and gives its new
    /// start. They are on its line, as in `size = 1 2`, or indented, as after a missing `{`.
    fn take_back_definitions(&self, mut stray: &'a str, items: &mut Vec<Item>) -> &'a str {
        while let Some(Item { kind: ItemKind::Variable(_) | ItemKind::Function(_), span }) =
            items.last()
        {
            let start = &self.text[span.start as usize..];
            let between = &self.text[span.end as usize..self.text.offset(self.skip(stray))];
            if self.starts_line(start) && between.contains('\n') {
                break;
            }
            stray = start;
            items.pop();
        }
        stray
    }

    /// The rule that stray text stands for, if it follows a shape's declaration. If it looks like a
    /// misspelt declaration itself, the rules after it belong to no known shape.
    fn stray_rule(&self, stray: &'a str, previous: Option<&Item>) -> Option<ItemKind> {
        if self.starts_name(stray) && self.starts_name(self.after_token(stray)) {
            self.forget_latest_shape(stray);
        }
        let ItemKind::Shape { name, .. } = &previous?.kind else { return None };
        Some(ItemKind::Rule { shape: name.clone(), weight: None, body: Vec::new() })
    }

    /// The declaration and the empty rule of an item that is whole up to its body.
    fn rule_head(&self, item: &'a str) -> Option<Vec<ItemKind>> {
        let rule = |shape, weight| ItemKind::Rule { shape, weight, body: Vec::new() };
        let weight = |rest| self.weight(rest).ok().map(|(_, weight)| weight);
        match self.word(item).ok()? {
            (rest, "rule") if self.is_v2() => {
                let (rest, shape) = self.any_name(rest)?;
                Some(vec![rule(shape, weight(rest))])
            }
            (rest, "rule") if self.word(rest).is_err() => {
                Some(vec![rule(self.latest_shape.borrow().clone()?, weight(rest))])
            }
            (rest, "shape") if !self.is_v2() => {
                let (rest, name) = self.any_name(rest)?;
                let (_, (params, ())) =
                    (opt(|input| self.params(input)), self.symbol("{")).parse(rest).ok()?;
                Some(vec![
                    ItemKind::Shape { name: name.clone(), params: params.unwrap_or_default() },
                    rule(name, None),
                ])
            }
            _ => None,
        }
    }

    /// What a broken item plainly sets out to define.
    fn subject(&self, item: &'a str) -> Option<Subject> {
        self.definition_at(item).or_else(|| {
            let (rest, word) = self.word(item).ok()?;
            let (rest, name) = self.any_name(rest)?;
            match word {
                "shape" => Some(Subject::Shape(name)),
                "path" => Some(Subject::Path(
                    name,
                    self.params(rest).map_or(Vec::new(), |(_, params)| params),
                )),
                _ => None,
            }
        })
    }
}
