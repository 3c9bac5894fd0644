//! The points at which versions differ, each with today's answer.

use crate::compile::adjustment::CompiledTerm;
use crate::compile::entropy::tags::{TagStarts, Tags};
use crate::compile::expression::builtin::Builtin;
use crate::compile::names::Names;
use crate::compile::value::{ExprValue, StateMask};
use crate::model::flags::Flags;
use crate::random::Tag;
use crate::syntax::tree::{Adjustment, Name, Version};

/// What an adjustment is written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    Loop(Version),
    Start,
    /// A call, a command, or a value.
    Other,
}

/// What a term means for the folding of its adjustment.
pub struct Folding {
    /// Whether it joins the constant product, unless an earlier term holds it back.
    pub may_fold: bool,
    /// If it does not join, later terms that change these parts do not either.
    pub holds_back: StateMask,
}

impl Folding {
    /// A constant term folds, and any other holds back those that change what it changes.
    pub fn by_constancy(term: &CompiledTerm) -> Self {
        let holds_back = if term.is_constant { StateMask::NONE } else { term.changes() };
        Self { may_fold: term.is_constant, holds_back }
    }
}

/// One version's answers.
pub trait Dialect: Sync {
    /// What tags start from.
    fn tag_starts(&self) -> TagStarts {
        TagStarts { call: Tag::ZERO, start_name: Tag::INITIAL }
    }

    /// Whether the terms are joined and hashed a second time, once they are in running order.
    fn hashes_twice(&self, owner: Owner) -> bool {
        owner == Owner::Loop(Version::Two)
    }

    /// Spells the text of a variable that has this value.
    fn spell_variable(&self, tags: &mut Tags, _: &Names, name: &Name, _: &ExprValue) {
        tags.spell(&name.text);
    }

    /// Revises what one written term has become: one term, or two if its third value has split off.
    fn revise_term(&self, _parts: &mut Vec<CompiledTerm>) {}

    /// What a term means for folding.
    fn folding(&self, term: &CompiledTerm, _: Owner) -> Folding {
        Folding::by_constancy(term)
    }

    /// Whether a variable that this literal defines can be constant.
    fn may_define_constant(&self, _: &Adjustment) -> bool {
        true
    }

    /// Puts the arguments of a built-in function in today's order.
    fn order_arguments(&self, _: Builtin, _values: &mut [ExprValue]) {}

    /// The flags that every path operation has beside its own.
    fn operation_flags(&self) -> Flags {
        Flags::NONE
    }
}

/// Context Free from 3.1 on.
pub struct Today;

impl Dialect for Today {}
