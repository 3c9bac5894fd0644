//! The order in which the terms of an adjustment act, and the folding of the constant ones.

use super::plan::{CompiledTerm, Operand, Plan};
use crate::base::diagnostic::Problem;
use crate::compile::checks::Checker;
use crate::compile::dialect::{Dialect, Folding, Owner};
use crate::compile::entropy::tags::Tags;
use crate::compile::value::StateMask;
use crate::model::adjustment::{Adjustable, Adjustment, matrix_from_points};
use crate::random::Tag;
use crate::syntax::tree::{self, TermKind};

impl Plan {
    /// Puts the terms of a literal in running order, and folds those that can be.
    pub fn new(
        literal: &tree::Adjustment,
        compiled: Vec<CompiledTerm>,
        (dialect, owner): (&dyn Dialect, Owner),
        tags: &Tags,
        checker: &mut Checker,
    ) -> Self {
        let mut terms = merge_moves(compiled);
        let mut plan = Self {
            folded: Adjustment::IDENTITY,
            rest: Vec::new(),
            extras: Vec::new(),
            written: terms.iter().map(CompiledTerm::text).collect(),
            ordered: Vec::new(),
            folded_tags: Tag::ZERO,
            changes: StateMask::NONE,
            is_constant: terms.iter().all(|term| term.is_constant),
            span: literal.span,
        };
        if !literal.is_ordered {
            terms = canonical_order(terms, checker);
        }
        if dialect.hashes_twice(owner) {
            terms = merge_moves(terms);
            plan.ordered = terms.iter().map(CompiledTerm::text).collect();
        }
        let mut computed = StateMask::NONE;
        for mut term in terms {
            let changes = term.changes();
            let Folding { may_fold, holds_back } = dialect.folding(&term, owner);
            plan.changes = plan.changes | changes;
            if matches!(term.kind, TermKind::Width | TermKind::Flags) {
                plan.extras.push(term);
            } else if let Some(product) =
                fold(plan.folded, &term).filter(|_| may_fold && !changes.overlap(computed))
            {
                plan.folded = product;
                plan.folded_tags = plan.folded_tags ^ term.own_tag(tags);
            } else {
                computed = computed | holds_back;
                term.has_clashed = may_fold;
                plan.rest.push(term);
            }
        }
        plan
    }
}

/// A term's rank in canonical order. Rank 0 keeps its written order, and may repeat.
fn canonical_rank(term: &CompiledTerm) -> usize {
    match term.kind {
        _ if term.is_unsplit() => 0,
        TermKind::X => 1,
        TermKind::Y => 2,
        TermKind::Z => 3,
        TermKind::Rotate => 4,
        TermKind::Size => 5 + usize::from(term.is_z_size),
        TermKind::Skew => 7,
        TermKind::Flip => 8,
        TermKind::Transform => 9,
        _ => 0,
    }
}

/// Sorts the terms of `[ ]`. Of two of one rank, the first is dropped with a warning.
fn canonical_order(terms: Vec<CompiledTerm>, checker: &mut Checker) -> Vec<CompiledTerm> {
    let (mut ordered, mut ranked) = (Vec::new(), <[Option<CompiledTerm>; 10]>::default());
    for term in terms {
        match canonical_rank(&term) {
            0 => ordered.push(term),
            rank => {
                if let Some(dropped) = ranked[rank].replace(term) {
                    let hint = if checker.names.origin(dropped.span).version == tree::Version::Two {
                        "[ ]"
                    } else {
                        "[[ ]]"
                    };
                    let problem = Problem::warning(
                        dropped.span,
                        format!(
                            "this is dropped, because another `{}` follows",
                            dropped.kind.name()
                        ),
                    );
                    checker.problems.report(
                        problem
                            .hint(format!("in `{hint}` every term acts, in written order"))
                            .lint("ignored-term"),
                    );
                }
            }
        }
    }
    ordered.extend(ranked.into_iter().flatten());
    ordered
}

/// Joins each one-value `x` with a `y` directly after it.
fn merge_moves(terms: impl IntoIterator<Item = CompiledTerm>) -> Vec<CompiledTerm> {
    terms.into_iter().fold(Vec::new(), |mut merged: Vec<CompiledTerm>, term| {
        let left_over = match merged.last_mut() {
            Some(last) => last.merge(term),
            None => Some(term),
        };
        merged.extend(left_over);
        merged
    })
}

/// A product with one more term in it, if the term's values are known and its colours do not clash.
pub fn fold(mut product: Adjustment, term: &CompiledTerm) -> Option<Adjustment> {
    let outcome = match &term.operand {
        Operand::Literal(plan) => product.apply(&plan.rest.iter().try_fold(plan.folded, fold)?),
        Operand::Adjustment(value) => product.apply(&value.known_adjustment()?),
        Operand::Numbers(slots) => {
            let numbers: Vec<f64> = slots.iter().map(|slot| slot.known()).collect::<Option<_>>()?;
            if term.kind == TermKind::Transform && numbers.len() > 2 {
                product.transform(matrix_from_points(&numbers));
            }
            let mut steps = term.steps().into_iter();
            return steps.try_fold(product, |mut product, (step, a, b)| {
                product.apply_term(step, a.known()?, b.known()?).ok().map(|()| product)
            });
        }
    };
    outcome.ok().map(|()| product)
}
