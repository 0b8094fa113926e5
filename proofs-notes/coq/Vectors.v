(** Fraction-free arithmetic: a vector is integers over one denominator, which is never reduced. *)

Require Export Sums.

(** ** Tests of each number below n *)

Definition all (n : nat) (test : nat -> bool) : bool := forallb test (seq 0 n).
Definition any (n : nat) (test : nat -> bool) : bool := existsb test (seq 0 n).

Definition Qlt_bool (a b : Q) : bool := negb (Qle_bool b a).
Infix "<=?" := Qle_bool : Q_scope.
Infix "<?" := Qlt_bool : Q_scope.
Infix "=?" := Qeq_bool : Q_scope.

Lemma all_true n test : all n test = true -> forall i, (i < n)%nat -> test i = true.
Proof. intros H i Hi. apply (proj1 (forallb_forall _ _) H), in_seq. lia. Qed.

Lemma any_true n test : any n test = true -> exists i, (i < n)%nat /\ test i = true.
Proof. intros H. apply existsb_exists in H as (i & Hi%in_seq & H). exists i. split; [lia|easy]. Qed.

Lemma Qlt_bool_true a b : (a <? b) = true -> a < b.
Proof.
  unfold Qlt_bool. intros H. apply Qnot_le_lt. rewrite <- Qle_bool_iff. now destruct (b <=? a).
Qed.

(** Turns each test that passed into what it tests. *)
Ltac passed := repeat match goal with
  | H : _ && _ = true |- _ => apply andb_prop in H; destruct H
  | H : (_ <=? _) = true |- _ => apply Qle_bool_iff in H
  | H : (_ =? _) = true |- _ => apply Qeq_bool_iff in H
  | H : (_ <? _) = true |- _ => apply Qlt_bool_true in H
  | H : (_ <=? _)%nat = true |- _ => apply Nat.leb_le in H
  | H : (_ =? _)%nat = true |- _ => apply Nat.eqb_eq in H
  | H : (_ <? _)%nat = true |- _ => apply Nat.ltb_lt in H
  | H : (_ <? _)%Z = true |- _ => apply Z.ltb_lt in H
  | H : all ?n _ = true, Hi : (?i < ?n)%nat |- _ =>
      apply (fun H => all_true _ _ H i Hi) in H; cbv beta in H
  end.

(** ** Lists of integers *)

Definition tabulate {A} (n : nat) (f : nat -> A) : list A := map f (seq 0 n).

(* The library's lemmas on the lengths of [map] and [seq] have other names in Rocq 9. *)
Lemma length_map_seq {A} (f : nat -> A) n : forall first, length (map f (seq first n)) = n.
Proof. induction n; intros first; simpl; congruence. Qed.

Lemma nth_tabulate {A} n (f : nat -> A) i default :
  (i < n)%nat -> nth i (tabulate n f) default = f i.
Proof.
  intros Hi. unfold tabulate.
  rewrite (nth_indep _ default (f O)), map_nth, seq_nth; now rewrite ?length_map_seq.
Qed.

Lemma nth_map {A B} (f : A -> B) items i a b : f a = b -> nth i (map f items) b = f (nth i items a).
Proof. intros <-. apply map_nth. Qed.

(** The products of the first n entries, summed. *)
Fixpoint inner (n : nat) (xs ys : list Z) : Z :=
  match n with O => 0 | S k => hd 0 xs * hd 0 ys + inner k (tl xs) (tl ys) end%Z.

Lemma sum_first n f : sum (S n) f == f O + sum n (fun i => f (S i)).
Proof. induction n; [rewrite sum_S, !sum_0|rewrite sum_S, IHn, sum_S]; ring. Qed.

Lemma over_one_denominator x y d : x + y # d == (x # d) + (y # d).
Proof. symmetry. apply Qinv_plus_distr. Qed.

Lemma inner_sum n a b : forall xs ys,
  inner n xs ys # a * b == sum n (fun i => (nth i xs 0%Z # a) * (nth i ys 0%Z # b)).
Proof.
  induction n; intros xs ys; [reflexivity|]. cbn [inner].
  rewrite sum_first, over_one_denominator, IHn. apply Qplus_comp; [now destruct xs, ys|].
  apply sum_ext. intros i _. now destruct xs, ys, i.
Qed.

(** ** Vectors *)

Record vector := { numerators : list Z; denominator : positive }.

Definition component (v : vector) (i : nat) : Q := nth i (numerators v) 0%Z # denominator v.
Coercion component : vector >-> Funclass.

Definition common_denominator (numbers : list Q) : positive :=
  fold_right (fun q d => Z.to_pos (Z.lcm (QDen q) (Zpos d))) 1%positive numbers.

Definition numerator_over (d : positive) (q : Q) : Z := (Qnum q * (Zpos d / QDen q))%Z.

Lemma common_divides numbers q : In q numbers -> (QDen q | Zpos (common_denominator numbers))%Z.
Proof.
  induction numbers as [|first others IH]; [easy|]. intros H. cbn [common_denominator fold_right].
  fold (common_denominator others). rewrite Z2Pos.id.
  - destruct H as [->|H]; [apply Z.divide_lcm_l|].
    eapply Z.divide_trans; [now apply IH|apply Z.divide_lcm_r].
  - apply Z.le_neq. split; [apply Z.lcm_nonneg|]. intros E. symmetry in E. apply Z.lcm_eq_0 in E. lia.
Qed.

Lemma numerator_is_right numbers q :
  let d := common_denominator numbers in In q numbers -> numerator_over d q # d == q.
Proof.
  intros d H. destruct (common_divides _ _ H) as [times E]. unfold numerator_over, Qeq. cbn [Qnum Qden].
  fold d in E. rewrite E, Z.div_mul by easy. ring.
Qed.

(** The first n values of f, over their least common denominator. *)
Definition cleared (n : nat) (f : nat -> Q) : vector :=
  let numbers := tabulate n (fun i => Qred (f i)) in
  let d := common_denominator numbers in
  {| numerators := map (numerator_over d) numbers; denominator := d |}.

Lemma in_tabulate {A} n (f : nat -> A) i : (i < n)%nat -> In (f i) (tabulate n f).
Proof. intros Hi. apply in_map, in_seq. lia. Qed.

Lemma cleared_at n f i : (i < n)%nat -> cleared n f i == f i.
Proof.
  intros Hi. unfold component, cleared. cbn [numerators denominator].
  rewrite (nth_map _ _ _ 0), nth_tabulate, numerator_is_right by
    (easy || now apply (in_tabulate n (fun i => Qred (f i)))).
  apply Qred_correct.
Qed.

(** ** The matrix Q of a model *)

Record matrix := { size : nat; rows : list (list Z); columns : list (list Z); unit : positive }.

Definition cell (lists : list (list Z)) (i j : nat) : Z := nth j (nth i lists []) 0%Z.

Definition matrix_of (m : model) : matrix :=
  let n := states m in
  let chances := tabulate n (fun s => tabulate n (fun s' => Qred (move m s s'))) in
  let d := common_denominator (concat chances) in
  let by_row := map (map (numerator_over d)) chances in
  {| size := n; rows := by_row; unit := d;
     columns := tabulate n (fun s' => tabulate n (fun s => cell by_row s s')) |}.

Section Operations.
  Variable A : matrix.
  Let n := size A.

  (** x u. *)
  Definition product (x u : vector) : Q :=
    inner n (numerators u) (numerators x) # denominator u * denominator x.

  Definition apply (lists : list (list Z)) (v : vector) : vector := {|
    numerators := tabulate n (fun s => inner n (nth s lists []) (numerators v));
    denominator := unit A * denominator v |}.

  (** x Q, and Q u. *)
  Definition after := apply (columns A).
  Definition before := apply (rows A).

  (** Q u - root u. A ladder repeats it, and [plus_times] would square the denominator each time. *)
  Definition difference (root : Q) (u : vector) : vector :=
    let moved := before u in {|
    numerators := tabulate n (fun s =>
      QDen root * nth s (numerators moved) 0 - Qnum root * Zpos (unit A) * nth s (numerators u) 0)%Z;
    denominator := Qden root * denominator moved |}.

  (** u + c v. *)
  Definition plus_times (u : vector) (c : Q) (v : vector) : vector :=
    let for_u := (Qden c * denominator v)%positive in
    let for_v := (Qnum c * Zpos (denominator u))%Z in {|
    numerators := tabulate n (fun s =>
      Zpos for_u * nth s (numerators u) 0 + for_v * nth s (numerators v) 0)%Z;
    denominator := for_u * denominator u |}.
End Operations.

Definition opposite (u : vector) : vector :=
  {| numerators := map Z.opp (numerators u); denominator := denominator u |}.

Lemma opposite_at u s : opposite u s == - u s.
Proof. unfold component. cbn. now rewrite (nth_map _ _ _ 0%Z). Qed.

(** ** These operations are exact *)

Section Exact.
  Variable m : model.
  Notation n := (states m).
  Notation A := (matrix_of m).

  Definition same (x y : nat -> Q) : Prop := forall s, (s < n)%nat -> x s == y s.

  Lemma same_refl x : same x x.
  Proof. easy. Qed.

  Lemma dot_same x x' u u' : same x x' -> same u u' -> dot m x u == dot m x' u'.
  Proof. intros Hx Hu. apply sum_ext. intros s Hs. now rewrite (Hx s Hs), (Hu s Hs). Qed.

  Lemma rows_are_moves s s' : (s < n)%nat -> (s' < n)%nat ->
    cell (rows A) s s' # unit A == move m s s'.
  Proof.
    intros Hs Hs'. unfold cell. cbn [matrix_of rows unit].
    rewrite (nth_map _ _ _ []), nth_tabulate by easy.
    rewrite (nth_map _ _ _ 0), nth_tabulate by easy.
    rewrite numerator_is_right; [apply Qred_correct|]. apply in_concat. eexists. split.
    - apply (in_tabulate n _ s Hs).
    - apply (in_tabulate n (fun s' => Qred (move m s s')) s' Hs').
  Qed.

  Lemma columns_are_moves s s' : (s < n)%nat -> (s' < n)%nat ->
    cell (columns A) s' s # unit A == move m s s'.
  Proof.
    intros Hs Hs'. rewrite <- rows_are_moves by easy. unfold cell at 1. cbn [matrix_of columns].
    now rewrite !nth_tabulate.
  Qed.

  Lemma product_is_dot (x u : vector) x' u' : same x x' -> same u u' -> product A x u == dot m x' u'.
  Proof.
    intros Hx Hu. rewrite <- (dot_same _ _ _ _ Hx Hu). unfold product. rewrite inner_sum.
    apply sum_ext. intros. apply Qmult_comm.
  Qed.

  Lemma apply_at lists v s : (s < n)%nat ->
    apply A lists v s == sum n (fun i => (cell lists s i # unit A) * v i).
  Proof.
    intros Hs. unfold component at 1. cbn [apply numerators]. rewrite nth_tabulate by easy.
    apply inner_sum.
  Qed.

  Lemma after_is_forward (x : vector) x' : same x x' -> same (after A x) (forward m x').
  Proof.
    intros Hx s' Hs'. unfold after. rewrite apply_at by easy. apply sum_ext. intros s Hs.
    rewrite columns_are_moves, (Hx s Hs) by easy. ring.
  Qed.

  Lemma before_is_backward (u : vector) u' : same u u' -> same (before A u) (backward m u').
  Proof.
    intros Hu s Hs. unfold before. rewrite apply_at by easy. apply sum_ext. intros s' Hs'.
    now rewrite rows_are_moves, (Hu s' Hs').
  Qed.

  Lemma iterated_before times (u : vector) u' : same u u' ->
    same (Nat.iter times (before A) u) (Nat.iter times (backward m) u').
  Proof. intros Hu. induction times; [easy|]. now apply before_is_backward. Qed.

  Lemma difference_at root u s : (s < n)%nat -> difference A root u s == before A u s - root * u s.
  Proof.
    intros Hs. unfold component. cbn [difference numerators]. rewrite nth_tabulate by easy.
    generalize (nth s (numerators (before A u)) 0%Z). intros moved.
    unfold Qeq, Qminus, Qplus, Qopp, Qmult. cbn [Qnum Qden difference before apply denominator]. lia.
  Qed.

  Lemma plus_times_at u c v s : (s < n)%nat -> plus_times A u c v s == u s + c * v s.
  Proof.
    intros Hs. unfold component. cbn [plus_times numerators denominator]. rewrite nth_tabulate by easy.
    unfold Qeq, Qplus, Qmult. cbn [Qnum Qden]. rewrite !Pos2Z.inj_mul. ring.
  Qed.
End Exact.

#[export] Hint Resolve same_refl : core.
