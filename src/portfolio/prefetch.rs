//! Asking for memory before it is needed.

/// Starts to bring a byte and its neighbours into the cache, and does not wait for them.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(super) fn prefetch(byte: &u8) {
    use std::arch::x86_64::_MM_HINT_T0;

    if let Some(instructions) = pulp::x86::V1::try_new() {
        instructions.sse._mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(byte).cast());
    }
}

/// Stable Rust has no such hint for other processors.
#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
pub(super) fn prefetch(_: &u8) {}
