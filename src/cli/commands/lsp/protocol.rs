//! The library's answers in the words of the Language Server Protocol.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use cfdg::ide::{Analysis, Completion, Heading, Hover, Place, Position, Problem, Range, Token};
use serde::Deserialize;
use serde_json::{Value, json};

use super::kinds::{
    COMPLETION_INVOKED, DiagnosticSeverity, INCREMENTAL_SYNC, Kinds, QUICK_FIX, TOKEN_TYPES,
};
use super::uri;

/// The answer to `initialize`.
pub fn capabilities() -> Value {
    let legend = json!({ "tokenTypes": TOKEN_TYPES, "tokenModifiers": [] });
    json!({
        "serverInfo": { "name": "cfdg", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": INCREMENTAL_SYNC, "save": true },
            "completionProvider": { "triggerCharacters": [":"] },
            "hoverProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "documentSymbolProvider": true,
            "documentFormattingProvider": true,
            "codeActionProvider": { "codeActionKinds": [QUICK_FIX] },
            "semanticTokensProvider": { "legend": legend, "full": true },
        },
    })
}

/// A request about one document.
#[derive(Clone, Copy, Debug)]
pub enum Question {
    Completions {
        position: Position,
        /// Whether the user has asked. Otherwise the editor may ask because a colon was typed.
        is_invoked: bool,
    },
    Hover(Position),
    Definitions(Position),
    References {
        position: Position,
        with_definitions: bool,
    },
    Outline,
    Tokens,
    Formatting,
    Fixes(Range),
    /// For kinds of code actions that there are none of.
    OtherActions,
}

impl Question {
    /// None for another method, and an error for wrong parameters.
    pub fn parse(method: &str, params: &Value) -> Option<serde_json::Result<Self>> {
        let position = Position::deserialize(&params["position"]);
        let context = &params["context"];
        let with_definitions = context["includeDeclaration"] != false;
        let is_invoked = context["triggerKind"] == COMPLETION_INVOKED;
        // The empty kind holds all others.
        let wants_fixes = context["only"]
            .as_array()
            .is_none_or(|kinds| kinds.iter().any(|kind| kind == QUICK_FIX || kind == ""));
        Some(match method.strip_prefix("textDocument/")? {
            "completion" => position.map(|position| Self::Completions { position, is_invoked }),
            "hover" => position.map(Self::Hover),
            "definition" => position.map(Self::Definitions),
            "references" => {
                position.map(|position| Self::References { position, with_definitions })
            }
            "documentSymbol" => Ok(Self::Outline),
            "semanticTokens/full" => Ok(Self::Tokens),
            "formatting" => Ok(Self::Formatting),
            "codeAction" if wants_fixes => Range::deserialize(&params["range"]).map(Self::Fixes),
            "codeAction" => Ok(Self::OtherActions),
            _ => return None,
        })
    }
}

/// What the answers about one document are made from.
pub struct Subject {
    pub uri: String,
    pub path: PathBuf,
    pub text: Arc<str>,
    pub analysis: Arc<Analysis>,
    /// Those of the open documents that import it.
    pub importers: Vec<Arc<Analysis>>,
    /// The URI of each open document, as the editor spells it.
    pub uris: HashMap<PathBuf, String>,
}

impl Subject {
    /// The result of a request.
    pub fn answer(&self, question: Question) -> Value {
        let analysis = &self.analysis;
        match question {
            Question::Completions { position, is_invoked } => {
                self.completions(position, is_invoked).iter().enumerate().map(completion).collect()
            }
            Question::Hover(position) => analysis.hover(position).map_or(Value::Null, hover),
            Question::Definitions(position) => {
                analysis.definitions(position).iter().map(|place| self.location(place)).collect()
            }
            Question::References { position, with_definitions } => {
                let analyses = self.importers.iter().chain([analysis]);
                let mut places: Vec<Place> = analyses
                    .flat_map(|analysis| {
                        analysis.references(&self.path, position, with_definitions)
                    })
                    .collect();
                places.sort();
                places.dedup();
                places.iter().map(|place| self.location(place)).collect()
            }
            Question::Outline => analysis.outline().iter().map(symbol).collect(),
            Question::Tokens => json!({ "data": relative_tokens(&analysis.tokens()) }),
            Question::Formatting => formatting(&self.text),
            Question::Fixes(range) => {
                let touches = |problem: &&Problem| {
                    problem.range.start <= range.end && range.start <= problem.range.end
                };
                analysis
                    .problems()
                    .iter()
                    .filter(touches)
                    .filter_map(|problem| self.quick_fix(problem))
                    .collect()
            }
            Question::OtherActions => json!([]),
        }
    }

    /// The words that fit at a position. A colon opens the list only as a part of a name, as in
    /// `CF::`. After `case 1:` or `else:`, Enter must start a new line.
    fn completions(&self, position: Position, is_invoked: bool) -> Vec<Completion> {
        let mut completions = self.analysis.completions(position);
        let before = &self.text[..position.offset_in(&self.text)];
        if before.ends_with(':') && !is_invoked {
            // They all replace the same text.
            let start = completions.first().map(|first| first.range.start.offset_in(before));
            let typed = start.map_or("", |start| &before[start..]);
            completions.retain(|found| !typed.is_empty() && found.label.starts_with(typed));
        }
        completions
    }

    /// A `Location`, with the URI as the editor spells it if the file is open.
    fn location(&self, Place { file, range, .. }: &Place) -> Value {
        json!({ "uri": self.uris.get(file).cloned().unwrap_or_else(|| uri::from_path(file)), "range": range })
    }

    /// All problems, as a list of `Diagnostic`s.
    pub fn diagnostics(&self) -> Value {
        self.analysis.problems().iter().map(|problem| self.diagnostic(problem)).collect()
    }

    /// A `Diagnostic`. One from an imported file names that file.
    fn diagnostic(&self, problem: &Problem) -> Value {
        let origin = problem.origin.as_ref();
        let file = origin.map(|place| {
            format!(
                "in {}, line {}: ",
                place.file.file_name().unwrap_or_default().display(),
                place.range.start.line + 1
            )
        });
        let hint = problem.hint.as_ref().map(|hint| format!("\nhint: {hint}"));
        let message =
            format!("{}{}{}", file.unwrap_or_default(), problem.message, hint.unwrap_or_default());
        let related = origin
            .map(|place| json!({ "location": self.location(place), "message": problem.message }));
        json!({
            "range": problem.range,
            "severity": DiagnosticSeverity::from(problem.severity) as u8,
            "source": "cfdg",
            "message": message,
            "relatedInformation": related.as_slice(),
        })
    }

    /// The `CodeAction` that mends a problem, if there is one.
    fn quick_fix(&self, problem: &Problem) -> Option<Value> {
        let fix = problem.fix.as_ref()?;
        Some(json!({
            "title": format!("Change to `{}`", fix.text),
            "kind": QUICK_FIX,
            "isPreferred": true,
            "diagnostics": [self.diagnostic(problem)],
            "edit": { "changes": { &self.uri: [{ "range": fix.range, "newText": fix.text }] } },
        }))
    }
}

/// The `TextEdit`s that format a text: at most one, from its first changed line to its end. A text
/// with a syntax error has none, and the error is shown already.
fn formatting(text: &str) -> Value {
    let Ok(new) = cfdg::tidy::format(text) else { return Value::Null };
    if new == text {
        return json!([]);
    }
    let pairs = text.split_inclusive('\n').zip(new.split_inclusive('\n'));
    let same: usize = pairs.take_while(|(old, new)| old == new).map(|(line, _)| line.len()).sum();
    let range = json!({ "start": end_of(&text[..same]), "end": end_of(text) });
    json!([{ "range": range, "newText": &new[same..] }])
}

/// The position after a text.
fn end_of(text: &str) -> Position {
    let lines = text.matches(['\r', '\n']).count() - text.matches("\r\n").count();
    let last = text.rsplit(['\r', '\n']).next().unwrap_or_default();
    Position::new(lines as u32, last.encode_utf16().count() as u32)
}

/// A `MarkupContent`.
fn markdown(text: &str) -> Value {
    json!({ "kind": "markdown", "value": text })
}

/// A `CompletionItem`, which editors sort by its rank.
fn completion((rank, completion): (usize, &Completion)) -> Value {
    let mut item = json!({
        "label": completion.label,
        "kind": Kinds::from(completion.class).completion as u8,
        "detail": completion.detail,
        "sortText": format!("{rank:08}"),
        "textEdit": { "range": completion.range, "newText": completion.label },
    });
    if let Some(meaning) = &completion.meaning {
        item["documentation"] = markdown(meaning);
    }
    item
}

/// A `Hover`. Its code is the design's own text, but cannot close the Markdown block around it,
/// since it is one line that starts with a name.
fn hover(Hover { range, code, meaning, .. }: Hover) -> Value {
    json!({ "range": range, "contents": markdown(format!("```cfdg\n{code}\n```\n\n{meaning}").trim_end()) })
}

/// A `DocumentSymbol`.
fn symbol(heading: &Heading) -> Value {
    json!({
        "name": heading.name,
        "detail": heading.detail,
        "kind": Kinds::from(heading.class).symbol as u8,
        "range": heading.range,
        "selectionRange": heading.selection,
    })
}

/// Five numbers for each token, with its start counted from that of the token before.
fn relative_tokens(tokens: &[Token]) -> Vec<u32> {
    let mut last = Position::default();
    let numbers = |&Token { range: Range { start, end, .. }, class, .. }: &Token| {
        let last = std::mem::replace(&mut last, start);
        let from = if start.line == last.line { last.character } else { 0 };
        let length = end.character.saturating_sub(start.character);
        [start.line - last.line, start.character - from, length, Kinds::from(class).token as u32, 0]
    };
    tokens.iter().flat_map(numbers).collect()
}
