//! Questions about the shapes and statements of a tree.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::diagnostic::{Problem, Span};
use crate::compile::find_builtin;
use crate::syntax::tree::{
    Adjustment, Args, Expr, ExprKind, File, Item, ItemKind, Name, Operator, Statement,
    StatementKind,
};

/// The name and the body of a rule or path.
pub fn definition(item: &Item) -> Option<(&Name, &[Statement])> {
    match &item.kind {
        ItemKind::Rule { shape: name, body, .. } | ItemKind::Path { name, body, .. } => {
            Some((name, body))
        }
        _ => None,
    }
}

/// The statements of a body at any depth, in written order.
pub fn statements(body: &[Statement]) -> Vec<&Statement> {
    let mut waiting: Vec<&Statement> = body.iter().rev().collect();
    let mut all = Vec::new();
    while let Some(statement) = waiting.pop() {
        waiting.extend(statement.bodies().into_iter().flatten().rev());
        all.push(statement);
    }
    all
}

/// The shape that a statement calls by its name.
pub fn callee(statement: &Statement) -> Option<&Name> {
    let StatementKind::Call { shape, .. } = &statement.kind else { return None };
    match &shape.kind {
        ExprKind::Name(name) | ExprKind::Call { name, .. } => Some(name),
        _ => None,
    }
}

/// The adjustment of a call or a loop.
pub fn adjustment_of(statement: &Statement) -> Option<&Adjustment> {
    match &statement.kind {
        StatementKind::Call { adjustment, .. } => Some(adjustment),
        StatementKind::Loop(repeat) => Some(&repeat.adjustment),
        _ => None,
    }
}

/// Whether an expression may take random numbers while a rule runs.
pub fn is_random(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Number { .. } | ExprKind::Flags(_) | ExprKind::Name(_) => false,
        ExprKind::Call { name, args: Args::Given(args) } => {
            let samples = name.text.starts_with("rand") && &*name.text != "rand_static";
            samples || find_builtin(&name.text).is_none() || args.iter().any(is_random)
        }
        ExprKind::Paren(inner) | ExprKind::Unary { operand: inner, .. } => is_random(inner),
        ExprKind::List(members) => members.iter().any(is_random),
        ExprKind::Chain { first, rest } => {
            is_random(first)
                || rest.iter().any(|(operator, operand)| {
                    matches!(operator, Operator::Range | Operator::PlusMinus) || is_random(operand)
                })
        }
        _ => true,
    }
}

/// Which shapes call which.
#[derive(Default)]
pub struct Callers(BTreeMap<String, Vec<String>>);

impl Callers {
    /// Notes a call.
    pub fn add(&mut self, caller: String, callee: String) {
        self.0.entry(callee).or_default().push(caller);
    }

    /// These shapes, and all that lead to one of them.
    pub fn leading_to(&self, mut waiting: Vec<String>) -> BTreeSet<String> {
        let mut found = BTreeSet::new();
        while let Some(shape) = waiting.pop() {
            let callers = self.0.get(&shape).into_iter().flatten().cloned();
            if found.insert(shape) {
                waiting.extend(callers);
            }
        }
        found
    }
}

/// A problem for each path operation whose calls of `rand_static` come in another order as its
/// arguments, or are dropped. Those calls are sampled in the order of the text.
pub fn reordered_samples(file: &File) -> Vec<Problem> {
    let within = |span: Span| {
        let first = file.static_samples.partition_point(|&end| end <= span.start);
        file.static_samples[first..].iter().take_while(move |&&end| end <= span.end)
    };
    let is_reordered = |statement: &&Statement| match &statement.kind {
        StatementKind::Operation { args, .. } => {
            !args.iter().flat_map(|arg| within(arg.span)).eq(within(statement.span))
        }
        _ => false,
    };
    let problem = |statement: &Statement| {
        Problem::error(statement.span, "in version 3, `rand_static` would give other values here")
            .hint("write each term once, and `x` before `y`")
    };
    let all = file.items.iter().filter_map(definition).flat_map(|(_, body)| statements(body));
    all.filter(is_reordered).map(problem).collect()
}
