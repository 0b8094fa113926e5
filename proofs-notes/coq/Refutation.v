(** Tests that settle, by computing, that a model meets a hypothesis or breaks a conclusion.

    Definitions.v computes a belief afresh wherever it is used, which takes time exponential in the
    period. The functions here remember each, and are proved to give the same numbers. *)

Require Export Validity.

Definition remember (n : nat) (f : nat -> Q) : nat -> Q := entry (tabulate n (fun i => Qred (f i))).

Lemma remember_at n f i : (i < n)%nat -> remember n f i == f i.
Proof. intros Hi. unfold remember, entry. rewrite nth_tabulate by easy. apply Qred_correct. Qed.

(** The test passes from [first] up to, but not at, [stop]. *)
Definition throughout (first stop : nat) (test : nat -> bool) : bool :=
  all (stop - first) (fun i => test (first + i)%nat).

Lemma throughout_true first stop test t :
  throughout first stop test = true -> (first <= t < stop)%nat -> test t = true.
Proof.
  intros H Ht. replace t with (first + (t - first))%nat by lia. apply (all_true _ _ H). lia.
Qed.

Section Tests.
  Variables (m : model) (T : nat).
  Notation n := (states m).
  Notation o := (observed m).

  (** ** Beliefs and values *)

  Definition next (b : nat -> Q) : nat -> Q := remember n (update m b).
  Definition b (t : nat) : nat -> Q := Nat.iter (t - 1) next (start m).

  Fixpoint value_from (x : nat -> Q) (j : nat) : Q :=
    match j with
    | O => value m x O
    | S j' => Qred (1 - sum (events m) (fun e => event_chance m x e * penalty m e)
                    + no_report m x * value_from (next x) j')
    end.

  Definition V (t j : nat) : Q := value_from (b t) j.

  Lemma next_is_update x y : same m x y -> same m (next x) (update m y).
  Proof.
    intros H s Hs. unfold next. rewrite remember_at by easy. apply Qdiv_comp; now apply dot_same.
  Qed.

  Lemma b_is_belief t : same m (b t) (belief m t).
  Proof. unfold b, belief. induction (t - 1)%nat; [easy|now apply next_is_update]. Qed.

  Lemma value_from_is_value j : forall x y, same m x y -> value_from x j == value m y j.
  Proof.
    induction j; intros x y H; cbn [value_from value]; [now rewrite (dot_same m x y _ _ H (same_refl _ _))|].
    rewrite Qred_correct, (IHj _ _ (next_is_update _ _ H)). unfold no_report, event_chance.
    rewrite (dot_same m x y _ _ H (same_refl _ _)).
    rewrite (sum_ext _ _ (fun e => dot m y (fun s => risk m s e) * penalty m e)); [easy|].
    intros. now rewrite (dot_same m x y _ _ H (same_refl _ _)).
  Qed.

  Lemma V_is_plan_value t j : V t j == plan_value m t j.
  Proof. apply value_from_is_value, b_is_belief. Qed.

  (** ** Hypotheses *)

  Definition chance (e t : nat) : Q := event_chance m (b (t - 1)) e.
  Definition quiet (t : nat) : Q := no_report m (b (t - 1)).
  Definition closing (t : nat) : Q := dot m (b t) (closure m).
  Definition L (t : nat) : Q := sum (events m) (fun e => chance e t * penalty m e).

  Lemma chance_is e t : chance e t == P o e t.
  Proof. now apply dot_same; [apply b_is_belief|]. Qed.

  Lemma quiet_is t : quiet t == P_nr o t.
  Proof. now apply dot_same; [apply b_is_belief|]. Qed.

  Lemma closing_is t : closing t == P_closure o t.
  Proof. now apply dot_same; [apply b_is_belief|]. Qed.

  Lemma L_is t : L t == loss o t.
  Proof. apply sum_ext. intros. now rewrite chance_is. Qed.

  Definition rises (first : nat) (x : nat -> Q) : bool := throughout first T (fun t => x t <=? x (S t)).

  Lemma rises_sound first x y : (forall t, x t == y t) -> rises first x = true -> rising T first y.
  Proof. intros E H t Ht. rewrite <- !E. apply Qle_bool_iff, (throughout_true _ _ _ t H Ht). Qed.

  Lemma has_beliefs_if : throughout 2 (S T) (fun t => 0 <? quiet t) = true -> has_beliefs o T.
  Proof. intros H t Ht. rewrite <- quiet_is. apply Qlt_bool_true, (throughout_true _ _ _ t H). lia. Qed.

  Lemma events_rising_if : all (events m) (fun e => rises 2 (chance e)) = true -> events_rising o T.
  Proof. intros H e He. exact (rises_sound _ _ _ (chance_is e) (all_true _ _ H e He)). Qed.

  Lemma closure_rising_if : rises 1 closing = true -> closure_rising o T.
  Proof. apply rises_sound, closing_is. Qed.

  Lemma joint_closure_rising_if :
    rises 2 (fun t => quiet t * closing t) = true -> joint_closure_rising o T.
  Proof. apply rises_sound. intros. now rewrite quiet_is, closing_is. Qed.

  Lemma penalty_order_if :
    all (events m) (fun e => closure_penalty m <=? penalty m e) = true -> penalty_order o.
  Proof. intros H e He. apply Qle_bool_iff, (all_true _ _ H e He). Qed.

  Definition closure_step (t : nat) : Q := closure_penalty m * (closing (S t) - closing t).

  Lemma alpha_bound_if :
    throughout 2 T (fun t => closure_step t <=? L (S t) - L t) = true -> alpha_bound o T.
  Proof.
    intros H t Ht. rewrite <- !closing_is, <- !L_is. apply Qle_bool_iff, (throughout_true _ _ _ t H Ht).
  Qed.

  Lemma alpha_bound_shifted_if :
    throughout 1 (T - 1) (fun t => closure_step t <=? L (S (S t)) - L (S t)) = true ->
    alpha_bound_shifted o T.
  Proof.
    intros H t Ht HT. rewrite <- !closing_is, <- !L_is.
    apply Qle_bool_iff, (throughout_true _ _ _ t H). lia.
  Qed.

  (** ** Conclusions, each broken at a given t, for some j *)

  Ltac at_some j H := intros (j & _ & H)%any_true; passed; rewrite ?V_is_plan_value in *.

  Definition sooner_turns_worse (t : nat) : bool :=
    any T (fun j => (1 <=? t)%nat && (t + j + 2 <=? T)%nat &&
      (V t (S j) <=? V t j) && (V (S t) j <? V (S t) (S j))).

  Definition later_was_worse (t : nat) : bool :=
    any T (fun j => (1 <=? t)%nat && (t + j + 2 <=? T)%nat &&
      (V (S t) j <=? V (S t) (S j)) && (V t (S j) <? V t j)).

  Lemma sooner_stays_better_fails t :
    sooner_turns_worse t = true -> ~ sooner_stays_better (plan_value m) T.
  Proof.
    at_some j H. intros Hclaim. enough (plan_value m (S t) (S j) <= plan_value m (S t) j) by lra. auto.
  Qed.

  Lemma later_was_better_fails t : later_was_worse t = true -> ~ later_was_better (plan_value m) T.
  Proof. at_some j H. intros Hclaim. enough (plan_value m t j <= plan_value m t (S j)) by lra. auto. Qed.

  (** The paper's t is that of the premise, which in the second half is the later period. *)
  Lemma preferences_persist_fails t :
    sooner_turns_worse t || later_was_worse (t - 1) = true -> ~ preferences_persist (plan_value m) T.
  Proof.
    intros [H%sooner_stays_better_fails|H%later_was_better_fails]%orb_prop [Hsooner Hlater]; auto.
  Qed.

  Lemma each_further_wait_loses_fails t :
    any T (fun j => (1 <=? t)%nat && (t + j <? T)%nat && (V t 1 <=? V t 0) && (V t j <? V t (S j))) = true ->
    ~ each_further_wait_loses (plan_value m) T.
  Proof. at_some j H. intros Hclaim. enough (plan_value m t (S j) <= plan_value m t j) by lra. auto. Qed.

  Lemma one_wait_beats_longer_fails t :
    any T (fun j => (1 <=? t)%nat && (2 <=? j)%nat && (t + j <=? T)%nat &&
      (V t 1 <=? V t 0) && (V t 1 <? V t j)) = true ->
    ~ one_wait_beats_longer (plan_value m) T.
  Proof. at_some j H. intros Hclaim. enough (plan_value m t j <= plan_value m t 1) by lra. auto. Qed.

  Definition turns_wrongly (v : nat -> Q) : bool :=
    any T (fun best => all T (fun j => v j <=? v best) && any (T - 1) (fun j =>
      if (j <? best)%nat then (1 <=? j)%nat && (v (S j) <? v j) else v j <? v (S j))).

  Lemma values_rise_then_fall_fails :
    turns_wrongly (remember T (V 1)) = true -> ~ values_rise_then_fall (plan_value m) T 1.
  Proof.
    assert (E : forall j, (j < T)%nat -> remember T (V 1) j == plan_value m 1 j)
      by (intros; now rewrite remember_at, V_is_plan_value).
    intros (best & Hbest & [Hall (j & Hj & Hturn)%any_true]%andb_prop)%any_true Hclaim.
    destruct (Hclaim best Hbest) with (j := j) as [Hrise Hfall].
    - intros i Hi. rewrite <- !E by easy. apply Qle_bool_iff, (all_true _ _ Hall i Hi).
    - clear Hall. destruct (Nat.ltb_spec j best); passed; rewrite !E in * by lia;
        [specialize (Hrise ltac:(lia))|specialize (Hfall ltac:(lia) ltac:(lia))]; lra.
  Qed.

  Lemma distribution_if t :
    all n (fun s => 0 <=? b t s) && (sum n (b t) =? 1) = true -> distribution m (belief m t).
  Proof.
    intros H. passed. split; [intros s Hs; rewrite <- (b_is_belief t s Hs); now passed|].
    now rewrite <- (sum_ext _ _ _ (b_is_belief t)).
  Qed.

  (** Eqs. (2) and (3) both have this form. *)
  Lemma closed_form_fails t j u :
    (V t j =? 1 + dot m (b t) u) = false -> ~ plan_value m t j == 1 + dot m (belief m t) u.
  Proof.
    intros H%Qeq_bool_neq. now rewrite <- V_is_plan_value, <- (dot_same m _ _ u u (b_is_belief t)).
  Qed.
End Tests.
