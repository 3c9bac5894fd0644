//! The numbers of the Language Server Protocol that this server uses, under their names there.

use cfdg::Severity;
use cfdg::ide::Class;

/// `TextDocumentSyncKind.Incremental`: an editor sends only what has changed.
pub const INCREMENTAL_SYNC: u8 = 2;
/// `CompletionTriggerKind.Invoked`: the user has asked for completions, or is typing a name.
pub const COMPLETION_INVOKED: u8 = 1;
/// `MessageType.Error`.
pub const ERROR_MESSAGE: u8 = 1;
/// `MessageType.Warning`.
pub const WARNING_MESSAGE: u8 = 2;
/// `InsertTextFormat.Snippet`.
pub const SNIPPET_FORMAT: u8 = 2;
/// `DiagnosticTag.Unnecessary`, which an editor shows faded.
pub const UNNECESSARY: u8 = 1;
/// `CodeActionKind.QuickFix`, the one kind of action that there is here.
pub const QUICK_FIX: &str = "quickfix";

/// How serious a diagnostic is.
#[derive(Clone, Copy)]
pub enum DiagnosticSeverity {
    Error = 1,
    Warning = 2,
    Information = 3,
}

impl From<Severity> for DiagnosticSeverity {
    fn from(severity: Severity) -> Self {
        match severity {
            Severity::Error => Self::Error,
            Severity::Warning => Self::Warning,
            Severity::Note => Self::Information,
        }
    }
}

/// What a highlighted name does there.
#[derive(Clone, Copy)]
pub enum HighlightKind {
    Read = 2,
    Write = 3,
}

/// The icon of a completion.
#[derive(Clone, Copy)]
pub enum CompletionItemKind {
    Text = 1,
    Function = 3,
    Variable = 6,
    Class = 7,
    Property = 10,
    Value = 12,
    Keyword = 14,
    Snippet = 15,
    File = 17,
    Constant = 21,
    Operator = 24,
    TypeParameter = 25,
}

/// The icon of an entry in the outline.
#[derive(Clone, Copy)]
pub enum SymbolKind {
    Class = 5,
    Property = 7,
    Function = 12,
    Variable = 13,
    Constant = 14,
    String = 15,
    Number = 16,
    Key = 20,
    Operator = 25,
    TypeParameter = 26,
}

/// The types of semantic tokens. A token gives its type as a place in this list.
pub const TOKEN_TYPES: [&str; 13] = [
    "comment",
    "keyword",
    "type",
    "number",
    "string",
    "operator",
    "class",
    "function",
    "variable",
    "parameter",
    "property",
    "macro",
    "enumMember",
];

/// The places in [`TOKEN_TYPES`].
#[derive(Clone, Copy)]
pub enum TokenType {
    Comment,
    Keyword,
    Type,
    Number,
    String,
    Operator,
    Class,
    Function,
    Variable,
    Parameter,
    Property,
    Macro,
    EnumMember,
}

/// What the protocol calls one class of words.
pub struct Kinds {
    pub token: TokenType,
    pub completion: CompletionItemKind,
    pub symbol: SymbolKind,
}

impl From<Class> for Kinds {
    fn from(class: Class) -> Self {
        use {CompletionItemKind as Item, SymbolKind as Symbol, TokenType as Token};
        let (token, completion, symbol) = match class {
            Class::Comment => (Token::Comment, Item::Text, Symbol::String),
            Class::Keyword => (Token::Keyword, Item::Keyword, Symbol::Key),
            Class::Type => (Token::Type, Item::TypeParameter, Symbol::TypeParameter),
            Class::Number => (Token::Number, Item::Value, Symbol::Number),
            Class::Text => (Token::String, Item::File, Symbol::String),
            Class::Operator => (Token::Operator, Item::Operator, Symbol::Operator),
            Class::Shape => (Token::Class, Item::Class, Symbol::Class),
            Class::Function => (Token::Function, Item::Function, Symbol::Function),
            Class::Variable => (Token::Variable, Item::Variable, Symbol::Variable),
            Class::Parameter => (Token::Parameter, Item::Variable, Symbol::Variable),
            Class::Adjustment => (Token::Property, Item::Property, Symbol::Property),
            Class::Setting => (Token::Macro, Item::Property, Symbol::Property),
            Class::Constant => (Token::EnumMember, Item::Constant, Symbol::Constant),
        };
        Self { token, completion, symbol }
    }
}
