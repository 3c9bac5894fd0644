//! As much of HTTP as our pages need: one request for each connection, and no request body.
//!
//! `httparse` reads the head. Nothing that a request says decides how much is read or kept.

use std::fmt::Display;
use std::io::{self, Cursor, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

use super::client::Client;

/// Connections in hand at once. A browser makes six.
const MOST_CONNECTIONS: usize = 64;
const LONGEST_HEAD: usize = 64 << 10;
const MOST_HEADERS: usize = 100;
/// How long a client may take to send its head, and to take each part of the answer.
const CLIENT_TIME: Duration = Duration::from_secs(5);
/// How long what a client still sends is read and dropped. Closing on unread bytes could destroy
/// the answer.
const LINGER: Duration = Duration::from_millis(200);
/// The headers of every answer.
const COMMON_HEADERS: &str = "Connection: close\r\nCache-Control: no-store\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\nX-Content-Type-Options: nosniff\r\n";
/// What a page may load, apart from its scripts and styles.
const POLICY: &str =
    "default-src 'none'; img-src 'self' blob: data:; connect-src 'self'; frame-ancestors 'none'";

/// The head of a request.
pub struct Request<'a> {
    /// Who sent it.
    pub client: &'a Client,
    pub method: String,
    /// The path with its query.
    pub url: String,
    headers: Vec<(String, String)>,
}

impl Request<'_> {
    /// Its path and its query.
    pub fn route(&self) -> (&str, &str) {
        self.url.split_once('?').unwrap_or((&self.url, ""))
    }

    /// Whether its method is `GET` or `HEAD`.
    pub fn is_reading(&self) -> bool {
        matches!(self.method.as_str(), "GET" | "HEAD")
    }

    /// The values of all headers with this name.
    pub fn values(&self, name: &str) -> impl Iterator<Item = &str> {
        self.headers
            .iter()
            .filter(move |(own, _)| own.eq_ignore_ascii_case(name))
            .map(|(_, value)| value.as_str())
    }
}

/// An answer.
pub struct Response {
    status: u16,
    content_type: String,
    /// Further header lines, each with its line end.
    headers: String,
    /// The scripts and styles that a page may use.
    sources: String,
    length: u64,
    body: Box<dyn Read>,
    /// What is done once it has been sent, or cannot be.
    after: Option<Box<dyn FnOnce()>>,
}

impl Response {
    /// A successful answer with a body of this type and length.
    pub fn new(content_type: &str, length: u64, body: impl Read + 'static) -> Self {
        Self {
            status: 200,
            content_type: content_type.to_owned(),
            headers: String::new(),
            sources: "script-src 'self'; style-src 'self'".to_owned(),
            length,
            body: Box::new(body),
            after: None,
        }
    }

    /// A successful answer of this type of text.
    pub fn content(kind: &str, text: impl Into<String>) -> Self {
        let text = text.into();
        Self::new(&format!("{kind}; charset=utf-8"), text.len() as u64, Cursor::new(text))
    }

    /// A page that holds its own styles, and a script with this nonce.
    pub fn page(html: String, nonce: &str) -> Self {
        let sources = format!("script-src 'nonce-{nonce}'; style-src 'unsafe-inline'");
        Self { sources, ..Self::content("text/html", html) }
    }

    /// The same answer, after which something is done.
    pub fn then(self, after: impl FnOnce() + 'static) -> Self {
        Self { after: Some(Box::new(after)), ..self }
    }

    /// The same answer with one more header.
    pub fn with(mut self, name: &str, value: impl Display) -> Self {
        self.headers += &format!("{name}: {value}\r\n");
        self
    }

    /// The refusal of any method but these.
    pub fn only(methods: &str) -> Self {
        Self::error(405, format!("only {methods} may be used here")).with("Allow", methods)
    }

    /// A successful answer in JSON.
    pub fn json(value: &serde_json::Value) -> Self {
        Self::content("application/json", value.to_string())
    }

    /// A refusal or a failure, with its reason.
    pub fn error(status: u16, reason: impl Into<String>) -> Self {
        Self { status, ..Self::content("text/plain", reason) }
    }

    fn send(mut self, client: &Client, has_body: bool) -> io::Result<()> {
        let Self { status, content_type, headers, sources, length, .. } = &self;
        let mut stream = &client.stream;
        stream.set_write_timeout(Some(CLIENT_TIME))?;
        let head = format!(
            "{}{status} {}\r\nDate: {}\r\nContent-Type: {content_type}\r\nContent-Length: {length}\r\n\
             Content-Security-Policy: {POLICY}; {sources}\r\n{headers}{COMMON_HEADERS}\r\n",
            client.rest_of_start(),
            reason(*status),
            httpdate::fmt_http_date(SystemTime::now().max(SystemTime::UNIX_EPOCH)),
        );
        stream.write_all(head.as_bytes())?;
        if has_body {
            io::copy(&mut self.body, &mut stream)?;
        }
        stream.shutdown(Shutdown::Write)
    }
}

/// The standard's words for a status that we send.
fn reason(status: u16) -> &'static str {
    match status {
        200 => "OK",
        400 => "Bad Request",
        403 => "Forbidden",
        404 => "Not Found",
        405 => "Method Not Allowed",
        409 => "Conflict",
        414 => "URI Too Long",
        422 => "Unprocessable Content",
        503 => "Service Unavailable",
        _ => "Internal Server Error",
    }
}

/// Answers each connection on a thread of its own, for as long as the process lives.
pub fn serve(
    listener: TcpListener,
    answer: impl Fn(&Request) -> Response + Send + Sync + 'static,
) -> io::Result<()> {
    let answer = Arc::new(answer);
    let accept = move || {
        for stream in listener.incoming() {
            // A client that has gone needs no answer, and one that gets no thread sees its
            // connection close.
            match stream.map(Client::new) {
                // Each connection in hand holds a clone.
                Ok(client) if Arc::strong_count(&answer) > MOST_CONNECTIONS => {
                    let _ = Response::error(503, "too many requests at once").send(&client, true);
                }
                Ok(client) => {
                    let answer = answer.clone();
                    let _ = std::thread::Builder::new().spawn(move || converse(&client, &*answer));
                }
                // The process may be out of descriptors for a moment.
                Err(_) => std::thread::sleep(LINGER),
            }
        }
    };
    std::thread::Builder::new().spawn(accept).map(drop)
}

fn converse(client: &Client, answer: &dyn Fn(&Request) -> Response) -> io::Result<()> {
    client.stream.set_nodelay(true)?;
    match read_head(client)? {
        Ok(request) => {
            let mut response = answer(&request);
            let after = response.after.take();
            let sent = response.send(client, request.method != "HEAD");
            after.into_iter().for_each(|after| after());
            sent?;
        }
        Err(refusal) => refusal.send(client, true)?,
    }
    let deadline = Instant::now() + LINGER;
    loop {
        read_before(&client.stream, deadline, &mut Vec::new())?;
    }
}

/// Adds some more of what the client sends. It fails at the deadline, and at the end of the stream.
fn read_before(mut stream: &TcpStream, deadline: Instant, bytes: &mut Vec<u8>) -> io::Result<()> {
    let mut buffer = [0; 4096];
    // A timeout of zero is refused, which ends the reading too.
    stream.set_read_timeout(Some(deadline.saturating_duration_since(Instant::now())))?;
    match stream.read(&mut buffer)? {
        0 => Err(io::ErrorKind::UnexpectedEof.into()),
        count => {
            bytes.extend_from_slice(&buffer[..count]);
            Ok(())
        }
    }
}

/// The request, or the answer to one that is malformed.
fn read_head(client: &Client) -> io::Result<Result<Request<'_>, Response>> {
    let deadline = Instant::now() + CLIENT_TIME;
    let mut bytes = Vec::new();
    while bytes.len() <= LONGEST_HEAD {
        read_before(&client.stream, deadline, &mut bytes)?;
        let mut headers = [httparse::EMPTY_HEADER; MOST_HEADERS];
        let mut head = httparse::Request::new(&mut headers);
        match head.parse(&bytes) {
            Ok(httparse::Status::Partial) => {}
            Ok(httparse::Status::Complete(_)) => {
                let own = |header: &httparse::Header| {
                    (header.name.to_owned(), String::from_utf8_lossy(header.value).into_owned())
                };
                return Ok(Ok(Request {
                    client,
                    method: head.method.unwrap_or_default().to_owned(),
                    url: head.path.unwrap_or_default().to_owned(),
                    headers: head.headers.iter().map(own).collect(),
                }));
            }
            Err(cause) => {
                return Ok(Err(Response::error(400, format!("the request is malformed: {cause}"))));
            }
        }
    }
    Ok(Err(Response::error(414, "the request is too long")))
}
