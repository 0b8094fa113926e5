(** The model, as Kosmas and Ergun define it, with any number of states and events.

    `tstar prove` copies parts of this file and of Statements.v, and finds them by their headings. *)

(** * The model, and Eq. (1)

    States and events are numbered from 0, and periods from 1. [==] is equality of rationals. *)

Set Warnings "-deprecated-from-Coq".    (* Rocq 9 prefers [From Stdlib], which Coq 8 lacks. *)
From Coq Require Export ZArith QArith List.
Export ListNotations. Open Scope Q_scope.

(** f 0 + ... + f (n - 1). [Qred] changes no value; it keeps fractions short when Coq computes. *)
Fixpoint sum (n : nat) (f : nat -> Q) : Q :=
  match n with O => 0 | S k => Qred (sum k f + f k) end.

Record model := {
  states : nat; events : nat;
  move : nat -> nat -> Q;    (* from a state to a state: p_SS' *)
  risk : nat -> nat -> Q;    (* from a state to an event: p_SD and p_SC *)
  penalty : nat -> Q;        (* of an event: d and c *)
  closure_penalty : Q;       (* if an inspection closes the facility: c~ *)
  closure : nat -> Q;        (* the chance of that, in a state: p_SIC *)
  start : nat -> Q           (* the first belief: b^1 *)
}.

(** A model written as lists, in that order. *)
Definition entry (entries : list Q) (i : nat) : Q := nth i entries 0.
Definition listed (moves risks : list (list Q)) penalties c closures first : model := {|
  states := length moves; events := length penalties;
  move s := entry (nth s moves []); risk s := entry (nth s risks []); penalty := entry penalties;
  closure_penalty := c; closure := entry closures; start := entry first |}.

Section Value.
  Variable m : model.
  Let n := states m.
  Definition dot (b u : nat -> Q) : Q := sum n (fun s => b s * u s).

  (** The chance of an event, and of none, in the period after that of the belief b. *)
  Definition event_chance (b : nat -> Q) (e : nat) : Q := dot b (fun s => risk m s e).
  Definition no_report (b : nat -> Q) : Q := dot b (fun s => sum n (move m s)).

  (** Bayes' rule. Where [no_report] is 0 this is no belief, and Eq. (1) multiplies it by 0. *)
  Definition update (b : nat -> Q) (s' : nat) : Q := dot b (fun s => move m s s') / no_report b.

  (** Eq. (1): the value, from the belief b, of waiting j times and then inspecting. *)
  Fixpoint value (b : nat -> Q) (j : nat) : Q :=
    match j with
    | O => 1 - closure_penalty m * dot b (closure m)
    | S j' => 1 - sum (events m) (fun e => event_chance b e * penalty m e)
              + no_report b * value (update b) j'
    end.
End Value.

(** * Valid models, and their beliefs *)

Section Beliefs.
  Variable m : model.
  Let n := states m.

  Definition distribution (b : nat -> Q) : Prop :=
    (forall s, (s < n)%nat -> 0 <= b s) /\ sum n b == 1.

  Record valid : Prop := {
    moves_positive : forall s s', (s < n)%nat -> (s' < n)%nat -> 0 <= move m s s';
    risks_positive : forall s e, (s < n)%nat -> (e < events m)%nat -> 0 <= risk m s e;
    rows_sum : forall s, (s < n)%nat -> sum n (move m s) + sum (events m) (risk m s) == 1;
    penalties_positive : forall e, (e < events m)%nat -> 0 <= penalty m e;
    closure_penalty_positive : 0 <= closure_penalty m;
    closure_chances : forall s, (s < n)%nat -> 0 <= closure m s <= 1;
    start_distribution : distribution (start m)
  }.

  (** b^t. *)
  Definition belief (t : nat) : nat -> Q := Nat.iter (t - 1) (update m) (start m).

  (** V^t(b^t, sigma_j^t). *)
  Definition plan_value (t j : nat) : Q := value m (belief t) j.
End Beliefs.

(** * Eqs. (2) and (3) *)

Fixpoint total {A} (f : A -> Q) (items : list A) : Q :=
  match items with [] => 0 | item :: rest => Qred (f item + total f rest) end.

Section Paths.
  Variable m : model.
  Let n := states m.

  (** A path may stay where it is, even with probability 0. *)
  Definition edge (s s' : nat) : bool := (s =? s')%nat || negb (Qeq_bool (move m s s') 0).

  (** The union over S' of Theta^(steps + 1)_SS'. The S' of a path is its last state. *)
  Fixpoint paths (steps s : nat) : list (list nat) :=
    match steps with
    | O => [[s]]
    | S fewer =>
        flat_map (fun s' => if edge s s' then map (cons s) (paths fewer s') else []) (seq 0 n)
    end.

  Definition final (path : list nat) : nat := last path O.

  (** f_theta. One state alone has 1, which gives the paper's case of two states. *)
  Fixpoint f (path : list nat) : Q :=
    match path with
    | s :: (s' :: _) as rest =>
        move m s s' * f rest + (if (s =? s')%nat && (s' =? final rest)%nat then 1 else 0)
    | _ => 1
    end.

  Fixpoint probability (path : list nat) : Q :=
    match path with s :: (s' :: _) as rest => move m s s' * probability rest | _ => 1 end.

  Definition k (s : nat) : Q := 1 - sum (events m) (fun e => (penalty m e + 1) * risk m s e).

  (** The sums over S' of k_SS'^j, and of c~_SS'IC^(j + 1), for j >= 1 waits. *)
  Definition k_sum (j s : nat) : Q := total (fun path => k (final path) * f path) (paths (j - 1) s).
  Definition closure_sum (j s : nat) : Q :=
    closure_penalty m * total (fun path => closure m (final path) * probability path) (paths j s).

  Definition equation_2 (b : nat -> Q) (j : nat) : Q := 1 + dot m b (k_sum j).
  Definition equation_3 (b : nat -> Q) (j : nat) : Q :=
    1 + dot m b (fun s => k_sum j s - closure_sum j s).

  (** The states can be ranked so that every move to another goes up. *)
  Definition no_recovery : Prop :=
    exists rank : nat -> nat, forall s s', (s < n)%nat -> (s' < n)%nat ->
      s <> s' -> ~ move m s s' == 0 -> (rank s < rank s')%nat.
End Paths.

(** * Sequences of observation probabilities, whatever they come from *)

Record sequences := {
  kinds : nat;               (* how many events there are *)
  cost : nat -> Q;           (* d and c *)
  closure_cost : Q;          (* c~ *)
  P : nat -> nat -> Q;       (* P[e]^t, for t >= 2 *)
  P_nr : nat -> Q;           (* P[(nr)]^t, for t >= 2 *)
  P_closure : nat -> Q       (* P[(cr)|(i)]^t, for t >= 1 *)
}.

(** Those of a model. *)
Definition observed (m : model) : sequences := {|
  kinds := events m;
  cost := penalty m;
  closure_cost := closure_penalty m;
  P e t := event_chance m (belief m (t - 1)) e;
  P_nr t := no_report m (belief m (t - 1));
  P_closure t := dot m (belief m t) (closure m)
|}.

(** ** The hypotheses. No index passes the horizon T *)

Section Hypotheses.
  Variables (o : sequences) (T : nat).

  (** L^t: the expected penalty. *)
  Definition loss (t : nat) : Q := sum (kinds o) (fun e => P o e t * cost o e).

  (** Eq. (1), for a function V t j. *)
  Definition obeys_equation_1 (V : nat -> nat -> Q) : Prop :=
    forall t, (1 <= t)%nat ->
      V t O == 1 - closure_cost o * P_closure o t /\
      forall j, V t (S j) == 1 - loss (S t) + P_nr o (S t) * V (S t) j.

  (** What the paper takes for granted: every period has a belief, chances sum to 1, and no penalty
      is negative. *)
  Definition has_beliefs : Prop := forall t, (2 <= t <= T)%nat -> 0 < P_nr o t.
  Definition proper : Prop :=
    has_beliefs /\
    (forall t, (2 <= t <= T)%nat -> P_nr o t + sum (kinds o) (fun e => P o e t) == 1) /\
    (forall e, (e < kinds o)%nat -> 0 <= cost o e) /\ 0 <= closure_cost o.

  Definition rising (first : nat) (x : nat -> Q) : Prop :=
    forall t, (first <= t < T)%nat -> x t <= x (S t).

  Definition events_rising : Prop := forall e, (e < kinds o)%nat -> rising 2 (P o e).
  Definition closure_rising : Prop := rising 1 (P_closure o).
  Definition joint_closure_rising : Prop := rising 2 (fun t => P_nr o t * P_closure o t).
  Definition penalty_order : Prop := forall e, (e < kinds o)%nat -> closure_cost o <= cost o e.

  (** The paper's bound on alpha_d and alpha_c, multiplied through by c~. *)
  Definition alpha_bound : Prop := forall t, (2 <= t < T)%nat ->
    closure_cost o * (P_closure o (S t) - P_closure o t) <= loss (S t) - loss t.

  Definition alpha_bound_shifted : Prop := forall t, (1 <= t)%nat -> (t + 2 <= T)%nat ->
    closure_cost o * (P_closure o (S t) - P_closure o t) <= loss (S (S t)) - loss (S t).
End Hypotheses.
