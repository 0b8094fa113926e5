(** If the checker accepts a certificate, its claim is true of Eq. (1).

    The checker counts periods, and the tail rules count waits: period [S j] has [mass m j]. *)

Require Export Checker Cones.

Section Accepted.
  Variable m : model.
  Hypothesis Hm : valid m.
  Notation n := (states m).
  Notation A := (matrix_of m).
  Notation same := (same m).
  Notation "x · u" := (dot m x u) (at level 30).

  (** ** The states ahead *)

  Lemma is_closed_sound inside : is_closed A inside = true -> closed m (fun s => inside s = true).
  Proof.
    intros H s s' Hs Hs' Hinside Hmove.
    apply all_true with (i := s) in H; [|easy]. apply all_true with (i := s') in H; [|easy].
    rewrite Hinside in H. apply orb_prop in H as [Hzero%Z.eqb_eq|]; [|easy].
    contradict Hmove. now rewrite <- rows_are_moves, Hzero.
  Qed.

  Lemma holds_ahead_sound x j test : same x (mass m j) -> holds_ahead A x test = true ->
    exists inside, ahead m inside j /\ forall s, (s < n)%nat -> inside s -> test s = true.
  Proof.
    intros Hx [Hclosed H]%andb_prop. pose proof (all_true _ _ H) as Hstate. cbv beta in Hstate.
    exists (fun s => ahead_of A x s = true). split; [split; [now apply is_closed_sound|]|].
    - intros s Hs Hmass. specialize (Hstate s Hs). destruct (ahead_of A x s); [easy|].
      contradict Hmass. rewrite <- (Hx s Hs). apply Z.eqb_eq in Hstate. unfold Qeq. now rewrite Hstate.
    - intros s Hs Hinside. specialize (Hstate s Hs). now rewrite Hinside in Hstate.
  Qed.

  Lemma start_is_mass : same (cleared n (start m)) (mass m 0).
  Proof. intros s. apply cleared_at. Qed.

  Lemma is_reached_sound s periods : (s < n)%nat -> forall (x : vector) j,
    same x (mass m j) -> is_reached A x s periods = true -> exists i, 0 < mass m i s.
  Proof.
    intros Hs. induction periods as [|fewer IH]; intros x j Hx H; [easy|]. cbn [is_reached] in H.
    destruct (0 <? x s) eqn:Hpositive.
    - exists j. passed. now rewrite <- (Hx s Hs).
    - exact (IH _ (S j) (after_is_forward m _ _ Hx) H).
  Qed.

  Lemma is_immortal_sound s : is_immortal A m s = true -> may_last_for_ever m.
  Proof.
    unfold is_immortal. generalize (ahead_of A (fun i => if (i =? s)%nat then 1 else 0)).
    intros safe [[[[Hs%Nat.ltb_lt Hreached]%andb_prop Hclosed]%andb_prop Hsafe]%andb_prop Hrisk]%andb_prop.
    destruct (is_reached_sound s _ Hs _ _ start_is_mass Hreached) as [j Hj].
    exists safe, j, s. repeat split; auto using is_closed_sound.
    intros i Hi Hinside. apply all_true with (i := i) in Hrisk; [|easy].
    rewrite Hinside in Hrisk. now apply Qeq_bool_iff.
  Qed.

  (** ** The walk *)

  Variable g : vector.
  Hypothesis Hg : same g (gain m).

  (** [p] waits are the first of the best among the first [j]. *)
  Definition leads (p j : nat) : Prop := (p <= j)%nat /\
    forall i, (i <= j)%nat -> worth m i <= worth m p /\ ((i < p)%nat -> worth m i < worth m p).

  Record is_after (j : nat) (w : walk) : Prop := {
    now_is : now w = S j;
    masses_are : same (masses w) (mass m j);
    latest_is : earned g w (latest w) == worth m j - worth m 0;
    best_is : exists p,
      best_period w = S p /\ leads p j /\ earned g w (best w) == worth m p - worth m 0
  }.

  Lemma earned_after_wait w z : earned g (wait A g w) (Zpos (unit A) * z) == earned g w z.
  Proof. unfold earned, Qeq. cbn [Qnum Qden wait masses after apply denominator]. lia. Qed.

  Lemma earned_order w y z : earned g w y < earned g w z <-> (y < z)%Z.
  Proof. unfold earned, Qlt. cbn [Qnum Qden]. symmetry. now apply Z.mul_lt_mono_pos_r. Qed.

  Lemma wait_is_after j w : is_after j w -> is_after (S j) (wait A g w).
  Proof.
    intros [Hnow Hmass Hlatest (p & Hperiod & [Hp Hleads] & Hbest)].
    assert (Hnext : earned g (wait A g w) (latest (wait A g w)) == worth m (S j) - worth m 0).
    { cbn [wait latest]. rewrite earned_after_wait, (worth_step m Hm), <- (product_is_dot m _ _ _ _ Hmass Hg).
      unfold earned in *. rewrite over_one_denominator, Hlatest. unfold product. ring. }
    constructor; [cbn; now rewrite Hnow|now apply after_is_forward|easy|].
    rewrite <- earned_after_wait in Hbest.
    pose proof (earned_order (wait A g w) (Zpos (unit A) * best w) (latest (wait A g w))) as Horder.
    rewrite Hbest, Hnext, <- Z.ltb_lt in Horder. cbn [wait best best_period latest] in *.
    destruct (_ <? _)%Z; [exists (S j)|exists p]; (split; [congruence|split; [split; [lia|]|easy]]).
    - pose proof (proj2 Horder eq_refl). intros i Hi. destruct (Nat.eq_dec i (S j)) as [->|].
      + split; [lra|lia].
      + destruct (Hleads i); [lia|]. split; intros; lra.
    - intros i Hi. destruct (Nat.eq_dec i (S j)) as [->|]; [|apply Hleads; lia].
      split; [|lia]. apply Qnot_lt_le. intros Hlt. now assert (false = true) by (apply Horder; lra).
  Qed.

  Lemma walk_on_is_after waits j w : is_after j w -> is_after (waits + j) (walk_on A g waits w).
  Proof. intros H. induction waits; [easy|now apply wait_is_after]. Qed.

  Lemma first_is_after : is_after 0 (first_period (cleared n (start m))).
  Proof.
    assert (Hnothing : forall d, 0 # d == worth m 0 - worth m 0) by (intros; now ring_simplify).
    constructor; [easy|apply start_is_mass|apply Hnothing|]. exists O.
    split; [easy|]. split; [|apply Hnothing]. split; [easy|]. intros i ->%Nat.le_0_r. split; [lra|lia].
  Qed.

  Lemma earned_with_is j w (u : vector) u' : is_after j w -> same u u' ->
    earned_with A g w u == limit m u' j - worth m 0.
  Proof.
    intros [_ Hmass Hlatest _] Hu. unfold limit. rewrite <- (product_is_dot m _ _ _ _ Hmass Hu).
    transitivity (earned g w (latest w) + product A (masses w) u); [|lra].
    unfold earned_with, earned, product, Qeq, Qplus. cbn [Qnum Qden]. rewrite !Pos2Z.inj_mul. ring.
  Qed.

  (** ** Signs *)

  Definition sign_is_kept (cutoff : nat) (strictly : bool) (u : nat -> Q) : Prop :=
    never_negative m cutoff u /\ (strictly = true -> always_positive m cutoff u).

  Section Signs.
    Variables (early late : vector) (strictly : bool) (first : nat).
    Hypothesis Hearly : same early (mass m first).

    Lemma climbs_sound shift roots : same late (mass m (shift + first)) ->
      forall (u : vector) u', same u u' ->
      climbs A early late roots shift u = true -> ladder m (shift + first) shift roots u'.
    Proof.
      intros Hlate. induction roots as [|root others IH]; intros u u' Hu H; cbn [climbs ladder] in *.
      - split; [lia|]. replace (shift + first - shift)%nat with first by lia.
        destruct (holds_ahead_sound _ _ _ Hearly H) as (inside & Hahead & Htop).
        exists inside. split; [easy|]. intros s Hs Hinside.
        rewrite <- (iterated_before m _ _ _ Hu s Hs). apply Qle_bool_iff. auto.
      - passed. rewrite <- (product_is_dot m _ _ _ _ Hlate Hu). repeat split; try easy.
        eapply IH; [|eassumption]. intros s Hs.
        now rewrite difference_at, (before_is_backward m _ _ Hu s), (Hu s).
    Qed.

    Lemma ladder_holds_sound shift roots (u : vector) u' :
      same late (mass m (shift + first)) -> same u u' ->
      ladder_holds A early late strictly roots shift u = true ->
      sign_is_kept (shift + first) strictly u'.
    Proof.
      intros Hlate Hu [Hladder%(climbs_sound _ _ Hlate _ _ Hu) Hstrict]%andb_prop.
      split; [exact (ladder_sound m Hm _ _ _ _ Hladder)|]. intros -> j.
      apply andb_prop in Hstrict as [Hroot Hfirst]. destruct roots; [easy|]. passed.
      rewrite (product_is_dot m _ _ _ _ Hlate Hu) in Hfirst.
      now apply (ladder_strict m Hm _ _ _ _ _ j Hladder).
    Qed.

    Lemma stays_inside_sound count v periods : forall (x : vector) from, same x (mass m from) ->
      stays_inside_for A strictly count v periods x = true -> forall j, (from <= j < from + periods)%nat ->
      (forall i, (i < count)%nat -> 0 <= mass m j · v i) /\ (strictly = true -> 0 < mass m j · v O).
    Proof.
      induction periods as [|fewer IH]; intros x from Hx H j Hj; [lia|].
      apply andb_prop in H as [[Hinside Hstrict]%andb_prop Hlater].
      destruct (Nat.eq_dec j from) as [->|]; [|apply (IH _ (S from) (after_is_forward m _ _ Hx) Hlater); lia].
      split; [intros i Hi|intros ->; cbn [if_strict negb orb] in Hstrict];
        rewrite <- (product_is_dot m _ _ _ _ Hx (same_refl _ _)); now passed.
    Qed.

    Lemma cone_holds_sound stride count v M (u : vector) u' : same u u' ->
      cone_holds A early strictly stride count v M u = true -> sign_is_kept first strictly u'.
    Proof.
      intros Hu [[[[Hsizes Hweights]%andb_prop Hstrict]%andb_prop Hinside]%andb_prop Hkept]%andb_prop.
      pose proof (stays_inside_sound _ _ _ _ _ Hearly Hinside) as Hmasses.
      destruct (holds_ahead_sound _ _ _ Hearly Hkept) as (inside & Hahead & Hstate).
      assert (Hcone : cone m first stride count v M u').
      { apply andb_prop in Hsizes as [Hstride%Nat.ltb_lt Hcount%Nat.ltb_lt].
        split; [easy|]. split; [easy|]. split; [|split; [apply Hmasses|]].
        - intros i l Hi Hl. apply all_true with (i := i) in Hweights; [|easy]. now passed.
        - exists inside. split; [easy|]. intros s Hs Hin.
          destruct (andb_prop _ _ (Hstate s Hs Hin)) as [Hbelow Hcovered].
          split; [rewrite <- (Hu s Hs); now apply Qle_bool_iff|]. intros i Hi. passed.
          rewrite nth_tabulate in Hcovered by easy.
          now rewrite <- (iterated_before m _ _ _ (same_refl _ _) s Hs). }
      split; [exact (cone_sound m Hm _ _ _ _ _ _ Hcone)|]. intros Hstrictly.
      refine (cone_strict m Hm _ _ _ _ _ _ Hcone _). split; [|intros; now apply Hmasses].
      rewrite Hstrictly in Hstrict. now apply Qlt_bool_true.
    Qed.

    Lemma keeps_sign_sound kept (u : vector) u' : same late (mass m (lookback kept + first)) -> same u u' ->
      keeps_sign A early late strictly kept u = true -> sign_is_kept (lookback kept + first) strictly u'.
    Proof.
      intros Hlate Hu H. destruct kept; [now apply (ladder_holds_sound _ roots u)|].
      apply andb_prop in H as [_ [Hnever Halways]%(cone_holds_sound _ _ _ _ _ _ Hu)].
      split; [intros j Hj; apply Hnever|intros Hstrictly j Hj; apply Halways]; auto; lia.
    Qed.
  End Signs.

  (** ** The rules *)

  Variable horizon : option nat.

  Definition in_time (j : nat) : Prop := match horizon with Some T => (S j <= T)%nat | None => True end.

  Lemma at_cutoff_sound cutoff kept test : at_cutoff m A g horizon cutoff kept test = true ->
    exists j late keeps, cutoff = S j /\ in_time j /\ is_after j late /\ test late keeps = true /\
      forall strictly (u : vector) u', same u u' -> keeps strictly u = true -> sign_is_kept j strictly u'.
  Proof.
    intros [[Hroom%Nat.ltb_lt Htime]%andb_prop Htest]%andb_prop.
    pose proof (walk_on_is_after (cutoff - 1 - lookback kept) _ _ first_is_after) as Hearly.
    pose proof (walk_on_is_after (lookback kept) _ _ Hearly) as Hlate.
    do 3 eexists. split; [|split; [|split; [exact Hlate|split; [exact Htest|]]]].
    - lia.
    - unfold in_time. destruct horizon; [passed; lia|easy].
    - intros strictly u u'. apply keeps_sign_sound; [apply Hearly|apply Hlate].
  Qed.

  Lemma with_remainder_sound written test : with_remainder m A g written test = true ->
    exists w : vector, remainder m w /\ test w = true.
  Proof.
    destruct written as [entries d]. intros [[_ Hsolves]%andb_prop Htest]%andb_prop.
    exists (over entries d). split; [|easy].
    destruct (holds_ahead_sound _ O _ (same_refl _ _) Hsolves) as (inside & Hahead & H).
    exists inside. split; [easy|]. intros s Hs Hinside. specialize (H s Hs Hinside). passed.
    rewrite H, plus_times_at, (Hg s), (before_is_backward m _ _ (same_refl _ _) s) by easy. ring.
  Qed.

  Lemma is_first_best_sound j late period v : is_after j late ->
    is_first_best g period (v - worth m 0) late = true ->
    exists p, period = S p /\ leads p j /\ worth m p == v.
  Proof.
    intros [_ _ _ (p & Hperiod & Hleads & Hbest)] H. unfold is_first_best in H. passed.
    exists p. split; [congruence|]. split; [easy|lra].
  Qed.

  Lemma under_its_ceiling_sound j late v (w : vector) i : is_after j late -> remainder m w ->
    under_its_ceiling A g (v - worth m 0) late w = true -> (j <= i)%nat -> worth m i <= v.
  Proof.
    unfold under_its_ceiling. generalize (fold_right Z.max 0%Z (tabulate (size A) (fun s =>
      if ahead_of A (masses late) s then - nth s (numerators w) 0 else 0)%Z) # denominator w).
    intros M Hlate Hw [[HM Hworst]%andb_prop Hreach]%andb_prop Hi. passed.
    destruct (holds_ahead_sound _ _ _ (masses_are _ _ Hlate) Hworst) as (inside & Hahead & H).
    assert (Hceiling : ceiling m w j M).
    { split; [easy|]. exists inside. split; [easy|]. intros. apply Qle_bool_iff. auto. }
    pose proof (under_ceiling m Hm _ _ _ _ Hw Hceiling Hi) as Hunder.
    rewrite (earned_with_is j _ _ (fun s => M + 1 * w s) Hlate) in Hreach.
    - unfold limit, alive in *. rewrite (dot_affine m _ M 1 w) in Hreach by easy. lra.
    - intros s Hs. rewrite plus_times_at, cleared_at by easy. ring.
  Qed.

  (** A leader up to the cut-off is the optimum, if no period that is left passes it. *)
  Lemma leader_is_optimum p j v : leads p j -> in_time j -> worth m p == v ->
    (forall i, (j < i)%nat -> in_time i -> worth m i <= v) -> is_optimum m horizon (InPeriod (S p) v).
  Proof.
    intros [Hp Hleads] Htime Hv Hlater. unfold in_time in *. split; [destruct horizon; lia|].
    split; [now replace (S p - 1)%nat with p by lia|].
    intros t [Ht Hallowed]. fold (worth m (t - 1)). destruct (le_lt_dec (t - 1) j) as [Hearly|Hlate].
    - rewrite <- Hv. split; intros; apply Hleads; lia.
    - split; [|lia]. apply Hlater; [easy|destruct horizon; lia].
  Qed.

  Lemma beats_a_rise_sound j late period v T : horizon = Some T -> in_time j -> is_after j late ->
    always_positive m j (gain m) -> beats_a_rise A g period (v - worth m 0) T late = true ->
    is_optimum m horizon (InPeriod period v).
  Proof.
    intros Hhorizon Htime Hlate Hrising. unfold beats_a_rise. rewrite (now_is _ _ Hlate).
    assert (Hin : forall i, in_time i <-> (S i <= T)%nat) by (unfold in_time; now rewrite Hhorizon).
    pose proof (latest_is _ _ (walk_on_is_after (T - S j) _ _ Hlate)) as Hfinal.
    pose proof (proj1 (Hin j) Htime). set (last := (T - S j + j)%nat) in *.
    assert (Hbelow : forall i, (j <= i < last)%nat -> worth m i < worth m last)
      by (intros; now apply (always_gaining m Hm j)).
    destruct (period <=? S j)%nat; intros Htests; passed.
    - destruct (is_first_best_sound _ _ _ _ Hlate H0) as (p & -> & Hleads & Hv).
      apply (leader_is_optimum p j); auto. intros i Hi Hilast%Hin.
      destruct (Nat.eq_dec i last) as [->|]; [|specialize (Hbelow i ltac:(lia))]; lra.
    - destruct (best_is _ _ Hlate) as (p & _ & [_ Hleads] & Hbest). replace period with (S last) by lia.
      apply (leader_is_optimum last last); [|apply Hin; lia|lra|intros i Hi Hilast%Hin; lia].
      split; [easy|]. intros i Hi. destruct (Nat.eq_dec i last) as [->|]; [split; [lra|lia]|].
      enough (worth m i < worth m last) by (split; intros; lra).
      destruct (le_lt_dec i j) as [Hearly|]; [destruct (Hleads i Hearly); lra|apply Hbelow; lia].
  Qed.

  Theorem proves_period_sound period v proof :
    proves_period m A g horizon period (v - worth m 0) proof = true ->
    is_optimum m horizon (InPeriod period v).
  Proof.
    pose proof at_cutoff_sound as Hcutoff. unfold proves_period.
    destruct proof as [|cutoff kept|cutoff kept|cutoff written|cutoff written kept|]; [| | | | |easy].
    - destruct horizon as [T|] eqn:E at 1; [|easy].
      intros (j & late & _ & -> & Htime & Hlate & Hbest & _)%Hcutoff.
      destruct (is_first_best_sound _ _ _ _ Hlate Hbest) as (p & -> & Hleads & Hv).
      apply (leader_is_optimum p j); auto. unfold in_time. rewrite E. lia.
    - intros (j & late & keeps & _ & Htime & Hlate & [Hbest Hsign]%andb_prop & Hkeeps)%Hcutoff.
      destruct (is_first_best_sound _ _ _ _ Hlate Hbest) as (p & -> & Hleads & Hv).
      apply (Hkeeps _ _ (fun s => - gain m s)) in Hsign as [Hsign _];
        [|intros s Hs; now rewrite opposite_at, (Hg s Hs)].
      apply (leader_is_optimum p j); auto. intros i Hi _.
      pose proof (never_gaining m Hm j i Hsign ltac:(lia)). destruct (proj2 Hleads j); [easy|lra].
    - destruct horizon as [T|] eqn:E at 1; [|easy].
      intros (j & late & keeps & _ & Htime & Hlate & [Hsign Hbeats]%andb_prop & Hkeeps)%Hcutoff.
      apply (beats_a_rise_sound j late _ _ T); auto. now apply (Hkeeps _ _ _ Hg Hsign).
    - intros (j & late & _ & _ & Htime & Hlate & [Hbest Hrest]%andb_prop & _)%Hcutoff.
      destruct (is_first_best_sound _ _ _ _ Hlate Hbest) as (p & -> & Hleads & Hv).
      apply with_remainder_sound in Hrest as (w & Hw & Hunder).
      apply (leader_is_optimum p j); auto. intros i Hi _.
      apply (under_its_ceiling_sound j late v w); auto; lia.
    - intros (j & late & keeps & _ & Htime & Hlate & [Hbest Hrest]%andb_prop & Hkeeps)%Hcutoff.
      destruct (is_first_best_sound _ _ _ _ Hlate Hbest) as (p & -> & Hleads & Hv).
      apply with_remainder_sound in Hrest as (w & Hw & [Hreach Hsign]%andb_prop). passed.
      rewrite (earned_with_is j _ _ w Hlate), (limit_constant m Hm w j j Hw) in Hreach by easy.
      apply (leader_is_optimum p j); auto. intros i Hi _.
      pose proof (limit_constant m Hm w j i Hw) as Hlimit. unfold limit in Hlimit.
      pose proof (proj1 (Hkeeps _ _ w (same_refl _ _) Hsign) i ltac:(lia)). lra.
  Qed.

  Lemma some_period_beats bound : horizon = None -> (exists j, bound < worth m j) ->
    exists t, ((1 <= t)%nat /\ match horizon with Some T => (t <= T)%nat | None => True end) /\
              bound < value m (start m) (t - 1).
  Proof. intros -> [j Hj]. exists (S j). replace (S j - 1)%nat with j by lia. now split; [lia|]. Qed.

  Theorem proves_never_sound v proof :
    proves_never m A g horizon (v - worth m 0) proof = true -> is_optimum m horizon (Never v).
  Proof.
    unfold proves_never. destruct proof; try easy. destruct horizon eqn:E at 1; [easy|].
    intros (j & late & keeps & _ & _ & Hlate & [Hbelow Hrest]%andb_prop & Hkeeps)%at_cutoff_sound.
    apply with_remainder_sound in Hrest as (u & Hu & [Hv Hsign]%andb_prop). passed.
    rewrite (earned_with_is j _ _ u Hlate) in Hv by easy.
    destruct (best_is _ _ Hlate) as (p & _ & [_ Hleads] & Hbest). split; [easy|]. split.
    - intros t _. fold (worth m (t - 1)). destruct (le_lt_dec (t - 1) j) as [Hearly|].
      + destruct (Hleads _ Hearly). lra.
      + pose proof (limit_constant m Hm u j (t - 1) Hu).
        pose proof (proj2 (Hkeeps _ _ u (same_refl _ _) Hsign) eq_refl (t - 1)%nat ltac:(lia)). lra.
    - intros lower Hlower. apply some_period_beats; [easy|]. apply (limit_is_approached m Hm u j); [easy|lra].
  Qed.
End Accepted.

Theorem accepted_is_optimal m horizon claimed proof :
  accepts m horizon claimed proof = true -> is_optimum m horizon claimed.
Proof.
  intros [Hm%is_valid_sound H]%andb_prop.
  assert (Hg : same m (cleared (states m) (gain m)) (gain m)) by (intros s; apply cleared_at).
  destruct claimed as [p v|v|].
  - exact (proves_period_sound m Hm _ Hg _ _ _ _ H).
  - exact (proves_never_sound m Hm _ Hg _ _ _ H).
  - destruct proof; try easy. destruct horizon; [easy|]. split; [easy|]. intros bound.
    apply (some_period_beats m None); [easy|]. now apply unbounded, (is_immortal_sound m state).
Qed.
