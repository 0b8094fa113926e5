(** Visits that repeat: what the certificate of a policy proves. This is ours, and not the paper's.

    It uses [model], [valid] and [dot] of Definitions.v, and [forward], [backward], [ahead], [ladder]
    and [cone] of Statements.v. PolicyProofs.v has a [name_holds] for each [Definition name : Prop]. *)

Require Export Statements.

(** * A facility that is visited again and again *)

Record facility := {
  chain :> model;
  fee : Q;                    (* of a visit, closure apart: a model file's `cost` *)
  harm : nat -> Q;            (* of a period in a state *)
  after : nat -> nat -> Q;    (* from the state that a visit finds to the state that it leaves *)
  min_gap : nat;
  last_gap : option nat
}.

(** A cycle begins when a visit finds a state, or after an event. *)
Inductive result := Found (s : nat) | Reopened.

(** What can be seen of a facility: a period with no event, an event, or what a visit finds. *)
Inductive news := Quiet | Event (e : nat) | Visit (s : nat).

(** A number of periods, as a rational. *)
Definition periods (T : nat) : Q := inject_Z (Z.of_nat T).

Section Facility.
  Variable m : facility.

  Definition is_result (j : result) : Prop :=
    match j with Found s => (s < states m)%nat | Reopened => True end.

  Definition beginning (j : result) : nat -> Q :=
    match j with Found s => after m s | Reopened => start m end.

  Definition visit_cost (s : nat) : Q := fee m + closure_penalty m * closure m s.

  Definition in_time (k : nat) : Prop :=
    match last_gap m with Some latest => (k <= latest)%nat | None => True end.

  (** The gap [None] is `never`. *)
  Definition allowed (gap : option nat) : Prop :=
    match gap with Some k => (min_gap m <= k)%nat /\ in_time k | None => last_gap m = None end.

  Record valid_facility : Prop := {
    chain_valid : valid m;
    after_distribution : forall s, (s < states m)%nat -> distribution m (after m s);
    min_gap_positive : (1 <= min_gap m)%nat;
    min_gap_in_time : in_time (min_gap m)
  }.

  (** ** The expected cost of a rule

      At each result, a rule chooses the next gap from all the news so far, the latest first. *)
  Variable rule : list news -> result -> option nat.

  Definition is_due (gap : option nat) (since : nat) : bool :=
    match gap with Some k => (k =? since)%nat | None => false end.

  (** The next T periods, from the true state s, [since] periods into a [gap]. A period costs its
      harm, and ends in an event or a move. After a move, a visit is made if one is due. *)
  Fixpoint cost_from (T : nat) (past : list news) (gap : option nat) (since s : nat) : Q :=
    match T with
    | O => 0
    | S rest =>
        let anew past j := dot m (beginning j) (cost_from rest past (rule past j) 0) in
        harm m s
        + sum (events m) (fun e => risk m s e * (penalty m e + anew (Event e :: past) Reopened))
        + dot m (move m s) (fun s' =>
            if is_due gap (S since) then visit_cost s' + anew (Visit s' :: Quiet :: past) (Found s')
            else cost_from rest (Quiet :: past) gap (S since) s')
    end.

  (** The first T periods after the result j. *)
  Definition expected_cost (j : result) (T : nat) : Q :=
    dot m (beginning j) (cost_from T [] (rule [] j) 0).
End Facility.

(** * What a checker computes

    The names are those of docs/certificates.md. A [surcharge] makes each visit dearer. It is 0 for
    a policy, and the price of the visit's effort for a plan. *)

Section Certificate.
  Variables (m : facility) (surcharge g : Q) (h : nat -> Q).

  Definition relative_cost (j : result) : Q := match j with Found s => h s | Reopened => 0 end.

  (** l, u and gamma. *)
  Definition period_cost (s : nat) : Q :=
    harm m s + sum (events m) (fun e => risk m s e * penalty m e).
  Definition visiting (s : nat) : Q := visit_cost m s + surcharge + h s.
  Definition gamma (s : nat) : Q := g - period_cost s + visiting s - backward m visiting s.

  (** x_k, after the result j. *)
  Definition unseen (j : result) (k : nat) : nat -> Q := Nat.iter k (forward m) (beginning m j).

  Fixpoint F (j : result) (k : nat) : Q :=
    match k with
    | O => dot m (unseen j 0) visiting
    | S before => F j before - dot m (unseen j before) gamma
    end.

  Definition no_gap_gains : Prop := forall j k,
    is_result m j -> allowed m (Some k) -> relative_cost j <= F j k.

  (** The model that starts where j does. Its masses are [unseen j]. *)
  Definition cycle (j : result) : model := {|
    states := states m; events := events m; move := move m; risk := risk m; penalty := penalty m;
    closure_penalty := closure_penalty m; closure := closure m; start := beginning m j
  |}.

  Definition ladder_or_cone (j : result) (cutoff : nat) (u : nat -> Q) : Prop :=
    (exists shift roots, ladder (cycle j) cutoff shift roots u) \/
    (exists first stride count v M,
       (first + stride = S cutoff)%nat /\ cone (cycle j) first stride count v M u).

  (** P holds in the states ahead of some mass that is no later than the cut-off. *)
  Definition holds_ahead (j : result) (cutoff : nat) (P : nat -> Prop) : Prop :=
    exists first A, (first <= cutoff)%nat /\ ahead (cycle j) A first /\
      forall s, (s < states m)%nat -> A s -> P s.

  Inductive tail_holds (j : result) (cutoff : nat) : Prop :=
  | all_gaps : last_gap m = Some cutoff -> tail_holds j cutoff
  | no_gain : ladder_or_cone j cutoff (fun s => - gamma s) -> tail_holds j cutoff
  | bounded_gain z :
      holds_ahead j cutoff (fun s => gamma s + backward m z s <= z s) -> ladder_or_cone j cutoff z ->
      relative_cost j <= F j cutoff - dot m (unseen j cutoff) z -> tail_holds j cutoff.

  Definition lower_bound_checked : Prop := forall j, is_result m j -> exists cutoff,
    (min_gap m <= cutoff)%nat /\ tail_holds j cutoff /\
    forall k, (min_gap m <= k <= cutoff)%nat -> relative_cost j <= F j k.

  Definition gap_checked (j : result) (gap : option nat) : Prop :=
    allowed m gap /\
    match gap with
    | Some k => F j k == relative_cost j
    | None => exists cutoff z,
        holds_ahead j cutoff (fun s => z s == gamma s + backward m z s) /\
        F j cutoff - dot m (unseen j cutoff) z == relative_cost j
    end.
End Certificate.

(** * What follows *)

(** A tail carries the inequalities past its cut-off. *)
Definition tails_cover_every_gap : Prop := forall m surcharge g h,
  valid_facility m -> lower_bound_checked m surcharge g h -> no_gap_gains m surcharge g h.

(** B depends on neither the rule nor T. So in the long run no rule costs less than g a period. *)
Definition no_rule_costs_less : Prop := forall m g h,
  valid_facility m -> no_gap_gains m 0 g h ->
  exists B, forall rule first T,
    (forall past j, is_result m j -> allowed m (rule past j)) -> is_result m first ->
    g * periods T - B <= expected_cost m rule first T.

(** A policy is a rule that looks only at the latest result. *)
Definition the_policy_costs_no_more : Prop := forall m g h policy,
  valid_facility m -> (forall j, is_result m j -> gap_checked m 0 g h j (policy j)) ->
  exists B, forall first T, is_result m first ->
    expected_cost m (fun _ => policy) first T <= g * periods T + B.

(** * Nothing above is vacuous *)

(** In each period, half of the good turn bad, and half of the bad fail at a penalty of 8. A visit
    makes the facility good. *)
Definition wearing (visit_fee : Q) (latest : option nat) : facility := {|
  chain := listed [[1#2; 1#2]; [0; 1#2]] [[0]; [1#2]] [8] 0 [0; 0] [1; 0];
  fee := visit_fee; harm _ := 0; after _ := entry [1; 0]; min_gap := 1; last_gap := latest
|}.

Definition is_certified (m : facility) (g : Q) (gap : option nat) : Prop := exists h,
  valid_facility m /\ lower_bound_checked m 0 g h /\ forall j, is_result m j -> gap_checked m 0 g h j gap.

(** The three examples use the three tails. *)
Definition policy_hypotheses_are_met : Prop :=
  is_certified (wearing 1 (Some 3%nat)) 1 (Some 1%nat) /\
  is_certified (wearing 1 None) 1 (Some 1%nat) /\
  is_certified (wearing 4 None) 2 None.

(** With a gap of 2, the first two periods have an event with chance 1/4, and otherwise a visit. *)
Definition expected_cost_is_as_by_hand : Prop :=
  expected_cost (wearing 1 None) (fun _ _ => Some 2%nat) Reopened 2 == (1#4) * 8 + (3#4) * 1.
