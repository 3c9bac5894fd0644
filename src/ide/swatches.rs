//! Colour swatches, and the edits that a colour picker makes.

use super::answers::{Color, Edit, Swatch};
use super::colors::{ColorNumber, ColorTerms, Flows, terms_in};
use super::index::Index;
use crate::base::diagnostic::Span;
use crate::base::error::Failure;
use crate::base::threads::on_deep_stack;
use crate::model::color::hsb_to_rgb;

impl Index {
    /// The colour terms of the design's own file, and its numbers that are colours.
    fn colors(&self) -> (Vec<ColorTerms>, Vec<ColorNumber>) {
        let gather = || {
            let meaning = |name| self.word_at(name)?.symbol();
            let mut numbers = Flows::of(&self.unit, &self.symbols).numbers(&self.symbols, meaning);
            numbers.retain(|(span, ..)| span.file == self.main);
            Ok::<_, Failure>((terms_in(&self.unit, self.main), numbers))
        };
        // It fails only if no thread can be started, and there is then nothing to show.
        on_deep_stack(gather).unwrap_or_default()
    }

    /// The swatches of the design's own file, in order.
    pub fn swatches(&self) -> Vec<Swatch> {
        let (terms, numbers) = self.colors();
        let of_terms = terms.iter().map(|terms| {
            let [hue, saturation, brightness, alpha] = terms.color.0;
            let [red, green, blue] = hsb_to_rgb([hue, saturation, brightness]);
            let color = Color::new(red, green, blue, alpha);
            Swatch { range: self.range(terms.runs[0]), color, variable: None }
        });
        let of_numbers = numbers.into_iter().map(|(span, number, variable)| {
            let [_, red, green, blue] = number.to_be_bytes().map(|level| f64::from(level) / 255.0);
            Swatch {
                range: self.range(span),
                color: Color::new(red, green, blue, 1.0),
                variable: variable.map(|symbol| self.symbols.all[symbol].key.clone()),
            }
        });
        let mut swatches: Vec<Swatch> = of_terms.chain(of_numbers).collect();
        swatches.sort_by_key(|swatch| swatch.range);
        swatches.dedup_by_key(|swatch| swatch.range);
        swatches
    }

    /// The edits that give the swatch at the cursor another colour.
    pub fn recolor(&self, cursor: Span, color: Color) -> Vec<Edit> {
        let levels = [color.red, color.green, color.blue, color.alpha]
            .map(|share| (share * 255.0).round() as u8);
        let (terms, numbers) = self.colors();
        if let Some(terms) = terms.iter().find(|own| own.runs[0].contains(cursor)) {
            return self.respell(terms, levels);
        }
        let [red, green, blue, _] = levels;
        let number = u32::from_be_bytes([0, red, green, blue]);
        let edit = |(span, ..): ColorNumber| {
            let is_hexadecimal = self.unit.sources.text(span).starts_with("0x");
            let text = if is_hexadecimal { format!("0x{number:06x}") } else { number.to_string() };
            Edit { range: self.range(span), text }
        };
        numbers.into_iter().find(|(span, ..)| span.contains(cursor)).map(edit).into_iter().collect()
    }

    /// Puts all of a colour in place of the first run of terms, and takes out the others.
    fn respell(&self, terms: &ColorTerms, levels: [u8; 4]) -> Vec<Edit> {
        let text = terms.spell(levels, &self.unit.sources);
        let removal = |&run: &Span| {
            let before = self.unit.sources.text(Span { start: 0, end: run.start, ..run });
            let after = self.unit.sources.rest_of_line(run);
            // In `x 1 b 1y 2`, the space has to stay.
            let keeps_space = after.starts_with(char::is_alphabetic);
            let kept = if keeps_space { before } else { before.trim_end_matches([' ', '\t', ';']) };
            let start = if kept.ends_with('\n') { run.start } else { kept.len() as u32 };
            let end = run.end + u32::from(kept.ends_with('\n') && after.starts_with([' ', ';']));
            Edit { range: self.range(Span { start, end, ..run }), text: String::new() }
        };
        let first = Edit { range: self.range(terms.runs[0]), text };
        [first].into_iter().chain(terms.runs[1..].iter().map(removal)).collect()
    }
}
