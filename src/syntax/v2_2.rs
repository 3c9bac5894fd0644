//! A design as Context Free 2.2 read it.
//!
//! This reading is made from the texts of a loaded design, so it opens no file, and its spans point
//! into the same sources.

use std::collections::HashMap;

use super::load::{Part, Unit};
use super::parse::Reading;
use crate::base::budget::Budget;
use crate::base::diagnostic::{FileId, Problem, Span};
use crate::base::sorting;
use crate::source::library;
use crate::syntax::tree::Version;

/// For each file, whether it is the main one or included from there.
fn design_files(unit: &Unit) -> Vec<bool> {
    let mut is_own = Vec::new();
    for (source, origin) in unit.sources.iter().zip(unit.origins()) {
        let by_importer = source.imported_at.map(|at| is_own[at.file.0 as usize]);
        is_own.push(by_importer.unwrap_or(origin.part == Part::File));
    }
    is_own
}

/// The error for a file of version 3.
fn refusal(unit: &Unit, file: FileId) -> Problem {
    let first = unit.items.iter().map(|item| item.span).find(|span| span.file == file);
    let start = first.map_or(0, |span| span.start);
    let message = "this file is in version 3 of the language, which Context Free 2.2 cannot read";
    Problem::error(Span { file, start, end: start }, message).advise(
        "for an old code of a version 3 design, give {generator=3.0.8} or {generator=3.0.9}",
    )
}

/// Reads a unit's texts again. Stray characters are skipped, and an included file waits until all
/// that were named before it have been read.
///
/// # Errors
/// If one of the design's files is in version 3, or the budget runs out.
pub fn reread(unit: &Unit, budget: &Budget) -> Result<Unit, Vec<Problem>> {
    let held = budget.check_memory(unit.memory.saturating_mul(2));
    held.map_err(|failure| vec![failure.into_parts().1])?;
    let is_own = design_files(unit);
    let mut new = unit.without_items();
    let mut trees = HashMap::new();
    for ((source, origin), number) in unit.sources.iter().zip(unit.origins()).zip(0..) {
        let file = FileId(number);
        let skips = is_own[number as usize] && !source.path.starts_with(library::FOLDER);
        if skips && origin.version == Version::Three {
            return Err(vec![refusal(unit, file)]);
        }
        let reading = Reading { text: &source.text, file, lookalikes: unit.lookalikes, budget };
        let parsed = origin.part.parse(reading, skips);
        new.problems.extend(parsed.problems);
        let samples = parsed.file.static_samples.into_iter().peekable();
        trees.insert(file, (parsed.file.items.into_iter(), samples));
    }
    if new.has_errors() {
        return Err(new.problems);
    }

    // Files are numbered depth first, so those of one depth are in the order of their mentions.
    let mut waiting: Vec<FileId> =
        (0..is_own.len() as u32).filter(|&number| is_own[number as usize]).map(FileId).collect();
    sorting::sort_by_key(&mut waiting, |file| unit.origins()[file.0 as usize].depth);
    let mut take = |file: FileId, count: usize| {
        if let Some((items, samples)) = trees.get_mut(&file) {
            items.take(count).for_each(|item| new.add_item(item, samples));
        }
    };
    // Definitions from outside keep their places, before the design and after it.
    for file in unit.items.iter().map(|item| item.span.file) {
        if is_own[file.0 as usize] {
            waiting.drain(..).for_each(|own| take(own, usize::MAX));
        } else {
            take(file, 1);
        }
    }
    Ok(new)
}
