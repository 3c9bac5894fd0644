//! What a piece of a design holds, as far as that reaches beyond the piece.

use std::ops::{BitOr, BitOrAssign};

use super::numbers::literal;
use crate::model::color::Channel;
use crate::syntax::tree::{Expr, Term, TermKind};

/// A set of things that a piece holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traits(u16);

impl Traits {
    /// A `sat` term, which makes the picture one of colour even if it never runs.
    pub const SATURATION: Self = Self(1);
    /// A `blend` term, which gives the picture an alpha channel.
    pub const BLEND: Self = Self(2);
    /// A term of time, which decides the kind of an animation.
    pub const TIME: Self = Self(4);
    /// `frame()` or `ftime()`, which decide that too.
    pub const FRAMES: Self = Self(8);
    /// `rand_static`, whose numbers go by the order in the text.
    pub const STATIC_SAMPLE: Self = Self(16);
    /// Any other random number.
    pub const SAMPLE: Self = Self(32);
    /// A primitive or a path.
    pub const DRAWS: Self = Self(64);
    /// `FILL`, which covers the picture whatever its size.
    pub const FILLS: Self = Self(128);
    /// A term that may make a shape more opaque.
    pub const RAISES_ALPHA: Self = Self(256);
    /// A term that may make a shape brighter.
    pub const BRIGHTENS: Self = Self(512);

    /// Those that decide something for the whole picture.
    pub const OF_PICTURE: Self = Self(1 | 2 | 4 | 8);
    /// Those that a shape which is not known may have.
    pub const UNKNOWN_SHAPE: Self = Self(Self::DRAWS.0 | Self::FILLS.0 | Self::RAISES_ALPHA.0);

    /// Whether it has any of these.
    pub fn has(self, others: Self) -> bool {
        self.0 & others.0 != 0
    }

    /// Those of it that the other lacks.
    pub fn without(self, others: Self) -> Self {
        Self(self.0 & !others.0)
    }

    /// Those of one term, without its arguments.
    pub fn of_term(term: &Term) -> Self {
        let raises = |channel| may_raise(term, channel);
        let all = [
            (Self::SATURATION, channel_of(term) == Some(Channel::Saturation)),
            (Self::BLEND, term.kind == TermKind::Blend),
            (Self::TIME, matches!(term.kind, TermKind::Time | TermKind::TimeScale)),
            (Self::RAISES_ALPHA, raises(Channel::Alpha) || may_hold_adjustment(term)),
            (Self::BRIGHTENS, raises(Channel::Brightness)),
        ];
        all.into_iter().filter(|&(_, holds)| holds).fold(Self::default(), |all, (one, _)| all | one)
    }
}

impl BitOr for Traits {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Traits {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

/// The channel that a colour term names.
fn channel_of(term: &Term) -> Option<Channel> {
    match term.kind {
        TermKind::Color(channel)
        | TermKind::ColorTowardTarget(channel)
        | TermKind::Target(channel) => Some(channel),
        _ => None,
    }
}

/// Whether a term is a `trans` that may apply a whole adjustment.
fn may_hold_adjustment(term: &Term) -> bool {
    term.kind == TermKind::Transform && term.args.iter().all(|arg| literal(arg).is_none())
}

/// What a term does to one channel of the colour, other than the hue.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    Nothing,
    By(f64),
    Unknown,
}

/// What a term does to a channel by itself.
fn own_change(term: &Term, channel: Channel) -> Change {
    let by = |arg: &Expr| literal(arg).map_or(Change::Unknown, Change::By);
    match (term.kind, &term.args[..]) {
        (TermKind::Color(own), [amount]) if own == channel => by(amount),
        (TermKind::Color(own) | TermKind::ColorTowardTarget(own), _) if own == channel => {
            Change::Unknown
        }
        // A value that is computed may be a vector.
        (TermKind::Color(Channel::Hue), args) if !args.iter().all(super::numbers::is_scalar) => {
            Change::Unknown
        }
        (TermKind::Color(Channel::Hue), args @ [_, _, _, ..]) => {
            args.get(channel as usize).map_or(Change::Nothing, by)
        }
        _ => Change::Nothing,
    }
}

/// Whether a term by itself may raise a channel.
fn may_raise(term: &Term, channel: Channel) -> bool {
    !matches!(own_change(term, channel), Change::Nothing | Change::By(..=0.0))
}

/// The last of these terms that may change a channel, with its change.
pub fn last_change(terms: &[Term], channel: Channel) -> Option<(&Term, Change)> {
    let change =
        |term| if may_hold_adjustment(term) { Change::Unknown } else { own_change(term, channel) };
    terms.iter().map(|term| (term, change(term))).rfind(|&(_, change)| change != Change::Nothing)
}
