//! The parts of names that can be renamed, and what each stands for.

use std::collections::HashMap;

use crate::base::diagnostic::Span;
use crate::ide::answers::Class;
use crate::ide::index::{File, Index};
use crate::ide::symbols::SymbolId;
use crate::ide::words::{Meaning, Word};
use crate::syntax::LexemeKind;
use crate::syntax::tree::Name;

/// What all the parts that are renamed together stand for, within one design.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Local(SymbolId),
    /// By its key, so that a variable which is defined twice is renamed as one.
    Global(Class, String),
    /// By its key, which has the namespaces around it.
    Namespace(String),
    /// A name that this design does not define, though one that imports it may.
    Undefined(String),
}

/// The namespaces or the last name within a word such as `trees::Oak`.
#[derive(Clone, Debug)]
pub struct Part {
    pub span: Span,
    pub target: Target,
}

/// Where each target of a design is written.
pub type Occurrences = HashMap<Target, Vec<Span>>;

/// The parts of the word at this index of a file. A built-in word has none.
pub fn parts_of(index: &Index, file: &File, at: usize) -> Vec<Part> {
    let word: &Word = &file.words[at];
    let text = index.unit.sources.text(word.span);
    let is_import = at > 0 && index.unit.sources.text(file.words[at - 1].span) == "@";
    let is_name = match word.meaning {
        Some(Meaning::Symbol(_)) => true,
        Some(Meaning::BuiltIn(_)) => false,
        None => word.kind == LexemeKind::Name,
    };
    if !is_name || text.starts_with("CF::") {
        return Vec::new();
    }
    let key_up_to = |end: usize| {
        let name = Name { text: text[..end].into(), span: word.span };
        format!("{}{}", file.namespace, name.key())
    };
    let mut start = 0;
    let part = |own: &str| {
        let end = start + own.len();
        let [from, to] = [start, end].map(|offset| word.span.start + offset as u32);
        start = end + "::".len();
        let target = match word.symbol().map(|id| (id, &index.symbols.all[id])) {
            _ if is_import || end < text.len() => Target::Namespace(key_up_to(end)),
            Some((_, symbol)) if symbol.is_global => {
                Target::Global(symbol.class, symbol.key.clone())
            }
            Some((id, _)) => Target::Local(id),
            None => Target::Undefined(key_up_to(end)),
        };
        Part { span: Span { start: from, end: to, ..word.span }, target }
    };
    text.split("::").map(part).collect()
}

/// The part that the cursor is in or at the end of.
pub fn part_at(index: &Index, cursor: Span) -> Option<Part> {
    let (file, word) = (index.file(cursor.file), index.word_at(cursor)?);
    let at = file.words.partition_point(|other| other.span.start < word.span.start);
    parts_of(index, file, at).into_iter().find(|part| cursor.start <= part.span.end)
}

/// All the parts of a design's files.
pub fn occurrences(index: &Index) -> Occurrences {
    let mut occurrences = Occurrences::new();
    for file in &index.files {
        for part in (0..file.words.len()).flat_map(|at| parts_of(index, file, at)) {
            occurrences.entry(part.target).or_default().push(part.span);
        }
    }
    occurrences
}
