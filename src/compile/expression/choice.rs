//! `if(c, a, b)` and `select(i, a, b, …)`, of whose arms only one runs.

use crate::base::diagnostic::Span;
use crate::compile::checks::Checker;
use crate::compile::emit::{Code, Fragment, slots_of};
use crate::compile::value::{ExprValue, Slot};
use crate::program::{Instr, Offset, Pc, Reg, Switch};
use crate::syntax::tree::Expr;

/// A choice whose parts are compiled.
pub struct Choice {
    /// Whether it is `if`, which takes its second arm for 0. `select` counts its arms from 0.
    pub is_if: bool,
    pub selector: ExprValue,
    /// The value of each arm, with the code that computes it.
    pub arms: Vec<(ExprValue, Fragment)>,
}

impl Choice {
    /// Checks that the arms have one type, and gives the selector's one number. `args` are the
    /// expressions of the selector and of the arms.
    pub fn check(&self, checker: &mut Checker, args: &[Expr]) -> Option<Slot> {
        let arms = || self.arms.iter().map(|(value, _)| value).zip(&args[1..]);
        // An unknown name is a shape, and must not make the other arms look wrong.
        let sound = arms().find(|(value, arg)| {
            !value.is_error() && checker.names.unknown_name(value, arg).is_none()
        });
        let wanted = sound.map_or(&self.arms[0].0, |(value, _)| value).value_type();
        let faults = arms()
            .filter(|(value, arg)| value.is_error() || !checker.check_type(value, arg, wanted))
            .count();
        checker.check_scalar(&self.selector, &args[0]).filter(|_| faults == 0)
    }

    /// Emits a choice that has passed its check, or only the chosen arm if `index` is known.
    pub fn emit(mut self, code: &mut Code, index: Slot, span: Span) -> ExprValue {
        if let Some(known) = index.known() {
            let chosen = if self.is_if {
                usize::from(known == 0.0)
            } else {
                (known as usize).min(self.arms.len() - 1)
            };
            let (value, fragment) = self.arms.swap_remove(chosen);
            code.paste(fragment);
            return ExprValue {
                is_constant: value.is_constant && self.selector.is_constant,
                ..value
            };
        }
        let summary = ExprValue::derived(Vec::new(), self.arms.iter().map(|(value, _)| value));
        let dependence = ExprValue::derived(Vec::new(), [&summary, &self.selector]).dependence;
        let value_type = self.arms[0].0.value_type();
        let result = code.fresh(value_type.words);
        let to = Reg(result.start as u32);
        if self.is_if {
            let value = code.reg(index);
            let branch = code.emit(Instr::JumpIfZero { value, by: Offset::default() }, span);
            // The jump leads to the second arm, which is the one that lands it last.
            self.emit_arms(code, to, span, |code| code.land(branch));
        } else {
            self.emit_select(code, index, to, span);
        }
        ExprValue {
            is_natural: summary.is_natural,
            dependence,
            ..ExprValue::new(value_type.kind, slots_of(result))
        }
    }

    /// Emits a switch over the arms. The first takes everything below 1, and the last everything above.
    fn emit_select(self, code: &mut Code, index: Slot, to: Reg, span: Span) {
        let (at, table) = code.switch(index, span);
        let mut offsets = Vec::new();
        self.emit_arms(code, to, span, |code| offsets.push(code.offset_from(at)));
        let case = |(number, &offset): (usize, &Offset)| {
            let high = if number == offsets.len() - 1 { f64::INFINITY } else { number as f64 };
            (number as f64, high, offset)
        };
        let cases = offsets.iter().enumerate().skip(1).map(case).collect();
        code.set_switch(table, Switch { cases, otherwise: offsets[0] });
    }

    /// Emits the arms, each of which leaves its value from `to` on. `begin_arm` runs before each.
    fn emit_arms(self, code: &mut Code, to: Reg, span: Span, mut begin_arm: impl FnMut(&mut Code)) {
        let last = self.arms.len() - 1;
        let mut exits: Vec<Pc> = Vec::new();
        for (position, (value, fragment)) in self.arms.into_iter().enumerate() {
            begin_arm(code);
            code.paste(fragment);
            code.assign(to, &value.slots, span);
            if position < last {
                exits.push(code.emit(Instr::Jump(Offset::default()), span));
            }
        }
        exits.into_iter().for_each(|exit| code.land(exit));
    }
}
