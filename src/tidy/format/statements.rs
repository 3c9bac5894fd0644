//! The gaps in items, blocks and statements.

use super::tokens::{Gap, Scanner, Token};
use crate::base::error::Failure;
use crate::syntax::tree::{
    Case, ExprKind, File, Item, ItemKind, Loop, Name, Param, Statement, StatementKind, Version,
};
use crate::syntax::{Reading, v2_adjustment_at};

/// Every token of a text that has this tree.
pub fn tokens_of(reading: Reading, tree: &File) -> Result<Vec<Token>, Failure> {
    let mut scanner = Scanner::new(reading, tree.version);
    // Only a version word can stand before the first item.
    if scanner.is_before(tree.items.first().map_or(reading.text.len() as u32, |own| own.span.start))
    {
        scanner.keyword(Gap::Line);
    }
    // `shape NAME { … }` is two items with one span.
    for items in tree.items.chunk_by(|first, second| first.span == second.span) {
        reading.budget.check()?;
        scanner.construct(|this| items.iter().for_each(|item| this.item(item)));
    }
    scanner.take(0, Gap::Close);
    reading.budget.check()?;
    Ok(scanner.tokens)
}

impl Scanner<'_> {
    /// Something at the top level.
    fn item(&mut self, item: &Item) {
        let is_v2 = self.version == Version::Two;
        match &item.kind {
            ItemKind::Start { shape, args, adjustment } => {
                self.heading(shape);
                if self.rest().starts_with('(') {
                    self.arguments(args, Gap::Nothing);
                }
                adjustment.iter().for_each(|literal| self.adjustment(literal, Gap::Space));
            }
            ItemKind::Import { namespace, .. } => {
                self.keyword(Gap::Line);
                if let Some(name) = namespace {
                    self.symbol(Gap::Space);
                    self.through(name.span, Gap::Nothing);
                }
                self.through(item.span, Gap::Space);
            }
            ItemKind::Shape { name, params } => {
                self.heading(name);
                self.parameters(params);
            }
            ItemKind::Rule { shape, weight, body } => {
                if is_v2 {
                    self.heading(shape);
                } else if !self.rest().starts_with('{') {
                    self.keyword(Gap::Line);
                }
                weight.iter().for_each(|weight| self.through(weight.span, Gap::Space));
                self.body(body);
            }
            ItemKind::Path { name, params, body } => {
                self.heading(name);
                self.parameters(params);
                self.body(body);
            }
            ItemKind::Variable(definition) => match &definition.value.kind {
                ExprKind::Adjustment(literal) if is_v2 => {
                    self.keyword(Gap::Line);
                    self.adjustment(literal, Gap::Space);
                }
                _ => self.definition(definition, Gap::Line),
            },
            ItemKind::Function(function) => {
                self.typed_name(&function.name, Gap::Line);
                self.parameters(&function.params);
                self.symbol(Gap::Space);
                self.expression(&function.body, Gap::SpaceOrBreak);
            }
            ItemKind::Query(_) | ItemKind::Broken(_) => self.through(item.span, Gap::Line),
        }
    }

    /// A keyword that starts a line, and the name after it.
    fn heading(&mut self, name: &Name) {
        self.keyword(Gap::Line);
        self.through(name.span, Gap::Space);
    }

    /// A name, with any type before it.
    fn typed_name(&mut self, name: &Name, mut gap: Gap) {
        if self.is_before(name.span.start) {
            self.keyword(std::mem::replace(&mut gap, Gap::Space));
        }
        self.through(name.span, gap);
    }

    /// A list of parameters, if one is written.
    fn parameters(&mut self, params: &[Param]) {
        if self.rest().starts_with('(') {
            self.brackets(Gap::Nothing, false, |this, gap| {
                this.separated(params, gap, |this, param, gap| this.typed_name(&param.name, gap));
            });
        }
    }

    /// Braces around statements or cases.
    fn block<T>(&mut self, all: &[T], each: impl Fn(&mut Self, &T)) {
        let open = self.level_symbol(Gap::Space);
        all.iter().for_each(|one| self.construct(|this| each(this, one)));
        let is_empty = all.is_empty() && !self.has_comments();
        let close = self.symbol(if is_empty { Gap::Space } else { Gap::Close });
        self.tokens[open].block_end = Some(close);
    }

    /// A block, or a single statement.
    fn body(&mut self, body: &[Statement]) {
        match body {
            [only] if !self.rest().starts_with('{') => {
                self.construct(|this| this.statement(only, Gap::SpaceOrBreak));
            }
            _ => self.block(body, |this, statement| this.statement(statement, Gap::Line)),
        }
    }

    /// The `else` or `finally` that ends a statement, if one is written.
    fn clause(&mut self, statement: &Statement, body: &[Statement]) {
        if self.is_before(statement.span.end) {
            self.keyword(Gap::Clause);
            self.body(body);
        }
    }

    /// One step of a rule or path.
    fn statement(&mut self, statement: &Statement, gap: Gap) {
        match &statement.kind {
            StatementKind::Call { shape, adjustment } => {
                self.expression(shape, gap);
                self.adjustment(adjustment, Gap::Space);
            }
            StatementKind::Subpath { shape, adjustment } => {
                self.keyword(gap);
                self.expression(shape, Gap::Space);
                self.adjustment(adjustment, Gap::Space);
            }
            StatementKind::Operation { args, .. } => {
                self.keyword(gap);
                if self.version == Version::Three {
                    self.parenthesised(args, Gap::Nothing);
                } else if let Some(terms) = v2_adjustment_at(self.reading, self.position()) {
                    // The tree has these terms only as arguments, in another order.
                    self.adjustment(&terms, Gap::Space);
                }
            }
            StatementKind::Variable(definition) => self.definition(definition, gap),
            StatementKind::Loop(repeat) => {
                self.loop_heading(repeat, gap);
                self.adjustment(&repeat.adjustment, Gap::Space);
                self.body(&repeat.body);
                self.clause(statement, &repeat.finally);
            }
            StatementKind::If { condition, then, otherwise } => {
                self.keyword(gap);
                self.parenthesised(condition.members(), Gap::Space);
                self.body(then);
                self.clause(statement, otherwise);
            }
            StatementKind::Transform { entries, body, .. } => {
                self.keyword(gap);
                self.expression(entries, Gap::Space);
                self.body(body);
            }
            StatementKind::Switch { value, cases } => {
                self.keyword(gap);
                self.parenthesised(value.members(), Gap::Space);
                self.block(cases, Self::case);
            }
        }
    }

    /// What a loop has before its adjustment.
    fn loop_heading(&mut self, repeat: &Loop, gap: Gap) {
        if repeat.version == Version::Two {
            self.expression(&repeat.bounds, gap);
            self.symbol(Gap::Space);
            return;
        }
        self.keyword(gap);
        if let Some(index) = &repeat.index {
            self.through(index.span, Gap::Space);
            self.symbol(Gap::Space);
        }
        self.expression(&repeat.bounds, Gap::Space);
    }

    /// One arm of a `switch`.
    fn case(&mut self, case: &Case) {
        self.keyword(Gap::Line);
        case.values.iter().for_each(|values| self.expression(values, Gap::Space));
        self.symbol(Gap::Nothing);
        self.body(&case.body);
    }
}
