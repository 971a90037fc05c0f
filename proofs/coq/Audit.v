(** Each theorem has the type that a statement file defines.  Compiling this file lists their axioms. *)
From Saturation Require Statement StatementSharp Main Sharp Necessity Values Inertia.

Definition the_conjecture : Statement.bound_at_all_degrees /\ Statement.p_robust_saturation :=
  conj Main.all_degrees Main.conjecture.
Print Assumptions the_conjecture.

Definition theorems_1_and_3 : StatementSharp.theorem_1 /\ StatementSharp.theorem_3 :=
  conj Sharp.sharp Necessity.necessity.
Print Assumptions theorems_1_and_3.

Definition the_rest := (Values.values_of_K, Values.values_of_Phi, Inertia.bound_nonpositive).
Print Assumptions the_rest.
