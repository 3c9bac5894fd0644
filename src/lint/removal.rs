//! The edits that take a definition out of a text, and lose no comment.

use super::comments::line_at;
use crate::base::diagnostic::Span;

const BLANKS: [char; 2] = [' ', '\t'];
/// More of a line than this is not looked at, since a generated design can be one line of megabytes.
const MARGIN: usize = 1000;

/// What stands before a span on its first line, and after it on its last.
fn margins(text: &str, span: Span) -> (&str, &str) {
    let from = text.floor_char_boundary((span.start as usize).saturating_sub(MARGIN));
    let to = text.floor_char_boundary(span.end as usize + MARGIN);
    let near = &text[from..to];
    let [start, end] = [span.start, span.end].map(|offset| offset - from as u32);
    let (first, last) = (line_at(near, start).start, line_at(near, end).end);
    let (before, after) =
        (&near[first as usize..start as usize], &near[end as usize..last as usize]);
    // What is out of sight may be code.
    (
        if first == 0 && from > 0 { "…" } else { before },
        if last as usize == near.len() && to < text.len() { "…" } else { after },
    )
}

/// Turns a span into comments, on lines of its own. Only insertions keep every byte as it is.
pub fn comment_out(text: &str, span: Span) -> Vec<(Span, String)> {
    let at = |offset: u32, new: &str| (Span { start: offset, end: offset, ..span }, new.to_owned());
    let (before, after) = margins(text, span);
    let is_first = before.trim_matches(BLANKS).is_empty();
    let mut edits = vec![at(span.start, if is_first { "// " } else { "\n// " })];
    let own = &text[span.range()];
    let lines = own.match_indices('\n').filter(|&(end, _)| !own[end + 1..].starts_with('\n'));
    edits.extend(lines.map(|(end, _)| at(span.start + end as u32 + 1, "// ")));
    let after = after.trim_start_matches(BLANKS);
    if !(after.is_empty() || after.starts_with('#') || after.starts_with("//")) {
        edits.push(at(span.end, "\n"));
    }
    edits
}

/// Deletes a span, with its line if nothing else is on that. One that has a comment in it or after
/// it is commented out, so that the comment still makes sense.
pub fn remove(text: &str, span: Span) -> Vec<(Span, String)> {
    let (before, after) = margins(text, span);
    let rest = after.trim_start_matches(BLANKS);
    let markers = ["//", "#", "/*"];
    if markers.iter().any(|marker| text[span.range()].contains(marker) || rest.starts_with(marker))
    {
        return comment_out(text, span);
    }
    let code_before = before.trim_end_matches(BLANKS);
    let indent = (before.len() - code_before.len()) as u32;
    let end = span.end + (after.len() - rest.len()) as u32;
    let (start, end) = match (code_before.is_empty(), rest.is_empty()) {
        (true, true) => (span.start - indent, (end + 1).min(text.len() as u32)),
        (false, true) => (span.start - indent, end),
        (_, false) => (span.start, end),
    };
    vec![(Span { start, end, ..span }, String::new())]
}
