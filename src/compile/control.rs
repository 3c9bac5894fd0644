//! `loop`, `if`, `switch`, `transform` and `clone`, and the symmetry lists that `transform` takes.

use super::Compiler;
use super::adjustment::Plan;
use super::adjustment::literal_in_parens;
use super::emit::code::Fragment;
use super::entropy::sites::Role;
use super::statement::BlockContext;
use super::value::{ExprValue, Slot};
use crate::base::diagnostic::{Problem, Span};
use crate::model::flags::Flags;
use crate::model::symmetry::Group;
use crate::program::{Binary, Instr, Offset, Pc, Reg, Target, Type};
use crate::random::Tag;
use crate::syntax::tree::{Args, Case, Expr, ExprKind, Loop, Operator, Statement, Version};

/// What Context Free hashes as the name of a loop's index when it has none.
const UNNAMED_INDEX: &str = "~~inaccessiblevar~~";

/// An entry of a symmetry list that changes more than geometry, with its code not placed yet.
pub enum SymmetryEntry {
    Literal(Box<Plan>),
    Computed(ExprValue, Fragment, Span),
}

impl Compiler<'_> {
    pub fn repeat(&mut self, repeat: &Loop, push: Instr, context: BlockContext, span: Span) {
        let start = self.code.here();
        let (bounds, bounds_text) = self
            .sited(Role::Loop, span, |this| this.with_text(|this| this.expression(&repeat.bounds)));
        let bounds_code = self.code.cut(start);
        let is_sound = self.check_numbers(&bounds, &repeat.bounds)
            && self.check_count("`loop`", bounds.slots.len(), 1..=3, repeat.bounds.span);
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
            let plan = this.plan_command(&repeat.adjustment, repeat.version == Version::Two);
            this.refuse_extras(&plan);
            let header = [
                repeat.index.as_ref().map_or(UNNAMED_INDEX, |name| &name.text).as_bytes(),
                &bounds_text,
            ]
            .concat();
            let tag = match repeat.version {
                Version::Two => {
                    plan.feed_ordered(plan.feed(this.hasher(Tag::ZERO))).feed(&header).finish()
                        ^ plan.folded_tags
                }
                Version::Three => {
                    this.hasher(Tag::INITIAL).feed(&header).finish() ^ this.literal_tag(&plan)
                }
            };
            let site = this.sites.next(Role::Loop, plan.may_sample());
            this.code.emit(Instr::MixTag(tag), span);
            this.code.paste(bounds_code);
            this.code.assign(counter, &numbers, span);
            this.code.emit(push, span);
            this.sites.depth += 1;
            let enter = this
                .code
                .emit(Instr::EnterLoop { counter, exit: Offset::default() }, repeat.bounds.span);
            let pass = this.code.here();
            this.branch_place(span);
            this.block(&repeat.body, context.inner());
            this.apply_plan(plan, Target::Current, site);
            this.code.emit(
                Instr::NextPass { counter, back: this.code.offset_back_to(pass) },
                repeat.bounds.span,
            );
            this.code.land(enter);
            this.sites.depth -= 1;
            this.block(&repeat.finally, context.inner());
            this.code.emit(Instr::Pop, span);
        });
    }

    fn selector(&mut self, expr: &Expr) -> Slot {
        let value = self.sited(Role::Condition, expr.span, |this| this.expression(expr));
        self.check_scalar(&value, expr).unwrap_or(Slot::Known(0.0))
    }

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
                None if otherwise.replace(offset).is_some() => {
                    self.report(Problem::error(case.span, "this `switch` already has an `else`"))
                }
                None => {}
            }
            self.block(&case.body, context.inner());
            exits.push(self.code.emit(Instr::Jump(Offset::default()), span));
        }
        exits.into_iter().for_each(|exit| self.code.land(exit));
        ranges.sort_by(|first, second| first.0.total_cmp(&second.0));
        for pair in ranges.windows(2).filter(|pair| pair[1].0 <= pair[0].1) {
            self.report(Problem::error(
                pair[0].3.max(pair[1].3),
                "this case overlaps an earlier one",
            ));
        }
        let otherwise = otherwise.unwrap_or(self.code.offset_from(at));
        let switch = &mut self.code.program.switches[table.index()];
        switch.cases =
            ranges.into_iter().map(|(low, high, offset, _)| (low, high, offset)).collect();
        switch.otherwise = otherwise;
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
            self.note_constant_variable(value, end, "as a case");
        }
        self.code.cut(start);
        let Some(all) = self.join_numbers(values) else { return Vec::new() };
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
                    self.note_extension(member.span, "a range of one number as a case");
                }
                vec![(low, high)]
            }
            _ => {
                self.report(Problem::error(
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
                Some(plan) => self.adjustment_value(plan),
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
                    self.report_mismatch(&value, member, problem);
                }
            }
        }
        self.end_group(group);
        others
    }

    fn end_group(&mut self, group: Option<(Group, Vec<Slot>, Span)>) {
        if let Some((group, numbers, span)) = group {
            let numbers = self.code.list(&numbers);
            self.code.emit(Instr::AddGroup { group, numbers }, span);
        }
    }

    /// One loop over the entries: a switch picks each of the others by its number, and then come
    /// the matrices.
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
            self.note_impurity(span, "`clone`");
        }
        let others = self.sited(Role::Transform, span, |this| this.symmetry_list(entries));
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
        self.sites.depth += 1;
        let pass = self.code.here();
        if !is_clone {
            self.branch_place(span);
        }
        self.code.emit(Instr::Push, span);
        let to_body = self.other_entries(others, counter, span);
        let take =
            self.code.emit(Instr::TakeMatrix { index: counter, exit: Offset::default() }, span);
        to_body.into_iter().for_each(|jump| self.code.land(jump));
        self.code.emit(Instr::Step, span);
        self.block(body, BlockContext { is_clone: saved, ..context.inner() });
        self.code.emit(Instr::Pop, span);
        self.code.emit(Instr::NextPass { counter, back: self.code.offset_back_to(pass) }, span);
        self.code.land(take);
        self.sites.depth -= 1;
        self.code.emit(Instr::Pop, span);
        self.code.emit(Instr::Pop, span);
    }

    /// Gives the jumps that lead from each entry to the body.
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
        let mut jumps = Vec::new();
        for (number, entry) in others.into_iter().enumerate() {
            let offset = self.code.offset_from(at);
            self.code.program.switches[table.index()].cases.push((
                number as f64,
                number as f64,
                offset,
            ));
            self.sited(Role::Transform, span, |this| match entry {
                SymmetryEntry::Literal(plan) => this.apply_plan(*plan, Target::Current, None),
                SymmetryEntry::Computed(value, code, span) => {
                    this.code.paste(code);
                    this.apply_value(&value, Target::Current, span);
                }
            });
            jumps.push(self.code.emit(Instr::Jump(Offset::default()), span));
        }
        self.code.program.switches[table.index()].otherwise = self.code.offset_from(at);
        jumps
    }
}

fn is_whole(slot: &Slot) -> bool {
    slot.known().is_some_and(|number| number.fract() == 0.0)
}

/// The members of a list, and of the lists in parentheses inside it.
fn flatten<'e>(list: &'e Expr, members: &mut Vec<&'e Expr>) {
    match &list.kind {
        ExprKind::List(inner) => inner.iter().for_each(|member| flatten(member, members)),
        ExprKind::Paren(inner) => flatten(inner, members),
        _ => members.push(list),
    }
}
