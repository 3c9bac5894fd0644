//! What runs before the first rule: global definitions, settings, and the call of the start shape.

use std::collections::HashMap;

use super::Compiler;
use super::adjustment::literal_in_parens;
use super::control::SymmetryEntry;
use super::entropy::sites::{Role, Site};
use super::gaps::Gaps;
use super::statement::{Callee, CalleeKind};
use super::value::{StateMask, ValueType};
use crate::base::diagnostic::{Problem, Span, Topic};
use crate::model::adjustment::Change;
use crate::model::color::{Channel, Channels, Depth, PixelFormat};
use crate::program::{Answer, Global, Instr, ListId, Reg, Seeding, Setting, Target, Type};
use crate::random::Tag;
use crate::syntax::tree::{
    Adjustment, Args, Definition, Expr, ExprKind, Item, ItemKind, Name, Term, TermKind, TypeName,
};

const START_SHAPE: &str = "CF::StartShape";

/// The settings that must be constant, because compiling depends on them.
const SWITCHES: [&str; 9] = [
    "CF::Impure",
    "CF::AllowOverlap",
    "CF::MaxNatural",
    "CF::Color",
    "CF::Alpha",
    "CF::ColorDepth",
    "CF::Frame",
    "CF::FrameTime",
    "CF::Looped",
];
const OTHER_SETTINGS: [&str; 10] = [
    START_SHAPE,
    "CF::Background",
    "CF::Size",
    "CF::Tile",
    "CF::Time",
    "CF::Symmetry",
    "CF::MinimumSize",
    "CF::MaxShapes",
    "CF::BorderFixed",
    "CF::BorderDynamic",
];

/// The names of all settings.
pub fn setting_names<'a>() -> impl Iterator<Item = &'a str> {
    SWITCHES.into_iter().chain(OTHER_SETTINGS)
}

/// Words that people use for a setting in place of its name. The first that fits counts.
const OTHER_WORDS: [(&str, &str); 24] = [
    ("loop", "CF::Looped"),
    ("transparen", "CF::Alpha"),
    ("opacity", "CF::Alpha"),
    ("alpha", "CF::Alpha"),
    ("back", "CF::Background"),
    ("bg", "CF::Background"),
    ("depth", "CF::ColorDepth"),
    ("colo", "CF::Color"),
    ("natural", "CF::MaxNatural"),
    ("start", START_SHAPE),
    ("shapes", "CF::MaxShapes"),
    ("dynamic", "CF::BorderDynamic"),
    ("border", "CF::BorderFixed"),
    ("margin", "CF::BorderFixed"),
    ("min", "CF::MinimumSize"),
    ("size", "CF::Size"),
    ("width", "CF::Size"),
    ("height", "CF::Size"),
    ("til", "CF::Tile"),
    ("symmetr", "CF::Symmetry"),
    ("overlap", "CF::AllowOverlap"),
    ("pur", "CF::Impure"),
    ("duration", "CF::Time"),
    ("time", "CF::Time"),
];

/// The warning for a `CF::` name that is no setting, with a hint at the one that was meant.
fn unknown_setting(name: &Name) -> Problem {
    let problem = Problem::warning(name.span, format!("there is no setting `{}`", name.text))
        .suggest(&name.text, setting_names());
    let written = name.text.to_lowercase();
    match OTHER_WORDS.iter().find(|(word, _)| written.contains(word)) {
        Some((_, meant)) if problem.hint.is_none() => problem.respell(&name.text, meant),
        _ => problem,
    }
}

/// The values of the settings that compiling depends on.
pub struct Switches {
    pub is_impure: bool,
    pub max_natural: f64,
    allows_overlap: bool,
    color: Option<bool>,
    has_alpha: bool,
}

impl Default for Switches {
    fn default() -> Self {
        Self {
            is_impure: false,
            max_natural: 1000.0,
            allows_overlap: false,
            color: None,
            has_alpha: false,
        }
    }
}

impl Switches {
    /// Whether a switch turns this problem off. A switch also covers what stands before it.
    pub fn silences(&self, problem: &Problem, gaps: &Gaps) -> bool {
        match problem.topic {
            Some(Topic::Impurity) => {
                self.is_impure || gaps.may_set("CF::Impure") || gaps.may_set("CF::MaxNatural")
            }
            Some(Topic::Redefinition) => self.allows_overlap || gaps.may_set("CF::AllowOverlap"),
            _ => false,
        }
    }
}

/// The terms that decide a picture's channels.
#[derive(Default)]
pub struct Usage {
    saturation: bool,
    blend: bool,
    /// The first `h` with three or four values.
    long_hue: Option<Span>,
}

/// For each setting, the item that wins, with its position.
type Winners<'a> = HashMap<&'a str, (usize, &'a Item)>;

impl<'a> Compiler<'a> {
    pub fn record_use(&mut self, term: &Term, values: usize) {
        self.note_path_term(term, values);
        let features = &mut self.code.program.features;
        match term.kind {
            TermKind::Z => features.z = true,
            TermKind::X | TermKind::Size => features.z |= values == 3,
            TermKind::Time | TermKind::TimeScale => features.time = true,
            TermKind::Blend => self.usage.blend = true,
            TermKind::Color(channel)
            | TermKind::ColorTowardTarget(channel)
            | TermKind::Target(channel) => {
                features.color = true;
                features.target |= matches!(term.kind, TermKind::Target(_));
                self.usage.saturation |= channel == Channel::Saturation;
                self.usage.long_hue = self.usage.long_hue.or((values > 2).then_some(term.span));
            }
            _ => {}
        }
    }

    pub fn choose_format(&mut self) {
        let channels = match self.switches.color {
            _ if self.switches.has_alpha || self.usage.blend => Channels::Rgba,
            Some(true) => Channels::Rgb,
            None if self.usage.saturation => Channels::Rgb,
            _ => Channels::Grey,
        };
        if let (Channels::Grey, None, Some(span)) =
            (channels, self.switches.color, self.usage.long_hue)
            && !self.gaps.exist
        {
            self.report(
                Problem::warning(span, "the picture is grey, because no `sat` term appears")
                    .hint("add `CF::Color = 1` for colour"),
            );
        }
        self.code.program.settings.format =
            PixelFormat { channels, ..self.code.program.settings.format };
    }

    /// Of several values for a setting, the least deeply imported wins, and among equals the first.
    fn winners(&mut self) -> Winners<'a> {
        let mut winners = Winners::new();
        for (position, item) in self.unit.items.iter().enumerate() {
            let name = match &item.kind {
                ItemKind::Start { .. } => START_SHAPE,
                ItemKind::Variable(Definition { name, .. }) if name.text.starts_with("CF::") => {
                    if !setting_names().any(|known| known == &*name.text) {
                        self.report(unknown_setting(name));
                    }
                    &name.text
                }
                _ => continue,
            };
            let depth = |item: &Item| self.unit.origin(item.span).depth;
            if winners.get(name).is_none_or(|(_, held)| depth(item) < depth(held)) {
                winners.insert(name, (position, item));
            }
        }
        winners
    }

    /// Emits the prelude, the backdrop and the start.
    pub fn prelude(&mut self) {
        let winners = self.winners();
        self.code.program.prelude = self.code.here();
        for (position, item) in self.unit.items.iter().enumerate() {
            self.position = position;
            self.text.clear();
            match &item.kind {
                ItemKind::Variable(Definition { name, value }) if name.text.starts_with("CF::") => {
                    let wins =
                        winners.get(&*name.text).is_some_and(|&(winner, _)| winner == position);
                    if wins && SWITCHES.contains(&&*name.text) {
                        self.switch_setting(&name.text, value);
                    } else if !wins {
                        // Its terms still count toward what the design uses.
                        value
                            .members()
                            .iter()
                            .filter_map(literal_in_parens)
                            .for_each(|(literal, _)| drop(self.plan(literal)));
                    }
                }
                ItemKind::Variable(definition) => self.global(definition, item.span),
                ItemKind::Start { adjustment: Some(literal), .. }
                    if winners[START_SHAPE].0 != position =>
                {
                    drop(self.plan(literal))
                }
                ItemKind::Query(expr) => self.query(expr),
                _ => {}
            }
        }
        self.code.program.settings.minimum_size = self.number_setting(&winners, "CF::MinimumSize");
        self.code.program.settings.border_fixed = self.number_setting(&winners, "CF::BorderFixed");
        self.code.program.settings.border_dynamic =
            self.number_setting(&winners, "CF::BorderDynamic");
        self.code.program.settings.max_shapes = self.number_setting(&winners, "CF::MaxShapes");
        self.code.program.settings.size = self.adjustment_setting(&winners, "CF::Size");
        self.code.program.settings.tile = self.adjustment_setting(&winners, "CF::Tile");
        self.code.program.settings.time = self.adjustment_setting(&winners, "CF::Time");
        self.code.emit(Instr::Stop, Span::default());

        self.code.program.backdrop = self.code.here();
        self.symmetry(&winners);
        self.color_use.is_in_background = true;
        self.background(&winners);
        self.color_use.is_in_background = false;
        self.code.emit(Instr::Stop, Span::default());
        self.start(&winners);
    }

    fn global(&mut self, definition: &Definition, span: Span) {
        if self.is_overridden(&definition.name) {
            return;
        }
        let value = self.definition(definition);
        let constant = value.constant_word().filter(|_| value.kind == Type::Number);
        self.code.program.globals.push(Global {
            name: self.qualified(&definition.name),
            constant,
            span,
        });
        self.note_shared_name(&definition.name, true);
        self.define_global(&definition.name, value);
    }

    fn query(&mut self, expr: &Expr) {
        for member in expr.members() {
            let value = self.sited(Role::Setting, member.span, |this| this.expression(member));
            if let Some(name) = self.unknown_name(&value, member) {
                self.report(self.unknown_variable(name));
            }
            let words = self.code.list(&value.slots);
            self.code.program.query.push(Answer { kind: value.kind, words });
        }
    }

    fn switch_setting(&mut self, name: &str, expr: &Expr) {
        let start = self.code.here();
        let value = self.expression(expr);
        self.code.cut(start);
        let Some(slot) = self.check_scalar(&value, expr) else { return };
        let Some(number) = slot.known() else {
            return self.report(Problem::error(expr.span, format!("`{name}` must be constant")));
        };
        if matches!(name, "CF::Impure" | "CF::AllowOverlap" | "CF::MaxNatural") {
            self.note_constant_variable(&value, expr, &format!("in `{name}`"));
        }
        let is_on = number != 0.0;
        let settings = &mut self.code.program.settings;
        match name {
            "CF::Impure" => self.switches.is_impure = is_on,
            "CF::AllowOverlap" => self.switches.allows_overlap = is_on,
            "CF::MaxNatural" => self.switches.max_natural = number,
            "CF::Color" => self.switches.color = Some(is_on),
            "CF::Alpha" => self.switches.has_alpha = is_on,
            "CF::Frame" => settings.frame = number,
            "CF::FrameTime" => settings.frame_time = number,
            "CF::Looped" => settings.is_looped = is_on,
            _ if number == 16.0 => settings.format.depth = Depth::Sixteen,
            _ if number != 8.0 => self.report(Problem::warning(
                expr.span,
                "`CF::ColorDepth` must be 8 or 16, so it stays 8",
            )),
            _ => {}
        }
    }

    /// A setting's expression, with the globals before it in view.
    fn setting(&mut self, winners: &Winners<'a>, name: &str) -> Option<&'a Expr> {
        let &(position, Item { kind: ItemKind::Variable(definition), .. }) = winners.get(name)?
        else {
            return None;
        };
        self.position = position;
        Some(&definition.value)
    }

    fn number_setting(&mut self, winners: &Winners<'a>, name: &str) -> Setting<Reg> {
        let expr = self.setting(winners, name)?;
        let value = self.sited(Role::Setting, expr.span, |this| this.expression(expr));
        let slot = self.check_scalar(&value, expr)?;
        Some((self.code.reg(slot), expr.span))
    }

    fn adjustment_setting(&mut self, winners: &Winners<'a>, name: &str) -> Setting<ListId> {
        let expr = self.setting(winners, name)?;
        let value = self.sited(Role::Setting, expr.span, |this| this.expression(expr));
        self.check_type(&value, expr, TypeName::Adjustment.into())
            .then(|| (self.code.list(&value.slots), expr.span))
    }

    fn symmetry(&mut self, winners: &Winners<'a>) {
        let Some(expr) = self.setting(winners, "CF::Symmetry") else {
            self.code.emit(Instr::BeginMatrices, Span::default());
            return;
        };
        self.sited(Role::Setting, expr.span, |this| {
            for entry in this.symmetry_list(expr) {
                match entry {
                    SymmetryEntry::Computed(value, code, span) if !value.is_constant => {
                        this.code.paste(code);
                        let numbers = this.code.list(&value.slots[..6]);
                        this.code.emit(Instr::AddMatrix { numbers }, span);
                    }
                    _ => this.report(Problem::warning(
                        expr.span,
                        "`CF::Symmetry` ignores an adjustment that changes z, time or colour",
                    )),
                }
            }
        });
    }

    /// A literal background decides by its alpha terms whether the picture has an alpha channel.
    fn background(&mut self, winners: &Winners<'a>) {
        let Some(expr) = self.setting(winners, "CF::Background") else { return };
        let lowers_alpha = |adjustment: &crate::model::adjustment::Adjustment| {
            !matches!(adjustment.color()[Channel::Alpha as usize], Change::Keep | Change::By(0.0..))
        };
        self.sited(Role::Setting, expr.span, |this| {
            if let Some((literal, _)) = literal_in_parens(expr) {
                let plan = this.plan(literal);
                this.switches.has_alpha = lowers_alpha(&plan.folded)
                    || plan
                        .rest
                        .iter()
                        .any(|term| term.changes().overlap(StateMask::color(Channel::Alpha)));
                return this.apply_plan(plan, Target::Current, None);
            }
            let value = this.expression(expr);
            if this.check_type(&value, expr, TypeName::Adjustment.into()) {
                this.switches.has_alpha = value
                    .known_adjustment()
                    .filter(|_| value.is_constant)
                    .map_or(this.switches.has_alpha, |known| lowers_alpha(&known));
                this.apply_value(&value, Target::Current, expr.span);
            }
        });
    }

    fn start(&mut self, winners: &Winners<'a>) {
        let entry = self.code.here();
        self.declared.has_stated_start = winners.contains_key(START_SHAPE);
        let named = |name: &Name| Expr { kind: ExprKind::Name(name.clone()), span: name.span };
        match (winners.get(START_SHAPE), self.declared.default_start) {
            (
                Some(&(position, Item { kind: ItemKind::Start { shape, args, adjustment }, span })),
                _,
            ) => {
                self.position = position;
                let callee = if matches!(args, Args::Given(args) if args.is_empty()) {
                    self.callee(&named(shape))
                } else {
                    self.callee_with(shape, args, *span)
                };
                self.call_start(
                    callee.map(|callee| Callee { text: shape.text.as_bytes().to_vec(), ..callee }),
                    adjustment.as_ref(),
                    *span,
                );
            }
            (Some(_), _) => {
                let Some(expr) = self.setting(winners, START_SHAPE) else { return };
                let empty = Adjustment { terms: Vec::new(), is_ordered: false, span: expr.span };
                let (shape, adjustment) = match expr.members() {
                    [shape] => (shape, &empty),
                    [shape, second] if let Some((literal, _)) = literal_in_parens(second) => {
                        (shape, literal)
                    }
                    _ => {
                        return self.report(Problem::error(
                            expr.span,
                            "`CF::StartShape` takes a shape and, optionally, an adjustment in `[ ]`",
                        ));
                    }
                };
                let callee = self.callee(shape);
                self.call_start(callee, Some(adjustment), expr.span);
            }
            (None, Some(name)) => {
                self.position = 0;
                let callee = self.callee(&named(name));
                self.call_start(callee, None, name.span);
            }
            (None, None) => return,
        }
        self.code.emit(Instr::Stop, Span::default());
        self.code.program.start = Some(entry);
    }

    fn callee_with(&mut self, name: &Name, args: &Args, span: Span) -> Option<Callee> {
        let start = self.code.here();
        let kind = if self.declared.function_ids.contains_key(&self.qualified(name)) {
            let value = self.call(name, args, span);
            let bare = Expr { kind: ExprKind::Name(name.clone()), span };
            self.check_type(&value, &bare, ValueType::from(TypeName::Shape))
                .then(|| CalleeKind::Computed(self.code.reg(value.slots[0])))
        } else {
            self.shape_call(name, args, span).map(CalleeKind::Named)
        };
        let code = self.code.cut(start);
        Some(Callee { kind: kind?, code, text: Vec::new() })
    }

    fn call_start(&mut self, callee: Option<Callee>, adjustment: Option<&Adjustment>, span: Span) {
        let plan = self.plan(adjustment.unwrap_or(&Adjustment {
            terms: Vec::new(),
            is_ordered: false,
            span,
        }));
        let Some(Callee { kind, code, text }) = callee else { return };
        let mut hasher = self.hasher(Tag::INITIAL);
        if adjustment.is_some() {
            hasher = plan.feed(hasher).mix_tag(Tag::INITIAL ^ plan.folded_tags);
        }
        let site = self.sites.next(Role::RuleCall, true);
        let seed = site.as_ref().map(Site::seed);
        self.place(code, site.as_ref(), span);
        let value = match kind {
            CalleeKind::Named(call) => {
                self.call_graph.start = Some(call.shape);
                let slot = self.shape_value(call, span).slots[0];
                self.code.reg(slot)
            }
            CalleeKind::Computed(value) => value,
        };
        self.begin_child(hasher.feed(&text).finish(), plan, site, span);
        self.reseed(seed.as_ref(), span);
        self.code.emit(Instr::CallShapeValue { value, seeding: Seeding::Start }, span);
    }
}
