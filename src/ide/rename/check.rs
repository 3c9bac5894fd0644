//! Whether a new name is free: by its spelling, and by reading the design again with it.

use std::collections::HashMap;
use std::io;
use std::path::{Path, PathBuf};

use super::parts::Target;
use super::plan::Change;
use crate::api::design::Loader;
use crate::base::budget::Budget;
use crate::base::diagnostic::{FileId, Severity, Span, display_path};
use crate::base::unicode::compatibility_form;
use crate::ide::analysis::Analysis;
use crate::ide::answers::Class;
use crate::ide::dictionary::{self, Section};
use crate::ide::index::Index;
use crate::ide::recorded::Found;
use crate::source::Imports;
use crate::syntax::tree::Version;
use crate::syntax::{LexemeKind, Lookalikes, Reading, lexemes};

/// The sections whose words no name may have.
const BUILT_IN: [Section; 5] =
    [Section::Type, Section::Primitive, Section::Function, Section::Constant, Section::Operation];

/// Refuses what is no name in a version of the language, or is taken by the language.
pub fn spelling(name: &str, version: Version) -> Result<(), String> {
    let budget = &Budget::unlimited();
    let kinds = |version| -> Vec<LexemeKind> {
        let reading =
            Reading { text: name, file: FileId(0), lookalikes: Lookalikes::Symbols, budget };
        let whole = lexemes(reading, version).into_iter();
        whole.filter(|own| own.span.range().len() == name.len()).map(|own| own.kind).collect()
    };
    let key = compatibility_form(name);
    if kinds(version) == [LexemeKind::Keyword] {
        Err(format!("`{name}` is a keyword"))
    } else if kinds(Version::Three) != [LexemeKind::Name]
        || name.starts_with('_')
        || name.contains(':')
    {
        Err("a name starts with a letter, and has only letters, digits and `_`".to_owned())
    } else if dictionary::find(&key, &BUILT_IN).is_some()
        || matches!(&*key, "CF" | "CFDG2" | "CFDG3" | "CF_INFINITY")
    {
        Err(format!("`{name}` is built in"))
    } else {
        Ok(())
    }
}

/// The file and the line of a span, for a message.
fn place(index: &Index, span: Span) -> String {
    let path = &index.unit.sources.get(span.file).path;
    let file = display_path(path.file_name().map_or(path, Path::new));
    format!("line {} of {file}", index.range(span).start.line + 1)
}

/// Refuses a name that something else at the top level has. A shape and a variable could share
/// one, but a reader could not tell them apart.
pub fn clashes(index: &Index, change: &Change, name: &str) -> Result<(), String> {
    let Some(others) = &change.others else { return Ok(()) };
    let renamed = |key: &str| {
        let namespace = key.rfind("::").map_or("", |at| &key[..at + 2]);
        format!("{namespace}{}", compatibility_form(name))
    };
    for target in &change.targets {
        let rivals = match target {
            Target::Namespace(key) => vec![("a namespace", Target::Namespace(renamed(key)))],
            Target::Global(_, key) => [
                ("a shape", Class::Shape),
                ("a function", Class::Function),
                ("a variable", Class::Variable),
            ]
            .map(|(what, class)| (what, Target::Global(class, renamed(key))))
            .to_vec(),
            Target::Local(_) | Target::Undefined(_) => Vec::new(),
        };
        for (what, rival) in rivals {
            let Some(spans) = others.get(&rival) else { continue };
            let definition = spans.iter().find(|&&span| index.symbols.defined_at(span).is_some());
            let at = place(index, *definition.unwrap_or(&spans[0]));
            return Err(format!("`{name}` already names {what}, in {at}"));
        }
    }
    Ok(())
}

/// The files of a design as they would be, found where they were found before.
struct Edited {
    found: Found,
    texts: HashMap<PathBuf, String>,
}

impl Imports for Edited {
    fn find(&self, name: &str, importer: &Path) -> io::Result<Option<PathBuf>> {
        let found = self.found.get(&(name.to_owned(), importer.to_owned()));
        found.cloned().ok_or(io::ErrorKind::NotFound.into())
    }

    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.texts.get(path).map(|text| text.clone().into()).ok_or(io::ErrorKind::NotFound.into())
    }
}

/// The design with a name at these spans, which are in order.
fn edited(analysis: &Analysis, index: &Index, spans: &[Span], name: &str) -> Analysis {
    let text_of = |file: FileId| {
        let old = &index.unit.sources.get(file).text;
        let from = spans.partition_point(|span| span.file < file);
        let (mut new, mut end) = (String::new(), 0);
        for span in spans[from..].iter().take_while(|span| span.file == file) {
            new.extend([&old[end..span.start as usize], name]);
            end = span.end as usize;
        }
        new + &old[end..]
    };
    let path_of = |file| index.unit.sources.get(file).path.clone();
    let texts = index.file_ids().map(|file| (path_of(file), text_of(file))).collect();
    let mut loader = Loader::new().imports(Edited { found: analysis.found.clone(), texts });
    loader.definitions.clone_from(&analysis.definitions);
    Analysis::new(&loader, path_of(index.main), &text_of(index.main))
}

/// The errors and warnings of a design.
fn mistakes(analysis: &Analysis) -> Vec<(Span, &str)> {
    let serious = analysis.compiled.iter().filter(|own| own.severity > Severity::Note);
    serious.filter_map(|own| Some((own.span?, &*own.message))).collect()
}

/// Reads the design with the new name, and refuses that if any word then means something else or
/// there is a new mistake.
pub fn meanings(
    analysis: &Analysis,
    index: &Index,
    spans: &[Span],
    name: &str,
) -> Result<(), String> {
    let after = edited(analysis, index, spans, name);
    let Some(new) = &after.index else { return Err("the design is too large to check".to_owned()) };
    let [old_words, new_words] =
        [index, new].map(|index| index.files.iter().flat_map(|file| &file.words));
    for (old, word) in old_words.zip(new_words) {
        // In `x 2n`, the name `e1` would become a part of the number.
        let is_joined =
            old.kind == LexemeKind::Number && old.span.range().len() != word.span.range().len();
        if is_joined || old.symbol() != word.symbol() && old.kind == word.kind {
            let (text, at) = (new.unit.sources.text(word.span), place(new, word.span));
            return Err(format!("`{text}` in {at} would then mean something else"));
        }
    }
    let [before, now] = [analysis, &after].map(mistakes);
    let is_new = |(span, _): &&(Span, &str)| {
        let line = |index: &Index, span: Span| (span.file, index.range(span).start.line);
        before.iter().all(|&(old, _)| line(index, old) != line(new, *span))
    };
    match now.iter().find(is_new).or(now.last()).filter(|_| now.len() > before.len()) {
        Some((span, message)) => {
            Err(format!("it would cause this in {}: {message}", place(new, *span)))
        }
        None => Ok(()),
    }
}
