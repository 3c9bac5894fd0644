//! The counts as text.

use std::collections::HashSet;
use std::fmt;

use unicode_width::UnicodeWidthStr;

use super::counts::{Bounds, Rule, Stats};

const HEADINGS: [&str; 8] =
    ["Shape", "Rule at", "Runs", "Drawn", "Too small", "Invisible", "Outside", "Work"];
/// The columns of words come first, and are set to the left.
const WORD_COLUMNS: usize = 2;

/// A count with a comma between its thousands.
pub(super) fn grouped(count: u64) -> String {
    let digits = count.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// A count with its noun.
fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// A coordinate, to about a ten-thousandth of a size.
fn rounded(number: f64, size: f64) -> String {
    let mut decimals = 0;
    let mut scaled = size;
    while scaled < 1000.0 && decimals <= 12 {
        (scaled, decimals) = (scaled * 10.0, decimals + 1);
    }
    if number != 0.0 && (decimals > 12 || number.abs() >= 1e12) {
        return format!("{number:.3e}");
    }
    let text = format!("{number:.decimals$}");
    let text = if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if text == "-0" { "0" } else { text }.to_owned()
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        /// A side that is thinner than this share of the other is flat, but for rounding.
        const FLAT: f64 = 1e-9;
        let (width, height) = (self.right - self.left, self.top - self.bottom);
        let own_or = |own: f64, other: f64| if own > FLAT * other { own } else { other };
        let [left, right] = [self.left, self.right].map(|x| rounded(x, own_or(width, height)));
        let [bottom, top] = [self.bottom, self.top].map(|y| rounded(y, own_or(height, width)));
        write!(f, "x from {left} to {right}, y from {bottom} to {top}")
    }
}

fn cells(rule: &Rule) -> Vec<String> {
    let place = format!("{}:{}", rule.location.file, rule.location.line);
    let counts = [rule.runs, rule.drawn, rule.too_small, rule.invisible, rule.outside].map(grouped);
    let work = format!("{:.1}%", 100.0 * rule.work);
    [rule.shape.clone(), place].into_iter().chain(counts).chain([work]).collect()
}

fn write_table(f: &mut fmt::Formatter, rows: &[Vec<String>]) -> fmt::Result {
    let widest = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let widths: [usize; HEADINGS.len()] = std::array::from_fn(widest);
    for row in rows {
        for (column, (cell, width)) in row.iter().zip(widths).enumerate() {
            let (gap, spare) =
                (if column == 0 { "" } else { "  " }, " ".repeat(width - cell.width()));
            match column < WORD_COLUMNS {
                true => write!(f, "{gap}{cell}{spare}")?,
                false => write!(f, "{gap}{spare}{cell}")?,
            }
        }
        writeln!(f)?;
    }
    Ok(())
}

impl Stats {
    /// Why each shape is missing that was called, but never ran.
    fn write_reasons(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let have_run: HashSet<&str> = self
            .rules
            .iter()
            .filter(|rule| rule.runs > 0)
            .map(|rule| rule.shape.as_str())
            .collect();
        for shape in
            self.shapes.iter().filter(|shape| !shape.shows && !have_run.contains(&*shape.name))
        {
            let lost = [
                (shape.lost.too_small, "too small"),
                (shape.lost.outside, "outside the picture"),
                (shape.lost.invisible, "with an empty span of time"),
            ];
            let reasons: Vec<String> = lost
                .into_iter()
                .filter(|&(count, _)| count > 0)
                .map(|(count, why)| format!("{} {why}", counted(count, "call")))
                .collect();
            if !reasons.is_empty() {
                write!(f, "\n`{}` never ran: {}", shape.name, reasons.join(", "))?;
            }
        }
        Ok(())
    }
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // A library can have hundreds of rules that a design does not use.
        let listed = self.rules.iter().filter(|rule| rule.runs > 0 || !rule.is_imported);
        let headings = HEADINGS.map(str::to_owned).to_vec();
        let rows: Vec<Vec<String>> = [headings].into_iter().chain(listed.map(cells)).collect();
        write_table(f, &rows)?;
        let (width, height) = self.size;
        write!(f, "\n{} drawn, in {width} × {height} pixels", counted(self.drawn, "shape"))?;
        if let Some(bounds) = self.bounds {
            write!(f, "\nBounds: {bounds}")?;
        }
        self.write_reasons(f)?;
        let unlisted = (self.rules.len() + 1 - rows.len()) as u64;
        if unlisted > 0 {
            write!(f, "\nNot listed: {} that never ran", counted(unlisted, "imported rule"))?;
        }
        match (self.cut_short_at, self.stopped_after) {
            (Some(most), _) => {
                write!(f, "\nCut short at the maximum of {}", counted(most, "shape"))
            }
            (_, Some(count)) => write!(f, "\nStopped after {}", counted(count, "shape")),
            _ if self.failure.is_some() => write!(f, "\nThe design was not counted to its end"),
            _ => Ok(()),
        }
    }
}
