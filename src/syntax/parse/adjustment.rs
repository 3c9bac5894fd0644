//! Adjustments and their terms.

use nom::Parser as _;
use nom::branch::alt;
use nom::multi::many0;

use super::hints::TERM;
use super::parser::{Outcome, Parser, fail, no_match};
use crate::base::diagnostic::Problem;
use crate::model::color::Channel;
use crate::model::flags::Flags;
use crate::syntax::tree::{Adjustment, Expr, ExprKind, Term, TermKind, UnaryOperator};

/// The words of version 2's `p` term.
pub const FLAG_WORDS: [(&str, Flags); 11] = [
    ("evenodd", Flags::EVEN_ODD),
    ("iso", Flags::ISO_WIDTH),
    ("miterjoin", Flags::NONE),
    ("roundjoin", Flags::ROUND_JOIN),
    ("beveljoin", Flags::BEVEL_JOIN),
    ("buttcap", Flags::NONE),
    ("squarecap", Flags::SQUARE_CAP),
    ("roundcap", Flags::ROUND_CAP),
    ("large", Flags::ARC_LARGE),
    ("cw", Flags::ARC_CLOCKWISE),
    ("align", Flags::ALIGN),
];

impl<'a> Parser<'a> {
    /// An adjustment in this file's version, which must be there.
    pub fn adjustment(&self, input: &'a str) -> Outcome<'a, Adjustment> {
        let outcome = if self.is_v2() {
            alt((
                |input| self.terms(input, ["{", "}"], false),
                |input| self.terms(input, ["[", "]"], true),
            ))
            .parse(input)
        } else {
            self.v3_adjustment(input)
        };
        match outcome {
            Err(nom::Err::Error(_)) => fail(self.missing_adjustment(input)),
            outcome => outcome,
        }
    }

    /// `[ … ]` or `[[ … ]]`.
    pub fn v3_adjustment(&self, input: &'a str) -> Outcome<'a, Adjustment> {
        if (self.symbol("["), self.symbol("[")).parse(input).is_err() {
            return self.terms(input, ["[", "]"], false);
        }
        let (rest, inner) =
            self.bracketed(input, ["[", "]"], "", |inside| self.terms(inside, ["[", "]"], true))?;
        Ok((rest, Adjustment { span: self.span(input, rest), ..inner }))
    }

    /// An adjustment's terms between a pair of brackets.
    fn terms(
        &self,
        input: &'a str,
        brackets: [&'static str; 2],
        is_ordered: bool,
    ) -> Outcome<'a, Adjustment> {
        let (rest, mut terms) =
            self.bracketed(input, brackets, TERM, many0(|input| self.term(input)))?;
        if self.is_2_2 {
            let last =
                terms.iter().rfind(|term| term.kind == TermKind::Flags).map(|term| term.span);
            terms.retain(|term| term.kind != TermKind::Flags || Some(term.span) == last);
        }
        // Spare room in these short lists would be half of a generated design's tree.
        terms.shrink_to_fit();
        terms.iter_mut().for_each(|term| term.args.shrink_to_fit());
        Ok((rest, Adjustment { terms, is_ordered, span: self.span(input, rest) }))
    }

    /// `|h` and its like, with no space after the bar.
    fn target_name(&self, input: &'a str) -> Outcome<'a, Channel> {
        let (after, ()) = self.symbol("|")(input)?;
        match self.term_name(after)? {
            (rest, TermKind::Color(channel))
                if self.is_v2() && self.skip(after).len() == after.len() =>
            {
                Ok((rest, channel))
            }
            _ => no_match(),
        }
    }

    /// One term with its values.
    fn term(&self, input: &'a str) -> Outcome<'a, Term> {
        let target = (|input| self.target_name(input)).map(TermKind::Target);
        let (after_name, mut kind) = alt((|input| self.term_name(input), target)).parse(input)?;
        let (mut rest, args) = match kind {
            TermKind::Flags => {
                self.flag_words(after_name).map(|(rest, flags)| (rest, vec![flags]))?
            }
            _ => many0(|input| self.simple(input)).parse(after_name)?,
        };
        if args.is_empty() {
            return fail(self.missing_value(input, after_name));
        }
        self.warn_of_bare_sums(&args);
        if let (TermKind::Color(channel), Ok((after, ()))) = (kind, self.symbol("|")(rest))
            && self.is_v2()
            && self.target_name(rest).is_err()
        {
            rest = after;
            kind = TermKind::ColorTowardTarget(channel);
        }
        let span = self.span(input, rest);
        if let Ok((after, ())) = self.symbol(";")(rest) {
            self.note_extension(self.span(rest, after), "`;` between terms");
            rest = after;
        }
        Ok((rest, Term { kind, args, span }))
    }

    /// `x n+1` is two arguments, `n` and `+1`, which its author rarely means.
    fn warn_of_bare_sums(&self, args: &[Expr]) {
        for pair in args.windows(2) {
            let ExprKind::Unary {
                operator: operator @ (UnaryOperator::Plus | UnaryOperator::Minus),
                operand,
            } = &pair[1].kind
            else {
                continue;
            };
            let space_before = pair[0].span.end < pair[1].span.start;
            let space_after = operand.span.start > pair[1].span.start + 1;
            if space_before == space_after
                && matches!(
                    pair[0].kind,
                    ExprKind::Name(_) | ExprKind::Index { .. } | ExprKind::Call { .. }
                )
            {
                let message = format!(
                    "this is two values, because `{}` in an adjustment is a sign",
                    operator.symbol()
                );
                self.report(
                    Problem::warning(pair[0].span.to(pair[1].span), message)
                        .hint(super::hints::PARENTHESES)
                        .lint("bare-sum"),
                );
            }
        }
    }

    /// The words after version 2's `p`, as flags.
    fn flag_words(&self, input: &'a str) -> Outcome<'a, Expr> {
        let (rest, words) = self.required(
            "a flag such as `evenodd`",
            alt((|input| self.quoted(input), |input| self.word(input))),
        )(input)?;
        let span = self.span(input, rest);
        let mut flags = Flags::NONE;
        for word in words.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()) {
            match FLAG_WORDS.iter().find(|(name, _)| *name == word) {
                Some(&(_, flag)) => flags = flags | flag,
                None => self.report(
                    Problem::warning(span, format!("unknown flag `{word}`"))
                        .lint("ignored-term")
                        .suggest(word, FLAG_WORDS.map(|(name, _)| name)),
                ),
            }
        }
        Ok((rest, Expr { kind: ExprKind::Flags(flags), span }))
    }
}
