(** Theorems 1 and 3: the sums over paths obey the same recurrence as Eq. (1). *)

Require Export Linearity.

Section SumOverPaths.
  Variable m : model.
  Hypothesis Hm : valid m.
  Notation n := (states m).
  Variable rank : nat -> nat.
  Hypothesis Hrank : forall s s', (s < n)%nat -> (s' < n)%nat ->
    s <> s' -> ~ move m s s' == 0 -> (rank s < rank s')%nat.

  Lemma edge_self s : edge m s s = true.
  Proof. unfold edge. now rewrite Nat.eqb_refl. Qed.

  Lemma no_edge s s' : edge m s s' = false -> s <> s' /\ move m s s' == 0.
  Proof.
    unfold edge. destruct (Nat.eqb_spec s s'), (Qeq_bool _ _) eqn:E; try discriminate.
    auto using Qeq_bool_eq.
  Qed.

  Lemma edge_rises s s' : (s < n)%nat -> (s' < n)%nat -> s <> s' -> edge m s s' = true ->
    (rank s < rank s')%nat.
  Proof.
    unfold edge. intros Hs Hs' Hne. destruct (Nat.eqb_spec s s'), (Qeq_bool _ _) eqn:E;
      try easy; auto using Qeq_bool_neq.
  Qed.

  Lemma path_shape j : forall s path, (s < n)%nat -> In path (paths m j s) ->
    (exists rest, path = s :: rest) /\ (rank s <= rank (final path))%nat.
  Proof.
    induction j; intros s path Hs H; simpl in H.
    - destruct H as [<-|[]]. split; eauto.
    - apply in_flat_map in H as (s' & Hs' & H). apply in_seq in Hs'.
      destruct (edge m s s') eqn:E; [|easy]. apply in_map_iff in H as (tail & <- & H).
      apply IHj in H as [[rest ->] H]; [|lia]. split; [eauto|].
      change (final (s :: s' :: rest)) with (final (s' :: rest)).
      destruct (Nat.eq_dec s s') as [->|]; [easy|]. apply edge_rises in E; lia.
  Qed.

  (** Splitting off the first step. *)
  Lemma total_paths (g : list nat -> Q) j s : total g (paths m (S j) s)
    == sum n (fun s' => if edge m s s' then total (fun tail => g (s :: tail)) (paths m j s') else 0).
  Proof.
    simpl paths. rewrite total_flat_map. apply sum_ext. intros s' _.
    destruct (edge m s s'); [apply total_map|reflexivity].
  Qed.

  Definition returns (s : nat) (path : list nat) : Q := if (s =? final path)%nat then 1 else 0.

  (** Without recovery, just one path of each length ends where it began. *)
  Lemma one_path_returns j s : (s < n)%nat -> total (returns s) (paths m j s) == 1.
  Proof.
    intros Hs. induction j.
    - simpl paths. rewrite total_cons. unfold returns, total. simpl. now rewrite Nat.eqb_refl.
    - rewrite total_paths, (sum_single n _ s Hs).
      + rewrite edge_self, (total_scale 1 (returns s)), IHj; [ring|].
        intros path H. apply path_shape in H as [[rest ->] _]; [|easy]. now rewrite Qmult_1_l.
      + intros s' Hs' Hne. destruct (edge m s s') eqn:E; [|easy]. apply edge_rises in E; auto.
        rewrite (total_scale 0 (returns s)); [ring|].
        intros path H. apply path_shape in H as [[rest ->] H]; [|easy].
        unfold returns. change (final (s :: s' :: rest)) with (final (s' :: rest)).
        destruct (Nat.eqb_spec s (final (s' :: rest))) as [Heq|]; [rewrite <- Heq in H; lia|ring].
  Qed.

  Definition k_paths (j s : nat) : Q := total (fun path => k m (final path) * f m path) (paths m j s).
  Definition closure_paths (j s : nat) : Q :=
    total (fun path => closure m (final path) * probability m path) (paths m j s).

  Lemma k_paths_step j s : (s < n)%nat -> k_paths (S j) s == k m s + backward m (k_paths j) s.
  Proof.
    intros Hs. unfold k_paths at 1. rewrite total_paths.
    pose (own s' := if (s =? s')%nat then 1 else 0).
    rewrite (sum_linear n (k m s) 1 own (fun s' => move m s s' * k_paths j s')).
    - rewrite (sum_single n own s Hs); unfold own; [rewrite Nat.eqb_refl; unfold backward, dot; ring|].
      intros s' _ Hne. now destruct (Nat.eqb_spec s s'); [subst|].
    - intros s' Hs'. destruct (edge m s s') eqn:E.
      + rewrite (total_linear (k m s * own s') (move m s s') (returns s')
                   (fun path => k m (final path) * f m path)).
        { rewrite one_path_returns by easy. unfold k_paths. ring. }
        intros path H. apply path_shape in H as [[rest ->] _]; [|easy].
        change (final (s :: s' :: rest)) with (final (s' :: rest)).
        change (f m (s :: s' :: rest)) with (move m s s' * f m (s' :: rest)
          + (if (s =? s')%nat && (s' =? final (s' :: rest))%nat then 1 else 0)).
        unfold own, returns. generalize (final (s' :: rest)) (f m (s' :: rest)). intros last weight.
        destruct (Nat.eqb_spec s s'), (Nat.eqb_spec s' last); subst; cbn [andb]; ring.
      + apply no_edge in E as [Hne ->]. unfold own. destruct (Nat.eqb_spec s s'); [easy|ring].
  Qed.

  Lemma closure_paths_step j s : closure_paths (S j) s == backward m (closure_paths j) s.
  Proof.
    unfold closure_paths at 1. rewrite total_paths. apply sum_ext. intros s' Hs'.
    destruct (edge m s s') eqn:E; [|apply no_edge in E as [_ ->]; ring].
    apply total_scale. intros path H. apply path_shape in H as [[rest ->] _]; [|easy].
    change (final (s :: s' :: rest)) with (final (s' :: rest)).
    change (probability m (s :: s' :: rest)) with (move m s s' * probability m (s' :: rest)). ring.
  Qed.

  Lemma single_state (u : nat -> Q) (weight : list nat -> Q) s : weight [s] == 1 ->
    total (fun path => u (final path) * weight path) (paths m 0 s) == u s.
  Proof. intros H. simpl paths. rewrite total_cons, H. unfold total. cbn [final last]. ring. Qed.

  Lemma from_state_paths j : forall s, (s < n)%nat ->
    from_state m (S j) s == 1 + k_paths j s - closure_penalty m * closure_paths (S j) s.
  Proof.
    induction j; intros s Hs; rewrite closure_paths_step.
    - unfold k_paths. rewrite single_state, (k_exposure m Hm) by easy.
      change (from_state m 1 s) with (1 - exposure m s + backward m (from_state m 0) s).
      unfold backward.
      rewrite (dot_affine m _ 1 (- closure_penalty m) (closure_paths 0) (from_state m 0)); [ring|].
      intros. unfold closure_paths. rewrite single_state by easy. simpl. ring.
    - rewrite k_paths_step, (k_exposure m Hm) by easy.
      change (from_state m (S (S j)) s) with (1 - exposure m s + backward m (from_state m (S j)) s).
      unfold backward.
      rewrite (dot_linear m _ 1 (- closure_penalty m) (fun s => 1 + k_paths j s)
                 (closure_paths (S j)) (from_state m (S j))) by (intros; rewrite IHj by easy; ring).
      rewrite (dot_affine m _ 1 1 (k_paths j) (fun s => 1 + k_paths j s)) by (intros; ring). ring.
  Qed.

  Theorem closed_form b j : distribution m b -> (1 <= j)%nat -> value m b j == equation_3 m b j.
  Proof.
    intros Hb Hj. destruct j; [lia|]. rewrite value_linear by easy. unfold equation_3.
    rewrite (dot_affine m b 1 1 (fun s => k_sum m (S j) s - closure_sum m (S j) s) (from_state m (S j))).
    - destruct Hb as [_ ->]. ring.
    - intros s Hs. rewrite from_state_paths by easy. unfold k_sum, closure_sum, k_paths, closure_paths.
      replace (S j - 1)%nat with j by lia. ring.
  Qed.
End SumOverPaths.
