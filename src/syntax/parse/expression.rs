//! Expressions, which both versions share.

use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::{opt, value};
use nom::multi::{many0, separated_list1};
use nom::sequence::terminated;

use super::parser::{Outcome, Parser, no_match};
use crate::syntax::tree::{
    Args, Definition, Expr, ExprKind, Name, Operator, TermKind, UnaryOperator,
};

impl<'a> Parser<'a> {
    /// Gives a parsed expression the span from `input` to its end.
    fn spanned(&self, input: &'a str, (rest, kind): (&'a str, ExprKind)) -> (&'a str, Expr) {
        (rest, Expr { kind, span: self.span(input, rest) })
    }

    /// One or more expressions between commas.
    pub fn members(&self, input: &'a str) -> Outcome<'a, Vec<Expr>> {
        separated_list1(self.symbol(","), |input| self.operation(input, 0)).parse(input)
    }

    /// As [`Parser::members`], but as one expression.
    pub fn list(&self, input: &'a str) -> Outcome<'a, Expr> {
        let (rest, members) = self.members(input)?;
        Ok(match <[Expr; 1]>::try_from(members) {
            Ok([only]) => (rest, only),
            Err(members) => self.spanned(input, (rest, ExprKind::List(members))),
        })
    }

    /// Runs a parser between `(` and `)`.
    pub fn parenthesised<T>(
        &self,
        input: &'a str,
        inner: impl FnMut(&'a str) -> Outcome<'a, T>,
    ) -> Outcome<'a, T> {
        self.bracketed(input, ["(", ")"], "an operator, `,`", inner)
    }

    /// `()`, `(=)` or `(a, b, …)`.
    pub fn args(&self, input: &'a str) -> Outcome<'a, Args> {
        self.parenthesised(input, |inside| {
            if self.symbol(")")(inside).is_ok() {
                return Ok((inside, Args::NONE));
            }
            alt((
                (|input| self.equals(input)).map(|()| Args::Inherited),
                (|input| self.members(input)).map(Args::Given),
            ))
            .parse(inside)
        })
    }

    /// `name = list`.
    pub fn definition(&self, input: &'a str) -> Outcome<'a, Definition> {
        let (rest, (name, (), value)) = self.attempt(
            input,
            (|input| self.name(input), |input| self.equals(input), |input| self.list(input)),
        )?;
        Ok((rest, Definition { name, value }))
    }

    /// The binary operator that comes next, if one does.
    fn operator(&self, input: &'a str) -> Option<(&'a str, Operator)> {
        let input = self.skip(input);
        if input.starts_with(|c: char| c.is_ascii_alphanumeric() || "()[]{},;".contains(c))
            || input.starts_with("/*")
        {
            return None;
        }
        // For Context Free 2.2, `--` is a subtraction and a sign.
        let (rest, operator) = Operator::SPELLINGS
            .into_iter()
            .filter(|(symbol, _)| !(self.is_2_2 && *symbol == "--"))
            .find_map(|(symbol, operator)| Some((self.strip_symbol(input, symbol)?, operator)))?;
        // `_name` followed by `=`, `[` or `(` … `)` `=` starts the next statement; it is no
        // subtraction.
        let starts_statement = || {
            self.word(input)
                .is_ok_and(|(rest, word)| word.len() > 1 && self.starts_call_or_definition(rest))
        };
        (!input.starts_with('_') || !starts_statement()).then_some((rest, operator))
    }

    /// Whether the text after a name makes that name the start of a call or a definition.
    fn starts_call_or_definition(&self, after_name: &'a str) -> bool {
        let before_equals = after_name
            .strip_prefix('(')
            .and_then(|inside| inside.split_once([')', '(', '\n']))
            .map_or(after_name, |(_, rest)| rest);
        self.equals(before_equals).is_ok()
            || self.symbol("[")(before_equals).is_ok_and(|(inside, ())| self.starts_terms(inside))
    }

    /// An expression whose operators bind at least as tightly as `loosest`.
    fn operation(&self, input: &'a str, loosest: u8) -> Outcome<'a, Expr> {
        let (mut rest, first) = self.unary(input)?;
        let mut chain = Vec::new();
        while let Some((after, operator)) =
            self.operator(rest).filter(|(_, operator)| operator.precedence() >= loosest)
        {
            // Only `^` binds to the right.
            let tighter = operator.precedence() + u8::from(operator != Operator::Power);
            let (after, operand) = self.nested(after, |after| self.operation(after, tighter))?;
            chain.push((operator, operand));
            rest = after;
        }
        Ok(self.chained(input, rest, first, chain))
    }

    /// Operands with the operators between them, grouped by precedence.
    fn chained(
        &self,
        input: &'a str,
        rest: &'a str,
        first: Expr,
        chain: Vec<(Operator, Expr)>,
    ) -> (&'a str, Expr) {
        if chain.is_empty() {
            (rest, first)
        } else {
            self.spanned(input, (rest, ExprKind::Chain { first: Box::new(first), rest: chain }))
        }
    }

    /// A `+` or a `-`.
    fn sign(&self, input: &'a str) -> Outcome<'a, UnaryOperator> {
        alt((
            value(UnaryOperator::Minus, self.symbol("-")),
            value(UnaryOperator::Plus, self.symbol("+")),
        ))
        .parse(input)
    }

    /// An operand with any signs and `!` before it.
    fn unary(&self, input: &'a str) -> Outcome<'a, Expr> {
        let (rest, operator) =
            opt(alt((|input| self.sign(input), value(UnaryOperator::Not, self.symbol("!")))))
                .parse(input)?;
        if let Some(operator) = operator {
            let (rest, operand) =
                self.nested(rest, |rest| self.operation(rest, Operator::Power.precedence()))?;
            return Ok(self
                .spanned(input, (rest, ExprKind::Unary { operator, operand: Box::new(operand) })));
        }
        let literal = |input| {
            self.v3_adjustment(input)
                .map(|(rest, literal)| self.spanned(input, (rest, ExprKind::Adjustment(literal))))
        };
        self.required("a value", alt((|input| self.primary(input), literal)))(input)
    }

    /// An argument of a term: a primary with signs and ranges, and no other operator.
    pub fn simple(&self, input: &'a str) -> Outcome<'a, Expr> {
        let (mut rest, first) = self.signed(input)?;
        let mut chain = Vec::new();
        while let Some((after, operator @ (Operator::Range | Operator::PlusMinus))) =
            self.operator(rest)
        {
            let (after, operand) = self.required("a value", |input| self.signed(input))(after)?;
            chain.push((operator, operand));
            rest = after;
        }
        Ok(self.chained(input, rest, first, chain))
    }

    /// A primary expression that may have a sign.
    fn signed(&self, input: &'a str) -> Outcome<'a, Expr> {
        let Ok((rest, operator)) = self.sign(input) else { return self.primary(input) };
        let (rest, operand) =
            self.nested(rest, self.required("a value", |input| self.signed(input)))?;
        Ok(self.spanned(input, (rest, ExprKind::Unary { operator, operand: Box::new(operand) })))
    }

    /// An expression with no operator outside its brackets.
    fn primary(&self, input: &'a str) -> Outcome<'a, Expr> {
        self.step(input)?;
        let number = alt((
            |input| self.hexadecimal(input),
            |input| self.number(input),
            value((f64::INFINITY, ""), self.symbol("∞")),
        ));
        let number = number.map(|(value, text)| ExprKind::Number { value, text: text.into() });
        let paren = (|input| self.parenthesised(input, |inside| self.list(inside)))
            .map(|inner| ExprKind::Paren(Box::new(inner)));
        let parsed =
            alt((number, paren, |input| self.let_expression(input), |input| self.named(input)))
                .parse(input)?;
        Ok(self.spanned(input, parsed))
    }

    /// `let(name = value; body)`.
    pub fn let_expression(&self, input: &'a str) -> Outcome<'a, ExprKind> {
        let (rest, word) = alt((self.keyword("let"), self.keyword("LET"))).parse(input)?;
        if word == "LET" {
            // Without a variable it is a call of a function of that name.
            (self.symbol("("), |input| self.word(input), |input| self.equals(input)).parse(rest)?;
            self.note_extension(self.span(input, rest), "`LET`");
        }
        let inner = |inside| {
            let variable =
                terminated(|input| self.definition(input), self.required("`;`", self.symbol(";")));
            let (rest, (variables, body)) =
                (many0(variable), |input| self.list(input)).parse(inside)?;
            Ok((rest, ExprKind::Let { variables, body: Box::new(body) }))
        };
        self.required("`(`", |rest| self.parenthesised(rest, inner))(rest)
    }

    /// A name alone, with arguments, or with an index.
    fn named(&self, input: &'a str) -> Outcome<'a, ExprKind> {
        if let Ok((rest, word)) = self.keyword("if")(input) {
            let (rest, args) = self.required("`(`", |input| self.args(input))(rest)?;
            return Ok((rest, ExprKind::Call { name: self.make_name(word), args }));
        }
        let (rest, name) = self.name(input)?;
        if rest.strip_prefix('[').is_some_and(|inside| !self.starts_terms(inside)) {
            let (rest, index) =
                self.bracketed(rest, ["[", "]"], "an operator, `,`", |inside| self.list(inside))?;
            return Ok((rest, ExprKind::Index { name, index: Box::new(index) }));
        }
        self.with_args(rest, name)
    }

    /// A name, with the arguments that follow it if there are any.
    pub fn with_args(&self, input: &'a str, name: Name) -> Outcome<'a, ExprKind> {
        let (rest, Some(args)) = opt(|input| self.args(input)).parse(input)? else {
            return Ok((input, ExprKind::Name(name)));
        };
        if &*name.text == "rand_static" {
            self.record_static_sample(rest);
        }
        Ok((rest, ExprKind::Call { name, args }))
    }

    /// Whether this, just inside a `[`, is an adjustment and not an index.
    pub fn starts_terms(&self, inside: &'a str) -> bool {
        self.skip(inside).starts_with(['[', ']']) || self.term_name(inside).is_ok()
    }

    /// The name of a term in this file's version.
    pub fn term_name(&self, input: &'a str) -> Outcome<'a, TermKind> {
        let (rest, word) = self.word(input)?;
        TermKind::from_name(word, self.version).map_or_else(no_match, |kind| Ok((rest, kind)))
    }
}
