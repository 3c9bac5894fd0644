//! Loops that must be unrolled.

/// Runs a block with each index below a constant of at most 4. A build that is optimised for size,
/// as the WebAssembly is, would keep a loop, and with it keep the pixels in memory.
macro_rules! unrolled {
    ($index:ident < $count:ident, $body:block) => {
        unrolled!(@each $index, $count, $body, 0 1 2 3)
    };
    (@each $index:ident, $count:ident, $body:block, $($value:literal)*) => {$(
        if let Some($index) = ($value..$count).next() $body
    )*};
}

pub(super) use unrolled;
