(** Integers that stand for the elements of any type, and for propositions, within a refutation. *)

From Coq Require Import ZArith Lia.
Local Open Scope positive_scope.

(** Each element before the limit has a code, and no other element has that. *)
Record coding {A} (element : positive -> A) (limit : positive) := {
  code : positive -> Z;
  faithful : forall i j, (i <? limit) = true -> (j <? limit) = true ->
    (element i = element j <-> code i = code j)
}.
Arguments code {A element limit}.
Arguments faithful {A element limit}.

Theorem can_code {A} (element : positive -> A) limit : (coding element limit -> False) -> False.
Proof.
  enough (~ ~ exists c : coding element limit, forall i, i < limit -> (code c i < Zpos limit)%Z)
    as some.
  { intros none. apply some. intros [c _]. exact (none c). }
  induction limit as [| limit IH] using Pos.peano_ind; intros none.
  - apply none.
    unshelve eexists (Build_coding _ _ _ Zpos _); [intros i j below%Pos.ltb_lt | intros i]; lia.
  - apply IH. intros [[old valid] small]. simpl in small.
    assert (forall new, (new <= Zpos limit)%Z ->
              ~ forall j, j < limit -> (element limit = element j <-> new = old j)) as extended.
    { intros new bounded fits. apply none.
      unshelve eexists (Build_coding _ _ _ (fun i => if i =? limit then new else old i) _).
      - intros i j first%Pos.ltb_lt second%Pos.ltb_lt. cbv beta.
        destruct (Pos.eqb_spec i limit), (Pos.eqb_spec j limit); subst.
        + easy.
        + apply fits. lia.
        + assert (i < limit) as same%fits by lia. split; intros; symmetry; now apply same.
        + apply valid; apply Pos.ltb_lt; lia.
      - intros i below. simpl. specialize (small i). destruct (Pos.eqb_spec i limit); lia. }
    apply (extended (Zpos limit)); [lia |]. intros j below. pose proof (small j below).
    split; [intros same | lia]. elim (extended (old j)); [lia |].
    intros k also. rewrite same. apply valid; now apply Pos.ltb_lt.
Qed.

(** Each proposition before the limit has 1 if it holds, and otherwise 0. *)
Record indicating (claim : positive -> Prop) (limit : positive) := {
  indicator : positive -> Z;
  cases : forall i, (i <? limit) = true ->
    claim i /\ indicator i = 1%Z \/ ~ claim i /\ indicator i = 0%Z
}.
Arguments indicator {claim limit}.

Theorem can_indicate claim limit : (indicating claim limit -> False) -> False.
Proof.
  induction limit as [| limit IH] using Pos.peano_ind; intros none.
  - apply none. exists Zpos. intros i below%Pos.ltb_lt. lia.
  - apply IH. intros [old valid].
    assert (forall new, ~ (claim limit /\ new = 1%Z \/ ~ claim limit /\ new = 0%Z)) as extended.
    { intros new fits. apply none. exists (fun i => if i =? limit then new else old i).
      intros i below%Pos.ltb_lt. destruct (Pos.eqb_spec i limit) as [-> |]; [exact fits |].
      apply valid, Pos.ltb_lt. lia. }
    pose proof (extended 0%Z). pose proof (extended 1%Z). tauto.
Qed.

Lemma indicates {claim limit} (c : indicating claim limit) i :
  (i <? limit) = true -> (claim i <-> (0 < indicator c i)%Z).
Proof. intros [[? ->] | [? ->]]%(cases _ _ c); easy. Qed.

Lemma same_indicator {claim limit} (c : indicating claim limit) i j :
  (i <? limit) = true -> (j <? limit) = true -> claim i = claim j -> indicator c i = indicator c j.
Proof.
  intros [[first ->] | [first ->]]%(cases _ _ c) [[? ->] | [? ->]]%(cases _ _ c) same;
    now rewrite same in first.
Qed.

Lemma congruent {A B} {f g : A -> B} {a b : A} : f = g -> a = b -> f a = g b.
Proof. now intros -> ->. Qed.
