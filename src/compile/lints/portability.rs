//! Notes on what compiles here, but not in Context Free.
//!
//! The parser notes the extensions of the syntax, and `expression::checks` those of the purity
//! rules. These are the rest, as found by running both programs on generated designs.

use crate::base::diagnostic::{Problem, Span};
use crate::compile::Compiler;
use crate::compile::expression::builtin;
use crate::compile::value::ExprValue;
use crate::model::flags::Flags;
use crate::program::{Body, Type};
use crate::syntax::tree::{Args, Expr, ExprKind, Name, Segment, Term, TermKind, Version};

impl Compiler<'_> {
    pub fn note_extension(&mut self, span: Span, what: &str) {
        self.report(Problem::note(span, format!("Context Free does not accept {what}")));
    }

    /// Notes a constant that is made from a variable, in a place where Context Free needs its value
    /// while compiling. It does not know the values of variables by then.
    pub fn note_constant_variable(&mut self, value: &ExprValue, expr: &Expr, place: &str) {
        if value.is_constant && !self.is_inlining && self.reads_variable(expr) {
            self.note_extension(expr.span, &format!("a constant variable {place}"));
        }
    }

    fn reads_variable(&self, expr: &Expr) -> bool {
        let reads = |inner| self.reads_variable(inner);
        match &expr.kind {
            ExprKind::Name(name) => self.variable(name).is_some(),
            ExprKind::Index { .. } => true,
            ExprKind::Call { args: Args::Given(members), .. } | ExprKind::List(members) => {
                members.iter().any(reads)
            }
            ExprKind::Paren(inner) | ExprKind::Unary { operand: inner, .. } => reads(inner),
            ExprKind::Chain { first, rest } => {
                reads(first) || rest.iter().any(|(_, operand)| reads(operand))
            }
            _ => false,
        }
    }

    /// Notes a function or an indexed vector whose name is a term in version 2, such as `p` or
    /// `width`.
    pub fn note_v2_term_name(&mut self, name: &Name, role: &str) {
        if TermKind::from_name(&name.text, Version::Two).is_some() {
            self.note_extension(name.span, &format!("`{}` as the name of {role}", name.text));
        }
    }

    /// Notes a variable of `let` that holds a vector and is not constant.
    pub fn note_let_vector(&mut self, name: &Name, value: &ExprValue) {
        if value.kind == Type::Number && value.slots.len() > 1 && !value.is_constant {
            self.report(Problem::note(
                name.span,
                "Context Free 3.4.0 does not accept a computed vector in `let`",
            ));
        }
    }

    /// Notes a variable that has the name of a shape or a function.
    pub fn note_shared_name(&mut self, name: &Name, is_global: bool) {
        let key = self.qualified(name);
        let shape = self
            .declared
            .shape_ids
            .get(&key)
            .map(|shape| &self.code.program.shapes[shape.index()].body);
        if matches!(shape, Some(Body::Rules(_) | Body::Path { .. })) {
            self.note_extension(name.span, "a variable with the name of a shape");
        } else if builtin::find(&name.key()).is_some()
            || !is_global && self.declared.function_ids.contains_key(&key)
        {
            self.note_extension(name.span, "a variable with the name of a function");
        }
    }

    /// Notes a term in a path that changes z or time.
    pub fn note_path_term(&mut self, term: &Term, values: usize) {
        let body = self.within.map(|shape| &self.code.program.shapes[shape.index()].body);
        if !matches!(body, Some(Body::Path { .. })) {
            return;
        }
        match (term.kind, values) {
            (TermKind::Z, _) | (TermKind::X | TermKind::Size, 3) => {
                self.note_extension(term.span, "a change of z inside a path");
            }
            (TermKind::Time | TermKind::TimeScale, _) => {
                self.note_extension(term.span, "a change of time inside a path");
            }
            _ => {}
        }
    }

    /// Notes flags that mean nothing to a path operation.
    pub fn note_operation_flags(&mut self, segment: Segment, flags: Flags, span: Span) {
        let meaningful = match segment {
            Segment::Move | Segment::Line => Flags::NONE,
            Segment::Arc => Flags::ARC_CLOCKWISE | Flags::ARC_LARGE,
            Segment::Curve => Flags::CONTINUOUS,
            Segment::Close => Flags::ALIGN,
        };
        if flags | meaningful != meaningful {
            self.note_extension(span, "a flag that means nothing to this operation");
        }
    }

    /// Notes flags of a stroke on a `FILL`.
    pub fn note_fill_flags(&mut self, flags: Flags, span: Span) {
        let of_strokes = [
            Flags::ROUND_JOIN,
            Flags::BEVEL_JOIN,
            Flags::ROUND_CAP,
            Flags::SQUARE_CAP,
            Flags::ISO_WIDTH,
        ];
        if of_strokes.into_iter().any(|flag| flags.has(flag)) {
            self.note_extension(span, "a flag of strokes on `FILL`");
        }
    }
}
