//! What the compiler knows of an expression's value.

use std::ops::BitOr;

use crate::model::adjustment::Adjustment;
use crate::model::color::Channel;
use crate::program::{Reg, ShapeId, Type};
use crate::random::Tag;
use crate::syntax::tree::TypeName;

/// One word of a value. Vectors and adjustments are split into words, so indexing them is free.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slot {
    Known(f64),
    Reg(Reg),
}

impl Slot {
    /// The number, if it is known while compiling.
    pub fn known(self) -> Option<f64> {
        match self {
            Self::Known(number) => Some(number),
            Self::Reg(_) => None,
        }
    }
}

/// The parts of a state that terms change. Terms that change different ones may swap places.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StateMask(u16);

impl StateMask {
    pub const NONE: Self = Self(0);
    pub const GEOMETRY: Self = Self(1);
    pub const Z: Self = Self(2);
    pub const TIME: Self = Self(4);
    pub const BLEND: Self = Self(8);
    pub const ALL: Self = Self(u16::MAX);

    /// One channel of the colour.
    pub fn color(channel: Channel) -> Self {
        Self(0x10 << channel as u16)
    }

    /// One channel of the target colour.
    pub fn target(channel: Channel) -> Self {
        Self(0x100 << channel as u16)
    }

    /// Whether both change some same part.
    pub fn overlap(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether it changes the matrix and nothing else.
    pub fn is_geometric(self) -> bool {
        self.0 & !Self::GEOMETRY.0 == 0
    }
}

impl BitOr for StateMask {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// How a value depends on the current shape's parameters, which Context Free's purity rules
/// restrict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dependence {
    None,
    Unchanged,
    Computed,
}

/// The value of an expression, as far as it is known while compiling.
#[derive(Clone, Debug)]
pub struct ExprValue {
    pub kind: Type,
    /// Empty only after an error, which silences further ones.
    pub slots: Vec<Slot>,
    /// Whether the language counts it as constant, which decides tags and folding. The compiler may
    /// know the slots of other values too.
    pub is_constant: bool,
    pub is_natural: bool,
    pub dependence: Dependence,
    /// What folding this adjustment into another adds to that one's tag.
    pub own_tag: Tag,
    /// What the terms of this adjustment change.
    pub changes: StateMask,
}

impl ExprValue {
    pub const ERROR: Self = Self::new(Type::Number, Vec::new());

    /// A value that is not constant.
    pub const fn new(kind: Type, slots: Vec<Slot>) -> Self {
        Self {
            kind,
            slots,
            is_constant: false,
            is_natural: false,
            dependence: Dependence::None,
            own_tag: Tag::ZERO,
            changes: StateMask::ALL,
        }
    }

    /// A constant of one word.
    pub fn constant(kind: Type, word: f64) -> Self {
        Self {
            is_constant: true,
            is_natural: word >= 0.0 && word.fract() == 0.0,
            ..Self::new(kind, vec![Slot::Known(word)])
        }
    }

    /// A shape without arguments.
    pub fn shape(shape: ShapeId) -> Self {
        Self::constant(Type::Shape, f64::from(shape.0))
    }

    /// Numbers computed from others: constant and natural if they all are.
    pub fn derived<'v>(slots: Vec<Slot>, sources: impl IntoIterator<Item = &'v Self>) -> Self {
        let mut value =
            Self { is_constant: true, is_natural: true, ..Self::new(Type::Number, slots) };
        for source in sources {
            value.is_constant &= source.is_constant;
            value.is_natural &= source.is_natural;
            if source.dependence != Dependence::None {
                value.dependence = Dependence::Computed;
            }
        }
        value
    }

    /// Whether it stands for an expression whose error has been reported.
    pub fn is_error(&self) -> bool {
        self.slots.is_empty()
    }

    /// Its one word, if it is a constant of that size.
    pub fn constant_word(&self) -> Option<f64> {
        match self.slots[..] {
            [Slot::Known(word)] if self.is_constant => Some(word),
            _ => None,
        }
    }

    /// The adjustment that it is, if all its words are known.
    pub fn known_adjustment(&self) -> Option<Adjustment> {
        let words: Option<Vec<f64>> = self.slots.iter().map(|slot| slot.known()).collect();
        words
            .filter(|_| self.kind == Type::Adjustment)
            .map(|words| Adjustment::from_words(|index| words[index]))
    }

    /// Its type and size.
    pub fn value_type(&self) -> ValueType {
        ValueType { kind: self.kind, words: self.slots.len() }
    }
}

/// A type with its size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ValueType {
    pub kind: Type,
    pub words: usize,
}

impl From<TypeName> for ValueType {
    fn from(name: TypeName) -> Self {
        let (kind, words) = match name {
            TypeName::Number | TypeName::Natural => (Type::Number, 1),
            TypeName::Vector(length) => (Type::Number, length.into()),
            TypeName::Adjustment => (Type::Adjustment, Adjustment::WORDS),
            TypeName::Shape => (Type::Shape, 1),
        };
        Self { kind, words }
    }
}

impl std::fmt::Display for ValueType {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.kind {
            Type::Number if self.words > 1 => write!(f, "a vector of {} numbers", self.words),
            Type::Number => f.write_str("a number"),
            Type::Flags => f.write_str("a flag"),
            Type::Adjustment => f.write_str("an adjustment"),
            Type::Shape => f.write_str("a shape"),
        }
    }
}
