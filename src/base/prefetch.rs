//! Asking for memory before it is needed.

/// Starts loading the cache line of `items[index]`. An index out of range does no harm.
///
/// The heap and the bands visit memory in an order that the processor cannot guess, but that they
/// know a few steps ahead. Without this, waiting for memory is over half of a large expansion.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: usize) {
    let item = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    #[allow(unsafe_code)]
    // SAFETY: every x86-64 processor has SSE, and a prefetch neither reads for the program nor
    // faults, whatever its address.
    unsafe {
        std::arch::x86_64::_mm_prefetch(item.cast(), std::arch::x86_64::_MM_HINT_T0);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = item;
}
