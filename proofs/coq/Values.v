(** Values of the constants in the two statements.  A test holds `exactsat bound` to each of them. *)
From Coq Require Import Reals.
From Saturation Require Import Statement StatementSharp.
Open Scope R_scope.

Example values_of_K :
  K 0 1 = 6 / 5 /\
  K 3 1 = 21 / 11 /\
  K 4 2 = 3 / 2 /\
  K 2 3 = 15 / 13 /\
  K 14 7 = 29 / 21.
Proof. unfold K, T. rewrite !INR_IZR_INZ. simpl. repeat split; field. Qed.

Example values_of_Phi :
  Phi 1 0 3 = 41 / 39 /\
  Phi 2 0 10 = 2473 / 2465 /\
  Phi 20 0 21 = 32633 / 24633 /\
  Phi 50 0 36 = 15758833 / 9508833.
Proof. unfold Phi. repeat split; field. Qed.
