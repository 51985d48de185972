(** Rows over an ordered field, integer tightening, and the COMB rule. *)

From Coq Require Import Bool List ZArith_base ZArithRing Morphisms Setoid.
From Certlra Require Import OrderedFields.
Import ListNotations.
Local Open Scope number_scope.

(** A monomial is a product of variables, of which the even ones are integers. COMB takes each
    monomial for an unknown. Both lists are kept sorted, which soundness does not need. *)
Definition monomial := list positive.
Definition polynomial := list (monomial * Z).

Fixpoint order (m n : monomial) : comparison :=
  match m, n with
  | [], [] => Eq
  | [], _ => Lt
  | _, [] => Gt
  | i :: m, j :: n => match (i ?= j)%positive with Eq => order m n | other => other end
  end.

Lemma order_equal m : forall n, order m n = Eq -> m = n.
Proof.
  induction m as [| i m IH]; intros [| j n]; simpl; try easy.
  destruct (Pos.compare_spec i j) as [-> | |]; try discriminate. now intros ->%IH.
Qed.

Definition constant (c : Z) : polynomial := if (c =? 0)%Z then [] else [([], c)].

Definition scale (k : Z) (p : polynomial) : polynomial :=
  match k with 0 => [] | 1 => p | _ => map (fun term => (fst term, k * snd term)) p end%Z.

Fixpoint added (p : polynomial) : polynomial -> polynomial :=
  match p with
  | [] => fun q => q
  | (m, a) :: p' =>
      fix merge q :=
        match q with
        | [] => p
        | (n, b) :: q' =>
            match order m n with
            | Lt => (m, a) :: added p' q
            | Gt => (n, b) :: merge q'
            | Eq => let c := (a + b)%Z in if (c =? 0)%Z then added p' q' else (m, c) :: added p' q'
            end
        end
  end.

Fixpoint insert (i : positive) (m : monomial) : monomial :=
  match m with
  | j :: rest => if (j <? i)%positive then j :: insert i rest else i :: m
  | [] => [i]
  end.

Definition times_term (m : monomial) (a : Z) (q : polynomial) : polynomial :=
  fold_right (fun term => added [(fold_right insert (fst term) m, (a * snd term)%Z)]) [] q.

Definition multiplied (p q : polynomial) : polynomial :=
  fold_right (fun term => added (times_term (fst term) (snd term) q)) [] p.

(** A row compares a polynomial with zero. *)
Inductive sign := AtMost | Below | Zero | Nonzero.
Definition row := (sign * polynomial)%type.

Definition accepts (s : sign) (c : comparison) : bool :=
  match s, c with
  | AtMost, (Lt | Eq) | Below, Lt | Zero, Eq | Nonzero, (Lt | Gt) => true
  | _, _ => false
  end.

Definition negation (r : row) : row :=
  match r with
  | (AtMost, p) => (Below, scale (-1) p)
  | (Below, p) => (AtMost, scale (-1) p)
  | (Zero, p) => (Nonzero, p)
  | (Nonzero, p) => (Zero, p)
  end.

(** * Tightening

    If adding less than [g] to a polynomial that is at most zero makes it a multiple of [g], then
    it is still at most zero. *)

Definition is_whole (m : monomial) : bool :=
  forallb (fun i => match i with xO _ => true | _ => false end) m.

Definition is_multiple (g : Z) (p : polynomial) : bool :=
  forallb (fun term => is_whole (fst term) && ((g =? 1) || (snd term mod g =? 0))%Z) p.

Definition round_up (strict : Z) (r : row) : row :=
  let '(c, rest) := match snd r with ([], c) :: rest => (c, rest) | p => (0%Z, p) end in
  let g := fold_left (fun g term => if (g =? 1)%Z then g else Z.gcd (snd term) g) rest 0%Z in
  let gap := (strict + (- c - strict) mod g)%Z in
  let rounded := added (constant gap) (snd r) in
  if (0 <? g)%Z && (gap - strict <? g)%Z && is_multiple g rounded then (AtMost, rounded) else r.

Definition tighten (r : row) : row :=
  if forallb (fun term => is_whole (fst term)) (snd r)
  then match fst r with AtMost => round_up 0 r | Below => round_up 1 r | _ => r end
  else r.

(** * COMB

    An inequality counts only if its multiplier is positive. *)

Definition add_row (weighted : Z * row) (total : bool * polynomial) : bool * polynomial :=
  let '(k, (s, p)) := (fst weighted, tighten (snd weighted)) in
  match s, (k ?= 0)%Z with
  | Zero, _ | AtMost, Gt => (fst total, added (scale k p) (snd total))
  | Below, Gt => (true, added (scale k p) (snd total))
  | _, _ => total
  end.

Definition contradictory (rows : list (Z * row)) : bool :=
  match fold_right add_row (false, []) rows with
  | (is_strict, []) => is_strict
  | (_, [([], Zpos _)]) => true
  | _ => false
  end.

(** A disequality comes first. Its two sides are refuted by opposite multipliers. *)
Definition refutes (rows : list (Z * row)) : bool :=
  match rows with
  | (k, (Nonzero, p)) :: rest =>
      contradictory ((k, (Below, p)) :: rest)
      && contradictory ((k, (Below, scale (-1) p)) :: map (fun r => ((- fst r)%Z, snd r)) rest)
  | _ => contradictory rows
  end.

(** * Two rows that say the same *)

Fixpoint any_refutes (attempts : list (list (Z * row))) : bool :=
  match attempts with [] => false | rows :: rest => if refutes rows then true else any_refutes rest end.

Definition clash (r s : row) : bool :=
  let '(r, s) := match fst s with Nonzero => (s, r) | _ => (r, s) end in
  let a := snd (last (snd (tighten r)) ([], 0%Z)) in
  let b := snd (last (snd (tighten s)) ([], 0%Z)) in
  let a' := if (0 <? b)%Z then (- a)%Z else a in
  any_refutes
    [[(Z.abs b, r); (a', s)]; [(- Z.abs b, r); (- a', s)]; [(1, r)]; [(-1, r)]; [(1, s)]; [(-1, s)]]%Z.

Definition same (r s : row) : bool := clash r (negation s) && clash (negation r) s.

(** * Meaning and soundness *)

Section Meaning.
  Context `{ordered_field} (x : positive -> number).
  Add Ring numbers : ring_laws (setoid equal_equivalence operations_respect).

  Definition admissible : Prop := forall i, exists z, x (xO i) == whole z.

  Fixpoint product (m : monomial) : number :=
    match m with [] => whole 1 | i :: rest => x i * product rest end.

  Fixpoint value (p : polynomial) : number :=
    match p with [] => whole 0 | (m, c) :: rest => whole c * product m + value rest end.

  Definition holds (r : row) : bool := accepts (fst r) (sign_of (value (snd r))).

  Lemma value_constant c : value (constant c) == whole c.
  Proof. unfold constant. destruct (Z.eqb_spec c 0) as [-> |]; simpl; ring. Qed.

  Lemma value_scale k p : value (scale k p) == whole k * value p.
  Proof.
    assert (value (map (fun term => (fst term, (k * snd term)%Z)) p) == whole k * value p) as mapped.
    { induction p as [| [m c] p IH]; simpl; [| rewrite IH, whole_times]; ring. }
    destruct k as [| [] |]; try exact mapped; simpl; ring.
  Qed.

  Lemma value_added p : forall q, value (added p q) == value p + value q.
  Proof.
    induction p as [| [m a] p IH]; [intros; simpl; ring |].
    induction q as [| [n b] q IHq]; [simpl; ring |].
    simpl in *. destruct (order m n) eqn:found; simpl.
    - apply order_equal in found as ->.
      transitivity (whole (a + b) * product n + value (added p q)); [| rewrite IH, whole_plus; ring].
      destruct (Z.eqb_spec (a + b) 0) as [-> |]; simpl; ring.
    - rewrite IH. simpl. ring.
    - rewrite IHq. ring.
  Qed.

  Lemma product_inserted m n : product (fold_right insert n m) == product m * product n.
  Proof.
    induction m as [| i m IH]; simpl; [ring |]. rewrite <- (Rmul_assoc ring_laws), <- IH. clear IH.
    induction (fold_right insert n m) as [| j rest IH]; simpl; [ring |].
    destruct (j <? i)%positive; simpl; rewrite ?IH; ring.
  Qed.

  Lemma value_multiplied p q : value (multiplied p q) == value p * value q.
  Proof.
    induction p as [| [m a] p IH]; cbn [multiplied fold_right value fst snd]; [ring |].
    fold (multiplied p q). rewrite value_added, IH. clear IH.
    enough (value (times_term m a q) == whole a * product m * value q) as -> by ring.
    unfold times_term. induction q as [| [n b] q IH]; cbn [fold_right]; [simpl; ring |].
    rewrite value_added, IH. simpl. rewrite product_inserted, whole_times. ring.
  Qed.

  Lemma sign_scale k p : sign_of (value (scale k p)) = sign_product (k ?= 0)%Z (sign_of (value p)).
  Proof. now rewrite value_scale, sign_times, sign_whole. Qed.

  Lemma holds_negation r : holds (negation r) = negb (holds r).
  Proof.
    destruct r as [[] p]; unfold holds; cbn [negation fst snd]; rewrite ?sign_scale;
      now destruct (sign_of (value p)).
  Qed.

  Hypothesis ok : admissible.

  Lemma whole_product m : is_whole m = true -> exists z, product m == whole z.
  Proof.
    induction m as [| [| i |] m IH]; try discriminate; [now exists 1%Z |].
    intros [z rest]%IH. destruct (ok i) as [y first]. exists (y * z)%Z. simpl.
    now rewrite first, rest, whole_times.
  Qed.

  Lemma multiple_value g p : g <> 0%Z -> is_multiple g p = true -> exists k, value p == whole (g * k).
  Proof.
    intros divisor. induction p as [| [m c] p IH]; simpl.
    - exists 0%Z. now rewrite Z.mul_0_r.
    - intros [[[z first]%whole_product exact]%andb_prop [k rest]%IH]%andb_prop.
      assert (g | c)%Z as [n ->].
      { apply orb_prop in exact as [->%Z.eqb_eq | exact%Z.eqb_eq];
          [apply Z.divide_1_l | now apply Z.mod_divide]. }
      exists (n * z + k)%Z. rewrite first, rest, !whole_times, whole_plus, whole_times. ring.
  Qed.

  Lemma holds_round_up strict r :
    holds r = true -> (forall n, value (snd r) == whole n -> (n + strict <= 0)%Z) ->
    holds (round_up strict r) = true.
  Proof.
    intros given room. unfold round_up.
    destruct (match snd r with ([], c) :: rest => _ | _ => _ end) as [c rest].
    set (g := fold_left _ rest _). set (gap := (strict + _)%Z). clearbody g gap.
    destruct (_ && _) eqn:tests; [| exact given].
    apply andb_prop in tests as [[positive%Z.ltb_lt small%Z.ltb_lt]%andb_prop multiple].
    apply multiple_value in multiple as [k rounded]; [| now apply Z.neq_sym, Z.lt_neq].
    unfold holds. cbn [fst snd]. rewrite rounded, sign_whole.
    assert (g * k - gap + strict <= 0)%Z as bound.
    { apply room. rewrite whole_minus, <- rounded, value_added, value_constant. ring. }
    rewrite <- Z.sub_sub_distr, Z.le_sub_0 in bound.
    assert (k < 1)%Z as low.
    { apply (Z.mul_lt_mono_pos_l g _ _ positive). rewrite Z.mul_1_r.
      exact (Z.le_lt_trans _ _ _ bound small). }
    destruct g, k as [| [] |]; easy.
  Qed.

  Lemma holds_tighten r : holds r = true -> holds (tighten r) = true.
  Proof.
    intros given. unfold tighten. destruct (forallb _ _); [| exact given].
    destruct r as [[] p]; cbn [fst]; try exact given; apply (holds_round_up _ _ given);
      intros n same; unfold holds in given; rewrite same, sign_whole in given.
    - rewrite Z.add_0_r. now destruct n.
    - apply Z.le_succ_l. now destruct n.
  Qed.

  Definition all_hold (rows : list (Z * row)) : Prop := Forall (fun r => holds (snd r) = true) rows.

  Definition as_row (total : bool * polynomial) : row :=
    (if fst total then Below else AtMost, snd total).

  Lemma total_holds rows : all_hold rows -> holds (as_row (fold_right add_row (false, []) rows)) = true.
  Proof.
    induction 1 as [| [k r] rows given%holds_tighten _ IH].
    - unfold holds. simpl. now rewrite sign_whole.
    - cbn [fold_right]. unfold add_row at 1. cbn [fst snd] in *.
      destruct (tighten r) as [s p], (fold_right _ _ _) as [is_strict total].
      pose proof (sign_plus (value (scale k p)) (value total)) as sum. rewrite sign_scale in sum.
      destruct s, (k ?= 0)%Z; try exact IH; unfold holds in *; cbn [as_row fst snd] in *;
        rewrite value_added; destruct (sign_of (value p)); try discriminate;
        destruct is_strict, (sign_of (value total)); try discriminate; simpl in sum; now rewrite sum.
  Qed.

  Lemma contradictory_sound rows : contradictory rows = true -> ~ all_hold rows.
  Proof.
    intros checked total%total_holds. unfold contradictory in checked. unfold holds in total.
    destruct (fold_right _ _ _) as [is_strict [| [[] [| c |]] []]]; try discriminate;
      cbn [as_row fst snd] in total.
    - subst. simpl value in total. now rewrite sign_whole in total.
    - rewrite (value_constant (Zpos c)), sign_whole in total. now destruct is_strict.
  Qed.

  Theorem comb_sound rows : refutes rows = true -> ~ all_hold rows.
  Proof.
    destruct rows as [| [k [[] p]] rest]; try apply contradictory_sound.
    intros [low high]%andb_prop given. inversion_clear given as [| ? ? differs others].
    unfold holds in differs. cbn [fst snd] in differs.
    destruct (sign_of (value p)) eqn:side; [discriminate | |].
    - apply (contradictory_sound _ low). constructor; [| exact others].
      unfold holds. cbn [fst snd]. now rewrite side.
    - apply (contradictory_sound _ high). constructor; [| apply Forall_map, others].
      unfold holds. cbn [fst snd]. now rewrite sign_scale, side.
  Qed.

  Lemma any_refutes_sound attempts : Forall all_hold attempts -> any_refutes attempts = false.
  Proof.
    induction 1 as [| rows rest given _ IH]; [reflexivity |]. simpl.
    destruct (refutes rows) eqn:checked; [now apply comb_sound in checked | exact IH].
  Qed.

  Lemma clash_sound r s : holds r = true -> holds s = true -> clash r s = false.
  Proof.
    intros first second. unfold clash.
    destruct (fst s); apply any_refutes_sound; repeat constructor; assumption.
  Qed.

  Lemma same_sound r s : same r s = true -> holds r = holds s.
  Proof.
    intros [forth back]%andb_prop.
    destruct (holds r) eqn:first, (holds s) eqn:second; try reflexivity.
    - now rewrite clash_sound in forth by now rewrite ?holds_negation, ?second.
    - now rewrite clash_sound in back by now rewrite ?holds_negation, ?first.
  Qed.
End Meaning.
