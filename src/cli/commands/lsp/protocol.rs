//! The library's answers in the words of the Language Server Protocol.

use std::sync::Arc;

use cfdg::ide::{
    Analysis, Class, Color, Completion, Fix, Fold, FoldKind, Form, Heading, Highlight, Hover,
    Position, Problem, Range, RuleChance, Signature, Swatch, Token,
};
use lsp_server::ErrorCode;
use serde_json::{Value, json};

use super::client::Client;
use super::columns::{Encoding, Lines};
use super::kinds::{
    CompletionItemKind, DiagnosticSeverity, HighlightKind, Kinds, QUICK_FIX, SNIPPET_FORMAT,
    UNNECESSARY,
};
use super::question::Question;
use super::snapshot::{Open, Snapshot, text_edit};
use super::transport::Outcome;

/// What the answers about one document are made from.
pub struct Subject {
    pub document: Open,
    pub analysis: Arc<Analysis>,
    pub snapshot: Arc<Snapshot>,
}

impl Subject {
    /// The result of a request.
    pub fn answer(&self, question: Question) -> Outcome {
        let (analysis, client) = (&self.analysis, &self.snapshot.client);
        let result = match question {
            Question::Completions { position, is_invoked } => {
                let all = self.completions(position, is_invoked);
                all.iter().enumerate().map(|(rank, own)| completion(own, rank, client)).collect()
            }
            Question::Hover(at) => analysis.hover(at).map(|own| hover(own, client)).into(),
            Question::Signature(at) => {
                analysis.signature(at).map(|own| signature(&own, client)).into()
            }
            Question::Definitions(at) => {
                analysis.definitions(at).iter().map(|place| self.snapshot.location(place)).collect()
            }
            Question::Highlights(at) => analysis.highlights(at).iter().map(highlight).collect(),
            Question::PrepareRename(at) => {
                let name = analysis.prepare_rename(at);
                let name = name.map_err(|refusal| (ErrorCode::RequestFailed, refusal.message))?;
                json!({ "range": name.range, "placeholder": name.name })
            }
            Question::Outline => analysis.outline().iter().map(symbol).collect(),
            // Their columns are no positions, so they are converted on their own.
            Question::Tokens => return Ok(json!({ "data": relative_tokens(&self.tokens()) })),
            Question::Folds => analysis
                .folds()
                .iter()
                .take(client.most_folds.unwrap_or(usize::MAX))
                .map(fold)
                .collect(),
            Question::Chances(range) => {
                let is_shown =
                    |own: &&RuleChance| (range.start..=range.end).contains(&own.position);
                analysis.chances().iter().filter(is_shown).map(inlay_hint).collect()
            }
            Question::Colors => {
                let swatch = |own: &Swatch| json!({ "range": own.range, "color": own.color });
                analysis.colors().iter().map(swatch).collect()
            }
            Question::Recolor(range, color) => {
                self.presentation(range, color).into_iter().collect()
            }
            Question::Formatting => formatting(&self.document.text),
            Question::Fixes(range) => self.quick_fixes(range),
            Question::OtherActions => json!([]),
        };
        Ok(self.snapshot.export(result, &self.document.uri))
    }

    /// The pieces to colour, with their columns as the editor counts them.
    fn tokens(&self) -> Vec<Token> {
        let (mut tokens, encoding) = (self.analysis.tokens(), self.snapshot.client.encoding);
        if encoding != Encoding::Utf16 {
            let lines = Lines::of(&self.document.text);
            let ends = tokens.iter_mut().flat_map(|own| [&mut own.range.start, &mut own.range.end]);
            ends.for_each(|at| *at = lines.convert(*at, Encoding::Utf16, encoding));
        }
        tokens
    }

    /// The `ColorPresentation` that gives a swatch another colour.
    fn presentation(&self, range: Range, color: Color) -> Option<Value> {
        let edits = self.analysis.recolor(range.start, color);
        let (first, others) = edits.split_first()?;
        let others: Value = others.iter().map(text_edit).collect();
        Some(
            json!({ "label": first.text, "textEdit": text_edit(first), "additionalTextEdits": others }),
        )
    }

    /// The words that fit at a position. A colon opens the list only as a part of a name, as in
    /// `CF::`. After `case 1:` or `else:`, Enter must start a new line.
    fn completions(&self, position: Position, is_invoked: bool) -> Vec<Completion> {
        let mut completions = if self.snapshot.client.has_snippets {
            self.analysis.completions_with_snippets(position)
        } else {
            self.analysis.completions(position)
        };
        let before = &self.document.text[..position.offset_in(&self.document.text)];
        if before.ends_with(':') && !is_invoked {
            // They all replace the same text.
            let start = completions.first().map(|first| first.range.start.offset_in(before));
            let typed = start.map_or("", |start| &before[start..]);
            completions.retain(|found| !typed.is_empty() && found.label.starts_with(typed));
        }
        completions
    }

    /// All problems, as a list of `Diagnostic`s.
    pub fn diagnostics(&self) -> Value {
        let all = self.analysis.problems().iter().map(|problem| self.diagnostic(problem));
        self.snapshot.export(all.collect(), &self.document.uri)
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
            .map(|place| json!({ "location": self.snapshot.location(place), "message": problem.message }));
        let mut diagnostic = json!({
            "range": problem.range,
            "severity": DiagnosticSeverity::from(problem.severity) as u8,
            "source": "cfdg",
            "message": message,
            "relatedInformation": related.as_slice(),
        });
        if let Some(lint) = problem.lint {
            diagnostic["code"] = lint.into();
        }
        if problem.is_unused {
            diagnostic["tags"] = json!([UNNECESSARY]);
        }
        diagnostic
    }

    /// A `CodeAction` for each fix of each problem that touches a range.
    fn quick_fixes(&self, range: Range) -> Value {
        let touches = |own: &&Problem| own.range.start <= range.end && range.start <= own.range.end;
        let action = |problem, fix: Fix| {
            let files = [(&*self.document.path, &*fix.edits)];
            json!({
                "title": fix.title,
                "kind": QUICK_FIX,
                "isPreferred": fix.is_preferred,
                "diagnostics": [self.diagnostic(problem)],
                "edit": self.snapshot.workspace_edit(files.into_iter()),
            })
        };
        let problems = self.analysis.problems().iter().filter(touches);
        let fixes = problems
            .flat_map(|own| self.analysis.fixes(own).into_iter().map(move |fix| (own, fix)));
        fixes.map(|(problem, fix)| action(problem, fix)).collect()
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

/// A `MarkupContent` from Markdown.
fn markup(text: &str, is_plain: bool) -> Value {
    json!({ "kind": if is_plain { "plaintext" } else { "markdown" }, "value": text })
}

/// A `CompletionItem`, which editors sort by its rank.
fn completion(completion: &Completion, rank: usize, client: &Client) -> Value {
    let text = completion.snippet.as_ref().unwrap_or(&completion.label);
    let mut item = json!({
        "label": completion.label,
        "kind": Kinds::from(completion.class).completion as u8,
        "detail": completion.detail,
        "sortText": format!("{rank:08}"),
        "textEdit": { "range": completion.range, "newText": text },
    });
    if let Some(meaning) = &completion.meaning {
        item["documentation"] = markup(meaning, client.has_plain_completions);
    }
    if completion.snippet.is_some() {
        item["insertTextFormat"] = SNIPPET_FORMAT.into();
        if completion.class == Class::Keyword {
            item["kind"] = (CompletionItemKind::Snippet as u8).into();
        }
    }
    item
}

/// A `Hover`. Its code is the design's own text, but cannot close the Markdown block around it,
/// since it is one line that starts with a name.
fn hover(Hover { range, code, meaning, .. }: Hover, client: &Client) -> Value {
    let code = if client.has_plain_hover { code } else { format!("```cfdg\n{code}\n```") };
    let text = format!("{code}\n\n{meaning}");
    json!({ "range": range, "contents": markup(text.trim_end(), client.has_plain_hover) })
}

/// A `SignatureHelp`. An index past a form's parameters marks none of them.
fn signature(
    Signature { forms, form, parameter, meaning, .. }: &Signature,
    client: &Client,
) -> Value {
    let information = |Form { label, parameters, .. }: &Form| {
        let mut start = client.encoding.length(label.split('(').next().unwrap_or_default()) + 1;
        let place = |text: &String| {
            let span = [start, start + client.encoding.length(text)];
            start = span[1] + ", ".len() as u32;
            json!({ "label": if client.has_label_offsets { json!(span) } else { json!(text) } })
        };
        let mut own = json!({ "label": label, "parameters": parameters.iter().map(place).collect::<Value>() });
        if let Some(meaning) = meaning {
            own["documentation"] = markup(meaning, client.has_plain_signatures);
        }
        own
    };
    json!({
        "signatures": forms.iter().map(information).collect::<Value>(),
        "activeSignature": form,
        "activeParameter": parameter.unwrap_or(forms[*form].parameters.len()),
    })
}

/// A `DocumentHighlight`.
fn highlight(own: &Highlight) -> Value {
    let kind = if own.is_definition { HighlightKind::Write } else { HighlightKind::Read };
    json!({ "range": own.range, "kind": kind as u8 })
}

/// A `FoldingRange`.
fn fold(own: &Fold) -> Value {
    let mut range = json!({ "startLine": own.first_line, "endLine": own.last_line });
    if own.kind == FoldKind::Comment {
        range["kind"] = "comment".into();
    }
    range
}

/// An `InlayHint`.
fn inlay_hint(own: &RuleChance) -> Value {
    json!({ "position": own.position, "label": own.label, "paddingLeft": true })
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
