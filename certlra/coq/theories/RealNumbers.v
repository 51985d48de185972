(** The real numbers are an ordered field. It is the one meant where no other is given. *)

From Coq Require Import Rbase.
From Certlra Require Import OrderedFields.

#[global] Instance real_field : ordered_field :=
  leibniz_field R Rlt IZR Rplus Rmult Rminus Ropp Rinv RTheory Rinv_l total_order_T Rlt_irrefl
    Rlt_trans Rplus_lt_compat_l Rmult_lt_0_compat plus_IZR mult_IZR IZR_lt.

Strategy expand [real_field].
