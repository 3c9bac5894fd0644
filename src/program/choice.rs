//! Picking one of a shape's rules.

use super::Pc;

/// One of a shape's alternatives.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub entry: Pc,
    /// How many instructions it has, which counts toward the work limit.
    pub length: u32,
    /// The highest sample that picks this rule or an earlier one.
    highest_sample: u64,
}

/// A shape's rules, with a guide table that finds the one for a sample in about one step.
#[derive(Debug, Default)]
pub struct Rules {
    rules: Vec<Rule>,
    /// For each of equal ranges of samples, the first rule that one of them can pick. It is empty
    /// where there is no choice.
    guide: Vec<u32>,
    /// How many low bits of a sample lie within one range.
    range_bits: u32,
}

impl Rules {
    /// A sample is a whole number of this many bits.
    pub const SAMPLE_BITS: u32 = 52;

    /// Adds a rule whose code is so many instructions from `entry` on.
    pub fn add(&mut self, entry: Pc, length: u32) {
        self.rules.push(Rule { entry, length, highest_sample: u64::MAX });
    }

    /// Gives each rule its share of the samples. The last gets what the others leave.
    pub fn weigh(&mut self, shares: impl Iterator<Item = f64>) {
        let Some((_, others @ [_, ..])) = self.rules.split_last_mut() else { return };
        let mut sum = 0.0;
        for (rule, share) in others.iter_mut().zip(shares) {
            sum += share;
            // No sample lies above a sum that is not a number.
            let highest = sum * (1u64 << Self::SAMPLE_BITS) as f64;
            rule.highest_sample = if sum.is_nan() { u64::MAX } else { highest as u64 };
        }
        let ranges = (16 * self.rules.len()).next_power_of_two().min(1 << 16);
        self.range_bits = Self::SAMPLE_BITS - ranges.ilog2();
        let mut first = 0;
        for range in 0..ranges as u64 {
            while self.rules[first].highest_sample < range << self.range_bits {
                first += 1;
            }
            self.guide.push(first as u32);
        }
    }

    /// Whether there are several rules.
    pub fn has_choice(&self) -> bool {
        self.rules.len() > 1
    }

    /// The rule that a sample picks. A shape with rules has at least one, and its last takes every
    /// sample that is left.
    #[inline]
    pub fn pick(&self, sample: u64) -> Rule {
        let guess = self.guide.get((sample >> self.range_bits) as usize);
        let mut index = guess.map_or(0, |&first| first as usize);
        while self.rules[index].highest_sample < sample {
            index += 1;
        }
        self.rules[index]
    }

    /// The rules in written order.
    pub fn as_slice(&self) -> &[Rule] {
        &self.rules
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_picks_the_first_rule_whose_sum_reaches_it() {
        let shares = [0.25, 1e-9, 0.001, 0.3, 1e-17, 0.2];
        let mut rules = Rules::default();
        (0..7).for_each(|number| rules.add(Pc(number), 1));
        rules.weigh(shares.into_iter());
        let sums: Vec<f64> = (1..=6).map(|count| shares[..count].iter().sum()).collect();
        let range = (1u64 << Rules::SAMPLE_BITS) as f64;
        let edges = sums.iter().flat_map(|sum| (0..4).map(move |at| (sum * range) as u64 + at - 1));
        for sample in edges.chain((0..4096).map(|at| at << 40)).chain([range as u64 - 1]) {
            let wanted = sums.partition_point(|&sum| sum < sample as f64 / range);
            assert_eq!(rules.pick(sample).entry.index(), wanted, "{sample}");
        }
    }
}
