//! The weights of a shape's rules, as shares of one.

use crate::base::diagnostic::Problem;
use crate::compile::problems::Problems;
use crate::syntax::tree::Weight;

/// The weights in written order. A rule without one weighs 1.
#[derive(Default)]
pub struct Weights(Vec<Option<Weight>>);

impl Weights {
    /// Adds the weight of one more rule.
    pub fn push(&mut self, weight: Option<Weight>) {
        self.0.push(weight);
    }

    /// Makes each weight of zero a weight of one, as Context Free does, with a warning.
    pub fn mend_zeros(&mut self, problems: &mut Problems) {
        for weight in self.0.iter_mut().flatten().filter(|weight| weight.value == 0.0) {
            weight.value = 1.0;
            problems.report(
                Problem::warning(weight.span, "a weight of zero counts as one")
                    .lint("zero-weight")
                    .hint("to turn the rule off, comment it out"),
            );
        }
    }

    /// Each value, with whether it is a percentage.
    fn values(&self) -> impl Iterator<Item = (f64, bool)> {
        self.0.iter().map(|weight| {
            weight.map_or((1.0, false), |weight| (weight.value, weight.is_percentage))
        })
    }

    /// The sum of the percentages, or else of the plain weights.
    fn total(&self, of_percentages: bool) -> f64 {
        self.values()
            .filter(|&(_, is_percentage)| is_percentage == of_percentages)
            .map(|(value, _)| value)
            .sum()
    }

    /// Reports percentages that do not add up. `may_lack_rules` says that a syntax error may hide more.
    pub fn check_percentages(&self, may_lack_rules: bool, problems: &mut Problems) {
        let last = self.0.iter().flatten().rfind(|weight| weight.is_percentage);
        let Some(span) = last.map(|weight| weight.span) else { return };
        if self.total(true) > 1.0001 {
            problems.report(Problem::error(
                span,
                "the percentages of this shape's rules add up to more than 100",
            ));
        } else if self.total(false) == 0.0 && self.total(true) < 0.9999 && !may_lack_rules {
            problems.report(
                Problem::warning(
                    span,
                    "the percentages add up to less than 100, so this last rule gets the rest",
                )
                .lint("short-percentages"),
            );
        }
    }

    /// Each rule's share. The plain weights divide what the percentages leave.
    pub fn shares(&self) -> impl Iterator<Item = f64> {
        let (percentages, plain) = (self.total(true), self.total(false));
        self.values().map(
            move |(value, is_percentage)| {
                if is_percentage { value } else { value / plain * (1.0 - percentages) }
            },
        )
    }
}

/// How often each of a shape's rules is picked, given their weights in written order. The last gets
/// what the others leave.
pub fn rule_chances(weights: impl Iterator<Item = Option<Weight>>) -> Vec<f64> {
    let mut weights = Weights(weights.collect());
    weights.mend_zeros(&mut Problems::default());
    let mut left = 1.0;
    let chance = |(at, share): (usize, f64)| {
        let own = if at + 1 == weights.0.len() { left } else { share.max(0.0).min(left) };
        left -= own;
        own
    };
    weights.shares().enumerate().map(chance).collect()
}
