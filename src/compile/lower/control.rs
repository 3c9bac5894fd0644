//! `loop`, `if`, `switch`, `transform` and `clone`, and the symmetry lists that `transform` takes.

use super::Compiler;
use super::statement::BlockContext;
use crate::base::diagnostic::{Problem, Span};
use crate::base::sorting;
use crate::compile::adjustment::{self, Plan, literal_in_parens};
use crate::compile::dialect::Owner;
use crate::compile::emit::Fragment;
use crate::compile::entropy::sites::Role;
use crate::compile::value::{ExprValue, Slot};
use crate::model::flags::Flags;
use crate::model::symmetry::Group;
use crate::program::{Binary, Instr, Offset, Pc, Reg, Switch, Target, Type};

use crate::syntax::tree::{Args, Case, Expr, ExprKind, Loop, Operator, Statement};

/// What Context Free hashes as the name of a loop's index when it has none.
const UNNAMED_INDEX: &str = "~~inaccessiblevar~~";

/// An entry of a symmetry list that changes more than geometry, with its code not placed yet.
pub enum SymmetryEntry {
    Literal(Box<Plan>),
    Computed(ExprValue, Fragment, Span),
}

impl Compiler<'_> {
    /// A `loop`, which saves the state with `push`.
    pub fn repeat(&mut self, repeat: &Loop, push: Instr, context: BlockContext, span: Span) {
        let start = self.code.here();
        let (bounds, bounds_text) = self.at_site(Role::Loop, span, |this| {
            this.with_text(|this| this.expression(&repeat.bounds))
        });
        let bounds_code = self.code.cut(start);
        let is_sound = self.checker().check_numbers(&bounds, &repeat.bounds)
            && self.checker().check_count("`loop`", bounds.slots.len(), 1..=3, repeat.bounds.span);
        let [zero, one] = [0.0, 1.0].map(Slot::Known);
        let numbers = match bounds.slots[..] {
            [end] => [zero, end, one],
            [first, end] => [first, end, one],
            [first, end, step] if is_sound => [first, end, step],
            _ => [zero; 3],
        };
        let counter = self.code.fresh_reg(3);
        self.in_block(|this| {
            if let Some(name) = &repeat.index {
                let is_natural = bounds.is_natural
                    || numbers[0] == zero && numbers[2] == one
                    || [numbers[0], numbers[2]].iter().all(is_whole)
                        && numbers[1].known().is_some_and(|end| end >= -1.0);
                this.define_local(
                    name,
                    ExprValue {
                        is_constant: false,
                        is_natural,
                        ..ExprValue::derived(vec![Slot::Reg(counter)], [&bounds])
                    },
                );
            }
            let plan = this.plan_for(&repeat.adjustment, Owner::Loop(repeat.version));
            plan.refuse_extras(&mut this.problems);
            let header = [
                repeat.index.as_ref().map_or(UNNAMED_INDEX, |name| &name.text).as_bytes(),
                &bounds_text,
            ]
            .concat();
            let tag = plan.loop_tag(&this.tags, &header, repeat.version);
            let site = this.sites.next(Role::Loop, plan.may_sample());
            this.code.emit(Instr::MixTag(tag), span);
            this.code.paste(bounds_code);
            this.code.assign(counter, &numbers, span);
            this.code.emit(push, span);
            this.sites.enter_loop();
            let enter = this
                .code
                .emit(Instr::EnterLoop { counter, exit: Offset::default() }, repeat.bounds.span);
            let pass = this.code.here();
            this.sites.branch(&mut this.code, span);
            this.block(&repeat.body, context.inner());
            plan.emit(&mut this.code, Target::Current, site);
            this.code.emit(
                Instr::NextPass { counter, back: this.code.offset_back_to(pass) },
                repeat.bounds.span,
            );
            this.code.land(enter);
            this.sites.leave_loop();
            this.block(&repeat.finally, context.inner());
            this.code.emit(Instr::Pop, span);
        });
    }

    /// The one number that an `if` or a `switch` goes by.
    fn selector(&mut self, expr: &Expr) -> Slot {
        let value = self.at_site(Role::Condition, expr.span, |this| this.expression(expr));
        self.checker().check_scalar(&value, expr).unwrap_or(Slot::Known(0.0))
    }

    /// An `if` statement.
    pub fn condition(
        &mut self,
        condition: &Expr,
        then: &[Statement],
        otherwise: &[Statement],
        context: BlockContext,
    ) {
        let value = self.selector(condition);
        let value = self.code.reg(value);
        let mut jump =
            self.code.emit(Instr::JumpIfZero { value, by: Offset::default() }, condition.span);
        self.block(then, context.inner());
        if !otherwise.is_empty() {
            let exit = self.code.emit(Instr::Jump(Offset::default()), condition.span);
            self.code.land(jump);
            self.block(otherwise, context.inner());
            jump = exit;
        }
        self.code.land(jump);
    }

    /// A `switch` statement.
    pub fn switch(&mut self, value: &Expr, cases: &[Case], context: BlockContext, span: Span) {
        let value = self.selector(value);
        let (at, table) = self.code.switch(value, span);
        let mut ranges = Vec::new();
        let mut otherwise = None;
        let mut exits = Vec::new();
        for case in cases {
            let offset = self.code.offset_from(at);
            match &case.values {
                Some(values) => values.members().iter().for_each(|member| {
                    ranges.extend(
                        self.case_ranges(member)
                            .into_iter()
                            .map(|(low, high)| (low, high, offset, member.span)),
                    )
                }),
                None if otherwise.replace(offset).is_some() => self
                    .problems
                    .report(Problem::error(case.span, "this `switch` already has an `else`")),
                None => {}
            }
            self.block(&case.body, context.inner());
            exits.push(self.code.emit(Instr::Jump(Offset::default()), span));
        }
        exits.into_iter().for_each(|exit| self.code.land(exit));
        sorting::sort_by(&mut ranges, |first, second| first.0.total_cmp(&second.0));
        for pair in ranges.windows(2).filter(|pair| pair[1].0 <= pair[0].1) {
            self.problems.report(Problem::error(
                pair[0].3.max(pair[1].3),
                "this case overlaps an earlier one",
            ));
        }
        let otherwise = otherwise.unwrap_or(self.code.offset_from(at));
        let cases = ranges.into_iter().map(|(low, high, offset, _)| (low, high, offset)).collect();
        self.code.set_switch(table, Switch { cases, otherwise });
    }

    /// The inclusive ranges of whole numbers that one member of a case stands for.
    fn case_ranges(&mut self, member: &Expr) -> Vec<(f64, f64)> {
        let ends = match &member.kind {
            ExprKind::Paren(inner) => {
                return inner.members().iter().flat_map(|inner| self.case_ranges(inner)).collect();
            }
            ExprKind::Chain { first, rest } if matches!(rest[..], [(Operator::Range, _)]) => {
                vec![&**first, &rest[0].1]
            }
            ExprKind::Call { name, args: Args::Given(args) }
                if &*name.text == "rand" && args.len() == 2 =>
            {
                args.iter().collect()
            }
            _ => vec![member],
        };
        let start = self.code.here();
        let values: Vec<_> = ends.iter().map(|&end| (self.expression(end), end)).collect();
        for (value, end) in &values {
            self.checker().note_constant_variable(value, end, "as a case");
        }
        self.code.cut(start);
        let Some(all) = self.checker().join_numbers(values) else { return Vec::new() };
        let numbers: Option<Vec<f64>> = all
            .slots
            .iter()
            .map(|slot| {
                slot.known().filter(|number| all.is_constant && !number.is_nan()).map(f64::floor)
            })
            .collect();
        match (ends.len(), numbers.as_deref()) {
            (1, Some(numbers)) => numbers.iter().map(|&number| (number, number)).collect(),
            (_, Some(&[low, high])) if low <= high => {
                if low == high {
                    self.problems.note_extension(member.span, "a range of one number as a case");
                }
                vec![(low, high)]
            }
            _ => {
                self.problems.report(Problem::error(
                    member.span,
                    "a case must be a constant, or a rising range of two",
                ));
                Vec::new()
            }
        }
    }

    /// Emits the code that pushes a list of the geometric entries' matrices, and gives the other
    /// entries.
    pub fn symmetry_list(&mut self, list: &Expr) -> Vec<SymmetryEntry> {
        let mut members = Vec::new();
        flatten(list, &mut members);
        let mut others = Vec::new();
        let mut group = None::<(Group, Vec<Slot>, Span)>;
        self.code.emit(Instr::BeginMatrices, list.span);
        for member in members {
            let start = self.code.here();
            let value = match literal_in_parens(member).map(|(literal, _)| self.plan(literal)) {
                Some(plan) if !plan.changes.is_geometric() => {
                    others.push(SymmetryEntry::Literal(Box::new(plan)));
                    continue;
                }
                Some(plan) => plan.into_value(&mut self.code, &self.tags),
                None => self.expression(member),
            };
            let is_literal = literal_in_parens(member).is_some();
            if value.kind == Type::Adjustment
                && !(value.changes.is_geometric() && (is_literal || value.is_constant))
            {
                others.push(SymmetryEntry::Computed(value, self.code.cut(start), member.span));
                continue;
            }
            if let (Type::Number, Some((_, numbers, span))) = (value.kind, &mut group) {
                numbers.extend(value.slots);
                *span = span.to(member.span);
                continue;
            }
            self.end_group(group.take());
            match (value.kind, value.constant_word().map(Flags::from_number)) {
                (Type::Flags, Some(flag)) if let Some(named) = flag.group() => {
                    group = Some((named, Vec::new(), member.span))
                }
                (Type::Adjustment, _) => {
                    let numbers = self.code.list(&value.slots[..6]);
                    self.code.emit(Instr::AddMatrix { numbers }, member.span);
                }
                _ if value.is_error() => {}
                _ => {
                    let problem = Problem::error(
                        member.span,
                        format!(
                            "expected an adjustment or a symmetry group, found {}",
                            value.value_type()
                        ),
                    );
                    self.checker().report_mismatch(&value, member, problem);
                }
            }
        }
        self.end_group(group);
        others
    }

    /// Emits a symmetry group, now that all its numbers are known.
    fn end_group(&mut self, group: Option<(Group, Vec<Slot>, Span)>) {
        if let Some((group, numbers, span)) = group {
            let numbers = self.code.list(&numbers);
            self.code.emit(Instr::AddGroup { group, numbers }, span);
        }
    }

    /// A `transform` or a `clone`, as one loop over the entries. A switch picks each entry that is
    /// more than a matrix by its number, and then come the matrices.
    pub fn transform(
        &mut self,
        entries: &Expr,
        is_clone: bool,
        body: &[Statement],
        push: Instr,
        context: BlockContext,
    ) {
        let span = entries.span;
        if is_clone {
            self.checker().note_impurity(span, "`clone`");
        }
        let others = self.at_site(Role::Transform, span, |this| this.symmetry_list(entries));
        let saved = is_clone.then(|| self.code.fresh_reg(1));
        if let Some(to) = saved {
            self.code.emit(Instr::SaveStream { to }, span);
        }
        // The other entries count up to zero, and the matrices on from there.
        let counter = self.code.fresh_reg(3);
        self.code.assign(
            counter,
            &[-(others.len() as f64), f64::INFINITY, 1.0].map(Slot::Known),
            span,
        );
        self.code.emit(push, span);
        self.sites.enter_loop();
        let pass = self.code.here();
        if !is_clone {
            self.sites.branch(&mut self.code, span);
        }
        self.code.emit(Instr::Push, span);
        let to_body = self.other_entries(others, counter, span);
        let take =
            self.code.emit(Instr::TakeMatrix { index: counter, exit: Offset::default() }, span);
        to_body.into_iter().for_each(|jump| self.code.land(jump));
        self.code.emit(Instr::Step, span);
        self.block(body, BlockContext { clone_stream: saved, ..context.inner() });
        self.code.emit(Instr::Pop, span);
        self.code.emit(Instr::NextPass { counter, back: self.code.offset_back_to(pass) }, span);
        self.code.land(take);
        self.sites.leave_loop();
        self.code.emit(Instr::Pop, span);
        self.code.emit(Instr::Pop, span);
    }

    /// Emits the switch over the entries that are more than a matrix, and gives the jumps that lead
    /// from each to the body.
    fn other_entries(&mut self, others: Vec<SymmetryEntry>, counter: Reg, span: Span) -> Vec<Pc> {
        if others.is_empty() {
            return Vec::new();
        }
        let number = self.code.binary(
            Binary::Add,
            Slot::Reg(counter),
            Slot::Known(others.len() as f64),
            span,
        );
        let (at, table) = self.code.switch(number, span);
        let (mut jumps, mut cases) = (Vec::new(), Vec::new());
        for (number, entry) in others.into_iter().enumerate() {
            cases.push((number as f64, number as f64, self.code.offset_from(at)));
            self.at_site(Role::Transform, span, |this| match entry {
                SymmetryEntry::Literal(plan) => plan.emit(&mut this.code, Target::Current, None),
                SymmetryEntry::Computed(value, code, span) => {
                    this.code.paste(code);
                    adjustment::emit_value(&mut this.code, &value, Target::Current, span);
                }
            });
            jumps.push(self.code.emit(Instr::Jump(Offset::default()), span));
        }
        self.code.set_switch(table, Switch { cases, otherwise: self.code.offset_from(at) });
        jumps
    }
}

/// Whether a slot is known to be a whole number.
fn is_whole(slot: &Slot) -> bool {
    slot.known().is_some_and(|number| number.fract() == 0.0)
}

/// Gathers the members of a list, and of the lists in parentheses inside it.
fn flatten<'e>(list: &'e Expr, members: &mut Vec<&'e Expr>) {
    match &list.kind {
        ExprKind::List(inner) => inner.iter().for_each(|member| flatten(member, members)),
        ExprKind::Paren(inner) => flatten(inner, members),
        _ => members.push(list),
    }
}
