(** The rule that the certificate of a regret rests on. *)

Require Export Linearity.

Lemma most_bounds least p greatest x : least <= p <= greatest -> p * x <= most least greatest x.
Proof.
  intros H. unfold most. destruct (Qle_bool x 0) eqn:Hx; [apply Qle_bool_iff in Hx; nra|].
  assert (~ x <= 0) by (rewrite <- Qle_bool_iff, Hx; easy). nra.
Qed.

(** p h = level (p 1) + p (h - level), and each term of that is greatest at an end of its range. *)
Lemma sum_below_most count (least p greatest h : nat -> Q) level :
  (forall i, (i < count)%nat -> least i <= p i <= greatest i) ->
  sum count (fun i => p i * h i)
  <= level * sum count p + sum count (fun i => most (least i) (greatest i) (h i - level)).
Proof.
  intros H. rewrite (sum_linear count level 1 p (fun i => p i * (h i - level))) by (intros; ring).
  rewrite Qmult_1_l. apply Qplus_le_r, sum_le. intros. now apply most_bounds, H.
Qed.

Lemma sum_gap count (f g : nat -> Q) i : (forall i, (i < count)%nat -> f i <= g i) -> (i < count)%nat ->
  g i - f i <= sum count g - sum count f.
Proof.
  intros H Hi. assert (Hsum : sum count (fun i => g i - f i) == 1 * sum count g + -1 * sum count f)
    by (apply sum_linear; intros; ring).
  enough (g i - f i <= sum count (fun i => g i - f i)) by lra.
  apply (sum_term count (fun i => g i - f i)); [|easy]. intros j Hj. specialize (H j Hj). lra.
Qed.

Section DriftingValue.
  Variables (m low high : model) (A : nat -> Prop) (truth : nat -> model).
  Hypothesis Hpossible : possible m low high A.
  Hypothesis Hwithin : forall t, within m low high (truth t).
  Notation n := (states m).
  Notation now t := (varied m (truth t)).
  Notation below := (below m A).
  Notation covers := (covers m low high A).
  Notation held := (held m low high A).

  Lemma valid_now t : valid (now t).
  Proof. apply Hwithin. Qed.

  (** The value of j waits from time t, in a state that is known. *)
  Fixpoint known (t j s : nat) : Q :=
    match j with
    | O => inspecting m s
    | S j' => 1 - exposure (now t) s + backward (now t) (known (S t) j') s
    end.

  Lemma drifting_linear j : forall t b, distribution m b ->
    drifting (fun t => now t) t b j == dot m b (known t j).
  Proof.
    induction j; intros t b Hb; [exact (value_linear (now t) (valid_now t) O b Hb)|].
    exact (wait_linear (now t) (valid_now t) (fun b' => drifting _ (S t) b' j) _ b (IHj (S t)) Hb).
  Qed.

  (** ** One move *)

  Lemma stays_possible t s s' : (s < n)%nat -> (s' < n)%nat -> A s -> A s' \/ move (truth t) s s' == 0.
  Proof.
    intros Hs Hs' Hin. destruct (Hwithin t) as (Hvalid & Hmoves & Hrisks & _).
    pose proof (moves_positive _ Hvalid s s' Hs Hs') as Hpositive. pose proof (rows_sum _ Hvalid s Hs) as Hrow.
    pose proof (Hmoves s s' Hs Hs'). cbn in Hpositive, Hrow.
    destruct (proj2 Hpossible s s' Hs Hs' Hin) as [|[|[]]]; [now left|right; lra|right].
    pose proof (sum_gap n (move low s) (move (truth t) s) s' (fun i Hi => proj1 (Hmoves s i Hs Hi)) Hs').
    pose proof (sum_le _ _ _ (fun e He => proj1 (Hrisks s e Hs He))). lra.
  Qed.

  Lemma backward_below t h u : below h u -> below (backward (now t) h) (backward (now t) u).
  Proof.
    intros H s Hs Hin. apply sum_le. intros s' Hs'. pose proof (moves_positive _ (valid_now t) s s' Hs Hs').
    cbn in *. destruct (stays_possible t s s' Hs Hs' Hin) as [Hin'| ->]; [specialize (H s' Hs' Hin'); nra|lra].
  Qed.

  Lemma covers_sound t reward ends h u : covers reward ends h u ->
    below (fun s => reward + sum (events m) (fun e => risk (truth t) s e * ends e) + backward (now t) h s) u.
  Proof.
    intros H s Hs Hin. destruct (H s Hs Hin) as [level Hlevel], (Hwithin t) as (Hvalid & Hmoves & Hrisks & _).
    pose proof (sum_below_most n _ _ _ h level (fun i => Hmoves s i Hs)).
    pose proof (sum_below_most (events m) _ _ _ ends level (fun e => Hrisks s e Hs)).
    pose proof (rows_sum _ Hvalid s Hs). unfold backward, dot. cbn in *.
    nra.
  Qed.

  (** ** After the two periods part *)

  Section Side.
    Variables (sign : Q) (ends : nat -> Q) (W : nat -> nat -> Q) (K : nat) (tail : bool).
    Hypothesis Hends : forall t e, (e < events m)%nat -> - sign * penalty (truth t) e <= ends e.
    Hypothesis Htotals : totals m low high A sign ends W K tail.

    Lemma one_more_wait t j h u : below (fun s => sign * known (S t) j s) h -> covers sign ends h u ->
      below (fun s => sign * known t (S j) s) u.
    Proof.
      intros Hh Hu s Hs Hin. pose proof (covers_sound t _ _ _ _ Hu s Hs Hin) as Hmove.
      pose proof (backward_below t _ _ Hh s Hs Hin) as Hlater.
      assert (Hscale : backward (now t) (fun s => sign * known (S t) j s) s
                       == sign * backward (now t) (known (S t) j) s) by (apply sum_scale; intros; ring).
      assert (Hloss : - sign * exposure (now t) s <= sum (events m) (fun e => risk (truth t) s e * ends e)).
      { unfold exposure. rewrite <- (sum_scale _ (- sign) _ _ (fun _ _ => Qeq_refl _)). apply sum_le. intros e He.
        pose proof (risks_positive _ (valid_now t) s e Hs He). specialize (Hends t e He). cbn in *. nra. }
      cbn [known] in *. lra.
    Qed.

    Lemma totals_sound j : forall t, (j <= K)%nat \/ tail = true ->
      below (fun s => sign * known t j s) (W (Nat.min j K)).
    Proof.
      destruct Htotals as (Hfirst & Hstep & Htail). induction j; intros t Hj; [exact Hfirst|].
      apply (one_more_wait t j (W (Nat.min j K))); [apply IHj; intuition lia|].
      destruct (Nat.lt_ge_cases j K).
      - rewrite !Nat.min_l by lia. now apply Hstep.
      - rewrite !Nat.min_r by lia. apply Htail. intuition lia.
    Qed.
  End Side.

  (** What i waits from time t gain on j waits. *)
  Definition lead (t i j s : nat) : Q := known t i s - known t j s.

  Lemma later_lead W K tail t j : later_totals m low high A W K tail -> (j <= K)%nat \/ tail = true ->
    below (lead t j 0) (fun s => W (Nat.min j K) s - inspecting m s).
  Proof.
    intros H Hj s Hs Hin. enough (1 * known t j s <= W (Nat.min j K) s) by (unfold lead; cbn [known]; lra).
    refine (totals_sound _ _ _ _ _ _ H j t Hj s Hs Hin).
    intros t' e He. pose proof (proj2 (proj2 (proj2 (Hwithin t'))) e He). lra.
  Qed.

  Lemma earlier_lead U K tail t j : earlier_totals m low high A U K tail -> (j <= K)%nat \/ tail = true ->
    below (lead t 0 j) (fun s => U (Nat.min j K) s + inspecting m s).
  Proof.
    intros H Hj s Hs Hin. enough (-1 * known t j s <= U (Nat.min j K) s) by (unfold lead; cbn [known]; lra).
    refine (totals_sound _ _ _ _ _ _ H j t Hj s Hs Hin).
    intros t' e He. pose proof (proj2 (proj2 (proj2 (Hwithin t'))) e He). lra.
  Qed.

  (** ** Before they part, what one earns or pays the other does too *)

  Lemma lead_step t i j s : lead t (S i) (S j) s == backward (now t) (lead (S t) i j) s.
  Proof.
    unfold backward at 1. rewrite (dot_linear _ _ 1 (-1) (known (S t) i) (known (S t) j)) by (intros; unfold lead; ring).
    unfold lead. cbn [known]. unfold backward. ring.
  Qed.

  Lemma below_trans h u v : below h u -> below u v -> below h v.
  Proof. intros H H' s Hs Hin. apply (Qle_trans _ (u s)); auto. Qed.

  Lemma held_sound regret t : forall i j h, held regret t h -> below (lead t i j) h ->
    lost m truth (t + j) (t + i) <= regret.
  Proof.
    pose proof (start_distribution _ (valid_now O)) as Hstart.
    induction t; intros i j h (u & Hu & H) Hlead; pose proof (below_trans _ _ _ Hlead Hu) as Hbelow.
    - unfold lost. cbn [Nat.add]. rewrite !drifting_linear by exact Hstart.
      pose proof (dot_linear m (start m) 1 (-1) (known 0 i) (known 0 j) (lead 0 i j) ltac:(intros; unfold lead; ring)).
      enough (dot m (start m) (lead 0 i j) <= dot m (start m) u) by lra.
      apply sum_le. intros s Hs. pose proof (proj1 Hstart s Hs). cbn in *.
      destruct (proj1 Hpossible s Hs) as [Hin| ->]; [specialize (Hbelow s Hs Hin); nra|lra].
    - destruct H as (v & Hcovers & Hheld). rewrite !Nat.add_succ_comm. apply (IHt _ _ v Hheld).
      intros s Hs Hin. pose proof (covers_sound t _ _ _ _ Hcovers s Hs Hin) as Hmove. cbv beta in Hmove.
      rewrite sum_zero in Hmove by (intros; ring). rewrite lead_step.
      pose proof (backward_below t _ _ Hbelow s Hs Hin). lra.
  Qed.

  Lemma constant_carries c k : 0 <= c -> forall t i j,
    below (lead (k + t) i j) (fun _ => c) -> below (lead t (k + i) (k + j)) (fun _ => c).
  Proof.
    intros Hc. induction k; intros t i j H; [exact H|]. rewrite Nat.add_succ_comm in H.
    intros s Hs Hin. cbn [Nat.add]. rewrite lead_step.
    apply (Qle_trans _ _ _ (backward_below t _ _ (IHk _ _ _ H) s Hs Hin)).
    unfold backward, dot. rewrite (sum_scale _ c (move (now t) s)) by (intros; ring).
    pose proof (rows_sum _ (valid_now t) s Hs).
    pose proof (sum_nonneg _ _ (fun e => risks_positive _ (valid_now t) s e Hs)).
    nra.
  Qed.

  (** ** The rules *)

  Theorem regret_sound W U K tail period regret rival : 0 <= regret ->
    later_totals m low high A W K tail -> earlier_totals m low high A U period false ->
    (forall k, (1 <= k <= K)%nat -> held regret period (fun s => W k s - inspecting m s)) ->
    (forall k, (1 <= k <= period)%nat -> held regret (period - k) (fun s => U k s + inspecting m s)) ->
    (rival <= period + K)%nat \/ tail = true /\ (1 <= K)%nat ->
    lost m truth period rival <= regret.
  Proof.
    intros Hregret HW HU Hlater Hearlier Hrival.
    destruct (Nat.lt_total rival period) as [Hless|[->|Hmore]]; [|unfold lost; lra|].
    - pose proof (earlier_lead U period false rival (period - rival) HU ltac:(lia)) as Hlead.
      specialize (Hearlier (period - rival)%nat ltac:(lia)).
      rewrite Nat.min_l in Hlead by lia. replace (period - (period - rival))%nat with rival in Hearlier by lia.
      pose proof (held_sound _ _ _ _ _ Hearlier Hlead) as H.
      now replace (rival + (period - rival))%nat with period in H by lia; rewrite Nat.add_0_r in H.
    - pose proof (later_lead W K tail period (rival - period) HW ltac:(intuition lia)) as Hlead.
      pose proof (held_sound _ _ _ _ _ (Hlater (Nat.min (rival - period) K) ltac:(lia)) Hlead) as H.
      now replace (period + (rival - period))%nat with rival in H by lia; rewrite Nat.add_0_r in H.
  Qed.

  Theorem never_sound U K last c regret rival period :
    earlier_totals m low high A U K true ->
    (forall t, (t < last)%nat -> held regret t (fun s => U K s + inspecting m s)) ->
    0 <= c -> below (fun s => U K s + inspecting m s) (fun _ => c) -> held regret last (fun _ => c) ->
    (rival + K <= period)%nat -> lost m truth period rival <= regret.
  Proof.
    intros HU Hearly Hc Hconstant Hlast Hperiod.
    pose proof (earlier_lead U K true rival (period - rival) HU ltac:(auto)) as Hlead.
    rewrite Nat.min_r in Hlead by lia. destruct (Nat.lt_ge_cases rival last) as [Hless|Hmore].
    - pose proof (held_sound _ _ _ _ _ (Hearly rival Hless) Hlead) as H.
      now replace (rival + (period - rival))%nat with period in H by lia; rewrite Nat.add_0_r in H.
    - replace rival with (last + (rival - last + 0))%nat by lia.
      replace period with (last + (rival - last + (period - rival)))%nat by lia.
      apply (held_sound _ _ _ _ _ Hlast), constant_carries; [easy|].
      replace (rival - last + last)%nat with rival by lia. exact (below_trans _ _ _ Hlead Hconstant).
  Qed.
End DriftingValue.
