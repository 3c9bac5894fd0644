//! A compiled design: register code with no names left to look up.
//!
//! Every value lives in a register of its own in one flat file, constants included, so an
//! instruction is three plain indexes. [`Program::verify`] proves that every index and jump is in
//! range and that pushes and pops balance, and the machine relies on that.

mod choice;
mod conventions;
mod disassemble;
mod function;
mod instruction;
mod operand;
mod verify;

use std::ops::Range;

pub use choice::Rules;
pub use conventions::{Conventions, Measure};
pub use function::{Binary, Unary};
pub use instruction::{Instr, Offset, Seeding, Target};

use crate::base::diagnostic::{Problem, Severity, Span, Topic};
use crate::base::error::{ErrorKind, Failure};
use crate::base::invariant::invariant;
use crate::base::sorting;
use crate::base::unicode::compatibility_form;
use crate::model::adjustment::{Adjustment, PlainAdjustment};
use crate::model::color::PixelFormat;
use crate::model::primitive::Primitive;
use crate::random::Tag;

macro_rules! index_types {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub u32);

        impl $name {
            /// Its place in its table.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

index_types! {
    /// A register.
    Reg,
    /// An instruction's place in [`Program::code`].
    Pc,
    /// An entry of [`Program::lists`].
    ListId,
    /// An entry of [`Program::shapes`]. The primitives come first.
    ShapeId,
    /// An entry of [`Program::routines`].
    RoutineId,
    /// An entry of [`Program::adjustments`].
    AdjustmentId,
    /// An entry of [`Program::switches`].
    SwitchId,
}

impl Reg {
    /// What `ftime()` gives.
    pub const FRAME_TIME: Self = Self(0);
    /// What `frame()` gives.
    pub const FRAME: Self = Self(1);
}

/// The code of a whole design, and the tables that its instructions refer to.
#[derive(Debug, Default)]
pub struct Program {
    pub code: Vec<Instr>,
    /// Where each instruction came from.
    pub spans: Vec<Span>,
    /// The registers before anything has run.
    pub registers: Vec<f64>,
    pub lists: Vec<Box<[Reg]>>,
    pub adjustments: Vec<Constant>,
    pub plain_calls: Vec<PlainCall>,
    pub switches: Vec<Switch>,
    pub steps: Vec<MulAdd>,
    pub shapes: Vec<Shape>,
    pub routines: Vec<Routine>,
    /// Evaluates the global definitions, the settings and the query.
    pub prelude: Pc,
    /// Leaves the symmetry on the stack of matrix lists, and applies the background to the current
    /// state.
    pub backdrop: Pc,
    /// Calls the start shape.
    pub start: Option<Pc>,
    pub settings: Settings,
    pub features: Features,
    pub conventions: Conventions,
    pub query: Vec<Answer>,
    pub globals: Vec<Global>,
    /// Warnings and notes.
    pub problems: Vec<Problem>,
    /// The warnings and notes that fail a check, though they do not keep the design from loading.
    pub fail_check: Vec<Problem>,
}

impl Program {
    /// The failure for a shape that has grown past the range of numbers.
    #[cold]
    pub fn overgrown(&self, shape: Option<ShapeId>) -> Failure {
        let name = shape
            .map_or("a shape".to_owned(), |shape| format!("`{}`", self.shapes[shape.index()].name));
        Failure::render(format!("{name} grows until its size overflows"))
            .hint("a recursion or a loop with a size above 1 grows at every step; shrink it, as in `s 0.99`, or stop it sooner")
    }

    /// What is said of a shape that [recurses silently](Shape::recurses_silently), as a warning and
    /// as an error.
    pub fn silent_recursion(&self, shape: ShapeId) -> Problem {
        let shape = &self.shapes[shape.index()];
        let message = format!(
            "`{}` always leads back to itself and draws nothing, so it never ends",
            shape.name
        );
        Problem::error(shape.span, message)
            .hint("let a rule draw `CIRCLE`, `SQUARE`, `TRIANGLE` or a path, and shrink the call, as in `s 0.99`")
            .about(Topic::SilentRecursion)
    }

    /// Its problems as a check reports them, with those that fail it as errors.
    pub fn checked_problems(&self) -> Vec<Problem> {
        let others = self.problems.iter().filter(|problem| !self.fail_check.contains(problem));
        let as_error = |problem: &Problem| Problem { severity: Severity::Error, ..problem.clone() };
        let mut problems: Vec<Problem> =
            others.cloned().chain(self.fail_check.iter().map(as_error)).collect();
        sorting::sort_by_key(&mut problems, |problem| problem.span);
        problems
    }

    /// The primitive, path or shape with this name, which a setting has given.
    pub fn shape_named(&self, name: &str) -> Result<ShapeId, Failure> {
        let key = compatibility_form(name);
        let found = self.shapes.iter().position(|shape| shape.name == key);
        found.map(|place| ShapeId(place as u32)).ok_or_else(|| {
            let problem = Problem::error(None, format!("the design has no shape `{name}`"));
            let names = self.shapes.iter().map(|shape| shape.name.as_str());
            let ending = format!("::{key}");
            let problem = match names.clone().find(|own| own.ends_with(&ending)) {
                Some(qualified) => problem.hint(format!("did you mean `{qualified}`?")),
                None => problem.suggest(name, names),
            };
            Failure::new(ErrorKind::Options, problem)
        })
    }

    /// How many shapes are called but have no rules.
    pub fn undefined_shapes(&self) -> usize {
        self.shapes.iter().filter(|shape| matches!(shape.body, Body::Undefined(_))).count()
    }
}

/// The error for a fault of this library, which no design should be able to cause. Test builds stop here.
#[cold]
#[track_caller]
pub fn internal_error(span: Option<Span>, what: &str) -> Problem {
    let problem = Problem::error(span, format!("internal error: {what}"));
    invariant!(!problem.is_error(), "{}", problem.message);
    problem.hint("the fault is in cfdg, and not in the design; please report it")
}

/// A primitive, a path, or a shape with rules.
#[derive(Debug)]
pub struct Shape {
    pub name: String,
    /// Its declaration, or else its first use.
    pub span: Option<Span>,
    pub params: Range<usize>,
    pub body: Body,
    /// Whether the compiler has proved that, once it runs, it draws nothing and never ends.
    pub recurses_silently: bool,
}

/// What calling a shape does.
#[derive(Debug)]
pub enum Body {
    /// It finishes this primitive.
    Primitive(Primitive),
    /// It runs one of these rules, of which there is at least one.
    Rules(Rules),
    /// It runs this routine. `has_commands` says that a `FILL` or `STROKE` stands in it or in a subpath.
    Path { routine: RoutineId, has_commands: bool },
    /// It fails, with this hint at what was meant.
    Undefined(Option<String>),
}

/// A constant adjustment.
#[derive(Debug)]
pub struct Constant {
    pub adjustment: Adjustment,
    /// The same adjustment in its quicker form, if it has one.
    pub plain: Option<PlainAdjustment>,
}

impl From<Adjustment> for Constant {
    fn from(adjustment: Adjustment) -> Self {
        Self { adjustment, plain: adjustment.as_plain() }
    }
}

/// A call of a primitive or of a shape with rules, whose adjustment is constant and plain.
#[derive(Debug)]
pub struct PlainCall {
    pub adjustment: PlainAdjustment,
    /// What is mixed into the stream.
    pub tag: Tag,
    /// The branch at which a seed's stream is reseeded for the child.
    pub reseed: Option<u64>,
    pub callee: PlainCallee,
    /// How many instructions it stands for.
    pub length: u32,
}

/// What a [`PlainCall`] calls.
#[derive(Clone, Copy, Debug)]
pub enum PlainCallee {
    Primitive(Primitive),
    Rules { shape: ShapeId, args: ListId },
}

/// A function or a path. A call that finds it already running saves its registers first.
#[derive(Clone, Debug, Default)]
pub struct Routine {
    pub entry: Pc,
    /// How many instructions it has.
    pub length: u32,
    pub params: Range<usize>,
    pub locals: Range<usize>,
    /// How many words it returns.
    pub results: usize,
}

/// `to = a · b + c · k`, with every operation rounded.
#[derive(Clone, Copy, Debug)]
pub struct MulAdd {
    pub to: Reg,
    pub a: Reg,
    pub b: Reg,
    pub c: Reg,
    pub k: f64,
}

/// Where to jump for each whole number.
#[derive(Debug)]
pub struct Switch {
    /// Inclusive ranges, rising and disjoint.
    pub cases: Vec<(f64, f64, Offset)>,
    pub otherwise: Offset,
}

impl Switch {
    /// The jump for a value, which is rounded down.
    #[inline]
    pub fn offset(&self, value: f64) -> Offset {
        let candidate = self
            .cases
            .partition_point(|&(low, ..)| low <= value)
            .checked_sub(1)
            .map(|index| self.cases[index]);
        candidate
            .filter(|&(_, high, _)| value < high + 1.0 || high == f64::INFINITY)
            .map_or(self.otherwise, |(.., offset)| offset)
    }
}

/// Where the prelude leaves a setting, and where the design gave it.
pub type Setting<T> = Option<(T, Span)>;

/// The design's `CF::` settings that matter after compiling.
#[derive(Debug, Default)]
pub struct Settings {
    pub minimum_size: Setting<Reg>,
    pub border_fixed: Setting<Reg>,
    pub border_dynamic: Setting<Reg>,
    pub max_shapes: Setting<Reg>,
    pub size: Setting<ListId>,
    pub tile: Setting<ListId>,
    pub time: Setting<ListId>,
    pub frame: f64,
    pub frame_time: f64,
    pub is_looped: bool,
    pub format: PixelFormat,
}

/// What a design uses anywhere. Shapes carry only the state that some term can change.
#[derive(Clone, Copy, Debug, Default)]
pub struct Features {
    pub color: bool,
    pub target: bool,
    pub z: bool,
    /// `time` or `timescale`.
    pub time: bool,
    /// `ftime()` or `frame()`.
    pub frames: bool,
}

/// What a value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    /// One number, or a vector.
    Number,
    Flags,
    Adjustment,
    Shape,
}

/// One member of a query's result.
#[derive(Debug)]
pub struct Answer {
    pub kind: Type,
    pub words: ListId,
}

/// A global variable, as sliders and sweeps see it.
#[derive(Debug)]
pub struct Global {
    pub name: String,
    /// Its value, if that is one constant number.
    pub constant: Option<f64>,
    /// The whole definition.
    pub span: Span,
}
