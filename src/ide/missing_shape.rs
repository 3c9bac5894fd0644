//! The fix that creates a shape which is called but not defined.

use super::answers::{Class, Edit, Fix, Problem};
use super::index::Index;
use super::words::{Inside, Word};
use crate::base::diagnostic::{Severity, Span};
use crate::compile::UnknownCalls;
use crate::program::Type;
use crate::syntax::tree::Version;

impl Index {
    /// The fix for a problem with an unknown shape. The shape goes at the end of the file,
    /// where it neither takes another's rules nor becomes the start shape.
    pub fn create_shape<'a>(
        &self,
        problem: &Problem,
        calls: impl FnOnce() -> &'a UnknownCalls,
    ) -> Option<Fix> {
        let (file, cursor) = (self.file(self.main), self.cursor(self.main, problem.range.start));
        let at = file.words.binary_search_by_key(&cursor.start, |word| word.span.start).ok()?;
        let word = &file.words[at];
        let name = self.unit.sources.text(word.span);
        let is_shape = problem.lint == Some("undefined-shape")
            || problem.severity == Severity::Error && self.symbols.is_callee(word.span);
        if word.meaning.is_some() || !is_shape || name.starts_with("CF::") {
            return None;
        }
        let is_path = word.inside == Inside::Path;
        let arguments = self.arguments(&file.words[at..]);
        let types = if arguments.is_empty() { None } else { calls().get(&word.span) };
        let params = self.parameters_for(&arguments, types.map_or(&[], Vec::as_slice));
        // A file that has only `startshape Name` is read as version 2, but fits both.
        let fits_both = file.words.len() == 2 && !name.contains(['-', '.']);
        let lines = match (if fits_both { Version::Three } else { file.version }, is_path) {
            (Version::Two, true) => return None,
            (Version::Two, false) => format!("rule {name} {{\n  SQUARE {{}}"),
            (Version::Three, true) => format!("path {name}{params} {{\n  LINEREL(1, 0)"),
            (Version::Three, false) => format!("shape {name}{params} {{\n  SQUARE []"),
        };
        let last = file.words.last().map(|word| word.span).max(file.comments.last().copied())?;
        let range = self.range(Span { start: last.end, ..last });
        let text = format!("\n\n{lines}\n}}").replace('\n', file.line_end);
        Some(Fix {
            title: format!("Create the {} `{name}`", if is_path { "path" } else { "shape" }),
            edits: vec![Edit { range, text }],
            is_preferred: false,
        })
    }

    /// The list of parameters that takes these arguments.
    fn parameters_for(&self, arguments: &[&[Word]], types: &[(Type, usize)]) -> String {
        let mut params: Vec<String> = Vec::new();
        let mut names: Vec<String> = Vec::new();
        for (at, argument) in arguments.iter().enumerate() {
            let Some(first) = argument.first() else { continue };
            if self.unit.sources.text(first.span) == "=" {
                let caller = self.symbols.declarations.iter().rfind(|own| {
                    own.extent.contains(first.span)
                        && self.symbols.all[own.symbol].class == Class::Shape
                });
                let own = caller.iter().flat_map(|caller| &self.symbols.all[caller.symbol].params);
                params.extend(own.map(|&param| self.symbols.all[param].detail.clone()));
                continue;
            }
            let variable = first.symbol().map(|own| &self.symbols.all[own]).filter(|own| {
                argument.len() == 1 && matches!(own.class, Class::Variable | Class::Parameter)
            });
            let own_name = variable.and_then(|own| own.key.rsplit("::").next()).map(str::to_owned);
            let numbered = (params.len() + 1..).map(|count| format!("value{count}"));
            let name = own_name.into_iter().chain(numbered).find(|name| !names.contains(name));
            let name = name.unwrap_or_default();
            params.push(format!("{}{name}", types.get(at).map(type_text).unwrap_or_default()));
            names.push(name);
        }
        if params.is_empty() { String::new() } else { format!("({})", params.join(", ")) }
    }

    /// The words of each argument of the call with which these words start.
    fn arguments<'a>(&self, words: &'a [Word]) -> Vec<&'a [Word]> {
        let (mut arguments, mut start, mut depth) = (Vec::new(), 2, 0_usize);
        for (at, word) in words.iter().enumerate().skip(1) {
            match (self.unit.sources.text(word.span), depth) {
                ("(", _) | ("[", 1..) => depth += 1,
                (_, 0) => break,
                (closer @ ("," | ")"), 1) => {
                    arguments.push(&words[start..at]);
                    start = at + 1;
                    if closer == ")" {
                        break;
                    }
                }
                (")" | "]", _) => depth -= 1,
                _ => {}
            }
        }
        arguments
    }
}

/// The type of an argument as it is written before a name.
fn type_text(&(kind, words): &(Type, usize)) -> String {
    match (kind, words) {
        (Type::Shape, 1..) => "shape ".to_owned(),
        (Type::Adjustment, 1..) => "adjustment ".to_owned(),
        (Type::Number, 2..) => format!("vector{words} "),
        _ => String::new(),
    }
}
