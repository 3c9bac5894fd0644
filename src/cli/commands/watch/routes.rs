//! The live page's routes. No request names a file.

use std::net::SocketAddr;
use std::sync::Arc;

use cfdg::{Progress, Recipe};
use serde_json::{Value, json};

use super::jobs::{Advance, Jobs, Order};
use super::query::{Query, chance_json};
use super::session::{Revision, Session};
use super::{assets, pictures, questions, state};
use crate::cli::exit::Exit;
use crate::cli::server::{self, Request, Response};

/// "CFDG" on a telephone's keys.
const DEFAULT_PORT: u16 = 2334;
/// The most bytes of a dropped picture that are read for its recipe.
const LARGEST_PICTURE: usize = 64 << 20;

/// Starts the server, and gives its address.
pub fn serve(session: Arc<Session>) -> Result<SocketAddr, Exit> {
    let ports = session.args.port.map_or(vec![DEFAULT_PORT, 0], |port| vec![port]);
    server::serve(&ports, move |request| answer(&session, request))
}

fn answer(session: &Session, request: &Request) -> Response {
    match request.route() {
        ("/info", _) => info(request).unwrap_or_else(|refusal| refusal),
        _ if !request.is_reading() => Response::only("GET, HEAD"),
        (route, _) if let Some((kind, text)) = assets::find(route) => {
            Response::content(kind, text).allowing_editor()
        }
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
        "/state" => Ok(Response::json(&state::describe(revision))),
        "/picture" => pictures::picture(session, revision, request),
        "/shape" => questions::shape(session, revision, request),
        "/different" | "/alike" => questions::pick(session, revision, request, route == "/alike"),
        "/recipe" => pictures::recipe(session, revision, query),
        "/chance" => Ok(Response::json(&chance_json(&plain_query()?.options.chance))),
        "/progress" | "/stop" | "/cancel" => {
            Ok(Response::json(&steer(&session.jobs, route, &plain_query()?.job)))
        }
        _ => Err(Response::error(404, "there is no such page")),
    }
}

/// Gives a job's progress, and stops or cancels it if the route says so.
fn steer(jobs: &Jobs, route: &str, job: &str) -> Value {
    match route {
        "/stop" => jobs.order(job, Order::Stop),
        "/cancel" => jobs.order(job, Order::Cancel),
        _ => {}
    }
    match jobs.progress(job) {
        Some(Advance::Picture(Progress::Expanding { finished, .. })) => {
            json!({ "shapes": finished })
        }
        Some(Advance::Picture(Progress::Painting { done, total, .. })) => {
            json!({ "painted": done as f64 / total as f64 })
        }
        Some(Advance::Film(share)) => json!({ "painted": share }),
        Some(Advance::Comparing(share)) => json!({ "compared": share }),
        _ => Value::Null,
    }
}

/// The recipe of the picture that a request holds, or null if that has none.
fn info(request: &Request) -> Result<Response, Response> {
    if request.method != "POST" {
        return Err(Response::only("POST"));
    }
    let recipe = Recipe::from_bytes(&request.body(LARGEST_PICTURE)?);
    let recipe = recipe.map_err(|error| Response::error(422, error.to_string()))?;
    Ok(Response::content("application/json", recipe.map_or("null".to_owned(), |own| own.to_json())))
}
