//! Which numbers reach `rgb` unchanged, and so are colours.

use std::collections::{HashMap, HashSet};

use crate::base::diagnostic::Span;
use crate::ide::answers::Class;
use crate::ide::symbols::{SymbolId, Symbols};
use crate::ide::walk::{Node, Walk};
use crate::syntax::load::Unit;
use crate::syntax::tree::{Args, Expr, ExprKind, Item, ItemKind, Name, TypeName};

/// A number that is a colour, with the global variable that it is the whole value of.
pub type ColorNumber = (Span, u32, Option<SymbolId>);

/// Where a value comes from.
#[derive(Clone, Copy)]
enum Source {
    Number(Span, u32),
    /// The variable, parameter or function that is named here.
    Name(Span),
}

/// What takes a value.
#[derive(Clone, Copy)]
enum Sink {
    /// The variable or function that is defined here.
    Definition(Span),
    /// The parameter with this index, of what is called here.
    Argument(Span, usize),
}

/// How values pass unchanged from one name to another.
pub struct Flows {
    /// The parameter of each function `rgb`. Without one, nothing else is gathered.
    roots: Vec<SymbolId>,
    edges: Vec<(Sink, Source)>,
}

/// The parameter of an item that is the `rgb` of `colors.cfdg`, or of a copy of that.
fn parameter_of_rgb(item: &Item) -> Option<&Name> {
    let ItemKind::Function(function) = &item.kind else { return None };
    let [only] = &function.params[..] else { return None };
    let is_rgb = &*function.name.text == "rgb" && function.result == TypeName::Adjustment;
    (is_rgb && only.type_name == TypeName::Number).then_some(&only.name)
}

impl Flows {
    /// Gathers the flows of all of a design's files.
    pub fn of(unit: &Unit, symbols: &Symbols) -> Self {
        let roots = unit.items.iter().filter_map(parameter_of_rgb);
        let roots = roots.filter_map(|name| symbols.defined_at(name.span)).collect();
        let mut flows = Self { roots, edges: Vec::new() };
        if flows.roots.is_empty() {
            return flows;
        }
        for item in &unit.items {
            match &item.kind {
                ItemKind::Start { shape, args, .. } => flows.call(shape, args),
                ItemKind::Function(own) => flows.add(Sink::Definition(own.name.span), &own.body),
                _ => {}
            }
            let visit = |node| match node {
                Node::Definition(own) => flows.add(Sink::Definition(own.name.span), &own.value),
                Node::Expr(Expr { kind: ExprKind::Call { name, args }, .. }) => {
                    flows.call(name, args)
                }
                _ => {}
            };
            Walk(visit).item(item);
        }
        flows
    }

    fn call(&mut self, name: &Name, args: &Args) {
        let Args::Given(args) = args else { return };
        for (index, arg) in args.iter().enumerate() {
            self.add(Sink::Argument(name.span, index), arg);
        }
    }

    /// Adds each number and name that can be the value of an expression.
    fn add(&mut self, sink: Sink, expr: &Expr) {
        match &expr.kind {
            ExprKind::Number { value, .. } if value.fract() == 0.0 && *value <= 16_777_215.0 => {
                self.edges.push((sink, Source::Number(expr.span, *value as u32)));
            }
            ExprKind::Call { name, args: Args::Given(args) }
                if matches!(&*name.text, "if" | "select") =>
            {
                args.iter().skip(1).for_each(|choice| self.add(sink, choice));
            }
            ExprKind::Name(name) | ExprKind::Index { name, .. } | ExprKind::Call { name, .. } => {
                self.edges.push((sink, Source::Name(name.span)));
            }
            ExprKind::List(members) => members.iter().for_each(|member| self.add(sink, member)),
            ExprKind::Paren(inner) | ExprKind::Let { body: inner, .. } => self.add(sink, inner),
            _ => {}
        }
    }

    /// Each number that reaches `rgb`. `meaning` gives the symbol that is named at a span.
    pub fn numbers(
        &self,
        symbols: &Symbols,
        meaning: impl Fn(Span) -> Option<SymbolId>,
    ) -> Vec<ColorNumber> {
        let mut sources: HashMap<SymbolId, Vec<Source>> = HashMap::new();
        for &(sink, source) in &self.edges {
            let symbol = match sink {
                Sink::Definition(name) => symbols.defined_at(name),
                Sink::Argument(callee, index) => {
                    meaning(callee).and_then(|own| symbols.all[own].params.get(index).copied())
                }
            };
            symbol.into_iter().for_each(|symbol| sources.entry(symbol).or_default().push(source));
        }
        let (mut waiting, mut seen, mut numbers) = (self.roots.clone(), HashSet::new(), Vec::new());
        while let Some(id) = waiting.pop() {
            let Some(own) = sources.get(&id).filter(|_| seen.insert(id)) else { continue };
            let symbol = &symbols.all[id];
            let is_variable = symbol.is_global && symbol.class == Class::Variable && own.len() == 1;
            for &source in own {
                match source {
                    Source::Number(span, number) => {
                        numbers.push((span, number, is_variable.then_some(id)))
                    }
                    Source::Name(name) => waiting.extend(meaning(name)),
                }
            }
        }
        numbers
    }
}
