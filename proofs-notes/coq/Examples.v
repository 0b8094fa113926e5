(** Some models, and tactics that check a hypothesis on one by computing each case. *)

Require Export Sums.

(** tests/models/theorem-4-witness.toml *)
Definition witness := listed
  [[1#5; 2#5; 2#5]; [0; 4#5; 3#20]; [0; 0; 13#20]] [[0; 0]; [1#20; 0]; [7#20; 0]]
  [6; 6] 6 [0; 3#5; 9#10] [1].

(** The paper's first matrix, with d high enough that one wait is best. *)
Definition first_matrix (c : Q) := listed
  [[73#80; 7#80; 0]; [0; 33#40; 9#80]; [0; 0; 3#4]] [[0; 0]; [9#200; 7#400]; [7#40; 3#40]]
  [300; 5] c [0; 3#10; 1] [1].

(** One state, which fails with chance p at penalty d. *)
Definition single (p d : Q) := listed [[1 - p]] [[p]] [d] 0 [0] [1].

Ltac each i := first [exfalso; lia | destruct i as [|i]; [try (exfalso; lia) | each i]].

Ltac cases :=
  intros; cbn [states events kinds observed listed length witness first_matrix single varied] in *;
  repeat match goal with i : nat |- _ => each i end.

Ltac compute_it := vm_compute; repeat split; (reflexivity || discriminate).

Ltac by_cases :=
  unfold as_printed, corrected, without_closure, has_beliefs, events_rising, closure_rising,
    joint_closure_rising, penalty_order, alpha_bound, alpha_bound_shifted, rising;
  repeat match goal with |- _ /\ _ => split | |- valid _ => constructor | |- distribution _ _ => split end;
  cases; compute_it.

Ltac in_order := exists (fun s => s); cases; try lia;
  match goal with H : ~ _ == 0 |- _ => now contradiction H end.
