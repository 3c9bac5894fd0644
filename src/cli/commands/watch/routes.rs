//! The live page's routes. They are served on loopback only, and no request names a file.

use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::Arc;

use cfdg::{Design, Progress, Severity, Variable};
use serde_json::{Value, json};

use super::http::{self, Request, Response};
use super::query::{Query, chance_json};
use super::session::{Revision, Session};
use super::{assets, pictures};
use crate::cli::exit::Exit;

/// "CFDG" on a telephone's keys.
const DEFAULT_PORT: u16 = 2334;
const LONGEST_URL: usize = 16 << 10;

/// Starts the server, and gives its address.
pub fn serve(session: Arc<Session>) -> Result<SocketAddr, Exit> {
    let start = || {
        let listen = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        let listener = session
            .args
            .port
            .map_or_else(|| listen(DEFAULT_PORT).or_else(|_| listen(0)), listen)?;
        let address = listener.local_addr()?;
        http::serve(listener, move |request| answer(&session, request, address.port()))
            .map(|()| address)
    };
    start().map_err(|cause| Exit::failure(format!("cannot serve the page: {cause}")))
}

/// Whether the page itself asks. Another site's page must not reach this one, whether by its own
/// name made to point here or by a request across sites.
fn is_our_own(request: &Request, port: u16) -> bool {
    let is_here = |host: &str| {
        let is_named = |name: &str| {
            host.eq_ignore_ascii_case(&format!("{name}:{port}")) || (port == 80 && host == name)
        };
        is_named("127.0.0.1") || is_named("localhost")
    };
    request.values("Host").count() == 1
        && request.values("Host").all(is_here)
        && request
            .values("Origin")
            .all(|origin| origin.strip_prefix("http://").is_some_and(is_here))
        && (request.url == "/"
            || request.values("Sec-Fetch-Site").all(|site| matches!(site, "same-origin" | "none")))
}

fn answer(session: &Session, request: &Request, port: u16) -> Response {
    match request.url.split_once('?').unwrap_or((&request.url, "")) {
        _ if !is_our_own(request, port) => Response::error(403, "only the page itself may ask"),
        _ if !matches!(request.method.as_str(), "GET" | "HEAD") => {
            Response::error(405, "only GET is served")
        }
        _ if request.url.len() > LONGEST_URL => Response::error(414, "the request is too long"),
        (route, _) if let Some((kind, text)) = assets::find(route) => Response::content(kind, text),
        (route, query) => {
            let seen = query
                .strip_prefix("seen=")
                .filter(|_| route == "/state")
                .and_then(|seen| seen.parse().ok());
            match session.revision(seen.unwrap_or(0)) {
                Some(revision) => {
                    about(session, &revision, route, query).unwrap_or_else(|refusal| refusal)
                }
                None => Response::error(503, "the design is still loading"),
            }
        }
    }
}

/// The answer of a route that depends on the design.
fn about(
    session: &Session,
    revision: &Revision,
    route: &str,
    query: &str,
) -> Result<Response, Response> {
    let plain_query = || {
        Query::parse(query, &[], session.options(revision))
            .map_err(|reason| Response::error(400, reason))
    };
    match route {
        "/state" => Ok(state(session, revision)),
        "/picture" => pictures::picture(session, revision, query),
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
    let Some(monitor) = revision.jobs.monitor(job, route != "/progress") else {
        return Value::Null;
    };
    match route {
        "/stop" => monitor.finish_early(),
        "/cancel" => monitor.cancel(),
        _ => {}
    }
    match monitor.progress() {
        Progress::Expanding { finished, .. } => json!({ "shapes": finished }),
        Progress::Painting { done, total, .. } => json!({ "painted": done as f64 / total as f64 }),
        _ => Value::Null,
    }
}

/// What the page shows beside the picture.
fn state(session: &Session, revision: &Revision) -> Response {
    let options = session.options(revision);
    let design = revision.design.as_ref();
    let slider = |variable: Variable| {
        let value = variable.value.filter(|value| value.is_finite())?;
        Some(json!({ "name": variable.name, "value": value, "range": variable.range }))
    };
    let sliders: Vec<_> =
        design.map(Design::variables).unwrap_or_default().into_iter().filter_map(slider).collect();
    let mut warnings = design.map(Design::diagnostics).unwrap_or_default();
    warnings.retain(|found| found.severity == Severity::Warning);
    let state = json!({
        "revision": revision.number,
        "name": session.args.input.file_name().map(|name| name.to_string_lossy()),
        "key": std::path::absolute(&session.args.input).ok().map(|path| path.to_string_lossy().into_owned()),
        "isAnimated": design.is_ok_and(Design::is_animated),
        "chance": chance_json(&options.chance),
        "size": options.width.max(options.height),
        "error": design.err().map(|error| format!("{error:#}")),
        "warnings": warnings.iter().map(|warning| format!("{warning:#}")).collect::<Vec<_>>(),
        "variables": sliders,
    });
    Response::json(&state)
}
