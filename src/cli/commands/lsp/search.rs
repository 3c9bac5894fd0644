//! The requests that look through the designs on the disk: references, renames and symbols.
//!
//! Each reads the files afresh, so it is right even if the editor reports no changes of them.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use cfdg::ide::{Analysis, Class, Heading, Position, text_of};
use cfdg::{Imports, Inputs, Loader, Monitor};
use lsp_server::ErrorCode;
use serde_json::{Value, json};
use walkdir::{DirEntry, WalkDir};

use super::kinds::{Kinds, WARNING_MESSAGE};
use super::question::Search;
use super::snapshot::{Open, Snapshot};
use super::transport::{self, Outcome};
use super::unsaved::{Unsaved, identity};

/// The most files and folders that are looked at, and the most symbols that are listed.
const MOST_ENTRIES: usize = 200_000;
const MOST_SYMBOLS: usize = 5000;

/// The last outline of each file, with the text that it was made from.
pub type Outlines = Mutex<HashMap<PathBuf, (Arc<str>, Arc<[Heading]>)>>;

/// What ends a search early.
pub struct Stop {
    monitor: Monitor,
    is_set: AtomicBool,
}

impl Stop {
    pub fn new(monitor: Monitor) -> Self {
        Self { monitor, is_set: AtomicBool::new(false) }
    }

    /// Ends the search, and the analysis that it is waiting for.
    pub fn set(&self) {
        self.is_set.store(true, Ordering::SeqCst);
        self.monitor.cancel();
    }

    fn is_set(&self) -> bool {
        self.is_set.load(Ordering::SeqCst)
    }
}

/// What one search works with.
pub struct Searcher {
    pub snapshot: Arc<Snapshot>,
    /// The folders of the workspace.
    pub roots: Vec<PathBuf>,
    pub inputs: Inputs,
    /// It has the limits of one analysis, and the monitor of `stop`.
    pub loader: Loader,
    pub stop: Arc<Stop>,
    pub outlines: Arc<Outlines>,
}

/// The designs that were found, by their identity. Links give a file several paths.
struct Designs {
    paths: BTreeMap<PathBuf, Vec<PathBuf>>,
    is_complete: bool,
}

/// Imports that find nothing. An outline needs none.
struct NoImports;

impl Imports for NoImports {
    fn find(&self, _: &str, _: &Path) -> io::Result<Option<PathBuf>> {
        Ok(None)
    }

    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        Err(io::ErrorKind::NotFound.into())
    }
}

/// Whether an entry may be or hold the user's designs.
fn is_searched(entry: &DirEntry) -> bool {
    let name = entry.file_name().as_encoded_bytes();
    entry.depth() == 0 || !(name.starts_with(b".") || name == b"node_modules")
}

/// What any import of this file has in its text, in lower case. Version 2 may reach `a_v2.cfdg` as
/// `a.cfdg`.
fn import_names(path: &Path) -> [String; 2] {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    [name.replace("_v2.cfdg", ".cfdg"), name]
}

impl Searcher {
    /// The result of a search, which starts from the document `uri` if it is about one.
    pub fn answer(&self, search: &Search, uri: &str) -> Outcome {
        let document = self.snapshot.documents.iter().find(|open| open.uri == uri);
        let designs = self.designs(document);
        let outcome = match (search, document) {
            (Search::Symbols(query), _) => Ok(self.symbols(query, &designs)),
            (_, None) => Ok(Value::Null),
            (&Search::References { position, with_definitions }, Some(document)) => {
                let (own, others) = self.related(document, &designs);
                let places =
                    own.references_among(position, with_definitions, &Vec::from_iter(&others));
                Ok(places.iter().map(|place| self.snapshot.location(place)).collect())
            }
            (Search::Rename(position, name), Some(document)) => {
                self.rename(document, *position, name, &designs)
            }
        };
        self.check_wanted()?;
        outcome.map(|result| self.snapshot.export(result, uri))
    }

    fn check_wanted(&self) -> Result<(), (ErrorCode, String)> {
        let cancelled = (ErrorCode::RequestCanceled, "the request was cancelled".to_owned());
        if self.stop.is_set() { Err(cancelled) } else { Ok(()) }
    }

    /// The open files, those of the workspace, and those in the folder of a document, in the folders
    /// directly inside that and in the one above it.
    fn designs(&self, document: Option<&Open>) -> Designs {
        let mut paths = BTreeMap::<_, Vec<_>>::new();
        // An old version of a file is no design of its own.
        let is_own =
            |open: &&Open| open.uri.starts_with("file:") || open.uri.starts_with("untitled:");
        for open in self.snapshot.documents.iter().filter(is_own) {
            paths.entry(open.identity.clone()).or_default().push(open.path.clone());
        }
        let on_disk = document.filter(|open| open.uri.starts_with("file:"));
        let near = on_disk.into_iter().flat_map(|open| open.path.ancestors().skip(1).zip([2, 1]));
        let folders = near.chain(self.roots.iter().map(|root| (&**root, usize::MAX)));
        let mut entries = folders.flat_map(|(folder, depth)| {
            WalkDir::new(folder).max_depth(depth).into_iter().filter_entry(is_searched).flatten()
        });
        let wanted = entries.by_ref().take(MOST_ENTRIES).take_while(|_| !self.stop.is_set());
        for path in wanted.map(DirEntry::into_path) {
            let is_design = path.extension().is_some_and(|own| own.eq_ignore_ascii_case("cfdg"));
            // Asking for it as an import keeps to the sandbox, and leaves out what is no plain file.
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            if is_design && matches!(self.inputs.imports_of(&path).find(&name, &path), Ok(Some(_)))
            {
                paths.entry(identity(&path)).or_default().push(path);
            }
        }
        Designs { paths, is_complete: entries.next().is_none() }
    }

    /// The text of a file in the editor, or else on the disk.
    fn text(&self, path: &Path) -> Option<Arc<str>> {
        let on_disk = || Some(text_of(&self.inputs.imports_of(path).read(path).ok()?).into());
        self.snapshot.document(path).map(|open| open.text.clone()).or_else(on_disk)
    }

    /// The analysis of a document, and those of the designs that may share a file with it or with
    /// each other.
    fn related(&self, document: &Open, designs: &Designs) -> (Analysis, Vec<Analysis>) {
        let known = designs.paths.iter().map(|(file, paths)| (file.clone(), paths[0].clone()));
        let known = Arc::new(known.collect::<HashMap<_, _>>());
        let mut seen = HashSet::new();
        let mut analyse = |path: &Path, text: &str, names: &mut Vec<String>| {
            let mut imports = Unsaved::new(self.snapshot.clone(), self.inputs.imports_of(path));
            imports.known = known.clone();
            let dependencies = imports.dependencies.clone();
            let analysis = Analysis::new(&self.loader.clone().imports(imports), path, text);
            let dependencies = dependencies.lock().unwrap_or_else(PoisonError::into_inner);
            for file in dependencies.files().chain([&identity(path)]) {
                let paths = designs.paths.get(file).into_iter().flatten().chain([file]);
                names.extend(
                    paths.flat_map(|own| import_names(own)).filter(|own| seen.insert(own.clone())),
                );
            }
            analysis
        };
        let mut names = Vec::new();
        let own = analyse(&document.path, &document.text, &mut names);
        let files = designs.paths.iter().filter(|(file, _)| **file != document.identity);
        let mut importers: Vec<_> = files
            .filter_map(|(_, paths)| Some((&paths[0], self.text(&paths[0])?)))
            .filter(|(_, text)| text.contains("import") || text.contains("include"))
            .map(|(path, text)| (path, text.to_lowercase(), text))
            .collect();
        let mut others = Vec::new();
        while let Some(name) = names.pop().filter(|_| !self.stop.is_set()) {
            for (path, _, text) in importers.extract_if(.., |(_, lower, _)| lower.contains(&name)) {
                others.push(analyse(path, &text, &mut names));
            }
        }
        (own, others)
    }

    /// The `WorkspaceEdit` of a rename. Its warning goes to the user as a message.
    fn rename(&self, document: &Open, at: Position, name: &str, designs: &Designs) -> Outcome {
        let refuse = |message: String| (ErrorCode::RequestFailed, message);
        if !designs.is_complete {
            return Err(refuse(format!(
                "the workspace has over {MOST_ENTRIES} files, which is too many to search; open a smaller folder"
            )));
        }
        let (own, others) = self.related(document, designs);
        let rename = own.rename(at, name, &Vec::from_iter(&others));
        self.check_wanted()?;
        let rename = rename.map_err(|refusal| refuse(refusal.message))?;
        let mut message = rename.warning.clone();
        for path in rename.files.iter().map(|own| &own.file) {
            let is_legacy = |bytes: Vec<u8>| str::from_utf8(&bytes).is_err() || bytes.contains(&0);
            let bytes = || self.inputs.imports_of(path).read(path);
            if self.snapshot.document(path).is_none() && bytes().is_ok_and(is_legacy) {
                let name = path.file_name().unwrap_or_default().display();
                message += &format!(" {name} is not in UTF-8, so look at it before you save it.");
            }
        }
        if !rename.files.is_empty() {
            transport::notify(
                "window/showMessage",
                json!({ "type": WARNING_MESSAGE, "message": message }),
            );
        }
        Ok(self.snapshot.workspace_edit(rename.files.iter().map(|own| (&*own.file, &*own.edits))))
    }

    /// The outline of a file, which is made again only if its text has changed.
    fn outline(&self, path: &Path) -> Option<Arc<[Heading]>> {
        let text = self.text(path)?;
        let outlines = || self.outlines.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, outline)) = outlines().get(path).filter(|(old, _)| *old == text) {
            return Some(outline.clone());
        }
        let loader = self.loader.clone().imports(NoImports);
        let outline: Arc<[Heading]> = Analysis::new(&loader, path, &text).outline().into();
        self.check_wanted().ok()?;
        outlines().insert(path.to_owned(), (text, outline.clone()));
        Some(outline)
    }

    /// A `SymbolInformation` for each shape, function and variable that fits a query.
    fn symbols(&self, query: &str, designs: &Designs) -> Value {
        let mut symbols = Vec::new();
        for path in designs.paths.values().map(|paths| &paths[0]) {
            if symbols.len() >= MOST_SYMBOLS || self.stop.is_set() {
                break;
            }
            let Some(outline) = self.outline(path) else { continue };
            // In version 2, each of a shape's rules is a heading.
            let mut seen = HashSet::new();
            let fitting =
                outline.iter().filter(|own| own.class != Class::Setting && own.matches(query));
            symbols.extend(fitting.filter(|own| seen.insert((&own.name, own.class))).map(|own| {
                json!({
                    "name": own.name,
                    "kind": Kinds::from(own.class).symbol as u8,
                    "location": self.snapshot.location_in(path, own.selection),
                })
            }));
        }
        symbols.into()
    }
}
