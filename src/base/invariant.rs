//! Assertions that run in test builds.

/// Whether invariants are checked. Tests are built without `debug-assertions`, since the standard
/// library's own would slow them several times, so the project's tests turn on a feature instead.
pub const CHECKED: bool = cfg!(any(debug_assertions, feature = "invariants"));

/// As `assert!` where [`CHECKED`], and nothing elsewhere. It is for what no input can make false.
macro_rules! invariant {
    ($($arguments:tt)*) => {
        if $crate::base::invariant::CHECKED {
            assert!($($arguments)*);
        }
    };
}
pub(crate) use invariant;
