//! The fix that creates a shape which is called but not defined.

use super::answers::{Class, Edit, Fix};
use super::index::Index;
use super::words::{Inside, Word};
use crate::base::diagnostic::Span;
use crate::compile::Constants;
use crate::program::Type;
use crate::syntax::LexemeKind;
use crate::syntax::tree::Version;

impl Index {
    /// The fix for a call of an unknown shape at the cursor. The shape goes at the end of the file,
    /// where it neither takes another's rules nor becomes the start shape.
    pub fn create_shape(&self, cursor: Span, constants: &Constants) -> Option<Fix> {
        let file = self.file(self.main);
        let at = file.words.binary_search_by_key(&cursor.start, |word| word.span.start).ok()?;
        let word = &file.words[at];
        let name = self.unit.sources.text(word.span);
        if word.meaning.is_some() || !self.symbols.is_callee(word.span) || name.starts_with("CF::")
        {
            return None;
        }
        let is_path = word.inside == Inside::Path;
        let params = self.parameters_for(&file.words[at..], constants);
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

    /// The list of parameters that takes the arguments of the call with which these words start.
    fn parameters_for(&self, words: &[Word], constants: &Constants) -> String {
        let mut params: Vec<String> = Vec::new();
        let mut names: Vec<String> = Vec::new();
        for argument in self.arguments(words) {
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
            params.push(format!("{}{name}", self.type_of(argument, constants)));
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

    /// The type of an argument as it is written before a name, as far as its first word tells.
    fn type_of(&self, argument: &[Word], constants: &Constants) -> String {
        let Some(first) = argument.first() else { return String::new() };
        let next = argument.get(1).map(|word| self.unit.sources.text(word.span));
        if self.unit.sources.text(first.span) == "[" {
            return "adjustment ".to_owned();
        }
        if first.class(&self.symbols) == Some(Class::Shape) {
            return "shape ".to_owned();
        }
        let symbol = first.symbol().filter(|_| first.kind == LexemeKind::Name && next != Some("["));
        let Some(symbol) = symbol.map(|own| &self.symbols.all[own]) else { return String::new() };
        if symbol.class != Class::Variable {
            let head = symbol.detail.split('(').next().unwrap_or_default();
            let declared = head.split_once(' ').filter(|&(word, _)| word != "natural");
            return declared.map(|(word, _)| format!("{word} ")).unwrap_or_default();
        }
        match symbol.definitions.first().and_then(|name| constants.get(name)) {
            Some((Type::Shape, _)) => "shape ".to_owned(),
            Some((Type::Adjustment, _)) => "adjustment ".to_owned(),
            Some((_, words)) if words.len() > 1 => format!("vector{} ", words.len()),
            _ => String::new(),
        }
    }
}
