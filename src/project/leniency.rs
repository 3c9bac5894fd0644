//! Mends two things that people write in a project file, and that TOML would refuse or misread.
//! Every line keeps its number.

use toml_parser::Source;
use toml_parser::lexer::TokenKind;

/// The text with `/` for each backslash in the quoted value of a key that `is_path`, and with
/// quotes around a number that only text can hold, such as `3.4.0` or `007`.
pub fn mended(text: &str, is_path: impl Fn(&str) -> bool) -> String {
    let mut mended = String::with_capacity(text.len());
    // The last word or string, the key whose value this is, and a run of words and dots.
    let (mut last, mut key, mut run) = ("", "", String::new());
    let (mut depth, mut is_in_value) = (0usize, false);
    // How much of the text has been copied, and where the tokens start from.
    let (mut copied, mut start) = (0, 0);
    let mut tokens = Source::new(text).lex();
    while let Some(token) = tokens.next() {
        let range = start + token.span().start()..start + token.span().end();
        let word = &text[range.clone()];
        mended += &text[copied.min(range.start)..range.start];
        copied = range.end;
        if is_in_value && matches!(token.kind(), TokenKind::Atom | TokenKind::Dot) {
            last = word;
            run += word;
            continue;
        }
        let run = std::mem::take(&mut run);
        mended += &if is_only_text(&run) { format!("\"{run}\"") } else { run };
        match token.kind() {
            TokenKind::BasicString if is_in_value && is_path(key) => {
                match final_backslash(&text[range.start..], word.len()) {
                    Some(at) => {
                        mended += &with_slashes(&word[..at]);
                        mended += "/\"";
                        start = range.start + at + 2;
                        (copied, tokens) = (start, Source::new(&text[start..]).lex());
                    }
                    None => mended += &with_slashes(word),
                }
                continue;
            }
            TokenKind::Atom | TokenKind::BasicString | TokenKind::LiteralString => last = word,
            TokenKind::Equals => (key, is_in_value) = (last.trim_matches(['"', '\'']), true),
            TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket => depth += 1,
            TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => {
                depth = depth.saturating_sub(1);
            }
            TokenKind::Newline if depth == 0 => is_in_value = false,
            _ => {}
        }
        mended += word;
    }
    mended + &run
}

/// Whether a word is of digits and dots, and is no number for TOML.
fn is_only_text(word: &str) -> bool {
    let has_leading_zero = matches!(word.as_bytes(), [b'0', b'0'..=b'9', ..]);
    word.starts_with(|c: char| c.is_ascii_digit())
        && word.bytes().all(|byte| byte == b'.' || byte.is_ascii_digit())
        && (has_leading_zero || word.matches('.').count() > 1)
}

/// Where a backslash ends the quoted path that a text starts with, as in `"trees\"`. TOML takes that
/// for an escape, and so gives the string this greater length.
fn final_backslash(text: &str, length: usize) -> Option<usize> {
    text[..length].match_indices("\\\"").map(|(at, _)| at).find(|&at| {
        let before = text[..at].bytes().rev().take_while(|&byte| byte == b'\\').count();
        let next = text[at + 2..].trim_start_matches([' ', '\t']).chars().next();
        before % 2 == 0 && next.is_none_or(|next| ",]}#\r\n".contains(next))
    })
}

/// A quoted path with `/` for each backslash, or for each pair of them. The escapes of a quote and
/// of a Unicode character stay, since programs write those.
fn with_slashes(quoted: &str) -> String {
    let mut slashed = String::new();
    let mut rest = quoted;
    while let Some((before, after)) = rest.split_once('\\') {
        let has_digits = |letter: char, count: usize| {
            let digits = after.strip_prefix(letter).and_then(|rest| rest.get(..count));
            digits.is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()))
        };
        let is_escape = has_digits('u', 4) || has_digits('U', 8) || after.starts_with('"');
        slashed += before;
        slashed.push(if is_escape { '\\' } else { '/' });
        rest = after.strip_prefix('\\').unwrap_or(after);
    }
    slashed + rest
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_paths_and_numbers_that_are_text_change() {
        for (written, mended) in [
            (r#"p = "a\trees\new.cfdg""#, r#"p = "a/trees/new.cfdg""#),
            (r#"p = ["a\\b", "\u00fc\users"] # \n"#, r#"p = ["a/b", "\u00fc/users"] # \n"#),
            (r#"w = [{ p = "a\b", t = "a\nb" }]"#, r#"w = [{ p = "a/b", t = "a\nb" }]"#),
            ("g = 3.4.0\ns = [007, 0.5, 10]", "g = \"3.4.0\"\ns = [\"007\", 0.5, 10]"),
            ("1.2.3 = 0\n[a.007]\n", "1.2.3 = 0\n[a.007]\n"),
            ("s = 007", "s = \"007\""),
            ("p = \"a\\b\\\" # \"\r\ns = 01", "p = \"a/b/\" # \"\r\ns = \"01\""),
            (r#"p = ["a\", "b\", "c\\", "d\"e"]"#, r#"p = ["a/", "b/", "c/", "d\"e"]"#),
            (r#"t = "a\", b""#, r#"t = "a\", b""#),
        ] {
            assert_eq!(super::mended(written, |key| key == "p"), mended);
        }
    }
}
