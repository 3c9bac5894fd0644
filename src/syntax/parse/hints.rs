//! Syntax errors in a beginner's terms: each looks at the text around a mismatch for its likely
//! cause.

use nom::Offset;

use super::brackets::last_word;
use super::parser::Parser;
use crate::base::diagnostic::{Problem, Span};
use crate::syntax::tree::TermKind;

/// What else may stand where an adjustment's closing bracket is missing.
pub const TERM: &str = "an adjustment (such as `x`, `r` or `hue`)";
pub const PARENTHESES: &str = "arithmetic in an adjustment needs parentheses, as in `x (n + 1)`";
const ONE_VERSION: &str =
    "a file is written in one version throughout, though it may import files of the other";

/// Where the parenthesis that ends this text was opened.
fn opening_parenthesis(text: &str) -> Option<usize> {
    let mut depth = 0;
    text.bytes().rposition(|byte| {
        depth += i32::from(byte == b')') - i32::from(byte == b'(');
        depth == 0
    })
}

impl<'a> Parser<'a> {
    /// The next word, number or character.
    pub fn next_span(&self, input: &'a str) -> Span {
        if self.skip(input).is_empty() {
            self.span(input, input)
        } else {
            self.span(input, self.after_token(input))
        }
    }

    /// The text of the next word, number or character.
    fn next_token(&self, input: &'a str) -> &'a str {
        let start = self.skip(input);
        &start[..start.offset(self.after_token(start))]
    }

    /// The error for text that is not `what`, unless a known slip explains it better.
    pub fn expected(&self, what: &str, input: &'a str) -> Problem {
        self.known_slip(input).unwrap_or_else(|| {
            let token = self.next_token(input);
            let found = match token.chars().next() {
                None => "the end of the file".to_owned(),
                Some(c) if c.is_control() => format!("the character U+{:04X}", u32::from(c)),
                Some(_) => format!("`{}`", token.chars().take(40).collect::<String>()),
            };
            let problem = Problem::error(self.next_span(input), format!("expected {what}, found {found}"));
            if found.starts_with("the character") {
                problem.hint("is this a text file?")
            } else if self.is_keyword(token) && (what == "a value" || what.contains("name")) {
                self.keyword_as_name(input)
            } else if token == "{" && !self.is_v2() && what == "`(`" {
                problem.hint("in version 3 a path operation takes numbers in parentheses, as in `LINETO(1, 2)`")
            } else {
                problem
            }
        })
    }

    /// Mistakes that are plain whatever was expected.
    fn known_slip(&self, input: &'a str) -> Option<Problem> {
        let next = self.skip(input);
        let error = |length: usize, message: &str| {
            Problem::error(self.span(next, &next[length..]), message)
        };
        let is_digit = |c: char| c.is_ascii_digit();
        let before = &self.text[..self.text.offset(next)];
        if next.starts_with("/*") {
            Some(error(2, "this comment is never closed").hint("end it with `*/`"))
        } else if next.starts_with("*/") {
            Some(
                error(2, "this `*/` closes no comment")
                    .hint("comments do not nest: the first `*/` ends one"),
            )
        } else if next.starts_with("!=") {
            Some(error(2, "`!=` is not an operator").hint("write `<>` for \"not equal\""))
        } else if before.ends_with(is_digit)
            && next.strip_prefix(',').is_some_and(|rest| rest.starts_with(is_digit))
        {
            Some(
                error(1, "a number cannot have a decimal comma")
                    .hint("write a decimal point, as in `0.5`; put spaces between the values of an adjustment"),
            )
        } else if next.starts_with('%')
            || (before.ends_with('%')
                && next.starts_with(|c: char| c.is_alphanumeric() || c == '('))
        {
            let sign = if next.starts_with('%') { next } else { &self.text[before.len() - 1..] };
            let problem = Problem::error(self.span(sign, &sign[1..]), "`%` is not an operator");
            Some(problem.hint(
                "write `mod(a, b)` for a remainder; straight after a number, `%` divides it by 100",
            ))
        } else if self.is_hyphen_in_name(next) {
            Some(error(1, "a name cannot hold a hyphen").hint("write `_` in its place"))
        } else if self.is_keyword(self.next_token(next))
            && self.equals(self.after_token(next)).is_ok()
        {
            self.wrong_brackets(next).or_else(|| Some(self.keyword_as_name(next)))
        } else {
            self.wrong_brackets(next)
        }
    }

    /// Whether this starts with a hyphen that has a word directly on each side.
    fn is_hyphen_in_name(&self, at: &'a str) -> bool {
        let before = last_word(&self.text[..self.text.offset(at)]);
        before.starts_with(char::is_alphabetic)
            && at.strip_prefix('-').is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
    }

    /// The problem with a statement that did not parse, if it starts with another language's word
    /// for a loop.
    pub fn foreign_loop(&self, input: &'a str) -> Option<Problem> {
        let (rest, word) = self
            .word(input)
            .ok()
            .filter(|(_, word)| matches!(*word, "for" | "foreach" | "while" | "repeat"))?;
        // With an adjustment after it, it is a shape of that name.
        if self.skip(rest).starts_with(['[', '{', '=']) {
            return None;
        }
        let example =
            if self.is_v2() { "10 * { x 1 } SQUARE { }" } else { "loop i = 10 [x 1] SQUARE []" };
        let problem = Problem::error(self.span(input, rest), format!("CFDG has no `{word}`"));
        Some(problem.hint(format!("a loop is written as in `{example}`")))
    }

    /// The problem with a `rule` that stands inside braces which are closed later. Parsing then
    /// goes on after those braces.
    pub fn nested_rule(&self, input: &'a str) -> Option<Problem> {
        let (after, _) = self.keyword("rule")(input).ok()?;
        let mut rest = after;
        let mut open = 1;
        while open > 0 {
            let starts_line = rest[..rest.offset(self.skip(rest))].ends_with('\n');
            match self.next_token(rest) {
                "{" => open += 1,
                "}" => open -= 1,
                "rule" => {}
                _ if self.skip(rest).is_empty()
                    || self.skip(rest).starts_with("/*")
                    || self.starts_item(rest, starts_line) =>
                {
                    return None;
                }
                _ => {}
            }
            rest = self.after_token(rest);
        }
        self.resume_at.set(Some(rest));
        let hint = if self.is_v2() {
            "end one rule with its `}` before the next begins"
        } else {
            "a shape with several rules has no braces of its own: write `shape NAME`, and then each `rule { … }`"
        };
        Some(
            Problem::error(self.span(input, after), "a rule cannot stand inside braces").hint(hint),
        )
    }

    /// The error for a keyword where a name belongs.
    fn keyword_as_name(&self, input: &'a str) -> Problem {
        let word = self.next_token(input);
        let role = match TermKind::from_name(word, self.version) {
            Some(kind) if kind.name() == word => "an adjustment".to_owned(),
            Some(kind) => format!("short for the adjustment `{}`", kind.name()),
            None => "part of the language".to_owned(),
        };
        Problem::error(
            self.next_span(input),
            format!("`{word}` is a keyword, so it cannot be a name"),
        )
        .hint(format!("`{word}` is {role}; choose another name, such as `{word}_`"))
    }

    /// The error for a missing closing bracket, where `rest` stands in its place.
    pub fn unclosed(
        &self,
        opened: Span,
        [open, close]: [&str; 2],
        instead: &str,
        rest: &'a str,
    ) -> Problem {
        if let Some(slip) = self.known_slip(rest) {
            return slip;
        }
        let next = self.skip(rest);
        let token = self.next_token(rest);
        let after = self.after_token(rest);
        let starts_line = rest[..rest.offset(next)].contains('\n');
        // The next call's name may have been taken for a value.
        let starts_call = self.starts_name(next)
            && color_name_hint(token).is_none()
            && self.skip(after).starts_with(['[', '{'])
            || instead == TERM
                && token == "["
                && self.starts_name(last_word(&self.text[..self.text.offset(rest)]));
        let closes_another = matches!(token, ")" | "]" | "}") && close != "}";
        if token.is_empty()
            || closes_another
            || self.starts_item(next, starts_line)
            || (starts_call && close != "}")
        {
            return Problem::error(opened, format!("this `{open}` is never closed"))
                .hint(format!("add the `{close}` that ends it"));
        }
        let problem = self.expected(
            &if instead.is_empty() {
                format!("`{close}`")
            } else {
                format!("{instead} or `{close}`")
            },
            rest,
        );
        match token {
            "*" | "/" | "^" | "<" | ">" if instead == TERM => problem.hint(PARENTHESES),
            "," if instead == TERM => {
                problem.hint("put spaces, not commas, between the parts of an adjustment")
            }
            "|" if instead == TERM && !self.is_v2() => problem.hint(
                "version 3 has no target colour: give a share and a target, as in `b 0.1 0.8`",
            ),
            _ if instead == TERM && self.word(next).is_ok() => {
                unknown_term(self.next_span(rest), token)
            }
            "=" if close == ")" => problem.hint("write `==` to compare"),
            ";" if close == "}" => problem.hint("statements need no `;` between them"),
            _ if close == "}"
                && !self.is_v2()
                && self.number(next).is_ok()
                && self.symbol("*")(after).is_ok() =>
            {
                self.mixture(rest, "`N * { … }` is a version 2 loop", "write `loop N [ … ]`")
            }
            _ => problem,
        }
    }

    /// The error for something of the other version, with what to write in its place.
    fn mixture(&self, input: &'a str, what: &str, remedy: &str) -> Problem {
        Problem::error(
            self.next_span(input),
            format!("{what}, but this file is version {}", self.version as u8),
        )
        .hint(format!("{remedy}: {ONE_VERSION}"))
    }

    /// The error for a call or loop with no adjustment after it.
    pub fn missing_adjustment(&self, input: &'a str) -> Problem {
        let before = &self.text[..self.text.offset(input)];
        let token = self.next_token(input);
        let previous = last_word(before);
        let brace_holds_terms = self.symbol("{")(input).is_ok_and(|(inside, ())| {
            self.term_name(inside).is_ok() || self.symbol("}")(inside).is_ok()
        });
        if !self.is_v2() && brace_holds_terms {
            return self.mixture(input, "an adjustment in `{ }` is version 2", "write `[ ]`");
        }
        if let Some(slip) = self.known_slip(input) {
            return slip;
        }
        if self.is_v2()
            && (matches!(token, "(" | "=")
                || matches!(previous, "loop" | "if" | "switch" | "clone" | "shape"))
        {
            return self.mixture(
                previous,
                "variables, parameters and `loop` are version 3",
                "use `shape NAME` and `[ ]` everywhere, or do without",
            );
        }
        let brackets = if self.is_v2() { "{}" } else { "[]" };
        // In `LINTO(1, 1)` the word at fault stands before the arguments.
        let callee = before.ends_with(')').then(|| opening_parenthesis(before)).flatten();
        if let Some(slip) = callee
            .filter(|&at| {
                matches!(last_word(before[..at].trim_end()), "CIRCLE" | "SQUARE" | "TRIANGLE")
            })
            .and_then(|opening| self.wrong_brackets(&self.text[opening..]))
        {
            return slip;
        }
        let previous = callee.map_or(previous, |opening| last_word(&before[..opening]));
        let span = if previous.is_empty() {
            self.next_span(input)
        } else {
            self.span(previous, &self.text[self.text.offset(previous) + previous.len()..])
        };
        let problem = Problem::error(span, "an adjustment must follow here");
        let terms = self.symbol("<")(input).map_or(input, |(inside, ())| inside);
        if self.starts_term_with_value(terms) {
            let example = if self.is_v2() { "{ s 0.5 }" } else { "[s 0.5]" };
            return problem.hint(format!("put its terms in brackets, as in `{example}`"));
        }
        let keywords = ["loop", "switch", "transform", "clone", "finally", "else"]
            .into_iter()
            .chain(crate::syntax::tree::Operation::names());
        problem
            .hint(format!("add `{brackets}` if there is nothing to adjust"))
            .suggest(previous, keywords)
    }

    /// The error for a term with nothing after its name.
    pub fn missing_value(&self, name: &'a str, rest: &'a str) -> Problem {
        let term = self.next_token(name);
        let next = self.next_token(rest);
        if matches!(next, "=" | ":") {
            let problem =
                Problem::error(self.next_span(rest), format!("an adjustment takes no `{next}`"));
            return problem
                .hint(format!("put the value straight after the name, as in `{term} 1`"));
        }
        if let Some(slip) = self.known_slip(name).or_else(|| self.known_slip(rest)) {
            return slip;
        }
        let term = &self.skip(name)[..self.skip(name).offset(rest)];
        let problem = Problem::error(self.span(name, rest), format!("`{term}` needs a value"));
        if next == "[" {
            problem.hint("an adjustment inside another needs parentheses, as in `trans ([r 5])`")
        } else if self.is_keyword(next) {
            let sum = self.after_token(rest).starts_with(['+', '-', '*', '/']);
            problem.hint(format!(
                "`{next}` is a keyword, so it cannot be a variable{}",
                if sum { format!("; also, {PARENTHESES}") } else { String::new() }
            ))
        } else {
            problem.hint(format!("give it a number, as in `{term} 0.5`"))
        }
    }

    /// The error for a word that stands where a type belongs.
    pub fn unknown_type(&self, input: &'a str, word: &str) -> Problem {
        Problem::error(self.next_span(input), format!("`{word}` is not a type"))
            .hint("the types are `number`, `natural`, `vector2` to `vector99`, `adjustment` and `shape`; commas separate parameters")
            .suggest(word, ["number", "natural", "adjustment", "shape"])
    }

    /// The error for text at the top level that starts nothing.
    pub fn not_an_item(&self, input: &'a str) -> Problem {
        let token = self.next_token(input);
        let after = self.after_token(input);
        let is_definition = self.starts_name(input) && self.skip(after).starts_with(['=', '(']);
        if let Some(slip) = self.known_slip(after).filter(|_| self.is_hyphen_in_name(after)) {
            return slip;
        }
        if let Some(slip) = self.wrong_brackets(self.skip(input)) {
            return slip;
        }
        match (self.is_v2(), token) {
            (false, "rule") => self.mixture(
                input,
                "`rule NAME` is version 2",
                "write `shape NAME` and then `rule { … }`",
            ),
            (false, "include") => self.mixture(input, "`include` is version 2", "write `import`"),
            (false, "background") => {
                self.mixture(input, "`background` is version 2", "write `CF::Background = [ … ]`")
            }
            (false, "tile") => {
                self.mixture(input, "`tile` is version 2", "write `CF::Tile = [ … ]`")
            }
            (false, "size") if self.equals(after).is_err() => {
                self.mixture(input, "`size` is version 2", "write `CF::Size = [ … ]`")
            }
            (true, "shape") => {
                self.mixture(input, "`shape` is version 3", "write `rule NAME { … }`")
            }
            (true, "import") => self.mixture(input, "`import` is version 3", "write `include`"),
            (true, _) if is_definition => self.mixture(
                input,
                "definitions are version 3",
                "write `shape NAME` and `[ ]` everywhere",
            ),
            (true, "[" | "(") => self.mixture(
                input,
                "a start shape with an adjustment or arguments is version 3",
                "call it from a rule",
            ),
            (_, "}") => Problem::error(self.next_span(input), "this `}` closes nothing")
                .hint("remove it, or add the `{` that it should match"),
            (old, _) => {
                let what = if old {
                    "`rule`, `path`, `startshape` or a directive"
                } else {
                    "`shape`, `rule`, `path`, `startshape` or a definition"
                };
                let problem = self.expected(what, input);
                let is_call = self.starts_name(input) && self.skip(after).starts_with('[');
                let problem = if is_call {
                    problem.hint(
                        "a shape is drawn from inside a rule, as in `shape Main { SQUARE [] }`",
                    )
                } else {
                    problem
                };
                let keywords = [
                    "startshape",
                    "shape",
                    "rule",
                    "path",
                    "import",
                    "include",
                    "background",
                    "number",
                    "natural",
                    "adjustment",
                ];
                if problem.hint.is_some() { problem } else { problem.suggest(token, keywords) }
            }
        }
    }
}

/// How to write the colour that this word names, if it names one.
pub fn color_name_hint(word: &str) -> Option<String> {
    let terms = match word.to_lowercase().as_str() {
        "red" => "hue 0 sat 1 b 1",
        "orange" => "hue 30 sat 1 b 1",
        "yellow" => "hue 60 sat 1 b 1",
        "green" => "hue 120 sat 1 b 0.6",
        "cyan" => "hue 180 sat 1 b 1",
        "blue" => "hue 240 sat 1 b 1",
        "purple" => "hue 280 sat 1 b 0.7",
        "pink" => "hue 340 sat 0.4 b 1",
        "white" => "sat -1 b 1",
        "black" => "b -1",
        "grey" | "gray" => "sat -1 b 0.5",
        _ => return None,
    };
    Some(format!("colours have no names: for {word}, write `{terms}`"))
}

/// The error for a word that stands where a term could, and is neither a term nor a variable.
pub fn unknown_term(span: Span, word: &str) -> Problem {
    let problem = Problem::error(span, format!("`{word}` is neither an adjustment nor a variable"));
    let foreign = match word.to_lowercase().as_str() {
        "color" | "colour" | "fill" | "rgb" | "hsb" | "hsv" => Some(
            "a colour is given by hue, saturation and brightness, as in `hue 0 sat 1 b 1` for red"
                .to_owned(),
        ),
        "opacity" | "transparency" => Some("`a -0.5` makes a shape half transparent".to_owned()),
        _ => color_name_hint(word),
    };
    if let Some(hint) = foreign {
        return problem.hint(hint);
    }
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
    if stem != word && TermKind::from_name(stem, crate::syntax::tree::Version::Three).is_some() {
        return problem
            .hint(format!("put a space before the number: `{stem} {}`", &word[stem.len()..]));
    }
    let names = TermKind::NAMED.map(|(name, _)| name);
    let shares_start = |name: &&str| {
        name.len() > 2 && word.len() > 2 && name.as_bytes()[..3] == word.as_bytes()[..3]
    };
    match if word == "scale" { Some("size") } else { names.into_iter().find(shares_start) } {
        Some(meant) => problem.respell(word, meant).suggest(word, names),
        None => problem.suggest(word, names),
    }
}
