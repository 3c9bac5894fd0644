//! Version 2's target colour, which version 3 does not have.
//!
//! There, a term names its target itself: `hue 0.1|` becomes `hue 0.1 60`. So each channel of the
//! target is followed from the start shape through the calls. A shape that is always reached with
//! the same value uses that number, and any other gets a parameter.

use std::collections::{BTreeMap, BTreeSet};

use super::shapes::{Callers, adjustment_of, callee, definition, is_random, statements};
use crate::base::diagnostic::Problem;
use crate::model::color::{Channel, Hsba};
use crate::syntax::tree::{
    Adjustment, Expr, ExprKind, File, ItemKind, Name, Statement, StatementKind, Term, TermKind,
    UnaryOperator,
};

/// A channel of the target at some place.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Known(f64),
    /// An expression of the shape's parameter.
    Passed(String),
}

impl Value {
    /// As one value of a term, or an argument.
    pub fn text(&self) -> String {
        match self {
            Self::Known(number) => number.to_string(),
            Self::Passed(text) => text.clone(),
        }
    }
}

/// One channel of the target, throughout a file.
pub struct Target {
    pub channel: Channel,
    /// The name of the parameter that carries it.
    pub parameter: String,
    /// The shapes that move toward it, or lead to one that does.
    users: BTreeSet<String>,
    /// What each of those is called with, as far as the start shape leads to it.
    entries: BTreeMap<String, Value>,
}

/// The value of a number with or without signs.
fn literal(expr: &Expr) -> Option<f64> {
    match &expr.kind {
        ExprKind::Number { value, .. } => Some(*value).filter(|value| value.is_finite()),
        ExprKind::Paren(inner)
        | ExprKind::Unary { operator: UnaryOperator::Plus, operand: inner } => literal(inner),
        ExprKind::Unary { operator: UnaryOperator::Minus, operand } => Some(-literal(operand)?),
        _ => None,
    }
}

/// The terms of a statement that are of one kind.
fn terms_of(statement: &Statement, kind: TermKind) -> impl Iterator<Item = &Term> {
    let terms = adjustment_of(statement).into_iter().flat_map(|adjustment| &adjustment.terms);
    terms.filter(move |term| term.kind == kind)
}

impl Target {
    /// Follows a channel through a file. What cannot be followed is added to `problems`.
    pub fn follow(
        tree: &File,
        channel: Channel,
        parameter: String,
        problems: &mut Vec<Problem>,
    ) -> Self {
        let mut bodies: BTreeMap<String, Vec<&Statement>> = BTreeMap::new();
        for (name, body) in tree.items.iter().filter_map(definition) {
            bodies.entry(name.key().into()).or_default().extend(statements(body));
        }
        let aims =
            |statement| terms_of(statement, TermKind::ColorTowardTarget(channel)).count() > 0;
        let (mut callers, mut aiming) = (Callers::default(), Vec::new());
        for (shape, body) in &bodies {
            aiming.extend(body.iter().any(|statement| aims(statement)).then(|| shape.clone()));
            for name in body.iter().filter_map(|statement| callee(statement)) {
                callers.add(shape.clone(), name.key().into());
            }
        }
        let users = callers.leading_to(aiming);
        let mut target = Self { channel, parameter, users, entries: BTreeMap::new() };
        let start = tree.items.iter().find_map(|item| match &item.kind {
            ItemKind::Start { shape, .. } => Some((shape, target.initial())),
            _ => None,
        });
        let mut waiting = Vec::from_iter(start);
        while let Some((shape, value)) = waiting.pop() {
            if target.enter(shape, value) {
                let own = target.within(Some(shape));
                for statement in bodies.get(&*shape.key()).into_iter().flatten() {
                    let call = callee(statement).zip(adjustment_of(statement));
                    waiting.extend(call.map(|(name, by)| (name, target.after(own.clone(), by))));
                }
            }
        }
        for statement in bodies.values().flatten() {
            target.check(statement, problems);
        }
        target
    }

    /// Notes a call of a shape with a value, and says whether that is news.
    fn enter(&mut self, shape: &Name, value: Value) -> bool {
        let key = shape.key().into_owned();
        let known = self.entries.get(&key);
        let entry = match value {
            Value::Known(_) if known.is_none_or(|known| *known == value) => value,
            _ => Value::Passed(self.parameter.clone()),
        };
        let is_news = self.users.contains(&key) && known != Some(&entry);
        if is_news {
            self.entries.insert(key, entry);
        }
        is_news
    }

    /// Reports the terms of a statement that matter and cannot be followed.
    fn check(&self, statement: &Statement, problems: &mut Vec<Problem>) {
        // A seed gives a term its numbers by its kind, and the kind would change.
        let aims = terms_of(statement, TermKind::ColorTowardTarget(self.channel));
        problems.extend(aims.filter(|term| term.args.iter().any(is_random)).map(|term| {
            Problem::error(term.span, "cannot upgrade a random step toward a colour target")
        }));
        let uses = |inner: &&Statement| {
            callee(inner).is_some_and(|name| self.users.contains(&*name.key()))
                || terms_of(inner, TermKind::ColorTowardTarget(self.channel)).count() > 0
        };
        let mut changes = terms_of(statement, TermKind::Target(self.channel)).peekable();
        if changes.peek().is_none() || !statements(std::slice::from_ref(statement)).iter().any(uses)
        {
            return;
        }
        for term in changes {
            let reason = match statement.kind {
                StatementKind::Loop(_) => "a loop changes",
                _ if term.args.iter().all(|arg| literal(arg).is_some()) => continue,
                _ => "is not a plain number",
            };
            let message = format!("cannot upgrade a colour target that {reason}");
            problems.push(Problem::error(term.span, message).hint(
                "version 3 has no target colour: there, `hue 0.1 60` moves a tenth of the way to 60",
            ));
        }
    }

    /// The value before any shape has changed it.
    pub fn initial(&self) -> Value {
        Value::Known(Hsba::BLACK.0[self.channel as usize])
    }

    /// The value in the rules of a shape, or outside all shapes.
    pub fn within(&self, shape: Option<&Name>) -> Value {
        let entry = shape.and_then(|shape| self.entries.get(&*shape.key()));
        entry.cloned().unwrap_or_else(|| self.initial())
    }

    /// Whether a shape takes this channel as a parameter.
    pub fn is_passed_to(&self, shape: &Name) -> bool {
        matches!(self.within(Some(shape)), Value::Passed(_))
    }

    /// A value after the changes that an adjustment makes to it.
    pub fn after(&self, before: Value, adjustment: &Adjustment) -> Value {
        let changes =
            adjustment.terms.iter().filter(|term| term.kind == TermKind::Target(self.channel));
        let amounts = changes.filter_map(|term| literal(term.args.first()?));
        amounts.filter(|&amount| amount != 0.0).fold(before, |value, amount| {
            let old = match value {
                Value::Known(old) => return Value::Known(self.channel.shift(old, amount)),
                Value::Passed(old) => old,
            };
            // Only the first change can use the value twice without the text growing too fast.
            Value::Passed(match self.channel {
                Channel::Hue => format!("mod({old} + {}, 360)", amount.rem_euclid(360.0)),
                _ if amount.abs() >= 1.0 => return Value::Known(f64::from(amount > 0.0)),
                _ if old != self.parameter => {
                    format!("({old} * {} + {})", 1.0 - amount.abs(), amount.max(0.0))
                }
                _ if amount < 0.0 => format!("({old} - {old} * {})", -amount),
                _ => format!("({old} + (1 - {old}) * {amount})"),
            })
        })
    }

    /// The value that a term of an adjustment moves toward. The first change of a channel acts
    /// before the target moves, and the others after it.
    pub fn seen_by(&self, term: &Term, adjustment: &Adjustment, before: Value) -> Value {
        let kinds = [TermKind::Color(self.channel), TermKind::ColorTowardTarget(self.channel)];
        let first = adjustment.terms.iter().find(|own| kinds.contains(&own.kind));
        if first.is_some_and(|first| first.span == term.span) {
            before
        } else {
            self.after(before, adjustment)
        }
    }
}
