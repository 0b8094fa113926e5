//! Seeded random numbers, for work that threads share.

use rand::SeedableRng;

pub(crate) type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// A generator for one part of some work, so that it does not matter which thread takes that part.
pub(crate) fn random_for_part(seed: u64, part: u64) -> Random {
    // The seed's low bits go above those of the part's number, so that nearby seeds share no part.
    Random::seed_from_u64(seed.rotate_left(40) ^ part)
}
