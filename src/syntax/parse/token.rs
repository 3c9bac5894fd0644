//! Blanks, words, numbers and symbols.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while, take_while1};
use nom::character::complete::{char, digit1, hex_digit1, one_of, satisfy};
use nom::combinator::{not, opt, recognize, verify};
use nom::multi::many0_count;
use nom::sequence::delimited;
use nom::{Offset, Parser as _};

use super::parser::{Lookalikes, Outcome, Parser, fail, no_match};
use crate::base::diagnostic::Problem;
use crate::syntax::tree::{Name, Operation, TermKind, Version, Weight};

/// What word processors and web pages put in place of symbols.
const LOOKALIKE_SYMBOLS: [(char, &str); 12] = [
    ('−', "-"),
    ('–', "-"),
    ('‐', "-"),
    ('‑', "-"),
    ('×', "*"),
    ('·', "*"),
    ('⋅', "*"),
    ('÷', "/"),
    ('∧', "&&"),
    ('∨', "||"),
    ('¬', "!"),
    ('≶', "<>"),
];

pub const KEYWORDS: [&str; 16] = [
    "startshape",
    "background",
    "include",
    "import",
    "tile",
    "rule",
    "path",
    "shape",
    "loop",
    "clone",
    "let",
    "finally",
    "if",
    "else",
    "switch",
    "case",
];

/// Whether a character has no width, as a soft hyphen has none.
fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// The text without the characters that have no width.
pub fn without_invisible(text: &str) -> String {
    text.replace(is_invisible, "")
}

/// Whether the readings of [`Lookalikes`] differ on this character.
pub fn is_lookalike(c: char) -> bool {
    !c.is_ascii()
        && (c.is_whitespace()
            || is_invisible(c)
            || LOOKALIKE_SYMBOLS.iter().any(|&(lookalike, _)| lookalike == c))
}

/// The ASCII that a lookalike stands for.
pub fn plain_spelling(c: char) -> Option<&'static str> {
    let symbol = LOOKALIKE_SYMBOLS.iter().find(|(lookalike, _)| *lookalike == c);
    is_lookalike(c).then(|| symbol.map_or(" ", |(_, symbol)| symbol))
}

impl<'a> Parser<'a> {
    /// Whether pasted characters count as the symbols that they look like.
    fn reads_lookalikes(&self) -> bool {
        self.lookalikes != Lookalikes::Letters
    }

    /// Whether a character only parts words.
    pub fn is_blank(&self, c: char) -> bool {
        if c.is_ascii() {
            c.is_ascii_whitespace()
        } else {
            self.reads_lookalikes() && (c.is_whitespace() || is_invisible(c))
        }
    }

    /// Past blanks and comments. It stops at a comment that is never closed.
    pub fn skip(&self, mut input: &'a str) -> &'a str {
        loop {
            input = input.trim_ascii_start();
            input = match input.as_bytes() {
                [b'#', ..] | [b'/', b'/', ..] => input.trim_start_matches(|c| c != '\n'),
                [b'/', b'*', ..] => match input[2..].split_once("*/") {
                    Some((_, rest)) => rest,
                    None => return input,
                },
                [0x80..=0xff, ..] => match input.strip_prefix(|c| self.is_blank(c)) {
                    Some(rest) => rest,
                    None => return input,
                },
                _ => return input,
            };
        }
    }

    /// Strips a symbol, or a lookalike of it, from text that starts with no blank.
    pub fn strip_symbol(&self, input: &'a str, symbol: &str) -> Option<&'a str> {
        // Most tries fail on the first byte, and only a character outside ASCII can be a lookalike.
        let first = input.as_bytes().first()?;
        if first.is_ascii() && symbol.as_bytes().first() != Some(first) {
            return None;
        }
        if let Some(rest) = input.strip_prefix(symbol) {
            return Some(rest);
        }
        let stands_for_it = |c| self.reads_lookalikes() && LOOKALIKE_SYMBOLS.contains(&(c, symbol));
        input.strip_prefix(stands_for_it)
    }

    /// A parser for this symbol, or a lookalike of it.
    pub fn symbol(&self, symbol: &'static str) -> impl Fn(&'a str) -> Outcome<'a, ()> {
        move |input| {
            self.strip_symbol(self.skip(input), symbol).map_or_else(no_match, |rest| Ok((rest, ())))
        }
    }

    /// `=`, but not `==`.
    pub fn equals(&self, input: &'a str) -> Outcome<'a, ()> {
        (self.symbol("="), not(char('='))).map(|_| ()).parse(input)
    }

    /// Whether a character can start a word.
    fn is_letter(&self, c: char) -> bool {
        if c.is_ascii() {
            return c.is_ascii_alphabetic() || c == '_';
        }
        !(matches!(c, '…' | '±' | '≤' | '≥' | '≠' | '∞')
            || self.reads_lookalikes() && is_lookalike(c))
    }

    /// Whether a character can stand inside a word.
    fn is_word_part(&self, c: char) -> bool {
        c.is_ascii_digit() || self.is_letter(c)
    }

    /// A keyword or a name, namespaces included.
    pub fn word(&self, input: &'a str) -> Outcome<'a, &'a str> {
        let part = || (satisfy(|c| self.is_letter(c)), take_while(|c| self.is_word_part(c)));
        recognize((part(), many0_count((tag("::"), part())))).parse(self.skip(input))
    }

    /// A parser for this whole word.
    pub fn keyword(&self, keyword: &'static str) -> impl Fn(&'a str) -> Outcome<'a, &'a str> {
        move |input| {
            // Each operand is tried for several keywords, and most fail before a word is read.
            let input = self.skip(input);
            if !input.starts_with(keyword) {
                return no_match();
            }
            verify(|input| self.word(input), |word: &str| word == keyword).parse(input)
        }
    }

    /// Whether a word cannot be a name in this version.
    pub fn is_keyword(&self, word: &str) -> bool {
        KEYWORDS.contains(&word)
            || TermKind::from_name(word, self.version).is_some()
            || Operation::from_name(word).is_some()
    }

    /// The name that this part of the text is.
    pub fn make_name(&self, text: &'a str) -> Name {
        let span = self.span(text, &text[text.len()..]);
        if text.starts_with('_') {
            self.note_extension(span, "a name that starts with `_`");
        }
        Name { text: text.into(), span }
    }

    /// Whether a name comes next. Unlike [`Parser::name`], this reports nothing.
    pub fn starts_name(&self, input: &'a str) -> bool {
        self.word(input).is_ok_and(|(_, word)| !self.is_keyword(word))
    }

    /// A word that is no keyword.
    pub fn name(&self, input: &'a str) -> Outcome<'a, Name> {
        verify(|input| self.word(input), |word: &str| !self.is_keyword(word))
            .map(|word| self.make_name(word))
            .parse(input)
    }

    /// A shape's name in version 2, where old designs use dots, hyphens and words that became
    /// keywords later.
    pub fn v2_shape_name(&self, input: &'a str) -> Outcome<'a, Name> {
        let dotted = many0_count((one_of(".-"), take_while1(|c| self.is_word_part(c))));
        let (rest, word) = recognize((|input| self.word(input), dotted)).parse(self.skip(input))?;
        if matches!(word, "rule" | "startshape" | "include") || Operation::from_name(word).is_some()
        {
            return no_match();
        }
        let name = self.make_name(word);
        if self.is_keyword(word) || word.contains('.') {
            self.note_extension(name.span, &format!("`{word}` as a name"));
        } else if word.contains('-') {
            self.note_extension(name.span, "a hyphen in a name");
        }
        Ok((rest, name))
    }

    /// A decimal number's value and text.
    pub fn number(&self, input: &'a str) -> Outcome<'a, (f64, &'a str)> {
        // The dot of `1..3` belongs to the range. nom 8's `digit0` loses its digits at the end of
        // the text.
        let mantissa = alt((
            recognize((digit1, opt((char('.'), not(char('.')), opt(digit1))))),
            recognize((char('.'), digit1)),
        ));
        let exponent = (one_of("eE"), opt(one_of("+-")), digit1);
        let start = self.skip(input);
        let (rest, (digits, percent)) =
            (recognize((mantissa, opt(exponent))), opt(char('%'))).parse(start)?;
        let Ok(value) = digits.parse::<f64>() else { return no_match() };
        Ok((
            rest,
            (if percent.is_some() { value / 100.0 } else { value }, &start[..start.offset(rest)]),
        ))
    }

    /// The value and the text of a number such as `0xff`.
    pub fn hexadecimal(&self, input: &'a str) -> Outcome<'a, (f64, &'a str)> {
        let digits = recognize((tag("0x"), hex_digit1, not(satisfy(|c| self.is_word_part(c)))));
        let (rest, text) =
            verify(digits, |text: &str| !self.is_keyword(&text[1..])).parse(self.skip(input))?;
        let value = text[2..]
            .chars()
            .filter_map(|digit| digit.to_digit(16))
            .fold(0.0, |sum, digit| sum * 16.0 + f64::from(digit));
        Ok((rest, (value, text)))
    }

    /// A rule's weight.
    pub fn weight(&self, input: &'a str) -> Outcome<'a, Weight> {
        let (rest, (value, text)) = self.number(input)?;
        Ok((
            rest,
            Weight { value, is_percentage: text.ends_with('%'), span: self.span(input, rest) },
        ))
    }

    /// The text between straight or curly quotes.
    pub fn quoted(&self, input: &'a str) -> Outcome<'a, &'a str> {
        const CURLY: &str = "“”„‘’";
        let start = self.skip(input);
        let closers = if start.starts_with('"') { "\"" } else { "“”„‘’\"" };
        let (inside, opener) = alt((char('"'), one_of(CURLY))).parse(start)?;
        let quoted: Outcome<_> =
            (take_till(|c| c == '\n' || closers.contains(c)), one_of(closers)).parse(inside);
        let Ok((rest, (text, _))) = quoted else {
            return fail(
                Problem::error(self.span(start, inside), "this quote is never closed")
                    .hint("end the name with `\"` on the same line"),
            );
        };
        if opener != '"' {
            self.note_extension(self.span(start, rest), "curly quotes");
        }
        Ok((rest, text))
    }

    /// The name of an imported file, with or without quotes.
    pub fn file_name(&self, input: &'a str) -> Outcome<'a, String> {
        let bare = take_while1(|c| self.is_word_part(c) || matches!(c, '-' | '.' | '/' | '\\'));
        let bare = verify(bare, |name: &str| name.to_lowercase().ends_with(".cfdg"));
        let bare = delimited(|input| Ok((self.skip(input), ())), bare, not(char(':'))).map(
            |name: &'a str| {
                if name.contains(['/', '\\']) {
                    let start = self.skip(input);
                    self.note_extension(
                        self.span(start, &start[name.len()..]),
                        "this file name without quotes",
                    );
                }
                name
            },
        );
        self.required(
            "a file name, quoted or ending in `.cfdg`",
            alt((|input| self.quoted(input), bare)).map(str::to_owned),
        )(input)
    }

    /// Past one word, number or other character.
    pub fn after_token(&self, input: &'a str) -> &'a str {
        let start = self.skip(input);
        let mut rest = start.chars();
        rest.next();
        self.word(start)
            .map(|(rest, _)| rest)
            .or_else(|_| self.number(start).map(|(rest, _)| rest))
            .unwrap_or(rest.as_str())
    }

    /// Whether the text is read as version 2.
    pub fn is_v2(&self) -> bool {
        self.version == Version::Two
    }
}
