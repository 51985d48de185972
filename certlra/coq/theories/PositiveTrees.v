(** Maps from positive numbers. *)

From Coq Require Import BinPos.
Local Open Scope positive_scope.

(** Position 1 is the root, and the lowest bit of any other picks the left or the right subtree. *)
Inductive tree (A : Type) := Leaf | Node (one_side : tree A) (item : A) (other_side : tree A).
Arguments Leaf {A}.
Arguments Node {A}.

Fixpoint lookup {A} (default : A) (t : tree A) (i : positive) : A :=
  match t, i with
  | Leaf, _ => default
  | Node _ item _, 1 => item
  | Node one_side _ _, xO i => lookup default one_side i
  | Node _ _ other_side, xI i => lookup default other_side i
  end.

Strategy expand [lookup].

Definition partial_map A := tree (option A).
Definition find {A} (m : partial_map A) (i : positive) : option A := lookup None m i.

Fixpoint store {A} (i : positive) (a : A) (m : partial_map A) : partial_map A :=
  let '(one_side, item, other_side) :=
    match m with Leaf => (Leaf, None, Leaf) | Node l x r => (l, x, r) end in
  match i with
  | 1 => Node one_side (Some a) other_side
  | xO i => Node (store i a one_side) item other_side
  | xI i => Node one_side item (store i a other_side)
  end.

Lemma find_store {A} (a : A) i : forall m j, find (store i a m) j = if j =? i then Some a else find m j.
Proof. unfold find. induction i as [i IH | i IH |]; intros [] []; simpl; now rewrite ?IH. Qed.
