//! As much of HTTP as our pages need: one request for each connection.
//!
//! `httparse` reads the head. A body is read only for a route that asks for it, within its limit.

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
/// How long it may take to send a body, perhaps through a forwarded port.
const BODY_TIME: Duration = Duration::from_secs(60);
/// How long what a client still sends is read and dropped. Closing on unread bytes could destroy
/// the answer.
const LINGER: Duration = Duration::from_millis(200);
/// The headers of every answer.
const COMMON_HEADERS: &str = "Connection: close\r\nCache-Control: no-store\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\nX-Content-Type-Options: nosniff\r\n";
/// What a page may load, apart from its scripts and styles.
const POLICY: &str = "default-src 'none'; img-src 'self' blob: data:; connect-src 'self'";
/// The schemes of the frames around a panel of VS Code. No site can have them.
const EDITORS: &str = "vscode-webview: vscode-file:";

/// The head of a request.
pub struct Request<'a> {
    /// Who sent it.
    pub client: &'a Client,
    pub method: String,
    /// The path with its query.
    pub url: String,
    headers: Vec<(String, String)>,
    /// What came along with the head.
    body_start: Vec<u8>,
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

    /// Its body, if it states a length of at most so many bytes and sends them in time.
    pub fn body(&self, most: usize) -> Result<Vec<u8>, Response> {
        let stated = self.values("Content-Length").next().and_then(|text| text.parse().ok());
        let length = stated.filter(|&length| length <= most).ok_or_else(|| {
            Response::error(413, format!("the body must have at most {most} bytes"))
        })?;
        let (mut body, deadline) = (self.body_start.clone(), Instant::now() + BODY_TIME);
        while body.len() < length {
            read_before(&self.client.stream, deadline, &mut body)
                .map_err(|cause| Response::error(400, format!("the body is cut short: {cause}")))?;
        }
        body.truncate(length);
        Ok(body)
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
    /// Whether an editor may show the page in a frame.
    allows_editor: bool,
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
            allows_editor: false,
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

    /// The same page, which an editor may show in a frame.
    pub fn allowing_editor(self) -> Self {
        Self { allows_editor: true, ..self }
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
        let ancestors = if self.allows_editor { EDITORS } else { "'none'" };
        let mut stream = &client.stream;
        stream.set_write_timeout(Some(CLIENT_TIME))?;
        let head = format!(
            "{}{status} {}\r\nDate: {}\r\nContent-Type: {content_type}\r\nContent-Length: {length}\r\n\
             Content-Security-Policy: {POLICY}; frame-ancestors {ancestors}; {sources}\r\n\
             {headers}{COMMON_HEADERS}\r\n",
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
        413 => "Content Too Large",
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
            Ok(httparse::Status::Complete(length)) => {
                let own = |header: &httparse::Header| {
                    (header.name.to_owned(), String::from_utf8_lossy(header.value).into_owned())
                };
                return Ok(Ok(Request {
                    client,
                    method: head.method.unwrap_or_default().to_owned(),
                    url: head.path.unwrap_or_default().to_owned(),
                    headers: head.headers.iter().map(own).collect(),
                    body_start: bytes[length..].to_vec(),
                }));
            }
            Err(cause) => {
                return Ok(Err(Response::error(400, format!("the request is malformed: {cause}"))));
            }
        }
    }
    Ok(Err(Response::error(414, "the request is too long")))
}
