//! The `rand::` and `randint::` distributions, each by the method that gives Context Free's values.

use std::f64::consts::PI;

use super::Stream;
use crate::model::math::{exp, lesser, ln, pow, tan};

/// A distribution with one or two parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Distribution {
    Exponential,
    Weibull,
    ExtremeValue,
    Cauchy,
    Normal,
    LogNormal,
    Gamma,
    ChiSquared,
    FisherF,
    StudentT,
    Bernoulli,
    Binomial,
    Poisson,
    NegativeBinomial,
    Geometric,
}

/// Above this many trials, counting them one by one would hang, and an approximation takes over.
const COUNTABLE: f64 = 1e6;
/// Rejection methods accept within a few tries, unless a stream is stuck at zero or a parameter is
/// infinite.
const TRIES: usize = 1000;

impl Distribution {
    /// One number from the distribution with the parameters `a` and `b`.
    pub fn sample(self, stream: &mut Stream, a: f64, b: f64) -> f64 {
        match self {
            Self::Exponential => exponential(stream) / positive(a),
            Self::Weibull => positive(b) * pow(exponential(stream), 1.0 / positive(a)),
            Self::ExtremeValue => a - positive(b) * ln(exponential(stream)),
            Self::Cauchy => a + positive(b) * tan(PI * stream.canonical()),
            Self::Normal => normal(stream) * b + a,
            Self::LogNormal => exp(normal(stream) * b + a),
            Self::Gamma => gamma(stream, positive(a)) * positive(b),
            Self::ChiSquared => gamma(stream, count(a) / 2.0) * 2.0,
            Self::FisherF => {
                let (m, n) = (count(a), count(b));
                n * gamma(stream, m / 2.0) / (m * gamma(stream, n / 2.0))
            }
            Self::StudentT => {
                normal(stream) * (count(a) / (gamma(stream, count(a) / 2.0) * 2.0)).sqrt()
            }
            Self::Bernoulli => f64::from(stream.canonical() < probability(a)),
            Self::Binomial => binomial(stream, count(a), probability(b)),
            Self::Poisson => poisson(stream, positive(a)),
            Self::NegativeBinomial => negative_binomial(stream, count(a), probability(b)),
            Self::Geometric => negative_binomial(stream, 1.0, probability(a)),
        }
    }

    /// Roughly how many instructions a sample is worth, for the work limit.
    pub fn cost(self, a: f64) -> u32 {
        if self == Self::Binomial { 20 + 4 * count(a).min(COUNTABLE).sqrt() as u32 } else { 20 }
    }
}

/// Spreads a number in 0..1 over a range whose ends come in either order.
#[inline]
pub fn between(unit: f64, a: f64, b: f64) -> f64 {
    unit * (b - a).abs() + lesser(a, b)
}

/// The index of a weight, each as likely as its size.
pub fn discrete(stream: &mut Stream, weights: &[f64]) -> f64 {
    let total: f64 = weights.iter().map(|weight| weight.abs()).sum();
    let sample = stream.canonical();
    let sums = weights.iter().scan(0.0, |sum, weight| {
        *sum += weight.abs() / total;
        Some(*sum)
    });
    sums.take(weights.len().saturating_sub(1)).filter(|&sum| sum <= sample).count() as f64
}

/// A parameter that must be above 0, made so.
fn positive(parameter: f64) -> f64 {
    if parameter > 0.0 { parameter } else { f64::EPSILON }
}

/// A parameter that must be from 0 to 1, made so.
fn probability(parameter: f64) -> f64 {
    if parameter > 0.0 { parameter.min(1.0) } else { 0.0 }
}

/// A parameter that must be a whole number from 1 on, made so.
fn count(parameter: f64) -> f64 {
    parameter.floor().max(1.0)
}

/// The first number that a rejection method accepts, or NaN if none comes in time.
fn first_accepted(mut attempt: impl FnMut() -> Option<f64>) -> f64 {
    (0..TRIES).find_map(|_| attempt()).unwrap_or(f64::NAN)
}

/// An exponential deviate with a rate of 1.
fn exponential(stream: &mut Stream) -> f64 {
    -ln(1.0 - stream.canonical())
}

/// A standard normal deviate, by Marsaglia's polar method.
fn normal(stream: &mut Stream) -> f64 {
    first_accepted(|| {
        let (u, v) = (2.0 * stream.canonical() - 1.0, 2.0 * stream.canonical() - 1.0);
        let s = u * u + v * v;
        (s > 0.0 && s <= 1.0).then(|| u * (-2.0 * ln(s) / s).sqrt())
    })
}

/// A gamma deviate with a scale of 1.
fn gamma(stream: &mut Stream, shape: f64) -> f64 {
    if shape == 1.0 {
        exponential(stream)
    } else if shape > 1.0 {
        // Best's method.
        first_accepted(|| {
            let (u, v) = (stream.canonical(), stream.canonical());
            let w = u * (1.0 - u);
            let y = ((3.0 * shape - 0.75) / w).sqrt() * (u - 0.5);
            let x = shape - 1.0 + y;
            let z = 64.0 * w * w * w * v * v;
            let under = || {
                z <= 1.0 - 2.0 * y * y / x
                    || ln(z) <= 2.0 * ((shape - 1.0) * ln(x / (shape - 1.0)) - y)
            };
            (w != 0.0 && x >= 0.0 && under()).then_some(x)
        })
    } else {
        first_accepted(|| {
            let u = stream.canonical();
            let e = exponential(stream);
            let (base, slack) = if u <= 1.0 - shape {
                (u, 0.0)
            } else {
                let f = -ln((1.0 - u) / shape);
                (1.0 - shape + shape * f, f)
            };
            Some(pow(base, 1.0 / shape)).filter(|&x| x <= e + slack)
        })
    }
}

/// ln(n!), by Stirling's series once that is exact to double precision.
fn ln_factorial(n: f64) -> f64 {
    if n < 20.0 {
        return ln((2..=n as u32).map(f64::from).product());
    }
    let square = n * n;
    let series = (1.0 / 12.0
        - (1.0 / 360.0 - (1.0 / 1260.0 - 1.0 / (1680.0 * square)) / square) / square)
        / n;
    (n + 0.5) * ln(n) - n + 0.5 * ln(2.0 * PI) + series
}

/// Inversion, searching outward from the mode.
fn binomial(stream: &mut Stream, trials: f64, p: f64) -> f64 {
    if p == 0.0 || p == 1.0 {
        return trials * p;
    }
    if trials > COUNTABLE {
        let spread = (trials * p * (1.0 - p)).sqrt();
        return (trials * p + normal(stream) * spread).round().clamp(0.0, trials);
    }
    let mode = ((trials + 1.0) * p).floor().min(trials);
    let ways = ln_factorial(trials) - ln_factorial(mode) - ln_factorial(trials - mode);
    let at_mode = exp(ways + mode * ln(p) + (trials - mode) * ln(1.0 - p));
    let odds = p / (1.0 - p);
    let mut left = stream.canonical() - at_mode;
    let mut below = mode;
    let mut above = mode;
    let mut at_below = at_mode;
    let mut at_above = at_mode;
    while left >= 0.0 && ((below > 0.0 && at_below > 0.0) || (above < trials && at_above > 0.0)) {
        if below > 0.0 {
            at_below *= below / (odds * (trials - below + 1.0));
            below -= 1.0;
            left -= at_below;
            if left < 0.0 {
                return below;
            }
        }
        if above < trials {
            above += 1.0;
            at_above *= odds * (trials - above + 1.0) / above;
            left -= at_above;
            if left < 0.0 {
                return above;
            }
        }
    }
    mode
}

/// A Poisson deviate.
fn poisson(stream: &mut Stream, mean: f64) -> f64 {
    if mean >= 10.0 {
        return large_poisson(stream, mean);
    }
    let floor = exp(-mean);
    let mut product = 1.0;
    let trials = (0..TRIES).take_while(|_| {
        product *= stream.canonical();
        product > floor
    });
    trials.count() as f64
}

/// Ahrens and Dieter's algorithm PD (1982), for a mean of 10 or more; the letters name its steps.
fn large_poisson(stream: &mut Stream, mean: f64) -> f64 {
    let spread = mean.sqrt();
    let omega = 0.398_942_3 / spread;
    let b1 = 0.041_666_67 / mean;
    let b2 = 0.3 * b1 * b1;
    let c3 = 0.142_857_1 * b1 * b2;
    let (c2, c1, c0) = (b2 - 15.0 * c3, b1 - 6.0 * b2 + 45.0 * c3, 1.0 - b1 + 3.0 * b2 - 15.0 * c3);
    // F: the Poisson and the discrete normal probability of k, each as a factor and an exponent.
    let probabilities = |k: f64| {
        let x = (k - mean + 0.5) / spread;
        let square = x * x;
        let normal = (omega * (((c3 * square + c2) * square + c1) * square + c0), -0.5 * square);
        ((1.0, k * ln(mean) - mean - ln_factorial(k)), normal)
    };
    // N, I, S and Q: a normal deviate, mostly accepted at once.
    let guess = mean + spread * normal(stream);
    if guess > 0.0 {
        let k = guess.floor();
        if k >= (mean - 1.1484).floor() || mean > COUNTABLE * COUNTABLE {
            return k;
        }
        let gap = mean - k;
        let u = stream.canonical();
        let ((py, px), (fy, fx)) = probabilities(k);
        if 6.0 * mean * mean * u >= gap * gap * gap || fy * (1.0 - u) <= py * exp(px - fx) {
            return k;
        }
    }
    // E and H: rejection under a double exponential hat.
    first_accepted(|| {
        let e = exponential(stream);
        let u = 2.0 * stream.canonical() - 1.0;
        let t = 1.8 + e.copysign(u);
        let k = (mean + spread * t).floor();
        let under = || {
            let ((py, px), (fy, fx)) = probabilities(k);
            0.1069 / mean * u.abs() <= py * exp(px + e) - fy * exp(fx + e)
        };
        (t > -0.6744 && under()).then_some(k)
    })
}

/// The number of failures before so many successes.
fn negative_binomial(stream: &mut Stream, successes: f64, p: f64) -> f64 {
    if successes > 21.0 * p {
        let mean = gamma(stream, successes) * ((1.0 - p) / p);
        return poisson(stream, mean);
    }
    let mut wanted = successes;
    let mut failures = 0.0;
    while wanted > 0.0 && failures < COUNTABLE {
        if stream.canonical() < p { wanted -= 1.0 } else { failures += 1.0 }
    }
    failures
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Generator, Variation};

    #[test]
    fn means_and_variances_are_the_textbook_ones() {
        use Distribution::*;
        let cases = [
            (Exponential, 2.0, 0.0, 0.5, 0.25),
            (Normal, 3.0, 2.0, 3.0, 4.0),
            (Gamma, 0.5, 2.0, 1.0, 2.0),
            (Gamma, 4.0, 0.5, 2.0, 1.0),
            (ChiSquared, 5.0, 0.0, 5.0, 10.0),
            (Bernoulli, 0.3, 0.0, 0.3, 0.21),
            (Binomial, 40.0, 0.25, 10.0, 7.5),
            (Binomial, 4e6, 0.5, 2e6, 1e6),
            (Poisson, 3.0, 0.0, 3.0, 3.0),
            (Poisson, 12.0, 0.0, 12.0, 12.0),
            (Poisson, 500.0, 0.0, 500.0, 500.0),
            (NegativeBinomial, 3.0, 0.5, 3.0, 6.0),
            (NegativeBinomial, 30.0, 0.5, 30.0, 60.0),
        ];
        let mut stream = Stream::new(&Variation::A.into(), Generator::Standard);
        for (distribution, a, b, mean, variance) in cases {
            let samples: Vec<f64> =
                (0..100_000).map(|_| distribution.sample(&mut stream, a, b)).collect();
            let found_mean = samples.iter().sum::<f64>() / 1e5;
            let found_variance =
                samples.iter().map(|x| (x - found_mean) * (x - found_mean)).sum::<f64>() / 1e5;
            assert!(
                (found_mean - mean).abs() < 0.02 * f64::sqrt(variance),
                "{distribution:?}: mean {found_mean}"
            );
            assert!(
                (found_variance / variance - 1.0).abs() < 0.04,
                "{distribution:?}: variance {found_variance}"
            );
        }
    }
}
