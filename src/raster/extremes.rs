//! The lesser and the greater of two vectors, in one instruction on every processor.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

/// Bounds for values that are not NaN. WebAssembly's `min` and `max` must pass a NaN on, which
/// takes eight instructions on x86, so there these use its plain comparisons.
pub trait Extremes<S: Simd> {
    fn at_most(self, bound: impl SimdInto<f32x16<S>, S>) -> Self;
    fn at_least(self, bound: impl SimdInto<f32x16<S>, S>) -> Self;
}

#[cfg(not(all(target_arch = "wasm32", target_feature = "simd128")))]
impl<S: Simd> Extremes<S> for f32x16<S> {
    #[inline(always)]
    fn at_most(self, bound: impl SimdInto<Self, S>) -> Self {
        self.min(bound)
    }

    #[inline(always)]
    fn at_least(self, bound: impl SimdInto<Self, S>) -> Self {
        self.max(bound)
    }
}

#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod wasm {
    use std::arch::wasm32::{f32x4, f32x4_extract_lane, f32x4_pmax, f32x4_pmin, v128};

    use super::{Extremes, Simd, SimdBase, SimdInto, f32x16};

    /// Applies an instruction to each quarter. The compiler removes the way through arrays.
    #[inline(always)]
    fn by_quarters<S: Simd>(
        first: f32x16<S>,
        second: f32x16<S>,
        apply: impl Fn(v128, v128) -> v128,
    ) -> f32x16<S> {
        let (mut a, mut b) = ([0.0; 16], [0.0; 16]);
        first.store_array(&mut a);
        second.store_array(&mut b);
        macro_rules! quarter {
            ($($at:literal)*) => {$(
                let lanes = apply(
                    f32x4(a[$at], a[$at + 1], a[$at + 2], a[$at + 3]),
                    f32x4(b[$at], b[$at + 1], b[$at + 2], b[$at + 3]),
                );
                a[$at] = f32x4_extract_lane::<0>(lanes);
                a[$at + 1] = f32x4_extract_lane::<1>(lanes);
                a[$at + 2] = f32x4_extract_lane::<2>(lanes);
                a[$at + 3] = f32x4_extract_lane::<3>(lanes);
            )*};
        }
        quarter!(0 4 8 12);
        f32x16::load_array(first.simd, a)
    }

    impl<S: Simd> Extremes<S> for f32x16<S> {
        #[inline(always)]
        fn at_most(self, bound: impl SimdInto<Self, S>) -> Self {
            by_quarters(bound.simd_into(self.simd), self, |a, b| f32x4_pmin(a, b))
        }

        #[inline(always)]
        fn at_least(self, bound: impl SimdInto<Self, S>) -> Self {
            by_quarters(bound.simd_into(self.simd), self, |a, b| f32x4_pmax(a, b))
        }
    }
}
