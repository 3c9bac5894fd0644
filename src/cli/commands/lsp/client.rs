//! What the editor says that it can do, and what the server offers it.

use serde_json::{Value, json};

use super::columns::Encoding;
use super::kinds::{INCREMENTAL_SYNC, QUICK_FIX, TOKEN_TYPES};

/// The abilities of the editor that change an answer.
#[derive(Clone, Copy, Debug, Default)]
pub struct Client {
    pub encoding: Encoding,
    pub has_snippets: bool,
    /// Whether an edit can name the version of the text that it is for.
    pub has_document_changes: bool,
    /// Whether a parameter can be given by its place in a signature.
    pub has_label_offsets: bool,
    pub most_folds: Option<usize>,
    /// Whether it has said that it shows no Markdown there.
    pub has_plain_hover: bool,
    pub has_plain_completions: bool,
    pub has_plain_signatures: bool,
    pub prepares_rename: bool,
    /// Whether it can be asked to report changes on the disk.
    pub watches_files: bool,
    /// Whether it can be told to ask again for hints, and for tokens.
    pub refreshes_hints: bool,
    pub refreshes_tokens: bool,
}

impl Client {
    /// Reads the `capabilities` of `initialize`.
    pub fn new(capabilities: &Value) -> Self {
        let (document, workspace) = (&capabilities["textDocument"], &capabilities["workspace"]);
        let completion = &document["completion"]["completionItem"];
        let signature = &document["signatureHelp"]["signatureInformation"];
        let is_plain = |formats: &Value| {
            formats.as_array().is_some_and(|formats| formats.iter().all(|own| own != "markdown"))
        };
        Self {
            encoding: Encoding::among(&capabilities["general"]["positionEncodings"]),
            has_snippets: completion["snippetSupport"] == true,
            has_document_changes: workspace["workspaceEdit"]["documentChanges"] == true,
            has_label_offsets: signature["parameterInformation"]["labelOffsetSupport"] == true,
            most_folds: document["foldingRange"]["rangeLimit"].as_u64().map(|most| most as usize),
            has_plain_hover: is_plain(&document["hover"]["contentFormat"]),
            has_plain_completions: is_plain(&completion["documentationFormat"]),
            has_plain_signatures: is_plain(&signature["documentationFormat"]),
            prepares_rename: document["rename"]["prepareSupport"] == true,
            watches_files: workspace["didChangeWatchedFiles"]["dynamicRegistration"] == true,
            refreshes_hints: workspace["inlayHint"]["refreshSupport"] == true,
            refreshes_tokens: workspace["semanticTokens"]["refreshSupport"] == true,
        }
    }

    /// The answer to `initialize`.
    pub fn offer(&self) -> Value {
        let legend = json!({ "tokenTypes": TOKEN_TYPES, "tokenModifiers": [] });
        let rename =
            if self.prepares_rename { json!({ "prepareProvider": true }) } else { json!(true) };
        json!({
            "serverInfo": { "name": "cfdg", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": self.encoding.name(),
                "textDocumentSync": { "openClose": true, "change": INCREMENTAL_SYNC, "save": true },
                "completionProvider": { "triggerCharacters": [":"] },
                "signatureHelpProvider": { "triggerCharacters": ["(", ","], "retriggerCharacters": [")"] },
                "hoverProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "documentHighlightProvider": true,
                "documentSymbolProvider": true,
                "workspaceSymbolProvider": true,
                "documentFormattingProvider": true,
                "foldingRangeProvider": true,
                "inlayHintProvider": true,
                "colorProvider": true,
                "renameProvider": rename,
                "codeActionProvider": { "codeActionKinds": [QUICK_FIX] },
                "semanticTokensProvider": { "legend": legend, "full": true },
                "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
            },
        })
    }
}
