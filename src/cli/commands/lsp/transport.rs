//! Messages on standard input and output.
//!
//! `lsp-server` gives the messages their types and writes them. Its reader gives up at the first
//! bad message and trusts any length, so the frames are read here.

use std::io::{self, BufRead, Read};
use std::sync::atomic::{AtomicI32, Ordering};

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde_json::{Value, json};

/// The longest message that is read. A longer one is skipped.
const MOST_BYTES: u64 = 512 << 20;
/// The longest line of a header that is read in one piece.
const MOST_HEADER_BYTES: u64 = 4096;

/// The result of a request, or why there is none.
pub type Outcome = Result<Value, (ErrorCode, String)>;

/// What one frame held.
pub enum Incoming {
    Message(Message),
    /// Something that is no message, with the `id` that it had.
    Invalid {
        id: Value,
        code: ErrorCode,
    },
}

/// The next frame, or none at the end of the input.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Incoming>> {
    let Some(length) = read_header(input)? else { return Ok(None) };
    let mut body = Vec::new();
    if length > MOST_BYTES {
        io::copy(&mut input.take(length), &mut io::sink())?;
    } else {
        input.take(length).read_to_end(&mut body)?;
    }
    let text = String::from_utf8_lossy(&body);
    let parsed = serde_json::from_str(&text)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)));
    let Ok::<Value, _>(value) = parsed else {
        return Ok(Some(Incoming::Invalid { id: Value::Null, code: ErrorCode::ParseError }));
    };
    let id = value["id"].clone();
    Ok(Some(match serde_json::from_value(value) {
        Ok(Message::Notification(_)) if !id.is_null() => {
            Incoming::Invalid { id, code: ErrorCode::InvalidRequest }
        }
        Ok(message) => Incoming::Message(message),
        Err(_) => Incoming::Invalid { id, code: ErrorCode::InvalidRequest },
    }))
}

/// Reads up to the empty line after a `Content-Length`, and gives that length. Whatever else comes
/// is skipped.
fn read_header(input: &mut impl BufRead) -> io::Result<Option<u64>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(MOST_HEADER_BYTES).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match line.rsplit_once("content-length:") {
            Some((_, digits)) => length = digits.trim().parse().ok(),
            None if line.trim().is_empty() && length.is_some() => return Ok(length),
            None => {}
        }
    }
}

/// JSON in which half of a surrogate pair, which an editor's text can hold, is the replacement
/// character.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let mut mended = String::new();
    let mut rest = json;
    while let Some(at) = rest.find('\\') {
        mended += &rest[..at];
        rest = &rest[at..];
        let (length, is_lone) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (12, false),
            (Some(0xd800..0xe000), _) => (6, true),
            _ => (rest.ceil_char_boundary(2.min(rest.len())), false),
        };
        mended += if is_lone { "\\ufffd" } else { &rest[..length] };
        rest = &rest[length..];
    }
    mended + rest
}

/// Sends a message. If the editor has gone, the end of the input soon says so.
fn send(message: impl Into<Message>) {
    let _ = message.into().write(&mut io::stdout().lock());
}

/// Sends a notification.
pub fn notify(method: &str, params: Value) {
    send(Notification { method: method.to_owned(), params });
}

/// Sends a request, whose response is of no interest.
pub fn request(method: &str, params: Value) {
    static LAST_ID: AtomicI32 = AtomicI32::new(0);
    let id = LAST_ID.fetch_add(1, Ordering::Relaxed).wrapping_add(1).into();
    send(Request { id, method: method.to_owned(), params });
}

/// Sends the result of a request.
pub fn answer(id: RequestId, result: Value) {
    send(Response { id, response_result: Ok(result) });
}

/// Answers a request with an error.
pub fn refuse(id: RequestId, code: ErrorCode, message: &str) {
    send(Response::new_err(id, code as i32, message.to_owned()));
}

/// Answers a frame that held no message. Its `id` may be of any type, which a [`Response`] does not
/// allow.
pub fn refuse_frame(id: &Value, code: ErrorCode) {
    let error = json!({ "code": code as i32, "message": "this is not a message of the protocol" });
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
    let _ = crate::cli::terminal::output(
        format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes(),
    );
}
