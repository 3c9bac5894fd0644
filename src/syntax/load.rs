//! Follows imports, to give every item of a design in reading order.

use std::collections::HashMap;
use std::iter::Peekable;
use std::path::{Component, Path, PathBuf};

use super::color_numbers::with_numbers;
use super::parse::{self, Lookalikes, Parsed, Reading};
use crate::base::budget::Budget;
use crate::base::diagnostic::display_path;
use crate::base::diagnostic::{FileId, Problem, Span};
use crate::base::error::Failure;
use crate::base::files::paths::tidy;
use crate::base::limits;
use crate::model::primitive::Primitive;
use crate::source::{self, Imports, Source, Sources, library};
use crate::syntax::tree::{Item, ItemKind, Name, Version};

/// What a text is to its design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The main file, or an import.
    File,
    /// Definitions from outside.
    Definitions,
    /// An expression to evaluate.
    Query,
}

impl Part {
    /// Parses such a text. `as_2_2` reads a file as Context Free 2.2 does.
    pub(super) fn parse(self, reading: Reading, as_2_2: bool) -> Parsed {
        match self {
            Self::File if as_2_2 => parse::parse_as_2_2(reading),
            Self::File => parse::parse(reading),
            Self::Definitions => parse::parse_definitions(reading),
            Self::Query => parse::parse_query(reading),
        }
    }
}

/// How one file came into a design.
#[derive(Clone, Debug)]
pub struct Origin {
    pub version: Version,
    /// What goes before each of its names, with the `::`.
    pub namespace: String,
    /// 0 for definitions from the command line, 1 for the main file, and one more for each import.
    pub depth: usize,
    pub part: Part,
    /// Whether it was saved in Windows-1252.
    is_legacy: bool,
}

impl Origin {
    /// The bytes that a name of this file had on disk.
    pub fn as_saved(&self, name: &[u8]) -> Vec<u8> {
        match str::from_utf8(name) {
            Ok(name) if self.is_legacy => source::to_windows_1252(name),
            _ => name.to_vec(),
        }
    }

    /// Puts the namespace before a name, unless that means the same everywhere.
    pub fn qualify(&self, key: &str) -> String {
        let is_universal = key.starts_with("CF::")
            || Primitive::NAMED.iter().any(|&(_, primitive)| primitive == key);
        if is_universal { key.to_owned() } else { [&self.namespace, key].concat() }
    }
}

/// A design's items with every import read in place, after the `import` item itself.
#[derive(Debug, Default)]
pub struct Unit {
    pub sources: Sources,
    pub items: Vec<Item>,
    origins: Vec<Origin>,
    /// For the end of each call of `rand_static`, how many such calls come before it.
    pub static_samples: HashMap<(FileId, u32), usize>,
    pub problems: Vec<Problem>,
    /// About how many bytes its trees and its program take.
    pub memory: usize,
    /// Whether an import could not be read.
    pub lacks_import: bool,
    /// How its files were read.
    pub lookalikes: Lookalikes,
}

impl Unit {
    /// How the file of this span came into the design.
    pub fn origin(&self, span: Span) -> &Origin {
        &self.origins[span.file.0 as usize]
    }

    /// The origin of each file, in the order of the sources.
    pub fn origins(&self) -> &[Origin] {
        &self.origins
    }

    /// A name as it is compared, with the namespace of its file.
    pub fn qualified(&self, name: &Name) -> String {
        self.origin(name.span).qualify(&name.key())
    }

    /// The same files, of which nothing has been parsed.
    pub(super) fn without_items(&self) -> Self {
        let (sources, origins) = (self.sources.clone(), self.origins.clone());
        Self {
            sources,
            origins,
            memory: self.memory,
            lookalikes: self.lookalikes,
            ..Self::default()
        }
    }

    /// Adds an item, and counts its calls of `rand_static`. `samples` are the ends of those that its
    /// file has left.
    pub(super) fn add_item(
        &mut self,
        item: Item,
        samples: &mut Peekable<impl Iterator<Item = u32>>,
    ) {
        while let Some(end) = samples.next_if(|&end| end <= item.span.end) {
            self.static_samples.insert((item.span.file, end), self.static_samples.len());
        }
        self.items.push(item);
    }

    /// Whether reading it has found an error.
    pub fn has_errors(&self) -> bool {
        self.problems.iter().any(Problem::is_error)
    }
}

/// The texts that make up a design, before its imports.
#[derive(Clone, Debug, Default)]
pub struct Input {
    /// Definitions that stand before the main file and win over its own.
    pub overrides: Vec<String>,
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    /// Definitions that stand after the main file.
    pub additions: Vec<String>,
    /// An expression to evaluate after everything else.
    pub query: Option<String>,
    /// Whether its files are parsed as Context Free 2.2 does.
    pub is_for_2_2: bool,
}

/// Reads all of a design. Its mistakes are among the unit's problems.
///
/// # Errors
/// If the budget runs out.
pub fn load(
    input: &Input,
    imports: &dyn Imports,
    lookalikes: Lookalikes,
    budget: &Budget,
) -> Result<Unit, Failure> {
    let mut reader = UnitReader {
        unit: Unit { lookalikes, ..Unit::default() },
        imports,
        lookalikes,
        is_for_2_2: input.is_for_2_2,
        budget,
        open: Vec::new(),
        bytes: 0,
        followed: 0,
    };
    let top = |depth, part| Origin {
        version: Version::Three,
        namespace: String::new(),
        depth,
        part,
        is_legacy: false,
    };
    let with_colors = |text, part: Part| {
        with_numbers(text, |text| {
            part.parse(Reading { text, file: FileId(0), lookalikes, budget }, false).is_clean()
        })
    };
    for text in &input.overrides {
        let text = with_colors(text, Part::Definitions);
        reader.read("-D".into(), text.as_bytes(), None, top(0, Part::Definitions))?;
    }
    reader.read(input.path.clone(), &input.bytes, None, top(1, Part::File))?;
    let additions = input.additions.iter().map(|text| (text, Part::Definitions));
    for (text, part) in additions.chain(input.query.iter().map(|text| (text, Part::Query))) {
        reader.read("<input>".into(), with_colors(text, part).as_bytes(), None, top(1, part))?;
    }
    Ok(reader.unit)
}

/// Words and symbols, those in comments too.
pub fn rough_tokens(text: &str) -> usize {
    let is_word =
        |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || matches!(byte, b'.' | b'_');
    let runs = text.as_bytes().chunk_by(|first, second| is_word(first) && is_word(second));
    runs.filter(|run| !run[0].is_ascii_whitespace()).count()
}

/// Adds files to a unit, each with the files that it imports.
struct UnitReader<'a> {
    unit: Unit,
    imports: &'a dyn Imports,
    lookalikes: Lookalikes,
    is_for_2_2: bool,
    budget: &'a Budget,
    /// The chain of files being read.
    open: Vec<PathBuf>,
    /// Bytes read, and imports followed, in all.
    bytes: usize,
    followed: usize,
}

impl UnitReader<'_> {
    /// Parses one text, and adds its items with those of the files that it imports.
    fn read(
        &mut self,
        path: PathBuf,
        bytes: &[u8],
        imported_at: Option<Span>,
        origin: Origin,
    ) -> Result<(), Failure> {
        self.bytes += bytes.len();
        if self.bytes > limits::SOURCE_BYTES {
            let message =
                format!("the design is larger than the limit of {} MB", limits::SOURCE_BYTES >> 20);
            self.unit.problems.push(Problem::error(imported_at, message));
            self.unit.lacks_import = true;
            self.followed = usize::MAX;
            return Ok(());
        }
        let mut decoded = source::decode(bytes);
        if self.lookalikes == Lookalikes::SymbolsOrNothing {
            decoded.text = parse::without_invisible(&decoded.text);
        }
        let tree_bytes = rough_tokens(&decoded.text).saturating_mul(limits::BYTES_PER_TOKEN);
        self.unit.memory = self
            .unit
            .memory
            .saturating_add(tree_bytes)
            .saturating_add(bytes.len() + decoded.text.len());
        self.budget.check_memory(self.unit.memory)?;
        // With its path tidied, a circle of imports meets the same path again. One through links
        // meets the depth limit.
        self.open.push(tidy(&path));
        let as_2_2 = self.is_for_2_2 && !path.starts_with(library::FOLDER);
        let file = self.unit.sources.add(Source { path, text: decoded.text, imported_at });
        let text = &self.unit.sources.get(file).text;
        let reading = Reading { text, file, lookalikes: self.lookalikes, budget: self.budget };
        let parsed = origin.part.parse(reading, as_2_2);
        self.budget.check()?;
        let note = |oddity| {
            Problem::note(
                Span { file, start: 0, end: 0 },
                format!("Context Free does not accept a file with {oddity}"),
            )
        };
        self.unit.problems.extend(decoded.oddity.map(note).into_iter().chain(parsed.problems));
        self.unit.origins.push(Origin {
            version: parsed.file.version,
            is_legacy: decoded.is_legacy,
            ..origin
        });
        let mut samples = parsed.file.static_samples.into_iter().peekable();
        for item in parsed.file.items {
            let span = item.span;
            let import = match &item.kind {
                ItemKind::Import { namespace, file } => {
                    Some((namespace.as_ref().map(|name| format!("{}::", name.key())), file.clone()))
                }
                _ => None,
            };
            self.unit.add_item(item, &mut samples);
            if let Some((namespace, name)) = import.filter(|_| self.followed <= limits::IMPORTS) {
                let importer = self.unit.origin(span);
                let origin = Origin {
                    namespace: format!("{}{}", importer.namespace, namespace.unwrap_or_default()),
                    depth: importer.depth + 1,
                    part: Part::File,
                    ..*importer
                };
                match self.fetch(&name, span) {
                    Ok((path, bytes)) => self.read(path, &bytes, Some(span), origin)?,
                    Err(problem) => {
                        self.unit.lacks_import = true;
                        self.unit.problems.push(problem);
                    }
                }
                self.budget.check()?;
            }
        }
        self.open.pop();
        Ok(())
    }

    /// The path and the bytes of the file that the import at this span names.
    fn fetch(&mut self, name: &str, span: Span) -> Result<(PathBuf, Vec<u8>), Problem> {
        let error = |reason: String| {
            Problem::error(
                span,
                format!("cannot import `{}`: {reason}", display_path(name.as_ref())),
            )
        };
        let importer = self.unit.origin(span);
        self.followed += 1;
        if importer.depth > limits::IMPORT_DEPTH || self.followed > limits::IMPORTS {
            self.followed = usize::MAX;
            return Err(error(format!(
                "the limit is {} imports, nested {} deep",
                limits::IMPORTS,
                limits::IMPORT_DEPTH
            )));
        }
        let is_v2 = importer.version == Version::Two;
        let found = self
            .imports
            .find(name, &self.unit.sources.get(span.file).path)
            .map_err(|cause| error(cause.to_string()))?;
        let is_exact = |path: &PathBuf| {
            tidy(path).ends_with(
                Path::new(name)
                    .components()
                    .filter(|part| matches!(part, Component::Normal(_)))
                    .collect::<PathBuf>(),
            )
        };
        if found.as_ref().is_some_and(|path| !is_exact(path)) {
            self.unit.problems.push(Problem::note(
                span,
                "Context Free needs the exact name of this file, with forward slashes",
            ));
        }
        match found.map(|path| if is_v2 { self.v2_twin(&path).unwrap_or(path) } else { path }) {
            Some(path) if self.open.contains(&tidy(&path)) => {
                Err(error("it is already being imported, so the imports go round in a circle".to_owned()))
            }
            Some(path) => self.imports.read(&path).map(|bytes| (path, bytes)).map_err(|cause| error(cause.to_string())),
            None => match library::find(name) {
                Some(text) => {
                    if !library::is_in_context_free(name) {
                        let note = Problem::note(span, "Context Free needs this library as a file beside the design");
                        self.unit.problems.push(note.hint("the manual's page on colour has its text"));
                    }
                    Ok((Path::new(library::FOLDER).join(name), text.into_bytes()))
                }
                None if library::is_context_free_example(name) => Err(error("there is no such file".to_owned()).hint(
                    "this is one of the examples that Context Free has built in, which are not part of cfdg; save it \
                     from Context Free beside this file",
                ).advise("or name its folder with {import_folders}")),
                None => Err(error("there is no such file".to_owned())
                    .hint("put it beside this file").advise("or name its folder with {import_folders}").advise("or in {CFDG_PATH}")),
            },
        }
    }

    /// A version 2 importer takes `NAME_v2.cfdg` where that lies beside the file found.
    fn v2_twin(&self, path: &Path) -> Option<PathBuf> {
        let twin = format!("{}_v2.cfdg", path.file_name()?.to_str()?.strip_suffix(".cfdg")?);
        self.imports
            .find(&twin, path)
            .ok()?
            .filter(|twin| twin.parent() == path.parent() && !self.open.contains(&tidy(twin)))
    }
}
