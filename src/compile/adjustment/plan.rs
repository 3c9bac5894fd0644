//! An adjustment whose terms are compiled, but whose code is not placed yet.
//!
//! A plan holds terms, and a `trans` term can hold a plan, so the types stand in one file.

use crate::base::diagnostic::{Problem, Span};
use crate::compile::emit::Fragment;
use crate::compile::entropy::marks::{self, Mark};
use crate::compile::entropy::tags::Tags;
use crate::compile::problems::Problems;
use crate::compile::value::{ExprValue, Slot, StateMask};
use crate::model::adjustment::{Adjustment, BasicTerm};
use crate::model::color::Channel;
use crate::random::{Hasher, Tag};
use crate::syntax::tree::{TermKind, Version};

/// An adjustment ready to be emitted: the product of its folded terms, and the others in running
/// order.
pub struct Plan {
    pub folded: Adjustment,
    pub rest: Vec<CompiledTerm>,
    /// Version 2's `width` and `p`, which are for the command that the adjustment belongs to.
    pub extras: Vec<CompiledTerm>,
    /// The texts of its terms in written order.
    pub written: Vec<Vec<u8>>,
    /// The texts in running order, which only a version 2 loop hashes.
    pub ordered: Vec<Vec<u8>>,
    /// The own tags of the adjustments folded in by `trans`.
    pub folded_tags: Tag,
    pub changes: StateMask,
    pub is_constant: bool,
    pub span: Span,
}

impl Plan {
    /// Feeds a hasher the terms in written order.
    pub fn feed(&self, hasher: Hasher) -> Hasher {
        self.written.iter().fold(hasher, |hasher, text| hasher.feed(text))
    }

    /// The tag of the adjustment as a value.
    pub fn literal_tag(&self, tags: &Tags) -> Tag {
        self.feed(tags.hasher(Tag::INITIAL)).finish() ^ self.folded_tags
    }

    /// The tag of a call: its terms, and then the text of its shape or command.
    pub fn call_tag(&self, tags: &Tags, callee: &[u8]) -> Tag {
        self.feed(tags.hasher(tags.starts.call)).feed(callee).finish() ^ self.folded_tags
    }

    /// The tag of the call of the start shape, if that has an adjustment.
    pub fn start_tag(&self, tags: &Tags, callee: &[u8]) -> Tag {
        let terms = self.feed(tags.hasher(Tag::INITIAL));
        terms.mix_tag(tags.starts.start_name ^ self.folded_tags).feed(callee).finish()
    }

    /// The tag of a loop, whose `header` is the text of its index and its bounds.
    pub fn loop_tag(&self, tags: &Tags, header: &[u8], version: Version) -> Tag {
        match version {
            Version::Two => {
                let written = self.feed(tags.hasher(tags.starts.call));
                let ordered = self.ordered.iter().fold(written, |hasher, text| hasher.feed(text));
                ordered.feed(header).finish() ^ self.folded_tags
            }
            Version::Three => {
                tags.hasher(Tag::INITIAL).feed(header).finish() ^ self.literal_tag(tags)
            }
        }
    }

    /// Whether a term that is not folded changes this part of the state.
    pub fn computes(&self, part: StateMask) -> bool {
        self.rest.iter().any(|term| term.changes().overlap(part))
    }

    /// Reports each `width` and `p`, for an adjustment that belongs to no command.
    pub fn refuse_extras(&self, problems: &mut Problems) {
        for extra in &self.extras {
            let message = format!("`{}` belongs in a path's `FILL` or `STROKE`", extra.kind.name());
            problems.report(Problem::error(extra.span, message));
        }
    }

    /// Whether running it can take numbers from the stream.
    pub fn may_sample(&self) -> bool {
        let may_sample = |term: &CompiledTerm| {
            term.code.may_sample()
                || matches!(&term.operand, Operand::Literal(plan) if plan.may_sample())
        };
        self.rest.iter().chain(&self.extras).any(may_sample)
    }

    /// In a constant adjustment, drops the terms that a clash of colours kept from folding. Gives
    /// the first.
    pub fn drop_clashes(&mut self) -> Option<Span> {
        let is_known = |term: &CompiledTerm| term.code.is_empty();
        let first = (self.is_constant && self.rest.iter().all(is_known))
            .then(|| self.rest.iter().find(|term| term.has_clashed))??
            .span;
        self.rest.retain(|term| !term.has_clashed);
        Some(first)
    }
}

/// A term whose arguments are compiled, but whose code is not placed yet.
pub struct CompiledTerm {
    pub kind: TermKind,
    /// Whether it is the third value of `s`, which is split off as a term of its own.
    pub is_z_size: bool,
    pub operand: Operand,
    pub is_constant: bool,
    /// Whether it is a constant `x` that has taken in a `y` which is not.
    pub has_only_x_constant: bool,
    /// Whether it was to be folded, but could not be.
    pub has_clashed: bool,
    /// The text of each argument.
    pub texts: Vec<Vec<u8>>,
    pub code: Fragment,
    pub span: Span,
}

/// What a term is given.
pub enum Operand {
    Numbers(Vec<Slot>),
    /// `trans` with a literal.
    Literal(Box<Plan>),
    /// `trans` with any other adjustment.
    Adjustment(ExprValue),
}

impl CompiledTerm {
    /// `trans` with a literal, which keeps a plan of its own. `text` is that of its parentheses.
    pub fn literal(plan: Plan, text: Vec<u8>, span: Span) -> Self {
        Self {
            kind: TermKind::Transform,
            is_z_size: false,
            is_constant: plan.is_constant,
            has_only_x_constant: false,
            has_clashed: false,
            operand: Operand::Literal(Box::new(plan)),
            texts: vec![text],
            code: Fragment::default(),
            span,
        }
    }

    /// What folding it adds to the tag of its adjustment.
    pub fn own_tag(&self, tags: &Tags) -> Tag {
        match &self.operand {
            Operand::Numbers(_) => Tag::ZERO,
            Operand::Literal(plan) => plan.literal_tag(tags),
            Operand::Adjustment(value) => value.own_tag,
        }
    }

    /// Its numbers. `trans` with an adjustment has none.
    pub fn numbers(&self) -> &[Slot] {
        match &self.operand {
            Operand::Numbers(numbers) => numbers,
            _ => &[],
        }
    }

    /// Whether it is `x` or `s` with three values that could not be split.
    pub fn is_unsplit(&self) -> bool {
        matches!(self.kind, TermKind::X | TermKind::Size) && self.numbers().len() == 3
    }

    /// The text that tags hash: its arguments, and then its mark.
    pub fn text(&self) -> Vec<u8> {
        let mut text = self.texts.concat();
        let mark = match self.kind {
            TermKind::X if self.is_unsplit() => Some(Mark::UNSPLIT_MOVE),
            TermKind::Size if self.is_unsplit() => Some(Mark::UNSPLIT_SIZE),
            kind => marks::term(kind),
        };
        (self.texts.len() > 1)
            .then_some(Mark::LIST)
            .into_iter()
            .chain(mark)
            .for_each(|mark| mark.append_to(&mut text));
        text
    }

    /// The parts of the state that it changes.
    pub fn changes(&self) -> StateMask {
        match (&self.operand, self.kind) {
            (Operand::Literal(plan), _) => plan.changes,
            (Operand::Adjustment(value), _) if value.is_constant => value.changes,
            (Operand::Adjustment(_), _) => StateMask::ALL,
            _ if self.is_unsplit() => StateMask::GEOMETRY | StateMask::Z,
            (_, TermKind::Size) if self.is_z_size => StateMask::Z,
            (_, TermKind::Z) => StateMask::Z,
            (_, TermKind::Time | TermKind::TimeScale) => StateMask::TIME,
            (_, TermKind::Blend) => StateMask::BLEND,
            (_, TermKind::Color(channel) | TermKind::ColorTowardTarget(channel)) => {
                StateMask::color(channel)
            }
            (_, TermKind::Target(channel)) => StateMask::target(channel),
            (_, TermKind::Width | TermKind::Flags) => StateMask::NONE,
            _ => StateMask::GEOMETRY,
        }
    }

    /// Takes in the `y` that follows a one-value `x`, or gives it back.
    pub fn merge(&mut self, next: Self) -> Option<Self> {
        match (&mut self.operand, &next.operand) {
            (Operand::Numbers(x), Operand::Numbers(y))
                if (self.kind, next.kind, x.len()) == (TermKind::X, TermKind::Y, 1) =>
            {
                x.extend(y)
            }
            _ => return Some(next),
        }
        self.has_only_x_constant = self.is_constant && !next.is_constant;
        self.is_constant &= next.is_constant;
        self.texts.extend(next.texts);
        self.code.append(next.code);
        self.span = self.span.to(next.span);
        None
    }

    /// The one- and two-number steps that do what it does. There are none for `trans` with four or
    /// six numbers.
    pub fn steps(&self) -> Vec<(BasicTerm, Slot, Slot)> {
        const ZERO: Slot = Slot::Known(0.0);
        match (self.kind, self.numbers()) {
            (TermKind::X | TermKind::Transform, &[x]) => vec![(BasicTerm::Move, x, ZERO)],
            (TermKind::X | TermKind::Transform, &[x, y]) => vec![(BasicTerm::Move, x, y)],
            (TermKind::X, &[x, y, z]) => vec![(BasicTerm::Move, x, y), (BasicTerm::ZMove, z, ZERO)],
            (TermKind::Y, &[y]) => vec![(BasicTerm::Move, ZERO, y)],
            (TermKind::Z, &[z]) => vec![(BasicTerm::ZMove, z, ZERO)],
            (TermKind::Size, &[z]) if self.is_z_size => vec![(BasicTerm::ZScale, z, ZERO)],
            (TermKind::Size, &[both]) => vec![(BasicTerm::Scale, both, both)],
            (TermKind::Size, &[x, y]) => vec![(BasicTerm::Scale, x, y)],
            (TermKind::Size, &[x, y, z]) => {
                vec![(BasicTerm::Scale, x, y), (BasicTerm::ZScale, z, ZERO)]
            }
            (TermKind::Rotate, &[angle]) => vec![(BasicTerm::Rotate, angle, ZERO)],
            (TermKind::Flip, &[angle]) => vec![(BasicTerm::Flip, angle, ZERO)],
            (TermKind::Skew, &[x, y]) => vec![(BasicTerm::Skew, x, y)],
            (TermKind::Time, &[birth, death]) => vec![(BasicTerm::Time, birth, death)],
            (TermKind::TimeScale, &[scale]) => vec![(BasicTerm::TimeScale, scale, ZERO)],
            (TermKind::Blend, &[flag]) => vec![(BasicTerm::Blend, flag, ZERO)],
            (TermKind::Color(channel), &[amount]) => {
                vec![(BasicTerm::Color(channel), amount, ZERO)]
            }
            (TermKind::Color(channel), &[share, target]) => {
                vec![(BasicTerm::ColorToward(channel), share, target)]
            }
            (TermKind::Color(_), amounts) => Channel::ALL
                .into_iter()
                .zip(amounts)
                .map(|(channel, &amount)| (BasicTerm::Color(channel), amount, ZERO))
                .collect(),
            (TermKind::ColorTowardTarget(channel), &[share]) => {
                vec![(BasicTerm::ColorTowardTarget(channel), share, ZERO)]
            }
            (TermKind::Target(channel), &[amount]) => {
                vec![(BasicTerm::Target(channel), amount, ZERO)]
            }
            _ => Vec::new(),
        }
    }
}
