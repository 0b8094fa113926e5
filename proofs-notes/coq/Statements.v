(** What is proved. With Definitions.v, this is all that a referee need read.

    For each [Definition name : Prop] at the margin here, Theorems.v has a [name_holds], and the
    script [check] confirms that it has this type and rests on no axiom. Soundness.v proves that
    whatever Checker.v accepts meets [is_optimum]. *)

Require Export Definitions.

(** * What an answer means *)

Inductive optimum := InPeriod (p : nat) (v : Q) | Never (v : Q) | Unbounded.

Definition is_optimum (m : model) (horizon : option nat) (claimed : optimum) : Prop :=
  let V t := value m (start m) (t - 1) in    (* the value of inspecting in period t *)
  let allowed t := (1 <= t)%nat /\ match horizon with Some T => (t <= T)%nat | None => True end in
  match claimed with
  | InPeriod p v =>    (* Period p is worth v. None is worth more, and no earlier one as much. *)
      allowed p /\ V p == v /\ forall t, allowed t -> V t <= v /\ ((t < p)%nat -> V t < v)
  | Never v =>         (* Every period is worth less than v, and no lower number bounds them. *)
      horizon = None /\ (forall t, allowed t -> V t < v) /\
      forall lower, lower < v -> exists t, allowed t /\ lower < V t
  | Unbounded => horizon = None /\ forall bound, exists t, allowed t /\ bound < V t
  end.

(** * The closed form, for any number of states and any number of waits *)

Definition theorem_1 : Prop := forall m b j,
  valid m -> no_recovery m -> distribution m b -> closure_penalty m == 0 -> (1 <= j)%nat ->
  value m b j == equation_2 m b j.

Definition theorem_3 : Prop := forall m b j,
  valid m -> no_recovery m -> distribution m b -> (1 <= j)%nat ->
  value m b j == equation_3 m b j.

(** * Conclusions about V t j. Every plan compared inspects by period T *)

Section Conclusions.
  Variables (V : nat -> nat -> Q) (T : nat).

  Definition sooner_stays_better : Prop := forall t j, (1 <= t)%nat -> (t + j + 2 <= T)%nat ->
    V t (S j) <= V t j -> V (S t) (S j) <= V (S t) j.

  Definition later_was_better : Prop := forall t j, (1 <= t)%nat -> (t + j + 2 <= T)%nat ->
    V (S t) j <= V (S t) (S j) -> V t j <= V t (S j).

  Definition preferences_persist : Prop := sooner_stays_better /\ later_was_better.

  Definition each_further_wait_loses : Prop := forall t j, (1 <= t)%nat -> (t + j < T)%nat ->
    V t 1%nat <= V t O -> V t (S j) <= V t j.

  Definition one_wait_beats_longer : Prop := forall t j, (1 <= t)%nat -> (2 <= j)%nat ->
    (t + j <= T)%nat -> V t 1%nat <= V t O -> V t j <= V t 1%nat.

  (** Values rise from [first] waits on. The paper's [first] is 1, and 0 claims more. *)
  Definition values_rise_then_fall (first : nat) : Prop := forall best, (best < T)%nat ->
    (forall j, (j < T)%nat -> V 1%nat j <= V 1%nat best) ->
    forall j, ((first <= j < best)%nat -> V 1%nat j <= V 1%nat (S j)) /\
              ((best <= j)%nat -> (S j < T)%nat -> V 1%nat (S j) <= V 1%nat j).
End Conclusions.

(** * Sets of hypotheses *)

Definition without_closure (o : sequences) (T : nat) : Prop :=
  closure_cost o == 0 /\ events_rising o T.

Definition as_printed (o : sequences) (T : nat) : Prop :=
  events_rising o T /\ closure_rising o T /\ joint_closure_rising o T /\ penalty_order o /\
  alpha_bound o T.

(** The correction needs neither [closure_rising] nor [penalty_order], so it holds with them too. *)
Definition corrected (o : sequences) (T : nat) : Prop :=
  events_rising o T /\ joint_closure_rising o T /\ alpha_bound_shifted o T.

(** * The statements on conditional plans: for any sequences, and so for the model *)

Section Scope.
  Variables (hypotheses : sequences -> nat -> Prop) (conclusion : (nat -> nat -> Q) -> nat -> Prop).

  Definition for_sequences : Prop := forall o V T,
    proper o T -> obeys_equation_1 o V -> hypotheses o T -> conclusion V T.

  Definition for_models : Prop := forall m T,
    valid m -> has_beliefs (observed m) T -> hypotheses (observed m) T ->
    conclusion (plan_value m) T.

  Definition for_both : Prop := for_sequences /\ for_models.
End Scope.

Definition lemma_1 : Prop := for_both without_closure preferences_persist.
Definition theorem_2 : Prop := for_both without_closure each_further_wait_loses.
Definition corollary_1 : Prop := for_both without_closure one_wait_beats_longer.
Definition corollary_2 : Prop := for_both without_closure (fun V T => values_rise_then_fall V T 0).

Definition lemma_2_corrected : Prop := for_both corrected sooner_stays_better.
Definition theorem_4_corrected : Prop := for_both corrected each_further_wait_loses.
Definition corollary_3_corrected : Prop := for_both corrected one_wait_beats_longer.

Definition lemma_2_is_false : Prop := ~ for_models as_printed sooner_stays_better.
Definition theorem_4_is_false : Prop := ~ for_models as_printed each_further_wait_loses.
Definition corollary_3_is_false : Prop := ~ for_models as_printed one_wait_beats_longer.

(** They fail for a model of the paper's own shape, at t = 2, where the printed bound applies. *)
Definition printed_fail_in_period_2 : Prop := exists m,
  valid m /\ no_recovery m /\ states m = 3%nat /\ events m = 2%nat /\ start m O == 1 /\
  0 < closure_penalty m /\ penalty m 1%nat <= penalty m O /\
  has_beliefs (observed m) 4 /\ as_printed (observed m) 4 /\
  plan_value m 2 1 < plan_value m 2 0 /\
  plan_value m 3 0 < plan_value m 3 1 /\ plan_value m 2 1 < plan_value m 2 2.

(** * The tail rules of certificates

    Here time counts waits: [worth j] is V(j + 1), and [mass j] is x_(j + 1). *)

Section Tail.
  Variable m : model.
  Let n := states m.

  Definition worth (j : nat) : Q := value m (start m) j.

  (** x Q, and Q u. *)
  Definition forward (x : nat -> Q) (s' : nat) : Q := dot m x (fun s => move m s s').
  Definition backward (u : nat -> Q) (s : nat) : Q := dot m (move m s) u.

  Definition mass (j : nat) : nat -> Q := Nat.iter j forward (start m).

  Definition gain (s : nat) : Q :=
    k m s + closure_penalty m * (closure m s - backward (closure m) s).

  Definition closed (A : nat -> Prop) : Prop := forall s s', (s < n)%nat -> (s' < n)%nat ->
    A s -> ~ move m s s' == 0 -> A s'.

  (** A includes the states ahead of [mass j]. *)
  Definition ahead (A : nat -> Prop) (j : nat) : Prop :=
    closed A /\ forall s, (s < n)%nat -> ~ mass j s == 0 -> A s.

  Fixpoint ladder (cutoff shift : nat) (roots : list Q) (u : nat -> Q) : Prop :=
    match roots with
    | root :: others =>
        0 <= root /\ 0 <= dot m (mass cutoff) u /\
        ladder cutoff shift others (fun s => backward u s - root * u s)
    | [] =>
        (shift <= cutoff)%nat /\ exists A, ahead A (cutoff - shift) /\
        forall s, (s < n)%nat -> A s -> 0 <= Nat.iter shift backward u s
    end.

  (** There are [count] vectors [v i], with weights [M i l]. A certificate's cut-off is the last of
      the [stride] masses from [first] on, and its vectors are these times its scale. *)
  Definition cone (first stride count : nat) (v M : nat -> nat -> Q) (u : nat -> Q) : Prop :=
    (0 < stride)%nat /\ (0 < count)%nat /\
    (forall i l, (i < count)%nat -> (l < count)%nat -> 0 <= M i l) /\
    (forall j, (first <= j < first + stride)%nat ->
       forall i, (i < count)%nat -> 0 <= dot m (mass j) (v i)) /\
    exists A, ahead A first /\ forall s, (s < n)%nat -> A s ->
      v O s <= u s /\ forall i, (i < count)%nat ->
      sum count (fun l => M i l * v l s) <= Nat.iter stride backward (v i) s.

  Definition strict_cone (first stride : nat) (v M : nat -> nat -> Q) : Prop :=
    0 < M O O /\ forall j, (first <= j < first + stride)%nat -> 0 < dot m (mass j) (v O).

  (** What a ladder or a cone shows. *)
  Definition never_negative (cutoff : nat) (u : nat -> Q) : Prop :=
    forall j, (cutoff <= j)%nat -> 0 <= dot m (mass j) u.
  Definition always_positive (cutoff : nat) (u : nat -> Q) : Prop :=
    forall j, (cutoff <= j)%nat -> 0 < dot m (mass j) u.

  Definition remainder (w : nat -> Q) : Prop :=
    exists A, ahead A 0 /\ forall s, (s < n)%nat -> A s -> w s == gain s + backward w s.

  Definition limit (w : nat -> Q) (cutoff : nat) : Q := worth cutoff + dot m (mass cutoff) w.

  Definition ceiling (w : nat -> Q) (cutoff : nat) (M : Q) : Prop :=
    0 <= M /\ exists A, ahead A cutoff /\ forall s, (s < n)%nat -> A s -> - w s <= M.

  (** The facility can reach a closed set of states in which no event can happen. *)
  Definition may_last_for_ever : Prop := exists (safe : nat -> bool) j s,
    closed (fun s => safe s = true) /\ (s < n)%nat /\ safe s = true /\ 0 < mass j s /\
    forall s, (s < n)%nat -> safe s = true -> sum (events m) (risk m s) == 0.
End Tail.

(** What a checker computes up to the cut-off is Eq. (1). *)
Definition values_add_gains : Prop := forall m j,
  valid m -> worth m (S j) == worth m j + dot m (mass m j) (gain m).

Definition rule_falling : Prop := forall m cutoff shift roots j,
  valid m -> ladder m cutoff shift roots (fun s => - gain m s) -> (cutoff <= j)%nat ->
  worth m j <= worth m cutoff.

Definition rule_ceiling : Prop := forall m w cutoff M j,
  valid m -> remainder m w -> ceiling m w cutoff M -> (cutoff <= j)%nat ->
  worth m j <= limit m w cutoff + M * sum (states m) (mass m cutoff).

Definition rule_below_limit : Prop := forall m w cutoff shift roots j,
  valid m -> remainder m w -> ladder m cutoff shift roots w -> (cutoff <= j)%nat ->
  worth m j <= limit m w cutoff.

(** No later period attains the limit, and it is the supremum. *)
Definition rule_never : Prop := forall m w cutoff shift root roots,
  valid m -> remainder m w -> ladder m cutoff shift (root :: roots) w -> 0 < root ->
  worth m cutoff < limit m w cutoff ->
  (forall j, (cutoff <= j)%nat -> worth m j < limit m w cutoff) /\
  (forall lower, lower < limit m w cutoff -> exists j, lower < worth m j).

Definition rule_unbounded : Prop := forall m bound,
  valid m -> may_last_for_ever m -> exists j, bound < worth m j.

(** Version 2 has two ways to keep a sign, and its rules take either. *)
Definition ladders_keep_signs : Prop := forall m cutoff shift roots u,
  valid m -> ladder m cutoff shift roots u ->
  never_negative m cutoff u /\
  (0 < hd 0 roots -> 0 < dot m (mass m cutoff) u -> always_positive m cutoff u).

Definition cones_keep_signs : Prop := forall m first stride count v M u,
  valid m -> cone m first stride count v M u ->
  never_negative m first u /\ (strict_cone m first stride v M -> always_positive m first u).

Definition rules_from_signs : Prop := forall m cutoff j, valid m -> (cutoff <= j)%nat ->
  (never_negative m cutoff (fun s => - gain m s) -> worth m j <= worth m cutoff) /\
  (always_positive m cutoff (gain m) -> forall T, (j < T)%nat -> worth m j < worth m T) /\
  forall w, remainder m w ->
    (never_negative m cutoff w -> worth m j <= limit m w cutoff) /\
    (always_positive m cutoff w -> worth m j < limit m w cutoff) /\
    (forall lower, lower < limit m w cutoff -> exists later, lower < worth m later).

(** * The rule of a regret's certificate

    Time counts waits here too. The chances and penalties of [low] and [high] are the ends of the
    intervals, and [A] holds of the states that are possible. *)

(** The chances and penalties of x, with the rest of m. *)
Definition varied (m x : model) : model := {|
  states := states m; events := events m; move := move x; risk := risk x; penalty := penalty x;
  closure_penalty := closure_penalty m; closure := closure m; start := start m
|}.

(** Eq. (1), when the wait at time t follows the model [truth t]. *)
Fixpoint drifting (truth : nat -> model) (t : nat) (b : nat -> Q) (j : nat) : Q :=
  let m := truth t in
  match j with
  | O => value m b O
  | S j' => 1 - sum (events m) (fun e => event_chance m b e * penalty m e)
            + no_report m b * drifting truth (S t) (update m b) j'
  end.

Section Regret.
  Variables (m low high : model) (A : nat -> Prop).
  Let n := states m.

  Definition within (x : model) : Prop := valid (varied m x) /\
    (forall s s', (s < n)%nat -> (s' < n)%nat -> move low s s' <= move x s s' <= move high s s') /\
    (forall s e, (s < n)%nat -> (e < events m)%nat -> risk low s e <= risk x s e <= risk high s e) /\
    (forall e, (e < events m)%nat -> penalty low e <= penalty x e <= penalty high e).

  (** V(rival + 1) - V(period + 1). *)
  Definition lost (truth : nat -> model) (period rival : nat) : Q :=
    let V := drifting (fun t => varied m (truth t)) O (start m) in V rival - V period.

  (** A move is ruled out if it has no room, or if the lower ends of the others fill its row. *)
  Definition possible : Prop :=
    (forall s, (s < n)%nat -> A s \/ start m s == 0) /\
    forall s s', (s < n)%nat -> (s' < n)%nat -> A s ->
      A s' \/ move high s s' == 0 \/
      move low s s' == 0 /\ sum n (move low s) + sum (events m) (risk low s) == 1.

  Definition below (h u : nat -> Q) : Prop := forall s, (s < n)%nat -> A s -> h s <= u s.

  Definition most (least greatest x : Q) : Q := if Qle_bool x 0 then least * x else greatest * x.

  (** [reward] + T h <= u, where the events are worth [ends]. Any [level] will do. *)
  Definition covers (reward : Q) (ends h u : nat -> Q) : Prop :=
    forall s, (s < n)%nat -> A s -> exists level,
      reward + level
      + sum n (fun s' => most (move low s s') (move high s s') (h s' - level))
      + sum (events m) (fun e => most (risk low s e) (risk high s e) (ends e - level)) <= u s.

  Definition inspecting (s : nat) : Q := 1 - closure_penalty m * closure m s.

  (** W_0 to W_K if [sign] is 1, or U_0 to U_K if it is -1. With a tail, the last is its vector u. *)
  Definition totals (sign : Q) (ends : nat -> Q) (W : nat -> nat -> Q) (K : nat) (tail : bool) :=
    below (fun s => sign * inspecting s) (W O) /\
    (forall k, (k < K)%nat -> covers sign ends (W k) (W (S k))) /\
    (tail = true -> covers sign ends (W K) (W K)).

  Definition later_totals := totals 1 (fun e => - penalty low e).
  Definition earlier_totals := totals (-1) (penalty high).

  (** A lead at time t, carried back to the start, is within the regret. It may be raised on the
      way, and so one chain of vectors serves a whole run of rivals. *)
  Fixpoint held (regret : Q) (t : nat) (lead : nat -> Q) : Prop :=
    exists h, below lead h /\
      match t with
      | O => dot m (start m) h <= regret
      | S before => exists u, covers 0 (fun _ => 0) h u /\ held regret before u
      end.
End Regret.

(** A matrix that does not drift gives the paper's own value. *)
Definition drifting_extends_value : Prop := forall m t b j, drifting (fun _ => m) t b j = value m b j.

(** Without a tail, [period + K] is the horizon. *)
Definition rule_regret : Prop := forall m low high A truth W U K tail period regret rival,
  possible m low high A -> (forall t, within m low high (truth t)) -> 0 <= regret ->
  later_totals m low high A W K tail -> earlier_totals m low high A U period false ->
  (forall k, (1 <= k <= K)%nat ->
     held m low high A regret period (fun s => W k s - inspecting m s)) ->
  (forall k, (1 <= k <= period)%nat ->
     held m low high A regret (period - k) (fun s => U k s + inspecting m s)) ->
  (rival <= period + K)%nat \/ tail = true /\ (1 <= K)%nat ->
  lost m truth period rival <= regret.

(** No rival leads any period that is late enough by more. So none leads their limit by more. *)
Definition rule_regret_of_never : Prop := forall m low high A truth U K last c regret rival period,
  possible m low high A -> (forall t, within m low high (truth t)) ->
  earlier_totals m low high A U K true ->
  (forall t, (t < last)%nat -> held m low high A regret t (fun s => U K s + inspecting m s)) ->
  0 <= c -> below m A (fun s => U K s + inspecting m s) (fun _ => c) ->
  held m low high A regret last (fun _ => c) ->
  (rival + K <= period)%nat -> lost m truth period rival <= regret.

(** * Nothing above is vacuous

    Each set of hypotheses has a model. On those for plans, the score changes sign in the horizon. *)

Definition has_a_model (hypotheses : sequences -> nat -> Prop) : Prop := exists m,
  valid m /\ no_recovery m /\ has_beliefs (observed m) 4 /\ hypotheses (observed m) 4%nat /\
  plan_value m 1 0 < plan_value m 1 1 /\ plan_value m 2 1 < plan_value m 2 0.

Definition hypotheses_without_closure_are_met : Prop := has_a_model without_closure.

Definition corrected_hypotheses_are_met : Prop := has_a_model (fun o T =>
  corrected o T /\ closure_rising o T /\ penalty_order o /\ 0 < closure_cost o * P_closure o T).

Definition tail_hypotheses_are_met : Prop :=
  (exists m w, valid m /\ ladder m 1 0 [1#2] (fun s => - gain m s) /\
               remainder m w /\ ceiling m w 1 2) /\
  (exists m w, valid m /\ remainder m w /\ ladder m 1 0 [1#2] w /\ worth m 1 < limit m w 1) /\
  (exists m, valid m /\ may_last_for_ever m).

Definition cone_hypotheses_are_met : Prop := exists m v M,
  valid m /\ cone m 0 2 1 v M (gain m) /\ strict_cone m 0 2 v M.

(** Intervals of some width, a tail, and a regret that is attained. *)
Definition regret_hypotheses_are_met : Prop := exists m low high A x W U regret,
  possible m low high A /\ within m low high x /\ risk low O O < risk high O O /\
  later_totals m low high A W 1 true /\ earlier_totals m low high A U 1 false /\
  (exists closed, earlier_totals m low high A closed 1 true) /\
  held m low high A regret 1 (fun s => W 1%nat s - inspecting m s) /\
  held m low high A regret 0 (fun s => U 1%nat s + inspecting m s) /\
  0 < regret /\ lost m (fun _ => x) 1 0 == regret.
