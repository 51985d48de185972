(** Lemmas that the tactic adds to the context, for terms that the checker takes for unknowns. *)

From Coq Require Import Bool ZArith_base QArith_base.

Definition stated (P : Prop) (proof : P) : P := proof.

(** [zify] rewrites no term that is an argument of this. *)
Definition kept (n : Z) : Z := n.

Lemma either (A B : Prop) : {A} + {B} -> A \/ B.
Proof. tauto. Qed.

Section Choices.
  Variables (T : Type) (same : T -> T -> Prop) (reflexive : forall a, same a a).

  Lemma if_bool (c : bool) a b r :
    r = (if c then a else b) -> c = true /\ same r a \/ c = false /\ same r b.
  Proof. intros ->. destruct c; auto. Qed.

  Lemma if_sumbool A B (c : {A} + {B}) a b r :
    r = (if c then a else b) -> A /\ same r a \/ B /\ same r b.
  Proof. intros ->. destruct c; auto. Qed.

  Lemma congruence (C : Prop) a b : (C -> a = b) -> C -> same a b.
  Proof. now intros equal ->%equal. Qed.
End Choices.

(** Congruence is built up one argument at a time. *)
Lemma same_function T (f : T) : True -> f = f.
Proof. reflexivity. Qed.

Lemma same_argument A B (C : Prop) (f g : A -> B) a : (C -> f = g) -> C -> f a = g a.
Proof. now intros equal ->%equal. Qed.

Lemma equal_arguments A B (C : Prop) (f g : A -> B) a b :
  (C -> f = g) -> C /\ (a = b \/ b = a) -> f a = g b.
Proof. now intros equal [->%equal [-> | ->]]. Qed.

Lemma exclusive_or a b : xorb a b = negb (eqb a b).
Proof. now destruct a, b. Qed.

Local Open Scope Z_scope.

Lemma floor_division a b :
  a = b * (a / b) + a mod b /\ (0 < b -> 0 <= a mod b < b) /\ (b < 0 -> b < a mod b <= 0)
  /\ (b = 0 -> a / b = 0).
Proof.
  split; [| split; [apply Z.mod_pos_bound | split; [apply Z.mod_neg_bound |]]].
  - destruct (Z.eq_dec b 0) as [-> |]; [now destruct a | now apply Z.div_mod].
  - intros ->. now destruct a.
Qed.

Lemma truncated_division a b :
  a = b * Z.quot a b + Z.rem a b /\ (b = 0 -> Z.quot a b = 0)
  /\ (b <> 0 ->
      Z.abs (Z.rem a b) < Z.abs b /\ (0 <= a -> 0 <= Z.rem a b) /\ (a <= 0 -> Z.rem a b <= 0)).
Proof.
  split; [apply Z.quot_rem' | split; [intros ->; now destruct a |]].
  auto using Z.rem_bound_abs, Z.rem_nonneg, Z.rem_nonpos.
Qed.

Lemma divisibility a b : (a | b) <-> b mod a = 0.
Proof.
  destruct (Z.eq_dec a 0) as [-> |]; [| symmetry; now apply Z.mod_divide].
  replace (b mod 0) with b by now destruct b.
  split; [apply Z.divide_0_l | intros ->; apply Z.divide_refl].
Qed.

Lemma parity a : Z.even a = negb (Z.odd a) /\ a mod 2 = Z.b2z (Z.odd a).
Proof. now rewrite Z.negb_odd, <- Z.bit0_odd, Z.bit0_mod. Qed.

(** The tangent plane of a product at a point (Cimatti, Griggio, Irfan, Roveri and Sebastiani 2018). *)
Lemma tangent_plane x y a b :
  (a <= x /\ b <= y \/ x <= a /\ y <= b -> 0 <= (x - a) * (y - b))
  /\ (a <= x /\ y <= b \/ x <= a /\ b <= y -> (x - a) * (y - b) <= 0).
Proof.
  rewrite <- (Z.le_0_sub a x), <- (Z.le_0_sub b y), <- (Z.le_sub_0 x a), <- (Z.le_sub_0 y b).
  split; intros [[] | []];
    auto using Z.mul_nonneg_nonneg, Z.mul_nonpos_nonpos, Z.mul_nonneg_nonpos, Z.mul_nonpos_nonneg.
Qed.

Lemma scaled_equation k a b : a = b -> k * a = k * b.
Proof. now intros ->. Qed.
