//! What runs before the first rule: global definitions, settings, and the call of the start shape.

use super::Compiler;
use super::call::{Callee, CalleeKind};
use super::control::SymmetryEntry;
use crate::base::diagnostic::{Problem, Span};
use crate::compile::adjustment::{self, literal_in_parens};
use crate::compile::dialect::Owner;
use crate::compile::entropy::sites::{self, Role, Site};
use crate::compile::settings::{START_SHAPE, Switch, Winners};
use crate::compile::value::{StateMask, ValueType};
use crate::model::adjustment::Change;
use crate::model::color::Channel;
use crate::program::{
    Answer, Global, Instr, ListId, Pc, Reg, Seeding, Setting, Settings, ShapeId, Target, Type,
};
use crate::random::Tag;
use crate::syntax::load::Unit;
use crate::syntax::tree::{
    Adjustment, Args, Definition, Expr, ExprKind, Item, ItemKind, Name, TypeName,
};

/// Where the parts before the first rule are, and where they leave their values. The fields are those
/// of a [`Program`](crate::program::Program).
#[derive(Default)]
pub struct Outline {
    pub prelude: Pc,
    pub backdrop: Pc,
    pub start: Option<Pc>,
    /// Only the settings that are computed when the design runs.
    pub settings: Settings,
    pub query: Vec<Answer>,
    pub globals: Vec<Global>,
    /// The start shape, if the design names it outright.
    pub stated_start: Option<ShapeId>,
}

/// The pass over the items that are no bodies.
pub struct Prelude<'p, 'a> {
    compiler: &'p mut Compiler<'a>,
    winners: Winners<'a>,
    outline: Outline,
}

impl<'p, 'a> Prelude<'p, 'a> {
    /// Emits the prelude, the backdrop and the start.
    pub fn emit(compiler: &'p mut Compiler<'a>, unit: &'a Unit) -> Outline {
        let mut winners = Winners::of(unit, &mut compiler.problems);
        compiler.walk.choose_settings(compiler, unit, &mut winners);
        let mut pass = Self { compiler, winners, outline: Outline::default() };
        pass.prelude(unit);
        pass.backdrop();
        pass.start();
        pass.outline
    }

    /// Emits the global definitions and the query in written order, and then the computed settings.
    fn prelude(&mut self, unit: &Unit) {
        self.outline.prelude = self.compiler.code.here();
        for (position, item) in unit.items.iter().enumerate() {
            self.compiler.go_to(position);
            self.compiler.tags.clear();
            self.item(position, item);
        }
        self.outline.settings = Settings {
            minimum_size: self.number_setting("CF::MinimumSize"),
            border_fixed: self.number_setting("CF::BorderFixed"),
            border_dynamic: self.number_setting("CF::BorderDynamic"),
            max_shapes: self.number_setting("CF::MaxShapes"),
            size: self.adjustment_setting("CF::Size"),
            tile: self.adjustment_setting("CF::Tile"),
            time: self.adjustment_setting("CF::Time"),
            ..Settings::default()
        };
        self.compiler.code.emit(Instr::Stop, Span::default());
    }

    /// Compiles what an item adds at its own position. The terms of a setting that loses to another
    /// are compiled and dropped, since they still count toward what the design uses.
    fn item(&mut self, position: usize, item: &Item) {
        match &item.kind {
            ItemKind::Variable(Definition { name, value }) if name.text.starts_with("CF::") => {
                if !self.winners.wins(&name.text, position) {
                    let literals = value.members().iter().filter_map(literal_in_parens);
                    literals.for_each(|(literal, _)| drop(self.compiler.plan(literal)));
                } else if let Some(switch) = Switch::named(&name.text) {
                    self.switch(switch, &name.text, value);
                }
            }
            ItemKind::Variable(definition) => self.global(definition, item.span),
            ItemKind::Start { adjustment: Some(literal), .. }
                if !self.winners.wins(START_SHAPE, position) =>
            {
                drop(self.compiler.plan(literal))
            }
            ItemKind::Query(expr) => self.query(expr),
            _ => {}
        }
    }

    /// Emits the symmetry and the background.
    fn backdrop(&mut self) {
        self.outline.backdrop = self.compiler.code.here();
        self.symmetry();
        self.compiler.color_use.set_in_background(true);
        self.background();
        self.compiler.color_use.set_in_background(false);
        self.compiler.code.emit(Instr::Stop, Span::default());
    }

    /// Emits a global variable, unless one from outside the design takes its place.
    fn global(&mut self, definition: &Definition, span: Span) {
        if self.compiler.names.is_overridden(&definition.name) {
            return;
        }
        let value = self.compiler.definition(definition);
        let constant = value.constant_word().filter(|_| value.kind == Type::Number);
        self.outline.globals.push(Global {
            name: self.compiler.names.qualified(&definition.name),
            constant,
            span,
        });
        self.compiler.checker().note_shared_name(&definition.name, true);
        self.compiler.names.define_global(&definition.name, value, &mut self.compiler.problems);
    }

    /// Emits the expressions that are to be evaluated.
    fn query(&mut self, expr: &Expr) {
        for member in expr.members() {
            let value =
                self.compiler.at_site(Role::Setting, member.span, |this| this.expression(member));
            if let Some(name) = self.compiler.names.unknown_name(&value, member) {
                self.compiler.checker().report_unknown_variable(name);
            }
            let words = self.compiler.code.list(&value.slots);
            self.outline.query.push(Answer { kind: value.kind, words });
        }
    }

    /// Reads a setting that must be constant.
    fn switch(&mut self, switch: Switch, name: &str, expr: &Expr) {
        let start = self.compiler.code.here();
        let value = self.compiler.expression(expr);
        self.compiler.code.cut(start);
        let Some(slot) = self.compiler.checker().check_scalar(&value, expr) else { return };
        let Some(number) = slot.known() else {
            return self
                .compiler
                .problems
                .report(Problem::error(expr.span, format!("`{name}` must be constant")));
        };
        if matches!(switch, Switch::Impure | Switch::AllowOverlap | Switch::MaxNatural) {
            self.compiler.checker().note_constant_variable(&value, expr, &format!("in `{name}`"));
        }
        self.compiler.switches.set(switch, number, expr.span, &mut self.compiler.problems);
    }

    /// A setting's expression, with the globals before it in view.
    fn setting(&mut self, name: &str) -> Option<&'a Expr> {
        let (position, Item { kind: ItemKind::Variable(definition), .. }) =
            self.winners.get(name)?
        else {
            return None;
        };
        self.compiler.go_to(position);
        Some(&definition.value)
    }

    /// Emits a setting that is one number, if the design gives it.
    fn number_setting(&mut self, name: &str) -> Setting<Reg> {
        let expr = self.setting(name)?;
        let value = self.compiler.at_site(Role::Setting, expr.span, |this| this.expression(expr));
        let slot = self.compiler.checker().check_scalar(&value, expr)?;
        Some((self.compiler.code.reg(slot), expr.span))
    }

    /// Emits a setting that is an adjustment, if the design gives it.
    fn adjustment_setting(&mut self, name: &str) -> Setting<ListId> {
        let expr = self.setting(name)?;
        let value = self.compiler.at_site(Role::Setting, expr.span, |this| this.expression(expr));
        self.compiler
            .checker()
            .check_type(&value, expr, TypeName::Adjustment.into())
            .then(|| (self.compiler.code.list(&value.slots), expr.span))
    }

    /// Emits the list of matrices of `CF::Symmetry`, which is empty if there is none.
    fn symmetry(&mut self) {
        let Some(expr) = self.setting("CF::Symmetry") else {
            self.compiler.code.emit(Instr::BeginMatrices, Span::default());
            return;
        };
        self.compiler.at_site(Role::Setting, expr.span, |this| {
            for entry in this.symmetry_list(expr) {
                match entry {
                    SymmetryEntry::Computed(value, code, span) if !value.is_constant => {
                        this.code.paste(code);
                        let numbers = this.code.list(&value.slots[..6]);
                        this.code.emit(Instr::AddMatrix { numbers }, span);
                    }
                    _ => this.problems.report(
                        Problem::warning(
                            expr.span,
                            "`CF::Symmetry` ignores an adjustment that changes z, time or colour",
                        )
                        .lint("ignored-setting"),
                    ),
                }
            }
        });
    }

    /// Emits `CF::Background`. A literal or constant one decides whether the picture has an alpha
    /// channel.
    fn background(&mut self) {
        let Some(expr) = self.setting("CF::Background") else { return };
        let lowers_alpha = |adjustment: &crate::model::adjustment::Adjustment| {
            !matches!(adjustment.color()[Channel::Alpha as usize], Change::Keep | Change::By(0.0..))
        };
        self.compiler.at_site(Role::Setting, expr.span, |this| {
            if let Some((literal, _)) = literal_in_parens(expr) {
                let plan = this.plan(literal);
                let computes_alpha = plan.computes(StateMask::color(Channel::Alpha));
                this.switches.set_alpha(lowers_alpha(&plan.folded) || computes_alpha);
                return plan.emit(&mut this.code, Target::Current, None);
            }
            let value = this.expression(expr);
            if this.checker().check_type(&value, expr, TypeName::Adjustment.into()) {
                if let Some(known) = value.known_adjustment().filter(|_| value.is_constant) {
                    this.switches.set_alpha(lowers_alpha(&known));
                }
                adjustment::emit_value(&mut this.code, &value, Target::Current, expr.span);
            }
        });
    }

    /// Emits the call of the start shape, if there is one.
    fn start(&mut self) {
        let entry = self.compiler.code.here();

        let named = |name: &Name| Expr { kind: ExprKind::Name(name.clone()), span: name.span };
        match (self.winners.get(START_SHAPE), self.compiler.names.default_start()) {
            (
                Some((position, Item { kind: ItemKind::Start { shape, args, adjustment }, span })),
                _,
            ) => {
                self.compiler.go_to(position);
                let callee = if matches!(args, Args::Given(args) if args.is_empty()) {
                    self.compiler.callee(&named(shape))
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
                let Some(expr) = self.setting(START_SHAPE) else { return };
                let empty = Adjustment { terms: Vec::new(), is_ordered: false, span: expr.span };
                let (shape, adjustment) = match expr.members() {
                    [shape] => (shape, &empty),
                    [shape, second] if let Some((literal, _)) = literal_in_parens(second) => {
                        (shape, literal)
                    }
                    _ => {
                        return self.compiler.problems.report(Problem::error(
                            expr.span,
                            "`CF::StartShape` takes a shape and, optionally, an adjustment in `[ ]`",
                        ));
                    }
                };
                let callee = self.compiler.callee(shape);
                self.call_start(callee, Some(adjustment), expr.span);
            }
            (None, Some(name)) => {
                self.compiler.go_to(0);
                let callee = self.compiler.callee(&named(name));
                self.call_start(callee, None, name.span);
            }
            (None, None) => return,
        }
        self.compiler.code.emit(Instr::Stop, Span::default());
        self.outline.start = Some(entry);
    }

    /// The start shape where it has arguments, or the function that gives it.
    fn callee_with(&mut self, name: &Name, args: &Args, span: Span) -> Option<Callee> {
        let start = self.compiler.code.here();
        let kind = if self.compiler.names.function(name).is_some() {
            let value = self.compiler.call(name, args, span);
            let bare = Expr { kind: ExprKind::Name(name.clone()), span };
            self.compiler
                .checker()
                .check_type(&value, &bare, ValueType::from(TypeName::Shape))
                .then(|| CalleeKind::Computed(self.compiler.code.reg(value.slots[0])))
        } else {
            self.compiler.shape_call(name, args, span).map(CalleeKind::Named)
        };
        let code = self.compiler.code.cut(start);
        Some(Callee { kind: kind?, code, text: Vec::new() })
    }

    /// Emits the call, once its shape is compiled.
    fn call_start(&mut self, callee: Option<Callee>, adjustment: Option<&Adjustment>, span: Span) {
        let empty = Adjustment { terms: Vec::new(), is_ordered: false, span };
        let plan = self.compiler.plan_for(adjustment.unwrap_or(&empty), Owner::Start);
        plan.refuse_extras(&mut self.compiler.problems);
        let Some(Callee { kind, code, text }) = callee else { return };
        let tags = &self.compiler.tags;
        let tag = match adjustment {
            Some(_) => plan.start_tag(tags, &text),
            None => tags.hasher(Tag::INITIAL).feed(&text).finish(),
        };
        let site = self.compiler.sites.next(Role::RuleCall, true);
        let seed = site.as_ref().map(Site::seed);
        sites::paste(&mut self.compiler.code, code, site.as_ref(), span);
        let value = match kind {
            CalleeKind::Named(call) => {
                self.compiler.call_graph.set_start(call.shape);
                self.outline.stated_start = self.winners.get(START_SHAPE).map(|_| call.shape);
                let slot = self.compiler.shape_value(call, span).slots[0];
                self.compiler.code.reg(slot)
            }
            CalleeKind::Computed(value) => value,
        };
        self.compiler.walk.begin_start(&mut self.compiler.code, plan, tag, site, span);
        sites::reseed(&mut self.compiler.code, seed.as_ref(), span);
        self.compiler.code.emit(Instr::CallShapeValue { value, seeding: Seeding::Start }, span);
    }
}
