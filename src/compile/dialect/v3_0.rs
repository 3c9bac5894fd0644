//! Context Free 3.0, of which 3.0.8 and 3.0.9 differ only in what their tags start from.

use super::hooks::{Dialect, Folding, Owner};
use crate::compile::adjustment::{CompiledTerm, Operand};
use crate::compile::entropy::marks::Mark;
use crate::compile::entropy::tags::{TagStarts, Tags};
use crate::compile::expression::builtin::Builtin;
use crate::compile::names::Names;
use crate::compile::value::{ExprValue, Slot, StateMask};
use crate::model::flags::Flags;
use crate::program::Type;
use crate::random::Tag;
use crate::syntax::tree::{Adjustment, Name, TermKind};

/// One release of 3.0.
pub struct V30(TagStarts);

pub const V309: V30 = V30(TagStarts { call: Tag::ZERO, start_name: Tag::INITIAL });
pub const V308: V30 = V30(TagStarts { call: Tag::INITIAL, start_name: Tag::ZERO });

/// Takes the third value off an `x` or an `s`, as a term of its own.
fn split_off_third(term: &mut CompiledTerm) -> Option<CompiledTerm> {
    let Operand::Numbers(numbers) = &mut term.operand else { return None };
    let is_z_size = term.kind == TermKind::Size;
    Some(CompiledTerm {
        kind: if is_z_size { TermKind::Size } else { TermKind::Z },
        is_z_size,
        operand: Operand::Numbers(numbers.split_off(2)),
        texts: Vec::new(),
        code: std::mem::take(&mut term.code),
        ..*term
    })
}

impl Dialect for V30 {
    fn tag_starts(&self) -> TagStarts {
        self.0
    }

    fn hashes_twice(&self, _: Owner) -> bool {
        false
    }

    /// A constant one has its namespace, and `LIST` if it is a vector.
    fn spell_variable(&self, tags: &mut Tags, names: &Names, name: &Name, value: &ExprValue) {
        if value.is_constant {
            tags.spell(names.namespace_of_variable(name));
        }
        tags.spell(&name.text);
        if value.is_constant && value.kind == Type::Number && value.slots.len() > 1 {
            tags.mark(Mark::LIST);
        }
    }

    /// Three constant values always split, and lose their text.
    fn revise_term(&self, parts: &mut Vec<CompiledTerm>) {
        if let [whole] = &mut parts[..]
            && whole.is_unsplit()
            && whole.is_constant
            && let Some(third) = split_off_third(whole)
        {
            parts.insert(0, third);
        }
        let [third, pair] = &mut parts[..] else { return };
        let is_idle =
            third.is_z_size && pair.is_constant && pair.numbers() == [Slot::Known(1.0); 2];
        pair.is_constant &= third.is_constant;
        if pair.is_constant {
            (third.texts, pair.texts) = (Vec::new(), vec![Vec::new(); 2]);
        }
        if is_idle {
            parts.pop();
        }
    }

    fn folding(&self, term: &CompiledTerm, owner: Owner) -> Folding {
        let unfolded = |holds_back| Folding { may_fold: false, holds_back };
        match term.operand {
            _ if owner != Owner::Other => unfolded(StateMask::NONE),
            Operand::Numbers(_) if term.has_only_x_constant => unfolded(StateMask::NONE),
            Operand::Numbers(_) => Folding::by_constancy(term),
            _ => unfolded(if term.is_constant { StateMask::NONE } else { StateMask::ALL }),
        }
    }

    fn may_define_constant(&self, literal: &Adjustment) -> bool {
        literal.terms.is_empty()
    }

    /// `vec` takes its length last.
    fn order_arguments(&self, builtin: Builtin, values: &mut [ExprValue]) {
        if builtin == Builtin::Repeat && !values.is_empty() {
            values.rotate_right(1);
        }
    }

    fn operation_flags(&self) -> Flags {
        Flags::EXACT_END
    }
}
