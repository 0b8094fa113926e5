(** The rules that certificates rest on. *)

Require Export Linearity.

Section Tails.
  Variable m : model.
  Hypothesis Hm : valid m.
  Notation n := (states m).
  Notation "x · u" := (dot m x u) (at level 30).

  Definition alive (j : nat) : Q := sum n (mass m j).

  Lemma mass_nonneg j : forall s, (s < n)%nat -> 0 <= mass m j s.
  Proof. induction j; [apply Hm|now apply forward_nonneg]. Qed.

  Lemma mass_step j u : mass m (S j) · u == mass m j · backward m u.
  Proof. apply adjoint. Qed.

  Lemma mass_shift i : forall j u, mass m (i + j) · u == mass m j · Nat.iter i (backward m) u.
  Proof.
    induction i; intros j u; [reflexivity|].
    replace (S i + j)%nat with (i + S j)%nat by lia. now rewrite IHi, mass_step.
  Qed.

  Lemma mass_le j u v : (forall s, (s < n)%nat -> ~ mass m j s == 0 -> u s <= v s) ->
    mass m j · u <= mass m j · v.
  Proof.
    intros H. apply sum_le. intros s Hs. pose proof (mass_nonneg j s Hs).
    destruct (Qeq_dec (mass m j s) 0) as [->|Hne]; [lra|]. specialize (H s Hs Hne). nra.
  Qed.

  Lemma mass_constant j c : mass m j · (fun _ => c) == c * alive j.
  Proof. apply sum_scale. intros. ring. Qed.

  Lemma alive_step j : alive (S j) == mass m j · (fun s => sum n (move m s)).
  Proof. apply forward_total. Qed.

  Lemma alive_falls i j : (i <= j)%nat -> 0 <= alive j <= alive i.
  Proof.
    split; [apply sum_nonneg, mass_nonneg|]. induction H as [|j _ IH]; [lra|].
    enough (alive (S j) <= 1 * alive j) by lra. rewrite alive_step, <- mass_constant.
    apply mass_le. intros s Hs _. pose proof (rows_sum m Hm s Hs).
    assert (0 <= sum (events m) (risk m s)) by (apply sum_nonneg; auto using risks_positive). lra.
  Qed.

  Lemma alive_share j : 0 <= alive j <= 1.
  Proof. assert (alive 0 == 1) by apply Hm. pose proof (alive_falls 0 j ltac:(lia)). lra. Qed.

  Lemma stays_ahead A i j : ahead m A i -> (i <= j)%nat ->
    forall s, (s < n)%nat -> mass m j s == 0 \/ A s.
  Proof.
    intros [Hclosed H] Hij. induction Hij as [|j _ IH]; intros s' Hs'.
    - destruct (Qeq_dec (mass m i s') 0); auto.
    - change (sum n (fun s => mass m j s * move m s s') == 0 \/ A s').
      enough (forall p, (p <= n)%nat -> sum p (fun s => mass m j s * move m s s') == 0 \/ A s') by auto.
      induction p as [|p IHp]; intros Hp; [now left|]. destruct IHp as [Hzero|]; [lia| |auto].
      rewrite sum_S, Hzero. destruct (IH p Hp) as [->|Hin]; [left; ring|].
      destruct (Qeq_dec (move m p s') 0) as [->|]; [left; ring|right; now apply (Hclosed p)].
  Qed.

  Lemma ahead_le A i j u v : ahead m A i -> (i <= j)%nat ->
    (forall s, (s < n)%nat -> A s -> u s <= v s) -> mass m j · u <= mass m j · v.
  Proof.
    intros HA Hij H. apply mass_le. intros s Hs Hne. destruct (stays_ahead A i j HA Hij s Hs); [easy|auto].
  Qed.

  Lemma from_state_gains j : forall i,
    mass m i · from_state m (S j) == mass m i · from_state m j + mass m (i + j) · gain m.
  Proof.
    assert (Hsplit : forall i j, mass m i · from_state m (S j)
              == mass m i · (fun s => 1 - exposure m s) + mass m (S i) · from_state m j).
    { intros. rewrite mass_step.
      rewrite (dot_linear m _ 1 1 (fun s => 1 - exposure m s) (backward m (from_state m j0)) (from_state m (S j0)));
        [ring|intros; simpl; ring]. }
    induction j; intros i.
    - rewrite Nat.add_0_r, (dot_linear m _ 1 1 (from_state m 0) (gain m) (from_state m 1)); [ring|].
      intros s Hs. unfold gain. rewrite (k_exposure m Hm s Hs).
      change (from_state m 1 s) with (1 - exposure m s + backward m (from_state m 0) s). unfold backward.
      rewrite (dot_affine m _ 1 (- closure_penalty m) (closure m) (from_state m 0)); intros; simpl; ring.
    - rewrite (Hsplit i (S j)), (IHj (S i)), (Hsplit i j), Nat.add_succ_r. simpl plus. ring.
  Qed.

  Theorem worth_step j : worth m (S j) == worth m j + mass m j · gain m.
  Proof. unfold worth. rewrite !(value_linear m Hm) by apply Hm. apply (from_state_gains j 0). Qed.

  Lemma rung j root u : mass m j · (fun s => backward m u s - root * u s)
    == mass m (S j) · u - root * mass m j · u.
  Proof.
    rewrite mass_step, (dot_linear m _ 1 (- root) (backward m u) u (fun s => _ - _)); intros; ring.
  Qed.

  Theorem ladder_sound cutoff shift roots : forall u, ladder m cutoff shift roots u ->
    forall j, (cutoff <= j)%nat -> 0 <= mass m j · u.
  Proof.
    induction roots as [|root roots IH]; intros u H j Hj.
    - destruct H as (Hshift & A & HA & H). replace j with (shift + (j - shift))%nat by lia.
      rewrite mass_shift, <- (Qmult_0_l (alive (j - shift))), <- mass_constant.
      apply (ahead_le A (cutoff - shift)); auto; lia.
    - destruct H as (Hroot & Hfirst & H). induction Hj as [|j Hj IHj]; [easy|].
      pose proof (IH _ H j Hj) as Hnext. rewrite rung in Hnext. nra.
  Qed.

  Theorem falling cutoff shift roots j : ladder m cutoff shift roots (fun s => - gain m s) ->
    (cutoff <= j)%nat -> worth m j <= worth m cutoff.
  Proof.
    intros H Hj. induction Hj as [|j Hj IH]; [lra|]. rewrite worth_step.
    pose proof (ladder_sound _ _ _ _ H j Hj) as Hgain.
    rewrite (dot_affine m _ 0 (-1) (gain m)) in Hgain by (intros; ring). lra.
  Qed.

  Lemma limit_constant w i j : remainder m w -> limit m w i == worth m j + mass m j · w.
  Proof.
    intros (A & HA & H). enough (E : forall j, limit m w j == limit m w 0).
    { change (limit m w i == limit m w j). now rewrite (E i), (E j). }
    clear i j. induction j as [|j <-]; [reflexivity|]. unfold limit. rewrite worth_step, mass_step.
    assert (mass m j · w == mass m j · (fun s => gain m s + backward m w s)) as ->
      by (apply Qle_antisym; apply (ahead_le A 0); auto; try lia; intros s Hs Hin; rewrite <- (H s Hs Hin); lra).
    rewrite (dot_linear m _ 1 1 (gain m) (backward m w) (fun s => _ + _)); intros; ring.
  Qed.

  Theorem under_ceiling w cutoff M j : remainder m w -> ceiling m w cutoff M -> (cutoff <= j)%nat ->
    worth m j <= limit m w cutoff + M * alive cutoff.
  Proof.
    intros Hw (HM & A & HA & H) Hj. rewrite (limit_constant w cutoff j Hw).
    assert (- M * alive j <= mass m j · w).
    { rewrite <- mass_constant. apply (ahead_le A cutoff); auto. intros s Hs Hin. specialize (H s Hs Hin). lra. }
    pose proof (alive_falls cutoff j Hj). nra.
  Qed.

  Theorem below_limit w cutoff shift roots j : remainder m w -> ladder m cutoff shift roots w ->
    (cutoff <= j)%nat -> worth m j <= limit m w cutoff.
  Proof.
    intros Hw H Hj. rewrite (limit_constant w cutoff j Hw). pose proof (ladder_sound _ _ _ _ H j Hj). lra.
  Qed.

  Theorem strictly_below w cutoff shift root roots j :
    remainder m w -> ladder m cutoff shift (root :: roots) w -> 0 < root ->
    worth m cutoff < limit m w cutoff -> (cutoff <= j)%nat -> worth m j < limit m w cutoff.
  Proof.
    intros Hw (_ & _ & H) Hroot Hfirst Hj. induction Hj as [|j Hj IH]; [easy|].
    rewrite (limit_constant w cutoff j Hw) in IH. rewrite (limit_constant w cutoff (S j) Hw).
    pose proof (ladder_sound _ _ _ _ H j Hj) as Hnext. rewrite rung in Hnext. nra.
  Qed.

  Definition count (j : nat) : Q := inject_Z (Z.of_nat j).

  Lemma count_S j : count (S j) == count j + 1.
  Proof. unfold count. now rewrite Nat2Z.inj_succ, <- Z.add_1_r, inject_Z_plus. Qed.

  Lemma count_nonneg j : 0 <= count j.
  Proof. induction j; [easy|rewrite count_S; lra]. Qed.

  Lemma count_exceeds first bound p : 0 < p -> exists j, (first <= j)%nat /\ bound < count j * p.
  Proof.
    intros Hp. destruct (Qarchimedean (bound / p)) as [z Hz].
    exists (Pos.to_nat z + first)%nat. split; [lia|].
    assert (Z.pos z # 1 <= count (Pos.to_nat z + first)) by (unfold count, Qle; simpl; lia).
    assert (bound == bound / p * p) by (field; lra). nra.
  Qed.

  (** What is still alive has earned 1 in each period, and all penalties together are bounded. *)
  Lemma earnings : exists K, forall j, count j * alive j - K <= worth m j.
  Proof.
    destruct (bounded (events m) (penalty m)) as (M & HM & Hpenalty).
    pose proof (closure_penalty_positive m Hm) as Hc. exists (M + closure_penalty m).
    assert (Hexposure : forall j, mass m j · exposure m <= M * alive j + - M * alive (S j)).
    { intros j. rewrite alive_step. unfold alive.
      rewrite <- (dot_affine m _ M (- M) _ (fun s => M * sum (events m) (risk m s)))
        by (intros s Hs; pose proof (rows_sum m Hm s Hs); nra).
      apply mass_le. intros s Hs _. rewrite <- (sum_scale _ M _ (fun e => risk m s e * M)) by (intros; ring).
      apply sum_le. intros e He. pose proof (risks_positive m Hm s e Hs He). specialize (Hpenalty e He). nra. }
    assert (Hgain : forall j, mass m j · gain m == alive (S j) - mass m j · exposure m
              + closure_penalty m * (mass m j · closure m - mass m (S j) · closure m)).
    { intros j. rewrite alive_step, mass_step.
      rewrite (dot_linear m _ 1 (closure_penalty m) (k m) (fun s => closure m s - backward m (closure m) s) (gain m))
        by (intros; unfold gain; ring).
      rewrite (dot_linear m _ 1 (-1) (fun s => sum n (move m s)) (exposure m) (k m))
        by (intros; rewrite k_exposure by easy; ring).
      rewrite (dot_linear m _ 1 (-1) (closure m) (backward m (closure m)) (fun s => _ - _)); intros; ring. }
    assert (H : forall j, count j * alive j - M * (1 - alive j)
              <= worth m j + closure_penalty m * mass m j · closure m).
    { induction j.
      - assert (alive 0 == 1) as -> by apply Hm. unfold worth, count. simpl. change (inject_Z 0) with 0. lra.
      - rewrite worth_step, Hgain, count_S. specialize (Hexposure j).
        pose proof (alive_falls j (S j) ltac:(lia)). pose proof (count_nonneg j).
        assert (count j * alive (S j) <= count j * alive j) by nra. lra. }
    intros j. specialize (H j). pose proof (alive_share j).
    assert (mass m j · closure m <= 1 * alive j)
      by (rewrite <- mass_constant; apply mass_le; intros; now apply Hm).
    assert (closure_penalty m * mass m j · closure m <= closure_penalty m) by nra. nra.
  Qed.

  (** With a remainder V is bounded, so by [earnings] the mass dies out, and V tends to its limit. *)
  Theorem limit_is_approached w cutoff lower :
    remainder m w -> lower < limit m w cutoff -> exists j, lower < worth m j.
  Proof.
    intros Hw Hlower. destruct earnings as [K HK], (bounded n w) as (M & HM & Hbound).
    destruct (count_exceeds 0 (M * (limit m w cutoff + M + K)) (limit m w cutoff - lower))
      as (j & _ & Hj); [lra|]. exists j.
    assert (- M * alive j <= mass m j · w <= M * alive j)
      by (rewrite <- !mass_constant; split; apply mass_le; intros; now apply Hbound).
    pose proof (limit_constant w cutoff j Hw). pose proof (alive_share j). pose proof (count_nonneg j).
    specialize (HK j). assert (count j * alive j <= limit m w cutoff + M + K) by nra.
    assert (count j * (M * alive j) < count j * (limit m w cutoff - lower)) by nra.
    assert (M * alive j < limit m w cutoff - lower) by nra. lra.
  Qed.

  Theorem unbounded bound : may_last_for_ever m -> exists j, bound < worth m j.
  Proof.
    intros (safe & first & s & Hclosed & Hs & Hsafe & Hpositive & Hrisk).
    pose (inside s := if safe s then 1 else 0).
    assert (Hshare : forall s, 0 <= inside s <= 1) by (intros i; unfold inside; destruct (safe i); lra).
    assert (Hkept : forall j, (first <= j)%nat -> mass m first s <= mass m j · inside).
    { induction 1 as [|j _ IH].
      - eapply Qle_trans; [|apply (sum_term n _ s); auto].
        + simpl. unfold inside. rewrite Hsafe. lra.
        + intros i Hi. apply Qmult_le_0_compat; [now apply mass_nonneg|apply Hshare].
      - eapply Qle_trans; [exact IH|]. rewrite mass_step. apply mass_le. intros i Hi _.
        unfold inside at 1. destruct (safe i) eqn:E.
        + pose proof (rows_sum m Hm i Hi). pose proof (Hrisk i Hi E).
          enough (backward m inside i == sum n (move m i)) by lra. apply sum_ext. intros i' Hi'.
          destruct (Qeq_dec (move m i i') 0) as [->|Hmove]; [ring|].
          unfold inside. rewrite (Hclosed i i' Hi Hi' E Hmove). ring.
        + apply sum_nonneg. intros. apply Qmult_le_0_compat; [now apply Hm|apply Hshare]. }
    destruct earnings as [K HK], (count_exceeds first (bound + K) _ Hpositive) as (j & Hj & Hcount).
    exists j. specialize (HK j). specialize (Hkept j Hj). pose proof (count_nonneg j).
    assert (mass m j · inside <= 1 * alive j) by (rewrite <- mass_constant; apply mass_le; intros; apply Hshare).
    nra.
  Qed.
End Tails.
