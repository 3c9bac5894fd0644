//! Words as the user's shell reads them back.

use std::ffi::OsStr;

/// A word for the shells of the system that this runs on.
pub fn quoted(word: &OsStr) -> String {
    if cfg!(windows) { for_windows(&word.to_string_lossy()) } else { for_posix(word) }
}

/// A word that is not UTF-8, or that has control codes, is written with escapes. So the command
/// stays one line, and sends no code to the terminal that shows it.
fn for_posix(word: &OsStr) -> String {
    if let Some(text) = word.to_str().filter(|text| !text.contains(char::is_control)) {
        return shlex::Quoter::new().allow_nul(true).quote(text).unwrap_or_default().into_owned();
    }
    let escaped = word.as_encoded_bytes().iter().map(|&byte| match byte {
        b' '..=b'~' if !b"'\\!".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    });
    format!("$'{}'", escaped.collect::<String>())
}

/// Double quotes serve both PowerShell and the Command Prompt. A word that PowerShell would expand
/// inside them gets its single quotes, which the Command Prompt does not know.
fn for_windows(word: &str) -> String {
    /// PowerShell takes the curly ones for plain ones.
    const SINGLE_QUOTES: [char; 5] = ['\'', '‘', '’', '‚', '‛'];
    let is_plain = |c: char| c.is_alphanumeric() || r"-_.\/:=+~@".contains(c);
    if !word.is_empty() && !word.starts_with(['@', '~']) && word.chars().all(is_plain) {
        return word.to_owned();
    }
    if word.contains(char::is_control) {
        // Only PowerShell can spell a control code.
        let spelled = word.chars().map(|c| match c {
            _ if c == ' ' || is_plain(c) => c.to_string(),
            _ => format!("$([char]::ConvertFromUtf32({}))", u32::from(c)),
        });
        return format!("\"{}\"", spelled.collect::<String>());
    }
    if word.contains(['$', '`', '“', '”', '„']) {
        let doubled = |c: char| std::iter::repeat_n(c, 1 + usize::from(SINGLE_QUOTES.contains(&c)));
        return format!("'{}'", word.chars().flat_map(doubled).collect::<String>());
    }
    // A program takes backslashes before a quote as escapes, so those are doubled.
    let before_quote = |part: &str| format!("{part}{}", &part[part.trim_end_matches('\\').len()..]);
    format!("\"{}\"", word.split('"').map(before_quote).collect::<Vec<_>>().join("\"\""))
}

#[cfg(test)]
mod tests {
    #[test]
    fn windows_words_are_quoted_only_as_they_need() {
        for (word, expected) in [
            (r"C:\art\oak@C.png", r"C:\art\oak@C.png"),
            ("", r#""""#),
            ("it's a&b.cfdg", r#""it's a&b.cfdg""#),
            ("A,F,K", r#""A,F,K""#),
            ("@oak", r#""@oak""#),
            (r"my art\", r#""my art\\""#),
            (r#"say "oak""#, r#""say ""oak""""#),
            ("oak\t7", r#""oak$([char]::ConvertFromUtf32(9))7""#),
            ("it's $(x)", "'it''s $(x)'"),
        ] {
            assert_eq!(super::for_windows(word), expected);
        }
    }
}
