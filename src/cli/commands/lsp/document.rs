//! A document that is open in the editor, and the state of its analysis.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::Arc;

use cfdg::Monitor;
use cfdg::ide::{Analysis, Range};
use cfdg::lint::Linter;
use lsp_server::RequestId;
use serde::Deserialize;
use serde_json::Value;

use super::columns::Encoding;
use super::question::Question;
use super::snapshot::Open;
use super::unsaved::{Dependencies, identity};
use super::uri;

/// An analysis that is under way on another thread.
pub struct Run {
    /// Tells it from earlier runs for the same URI.
    pub number: u64,
    pub monitor: Monitor,
    /// Whether something has changed since it started, so that its result is of no use.
    pub is_outdated: bool,
    /// The other files that have changed since it started. It may turn out to import one of them.
    pub changed_meanwhile: HashSet<PathBuf>,
}

impl Run {
    pub fn new(number: u64, monitor: Monitor) -> Self {
        Self { number, monitor, is_outdated: false, changed_meanwhile: HashSet::new() }
    }
}

/// An open document.
pub struct Document {
    pub open: Open,
    /// None while it is out of date.
    pub analysis: Option<Arc<Analysis>>,
    /// The one before. Freeing it takes a while, so that waits until the next has been started.
    pub outdated: Option<Arc<Analysis>>,
    pub run: Option<Run>,
    /// What the last analysis imported.
    pub dependencies: Dependencies,
    /// It knows what the designs around this one use of it, and is replaced when they change.
    pub linter: Arc<Linter>,
    /// Whether the editor has had answers about this text, which a change elsewhere outdates.
    pub was_answered: bool,
    /// The requests that have not been answered yet.
    pub waiting: Vec<(RequestId, Question)>,
}

impl Document {
    pub fn new(uri: &str, text: &str, version: Value) -> Self {
        let path = uri::to_path(uri);
        Self {
            open: Open {
                uri: uri.to_owned(),
                identity: identity(&path),
                path,
                text: text.into(),
                version,
            },
            linter: Arc::default(),
            was_answered: false,
            analysis: None,
            outdated: None,
            run: None,
            dependencies: Dependencies::default(),
            waiting: Vec::new(),
        }
    }

    /// Applies the editor's changes. Each has the text of a range, or else of the whole document.
    pub fn edit(&mut self, changes: &[Value], encoding: Encoding) {
        let mut text = self.open.text.to_string();
        for change in changes {
            let Some(new_text) = change["text"].as_str() else { continue };
            let mut range = change["range"].clone();
            encoding.import(&mut range, &text);
            match Range::deserialize(&range) {
                Ok(range) => {
                    let [start, end] =
                        [range.start, range.end].map(|position| position.offset_in(&text));
                    text.replace_range(start.min(end)..start.max(end), new_text);
                }
                Err(_) if range.is_null() => new_text.clone_into(&mut text),
                Err(_) => {}
            }
        }
        self.open.text = text.into();
        self.was_answered = false;
    }

    /// Drops the analysis, and stops the one under way.
    pub fn invalidate(&mut self) {
        self.outdated = self.analysis.take().or(self.outdated.take());
        if let Some(run) = &mut self.run {
            run.monitor.cancel();
            run.is_outdated = true;
        }
    }
}
