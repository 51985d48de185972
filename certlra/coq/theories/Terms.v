(** Terms over R, Q and Z as a person writes them, and their rows. R is any ordered field. *)

From Coq Require Import Bool List ZArith_base ZArithRing QArith_base Morphisms Setoid.
From Certlra Require Import OrderedFields Rows.
Import ListNotations.
Local Open Scope number_scope.

Inductive sort := InR | InQ | InZ.
Inductive relation := Leq | Less | Geq | Greater | Equal.

Inductive term :=
| Number (n : Z) (d : positive)
| Unknown (i : positive)
| Whole (t : term) (* an integer term, injected *)
| Fraction (t : term) (* a rational one *)
| Add (s t : term)
| Sub (s t : term)
| Mul (s t : term)
| Opp (t : term)
| Inv (t : term)
| Power (t : term) (n : positive)
| Apply (f : positive) (arguments : list term). (* for models: a refutation takes it for an unknown *)

Definition satisfied (r : relation) (c : comparison) : bool :=
  match r, c with
  | Leq, (Lt | Eq) | Less, Lt | Geq, (Gt | Eq) | Greater, Gt | Equal, Eq => true
  | _, _ => false
  end.

(** * From a term to a polynomial over a denominator *)

Definition variable (s : sort) (i : positive) : positive :=
  match s with InZ => i~0 | InR => i~0~1 | InQ => i~0~1~1 end%positive.

(** It is 1 or 0 as a Boolean is true or false. *)
Definition flag_variable (i : positive) : positive := i~1~1~1%positive.

Definition quotient := (polynomial * positive)%type.

Definition add (k : Z) (p q : quotient) : quotient :=
  let '(_, (a, b)) := Pos.ggcd (snd p) (snd q) in
  (added (scale (Zpos b) (fst p)) (scale (k * Zpos a) (fst q)), (snd p * b)%positive).

Definition multiply (p q : quotient) : quotient :=
  (multiplied (fst p) (fst q), (snd p * snd q)%positive).

Definition invert (p : quotient) : option quotient :=
  match fst p with
  | [([], Zpos n)] => Some (constant (Zpos (snd p)), n)
  | [([], Zneg n)] => Some (constant (Zneg (snd p)), n)
  | _ => None
  end.

Definition both {A} (f : A -> A -> A) (p q : option A) : option A :=
  match p, q with Some p, Some q => Some (f p q) | _, _ => None end.

Fixpoint expand (s : sort) (t : term) : option quotient :=
  match t with
  | Number n d => match s, d with InZ, (xO _ | xI _) => None | _, _ => Some (constant n, d) end
  | Unknown i => Some ([([variable s i], 1%Z)], 1%positive)
  | Whole t => expand InZ t
  | Fraction t => match s with InZ => None | _ => expand InQ t end
  | Add t u => both (add 1) (expand s t) (expand s u)
  | Sub t u => both (add (-1)) (expand s t) (expand s u)
  | Mul t u => both multiply (expand s t) (expand s u)
  | Opp t => option_map (add (-1) ([], 1%positive)) (expand s t)
  | Inv t => match expand s t, s with Some p, (InR | InQ) => invert p | _, _ => None end
  | Power t n => option_map (fun p => Pos.iter (multiply p) (constant 1, 1%positive) n) (expand s t)
  | Apply _ _ => None
  end.

Definition row_of (s : sort) (r : relation) (t u : term) : option row :=
  let '(kind, difference) :=
    match r with
    | Leq => (AtMost, Sub t u) | Less => (Below, Sub t u) | Equal => (Zero, Sub t u)
    | Geq => (AtMost, Sub u t) | Greater => (Below, Sub u t)
    end in
  option_map (fun p => (kind, fst p)) (expand s difference).

(** * Meaning *)

Definition carrier `{ordered_field} (s : sort) : Set :=
  match s with InR => number | InQ => Q | InZ => Z end.

Record environment `{ordered_field} := {
  reals : positive -> number;
  rationals : positive -> Q;
  integers : positive -> Z;
  propositions : positive -> Prop;
  booleans : positive -> bool;
  functions : forall s, positive -> list number -> carrier s
}.

Section Meaning.
  Context `{ordered_field}.
  Add Ring numbers : ring_laws (setoid equal_equivalence operations_respect).

  Definition by_sort (T : Set -> Type) (r : T number) (q : T Q) (z : T Z) s : T (carrier s) :=
    match s with InR => r | InQ => q | InZ => z end.

  Fixpoint power (a : number) (n : nat) : number :=
    match n with O => whole 1 | S n => a * power a n end.

  (** Each operation is the one that a user's goal has, so that the two are convertible. Z has no
      fractions and no inverse. They get some meaning here, and [expand] refuses them. *)
  Fixpoint evaluate (e : environment) (s : sort) (t : term) : carrier s :=
    let unary := by_sort (fun T => T -> T) in
    let binary := by_sort (fun T => T -> T -> T) in
    match t with
    | Number n d =>
        by_sort (fun T => T) (match d with xH => whole n | _ => fraction (n # d) end) (n # d) n s
    | Unknown i => by_sort (fun T => T) (reals e i) (rationals e i) (integers e i) s
    | Whole t => by_sort (fun T => Z -> T) whole inject_Z (fun z => z) s (evaluate e InZ t)
    | Fraction t => by_sort (fun T => Q -> T) fraction (fun q => q) Qnum s (evaluate e InQ t)
    | Add t u => binary plus Qplus Z.add s (evaluate e s t) (evaluate e s u)
    | Sub t u => binary minus Qminus Z.sub s (evaluate e s t) (evaluate e s u)
    | Mul t u => binary times Qmult Z.mul s (evaluate e s t) (evaluate e s u)
    | Opp t => unary negative Qopp Z.opp s (evaluate e s t)
    | Inv t => unary inverse Qinv (fun z => z) s (evaluate e s t)
    | Power t n =>
        unary (fun a => power a (Pos.to_nat n)) (fun q => Qpower q (Zpos n)) (fun z => Z.pow z (Zpos n))
          s (evaluate e s t)
    | Apply f arguments => functions e s f (map (evaluate e InR) arguments)
    end.

  Definition related (r : relation) : forall s, carrier s -> carrier s -> Prop :=
    let pick := by_sort (fun T => T -> T -> Prop) in
    match r with
    | Leq => pick (fun a b => a < b \/ a == b) Qle Z.le
    | Less => pick less Qlt Z.lt
    | Geq => pick (fun a b => b < a \/ a == b) (fun a b => Qle b a) Z.ge
    | Greater => pick (fun a b => b < a) (fun a b => Qlt b a) Z.gt
    | Equal => pick equal Qeq eq
    end.

  Definition real : forall s, carrier s -> number :=
    by_sort (fun T => T -> number) (fun a => a) fraction whole.

  Lemma sign_wholes m n : sign_of (whole m - whole n) = (m ?= n)%Z.
  Proof. now rewrite <- whole_minus, sign_whole, <- Z.compare_sub. Qed.

  Lemma sign_swapped a b : sign_of (b - a) = CompOpp (sign_of (a - b)).
  Proof. rewrite <- sign_negative. apply sign_proper. ring. Qed.

  Lemma related_sign r s a b : related r s a b <-> satisfied r (sign_of (real s a - real s b)) = true.
  Proof.
    destruct s; simpl real.
    - assert (a < b -> b < a -> False) by (intros; eapply less_irreflexive, less_transitive; eauto).
      assert (a == b -> ~ a < b /\ ~ b < a) by (intros ->; split; apply less_irreflexive).
      destruct (sign_difference a b), r; simpl; intuition discriminate.
    - rewrite sign_fractions.
      destruct r; simpl; rewrite ?Qle_alt, ?Qlt_alt, ?Qeq_alt, <- ?(Qcompare_antisym a b);
        now destruct (a ?= b)%Q.
    - rewrite sign_wholes.
      destruct r; simpl; rewrite <- ?Z.compare_eq_iff; unfold Z.le, Z.lt, Z.ge, Z.gt;
        now destruct (a ?= b)%Z.
  Qed.

  (** * Soundness *)

  Lemma power_plus a m n : power a (m + n) == power a m * power a n.
  Proof. induction m as [| m IH]; simpl; [| rewrite IH]; ring. Qed.

  Section Operations.
    Variables (e : environment) (s : sort) (t u : term).
    Let meaning t := real s (evaluate e s t).

    Lemma real_add : meaning (Add t u) == meaning t + meaning u.
    Proof. subst meaning. destruct s; [reflexivity | apply fraction_plus | apply whole_plus]. Qed.

    Lemma real_sub : meaning (Sub t u) == meaning t - meaning u.
    Proof. subst meaning. destruct s; [reflexivity | apply fraction_minus | apply whole_minus]. Qed.

    Lemma real_mul : meaning (Mul t u) == meaning t * meaning u.
    Proof. subst meaning. destruct s; [reflexivity | apply fraction_times | apply whole_times]. Qed.

    Lemma real_opp : meaning (Opp t) == - meaning t.
    Proof.
      subst meaning. destruct s; [reflexivity | apply fraction_negative | apply whole_negative].
    Qed.

    Lemma real_inv : s <> InZ -> sign_of (meaning t) <> Eq -> meaning (Inv t) * meaning t == whole 1.
    Proof.
      subst meaning. destruct s; intros divides sign; [| | now elim divides].
      - now apply inverse_law, nonzero.
      - now apply fraction_inverse.
    Qed.

    Lemma real_whole : meaning (Whole t) == whole (evaluate e InZ t).
    Proof. subst meaning. destruct s; [| apply fraction_whole |]; reflexivity. Qed.

    Lemma real_number n d : s <> InZ \/ d = 1%positive -> meaning (Number n d) == fraction (n # d).
    Proof.
      subst meaning. intros [divides | ->]; destruct s; try destruct d; try easy;
        symmetry; apply fraction_whole.
    Qed.

    Lemma real_power n : meaning (Power t n) == power (meaning t) (Pos.to_nat n).
    Proof.
      subst meaning. destruct s; simpl; [reflexivity | |].
      - unfold Qpower_positive.
        induction n as [n IH | n IH |]; cbn [pow_pos]; rewrite ?Pos2Nat.inj_xI, ?Pos2Nat.inj_xO;
          simpl; rewrite ?fraction_times, ?power_plus, <- ?IH; simpl; ring.
      - unfold Z.pow_pos. rewrite Pos2Nat.inj_iter.
        induction (Pos.to_nat n) as [| k IH]; simpl; now rewrite ?whole_times, ?IH.
    Qed.
  End Operations.

  Definition valuation (e : environment) (v : positive) : number :=
    match v with
    | xO i => whole (integers e i)
    | xI (xO i) => reals e i
    | xI (xI (xO i)) => fraction (rationals e i)
    | xI (xI (xI i)) => whole (Z.b2z (booleans e i))
    | _ => whole 0
    end.

  Lemma valuation_admissible e : admissible (valuation e).
  Proof. intros i. now exists (integers e i). Qed.

  Section Quotients.
    Variable x : positive -> number.

    Definition worth (p : quotient) (a : number) : Prop := value x (fst p) == a * whole (Zpos (snd p)).

    Lemma worth_same p a b : worth p a -> b == a -> worth p b.
    Proof. unfold worth. now intros -> ->. Qed.

    Lemma worth_add k p q a b : worth p a -> worth q b -> worth (add k p q) (a + whole k * b).
    Proof.
      unfold add, worth. pose proof (Pos.ggcd_correct_divisors (snd p) (snd q)) as divisors.
      destruct (Pos.ggcd _ _) as [g [m n]], divisors as [-> ->]. cbn [fst snd]. intros first second.
      rewrite value_added, !value_scale, first, second, !Pos2Z.inj_mul, !whole_times. ring.
    Qed.

    Lemma worth_multiply p q a b : worth p a -> worth q b -> worth (multiply p q) (a * b).
    Proof.
      unfold worth. cbn [multiply fst snd]. intros first second.
      rewrite value_multiplied, first, second, Pos2Z.inj_mul, whole_times. ring.
    Qed.

    Lemma worth_invert p q a b :
      worth p a -> invert p = Some q -> (sign_of a <> Eq -> b * a == whole 1) -> worth q b.
    Proof.
      unfold worth, invert. intros given found inverts.
      assert (forall n k, (k = 1 \/ k = -1)%Z -> fst p = [([], k * Zpos n)%Z] ->
                whole (k * Zpos (snd p)) == b * whole (Zpos n)) as either.
      { intros n k unit shape. rewrite shape in given.
        assert (whole (k * Zpos n) == a * whole (Zpos (snd p))) as scaled
          by (rewrite <- given; simpl; ring).
        replace (Zpos n) with (k * (k * Zpos n))%Z by now destruct unit as [-> | ->].
        rewrite (whole_times k (k * _)), scaled, whole_times.
        transitivity (b * a * (whole k * whole (Zpos (snd p)))); [rewrite inverts |]; try ring.
        rewrite <- (sign_scaled a (snd p)), <- scaled, sign_whole. now destruct unit as [-> | ->]. }
      destruct (fst p) as [| [[] [| n | n]] []]; inversion found; cbn [fst snd]; rewrite value_constant;
        [apply (either n 1%Z) | apply (either n (-1)%Z)]; auto.
    Qed.
  End Quotients.

  Lemma expand_sound e t :
    forall s p, expand s t = Some p -> worth (valuation e) p (real s (evaluate e s t)).
  Proof.
    induction t
      as [n d | i | t IH | t IH | t IH u IHu | t IH u IHu | t IH u IHu | t IH | t IH | t IH n |];
      intros s p; cbn [expand]; [.. | discriminate].
    5-7: specialize (IHu s); destruct (expand s u) as [q |]; [specialize (IHu _ eq_refl) |].
    5-13: specialize (IH s); destruct (expand s t) as [r |]; [specialize (IH _ eq_refl) |];
      try discriminate; try (destruct s; discriminate).
    - intros found. assert (p = (constant n, d) /\ (s <> InZ \/ d = 1%positive)) as [-> allowed]
        by (destruct s, d; inversion found; split; auto; left; discriminate).
      unfold worth. cbn [fst snd]. rewrite value_constant, (real_number e s n d allowed).
      symmetry. apply (fraction_scaled (n # d)).
    - intros [= <-]. unfold worth. destruct s; simpl; ring.
    - intros found%IH. apply (worth_same _ _ _ _ found), real_whole.
    - destruct s; [apply IH.. | discriminate].
    - intros [= <-]. apply (worth_same _ _ _ _ (worth_add _ _ _ _ _ _ IH IHu)). rewrite real_add. ring.
    - intros [= <-]. apply (worth_same _ _ _ _ (worth_add _ _ _ _ _ _ IH IHu)).
      rewrite real_sub, (whole_negative 1). ring.
    - intros [= <-]. apply (worth_same _ _ _ _ (worth_multiply _ _ _ _ _ IH IHu)), real_mul.
    - intros [= <-].
      assert (worth (valuation e) ([], 1%positive) (whole 0)) as zero by (red; simpl; ring).
      apply (worth_same _ _ _ _ (worth_add _ _ _ _ _ _ zero IH)).
      rewrite real_opp, (whole_negative 1). ring.
    - intros found. apply (worth_invert _ r _ _ _ IH); [| apply real_inv]; now destruct s.
    - intros [= <-]. eapply worth_same; [| apply real_power]. rewrite Pos2Nat.inj_iter.
      induction (Pos.to_nat n) as [| k IHk]; [red; simpl; ring | now apply worth_multiply].
  Qed.

  Theorem row_of_sound e s r t u found :
    row_of s r t u = Some found ->
    holds (valuation e) found =
    satisfied r (sign_of (real s (evaluate e s t) - real s (evaluate e s u))).
  Proof.
    unfold row_of, holds.
    destruct r; (destruct (expand s _) as [p |] eqn:known; intros [= <-]);
      apply (expand_sound e) in known; red in known; cbn [fst snd];
        rewrite known, sign_scaled, real_sub.
    3-4: rewrite sign_swapped.
    all: now destruct (sign_of _).
  Qed.
End Meaning.

Strategy expand [carrier by_sort power evaluate related].
Strategy expand [reals rationals integers propositions booleans functions].
