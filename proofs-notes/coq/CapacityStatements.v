(** A shared capacity: what the certificate of a plan proves. This is ours, and not the paper's.

    It follows PolicyStatements.v. CapacityProofs.v has a [name_holds] for each
    [Definition name : Prop]. *)

Require Export PolicyStatements.

(** * Chance *)

(** Outcomes, each with its chance. *)
Definition lottery (A : Type) : Type := list (Q * A).

Definition certainly {A} (a : A) : lottery A := [(1, a)].

Definition and_then {A B} (first : lottery A) (next : A -> lottery B) : lottery B :=
  flat_map (fun a => map (fun b => (fst a * fst b, snd b)) (next (snd a))) first.

Definition mean {A} (outcomes : lottery A) (value : A -> Q) : Q :=
  total (fun a => fst a * value (snd a)) outcomes.

Definition can_be {A} (outcomes : lottery A) (a : A) : Prop := exists p, In (p, a) outcomes /\ 0 < p.

(** * Many facilities

    They move independently. So what is known of one is its own latest result, and the periods since. *)

Record site := {
  kind : nat;
  seen : list news;    (* the latest first *)
  latest : result;
  since : nat;
  spent : Q            (* its costs so far; a period's harm is its mean, given what was seen before *)
}.

Section Sites.
  Variables (facilities : nat -> facility) (effort : nat -> Q).    (* of each kind *)

  (** The chance that a cycle has no event for so long, and Bayes' rule for the state if it has none. *)
  Definition survival (x : site) : Q :=
    let m := facilities (kind x) in sum (states m) (unseen m (latest x) (since x)).
  Definition believed (x : site) (s : nat) : Q :=
    unseen (facilities (kind x)) (latest x) (since x) s / survival x.

  Definition told (x : site) (what : news) (j : result) (k : nat) (paid : Q) : site :=
    {| kind := kind x; seen := what :: seen x; latest := j; since := k; spent := spent x + paid |}.

  Definition visit (x : site) : lottery site :=
    let m := facilities (kind x) in
    map (fun s => (believed x s, told x (Visit s) (Found s) 0 (visit_cost m s))) (seq 0 (states m)).

  Definition operate (x : site) : lottery site :=
    let m := facilities (kind x) in
    let harmed := dot m (believed x) (harm m) in
    (no_report m (believed x), told x Quiet (latest x) (S (since x)) harmed)
    :: map (fun e => (event_chance m (believed x) e, told x (Event e) Reopened 0 (harmed + penalty m e)))
           (seq 0 (events m)).

  (** One period. Each site is visited if it is chosen, and then operates. *)
  Fixpoint period (orders : list (bool * site)) : lottery (list site) :=
    match orders with
    | [] => certainly []
    | (chosen, x) :: others =>
        and_then (and_then (if chosen then visit x else certainly x) operate) (fun x' =>
        and_then (period others) (fun others' => certainly (x' :: others')))
    end.

  (** A plan chooses whom to visit in a period from all that has been seen of every site. *)
  Variables (plan : list site -> list bool) (first : list site).

  Fixpoint sites_after (T : nat) : lottery (list site) :=
    match T with
    | O => certainly first
    | S before => and_then (sites_after before) (fun sites => period (combine (plan sites) sites))
    end.

  Definition plan_cost (T : nat) : Q := mean (sites_after T) (total spent).

  Definition keeps_gaps (chosen : bool) (x : site) : Prop :=
    let m := facilities (kind x) in
    if chosen then allowed m (Some (since x)) else in_time m (S (since x)).

  Definition workload (orders : list (bool * site)) : Q :=
    total (fun order : bool * site => if fst order then effort (kind (snd order)) else 0) orders.

  (** Nothing is asked of a plan in a situation that it cannot get into. *)
  Definition keeps_limits (capacity : Q) (T : nat) : Prop := forall t sites,
    (t < T)%nat -> can_be (sites_after t) sites ->
    Forall2 keeps_gaps (plan sites) sites /\ workload (combine (plan sites) sites) <= capacity.

  (** A site may start at any point of a cycle that can be reached, up to its last gap. *)
  Definition is_site (x : site) : Prop :=
    let m := facilities (kind x) in is_result m (latest x) /\ in_time m (since x) /\ 0 < survival x.
End Sites.

(** * What follows *)

Definition kinds_checked facilities effort price (g : nat -> Q) (first : list site) : Prop :=
  0 <= price /\ exists h : nat -> nat -> Q, forall x, In x first ->
    let i := kind x in
    valid_facility (facilities i) /\ is_site facilities x /\
    lower_bound_checked (facilities i) (price * effort i) (g i) (h i).

(** B depends on neither the plan nor T. So in the long run no plan costs less a period than the bound. *)
Definition no_plan_costs_less : Prop := forall facilities effort price g first capacity,
  kinds_checked facilities effort price g first ->
  exists B, forall plan T, keeps_limits facilities effort plan first capacity T ->
    (total (fun x => g (kind x)) first - price * capacity) * periods T - B
    <= plan_cost facilities plan first T.

(** * Nothing above is vacuous *)

Definition reopened : site := {| kind := 0; seen := []; latest := Reopened; since := 0; spent := 0 |}.

(** Three sites share one visit a period. At a price of 1/2 the bound is 4, where with no limit on
    visits they would cost 3. *)
Definition plan_hypotheses_are_met : Prop :=
  let facilities _ := wearing 1 None in
  let first := [reopened; reopened; reopened] in
  kinds_checked facilities (fun _ => 1) (1#2) (fun _ => 3#2) first /\
  exists plan, forall T, keeps_limits facilities (fun _ => 1) plan first 1 T.

(** One of two sites is visited in the second period. The other then fails with chance 1/4. *)
Definition plan_cost_is_as_by_hand : Prop :=
  let plan := map (fun x => (kind x =? 1)%nat && (since x =? 1)%nat) in
  let other := {| kind := 1; seen := []; latest := Reopened; since := 0; spent := 0 |} in
  plan_cost (fun _ => wearing 1 None) plan [reopened; other] 2 == 1 + (1#4) * 8.
