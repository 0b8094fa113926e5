(** The rules of version 2: cones, and a rise to the horizon. *)

Require Export TailRules.

Section KeptSigns.
  Variable m : model.
  Hypothesis Hm : valid m.
  Notation n := (states m).
  Notation "x · u" := (dot m x u) (at level 30).

  Lemma dot_combination x count (a : nat -> Q) (v : nat -> nat -> Q) :
    x · (fun s => sum count (fun l => a l * v l s)) == sum count (fun l => a l * x · v l).
  Proof.
    unfold dot.
    rewrite (sum_ext n _ (fun s => sum count (fun l => x s * (a l * v l s)))).
    - rewrite sum_swap. apply sum_ext. intros l _. apply sum_scale. intros. ring.
    - intros s _. symmetry. now apply sum_scale.
  Qed.

  Section OneCone.
    Variables (first stride count : nat) (v M : nat -> nat -> Q) (u : nat -> Q).
    Hypothesis H : cone m first stride count v M u.

    (** A stride later, each face is at least its combination of the faces now. *)
    Lemma faces_later i j : (i < count)%nat -> (first <= j)%nat ->
      sum count (fun l => M i l * mass m j · v l) <= mass m (stride + j) · v i.
    Proof.
      intros Hi Hj. destruct H as (_ & _ & _ & _ & A & HA & Hstep).
      rewrite mass_shift, <- dot_combination. apply (ahead_le m Hm A first); auto.
      intros s Hs Hin. now apply (Hstep s Hs Hin).
    Qed.

    Lemma by_strides (P : nat -> Prop) :
      (forall j, (first <= j < first + stride)%nat -> P j) ->
      (forall j, (first <= j)%nat -> P j -> P (stride + j)%nat) ->
      forall j, (first <= j)%nat -> P j.
    Proof.
      intros Hfirst Hlater j. induction j as [j IH] using lt_wf_ind. intros Hj.
      destruct H as (Hstride & _). destruct (le_lt_dec (first + stride) j); [|apply Hfirst; lia].
      replace j with (stride + (j - stride))%nat by lia. apply Hlater; [|apply IH]; lia.
    Qed.

    Lemma stays_inside : forall j, (first <= j)%nat -> forall i, (i < count)%nat -> 0 <= mass m j · v i.
    Proof.
      pose proof H as (_ & _ & Hweights & Hinside & _).
      apply (by_strides (fun j => forall i, (i < count)%nat -> 0 <= mass m j · v i)); [auto|].
      intros j Hj IH i Hi. eapply Qle_trans; [|now apply faces_later].
      apply sum_nonneg. intros l Hl. apply Qmult_le_0_compat; auto.
    Qed.

    Lemma first_face_below j : (first <= j)%nat -> mass m j · v O <= mass m j · u.
    Proof.
      intros Hj. destruct H as (_ & _ & _ & _ & A & HA & Hstep).
      apply (ahead_le m Hm A first); auto. intros s Hs Hin. apply (Hstep s Hs Hin).
    Qed.

    Theorem cone_sound j : (first <= j)%nat -> 0 <= mass m j · u.
    Proof.
      intros Hj. eapply Qle_trans; [|now apply first_face_below]. apply stays_inside; [easy|apply H].
    Qed.

    Theorem cone_strict : strict_cone m first stride v M -> forall j, (first <= j)%nat -> 0 < mass m j · u.
    Proof.
      intros [Hweight Hfirst] j Hj. eapply Qlt_le_trans; [|now apply first_face_below].
      revert j Hj. apply (by_strides (fun j => 0 < mass m j · v O)); [easy|]. intros j Hj IH.
      pose proof H as (_ & Hcount & Hweights & _).
      eapply Qlt_le_trans; [|now apply faces_later].
      eapply Qlt_le_trans; [|apply (sum_term count _ O); [|easy]]; simpl; [nra|].
      intros l Hl. apply Qmult_le_0_compat; [auto|now apply stays_inside].
    Qed.
  End OneCone.

  Theorem ladder_strict cutoff shift root roots u j :
    ladder m cutoff shift (root :: roots) u -> 0 < root -> 0 < mass m cutoff · u ->
    (cutoff <= j)%nat -> 0 < mass m j · u.
  Proof.
    intros (_ & _ & H) Hroot Hfirst Hj. induction Hj as [|j Hj IH]; [easy|].
    pose proof (ladder_sound m Hm _ _ _ _ H j Hj) as Hnext. rewrite rung in Hnext. nra.
  Qed.

  Lemma never_gaining cutoff j : never_negative m cutoff (fun s => - gain m s) ->
    (cutoff <= j)%nat -> worth m j <= worth m cutoff.
  Proof.
    intros H Hj. induction Hj as [|j Hj IH]; [lra|]. rewrite (worth_step m Hm).
    specialize (H j Hj). rewrite (dot_affine m _ 0 (-1) (gain m)) in H by (intros; ring). lra.
  Qed.

  Lemma always_gaining cutoff i j : always_positive m cutoff (gain m) ->
    (cutoff <= i < j)%nat -> worth m i < worth m j.
  Proof.
    intros H [Hi Hj]. induction Hj as [|j Hj IH]; rewrite (worth_step m Hm).
    - specialize (H i Hi). lra.
    - specialize (H j ltac:(lia)). lra.
  Qed.
End KeptSigns.
