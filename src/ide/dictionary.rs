//! The built-in words and what they mean, read from the manual's own page so that the two cannot
//! drift apart.

use crate::base::sorting;
use std::collections::HashMap;
use std::sync::LazyLock;

const PAGE: &str = include_str!("../../docs/reference.md");

/// A kind of built-in word, which is one section of the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Section {
    Keyword,
    Type,
    Primitive,
    Adjustment,
    Function,
    Constant,
    Operation,
    PathFlag,
    BlendMode,
    Group,
    Setting,
    V2Keyword,
    V2Term,
    V2Flag,
}

impl Section {
    /// The section that a heading of the page starts.
    fn titled(heading: &str) -> Option<Self> {
        Some(match heading {
            "Keywords" => Self::Keyword,
            "Types" => Self::Type,
            "Primitives" => Self::Primitive,
            "Adjustments" => Self::Adjustment,
            "Functions" => Self::Function,
            "Constants" => Self::Constant,
            "Path operations" => Self::Operation,
            "Path flags" => Self::PathFlag,
            "Blend modes" => Self::BlendMode,
            "Symmetry groups" => Self::Group,
            "Settings" => Self::Setting,
            "Version 2 keywords" => Self::V2Keyword,
            "Version 2 path terms" => Self::V2Term,
            "Version 2 flags" => Self::V2Flag,
            _ => return None,
        })
    }
}

/// One built-in word.
#[derive(Debug)]
pub struct Entry {
    pub word: &'static str,
    pub section: Section,
    /// The ways to write it and the other words of its row, its own first.
    pub forms: Vec<&'static str>,
    /// What the word means, in Markdown.
    pub meaning: &'static str,
}

/// The word that a form starts with.
fn first_word(form: &str) -> &str {
    form.split([' ', '(', ',']).next().unwrap_or_default()
}

/// The entries of one row of a table, one for each different word in its first column.
fn entries_of(row: &'static str, section: Section) -> Vec<Entry> {
    let cells = row.strip_prefix("| ").and_then(|row| row.strip_suffix(" |")?.split_once(" | "));
    let Some((first, meaning)) = cells else { return Vec::new() };
    let forms: Vec<&str> = first.split('`').skip(1).step_by(2).collect();
    let mut entries: Vec<Entry> = Vec::new();
    for word in forms.iter().map(|form| first_word(form)) {
        if entries.iter().all(|entry| entry.word != word) {
            let mut forms = forms.clone();
            sorting::sort_by_key(&mut forms, |form| first_word(form) != word);
            entries.push(Entry { word, section, forms, meaning });
        }
    }
    entries
}

/// Every entry, in the order of the page.
static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let of_section = |text: &'static str| {
        let section = text.lines().next().and_then(Section::titled)?;
        Some(text.lines().flat_map(move |row| entries_of(row, section)))
    };
    PAGE.split("\n## ").filter_map(of_section).flatten().collect()
});

static BY_WORD: LazyLock<HashMap<&str, Vec<&Entry>>> = LazyLock::new(|| {
    let mut by_word = HashMap::<_, Vec<_>>::new();
    ENTRIES.iter().for_each(|entry| by_word.entry(entry.word).or_default().push(entry));
    by_word
});

/// The word's entry in the first of these sections that has one.
pub fn find(word: &str, sections: &[Section]) -> Option<&'static Entry> {
    let is_vector = word.strip_prefix("vector").is_some_and(|length| length.parse::<u8>().is_ok());
    let entries = BY_WORD.get(if is_vector { "vector2" } else { word })?;
    sections
        .iter()
        .find_map(|&section| entries.iter().copied().find(|entry| entry.section == section))
}

/// All entries of a section.
pub fn all(section: Section) -> impl Iterator<Item = &'static Entry> {
    ENTRIES.iter().filter(move |entry| entry.section == section)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::Section::*;
    use super::*;
    use crate::compile::{BUILTINS, setting_names};
    use crate::model::flags::Flags;
    use crate::syntax::tree::{self, TermKind};
    use crate::syntax::{FLAG_WORDS, KEYWORDS};

    #[track_caller]
    fn assert_words<T: ToString>(sections: &[Section], known: impl IntoIterator<Item = T>) {
        let listed =
            sections.iter().flat_map(|&section| all(section)).map(|entry| entry.word.to_owned());
        let known = known.into_iter().map(|word| word.to_string());
        assert_eq!(listed.collect::<BTreeSet<_>>(), known.collect());
    }

    #[test]
    fn the_manual_has_exactly_the_words_of_the_language() {
        assert_words(&[Function], BUILTINS.iter().map(|&(name, ..)| name).chain(["select"]));
        assert_words(&[Adjustment, V2Term], TermKind::NAMED.map(|(name, _)| name));
        assert_words(&[Setting], setting_names());
        assert_words(
            &[PathFlag, BlendMode, Group],
            Flags::named().map(|(name, _)| format!("CF::{name}")),
        );
        assert_words(&[Operation], tree::Operation::names().chain(["FILL", "STROKE"]));
        assert_words(&[V2Flag], FLAG_WORDS.map(|(name, _)| name));
        assert_words(
            &[Keyword, V2Keyword],
            KEYWORDS.into_iter().chain(["transform", "trans", "size", "time"]),
        );
    }
}
