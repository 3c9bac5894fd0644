//! What each word of a file means, and which brackets stand around it.

use super::answers::Class;
use super::dictionary::{self, Entry, Section};
use super::symbols::{SymbolId, Symbols};
use crate::base::diagnostic::{FileId, Span};
use crate::syntax::load::{Origin, Unit};
use crate::syntax::tree::{Name, TermKind, Version};
use crate::syntax::{Lexeme, LexemeKind};

/// What the innermost open bracket holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inside {
    /// No bracket is open.
    TopLevel,
    /// The statements of a rule.
    Rule,
    /// The statements of a path.
    Path,
    Adjustment,
    /// The parameters that a shape or function declares.
    Parameters,
    /// Arguments, an index, or any expression.
    Values,
}

/// What a word refers to.
#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    Symbol(SymbolId),
    BuiltIn(&'static Entry),
}

/// A lexeme that is no comment, with what the text around it says.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub kind: LexemeKind,
    pub span: Span,
    pub meaning: Option<Meaning>,
    /// Where the text after it stands.
    pub inside: Inside,
    /// The index of its item in the design.
    pub position: usize,
}

impl Word {
    /// The symbol that it means, unless it is built in or unknown.
    pub fn symbol(&self) -> Option<SymbolId> {
        match self.meaning? {
            Meaning::Symbol(symbol) => Some(symbol),
            Meaning::BuiltIn(_) => None,
        }
    }

    /// How it is coloured. Brackets and unknown names have no class.
    pub fn class(&self, symbols: &Symbols) -> Option<Class> {
        match (self.meaning, self.kind) {
            (Some(Meaning::Symbol(symbol)), _) => Some(symbols.all[symbol].class),
            (Some(Meaning::BuiltIn(entry)), _) => Some(class_of(entry.section)),
            (None, LexemeKind::Name) => symbols.is_callee(self.span).then_some(Class::Shape),
            (None, LexemeKind::Keyword) => Some(Class::Keyword),
            (None, LexemeKind::Number) => Some(Class::Number),
            (None, LexemeKind::Text) => Some(Class::Text),
            (None, LexemeKind::Operator) => Some(Class::Operator),
            (None, LexemeKind::Comment | LexemeKind::Punctuation) => None,
        }
    }
}

/// How the built-in words of a section are coloured.
pub fn class_of(section: Section) -> Class {
    match section {
        Section::Keyword | Section::V2Keyword => Class::Keyword,
        Section::Type => Class::Type,
        Section::Primitive => Class::Shape,
        Section::Adjustment | Section::V2Term => Class::Adjustment,
        Section::Function | Section::Operation => Class::Function,
        Section::Setting => Class::Setting,
        Section::Constant
        | Section::PathFlag
        | Section::BlendMode
        | Section::Group
        | Section::V2Flag => Class::Constant,
    }
}

/// The words of one file. `items` holds the start of each of its items, with the item's index in
/// the design.
pub fn read(
    unit: &Unit,
    symbols: &Symbols,
    file: FileId,
    lexemes: &[Lexeme],
    items: &[(u32, usize)],
) -> Vec<Word> {
    let origin = &unit.origins()[file.0 as usize];
    let mut reader = Reader {
        unit,
        symbols,
        origin,
        words: Vec::new(),
        open: Vec::new(),
        item: ItemState::default(),
    };
    let mut items = items.iter().peekable();
    for (index, &lexeme) in lexemes.iter().enumerate() {
        while let Some(&(_, position)) = items.next_if(|&&(start, _)| start <= lexeme.span.start) {
            reader.open.clear();
            reader.item = ItemState {
                position,
                first_word: unit.sources.text(lexeme.span),
                has_equals: false,
            };
        }
        reader.add(lexeme, lexemes.get(index + 1).map_or("", |next| unit.sources.text(next.span)));
    }
    reader.words
}

/// What has been seen of the current item.
#[derive(Default)]
struct ItemState<'a> {
    position: usize,
    first_word: &'a str,
    has_equals: bool,
}

/// One pass over a file's lexemes.
struct Reader<'a> {
    unit: &'a Unit,
    symbols: &'a Symbols,
    origin: &'a Origin,
    words: Vec<Word>,
    /// The open brackets: what closes each, and what it holds.
    open: Vec<(&'static str, Inside)>,
    item: ItemState<'a>,
}

impl Reader<'_> {
    /// What the innermost open bracket holds.
    fn inside(&self) -> Inside {
        self.open.last().map_or(Inside::TopLevel, |&(_, inside)| inside)
    }

    /// The text of the last word read.
    fn previous_text(&self) -> &str {
        self.words.last().map_or("", |word| self.unit.sources.text(word.span))
    }

    /// Reads one lexeme, given the text of the one after it.
    fn add(&mut self, Lexeme { kind, span }: Lexeme, next: &str) {
        /// How many unclosed brackets one closing bracket may end, which keeps the pass linear.
        const MOST_UNCLOSED: usize = 8;
        let text = self.unit.sources.text(span);
        let meaning = matches!(kind, LexemeKind::Name | LexemeKind::Keyword)
            .then(|| self.meaning(span, kind, next))
            .flatten();
        match text {
            "=" => self.item.has_equals = true,
            "(" => self.open.push((")", self.in_parentheses())),
            "[" => self.open.push(("]", self.in_square_brackets(span, next))),
            "{" => self.open.push(("}", self.in_braces())),
            ")" | "]" | "}" => {
                let mut innermost = self.open.iter().rev().take(MOST_UNCLOSED);
                let closed = innermost
                    .position(|&(closer, _)| closer == text)
                    .map_or(0, |unclosed| unclosed + 1);
                self.open.truncate(self.open.len() - closed);
            }
            _ => {}
        }
        self.words.push(Word {
            kind,
            span,
            meaning,
            inside: self.inside(),
            position: self.item.position,
        });
    }

    /// What a `(` at this point holds.
    fn in_parentheses(&self) -> Inside {
        let is_head =
            self.open.is_empty() && !self.item.has_equals && self.item.first_word != "startshape";
        if is_head { Inside::Parameters } else { Inside::Values }
    }

    /// A square bracket straight after a variable opens an index, unless terms follow.
    fn in_square_brackets(&self, bracket: Span, next: &str) -> Inside {
        let follows_vector = self.words.last().is_some_and(|word| match word.meaning {
            Some(Meaning::Symbol(symbol)) if word.span.end == bracket.start => {
                let symbol = &self.symbols.all[symbol];
                matches!(symbol.class, Class::Variable | Class::Parameter) && !symbol.is_shape
            }
            _ => false,
        });
        let is_in_expression = matches!(self.inside(), Inside::Values | Inside::Adjustment);
        let starts_terms =
            matches!(next, "[" | "]") || TermKind::from_name(next, Version::Three).is_some();
        if follows_vector && (is_in_expression || !starts_terms) {
            Inside::Values
        } else {
            Inside::Adjustment
        }
    }

    /// In version 2, braces hold statements only at the head of a rule and after a loop's
    /// adjustment.
    fn in_braces(&self) -> Inside {
        let is_body = if self.open.is_empty() {
            matches!(self.item.first_word, "rule" | "path")
        } else {
            matches!(self.previous_text(), "}" | "]")
        };
        match self.item.first_word {
            _ if self.origin.version == Version::Two && !is_body => Inside::Adjustment,
            "path" => Inside::Path,
            _ => Inside::Rule,
        }
    }

    /// What the word with this span means, given the text after it.
    fn meaning(&self, span: Span, kind: LexemeKind, next: &str) -> Option<Meaning> {
        let text = self.unit.sources.text(span);
        let built_in = dictionary::find(text, self.sections(next)).map(Meaning::BuiltIn);
        let symbols = self.symbols;
        if let Some(symbol) = symbols.defined_at(span) {
            let is_setting = symbols.all[symbol].class == Class::Setting;
            return built_in.filter(|_| is_setting).or(Some(Meaning::Symbol(symbol)));
        }
        // A shape of version 2 may have a keyword for its name, and be imported.
        let is_keyword = kind == LexemeKind::Keyword && self.origin.version == Version::Three;
        if is_keyword || self.previous_text() == "@" {
            return built_in.filter(|_| is_keyword);
        }
        let key = self.origin.qualify(&Name { text: text.into(), span }.key());
        let shape = symbols.global(Class::Shape, &key).map(Meaning::Symbol);
        let function =
            symbols.global(Class::Function, &key).filter(|_| next == "(").map(Meaning::Symbol);
        let variable = symbols.variable(&key, span, self.item.position);
        let shape_parameter =
            variable.filter(|&symbol| symbols.all[symbol].is_shape).map(Meaning::Symbol);
        let variable = variable.map(Meaning::Symbol);
        let is_callee = symbols.is_callee(span)
            || matches!(self.inside(), Inside::Rule) && next == "[" && self.starts_statement();
        match (is_callee, self.origin.version) {
            (true, _) => function.or(shape_parameter).or(shape).or(variable).or(built_in),
            (false, _) if next == "(" => function.or(built_in).or(variable).or(shape),
            (false, Version::Two) if self.inside() == Inside::Adjustment => built_in,
            (false, Version::Two) => built_in.or(shape),
            (false, Version::Three) => variable.or(shape).or(built_in),
        }
    }

    /// Whether the next word plainly starts a statement.
    fn starts_statement(&self) -> bool {
        matches!(self.previous_text(), "{" | "}" | "]")
    }

    /// The sections in which a built-in word here is looked for, the most likely first.
    fn sections(&self, next: &str) -> &'static [Section] {
        use Section::*;
        match (self.origin.version, self.inside()) {
            (_, Inside::Values) if next == "(" => &[Function, Keyword],
            (Version::Two, Inside::TopLevel) => &[V2Keyword, Primitive],
            (Version::Two, Inside::Path) => &[Operation],
            (Version::Two, Inside::Rule) => &[Primitive],
            (Version::Two, _) => &[Adjustment, V2Term, V2Flag, Function, Constant],
            (_, Inside::Parameters) => &[Type],
            (_, Inside::Adjustment) if next == "(" => &[Adjustment, Function, Keyword],
            (_, Inside::Adjustment) => &[Adjustment, BlendMode, Constant],
            (_, Inside::Path) if next == "(" || next == "[" => {
                &[Operation, Keyword, Function, Primitive]
            }
            _ if next == "(" => &[Keyword, Function, Primitive],
            _ => &[
                Keyword, Primitive, Setting, PathFlag, BlendMode, Group, Constant, Operation, Type,
            ],
        }
    }
}
