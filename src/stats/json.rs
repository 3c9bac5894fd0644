//! The counts and the shape at a pixel as JSON, in the form that the manual describes.

use serde_json::{Value, json};

use super::counts::{Rule, Stats};
use super::hit::{Call, Hit};
use crate::random::Chance;

const VERSION: u32 = 1;

fn rule(rule: &Rule) -> Value {
    json!({
        "shape": rule.shape,
        "file": rule.location.file,
        "line": rule.location.line,
        "column": rule.location.column,
        "path": rule.is_path,
        "runs": rule.runs,
        "drawn": rule.drawn,
        "too_small": rule.too_small,
        "invisible": rule.invisible,
        "outside": rule.outside,
        "work": rule.work,
    })
}

fn call(call: &Call) -> Value {
    json!({
        "shape": call.caller,
        "file": call.location.file,
        "line": call.location.line,
        "column": call.location.column,
        "times": call.times,
    })
}

impl Stats {
    /// What `cfdg stats --json` prints.
    pub fn to_json(&self) -> String {
        let shown = self.shapes.iter().filter(|shape| shape.shows).map(|shape| &shape.name);
        let is_seed = matches!(self.chance, Chance::Seed(_));
        let bounds = self.bounds.map(|own| {
            json!({ "left": own.left, "right": own.right, "bottom": own.bottom, "top": own.top })
        });
        let failure = self.failure.as_ref().and_then(|failure| failure.diagnostics().first());
        let all = json!({
            "version": VERSION,
            if is_seed { "seed" } else { "variation" }: self.chance.to_string(),
            "width": self.size.0,
            "height": self.size.1,
            "drawn": self.drawn,
            "bounds": bounds,
            "cut_short_at": self.cut_short_at,
            "stopped_after": self.stopped_after,
            "failure": failure.map(|found| &found.message),
            "shown": shown.collect::<Vec<_>>(),
            "rules": self.rules.iter().map(rule).collect::<Vec<_>>(),
        });
        all.to_string()
    }
}

impl Hit {
    /// What `cfdg stats --at --json` prints for a shape, or for a pixel that has none.
    pub fn to_json(hit: Option<&Self>) -> String {
        let calls: Vec<Value> = hit.iter().flat_map(|hit| &hit.calls).map(call).collect();
        json!({ "version": VERSION, "shape": hit.map(|hit| &hit.shape), "calls": calls })
            .to_string()
    }
}
