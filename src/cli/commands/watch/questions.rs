//! What the live page asks about its pictures: the shape at a pixel.

use cfdg::stats::{Call, Hit};
use serde_json::{Value, json};

use super::pictures::{Answer, Purpose, read, refuse};
use super::session::{Revision, Session};
use crate::cli::server::{Request, Response};

/// The top shape at a pixel, and the calls that made it.
pub fn shape(session: &Session, revision: &Revision, request: &Request) -> Answer {
    let (query, design) = read(session, revision, request.route().1, Purpose::Page)?;
    let (job, (x, y)) = (session.jobs.start(&query.job, Some(revision.number)), query.pixel);
    let find = || match query.frame {
        Some((number, animation)) => job.with_reel(&design, &query.options, animation, |reel| {
            reel.frame(number)?.shape_at(x, y)
        }),
        None => job.within_memory(&query.options, |options| design.shape_at(options, x, y)),
    };
    let hit: Option<Hit> = request.client.attend(|| job.cancel(), find).map_err(refuse)?;
    let calls: Vec<Value> = hit.iter().flat_map(|hit| &hit.calls).map(call).collect();
    Ok(Response::json(&json!({ "shape": hit.map(|hit| hit.shape), "calls": calls })))
}

/// A call, with the path at which an editor finds it, unless it is in a built-in library.
fn call(Call { caller, location, times, .. }: &Call) -> Value {
    let path = std::path::absolute(&location.file).ok().filter(|path| path.is_file());
    json!({
        "caller": caller,
        "file": location.file,
        "line": location.line,
        "column": location.column,
        "times": times,
        "path": path.as_ref().map(|path| path.to_string_lossy()),
    })
}
