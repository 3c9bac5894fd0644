//! Taking members of a vector: `v[start]`, `v[start, length]` and `v[start, length, stride]`.

use crate::base::diagnostic::{Problem, Span};
use crate::base::limits;
use crate::compile::checks::Checker;
use crate::compile::emit::Code;
use crate::compile::value::{Dependence, ExprValue, Slot};
use crate::compile::work::Work;
use crate::program::{Binary, Instr, Type, Unary};
use crate::syntax::tree::{Expr, Name};

/// Which members an index takes, and where it may start.
struct Selection {
    length: u32,
    stride: f64,
    /// The least start that keeps the last member inside the vector. It is above 0 for a negative
    /// stride.
    lowest_start: f64,
    /// How many starts keep all members inside.
    starts: f64,
}

impl Selection {
    /// The selection from a vector of this size, unless no start at all fits.
    fn new(size: usize, length: f64, stride: f64) -> Option<Self> {
        let reach = (length.trunc() - 1.0) * stride.trunc();
        let starts = size as f64 - reach.abs();
        let fits = (1.0..=limits::VECTOR_LENGTH as f64).contains(&length) && starts >= 1.0;
        fits.then(|| Self {
            length: length as u32,
            stride: stride.trunc(),
            lowest_start: (-reach).max(0.0),
            starts,
        })
    }

    /// Which of the starts a number stands for, if it is one of them.
    fn place_of(&self, start: f64) -> Option<usize> {
        let place = start.trunc() - self.lowest_start;
        (0.0..self.starts).contains(&place).then_some(place as usize)
    }

    /// What the member with this number is, for each of the starts.
    fn options<'v>(&self, vector: &'v [Slot], member: u32) -> &'v [Slot] {
        &vector[(self.lowest_start + f64::from(member) * self.stride) as usize..]
            [..self.starts as usize]
    }
}

/// What Context Free refuses in an index that works here, and what to write in its place.
fn refusal(has_vector: bool, stride: f64) -> Option<(&'static str, &'static str)> {
    if has_vector {
        Some(("a vector inside an index", "give each number apart, as in `v[0, 2]`"))
    } else if stride <= -1.0 {
        Some(("a negative stride", "take the members one by one, as in `(v[2], v[1])`"))
    } else if stride > f64::from(i32::MAX) {
        Some(("a stride this long", "leave it out, since only one member is taken"))
    } else {
        None
    }
}

/// Takes members of the vector `name`. `members` are the values in its index. A known start takes the
/// vector's own slots, and any other picks them at run time.
pub fn take(
    checker: &mut Checker,
    code: &mut Code,
    work: &mut Work,
    name: &Name,
    index: &Expr,
    members: Vec<ExprValue>,
    span: Span,
) -> ExprValue {
    let extent_is_constant =
        members.iter().skip(1).all(|member| member.is_constant) && members[0].slots.len() == 1;
    let start_is_constant = members[0].is_constant;
    let has_vector = members.iter().any(|member| member.slots.len() > 1);
    for (value, expr) in members.iter().zip(index.members()).skip(1) {
        checker.note_constant_variable(value, expr, "as the length or stride of an index");
    }
    let Some(numbers) = checker.join_numbers(members.into_iter().zip(index.members())) else {
        return ExprValue::ERROR;
    };
    let Some(vector) = checker.names.variable(name) else {
        checker.report_unknown_variable(name);
        return ExprValue::ERROR;
    };
    if vector.is_error() || !checker.check_count("an index", numbers.slots.len(), 1..=3, index.span)
    {
        return ExprValue::ERROR;
    }
    if vector.kind != Type::Number {
        let message = format!("`{}` is {}, so it has no members", name.text, vector.value_type());
        return checker.problems.fail(Problem::error(name.span, message));
    }
    let given =
        |position: usize| numbers.slots.get(position).map_or(Some(1.0), |slot| slot.known());
    let Some((length, stride)) =
        given(1).zip(given(2)).filter(|_| extent_is_constant || numbers.is_constant)
    else {
        return checker.problems.fail(Problem::error(
            index.span,
            "the length and stride of an index must be constant",
        ));
    };
    let start = numbers.slots[0];
    let constant_start = start.known().filter(|_| start_is_constant);
    let holds_start = |selection: &Selection| {
        constant_start.is_none_or(|start| selection.place_of(start).is_some())
    };
    let Some(selection) = Selection::new(vector.slots.len(), length, stride).filter(holds_start)
    else {
        let message =
            format!("this reaches outside `{}`, which is {}", name.text, vector.value_type());
        return checker
            .problems
            .fail(Problem::error(span, message).hint("members are counted from 0"));
    };
    if let Some((what, hint)) = refusal(has_vector, stride) {
        let message = format!("Context Free does not accept {what}");
        checker.problems.fail_check(Problem::note(index.span, message).hint(hint));
    }
    let slots = match start.known().and_then(|start| selection.place_of(start)) {
        Some(place) => (0..selection.length)
            .map(|member| selection.options(&vector.slots, member)[place])
            .collect(),
        None => pick_members(code, work, &vector.slots, &selection, start, span),
    };
    if work.is_spent() {
        return Work::overrun(checker.problems, span);
    }
    let value = ExprValue::derived(slots, [&*vector, &numbers]);
    let dependence =
        if numbers.dependence == Dependence::None { vector.dependence } else { value.dependence };
    ExprValue { is_natural: vector.is_natural, dependence, ..value }
}

/// Emits the code that takes the members for a start that is known only at run time.
fn pick_members(
    code: &mut Code,
    work: &mut Work,
    vector: &[Slot],
    selection: &Selection,
    mut start: Slot,
    span: Span,
) -> Vec<Slot> {
    if selection.lowest_start > 0.0 {
        start = code.unary(Unary::Truncate, start, span);
        start = code.binary(Binary::Subtract, start, Slot::Known(selection.lowest_start), span);
    }
    let mut slots = Vec::new();
    for member in 0..selection.length {
        if work.is_spent() {
            break;
        }
        let options = selection.options(vector, member);
        // A list of registers takes an eighth of the room that as many values do.
        work.add(options.len() / 8);
        let options = code.list(options);
        slots.push(code.produce_from((start, start), span, |to, index, _| Instr::Pick {
            to,
            index,
            options,
        }));
    }
    slots
}
