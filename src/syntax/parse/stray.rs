//! The characters that mean nothing in version 2, and that Context Free 2.2 skipped.

/// Whether a byte can be a part of a name or a number.
fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// The length of the comment, the quotation, or the `include` with its bare file name, that a text
/// starts with.
fn verbatim(text: &str) -> Option<usize> {
    let line = || text.find('\n').unwrap_or(text.len());
    match text.as_bytes() {
        [b'#', ..] | [b'/', b'/', ..] => Some(line()),
        [b'/', b'*', ..] => Some(text[2..].find("*/").map_or(text.len(), |end| end + 4)),
        [b'"', ..] => {
            let end = 1 + text[1..].find(['"', '\n'])?;
            text[end..].starts_with('"').then_some(end + 1)
        }
        _ => {
            let rest = text.strip_prefix("include")?;
            let name = rest.trim_ascii_start();
            let is_part = |&byte: &u8| is_word(byte) || b"-./\\".contains(&byte);
            let length = name.bytes().take_while(is_part).count();
            (name.len() < rest.len()).then_some(text.len() - name.len() + length)
        }
    }
}

/// The text with a space in place of each stray character, so that every offset stays.
pub fn without_stray(text: &str) -> String {
    let mut clean = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(&first) = rest.as_bytes().first() {
        let word = rest.bytes().take_while(|&byte| is_word(byte)).count();
        let length = verbatim(rest).unwrap_or(word.max(1));
        // A dot belongs to a number or a name that it touches.
        let has_owner = || {
            clean.bytes().next_back().is_some_and(is_word)
                || rest.as_bytes().get(1).is_some_and(u8::is_ascii_digit)
        };
        let means_something = length > 1
            || is_word(first)
            || first.is_ascii_whitespace()
            || b"{}[]()+-*/^,|#".contains(&first)
            || (first == b'.' && has_owner());
        clean += if means_something { &rest[..length] } else { " " };
        rest = &rest[length..];
    }
    clean
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_stray_characters_become_spaces() {
        for (text, clean) in [
            ("rule a 5% { b { x=1; }. }", "rule a 5  { b { x 1  }  }"),
            ("é? 1. .5 a.b ..5 \u{1}", "é  1. .5 a.b  .5  "),
            ("# 5% \"\n% // %\n/* % */%", "# 5% \"\n  // %\n/* % */ "),
            ("include \"a%.cfdg\" \"%\n\"", "include \"a%.cfdg\"   \n "),
            ("include ..\\a.cfdg; \\ included\\", "include ..\\a.cfdg    included "),
        ] {
            assert_eq!(without_stray(text), clean);
        }
    }
}
