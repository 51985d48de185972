"""The solver's side of the Coq tactic. The other side is in `../plugin`."""
