//! Vector code, chosen at run time, and the few loops without bounds checks. All of the crate's `unsafe` is here.

#![allow(unsafe_code)]

mod classify;
mod memory;

pub use classify::{ByteRange, ByteSet, Bytes, classify, count_both};
pub use memory::{AlignedBytes, Copier, gather_bits, scatter};

/// Runs `work` compiled with the processor's bit-counting and vector instructions, if it has them.
/// That only reaches code that is inlined into `work`.
#[inline(always)]
pub fn with_bit_instructions<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: the processor has the features that each function enables.
    match vector_bits() {
        512 => return unsafe { run_wide(work) },
        256 => return unsafe { run(work) },
        _ => {}
    }
    work()
}

#[cfg(target_arch = "x86_64")]
#[inline]
fn vector_bits() -> u32 {
    static BITS: std::sync::LazyLock<u32> = std::sync::LazyLock::new(|| {
        macro_rules! has {
            ($($feature:tt),*) => { $(is_x86_feature_detected!($feature))&&* };
        }
        // VBMI2 marks the processors that do not slow down for 512 bits.
        let is_wide = has!("avx512bw", "avx512cd", "avx512dq", "avx512vl", "avx512vpopcntdq", "avx512vbmi2");
        u32::from(has!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt")) * if is_wide { 512 } else { 256 }
    });
    *BITS
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512bw,avx512cd,avx512dq,avx512vl,avx512vpopcntdq,bmi1,bmi2,lzcnt,popcnt")]
fn run_wide<T>(work: impl FnOnce() -> T) -> T {
    work()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn run<T>(work: impl FnOnce() -> T) -> T {
    work()
}
