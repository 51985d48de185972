From Coq Require Import Bool List ZArith QArith Qreals Reals Lia Lra FMapPositive.
From Certlra Require Rows Terms Formulas Checker Models.

Module answer_1_data.
Import Rows Terms Formulas Checker Models ListNotations.
Local Open Scope positive_scope.
Definition model0 : Models.model := Build_model (Node (Node (Node Leaf (Qmake 0%Z 1) Leaf) (Qmake 0%Z 1) Leaf) (Qmake 1%Z 3) (Node Leaf (Qmake 1%Z 3) Leaf)) Leaf (Node (Node Leaf false Leaf) false (Node Leaf true Leaf)).
Definition formula1 : Formulas.formula := joined And [(Implies (Atom 2) (Compare InR Equal (Unknown 2) (Mul (Number 2 1) (Unknown 4)))); (Implies (Not (Atom 2)) (Compare InR Equal (Unknown 2) (Number 0 1))); (Implies (Atom 3) (Compare InR Equal (Unknown 3) (Mul (Number 1 1) (Inv (Number 3 1))))); (Implies (Not (Atom 3)) (Compare InR Equal (Unknown 3) (Number 1 1))); (Compare InR Equal (Unknown 1) (Add (Unknown 2) (Unknown 3))); (Not (Iff (Atom 2) (Atom 3))); (Or (And (Atom 2) (Compare InR Greater (Unknown 4) (Number 0 1))) (And (Not (Atom 2)) (Compare InR Greater (Unknown 1) (Opp (Number 1 1)))))].
Definition checked2 : evaluated model0 formula1 = Some true := (@eq_refl _ (Some true) <: evaluated model0 formula1 = Some true).
End answer_1_data.

Open Scope R_scope.
(* in_flow is in<a>flow *)
Theorem answer_1 :
  exists (level ite1 ite2 in_flow : R) (open alarm : Prop),
    (open -> ite1 = 2 * in_flow) /\
    (~ open -> ite1 = 0) /\
    (alarm -> ite2 = 1 / 3) /\
    (~ alarm -> ite2 = 1) /\
    level = ite1 + ite2 /\
    ~ (open <-> alarm) /\
    ((open /\ in_flow > 0) \/ (~ open /\ level > - 1)).
Proof.
  exists (Terms.reals (Models.environment_for answer_1_data.model0) 1).
    exists (Terms.reals (Models.environment_for answer_1_data.model0) 2).
    exists (Terms.reals (Models.environment_for answer_1_data.model0) 3).
    exists (Terms.reals (Models.environment_for answer_1_data.model0) 4).
    exists (Terms.propositions (Models.environment_for answer_1_data.model0) 2).
    exists (Terms.propositions (Models.environment_for answer_1_data.model0) 3).
    exact (Models.satisfaction _ _ answer_1_data.checked2).
Qed.

Module answer_2_data.
Import Rows Terms Formulas Checker Models ListNotations.
Local Open Scope positive_scope.
Definition hypotheses0 : list hypothesis := [(16777217, (Implies (Atom 2) (Named 8 (Compare InR Equal (Unknown 2) (Mul (Number 2 1) (Unknown 4)))))); (16777218, (Implies (Not (Atom 2)) (Named 10 (Compare InR Equal (Unknown 2) (Number 0 1))))); (16777219, (Implies (Atom 3) (Named 12 (Compare InR Equal (Unknown 3) (Mul (Number 1 1) (Inv (Number 3 1))))))); (16777220, (Implies (Not (Atom 3)) (Named 14 (Compare InR Equal (Unknown 3) (Number 1 1))))); (16777221, (Named 16 (Compare InR Equal (Unknown 1) (Add (Unknown 2) (Unknown 3))))); (16777222, (Not (Named 19 (Iff (Atom 2) (Atom 3))))); (16777223, (Named 24 (Or (And (Atom 2) (Named 23 (Compare InR Greater (Unknown 4) (Number 0 1)))) (And (Not (Atom 2)) (Named 21 (Compare InR Greater (Unknown 1) (Opp (Number 1 1)))))))); (16777224, (Named 26 (Compare InR Leq (Unknown 1) (Number 0 1))))].
Definition table1 : list formula := [Row Zero [(9, (-1)%Z); (17, 2%Z)]; Row Zero [(9, 1%Z)]; Row Zero [(1, (-1)%Z); (13, 3%Z)]; Row Zero [(1, (-1)%Z); (13, 1%Z)]; Row Zero [(5, 1%Z); (9, (-1)%Z); (13, (-1)%Z)]; Iff (of_literal 4) (of_literal 7); Row AtMost [(1, 1%Z); (5, 1%Z)]; Row AtMost [(17, 1%Z)]; Or (All [4; 23]) (All [5; 21]); Row AtMost [(5, 1%Z)]; Row AtMost [(5, (-1)%Z); (9, 1%Z); (13, 1%Z)]; Row AtMost [(9, (-1)%Z)]; Row AtMost [(1, 1%Z); (13, (-3)%Z)]; Row AtMost [(9, (-1)%Z); (17, 2%Z)]; Row AtMost [(1, 1%Z); (13, (-1)%Z)]].
Definition steps2 : list step := [Comb [((-1)%Z, 16); (1%Z, 29)]; Define 16777221 [16]; Resolve [28] [1; 2]; Define 9 [19; 4; 6]; Define 16777222 [18]; Resolve [4; 6] [4; 5]; Comb [((-1)%Z, 10); (1%Z, 31)]; Define 16777218 [4; 10]; Resolve [4; 30] [7; 8]; Comb [((-1)%Z, 12); (1%Z, 33)]; Define 16777219 [7; 12]; Resolve [7; 32] [10; 11]; Comb [(3%Z, 30); (3%Z, 28); (3%Z, 26); (1%Z, 32)]; Resolve [4; 27] [3; 6; 9; 12; 13]; Define 9 [19; 5; 7]; Resolve [5; 7] [15; 5]; Define 12 [25; 5; 23]; Define 16777223 [24]; Resolve [5; 23] [17; 18]; Comb [(1%Z, 8); (1%Z, 35)]; Define 16777217 [5; 8]; Resolve [5; 34] [20; 21]; Comb [((-1)%Z, 14); (1%Z, 37)]; Define 16777220 [6; 14]; Resolve [6; 36] [23; 24]; Comb [(1%Z, 34); (2%Z, 23); (1%Z, 28); (1%Z, 26); (1%Z, 36)]; Resolve [27] [3; 14; 16; 19; 22; 25; 26]; Define 16777224 [26]; Resolve [] [27; 28]].
Definition checked3 : proves (concat [hypotheses0]) (16777225, Falsehood) (Build_certificate 4 [table1] [steps2]) = true := (@eq_refl bool true <: proves (concat [hypotheses0]) (16777225, Falsehood) (Build_certificate 4 [table1] [steps2]) = true).
Definition checked3_applied (x0 : R) (x1 : R) (x2 : R) (x3 : R) (x4 : Prop) (x5 : Prop) :=
  soundness _ _ _ checked3 (environment_of (Node (Node (Node Leaf x3 Leaf) x1 Leaf) x0 (Node Leaf x2 Leaf)) Leaf Leaf (Node (Node Leaf x4 Leaf) True (Node Leaf x5 Leaf))).
End answer_2_data.

Open Scope R_scope.
(* in_flow is in<a>flow *)
Theorem answer_2 :
  forall (level ite1 ite2 in_flow : R) (open alarm : Prop),
    (open -> ite1 = 2 * in_flow) ->
    (~ open -> ite1 = 0) ->
    (alarm -> ite2 = 1 / 3) ->
    (~ alarm -> ite2 = 1) ->
    level = ite1 + ite2 ->
    ~ (open <-> alarm) ->
    (open /\ in_flow > 0) \/ (~ open /\ level > - 1) ->
    level <= 0 ->
    False.
Proof.
  exact answer_2_data.checked3_applied.
Qed.

Module answer_3_data.
Import Rows Terms Formulas Checker Models ListNotations.
Local Open Scope positive_scope.
Definition hypotheses0 : list hypothesis := [(16777217, (Implies (Atom 2) (Named 8 (Compare InR Equal (Unknown 2) (Mul (Number 2 1) (Unknown 4)))))); (16777218, (Implies (Not (Atom 2)) (Named 10 (Compare InR Equal (Unknown 2) (Number 0 1))))); (16777219, (Implies (Atom 3) (Named 12 (Compare InR Equal (Unknown 3) (Mul (Number 1 1) (Inv (Number 3 1))))))); (16777220, (Implies (Not (Atom 3)) (Named 14 (Compare InR Equal (Unknown 3) (Number 1 1))))); (16777221, (Named 16 (Compare InR Equal (Unknown 1) (Add (Unknown 2) (Unknown 3))))); (16777222, (Not (Named 19 (Iff (Atom 2) (Atom 3))))); (16777223, (Named 24 (Or (And (Atom 2) (Named 23 (Compare InR Greater (Unknown 4) (Number 0 1)))) (And (Not (Atom 2)) (Named 21 (Compare InR Greater (Unknown 1) (Opp (Number 1 1)))))))); (16777224, (Named 30 (And (Not (Named 28 (Compare InR Equal (Unknown 1) (Mul (Number 1 1) (Inv (Number 3 1)))))) (Named 27 (Compare InR Less (Unknown 1) (Number 1 1))))))].
Definition table1 : list formula := [Row Zero [(9, (-1)%Z); (17, 2%Z)]; Row Zero [(9, 1%Z)]; Row Zero [(1, (-1)%Z); (13, 3%Z)]; Row Zero [(1, (-1)%Z); (13, 1%Z)]; Row Zero [(5, 1%Z); (9, (-1)%Z); (13, (-1)%Z)]; Iff (of_literal 4) (of_literal 7); Row AtMost [(1, 1%Z); (5, 1%Z)]; Row AtMost [(17, 1%Z)]; Or (All [4; 23]) (All [5; 21]); Row AtMost [(1, 1%Z); (5, (-1)%Z)]; Row Zero [(1, (-1)%Z); (5, 3%Z)]; All [29; 27]; Row AtMost [(5, (-1)%Z); (9, 1%Z); (13, 1%Z)]; Row AtMost [(1, 1%Z); (13, (-1)%Z)]; Row AtMost [(9, (-1)%Z); (17, 2%Z)]; Row AtMost [(1, 1%Z); (13, (-3)%Z)]; Row AtMost [(9, (-1)%Z)]; Row AtMost [(9, 1%Z)]; Row AtMost [(5, 1%Z); (9, (-1)%Z); (13, (-1)%Z)]; Row AtMost [(1, (-1)%Z); (13, 3%Z)]; Row AtMost [(1, (-1)%Z); (5, 3%Z)]; Row AtMost [(1, 1%Z); (5, (-3)%Z)]].
Definition steps2 : list step := [Comb [((-1)%Z, 16); (1%Z, 33)]; Define 16777221 [16]; Resolve [32] [1; 2]; Define 15 [31; 27]; Define 16777224 [30]; Resolve [27] [4; 5]; Define 9 [19; 4; 6]; Define 16777222 [18]; Resolve [4; 6] [7; 8]; Comb [((-1)%Z, 14); (1%Z, 35)]; Define 16777220 [6; 14]; Resolve [6; 34] [10; 11]; Define 12 [25; 5; 23]; Define 16777223 [24]; Resolve [5; 23] [13; 14]; Comb [(1%Z, 8); (1%Z, 37)]; Define 16777217 [5; 8]; Resolve [5; 36] [16; 17]; Comb [(1%Z, 27); (2%Z, 23); (1%Z, 32); (1%Z, 36); (1%Z, 34)]; Resolve [6] [6; 3; 9; 12; 15; 18; 19]; Comb [((-1)%Z, 12); (1%Z, 39)]; Define 16777219 [7; 12]; Resolve [38] [20; 21; 22]; Define 9 [19; 5; 7]; Resolve [5] [20; 24; 8]; Comb [((-1)%Z, 10); (1%Z, 41)]; Define 16777218 [4; 10]; Resolve [40] [25; 26; 27]; Comb [(1%Z, 10); (1%Z, 43)]; Resolve [42] [25; 29; 27]; Comb [(1%Z, 16); (1%Z, 45)]; Resolve [44] [31; 2]; Comb [(1%Z, 12); (1%Z, 47)]; Resolve [46] [20; 33; 22]; Comb [(1%Z, 49); (1%Z, 46); (3%Z, 44); (3%Z, 42)]; Resolve [48] [30; 32; 34; 35]; Comb [(1%Z, 29); ((-1)%Z, 48); (1%Z, 50)]; Define 15 [31; 29]; Resolve [51] [36; 37; 38; 5]; Comb [(1%Z, 51); (1%Z, 38); (3%Z, 32); (3%Z, 40)]; Resolve [] [3; 23; 28; 39; 40]].
Definition checked3 : proves (concat [hypotheses0]) (16777225, Falsehood) (Build_certificate 4 [table1] [steps2]) = true := (@eq_refl bool true <: proves (concat [hypotheses0]) (16777225, Falsehood) (Build_certificate 4 [table1] [steps2]) = true).
Definition checked3_applied (x0 : R) (x1 : R) (x2 : R) (x3 : R) (x4 : Prop) (x5 : Prop) :=
  soundness _ _ _ checked3 (environment_of (Node (Node (Node Leaf x3 Leaf) x1 Leaf) x0 (Node Leaf x2 Leaf)) Leaf Leaf (Node (Node Leaf x4 Leaf) True (Node Leaf x5 Leaf))).
End answer_3_data.

Open Scope R_scope.
(* in_flow is in<a>flow *)
Theorem answer_3 :
  forall (level ite1 ite2 in_flow : R) (open alarm : Prop),
    (open -> ite1 = 2 * in_flow) ->
    (~ open -> ite1 = 0) ->
    (alarm -> ite2 = 1 / 3) ->
    (~ alarm -> ite2 = 1) ->
    level = ite1 + ite2 ->
    ~ (open <-> alarm) ->
    (open /\ in_flow > 0) \/ (~ open /\ level > - 1) ->
    level <> 1 / 3 /\ level < 1 ->
    False.
Proof.
  exact answer_3_data.checked3_applied.
Qed.
