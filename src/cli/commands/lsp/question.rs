//! The requests that the server answers.

use cfdg::ide::{Color, Position, Range};
use serde::Deserialize;
use serde_json::Value;

use super::kinds::{COMPLETION_INVOKED, QUICK_FIX};

/// A request that the analysis of one document answers.
#[derive(Clone, Copy, Debug)]
pub enum Question {
    Completions {
        position: Position,
        /// Whether the user has asked. Otherwise the editor may ask because a colon was typed.
        is_invoked: bool,
    },
    Hover(Position),
    Signature(Position),
    Definitions(Position),
    Highlights(Position),
    PrepareRename(Position),
    Outline,
    Tokens,
    Folds,
    Chances(Range),
    Colors,
    Recolor(Range, Color),
    Formatting,
    Fixes(Range),
    /// For kinds of code actions that there are none of.
    OtherActions,
}

/// A request that needs the files which are not open too.
#[derive(Clone, Debug)]
pub enum Search {
    References { position: Position, with_definitions: bool },
    Rename(Position, String),
    Symbols(String),
}

/// Any request.
pub enum Asked {
    Question(Question),
    Search(Search),
}

impl Asked {
    /// None for another method, and an error for wrong parameters.
    pub fn parse(method: &str, params: &Value) -> Option<serde_json::Result<Self>> {
        let position = Position::deserialize(&params["position"]);
        let with_definitions = params["context"]["includeDeclaration"] != false;
        let text = |name: &str| String::deserialize(&params[name]);
        let search = match method {
            "textDocument/references" => {
                position.map(|position| Search::References { position, with_definitions })
            }
            "textDocument/rename" => {
                position.and_then(|at| Ok(Search::Rename(at, text("newName")?)))
            }
            "workspace/symbol" => text("query").map(Search::Symbols),
            _ => return Question::parse(method, params).map(|own| own.map(Self::Question)),
        };
        Some(search.map(Self::Search))
    }
}

impl Question {
    fn parse(method: &str, params: &Value) -> Option<serde_json::Result<Self>> {
        let position = Position::deserialize(&params["position"]);
        let range = Range::deserialize(&params["range"]);
        let context = &params["context"];
        let is_invoked = context["triggerKind"] == COMPLETION_INVOKED;
        // The empty kind holds all others.
        let wants_fixes = context["only"]
            .as_array()
            .is_none_or(|kinds| kinds.iter().any(|kind| kind == QUICK_FIX || kind == ""));
        Some(match method.strip_prefix("textDocument/")? {
            "completion" => position.map(|position| Self::Completions { position, is_invoked }),
            "hover" => position.map(Self::Hover),
            "signatureHelp" => position.map(Self::Signature),
            "definition" => position.map(Self::Definitions),
            "documentHighlight" => position.map(Self::Highlights),
            "prepareRename" => position.map(Self::PrepareRename),
            "documentSymbol" => Ok(Self::Outline),
            "semanticTokens/full" => Ok(Self::Tokens),
            "foldingRange" => Ok(Self::Folds),
            "inlayHint" => range.map(Self::Chances),
            "documentColor" => Ok(Self::Colors),
            "colorPresentation" => {
                range.and_then(|at| Ok(Self::Recolor(at, Color::deserialize(&params["color"])?)))
            }
            "formatting" => Ok(Self::Formatting),
            "codeAction" if wants_fixes => range.map(Self::Fixes),
            "codeAction" => Ok(Self::OtherActions),
            _ => return None,
        })
    }
}
