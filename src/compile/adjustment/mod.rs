//! Whole adjustments: the order of their terms, folding the constant ones, and their tags.

mod plan;
mod terms;

pub use plan::Plan;
use plan::{CompiledTerm, Operand};
pub use terms::literal_in_parens;

use super::Compiler;
use super::entropy::sites::Site;
use super::value::{ExprValue, Slot, StateMask};
use crate::base::diagnostic::{Problem, Span};
use crate::model::adjustment::{Adjustable, Adjustment, ColorConflict, matrix_from_points};
use crate::program::{Instr, Target, Type};
use crate::random::Tag;
use crate::syntax::tree::{self, TermKind};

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
fn fold(mut product: Adjustment, term: &CompiledTerm) -> Option<Adjustment> {
    let outcome: Result<(), ColorConflict> = match &term.operand {
        Operand::Literal(plan) => product.apply(&plan.rest.iter().try_fold(plan.folded, fold)?),
        Operand::Adjustment(value) => product.apply(&value.known_adjustment()?),
        Operand::Numbers(slots) => {
            let numbers: Vec<f64> = slots.iter().map(|slot| slot.known()).collect::<Option<_>>()?;
            if term.kind == TermKind::Transform && numbers.len() > 2 {
                product.transform(matrix_from_points(&numbers));
            }
            term.steps().into_iter().try_for_each(|(step, a, b)| {
                product.apply_term(
                    step,
                    a.known().unwrap_or_default(),
                    b.known().unwrap_or_default(),
                )
            })
        }
    };
    outcome.ok().map(|()| product)
}

impl Compiler<'_> {
    pub fn plan(&mut self, literal: &tree::Adjustment) -> Plan {
        let plan = self.plan_command(literal, false);
        self.refuse_extras(&plan);
        plan
    }

    pub fn refuse_extras(&mut self, plan: &Plan) {
        for extra in &plan.extras {
            self.report(Problem::error(
                extra.span,
                format!("`{}` belongs in a path's `FILL` or `STROKE`", extra.kind.name()),
            ));
        }
    }

    /// As [`Compiler::plan`], but it lets `width` and `p` in. A version 2 loop merges moves again
    /// once they are in order.
    pub fn plan_command(&mut self, literal: &tree::Adjustment, merges_twice: bool) -> Plan {
        let compiled: Vec<CompiledTerm> =
            literal.terms.iter().flat_map(|term| self.term(term)).collect();
        let mut terms = merge_moves(compiled);
        let mut plan = Plan {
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
            terms = self.canonical_order(terms);
        }
        if merges_twice {
            terms = merge_moves(terms);
            plan.ordered = terms.iter().map(CompiledTerm::text).collect();
        }
        let mut computed = StateMask::NONE;
        for term in terms {
            let changes = term.changes();
            plan.changes = plan.changes | changes;
            if matches!(term.kind, TermKind::Width | TermKind::Flags) {
                plan.extras.push(term);
            } else if let Some(product) =
                fold(plan.folded, &term).filter(|_| term.is_constant && !changes.overlap(computed))
            {
                plan.folded = product;
                plan.folded_tags = plan.folded_tags ^ self.own_tag(&term.operand);
            } else {
                if !term.is_constant {
                    computed = computed | changes;
                }
                plan.rest.push(term);
            }
        }
        plan
    }

    fn own_tag(&self, operand: &Operand) -> Tag {
        match operand {
            Operand::Numbers(_) => Tag::ZERO,
            Operand::Literal(plan) => self.literal_tag(plan),
            Operand::Adjustment(value) => value.own_tag,
        }
    }

    pub fn literal_tag(&self, plan: &Plan) -> Tag {
        plan.feed(self.hasher(Tag::INITIAL)).finish() ^ plan.folded_tags
    }

    fn canonical_order(&mut self, terms: Vec<CompiledTerm>) -> Vec<CompiledTerm> {
        let (mut ordered, mut ranked) = (Vec::new(), <[Option<CompiledTerm>; 10]>::default());
        for term in terms {
            match canonical_rank(&term) {
                0 => ordered.push(term),
                rank => {
                    if let Some(dropped) = ranked[rank].replace(term) {
                        let hint = if self.unit.origin(dropped.span).version == tree::Version::Two {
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
                        self.report(
                            problem.hint(format!("in `{hint}` every term acts, in written order")),
                        );
                    }
                }
            }
        }
        ordered.extend(ranked.into_iter().flatten());
        ordered
    }

    /// Emits the folded product and then the other terms.
    pub fn apply_plan(&mut self, plan: Plan, target: Target, site: Option<Site>) {
        self.apply_known(plan.folded, target, plan.span);
        self.apply_terms(plan.rest, target, site);
    }

    fn apply_known(&mut self, adjustment: Adjustment, target: Target, span: Span) {
        if adjustment != Adjustment::IDENTITY {
            let adjustment = self.code.adjustment(adjustment);
            self.code.emit(Instr::Adjust { target, adjustment }, span);
        }
    }

    pub fn apply_value(&mut self, value: &ExprValue, target: Target, span: Span) {
        if let Some(known) = value.known_adjustment() {
            return self.apply_known(known, target, span);
        }
        let words = self.code.list(&value.slots);
        self.code.emit(Instr::AdjustBy { target, words }, span);
    }

    /// With a site, each term draws from a place of its own under a seed.
    pub fn apply_terms(
        &mut self,
        terms: Vec<CompiledTerm>,
        target: Target,
        mut site: Option<Site>,
    ) {
        for mut term in terms {
            let term_site = site.as_mut().map(|site| site.term(term.kind));
            let span = term.span;
            self.place(std::mem::take(&mut term.code), term_site.as_ref(), span);
            if let (Operand::Numbers(_), Some(known)) =
                (&term.operand, fold(Adjustment::IDENTITY, &term))
            {
                self.apply_known(known, target, span);
                continue;
            }
            for (step, a, b) in term.steps() {
                let (a, b) = (self.code.reg(a), self.code.reg(b));
                self.code.emit(Instr::Term { target, term: step, a, b }, span);
            }
            match term.operand {
                Operand::Literal(plan) => self.apply_plan(*plan, target, term_site),
                Operand::Adjustment(value) => self.apply_value(&value, target, span),
                Operand::Numbers(slots) if term.kind == TermKind::Transform && slots.len() > 2 => {
                    let numbers = self.code.list(&slots);
                    self.code.emit(Instr::MapPoints { target, numbers }, span);
                }
                Operand::Numbers(_) => {}
            }
        }
    }

    /// An adjustment as a value.
    pub fn adjustment_value(&mut self, plan: Plan) -> ExprValue {
        let own_tag = self.literal_tag(&plan);
        let span = plan.span;
        let slots = if plan.rest.is_empty() {
            plan.folded.to_words().map(Slot::Known).to_vec()
        } else {
            let folded = self.code.adjustment(plan.folded);
            self.code.emit(Instr::BeginDraft(folded), span);
            self.apply_terms(plan.rest, Target::Draft, None);
            self.code.produce(Adjustment::WORDS, span, |to| Instr::EndDraft { to })
        };
        ExprValue {
            is_constant: plan.is_constant,
            own_tag,
            changes: plan.changes,
            ..ExprValue::new(Type::Adjustment, slots)
        }
    }
}
