//! Renaming a shape, a function, a variable, a parameter or a namespace.

mod check;
mod parts;
mod plan;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::analysis::Analysis;
use super::answers::{Edit, FileEdits, Place, Refusal, Renamable, Rename};
use super::index::Index;
use super::lines::Position;
use super::words::Meaning;
use crate::base::diagnostic::{Span, display_path};
use crate::base::files::paths::tidy;
use parts::{Part, Target, part_at};
use plan::{Change, plan};

const WARNING: &str = "Names are a part of what a variation code draws, so codes may now give other \
                       pictures. Seeds keep theirs.";

/// Refuses a name that is also written where no editor can change it.
fn check_editable(index: &Index, spans: &[Span]) -> Result<(), String> {
    for &span in spans {
        let (source, name) = (index.unit.sources.get(span.file), index.unit.sources.text(span));
        if index.place(span).is_none() {
            let library = display_path(source.path.file_name().unwrap_or_default().as_ref());
            return Err(format!("`{name}` belongs to the built-in library {library}"));
        }
        if span.file != index.main && source.imported_at.is_none() {
            return Err(format!("`{name}` is also in a definition from outside the design"));
        }
    }
    Ok(())
}

impl Analysis {
    /// The part of a name at a position.
    fn part(&self, position: Position) -> Result<(&Index, Part), String> {
        let index = self.index.as_ref().ok_or("the design could not be read")?;
        let cursor = index.cursor(index.main, position);
        let part = part_at(index, cursor).ok_or_else(|| match index.word_at(cursor) {
            Some(word) if matches!(word.meaning, Some(Meaning::BuiltIn(_))) => {
                format!("`{}` is built in", index.unit.sources.text(word.span))
            }
            _ => "there is no name here".to_owned(),
        });
        Ok((index, part?))
    }

    /// This design and the others that could be read, each with what changes in it.
    fn changes<'a>(
        &'a self,
        start: Span,
        others: &[&'a Analysis],
    ) -> Vec<(&'a Analysis, &'a Index, Change)> {
        let all = [self].into_iter().chain(others.iter().copied());
        let (analyses, indexes): (Vec<_>, Vec<_>) =
            all.filter_map(|own| Some((own, own.index.as_ref()?))).unzip();
        let changes = analyses.into_iter().zip(&indexes).zip(plan(&indexes, start));
        let changes = changes.map(|((analysis, &index), change)| (analysis, index, change));
        changes.filter(|(.., change)| !change.spans.is_empty()).collect()
    }

    /// The name at a position, before the user is asked for another.
    ///
    /// # Errors
    /// If there is none, or it is built in.
    pub fn prepare_rename(&self, position: Position) -> Result<Renamable, Refusal> {
        let (index, Part { span, .. }) = self.part(position)?;
        for (_, index, change) in self.changes(span, &[]) {
            check_editable(index, &change.spans)?;
        }
        let name = index.unit.sources.text(span).to_owned();
        Ok(Renamable { range: index.range(span), name, warning: WARNING.to_owned() })
    }

    /// The edits that give the name at a position a new one, in every file. In `trees::Oak`, either
    /// part can be renamed.
    ///
    /// `others` are designs that may share files with this one, as those that import it do. They
    /// are changed too, as far as they have the name.
    ///
    /// ```
    /// use cfdg::ide::{Analysis, Position};
    ///
    /// let text = "shape Tree { Leaf [] } shape Leaf { CIRCLE [] }";
    /// let analysis = Analysis::new(&cfdg::Loader::new(), "tree.cfdg", text);
    /// let leaf = Position::new(0, 14);
    /// assert_eq!(analysis.rename(leaf, "Petal", &[])?.files[0].edits.len(), 2);
    /// assert!(analysis.rename(leaf, "Tree", &[]).is_err());
    /// # Ok::<(), cfdg::ide::Refusal>(())
    /// ```
    ///
    /// # Errors
    /// As [`Analysis::prepare_rename`]. Also if the new name is a keyword, is built in or is taken,
    /// or if with it any word of any of the designs would mean something else.
    pub fn rename(
        &self,
        position: Position,
        new_name: &str,
        others: &[&Analysis],
    ) -> Result<Rename, Refusal> {
        let (index, Part { span, .. }) = self.part(position)?;
        let old_name = index.unit.sources.text(span);
        // An editor that does not prepare offers the whole word, with its namespace.
        let word = index.word_at(span).map_or(span, |word| word.span);
        let namespace = index.unit.sources.text(Span { end: span.start, ..word });
        let name = new_name.trim().strip_prefix(namespace).unwrap_or(new_name.trim());
        let changes = self.changes(span, others);
        let mut targets = changes.iter().flat_map(|(.., change)| &change.targets);
        if targets.all(|target| matches!(target, Target::Undefined(_))) {
            return Err(format!("`{old_name}` is not defined").into());
        }
        let mut files = BTreeMap::<PathBuf, (PathBuf, BTreeSet<_>)>::new();
        for (analysis, index, change) in changes.iter().filter(|_| name != old_name) {
            check_editable(index, &change.spans)?;
            for &span in &change.spans {
                check::spelling(name, index.file(span.file).version)?;
                let path = &index.unit.sources.get(span.file).path;
                let entry = files.entry(tidy(path)).or_insert((path.clone(), BTreeSet::new()));
                entry.1.insert(index.range(span));
            }
            check::clashes(index, change, name)?;
            check::meanings(analysis, index, &change.spans, name)?;
        }
        let edit = |range| Edit { range, text: name.to_owned() };
        let files = files.into_values().map(|(file, ranges)| FileEdits {
            file,
            edits: ranges.into_iter().map(edit).collect(),
        });
        Ok(Rename { files: files.collect(), warning: WARNING.to_owned() })
    }

    /// Every use of the name at a position, in this design and in `others`, which are as for
    /// [`Analysis::rename`].
    pub fn references_among(
        &self,
        position: Position,
        with_definitions: bool,
        others: &[&Analysis],
    ) -> Vec<Place> {
        let Ok((_, part)) = self.part(position) else { return Vec::new() };
        let mut places = Vec::new();
        for (_, index, change) in self.changes(part.span, others) {
            let is_namespace = matches!(part.target, Target::Namespace(_));
            let whole =
                |span| index.word_at(span).filter(|_| !is_namespace).map_or(span, |own| own.span);
            let words = change.spans.into_iter().map(whole);
            let wanted =
                words.filter(|&own| with_definitions || index.symbols.defined_at(own).is_none());
            places.extend(wanted.filter_map(|span| index.place(span)));
        }
        places.iter_mut().for_each(|place| place.file = tidy(&place.file));
        places.sort();
        places.dedup();
        places
    }
}
