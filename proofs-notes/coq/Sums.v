(** Finite sums of rationals. *)

(* Rocq 9 prefers [From Stdlib] and [Abbreviation], which Coq 8 lacks. *)
#[export] Set Warnings "-deprecated-from-Coq,-notation-for-abbreviation".
From Coq Require Export Lia Lqa.
Require Export Statements.

Lemma sum_S n f : sum (S n) f == sum n f + f n.
Proof. apply Qred_correct. Qed.

Lemma total_cons {A} (f : A -> Q) x l : total f (x :: l) == f x + total f l.
Proof. apply Qred_correct. Qed.

Lemma sum_0 f : sum 0 f == 0.
Proof. reflexivity. Qed.

Global Arguments sum : simpl never.
Global Arguments total : simpl never.

Lemma sum_le n f g : (forall i, (i < n)%nat -> f i <= g i) -> sum n f <= sum n g.
Proof.
  induction n; intros H; [rewrite !sum_0; lra|].
  rewrite !sum_S. apply Qplus_le_compat; auto.
Qed.

Lemma sum_ext n f g : (forall i, (i < n)%nat -> f i == g i) -> sum n f == sum n g.
Proof. intros H. apply Qle_antisym; apply sum_le; intros i Hi; rewrite (H i Hi); lra. Qed.

(** Most rearrangements are this one. *)
Lemma sum_linear n a b f g h :
  (forall i, (i < n)%nat -> h i == a * f i + b * g i) -> sum n h == a * sum n f + b * sum n g.
Proof.
  induction n; intros H; [rewrite !sum_0; ring|].
  rewrite !sum_S, IHn, (H n) by auto. ring.
Qed.

Lemma sum_scale n a f h : (forall i, (i < n)%nat -> h i == a * f i) -> sum n h == a * sum n f.
Proof. intros H. rewrite (sum_linear n a 0 f f); [ring|]. intros i Hi. rewrite (H i Hi). ring. Qed.

Lemma sum_zero n f : (forall i, (i < n)%nat -> f i == 0) -> sum n f == 0.
Proof. intros H. rewrite (sum_scale n 0 f); [ring|]. intros i Hi. rewrite (H i Hi). ring. Qed.

Lemma sum_nonneg n f : (forall i, (i < n)%nat -> 0 <= f i) -> 0 <= sum n f.
Proof. intros H. rewrite <- (sum_zero n (fun _ => 0)) at 1 by reflexivity. now apply sum_le. Qed.

Lemma sum_term n f i : (forall i, (i < n)%nat -> 0 <= f i) -> (i < n)%nat -> f i <= sum n f.
Proof.
  induction n; intros H Hi; [lia|]. rewrite sum_S.
  assert (0 <= f n) by auto. assert (0 <= sum n f) by (apply sum_nonneg; auto).
  destruct (Nat.eq_dec i n) as [->|]; [lra|].
  assert (f i <= sum n f) by (apply IHn; auto; lia). lra.
Qed.

Lemma sum_single n f i :
  (i < n)%nat -> (forall j, (j < n)%nat -> j <> i -> f j == 0) -> sum n f == f i.
Proof.
  induction n; intros Hi H; [lia|]. rewrite sum_S.
  destruct (Nat.eq_dec i n) as [->|].
  - rewrite sum_zero; [ring|]. intros. apply H; lia.
  - rewrite IHn, (H n); auto; try lia. ring.
Qed.

Lemma sum_swap n p (f : nat -> nat -> Q) :
  sum n (fun i => sum p (f i)) == sum p (fun j => sum n (fun i => f i j)).
Proof.
  induction n; [rewrite sum_0, sum_zero; [|intros]; reflexivity|].
  rewrite sum_S, IHn. symmetry.
  rewrite (sum_linear p 1 1 (fun j => sum n (fun i => f i j)) (f n)); [ring|].
  intros. rewrite sum_S. ring.
Qed.

(** (x A) u = x (A u). *)
Lemma sum_associate n p (x : nat -> Q) (a : nat -> nat -> Q) (u : nat -> Q) :
  sum p (fun j => sum n (fun i => x i * a i j) * u j)
  == sum n (fun i => x i * sum p (fun j => a i j * u j)).
Proof.
  transitivity (sum p (fun j => sum n (fun i => x i * a i j * u j))); [|rewrite sum_swap];
    apply sum_ext; intros.
  - rewrite Qmult_comm. symmetry. apply sum_scale. intros. ring.
  - apply sum_scale. intros. ring.
Qed.

Lemma bounded n (f : nat -> Q) : exists M, 0 <= M /\ forall i, (i < n)%nat -> - M <= f i <= M.
Proof.
  induction n as [|n (M & HM & H)]; [exists 0; split; [lra|lia]|].
  exists (M + f n * f n + 1). split; [nra|]. intros i Hi.
  destruct (Nat.eq_dec i n) as [->|]; [destruct (Qlt_le_dec (f n) (-1)), (Qlt_le_dec 1 (f n)); nra|].
  assert (- M <= f i <= M) by (apply H; lia). nra.
Qed.

Lemma total_linear {A} a b (f g h : A -> Q) l :
  (forall x, In x l -> h x == a * f x + b * g x) -> total h l == a * total f l + b * total g l.
Proof.
  induction l as [|x l IH]; intros H; [unfold total; ring|].
  rewrite !total_cons, IH, (H x) by (intros; try apply H; simpl; auto). ring.
Qed.

Lemma total_scale {A} a (f h : A -> Q) l :
  (forall x, In x l -> h x == a * f x) -> total h l == a * total f l.
Proof. intros H. rewrite (total_linear a 0 f f); [ring|]. intros x Hx. rewrite (H x Hx). ring. Qed.

Lemma total_app {A} (f : A -> Q) l r : total f (l ++ r) == total f l + total f r.
Proof.
  induction l; simpl app; [change (total f []) with 0; ring|]. rewrite !total_cons, IHl. ring.
Qed.

Lemma total_map {A B} (f : B -> Q) (g : A -> B) l : total f (map g l) == total (fun x => f (g x)) l.
Proof. induction l; [reflexivity|]. simpl map. now rewrite !total_cons, IHl. Qed.

Lemma total_flat_map {A} (f : A -> Q) g n :
  total f (flat_map g (seq 0 n)) == sum n (fun i => total f (g i)).
Proof.
  induction n; [reflexivity|].
  rewrite seq_S, flat_map_app, total_app, IHn, sum_S. simpl flat_map. now rewrite app_nil_r.
Qed.
