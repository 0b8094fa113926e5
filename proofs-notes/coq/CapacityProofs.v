(** Each statement of CapacityStatements.v, proved.

    A site's account is what it has spent, and its potential. In a period, the mean of that rises by
    at least its g, less the price of any visit to it. *)

Require Import Lotteries PolicyProofs.

Section Accounts.
  Variables (facilities : nat -> facility) (effort g : nat -> Q) (h : nat -> nat -> Q) (price : Q).
  Notation survival := (survival facilities).
  Notation believed := (believed facilities).
  Notation is_site := (is_site facilities).
  Notation potential_of i := (potential (facilities i) (price * effort i) (g i) (h i)).

  Definition certified (i : nat) : Prop :=
    valid_facility (facilities i) /\ no_gap_gains (facilities i) (price * effort i) (g i) (h i).

  Definition account (x : site) : Q := spent x + potential_of (kind x) (latest x) (since x) / survival x.

  Section OneSite.
    Variable x : site.
    Hypothesis Hkind : certified (kind x).
    Hypothesis Hx : is_site x.
    Notation m := (facilities (kind x)).
    Notation masses := (unseen m (latest x) (since x)).
    Let Hm : valid_facility m := proj1 Hkind.
    Let Hj : is_result m (latest x) := proj1 Hx.
    Let Hsurvival : 0 < survival x := proj2 (proj2 Hx).

    Lemma believed_dot u : dot m (believed x) u == / survival x * dot m masses u.
    Proof. apply sum_scale. intros. unfold CapacityStatements.believed, Qdiv. ring. Qed.

    Lemma believed_distribution : distribution m (believed x).
    Proof.
      split.
      - intros s Hs. apply Qmult_le_0_compat; [now apply unseen_nonneg|apply Qinv_le_0_compat; lra].
      - rewrite (sum_scale _ (/ survival x) masses) by (intros; apply Qmult_comm).
        change (/ survival x * survival x == 1). field. lra.
    Qed.

    Lemma begun what j paid : is_result m j ->
      is_site (told x what j 0 paid) /\
      account (told x what j 0 paid) == spent x + paid + relative_cost (h (kind x)) j.
    Proof.
      intros Hresult. assert (Hone : survival (told x what j 0 paid) == 1) by now apply lasting_0.
      split; [repeat split; [easy| |lra]|].
      - apply (in_time_sooner m _ (min_gap m)); [apply Hm|simpl; lia].
      - unfold account. rewrite Hone. cbn [told kind latest since spent]. rewrite potential_0. field.
    Qed.

    Lemma visit_gives : allowed m (Some (since x)) ->
      gives (visit facilities x) (fun y => is_site y /\ kind y = kind x /\ since y = O) account
            (account x - price * effort (kind x)).
    Proof.
      intros Hallowed. destruct believed_distribution as [Hpositive Hone]. unfold visit.
      split; [|rewrite !mean_numbered; split].
      - intros p y (s & [= <- <-] & Hs%in_seq)%in_map_iff. specialize (Hpositive s ltac:(lia)).
        destruct (Qlt_le_dec 0 (believed x s)); [right|left; lra].
        split; [easy|]. split; [apply begun; simpl; lia|easy].
      - rewrite <- Hone at 1. apply sum_ext. intros. ring.
      - fold (dot m (believed x) (fun s => account (told x (Visit s) (Found s) 0 (visit_cost m s)))).
        rewrite (dot_affine m _ (spent x - price * effort (kind x)) 1
                   (visiting m (price * effort (kind x)) (h (kind x)))).
        2: { intros s Hs. rewrite (proj2 (begun _ (Found s) _ Hs)). unfold visiting. simpl. ring. }
        rewrite Hone, believed_dot. pose proof (proj2 Hkind _ _ Hj Hallowed).
        pose proof (Qinv_lt_0_compat _ Hsurvival). unfold account, potential, Qdiv. nra.
    Qed.

    Lemma quiet_chance : no_report m (believed x) == / survival x * lasting m (latest x) (S (since x)).
    Proof. unfold no_report. rewrite believed_dot. apply Qmult_comp; [easy|]. symmetry. apply forward_total. Qed.

    (** If the cycle cannot go on, its potential is at most 0, and so nothing is lost with it. *)
    Lemma quiet_account paid : in_time m (S (since x)) ->
      no_report m (believed x) * (spent x + paid)
      + / survival x * potential_of (kind x) (latest x) (S (since x))
      <= no_report m (believed x) * account (told x Quiet (latest x) (S (since x)) paid).
    Proof.
      intros Htime. destruct (capped_above m Hm _ _ _ (proj2 Hkind)) as [B HB].
      specialize (HB _ Hj _ Htime). unfold capped in HB. rewrite quiet_chance. unfold account.
      change (survival (told _ _ _ _ _)) with (lasting m (latest x) (S (since x))).
      cbn [told kind latest since spent]. pose proof (Qinv_lt_0_compat _ Hsurvival).
      destruct (Qeq_dec (lasting m (latest x) (S (since x))) 0) as [Hzero|].
      - rewrite Hzero in *. rewrite !Qmult_0_r, !Qmult_0_l. nra.
      - apply Qle_lteq. right. field. split; (easy || lra).
    Qed.

    Lemma operate_gives : in_time m (S (since x)) ->
      gives (operate facilities x) (fun y => is_site y /\ kind y = kind x) account (account x + g (kind x)).
    Proof.
      intros Htime. pose proof (chances_sum m (chain_valid m Hm) _ believed_distribution) as Hone.
      pose proof (Qinv_lt_0_compat _ Hsurvival) as Hinverse. unfold operate.
      split; [|rewrite !mean_cons, !mean_numbered; split].
      - intros p y [[= <- <-]|(e & [= <- <-] & He%in_seq)%in_map_iff].
        + pose proof quiet_chance. pose proof (lasting_nonneg m Hm _ (S (since x)) Hj).
          destruct (Qlt_le_dec 0 (lasting m (latest x) (S (since x)))); [right|left; nra].
          split; [nra|now repeat split].
        + pose proof (event_chance_nonneg m Hm _ (since x) e Hj ltac:(lia)) as Hchance.
          assert (0 <= event_chance m (believed x) e) by (unfold event_chance in *; rewrite believed_dot; nra).
          destruct (Qlt_le_dec 0 (event_chance m (believed x) e)); [right|left; lra].
          split; [easy|]. split; [now apply begun|easy].
      - rewrite (sum_scale _ 1 (event_chance m (believed x))); [lra|intros; ring].
      - set (harmed := dot m (believed x) (harm m)). pose proof (quiet_account harmed Htime) as Hquiet.
        rewrite (sum_linear _ (spent x + harmed) 1 (event_chance m (believed x))
                   (fun e => event_chance m (believed x) e * penalty m e)).
        2: { intros e _. rewrite (proj2 (begun _ Reopened _ I)). simpl. ring. }
        assert (Hcost : harmed + sum (events m) (fun e => event_chance m (believed x) e * penalty m e)
                        == / survival x * dot m masses (period_cost m)).
        { rewrite <- believed_dot. unfold period_cost. rewrite dot_plus.
          apply Qplus_comp; [reflexivity|apply sum_associate]. }
        assert (Haccount : account x + g (kind x) == spent x + / survival x * dot m masses (period_cost m)
                           + / survival x * potential_of (kind x) (latest x) (S (since x))).
        { unfold account. rewrite potential_step. change (lasting _ _ _) with (survival x). field. lra. }
        assert (sum (events m) (event_chance m (believed x)) == 1 - no_report m (believed x)) as -> by lra.
        lra.
    Qed.
  End OneSite.

  Lemma site_gives (chosen : bool) x : certified (kind x) -> is_site x -> keeps_gaps facilities chosen x ->
    gives (and_then (if chosen then visit facilities x else certainly x) (operate facilities))
          (fun y => is_site y /\ kind y = kind x) account
          (account x + g (kind x) - price * (if chosen then effort (kind x) else 0)).
  Proof.
    intros Hkind Hx Hgaps. destruct chosen.
    - eapply gives_and_then with (slack := g (kind x)); [now apply visit_gives| |lra].
      intros y (Hy & Hsame & Hsince) _. rewrite <- Hsame in *. apply operate_gives; [easy..|].
      rewrite Hsince. apply (in_time_sooner _ _ (min_gap (facilities (kind y)))); apply Hkind.
    - apply (gives_and_then _ _ (eq x) _ account _ (account x) (g (kind x))); [| |lra].
      + apply gives_certainly; [easy|lra].
      + intros y <- _. now apply operate_gives.
  Qed.

  Definition of_kinds (wanted : list nat) (sites : list site) : Prop :=
    Forall is_site sites /\ map kind sites = wanted.

  Lemma period_gives orders sites : Forall2 (keeps_gaps facilities) orders sites ->
    Forall certified (map kind sites) -> Forall is_site sites ->
    gives (period facilities (combine orders sites)) (of_kinds (map kind sites)) (total account)
          (total account sites + (total g (map kind sites) - price * workload effort (combine orders sites))).
  Proof.
    unfold workload. induction 1 as [|chosen x orders sites Hgaps _ IH]; intros Hkinds Hsites.
    - apply gives_certainly; [now split|]. simpl. rewrite !total_nil. lra.
    - inversion_clear Hkinds as [|? ? Hkind Hothers]. inversion_clear Hsites as [|? ? Hx Hrest].
      specialize (IH Hothers Hrest). cbn [combine period map].
      match type of IH with gives _ _ _ ?least => eapply gives_and_then with (slack := least) end;
        [now apply site_gives| |rewrite !total_cons; cbn [fst snd]; lra].
      intros y [Hy Hsame] _. eapply gives_and_then with (slack := account y); [exact IH| |lra].
      intros others [Hall Hmap] _. apply gives_certainly; [|rewrite total_cons; lra].
      split; [now constructor|simpl; congruence].
  Qed.

  Lemma accounts_grow plan first capacity T : 0 <= price ->
    Forall certified (map kind first) -> Forall is_site first ->
    keeps_limits facilities effort plan first capacity T ->
    gives (sites_after facilities plan first T) (of_kinds (map kind first)) (total account)
          (total account first + (total g (map kind first) - price * capacity) * periods T).
  Proof.
    intros Hprice Hkinds Hfirst. induction T as [|T IH]; intros Hlimits.
    - apply gives_certainly; [easy|]. change (periods 0) with 0. lra.
    - eapply gives_and_then with (slack := total g (map kind first) - price * capacity).
      + apply IH. intros t sites Ht. apply Hlimits. lia.
      + intros sites [Hsites Hsame] Hreached. destruct (Hlimits T sites) as [Hgaps Hload]; [lia|easy|].
        rewrite <- Hsame in *. destruct (period_gives _ _ Hgaps Hkinds Hsites) as (? & ? & ?).
        repeat split; [easy..|nra].
      + rewrite periods_S. lra.
  Qed.

  Lemma accounts_capped wanted : Forall certified wanted ->
    exists B, forall sites, of_kinds wanted sites -> total account sites <= total spent sites + B.
  Proof.
    induction 1 as [|i wanted [Hm Hgaps] _ [B HB]].
    - exists 0. intros [|] [_ [=]]. easy.
    - destruct (capped_above _ Hm _ _ _ Hgaps) as [C HC]. exists (B + C).
      intros [|x sites] [Hall [= <- Hsame]]. inversion_clear Hall as [|? ? (Hj & Htime & Hsurvival) Hrest].
      specialize (HB sites (conj Hrest Hsame)). specialize (HC _ Hj _ Htime). unfold capped in HC.
      change (lasting _ _ _) with (survival x) in HC. rewrite !total_cons. unfold account at 1.
      assert (potential_of (kind x) (latest x) (since x) / survival x <= C) by (apply Qle_shift_div_r; lra).
      lra.
  Qed.
End Accounts.

Theorem no_plan_costs_less_holds : no_plan_costs_less.
Proof.
  intros facilities effort price g first capacity (Hprice & h & H).
  assert (Hfirst : Forall (is_site facilities) first) by (apply Forall_forall; intros x Hx; now apply H).
  assert (Hkinds : Forall (certified facilities effort g h price) (map kind first)).
  { apply Forall_forall. intros i (x & <- & (Hm & _ & Hchecked)%H)%in_map_iff.
    split; [easy|now apply tails_cover]. }
  destruct (accounts_capped _ _ _ _ _ _ Hkinds) as [B HB].
  exists (B - total (account facilities effort g h price) first). intros plan T Hlimits.
  pose proof (accounts_grow _ _ _ _ _ _ _ _ _ Hprice Hkinds Hfirst Hlimits) as Hgrown.
  pose proof (gives_mean _ _ _ _ _ _ Hgrown HB) as Hcost. rewrite total_map in Hcost.
  unfold plan_cost. lra.
Qed.

(** * The examples *)

(** It visits the first site whenever that is allowed. *)
Definition favourite (sites : list site) : list bool :=
  match sites with [] => [] | x :: others => (1 <=? since x)%nat :: map (fun _ => false) others end.

Theorem plan_hypotheses_are_met_holds : plan_hypotheses_are_met.
Proof.
  split.
  - split; [easy|]. exists (fun _ _ => 0). intros x Hx. assert (x = reopened) as -> by (simpl in Hx; intuition auto).
    split; [now apply wearing_valid|]. split; [now repeat split|]. by_no_gain.
  - exists favourite. intros T t [|x others] _ _; [split; [constructor|easy]|].
    cbn [favourite combine]. split.
    + constructor; [now destruct (Nat.leb_spec 1 (since x))|]. induction others; now constructor.
    + assert (Hidle : workload (fun _ => 1) (combine (map (fun _ => false) others) others) == 0).
      { unfold workload. induction others as [|y others IH]; [easy|].
        cbn [map combine]. now rewrite total_cons, IH. }
      unfold workload in *. rewrite total_cons, Hidle. now destruct (1 <=? since x)%nat.
Qed.

Theorem plan_cost_is_as_by_hand_holds : plan_cost_is_as_by_hand.
Proof. now vm_compute. Qed.
