(** The checker of models, and its soundness. *)

From Coq Require Import Bool List ZArith QArith Morphisms Setoid.
From Certlra Require Import OrderedFields Terms Formulas RealNumbers.
Import ListNotations.

(** A function has a value at each of some lists of arguments, and is zero elsewhere. *)
Definition entries := list (list Q * Q).

Record point := {
  fraction_at : positive -> Q;
  whole_at : positive -> Z;
  truth_at : positive -> bool;
  entries_at : positive -> entries
}.

Fixpoint all_match {A} (matches : A -> Q -> comparison) (arguments : list A) (key : list Q) : bool :=
  match arguments, key with
  | a :: arguments, q :: key =>
      match matches a q with Eq => all_match matches arguments key | _ => false end
  | _, _ => true
  end.

Fixpoint select {A} (matches : A -> Q -> comparison) (arguments : list A) (table : entries) : Q :=
  match table with
  | [] => 0
  | (key, q) :: rest => if all_match matches arguments key then q else select matches arguments rest
  end.

Definition divide (q : Q) : option Q := match Qnum q with Z0 => None | _ => Some (/ q) end.

(** None for what an export does not write, and for a division by zero. *)
Fixpoint compute (p : point) (s : sort) (t : term) : option Q :=
  match t, s with
  | Number n d, InR | Number n (xH as d), InZ => Some (n # d)
  | Unknown i, InR => Some (fraction_at p i)
  | Unknown i, InZ => Some (inject_Z (whole_at p i))
  | Whole t, _ => compute p InZ t
  | Add t u, _ => both (fun a b => Qred (a + b)) (compute p s t) (compute p s u)
  | Sub t u, _ => both (fun a b => Qred (a - b)) (compute p s t) (compute p s u)
  | Mul t u, _ => both Qmult (compute p s t) (compute p s u)
  | Opp t, _ => option_map Qopp (compute p s t)
  | Inv t, InR => match compute p InR t with Some q => divide q | None => None end
  | Apply f arguments, _ =>
      let next t rest :=
        match compute p InR t, rest with Some q, Some rest => Some (q :: rest) | _, _ => None end in
      let result values :=
        let q := select Qcompare values (entries_at p f) in
        match s with InZ => inject_Z (Qnum q) | _ => q end in
      option_map result (fold_right next (Some []) arguments)
  | _, _ => None
  end.

(** A formula's value, from those of its atoms and its comparisons. *)
Fixpoint boolean_value (atom : positive -> bool) (compare : sort -> term -> option comparison)
    (f : formula) : option bool :=
  let value := boolean_value atom compare in
  match f with
  | Falsehood => Some false
  | Atom i => Some (match i with xH => true | _ => atom i end)
  | Compare s r t u => option_map (satisfied r) (compare s (Sub t u))
  | Not f => option_map negb (value f)
  | And f g => both andb (value f) (value g)
  | Or f g => both orb (value f) (value g)
  | Implies f g => both implb (value f) (value g)
  | Iff f g => both eqb (value f) (value g)
  | Named _ f => value f
  | _ => None
  end.

Definition evaluated_at (p : point) : formula -> option bool :=
  boolean_value (truth_at p) (fun s t => option_map (fun q => q ?= 0) (compute p s t)).

Section Soundness.
  Context `{ordered_field} (p : point).
  Add Ring numbers : ring_laws (setoid equal_equivalence operations_respect).
  Local Open Scope number_scope.

  Definition compared (a : number) (q : Q) : comparison := sign_of (a - fraction q).

  Definition environment_at : environment := {|
    reals i := fraction (fraction_at p i);
    rationals _ := 0%Q;
    integers := whole_at p;
    propositions i := truth_at p i = true;
    booleans _ := true;
    functions s f arguments :=
      by_sort (fun T => Q -> T) fraction (fun q => q) Qnum s
          (select compared arguments (entries_at p f))
  |}.

  Lemma select_same arguments values table :
    Forall2 (fun a q => a == fraction q) arguments values ->
    select compared arguments table = select Qcompare values table.
  Proof.
    intros same. induction table as [| [key q] rest IH]; [reflexivity |]. simpl. rewrite IH. clear IH.
    enough (all_match compared arguments key = all_match Qcompare values key) as -> by reflexivity.
    revert key. induction same as [| a b ? ? first _ IH]; intros [| k key]; try reflexivity.
    simpl. unfold compared at 1. now rewrite IH, first, sign_fractions.
  Qed.

  Lemma compute_sound t :
    forall s q, compute p s t = Some q -> real s (evaluate environment_at s t) == fraction q.
  Proof.
    revert t. fix IH 1. intros [n d | i | t | t | t u | t u | t u | t | t | t n | f arguments] s q;
      cbn [compute]; try discriminate.
    4-6: generalize (IH t s) (IH u s); destruct (compute p s t), (compute p s u); try discriminate;
      intros first second; unfold both;
        intros <-%(f_equal (fun o => match o with Some q => q | _ => q end));
      rewrite ?real_add, ?real_sub, ?real_mul, (first _ eq_refl), (second _ eq_refl),
        ?(fraction_equal _ _ (Qred_correct _)); symmetry.
    - destruct s, d; intros [= <-]; apply real_number; auto; left; discriminate.
    - destruct s; intros [= <-]; [reflexivity | symmetry; apply fraction_whole].
    - rewrite real_whole. apply (IH t InZ).
    - apply fraction_plus.
    - apply fraction_minus.
    - apply fraction_times.
    - generalize (IH t s). destruct (compute p s t); intros same [= <-].
      now rewrite real_opp, fraction_negative, (same _ eq_refl).
    - destruct s; try discriminate. generalize (IH t InR).
      destruct (compute p InR t) as [r |]; [| discriminate].
      intros same found. specialize (same _ eq_refl).
      assert (sign_of (fraction r) <> Eq /\ q = / r) as [unit ->]
        by (rewrite sign_fraction; unfold divide in found; destruct (Qnum r); now inversion found).
      apply (cancel _ _ _ unit). rewrite (fraction_inverse _ unit), <- same.
      apply real_inv; [discriminate | now rewrite same].
    - destruct (fold_right _ _ _) as [values |] eqn:found; intros [= <-].
      assert (Forall2 (fun a q => a == fraction q) (map (evaluate environment_at InR) arguments)
          values) as same.
      { revert values found. induction arguments as [| t rest others]; simpl; intros values.
        - intros [= <-]. constructor.
        - generalize (IH t InR). destruct (compute p InR t), (fold_right _ _ rest); intros first [= <-].
          constructor; auto. }
      destruct s; simpl; rewrite (select_same _ _ _ same); now rewrite ?fraction_whole.
  Qed.

  Lemma evaluated_sound f :
    forall b, evaluated_at p f = Some b -> (denote environment_at f <-> b = true).
  Proof.
    unfold evaluated_at in *. induction f; cbn [boolean_value denote]; intros b; auto; try discriminate.
    5-8: destruct (boolean_value _ _ f1) as [[] |], (boolean_value _ _ f2) as [[] |]; intros [= <-];
      rewrite (IHf1 _ eq_refl), (IHf2 _ eq_refl); intuition discriminate.
    - intros [= <-]. intuition discriminate.
    - intros [= <-]. destruct i; simpl; tauto.
    - destruct (compute _ _ _) as [q |] eqn:found; intros [= <-].
      rewrite related_sign, <- real_sub, (compute_sound _ _ _ found), sign_fraction.
      unfold Qcompare. simpl. now rewrite Z.mul_1_r.
    - destruct (boolean_value _ _ f) as [[] |]; intros [= <-]; rewrite (IHf _ eq_refl);
        intuition discriminate.
  Qed.

  Theorem satisfaction_at f : evaluated_at p f = Some true -> denote environment_at f.
  Proof. intros checked. now apply (evaluated_sound f true). Qed.
End Soundness.

(** * Points that are written down *)

Record model := { fractions : tree Q; wholes : tree Z; truths : tree bool }.

Definition point_of (tables : tree entries) (m : model) : point :=
  Build_point (lookup 0 (fractions m)) (lookup 0%Z (wholes m)) (lookup false (truths m))
      (lookup [] tables).

(** The same with no functions, under the names that the exports in proofs/coq use. *)
Definition evaluated (m : model) : formula -> option bool := evaluated_at (point_of Leaf m).
Definition environment_for `{ordered_field} (m : model) : environment :=
  environment_at (point_of Leaf m).

Definition satisfaction `{ordered_field} m f :
  evaluated m f = Some true -> denote (environment_for m) f :=
  satisfaction_at _ f.
