//! The results as JSON, for other programs to read. `docs/json.md` describes the format.

use serde_json::{Value, json};

use super::coverage::{Coverage, Gap};
use super::results::{Case, Results, Status};
use crate::random::Chance;

/// The version of the format. Every later release must keep every field of it.
const VERSION: u32 = 1;

impl Results {
    /// All results as one JSON object, in the versioned form that the manual's page on JSON
    /// describes.
    pub fn to_json(&self) -> String {
        let counts = Status::ALL.map(|status| (status.to_string(), json!(self.count(status))));
        let mut results = json!({
            "format": "cfdg-test",
            "version": VERSION,
            "passed": self.is_success(),
            "summary": self.to_string(),
            "counts": Value::Object(counts.into_iter().collect()),
            "cases": self.cases.iter().map(case).collect::<Vec<_>>(),
            "orphans": self.orphans,
            "pruned": self.pruned,
            "warnings": self.warnings,
        });
        if let Some(own) = &self.coverage {
            results["coverage"] = coverage(own);
        }
        results.to_string()
    }
}

fn case(case: &Case) -> Value {
    json!({
        "name": case.name,
        "design": case.design.to_string_lossy(),
        "golden": case.golden,
        "moved_from": case.moved_from,
        "status": case.status.to_string(),
        "detail": case.detail,
        "pixels": case.pixels,
        "largest": case.largest,
        "seconds": (case.seconds * 1e3).round() / 1e3,
        "warnings": case.warnings,
    })
}

fn coverage(coverage: &Coverage) -> Value {
    let counts = |(run, all): (usize, usize)| json!({ "run": run, "all": all });
    let gap = |gap: &Gap| {
        let suggestion = gap.suggestion.as_ref().map(|own| {
            let kind = if matches!(own.chance, Chance::Seed(_)) { "seed" } else { "variation" };
            json!({ "case": own.case, kind: own.chance.to_string(), "command": own.command })
        });
        json!({
            "file": gap.location.file,
            "line": gap.location.line,
            "column": gap.location.column,
            "what": gap.what,
            "reachable": gap.is_reachable,
            "suggestion": suggestion,
        })
    };
    json!({
        "rules": counts(coverage.rules),
        "branches": counts(coverage.branches),
        "gaps": coverage.gaps.iter().map(gap).collect::<Vec<_>>(),
    })
}
