//! The filtered fast path: floats with a proven error bound, which say so when they are unsure.
//!
//! The bound is derived in proofs-notes/fast-path.md.

mod column;
mod kernel;
mod lanes;
mod layout;
mod rules;

use std::fmt;

pub(crate) use column::{Column, POWERS_OF_TEN};
pub(crate) use layout::{Layout, Parameter, to_float};
use pulp::{Simd, WithSimd};

/// The vector instructions that the fast path can use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InstructionSet {
    /// None: one facility at a time, on any processor.
    Portable,
    /// AVX2, on x86.
    Avx2,
    /// AVX-512, on x86.
    Avx512,
    /// NEON, on 64-bit ARM.
    Neon,
}

/// Facilities that share a layout, by columns.
#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    pub layout: &'a Layout,
    pub states: &'a [u8],
    pub elapsed: &'a [u16],
    /// The waits that each horizon leaves, or `u32::MAX` if there is none. Empty if no row has one.
    pub waits_left: &'a [u32],
    /// One for each of the layout's overridden parameters.
    pub columns: &'a [Column],
    /// How many decimal places a facility's gains have at most, or `u8::MAX` if that is unknown.
    pub places: &'a [u8],
}

/// What floats can say about a facility.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Estimate {
    pub score: f64,
    /// At least twice the most by which the score can be wrong.
    pub error: f32,
    /// The optimal number of waits, or one of the constants.
    pub due_in: u32,
}

impl Estimate {
    pub const NEVER: u32 = u32::MAX;
    /// Nothing in the estimate can be relied on.
    pub const UNSURE: u32 = u32::MAX - 1;

    /// A lower bound on the score.
    #[inline(always)]
    pub fn low(&self) -> f64 {
        if self.error < f32::INFINITY {
            self.score - f64::from(self.error)
        } else {
            f64::NEG_INFINITY
        }
    }

    /// An upper bound on the score.
    #[inline(always)]
    pub fn high(&self) -> f64 {
        if self.error < f32::INFINITY { self.score + f64::from(self.error) } else { f64::INFINITY }
    }
}

impl InstructionSet {
    /// Those that this machine has, the fastest last.
    pub fn available() -> Vec<Self> {
        struct Probe;
        impl WithSimd for Probe {
            type Output = ();
            fn with_simd<S: Simd>(self, _: S) {}
        }
        let all = [Self::Portable, Self::Neon, Self::Avx2, Self::Avx512];
        all.into_iter().filter(|set| set.run(Probe).is_some()).collect()
    }

    /// Estimates a batch, with the portable instructions if this machine lacks these.
    pub(crate) fn estimate(self, batch: Batch) -> Vec<Estimate> {
        self.run(batch).unwrap_or_else(|| Self::Portable.estimate(batch))
    }

    fn run<Job: WithSimd>(self, job: Job) -> Option<Job::Output> {
        match self {
            Self::Portable => Some(Simd::vectorize(pulp::Scalar::new(), job)),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx2 => pulp::x86::V3::try_new().map(|simd| Simd::vectorize(simd, job)),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            Self::Avx512 => pulp::x86::V4::try_new().map(|simd| Simd::vectorize(simd, job)),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => pulp::aarch64::Neon::try_new().map(|simd| Simd::vectorize(simd, job)),
            _ => None,
        }
    }
}

/// Runs plain loops with the widest instructions that this machine has. It reaches only as far as
/// what is inlined into `work`.
#[inline(always)]
pub(crate) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    struct Work<F>(F);
    impl<T, F: FnOnce() -> T> WithSimd for Work<F> {
        type Output = T;
        #[inline(always)]
        fn with_simd<S: Simd>(self, _: S) -> T {
            self.0()
        }
    }
    pulp::Arch::new().dispatch(Work(work))
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Portable => "portable",
            Self::Avx2 => "AVX2",
            Self::Avx512 => "AVX-512",
            Self::Neon => "NEON",
        })
    }
}
