//! The filtered fast path: floats with a proven error bound, which say so when they are unsure.
//!
//! The bound is derived in proofs-notes/fast-path.md.

mod batch;
mod column;
mod kernel;
mod lanes;
mod layout;
mod problems;
mod rules;

use std::fmt;

pub(crate) use batch::{Batch, Estimate};
pub(crate) use column::Column;
pub(crate) use layout::Layout;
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

    /// The fastest that this machine has.
    pub(crate) fn fastest() -> Self {
        Self::available().pop().unwrap_or(Self::Portable)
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
