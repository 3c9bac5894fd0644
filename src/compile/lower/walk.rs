//! The steps of the walk that Context Free 2.2 took in a wholly other way, each as it is today.

use super::Compiler;
use super::statement::{BlockContext, ReadyCall};
use crate::base::diagnostic::Span;
use crate::compile::adjustment::Plan;
use crate::compile::dialect::Owner;
use crate::compile::emit::Code;
use crate::compile::entropy::sites::{self, Site};
use crate::compile::settings::Winners;
use crate::program::Instr;
use crate::random::Tag;
use crate::syntax::load::Unit;
use crate::syntax::tree::{Adjustment, Expr, Loop};

/// One version's way through the tree.
pub trait Walk: Sync {
    /// Changes which of several definitions of a setting counts.
    fn choose_settings<'a>(&self, _: &mut Compiler<'a>, _: &'a Unit, _: &mut Winners<'a>) {}

    /// Compiles an adjustment, without placing its code.
    fn plan(&self, compiler: &mut Compiler, literal: &Adjustment, owner: Owner) -> Plan {
        compiler.plan_terms(literal, owner)
    }

    /// Emits the making of the start shape's state and seed.
    fn begin_start(&self, code: &mut Code, plan: Plan, tag: Tag, site: Option<Site>, span: Span) {
        plan.emit_child(code, tag, site, span);
    }

    /// Emits a call in a rule.
    fn call(&self, compiler: &mut Compiler, call: ReadyCall) {
        let ReadyCall { plan, text, sites: [site, seed], instr, span } = call;
        let tag = plan.call_tag(&compiler.tags, text);
        plan.emit_child(&mut compiler.code, tag, site, span);
        sites::reseed(&mut compiler.code, seed.as_ref(), span);
        compiler.code.emit(instr, span);
    }

    /// Emits a loop, which saves the state with `push`.
    fn repeat(
        &self,
        compiler: &mut Compiler,
        repeat: &Loop,
        push: Instr,
        context: BlockContext,
        span: Span,
    ) {
        compiler.repeat(repeat, push, context, span);
    }

    /// Reports the arguments of a path operation that the version cannot read.
    fn check_operation(&self, _: &mut Compiler, _args: &[Expr]) {}
}

/// The walk of every version 3 of Context Free.
pub struct Version3;

impl Walk for Version3 {}
