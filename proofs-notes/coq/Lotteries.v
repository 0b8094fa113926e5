(** Reasoning about a lottery one step at a time. *)

Require Export CapacityStatements Sums.

Lemma total_nil {A} (f : A -> Q) : total f [] == 0.
Proof. reflexivity. Qed.

Lemma total_le {A} (f g : A -> Q) l : (forall x, In x l -> f x <= g x) -> total f l <= total g l.
Proof.
  induction l as [|x l IH]; intros H; [rewrite !total_nil; lra|]. rewrite !total_cons.
  apply Qplus_le_compat; [|apply IH; intros]; apply H; simpl; auto.
Qed.

Lemma total_seq (f : nat -> Q) n : total f (seq 0 n) == sum n f.
Proof.
  induction n; [reflexivity|]. rewrite seq_S, total_app, IHn, sum_S, total_cons, total_nil. simpl. ring.
Qed.

Lemma mean_numbered {A} (chance : nat -> Q) (outcome : nat -> A) n value :
  mean (map (fun i => (chance i, outcome i)) (seq 0 n)) value
  == sum n (fun i => chance i * value (outcome i)).
Proof. unfold mean. now rewrite total_map, total_seq. Qed.

Lemma mean_cons {A} p (a : A) l value : mean ((p, a) :: l) value == p * value a + mean l value.
Proof. unfold mean. now rewrite total_cons. Qed.

Lemma mean_and_then {A B} (l : lottery A) (next : A -> lottery B) value :
  mean (and_then l next) value == mean l (fun a => mean (next a) value).
Proof.
  induction l as [|[p a] l IH]; [reflexivity|]. rewrite mean_cons, <- IH. unfold mean, and_then.
  cbn [flat_map]. rewrite total_app, total_map. apply Qplus_comp; [|reflexivity].
  apply total_scale. intros. simpl. ring.
Qed.

Definition surely {A} (l : lottery A) (P : A -> Prop) : Prop :=
  forall p a, In (p, a) l -> p == 0 \/ 0 < p /\ P a.

Lemma mean_le {A} (l : lottery A) P u v :
  surely l P -> (forall a, P a -> u a <= v a) -> mean l u <= mean l v.
Proof.
  intros Hl H. apply total_le. intros [p a] Hin. simpl.
  destruct (Hl p a Hin) as [->|[Hp Ha%H]]; [lra|nra].
Qed.

(** The chances are proper, P is sure to hold, and the mean of [value] is at least [least]. *)
Definition gives {A} (l : lottery A) (P : A -> Prop) (value : A -> Q) (least : Q) : Prop :=
  surely l P /\ mean l (fun _ => 1) == 1 /\ least <= mean l value.

Lemma gives_certainly {A} (a : A) (P : A -> Prop) value least :
  P a -> least <= value a -> gives (certainly a) P value least.
Proof.
  intros HP H. split; [intros p b [[= <- <-]|[]]; now right|].
  unfold certainly. rewrite !mean_cons. unfold mean. rewrite !total_nil. lra.
Qed.

(** The next step may fall short by [slack], and need only be known where the first can end. *)
Lemma gives_and_then {A B} (l : lottery A) (next : A -> lottery B) P R u v least slack wanted :
  gives l P u least -> (forall a, P a -> can_be l a -> gives (next a) R v (u a + slack)) ->
  wanted <= least + slack -> gives (and_then l next) R v wanted.
Proof.
  intros (Hsure & Hone & Hleast) Hnext Hwanted.
  assert (Hl : surely l (fun a => gives (next a) R v (u a + slack))).
  { intros p a Hin. destruct (Hsure p a Hin) as [|[Hp Ha]]; [now left|right].
    split; [easy|]. apply Hnext; [easy|now exists p]. }
  split; [|rewrite !mean_and_then; split].
  - intros p b ([q a] & Ha & ([r c] & [= <- <-] & Hc)%in_map_iff)%in_flat_map. simpl in Hc.
    destruct (Hl q a Ha) as [|(Hq & Hr & _)]; [left; nra|].
    destruct (Hr r c Hc) as [|[]]; [left; nra|right; split; [nra|easy]].
  - rewrite <- Hone at 1. apply Qle_antisym; apply (mean_le l _ _ _ Hl); intros a (_ & H & _); lra.
  - eapply Qle_trans; [|apply (mean_le l _ (fun a => u a + slack) _ Hl); intros a H; apply H].
    assert (mean l (fun a => u a + slack) == 1 * mean l u + slack * mean l (fun _ => 1)) as ->
      by (apply total_linear; intros; ring).
    rewrite Hone. lra.
Qed.

Lemma gives_mean {A} (l : lottery A) P u v least slack :
  gives l P u least -> (forall a, P a -> u a <= v a + slack) -> least - slack <= mean l v.
Proof.
  intros (Hsure & Hone & Hleast) H. pose proof (mean_le l P u _ Hsure H) as Hle.
  assert (E : mean l (fun a => v a + slack) == 1 * mean l v + slack * mean l (fun _ => 1))
    by (apply total_linear; intros; ring).
  rewrite E, Hone in Hle. lra.
Qed.
