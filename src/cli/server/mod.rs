//! The server behind the live page and the review of goldens. It listens on loopback only, and
//! answers no other site's page.

mod client;
mod http;

use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};

use crate::cli::exit::Exit;
pub use http::{Request, Response};

const LONGEST_URL: usize = 16 << 10;

/// Starts to answer on the first of these ports that is free, and gives the address. Port 0 stands
/// for any.
pub fn serve(
    ports: &[u16],
    answer: impl Fn(&Request) -> Response + Send + Sync + 'static,
) -> Result<SocketAddr, Exit> {
    let guarded = move |request: &Request| match request {
        _ if !is_from_own_page(request) => Response::error(403, "only the page itself may ask"),
        _ if request.url.len() > LONGEST_URL => Response::error(414, "the request is too long"),
        _ => answer(request),
    };
    let addresses: Vec<SocketAddr> =
        ports.iter().map(|&port| (Ipv4Addr::LOCALHOST, port).into()).collect();
    let start = || {
        let listener = TcpListener::bind(&addresses[..])?;
        let address = listener.local_addr()?;
        http::serve(listener, guarded).map(|()| address)
    };
    start().map_err(|cause| Exit::failure(format!("cannot serve the page: {cause}")))
}

/// The port of a host and port, as in `localhost:8000`, if the host is this computer.
fn local_port(authority: &str) -> Option<u16> {
    let (host, port) = match authority.rsplit_once(':') {
        Some((host, port)) if !authority.ends_with(']') => (host, port.parse().ok()?),
        _ => (authority, 80),
    };
    let address = host.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(host);
    let is_local = host.eq_ignore_ascii_case("localhost")
        || address.parse().is_ok_and(|address: IpAddr| address.is_loopback());
    is_local.then_some(port)
}

/// Whether the page itself asks. Another site's page must not reach this one, whether by its own
/// name made to point here or by a request across sites. The port that the browser sees may be
/// another than ours, which `ssh -L` or an editor forwards.
fn is_from_own_page(request: &Request) -> bool {
    let mut hosts = request.values("Host");
    let (Some(port), None) = (hosts.next().and_then(local_port), hosts.next()) else {
        return false;
    };
    let is_own = |origin: &str| origin.strip_prefix("http://").and_then(local_port) == Some(port);
    // A link on any page may lead here.
    let is_visit = request.url == "/" && request.is_reading();
    request.values("Origin").all(is_own)
        && (is_visit
            || request.values("Sec-Fetch-Site").all(|site| matches!(site, "same-origin" | "none")))
}
