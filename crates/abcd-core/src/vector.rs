//! Vector instructions, chosen at run time.
//!
//! A kernel is plain integer Rust, compiled once for each instruction set, so every path gives the same bytes.
#![allow(unsafe_code)]

/// Runs `kernel` with the widest vectors that the CPU has. Mark the closure `#[inline(always)]`.
///
/// `ABCD_VECTORS=portable` or `avx2` in the environment narrows the choice.
#[inline]
pub(crate) fn widest<T>(kernel: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    match *x86::WIDEST {
        // SAFETY: `WIDEST` names an instruction set only after detecting each feature that its function enables.
        x86::Width::Avx512 => return unsafe { x86::avx512(kernel) },
        // SAFETY: as above.
        x86::Width::Avx2 => return unsafe { x86::avx2(kernel) },
        x86::Width::Portable => {}
    }
    kernel()
}

/// Asks for a value to be brought into the cache.
#[inline(always)]
pub(crate) fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 CPU has SSE, and a prefetch changes nothing that a program can see.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(std::ptr::from_ref(value).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::is_x86_feature_detected as has;
    use std::sync::LazyLock;

    #[derive(Clone, Copy)]
    pub enum Width {
        Portable,
        Avx2,
        Avx512,
    }

    pub static WIDEST: LazyLock<Width> = LazyLock::new(|| {
        let limit = std::env::var("ABCD_VECTORS").unwrap_or_default();
        if limit == "portable" || !(has!("avx2") && has!("bmi2") && has!("popcnt")) {
            Width::Portable
        } else if limit == "avx2" || !(has!("avx512f") && has!("avx512dq") && has!("avx512bw") && has!("avx512vl")) {
            Width::Avx2
        } else {
            Width::Avx512
        }
    });

    #[target_feature(enable = "avx2,bmi2,popcnt")]
    pub fn avx2<T>(kernel: impl FnOnce() -> T) -> T {
        kernel()
    }

    #[target_feature(enable = "avx2,bmi2,popcnt,avx512f,avx512dq,avx512bw,avx512vl")]
    pub fn avx512<T>(kernel: impl FnOnce() -> T) -> T {
        kernel()
    }
}
