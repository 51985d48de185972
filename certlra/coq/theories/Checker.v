(** The checker of refutations, and its soundness. *)

From Coq Require Import Bool List ZArith_base Setoid.
From Certlra Require Import OrderedFields Rows Terms Formulas.
Import ListNotations.
Local Open Scope positive_scope.

Definition clause := list literal.

(** Steps are numbered from 1. [Define] takes a clause from one fact, which is a hypothesis or the
    definition of an atom. *)
Inductive step :=
| Define (fact : positive) (c : clause)
| Comb (premises : list (Z * literal))
| Resolve (c : clause) (hints : list positive).

(** The atoms from [first_atom] on stand for the formulas of [table], each over earlier atoms.
    Long lists come in pieces, which Coq reads faster. *)
Record certificate := {
  first_atom : positive;
  table : list (list formula);
  steps : list (list step)
}.

(** A hypothesis comes with the number of the fact that it becomes. *)
Definition hypothesis := (positive * formula)%type.
Definition facts := partial_map formula.
Definition clauses := partial_map clause.

Definition fact (known : facts) (i : positive) : formula :=
  match find known i with Some f => f | None => Not Falsehood end.

Definition definition (known : facts) (i : positive) : formula :=
  match fact known i with Iff (Atom j) body => if i =? j then body else Atom i | _ => Atom i end.

Definition row_for (known : facts) (l : literal) : option row :=
  let found :=
    match atom_of l, definition known (atom_of l) with
    | 1, _ => Some (AtMost, [])
    | _, Polynomial s p => Some (s, p)
    | _, _ => None
    end in
  if is_positive l then found else option_map negation found.

Definition fuel : nat := Pos.to_nat 100000.

Fixpoint declare (next : positive) (bodies : list formula) (known : facts) : option facts :=
  match bodies with
  | [] => Some known
  | f :: rest =>
      if atoms_below next f
      then declare (Pos.succ next) rest (store next (Iff (Atom next) f) known)
      else None
  end.

Definition names_row (known : facts) (l : literal) (written : option row) : bool :=
  match written, row_for known l with Some a, Some b => same a b | _, _ => false end.

Definition stands_for (known : facts) (l : literal) (f : formula) : bool :=
  match f with
  | Compare s r t u => names_row known l (row_of s r t u)
  | Flag i => names_row known l (Some (Below, [([flag_variable i], (-1)%Z)]))
  | _ =>
      let differs := Not (Iff f (of_literal l)) in
      impossible fuel Leaf (And differs (fact known (atom_of l)))
  end.

(** Replace each named part of a formula by its literal, once that is checked. *)
Fixpoint abstract (known : facts) (f : formula) : option formula :=
  match f with
  | Atom i => Some (definition known i)
  | Not f => option_map Not (abstract known f)
  | And f g => both And (abstract known f) (abstract known g)
  | Or f g => both Or (abstract known f) (abstract known g)
  | Implies f g => both Implies (abstract known f) (abstract known g)
  | Iff f g | Equally f g => both Iff (abstract known f) (abstract known g)
  | Named l f =>
      match abstract known f with
      | Some f => if stands_for known l f then Some (of_literal l) else None
      | None => None
      end
  | _ => Some f
  end.

Fixpoint assume (hypotheses : list hypothesis) (known : facts) : option facts :=
  match hypotheses with
  | [] => Some known
  | (i, f) :: rest =>
      match abstract known f with
      | Some f => assume rest (store i f known)
      | None => None
      end
  end.

Definition opposite (l : literal) : literal := if is_positive l then (atom_of l)~1 else (atom_of l)~0.
Definition set (l : literal) (m : marks) : marks := store (atom_of l) (is_positive l) m.
Definition deny (c : clause) : marks := fold_right (fun l => set (opposite l)) Leaf c.

Definition is_false (m : marks) (l : literal) : bool :=
  match marked m (atom_of l) with Some b => xorb b (is_positive l) | None => false end.

Fixpoint propagate (proved : clauses) (m : marks) (hints : list positive) : bool :=
  match hints with
  | [] => false
  | hint :: rest =>
      match option_map (filter (fun l => negb (is_false m l))) (find proved hint) with
      | Some [] => true
      | Some (l :: others) =>
          if forallb (Pos.eqb l) others then propagate proved (set l m) rest else false
      | None => false
      end
  end.

Definition rows_for (known : facts) (premises : list (Z * literal)) : list (Z * row) :=
  flat_map (fun p => match row_for known (snd p) with Some r => [(fst p, r)] | None => [] end) premises.

Definition conclude (known : facts) (proved : clauses) (s : step) : option clause :=
  match s with
  | Define i c => if impossible fuel (deny c) (fact known i) then Some c else None
  | Comb premises =>
      if refutes (rows_for known premises)
      then Some (map (fun p => opposite (snd p)) premises)
      else None
  | Resolve c hints => if propagate proved (deny c) hints then Some c else None
  end.

Fixpoint run (known : facts) (proved : clauses) (next : positive) (todo : list step) : bool :=
  match todo with
  | [] => false
  | s :: rest =>
      match conclude known proved s with
      | Some c =>
          if forallb (Pos.eqb 3) c then true
          else run known (store next c proved) (Pos.succ next) rest
      | None => false
      end
  end.

Definition refutation (hypotheses : list hypothesis) (c : certificate) : bool :=
  (1 <? first_atom c) && forallb (fun h => atoms_below (first_atom c) (snd h)) hypotheses &&
  match declare (first_atom c) (concat (table c)) Leaf with
  | Some known =>
      match assume hypotheses known with
      | Some known => run known Leaf 1 (concat (steps c))
      | None => false
      end
  | None => false
  end.

Section Soundness.
  Context `{ordered_field} (e : environment) (v : positive -> bool).
  Hypothesis one : v 1 = true.

  Definition is_so (l : literal) : bool := eqb (v (atom_of l)) (is_positive l).
  Definition all_true (known : facts) : Prop := forall i, truth e v (fact known i) = true.
  Definition all_satisfied (proved : clauses) : Prop :=
    forall i c, find proved i = Some c -> existsb is_so c = true.

  Lemma all_true_store known i f :
    all_true known -> truth e v f = true -> all_true (store i f known).
  Proof.
    intros old new j. specialize (old j). unfold fact in *. rewrite find_store.
    now destruct (j =? i).
  Qed.

  Lemma truth_literal l : truth e v (of_literal l) = is_so l.
  Proof. unfold of_literal, is_so. destruct (is_positive l); simpl; now destruct (v (atom_of l)). Qed.

  Lemma is_so_opposite l : is_so (opposite l) = negb (is_so l).
  Proof. destruct l as [i | i |]; unfold is_so; simpl; [destruct (v i).. | destruct (v 1)]; auto. Qed.

  Lemma definition_sound known i : all_true known -> truth e v (definition known i) = v i.
  Proof.
    intros given. specialize (given i). unfold definition.
    destruct (fact known i) as [| | | | | | | | | name body | |]; try reflexivity.
    destruct name as [| j | | | | | | | | | |]; try reflexivity.
    destruct (Pos.eqb_spec i j) as [-> | ?]; [symmetry; now apply eqb_prop | reflexivity].
  Qed.

  Lemma row_for_sound known l r :
    all_true known -> row_for known l = Some r -> holds (valuation e) r = is_so l.
  Proof.
    intros given. unfold row_for, is_so. pose proof (definition_sound known (atom_of l) given) as body.
    set (found := match atom_of l with 1 => _ | _ => _ end).
    assert (forall r, found = Some r -> holds (valuation e) r = v (atom_of l)) as atom.
    { subst found. intros r'. destruct (atom_of l).
      3: intros [= <-]; unfold holds; simpl; now rewrite sign_whole.
      all: destruct (definition known _); now intros [= <-]. }
    destruct found as [r' |], (is_positive l); intros [= <-]; rewrite ?holds_negation, (atom _ eq_refl);
      now destruct (v (atom_of l)).
  Qed.

  Lemma names_row_sound known l r :
    all_true known -> names_row known l (Some r) = true -> is_so l = holds (valuation e) r.
  Proof.
    intros given. unfold names_row. destruct (row_for known l) eqn:named; [| discriminate].
    intros ->%(same_sound _ (valuation_admissible e)). symmetry. now apply (row_for_sound known).
  Qed.

  Lemma stands_for_sound known l f :
    all_true known -> stands_for known l f = true -> is_so l = truth e v f.
  Proof.
    intros given.
    assert (impossible fuel Leaf (And (Not (Iff f (of_literal l))) (fact known (atom_of l))) = true ->
            is_so l = truth e v f) as by_cases.
    { intros checked%(impossible_sound e v); [| now apply extends_empty]. cbn [truth] in checked.
      rewrite given, truth_literal in checked. now destruct (truth e v f), (is_so l). }
    destruct f; try exact by_cases; clear by_cases; cbn [stands_for].
    - intros ->%(names_row_sound _ _ _ given). unfold holds. simpl.
      rewrite <- !whole_times, <- whole_plus, sign_whole. now destruct (booleans e i).
    - destruct (row_of _ _ _ _) eqn:written; [| discriminate]. intros ->%(names_row_sound _ _ _ given).
      rewrite truth_compare. now apply row_of_sound.
  Qed.

  Lemma abstract_sound known f :
    all_true known -> forall g, abstract known f = Some g -> truth e v g = truth e v f.
  Proof.
    intros given. induction f; cbn [abstract]; intros g; try congruence.
    3-7: destruct (abstract known f1), (abstract known f2); intros [= <-]; cbn [truth];
      now rewrite (IHf1 _ eq_refl), (IHf2 _ eq_refl).
    - intros [= <-]. now apply definition_sound.
    - destruct (abstract known f); intros [= <-]. cbn [truth]. now rewrite (IHf _ eq_refl).
    - destruct (abstract known f); [| discriminate].
      destruct (stands_for _ _ _) eqn:checked; intros [= <-].
      rewrite truth_literal, (stands_for_sound _ _ _ given checked). now apply IHf.
  Qed.

  Lemma assume_sound hypotheses :
    Forall (fun h => truth e v (snd h) = true) hypotheses ->
    forall known more, all_true known -> assume hypotheses known = Some more -> all_true more.
  Proof.
    induction 1 as [| [i f] rest first _ IH]; simpl; intros known more given; [congruence |].
    destruct (abstract known f) eqn:found; [| discriminate].
    apply IH, all_true_store; [| rewrite (abstract_sound _ _ given _ found)]; assumption.
  Qed.

  Lemma extends_set l m : is_so l = true -> extends v m -> extends v (set l m).
  Proof. intros so%eqb_prop agree. unfold set. rewrite <- so. now apply extends_store. Qed.

  Lemma extends_deny c : existsb is_so c = false -> extends v (deny c).
  Proof.
    induction c as [| l c IH]; [intros _; now apply extends_empty |].
    intros [first rest]%orb_false_elim. apply extends_set; [| exact (IH rest)].
    now rewrite is_so_opposite, first.
  Qed.

  Lemma propagate_sound proved hints :
    all_satisfied proved -> forall m, extends v m -> propagate proved m hints = false.
  Proof.
    intros given. induction hints as [| hint rest IH]; intros m agree; [reflexivity |]. simpl.
    destruct (find proved hint) as [c |] eqn:found; [| reflexivity]. simpl.
    apply given, existsb_exists in found as [l [member so]].
    assert (In l (filter (fun l => negb (is_false m l)) c)) as open.
    { apply filter_In. split; [exact member |]. apply eqb_prop in so. unfold is_false.
      destruct (marked m _) eqn:mark; [| reflexivity]. apply agree in mark. rewrite <- so, mark.
      now rewrite xorb_nilpotent. }
    destruct (filter _ c) as [| unit others]; [contradiction |].
    destruct (forallb (Pos.eqb unit) others) eqn:alike; [| reflexivity].
    apply IH, extends_set; [| exact agree].
    destruct open as [-> | later]; [exact so |].
    rewrite forallb_forall in alike. apply alike, Pos.eqb_eq in later. now subst.
  Qed.

  Lemma conclude_sound known proved s c :
    all_true known -> all_satisfied proved -> conclude known proved s = Some c ->
    existsb is_so c = true.
  Proof.
    intros given earlier. destruct (existsb is_so c) eqn:denied; [reflexivity |].
    destruct s as [i c' | premises | c' hints]; cbn [conclude].
    - destruct (impossible _ _ _) eqn:checked; intros [= ->].
      apply (impossible_sound e v) in checked; [| now apply extends_deny]. now rewrite given in checked.
    - destruct (refutes _) eqn:checked; intros [= <-].
      elim (comb_sound _ (valuation_admissible e) _ checked). clear checked.
      induction premises as [| [k l] rest IH]; [constructor |]. simpl in *.
      apply orb_false_elim in denied as [first others]. rewrite is_so_opposite in first.
      destruct (row_for known l) eqn:found; [constructor |]; try exact (IH others).
      simpl. rewrite (row_for_sound _ _ _ given found). now destruct (is_so l).
    - destruct (propagate _ _ _) eqn:checked; intros [= ->].
      now rewrite propagate_sound in checked by auto using extends_deny.
  Qed.

  Lemma run_sound known todo :
    all_true known -> forall proved next, all_satisfied proved -> run known proved next todo = false.
  Proof.
    intros given. induction todo as [| s rest IH]; intros proved next earlier; [reflexivity |].
    cbn [run]. destruct (conclude known proved s) as [c |] eqn:found; [| reflexivity].
    apply conclude_sound in found; try assumption. destruct (forallb (Pos.eqb 3) c) eqn:empty.
    - apply existsb_exists in found as [l [member so]]. rewrite forallb_forall in empty.
      apply empty, Pos.eqb_eq in member. subst l. unfold is_so in so. simpl in so.
      now rewrite one in so.
    - apply IH. intros i c'. rewrite find_store. destruct (i =? next); [congruence | apply earlier].
  Qed.
End Soundness.

(** Any values of the earlier atoms extend to the declared ones. *)
Lemma declare_sound `{ordered_field} e bodies :
  forall next known more v, declare next bodies known = Some more ->
  exists w, (forall i, i < next -> w i = v i) /\ (all_true e w known -> all_true e w more).
Proof.
  induction bodies as [| f rest IH]; simpl; intros next known more v.
  - intros [= <-]. now exists v.
  - destruct (atoms_below next f) eqn:earlier; [| discriminate]. intros found.
    destruct (IH _ _ _ (fun i => if i =? next then truth e v f else v i) found) as [w [agree valid]].
    assert (forall i, i < next -> w i = v i) as kept.
    { intros i below. rewrite agree by now apply Pos.lt_lt_succ.
      destruct (Pos.eqb_spec i next) as [-> |]; [now apply Pos.lt_irrefl in below | reflexivity]. }
    exists w. split; [exact kept |]. intros old. apply valid, all_true_store; [exact old |].
    cbn [truth].
    rewrite (agree _ (Pos.lt_succ_diag_r next)), Pos.eqb_refl, (truth_agrees e v w f next kept earlier).
    apply eqb_reflx.
Qed.

Lemma refutation_scoped hypotheses c :
  refutation hypotheses c = true ->
  1 < first_atom c /\ forall h, In h hypotheses -> atoms_below (first_atom c) (snd h) = true.
Proof.
  intros [[first%Pos.ltb_lt scoped]%andb_prop _]%andb_prop. now rewrite forallb_forall in scoped.
Qed.

(** No values of the variables and the atoms make all of the hypotheses true. *)
Theorem refutation_sound `{ordered_field} e v hypotheses c :
  refutation hypotheses c = true -> v 1 = true ->
  ~ forall h, In h hypotheses -> truth e v (snd h) = true.
Proof.
  intros checked one given. destruct (refutation_scoped _ _ checked) as [first scoped].
  apply andb_prop in checked as [_ checked].
  destruct (declare _ _ _) as [known |] eqn:declared; [| discriminate].
  destruct (assume _ _) as [more |] eqn:assumed; [| discriminate].
  destruct (declare_sound e _ _ _ _ v declared) as [w [kept valid]]. rewrite <- (kept 1 first) in one.
  rewrite (run_sound e w one) in checked; [discriminate | | discriminate].
  refine (assume_sound e w one hypotheses _ known more _ assumed); [| now apply valid].
  apply Forall_forall. intros h member. rewrite (truth_agrees e v w _ _ kept); auto.
Qed.

(** * The form in which proofs use it *)

Fixpoint entails `{ordered_field} e (hypotheses : list hypothesis) (goal : Prop) : Prop :=
  match hypotheses with
  | [] => goal
  | (_, f) :: rest => denote e f -> entails e rest goal
  end.

Definition statement (h : hypothesis) : formula := let (_, f) := h in f.

Strategy expand [entails statement].

Lemma entails_if `{ordered_field} e hypotheses (goal : Prop) :
  ((forall h, In h hypotheses -> denote e (snd h)) -> goal) -> entails e hypotheses goal.
Proof.
  induction hypotheses as [| [i f] rest IH]; simpl; intros follows; [now apply follows |].
  intros first. apply IH. intros others. apply follows. intros h [<- | later]; auto.
Qed.

(** The goal holds no proposition of unknown truth, so it can be proved by contradiction. *)
Definition proves (hypotheses : list hypothesis) (goal : hypothesis) (c : certificate) : bool :=
  atoms_below 2 (snd goal) && refutation (hypotheses ++ [(fst goal, Not (snd goal))]) c.

Theorem soundness `{ordered_field} hypotheses goal c :
  proves hypotheses goal c = true -> forall e, entails e hypotheses (denote e (statement goal)).
Proof.
  intros [closed checked]%andb_prop e. apply entails_if. intros given.
  pose proof (denote_truth e 2 _ _ (reflects_true e (fun _ => true) eq_refl) closed) as decided.
  destruct goal as [i goal], (truth e _ _); simpl in *; [tauto | exfalso].
  destruct (refutation_scoped _ _ checked) as [first scoped].
  apply (can_decide e False (first_atom c)). intros v cases.
  assert (reflects e (first_atom c) v) as agree
    by (intros j case%cases; destruct (v j); intuition discriminate).
  apply (refutation_sound e v _ _ checked); [now apply agree |]. intros h member.
  apply (denote_truth e _ v _ agree (scoped h member)).
  apply in_app_or in member as [| [<- | []]]; [auto | simpl; intuition discriminate].
Qed.
