//! Floating-point functions that give the same bits on every platform.
//!
//! The transcendental ones are correctly rounded. `clippy.toml` bans their `std` twins.

pub use pxfm::{
    f_acos as acos, f_acosh as acosh, f_asin as asin, f_asinh as asinh, f_atan as atan,
    f_atan2 as atan2, f_atanh as atanh, f_cos as cos, f_cosh as cosh, f_exp as exp, f_log as ln,
    f_log10 as log10, f_pow as pow, f_sin as sin, f_sincos as sin_cos, f_sinh as sinh,
    f_tan as tan, f_tanh as tanh,
};

/// Multiplies and then divides, as adjustments do: the rounding decides the order of equal shapes.
#[inline]
pub fn radians(degrees: f64) -> f64 {
    degrees * std::f64::consts::PI / 180.0
}

/// The length of a vector.
#[inline]
pub fn length(x: f64, y: f64) -> f64 {
    (x * x + y * y).sqrt()
}

/// C's `fmod`, with a short cut for the whole numbers that designs mostly pass.
#[inline]
pub fn fmod(a: f64, b: f64) -> f64 {
    let (whole_a, whole_b) = (a as u32, b as u32);
    if whole_b > 0 && whole_a > 0 && f64::from(whole_a) == a && f64::from(whole_b) == b {
        f64::from(whole_a % whole_b)
    } else {
        a % b
    }
}

/// As `f64::floor`, which is a call of a library on x86-64.
#[inline]
pub fn floor(a: f64) -> f64 {
    /// From here on, every number is whole.
    const WHOLE: f64 = (1u64 << 52) as f64;
    let nearest = ((a.abs() + WHOLE) - WHOLE).copysign(a);
    if a.abs() < WHOLE { nearest - f64::from(nearest > a) } else { a }
}

/// The smaller number, in one instruction: unlike `f64::min` it gives `b` if either is NaN.
#[inline]
pub fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The larger number; see [`lesser`].
#[inline]
pub fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[cfg(test)]
mod tests {
    #[test]
    fn floor_has_the_bits_of_the_standard_one() {
        let powers = (-60..70).map(|power| f64::from_bits(((1023 + power) as u64) << 52));
        let wholes = powers.chain([0.0, 1.5, 2.5, 3.0, f64::INFINITY]);
        for a in wholes.flat_map(|a| [a.next_down(), a, a.next_up()]).flat_map(|a| [a, -a]) {
            assert_eq!(super::floor(a).to_bits(), a.floor().to_bits(), "{a}");
        }
    }
}
