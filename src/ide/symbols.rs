//! Every name that a design defines, and where each can be seen.
//!
//! Only definitions are taken from the syntax tree. A use is looked up by its text and its place,
//! so uses are found in rules that do not parse too.

use std::collections::{HashMap, HashSet};

use super::answers::Class;
use crate::base::diagnostic::Span;
use crate::base::sorting;
use crate::syntax::load::Unit;
use crate::syntax::tree::{
    Adjustment, Args, Definition, Expr, ExprKind, Item, ItemKind, Name, Param, Statement,
    StatementKind, Subject, TypeName, Version,
};
use crate::syntax::{Lexeme, LexemeKind};

/// A symbol's place in [`Symbols::all`].
pub type SymbolId = usize;

/// A shape, function, variable, parameter or setting.
pub struct Symbol {
    pub class: Class,
    /// Its name as it is compared, with its namespace.
    pub key: String,
    /// Its name where it is defined. A shape may be named by several rules.
    pub definitions: Vec<Span>,
    /// How it is declared, in one line.
    pub detail: String,
    /// The index of its item. A global variable is seen by the items after that.
    pub position: usize,
    /// Whether it is a parameter that holds a shape.
    pub is_shape: bool,
    /// Whether it is defined at the top level.
    pub is_global: bool,
    /// The parameters of a shape or a function.
    pub params: Vec<SymbolId>,
}

/// A range of text in which a parameter or a local variable can be seen.
struct Binding {
    symbol: SymbolId,
    scope: Span,
    /// The item that the scope lies in.
    item: Span,
}

/// A definition at the top level.
pub struct Declaration {
    pub symbol: SymbolId,
    pub name: Span,
    /// The whole definition, with the rules that follow a shape.
    pub extent: Span,
}

/// The symbols of a whole design.
#[derive(Default)]
pub struct Symbols {
    pub all: Vec<Symbol>,
    pub declarations: Vec<Declaration>,
    by_definition: HashMap<Span, SymbolId>,
    /// For each key, the symbols of each class that have it, in order.
    globals: HashMap<String, Vec<(Class, Vec<SymbolId>)>>,
    /// For each key, in the order in which the scopes start.
    bindings: HashMap<String, Vec<Binding>>,
    /// The names that stand where a shape is called.
    callees: HashSet<Span>,
}

impl Symbols {
    /// Gathers a design's symbols. `lexemes` has a list for each file, without comments.
    pub fn of(unit: &Unit, lexemes: &[Vec<Lexeme>]) -> Self {
        let mut collector =
            Collector { unit, symbols: Self::default(), position: 0, item: Span::default() };
        for (position, item) in unit.items.iter().enumerate() {
            collector.position = position;
            collector.item = item.span;
            collector.item(item, &lexemes[item.span.file.0 as usize]);
        }
        let mut symbols = collector.symbols;
        #[expect(clippy::iter_over_hash_type, reason = "each list is sorted on its own")]
        for bindings in symbols.bindings.values_mut() {
            sorting::sort_by_key(bindings, |binding| (binding.scope.file, binding.scope.start));
        }
        symbols
    }

    /// The symbol whose definition has its name here.
    pub fn defined_at(&self, name: Span) -> Option<SymbolId> {
        self.by_definition.get(&name).copied()
    }

    /// Whether the name with this span stands where a shape is called.
    pub fn is_callee(&self, name: Span) -> bool {
        self.callees.contains(&name)
    }

    /// The symbols at the top level that have this class and key, in order.
    fn globals(&self, class: Class, key: &str) -> Option<&[SymbolId]> {
        self.globals.get(key)?.iter().find(|(own, _)| *own == class).map(|(_, all)| &all[..])
    }

    /// The shape or the function of this name.
    pub fn global(&self, class: Class, key: &str) -> Option<SymbolId> {
        self.globals(class, key)?.first().copied()
    }

    /// The variable or parameter that a name means at this span, in the item at this position.
    pub fn variable(&self, key: &str, at: Span, position: usize) -> Option<SymbolId> {
        let local = self.bindings.get(key).and_then(|bindings| {
            let started = bindings.partition_point(|binding| {
                (binding.scope.file, binding.scope.start) <= (at.file, at.start)
            });
            let in_item =
                bindings[..started].iter().rev().take_while(|binding| binding.item.contains(at));
            in_item
                .filter(|binding| binding.scope.contains(at))
                .map(|binding| binding.symbol)
                .next()
        });
        local.or_else(|| {
            let globals = self.globals(Class::Variable, key)?;
            globals[..globals.partition_point(|&symbol| self.all[symbol].position < position)]
                .last()
                .copied()
        })
    }
}

/// A walk over the tree that gathers its symbols.
struct Collector<'a> {
    unit: &'a Unit,
    symbols: Symbols,
    position: usize,
    item: Span,
}

/// A type as it is written before a name. That of a number is left out.
fn type_text(type_name: TypeName) -> String {
    match type_name {
        TypeName::Number => String::new(),
        TypeName::Natural => "natural ".to_owned(),
        TypeName::Vector(length) => format!("vector{length} "),
        TypeName::Adjustment => "adjustment ".to_owned(),
        TypeName::Shape => "shape ".to_owned(),
    }
}

/// A parameter as it is declared.
fn param_text(param: &Param) -> String {
    format!("{}{}", type_text(param.type_name), param.name.text)
}

/// A list of parameters as it is declared.
fn params_text(params: &[Param]) -> String {
    format!("({})", params.iter().map(param_text).collect::<Vec<_>>().join(", "))
}

impl Collector<'_> {
    /// Adds a symbol that is defined at this name.
    fn add(&mut self, class: Class, name: &Name, detail: String) -> SymbolId {
        let symbol = self.symbols.all.len();
        self.symbols.by_definition.insert(name.span, symbol);
        self.symbols.all.push(Symbol {
            class,
            key: self.unit.qualified(name),
            definitions: vec![name.span],
            detail,
            position: self.position,
            is_shape: false,
            is_global: false,
            params: Vec::new(),
        });
        symbol
    }

    /// Adds a definition at the top level. That of a shape which is known already adds to the
    /// shape.
    fn declare(&mut self, class: Class, name: &Name, detail: String) -> SymbolId {
        let key = self.unit.qualified(name);
        let symbol = match self.symbols.global(class, &key).filter(|_| class == Class::Shape) {
            Some(shape) => {
                self.symbols.by_definition.insert(name.span, shape);
                self.symbols.all[shape].definitions.push(name.span);
                shape
            }
            None => {
                let symbol = self.add(class, name, detail);
                self.symbols.all[symbol].is_global = true;
                let classes = self.symbols.globals.entry(key).or_default();
                match classes.iter_mut().find(|(own, _)| *own == class) {
                    Some((_, all)) => all.push(symbol),
                    None => classes.push((class, vec![symbol])),
                }
                symbol
            }
        };
        self.symbols.declarations.push(Declaration { symbol, name: name.span, extent: self.item });
        symbol
    }

    /// Declares a shape or a path, with its parameters.
    fn declare_shape(&mut self, keyword: &str, name: &Name, params: &[Param]) -> SymbolId {
        let list = if params.is_empty() { String::new() } else { params_text(params) };
        let shape = self.declare(Class::Shape, name, format!("{keyword} {}{list}", name.text));
        let params = self.params(params);
        if self.symbols.all[shape].definitions.len() == 1 {
            self.symbols.all[shape].params = params;
        }
        shape
    }

    /// Declares a function.
    fn declare_function(&mut self, result: TypeName, name: &Name, params: &[Param]) {
        let function = self.declare(
            Class::Function,
            name,
            format!("{}{}{}", type_text(result), name.text, params_text(params)),
        );
        self.symbols.all[function].params = self.params(params);
        self.bind_params_of(function);
    }

    /// Declares a global variable or a setting.
    fn declare_variable(&mut self, name: &Name, detail: String) {
        self.declare(
            if name.text.starts_with("CF::") { Class::Setting } else { Class::Variable },
            name,
            detail,
        );
    }

    /// Adds a symbol for each parameter.
    fn params(&mut self, params: &[Param]) -> Vec<SymbolId> {
        let add = |param: &Param| {
            let symbol = self.add(Class::Parameter, &param.name, param_text(param));
            self.symbols.all[symbol].is_shape = param.type_name == TypeName::Shape;
            symbol
        };
        params.iter().map(add).collect()
    }

    /// Makes a symbol visible within a span.
    fn bind(&mut self, symbol: SymbolId, scope: Span) {
        let key = self.symbols.all[symbol].key.clone();
        self.symbols.bindings.entry(key).or_default().push(Binding {
            symbol,
            scope,
            item: self.item,
        });
    }

    /// Lets the current item see the parameters of a shape or a function.
    fn bind_params_of(&mut self, shape: SymbolId) {
        for param in self.symbols.all[shape].params.clone() {
            self.bind(param, self.item);
        }
    }

    /// A definition as it is written, on one line and cut short if it is long.
    fn quote(&self, definition: &Definition) -> String {
        const MOST_BYTES: usize = 100;
        let text = self.unit.sources.text(definition.name.span.to(definition.value.span));
        let line = text[..text.floor_char_boundary(MOST_BYTES)].lines().next().unwrap_or_default();
        if line.len() < text.len() { format!("{line} …") } else { line.to_owned() }
    }

    /// Gathers the symbols of an item.
    fn item(&mut self, item: &Item, lexemes: &[Lexeme]) {
        match &item.kind {
            ItemKind::Start { shape, args, adjustment } => {
                self.symbols.callees.insert(shape.span);
                self.args(args);
                adjustment.iter().for_each(|adjustment| self.adjustment(adjustment));
            }
            ItemKind::Shape { name, params } => drop(self.declare_shape("shape", name, params)),
            ItemKind::Rule { shape, body, .. } => {
                self.rule_of(shape);
                self.block(body, item.span.end);
            }
            ItemKind::Path { name, params, body } => {
                let path = self.declare_shape("path", name, params);
                self.bind_params_of(path);
                self.block(body, item.span.end);
            }
            ItemKind::Variable(definition) => {
                self.declare_variable(&definition.name, self.quote(definition));
                self.expression(&definition.value);
            }
            ItemKind::Function(function) => {
                self.declare_function(function.result, &function.name, &function.params);
                self.expression(&function.body);
            }
            ItemKind::Broken(broken) => {
                broken.subject.iter().for_each(|subject| self.subject(subject));
                self.loose_variables(lexemes);
            }
            ItemKind::Import { .. } | ItemKind::Query(_) => {}
        }
    }

    /// Notes a rule of a shape, which in version 2 also declares it.
    fn rule_of(&mut self, shape: &Name) {
        if self.unit.origin(shape.span).version == Version::Two {
            self.declare_shape("rule", shape, &[]);
        } else if let Some(symbol) = self.symbols.defined_at(shape.span) {
            self.bind_params_of(symbol);
            if let Some(last) =
                self.symbols.declarations.last_mut().filter(|last| last.name == shape.span)
            {
                last.extent = last.extent.to(self.item);
            }
        }
    }

    /// Declares what a broken item set out to define.
    fn subject(&mut self, subject: &Subject) {
        match subject {
            Subject::Shape(name) => drop(self.declare_shape("shape", name, &[])),
            Subject::Path(name, params) => {
                let path = self.declare_shape("path", name, params);
                self.bind_params_of(path);
            }
            Subject::Function(name, params) => {
                self.declare_function(TypeName::Number, name, params)
            }
            Subject::Variable(name) => self.declare_variable(name, name.text.to_string()),
        }
    }

    /// In an item that has no tree, takes each `name =` for a variable that lasts until the bracket
    /// around it closes.
    fn loose_variables(&mut self, lexemes: &[Lexeme]) {
        let unit = self.unit;
        let item = self.item;
        let inside = &lexemes[lexemes.partition_point(|lexeme| lexeme.span.start < item.start)..];
        let inside = &inside[..inside.partition_point(|lexeme| lexeme.span.end <= item.end)];
        // For each open bracket, the variables that were defined in it, and where their scopes
        // start.
        let mut open: Vec<Vec<(SymbolId, u32)>> = vec![Vec::new()];
        for (index, lexeme) in inside.iter().enumerate() {
            let text = unit.sources.text(lexeme.span);
            let is_defined =
                inside.get(index + 1).is_some_and(|next| unit.sources.text(next.span) == "=");
            match (text, lexeme.kind) {
                ("{" | "(", _) => open.push(Vec::new()),
                ("}" | ")", _) if open.len() > 1 => {
                    for (symbol, start) in open.pop().unwrap_or_default() {
                        self.bind(symbol, Span { start, end: lexeme.span.start, ..item });
                    }
                }
                (_, LexemeKind::Name)
                    if is_defined && self.symbols.defined_at(lexeme.span).is_none() =>
                {
                    let symbol = self.add(
                        Class::Variable,
                        &Name { text: text.into(), span: lexeme.span },
                        text.to_owned(),
                    );
                    open.last_mut()
                        .into_iter()
                        .for_each(|innermost| innermost.push((symbol, lexeme.span.end)));
                }
                _ => {}
            }
        }
        for (symbol, start) in open.into_iter().flatten() {
            self.bind(symbol, Span { start, ..item });
        }
    }

    /// Adds a variable that is seen from the end of its definition up to `end`.
    fn local(&mut self, definition: &Definition, end: u32) {
        self.expression(&definition.value);
        let symbol = self.add(Class::Variable, &definition.name, self.quote(definition));
        self.bind(symbol, Span { start: definition.value.span.end, end, ..self.item });
    }

    /// Gathers the symbols of statements whose block ends at `end`.
    fn block(&mut self, body: &[Statement], end: u32) {
        for statement in body {
            self.statement(statement, end);
        }
    }

    /// Gathers the symbols of a statement whose block ends at `block_end`.
    fn statement(&mut self, statement: &Statement, block_end: u32) {
        match &statement.kind {
            StatementKind::Call { shape, adjustment }
            | StatementKind::Subpath { shape, adjustment } => {
                if let ExprKind::Name(name) | ExprKind::Call { name, .. } = &shape.kind {
                    self.symbols.callees.insert(name.span);
                }
                self.expression(shape);
                self.adjustment(adjustment);
            }
            StatementKind::Operation { args, .. } => {
                args.iter().for_each(|arg| self.expression(arg))
            }
            StatementKind::Variable(definition) => self.local(definition, block_end),
            StatementKind::Loop(repeat) => {
                self.expression(&repeat.bounds);
                self.adjustment(&repeat.adjustment);
                if let Some(index) = &repeat.index {
                    let symbol = self.add(Class::Variable, index, format!("loop {}", index.text));
                    self.bind(
                        symbol,
                        Span { start: repeat.adjustment.span.start, ..statement.span },
                    );
                }
            }
            StatementKind::If { condition: value, .. }
            | StatementKind::Transform { entries: value, .. } => self.expression(value),
            StatementKind::Switch { value, cases } => {
                self.expression(value);
                // A body ends before the next label, whose values cannot see its variables.
                let ends = cases.iter().skip(1).map(|next| next.span.start);
                for (case, end) in cases.iter().zip(ends.chain([statement.span.end])) {
                    case.values.iter().for_each(|values| self.expression(values));
                    self.block(&case.body, end);
                }
                return;
            }
        }
        // The tree has no span for a body, so each is taken to end where the next one starts.
        let mut end = statement.span.end;
        for body in statement.bodies().into_iter().rev() {
            self.block(body, end);
            end = body.first().map_or(end, |first| first.span.start);
        }
    }

    /// Gathers the symbols in an adjustment's values.
    fn adjustment(&mut self, adjustment: &Adjustment) {
        adjustment.terms.iter().flat_map(|term| &term.args).for_each(|arg| self.expression(arg));
    }

    /// Gathers the symbols in the arguments of a call.
    fn args(&mut self, args: &Args) {
        if let Args::Given(args) = args {
            args.iter().for_each(|arg| self.expression(arg));
        }
    }

    /// Gathers the variables of each `let` in an expression.
    fn expression(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Number { .. } | ExprKind::Flags(_) | ExprKind::Name(_) => {}
            ExprKind::Call { args, .. } => self.args(args),
            ExprKind::Index { index: inner, .. }
            | ExprKind::Paren(inner)
            | ExprKind::Unary { operand: inner, .. } => {
                self.expression(inner);
            }
            ExprKind::List(members) => members.iter().for_each(|member| self.expression(member)),
            ExprKind::Adjustment(adjustment) => self.adjustment(adjustment),
            ExprKind::Chain { first, rest } => {
                self.expression(first);
                rest.iter().for_each(|(_, operand)| self.expression(operand));
            }
            ExprKind::Let { variables, body } => {
                variables.iter().for_each(|definition| self.local(definition, expr.span.end));
                self.expression(body);
            }
        }
    }
}
