(** Goals that hold propositions of unknown truth, with no excluded middle.

    An atom counts as false if it implies the goal, as in Friedman's translation (1978). That is too
    weak for the premise of an implication that has to be shown, and there the atom counts as true. *)

From Coq Require Import Bool List BinPos.
From Certlra Require Import OrderedFields Terms Formulas Checker.
Import ListNotations.
Local Open Scope positive_scope.

(** What a formula's truth value is to tell of it. [tells] defines each. *)
Inductive side := Shown | Given | Premise.

Definition across (s : side) : side := match s with Shown => Premise | _ => Shown end.

Fixpoint approximate (s : side) (f : formula) : formula :=
  match f with
  | Atom _ => match s with Premise => Atom 1 | _ => f end
  | Not f => Not (approximate (across s) f)
  | And f g => And (approximate s f) (approximate s g)
  | Or f g => Or (approximate s f) (approximate s g)
  | Implies f g => Implies (approximate (across s) f) (approximate s g)
  | Named l f => Named l (approximate s f)
  | _ => if atoms_below 2 f then f else match s with Shown => Falsehood | _ => Atom 1 end
  end.

Definition tells (goal : Prop) (s : side) (b : bool) (meaning : Prop) : Prop :=
  match s, b with
  | Shown, true => meaning
  | Given, false => meaning -> goal
  | Premise, false => ~ meaning
  | _, _ => True
  end.

Lemma approximate_sound `{ordered_field} e (goal : Prop) limit v f :
  v 1 = true -> (forall i, i < limit -> if v i then proposition e i else proposition e i -> goal) ->
  forall s, atoms_below limit (approximate s f) = true ->
  tells goal s (truth e v (approximate s f)) (denote e f).
Proof.
  intros one cases.
  assert (forall f s, tells goal s (truth e v
            (if atoms_below 2 f then f else match s with Shown => Falsehood | _ => Atom 1 end))
            (denote e f)) as decidable.
  { intros g s. destruct (atoms_below 2 g) eqn:closed; [| destruct s; simpl; now rewrite ?one].
    apply (denote_truth e 2 v _ (reflects_true e v one)) in closed.
    destruct s, (truth e v g); simpl; intuition discriminate. }
  induction f; intros side; try (intros _; apply decidable); cbn [approximate atoms_below truth denote].
  - destruct side; simpl; rewrite ?one; auto; intros case%Pos.ltb_lt%cases; now destruct (v i).
  - intros part%IHf. destruct side, (truth e v _); simpl in *; tauto.
  - intros [first%IHf1 second%IHf2]%andb_prop.
    destruct side, (truth e v (_ f1)), (truth e v (_ f2)); simpl in *; tauto.
  - intros [first%IHf1 second%IHf2]%andb_prop.
    destruct side, (truth e v (_ f1)), (truth e v (_ f2)); simpl in *; tauto.
  - intros [first%IHf1 second%IHf2]%andb_prop.
    destruct side, (truth e v (_ f1)), (truth e v (_ f2)); simpl in *; tauto.
  - apply IHf.
Qed.

Definition constructs (hypotheses : list hypothesis) (goal : hypothesis) (c : certificate) : bool :=
  refutation
    ((fst goal, Not (approximate Shown (snd goal)))
     :: map (fun h => (fst h, approximate Given (snd h))) hypotheses) c.

Theorem construction `{ordered_field} hypotheses goal c :
  constructs hypotheses goal c = true -> forall e, entails e hypotheses (denote e (statement goal)).
Proof.
  intros checked e. apply entails_if. intros given. destruct goal as [i goal]. simpl.
  destruct (refutation_scoped _ _ checked) as [first scoped].
  apply (can_decide e _ (first_atom c)). intros v cases.
  destruct (v 1) eqn:one; [| specialize (cases 1 first); rewrite one in cases; now apply cases].
  pose proof (fun f => approximate_sound e _ _ v f one cases) as told.
  pose proof (told goal Shown (scoped _ (or_introl eq_refl))) as shown.
  destruct (truth e v (approximate Shown goal)) eqn:open; [exact shown |].
  destruct (existsb (fun h => negb (truth e v (approximate Given (snd h)))) hypotheses) eqn:failing.
  - apply existsb_exists in failing as [h [member fails%negb_true_iff]].
    specialize (told (snd h) Given (scoped _ (or_intror (in_map _ _ _ member)))).
    rewrite fails in told. now apply told, given.
  - elim (refutation_sound e v _ _ checked one).
    intros h [<- | [g [<- member]]%in_map_iff]; simpl; [now rewrite open |].
    destruct (truth e v (approximate Given (snd g))) eqn:fails; [reflexivity |].
    rewrite <- failing. apply existsb_exists. exists g. now rewrite fails.
Qed.

(** Hypotheses that contradict each other may do so by cases on their propositions. *)
Theorem absurdity (conclusion : Prop) `{ordered_field} hypotheses goal c :
  proves hypotheses (fst (goal : hypothesis), Falsehood) c = true ->
    forall e, entails e hypotheses conclusion.
Proof.
  intros checked e. apply (fun checked => soundness _ _ _ checked e) in checked.
  induction hypotheses as [| [i f] rest IH]; simpl in *; [contradiction | auto].
Qed.
