(** Each statement of PolicyStatements.v, proved. *)

Require Export Potential Examples.

(** Both bounds on the expected cost come from one induction, with a [sign] of 1 or -1. *)
Section EitherBound.
  Variables (m : facility) (g : Q) (h : nat -> Q) (rule : list news -> result -> option nat) (sign B : Q).
  Hypothesis Hm : valid_facility m.
  Notation n := (states m).
  Notation "x · u" := (dot m x u) (at level 30).
  Notation potential := (potential m 0 g h).

  Definition fits (j : result) (gap : option nat) : Prop :=
    (forall k, inside gap k -> capped m 0 g h sign j k B) /\
    forall due, gap = Some due -> (1 <= due)%nat /\ 0 <= sign * (F m 0 g h j due - relative_cost h j).

  Hypothesis Hrule : forall past j, is_result m j -> fits j (rule past j).

  Definition anew T past j : Q := beginning m j · cost_from m rule T past (rule past j) 0.

  Lemma one_period T past gap j k :
    unseen m j k · cost_from m rule (S T) past gap k
    == unseen m j k · period_cost m
       + sum (events m) (fun e => event_chance m (unseen m j k) e * anew T (Event e :: past) Reopened)
       + unseen m j (S k) · (fun s =>
           if is_due gap (S k) then visit_cost m s + anew T (Visit s :: Quiet :: past) (Found s)
           else cost_from m rule T (Quiet :: past) gap (S k) s).
  Proof.
    assert (Hevents : forall w, sum (events m) (fun e => event_chance m (unseen m j k) e * w e)
                                == unseen m j k · (fun s => sum (events m) (fun e => risk m s e * w e)))
      by (intros; apply sum_associate).
    rewrite Hevents, unseen_step, <- !dot_plus.
    apply dot_ext. intros s Hs. cbn [cost_from]. unfold period_cost, backward.
    apply Qplus_comp; [|reflexivity]. rewrite <- Qplus_assoc. apply Qplus_comp; [reflexivity|].
    rewrite <- (Qmult_1_l (sum _ (fun e => _ * penalty m e))), <- (Qmult_1_l (sum _ (fun e => _ * anew _ _ _))).
    apply sum_linear. intros. unfold anew. ring.
  Qed.

  Lemma weighted_le count (weight value : nat -> Q) c :
    (forall i, (i < count)%nat -> 0 <= weight i /\ c <= sign * value i) ->
    c * sum count weight <= sign * sum count (fun i => weight i * value i).
  Proof.
    intros H. rewrite <- (sum_scale _ c weight (fun i => c * weight i)) by reflexivity.
    rewrite <- (sum_scale _ sign _ (fun i => sign * (weight i * value i))) by reflexivity.
    apply sum_le. intros i Hi. specialize (H i Hi). nra.
  Qed.

  Definition on_course (T : nat) : Prop := forall past gap j k,
    is_result m j -> fits j gap -> inside gap (S k) ->
    (sign * g * periods T - B) * lasting m j k
    <= sign * (unseen m j k · cost_from m rule T past gap k - potential j k).

  Lemma from_a_result T past j : on_course T -> is_result m j ->
    sign * g * periods T - B <= sign * (anew T past j - relative_cost h j).
  Proof.
    intros H Hj. pose proof (Hrule past j Hj) as Hfits. specialize (H past (rule past j) j O Hj Hfits).
    rewrite lasting_0, potential_0, Qmult_1_r in H by easy. apply H.
    destruct Hfits as [_ Hdue], (rule past j) as [due|]; [now apply Hdue|easy].
  Qed.

  Lemma always_on_course T : on_course T.
  Proof.
    induction T as [|T IH]; intros past gap j k Hj Hfits Hk.
    { assert (unseen m j k · cost_from m rule 0 past gap k == 0) as -> by (apply sum_zero; intros; simpl; ring).
      assert (Hcap : capped m 0 g h sign j k B) by (apply Hfits; destruct gap; simpl in *; [lia|easy]).
      unfold capped in Hcap. change (periods 0) with 0. lra. }
    rewrite one_period, potential_step, periods_S.
    pose proof (lasting_step m Hm j k) as Hlasting. set (c := sign * g * periods T - B).
    assert (Hevents := weighted_le (events m) (event_chance m (unseen m j k))
                         (fun e => anew T (Event e :: past) Reopened) c).
    lapply Hevents; [clear Hevents; intros Hevents|].
    2: { intros e He. split; [now apply event_chance_nonneg|].
         pose proof (from_a_result T (Event e :: past) Reopened IH I) as H. simpl in H. unfold c. lra. }
    set (later := unseen m j (S k) · _).
    enough (c * lasting m j (S k) <= sign * (later - potential j (S k)))
      by (unfold c in *; rewrite Hlasting; lra).
    unfold later. destruct (is_due gap (S k)) eqn:Hdue.
    - destruct gap as [due|]; [apply Nat.eqb_eq in Hdue; subst due|easy].
      destruct Hfits as [_ Hgap], (Hgap _ eq_refl) as [_ Hslack].
      pose (beyond s := anew T (Visit s :: Quiet :: past) (Found s) - h s).
      assert (Hfound : c * lasting m j (S k) <= sign * unseen m j (S k) · beyond).
      { apply weighted_le. intros s Hs. split; [now apply unseen_nonneg|].
        exact (from_a_result T _ (Found s) IH Hs). }
      rewrite (dot_linear m _ 1 1 (visiting m 0 h) beyond) by (intros; unfold visiting, beyond; ring).
      unfold Potential.potential. lra.
    - apply IH; [easy..|]. destruct gap as [due|]; [|easy]. apply Nat.eqb_neq in Hdue. simpl in *. lia.
  Qed.
End EitherBound.

Lemma relative_costs_bounded m h :
  exists C, forall j, is_result m j -> - C <= relative_cost h j <= C.
Proof.
  destruct (bounded (states m) h) as (C & ? & HC). exists C. intros [s|] Hj; simpl; [auto|lra].
Qed.

Theorem tails_cover_every_gap_holds : tails_cover_every_gap.
Proof. intros m surcharge g h Hm. now apply tails_cover. Qed.

Theorem no_rule_costs_less_holds : no_rule_costs_less.
Proof.
  intros m g h Hm H. destruct (capped_above m Hm 0 g h H) as [B HB], (relative_costs_bounded m h) as [C HC].
  exists (B + C). intros rule first T Hallowed Hfirst.
  assert (Hrule : forall past j, is_result m j -> fits m g h 1 B j (rule past j)).
  { intros past j Hj. specialize (Hallowed past j Hj). split.
    - intros k Hk. apply HB; [easy|]. destruct (rule past j) as [due|].
      + apply (in_time_sooner m k due); [apply Hallowed|easy].
      + unfold in_time. now rewrite Hallowed.
    - intros due Hdue. rewrite Hdue in Hallowed. specialize (H j due Hj Hallowed).
      destruct Hm, Hallowed. split; [lia|lra]. }
  pose proof (always_on_course m g h rule 1 B Hm Hrule T) as Hcourse.
  pose proof (from_a_result m g h rule 1 B Hm Hrule T [] first Hcourse Hfirst) as Hcost.
  specialize (HC first Hfirst). unfold anew in Hcost. unfold expected_cost. lra.
Qed.

Theorem the_policy_costs_no_more_holds : the_policy_costs_no_more.
Proof.
  intros m g h policy Hm H. destruct (relative_costs_bounded m h) as [C HC].
  destruct (one_bound_for_results m (fun j B => forall k, inside (policy j) k -> capped m 0 g h (-1) j k B))
    as [B HB]; [eauto using capped_raise|eauto using capped_below|].
  exists (B + C). intros first T Hfirst.
  assert (Hrule : forall (past : list news) j, is_result m j -> fits m g h (-1) B j (policy j)).
  { intros _ j Hj. split; [auto|]. intros due Hdue. specialize (H j Hj). rewrite Hdue in H.
    destruct Hm, H as [[? _] ?]. split; [lia|lra]. }
  pose proof (always_on_course m g h (fun _ => policy) (-1) B Hm Hrule T) as Hcourse.
  pose proof (from_a_result m g h (fun _ => policy) (-1) B Hm Hrule T [] first Hcourse Hfirst) as Hcost.
  specialize (HC first Hfirst). unfold anew in Hcost. unfold expected_cost. lra.
Qed.

(** * The examples *)

Ltac each_number := intros; cbn [states events chain wearing listed length] in *; by_cases.

Lemma wearing_valid visit_fee latest :
  in_time (wearing visit_fee latest) 1 -> valid_facility (wearing visit_fee latest).
Proof. intros H. constructor; [constructor; each_number|each_number|apply le_n|exact H]. Qed.

Ltac each_state := intros [|[|]] Hs _; [compute_it..|cbn in Hs; lia].
Ltac all_ahead := exists (fun _ => True); split; [now repeat split|each_state].

(** Every cycle of [wearing] begins alike, and one ladder shows that no gap after 1 gains. *)
Ltac by_no_gain :=
  intros j _; exists 1%nat; split; [apply le_n|split];
  [apply no_gain; left; exists O, [1#2]; destruct j; (repeat split; [easy|easy|lia|all_ahead])
  |intros k Hk; replace k with 1%nat by (cbn in Hk; lia); now destruct j].

Ltac by_gap_1 := intros j _; destruct j; repeat split; cbn; lia.

Theorem policy_hypotheses_are_met_holds : policy_hypotheses_are_met.
Proof.
  split; [|split]; exists (fun _ => 0); (split; [apply wearing_valid; cbn; auto|split]).
  - intros j _. exists 3%nat. split; [cbn; lia|]. split; [now apply all_gaps|].
    intros k Hk. cbn in Hk. each k; destruct j; compute_it.
  - by_gap_1.
  - by_no_gain.
  - by_gap_1.
  - intros j _. exists 1%nat. split; [apply le_n|split].
    + apply (bounded_gain _ _ _ _ _ _ (entry [4; 0])); [| |now destruct j].
      * exists O, (fun _ => True). split; [lia|]. split; [now repeat split|each_state].
      * left. exists O, []. split; [lia|all_ahead].
    + intros k Hk. replace k with 1%nat by (cbn in Hk; lia). now destruct j.
  - intros j _. split; [easy|]. exists 1%nat, (entry [4; 0]). split; [|now destruct j].
    exists O, (fun _ => True). split; [lia|]. split; [now repeat split|each_state].
Qed.

Theorem expected_cost_is_as_by_hand_holds : expected_cost_is_as_by_hand.
Proof. reflexivity. Qed.
