(** Formulas, their meaning, and reasoning by cases on their Boolean structure. *)

From Coq Require Import Bool List ZArith_base QArith_base Setoid.
From Certlra Require Import OrderedFields Rows Terms.
From Certlra Require Export PositiveTrees.
Import ListNotations.
Local Open Scope positive_scope.

(** A literal is twice an atom, plus one if it is negated. Atom 1 is true. *)
Definition literal := positive.

Inductive formula :=
| Falsehood
| Atom (i : positive)
| Flag (i : positive) (* a Boolean *)
| Compare (s : sort) (r : relation) (t u : term)
| Polynomial (s : sign) (p : polynomial)
| Not (f : formula)
| And (f g : formula)
| Or (f g : formula)
| Implies (f g : formula)
| Iff (f g : formula)
| Equally (f g : formula) (* an equation in which each side is read as a term of type bool *)
| Named (l : literal) (f : formula). (* a claim, to be checked, that [l] stands for [f] *)

Fixpoint atoms_below (limit : positive) (f : formula) : bool :=
  match f with
  | Atom i => i <? limit
  | Not f | Named _ f => atoms_below limit f
  | And f g | Or f g | Implies f g | Iff f g => atoms_below limit f && atoms_below limit g
  | Equally f g => (1 <? limit) && atoms_below 2 f && atoms_below 2 g
  | _ => true
  end.

Definition integer_test (r : relation) : Z -> Z -> bool :=
  match r with Leq => Z.leb | Less => Z.ltb | Geq => Z.geb | Greater => Z.gtb | Equal => Z.eqb end.

Section Meaning.
  Context `{ordered_field} (e : environment).

  Definition proposition (i : positive) : Prop := match i with 1 => True | _ => propositions e i end.

  Fixpoint truth (v : positive -> bool) (f : formula) : bool :=
    match f with
    | Falsehood => false
    | Atom i => v i
    | Flag i => booleans e i
    | Compare InZ r t u => integer_test r (evaluate e InZ t) (evaluate e InZ u)
    | Compare s r t u =>
        satisfied r (sign_of (minus (real s (evaluate e s t)) (real s (evaluate e s u))))
    | Polynomial s p => holds (valuation e) (s, p)
    | Not f => negb (truth v f)
    | And f g => truth v f && truth v g
    | Or f g => truth v f || truth v g
    | Implies f g => implb (truth v f) (truth v g)
    | Iff f g | Equally f g => eqb (truth v f) (truth v g)
    | Named _ f => truth v f
    end.

  Fixpoint denote (f : formula) : Prop :=
    match f with
    | Falsehood => False
    | Atom i => proposition i
    | Flag i => booleans e i = true
    | Compare s r t u => related r s (evaluate e s t) (evaluate e s u)
    | Polynomial s p => holds (valuation e) (s, p) = true
    | Not f => ~ denote f
    | And f g => denote f /\ denote g
    | Or f g => denote f \/ denote g
    | Implies f g => denote f -> denote g
    | Iff f g => denote f <-> denote g
    | Equally f g => truth (fun _ => true) f = truth (fun _ => true) g
    | Named _ f => denote f
    end.

  Lemma truth_compare v s r t u :
    truth v (Compare s r t u) =
    satisfied r (sign_of (minus (real s (evaluate e s t)) (real s (evaluate e s u)))).
  Proof.
    destruct s; try reflexivity. simpl. rewrite sign_wholes.
    destruct r; simpl; rewrite ?Z.eqb_compare; unfold Z.leb, Z.ltb, Z.geb, Z.gtb;
      now destruct (_ ?= _)%Z.
  Qed.

  Lemma truth_agrees v w f :
    forall limit, (forall i, i < limit -> w i = v i) -> atoms_below limit f = true ->
      truth w f = truth v f.
  Proof.
    induction f; cbn [truth atoms_below]; intros limit agree; try reflexivity.
    3-6: intros [one_side other_side]%andb_prop; now rewrite (IHf1 limit), (IHf2 limit).
    - intros below%Pos.ltb_lt. auto.
    - intros below. now rewrite (IHf limit).
    - intros [[one%Pos.ltb_lt one_side]%andb_prop other_side]%andb_prop.
      assert (forall i, i < 2 -> w i = v i) by (intros [[] | [] |]; auto; discriminate).
      now rewrite (IHf1 2), (IHf2 2).
    - now apply IHf.
  Qed.

  Definition reflects (limit : positive) (v : positive -> bool) : Prop :=
    forall i, i < limit -> (proposition i <-> v i = true).

  Lemma reflects_true v : v 1 = true -> reflects 2 v.
  Proof. intros one [[] | [] |]; try discriminate. simpl. tauto. Qed.

  Lemma denote_truth limit v f :
    reflects limit v -> atoms_below limit f = true -> (denote f <-> truth v f = true).
  Proof.
    intros agree.
    induction f; rewrite ?truth_compare; cbn [denote truth atoms_below]; auto; try reflexivity.
    5-8: intros [one_side other_side]%andb_prop; rewrite (IHf1 one_side), (IHf2 other_side);
      destruct (truth v f1), (truth v f2); simpl; intuition discriminate.
    - intuition discriminate.
    - intros below%Pos.ltb_lt. auto.
    - intros _. apply related_sign.
    - intros below. rewrite (IHf below). destruct (truth v f); simpl; intuition discriminate.
    - intros [[one%Pos.ltb_lt one_side]%andb_prop other_side]%andb_prop.
      assert (forall i, i < 2 -> v i = true) as same
        by (intros [[] | [] |]; try discriminate; intros _; now apply agree).
      now rewrite eqb_true_iff, (truth_agrees _ v f1 2 same), (truth_agrees _ v f2 2 same).
  Qed.

  (** On the way to any goal, each of finitely many propositions either holds or implies it. *)
  Lemma can_decide (goal : Prop) limit :
    (forall v : positive -> bool,
       (forall i, i < limit -> if v i then proposition i else proposition i -> goal) -> goal) ->
    goal.
  Proof.
    induction limit as [| limit IH] using Pos.peano_ind; intros finish.
    - apply (finish (fun _ => true)). now intros i impossible%Pos.nlt_1_r.
    - apply IH. intros v agree.
      assert (forall b : bool, (if b then proposition limit else proposition limit -> goal) -> goal)
          as either.
      { intros b last. apply (finish (fun i => if i =? limit then b else v i)).
        intros i [below | ->]%Pos.lt_succ_r%Pos.lt_eq_cases; [| now rewrite Pos.eqb_refl].
        destruct (Pos.eqb_spec i limit) as [-> |]; [exact last | now apply agree]. }
      exact (either false (either true)).
  Qed.
End Meaning.

(** * Partial assignments *)

Definition marks := partial_map bool.

Definition marked (m : marks) (i : positive) : option bool :=
  match i with 1 => Some true | _ => find m i end.

Definition extends (v : positive -> bool) (m : marks) : Prop :=
  forall i b, marked m i = Some b -> v i = b.

Lemma extends_empty v : v 1 = true -> extends v Leaf.
Proof. intros one [] b; simpl; unfold find; simpl; congruence. Qed.

Lemma extends_store v m i : extends v m -> extends v (store i (v i) m).
Proof.
  intros old j b. specialize (old j b). unfold marked in *. rewrite find_store.
  destruct (Pos.eqb_spec j i) as [-> |]; [destruct i |]; auto; congruence.
Qed.

(** The value of a formula, or else an atom that it waits for. *)
Inductive outcome := Known (b : bool) | Waiting (i : positive).

Definition flip (o : outcome) := match o with Known b => Known (negb b) | _ => o end.

Definition meet (o : outcome) (later : unit -> outcome) : outcome :=
  match o with
  | Known false => o
  | Known true => later tt
  | Waiting _ => match later tt with Known false => Known false | _ => o end
  end.

Fixpoint partial (m : marks) (f : formula) : outcome :=
  match f with
  | Falsehood => Known false
  | Atom i => match marked m i with Some b => Known b | None => Waiting i end
  | Not f => flip (partial m f)
  | And f g => meet (partial m f) (fun _ => partial m g)
  | Or f g => flip (meet (flip (partial m f)) (fun _ => flip (partial m g)))
  | Implies f g => flip (meet (partial m f) (fun _ => flip (partial m g)))
  | Iff f g =>
      match partial m f with Known true => partial m g | Known _ => flip (partial m g) | o => o end
  | _ => Waiting 1
  end.

Lemma partial_sound `{ordered_field} e v m f :
  extends v m -> forall b, partial m f = Known b -> truth e v f = b.
Proof.
  intros agree. induction f; cbn [partial truth]; intros b; try congruence.
  3-6: destruct (partial m f1) as [[] |], (partial m f2) as [[] |]; intros [= <-];
    rewrite ?(IHf1 _ eq_refl), ?(IHf2 _ eq_refl); auto; now destruct (truth e v f1).
  - specialize (agree i b). destruct (marked m i); intros [=]; subst; auto.
  - destruct (partial m f); intros [= <-]. now rewrite (IHf _ eq_refl).
Qed.

(** Whether a formula is false however the marks are extended, by splitting on atoms. *)
Fixpoint impossible (fuel : nat) (m : marks) (f : formula) : bool :=
  match partial m f, fuel with
  | Known b, _ => negb b
  | Waiting 1, _ | _, O => false
  | Waiting i, S fuel =>
      if impossible fuel (store i false m) f then impossible fuel (store i true m) f else false
  end.

Lemma impossible_sound `{ordered_field} e v f fuel :
  forall m, extends v m -> impossible fuel m f = true -> truth e v f = false.
Proof.
  induction fuel as [| fuel IH]; intros m agree; cbn [impossible];
    destruct (partial m f) as [b | i] eqn:found.
  1, 3: rewrite (partial_sound e v m f agree b found); now destruct b.
  - now destruct i.
  - intros checked. apply (IH _ (extends_store v m i agree)).
    destruct (impossible fuel (store i false m) f) eqn:low, (v i), i; congruence.
Qed.

(** * Shorthands for writing problems down *)

Definition atom_of (l : literal) : positive := Pos.div2 l.
Definition is_positive (l : literal) : bool := match l with xI _ => false | _ => true end.

Definition of_literal (l : literal) : formula :=
  if is_positive l then Atom (atom_of l) else Not (Atom (atom_of l)).

Fixpoint joined (join : formula -> formula -> formula) (fs : list formula) : formula :=
  match fs with
  | [] => Atom 1
  | [f] => f
  | f :: rest => join f (joined join rest)
  end.

Definition All (ls : list literal) : formula := joined And (map of_literal ls).

(** A linear row, in which variable 1 is the constant one. *)
Definition Row (s : sign) (terms : list (positive * Z)) : formula :=
  Polynomial s (map (fun term => (match fst term with 1 => [] | i => [i] end, snd term)) terms).

Definition environment_with `{ordered_field} r q z p b : environment := {|
  reals := lookup (whole 0) r;
  rationals := lookup 0%Q q;
  integers := lookup 0%Z z;
  propositions := lookup True p;
  booleans := lookup true b;
  functions s _ _ := by_sort (fun T => T) (whole 0) 0%Q 0%Z s
|}.

Definition environment_of `{ordered_field} r q z p : environment := environment_with r q z p Leaf.

Strategy expand [integer_test proposition truth denote joined environment_with environment_of].
