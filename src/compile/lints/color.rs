//! Colour terms that cannot do what they seem to.

use crate::base::diagnostic::{Problem, Span};
use crate::compile::problems::Problems;
use crate::compile::value::Slot;
use crate::model::color::Channel;
use crate::syntax::tree::{Term, TermKind};

/// What the colour terms of a design's shapes can do. Those of the background do not count.
#[derive(Default)]
pub struct ColorUse {
    /// Whether the terms being compiled are the background's.
    is_in_background: bool,
    /// For each channel, whether some term may raise it, and whether one may lower it.
    may_raise: [bool; 4],
    may_lower: [bool; 4],
    /// The first term that turns the hue.
    hue: Option<Span>,
    /// The first constant alpha between 0 and 1, with its amount.
    opacity: Option<(Span, f64)>,
    /// The first amount that looks like a percentage, with its term's name.
    percentage: Option<(Span, &'static str, f64)>,
}

/// Whether an amount, which is clamped to 1, reads as a percentage below 100. A small one is more
/// likely a way of saying "fully".
fn looks_like_percentage(amount: f64) -> bool {
    amount.abs() > 10.0 && amount.abs() < 100.0
}

impl ColorUse {
    /// Says whether the terms that come next are the background's.
    pub fn set_in_background(&mut self, is_in_background: bool) {
        self.is_in_background = is_in_background;
    }

    /// Notes what a term with these numbers does to the colour.
    pub fn note_term(&mut self, term: &Term, numbers: &[Slot]) {
        let changes: Vec<(Channel, Option<f64>)> = match (term.kind, numbers) {
            (TermKind::Color(channel), [amount]) => vec![(channel, amount.known())],
            (TermKind::Color(channel), [_, _]) | (TermKind::ColorTowardTarget(channel), _) => {
                vec![(channel, None)]
            }
            (TermKind::Color(_), _) => {
                Channel::ALL.into_iter().zip(numbers.iter().map(|amount| amount.known())).collect()
            }
            _ => return,
        };
        for (channel, amount) in changes {
            if let Some(amount) =
                amount.filter(|&amount| channel != Channel::Hue && looks_like_percentage(amount))
            {
                self.percentage.get_or_insert((term.span, TermKind::Color(channel).name(), amount));
            }
            if !self.is_in_background {
                self.note(channel, amount, term.span);
            }
        }
    }

    /// Notes a change of a channel by an amount, which is none if it is computed or goes toward a
    /// target.
    fn note(&mut self, channel: Channel, amount: Option<f64>, span: Span) {
        self.may_raise[channel as usize] |= amount.is_none_or(|amount| amount > 0.0);
        self.may_lower[channel as usize] |= amount.is_none_or(|amount| amount < 0.0);
        match (channel, amount) {
            (Channel::Hue, _) if amount != Some(0.0) => self.hue = self.hue.or(Some(span)),
            (Channel::Alpha, Some(amount)) if amount > 0.0 && amount < 1.0 => {
                self.opacity = self.opacity.or(Some((span, amount)));
            }
            _ => {}
        }
    }

    /// Warns of the first term of each kind that has no effect anywhere in the design.
    pub fn warn_of_idle_terms(&self, problems: &mut Problems) {
        let ColorUse { may_raise, may_lower, hue, opacity, percentage, .. } = *self;

        if let Some((span, name, amount)) = percentage {
            let message =
                format!("`{name}` goes from -1 to 1, so {amount} counts as {}", amount.signum());
            problems.report(
                Problem::warning(span, message)
                    .lint("out-of-range")
                    .hint(format!("write `{amount}%` or `{}`", amount / 100.0)),
            );
        }
        if let Some(span) = hue.filter(|_| !may_raise[Channel::Brightness as usize]) {
            let problem =
                Problem::warning(span, "this hue does not show, because every shape stays black")
                    .lint("idle-color");
            problems.report(problem.hint("shapes start black; add `sat 1 b 1` for a full colour"));
        }
        if let Some((span, amount)) = opacity.filter(|_| !may_lower[Channel::Alpha as usize]) {
            let problem = Problem::warning(
                span,
                "this makes shapes more opaque, but they are all fully opaque already",
            )
            .lint("idle-color");
            let wanted = ((amount - 1.0) * 1e6).round() / 1e6;
            problems.report(
                problem.hint(format!(
                    "a negative amount lets light through: for an opacity of {amount}, write `a {wanted}`"
                )),
            );
        }
    }
}
