(** The checker of docs/certificates.md, for the certificate of an optimum. Soundness.v proves it.

    Periods count from 1, as in a certificate. *)

Require Export Validity.

(** ** Certificates. Their vectors list the states in order *)

Inductive signs :=
  | Ladder (roots : list Q) (shift : nat)
  | Cone (stride : nat) (scale : Z) (vectors weights : list (list Z)) (weights_denominator : Z).

Inductive written_remainder := Remainder (numerators : list Z) (denominator : Z).

Inductive rule :=
  | Horizon
  | Falling (cutoff : nat) (kept : signs)
  | Rising (cutoff : nat) (kept : signs)
  | Ceiling (cutoff : nat) (w : written_remainder)
  | BelowLimit (cutoff : nat) (w : written_remainder) (kept : signs)
  | Immortal (state : nat).    (* the rule `unbounded` *)

Definition over (entries : list Z) (d : Z) : vector :=
  {| numerators := entries; denominator := Z.to_pos d |}.

(** ** The states ahead *)

Section Ahead.
  Variable A : matrix.
  Let n := size A.

  Definition is_zero (q : Q) : bool := (Qnum q =? 0)%Z.

  (** Marks with 1 each state that is marked, or that a marked one leads to. *)
  Definition spread (marks : list Z) : list Z :=
    tabulate n (fun s => Z.sgn (nth s marks 0 + inner n (nth s (columns A) []) marks))%Z.

  Definition ahead_of (x : nat -> Q) : nat -> bool :=
    let marks := Nat.iter n spread (tabulate n (fun s => Z.sgn (Qnum (x s)))) in
    fun s => (0 <? nth s marks 0)%Z.

  Definition is_closed (inside : nat -> bool) : bool :=
    all n (fun s => all n (fun s' => negb (inside s) || (cell (rows A) s s' =? 0)%Z || inside s')).

  (** What [ahead_of] finds is checked, so that nothing need be proved of its search. *)
  Definition holds_ahead (x : nat -> Q) (test : nat -> bool) : bool :=
    let inside := ahead_of x in
    is_closed inside && all n (fun s => if inside s then test s else is_zero (x s)).

  Fixpoint is_reached (x : vector) (state periods : nat) : bool :=
    match periods with
    | O => false
    | S fewer => if 0 <? x state then true else is_reached (after A x) state fewer
    end.

  (** The state has mass within n periods, and nothing ahead of it has a chance of an event. *)
  Definition is_immortal (m : model) (state : nat) : bool :=
    let safe := ahead_of (fun s => if (s =? state)%nat then 1 else 0) in
    (state <? n)%nat && is_reached (cleared n (start m)) state n && is_closed safe && safe state &&
    all n (fun s => negb (safe s) || (sum (events m) (risk m s) =? 0)).
End Ahead.

(** ** The walk, period by period *)

(** [latest] is V(now) - V(1), and [best] is the highest so far. Both are numerators: see [earned]. *)
Record walk := { now : nat; masses : vector; latest : Z; best : Z; best_period : nat }.

Section Walk.
  Variables (A : matrix) (g : vector).

  Definition earned (at_now : walk) (numerator : Z) : Q :=
    numerator # denominator g * denominator (masses at_now).

  Definition first_period (b : vector) : walk :=
    {| now := 1; masses := b; latest := 0; best := 0; best_period := 1 |}.

  (** The denominator gains a factor of [unit A], and so each numerator does. *)
  Definition wait (w : walk) : walk :=
    let gained := inner (size A) (numerators g) (numerators (masses w)) in
    let next := (Zpos (unit A) * (latest w + gained))%Z in
    let record := (Zpos (unit A) * best w)%Z in
    let is_better := (record <? next)%Z in {|
    now := S (now w); masses := after A (masses w); latest := next;
    best := if is_better then next else record;
    best_period := if is_better then S (now w) else best_period w |}.

  (** V(now) - V(1) + x u. *)
  Definition earned_with (w : walk) (u : vector) : Q :=
    (Zpos (denominator u) * latest w + Zpos (denominator g) * Qnum (product A (masses w) u))
    # denominator u * (denominator g * denominator (masses w)).
End Walk.

(** ** Signs: x_t u is never negative from the cut-off on, or if [strictly], is positive *)

Section Signs.
  (** The masses at the cut-off, and [lookback] periods before it. *)
  Variables (A : matrix) (early late : vector) (strictly : bool).

  Definition lookback (kept : signs) : nat :=
    match kept with Ladder _ shift => shift | Cone stride _ _ _ _ => stride - 1 end.

  Definition if_strict (test : bool) : bool := negb strictly || test.

  Fixpoint climbs (roots : list Q) (shift : nat) (u : vector) : bool :=
    match roots with
    | root :: others =>
        (0 <=? root) && (0 <=? product A late u) &&
        climbs others shift (difference A root u)
    | [] => let top := Nat.iter shift (before A) u in holds_ahead A early (fun s => 0 <=? top s)
    end.

  Definition ladder_holds (roots : list Q) (shift : nat) (u : vector) : bool :=
    climbs roots shift u && if_strict ((0 <? hd 0 roots) && (0 <? product A late u)).

  Section Cone.
    Variables (stride count : nat) (v M : nat -> vector).

    Fixpoint stays_inside_for (periods : nat) (x : vector) : bool :=
      match periods with
      | O => true
      | S fewer =>
          all count (fun i => 0 <=? product A x (v i)) && if_strict (0 <? product A x (v O)) &&
          stays_inside_for fewer (after A x)
      end.

    Definition cone_holds (u : vector) : bool :=
      let later := tabulate count (fun i => Nat.iter stride (before A) (v i)) in
      (0 <? stride)%nat && (0 <? count)%nat &&
      all count (fun i => all count (fun l => 0 <=? M i l)) && if_strict (0 <? M O O) &&
      stays_inside_for stride early &&
      holds_ahead A early (fun s =>
        (v O s <=? u s) &&
        all count (fun i => sum count (fun l => M i l * v l s) <=? nth i later u s)).
  End Cone.

  Definition is_square (count : nat) (lists : list (list Z)) : bool :=
    forallb (Nat.eqb count) (length lists :: map (@length Z) lists).

  Definition keeps_sign (kept : signs) (u : vector) : bool :=
    match kept with
    | Ladder roots shift => ladder_holds roots shift u
    | Cone stride scale vectors weights d =>
        (0 <? scale)%Z && (0 <? d)%Z && is_square (length vectors) weights &&
        cone_holds stride (length vectors)
          (fun i => over (nth i vectors []) scale) (fun i => over (nth i weights []) d) u
    end.
End Signs.

(** ** The rules *)

Section Rules.
  Variables (m : model) (A : matrix) (g : vector) (horizon : option nat).
  Let n := size A.

  Definition walk_on (waits : nat) (from : walk) : walk := Nat.iter waits (wait A g) from.

  (** Walks to the cut-off, and gives [test] the walk and a way to test signs from there on. *)
  Definition at_cutoff (cutoff : nat) (kept : signs) (test : walk -> (bool -> vector -> bool) -> bool) :=
    let early := walk_on (cutoff - 1 - lookback kept) (first_period (cleared n (start m))) in
    let late := walk_on (lookback kept) early in
    (lookback kept <? cutoff)%nat && match horizon with Some T => (cutoff <=? T)%nat | None => true end &&
    test late (fun strictly => keeps_sign A (masses early) (masses late) strictly kept).

  (** Checks that w = g + Q w wherever the facility can be, and gives w to [test]. *)
  Definition with_remainder (written : written_remainder) (test : vector -> bool) : bool :=
    let 'Remainder entries d := written in
    let w := over entries d in
    let right_side := plus_times A g 1 (before A w) in
    (0 <? d)%Z && holds_ahead A (start m) (fun s => w s =? right_side s) && test w.

  (** Here and below, [rise] is the claimed value less V(1). *)
  Definition is_first_best (p : nat) (rise : Q) (w : walk) : bool :=
    (best_period w =? p)%nat && (earned g w (best w) =? rise).

  Definition under_its_ceiling (rise : Q) (late : walk) (w : vector) : bool :=
    let inside := ahead_of A (masses late) in
    let worst := fold_right Z.max 0%Z
      (tabulate n (fun s => if inside s then - nth s (numerators w) 0 else 0)%Z) # denominator w in
    (0 <=? worst) && holds_ahead A (masses late) (fun s => - w s <=? worst) &&
    (earned_with A g late (plus_times A w worst (cleared n (fun _ => 1))) <=? rise).

  (** Coq's integers multiply digit by digit, so squaring would reach V(T) no sooner than walking. *)
  Definition beats_a_rise (p : nat) (rise : Q) (T : nat) (late : walk) : bool :=
    let final := walk_on (T - now late) late in
    let at_horizon := earned g final (latest final) in
    if (p <=? now late)%nat then is_first_best p rise late && (at_horizon <=? rise)
    else (p =? T)%nat && (at_horizon =? rise) && (earned g late (best late) <? rise).

  Definition no_signs : signs := Ladder [] 0.

  Definition proves_period (p : nat) (rise : Q) (proof : rule) : bool :=
    match proof, horizon with
    | Horizon, Some T => at_cutoff T no_signs (fun late _ => is_first_best p rise late)
    | Falling cutoff kept, _ => at_cutoff cutoff kept (fun late keeps =>
        is_first_best p rise late && keeps false (opposite g))
    | Rising cutoff kept, Some T => at_cutoff cutoff kept (fun late keeps =>
        keeps true g && beats_a_rise p rise T late)
    | Ceiling cutoff written, _ => at_cutoff cutoff no_signs (fun late _ =>
        is_first_best p rise late && with_remainder written (under_its_ceiling rise late))
    | BelowLimit cutoff written kept, _ => at_cutoff cutoff kept (fun late keeps =>
        is_first_best p rise late &&
        with_remainder written (fun w => (earned_with A g late w <=? rise) && keeps false w))
    | _, _ => false
    end.

  Definition proves_never (rise : Q) (proof : rule) : bool :=
    match proof, horizon with
    | BelowLimit cutoff written kept, None => at_cutoff cutoff kept (fun late keeps =>
        (earned g late (best late) <? rise) &&
        with_remainder written (fun w => (earned_with A g late w =? rise) && keeps true w))
    | _, _ => false
    end.
End Rules.

Definition accepts (m : model) (horizon : option nat) (claimed : optimum) (proof : rule) : bool :=
  let A := matrix_of m in
  let g := cleared (states m) (gain m) in
  is_valid m &&
  match claimed, proof, horizon with
  | InPeriod p v, _, _ => proves_period m A g horizon p (v - worth m 0) proof
  | Never v, _, _ => proves_never m A g horizon (v - worth m 0) proof
  | Unbounded, Immortal state, None => is_immortal A m state
  | Unbounded, _, _ => false
  end.
