//! The code that applies an adjustment, or makes a value of it.

use super::order::fold;
use super::plan::{CompiledTerm, Operand, Plan};
use crate::base::diagnostic::Span;
use crate::compile::emit::Code;
use crate::compile::entropy::sites::{self, Site};
use crate::compile::entropy::tags::Tags;
use crate::compile::value::{ExprValue, Slot, StateMask};
use crate::model::adjustment::{Adjustable, Adjustment};
use crate::program::{Instr, Target, Type};
use crate::random::Tag;
use crate::syntax::tree::{Expr, TermKind};

impl Plan {
    /// Emits the folded product and then the other terms.
    pub fn emit(self, code: &mut Code, target: Target, site: Option<Site>) {
        emit_known(code, self.folded, target, self.span);
        emit_terms(code, self.rest, target, site);
    }

    /// Emits the making of a child's state, for a call with this tag.
    pub fn emit_child(self, code: &mut Code, tag: Tag, site: Option<Site>, span: Span) {
        let folded = code.adjustment(self.folded);
        code.emit(Instr::BeginChild { tag, folded }, span);
        emit_terms(code, self.rest, Target::Child, site);
    }

    /// An adjustment as a value.
    pub fn into_value(self, code: &mut Code, tags: &Tags) -> ExprValue {
        let own_tag = self.literal_tag(tags);
        let span = self.span;
        let slots = if self.rest.is_empty() {
            self.folded.to_words().map(Slot::Known).to_vec()
        } else {
            let folded = code.adjustment(self.folded);
            code.emit(Instr::BeginDraft(folded), span);
            emit_terms(code, self.rest, Target::Draft, None);
            code.produce(Adjustment::WORDS, span, |to| Instr::EndDraft { to })
        };
        ExprValue {
            is_constant: self.is_constant,
            own_tag,
            changes: self.changes,
            ..ExprValue::new(Type::Adjustment, slots)
        }
    }
}

/// Applies a constant adjustment, unless it changes nothing.
fn emit_known(code: &mut Code, adjustment: Adjustment, target: Target, span: Span) {
    if adjustment != Adjustment::IDENTITY {
        let adjustment = code.adjustment(adjustment);
        code.emit(Instr::Adjust { target, adjustment }, span);
    }
}

/// Applies an adjustment that is a value.
pub fn emit_value(code: &mut Code, value: &ExprValue, target: Target, span: Span) {
    if let Some(known) = value.known_adjustment() {
        return emit_known(code, known, target, span);
    }
    let words = code.list(&value.slots);
    code.emit(Instr::AdjustBy { target, words }, span);
}

/// Applies terms in order. With a site, each samples from a place of its own.
fn emit_terms(code: &mut Code, terms: Vec<CompiledTerm>, target: Target, mut site: Option<Site>) {
    for mut term in terms {
        let term_site = site.as_mut().map(|site| site.term(term.kind));
        let span = term.span;
        sites::paste(code, std::mem::take(&mut term.code), term_site.as_ref(), span);
        if let (Operand::Numbers(_), Some(known)) =
            (&term.operand, fold(Adjustment::IDENTITY, &term))
        {
            emit_known(code, known, target, span);
            continue;
        }
        for (step, a, b) in term.steps() {
            let (a, b) = (code.reg(a), code.reg(b));
            code.emit(Instr::Term { target, term: step, a, b }, span);
        }
        match term.operand {
            Operand::Literal(plan) => plan.emit(code, target, term_site),
            Operand::Adjustment(value) => emit_value(code, &value, target, span),
            Operand::Numbers(slots) if term.kind == TermKind::Transform && slots.len() > 2 => {
                let numbers = code.list(&slots);
                code.emit(Instr::MapPoints { target, numbers }, span);
            }
            Operand::Numbers(_) => {}
        }
    }
}

/// The adjustment that does what these do one after another.
pub fn compose(code: &mut Code, members: &[(ExprValue, &Expr)], span: Span) -> ExprValue {
    let values = || members.iter().map(|(value, _)| value);
    let own_tag = values().fold(Tag::ZERO, |tag, value| tag ^ value.own_tag);
    let changes = values().fold(StateMask::NONE, |changes, value| changes | value.changes);
    let mut product = Adjustment::IDENTITY;
    let is_known = values()
        .all(|value| value.known_adjustment().is_some_and(|known| product.apply(&known).is_ok()));
    let slots = if is_known {
        product.to_words().map(Slot::Known).to_vec()
    } else {
        let identity = code.adjustment(Adjustment::IDENTITY);
        code.emit(Instr::BeginDraft(identity), span);
        values().for_each(|value| emit_value(code, value, Target::Draft, span));
        code.produce(Adjustment::WORDS, span, |to| Instr::EndDraft { to })
    };
    ExprValue { kind: Type::Adjustment, own_tag, changes, ..ExprValue::derived(slots, values()) }
}
