//! The open documents, and keeping their analyses up to date.
//!
//! Each analysis runs on a thread of its own, and at most one for each document. A change stops the
//! run, and another starts when that has ended. A request waits for its own document only, but one
//! for references also waits for the documents that may import that.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use cfdg::ide::Analysis;
use cfdg::{Inputs, Loader, Options};
use lsp_server::{ErrorCode, RequestId};
use serde_json::{Value, json};

use super::document::{Document, Run};
use super::kinds::ERROR_MESSAGE;
use super::protocol::{Question, Subject};
use super::transport;
use super::unsaved::{Dependencies, Unsaved, identity};
use super::uri;

/// The longest that one analysis may take, and the most memory.
const TIMEOUT: Duration = Duration::from_secs(20);
const MOST_MEMORY: u64 = 2 << 30;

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
    documents: BTreeMap<String, Document>,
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
            documents: BTreeMap::new(),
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
        let identity = document.identity.clone();
        self.documents.insert(uri.to_owned(), document);
        self.touch(&identity);
    }

    /// Applies edits to a document, and refuses the requests about its old text.
    pub fn change(&mut self, uri: &str, changes: &[Value], version: Value) {
        let Some(document) = self.documents.get_mut(uri) else { return };
        document.edit(changes);
        document.version = version;
        for (id, _) in document.waiting.drain(..) {
            transport::refuse(id, ErrorCode::ContentModified, "the document has changed");
        }
        let identity = document.identity.clone();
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

    /// Takes note of a change on the disk.
    pub fn file_changed(&mut self, uri: &str) {
        self.touch(&identity(&uri::to_path(uri)));
    }

    /// Invalidates a file's document, and those that import it or may be about to.
    fn touch(&mut self, identity: &Path) {
        for document in self.documents.values_mut() {
            if document.identity == identity || document.dependencies.include(identity) {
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
    }

    /// Starts the analysis of one document.
    fn start_run(&mut self, uri: String) {
        let texts = self
            .documents
            .values()
            .map(|open| (open.identity.clone(), (open.path.clone(), open.text.clone())));
        let open = texts.collect();
        let Some(document) = self.documents.get_mut(&uri) else { return };
        let mut limits = Options::default();
        limits.timeout = Some(TIMEOUT);
        limits.max_memory = limits.max_memory.min(MOST_MEMORY);
        let dependencies = Arc::new(Mutex::default());
        let imports = Unsaved {
            open,
            folders: self.inputs.imports_of(&document.path),
            dependencies: dependencies.clone(),
        };
        let loader = self.loader.clone().limited_as(&limits).imports(imports);

        self.runs += 1;
        let number = self.runs;
        let path = document.path.clone();
        let text = document.text.clone();
        let on_finished = self.on_finished.clone();
        let work = move || {
            let analysis =
                catch_unwind(AssertUnwindSafe(|| Analysis::new(&loader, path, &text))).ok();
            let dependencies =
                std::mem::take(&mut *dependencies.lock().unwrap_or_else(PoisonError::into_inner));
            on_finished(Finished { uri, number, analysis, dependencies });
        };
        // Without a thread the document stays due, and is tried again after the next message.
        document.run =
            std::thread::Builder::new().spawn(work).ok().map(|_| Run::new(number, limits.monitor));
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
        let version = document.version.clone();
        if let Some(subject) = self.subject(&uri) {
            let diagnostics = if is_unchecked { json!([]) } else { subject.diagnostics() };
            let params = json!({ "uri": uri, "version": version, "diagnostics": diagnostics });
            transport::notify("textDocument/publishDiagnostics", params);
        }
    }

    /// What answers about a document are made from, if it is analysed.
    fn subject(&self, uri: &str) -> Option<Subject> {
        let document = self.documents.get(uri)?;
        let importers =
            self.documents.values().filter(|other| other.dependencies.include(&document.identity));
        Some(Subject {
            uri: uri.to_owned(),
            path: document.path.clone(),
            text: document.text.clone(),
            analysis: document.analysis.clone()?,
            importers: importers.filter_map(|other| other.analysis.clone()).collect(),
            uris: self
                .documents
                .iter()
                .map(|(uri, open)| (open.path.clone(), uri.clone()))
                .collect(),
        })
    }

    /// Takes a request, which [`Workspace::answer_waiting`] answers.
    pub fn ask(&mut self, id: RequestId, uri: &str, question: Question) {
        match self.documents.get_mut(uri) {
            Some(document) => document.waiting.push((id, question)),
            None => transport::answer(id, Value::Null),
        }
    }

    /// Answers each request whose analyses are done.
    pub fn answer_waiting(&mut self) {
        let asked = self.documents.iter().filter(|(_, document)| !document.waiting.is_empty());
        let subjects: Vec<_> = asked.filter_map(|(uri, _)| self.subject(uri)).collect();
        for subject in subjects.into_iter().map(Arc::new) {
            let knows_importers = !self.documents.values().any(Document::has_unknown_imports);
            let is_ready = |(_, question): &mut (RequestId, Question)| {
                knows_importers || !matches!(question, Question::References { .. })
            };
            let Some(document) = self.documents.get_mut(&subject.uri) else { continue };
            for (id, question) in document.waiting.extract_if(.., is_ready) {
                answer_on_thread(id, subject.clone(), question);
            }
        }
    }

    /// Drops a request if it is still waiting.
    pub fn cancel(&mut self, id: &RequestId) {
        for document in self.documents.values_mut() {
            for (id, _) in document.waiting.extract_if(.., |(waiting, _)| waiting == id) {
                transport::refuse(id, ErrorCode::RequestCanceled, "the request was cancelled");
            }
        }
    }
}

/// Answers a request on a thread of its own.
fn answer_on_thread(id: RequestId, subject: Arc<Subject>, question: Question) {
    let own_id = id.clone();
    let work = move || match catch_unwind(AssertUnwindSafe(|| subject.answer(question))) {
        Ok(result) => transport::answer(own_id, result),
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
