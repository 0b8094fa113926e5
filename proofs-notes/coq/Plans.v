(** The statements on conditional plans. Each comparison has the sign of one score, and scores fall. *)

Require Export Linearity.

Section Sequences.
  Variables (o : sequences) (V : nat -> nat -> Q) (T : nat).
  Hypothesis Hproper : proper o T.
  Hypothesis HV : obeys_equation_1 o V.
  Hypothesis Hcorrected : corrected o T.

  Definition score (t : nat) : Q := V t 1%nat - V t O.

  Lemma difference j : forall t, (1 <= t)%nat -> (t + j <= T)%nat ->
    exists c, 0 < c /\ V t (S j) - V t j == c * score (t + j).
  Proof.
    induction j; intros t Ht HT.
    - exists 1. rewrite Nat.add_0_r. unfold score. split; lra.
    - destruct (IHj (S t)) as (c & Hc & H); try lia.
      assert (0 < P_nr o (S t)) by (apply Hproper; lia).
      exists (P_nr o (S t) * c). split; [nra|]. destruct (HV t Ht) as [_ Hstep].
      rewrite !Hstep, Nat.add_succ_r, <- Qmult_assoc, <- H. ring.
  Qed.

  Lemma score_step t : (1 <= t)%nat -> (t + 2 <= T)%nat -> score (S t) <= score t.
  Proof.
    intros Ht HT. destruct Hproper as (_ & Hsum & _ & Hcost), Hcorrected as (Hevents & Hjoint & Halpha).
    destruct (HV t) as [H0 H1], (HV (S t)) as [H2 H3], (HV (S (S t))) as [H4 _]; try lia.
    unfold score. rewrite H3, H1, H4, H2, H0.
    assert (sum (kinds o) (fun e => P o e (S t)) <= sum (kinds o) (fun e => P o e (S (S t))))
      by (apply sum_le; intros e He; apply Hevents; lia).
    pose proof (Hsum (S t) ltac:(lia)). pose proof (Hsum (S (S t)) ltac:(lia)).
    pose proof (Hjoint (S t) ltac:(lia)) as Hrise. simpl in Hrise.
    apply (Qmult_le_compat_r _ _ (closure_cost o)) in Hrise; [|easy].
    specialize (Halpha t Ht HT). lra.
  Qed.

  Lemma score_falls t u : (1 <= t <= u)%nat -> (u < T)%nat -> score u <= score t.
  Proof.
    intros [Ht Hu]. induction Hu; intros HT; [lra|].
    eapply Qle_trans; [apply score_step|apply IHHu]; lia.
  Qed.

  (** Two comparisons, the second about a period that is no earlier. *)
  Lemma signs t j u i : (1 <= t)%nat -> (1 <= u)%nat -> (t + j <= u + i < T)%nat ->
    (V t (S j) <= V t j -> V u (S i) <= V u i) /\ (V u i <= V u (S i) -> V t j <= V t (S j)).
  Proof.
    intros Ht Hu H. destruct (difference j t) as (c & Hc & E), (difference i u) as (d & Hd & F); try lia.
    assert (score (u + i) <= score (t + j)) by (apply score_falls; lia).
    split; intros; [assert (score (t + j) <= 0) by nra|assert (0 <= score (u + i)) by nra]; nra.
  Qed.

  Theorem persist : preferences_persist V T.
  Proof. split; intros t j Ht HT; apply (signs t j (S t) j); lia. Qed.

  Theorem further_waits : each_further_wait_loses V T.
  Proof. intros t j Ht HT. apply (signs t 0 t j); lia. Qed.

  Theorem longer_waits : one_wait_beats_longer V T.
  Proof.
    intros t j Ht Hj HT H. assert (Hone : (1 <= j)%nat) by lia. clear Hj.
    induction Hone; [lra|]. eapply Qle_trans; [apply further_waits|apply IHHone]; auto; lia.
  Qed.

  Theorem one_peak : values_rise_then_fall V T 0.
  Proof.
    intros best Hbest H j. split; intros.
    - destruct best; [lia|]. apply (signs 1 j 1 best); try apply H; lia.
    - apply (signs 1 best 1 j); try apply H; lia.
  Qed.
End Sequences.

(** Without closure, rising events are all that the corrected hypotheses ask. *)
Lemma closure_free o T : proper o T -> without_closure o T -> exists o',
  proper o' T /\ corrected o' T /\ forall V, obeys_equation_1 o V -> obeys_equation_1 o' V.
Proof.
  intros Hproper [Hzero Hevents].
  exists (Build_sequences (kinds o) (cost o) (closure_cost o) (P o) (P_nr o) (fun _ => 0)).
  split; [exact Hproper|]. split; [split; [exact Hevents|split]|].
  - intros t _. simpl. lra.
  - intros t Ht HT. assert (loss o (S t) <= loss o (S (S t))); [|unfold loss in *; simpl; lra].
    apply sum_le. intros e He. apply Qmult_le_compat_r; [apply Hevents; lia|now apply Hproper].
  - intros V HV t Ht. destruct (HV t Ht) as [H0 H1]. split; [|exact H1].
    simpl. rewrite H0, Hzero. ring.
Qed.

Section Models.
  Variables (m : model) (T : nat).
  Hypothesis Hm : valid m.
  Hypothesis Hbeliefs : has_beliefs (observed m) T.

  Lemma belief_step t : (1 <= t)%nat -> belief m (S t) = update m (belief m t).
  Proof. intros Ht. unfold belief. now replace (S t - 1)%nat with (S (t - 1)) by lia. Qed.

  Lemma model_obeys : obeys_equation_1 (observed m) (plan_value m).
  Proof.
    intros t Ht. split; [reflexivity|]. intros j. unfold plan_value, loss. cbn [observed P P_nr kinds cost].
    rewrite belief_step by easy. now replace (S t - 1)%nat with t by lia.
  Qed.

  Lemma belief_distribution t : (1 <= t <= T)%nat -> distribution m (belief m t).
  Proof.
    intros [Ht HT]. induction Ht as [|t Ht IH]; [apply Hm|].
    rewrite belief_step by easy. apply update_distribution; [easy|apply IH; lia|].
    pose proof (Hbeliefs (S t) ltac:(lia)) as H. cbn [observed P_nr] in H.
    replace (S t - 1)%nat with t in H by lia. lra.
  Qed.

  Lemma model_proper : proper (observed m) T.
  Proof.
    split; [easy|]. split; [|split; apply Hm].
    intros t Ht. apply chances_sum; [easy|]. apply belief_distribution. lia.
  Qed.
End Models.

Lemma and_for_models hypotheses conclusion :
  for_sequences hypotheses conclusion -> for_both hypotheses conclusion.
Proof.
  intros H. split; [easy|]. intros m T Hm Hbeliefs. apply H; auto using model_proper, model_obeys.
Qed.

Lemma and_without_closure conclusion :
  for_sequences corrected conclusion -> for_both without_closure conclusion.
Proof.
  intros H. apply and_for_models. intros o V T Hproper HV Hfree.
  destruct (closure_free o T Hproper Hfree) as (o' & ? & ? & ?). apply (H o'); auto.
Qed.
