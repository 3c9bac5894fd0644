//! The open documents, and keeping their analyses up to date.
//!
//! Each analysis runs on a thread of its own, and at most one for each document. A change stops the
//! run, and another starts when that has ended. A request waits for its own document only. A search
//! waits for none, as it reads what it needs itself.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use cfdg::ide::Analysis;
use cfdg::{Inputs, Loader, Monitor, Options};
use lsp_server::{ErrorCode, RequestId};
use serde_json::{Value, json};

use super::client::Client;
use super::document::{Document, Run};
use super::kinds::ERROR_MESSAGE;
use super::protocol::Subject;
use super::question::{Question, Search};
use super::search::{Outlines, Searcher, Stop};
use super::snapshot::Snapshot;
use super::transport::{self, Outcome};
use super::unsaved::{Dependencies, Unsaved, identity};
use super::uri;

/// The longest that one analysis may take, and the most memory.
const TIMEOUT: Duration = Duration::from_secs(20);
const MOST_MEMORY: u64 = 2 << 30;
/// The longest that the lints may take, with the reading of the designs around a document.
const LINT_TIMEOUT: Duration = Duration::from_secs(3);

/// The end of a run.
pub struct Finished {
    uri: String,
    number: u64,
    /// None after a fault of our own, which has been printed.
    analysis: Option<Analysis>,
    dependencies: Dependencies,
}

/// The open documents, by URI.
pub struct Workspace {
    pub client: Client,
    /// The folders that are open in the editor.
    pub roots: Vec<PathBuf>,
    documents: BTreeMap<String, Document>,
    /// The searches that are under way.
    searches: Arc<Mutex<BTreeMap<RequestId, Arc<Stop>>>>,
    outlines: Arc<Outlines>,
    /// The folders of imports.
    inputs: Inputs,
    loader: Loader,
    /// Hands a run's end to the thread that owns the workspace.
    on_finished: Arc<dyn Fn(Finished) + Send + Sync>,
    runs: u64,
}

impl Workspace {
    pub fn new(
        inputs: Inputs,
        loader: Loader,
        on_finished: impl Fn(Finished) + Send + Sync + 'static,
    ) -> Self {
        Self {
            client: Client::default(),
            roots: Vec::new(),
            documents: BTreeMap::new(),
            searches: Arc::default(),
            outlines: Arc::default(),
            inputs,
            loader,
            on_finished: Arc::new(on_finished),
            runs: 0,
        }
    }

    /// Adds a document, in place of any with the same URI.
    pub fn open(&mut self, uri: &str, text: &str, version: Value) {
        self.forget(uri);
        let document = Document::new(uri, text, version);
        let identity = document.open.identity.clone();
        self.documents.insert(uri.to_owned(), document);
        self.touch(&identity);
    }

    /// Applies edits to a document, and refuses the requests about its old text.
    pub fn change(&mut self, uri: &str, changes: &[Value], version: Value) {
        let Some(document) = self.documents.get_mut(uri) else { return };
        document.edit(changes, self.client.encoding);
        document.open.version = version;
        for (id, _) in document.waiting.drain(..) {
            transport::refuse(id, ErrorCode::ContentModified, "the document has changed");
        }
        let identity = document.open.identity.clone();
        self.touch(&identity);
    }

    /// Drops a document and its problems. Its importers read the file again.
    pub fn close(&mut self, uri: &str) {
        self.forget(uri);
        transport::notify(
            "textDocument/publishDiagnostics",
            json!({ "uri": uri, "diagnostics": [] }),
        );
        self.file_changed(uri);
    }

    /// Drops a document, and gives its waiting requests an empty answer.
    fn forget(&mut self, uri: &str) {
        let Some(mut document) = self.documents.remove(uri) else { return };
        document.invalidate();
        document.waiting.into_iter().for_each(|(id, _)| transport::answer(id, Value::Null));
    }

    /// Takes note of a change on the disk. What is unused in the files that it imports may change.
    pub fn file_changed(&mut self, uri: &str) {
        let changed = identity(&uri::to_path(uri));
        self.touch(&changed);
        let has_unused = |own: &Arc<Analysis>| own.problems().iter().any(|own| own.is_unused);
        let imported = self.documents.get(uri).into_iter().flat_map(|own| own.dependencies.files());
        let imported: Vec<PathBuf> = imported.cloned().collect();
        for document in self.documents.values_mut() {
            if document.open.identity != changed {
                document.linter = Arc::default();
            }
            if imported.contains(&document.open.identity)
                || document.analysis.as_ref().is_some_and(has_unused)
            {
                document.invalidate();
            }
        }
    }

    /// Invalidates a file's document, and those that import it or may be about to.
    fn touch(&mut self, identity: &Path) {
        for document in self.documents.values_mut() {
            // A keystroke in an import must not have its importers read their folders again.
            let is_import = document.dependencies.files().any(|file| file == identity);
            if document.open.identity != identity && !is_import {
                document.linter = Arc::default();
            }
            if document.open.identity == identity || document.dependencies.include(identity) {
                document.invalidate();
            } else if let Some(run) = &mut document.run {
                run.changed_meanwhile.insert(identity.to_owned());
            }
        }
    }

    /// Starts an analysis for each document that needs one and has none under way.
    pub fn start_runs(&mut self) {
        let is_due = |(_, document): &(&String, &Document)| {
            document.analysis.is_none() && document.run.is_none()
        };
        let due: Vec<String> =
            self.documents.iter().filter(is_due).map(|(uri, _)| uri.clone()).collect();
        due.into_iter().for_each(|uri| self.start_run(uri));
        self.documents.values_mut().for_each(|document| document.outdated = None);
    }

    /// The editor's state as it is now.
    fn snapshot(&self) -> Arc<Snapshot> {
        let documents = self.documents.values().map(|own| own.open.clone()).collect();
        Arc::new(Snapshot { client: self.client, documents })
    }

    /// A loader with the limits of one analysis, and the monitor that stops it.
    fn limited_loader(&self) -> (Loader, Monitor) {
        let mut limits = Options::default();
        limits.timeout = Some(TIMEOUT);
        limits.max_memory = limits.max_memory.min(MOST_MEMORY);
        (self.loader.clone().limited_as(&limits), limits.monitor)
    }

    /// Starts the analysis of one document.
    fn start_run(&mut self, uri: String) {
        let (snapshot, (loader, monitor)) = (self.snapshot(), self.limited_loader());
        let Some(document) = self.documents.get_mut(&uri) else { return };
        let imports =
            || Unsaved::new(snapshot.clone(), self.inputs.imports_of(&document.open.path));
        // What the lints read of other designs is no dependency of this one.
        let for_lints = loader.clone().imports(imports()).timeout(LINT_TIMEOUT);
        let imports = imports();
        let dependencies = imports.dependencies.clone();
        let loader = loader.imports(imports);

        self.runs += 1;
        let number = self.runs;
        let (open, linter) = (document.open.clone(), document.linter.clone());
        let on_finished = self.on_finished.clone();
        let work = move || {
            let analyse =
                || Analysis::new(&loader, open.path, &open.text).linted(&linter, &for_lints);
            let analysis = catch_unwind(AssertUnwindSafe(analyse)).ok();
            let dependencies =
                std::mem::take(&mut *dependencies.lock().unwrap_or_else(PoisonError::into_inner));
            on_finished(Finished { uri, number, analysis, dependencies });
        };
        // Without a thread the document stays due, and is tried again after the next message.
        document.run =
            std::thread::Builder::new().spawn(work).ok().map(|_| Run::new(number, monitor));
    }

    /// Keeps a run's analysis and publishes its problems, unless something has changed since.
    pub fn finish_run(&mut self, Finished { uri, number, analysis, dependencies }: Finished) {
        let Some(document) = self.documents.get_mut(&uri) else { return };
        let Some(run) = document.run.take_if(|run| run.number == number) else { return };
        if run.is_outdated || run.changed_meanwhile.iter().any(|file| dependencies.include(file)) {
            return;
        }
        // An import that cannot be looked for is no mistake of the design's.
        let is_unchecked = dependencies.lack_one() && uri::is_remote(&uri);
        document.dependencies = dependencies;
        document.analysis = Some(Arc::new(analysis.unwrap_or_else(|| report_fault(&uri))));
        let version = document.open.version.clone();
        let is_outdated = std::mem::replace(&mut document.was_answered, true);
        if let Some(subject) = self.subject(&uri) {
            let diagnostics = if is_unchecked { json!([]) } else { subject.diagnostics() };
            let params = json!({ "uri": uri, "version": version, "diagnostics": diagnostics });
            transport::notify("textDocument/publishDiagnostics", params);
        }
        if is_outdated && self.client.refreshes_hints {
            transport::request("workspace/inlayHint/refresh", Value::Null);
        }
        if is_outdated && self.client.refreshes_tokens {
            transport::request("workspace/semanticTokens/refresh", Value::Null);
        }
    }

    /// What answers about a document are made from, if it is analysed.
    fn subject(&self, uri: &str) -> Option<Subject> {
        let document = self.documents.get(uri)?;
        let analysis = document.analysis.clone()?;
        Some(Subject { document: document.open.clone(), analysis, snapshot: self.snapshot() })
    }

    /// Converts the columns in the parameters of a request about a document.
    pub fn import(&self, params: &mut Value, uri: &str) {
        if let Some(document) = self.documents.get(uri) {
            self.client.encoding.import(params, &document.open.text);
        }
    }

    /// Starts a search, which answers its request.
    pub fn search(&self, id: RequestId, uri: String, search: Search) {
        let (loader, monitor) = self.limited_loader();
        let (searches, stop) = (self.searches.clone(), Arc::new(Stop::new(monitor)));
        searches.lock().unwrap_or_else(PoisonError::into_inner).insert(id.clone(), stop.clone());
        let searcher = Searcher {
            snapshot: self.snapshot(),
            roots: self.roots.clone(),
            inputs: self.inputs.clone(),
            loader,
            stop,
            outlines: self.outlines.clone(),
        };
        answer_on_thread(id.clone(), move || {
            let outcome = searcher.answer(&search, &uri);
            searches.lock().unwrap_or_else(PoisonError::into_inner).remove(&id);
            outcome
        });
    }

    /// Takes a request, which [`Workspace::answer_waiting`] answers.
    pub fn ask(&mut self, id: RequestId, uri: &str, question: Question) {
        match self.documents.get_mut(uri) {
            Some(document) => document.waiting.push((id, question)),
            None => transport::answer(id, Value::Null),
        }
    }

    /// Answers each request whose analysis is done.
    pub fn answer_waiting(&mut self) {
        let asked = self.documents.iter().filter(|(_, document)| !document.waiting.is_empty());
        let subjects: Vec<_> = asked.filter_map(|(uri, _)| self.subject(uri)).collect();
        for subject in subjects.into_iter().map(Arc::new) {
            let Some(document) = self.documents.get_mut(&subject.document.uri) else { continue };
            for (id, question) in document.waiting.drain(..) {
                let subject = subject.clone();
                answer_on_thread(id, move || subject.answer(question));
            }
        }
    }

    /// Drops a request if it is still waiting, and stops it if it is a search.
    pub fn cancel(&mut self, id: &RequestId) {
        if let Some(stop) = self.searches.lock().unwrap_or_else(PoisonError::into_inner).get(id) {
            stop.set();
        }
        for document in self.documents.values_mut() {
            for (id, _) in document.waiting.extract_if(.., |(waiting, _)| waiting == id) {
                transport::refuse(id, ErrorCode::RequestCanceled, "the request was cancelled");
            }
        }
    }
}

/// Answers a request on a thread of its own.
fn answer_on_thread(id: RequestId, answer: impl FnOnce() -> Outcome + Send + 'static) {
    let own_id = id.clone();
    let work = move || match catch_unwind(AssertUnwindSafe(answer)) {
        Ok(Ok(result)) => transport::answer(own_id, result),
        Ok(Err((code, message))) => transport::refuse(own_id, code, &message),
        Err(_) => {
            transport::refuse(own_id, ErrorCode::InternalError, "cfdg failed on this request")
        }
    };
    if let Err(cause) = std::thread::Builder::new().spawn(work) {
        transport::refuse(id, ErrorCode::RequestFailed, &format!("cannot start a thread: {cause}"));
    }
}

/// Tells the user that a design could not be read, and gives an analysis that knows nothing.
fn report_fault(uri: &str) -> Analysis {
    let message = format!("cfdg failed on {uri}, so its problems are not shown");
    transport::notify("window/showMessage", json!({ "type": ERROR_MESSAGE, "message": message }));
    Analysis::new(&Loader::new(), "", "")
}
