//! The library's `ide` module.

use cfdg::ide::{self, Position};
use serde::Serialize;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::questions::Question;
use crate::request::Request;
use crate::thrown::{Thrown, front_end, require_full};

fn to_json(answer: &impl Serialize) -> String {
    serde_json::to_string(answer).unwrap_or_else(|_| "null".to_owned())
}

/// An [`ide::Analysis`] whose answers are JSON.
#[wasm_bindgen]
pub struct Analysis {
    analysis: ide::Analysis,
    request: Request,
    /// The keys of the files that the design imports.
    imports: Vec<String>,
}

#[wasm_bindgen]
impl Analysis {
    #[wasm_bindgen(constructor)]
    pub fn new(text: &str, request: Request) -> Self {
        let analysis = ide::Analysis::new(&request.loader(), &request.name, text);
        let imports = request.imports.imported();
        Self { analysis: analysis.spelled_for(front_end()), request, imports }
    }

    pub fn problems(&self) -> String {
        to_json(&self.analysis.problems())
    }

    pub fn completions(&self, line: u32, character: u32) -> String {
        to_json(&self.analysis.completions(Position::new(line, character)))
    }

    pub fn hover(&self, line: u32, character: u32) -> String {
        to_json(&self.analysis.hover(Position::new(line, character)))
    }

    pub fn definitions(&self, line: u32, character: u32) -> String {
        to_json(&self.analysis.definitions(Position::new(line, character)))
    }

    pub fn references(&self, line: u32, character: u32) -> String {
        to_json(&self.analysis.references(
            self.request.name.as_ref(),
            Position::new(line, character),
            true,
        ))
    }

    pub fn outline(&self) -> String {
        to_json(&self.analysis.outline())
    }

    pub fn tokens(&self) -> String {
        to_json(&self.analysis.tokens())
    }

    pub fn imports(&self) -> String {
        to_json(&self.imports)
    }

    /// Answers a [`Question`], which is given as JSON.
    pub fn ask(&self, question: &str) -> Result<String, Thrown> {
        require_full!();
        let question: Question = serde_json::from_str(question).map_err(Thrown::options)?;
        Ok(question.answer(&self.analysis, &self.request)?.to_string())
    }
}
