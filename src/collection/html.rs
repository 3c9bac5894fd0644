//! Writing pages and XML from templates, in which users' text stays text.
//!
//! Every page extends `page.html`, and fetches nothing but its pictures. Its last line holds a hash
//! of the others, which shows whether they were edited.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use askama::Template;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, PercentEncode, utf8_percent_encode};
use sha2::{Digest, Sha256};

use crate::base::error::Error;
use crate::base::files::{Guard, make_folder_for};

/// How every page starts, as it has since the first release.
const START: &str = "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
    <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<link rel=\"icon\" href=\"data:,\">\n";
/// What follows that start.
const GENERATOR: &str = "<meta name=\"generator\" content=\"cfdg\"";
/// What followed the generator in the second release: the hash of all later lines.
const SECOND_RELEASE_HASH: &str = " data-sha256=\"";
/// A part of the first release's style sheet. Its pages had no other mark.
const FIRST_RELEASE_STYLE: &str =
    "--page: #f6f4ef; --card: #fff; --ink: #1f1d1a; --faint: #6d675d;";

/// The look that the gallery, the test report and the live page share.
pub const STYLE: &str = include_str!("style.css");

/// What templates do to every value: for element content and quoted attributes, in HTML and XML
/// alike. `askama.toml` names it.
#[derive(Clone, Copy)]
pub struct Escaper;

impl askama::filters::Escaper for Escaper {
    fn write_escaped_str<W: fmt::Write>(&self, mut writer: W, text: &str) -> fmt::Result {
        let mut done = 0;
        for (at, character) in text.char_indices() {
            let replacement = match character {
                '&' => "&amp;",
                '<' => "&lt;",
                '>' => "&gt;",
                '"' => "&quot;",
                '\'' => "&#39;",
                '\t' | '\n' | '\r' => continue,
                // XML has no way at all to write these.
                '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => "\u{fffd}",
                _ => continue,
            };
            writer.write_str(&text[done..at])?;
            writer.write_str(replacement)?;
            done = at + character.len_utf8();
        }
        writer.write_str(&text[done..])
    }
}

/// A relative path as a URL.
pub fn link(path: &str) -> PercentEncode<'_> {
    const UNSAFE: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');
    utf8_percent_encode(path, UNSAFE)
}

/// `page.mjs` and these modules as one script. Each may import from those before it, on one line.
pub fn script(modules: &[&str]) -> String {
    let lines = [include_str!("page.mjs")].iter().chain(modules).flat_map(|module| module.lines());
    lines.filter(|line| !line.starts_with("import ")).flat_map(|line| [line, "\n"]).collect()
}

/// Fills a template straight into a file, and makes the file's folder if need be.
pub fn write(path: &Path, guard: &Guard, template: &impl Template) -> Result<(), Error> {
    write_with(path, guard, |writer| Template::write_into(template, writer))
}

/// As [`write()`], with the last line by which [`is_own_page`] knows the page.
pub fn write_page(path: &Path, guard: &Guard, page: &impl Template) -> Result<(), Error> {
    write_with(path, guard, |writer| {
        let mut hashing = Hashing { writer, line: Vec::new(), hasher: Sha256::new() };
        Template::write_into(page, &mut hashing)?;
        hashing.write_all(b"\n")?;
        writeln!(hashing.writer, "{}", last_line(hashing.hasher))
    })
}

fn write_with(
    path: &Path,
    guard: &Guard,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    make_folder_for(path)?;
    guard.write(path, |writer| write(writer).map_err(|cause| Error::unwritable(path, &cause)))
}

fn last_line(hasher: Sha256) -> String {
    format!("<!-- cfdg sha256 {:x} -->", hasher.finalize())
}

/// Line ends do not count, since version control may change them.
fn add_line(hasher: &mut Sha256, line: &[u8]) {
    hasher.update(line.trim_ascii_end());
}

/// Hashes the whole lines that pass through it.
struct Hashing<'a> {
    writer: &'a mut dyn Write,
    /// What has come since the last line end.
    line: Vec<u8>,
    hasher: Sha256,
}

impl Write for Hashing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write_all(bytes)?;
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.line.extend_from_slice(piece);
            if piece.ends_with(b"\n") {
                add_line(&mut self.hasher, &self.line);
                self.line.clear();
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Whether a file is a page that cfdg wrote, and that has not been edited since.
pub fn is_own_page(path: &Path) -> bool {
    check_page(path).unwrap_or(false)
}

/// As [`is_own_page`], or why the file cannot be read.
fn check_page(path: &Path) -> io::Result<bool> {
    if !path.is_file() {
        return Ok(false);
    }
    let mut head = Vec::new();
    std::fs::File::open(path)?.take(4096).read_to_end(&mut head)?;
    let head = String::from_utf8_lossy(&head).replace('\r', "");
    let Some(rest) = head.strip_prefix(START) else { return Ok(false) };
    let Some(rest) = rest.strip_prefix(GENERATOR) else {
        return Ok(rest.starts_with("<title>") && rest.contains(FIRST_RELEASE_STYLE));
    };
    let lines = BufReader::new(std::fs::File::open(path)?).split(b'\n');
    let mut hasher = Sha256::new();
    if let Some(hash) = rest.strip_prefix(SECOND_RELEASE_HASH) {
        for line in lines.skip(START.lines().count() + 1) {
            add_line(&mut hasher, &line?);
        }
        return Ok(hash.starts_with(&format!("{:x}\">\n", hasher.finalize())));
    }
    let mut last = Vec::new();
    for line in lines {
        let line = line?;
        if !line.trim_ascii_end().is_empty() {
            add_line(&mut hasher, &std::mem::replace(&mut last, line));
        }
    }
    Ok(last.trim_ascii_end() == last_line(hasher).as_bytes())
}

/// A count with its noun, as in `1 picture` and `1,200 shapes`.
pub fn counted(count: u64, noun: &str) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{} {noun}{}", groups.join(","), if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Template)]
    #[template(
        ext = "html",
        source = r#"{% extends "collection/page.html" %}{% block body %}<p title="{{ text }}">{% endblock %}"#
    )]
    struct Sample<'a> {
        text: &'a str,
    }

    #[test]
    fn every_value_is_escaped() {
        let page = Sample { text: "<é>&\"'\u{1b}\t\u{ffff}." }.render().unwrap();
        assert!(page.contains("\"&lt;é&gt;&amp;&quot;&#39;\u{fffd}\t\u{fffd}.\""), "{page}");
    }

    #[test]
    fn a_page_of_any_release_is_ours_until_it_is_edited() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("index.html");
        write_page(&path, &Guard::default(), &Sample { text: "oak \n\n" }).unwrap();
        let hash = Sha256::digest("<title>oak</title></html>");
        let second = format!(
            "{START}{GENERATOR}{SECOND_RELEASE_HASH}{hash:x}\">\n<title>oak</title>\n</html>\n"
        );
        for page in [std::fs::read_to_string(&path).unwrap(), second] {
            for (text, is_ours) in [
                (page.clone(), true),
                (page.replace('\n', "\r\n") + "\r\n", true),
                (page.replace("oak", "elm"), false),
                (page.clone() + "<p>Mine", false),
                (page[..page.find("</html>").unwrap()].to_owned(), false),
            ] {
                std::fs::write(&path, &text).unwrap();
                assert_eq!(is_own_page(&path), is_ours, "{text}");
            }
        }
    }
}
