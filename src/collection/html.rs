//! Pages, and putting users' text into them and into XML as text.

use std::io::{BufRead, BufReader, SeekFrom};
use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use sha2::{Digest, Sha256};

use super::ownership::bytes_at;

/// How every page starts, as it has since the first release.
const START: &str = "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
    <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<link rel=\"icon\" href=\"data:,\">\n";
/// What follows that start. It holds a hash of all the lines after it, which shows whether they
/// were edited.
const GENERATOR: &str = "<meta name=\"generator\" content=\"cfdg\" data-sha256=\"";
/// A part of the first release's style sheet. Its pages had no other mark.
const FIRST_RELEASE_STYLE: &str =
    "--page: #f6f4ef; --card: #fff; --ink: #1f1d1a; --faint: #6d675d;";

/// The look that the gallery, the test report and the live page share.
const STYLE: &str = include_str!("style.css");

/// For element content and quoted attributes, in HTML and XML alike.
pub fn escape(text: &str) -> String {
    text.chars().fold(String::with_capacity(text.len()), |mut escaped, c| {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\'' => escaped += "&#39;",
            // XML has no way at all to write these.
            '\0'..='\u{8}' | '\u{b}' | '\u{c}' | '\u{e}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => {
                escaped.push('\u{fffd}')
            }
            _ => escaped.push(c),
        }
        escaped
    })
}

/// A relative path as a URL, which needs no further escaping.
pub fn link(path: &str) -> String {
    const UNSAFE: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');
    utf8_percent_encode(path, UNSAFE).to_string()
}

/// A whole page with nothing to fetch. `body` must be escaped already.
pub fn page(title: &str, style: &str, body: &str, script: &str) -> String {
    let title = escape(title);
    let rest = format!(
        "<title>{title}</title>\n<style>\n{STYLE}{style}</style>\n</head>\n<body>\n{body}<script type=\"module\">\n{script}</script>\n</body>\n</html>\n"
    );
    format!("{START}{GENERATOR}{}\">\n{rest}", hash_of_lines(rest.as_bytes()))
}

/// Line ends do not count, since version control may change them.
fn hash_of_lines(text: impl BufRead) -> String {
    let lines = text.split(b'\n').map_while(Result::ok);
    format!(
        "{:x}",
        lines
            .fold(Sha256::new(), |hasher, line| hasher.chain_update(line.trim_ascii_end()))
            .finalize()
    )
}

/// Whether a file is a page that cfdg wrote, and that has not been edited since.
pub fn is_own_page(path: &Path) -> bool {
    let head = String::from_utf8_lossy(&bytes_at(path, SeekFrom::Start(0), 4096)).replace('\r', "");
    let Some(rest) = head.strip_prefix(START) else { return false };
    let Some((hash, _)) = rest.strip_prefix(GENERATOR).and_then(|rest| rest.split_once('"')) else {
        return rest.starts_with("<title>") && rest.contains(FIRST_RELEASE_STYLE);
    };
    std::fs::File::open(path).map(BufReader::new).is_ok_and(|mut file| {
        (0..=START.lines().count()).all(|_| file.skip_until(b'\n').is_ok())
            && hash_of_lines(file) == hash
    })
}

/// A count with its noun, as in `1 picture` and `1,200 shapes`.
pub fn counted(count: u64, noun: &str) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{} {noun}{}", groups.join(","), if count == 1 { "" } else { "s" })
}
