//! The syntax tree as JSON. It is written out by hand so that the tree can change while the format
//! stays.

use serde_json::{Value, json};

use crate::base::budget::Budget;
use crate::base::diagnostic::Span;
use crate::base::diagnostic::display_path;
use crate::base::error::Failure;
use crate::model::flags::Flags;
use crate::syntax::load::Unit;
use crate::syntax::tree::{
    Adjustment, Args, Definition, Expr, ExprKind, File, ItemKind, Name, Param, Statement,
    StatementKind, TermKind, TypeName,
};

const VERSION: u32 = 1;

/// The whole design as one document.
pub fn design(unit: &Unit, budget: &Budget) -> Result<String, Failure> {
    /// How many times the memory of its tree a design takes as JSON values and text.
    const MEMORY_FACTOR: usize = 4;
    budget.check_memory(unit.memory.saturating_mul(MEMORY_FACTOR))?;
    let writer = Writer {
        line_starts: unit
            .sources
            .iter()
            .map(|source| source.text.match_indices('\n').map(|(at, _)| at as u32 + 1).collect())
            .collect(),
    };
    let files = unit.sources.iter().zip(unit.origins()).map(|(source, origin)| {
        json!({ "path": display_path(&source.path), "language": origin.version as u8, "namespace": origin.namespace.strip_suffix("::") })
    });
    let items = unit.items.iter().map(|item| {
        let mut node = writer.placed(writer.item(&item.kind), item.span);
        node["file"] = item.span.file.0.into();
        budget.check().map(|()| node)
    });
    let mut document =
        json!({ "format": "cfdg-design", "version": VERSION, "files": Value::from_iter(files) });
    document["items"] = items.collect::<Result<Vec<Value>, Failure>>()?.into();
    let mut text = Vec::new();
    budget.limit_writes(&mut text, |writer| {
        Ok(serde_json::to_writer_pretty(writer, &document).map_err(std::io::Error::from)?)
    })?;
    Ok(String::from_utf8(text).unwrap_or_default() + "\n")
}

/// Whether the trees of two single files are the same, wherever their parts stand in the text.
pub fn is_same_tree(first: &File, second: &File, budget: &Budget) -> Result<bool, Failure> {
    let writer = Writer { line_starts: vec![Vec::new()] };
    for (first, second) in first.items.iter().zip(&second.items) {
        budget.check()?;
        if writer.item(&first.kind) != writer.item(&second.kind) {
            return Ok(false);
        }
    }
    Ok(first.version == second.version && first.items.len() == second.items.len())
}

/// An object of this kind. Unlike `json!`, it moves its fields and does not copy them.
fn node<const N: usize>(kind: &str, fields: [(&str, Value); N]) -> Value {
    [("kind", kind.into())].into_iter().chain(fields).collect()
}

/// A name as it is written.
fn name(name: &Name) -> Value {
    name.text.as_ref().into()
}

/// A type as it is written.
fn type_name(type_name: TypeName) -> Value {
    match type_name {
        TypeName::Number => "number".into(),
        TypeName::Natural => "natural".into(),
        TypeName::Vector(length) => format!("vector{length}").into(),
        TypeName::Adjustment => "adjustment".into(),
        TypeName::Shape => "shape".into(),
    }
}

/// The names and types of parameters.
fn params(params: &[Param]) -> Value {
    params
        .iter()
        .map(|param| json!({ "name": name(&param.name), "type": type_name(param.type_name) }))
        .collect()
}

/// The arguments of a call.
fn args(args: &Args) -> Value {
    match args {
        Args::Given(args) => expressions(args),
        Args::Inherited => "=".into(),
    }
}

/// A list of expressions.
fn expressions(exprs: &[Expr]) -> Value {
    exprs.iter().map(expression).collect()
}

/// The node of a variable.
fn definition(Definition { name: defined, value }: &Definition) -> Value {
    node("variable", [("name", name(defined)), ("value", expression(value))])
}

/// The node of an adjustment, with its terms.
fn adjustment(adjustment: &Adjustment) -> Value {
    let terms = adjustment.terms.iter().map(|term| {
        let name = match term.kind {
            TermKind::Target(_) => format!("|{}", term.kind.name()),
            TermKind::ColorTowardTarget(_) => format!("{}|", term.kind.name()),
            kind => kind.name().to_owned(),
        };
        node("term", [("name", name.into()), ("args", expressions(&term.args))])
    });
    node("adjustment", [("ordered", adjustment.is_ordered.into()), ("terms", terms.collect())])
}

/// The node of an expression.
fn expression(expr: &Expr) -> Value {
    match &expr.kind {
        ExprKind::Number { value, text } => node(
            "number",
            [
                ("value", (*value).into()),
                ("text", if text.is_empty() && value.is_infinite() { "∞" } else { text }.into()),
            ],
        ),
        ExprKind::Flags(flags) => node(
            "flags",
            [(
                "names",
                Flags::named()
                    .filter(|&(_, flag)| flags.has(flag))
                    .map(|(name, _)| format!("CF::{name}"))
                    .collect(),
            )],
        ),
        ExprKind::Name(named) => node("name", [("name", name(named))]),
        ExprKind::Call { name: called, args: given } => {
            node("call", [("name", name(called)), ("args", args(given))])
        }
        ExprKind::Index { name: vector, index } => {
            node("index", [("name", name(vector)), ("args", expressions(index.members()))])
        }
        ExprKind::Paren(inner) => node("parentheses", [("value", expression(inner))]),
        ExprKind::List(members) => node("list", [("values", expressions(members))]),
        ExprKind::Adjustment(literal) => adjustment(literal),
        ExprKind::Unary { operator, operand } => {
            node("unary", [("operator", operator.symbol().into()), ("value", expression(operand))])
        }
        ExprKind::Chain { first, rest } => {
            let values = std::iter::once(&**first)
                .chain(rest.iter().map(|(_, operand)| operand))
                .map(expression);
            node(
                "chain",
                [
                    ("operators", rest.iter().map(|(operator, _)| operator.symbol()).collect()),
                    ("values", values.collect()),
                ],
            )
        }
        ExprKind::Let { variables, body } => node(
            "let",
            [
                ("variables", variables.iter().map(definition).collect()),
                ("value", expression(body)),
            ],
        ),
    }
}

/// What turns nodes into JSON, with their line numbers.
struct Writer {
    /// For each file, where its lines after the first start.
    line_starts: Vec<Vec<u32>>,
}

impl Writer {
    /// Adds to a node the line that it starts on.
    fn placed(&self, mut node: Value, span: Span) -> Value {
        node["line"] = (self.line_starts[span.file.0 as usize]
            .partition_point(|&start| start <= span.start)
            + 1)
        .into();
        node
    }

    /// The node of an item.
    fn item(&self, item: &ItemKind) -> Value {
        match item {
            ItemKind::Start { shape, args: given, adjustment: literal } => node(
                "startshape",
                [
                    ("name", name(shape)),
                    ("args", args(given)),
                    ("adjustment", literal.as_ref().map(adjustment).into()),
                ],
            ),
            ItemKind::Import { namespace, file } => node(
                "import",
                [
                    ("path", file.as_str().into()),
                    ("namespace", namespace.as_ref().map(name).into()),
                ],
            ),
            ItemKind::Shape { name: shape, params: declared } => {
                node("shape", [("name", name(shape)), ("params", params(declared))])
            }
            ItemKind::Rule { shape, weight, body } => {
                let (value, is_percentage) =
                    weight.map_or((1.0, false), |weight| (weight.value, weight.is_percentage));
                node(
                    "rule",
                    [
                        ("name", name(shape)),
                        ("weight", value.into()),
                        ("percentage", is_percentage.into()),
                        ("body", self.body(body)),
                    ],
                )
            }
            ItemKind::Path { name: path, params: declared, body } => node(
                "path",
                [("name", name(path)), ("params", params(declared)), ("body", self.body(body))],
            ),
            ItemKind::Variable(variable) => definition(variable),
            ItemKind::Function(function) => node(
                "function",
                [
                    ("name", name(&function.name)),
                    ("type", type_name(function.result)),
                    ("params", params(&function.params)),
                    ("value", expression(&function.body)),
                ],
            ),
            ItemKind::Query(expr) => expression(expr),
            ItemKind::Broken(_) => Value::Null,
        }
    }

    /// The nodes of a body's statements, each with its line.
    fn body(&self, body: &[Statement]) -> Value {
        body.iter()
            .map(|statement| self.placed(self.statement(&statement.kind), statement.span))
            .collect()
    }

    /// The node of a statement.
    fn statement(&self, statement: &StatementKind) -> Value {
        match statement {
            StatementKind::Call { shape, adjustment: literal } => {
                node("draw", [("shape", expression(shape)), ("adjustment", adjustment(literal))])
            }
            StatementKind::Subpath { shape, adjustment: literal } => {
                node("subpath", [("shape", expression(shape)), ("adjustment", adjustment(literal))])
            }
            StatementKind::Operation { operation, args } => {
                node("operation", [("name", operation.name().into()), ("args", expressions(args))])
            }
            StatementKind::Variable(variable) => definition(variable),
            StatementKind::Loop(repeat) => node(
                "loop",
                [
                    ("index", repeat.index.as_ref().map(name).into()),
                    ("bounds", expressions(repeat.bounds.members())),
                    ("adjustment", adjustment(&repeat.adjustment)),
                    ("body", self.body(&repeat.body)),
                    ("finally", self.body(&repeat.finally)),
                ],
            ),
            StatementKind::If { condition, then, otherwise } => node(
                "if",
                [
                    ("condition", expression(condition)),
                    ("body", self.body(then)),
                    ("else", self.body(otherwise)),
                ],
            ),
            StatementKind::Transform { entries, is_clone, body } => node(
                if *is_clone { "clone" } else { "transform" },
                [("entries", expressions(entries.members())), ("body", self.body(body))],
            ),
            StatementKind::Switch { value, cases } => {
                let cases = cases.iter().map(|case| {
                    node(
                        "case",
                        [
                            (
                                "values",
                                case.values
                                    .as_ref()
                                    .map(|values| expressions(values.members()))
                                    .into(),
                            ),
                            ("body", self.body(&case.body)),
                        ],
                    )
                });
                node("switch", [("value", expression(value)), ("cases", cases.collect())])
            }
        }
    }
}
