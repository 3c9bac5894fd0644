//! The questions to an analysis that only the full build answers.

use std::path::Path;

use cfdg::Loader;
use cfdg::ide::{Analysis, Color, Position, Problem, Refusal, Rename};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::request::Request;
use crate::thrown::Thrown;

/// A line and a character.
#[derive(Clone, Copy, Deserialize)]
pub struct At(u32, u32);

impl From<At> for Position {
    fn from(At(line, character): At) -> Self {
        Self::new(line, character)
    }
}

/// A method of the package's `Analysis`, with its arguments.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Question {
    PrepareRename(At),
    /// With the new name, and the design's own text.
    Rename(At, String, String),
    Colors,
    Recolor(At, Color),
    Signature(At),
    Highlights(At),
    Folds,
    Chances,
    Fixes(At, At),
}

impl From<Refusal> for Thrown {
    fn from(refusal: Refusal) -> Self {
        Self::options(refusal)
    }
}

impl Question {
    /// The answer of the analysis that was made for a request.
    pub fn answer(self, analysis: &Analysis, request: &Request) -> Result<Value, Thrown> {
        Ok(match self {
            Self::PrepareRename(at) => json!(analysis.prepare_rename(at.into())?),
            Self::Rename(at, name, text) => json!(rename(analysis, request, text, at, &name)?),
            Self::Colors => json!(analysis.colors()),
            Self::Recolor(at, color) => json!(analysis.recolor(at.into(), color)),
            Self::Signature(at) => json!(analysis.signature(at.into())),
            Self::Highlights(at) => json!(analysis.highlights(at.into())),
            Self::Folds => json!(analysis.folds()),
            Self::Chances => json!(analysis.chances()),
            Self::Fixes(start, end) => {
                let touches =
                    |own: &&Problem| own.range.start <= end.into() && own.range.end >= start.into();
                let problems = analysis.problems().iter().filter(touches);
                json!(problems.flat_map(|problem| analysis.fixes(problem)).collect::<Vec<_>>())
            }
        })
    }
}

/// Renames in a design and in all texts of its request, since any of them may import it. Each file
/// of the result has the name that the request gives it.
fn rename(
    analysis: &Analysis,
    request: &Request,
    text: String,
    at: At,
    name: &str,
) -> Result<Rename, Refusal> {
    // The texts may hold an older one under the design's own name.
    let files = request.imports.with(request.name.clone(), text);
    let loader = Loader::new().limited_as(&request.options).imports(files.clone());
    let others = files.texts().filter(|(key, _)| *key != request.name);
    let others: Vec<_> = others.map(|(key, text)| Analysis::new(&loader, key, text)).collect();
    let mut rename = analysis.rename(at.into(), name, &Vec::from_iter(&others))?;
    for edits in &mut rename.files {
        if let Some(key) = files.key_of(&edits.file) {
            Path::new(key).clone_into(&mut edits.file);
        }
    }
    Ok(rename)
}
