//! The edits that turn the text of version 2 into that of version 3.

use std::collections::{BTreeMap, BTreeSet};

use super::edits::{Edits, Part};
use super::names::Names;
use super::shapes::{adjustment_of, callee, definition, is_random, statements};
use super::targets::Target;
use crate::base::diagnostic::Span;
use crate::model::flags::Flags;
use crate::syntax::tree::{
    Adjustment, Expr, ExprKind, File, Item, ItemKind, Name, Segment, Statement, StatementKind,
    Term, TermKind,
};

/// Makes the edits for one file.
pub struct Converter<'a> {
    pub text: &'a str,
    pub names: &'a Names<'a>,
    /// The four channels, in their order.
    pub targets: &'a [Target],
    /// The imports that get another file name, by where they start.
    pub file_names: &'a BTreeMap<u32, String>,
    pub edits: Edits<'a>,
    /// Where the items and statements start that variation codes now hash differently.
    pub rehashed: BTreeSet<u32>,
}

/// A list in parentheses.
fn parenthesised(members: Vec<Part>) -> Vec<Part> {
    let mut parts = vec![Part::from("(")];
    for (index, member) in members.into_iter().enumerate() {
        parts.extend((index > 0).then(|| ", ".into()).into_iter().chain([member]));
    }
    parts.push(")".into());
    parts
}

/// Those of the flags that are among the meaningful ones, as a sum.
fn flag_sum(flags: Flags, meaningful: &[Flags]) -> Option<Part> {
    let set = Flags::named().filter(|(_, flag)| meaningful.contains(flag) && flags.has(*flag));
    let names: Vec<_> = set.map(|(name, _)| format!("CF::{name}")).collect();
    (!names.is_empty()).then(|| names.join(" + ").into())
}

/// The flags that `p` terms have become among these values.
fn flags_among<'e>(values: impl Iterator<Item = &'e Expr>) -> Flags {
    values.fold(Flags::NONE, |flags, value| match value.kind {
        ExprKind::Flags(more) => flags | more,
        _ => flags,
    })
}

/// Whether version 3 has no such term.
fn is_dropped(term: &Term) -> bool {
    matches!(term.kind, TermKind::Width | TermKind::Flags | TermKind::Target(_))
}

impl Converter<'_> {
    /// Converts a whole file.
    pub fn file(&mut self, tree: &File) {
        // Only a version word can stand before the first item.
        let first = tree.items.first().map_or(self.text.len() as u32, |item| item.span.start);
        let version_word = self.edits.token_before(first);
        if !version_word.is_empty() {
            self.edits.remove(version_word);
        }
        let mut counts = BTreeMap::new();
        for (name, _) in tree.items.iter().filter_map(definition) {
            *counts.entry(name.key()).or_insert(0) += 1;
        }
        let mut declared = BTreeSet::new();
        let mut latest = None;
        for item in &tree.items {
            let keyword = self.edits.token_from(item.span.start);
            let previous = latest.take();
            if let ItemKind::Rule { shape, weight, .. } = &item.kind {
                latest = Some(shape.key());
                if latest == previous {
                    self.edits.remove(shape.span.range());
                } else {
                    self.edits.replace(keyword, ["shape"]);
                    self.declaration(shape, declared.insert(shape.key()));
                    if weight.is_some() || counts.get(&shape.key()) != Some(&1) {
                        self.edits.insert(shape.span.end, ["\nrule "]);
                    }
                }
            } else {
                self.other_item(item);
            }
            if let Some((shape, body)) = definition(item) {
                let is_path = matches!(item.kind, ItemKind::Path { .. });
                statements(body).into_iter().for_each(|own| self.statement(own, shape, is_path));
            }
        }
    }

    /// Converts an item that is no rule, but for its body.
    fn other_item(&mut self, item: &Item) {
        let keyword = self.edits.token_from(item.span.start);
        match &item.kind {
            ItemKind::Start { shape, .. } => {
                self.call(item.span, shape, |target| target.initial().text());
            }
            ItemKind::Import { file, .. } => {
                self.edits.replace(keyword, ["import "]);
                let written = self.edits.token_before(item.span.end);
                let own = &self.text[written.clone()];
                let is_bare = own.starts_with(|c: char| c.is_ascii_alphabetic())
                    && !own.contains(['/', '\\']);
                let is_quoted = own.starts_with('"') && !own.contains('\\');
                let other = self.file_names.get(&item.span.start);
                if other.is_some() || !(is_bare || is_quoted) {
                    let name = other.unwrap_or(file).replace('\\', "/");
                    self.edits.replace(written, [format!("\"{name}\"")]);
                }
            }
            ItemKind::Path { name, .. } => self.declaration(name, true),
            ItemKind::Variable(setting) => {
                self.edits.replace(keyword, [format!("{} = ", setting.name.text)]);
                if let ExprKind::Adjustment(literal) = &setting.value.kind {
                    self.adjustment(literal, None);
                }
            }
            _ => {}
        }
    }

    /// Gives a name its new spelling and a list after it, and says whether either changes it.
    fn respell(&mut self, name: &Name, list: Vec<Part>) -> bool {
        let new = self.names.new_name(name);
        let is_changed = new.is_some() || !list.is_empty();
        if let Some(new) = new {
            self.edits.replace(name.span.range(), [new]);
        }
        if !list.is_empty() {
            self.edits.insert(name.span.end, parenthesised(list));
        }
        is_changed
    }

    /// One part for each channel of the target that a shape takes as a parameter.
    fn passed_to(&self, shape: &Name, text: impl Fn(&Target) -> String) -> Vec<Part> {
        let passed = self.targets.iter().filter(|target| target.is_passed_to(shape));
        passed.map(|target| text(target).into()).collect()
    }

    /// Converts the name of a shape or path where it is declared.
    fn declaration(&mut self, name: &Name, is_first: bool) {
        let parameters = self.passed_to(name, |target| target.parameter.clone());
        self.respell(name, if is_first { parameters } else { Vec::new() });
    }

    /// Converts the name of a shape where the item or statement at `span` calls it.
    fn call(&mut self, span: Span, name: &Name, argument: impl Fn(&Target) -> String) {
        if self.respell(name, self.passed_to(name, argument)) {
            self.rehashed.insert(span.start);
        }
    }

    /// Converts a statement of a shape, but for those inside it.
    fn statement(&mut self, statement: &Statement, shape: &Name, is_path: bool) {
        match (&statement.kind, callee(statement)) {
            (StatementKind::Call { adjustment, .. }, Some(name)) if is_path => {
                self.command(name, adjustment);
            }
            (StatementKind::Call { adjustment, .. }, Some(name)) => {
                let value = |target: &Target| target.after(target.within(Some(shape)), adjustment);
                self.call(statement.span, name, |target| value(target).text());
            }
            (StatementKind::Loop(repeat), _) => {
                self.edits.insert(statement.span.start, [" loop "]);
                self.edits.remove(self.edits.token_from(repeat.bounds.span.end));
                self.join_moves(&repeat.adjustment);
                self.rehashed.insert(statement.span.start);
            }
            (StatementKind::Operation { operation, args }, _) => {
                let meaningful: &[Flags] = match operation.segment {
                    Segment::Move | Segment::Line => &[],
                    Segment::Arc => &[Flags::ARC_CLOCKWISE, Flags::ARC_LARGE],
                    Segment::Curve => &[Flags::CONTINUOUS],
                    Segment::Close => &[Flags::ALIGN],
                };
                // The numbers that were left out have no text.
                let numbers = args.iter().filter_map(|arg| match &arg.kind {
                    ExprKind::Flags(_) => None,
                    ExprKind::Number { value, text } if text.is_empty() && value.is_finite() => {
                        Some(value.to_string().into())
                    }
                    _ => Some(Part::Old(arg.span)),
                });
                let list = numbers.chain(flag_sum(flags_among(args.iter()), meaningful)).collect();
                let parts = [vec![operation.name().into()], parenthesised(list)].concat();
                self.edits.replace(statement.span.range(), parts);
            }
            _ => {}
        }
        let Some(adjustment) = adjustment_of(statement) else { return };
        let is_joined = matches!(statement.kind, StatementKind::Loop(_)) && !adjustment.is_ordered;
        let is_parted = !is_joined && self.part_moves(adjustment);
        if self.adjustment(adjustment, Some(shape)) || is_parted {
            self.rehashed.insert(statement.span.start);
        }
    }

    /// Makes the `width` and `p` of a `FILL` or `STROKE` its arguments.
    fn command(&mut self, name: &Name, adjustment: &Adjustment) {
        const OF_STROKES: [Flags; 5] = [
            Flags::ROUND_JOIN,
            Flags::BEVEL_JOIN,
            Flags::ROUND_CAP,
            Flags::SQUARE_CAP,
            Flags::ISO_WIDTH,
        ];
        let is_stroke = &*name.text == "STROKE";
        let values = || adjustment.terms.iter().flat_map(|term| &term.args);
        let flags = flag_sum(
            flags_among(values()),
            if is_stroke { &OF_STROKES } else { &[Flags::EVEN_ODD] },
        );
        let width = adjustment.terms.iter().rfind(|term| is_stroke && term.kind == TermKind::Width);
        let width = width.and_then(|term| term.args.first()).map(|arg| Part::Old(arg.span));
        self.respell(name, width.into_iter().chain(flags).collect());
    }

    /// Puts a random `y` after its `x`. A loop of version 2 takes the two as one term wherever
    /// they stand, and a seed tells one term from two.
    fn join_moves(&mut self, adjustment: &Adjustment) {
        let of_kind = |kind| -> Vec<(usize, &Term)> {
            adjustment.terms.iter().enumerate().filter(|(_, term)| term.kind == kind).collect()
        };
        if let (&[(x_at, x)], &[(y_at, y)]) = (&of_kind(TermKind::X)[..], &of_kind(TermKind::Y)[..])
            && !adjustment.is_ordered
            && x.args.len() == 1
            && y_at != x_at + 1
            && x.args.iter().chain(&y.args).any(is_random)
        {
            self.edits.remove(y.span.range());
            self.edits.insert(x.span.end, [" ".into(), Part::Old(y.span), " ".into()]);
        }
    }

    /// Keeps an `x` and a `y` two terms where those between them go, by giving the `x` a second
    /// value. Says whether there is such a pair.
    fn part_moves(&mut self, adjustment: &Adjustment) -> bool {
        let kept = adjustment.terms.iter().enumerate().filter(|(_, term)| !is_dropped(term));
        let mut has_pair = false;
        for ((x_at, x), (y_at, y)) in kept.clone().zip(kept.skip(1)) {
            if (x.kind, x.args.len(), y.kind) == (TermKind::X, 1, TermKind::Y) && y_at > x_at + 1 {
                has_pair = true;
                if adjustment.is_ordered || x.args.iter().chain(&y.args).any(is_random) {
                    self.edits.insert(x.span.end, [" 0 "]);
                }
            }
        }
        has_pair
    }

    /// Converts an adjustment in a shape or outside all, and says whether its hash changes.
    fn adjustment(&mut self, adjustment: &Adjustment, shape: Option<&Name>) -> bool {
        let mut is_rehashed = false;
        let mut kept = 0;
        for term in &adjustment.terms {
            match term.kind {
                _ if is_dropped(term) => {
                    self.edits.remove(term.span.range());
                    is_rehashed |= term.kind != TermKind::Flags;
                }
                TermKind::ColorTowardTarget(channel) => {
                    let target = &self.targets[channel as usize];
                    let value = target.seen_by(term, adjustment, target.within(shape)).text();
                    self.edits
                        .replace(self.edits.token_before(term.span.end), [format!(" {value} ")]);
                    (is_rehashed, kept) = (true, kept + 1);
                }
                _ => kept += 1,
            }
            let next = self.edits.token_from(term.span.end);
            if &self.text[next.clone()] == ";" {
                self.edits.remove(next);
            }
        }
        let [open, close] =
            if adjustment.is_ordered && kept > 1 { [" [[", "]]"] } else { [" [", "]"] };
        self.edits.replace(self.edits.token_from(adjustment.span.start), [open]);
        self.edits.replace(self.edits.token_before(adjustment.span.end), [close]);
        is_rehashed
    }
}
