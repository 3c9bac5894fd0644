//! The editor's state at one moment, which a thread of its own answers from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use cfdg::ide::{Edit, Place, text_of};
use cfdg::{Folders, Imports};
use serde_json::{Map, Value, json};

use super::client::Client;
use super::uri;

/// A document as it is in the editor.
#[derive(Clone)]
pub struct Open {
    /// As the editor spells it.
    pub uri: String,
    pub path: PathBuf,
    pub identity: PathBuf,
    pub text: Arc<str>,
    /// The editor's number for this text.
    pub version: Value,
}

/// The editor, and its open documents.
pub struct Snapshot {
    pub client: Client,
    pub documents: Vec<Open>,
}

/// A `TextEdit`.
pub fn text_edit(edit: &Edit) -> Value {
    json!({ "range": edit.range, "newText": edit.text })
}

impl Snapshot {
    /// The open document at a path.
    pub fn document(&self, path: &Path) -> Option<&Open> {
        self.documents.iter().find(|open| open.path == path)
    }

    /// The URI of a file, as the editor spells it if the file is open.
    fn uri_of(&self, path: &Path) -> String {
        self.document(path).map_or_else(|| uri::from_path(path), |open| open.uri.clone())
    }

    /// A `Location`.
    pub fn location(&self, Place { file, range, .. }: &Place) -> Value {
        self.location_in(file, *range)
    }

    /// A `Location` in a file.
    pub fn location_in(&self, file: &Path, range: cfdg::ide::Range) -> Value {
        json!({ "uri": self.uri_of(file), "range": range })
    }

    /// A `WorkspaceEdit`. Where it can name versions, the editor refuses it once a text has changed.
    pub fn workspace_edit<'a>(&self, files: impl Iterator<Item = (&'a Path, &'a [Edit])>) -> Value {
        let files =
            files.map(|(path, edits)| (path, edits.iter().map(text_edit).collect::<Value>()));
        if !self.client.has_document_changes {
            let changes: Map<_, _> =
                files.map(|(path, edits)| (self.uri_of(path), edits)).collect();
            return json!({ "changes": changes });
        }
        let change = |(path, edits): (&Path, Value)| {
            let version = self.document(path).map(|open| &open.version);
            json!({ "textDocument": { "uri": self.uri_of(path), "version": version }, "edits": edits })
        };
        json!({ "documentChanges": files.map(change).collect::<Value>() })
    }

    /// A message about the document `uri`, with its columns as the editor counts them.
    pub fn export(&self, mut message: Value, uri: &str) -> Value {
        self.client.encoding.export(&mut message, uri, |uri| {
            let open = self.documents.iter().find(|open| open.uri == uri);
            let on_disk = || Some(text_of(&Folders::new().read(&uri::to_path(uri)).ok()?).into());
            open.map(|open| open.text.clone()).or_else(on_disk)
        });
        message
    }
}
