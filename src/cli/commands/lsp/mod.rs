//! `cfdg lsp`: the library's `ide` module, served to editors by the Language Server Protocol.
//!
//! One thread reads messages, and this one handles them in order. It never reads a design itself,
//! so no document can keep it from answering.

mod client;
mod columns;
mod document;
mod kinds;
mod protocol;
mod question;
mod search;
mod snapshot;
mod transport;
mod unsaved;
mod uri;
mod workspace;

use std::path::PathBuf;
use std::sync::mpsc::channel;

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::cli::args::LspArgs;
use crate::cli::exit::Exit;
use client::Client;
use question::{Asked, Search};
use transport::Incoming;
use workspace::{Finished, Workspace};

/// What the server reacts to.
enum Event {
    Frame(Incoming),
    Finished(Box<Finished>),
    EndOfInput,
}

/// Where the server is in the protocol's life cycle.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Starting,
    Serving,
    ShuttingDown,
}

/// The state of the conversation with one editor.
struct Server {
    phase: Phase,
    workspace: Workspace,
}

/// Serves one editor on standard input and output, until it leaves.
pub fn run(args: &LspArgs) -> Result<(), Exit> {
    let (sender, events) = channel();
    let runs = sender.clone();
    let on_finished = move |finished| drop(runs.send(Event::Finished(Box::new(finished))));
    let workspace = Workspace::new(args.source.inputs(&[]), args.source.loader(), on_finished);
    let read_frames = move || {
        let mut input = std::io::stdin().lock();
        while let Ok(Some(frame)) = transport::read(&mut input) {
            let _ = sender.send(Event::Frame(frame));
        }
        let _ = sender.send(Event::EndOfInput);
    };
    std::thread::Builder::new()
        .spawn(read_frames)
        .map_err(|cause| Exit::failure(format!("cannot start a thread: {cause}")))?;

    let mut server = Server { phase: Phase::Starting, workspace };
    for event in events {
        match event {
            Event::EndOfInput => break,
            Event::Frame(Incoming::Message(Message::Notification(Notification {
                method, ..
            }))) if method == "exit" => break,
            Event::Frame(Incoming::Message(Message::Notification(notification))) => {
                server.notice(notification)
            }
            Event::Frame(Incoming::Message(Message::Request(request))) => server.request(request),
            Event::Frame(Incoming::Message(Message::Response(_))) => {}
            Event::Frame(Incoming::Invalid { id, code }) => transport::refuse_frame(&id, code),
            Event::Finished(finished) => server.workspace.finish_run(*finished),
        }
        server.workspace.start_runs();
        server.workspace.answer_waiting();
    }
    // The protocol asks for exit code 1 unless the editor has said `shutdown`.
    if server.phase == Phase::ShuttingDown { Ok(()) } else { Err(Exit::SOME_FAILED) }
}

impl Server {
    /// Answers a request, or hands it to the workspace.
    fn request(&mut self, Request { id, method, params }: Request) {
        match (self.phase, method.as_str()) {
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Serving;
                self.workspace.client = Client::new(&params["capabilities"]);
                self.workspace.roots = match &params["workspaceFolders"] {
                    Value::Null => folders(&json!([{ "uri": params["rootUri"] }])),
                    list => folders(list),
                };
                transport::answer(id, self.workspace.client.offer());
            }
            (Phase::Starting, _) => {
                transport::refuse(id, ErrorCode::ServerNotInitialized, "`initialize` comes first")
            }
            (Phase::ShuttingDown, _) => {
                transport::refuse(id, ErrorCode::InvalidRequest, "the server is shutting down")
            }
            (Phase::Serving, "initialize") => {
                transport::refuse(id, ErrorCode::InvalidRequest, "the server has started")
            }
            (Phase::Serving, "shutdown") => {
                self.phase = Phase::ShuttingDown;
                transport::answer(id, Value::Null);
            }
            (Phase::Serving, _) => self.ask(id, &method, params),
        }
    }

    /// Hands a request about designs to the workspace.
    fn ask(&mut self, id: RequestId, method: &str, mut params: Value) {
        let uri = params["textDocument"]["uri"].as_str().map(str::to_owned);
        uri.iter().for_each(|uri| self.workspace.import(&mut params, uri));
        match (Asked::parse(method, &params), uri) {
            (Some(Ok(Asked::Question(own))), Some(uri)) => self.workspace.ask(id, &uri, own),
            (Some(Ok(Asked::Search(own))), Some(uri)) => self.workspace.search(id, uri, own),
            (Some(Ok(Asked::Search(own @ Search::Symbols(_)))), None) => {
                self.workspace.search(id, String::new(), own)
            }
            (Some(Ok(_)), None) => {
                transport::refuse(id, ErrorCode::InvalidParams, "no document is named")
            }
            (Some(Err(cause)), _) => {
                transport::refuse(id, ErrorCode::InvalidParams, &cause.to_string())
            }
            (None, _) => {
                transport::refuse(id, ErrorCode::MethodNotFound, "cfdg does not have this method")
            }
        }
    }

    /// Handles a notification. One that is unknown or malformed is ignored, as it cannot be
    /// answered.
    fn notice(&mut self, Notification { method, params }: Notification) {
        let document = &params["textDocument"];
        let version = document["version"].clone();
        let list = |name: &str| params[name].as_array().map_or(&[][..], Vec::as_slice);
        match (method.as_str(), document["uri"].as_str(), document["text"].as_str()) {
            _ if self.phase != Phase::Serving => {}
            ("textDocument/didOpen", Some(uri), Some(text)) => {
                self.workspace.open(uri, text, version)
            }
            ("textDocument/didChange", Some(uri), _) => {
                self.workspace.change(uri, list("contentChanges"), version)
            }
            ("textDocument/didSave", Some(uri), _) => self.workspace.file_changed(uri),
            ("textDocument/didClose", Some(uri), _) => self.workspace.close(uri),
            ("workspace/didChangeWatchedFiles", ..) => {
                let uris = list("changes").iter().filter_map(|change| change["uri"].as_str());
                uris.for_each(|uri| self.workspace.file_changed(uri));
            }
            ("workspace/didChangeWorkspaceFolders", ..) => {
                let removed = folders(&params["event"]["removed"]);
                self.workspace.roots.retain(|root| !removed.contains(root));
                self.workspace.roots.extend(folders(&params["event"]["added"]));
            }
            ("$/cancelRequest", ..) if let Ok(id) = RequestId::deserialize(&params["id"]) => {
                self.workspace.cancel(&id)
            }
            ("initialized", ..) if self.workspace.client.watches_files => watch_files(),
            _ => {}
        }
    }
}

/// Asks the editor to report designs that other programs change.
fn watch_files() {
    let registration = json!({
        "id": "designs",
        "method": "workspace/didChangeWatchedFiles",
        "registerOptions": { "watchers": [{ "globPattern": "**/*.cfdg" }] },
    });
    transport::request("client/registerCapability", json!({ "registrations": [registration] }));
}

/// The paths of a list of `WorkspaceFolder`s, as far as they are on this computer.
fn folders(list: &Value) -> Vec<PathBuf> {
    let uris = list.as_array().into_iter().flatten().filter_map(|folder| folder["uri"].as_str());
    uris.filter(|uri| uri.starts_with("file:")).map(uri::to_path).collect()
}
