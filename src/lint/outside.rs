//! What other files and definitions may need of a design.

use std::collections::BTreeSet;

use crate::base::budget::Budget;
use crate::base::diagnostic::FileId;
use crate::base::limits;
use crate::syntax::load::Unit;
use crate::syntax::tree::Name;
use crate::syntax::{Lexeme, LexemeKind, Reading, lexemes};

/// The words of the files that import a design, and of the definitions that it is drawn with. What
/// has one of these names counts as used, and as open to change.
#[derive(Clone, Debug, Default)]
pub struct Outside {
    pub(super) names: BTreeSet<String>,
    /// Whether a design imports the file, or it lies in a folder for imports.
    pub(super) is_imported: bool,
    /// Whether a design or a project file nearby cannot be read, and so may need anything.
    pub(super) is_unknown: bool,
}

impl Outside {
    /// Whether nothing is known to import the design or to define anything for it.
    pub(super) fn is_empty(&self) -> bool {
        self.names.is_empty() && !self.is_imported && !self.is_unknown
    }
}

/// All of one file of a unit but its blanks.
pub fn lexemes_of(unit: &Unit, file: FileId, budget: &Budget) -> Vec<Lexeme> {
    let text = &unit.sources.get(file).text;
    let reading = Reading { text, file, lookalikes: unit.lookalikes, budget };
    lexemes(reading, unit.origins()[file.0 as usize].version)
}

/// The names in one file, each also without its namespaces. It needs no tree, so it serves a file
/// with syntax errors too.
pub fn names_in(unit: &Unit, file: FileId, budget: &Budget) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for Lexeme { kind, span } in lexemes_of(unit, file, budget) {
        if kind == LexemeKind::Name {
            let name = Name { text: unit.sources.text(span).into(), span };
            let key = name.key();
            let inner = key.rmatch_indices("::").map(|(at, _)| &key[at + 2..]);
            names.extend(inner.take(limits::IMPORT_DEPTH).map(str::to_owned));
            names.insert(key.into_owned());
        }
    }
    names
}
