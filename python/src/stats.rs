//! Statistics, the shape at a pixel and coverage, as JSON for `cfdg/_stats.py` and
//! `cfdg/_coverage.py`.

use cfdg::golden::{Coverage, Gap};
use cfdg::stats::{Hit, Stats};
use serde_json::{Value, json};

use crate::run::parts_of;
use crate::settings::chance_json;

/// The JSON of `cfdg stats`, whether each rule is imported, the table, and the parts of the error
/// that ended the design.
pub type Counts = (String, Vec<bool>, String, Option<(String, String)>);

/// What `read_stats` in the package takes.
pub fn counts(stats: &Stats) -> Counts {
    let imported = stats.rules.iter().map(|rule| rule.is_imported).collect();
    (stats.to_json(), imported, stats.to_string(), stats.failure.as_ref().map(parts_of))
}

/// The JSON of `cfdg stats --at`, and its text.
pub fn hit(hit: &Hit) -> (String, String) {
    (Hit::to_json(Some(hit)), hit.to_string())
}

/// What a suite's goldens leave untested.
pub fn coverage(coverage: &Coverage) -> Value {
    let gap = |gap: &Gap| {
        json!({
            "file": gap.location.file,
            "line": gap.location.line,
            "column": gap.location.column,
            "what": gap.what,
            "is_reachable": gap.is_reachable,
            "case": gap.suggestion.as_ref().map(|own| &own.case),
            "suggestion": gap.suggestion.as_ref().map(|own| chance_json(&own.chance)),
            "text": gap.to_string(),
        })
    };
    json!({
        "gaps": Value::from_iter(coverage.gaps.iter().map(gap)),
        "rules": coverage.rules,
        "branches": coverage.branches,
        "summary": coverage.to_string(),
    })
}
