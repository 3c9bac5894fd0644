//! A design's global variables, as sliders see them.

use std::collections::{HashMap, HashSet};

use crate::program::Global;
use crate::syntax::load::Unit;
use crate::syntax::tree::{Args, Expr, ExprKind, ItemKind};

/// The number of white, which is the largest that `rgb` takes.
const WHITE: f64 = 0xff_ffff as f64;

/// A global variable of a design.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Variable {
    /// With its namespace, if it has one.
    pub name: String,
    /// Its value, if that is one constant number. With `rand_static` it is that of variation `A`.
    pub value: Option<f64>,
    /// The range that a comment such as `// 0..90` after the definition gives.
    pub range: Option<(f64, f64)>,
    /// Whether it is worked out from another of the design's variables or functions, or by
    /// `rand_static`, so that a number in its place would lose a formula.
    pub is_derived: bool,
    /// Whether its value is the number of a colour: the design has `rgb(name)`, or the comment
    /// after the definition starts with `colour` or `color`.
    pub is_color: bool,
}

/// The variables of a design with these files and globals, in order, each once.
pub(super) fn describe(unit: &Unit, globals: &[Global]) -> Vec<Variable> {
    let (mut defined, mut formulas) = (HashSet::from(["rand_static"]), HashMap::new());
    for item in &unit.items {
        match &item.kind {
            ItemKind::Variable(definition) => {
                defined.insert(plain(&definition.name.text));
                formulas.insert((item.span.file, item.span.start), &definition.value);
            }
            ItemKind::Function(function) => drop(defined.insert(plain(&function.name.text))),
            _ => {}
        }
    }
    let colors: HashSet<_> = unit.sources.iter().flat_map(|own| given_to_rgb(&own.text)).collect();
    let mut seen = HashSet::new();
    let describe = |Global { name, constant, span, .. }: &Global| {
        let comment = comment_in(unit.sources.rest_of_line(*span)).unwrap_or_default();
        let is_called_color =
            ["colour", "color"].iter().any(|word| comment.trim_start().starts_with(word));
        let fits_color = |value: f64| value.fract() == 0.0 && (0.0..=WHITE).contains(&value);
        let formula = formulas.get(&(span.file, span.start));
        Variable {
            name: name.clone(),
            value: *constant,
            range: range_in(comment),
            is_derived: formula.is_some_and(|formula| uses_any(formula, &defined)),
            is_color: constant.is_some_and(fits_color)
                && (is_called_color || colors.contains(plain(name))),
        }
    };
    globals.iter().filter(|global| seen.insert(&global.name)).map(describe).collect()
}

/// A name without its namespaces.
fn plain(name: &str) -> &str {
    name.rsplit("::").next().unwrap_or(name)
}

/// The text of the comment with which the rest of a line starts.
fn comment_in(rest: &str) -> Option<&str> {
    ["//", "#", "/*"].iter().find_map(|start| rest.trim_start().strip_prefix(start))
}

fn range_in(comment: &str) -> Option<(f64, f64)> {
    let (low, high) = comment.split_once("..")?;
    let high = high.split_whitespace().next()?.trim_end_matches([',', ':', ';', '*', '/']);
    let ends = (low.split_whitespace().last()?.parse().ok()?, high.parse().ok()?);
    Some(ends).filter(|(low, high): &(f64, f64)| low < high && (high - low).is_finite())
}

/// The names that stand alone between the brackets of `rgb(…)` in a text.
fn given_to_rgb(text: &str) -> impl Iterator<Item = &str> {
    let is_of_name = |c: char| c.is_alphanumeric() || c == '_';
    text.match_indices("rgb").filter_map(move |(start, word)| {
        let inside = text[start + word.len()..].trim_start().strip_prefix('(')?.trim_start();
        let (name, rest) = inside.split_at(inside.find(|c| !is_of_name(c) && c != ':')?);
        let is_call = !text[..start].ends_with(is_of_name) && rest.trim_start().starts_with(')');
        is_call.then(|| plain(name))
    })
}

/// Whether an expression has one of these names.
fn uses_any(expr: &Expr, names: &HashSet<&str>) -> bool {
    let mut waiting = vec![expr];
    while let Some(expr) = waiting.pop() {
        match &expr.kind {
            ExprKind::Name(name) | ExprKind::Call { name, .. } | ExprKind::Index { name, .. }
                if names.contains(plain(&name.text)) =>
            {
                return true;
            }
            ExprKind::Call { args: Args::Given(members), .. } | ExprKind::List(members) => {
                waiting.extend(members);
            }
            ExprKind::Index { index: inner, .. }
            | ExprKind::Paren(inner)
            | ExprKind::Unary { operand: inner, .. } => waiting.push(inner),
            ExprKind::Chain { first, rest } => {
                waiting.extend(rest.iter().map(|(_, operand)| operand).chain([&**first]));
            }
            ExprKind::Let { variables, body } => {
                waiting.extend(variables.iter().map(|own| &own.value).chain([&**body]));
            }
            ExprKind::Adjustment(adjustment) => {
                waiting.extend(adjustment.terms.iter().flat_map(|term| &term.args));
            }
            ExprKind::Number { .. }
            | ExprKind::Flags(_)
            | ExprKind::Name(_)
            | ExprKind::Call { .. } => {}
        }
    }
    false
}
