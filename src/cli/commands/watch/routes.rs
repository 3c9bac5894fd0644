//! The live page's routes. No request names a file.

use std::net::SocketAddr;
use std::sync::Arc;

use cfdg::{Design, FrontEnd, Progress, Severity, Variable};
use serde_json::{Value, json};

use super::jobs::Order;
use super::query::{Query, chance_json};
use super::session::{Revision, Session};
use super::{assets, pictures};
use crate::cli::exit::Exit;
use crate::cli::server::{self, Request, Response};

/// "CFDG" on a telephone's keys.
const DEFAULT_PORT: u16 = 2334;

/// Starts the server, and gives its address.
pub fn serve(session: Arc<Session>) -> Result<SocketAddr, Exit> {
    let ports = session.args.port.map_or(vec![DEFAULT_PORT, 0], |port| vec![port]);
    server::serve(&ports, move |request| answer(&session, request))
}

fn answer(session: &Session, request: &Request) -> Response {
    match request.route() {
        _ if !request.is_reading() => Response::only("GET, HEAD"),
        (route, _) if let Some((kind, text)) = assets::find(route) => Response::content(kind, text),
        (route, query) => {
            let seen = query
                .strip_prefix("seen=")
                .filter(|_| route == "/state")
                .and_then(|seen| seen.parse().ok());
            match session.revision(seen.unwrap_or(0)) {
                Some(revision) => {
                    about(session, &revision, request).unwrap_or_else(|refusal| refusal)
                }
                None => Response::error(503, "the design is still loading"),
            }
        }
    }
}

/// The answer of a route that depends on the design.
fn about(session: &Session, revision: &Revision, request: &Request) -> Result<Response, Response> {
    let (route, query) = request.route();
    let plain_query = || {
        Query::parse(query, &[], revision.options()).map_err(|reason| Response::error(400, reason))
    };
    match route {
        "/state" => Ok(state(revision)),
        "/picture" => pictures::picture(session, revision, request),
        "/recipe" => pictures::recipe(session, revision, query),
        "/chance" => Ok(Response::json(&chance_json(&plain_query()?.options.chance))),
        "/progress" | "/stop" | "/cancel" => {
            Ok(Response::json(&steer(revision, route, &plain_query()?.job)))
        }
        _ => Err(Response::error(404, "there is no such page")),
    }
}

/// Gives a job's progress, and stops or cancels it if the route says so.
fn steer(revision: &Revision, route: &str, job: &str) -> Value {
    match route {
        "/stop" => revision.jobs.order(job, Order::Stop),
        "/cancel" => revision.jobs.order(job, Order::Cancel),
        _ => {}
    }
    let Some(progress) = revision.jobs.progress(job) else { return Value::Null };
    match progress {
        Progress::Expanding { finished, .. } => json!({ "shapes": finished }),
        Progress::Painting { done, total, .. } => json!({ "painted": done as f64 / total as f64 }),
        _ => Value::Null,
    }
}

/// What the page shows beside the picture.
fn state(revision: &Revision) -> Response {
    let options = revision.options();
    let design = revision.design.as_ref();
    let slider = |variable: Variable| {
        let value = variable.value.filter(|value| value.is_finite())?;
        Some(json!({ "name": variable.name, "value": value, "range": variable.range }))
    };
    let sliders: Vec<_> =
        design.map(Design::variables).unwrap_or_default().into_iter().filter_map(slider).collect();
    let mut warnings = design.map(Design::diagnostics).unwrap_or_default();
    warnings.retain(|found| found.severity == Severity::Warning);
    let spelled =
        warnings.into_iter().map(|own| format!("{:#}", own.spelled_for(FrontEnd::LivePage)));
    let warnings: Vec<_> = revision.project_error.iter().cloned().chain(spelled).collect();
    let state = json!({
        "revision": revision.number,
        "name": revision.setup.design.file_name().map(|name| name.to_string_lossy()),
        "key": std::path::absolute(&revision.setup.design).ok().map(|path| path.to_string_lossy().into_owned()),
        "isAnimated": design.is_ok_and(Design::is_animated),
        "chance": chance_json(&options.chance),
        "size": options.width.max(options.height),
        "error": design.err().map(|error| format!("{:#}", error.spelled_for(FrontEnd::LivePage))),
        "warnings": warnings,
        "variables": sliders,
    });
    Response::json(&state)
}
