//! Applying safe fixes to a file's bytes, and checking what comes of it.

use std::collections::BTreeMap;

use super::lints::LINTS;
use super::remark::{Remark, Repair};
use crate::api::design::Design;
use crate::program::Features;
use crate::source::Rewriter;

/// The edits of one round, by where they start and end, and the titles of their fixes.
#[derive(Default)]
pub struct Round {
    edits: BTreeMap<(u32, u32), String>,
    pub titles: Vec<String>,
}

impl Round {
    /// The safe fixes of the first lint that has any. Those of the others could lie within these,
    /// so they wait for a later round.
    pub fn of(remarks: &[Remark]) -> Self {
        let mut round = Self::default();
        for lint in LINTS {
            let own = remarks.iter().filter(|remark| remark.problem.lint == Some(lint.name));
            let repairs = own.filter_map(|remark| remark.repair.as_ref());
            repairs.filter(|repair| repair.is_safe).for_each(|repair| round.add(repair));
            if !round.titles.is_empty() {
                break;
            }
        }
        round
    }

    /// Adds a fix, unless it touches an earlier one. An edit that both have is made once.
    fn add(&mut self, repair: &Repair) {
        let fits = |start: u32, end: u32, text: &String| match self.edits.get(&(start, end)) {
            Some(held) => held == text,
            None => {
                self.edits.range(..(end, 0)).next_back().is_none_or(|(held, _)| held.1 <= start)
            }
        };
        if repair.edits.iter().all(|(span, text)| fits(span.start, span.end, text)) {
            let edits = repair.edits.iter().map(|(at, text)| ((at.start, at.end), text.clone()));
            self.edits.extend(edits);
            self.titles.push(repair.title.clone());
        }
    }

    /// The new file. What is not edited keeps its bytes.
    pub fn apply(&self, bytes: &[u8], text: &str) -> Vec<u8> {
        let mut rewriter = Rewriter::new(bytes, text);
        let mut copied = 0;
        for (&(start, end), new) in &self.edits {
            rewriter.copy(copied..start as usize);
            rewriter.write(new);
            copied = end as usize;
        }
        rewriter.copy(copied..text.len());
        rewriter.finish()
    }
}

/// Whether two designs agree in all that text which never runs can decide. The lints rule a
/// difference out, and this holds them to it.
pub fn are_alike(designs: [&Design; 2]) -> bool {
    let [old, new] = designs.map(|design| {
        let program = design.program();
        let Features { time, frames, .. } = program.features;
        (program.settings.format, time, frames, design.unit().static_samples.len())
    });
    let [undefined, still_undefined] = designs.map(|design| design.program().undefined_shapes());
    old == new && still_undefined <= undefined
}
