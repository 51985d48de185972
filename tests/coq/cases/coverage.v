(* Each goal is closed by the tactic alone. *)
From Coq Require Import ZArith QArith Qabs Qround Qminmax Reals List Bool.
From Certlra Require Import Tactic.
Open Scope Z_scope.

(* Products and powers. *)
Goal forall x y : Z, 0 <= x -> 0 <= y -> 0 <= x * y. certlra. Qed.
Goal forall x y : Z, 3 <= x -> 5 <= y -> 15 <= x * y. certlra. Qed.
Goal forall x y z : Z, 1 <= x -> 2 <= y -> 3 <= z -> 6 <= x * y * z. certlra. Qed.
Goal forall x y z: Z, x = 2 * y + 1 -> x * z = 2 * y * z + z. certlra. Qed.
Goal forall x y: Z, x = 2 -> x * y = y + y. certlra. Qed.
Goal forall x: Z, 2 <= x -> 8 <= x ^ 3. certlra. Qed.
Goal forall x y z, 2 <= x -> 3 <= x * y -> 5 <= y * z * z -> 90 <= x ^ 3 * y ^ 3 * z ^ 2. certlra. Qed.
Goal forall x y, x <= -2 -> 3 <= y -> x ^ 5 * y ^ 7 < -60000. certlra. Qed.
Goal forall x: Z, 0 <= x * x. certlra. Qed.
Goal forall n m : nat, (0 <= n * m + 0)%nat. certlra. Qed.
Goal forall n m : nat, (S n * S m >= 1)%nat. certlra. Qed.
Goal forall x y : Z, (x + y) ^ 2 = x * x + 2 * x * y + y ^ (3 - 1). certlra. Qed.
Goal forall x : Z, x ^ 0 = 1 /\ x ^ (-1) = 0 /\ 0 ^ 0 = 1. certlra. Qed.

(* Booleans. *)
Goal forall x y : Z, (x <=? y) = true -> (y <? x) = false. certlra. Qed.
Goal forall (x y : Z) (b : bool), (x <=? y) && b = true -> negb b || (x >? y) = false. certlra. Qed.
Goal forall b c : bool, xorb b c = true -> b = negb c. certlra. Qed.
Goal forall b : bool, b = true \/ b = false. certlra. Qed.
Goal forall x y : Z, is_true (x =? y) -> x >= y. certlra. Qed.
Goal forall n m : nat, (n <=? m)%nat = true -> (m <? n)%nat = false. certlra. Qed.
Goal forall n m : N, (n =? m)%N = true -> (n <= m)%N. certlra. Qed.
Goal forall n m : positive, (n <? m)%positive = true -> (n <= m)%positive. certlra. Qed.

(* Division, and other functions of integers. *)
Goal forall n : nat, (n / 2 <= n /\ n mod 3 < 3 /\ 2 * (n / 2) + n mod 2 = n)%nat. certlra. Qed.
Goal forall n : nat, (n ^ 2 = n * n /\ 2 ^ 3 = 8)%nat. certlra. Qed.
Goal forall n : N, (n / 2 <= n /\ n mod 3 < 3)%N. certlra. Qed.
Goal forall x : Z, Z.quot x 3 * 3 + Z.rem x 3 = x /\ -3 < Z.rem x 3 < 3. certlra. Qed.
Goal forall x : Z, x / -3 * -3 >= x /\ x / 0 = 0 /\ x mod 0 = x. certlra. Qed.
Goal forall x y : Z, 0 < y -> x mod y < y. certlra. Qed.
Goal forall x : Z, (4 | x) -> (2 | x). certlra. Qed.
Goal forall x : Z, Z.even x = true -> Z.odd (x + 1) = true. certlra. Qed.
Goal forall x : Z, Z.div2 x * 2 <= x. certlra. Qed.
Goal forall (b : bool), 0 <= Z.b2z b <= 1. certlra. Qed.

(* Cases, lets and redexes. *)
Goal forall (x y : Z), (if x <? y then x else y) <= x. certlra. Qed.
Goal forall (x y : Z), (if Z_le_dec x y then x else y) <= y. certlra. Qed.
Goal forall (n m : nat), ((if n <? m then n else m) <= n)%nat. certlra. Qed.
Goal forall (x y : R), ((if Rle_dec x y then x else y) <= y)%R. certlra. Qed.
Goal forall (x y : Q), ((if Qle_bool x y then x else y) <= y)%Q. certlra. Qed.
Goal forall (x y : Z) (b : bool), (if b then x < y else x + 1 < y) -> x < y. certlra. Qed.
Goal forall (x : Z), {x < 0} + {x = 0} -> x <= 0. certlra. Qed.
Goal forall (x : R), let y := (x + 1)%R in (x < y)%R. certlra. Qed.
Goal forall (x : Q), let y := (x + 1)%Q in (x < y)%Q. certlra. Qed.
Goal forall (x : Z), let P := x < 0 in P -> x < 1. certlra. Qed.
Goal forall (x : Z), (let y := x + 1 in 0 < y) -> 0 <= x. certlra. Qed.
Goal forall (x : Z), (fun y => y < 0) x -> x <= 0. certlra. Qed.

(* Several types at once, and functions of Q and R. *)
Goal forall (n : nat), (0 <= INR n /\ INR (S n) = INR n + 1)%R. certlra. Qed.
Goal forall (n : nat), (0 <= IZR (Z.of_nat (n + 1)) - 1)%R. certlra. Qed.
Goal forall (n : Z), (0 < IZR n -> 1 <= IZR n)%R. certlra. Qed.
Goal forall (n : Z) (x : R), (IZR n < x < IZR n + 1)%R -> up x = n + 1. certlra. Qed.
Goal forall (x : R), (IZR (Int_part x) <= x)%R. certlra. Qed.
Goal forall (n : Z), (0 <= IZR (Z.abs n) /\ IZR (n / 2) * 2 <= IZR n)%R. certlra. Qed.
Goal forall (q : Q), (0 < q)%Q -> (0 < Q2R q)%R. certlra. Qed.
Goal forall (x y : Q), (Qabs (x + y) <= Qabs x + Qabs y /\ Qmin x y <= Qmax x y)%Q. certlra. Qed.
Goal forall (x : Q), (inject_Z (Qfloor x) <= inject_Z (Qceiling x))%Q. certlra. Qed.
Goal forall (n : Z), ((n # 2) + (n # 2) == inject_Z n)%Q. certlra. Qed.
Goal forall (x : Q), (x ^ 2 == x * x /\ 2 ^ (-1) == 1 # 2 /\ x ^ 0 == 1)%Q. certlra. Qed.
Goal forall (x y : R), (Rabs (Rabs x - Rabs y) <= Rabs (x - y))%R. certlra. Qed.
Goal forall (y : R), (y <> 0 -> y / y = 1)%R. certlra. Qed.
Goal forall (x : R), (x ^ 0 = 1 /\ Rsqr x = x ^ 2 /\ powerRZ 2 (-2) = / 4 /\ 1e3 = 1000 /\ 0.5e-1 = 1/20 /\ R0 < R1)%R. certlra. Qed.
Goal forall (x : R), (x / 0 = x * / 0)%R. certlra. Qed.
Goal forall (x : R), (x ^ (1 + 1) = x * x /\ / 2 ^ 10 > 0 /\ IZR (2 ^ 53) > 1 /\ 2 ^ 1074 > 1)%R. certlra. Qed.

(* Congruence. *)
Goal forall (f : nat -> Z) (i j : nat), (i <= j <= i)%nat -> f i = f j. certlra. Qed.
Goal forall (f : nat -> nat -> nat) (i j : nat), (i = j + 1 -> f (i - 1) 0 = f j (j - j))%nat. certlra. Qed.
Goal forall (P : Z -> Prop) (i j : Z), i <= j <= i -> P i -> P j. certlra. Qed.
Goal forall (P : Z -> bool) (i j : Z), i <= j <= i -> P i = P j. certlra. Qed.
Goal forall (l : list Z) (i j : nat), (i + 1 = j + 1)%nat -> nth i l 0 = nth j l 0. certlra. Qed.
Goal forall (l m : list Z), l = m -> length l = length m. certlra. Qed.
Goal forall (T : Type) (h : Z -> T) (g : T -> R) i j, i - j = 0 -> g (h i) = g (h j). certlra. Qed.
Goal forall (x y : R), (x <= y <= x -> sin x = sin y /\ / x = / y)%R. certlra. Qed.
Goal forall (f : Z -> Z) x, f x = x -> f (f (f x)) = x. certlra. Qed.
Goal forall (f : Z -> Q) x y, x = y -> (f x == f y)%Q. certlra. Qed.

(* Other propositions. *)
Goal forall (P : Prop), P -> P \/ 1 < 0. certlra. Qed.
Goal forall (P : Prop) x, (x < 0 -> P) -> x >= 0 \/ P. certlra. Qed.
Goal forall (P : Prop) x, 0 < x -> (P <-> P /\ 0 <= x). certlra. Qed.
Goal forall (P Q : Prop) x, 0 < x -> Q \/ (P -> 0 <= x). certlra. Qed.
Goal forall (P : Prop) x, 0 < x -> (P -> x < 0) -> ~ P. certlra. Qed.
Goal forall (P Q : Prop) x, ~ ~ P -> (P -> x < x) -> Q. certlra. Qed.
Goal forall (P : Prop) x, (P -> x < 0) -> (~ P -> x < 1) -> x < 2. certlra. Qed.
Goal forall (x : Z), x < x -> nat. certlra. Qed.
Goal forall (x : Z), x < x -> exists y : Z, y = x. certlra. Qed.

(* The rest. *)
Goal forall (x : Z), x <> x + 1. certlra. Qed.
Goal forall (x : Z), ~ x < x. certlra. Qed.
Goal forall (x : Z), Z.sgn x * 1 <= 1 /\ Z.pred (Z.succ x) = x /\ Z.double x = 2 * x /\ Z.square x = x * x. certlra. Qed.
Goal forall (x : Z), x < 2 ^ 64 -> x <= 18446744073709551615. certlra. Qed.
Goal forall (x n : Z), 0 <= n -> 0 < 2 ^ n. certlra. Qed.
Goal forall n : nat, (n < 5000 -> n <= 4999)%nat. certlra. Qed.
Goal True. certlra. Qed.
Goal forall (x : Z) (y : R) (q : Q), (0 < inject_Z x)%Q -> (IZR x < y)%R -> (1 < y)%R. certlra. Qed.
Goal forall x y : Z, (27 <= 11 * x + 13 * y <= 45 -> -10 <= 7 * x - 9 * y <= 4 -> False). certlra. Qed.
Goal forall x y : Z, (x > y <-> x >= y + 1) /\ 2 * x <> 2 * y + 1. certlra. Qed.
Goal forall x y : R, (x * / 2 = y -> - x > 0.5 -> y <> 0 /\ y < - 1 / 4)%R. certlra. Qed.
Goal forall x y : Q, (x + y == 1 -> x >= 1#2 -> y <= 2#4 /\ (x < 0 \/ y / 2 < 1))%Q. certlra. Qed.
Goal forall (x : R) (n : Z) (P : Prop), P \/ (x > 0)%R -> ~ P -> IZR (n + 1) = x -> n >= 0. certlra. Qed.
Goal forall (f : Z -> Z) x y, (forall z, f z = z) -> f x * y < 0 -> x < 0 -> f x * y <= -1. certlra. Qed.
Goal forall x : Z, x < 0 -> x <= 0. intros. certlra_on_context. Qed.
Goal exists y : Z, y < y + 1. eexists. certlra. Unshelve. exact 0. Qed.

(* What users declare to lia and lra. *)
From Coq Require Import Lra ZifyClasses ZifyUint63 Uint63.
Definition twice (n : Z) := 2 * n.
#[global] Instance twice_rule : UnOp twice := { TUOp n := 2 * n; TUOpInj _ := eq_refl }.
Add Zify UnOp twice_rule.
Goal forall x, twice (twice x) = 4 * x. certlra. Qed.
Definition width := 3%nat.
#[global] Instance width_declared : DeclConstant.DeclaredConstant width := {}.
#[global] Instance root_declared : DeclConstant.DeclaredConstant Z.sqrt := {}.
Goal (IZR (Z.sqrt 10) = 3)%R. certlra. Qed.
Goal (2 ^ width = 8)%R. certlra. Qed.
Goal forall i j : int, (i <? j)%uint63 = true -> (j <=? i)%uint63 = false. certlra. Qed.
