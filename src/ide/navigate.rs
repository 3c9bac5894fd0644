//! Finding one's way in a design: definitions, references, the outline and the classes of its
//! tokens.

use std::path::Path;

use super::answers::{Class, Heading, Highlight, Place, RuleChance, Token};
use super::chances;
use super::index::Index;
use super::lines::Position;
use super::symbols::SymbolId;
use super::words::Word;
use crate::base::diagnostic::{FileId, Span};
use crate::base::sorting;
use crate::syntax::LexemeKind;

impl Index {
    /// The places of spans, in order and each once, even where a file is imported twice.
    fn places(&self, spans: impl IntoIterator<Item = Span>) -> Vec<Place> {
        let mut places: Vec<Place> =
            spans.into_iter().filter_map(|span| self.place(span)).collect();
        sorting::sort_by(&mut places, Ord::cmp);
        places.dedup();
        places
    }

    /// Where the word at the cursor is defined, or the file that it imports.
    pub fn definitions(&self, cursor: Span) -> Vec<Place> {
        let Some(word) = self.word_at(cursor) else { return Vec::new() };
        if word.kind == LexemeKind::Text {
            let is_imported_here = |&file: &FileId| {
                self.unit.sources.get(file).imported_at.is_some_and(|at| at.contains(word.span))
            };
            return self.places(self.file_ids().filter(is_imported_here).map(|file| Span {
                file,
                start: 0,
                end: 0,
            }));
        }
        self.places(
            word.symbol()
                .into_iter()
                .flat_map(|symbol| self.symbols.all[symbol].definitions.clone()),
        )
    }

    /// The places that use what the word at a position means.
    pub fn references(
        &self,
        path: &Path,
        position: Position,
        with_definitions: bool,
    ) -> Vec<Place> {
        let readings = self.file_ids().filter(|&file| self.unit.sources.get(file).path == path);
        let mut wanted: Vec<SymbolId> = readings
            .filter_map(|file| self.word_at(self.cursor(file, position))?.symbol())
            .collect();
        sorting::sort_by(&mut wanted, Ord::cmp);
        let is_wanted = |word: &&Word| {
            word.symbol().is_some_and(|symbol| wanted.binary_search(&symbol).is_ok())
                && (with_definitions || self.symbols.defined_at(word.span).is_none())
        };
        self.places(
            self.files.iter().flat_map(|file| &file.words).filter(is_wanted).map(|word| word.span),
        )
    }

    /// The places in the cursor's file that have the name at the cursor.
    pub fn highlights(&self, cursor: Span) -> Vec<Highlight> {
        let Some(symbol) = self.word_at(cursor).and_then(Word::symbol) else { return Vec::new() };
        let uses = self.file(cursor.file).words.iter().filter(|word| word.symbol() == Some(symbol));
        uses.map(|word| Highlight {
            range: self.range(word.span),
            is_definition: self.symbols.defined_at(word.span).is_some(),
        })
        .collect()
    }

    /// The chance of each rule of the design's own file that has rivals, at the end of its head.
    pub fn rule_chances(&self) -> Vec<RuleChance> {
        let words = &self.file(self.main).words;
        let at_head = |&(rule, chance): &(Span, f64)| {
            let from_rule = &words[words.partition_point(|word| word.span.start < rule.start)..];
            let head = from_rule.iter().take_while(|word| {
                rule.contains(word.span) && self.unit.sources.text(word.span) != "{"
            });
            let position = self.range(head.last()?.span).end;
            Some(RuleChance { position, chance, label: chances::label(chance) })
        };
        chances::of_rules(&self.unit, self.main).iter().filter_map(at_head).collect()
    }

    /// The definitions at the top level of the design's own file.
    pub fn outline(&self) -> Vec<Heading> {
        let own = self
            .symbols
            .declarations
            .iter()
            .filter(|declaration| declaration.name.file == self.main);
        own.map(|declaration| {
            let symbol = &self.symbols.all[declaration.symbol];
            // A broken item reaches up to the next one.
            let length = self.unit.sources.text(declaration.extent).trim_ascii_end().len() as u32;
            Heading {
                name: self.unit.sources.text(declaration.name).to_owned(),
                class: symbol.class,
                detail: symbol.detail.clone(),
                range: self
                    .range(Span { end: declaration.extent.start + length, ..declaration.extent }),
                selection: self.range(declaration.name),
            }
        })
        .collect()
    }

    /// The pieces to colour in the design's own file, in order.
    pub fn tokens(&self) -> Vec<Token> {
        let file = self.file(self.main);
        let mut spans: Vec<(Span, Class)> = file
            .words
            .iter()
            .filter_map(|word| Some((word.span, word.class(&self.symbols)?)))
            .collect();
        for &comment in &file.comments {
            let mut start = comment.start;
            for line in self.unit.sources.text(comment).split('\n') {
                let end = start + line.len() as u32;
                spans.extend(
                    (start < end).then_some((Span { start, end, ..comment }, Class::Comment)),
                );
                start = end + 1;
            }
        }
        sorting::sort_by_key(&mut spans, |&(span, _)| span);
        spans.into_iter().map(|(span, class)| Token { range: self.range(span), class }).collect()
    }
}
