//! The terms of an adjustment that spell a colour, and new terms for another colour.

use crate::base::diagnostic::{FileId, Span};
use crate::ide::walk::{Node, Walk};
use crate::model::color::{Channel, Depth, Hsba, rgb_to_hsb};
use crate::source::Sources;
use crate::syntax::load::Unit;
use crate::syntax::tree::{Adjustment, Expr, ExprKind, ItemKind, Term, TermKind, UnaryOperator};

/// An adjustment's colour terms, all of which are plain numbers.
pub struct ColorTerms {
    /// Each run of them that has only spaces between its terms. There is at least one.
    pub runs: Vec<Span>,
    /// What they make of `base`.
    pub color: Hsba,
    /// White for the background, and otherwise black.
    base: Hsba,
    alpha: Alpha,
}

/// How an adjustment changes the opacity.
#[derive(Clone, Copy)]
enum Alpha {
    /// Not at all, or by the fourth value of `hue`.
    NoTerm,
    Plain(Span),
    /// By a term that is no plain number, and so is never rewritten.
    Computed,
}

/// The value of a number, with any signs and parentheses around it.
fn plain_number(mut expr: &Expr) -> Option<f64> {
    let mut sign = 1.0;
    loop {
        expr = match &expr.kind {
            ExprKind::Number { value, .. } => {
                return Some(sign * value).filter(|value| value.is_finite());
            }
            ExprKind::Paren(inner)
            | ExprKind::Unary { operator: UnaryOperator::Plus, operand: inner } => inner,
            ExprKind::Unary { operator: UnaryOperator::Minus, operand } => {
                sign = -sign;
                operand
            }
            _ => return None,
        };
    }
}

/// The channels that a term shifts by plain numbers. With two values it has a target instead.
fn shifts(term: &Term, channel: Channel) -> Option<Vec<(Channel, f64)>> {
    let values: Vec<f64> = term.args.iter().map(plain_number).collect::<Option<_>>()?;
    match (channel, values.len()) {
        (_, 1) => Some(vec![(channel, values[0])]),
        (Channel::Hue, 3 | 4) => Some(Channel::ALL.into_iter().zip(values).collect()),
        _ => None,
    }
}

/// A colour after a shift of each of its channels.
fn shifted(base: Hsba, amounts: [f64; 4]) -> Hsba {
    Hsba(Channel::ALL.map(|own| own.shift(base.0[own as usize], amounts[own as usize])))
}

/// The terms of each adjustment of a file that states a colour.
pub fn terms_in(unit: &Unit, file: FileId) -> Vec<ColorTerms> {
    let mut terms = Vec::new();
    for item in unit.items.iter().filter(|item| item.span.file == file) {
        let is_background =
            matches!(&item.kind, ItemKind::Variable(own) if &*own.name.text == "CF::Background");
        let visit = |node| {
            let Node::Adjustment(adjustment) = node else { return };
            terms.extend(ColorTerms::of(adjustment, is_background, &unit.sources));
        };
        Walk(visit).item(item);
    }
    terms
}

impl ColorTerms {
    /// The colour terms of an adjustment, if they state a colour. Without a brightness, or with one
    /// that only darkens, they change a colour that comes from the caller.
    fn of(adjustment: &Adjustment, is_background: bool, sources: &Sources) -> Option<Self> {
        let (mut amounts, mut alpha) = ([None; 4], Alpha::NoTerm);
        let mut runs: Vec<Span> = Vec::new();
        for term in &adjustment.terms {
            let channel = match term.kind {
                TermKind::Color(channel) => channel,
                TermKind::ColorTowardTarget(_) => return None,
                TermKind::Transform if term.args.iter().any(|arg| plain_number(arg).is_none()) => {
                    return None;
                }
                _ => continue,
            };
            let shifts = shifts(term, channel);
            if channel == Channel::Alpha {
                alpha = if shifts.is_some() { Alpha::Plain(term.span) } else { Alpha::Computed };
                if shifts.is_none() {
                    amounts[Channel::Alpha as usize].replace(0.0).is_none().then_some(())?;
                    continue;
                }
            }
            for (channel, amount) in shifts? {
                amounts[channel as usize].replace(amount).is_none().then_some(())?;
            }
            let adjoins = |run: &&mut Span| {
                let gap = Span { start: run.end, end: term.span.start, ..term.span };
                sources.text(gap).trim_matches([' ', '\t', ';']).is_empty()
            };
            match runs.last_mut().filter(adjoins) {
                Some(run) => *run = run.to(term.span),
                None => runs.push(term.span),
            }
        }
        let brightness = amounts[Channel::Brightness as usize];
        let is_stated = is_background || brightness.is_some_and(|own| own >= 0.0 || own <= -1.0);
        let base = if is_background { Hsba::WHITE } else { Hsba::BLACK };
        let color = shifted(base, amounts.map(Option::unwrap_or_default));
        (is_stated && !runs.is_empty()).then_some(Self { runs, color, base, alpha })
    }

    /// The terms for another colour, with the fewest decimals that give these levels exactly.
    pub fn spell(&self, levels: [u8; 4], sources: &Sources) -> String {
        let [red, green, blue, opacity] = levels.map(|level| f64::from(level) / 255.0);
        let [hue, saturation, brightness] = rgb_to_hsb([red, green, blue]);
        let white = self.base.0[Channel::Brightness as usize];
        let exact = [hue, saturation, brightness - white, opacity - 1.0];
        let rounded = |scales: [f64; 4]| {
            // Adding zero drops the sign of a negative zero.
            [0, 1, 2, 3].map(|at| (exact[at] * scales[at]).round() / scales[at] + 0.0)
        };
        let levels_of = |color: Hsba| color.to_rgba(Depth::Eight).0;
        let wanted = levels.map(u16::from);
        let short = [[1.0, 10.0, 10.0], [1.0, 1e2, 1e2], [1.0, 1e3, 1e3], [10.0, 1e3, 1e3]]
            .map(|[hue, saturation, brightness]| rounded([hue, saturation, brightness, 1.0]))
            .into_iter()
            .find(|&amounts| levels_of(shifted(self.base, amounts))[..3] == wanted[..3]);
        let [hue, saturation, brightness, _] = short.unwrap_or(rounded([1e2, 1e4, 1e4, 1.0]));
        let short = Some(rounded([1.0, 1.0, 1.0, 1e2]))
            .filter(|&amounts| levels_of(shifted(self.base, amounts))[3] == wanted[3]);
        let [.., fading] = short.unwrap_or(rounded([1e3; 4]));
        let alpha = match self.alpha {
            Alpha::Plain(term) if levels_of(self.color)[3] == wanted[3] => {
                format!(" {}", sources.text(term))
            }
            Alpha::NoTerm | Alpha::Plain(_) if fading < 0.0 => format!(" a {fading}"),
            _ => String::new(),
        };
        format!("hue {hue} sat {saturation} b {brightness}{alpha}")
    }
}
