//! The library's answers in the words of the Language Server Protocol.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use cfdg::Severity;
use cfdg::ide::{
    Analysis, Class, Completion, Heading, Hover, Place, Position, Problem, Range, Token,
};
use serde::Deserialize;
use serde_json::{Value, json};

use super::uri;

/// For each class: the protocol's name for its tokens, and its kinds of completion and of symbol.
const CLASSES: [(Class, &str, u8, u8); 13] = [
    (Class::Comment, "comment", 1, 15),
    (Class::Keyword, "keyword", 14, 20),
    (Class::Type, "type", 25, 26),
    (Class::Number, "number", 12, 16),
    (Class::Text, "string", 17, 15),
    (Class::Operator, "operator", 24, 25),
    (Class::Shape, "class", 7, 5),
    (Class::Function, "function", 3, 12),
    (Class::Variable, "variable", 6, 13),
    (Class::Parameter, "parameter", 6, 13),
    (Class::Adjustment, "property", 10, 7),
    (Class::Setting, "macro", 10, 7),
    (Class::Constant, "enumMember", 21, 14),
];

fn class_index(class: Class) -> usize {
    CLASSES.iter().position(|&(known, ..)| known == class).unwrap_or(0)
}

/// The answer to `initialize`.
pub fn capabilities() -> Value {
    let legend = json!({ "tokenTypes": CLASSES.map(|(_, name, ..)| name), "tokenModifiers": [] });
    json!({
        "serverInfo": { "name": "cfdg", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": 2, "save": true },
            "completionProvider": { "triggerCharacters": [":"] },
            "hoverProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "documentSymbolProvider": true,
            "codeActionProvider": { "codeActionKinds": ["quickfix"] },
            "semanticTokensProvider": { "legend": legend, "full": true },
        },
    })
}

/// A request about one document.
#[derive(Clone, Copy, Debug)]
pub enum Question {
    Completions(Position),
    Hover(Position),
    Definitions(Position),
    References { position: Position, with_definitions: bool },
    Outline,
    Tokens,
    Fixes(Range),
}

impl Question {
    /// None for another method, and an error for wrong parameters.
    pub fn parse(method: &str, params: &Value) -> Option<serde_json::Result<Self>> {
        let position = Position::deserialize(&params["position"]);
        let with_definitions = params["context"]["includeDeclaration"] != false;
        Some(match method.strip_prefix("textDocument/")? {
            "completion" => position.map(Self::Completions),
            "hover" => position.map(Self::Hover),
            "definition" => position.map(Self::Definitions),
            "references" => {
                position.map(|position| Self::References { position, with_definitions })
            }
            "documentSymbol" => Ok(Self::Outline),
            "semanticTokens/full" => Ok(Self::Tokens),
            "codeAction" => Range::deserialize(&params["range"]).map(Self::Fixes),
            _ => return None,
        })
    }
}

/// What the answers about one document are made from.
pub struct Subject {
    pub uri: String,
    pub path: PathBuf,
    pub analysis: Arc<Analysis>,
    /// Those of the open documents that import it.
    pub importers: Vec<Arc<Analysis>>,
    /// The URI of each open document, as the editor spells it.
    pub uris: HashMap<PathBuf, String>,
}

impl Subject {
    pub fn answer(&self, question: Question) -> Value {
        let analysis = &self.analysis;
        match question {
            Question::Completions(position) => {
                analysis.completions(position).iter().enumerate().map(completion).collect()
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
        }
    }

    fn location(&self, Place { file, range, .. }: &Place) -> Value {
        json!({ "uri": self.uris.get(file).cloned().unwrap_or_else(|| uri::from_path(file)), "range": range })
    }

    pub fn diagnostics(&self) -> Value {
        self.analysis.problems().iter().map(|problem| self.diagnostic(problem)).collect()
    }

    fn diagnostic(&self, problem: &Problem) -> Value {
        let severity = match problem.severity {
            Severity::Error => 1,
            Severity::Warning => 2,
            _ => 3,
        };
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
            "severity": severity,
            "source": "cfdg",
            "message": message,
            "relatedInformation": related.as_slice(),
        })
    }

    fn quick_fix(&self, problem: &Problem) -> Option<Value> {
        let fix = problem.fix.as_ref()?;
        Some(json!({
            "title": format!("Change to `{}`", fix.text),
            "kind": "quickfix",
            "isPreferred": true,
            "diagnostics": [self.diagnostic(problem)],
            "edit": { "changes": { &self.uri: [{ "range": fix.range, "newText": fix.text }] } },
        }))
    }
}

fn markdown(text: &str) -> Value {
    json!({ "kind": "markdown", "value": text })
}

fn completion((rank, completion): (usize, &Completion)) -> Value {
    let mut item = json!({
        "label": completion.label,
        "kind": CLASSES[class_index(completion.class)].2,
        "detail": completion.detail,
        "sortText": format!("{rank:08}"),
        "textEdit": { "range": completion.range, "newText": completion.label },
    });
    if let Some(meaning) = &completion.meaning {
        item["documentation"] = markdown(meaning);
    }
    item
}

/// The design's own text is one line that starts with a name, so it cannot end the block of code.
fn hover(Hover { range, code, meaning, .. }: Hover) -> Value {
    json!({ "range": range, "contents": markdown(format!("```cfdg\n{code}\n```\n\n{meaning}").trim_end()) })
}

fn symbol(heading: &Heading) -> Value {
    json!({
        "name": heading.name,
        "detail": heading.detail,
        "kind": CLASSES[class_index(heading.class)].3,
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
        [start.line - last.line, start.character - from, length, class_index(class) as u32, 0]
    };
    tokens.iter().flat_map(numbers).collect()
}
