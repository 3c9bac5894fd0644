//! Looking up many places in the sources at once.

use crate::base::diagnostic::{Location, Span, display_path};
use crate::source::Sources;

/// Where each span starts. It reads each file once, however many spans there are.
pub fn locate_all(sources: &Sources, spans: &[Span]) -> Vec<Location> {
    let mut order: Vec<usize> = (0..spans.len()).collect();
    order.sort_by_key(|&index| spans[index]);
    let mut found = Vec::with_capacity(spans.len());
    for of_file in order.chunk_by(|&first, &second| spans[first].file == spans[second].file) {
        let source = sources.get(spans[of_file[0]].file);
        let mut location = Location { file: display_path(&source.path), line: 1, column: 1 };
        let mut letters = source.text.char_indices().peekable();
        for &index in of_file {
            while let Some((_, letter)) =
                letters.next_if(|&(at, _)| at < spans[index].start as usize)
            {
                let is_break = letter == '\n';
                location.line += u32::from(is_break);
                location.column = if is_break { 1 } else { location.column + 1 };
            }
            found.push((index, location.clone()));
        }
    }
    found.sort_by_key(|&(index, _)| index);
    found.into_iter().map(|(_, location)| location).collect()
}
