//! The gaps in expressions and adjustments.

use super::tokens::{Gap, Scanner};
use crate::compile::find_builtin;
use crate::syntax::tree::{
    Adjustment, Args, Definition, Expr, ExprKind, Operator, Term, TermKind, Version,
};

impl Scanner<'_> {
    /// `name = value`.
    pub fn definition(&mut self, definition: &Definition, gap: Gap) {
        self.through(definition.name.span, gap);
        self.symbol(Gap::Space);
        self.expression(&definition.value, Gap::SpaceOrBreak);
    }

    /// Things between commas.
    pub fn separated<T>(&mut self, all: &[T], gap: Gap, each: impl Fn(&mut Self, &T, Gap)) {
        for (index, one) in all.iter().enumerate() {
            if index > 0 {
                self.symbol(Gap::Nothing);
            }
            each(self, one, if index == 0 { gap } else { Gap::SpaceOrBreak });
        }
    }

    /// Expressions between parentheses.
    pub fn parenthesised(&mut self, members: &[Expr], gap: Gap) {
        self.brackets(gap, false, |this, gap| this.separated(members, gap, Self::expression));
    }

    /// The arguments of a call, with their parentheses.
    pub fn arguments(&mut self, args: &Args, gap: Gap) {
        match args {
            Args::Given(members) => self.parenthesised(members, gap),
            Args::Inherited => self.brackets(gap, false, |this, gap| {
                this.symbol(gap);
            }),
        }
    }

    /// An expression that is no argument of a term.
    pub fn expression(&mut self, expr: &Expr, gap: Gap) {
        self.value(expr, gap, false);
    }

    /// A space if the author left any, where the grammar cannot tell what was meant.
    fn as_written(&self) -> Gap {
        Gap::space_if(!self.blanks().is_empty())
    }

    /// An expression. Among the arguments of a term, only spaces part one from the next.
    fn value(&mut self, expr: &Expr, gap: Gap, is_in_term: bool) {
        match &expr.kind {
            ExprKind::Number { .. } | ExprKind::Flags(_) | ExprKind::Name(_) => {
                self.through(expr.span, gap);
            }
            ExprKind::Call { name, args } => {
                self.through(name.span, gap);
                // `x n (a + b)` is two values if `n` is a variable.
                let is_function =
                    find_builtin(&name.text).is_some() || matches!(&*name.text, "if" | "select");
                let gap = if is_in_term && !is_function { self.as_written() } else { Gap::Nothing };
                self.arguments(args, gap);
            }
            ExprKind::Index { name, index } => {
                self.through(name.span, gap);
                self.parenthesised(index.members(), Gap::Nothing);
            }
            ExprKind::Paren(inner) => self.parenthesised(inner.members(), gap),
            ExprKind::List(members) => self.separated(members, gap, Self::expression),
            ExprKind::Adjustment(literal) => self.adjustment_in(Version::Three, literal, gap),
            ExprKind::Unary { operand, .. } => {
                let is_minus = self.rest().starts_with('-');
                self.symbol(gap);
                // `--` is another operator.
                let gap = Gap::space_if(is_minus && self.rest().starts_with('-'));
                self.value(operand, gap, is_in_term);
            }
            ExprKind::Chain { first, rest } => self.chain(first, rest, gap, is_in_term),
            ExprKind::Let { variables, body } => {
                self.keyword(gap);
                self.brackets(Gap::Nothing, false, |this, mut gap| {
                    for variable in variables {
                        this.construct(|this| this.definition(variable, gap));
                        this.symbol(Gap::Nothing);
                        gap = Gap::SpaceOrBreak;
                    }
                    this.expression(body, gap);
                });
            }
        }
    }

    /// Operands with operators between them. Those have spaces, but for a plain range.
    fn chain(&mut self, first: &Expr, rest: &[(Operator, Expr)], gap: Gap, is_in_term: bool) {
        let is_plain_range = matches!(rest, [(Operator::Range, last)] if !matches!(last.kind, ExprKind::Chain { .. }));
        self.value(first, gap, is_in_term);
        let text = self.reading.text;
        let mut left = first;
        for (operator, right) in rest {
            // In `1...5` nobody can see whose the third dot is.
            let has_dot =
                text[left.span.range()].ends_with('.') || text[right.span.range()].starts_with('.');
            let is_tight = (is_in_term || is_plain_range) && !has_dot;
            let gap = if is_tight { Gap::Nothing } else { Gap::SpaceOrBreak };
            let is_written = |(symbol, own): &(&str, Operator)| {
                own == operator && self.rest().starts_with(symbol)
            };
            match Operator::SPELLINGS.into_iter().find(is_written) {
                Some((symbol, _)) => self.take(symbol.len(), gap),
                None => self.symbol(gap),
            };
            self.value(right, gap, is_in_term);
            left = right;
        }
    }

    /// An adjustment in the file's version.
    pub fn adjustment(&mut self, adjustment: &Adjustment, gap: Gap) {
        self.adjustment_in(self.version, adjustment, gap);
    }

    /// An adjustment. Those of version 2 have spaces inside their brackets.
    fn adjustment_in(&mut self, version: Version, adjustment: &Adjustment, mut gap: Gap) {
        let is_doubled = adjustment.is_ordered && version == Version::Three;
        if is_doubled {
            self.symbol(std::mem::replace(&mut gap, Gap::Nothing));
        }
        self.brackets(gap, version == Version::Two, |this, mut gap| {
            for term in &adjustment.terms {
                this.term(term, std::mem::replace(&mut gap, Gap::SpaceOrBreak));
            }
        });
        if is_doubled {
            self.level_symbol(Gap::Nothing);
        }
    }

    /// A term with its values.
    fn term(&mut self, term: &Term, mut gap: Gap) {
        if matches!(term.kind, TermKind::Target(_)) {
            self.symbol(std::mem::replace(&mut gap, Gap::Nothing));
        }
        self.keyword(gap);
        let mut previous: Option<&Expr> = None;
        for arg in &term.args {
            match (previous.map(|previous| &previous.kind), &arg.kind) {
                (None, _) => self.value(arg, Gap::Space, true),
                // `x n+1` gets a warning for its spacing, which must not be tidied away.
                (
                    Some(ExprKind::Name(_) | ExprKind::Index { .. } | ExprKind::Call { .. }),
                    ExprKind::Unary { operand, .. },
                ) => {
                    self.symbol(self.as_written());
                    self.value(operand, self.as_written(), true);
                }
                _ => self.value(arg, Gap::SpaceOrBreak, true),
            }
            previous = Some(arg);
        }
        if matches!(term.kind, TermKind::ColorTowardTarget(_)) {
            self.symbol(Gap::Nothing);
        }
        if self.rest().starts_with(';') {
            self.symbol(Gap::Nothing);
        }
    }
}
