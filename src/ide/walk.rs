//! A walk over every definition, adjustment and expression of an item.

use crate::syntax::tree::{
    Adjustment, Args, Definition, Expr, ExprKind, Item, ItemKind, Statement, StatementKind,
};

/// A part of an item.
#[derive(Clone, Copy)]
pub enum Node<'a> {
    Definition(&'a Definition),
    Adjustment(&'a Adjustment),
    Expr(&'a Expr),
}

/// What is called for each part, before it is called for the parts inside that.
pub struct Walk<F>(pub F);

impl<'a, F: FnMut(Node<'a>)> Walk<F> {
    /// Visits all the parts of an item.
    pub fn item(&mut self, item: &'a Item) {
        match &item.kind {
            ItemKind::Start { args, adjustment, .. } => {
                self.args(args);
                adjustment.iter().for_each(|adjustment| self.adjustment(adjustment));
            }
            ItemKind::Rule { body, .. } | ItemKind::Path { body, .. } => {
                body.iter().for_each(|statement| self.statement(statement));
            }
            ItemKind::Variable(definition) => self.definition(definition),
            ItemKind::Function(function) => self.expr(&function.body),
            ItemKind::Shape { .. }
            | ItemKind::Import { .. }
            | ItemKind::Query(_)
            | ItemKind::Broken(_) => {}
        }
    }

    fn statement(&mut self, statement: &'a Statement) {
        match &statement.kind {
            StatementKind::Call { shape: value, adjustment }
            | StatementKind::Subpath { shape: value, adjustment } => {
                self.expr(value);
                self.adjustment(adjustment);
            }
            StatementKind::Operation { args, .. } => args.iter().for_each(|arg| self.expr(arg)),
            StatementKind::Variable(definition) => self.definition(definition),
            StatementKind::Loop(repeat) => {
                self.expr(&repeat.bounds);
                self.adjustment(&repeat.adjustment);
            }
            StatementKind::If { condition: value, .. }
            | StatementKind::Transform { entries: value, .. }
            | StatementKind::Switch { value, .. } => self.expr(value),
        }
        statement.bodies().into_iter().flatten().for_each(|inner| self.statement(inner));
    }

    fn definition(&mut self, definition: &'a Definition) {
        self.0(Node::Definition(definition));
        self.expr(&definition.value);
    }

    fn adjustment(&mut self, adjustment: &'a Adjustment) {
        self.0(Node::Adjustment(adjustment));
        adjustment.terms.iter().flat_map(|term| &term.args).for_each(|arg| self.expr(arg));
    }

    fn args(&mut self, args: &'a Args) {
        if let Args::Given(args) = args {
            args.iter().for_each(|arg| self.expr(arg));
        }
    }

    fn expr(&mut self, expr: &'a Expr) {
        self.0(Node::Expr(expr));
        match &expr.kind {
            ExprKind::Number { .. } | ExprKind::Flags(_) | ExprKind::Name(_) => {}
            ExprKind::Call { args, .. } => self.args(args),
            ExprKind::Index { index: inner, .. }
            | ExprKind::Paren(inner)
            | ExprKind::Unary { operand: inner, .. } => self.expr(inner),
            ExprKind::List(members) => members.iter().for_each(|member| self.expr(member)),
            ExprKind::Adjustment(adjustment) => self.adjustment(adjustment),
            ExprKind::Chain { first, rest } => {
                self.expr(first);
                rest.iter().for_each(|(_, operand)| self.expr(operand));
            }
            ExprKind::Let { variables, body } => {
                variables.iter().for_each(|definition| self.definition(definition));
                self.expr(body);
            }
        }
    }
}
