//! Expressions and adjustments.
//!
//! Each expression emits its code, spells the text that tags hash, and gives its value.

use super::Compiler;
use crate::base::diagnostic::{Problem, Span};
use crate::compile::adjustment::{self, Argument, CompiledTerm, Plan, literal_in_parens};
use crate::compile::checks::Checker;
use crate::compile::dialect::Owner;
use crate::compile::entropy::marks::{self, Mark};
use crate::compile::expression::{index, operator};
use crate::compile::lints::notes;
use crate::compile::value::{ExprValue, Slot};
use crate::model::flags::Flags;
use crate::program::Type;
use crate::syntax::tree::{
    Adjustment, Args, Definition, Expr, ExprKind, Name, Operator, Term, TermKind, UnaryOperator,
};

impl Compiler<'_> {
    /// Emits an expression's code, and spells its text.
    pub fn expression(&mut self, expr: &Expr) -> ExprValue {
        if self.work.is_spent() {
            return ExprValue::ERROR;
        }
        let value = match &expr.kind {
            ExprKind::Number { value, text } => self.number(*value, text, expr.span),
            ExprKind::Flags(flags) => ExprValue::constant(Type::Flags, flags.to_number()),
            ExprKind::Name(name) => self.named(name),
            ExprKind::Call { name, args } => self.call(name, args, expr.span),
            ExprKind::Index { name, index } => self.index(name, index, expr.span),
            ExprKind::Paren(inner) => {
                let value = self.expression(inner);
                self.tags.mark(Mark::PAREN);
                value
            }
            ExprKind::List(members) => {
                let values = self.members(members);
                self.join(values, members, expr.span)
            }
            ExprKind::Adjustment(literal) => {
                let plan = self.plan(literal);
                plan.into_value(&mut self.code, &self.tags)
            }
            ExprKind::Unary { operator, operand } => {
                let value = self.expression(operand);
                self.unary(*operator, value, operand, expr.span)
            }
            ExprKind::Chain { first, rest } => {
                let mut value = self.expression(first);
                for (operator, operand) in rest {
                    value = self.binary(value, first, *operator, operand);
                }
                value
            }
            ExprKind::Let { variables, body } => {
                self.in_block(|this| this.let_expression(variables, body))
            }
        };
        self.work.charge(value, expr.span, &mut self.problems)
    }

    /// Expressions side by side, with `LIST` after their texts if there are several.
    pub fn members(&mut self, members: &[Expr]) -> Vec<ExprValue> {
        let values = members.iter().map(|member| self.expression(member)).collect();
        if members.len() > 1 {
            self.tags.mark(Mark::LIST);
        }
        values
    }

    /// The arguments of a call, whose text has a `PAREN` after each and a `LIST` after all.
    pub fn arguments(&mut self, args: &[Expr]) -> Vec<ExprValue> {
        let mut argument = |arg| {
            let value = self.expression(arg);
            self.tags.mark(Mark::PAREN);
            value
        };
        let values = args.iter().map(&mut argument).collect();
        if !args.is_empty() {
            self.tags.mark(Mark::LIST);
        }
        values
    }

    /// A number as it is written.
    fn number(&mut self, value: f64, text: &str, span: Span) -> ExprValue {
        if text.starts_with("0x") {
            self.problems.note_extension(span, "hexadecimal numbers");
        }
        self.tags.spell(text);
        ExprValue::constant(Type::Number, value)
    }

    /// A bare name: a flag, a variable, or else a shape without arguments.
    pub fn named(&mut self, name: &Name) -> ExprValue {
        if let Some(flag) = name.text.strip_prefix("CF::") {
            let Some((_, flags)) = Flags::named().find(|&(known, _)| known == flag) else {
                let names: Vec<String> =
                    Flags::named().map(|(known, _)| format!("CF::{known}")).collect();
                return self.problems.fail(
                    Problem::error(name.span, format!("there is no flag `{}`", name.text))
                        .suggest(&name.text, names.iter().map(String::as_str)),
                );
            };
            return ExprValue::constant(Type::Flags, flags.to_number());
        }
        let variable = self.names.variable(name);
        if variable.is_none() && &*name.text == "CF_INFINITY" {
            self.problems.note_extension(name.span, "`CF_INFINITY`");
            return ExprValue::constant(Type::Number, f64::INFINITY);
        }
        if let Some(value) = variable {
            self.dialect.spell_variable(&mut self.tags, &self.names, name, &value);
            return ExprValue::clone(&value);
        }
        self.tags.spell(&name.text);
        self.shape_call(name, &Args::NONE, name.span)
            .map_or(ExprValue::ERROR, |call| self.shape_value(call, name.span))
    }

    /// The value that a definition gives its name.
    pub fn defined_value(&mut self, Definition { name, value }: &Definition) -> ExprValue {
        let ExprKind::Adjustment(literal) = &value.kind else { return self.expression(value) };
        let mut plan = self.plan(literal);
        let own_tag = self.tags.of_definition(name) ^ plan.folded_tags;
        if let Some(span) = plan.drop_clashes() {
            self.problems.report(Problem::warning(
                span,
                "this term is ignored: a constant adjustment holds one change for each colour channel",
            ).lint("ignored-term"));
        }
        plan.is_constant &= self.dialect.may_define_constant(literal);
        ExprValue { own_tag, ..plan.into_value(&mut self.code, &self.tags) }
    }

    /// A `let`. Its text is that of the variables that are not constant, as one list, and then the
    /// word `let`.
    fn let_expression(&mut self, variables: &[Definition], body: &Expr) -> ExprValue {
        let mut members = 0;
        let mut all_constant = true;
        for definition in variables {
            let (value, mut text) = self.with_text(|this| this.defined_value(definition));
            if !value.is_constant {
                let count = definition.value.members().len();
                text.truncate(text.len().saturating_sub(if count > 1 { Mark::LENGTH } else { 0 }));
                self.tags.paste(&text);
                members += count;
                all_constant = false;
            }
            self.checker().note_shared_name(&definition.name, false);
            notes::note_let_vector(&mut self.problems, &definition.name, &value);
            self.define_local(&definition.name, value);
        }
        if members > 1 {
            self.tags.mark(Mark::LIST);
        }
        self.tags.spell("let");
        let (value, _) = self.with_text(|this| this.expression(body));
        ExprValue { is_constant: value.is_constant && all_constant, ..value }
    }

    /// The values of these expressions as one.
    fn join(&mut self, values: Vec<ExprValue>, members: &[Expr], span: Span) -> ExprValue {
        let (mut checker, code) = self.checker_and_code();
        adjustment::join(&mut checker, code, values.into_iter().zip(members).collect(), span)
    }

    /// `name[index]`.
    fn index(&mut self, name: &Name, index: &Expr, span: Span) -> ExprValue {
        notes::note_v2_term_name(&mut self.problems, name, "a vector that is indexed");
        self.tags.spell(&name.text);
        let members = self.members(index.members());
        let Self { names, switches, problems, code, work, .. } = self;
        index::take(
            &mut Checker { names, switches, problems },
            code,
            work,
            name,
            index,
            members,
            span,
        )
    }

    /// Applies a sign or `!` to the value of `operand`, which is compiled already.
    fn unary(
        &mut self,
        operator: UnaryOperator,
        value: ExprValue,
        operand: &Expr,
        span: Span,
    ) -> ExprValue {
        self.tags.mark(marks::unary(operator));
        if !self.checker().check_numbers(&value, operand) {
            return ExprValue::ERROR;
        }
        operator::unary(&mut self.code, operator, value, span)
    }

    /// Compiles `operand`, and applies an operator to `left` and it. `first` is the expression that
    /// the chain of operators starts with.
    fn binary(
        &mut self,
        left: ExprValue,
        first: &Expr,
        operator: Operator,
        operand: &Expr,
    ) -> ExprValue {
        let span = first.span.to(operand.span);
        let right_code = self.code.here();
        let right = self.expression(operand);
        if operator::is_random(operator) {
            self.tags.mark(Mark::LIST);
        }
        self.tags.mark(marks::binary(operator));
        if let Some(flags) = operator::joined_flags(&left, operator, &right) {
            return flags;
        }
        if !operator::check(&mut self.checker(), operator, [(&left, first), (&right, operand)]) {
            return ExprValue::ERROR;
        }
        let value = operator::binary(&mut self.code, operator, [&left, &right], right_code, span);
        self.work.charge(value, span, &mut self.problems)
    }

    /// Compiles an adjustment, without placing its code.
    pub fn plan(&mut self, literal: &Adjustment) -> Plan {
        let plan = self.plan_for(literal, Owner::Other);
        plan.refuse_extras(&mut self.problems);
        plan
    }

    /// As [`Compiler::plan`], for any owner. It lets `width` and `p` in.
    pub fn plan_for(&mut self, literal: &Adjustment, owner: Owner) -> Plan {
        self.walk.plan(self, literal, owner)
    }

    /// Compiles the terms of an adjustment, orders them and folds them.
    pub fn plan_terms(&mut self, literal: &Adjustment, owner: Owner) -> Plan {
        let terms = literal.terms.iter().flat_map(|term| self.term(term)).collect();
        let Self { dialect, names, switches, problems, tags, .. } = self;
        let checker = &mut Checker { names, switches, problems };
        Plan::new(literal, terms, (*dialect, owner), tags, checker)
    }

    /// One term, or two where a third value splits off, or none after an error.
    pub fn term(&mut self, term: &Term) -> Vec<CompiledTerm> {
        if let (TermKind::Transform, [only]) = (term.kind, &term.args[..])
            && let Some((literal, text)) = literal_in_parens(only)
        {
            return vec![CompiledTerm::literal(self.plan(literal), text, term.span)];
        }
        let mut args = Vec::new();
        term.args.iter().for_each(|arg| self.term_argument(arg, &mut args));
        if !adjustment::check_term(&mut self.checker(), term, &args) {
            return Vec::new();
        }
        let numbers: Vec<Slot> =
            args.iter().flat_map(|arg| arg.value.slots.iter().copied()).collect();
        self.checker().note_path_term(term, numbers.len());
        self.switches.note_term(term, numbers.len());
        self.color_use.note_term(term, &numbers);
        let (mut checker, code) = self.checker_and_code();
        let mut parts = adjustment::assemble_term(&mut checker, code, term, args);
        self.dialect.revise_term(&mut parts);
        parts
    }

    /// Adds one argument, or two where the parser could not tell that a name is a variable.
    fn term_argument<'e>(&mut self, expr: &'e Expr, args: &mut Vec<Argument<'e>>) {
        let mut add = |this: &mut Self, compile: &dyn Fn(&mut Self) -> ExprValue| {
            let start = this.code.here();
            let (value, text) = this.with_text(compile);
            args.push(Argument { value, expr, text, code: this.code.cut(start) });
        };
        let (sign, unsigned) = match &expr.kind {
            ExprKind::Unary { operator, operand } => (Some(*operator), &**operand),
            _ => (None, expr),
        };
        let signed = |this: &mut Self, value, sign: Option<UnaryOperator>| match sign {
            Some(operator) => this.unary(operator, value, unsigned, expr.span),
            None => value,
        };
        match &unsigned.kind {
            ExprKind::Call { name, args: Args::Given(inner) }
                if !inner.is_empty()
                    && !self.names.is_function(name)
                    && self.names.variable(name).is_some() =>
            {
                add(self, &|this| {
                    let value = this.named(name);
                    signed(this, value, sign)
                });
                add(self, &|this| {
                    let values = this.members(inner);
                    this.tags.mark(Mark::PAREN);
                    this.join(values, inner, expr.span)
                });
            }
            ExprKind::Number { text, .. }
                if let Some(name) = self.names.variable_in_hexadecimal(text, unsigned.span) =>
            {
                add(self, &|this| {
                    this.tags.spell("0");
                    signed(this, ExprValue::constant(Type::Number, 0.0), sign)
                });
                add(self, &|this| this.named(&name));
            }
            _ => add(self, &|this| this.expression(expr)),
        }
    }
}
