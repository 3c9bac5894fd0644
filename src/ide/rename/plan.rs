//! Everything that has to change together, in designs that share files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use super::parts::{Occurrences, Target, occurrences, part_at};
use crate::base::diagnostic::Span;
use crate::base::files::paths::tidy;
use crate::ide::index::Index;
use crate::ide::lines::Range;

/// What changes in one design.
#[derive(Default)]
pub struct Change {
    pub targets: Vec<Target>,
    pub spans: Vec<Span>,
    /// The targets that stay. They are gathered when the first one changes.
    pub others: Option<Occurrences>,
}

/// The change in each design, if the part at this span of the first is renamed.
///
/// A file that two designs import ties their names together: a shape that it calls has to be
/// renamed in both that define it. So does a file that one design imports under two namespaces.
pub fn plan(designs: &[&Index], start: Span) -> Vec<Change> {
    let mut readings = BTreeMap::<PathBuf, Vec<_>>::new();
    for (design, index) in designs.iter().enumerate() {
        for file in index.file_ids() {
            // Each definition from outside is a text of its own, under one name.
            let source = index.unit.sources.get(file);
            if file == index.main || source.imported_at.is_some() {
                readings.entry(tidy(&source.path)).or_default().push((design, file));
            }
        }
    }
    let mut changes: Vec<Change> = designs.iter().map(|_| Change::default()).collect();
    let mut seen = BTreeSet::<(PathBuf, Range)>::new();
    let mut waiting = vec![(0, start)];
    while let Some((design, span)) = waiting.pop() {
        let path = tidy(&designs[design].unit.sources.get(span.file).path);
        let range = designs[design].range(span);
        let Some(readings) = readings.get(&path).filter(|_| seen.insert((path, range))) else {
            continue;
        };
        for &(design, file) in readings {
            let (index, change) = (designs[design], &mut changes[design]);
            let Some(part) = part_at(index, index.cursor(file, range.start)) else { continue };
            let others = change.others.get_or_insert_with(|| occurrences(index));
            let Some(spans) = others.remove(&part.target) else { continue };
            waiting.extend(spans.iter().map(|&span| (design, span)));
            change.spans.extend(spans);
            change.targets.push(part.target);
        }
    }
    changes.iter_mut().for_each(|change| change.spans.sort());
    changes
}
