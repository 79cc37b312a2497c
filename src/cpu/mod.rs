//! What is asked of the processor beyond portable Rust: prefetches and, where present, AVX2 and BMI2.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(not(target_arch = "x86_64"))]
#[path = "no_avx2.rs"]
mod avx2;

use std::sync::OnceLock;

pub(crate) use avx2::Avx2;

/// The vector instructions to use: none if the processor lacks them or `SUFTRAY_PORTABLE` is set.
pub(crate) fn vectors() -> Option<Avx2> {
    static CHOSEN: OnceLock<Option<Avx2>> = OnceLock::new();
    *CHOSEN
        .get_or_init(|| Avx2::detect().filter(|_| std::env::var_os("SUFTRAY_PORTABLE").is_none()))
}

/// Calls `work`, compiled for `vectors` if there are any. It must be `#[inline(always)]`.
#[inline(always)]
pub(crate) fn dispatch<T>(vectors: Option<Avx2>, work: impl FnOnce(Option<Avx2>) -> T) -> T {
    match vectors {
        Some(avx2) => avx2.enable(work),
        None => work(None),
    }
}

/// How many prefetches to issue together. Nearly every one misses the TLB, and holds up the
/// instructions behind it until its page walk is over. Spread out among other work they wait in
/// turn, at three times the cost of a read; in a burst, the walks overlap. Much longer bursts
/// overrun the queue of misses.
pub(crate) const BURST: usize = 12;

/// Starts loading the cache line of `items[index]`. The index may be out of bounds.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch of any address reads nothing and cannot fault.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch of any address reads nothing and cannot fault.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}
