//! The live page's routes. They are served on loopback only, and no request names a file.

use std::io::Seek;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::Path;
use std::sync::Arc;

use cfdg::{Design, ErrorKind, Format, Loader, Severity, Variable};
use serde_json::json;

use super::http::{self, Request, Response};
use super::query::{Query, chance_json};
use super::session::{Revision, Session};
use crate::exit::Exit;

/// "CFDG" on a telephone's keys.
const DEFAULT_PORT: u16 = 2334;
const LONGEST_URL: usize = 16 << 10;
/// The look of galleries and reports, and then the page's own.
const STYLE: &str =
    concat!(include_str!("../../../collection/style.css"), include_str!("page.css"));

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
        ("/", _) => Response::content("text/html", include_str!("page.html")),
        ("/page.js", _) => Response::content("text/javascript", include_str!("page.js")),
        ("/page.css", _) => Response::content("text/css", STYLE),
        (route @ ("/state" | "/picture" | "/recipe"), query) => {
            let seen = query
                .strip_prefix("seen=")
                .filter(|_| route == "/state")
                .and_then(|seen| seen.parse().ok());
            match session.revision(seen.unwrap_or(0)) {
                Some(revision) if route == "/state" => state(session, &revision),
                Some(revision) => {
                    drawn(session, &revision, route, query).unwrap_or_else(|refusal| refusal)
                }
                None => Response::error(503, "the design is still loading"),
            }
        }
        _ => Response::error(404, "there is no such page"),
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
        "chance": chance_json(&options.chance),
        "size": options.width.max(options.height),
        "error": design.err().map(|error| format!("{error:#}")),
        "warnings": warnings.iter().map(|warning| format!("{warning:#}")).collect::<Vec<_>>(),
        "variables": sliders,
    });
    Response::content("application/json", state.to_string())
}

/// A picture, or what draws it.
fn drawn(
    session: &Session,
    revision: &Revision,
    route: &str,
    query: &str,
) -> Result<Response, Response> {
    let refuse = |error: cfdg::Error| {
        Response::error(
            if error.kind() == ErrorKind::Cancelled { 409 } else { 422 },
            format!("{error:#}"),
        )
    };
    let mut design = revision.design.clone().map_err(refuse)?;
    let Query { mut options, format, definitions } =
        Query::parse(query, &design, session.options(revision))
            .map_err(|reason| Response::error(400, reason))?;
    let input = &session.args.input;
    if !definitions.is_empty() {
        let loader = definitions.iter().fold(session.loader(&options), Loader::define);
        design = loader.read(input, design.text().as_bytes()).map_err(refuse)?;
    }
    if route == "/recipe" {
        let output = input.with_extension(format.extension());
        let name = output.file_name().unwrap_or_default();
        let mut recipe = design.recipe(&options);
        recipe.frame = session.frame();
        let command = session.inputs.command_for(&recipe, input, Path::new(name));
        let answer = json!({ "chance": chance_json(&options.chance), "command": command, "file": name.to_string_lossy() });
        return Ok(Response::content("application/json", answer.to_string()));
    }
    // The page asks for several pictures at once, and a poster is better kept on disk.
    options.max_memory /= 4;
    let mut file = tempfile::spooled_tempfile(16 << 20);
    session
        .draw(&design, &options)
        .and_then(|drawing| drawing.write(format, &mut file))
        .map_err(refuse)?;
    let length = file.stream_position().and_then(|length| file.rewind().map(|()| length)).map_err(
        |cause| Response::error(500, format!("error: cannot store the picture: {cause}")),
    )?;
    let kind = match format {
        Format::Svg => "svg+xml",
        Format::Jpeg => "jpeg",
        other => other.extension(),
    };
    Ok(Response {
        status: 200,
        content_type: format!("image/{kind}"),
        length,
        body: Box::new(file),
    })
}
