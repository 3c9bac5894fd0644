//! The grammar of version 3.

use nom::Parser as _;
use nom::branch::alt;
use nom::combinator::opt;
use nom::multi::{many0, separated_list0};
use nom::sequence::{preceded, terminated};

use super::parser::{Outcome, Parser, fail, no_match};
use crate::base::diagnostic::Problem;
use crate::syntax::tree::{
    Args, Case, Expr, ExprKind, Function, ItemKind, Loop, Name, Operation, Param, Statement,
    StatementKind, TypeName, Version,
};

/// What a text starts with. Names are in the form in which they are compared.
#[derive(Debug, PartialEq, Eq)]
pub enum Head {
    Variable(String),
    Function(String),
    Import,
}

impl Head {
    /// The name that is defined.
    pub fn into_name(self) -> Option<String> {
        match self {
            Self::Variable(name) | Self::Function(name) => Some(name),
            Self::Import => None,
        }
    }
}

impl<'a> Parser<'a> {
    /// What the text starts with, up to the `=` of a definition.
    pub fn head(&self) -> Option<Head> {
        let equals = |input| self.equals(input);
        let variable = terminated(|input| self.name(input), equals)
            .map(|name| Head::Variable(name.key().into()));
        let function = terminated(|input| self.param(input), (|input| self.params(input), equals))
            .map(|Param { name, .. }| Head::Function(name.key().into()));
        let import = self.keyword("import").map(|_| Head::Import);
        alt((import, variable, function)).parse(self.text).ok().map(|(_, head)| head)
    }

    /// `shape NAME { … }` gives two: the declaration and the rule.
    pub fn item(&self, input: &'a str) -> Outcome<'a, Vec<ItemKind>> {
        let (rest, word) = self.word(input)?;
        let (rest, kind) = match word {
            "shape" => return self.shape(rest),
            "startshape" => {
                let (rest, (shape, args, adjustment)) = (
                    self.shape_name(),
                    opt(|input| self.args(input)),
                    opt(|input| self.v3_adjustment(input)),
                )
                    .parse(rest)?;
                (rest, ItemKind::Start { shape, args: args.unwrap_or(Args::NONE), adjustment })
            }
            "import" => {
                let namespace = preceded(
                    self.symbol("@"),
                    self.required("a namespace", |input| self.name(input)),
                );
                (opt(namespace), |input| self.file_name(input))
                    .map(|(namespace, file)| ItemKind::Import { namespace, file })
                    .parse(rest)?
            }
            "rule" if self.word(rest).is_err() => {
                let (after, (weight, body)) = (
                    opt(|input| self.weight(input)),
                    self.required("`{`", |input| self.block(input)),
                )
                    .parse(rest)?;
                let Some(shape) = self.latest_shape.borrow().clone() else {
                    return fail(
                        Problem::error(self.span(input, rest), "this rule belongs to no shape")
                            .hint("put `shape NAME` before it"),
                    );
                };
                (after, ItemKind::Rule { shape, weight, body })
            }
            "path" => {
                let (rest, (name, params, body)) = (
                    self.shape_name(),
                    opt(|input| self.params(input)),
                    self.required("`{`", |input| self.block(input)),
                )
                    .parse(rest)?;
                let params = self.declared_params(&name, params);
                (rest, ItemKind::Path { name, params, body })
            }
            _ => alt(((|input| self.definition(input)).map(ItemKind::Variable), |input| {
                self.function(input)
            }))
            .parse(input)?,
        };
        Ok((rest, vec![kind]))
    }

    /// A parser for a shape's name, which must be there.
    fn shape_name(&self) -> impl FnMut(&'a str) -> Outcome<'a, Name> {
        self.required("a shape's name", |input| self.name(input))
    }

    /// What follows `shape`: a declaration, with or without a rule, or a function that returns a
    /// shape.
    fn shape(&self, input: &'a str) -> Outcome<'a, Vec<ItemKind>> {
        self.forget_latest_shape(input);
        let (rest, (name, params)) =
            (self.shape_name(), opt(|input| self.params(input))).parse(input)?;
        let params = match (params, self.equals(rest)) {
            (Some(params), Ok((rest, ()))) => {
                let (rest, body) = self.list(rest)?;
                return Ok((
                    rest,
                    vec![ItemKind::Function(Function {
                        name,
                        result: TypeName::Shape,
                        params,
                        body,
                    })],
                ));
            }
            (params, _) => self.declared_params(&name, params),
        };
        self.latest_shape.replace(Some(name.clone()));
        let (rest, body) = opt(|input| self.block(input)).parse(rest)?;
        let rule = body.map(|body| ItemKind::Rule { shape: name.clone(), weight: None, body });
        Ok((rest, [ItemKind::Shape { name, params }].into_iter().chain(rule).collect()))
    }

    /// Gives the rules that follow to a shape with an empty name. Even a broken declaration must
    /// take the rules after it, or each of them would be an error too.
    pub fn forget_latest_shape(&self, at: &'a str) {
        self.latest_shape.replace(Some(Name { text: "".into(), span: self.next_span(at) }));
    }

    /// The parameters of a shape or path, which has none if it has no list.
    fn declared_params(&self, name: &Name, list: Option<Vec<Param>>) -> Vec<Param> {
        if list.as_ref().is_some_and(Vec::is_empty) {
            self.note_extension(name.span, "an empty list of parameters");
        }
        list.unwrap_or_default()
    }

    /// The definition of a function.
    fn function(&self, input: &'a str) -> Outcome<'a, ItemKind> {
        let (rest, (Param { type_name: result, name }, params)) =
            (|input| self.param(input), |input| self.params(input)).parse(input)?;
        let (rest, body) =
            preceded(self.required("`=`", |input| self.equals(input)), |input| self.list(input))
                .parse(rest)?;
        Ok((rest, ItemKind::Function(Function { name, result, params, body })))
    }

    /// Parameters between parentheses.
    pub fn params(&self, input: &'a str) -> Outcome<'a, Vec<Param>> {
        self.bracketed(input, ["(", ")"], "a parameter's name, `,`", |inside| {
            let (rest, params) =
                separated_list0(self.symbol(","), |input| self.param(input)).parse(inside)?;
            // Step over a dangling comma, so that the error points at what follows it.
            Ok((
                self.symbol(",")(rest)
                    .ok()
                    .filter(|(after, ())| self.symbol(")")(after).is_err())
                    .map_or(rest, |(after, ())| after),
                params,
            ))
        })
    }

    /// A name, with or without a type before it.
    pub fn param(&self, input: &'a str) -> Outcome<'a, Param> {
        let (after_first, first) = self.word(input)?;
        let length = first
            .strip_prefix("vector")
            .filter(|digits| !digits.starts_with('0'))
            .and_then(|digits| digits.parse().ok());
        let type_name = match (first, length) {
            _ if self.word(after_first).is_err() => {
                return self
                    .name(input)
                    .map(|(rest, name)| (rest, Param { type_name: TypeName::Number, name }));
            }
            ("number", _) => TypeName::Number,
            ("natural", _) => TypeName::Natural,
            ("adjustment", _) => TypeName::Adjustment,
            ("shape", _) => TypeName::Shape,
            (_, Some(length @ 2..=99)) => TypeName::Vector(length),
            _ if self.is_keyword(first) || self.depth() == 0 => return no_match(),
            _ => return fail(self.unknown_type(input, first)),
        };
        self.required("a name", |input| self.name(input))
            .map(|name| Param { type_name, name })
            .parse(after_first)
    }

    /// Statements between braces.
    fn block(&self, input: &'a str) -> Outcome<'a, Vec<Statement>> {
        self.bracketed(input, ["{", "}"], "a shape", many0(|input| self.statement(input)))
    }

    /// A block, or a single statement.
    fn body(&self, input: &'a str) -> Outcome<'a, Vec<Statement>> {
        let single =
            (|input| self.nested(input, |input| self.statement(input))).map(|only| vec![only]);
        self.required("a shape or `{`", alt((|input| self.block(input), single)))(input)
    }

    /// A statement, or the error for another language's loop.
    fn statement(&self, input: &'a str) -> Outcome<'a, Statement> {
        self.attempt(input, |input| self.plain_statement(input))
            .or_else(|mismatch| self.foreign_loop(input).map_or(Err(mismatch), fail))
    }

    /// A statement, told by its first word.
    fn plain_statement(&self, input: &'a str) -> Outcome<'a, Statement> {
        let (rest, word) = self.word(input)?;
        let (rest, kind) = match word {
            "loop" => self.repeat(rest)?,
            "if" => self.condition(input, rest)?,
            "switch" => self.switch(rest)?,
            "transform" | "trans" | "clone" => {
                let (rest, (entries, body)) =
                    (|input| self.list(input), |input| self.body(input)).parse(rest)?;
                (rest, StatementKind::Transform { entries, is_clone: word == "clone", body })
            }
            "path" => {
                let (rest, shape) =
                    self.required("a path's name", |input| self.callee(input))(rest)?;
                // With a body it is the next item, after a block that was left open.
                if self.symbol("{")(rest).is_ok() {
                    return no_match();
                }
                self.adjustment(rest).map(|(rest, adjustment)| {
                    (rest, StatementKind::Subpath { shape, adjustment })
                })?
            }
            _ if self.equals(rest).is_ok() => self
                .definition(input)
                .map(|(rest, definition)| (rest, StatementKind::Variable(definition)))?,
            _ => match Operation::from_name(word) {
                Some(operation) => self.operation_call(rest, operation)?,
                None => (|input| self.callee(input), |input| self.adjustment(input))
                    .map(|(shape, adjustment)| StatementKind::Call { shape, adjustment })
                    .parse(input)?,
            },
        };
        Ok((rest, Statement { kind, span: self.span(input, rest) }))
    }

    /// What a statement calls: a name with any arguments, or a `let`.
    fn callee(&self, input: &'a str) -> Outcome<'a, Expr> {
        let named = |input| self.name(input).and_then(|(rest, name)| self.with_args(rest, name));
        let (rest, kind) = alt((|input| self.let_expression(input), named)).parse(input)?;
        Ok((rest, Expr { kind, span: self.span(input, rest) }))
    }

    /// The arguments of a path operation.
    fn operation_call(&self, input: &'a str, operation: Operation) -> Outcome<'a, StatementKind> {
        match self.required("`(`", |input| self.args(input))(input)? {
            (rest, Args::Given(args)) => Ok((rest, StatementKind::Operation { operation, args })),
            (rest, Args::Inherited) => {
                fail(Problem::error(self.span(input, rest), "only a shape can take `(=)`"))
            }
        }
    }

    /// A `loop`, from after its keyword.
    fn repeat(&self, input: &'a str) -> Outcome<'a, StatementKind> {
        let index = opt(|input| {
            self.attempt(input, terminated(|input| self.name(input), |input| self.equals(input)))
        });
        let finally = opt(preceded(self.keyword("finally"), |input| self.body(input)))
            .map(Option::unwrap_or_default);
        let (rest, (index, bounds, adjustment, body, finally)) = (
            index,
            |input| self.list(input),
            |input| self.adjustment(input),
            |input| self.body(input),
            finally,
        )
            .parse(input)?;
        Ok((
            rest,
            StatementKind::Loop(Box::new(Loop {
                version: Version::Three,
                index,
                bounds,
                adjustment,
                body,
                finally,
            })),
        ))
    }

    /// The `if` statement, or the `if` expression as a shape.
    fn condition(&self, input: &'a str, after_if: &'a str) -> Outcome<'a, StatementKind> {
        let (rest, condition) = self.selector(after_if)?;
        if self.symbol("[")(rest).is_ok() {
            let args = match condition.kind {
                ExprKind::List(members) => members,
                _ => vec![condition],
            };
            let name = Name { text: "if".into(), span: self.span(input, after_if) };
            let shape = Expr {
                kind: ExprKind::Call { name, args: Args::Given(args) },
                span: self.span(input, rest),
            };
            return self
                .adjustment(rest)
                .map(|(rest, adjustment)| (rest, StatementKind::Call { shape, adjustment }));
        }
        let (rest, then) = self.body(rest)?;
        // `else:` belongs to a surrounding `switch`.
        let (rest, otherwise) = match self.keyword("else")(rest) {
            Ok((after, _)) if self.symbol(":")(after).is_err() => self.body(after)?,
            _ => (rest, Vec::new()),
        };
        Ok((rest, StatementKind::If { condition, then, otherwise }))
    }

    /// The expression in parentheses that a statement chooses by.
    fn selector(&self, input: &'a str) -> Outcome<'a, Expr> {
        self.required("`(`", |input| self.parenthesised(input, |inside| self.list(inside)))(input)
    }

    /// A `switch`, from after its keyword.
    fn switch(&self, input: &'a str) -> Outcome<'a, StatementKind> {
        let case = |input| {
            let mut label = alt((
                preceded(self.keyword("case"), |input| self.list(input)).map(Some),
                self.keyword("else").map(|_| None),
            ));
            let (rest, values) = label.parse(input)?;
            let span = self.span(input, rest);
            let (rest, body) =
                preceded(self.required("`:`", self.symbol(":")), |input| self.body(input))
                    .parse(rest)?;
            Ok((rest, Case { values, body, span }))
        };
        let cases = self.required("`{`", |input| {
            self.bracketed(input, ["{", "}"], "`case`, `else`", many0(case))
        });
        (|input| self.selector(input), cases)
            .map(|(value, cases)| StatementKind::Switch { value, cases })
            .parse(input)
    }
}
