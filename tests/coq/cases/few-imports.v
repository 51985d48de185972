(* The proof must not depend on what the user has imported. *)
From Certlra Require Import Tactic.

Lemma no_zarith (n : nat) : n <= n + 1.
Proof. certlra. Qed.

From Coq Require Import PArith.

Lemma only_parith (p : positive) : (p < p + 1)%positive.
Proof. certlra. Qed.
