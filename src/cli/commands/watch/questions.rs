//! What the live page asks beside pictures: the shape at a pixel, and which variations to show.

use cfdg::Series;
use cfdg::stats::{Call, Hit};
use serde_json::{Value, json};

use super::jobs::Advance;
use super::pictures::{Answer, Purpose, read, refuse};
use super::query::chance_json;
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

/// Of some variations from the request's own on, those that differ most, or are most like that one.
pub fn pick(session: &Session, revision: &Revision, request: &Request, is_near: bool) -> Answer {
    let (query, design) = read(session, revision, request.route().1, Purpose::Page)?;
    let job = session.jobs.start(&query.job, Some(revision.number));
    let mut series = Series::default();
    (series.variations, series.pick) = (query.among, Some(query.count));
    series.near = is_near.then(|| query.options.chance.to_string());
    let frame = query.frame.map(|(number, animation)| animation.frame(number));
    let report = |done, total| job.report(Advance::Comparing(done as f64 / total as f64));
    let choose =
        || job.within_memory(&query.options, |own| design.pick(own, &series, frame, report));
    let choice = request.client.attend(|| job.cancel(), choose).map_err(refuse)?;
    Ok(Response::json(&choice.chances.iter().map(chance_json).collect()))
}
