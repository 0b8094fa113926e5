(** What a certificate says that the rest of a cycle costs, beyond g a period.

    It is not divided by the chance of coming so far. Waiting preserves it, and a visit at an allowed
    gap does not lower it. *)

Require Export PolicyStatements Cones.

Lemma periods_S T : periods (S T) == periods T + 1.
Proof. apply count_S. Qed.

(** Finitely many bounds have a greatest. *)
Lemma one_bound n (P : nat -> Q -> Prop) :
  (forall i B B', B <= B' -> P i B -> P i B') -> (forall i, (i < n)%nat -> exists B, P i B) ->
  exists B, forall i, (i < n)%nat -> P i B.
Proof.
  intros Hraise. induction n as [|n IH]; intros H; [exists 0; lia|].
  destruct IH as [B HB]; [auto|]. destruct (H n) as [C HC]; [lia|].
  assert (exists D, B <= D /\ C <= D) as (D & ? & ?)
    by (destruct (Qlt_le_dec B C); [exists C|exists B]; lra).
  exists D. intros i Hi. destruct (Nat.eq_dec i n) as [->|]; [eauto|].
  apply (Hraise i B); [easy|apply HB; lia].
Qed.

Section Masses.
  Variable m : facility.
  Hypothesis Hm : valid_facility m.
  Notation n := (states m).
  Notation "x · u" := (dot m x u) (at level 30).

  Definition lasting (j : result) (k : nat) : Q := sum n (unseen m j k).

  Lemma cycle_valid j : is_result m j -> valid (cycle m j).
  Proof.
    intros Hj. destruct (chain_valid m Hm). constructor; try assumption.
    destruct j; [now apply (after_distribution m Hm)|assumption].
  Qed.

  Lemma unseen_nonneg j k s : is_result m j -> (s < n)%nat -> 0 <= unseen m j k s.
  Proof. intros Hj. exact (mass_nonneg _ (cycle_valid j Hj) k s). Qed.

  Lemma lasting_nonneg j k : is_result m j -> 0 <= lasting j k.
  Proof. intros Hj. apply (alive_share _ (cycle_valid j Hj) k). Qed.

  Lemma lasting_0 j : is_result m j -> lasting j 0 == 1.
  Proof. intros Hj. apply (cycle_valid j Hj). Qed.

  Lemma unseen_step j k u : unseen m j (S k) · u == unseen m j k · backward m u.
  Proof. apply adjoint. Qed.

  Lemma dot_plus x u v : x · (fun s => u s + v s) == x · u + x · v.
  Proof. rewrite (dot_linear m x 1 1 u v); intros; ring. Qed.

  Lemma dot_minus x u v : x · (fun s => u s - v s) == x · u - x · v.
  Proof. rewrite (dot_linear m x 1 (-1) u v); intros; ring. Qed.

  Lemma unseen_constant j k c : unseen m j k · (fun _ => c) == c * lasting j k.
  Proof. apply sum_scale. intros. ring. Qed.

  Lemma unseen_le j k u v : is_result m j -> (forall s, (s < n)%nat -> u s <= v s) ->
    unseen m j k · u <= unseen m j k · v.
  Proof. intros Hj H. apply (mass_le _ (cycle_valid j Hj) k). auto. Qed.

  Lemma event_chance_nonneg j k e : is_result m j -> (e < events m)%nat ->
    0 <= event_chance m (unseen m j k) e.
  Proof.
    intros Hj He. apply sum_nonneg. intros s Hs.
    apply Qmult_le_0_compat; [now apply unseen_nonneg|now apply (chain_valid m Hm)].
  Qed.

  Lemma lasting_step j k :
    lasting j k == lasting j (S k) + sum (events m) (event_chance m (unseen m j k)).
  Proof.
    change (lasting j (S k)) with (sum n (forward m (unseen m j k))). rewrite forward_total.
    unfold event_chance, no_report, dot. rewrite (sum_swap (events m) n).
    rewrite <- (Qmult_1_l (sum n (fun s => _ * _))), <- (Qmult_1_l (sum n (fun s => sum _ _))).
    apply sum_linear. intros s Hs.
    rewrite (sum_scale (events m) (unseen m j k s) (risk m s)) by reflexivity.
    pose proof (rows_sum m (chain_valid m Hm) s Hs). nra.
  Qed.

  Lemma holds_ahead_le j cutoff P k u v :
    is_result m j -> holds_ahead m j cutoff P -> (cutoff <= k)%nat -> (forall s, P s -> u s <= v s) ->
    unseen m j k · u <= unseen m j k · v.
  Proof.
    intros Hj (first & A & Hfirst & HA & H) Hk Huv.
    apply (ahead_le _ (cycle_valid j Hj) A first k); auto. lia.
  Qed.

  Lemma sign_is_kept j cutoff u k :
    is_result m j -> ladder_or_cone m j cutoff u -> (cutoff <= k)%nat -> 0 <= unseen m j k · u.
  Proof.
    intros Hj [(shift & roots & H)|(first & stride & count & v & M & Hfirst & H)] Hk.
    - exact (ladder_sound _ (cycle_valid j Hj) _ _ _ _ H k Hk).
    - apply (cone_sound _ (cycle_valid j Hj) _ _ _ _ _ _ H k). destruct H. lia.
  Qed.

  Lemma in_time_sooner k later : in_time m later -> (k <= later)%nat -> in_time m k.
  Proof. unfold in_time. destruct (last_gap m); [lia|easy]. Qed.

  Lemma one_bound_for_results (P : result -> Q -> Prop) :
    (forall j B B', is_result m j -> B <= B' -> P j B -> P j B') ->
    (forall j, is_result m j -> exists B, P j B) -> exists B, forall j, is_result m j -> P j B.
  Proof.
    intros Hraise H. pose (numbered i := if (i <? n)%nat then Found i else Reopened).
    assert (Hnumbered : forall i, is_result m (numbered i))
      by (intros i; unfold numbered; now destruct (Nat.ltb_spec i n)).
    destruct (one_bound (S n) (fun i => P (numbered i))) as [B HB]; [eauto..|].
    exists B. intros [s|] Hj; [specialize (HB s)|specialize (HB n)]; unfold numbered in HB.
    - simpl in Hj. destruct (Nat.ltb_spec s n); [apply HB|]; lia.
    - rewrite Nat.ltb_irrefl in HB. apply HB. lia.
  Qed.

  Variables (surcharge g : Q) (h : nat -> Q).
  Notation F := (F m surcharge g h).
  Notation gamma := (gamma m surcharge g h).
  Notation visiting := (visiting m surcharge h).

  Lemma remainder_step j k z : F j (S k) - unseen m j (S k) · z
    == F j k - unseen m j k · (fun s => gamma s + backward m z s).
  Proof. rewrite dot_plus, unseen_step. cbn [PolicyStatements.F]. ring. Qed.

  Theorem tails_cover : lower_bound_checked m surcharge g h -> no_gap_gains m surcharge g h.
  Proof.
    intros H j k Hj [Hmin Hlast]. destruct (H j Hj) as (cutoff & Hcutoff & Htail & Hwalked).
    destruct (le_lt_dec k cutoff) as [|Hk%Nat.lt_le_incl]; [auto|].
    destruct Htail as [Hall|Hsign|z Hz Hsign Hlimit].
    - unfold in_time in Hlast. rewrite Hall in Hlast. auto.
    - clear Hmin Hlast. induction Hk as [|k Hk IH]; [auto|]. cbn [PolicyStatements.F].
      pose proof (sign_is_kept j _ _ k Hj Hsign Hk) as Hgain.
      rewrite (dot_affine m _ 0 (-1) gamma) in Hgain by (intros; ring). lra.
    - pose proof (sign_is_kept j _ _ k Hj Hsign Hk) as Hpositive.
      enough (relative_cost h j <= F j k - unseen m j k · z) by lra.
      clear Hmin Hlast Hpositive. induction Hk as [|k Hk IH]; [easy|]. rewrite remainder_step.
      pose proof (holds_ahead_le j _ _ k _ z Hj Hz Hk (fun s H => H)). lra.
  Qed.

  Definition potential (j : result) (k : nat) : Q :=
    relative_cost h j - F j k + unseen m j k · visiting.

  Lemma potential_0 j : potential j 0 == relative_cost h j.
  Proof. unfold potential. cbn [PolicyStatements.F]. ring. Qed.

  Lemma potential_step j k :
    potential j k == unseen m j k · period_cost m - g * lasting j k + potential j (S k).
  Proof.
    unfold potential. cbn [PolicyStatements.F]. unfold PolicyStatements.gamma.
    rewrite unseen_step, dot_minus, (dot_plus _ (fun s => g - _)), dot_minus, unseen_constant. ring.
  Qed.

  (** [sign] is 1 for a bound from above, and -1 for one from below. *)
  Definition capped (sign : Q) (j : result) (k : nat) (B : Q) : Prop :=
    sign * potential j k <= B * lasting j k.

  Lemma capped_raise sign j k B B' :
    is_result m j -> B <= B' -> capped sign j k B -> capped sign j k B'.
  Proof. unfold capped. intros Hj. pose proof (lasting_nonneg j k Hj). nra. Qed.

  Lemma vector_capped sign j u : is_result m j ->
    exists B, forall k, sign * unseen m j k · u <= B * lasting j k.
  Proof.
    intros Hj. destruct (bounded n (fun s => sign * u s)) as (B & _ & HB). exists B. intros k.
    rewrite <- unseen_constant. eapply Qle_trans; [|apply (unseen_le j k (fun s => sign * u s) _ Hj), HB].
    rewrite (dot_affine m _ 0 sign u (fun s => sign * u s)); [lra|intros; ring].
  Qed.

  (** A cap in one period gives one in the period before. *)
  Lemma capped_before sign j k B : is_result m j ->
    capped sign j (S k) B -> exists B', capped sign j k B'.
  Proof.
    intros Hj HB. destruct (vector_capped sign j (period_cost m) Hj) as [C HC].
    assert (exists D, 0 <= D /\ B <= D) as (D & HD & HBD)
      by (destruct (Qlt_le_dec B 0); [exists 0|exists B]; lra).
    apply (capped_raise _ _ _ _ D Hj HBD) in HB. exists (C - sign * g + D).
    unfold capped in *. rewrite potential_step. specialize (HC k).
    assert (lasting j (S k) <= lasting j k) by (apply (alive_falls _ (cycle_valid j Hj) k (S k)); lia).
    assert (D * lasting j (S k) <= D * lasting j k) by nra. lra.
  Qed.

  (** So a cap from some period on extends to the beginning. *)
  Lemma capped_from_beginning sign j (P : nat -> Prop) first : is_result m j -> P first ->
    (forall k, P (S k) -> P k) ->
    (exists B, forall k, (first <= k)%nat -> P k -> capped sign j k B) ->
    exists B, forall k, P k -> capped sign j k B.
  Proof.
    intros Hj Hfirst Hsooner. induction first as [|first IH]; intros [B HB].
    - exists B. intros k. apply HB. lia.
    - apply IH; [auto|]. destruct (capped_before sign j first B Hj) as [C HC]; [auto|].
      assert (exists D, B <= D /\ C <= D) as (D & ? & ?)
        by (destruct (Qlt_le_dec B C); [exists C|exists B]; lra).
      exists D. intros k Hk HP. destruct (Nat.eq_dec k first) as [->|].
      + now apply (capped_raise _ _ _ C).
      + apply (capped_raise _ _ _ B); auto. apply HB; [lia|easy].
  Qed.

  Lemma capped_above : no_gap_gains m surcharge g h ->
    exists B, forall j, is_result m j -> forall k, in_time m k -> capped 1 j k B.
  Proof.
    intros H. apply one_bound_for_results; [eauto using capped_raise|]. intros j Hj.
    apply (capped_from_beginning _ _ _ (min_gap m) Hj); [apply Hm|eauto using in_time_sooner|].
    destruct (vector_capped 1 j visiting Hj) as [B HB]. exists B. intros k Hmin Hlast.
    specialize (HB k). specialize (H j k Hj (conj Hmin Hlast)). unfold capped, potential. lra.
  Qed.

  Definition inside (gap : option nat) (k : nat) : Prop :=
    match gap with Some due => (k <= due)%nat | None => True end.

  Lemma capped_below j gap : is_result m j -> gap_checked m surcharge g h j gap ->
    exists B, forall k, inside gap k -> capped (-1) j k B.
  Proof.
    intros Hj [_ H]. destruct gap as [due|]; simpl inside.
    - apply (capped_from_beginning _ _ _ due Hj); [lia..|].
      destruct (vector_capped (-1) j visiting Hj) as [B HB]. exists B. intros k ? ?.
      replace k with due by lia. specialize (HB due). unfold capped, potential. lra.
    - destruct H as (cutoff & z & Hz & Hlimit). apply (capped_from_beginning _ _ _ cutoff Hj); [easy..|].
      destruct (vector_capped (-1) j (fun s => visiting s - z s) Hj) as [B HB]. exists B. intros k Hk _.
      specialize (HB k). rewrite dot_minus in HB. unfold capped, potential.
      enough (F j k - unseen m j k · z <= relative_cost h j) by lra.
      clear HB. induction Hk as [|k Hk IH]; [lra|]. rewrite remainder_step.
      pose proof (holds_ahead_le j _ _ k z (fun s => gamma s + backward m z s) Hj Hz Hk) as Hle.
      specialize (Hle ltac:(cbv beta; intros; lra)). lra.
  Qed.
End Masses.
