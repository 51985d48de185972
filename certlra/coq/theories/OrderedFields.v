(** Ordered fields. The checker is sound in any, so it need not load the real numbers or their
    axioms. The rationals are one, and they serve for goals over Z and Q. *)

From Coq Require Import ZArith_base ZArithRing QArith_base Morphisms Setoid.

Class ordered_field := {
  number : Set;
  equal : number -> number -> Prop;
  less : number -> number -> Prop;
  whole : Z -> number;
  plus : number -> number -> number;
  times : number -> number -> number;
  minus : number -> number -> number;
  negative : number -> number;
  inverse : number -> number;
  equal_equivalence : Equivalence equal;
  operations_respect : ring_eq_ext plus times negative equal;
  less_respects : forall a b c d, equal a b -> equal c d -> less a c -> less b d;
  ring_laws : ring_theory (whole 0) (whole 1) plus times minus negative equal;
  inverse_law : forall a, ~ equal a (whole 0) -> equal (times (inverse a) a) (whole 1);
  trichotomy : forall a b, {less a b} + {equal a b} + {less b a};
  less_irreflexive : forall a, ~ less a a;
  less_transitive : forall a b c, less a b -> less b c -> less a c;
  less_plus : forall c a b, less a b -> less (plus c a) (plus c b);
  less_times : forall a b, less (whole 0) a -> less (whole 0) b -> less (whole 0) (times a b);
  whole_plus : forall m n, equal (whole (m + n)) (plus (whole m) (whole n));
  whole_times : forall m n, equal (whole (m * n)) (times (whole m) (whole n));
  whole_less : forall m n, (m < n)%Z -> less (whole m) (whole n)
}.

(** Conversion is to unfold our side of a goal before the user's. *)
Strategy expand [number equal less whole plus times minus negative inverse].

Declare Scope number_scope.
Infix "+" := plus : number_scope.
Infix "*" := times : number_scope.
Infix "-" := minus : number_scope.
Notation "- a" := (negative a) : number_scope.
Infix "<" := less : number_scope.
Infix "==" := equal : number_scope.
Local Open Scope number_scope.

#[export] Existing Instance equal_equivalence.
#[export] Instance plus_proper `{ordered_field} : Proper (equal ==> equal ==> equal) plus :=
  Radd_ext operations_respect.
#[export] Instance times_proper `{ordered_field} : Proper (equal ==> equal ==> equal) times :=
  Rmul_ext operations_respect.
#[export] Instance negative_proper `{ordered_field} : Proper (equal ==> equal) negative :=
  Ropp_ext operations_respect.
#[export] Instance minus_proper `{ordered_field} : Proper (equal ==> equal ==> equal) minus.
Proof. intros a b first c d second. now rewrite !(Rsub_def ring_laws), first, second. Qed.
#[export] Instance less_proper `{ordered_field} : Proper (equal ==> equal ==> iff) less.
Proof. intros a b first c d second. split; now apply less_respects. Qed.

(** * Signs

    All later reasoning about order is by cases on signs. *)

Definition sign_of `{ordered_field} (a : number) : comparison :=
  match trichotomy a (whole 0) with inleft (left _) => Lt | inleft _ => Eq | _ => Gt end.

Definition sign_product (s t : comparison) : comparison :=
  match s with Lt => CompOpp t | Eq => Eq | Gt => t end.

Lemma sign_spec `{ordered_field} a :
  CompareSpec (a == whole 0) (a < whole 0) (whole 0 < a) (sign_of a).
Proof. unfold sign_of. destruct (trichotomy _ _) as [[|] |]; now constructor. Qed.

Lemma sign_unique `{ordered_field} a s :
  CompareSpec (a == whole 0) (a < whole 0) (whole 0 < a) s -> sign_of a = s.
Proof.
  intros [first | first | first]; destruct (sign_spec a) as [second | second | second];
    try reflexivity; elim (less_irreflexive (whole 0));
    solve [now rewrite first in second | now rewrite second in first
          | now apply (less_transitive _ a)].
Qed.

#[export] Instance sign_proper `{ordered_field} : Proper (equal ==> eq) sign_of.
Proof. intros a b same. apply sign_unique. destruct (sign_spec b); constructor; now rewrite same. Qed.

Section Laws.
  Context `{ordered_field}.
  Add Ring numbers : ring_laws (setoid equal_equivalence operations_respect).

  Lemma less_moved k a b c d : a < b -> k + a == c -> k + b == d -> c < d.
  Proof. intros order <- <-. now apply less_plus. Qed.

  Lemma sign_difference a b : CompareSpec (a == b) (a < b) (b < a) (sign_of (a - b)).
  Proof.
    destruct (sign_spec (a - b)) as [zero | order | order]; constructor.
    2-3: apply (less_moved b _ _ _ _ order); ring.
    transitivity (b + (a - b)); [| rewrite zero]; ring.
  Qed.

  Lemma sign_negative a : sign_of (- a) = CompOpp (sign_of a).
  Proof.
    apply sign_unique. destruct (sign_spec a) as [zero | order | order]; constructor.
    2-3: apply (less_moved (- a) _ _ _ _ order); ring.
    rewrite zero. ring.
  Qed.

  Lemma sign_plus a b :
    match sign_of a, sign_of b with
    | Lt, Gt | Gt, Lt => True
    | Eq, s | s, _ => sign_of (a + b) = s
    end.
  Proof.
    destruct (sign_spec a) as [zero | first | first]; [rewrite zero; apply sign_proper; ring | |];
      destruct (sign_spec b) as [zero | second | second]; try exact I; apply sign_unique; constructor.
    1, 3: now rewrite zero, (Radd_comm ring_laws), (Radd_0_l ring_laws).
    all: apply (less_transitive _ a); try assumption; apply (less_moved a _ _ _ _ second); ring.
  Qed.

  Lemma sign_times a b : sign_of (a * b) = sign_product (sign_of a) (sign_of b).
  Proof.
    assert (forall a b, sign_of a = Gt -> sign_of b = Gt -> sign_of (a * b) = Gt) as both.
    { intros c d. destruct (sign_spec c), (sign_spec d); try discriminate. intros _ _.
      apply sign_unique. constructor. now apply less_times. }
    assert (forall a, sign_of a = Gt -> sign_of (a * b) = sign_of b) as one.
    { intros c above. destruct (sign_of b) eqn:other; [| | now apply both].
      - destruct (sign_spec b) as [-> | |]; try discriminate. apply sign_unique. constructor. ring.
      - setoid_replace (c * b) with (- (c * - b)) by ring.
        rewrite sign_negative, both; rewrite ?sign_negative, ?other; auto. }
    destruct (sign_of a) eqn:first; [| | now apply one].
    - destruct (sign_spec a) as [-> | |]; try discriminate. apply sign_unique. constructor. ring.
    - setoid_replace (a * b) with (- (- a * b)) by ring.
      rewrite sign_negative, one; rewrite ?sign_negative, ?first; auto.
  Qed.

  Lemma sign_whole n : sign_of (whole n) = (n ?= 0)%Z.
  Proof.
    apply sign_unique. destruct (Z.compare_spec n 0) as [-> | |]; constructor; now try apply whole_less.
  Qed.

  Lemma whole_negative n : whole (- n) == - whole n.
  Proof.
    transitivity (whole (- n + n) - whole n); [rewrite whole_plus | rewrite Z.add_opp_diag_l]; ring.
  Qed.

  Lemma whole_minus m n : whole (m - n) == whole m - whole n.
  Proof. unfold Z.sub. rewrite whole_plus, whole_negative. ring. Qed.

  Lemma sign_scaled a d : sign_of (a * whole (Zpos d)) = sign_of a.
  Proof. rewrite sign_times, sign_whole. now destruct (sign_of a). Qed.

  Lemma nonzero a : sign_of a <> Eq -> ~ a == whole 0.
  Proof. intros sign zero. apply sign, sign_unique. now constructor. Qed.

  Lemma cancel k a b : sign_of k <> Eq -> a * k == b * k -> a == b.
  Proof.
    intros unit%nonzero%inverse_law same.
    transitivity (a * (inverse k * k)); [rewrite unit; ring |].
    transitivity (b * (inverse k * k)); [| rewrite unit; ring].
    transitivity (a * k * inverse k); [| rewrite same]; ring.
  Qed.

  (** * The rationals within a field *)

  Definition fraction (q : Q) : number := whole (Qnum q) * inverse (whole (Zpos (Qden q))).

  Lemma fraction_scaled q : fraction q * whole (Zpos (Qden q)) == whole (Qnum q).
  Proof.
    unfold fraction. rewrite <- (Rmul_assoc ring_laws), inverse_law; [ring |].
    apply nonzero. now rewrite sign_whole.
  Qed.

  Lemma fraction_unique q a : whole (Qnum q) == a * whole (Zpos (Qden q)) -> fraction q == a.
  Proof. rewrite <- fraction_scaled. apply cancel. now rewrite sign_whole. Qed.

  Lemma fraction_whole n : fraction (inject_Z n) == whole n.
  Proof. apply fraction_unique. simpl. ring. Qed.

  Lemma fraction_plus p q : fraction (p + q) == fraction p + fraction q.
  Proof.
    apply fraction_unique. cbn [Qplus Qnum Qden].
    rewrite Pos2Z.inj_mul, whole_plus, !whole_times, <- !fraction_scaled. ring.
  Qed.

  Lemma fraction_times p q : fraction (p * q) == fraction p * fraction q.
  Proof.
    apply fraction_unique. cbn [Qmult Qnum Qden].
    rewrite Pos2Z.inj_mul, !whole_times, <- !fraction_scaled. ring.
  Qed.

  Lemma fraction_negative q : fraction (- q) == - fraction q.
  Proof. unfold fraction. cbn [Qopp Qnum Qden]. rewrite whole_negative. ring. Qed.

  Lemma fraction_minus p q : fraction (p - q) == fraction p - fraction q.
  Proof. unfold Qminus. rewrite fraction_plus, fraction_negative. ring. Qed.

  Lemma sign_fraction q : sign_of (fraction q) = (Qnum q ?= 0)%Z.
  Proof. now rewrite <- (sign_scaled _ (Qden q)), fraction_scaled, sign_whole. Qed.

  Lemma sign_fractions p q : sign_of (fraction p - fraction q) = (p ?= q)%Q.
  Proof.
    rewrite <- fraction_minus, sign_fraction. unfold Qcompare. rewrite (Z.compare_sub (_ * _)).
    f_equal. simpl. ring.
  Qed.

  Lemma fraction_equal p q : (p == q)%Q -> fraction p == fraction q.
  Proof.
    rewrite Qeq_alt, <- sign_fractions. now destruct (sign_difference (fraction p) (fraction q)).
  Qed.

  Lemma fraction_inverse q : sign_of (fraction q) <> Eq -> fraction (/ q) * fraction q == whole 1.
  Proof.
    rewrite sign_fraction, <- fraction_times, <- fraction_whole. intros sign. apply fraction_equal.
    destruct q as [[| n | n] d]; [now elim sign | |]; unfold Qeq; simpl; f_equal;
      rewrite Pos.mul_1_r; apply Pos.mul_comm.
  Qed.
End Laws.

(** * Instances *)

Definition rational_field : ordered_field.
Proof.
  refine (Build_ordered_field Q Qeq Qlt inject_Z Qplus Qmult Qminus Qopp Qinv Q_Setoid
            (mk_reqe Qplus_comp Qmult_comp Qopp_comp) _
            (mk_rt _ _ _ _ _ _ _ Qplus_0_l Qplus_comm Qplus_assoc Qmult_1_l Qmult_comm Qmult_assoc
               Qmult_plus_distr_l (fun _ _ => Qeq_refl _) Qplus_opp_r)
            _ _ Qlt_irrefl Qlt_trans _ _ _ _ _).
  - abstract now intros a b c d -> ->.
  - abstract (intros a not_zero; rewrite Qmult_comm; now apply Qmult_inv_r).
  - intros a b. destruct (Q_dec a b) as [[|] |]; auto.
  - abstract (intros c a b; apply Qplus_lt_r).
  - abstract (intros a b first second; rewrite <- (Qmult_0_l b); now apply Qmult_lt_compat_r).
  - abstract (intros; now rewrite inject_Z_plus).
  - abstract (intros; now rewrite inject_Z_mult).
  - abstract (intros m n; now rewrite Zlt_Qlt).
Defined.

Lemma eq_respects {A} (P : A -> A -> Prop) a b c d : a = b -> c = d -> P a c -> P b d.
Proof. now intros -> ->. Qed.

(** A field whose equality is Leibniz's. The tactic gives it R and the library's lemmas. *)
Definition leibniz_field (A : Set) lt of_Z add mul sub opp inv : _ :=
  Build_ordered_field A eq lt of_Z add mul sub opp inv eq_equivalence (Eq_ext add mul opp)
    (eq_respects lt).

Strategy expand [fraction rational_field leibniz_field].
