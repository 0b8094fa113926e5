(** A test that a model is valid. *)

Require Export Vectors.

Definition is_valid (m : model) : bool :=
  let n := states m in
  all n (fun s =>
    all n (fun s' => 0 <=? move m s s') && all (events m) (fun e => 0 <=? risk m s e) &&
    (sum n (move m s) + sum (events m) (risk m s) =? 1) &&
    (0 <=? closure m s) && (closure m s <=? 1) && (0 <=? start m s)) &&
  all (events m) (fun e => 0 <=? penalty m e) && (0 <=? closure_penalty m) && (sum n (start m) =? 1).

Lemma is_valid_sound m : is_valid m = true -> valid m.
Proof.
  intros [[[Hrows Hpenalties]%andb_prop Hclosure]%andb_prop Hstart]%andb_prop.
  constructor; [intros s s' Hs|intros s e Hs|intros s Hs| | |intros s Hs|split; [intros s Hs|]];
    try (apply all_true with (i := s) in Hrows; [clear Hs|easy]); intros; now passed.
Qed.
