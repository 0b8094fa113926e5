(** Eq. (1) is linear in the belief. *)

Require Export Sums.

Section LinearValue.
  Variable m : model.
  Hypothesis Hm : valid m.
  Notation n := (states m).

  Lemma dot_linear x a b u v w : (forall s, (s < n)%nat -> w s == a * u s + b * v s) ->
    dot m x w == a * dot m x u + b * dot m x v.
  Proof. intros H. apply sum_linear. intros s Hs. rewrite (H s Hs). ring. Qed.

  Lemma dot_ext x u v : (forall s, (s < n)%nat -> u s == v s) -> dot m x u == dot m x v.
  Proof. intros H. apply sum_ext. intros s Hs. now rewrite (H s Hs). Qed.

  Lemma dot_affine x c a u w : (forall s, (s < n)%nat -> w s == c + a * u s) ->
    dot m x w == c * sum n x + a * dot m x u.
  Proof. intros H. apply sum_linear. intros s Hs. rewrite (H s Hs). ring. Qed.

  Lemma adjoint x u : dot m (forward m x) u == dot m x (backward m u).
  Proof. apply sum_associate. Qed.

  Lemma forward_total x : sum n (forward m x) == no_report m x.
  Proof.
    unfold forward, no_report, dot. rewrite sum_swap. apply sum_ext. intros. now apply sum_scale.
  Qed.

  Lemma forward_nonneg x : (forall s, (s < n)%nat -> 0 <= x s) ->
    forall s, (s < n)%nat -> 0 <= forward m x s.
  Proof.
    intros H s Hs. apply sum_nonneg. intros. apply Qmult_le_0_compat; auto using moves_positive.
  Qed.

  Lemma update_distribution b :
    distribution m b -> ~ no_report m b == 0 -> distribution m (update m b).
  Proof.
    intros [Hb _] Hr. pose proof (forward_nonneg b Hb) as Hf. split.
    - intros s Hs. apply Qmult_le_0_compat; [now apply Hf|].
      apply Qinv_le_0_compat. rewrite <- forward_total. now apply sum_nonneg.
    - rewrite (sum_scale n (/ no_report m b) (forward m b)), forward_total; [now field|].
      intros. apply Qmult_comm.
  Qed.

  Lemma chances_sum b :
    distribution m b -> no_report m b + sum (events m) (event_chance m b) == 1.
  Proof.
    intros [_ Hb]. unfold event_chance, no_report, dot. rewrite (sum_swap (events m) n), <- Hb.
    symmetry. rewrite <- (Qmult_1_l (sum n (fun s => b s * _))), <- (Qmult_1_l (sum n (fun j => sum _ _))).
    apply sum_linear. intros s Hs. rewrite (sum_scale (events m) (b s) (risk m s)) by reflexivity.
    pose proof (rows_sum m Hm s Hs). nra.
  Qed.

  (** The expected penalty in a state. *)
  Definition exposure (s : nat) : Q := sum (events m) (fun e => risk m s e * penalty m e).

  (** The value of j waits from a state that is known. *)
  Fixpoint from_state (j s : nat) : Q :=
    match j with
    | O => 1 - closure_penalty m * closure m s
    | S j' => 1 - exposure s + backward m (from_state j') s
    end.

  Lemma k_exposure s : (s < n)%nat -> k m s == sum n (move m s) - exposure s.
  Proof.
    intros Hs. unfold k, exposure. pose proof (rows_sum m Hm s Hs).
    rewrite (sum_linear (events m) 1 1 (fun e => risk m s e * penalty m e) (risk m s)); [lra|].
    intros. ring.
  Qed.

  (** If what follows a wait is linear in the belief, so is the wait. *)
  Lemma wait_linear (later : (nat -> Q) -> Q) h b :
    (forall b', distribution m b' -> later b' == dot m b' h) -> distribution m b ->
    1 - sum (events m) (fun e => event_chance m b e * penalty m e) + no_report m b * later (update m b)
    == dot m b (fun s => 1 - exposure s + backward m h s).
  Proof.
    intros Hlinear Hb. pose proof Hb as [Hpositive Hone].
    assert (Hlater : no_report m b * later (update m b) == dot m (forward m b) h).
    { destruct (Qeq_dec (no_report m b) 0) as [Hr|Hr].
      - rewrite Hr at 1. rewrite Qmult_0_l. symmetry. apply sum_zero. intros s Hs.
        pose proof (forward_nonneg b Hpositive) as Hf.
        pose proof (sum_term n _ s Hf Hs) as Hle. rewrite forward_total in Hle.
        specialize (Hf s Hs). assert (forward m b s == 0) as -> by lra. ring.
      - rewrite Hlinear by now apply update_distribution. symmetry. apply sum_scale.
        intros. unfold update, forward. now field. }
    assert (Hloss : sum (events m) (fun e => event_chance m b e * penalty m e) == dot m b exposure)
      by apply sum_associate.
    rewrite Hlater, Hloss, adjoint.
    rewrite (dot_linear b 1 1 (fun s => 1 - exposure s) (backward m h)
               (fun s => 1 - exposure s + backward m h s)) by (intros; ring).
    rewrite (dot_affine b 1 (-1) exposure (fun s => 1 - exposure s)), Hone by (intros; ring). ring.
  Qed.

  Theorem value_linear j : forall b, distribution m b -> value m b j == dot m b (from_state j).
  Proof.
    induction j; intros b Hb; [|exact (wait_linear (fun b' => value m b' j) _ b IHj Hb)].
    rewrite (dot_affine b 1 (- closure_penalty m) (closure m) (from_state 0)), (proj2 Hb);
      intros; simpl; ring.
  Qed.
End LinearValue.
