From Coq Require Import Bool List ZArith QArith Qreals Reals Lia Lra FMapPositive.
From Certlra Require Rows Terms Formulas Checker Models.

Module answer_data.
Import Rows Terms Formulas Checker Models ListNotations.
Local Open Scope positive_scope.
Definition model0 : Models.model := Build_model Leaf (Node (Node Leaf 0%Z Leaf) 4%Z Leaf) Leaf.
Definition formula1 : Formulas.formula := joined And [(Compare InZ Leq (Add (Mul (Number 6 1) (Unknown 1)) (Mul (Number 4 1) (Unknown 2))) (Number 25 1)); (Compare InZ Leq (Add (Unknown 1) (Mul (Number 2 1) (Unknown 2))) (Number 6 1)); (Compare InZ Geq (Unknown 1) (Number 0 1)); (Compare InZ Geq (Unknown 2) (Number 0 1)); (Compare InZ Equal (Add (Mul (Number 5 1) (Unknown 1)) (Mul (Number 4 1) (Unknown 2))) (Number 20 1))].
Definition checked2 : evaluated model0 formula1 = Some true := (@eq_refl _ (Some true) <: evaluated model0 formula1 = Some true).
Definition hypotheses3 : list hypothesis := [(16777217, (Named 4 (Compare InZ Leq (Add (Mul (Number 6 1) (Unknown 1)) (Mul (Number 4 1) (Unknown 2))) (Number 25 1)))); (16777218, (Named 6 (Compare InZ Leq (Add (Unknown 1) (Mul (Number 2 1) (Unknown 2))) (Number 6 1)))); (16777219, (Named 9 (Compare InZ Geq (Unknown 1) (Number 0 1)))); (16777220, (Named 11 (Compare InZ Geq (Unknown 2) (Number 0 1))))].
Definition table4 : list formula := [Row AtMost [(1, (-12)%Z); (2, 3%Z); (4, 2%Z)]; Row AtMost [(1, (-6)%Z); (2, 1%Z); (4, 2%Z)]; Row AtMost [(1, 1%Z); (2, 1%Z)]; Row AtMost [(1, 1%Z); (4, 1%Z)]; Row AtMost [(1, (-20)%Z); (2, 5%Z); (4, 4%Z)]; Row AtMost [(1, (-21)%Z); (2, 5%Z); (4, 4%Z)]; Row AtMost [(1, (-4)%Z); (2, 1%Z); (4, 1%Z)]].
Definition steps5 : list step := [Define 16777218 [6]; Define 16777217 [4]; Comb [(3%Z, 4); (1%Z, 6); (2%Z, 15)]; Resolve [14] [2; 1; 3]; Comb [(1%Z, 6); (1%Z, 14); (6%Z, 17)]; Resolve [16] [1; 4; 5]; Define 16777220 [11]; Comb [(1%Z, 13); (1%Z, 11); (5%Z, 16)]; Resolve [12] [6; 7; 8]; Define 16777221 [13]; Resolve [] [9; 10]].
Definition checked6 : proves (concat [hypotheses3]) (16777221, (Named 12 (Compare InZ Leq (Add (Mul (Number 5 1) (Unknown 1)) (Mul (Number 4 1) (Unknown 2))) (Number 20 1)))) (Build_certificate 2 [table4] [steps5]) = true := (@eq_refl bool true <: proves (concat [hypotheses3]) (16777221, (Named 12 (Compare InZ Leq (Add (Mul (Number 5 1) (Unknown 1)) (Mul (Number 4 1) (Unknown 2))) (Number 20 1)))) (Build_certificate 2 [table4] [steps5]) = true).
Definition checked6_applied (x0 : Z) (x1 : Z) :=
  soundness _ _ _ checked6 (environment_of Leaf Leaf (Node (Node Leaf x1 Leaf) x0 Leaf) Leaf).
End answer_data.

Open Scope Z_scope.
Theorem answer :
  (exists (chairs tables : Z),
    6 * chairs + 4 * tables <= 25 /\
    chairs + 2 * tables <= 6 /\
    chairs >= 0 /\
    tables >= 0 /\
    5 * chairs + 4 * tables = 20)
  /\
  (forall (chairs tables : Z),
    6 * chairs + 4 * tables <= 25 ->
    chairs + 2 * tables <= 6 ->
    chairs >= 0 ->
    tables >= 0 ->
    5 * chairs + 4 * tables <= 20).
Proof.
  refine (conj _ _).
  - exists (Terms.integers (Models.environment_for answer_data.model0) 1).
    exists (Terms.integers (Models.environment_for answer_data.model0) 2).
    exact (Models.satisfaction _ _ answer_data.checked2).
  - exact answer_data.checked6_applied.
Qed.
