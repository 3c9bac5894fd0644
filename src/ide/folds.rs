//! The runs of lines that an editor can fold away.

use std::cmp::Reverse;

use super::answers::{Fold, FoldKind};
use super::index::Index;
use crate::base::diagnostic::Span;
use crate::syntax::LexemeKind;

impl Index {
    /// The folds of the design's own file, in order. They nest, and no two start on one line.
    pub fn folds(&self) -> Vec<Fold> {
        let mut brackets = self.bracket_folds();
        brackets.sort_by_key(|fold| (fold.first_line, Reverse(fold.last_line)));
        let shapes = self.outline().into_iter().map(|heading| Fold {
            first_line: heading.range.start.line,
            last_line: heading.range.end.line,
            kind: FoldKind::Code,
        });
        let mut folds: Vec<Fold> = brackets.into_iter().chain(shapes).collect();
        folds.extend(self.comment_folds());
        folds.retain(|fold| fold.first_line < fold.last_line);
        folds.sort_by_key(|fold| fold.first_line);
        folds.dedup_by_key(|fold| fold.first_line);
        let mut ends: Vec<u32> = Vec::new();
        for fold in &mut folds {
            ends.truncate(ends.partition_point(|&end| end >= fold.first_line));
            fold.last_line = ends.last().map_or(fold.last_line, |&end| end.min(fold.last_line));
            ends.push(fold.last_line);
        }
        folds.retain(|fold| fold.first_line < fold.last_line);
        folds
    }

    /// What lies between each pair of brackets. The line of the closing one stays in view.
    fn bracket_folds(&self) -> Vec<Fold> {
        let (mut open, mut folds, mut item) = (Vec::new(), Vec::new(), 0);
        let words = self.file(self.main).words.iter();
        for word in words.filter(|word| word.kind == LexemeKind::Punctuation) {
            if std::mem::replace(&mut item, word.position) != item {
                open.clear();
            }
            match self.unit.sources.text(word.span) {
                "{" => open.push(("}", word.span)),
                "[" => open.push(("]", word.span)),
                "(" => open.push((")", word.span)),
                text if let Some((_, start)) = open.pop_if(|(closer, _)| *closer == text) => {
                    let range = self.range(start.to(word.span));
                    folds.push(Fold {
                        first_line: range.start.line,
                        last_line: range.end.line.saturating_sub(1),
                        kind: FoldKind::Code,
                    });
                }
                _ => {}
            }
        }
        folds
    }

    /// Each comment, joined with those that start the lines after it.
    fn comment_folds(&self) -> Vec<Fold> {
        let mut folds: Vec<Fold> = Vec::new();
        let mut is_joinable = false;
        for &comment in &self.file(self.main).comments {
            let before = self.unit.sources.text(Span { start: 0, end: comment.start, ..comment });
            let before = before.trim_end_matches([' ', '\t']);
            let starts_line = before.is_empty() || before.ends_with('\n');
            let range = self.range(comment);
            let (first_line, last_line) = (range.start.line, range.end.line);
            match folds.last_mut() {
                Some(last) if is_joinable && starts_line && last.last_line + 1 == first_line => {
                    last.last_line = last_line;
                }
                _ => folds.push(Fold { first_line, last_line, kind: FoldKind::Comment }),
            }
            is_joinable = starts_line;
        }
        folds
    }
}
