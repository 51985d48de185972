(** [certlra] closes a goal of linear arithmetic from the hypotheses in context.

    It loads only what [zify] and Q need, since each library brings hints that change other proofs. *)

From Coq Require Zify.
From Certlra Require Checker ConstructiveGoals TacticLemmas.

Declare ML Module "coq-certlra.plugin".

Ltac certlra_on_context := certlra_after (try Zify.zify).

Ltac certlra := intros; certlra_on_context.
