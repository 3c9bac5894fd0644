//! What a lint is, and what it is given.

use super::comments::Comments;
use super::outside::Outside;
use super::remark::Remark;
use super::survey::{Kind, Survey, Symbol, Traits};
use crate::base::diagnostic::{FileId, Span};
use crate::model::primitive::Primitive;
use crate::source::library;
use crate::syntax::load::Unit;
use crate::syntax::tree::{ExprKind, ItemKind, Version};

/// One kind of finding.
#[derive(Debug)]
#[non_exhaustive]
pub struct Lint {
    /// What findings and comments call it, such as `unused-shape`.
    pub name: &'static str,
    /// Why it is worth a look, in one sentence.
    pub reason: &'static str,
    /// A design that has it.
    pub example: &'static str,
    /// Finds it, unless only the compiler does.
    pub(super) check: Option<fn(&Context) -> Vec<Remark>>,
}

/// The name of the lint whose comments keep a shape, and all that it calls, in use.
pub const UNUSED_SHAPE: &str = "unused-shape";

/// A design that has no errors, with all that is known of it.
pub struct Context<'a> {
    pub unit: &'a Unit,
    pub main: FileId,
    pub survey: Survey<'a>,
    pub comments: &'a Comments<'a>,
    pub outside: &'a Outside,
    /// The names of all lints.
    pub lint_names: Vec<&'static str>,
    /// Whether the main file is there to be drawn, and not only to be imported.
    pub is_design: bool,
    /// For each symbol, whether anything in use leads to it.
    pub is_reached: Vec<bool>,
    /// Whether a shape is called that has no rules. Its name may be a slip for one that seems unused.
    pub has_undefined_shape: bool,
    /// Whether any code and any seed give the same picture, here and in all that uses the file.
    pub has_no_chance: bool,
    /// The traits of what no fix takes out.
    lasting: Traits,
}

impl<'a> Context<'a> {
    pub fn new(
        (unit, main): (&'a Unit, FileId),
        survey: Survey<'a>,
        comments: &'a Comments<'a>,
        outside: &'a Outside,
    ) -> Self {
        let mut context = Self {
            unit,
            main,
            survey,
            comments,
            outside,
            lint_names: Vec::new(),
            is_design: false,
            is_reached: Vec::new(),
            has_undefined_shape: false,
            has_no_chance: false,
            lasting: Traits::default(),
        };
        let (is_design, default_start) = context.start();
        context.is_reached = context.survey.reachable(context.roots().chain(default_start));
        context.is_design = is_design && !context.has_many_unused();
        context.has_no_chance = context.is_design && outside.is_empty() && !context.has_choices();
        context.lasting = context.lasting_traits();
        context
    }

    /// Whether the main file is a design, and its start shape if it does not name that. A file that
    /// names none is a library, unless its first shape is called `Main`.
    fn start(&self) -> (bool, Option<usize>) {
        let mut starts = self.unit.items.iter().filter(|item| match &item.kind {
            ItemKind::Start { .. } => true,
            ItemKind::Variable(setting) => &*setting.name.text == "CF::StartShape",
            _ => false,
        });
        if starts.clone().any(|item| item.span.file == self.main) {
            return (true, None);
        }
        let first = self.unit.items.iter().position(|item| {
            matches!(&item.kind, ItemKind::Shape { params, .. } | ItemKind::Path { params, .. } if params.is_empty())
        });
        let first = first.and_then(|item| self.survey.items[item].symbol);
        let is_main = first.map(|own| self.survey.symbols[own].name).is_some_and(|name| {
            name.span.file == self.main
                && self.unit.origin(name.span).version == Version::Three
                && name.text.eq_ignore_ascii_case("main")
        });
        (
            is_main
                && !starts.any(|item| self.unit.sources.get(item.span.file).imported_at.is_some()),
            first,
        )
    }

    /// Whether the main file has so many unused shapes that it must be a library, whose start shape
    /// only shows some of them.
    fn has_many_unused(&self) -> bool {
        const MANY: usize = 20;
        let symbols = self.survey.symbols.iter().zip(&self.is_reached);
        let own = symbols.filter(|(own, _)| own.kind == Kind::Shape && own.span.file == self.main);
        let unused = own.clone().filter(|&(_, is_reached)| !is_reached).count();
        unused >= MANY && 4 * unused > own.count()
    }

    /// The symbols that are in use whatever the shapes do.
    fn roots(&self) -> impl Iterator<Item = usize> {
        let Survey { items, symbols, .. } = &self.survey;
        let is_root = |symbol: &Symbol| {
            symbol.kind != Kind::Shape
                || self.is_named_outside(symbol)
                || self.comments.other_starts.contains(&symbol.key)
                || self.comments.allow(UNUSED_SHAPE, symbol.name.span)
                || symbol
                    .items
                    .iter()
                    .any(|&own| self.comments.allow(UNUSED_SHAPE, self.unit.items[own].span))
                || Primitive::NAMED.iter().any(|&(_, name)| name == symbol.key)
        };
        let named = items.iter().filter(|item| item.symbol.is_none()).flat_map(|item| &item.named);
        (0..symbols.len()).filter(move |&own| is_root(&symbols[own])).chain(named.copied())
    }

    /// Whether anything samples a number, or chooses among rules.
    fn has_choices(&self) -> bool {
        let is_rule = |&&item: &&usize| matches!(self.unit.items[item].kind, ItemKind::Rule { .. });
        self.survey.traits().has(Traits::SAMPLE | Traits::STATIC_SAMPLE)
            || self.survey.symbols.iter().any(|own| own.items.iter().filter(is_rule).count() > 1)
    }

    /// The traits of the main file's start, its background and the rules that are in use. No
    /// definition from outside keeps those from being compiled.
    fn lasting_traits(&self) -> Traits {
        let mut all = Traits::default();
        for (item, facts) in self.unit.items.iter().zip(&self.survey.items) {
            let lasts = match (&item.kind, facts.symbol) {
                (ItemKind::Start { .. }, _) => true,
                (ItemKind::Variable(setting), _) => {
                    &*setting.name.text == "CF::Background"
                        && matches!(setting.value.kind, ExprKind::Adjustment(_))
                }
                (ItemKind::Rule { .. } | ItemKind::Path { .. }, Some(own)) => self.is_reached[own],
                _ => false,
            };
            if lasts && item.span.file == self.main {
                all |= facts.traits;
            }
        }
        all
    }

    /// Whether another file or a definition has the name of a symbol.
    pub fn is_named_outside(&self, symbol: &Symbol) -> bool {
        self.outside.names.contains(&symbol.key)
    }

    /// Whether a span lies in a file of the user's: not in a built-in library or a definition.
    pub fn is_users(&self, span: Span) -> bool {
        let source = self.unit.sources.get(span.file);
        span.file == self.main
            || source.imported_at.is_some() && !source.path.starts_with(library::FOLDER)
    }

    /// Why something at the top level of the main file may be wanted, though nothing names it.
    pub fn doubt(&self) -> Option<&'static str> {
        [
            (self.has_undefined_shape, "first see to the shape that has no rules"),
            (self.outside.is_imported, "this file is imported, and designs elsewhere may need it"),
            (self.outside.is_unknown, UNKNOWN_USERS),
        ]
        .into_iter()
        .find_map(|(holds, doubt)| holds.then_some(doubt))
    }

    /// Why taking out text with these traits may change a picture, though it never runs.
    pub fn effect_of_removing(&self, traits: Traits) -> Option<&'static str> {
        effect_of_losing(traits.without(self.lasting.without(Traits::STATIC_SAMPLE)))
    }

    /// The same for a variable, whose definition does run.
    pub fn effect_of_removing_variable(&self, variable: &Symbol) -> Option<&'static str> {
        match variable.kind {
            _ if !variable.is_constant && !self.has_no_chance => {
                Some("codes and seeds may draw other pictures without it")
            }
            // A definition that is not known may make it random.
            _ if self.outside.is_unknown => Some(UNKNOWN_USERS),
            // Its rule may have its traits from this alone.
            Kind::Local { .. } => effect_of_losing(variable.traits),
            _ => self.effect_of_removing(variable.traits),
        }
    }
}

const UNKNOWN_USERS: &str = "a design or project file nearby cannot be read, and may need it";

/// What follows if a design no longer has these traits where it had them.
fn effect_of_losing(lost: Traits) -> Option<&'static str> {
    [
        (Traits::STATIC_SAMPLE, "any later `rand_static` gives other numbers without it"),
        (Traits::SATURATION, "without its `sat` the picture may turn grey"),
        (Traits::OF_PICTURE, "its use of time or `blend` counts for the whole picture"),
    ]
    .into_iter()
    .find_map(|(traits, effect)| lost.has(traits).then_some(effect))
}

/// A hint that says what to do, and what would follow from that.
pub fn hint_with_effect(remedy: &str, effect: Option<&str>) -> String {
    effect.map_or(remedy.to_owned(), |effect| format!("{remedy}, but {effect}"))
}
