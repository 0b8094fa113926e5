//! The layout of a Coq file: what a reader must trust comes first, and the evidence after it.

use super::sources::{self, SourcePart};
use super::terms::{self, LONG};
use crate::{Model, paper};

const ILLUSTRATION: &str =
    "(* This is an illustration from the paper, not an estimate for any real site. *)\n";

/// A theorem about a model.
pub(super) struct CoqFile<'a> {
    /// What the claim is stated in.
    pub definitions: &'a [SourcePart],
    pub model: &'a Model,
    /// Defines `claim`.
    pub claim: String,
    /// The general proofs that the evidence uses.
    pub proofs: &'a [&'a str],
    /// Proves `claim`, as `it_holds`.
    pub evidence: String,
}

impl CoqFile<'_> {
    /// The module keeps the evidence's names from hiding those that the reader has seen.
    pub fn text(&self) -> String {
        let Self { claim, evidence, .. } = self;
        let definitions = sources::parts(self.definitions.iter().copied());
        let model = terms::model(self.model);
        let needs_long = terms::has_long(&model) || terms::has_long(claim);
        let long = if needs_long { format!("{LONG}\n\n") } else { String::new() };
        let caveat = if paper::is_illustration(self.model) { ILLUSTRATION } else { "" };
        let proofs = sources::the_rest(self.definitions, self.proofs);
        format!(
            "\
(** A theorem from tstar. Check it with coqc or rocq compile: it needs Coq's own library alone.
    Read as far as [Module Evidence], and then the last three lines. Coq checks the rest. *)

{definitions}

(** * This model, and the claim *)

{long}{caveat}{model}

{claim}

From Coq Require Import Lia Lqa.
Module Evidence.

{proofs}
(** * The evidence for this claim *)

{LONG}

{evidence}

End Evidence.

Theorem answer : claim.
Proof. exact Evidence.it_holds. Qed.
Print Assumptions answer.
"
        )
    }
}
