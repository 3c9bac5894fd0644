//! The live page's server. It listens on loopback only, and no request names a file.

use std::io::{Read, Seek, Write};
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use cfdg::{Design, ErrorKind, Format, Loader, Severity};
use serde_json::json;
use tiny_http::{Header, Method, Request, Response, ResponseBox, Server};

use super::query::{Query, chance_json};
use super::session::{Revision, Session};
use crate::exit::Exit;
use crate::flags::command_for;
use crate::html;

/// "CFDG" on a telephone's keys.
const DEFAULT_PORT: u16 = 2334;
/// Requests in hand at once. A browser makes six.
const MOST_REQUESTS: usize = 32;
const LONGEST_URL: usize = 16 << 10;
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob: data:; connect-src 'self'; frame-ancestors 'none'";

pub fn start(session: &Arc<Session>) -> Result<SocketAddr, Exit> {
    let listen = |port| Server::http((Ipv4Addr::LOCALHOST, port));
    let server = session.args.port.map_or_else(|| listen(DEFAULT_PORT).or_else(|_| listen(0)), listen);
    let server = server.map_err(|cause| Exit::failure(format!("cannot serve the page: {cause}")))?;
    let address = server.server_addr().to_ip().ok_or_else(|| Exit::failure("cannot serve the page"))?;
    let (session, in_hand) = (session.clone(), Arc::new(AtomicUsize::new(0)));
    std::thread::spawn(move || {
        for request in server.incoming_requests() {
            let (session, in_hand) = (session.clone(), in_hand.clone());
            // A client that has gone needs no answer, and one that gets no thread is told so by the dropped request.
            if in_hand.load(Relaxed) >= MOST_REQUESTS {
                let _ = send(request, text(503, "too many requests at once"));
                continue;
            }
            let _ = std::thread::Builder::new().spawn(move || {
                in_hand.fetch_add(1, Relaxed);
                let response = answer(&session, &request, address.port());
                let _ = send(request, response);
                in_hand.fetch_sub(1, Relaxed);
            });
        }
    });
    Ok(address)
}

/// tiny_http gives each connection a thread, and of several that open at once, one may have to wait until
/// another closes. So the browser is told to close each, which `Request::respond` does not allow.
fn send(request: Request, response: ResponseBox) -> std::io::Result<()> {
    let (has_body, status) = (*request.method() != Method::Head, response.status_code());
    let own: String = response.headers().iter().map(|header| format!("{header}\r\n")).collect();
    let head = format!(
        "HTTP/1.1 {} {}\r\n{own}Content-Length: {}\r\nConnection: close\r\nCache-Control: no-store\r\n\
         Content-Security-Policy: {POLICY}\r\nCross-Origin-Resource-Policy: same-origin\r\n\
         X-Content-Type-Options: nosniff\r\n\r\n",
        status.0,
        status.default_reason_phrase(),
        response.data_length().unwrap_or_default(),
    );
    let mut writer = request.into_writer();
    writer.write_all(head.as_bytes())?;
    if has_body {
        std::io::copy(&mut response.into_reader(), &mut writer)?;
    }
    writer.flush()
}

fn with_header<R: Read>(mut response: Response<R>, name: &str, value: &str) -> Response<R> {
    if let Ok(header) = Header::from_bytes(name, value) {
        response.add_header(header);
    }
    response
}

fn content(kind: &str, body: impl Into<Vec<u8>>) -> ResponseBox {
    with_header(Response::from_data(body), "Content-Type", &format!("{kind}; charset=utf-8")).boxed()
}

fn text(status: u16, message: impl Into<Vec<u8>>) -> ResponseBox {
    content("text/plain", message).with_status_code(status)
}

/// Another site's page must not reach this one, whether by its own name made to point here or by a request across sites.
fn is_our_own(request: &Request, port: u16) -> bool {
    let values = |name| {
        request.headers().iter().filter(move |header| header.field.equiv(name)).map(|header| header.value.as_str())
    };
    let is_here = |host: &str| {
        ["127.0.0.1", "localhost"]
            .iter()
            .any(|name| host.eq_ignore_ascii_case(&format!("{name}:{port}")) || (port == 80 && host == *name))
    };
    values("Host").count() == 1
        && values("Host").all(is_here)
        && values("Origin").all(|origin| origin.strip_prefix("http://").is_some_and(is_here))
        && (request.url() == "/" || values("Sec-Fetch-Site").all(|site| matches!(site, "same-origin" | "none")))
}

fn answer(session: &Session, request: &Request, port: u16) -> ResponseBox {
    match request.url().split_once('?').unwrap_or((request.url(), "")) {
        _ if !is_our_own(request, port) => text(403, "only the page itself may ask"),
        _ if !matches!(request.method(), Method::Get | Method::Head) => text(405, "only GET is served"),
        _ if request.url().len() > LONGEST_URL => text(414, "the request is too long"),
        ("/", _) => content("text/html", include_str!("page.html")),
        ("/page.js", _) => content("text/javascript", include_str!("page.js")),
        ("/page.css", _) => content("text/css", [html::STYLE, include_str!("page.css")].concat()),
        (route @ ("/state" | "/picture" | "/recipe"), query) => {
            let seen = query.strip_prefix("seen=").filter(|_| route == "/state").and_then(|seen| seen.parse().ok());
            match session.revision(seen.unwrap_or(0)) {
                Some(revision) if route == "/state" => state(session, &revision),
                Some(revision) => drawn(session, &revision, route, query).unwrap_or_else(|refusal| refusal),
                None => text(503, "the design is still loading"),
            }
        }
        _ => text(404, "there is no such page"),
    }
}

fn state(session: &Session, revision: &Revision) -> ResponseBox {
    let (options, design) = (session.options(revision), revision.design.as_ref());
    let slider = |variable: cfdg::Variable| {
        Some(
            json!({ "name": variable.name, "value": variable.value.filter(|value| value.is_finite())?, "range": variable.range }),
        )
    };
    let warnings = design
        .map(Design::diagnostics)
        .unwrap_or_default()
        .into_iter()
        .filter(|found| found.severity == Severity::Warning);
    let state = json!({
        "revision": revision.number,
        "name": session.args.input.file_name().map(|name| name.to_string_lossy()),
        "chance": chance_json(&options.chance),
        "size": options.width.max(options.height),
        "error": design.err().map(|error| format!("{error:#}")),
        "warnings": warnings.map(|warning| format!("{warning:#}")).collect::<Vec<_>>(),
        "variables": design.map(Design::variables).unwrap_or_default().into_iter().filter_map(slider).collect::<Vec<_>>(),
    });
    content("application/json", state.to_string())
}

/// A picture, or what draws it.
fn drawn(session: &Session, revision: &Revision, route: &str, query: &str) -> Result<ResponseBox, ResponseBox> {
    let refuse =
        |error: cfdg::Error| text(if error.kind() == ErrorKind::Cancelled { 409 } else { 422 }, format!("{error:#}"));
    let mut design = revision.design.clone().map_err(refuse)?;
    let Query { mut options, format, definitions } =
        Query::parse(query, &design, session.options(revision)).map_err(|reason| text(400, reason))?;
    let input = &session.args.input;
    if !definitions.is_empty() {
        design = definitions
            .iter()
            .fold(session.loader(), Loader::define)
            .read(input, design.text().as_bytes())
            .map_err(refuse)?;
    }
    if route == "/recipe" {
        let output = input.with_extension(format.extension());
        let name = output.file_name().unwrap_or_default().to_string_lossy();
        let command = command_for(&design.recipe(&options), &session.args.picture.source.folders, input, &name);
        return Ok(content(
            "application/json",
            json!({ "chance": chance_json(&options.chance), "command": command, "file": name }).to_string(),
        ));
    }
    // The page asks for several pictures at once, and a poster is better kept on disk.
    options.max_memory /= 4;
    let cannot_store = |cause: std::io::Error| text(500, format!("error: cannot store the picture: {cause}"));
    let mut file = tempfile::spooled_tempfile(16 << 20);
    design.draw(&options).and_then(|drawing| drawing.write(format, &mut file)).map_err(refuse)?;
    let length =
        file.stream_position().and_then(|length| file.rewind().map(|()| length as usize)).map_err(cannot_store)?;
    let kind = match format {
        Format::Svg => "svg+xml",
        Format::Jpeg => "jpeg",
        other => other.extension(),
    };
    Ok(with_header(
        Response::new(200.into(), Vec::new(), file, Some(length), None),
        "Content-Type",
        &format!("image/{kind}"),
    )
    .boxed())
}
