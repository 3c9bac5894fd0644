//! The walk itself, which recurses over the tree.

use std::collections::{BTreeSet, HashMap};

use super::facts::{Call, Callee, ItemFacts, Kind, Survey, Symbol};
use super::numbers::Bounds;
use super::traits::Traits;
use crate::base::budget::Budget;
use crate::base::diagnostic::Span;
use crate::base::error::Failure;
use crate::compile::find_builtin;
use crate::syntax::load::Unit;
use crate::syntax::tree::{
    Adjustment, Args, Definition, Expr, ExprKind, Item, ItemKind, Name, Operator, Param, Statement,
    StatementKind, TermKind,
};

/// Surveys a unit that has no errors. The values of the `open` names may be set from outside.
pub fn survey<'a>(
    unit: &'a Unit,
    open: &BTreeSet<String>,
    budget: &Budget,
) -> Result<Survey<'a>, Failure> {
    let items = vec![ItemFacts::default(); unit.items.len()];
    let mut walk = Walk {
        unit,
        open,
        survey: Survey { items, ..Survey::default() },
        declared: HashMap::new(),
        variables: HashMap::new(),
        locals: Vec::new(),
        item: 0,
        is_in_path: false,
        traits: Traits::default(),
    };
    let mut pacer = budget.pacer();
    unit.items.iter().enumerate().for_each(|(position, item)| walk.declare(position, item));
    for (position, item) in unit.items.iter().enumerate() {
        pacer.step(item.span.range().len())?;
        walk.item(position, item);
    }
    walk.survey.spread_traits();
    Ok(walk.survey)
}

/// What is known of an expression's value.
#[derive(Clone, Copy, Default)]
struct Value {
    is_constant: bool,
    bounds: Option<Bounds>,
}

struct Walk<'a, 'o> {
    unit: &'a Unit,
    open: &'o BTreeSet<String>,
    survey: Survey<'a>,
    /// The shape and the function of each name.
    declared: HashMap<String, [Option<usize>; 2]>,
    /// The variables in view, with the innermost last. A parameter or an index has no symbol.
    variables: HashMap<String, Vec<Option<usize>>>,
    /// The names of those that end with their block, in order.
    locals: Vec<String>,
    item: usize,
    is_in_path: bool,
    /// Those of the current item or definition so far.
    traits: Traits,
}

impl<'a> Walk<'a, '_> {
    /// Adds a symbol that nothing names yet.
    fn add(&mut self, kind: Kind, name: &'a Name, span: Span) -> usize {
        self.survey.symbols.push(Symbol {
            kind,
            name,
            key: self.unit.qualified(name),
            span,
            items: Vec::new(),
            users: Vec::new(),
            traits: Traits::default(),
            reach: Traits::default(),
            is_constant: false,
            bounds: None,
        });
        self.survey.symbols.len() - 1
    }

    /// Notes that the item at this position defines a symbol.
    fn own(&mut self, position: usize, symbol: usize) {
        self.survey.symbols[symbol].items.push(position);
        self.survey.items[position].symbol = Some(symbol);
    }

    /// Enters a shape or a function, since they may be used before they are written.
    fn declare(&mut self, position: usize, item: &'a Item) {
        let (kind, name) = match &item.kind {
            ItemKind::Shape { name, .. }
            | ItemKind::Rule { shape: name, .. }
            | ItemKind::Path { name, .. } => (Kind::Shape, name),
            ItemKind::Function(function) => (Kind::Function, &function.name),
            _ => return,
        };
        let (key, slot) = (self.unit.qualified(name), usize::from(kind == Kind::Function));
        let known = self.declared.get(&key).and_then(|both| both[slot]);
        let symbol = known.unwrap_or_else(|| self.add(kind, name, item.span));
        self.declared.entry(key).or_default()[slot] = Some(symbol);
        self.own(position, symbol);
    }

    /// The parameters that the rules of the current item's shape have.
    fn shape_params(&self) -> &'a [Param] {
        let first =
            self.survey.items[self.item].symbol.map(|own| self.survey.symbols[own].items[0]);
        match first.map(|first| &self.unit.items[first].kind) {
            Some(ItemKind::Shape { params, .. } | ItemKind::Path { params, .. }) => params,
            _ => &[],
        }
    }

    fn item(&mut self, position: usize, item: &'a Item) {
        (self.item, self.is_in_path) = (position, matches!(item.kind, ItemKind::Path { .. }));
        self.traits = if self.is_in_path { Traits::DRAWS } else { Traits::default() };
        match &item.kind {
            ItemKind::Start { shape, args, adjustment } => {
                let callee = self.callee(shape, Some(args));
                adjustment.iter().for_each(|literal| self.call(shape, callee, literal));
            }
            ItemKind::Rule { body, .. } | ItemKind::Path { body, .. } => self.in_block(|this| {
                this.shape_params().iter().for_each(|param| this.define(&param.name, None));
                this.block(body, true, false);
            }),
            ItemKind::Function(function) => self.in_block(|this| {
                function.params.iter().for_each(|param| this.define(&param.name, None));
                this.expression(&function.body);
            }),
            ItemKind::Variable(Definition { name, value }) if !name.text.starts_with("CF::") => {
                let symbol = self.variable(Kind::Global, name, value, item.span);
                self.own(position, symbol);
                self.variables.entry(self.unit.qualified(name)).or_default().push(Some(symbol));
            }
            ItemKind::Variable(Definition { value, .. }) | ItemKind::Query(value) => {
                self.expression(value);
            }
            ItemKind::Import { .. } | ItemKind::Shape { .. } | ItemKind::Broken(_) => {}
        }
        let facts = &mut self.survey.items[position];
        facts.traits = self.traits;
        facts.symbol.inspect(|&symbol| self.survey.symbols[symbol].traits |= self.traits);
    }

    /// Walks the value of a variable, and gives its symbol, which is not in view yet.
    fn variable(&mut self, kind: Kind, name: &'a Name, value: &'a Expr, span: Span) -> usize {
        let outer = std::mem::take(&mut self.traits);
        let Value { is_constant, bounds } = self.expression(value);
        let index = self.add(kind, name, span);
        let symbol = &mut self.survey.symbols[index];
        (symbol.traits, symbol.is_constant, symbol.bounds) = (self.traits, is_constant, bounds);
        self.traits |= outer;
        index
    }

    /// Puts a name in view until the end of the block.
    fn define(&mut self, name: &Name, symbol: Option<usize>) {
        let key = self.unit.qualified(name);
        self.variables.entry(key.clone()).or_default().push(symbol);
        self.locals.push(key);
    }

    fn in_block(&mut self, walk: impl FnOnce(&mut Self)) {
        let outer = self.locals.len();
        walk(self);
        for key in self.locals.drain(outer..) {
            self.variables.get_mut(&key).and_then(Vec::pop);
        }
    }

    /// A lone statement may have no braces around it. In a `clone`, even a constant resets the
    /// random numbers.
    fn block(&mut self, body: &'a [Statement], has_braces: bool, is_clone: bool) {
        self.in_block(|this| {
            for statement in body {
                let StatementKind::Variable(Definition { name, value }) = &statement.kind else {
                    this.statement(statement);
                    continue;
                };
                let kind =
                    Kind::Local { is_removable: (has_braces || body.len() > 1) && !is_clone };
                let symbol = this.variable(kind, name, value, statement.span);
                this.define(name, Some(symbol));
            }
        });
    }

    fn statement(&mut self, statement: &'a Statement) {
        match &statement.kind {
            StatementKind::Call { shape, adjustment }
            | StatementKind::Subpath { shape, adjustment } => {
                let (name, args) = match &shape.kind {
                    ExprKind::Name(name) => (name, None),
                    ExprKind::Call { name, args } => (name, Some(args)),
                    _ => {
                        self.traits |= Traits::UNKNOWN_SHAPE;
                        self.expression(shape);
                        return self.adjustment(adjustment);
                    }
                };
                let callee = self.callee(name, args);
                let is_subpath = matches!(statement.kind, StatementKind::Subpath { .. });
                self.call(name, if is_subpath { Callee::Other } else { callee }, adjustment);
            }
            StatementKind::Operation { args, .. } => drop(self.all(args)),
            StatementKind::Variable(_) => {}
            StatementKind::Loop(repeat) => self.in_block(|this| {
                this.survey.loops.push(repeat);
                this.expression(&repeat.bounds);
                repeat.index.iter().for_each(|index| this.define(index, None));
                this.adjustment(&repeat.adjustment);
                this.block(&repeat.body, false, false);
                this.block(&repeat.finally, false, false);
            }),
            StatementKind::If { condition, then, otherwise } => {
                self.expression(condition);
                [then, otherwise].into_iter().for_each(|body| self.block(body, false, false));
            }
            StatementKind::Transform { entries, is_clone, body } => {
                self.expression(entries);
                if !entries.members().iter().all(|own| matches!(own.kind, ExprKind::Adjustment(_)))
                {
                    self.traits |= Traits::RAISES_ALPHA;
                }
                self.block(body, false, *is_clone);
            }
            StatementKind::Switch { value, cases } => {
                self.expression(value);
                for case in cases {
                    case.values.iter().for_each(|values| _ = self.expression(values));
                    self.block(&case.body, false, false);
                }
            }
        }
    }

    /// Notes a use of each thing that a key may mean. It gives the variable in view, if there is
    /// one, and the shape and the function.
    fn mention(&mut self, key: &str) -> (Option<Option<usize>>, [Option<usize>; 2]) {
        let variable = self.variables.get(key).and_then(|all| all.last().copied());
        let declared = self.declared.get(key).copied().unwrap_or_default();
        for symbol in declared.into_iter().chain(variable).flatten() {
            let users = &mut self.survey.symbols[symbol].users;
            if users.last() != Some(&self.item) {
                users.push(self.item);
                self.survey.items[self.item].named.push(symbol);
            }
        }
        (variable, declared)
    }

    /// What a statement or a start shape calls.
    fn callee(&mut self, name: &'a Name, args: Option<&'a Args>) -> Callee {
        args.inspect(|args| _ = self.arguments(args));
        let key = self.unit.qualified(name);
        let callee = match (self.mention(&key), &*name.text) {
            (_, "FILL" | "STROKE") if self.is_in_path => Callee::Drawn,
            ((None, [Some(shape), None]), _) => Callee::Symbol(shape),
            ((None, [None, None]), "CIRCLE" | "SQUARE" | "TRIANGLE") => Callee::Drawn,
            _ => Callee::Other,
        };
        self.traits |= match callee {
            Callee::Drawn => Traits::DRAWS,
            Callee::Symbol(_) => Traits::default(),
            Callee::Other => Traits::UNKNOWN_SHAPE,
        };
        callee
    }

    fn call(&mut self, name: &'a Name, callee: Callee, adjustment: &'a Adjustment) {
        self.survey.calls.push(Call { name, callee, adjustment });
        self.adjustment(adjustment);
    }

    fn adjustment(&mut self, adjustment: &'a Adjustment) {
        for term in &adjustment.terms {
            self.traits |= Traits::of_term(term);
            if let TermKind::Color(_) | TermKind::ColorTowardTarget(_) | TermKind::Target(_) =
                term.kind
            {
                let values = term.args.iter().map(|arg| self.expression(arg).bounds).collect();
                self.survey.color_terms.push((term, values));
            } else {
                self.all(&term.args);
            }
        }
    }

    /// Walks expressions, and says whether all are constant.
    fn all(&mut self, members: &'a [Expr]) -> bool {
        members.iter().filter(|member| !self.expression(member).is_constant).count() == 0
    }

    fn arguments(&mut self, args: &'a Args) -> bool {
        matches!(args, Args::Given(args) if self.all(args))
    }

    /// The value of a bare name.
    fn named(&mut self, name: &Name) -> Value {
        let key = self.unit.qualified(name);
        match self.mention(&key).0.map(|own| own.map(|symbol| &self.survey.symbols[symbol])) {
            Some(Some(symbol)) if symbol.kind != Kind::Global || !self.open.contains(&key) => {
                Value { is_constant: symbol.is_constant, bounds: symbol.bounds }
            }
            Some(_) => Value::default(),
            None => {
                Value { is_constant: key.starts_with("CF::") || &*name.text == "π", bounds: None }
            }
        }
    }

    /// The value of `name(args)`.
    fn function(&mut self, name: &'a Name, args: &'a Args) -> Value {
        self.mention(&self.unit.qualified(name));
        let are_constant = self.arguments(args);
        let key = name.key();
        let traits = match (find_builtin(&key), &*key) {
            (None, _) => return Value::default(),
            (_, "rand_static") => Traits::STATIC_SAMPLE,
            (_, "frame" | "ftime") => Traits::FRAMES,
            (Some((builtin, _)), _) if builtin.varies() => Traits::SAMPLE,
            _ => return Value { is_constant: are_constant, bounds: None },
        };
        self.traits |= traits;
        Value { is_constant: are_constant && traits == Traits::STATIC_SAMPLE, bounds: None }
    }

    fn expression(&mut self, expr: &'a Expr) -> Value {
        let unknown = |is_constant| Value { is_constant, bounds: None };
        match &expr.kind {
            // `0xff` may be `0` and a variable.
            ExprKind::Number { text, .. } if text.starts_with("0x") => {
                let key = self.unit.origin(expr.span).qualify(&text[1..]);
                unknown(self.mention(&key).0.is_none())
            }
            &ExprKind::Number { value, .. } => {
                Value { is_constant: true, bounds: Some(Bounds(value, value)) }
            }
            ExprKind::Flags(_) => unknown(true),
            ExprKind::Name(name) => self.named(name),
            ExprKind::Call { name, args } => self.function(name, args),
            ExprKind::Index { name, index } => {
                unknown(self.named(name).is_constant & self.expression(index).is_constant)
            }
            ExprKind::Paren(inner) => self.expression(inner),
            ExprKind::List(members) => unknown(self.all(members)),
            // For the codes of old versions, no variable that holds an adjustment is constant.
            ExprKind::Adjustment(literal) => {
                self.adjustment(literal);
                Value::default()
            }
            ExprKind::Unary { operator, operand } => {
                let value = self.expression(operand);
                Value { bounds: value.bounds.and_then(|own| own.unary(*operator)), ..value }
            }
            ExprKind::Chain { first, rest } => {
                let first = self.expression(first);
                rest.iter()
                    .fold(first, |left, (operator, right)| self.binary(left, *operator, right))
            }
            ExprKind::Let { variables, body } => {
                self.in_block(|this| {
                    for Definition { name, value } in variables {
                        let kind = Kind::Local { is_removable: false };
                        let symbol = this.variable(kind, name, value, name.span.to(value.span));
                        this.define(name, Some(symbol));
                    }
                    this.expression(body);
                });
                Value::default()
            }
        }
    }

    fn binary(&mut self, left: Value, operator: Operator, right: &'a Expr) -> Value {
        let right = self.expression(right);
        let is_random = matches!(operator, Operator::Range | Operator::PlusMinus);
        if is_random {
            self.traits |= Traits::SAMPLE;
        }
        Value {
            is_constant: left.is_constant && right.is_constant && !is_random,
            bounds: left.bounds.zip(right.bounds).and_then(|(a, b)| a.binary(operator, b)),
        }
    }
}
