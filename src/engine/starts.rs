//! One stopping problem, asked from several starts.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::chain::Chain;
use super::never::worth_of_never;
use super::question::{Optimum, Question};
use super::search;
use super::tail::{TailProof, TailRule};
use super::work::Work;
use crate::scalar::Cleared;

/// The first of the best periods from a start, which must lie within the states that the chain can
/// reach. V must have an upper bound. `None` is past what is left of the work limit.
pub(crate) fn optimum_from(chain: &Chain, start: &[BigInt], work: &mut Work) -> Option<Optimum> {
    search::answer_within(Question { start, ..Question::optimum_of(chain) }, work).optimum
}

/// V(∞) from a start, if the proof holds w. The proof of `never` does.
pub(crate) fn worth_of_never_from(
    chain: &Chain,
    start: &Cleared,
    proof: &TailProof,
) -> Option<BigRational> {
    let TailRule::BelowLimit(remaining, _) = &proof.rule else { return None };
    Some(worth_of_never(chain, start, remaining))
}
