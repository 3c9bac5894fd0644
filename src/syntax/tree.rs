//! The syntax tree, the same for both versions. Its depth is at most a few times `limits::NESTING`.

use std::borrow::Cow;

use crate::base::unicode::compatibility_form;

use crate::base::diagnostic::Span;
use crate::model::color::Channel;
use crate::model::flags::Flags;
pub use crate::model::operation::{Operation, Segment};

/// A version of the language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    Two = 2,
    Three = 3,
}

/// The tree of one source file.
#[derive(Debug)]
pub struct File {
    pub version: Version,
    pub items: Vec<Item>,
    /// Where each call of `rand_static` ends, in order.
    pub static_samples: Vec<u32>,
}

/// A name where it is written.
#[derive(Clone, Debug)]
pub struct Name {
    /// The name as it is written, which is what tags hash.
    pub text: Box<str>,
    pub span: Span,
}

impl Name {
    /// The form in which names are compared.
    pub fn key(&self) -> Cow<'_, str> {
        if self.text.is_ascii() {
            Cow::Borrowed(&self.text)
        } else {
            Cow::Owned(compatibility_form(&self.text))
        }
    }
}

/// Something at the top level of a file.
#[derive(Debug)]
pub struct Item {
    pub kind: ItemKind,
    pub span: Span,
}

/// What an [`Item`] is.
#[derive(Debug)]
pub enum ItemKind {
    Start {
        shape: Name,
        args: Args,
        adjustment: Option<Adjustment>,
    },
    Import {
        namespace: Option<Name>,
        file: String,
    },
    Shape {
        name: Name,
        params: Vec<Param>,
    },
    Rule {
        shape: Name,
        weight: Option<Weight>,
        body: Vec<Statement>,
    },
    Path {
        name: Name,
        params: Vec<Param>,
        body: Vec<Statement>,
    },
    /// A global variable, a setting, or a version 2 directive.
    Variable(Definition),
    Function(Function),
    /// An expression whose value is asked for, which no file holds.
    Query(Expr),
    /// Text that did not parse.
    Broken(Broken),
}

/// What can be told of an item that has a syntax error.
#[derive(Debug, Default)]
pub struct Broken {
    /// The path, function or variable that it plainly sets out to define.
    pub subject: Option<Subject>,
    /// Every name that it may have been meant to define.
    pub names: Vec<Name>,
    /// Whether it could have defined any name at all, as an import or an unclosed comment could.
    pub is_open: bool,
}

/// The head of a broken definition.
#[derive(Debug)]
pub enum Subject {
    Shape(Name),
    Path(Name, Vec<Param>),
    Function(Name, Vec<Param>),
    Variable(Name),
}

/// A variable's definition: `name = value`.
#[derive(Debug)]
pub struct Definition {
    pub name: Name,
    pub value: Expr,
}

/// A function's definition.
#[derive(Debug)]
pub struct Function {
    pub name: Name,
    pub result: TypeName,
    pub params: Vec<Param>,
    pub body: Expr,
}

/// How likely a rule is.
#[derive(Clone, Copy, Debug)]
pub struct Weight {
    /// The number, divided by 100 if it is a percentage.
    pub value: f64,
    pub is_percentage: bool,
    pub span: Span,
}

/// A parameter of a shape, path or function.
#[derive(Debug)]
pub struct Param {
    pub type_name: TypeName,
    pub name: Name,
}

/// A type as it is declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeName {
    Number,
    Natural,
    Vector(u8),
    Adjustment,
    Shape,
}

/// One step of a rule or path.
#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

/// What a [`Statement`] is.
#[derive(Debug)]
pub enum StatementKind {
    /// A call of a shape, or `FILL` or `STROKE` in a path.
    Call {
        shape: Expr,
        adjustment: Adjustment,
    },
    Subpath {
        shape: Expr,
        adjustment: Adjustment,
    },
    /// A path operation, with its arguments in version 3's order.
    Operation {
        operation: Operation,
        args: Vec<Expr>,
    },
    Variable(Definition),
    Loop(Box<Loop>),
    If {
        condition: Expr,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Transform {
        entries: Expr,
        is_clone: bool,
        body: Vec<Statement>,
    },
    Switch {
        value: Expr,
        cases: Vec<Case>,
    },
}

/// A `loop`, or version 2's `N * { }`.
#[derive(Debug)]
pub struct Loop {
    /// The version that it is written in, since the two hash a loop differently.
    pub version: Version,
    pub index: Option<Name>,
    pub bounds: Expr,
    pub adjustment: Adjustment,
    pub body: Vec<Statement>,
    pub finally: Vec<Statement>,
}

/// One arm of a `switch`.
#[derive(Debug)]
pub struct Case {
    /// The values that choose this case, or none for `else`.
    pub values: Option<Expr>,
    pub body: Vec<Statement>,
    pub span: Span,
}

impl Statement {
    /// The statement lists directly inside this one.
    pub fn bodies(&self) -> Vec<&[Statement]> {
        match &self.kind {
            StatementKind::Loop(repeat) => vec![&repeat.body, &repeat.finally],
            StatementKind::If { then, otherwise, .. } => vec![then, otherwise],
            StatementKind::Transform { body, .. } => vec![body],
            StatementKind::Switch { cases, .. } => {
                cases.iter().map(|case| case.body.as_slice()).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Whether the test holds for this statement or any inside it.
    pub fn any(&self, test: &mut impl FnMut(&Statement) -> bool) -> bool {
        test(self) || self.bodies().into_iter().flatten().any(|inner| inner.any(test))
    }
}

/// A list of terms in brackets.
#[derive(Debug)]
pub struct Adjustment {
    pub terms: Vec<Term>,
    /// Whether the terms act in written order, and not in canonical order.
    pub is_ordered: bool,
    pub span: Span,
}

/// One part of an adjustment, such as `r 30`.
#[derive(Debug)]
pub struct Term {
    pub kind: TermKind,
    pub args: Vec<Expr>,
    pub span: Span,
}

/// What a [`Term`] changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TermKind {
    X,
    Y,
    Z,
    Rotate,
    Size,
    Skew,
    Flip,
    Transform,
    Time,
    TimeScale,
    Blend,
    Color(Channel),
    /// Version 2's `b v|`.
    ColorTowardTarget(Channel),
    /// Version 2's `|b v`.
    Target(Channel),
    /// Version 2's stroke width.
    Width,
    /// Version 2's `p`.
    Flags,
    /// Version 2's `x1 y1 x2 y2 rx ry`, by position in that list. They never leave the parser.
    Coordinate(u8),
}

impl TermKind {
    /// Every name of a term. The long name of each comes first.
    pub const NAMED: [(&str, Self); 32] = [
        ("x", Self::X),
        ("y", Self::Y),
        ("z", Self::Z),
        ("rotate", Self::Rotate),
        ("r", Self::Rotate),
        ("size", Self::Size),
        ("s", Self::Size),
        ("skew", Self::Skew),
        ("flip", Self::Flip),
        ("f", Self::Flip),
        ("transform", Self::Transform),
        ("trans", Self::Transform),
        ("time", Self::Time),
        ("timescale", Self::TimeScale),
        ("blend", Self::Blend),
        ("hue", Self::Color(Channel::Hue)),
        ("h", Self::Color(Channel::Hue)),
        ("saturation", Self::Color(Channel::Saturation)),
        ("sat", Self::Color(Channel::Saturation)),
        ("brightness", Self::Color(Channel::Brightness)),
        ("b", Self::Color(Channel::Brightness)),
        ("alpha", Self::Color(Channel::Alpha)),
        ("a", Self::Color(Channel::Alpha)),
        ("width", Self::Width),
        ("param", Self::Flags),
        ("p", Self::Flags),
        ("x1", Self::Coordinate(0)),
        ("y1", Self::Coordinate(1)),
        ("x2", Self::Coordinate(2)),
        ("y2", Self::Coordinate(3)),
        ("rx", Self::Coordinate(4)),
        ("ry", Self::Coordinate(5)),
    ];

    /// The term that a word names in this version.
    pub fn from_name(word: &str, version: Version) -> Option<Self> {
        let &(_, kind) = Self::NAMED.iter().find(|(name, _)| *name == word)?;
        (version == Version::Two
            || !matches!(kind, Self::Width | Self::Flags | Self::Coordinate(_)))
        .then_some(kind)
    }

    /// Its long name.
    pub fn name(self) -> &'static str {
        let plain = match self {
            Self::ColorTowardTarget(channel) | Self::Target(channel) => Self::Color(channel),
            kind => kind,
        };
        Self::NAMED.into_iter().find(|(_, kind)| *kind == plain).map_or("", |(name, _)| name)
    }
}

/// An expression.
#[derive(Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

/// What an [`Expr`] is.
#[derive(Debug)]
pub enum ExprKind {
    /// A number, with its text as written, which is empty for `∞`.
    Number {
        value: f64,
        text: Box<str>,
    },
    /// Version 2's flag words.
    Flags(Flags),
    Name(Name),
    /// A function, `if`, `select` or a shape with arguments; or, in an adjustment, a variable and
    /// then `(e)`.
    Call {
        name: Name,
        args: Args,
    },
    Index {
        name: Name,
        index: Box<Expr>,
    },
    Paren(Box<Expr>),
    /// Two or more expressions between commas.
    List(Vec<Expr>),
    Adjustment(Adjustment),
    Unary {
        operator: UnaryOperator,
        operand: Box<Expr>,
    },
    /// Operators applied from the left. It is flat so that a long sum is not a deep tree.
    Chain {
        first: Box<Expr>,
        rest: Vec<(Operator, Expr)>,
    },
    Let {
        variables: Vec<Definition>,
        body: Box<Expr>,
    },
}

impl Expr {
    /// The members of a list, or else the expression alone.
    pub fn members(&self) -> &[Expr] {
        match &self.kind {
            ExprKind::List(members) => members,
            _ => std::slice::from_ref(self),
        }
    }
}

/// The arguments of a call.
#[derive(Debug)]
pub enum Args {
    Given(Vec<Expr>),
    /// `(=)`: the parameters of the current shape.
    Inherited,
}

impl Args {
    pub const NONE: Self = Self::Given(Vec::new());
}

/// An operator before a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    Minus,
    Plus,
    Not,
}

/// An operator between two values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Xor,
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Range,
    PlusMinus,
    Add,
    Subtract,
    ProperSubtract,
    Multiply,
    Divide,
    Power,
}

impl UnaryOperator {
    /// How it is written.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Minus => "-",
            Self::Plus => "+",
            Self::Not => "!",
        }
    }
}

impl Operator {
    /// Every spelling. One that starts with another comes before it, and the ASCII one comes first.
    pub const SPELLINGS: [(&str, Self); 23] = [
        ("^^", Self::Xor),
        ("||", Self::Or),
        ("&&", Self::And),
        ("==", Self::Equal),
        ("<>", Self::NotEqual),
        ("≠", Self::NotEqual),
        ("<=", Self::LessOrEqual),
        ("≤", Self::LessOrEqual),
        ("<", Self::Less),
        (">=", Self::GreaterOrEqual),
        ("≥", Self::GreaterOrEqual),
        (">", Self::Greater),
        ("..", Self::Range),
        ("…", Self::Range),
        ("+/-", Self::PlusMinus),
        ("±", Self::PlusMinus),
        ("+", Self::Add),
        ("--", Self::ProperSubtract),
        ("_", Self::ProperSubtract),
        ("-", Self::Subtract),
        ("*", Self::Multiply),
        ("/", Self::Divide),
        ("^", Self::Power),
    ];

    /// How it is usually written.
    pub fn symbol(self) -> &'static str {
        Self::SPELLINGS
            .into_iter()
            .find(|(_, operator)| *operator == self)
            .map_or("", |(symbol, _)| symbol)
    }

    /// Higher binds tighter. The unary operators stand between `*` and `^`.
    pub fn precedence(self) -> u8 {
        match self {
            Self::Xor => 1,
            Self::Or => 2,
            Self::And => 3,
            Self::Equal | Self::NotEqual => 4,
            Self::Less | Self::LessOrEqual | Self::Greater | Self::GreaterOrEqual => 5,
            Self::Range | Self::PlusMinus => 6,
            Self::Add | Self::Subtract | Self::ProperSubtract => 7,
            Self::Multiply | Self::Divide => 8,
            Self::Power => 9,
        }
    }
}
