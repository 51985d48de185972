(* One goal of each kind that lia or lra closes. *)
From Coq Require Import ZArith QArith Reals.
From Certlra Require Import Tactic.

Lemma naturals (used size : nat) : (used < size -> size - used + used = size)%nat.
Proof. certlra. Qed.

Lemma positive_and_N (p : positive) (n : N) : (0 < Z.pos p + Z.of_N n)%Z.
Proof. certlra. Qed.

Lemma min_max_abs (a b : Z) : (Z.max a b - Z.min a b = Z.abs (a - b))%Z.
Proof. certlra. Qed.

Lemma successor (i n : Z) : (i < n -> Z.succ i <= n)%Z.
Proof. certlra. Qed.

Lemma let_bound (w : Z) : let edge := (2 * w)%Z in (0 < w -> w < edge)%Z.
Proof. certlra. Qed.

Lemma constant_power (byte : Z) : (byte < 2 ^ 8 -> byte <= 255)%Z.
Proof. certlra. Qed.

Lemma real_power (t : R) : (t <= 2 ^ 3 -> t < 9)%R.
Proof. certlra. Qed.

Lemma expanded_product (rate time : R) : (0 < time -> rate * time < time * (rate + 1))%R.
Proof. certlra. Qed.

Lemma quotient_by_a_variable (a d : R) : (0 < a / d -> a / d < 2 * a / d)%R.
Proof. certlra. Qed.

Lemma mixed_proposition (Done : Prop) (n : Z) : (0 < n -> Done \/ 1 <= n)%Z.
Proof. certlra. Qed.

Definition Count := Z.
Lemma alias (x y : Count) : x = y -> (x <= y)%Z.
Proof. certlra. Qed.

(* These go beyond lia and lra, which fail on each as it stands. *)
Lemma real_abs (d e : R) : (- e < d < e -> Rabs d < e)%R.
Proof. certlra. Qed.

Lemma real_min_max (a b : R) : (Rmin a b + Rmax a b = a + b)%R.
Proof. certlra. Qed.

Lemma division (n : Z) : (n = 4 * (n / 4) + n mod 4 /\ n mod 4 < 4)%Z.
Proof. certlra. Qed.

Lemma congruence (f : Z -> Z) (i j : Z) : (i <= j <= i -> f i < f j + 1)%Z.
Proof. certlra. Qed.
