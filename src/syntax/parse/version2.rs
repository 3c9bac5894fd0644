//! The grammar of version 2.

use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::opt;
use nom::multi::many0;

use super::parser::{Outcome, Parser, fail, no_match};
use crate::base::diagnostic::{Problem, Span};
use crate::model::flags::Flags;
use crate::syntax::tree::{
    Args, Definition, Expr, ExprKind, ItemKind, Loop, Name, Operation, Segment, Statement,
    StatementKind, Term, TermKind, Version,
};

impl<'a> Parser<'a> {
    /// A rule, a path, a start shape or a directive.
    pub fn v2_item(&self, input: &'a str) -> Outcome<'a, ItemKind> {
        let (rest, word) = self.word(input)?;
        let mut shape_name = self.required("a shape's name", |input| self.v2_shape_name(input));
        let block = self.required("`{`", |input| self.v2_block(input));
        let setting = match word {
            "startshape" => {
                return shape_name(rest).map(|(rest, shape)| {
                    (rest, ItemKind::Start { shape, args: Args::NONE, adjustment: None })
                });
            }
            "include" => {
                return self
                    .file_name(rest)
                    .map(|(rest, file)| (rest, ItemKind::Import { namespace: None, file }));
            }
            "rule" => {
                let (rest, (shape, weight, body)) =
                    (shape_name, opt(|input| self.weight(input)), block).parse(rest)?;
                return Ok((rest, ItemKind::Rule { shape, weight, body }));
            }
            "path" => {
                return (shape_name, block)
                    .map(|(name, body)| ItemKind::Path { name, params: Vec::new(), body })
                    .parse(rest);
            }
            "background" => "CF::Background",
            "tile" => "CF::Tile",
            "size" | "s" => "CF::Size",
            "time" => "CF::Time",
            _ => return no_match(),
        };
        let name = Name { text: setting.into(), span: self.span(input, rest) };
        let (rest, adjustment) = self.adjustment(rest)?;
        Ok((
            rest,
            ItemKind::Variable(Definition {
                name,
                value: Expr { span: adjustment.span, kind: ExprKind::Adjustment(adjustment) },
            }),
        ))
    }

    /// Statements between braces.
    fn v2_block(&self, input: &'a str) -> Outcome<'a, Vec<Statement>> {
        self.bracketed(input, ["{", "}"], "a shape", many0(|input| self.v2_statement(input)))
    }

    /// A call, a loop or a path operation.
    fn v2_statement(&self, input: &'a str) -> Outcome<'a, Statement> {
        let (rest, kind) = self
            .attempt(
                input,
                alt((
                    |input| self.v2_loop(input),
                    |input| self.v2_operation(input),
                    |input| self.v2_call(input),
                )),
            )
            .or_else(|mismatch| self.foreign_loop(input).map_or(Err(mismatch), fail))?;
        Ok((rest, Statement { kind, span: self.span(input, rest) }))
    }

    /// A shape's name and its adjustment.
    fn v2_call(&self, input: &'a str) -> Outcome<'a, StatementKind> {
        let (rest, name) = self.v2_shape_name(input)?;
        // After an unclosed rule, `path` starts the next item.
        if &*name.text == "path" && self.word(rest).is_ok() {
            return no_match();
        }
        let (rest, adjustment) = self.adjustment(rest)?;
        Ok((
            rest,
            StatementKind::Call {
                shape: Expr { span: name.span, kind: ExprKind::Name(name) },
                adjustment,
            },
        ))
    }

    /// `N * { … }` and what it repeats.
    fn v2_loop(&self, input: &'a str) -> Outcome<'a, StatementKind> {
        let (rest, (value, text)) = self.number(input)?;
        let bounds = Expr {
            kind: ExprKind::Number { value, text: text.into() },
            span: self.span(input, rest),
        };
        let single =
            (|input| self.nested(input, |input| self.v2_statement(input))).map(|only| vec![only]);
        let body = self.required("a shape or `{`", alt((|input| self.v2_block(input), single)));
        let (rest, ((), adjustment, body)) =
            (self.required("`*`", self.symbol("*")), |input| self.adjustment(input), body)
                .parse(rest)?;
        Ok((
            rest,
            StatementKind::Loop(Box::new(Loop {
                version: Version::Two,
                index: None,
                bounds,
                adjustment,
                body,
                finally: Vec::new(),
            })),
        ))
    }

    /// A path operation, whose numbers are given as terms.
    fn v2_operation(&self, input: &'a str) -> Outcome<'a, StatementKind> {
        let (rest, word) = self.word(input)?;
        let Some(operation) = Operation::from_name(word) else { return no_match() };
        let (rest, adjustment) = self.adjustment(rest)?;
        match positional_args(operation, adjustment.terms, adjustment.span) {
            Ok(args) => Ok((rest, StatementKind::Operation { operation, args })),
            Err(problem) => fail(problem),
        }
    }
}

/// Puts an operation's named terms in the order of version 3, with defaults for the missing ones.
fn positional_args(
    operation: Operation,
    terms: Vec<Term>,
    span: Span,
) -> Result<Vec<Expr>, Problem> {
    let mut values: [Option<Expr>; 9] = Default::default();
    let mut flags = Flags::NONE;
    for term in terms {
        let slots = match (term.kind, operation.segment) {
            (TermKind::Flags, _) => {
                if let [Expr { kind: ExprKind::Flags(more), .. }] = term.args[..] {
                    flags = flags | more;
                }
                continue;
            }
            (TermKind::X, segment) if segment != Segment::Close => 0..2,
            (TermKind::Y, segment) if segment != Segment::Close => 1..2,
            (TermKind::Coordinate(index @ 0..4), Segment::Curve)
            | (TermKind::Coordinate(index @ 4..), Segment::Arc) => {
                usize::from(index) + 2..usize::from(index) + 3
            }
            (TermKind::Rotate, Segment::Arc) => 8..9,
            (kind, _) => {
                return Err(Problem::error(
                    term.span,
                    format!("`{}` takes no `{}`", operation.name(), kind.name()),
                ));
            }
        };
        if term.args.len() > slots.len() {
            return Err(Problem::error(
                term.span,
                format!("too many values for `{}`", term.kind.name()),
            ));
        }
        slots.zip(term.args).for_each(|(slot, value)| values[slot] = Some(value));
    }
    let [x, y, x1, y1, x2, y2, rx, ry, r] = values;
    let or = |value: Option<Expr>, default: f64| {
        value.unwrap_or(Expr { kind: ExprKind::Number { value: default, text: "".into() }, span })
    };
    let pair = |x: Option<Expr>, y: Option<Expr>, default| {
        (x.is_some() || y.is_some()).then(|| [or(x, default), or(y, default)])
    };
    let mut args =
        if operation.segment == Segment::Close { Vec::new() } else { vec![or(x, 0.0), or(y, 0.0)] };
    match (operation.segment, pair(rx, ry, 1.0), pair(x1, y1, 0.0)) {
        (Segment::Arc, Some(radii), _) => args.extend(radii.into_iter().chain([or(r, 0.0)])),
        (Segment::Arc, None, _) => args.push(or(r, 1.0)),
        (Segment::Curve, _, Some(control)) => args.extend(control),
        (Segment::Curve, _, None) => flags = flags | Flags::CONTINUOUS,
        _ => {}
    }
    args.extend(pair(x2, y2, 0.0).into_iter().flatten());
    args.push(Expr { kind: ExprKind::Flags(flags), span });
    Ok(args)
}
