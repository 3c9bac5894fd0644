//! The difference between two texts, in the unified form that `patch` reads.

use std::ops::Range;

use similar::algorithms::{Capture, Compact, Replace, myers};
use similar::{DiffOp, DiffTag};

/// The unchanged lines that are shown around a change.
const CONTEXT: usize = 3;
/// Matching lines up takes the square of their number, so longer texts are shown whole.
const MOST_LINES: usize = 40_000;

/// What is kept, dropped, added and replaced, from one list of lines to another.
pub fn steps(old: &[&str], new: &[&str]) -> Vec<DiffOp> {
    if old.len() + new.len() > MOST_LINES {
        let (old_len, new_len) = (old.len(), new.len());
        return vec![DiffOp::Replace { old_index: 0, old_len, new_index: 0, new_len }];
    }
    let mut steps = Compact::new(Replace::new(Capture::new()), old, new);
    let Ok(()) = myers::diff(&mut steps, old, 0..old.len(), new, 0..new.len());
    steps.into_inner().into_inner().into_ops()
}

/// The first line and the count of one side of a hunk.
fn extent(parts: impl Iterator<Item = Range<usize>>) -> String {
    let parts: Vec<_> = parts.filter(|part| !part.is_empty()).collect();
    let count: usize = parts.iter().map(ExactSizeIterator::len).sum();
    format!("{},{count}", parts.first().map_or(0, |first| first.start + 1))
}

/// What changes from one text of this file to another.
pub fn unified(name: &str, old: &str, new: &str) -> String {
    if old == new {
        return String::new();
    }
    let [old, new] = [old, new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
    let mut text = format!("--- {name}\n+++ {name}\n");
    for hunk in similar::group_diff_ops(steps(&old, &new), CONTEXT) {
        let before = extent(hunk.iter().map(DiffOp::old_range));
        let after = extent(hunk.iter().map(DiffOp::new_range));
        text += &format!("@@ -{before} +{after} @@\n");
        for (tag, gone, added) in hunk.iter().map(DiffOp::as_tag_tuple) {
            let sides = match tag {
                DiffTag::Equal => [(' ', &old[gone]), ('+', &[][..])],
                _ => [('-', &old[gone]), ('+', &new[added])],
            };
            for (sign, lines) in sides {
                for line in lines {
                    let end =
                        if line.ends_with('\n') { "" } else { "\n\\ No newline at end of file\n" };
                    text += &format!("{sign}{line}{end}");
                }
            }
        }
    }
    text
}
