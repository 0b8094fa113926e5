(** Each statement of Statements.v, proved. *)

Require Import ClosedForm Plans TailRules Examples.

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
