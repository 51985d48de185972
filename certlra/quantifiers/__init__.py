"""Quantifier elimination on the solver's terms, and its proofs. Nothing here is trusted."""
