(** Objectives that have no optimum: what holds of [start + t * direction], as [t] goes to a limit. *)

From Coq Require Import Bool List ZArith QArith Qreals Reals Lia Lqa Lra.
From Certlra Require Import OrderedFields Terms Formulas RealNumbers Models.
Import ListNotations.
Local Open Scope Q_scope.

(** Far along a ray, [t] is 1, 2, 3 and so on. Near its start, [t] is 1, 1/2, 1/3, and integers stay. *)
Record ray := { is_far : bool; start : model; direction : model }.

Definition distance (r : ray) (n : positive) : Q := if is_far r then Zpos n # 1 else 1 # n.

Definition whole_slope (r : ray) (i : positive) : Z :=
  if is_far r then lookup 0%Z (wholes (direction r)) i else 0%Z.

Definition point_on (r : ray) (n : positive) : point := {|
  fraction_at i :=
    lookup 0 (fractions (start r)) i + lookup 0 (fractions (direction r)) i * distance r n;
  whole_at i := (lookup 0 (wholes (start r)) i + whole_slope r i * Zpos n)%Z;
  truth_at := lookup false (truths (start r));
  entries_at _ := []
|}.

(** The a and b of a term that is [a + b * t]. *)
Fixpoint affine (r : ray) (s : sort) (t : term) : option (Q * Q) :=
  let each f a b := (Qred (f (fst a) (fst b)), Qred (f (snd a) (snd b))) in
  match t, s with
  | Number n d, InR | Number n (xH as d), InZ => Some (n # d, 0)
  | Unknown i, InR => Some (lookup 0 (fractions (start r)) i, lookup 0 (fractions (direction r)) i)
  | Unknown i, InZ => Some (inject_Z (lookup 0%Z (wholes (start r)) i), inject_Z (whole_slope r i))
  | Whole t, _ => affine r InZ t
  | Add t u, _ => both (each Qplus) (affine r s t) (affine r s u)
  | Sub t u, _ => both (each Qminus) (affine r s t) (affine r s u)
  | Mul t u, _ =>
      match affine r s t, affine r s u with
      | Some (a, b), Some (c, d) =>
          if Qeq_bool (b * d) 0 then Some (a * c, Qred (a * d + b * c)) else None
      | _, _ => None
      end
  | Opp t, _ => option_map (fun a => (- fst a, - snd a)) (affine r s t)
  | Inv t, InR =>
      match affine r InR t with
      | Some (a, b) => if Qeq_bool b 0 && negb (Qeq_bool a 0) then Some (/ a, 0) else None
      | None => None
      end
  | _, _ => None
  end.

Lemma affine_sound r n t : forall s a b,
  affine r s t = Some (a, b) ->
    exists q, compute (point_on r n) s t = Some q /\ q == a + b * distance r n.
Proof.
  Opaque Qred.
  induction t as [m d | i | t IH | | t IH u IHu | t IH u IHu | t IH u IHu | t IH | t IH | |];
    intros s a b; cbn [affine compute]; auto; try discriminate.
  3-5: specialize (IH s); specialize (IHu s);
    destruct (affine r s t) as [[c d] |], (affine r s u) as [[e f] |]; try discriminate;
    destruct (IH _ _ eq_refl) as [p [-> first]], (IHu _ _ eq_refl) as [q [-> second]].
  3-4: intros [= <- <-]; eexists; split; [reflexivity |]; rewrite !Qred_correct, first, second; ring.
  - destruct s, d; intros [= <- <-]; eexists; (split; [reflexivity | ring]).
  - destruct s; intros [= <- <-]; eexists; (split; [reflexivity |]); [reflexivity |].
    cbn [whole_at point_on]. rewrite inject_Z_plus, inject_Z_mult. unfold whole_slope, distance.
    destruct (is_far r); [reflexivity | unfold inject_Z; ring].
  - destruct (Qeq_bool _ _) eqn:linear; intros [= <- <-]. apply Qeq_bool_iff in linear.
    eexists. split; [reflexivity |]. rewrite Qred_correct, first, second.
    transitivity (c * e + (c * f + d * e) * distance r n + d * f * (distance r n * distance r n));
      [| rewrite linear]; ring.
  - specialize (IH s). destruct (affine r s t) as [[c d] |]; intros [= <- <-].
    destruct (IH _ _ eq_refl) as [q [-> same]]. eexists. split; [reflexivity |]. rewrite same. ring.
  - destruct s; try discriminate. specialize (IH InR).
    destruct (affine r InR t) as [[c d] |]; [| discriminate].
    destruct (_ && _) eqn:tests; intros [= <- <-]. destruct (IH _ _ eq_refl) as [q [-> same]].
    apply andb_prop in tests as [still%Qeq_bool_iff unit%negb_true_iff%Qeq_bool_neq].
    assert (q == c) as constant by (rewrite same, still; ring).
    exists (/ q). split; [| rewrite constant; ring].
    destruct q as [[] e]; try reflexivity. elim unit. now rewrite <- constant.
  Transparent Qred.
Qed.

(** * Signs in the limit *)

Definition eventually (P : positive -> Prop) : Prop :=
  exists first, forall n, (first <= n)%positive -> P n.

Lemma eventually_both (P Q R : positive -> Prop) :
  eventually P -> eventually Q -> (forall n, P n -> Q n -> R n) -> eventually R.
Proof.
  intros [a p] [b q] follows. exists (Pos.max a b). intros n late.
  apply follows; [apply p | apply q]; lia.
Qed.

Definition leading (major minor : Q) : comparison :=
  match major ?= 0 with Eq => minor ?= 0 | c => c end.

Definition limit_sign (r : ray) (term : Q * Q) : comparison :=
  if is_far r then leading (snd term) (fst term) else leading (fst term) (snd term).

Lemma leading_sound major minor :
  eventually (fun n => (minor + major * (Zpos n # 1) ?= 0) = leading major minor).
Proof.
  destruct (Qarchimedean (- minor / major)) as [first large]. exists first. intros n late.
  assert (- minor / major < Zpos n # 1) as larger
    by (apply (Qlt_le_trans _ _ _ large); unfold Qle; simpl; lia).
  unfold leading. destruct (Qcompare_spec major 0) as [-> | sign | sign].
  { apply Qcompare_comp; ring. }
  all: assert (minor == - (major * (- minor / major))) as quotient by (field; Lqa.lra);
    generalize dependent (- minor / major); intros.
  - apply -> Qlt_alt. Lqa.nra.
  - apply -> Qgt_alt. Lqa.nra.
Qed.

Lemma limit_sign_sound r a b : eventually (fun n => (a + b * distance r n ?= 0) = limit_sign r (a, b)).
Proof.
  unfold limit_sign, distance. destruct (is_far r); [apply leading_sound |].
  destruct (leading_sound a b) as [first sign]. exists first. cbn [fst snd]. intros n <-%sign.
  assert (0 < 1 # n) by reflexivity.
  assert ((Zpos n # 1) * (1 # n) == 1) as unit by (unfold Qeq; simpl; lia).
  setoid_replace (a + b * (1 # n)) with ((b + a * (Zpos n # 1)) * (1 # n))
    by (rewrite Qmult_plus_distr_l, <- Qmult_assoc, unit; ring).
  destruct (Qcompare_spec (b + a * (Zpos n # 1)) 0);
    [apply -> Qeq_alt | apply -> Qlt_alt | apply -> Qgt_alt]; Lqa.nra.
Qed.

Definition evaluated_on (r : ray) : formula -> option bool :=
  boolean_value (lookup false (truths (start r))) (fun s t => option_map (limit_sign r) (affine r s t)).

Lemma evaluated_on_sound r f :
  forall b, evaluated_on r f = Some b -> eventually (fun n => evaluated_at (point_on r n) f = Some b).
Proof.
  unfold evaluated_on, evaluated_at. induction f; cbn [boolean_value]; intros b; auto; try discriminate.
  1-2: now exists 1%positive.
  3-6: destruct (boolean_value _ _ f1), (boolean_value _ _ f2); intros [= <-];
    apply (eventually_both _ _ _ (IHf1 _ eq_refl) (IHf2 _ eq_refl)); now intros n -> ->.
  - destruct (affine _ _ _) as [[c d] |] eqn:found; intros [= <-].
    destruct (limit_sign_sound r c d) as [first sign]. exists first. intros n <-%sign.
    destruct (affine_sound r n _ _ _ _ found) as [q [-> same]]. simpl. now rewrite same.
  - destruct (boolean_value _ _ f); intros [= <-]. destruct (IHf _ eq_refl) as [first part].
    exists first. now intros n ->%part.
Qed.

(** * Passing a bound *)

Definition is_strict (better : relation) : bool :=
  match better with Less | Greater => true | _ => false end.

(** The formula holds along the ray, and the objective tends to the optimum, or with none grows for ever. *)
Definition tends (r : ray) (f : formula) (s : sort) (better : relation) (objective : term)
    (optimum : option Q) :=
  match evaluated_on r f, affine r s objective, optimum with
  | Some true, Some (_, b), None => is_strict better && is_far r && satisfied better (b ?= 0)
  | Some true, Some (a, _), Some v => is_strict better && negb (is_far r) && Qeq_bool a v
  | _, _, _ => false
  end.

Section Passing.
  Variables (r : ray) (f : formula) (better : relation) (objective : term).

  Definition passes `{ordered_field} s (bound : carrier s) : Prop :=
    exists n, let e := environment_at (point_on r n) in
    related better s (evaluate e s objective) bound /\ denote e f.

  Lemma passes_rational `{ordered_field} s optimum limit (bound : carrier s) :
    tends r f s better objective optimum = true ->
    (forall v, optimum = Some v -> satisfied better (v ?= limit) = true) ->
    (forall x, satisfied better (sign_of (minus (real s x) (fraction limit))) = true ->
       related better s x bound) ->
    passes s bound.
  Proof.
    unfold tends. intros checked short enough.
    destruct (evaluated_on r f) as [[] |] eqn:holds, (affine r s objective) as [[a b] |] eqn:found;
      try discriminate.
    assert (satisfied better (limit_sign r (a - limit, b)) = true) as beyond.
    { unfold limit_sign, leading. cbn [fst snd]. destruct optimum as [v |];
        apply andb_prop in checked as [[strict range]%andb_prop tends];
        destruct (is_far r); try discriminate.
      - apply Qeq_bool_iff in tends. specialize (short _ eq_refl).
        destruct better, (Qcompare_spec v limit); try discriminate;
          destruct (Qcompare_spec (a - limit) 0); try reflexivity; exfalso; Lqa.lra.
      - now destruct better, (b ?= 0). }
    destruct (eventually_both _ _ _ (evaluated_on_sound _ _ _ holds) (limit_sign_sound r (a - limit) b)
                (fun _ => @conj _ _)) as [n late].
    destruct (late n (Pos.le_refl n)) as [true_there sign]. exists n.
    split; [| now apply satisfaction_at].
    destruct (affine_sound r n _ _ _ _ found) as [q [computed same]]. apply enough.
    rewrite (compute_sound _ _ _ _ computed), <- fraction_minus, <- beyond, <- sign, sign_fraction.
    setoid_replace (a - limit + b * distance r n) with (q - limit) by (rewrite same; ring).
    unfold Qcompare. now rewrite Z.mul_1_r.
  Qed.

  Theorem unbounded_whole `{ordered_field} :
    tends r f InZ better objective None = true -> forall bound, passes InZ bound.
  Proof.
    intros checked bound. apply (passes_rational _ _ (inject_Z bound) _ checked); [discriminate |].
    intros x. now rewrite related_sign, fraction_whole.
  Qed.

  Local Open Scope R_scope.

  Lemma dense (a b : R) : a < b -> exists q, a < Q2R q < b.
  Proof.
    intros order. destruct (archimed (/ (b - a))) as [large _].
    assert (0 < / (b - a)) by (apply Rinv_0_lt_compat; lra).
    assert (/ (b - a) * (b - a) = 1) by (field; lra).
    assert (0 < up (/ (b - a)))%Z as positive by (apply lt_IZR; lra).
    destruct (up _) as [| d |]; try discriminate. exists (up (a * IZR (Zpos d)) # d). unfold Q2R.
    cbn [Qnum Qden].
    destruct (archimed (a * IZR (Zpos d))).
    split; apply (Rmult_lt_reg_r (IZR (Zpos d))); try lra; rewrite Rmult_assoc, Rinv_l; nra.
  Qed.

  Lemma passes_real optimum (bound target : R) :
    tends r f InR better objective optimum = true -> related better InR target bound ->
    (forall v, optimum = Some v -> Q2R v = target) -> passes InR bound.
  Proof.
    intros checked beyond reached.
    assert (is_strict better = true) as strict.
    { unfold tends in checked.
      destruct (evaluated_on r f) as [[] |], (affine r InR objective) as [[] |], optimum,
        (is_strict better); easy. }
    assert (exists q, related better InR target (Q2R q) /\ related better InR (Q2R q) bound) as
        [q [short enough]].
    { destruct better; try discriminate; destruct (dense _ _ beyond) as [q []]; now exists q. }
    apply (passes_rational _ _ q _ checked).
    - intros v <-%reached. rewrite <- sign_fractions. now apply (related_sign better InR).
    - intros x past%(related_sign better InR x (Q2R q)).
      destruct better; try discriminate; simpl in *; lra.
  Qed.

  Theorem unbounded_real : tends r f InR better objective None = true -> forall bound, passes InR bound.
  Proof.
    intros checked bound.
    set (target := match better with Less => bound - 1 | Greater => bound + 1 | _ => bound end).
    apply (passes_real _ _ target checked); subst target;
      [destruct better; simpl; auto; lra | discriminate].
  Qed.

  (** The optimum is given as the theorem writes it. *)
  Theorem approached optimum v :
    compute (point_on r 1) InR optimum = Some v -> tends r f InR better objective (Some v) = true ->
    forall bound, related better InR (evaluate (environment_at (point_on r 1)) InR optimum) bound ->
    passes InR bound.
  Proof.
    intros computed checked bound beyond. apply (passes_real _ _ _ checked beyond).
    intros w [= <-]. symmetry. exact (compute_sound _ _ _ _ computed).
  Qed.
End Passing.
