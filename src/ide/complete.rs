//! The words that fit at the cursor. The brackets around it and the word before it decide.

use std::collections::HashSet;

use super::answers::{Class, Completion};
use super::dictionary::{self, Section};
use super::index::Index;
use super::lines::Range;
use super::snippets::Site;
use super::words::{Inside, Meaning, Word, class_of};
use crate::base::diagnostic::Span;
use crate::source::library;
use crate::syntax::LexemeKind;
use crate::syntax::tree::Version;

/// A group of words.
#[derive(Clone, Copy)]
enum Offer {
    /// The variables and parameters in scope.
    Variables,
    /// Those of them that hold a shape.
    ShapeParameters,
    /// The design's own shapes or functions.
    Defined(Class),
    BuiltIn(Section),
    /// Some of a section's words.
    Only(Section, &'static [&'static str]),
    Libraries,
}

use Offer::{BuiltIn, Defined, Libraries, Only, ShapeParameters, Variables};

const SHAPES: &[Offer] = &[ShapeParameters, Defined(Class::Shape), BuiltIn(Section::Primitive)];
const NUMBERS: &[Offer] = &[
    Variables,
    Defined(Class::Function),
    BuiltIn(Section::Function),
    BuiltIn(Section::Constant),
    Only(Section::Keyword, &["if", "let"]),
];
const FLAGS: &[Offer] =
    &[BuiltIn(Section::PathFlag), BuiltIn(Section::Group), BuiltIn(Section::BlendMode)];
const CONTROL: Offer = Only(
    Section::Keyword,
    &["loop", "if", "else", "switch", "case", "transform", "clone", "finally"],
);
const ITEMS: &[Offer] = &[
    Only(Section::Keyword, &["shape", "rule", "path", "startshape", "import"]),
    BuiltIn(Section::Setting),
    BuiltIn(Section::Type),
];

/// What fits after a word of version 3.
fn v3_offers(inside: Inside, previous: &str, wants_value: bool) -> Vec<Offer> {
    let terms = &[BuiltIn(Section::Adjustment)];
    match (inside, previous) {
        (Inside::Adjustment, "blend") => vec![BuiltIn(Section::BlendMode), Variables],
        (Inside::Adjustment, "[") => terms.to_vec(),
        (Inside::Adjustment, _) if wants_value => NUMBERS.to_vec(),
        (Inside::Adjustment, _) => [terms, NUMBERS].concat(),
        (Inside::Parameters, "(" | ",") => vec![BuiltIn(Section::Type)],
        (Inside::Parameters, _) | (Inside::TopLevel, "shape" | "path" | "rule") => Vec::new(),
        (Inside::TopLevel, "import") => vec![Libraries],
        (Inside::TopLevel, "startshape") | (Inside::Path, "path") => SHAPES.to_vec(),
        (Inside::Values, _) | (_, "loop" | "case" | "transform" | "trans" | "clone" | ",") => {
            [NUMBERS, SHAPES, FLAGS].concat()
        }
        _ if wants_value => [NUMBERS, SHAPES, FLAGS].concat(),
        (Inside::TopLevel, _) => ITEMS.to_vec(),
        (Inside::Rule, _) => [SHAPES, &[CONTROL]].concat(),
        (Inside::Path, _) => {
            vec![BuiltIn(Section::Operation), Only(Section::Keyword, &["path"]), CONTROL]
        }
    }
}

/// What fits after a word of version 2.
fn v2_offers(inside: Inside, previous: &str, wants_value: bool, is_in_path: bool) -> Vec<Offer> {
    match (inside, previous) {
        (Inside::Adjustment, "p" | "param") => vec![BuiltIn(Section::V2Flag)],
        (Inside::Values | Inside::Parameters, _) => vec![BuiltIn(Section::Function)],
        (Inside::Adjustment, _) if wants_value => vec![BuiltIn(Section::Function)],
        (Inside::Adjustment, _) if is_in_path => {
            vec![BuiltIn(Section::Adjustment), BuiltIn(Section::V2Term)]
        }
        (Inside::Adjustment, _) => vec![BuiltIn(Section::Adjustment)],
        (Inside::TopLevel, "include") => vec![Libraries],
        (Inside::TopLevel, "path") => Vec::new(),
        (Inside::TopLevel, "rule") => vec![Defined(Class::Shape)],
        (Inside::TopLevel, "startshape") | (Inside::Rule, _) => SHAPES.to_vec(),
        (Inside::TopLevel, _) => vec![BuiltIn(Section::V2Keyword)],
        (Inside::Path, _) => vec![BuiltIn(Section::Operation)],
    }
}

impl Index {
    /// The words that fit at the cursor, and the site of their snippets if there is room for those.
    pub fn completions(&self, cursor: Span) -> (Vec<Completion>, Option<Site>) {
        let file = self.file(cursor.file);
        let Some(typed) = self.typed_before(cursor) else { return (Vec::new(), None) };
        let before = &file.words[..file.words.partition_point(|word| word.span.end <= typed.start)];
        let previous = before.last();
        let inside = previous.map_or(Inside::TopLevel, |word| word.inside);
        let previous_text = previous.map_or("", |word| self.unit.sources.text(word.span));
        let wants_value = previous.is_some_and(|word| match word.meaning {
            Some(Meaning::BuiltIn(entry)) => class_of(entry.section) == Class::Adjustment,
            _ => word.kind == LexemeKind::Operator,
        });
        let position = previous.map_or(0, |word| word.position);
        let offers = match file.version {
            Version::Three => v3_offers(inside, previous_text, wants_value),
            Version::Two => {
                let mut in_item = before.iter().rev().take_while(|word| word.position == position);
                v2_offers(
                    inside,
                    previous_text,
                    wants_value,
                    in_item.any(|word| word.inside == Inside::Path),
                )
            }
        };

        let starts_statement = matches!(inside, Inside::TopLevel | Inside::Rule | Inside::Path)
            && !wants_value
            && !matches!(previous_text, "loop" | "case" | "transform" | "trans" | "clone" | ",");
        let range = self.range(typed);
        let mut completions: Vec<Completion> = offers
            .into_iter()
            .flat_map(|offer| self.offered(offer, typed, position, range))
            .collect();
        let namespace =
            self.unit.sources.text(typed).rsplit_once(':').map_or("", |(namespace, _)| namespace);
        let mut seen = HashSet::new();
        completions
            .retain(|found| found.label.starts_with(namespace) && seen.insert(found.label.clone()));
        // What follows a word is written only where nothing of it stands yet.
        let rest = self.unit.sources.rest_of_line(cursor).trim_start();
        let is_free = rest.is_empty()
            || rest.starts_with([')', ']', '}', ',', '#'])
            || rest.starts_with("//");
        (completions, is_free.then_some(Site { version: file.version, inside, starts_statement }))
    }

    /// The part of a name that ends at the cursor, which may be empty. There is none in a comment,
    /// in quotes, or straight after a number.
    fn typed_before(&self, cursor: Span) -> Option<Span> {
        let file = self.file(cursor.file);
        let is_within = |span: &Span| span.start < cursor.start && cursor.start <= span.end;
        let is_closed =
            |span: &Span| cursor.start == span.end && self.unit.sources.text(*span).ends_with("*/");
        if file.comments.iter().any(|comment| is_within(comment) && !is_closed(comment)) {
            return None;
        }
        let mut typed = cursor;
        let started: &[Word] =
            &file.words[..file.words.partition_point(|word| word.span.start < cursor.start)];
        // `CF::` is a name and two colons until a letter follows.
        for (colons, word) in started.iter().rev().take(3).enumerate() {
            match word.kind {
                _ if word.span.end < typed.start => break,
                LexemeKind::Number | LexemeKind::Text if colons == 0 => return None,
                LexemeKind::Name => return Some(word.span.to(cursor)),
                LexemeKind::Keyword if colons == 0 => return Some(word.span.to(cursor)),
                _ if self.unit.sources.text(word.span) == ":" => typed = word.span,
                _ => break,
            }
        }
        Some(cursor)
    }

    /// The words of one group, as they are seen at a span in the item at this position.
    fn offered(&self, offer: Offer, at: Span, position: usize, range: Range) -> Vec<Completion> {
        let built_in = |entry: &dictionary::Entry| Completion {
            label: entry.word.to_owned(),
            range,
            class: class_of(entry.section),
            detail: entry.forms.first().copied().unwrap_or_default().to_owned(),
            meaning: Some(entry.meaning.to_owned()),
            snippet: None,
        };
        let plain = |label: &str, class, detail: &str| Completion {
            label: label.to_owned(),
            range,
            class,
            detail: detail.to_owned(),
            meaning: None,
            snippet: None,
        };
        let cursor = Span { end: at.start, ..at };
        let defined = |wanted: &dyn Fn(usize) -> bool| {
            let symbols = self.symbols.all.iter().enumerate().filter(|&(id, _)| wanted(id));
            symbols.map(|(_, symbol)| plain(&symbol.key, symbol.class, &symbol.detail)).collect()
        };
        let is_in_scope = |id: usize| {
            self.symbols.variable(&self.symbols.all[id].key, cursor, position) == Some(id)
        };
        match offer {
            Variables => defined(&is_in_scope),
            ShapeParameters => defined(&|id| self.symbols.all[id].is_shape && is_in_scope(id)),
            Defined(class) => defined(&|id| self.symbols.all[id].class == class),
            BuiltIn(section) => dictionary::all(section).map(built_in).collect(),
            Only(section, words) => words
                .iter()
                .filter_map(|word| dictionary::find(word, &[section]))
                .map(built_in)
                .collect(),
            Libraries => {
                library::NAMES.map(|name| plain(name, Class::Text, "a built-in library")).to_vec()
            }
        }
    }
}
