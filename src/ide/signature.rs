//! The call that the cursor is in: what it takes, and which argument is being written.

use super::answers::{Class, Form, Signature};
use super::index::Index;
use super::words::{Inside, Meaning, Word};
use crate::base::diagnostic::Span;

/// A way to write a call, if it has a list in parentheses.
pub fn form_of(label: &str) -> Option<Form> {
    let (_, rest) = label.split_once('(')?;
    let (list, _) = rest.split_once(')')?;
    let parameters = list.split(", ").filter(|part| !part.is_empty()).map(str::to_owned).collect();
    Some(Form { label: label.to_owned(), parameters })
}

/// The parameter of a form that takes the argument with this index. A last `…` takes any number.
fn parameter_for(form: &Form, argument: usize) -> Option<usize> {
    let last = form.parameters.len().checked_sub(1)?;
    (argument <= last || form.parameters[last].ends_with('…')).then_some(argument.min(last))
}

impl Index {
    /// The signature of the innermost call around the cursor.
    pub fn signature(&self, cursor: Span) -> Option<Signature> {
        let words = &self.file(cursor.file).words;
        let before = &words[..words.partition_point(|word| word.span.end <= cursor.start)];
        let item = before.last()?.position;
        let (mut depth, mut commas) = (0_usize, 0);
        for (at, word) in before.iter().enumerate().rev() {
            match self.unit.sources.text(word.span) {
                _ if word.position != item => break,
                ")" | "]" => depth += 1,
                "{" | "}" => break,
                "(" | "[" if depth > 0 => depth -= 1,
                "," if depth == 0 => commas += 1,
                "(" if word.inside == Inside::Values
                    && let Some(found) = self.signature_of(&before[at.checked_sub(1)?], commas) =>
                {
                    return Some(found);
                }
                "(" | "[" => commas = 0,
                _ => {}
            }
        }
        None
    }

    /// The signature of what a word calls, at the argument with this index.
    fn signature_of(&self, callee: &Word, argument: usize) -> Option<Signature> {
        let (forms, meaning): (Vec<Form>, _) = match callee.meaning? {
            Meaning::Symbol(symbol) => {
                let symbol = &self.symbols.all[symbol];
                let is_called = matches!(symbol.class, Class::Shape | Class::Function);
                (form_of(&symbol.detail).filter(|_| is_called).into_iter().collect(), None)
            }
            Meaning::BuiltIn(entry) => {
                let is_call = |form: &&&str| {
                    form.strip_prefix(entry.word).is_some_and(|rest| rest.trim().starts_with('('))
                };
                let forms = entry.forms.iter().filter(is_call).filter_map(|form| form_of(form));
                (forms.collect(), Some(entry.meaning.to_owned()))
            }
        };
        let fitting = forms.iter().position(|form| parameter_for(form, argument).is_some());
        let form = fitting.unwrap_or(forms.len().checked_sub(1)?);
        let parameter = parameter_for(&forms[form], argument);
        Some(Signature { forms, form, parameter, meaning })
    }
}
