(** Each statement of Statements.v, proved. *)

Require Import ClosedForm Plans Cones Regret Examples.

Theorem theorem_3_holds : theorem_3.
Proof. intros m b j Hm [rank Hrank]. now apply (closed_form m Hm rank). Qed.

Theorem theorem_1_holds : theorem_1.
Proof.
  intros m b j Hm Hrank Hb Hzero Hj. rewrite (theorem_3_holds m b j Hm Hrank Hb Hj).
  apply Qplus_comp; [reflexivity|]. apply dot_ext. intros. unfold closure_sum. rewrite Hzero. ring.
Qed.

Theorem lemma_1_holds : lemma_1.
Proof. exact (and_without_closure _ persist). Qed.

Theorem theorem_2_holds : theorem_2.
Proof. exact (and_without_closure _ further_waits). Qed.

Theorem corollary_1_holds : corollary_1.
Proof. exact (and_without_closure _ longer_waits). Qed.

Theorem corollary_2_holds : corollary_2.
Proof. exact (and_without_closure _ one_peak). Qed.

Theorem lemma_2_corrected_holds : lemma_2_corrected.
Proof. apply and_for_models. intros o V T ? ? ?. now apply (persist o). Qed.

Theorem theorem_4_corrected_holds : theorem_4_corrected.
Proof. exact (and_for_models _ _ further_waits). Qed.

Theorem corollary_3_corrected_holds : corollary_3_corrected.
Proof. exact (and_for_models _ _ longer_waits). Qed.

Theorem printed_fail_in_period_2_holds : printed_fail_in_period_2.
Proof. exists witness. split; [by_cases|]. split; [in_order|]. by_cases. Qed.

Theorem lemma_2_is_false_holds : lemma_2_is_false.
Proof.
  intros H. destruct printed_fail_in_period_2_holds as (m & Hm & _ & _ & _ & _ & _ & _ & Hb & Hp & ? & ? & _).
  pose proof (H m 4%nat Hm Hb Hp 2%nat O ltac:(lia) ltac:(lia) ltac:(lra)). lra.
Qed.

Theorem theorem_4_is_false_holds : theorem_4_is_false.
Proof.
  intros H. destruct printed_fail_in_period_2_holds as (m & Hm & _ & _ & _ & _ & _ & _ & Hb & Hp & ? & _ & ?).
  pose proof (H m 4%nat Hm Hb Hp 2%nat 1%nat ltac:(lia) ltac:(lia) ltac:(lra)). lra.
Qed.

Theorem corollary_3_is_false_holds : corollary_3_is_false.
Proof.
  intros H. destruct printed_fail_in_period_2_holds as (m & Hm & _ & _ & _ & _ & _ & _ & Hb & Hp & ? & _ & ?).
  pose proof (H m 4%nat Hm Hb Hp 2%nat 2%nat ltac:(lia) ltac:(lia) ltac:(lia) ltac:(lra)). lra.
Qed.

Theorem values_add_gains_holds : values_add_gains.
Proof. intros m j Hm. now apply worth_step. Qed.

Theorem rule_falling_holds : rule_falling.
Proof. intros m cutoff shift roots j Hm. now apply falling. Qed.

Theorem rule_ceiling_holds : rule_ceiling.
Proof. intros m w cutoff M j Hm. now apply under_ceiling. Qed.

Theorem rule_below_limit_holds : rule_below_limit.
Proof. intros m w cutoff shift roots j Hm. now apply below_limit. Qed.

Theorem rule_never_holds : rule_never.
Proof. split; intros; eauto using strictly_below, limit_is_approached. Qed.

Theorem rule_unbounded_holds : rule_unbounded.
Proof. intros m bound Hm. now apply unbounded. Qed.

Theorem ladders_keep_signs_holds : ladders_keep_signs.
Proof.
  intros m cutoff shift roots u Hm H. split; [intros j; now apply (ladder_sound m Hm _ shift roots)|].
  destruct roots as [|root roots]; [easy|]. intros Hroot Hfirst j. now apply (ladder_strict m Hm _ shift root roots).
Qed.

Theorem cones_keep_signs_holds : cones_keep_signs.
Proof.
  intros m first stride count v M u Hm H. split.
  - exact (cone_sound m Hm _ _ _ _ _ _ H).
  - exact (cone_strict m Hm _ _ _ _ _ _ H).
Qed.

Theorem rules_from_signs_holds : rules_from_signs.
Proof.
  intros m cutoff j Hm Hj. split; [intros; now apply never_gaining|].
  split; [intros; now apply (always_gaining m Hm cutoff)|].
  intros w Hw. pose proof (limit_constant m Hm w cutoff j Hw).
  repeat split; [intros Hsign; specialize (Hsign j Hj); lra..|]. intros. now apply (limit_is_approached m Hm w cutoff).
Qed.

Theorem drifting_extends_value_holds : drifting_extends_value.
Proof. intros m t b j. revert t b. induction j; intros; simpl; now rewrite ?IHj. Qed.

Theorem rule_regret_holds : rule_regret.
Proof. intros m low high A truth W U K tail period regret rival ? ?. now apply regret_sound. Qed.

Theorem rule_regret_of_never_holds : rule_regret_of_never.
Proof. intros m low high A truth U K last c regret rival period ? ?. now apply never_sound. Qed.

Theorem hypotheses_without_closure_are_met_holds : hypotheses_without_closure_are_met.
Proof. exists (first_matrix 0). split; [by_cases|]. split; [in_order|]. by_cases. Qed.

Theorem corrected_hypotheses_are_met_holds : corrected_hypotheses_are_met.
Proof. exists (first_matrix 1). split; [by_cases|]. split; [in_order|]. by_cases. Qed.

Ltac everywhere := exists (fun _ => True); split; [now repeat split|by_cases].

Theorem tail_hypotheses_are_met_holds : tail_hypotheses_are_met.
Proof.
  split; [|split].
  - exists (single (1#2) 3), (fun _ => -2). split; [by_cases|].
    repeat split; try everywhere; try lia; compute_it.
  - exists (single (1#2) 0), (fun _ => 1). split; [by_cases|].
    repeat split; try everywhere; try lia; compute_it.
  - exists (single 0 1). split; [by_cases|]. exists (fun _ => true), O, O.
    split; [easy|]. split; [cbn; lia|]. by_cases.
Qed.

Theorem cone_hypotheses_are_met_holds : cone_hypotheses_are_met.
Proof.
  exists (single (1#2) 0), (fun _ _ => 1#2), (fun _ _ => 1#4). split; [by_cases|].
  assert (Hfirst : forall j, (0 <= j < 0 + 2)%nat -> j = O \/ j = 1%nat) by lia.
  repeat split; try lia; try easy.
  - intros j Hj i _. now destruct (Hfirst j Hj) as [->| ->].
  - exists (fun _ => True). split; [now repeat split|]. intros s Hs _.
    replace s with O by (cbn in Hs; lia). now split.
  - intros j Hj. now destruct (Hfirst j Hj) as [->| ->].
Qed.

Ltac bounds level := unfold below, covers; cases; try exists level; compute_it.
Ltac side level := split; [|split; [|try discriminate]]; bounds level.

(** The chance of the event is from 1/4 to 1/2, and the chance of staying from 1/2 to 3/4. *)
Theorem regret_hypotheses_are_met_holds : regret_hypotheses_are_met.
Proof.
  exists (single (1#2) 3), (listed [[1#2]] [[1#4]] [3] 0 [0] [1]), (listed [[3#4]] [[1#2]] [3] 0 [0] [1]),
    (fun _ => True), (single (1#2) 3), (fun _ _ => 1), (fun k _ => if (k =? 0)%nat then -1 else 0), 1.
  split; [split; now left|]. split; [split; by_cases|]. split; [easy|].
  split; [side 1|]. split; [side (-1)|]. split; [exists (fun _ _ => 1); side 1|].
  split; [exists (fun _ => 0); split; [bounds 0|]; exists (fun _ => 0); split; [bounds 0|]|split; [|easy]].
  - exists (fun _ => 0). split; [bounds 0|easy].
  - exists (fun _ => 1). split; [bounds 0|easy].
Qed.
