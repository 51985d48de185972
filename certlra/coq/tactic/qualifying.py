"""Makes a term of ours mean the same in any user's file, whatever is imported or open there."""

import re

HOMES = {
    "Certlra.Rows": "AtMost Zero",
    "Certlra.Terms": "InR InQ InZ Leq Less Geq Greater Equal"
    " Number Unknown Whole Add Sub Mul Opp Inv",
    "Certlra.Formulas": "Falsehood Atom Compare Row Not And Or Implies Iff Named All"
    " joined Leaf Node of_literal environment_of",
    "Certlra.Checker": "Define Comb Resolve Build_certificate proves soundness",
    "Coq.Init.Datatypes": "bool true",
    "Coq.Init.Logic": "True eq eq_refl",
    "Coq.Numbers.BinNums": "Z",
    "Coq.QArith.QArith_base": "Q",
    "Coq.Reals.Rdefinitions": "R R0",
}
FULL_NAMES = {name: f"{home}.{name}" for home, names in HOMES.items() for name in names.split()}
NIL = "Coq.Init.Datatypes.nil"


def qualified(term: str) -> str:
    named = re.sub(r"(?<![%\w])[A-Za-z_]\w*", lambda name: FULL_NAMES.get(name[0], name[0]), term)
    # Brackets are a notation that the user may not have, but `::` is always there.
    lists = named.replace("[]", NIL).replace("[", "(").replace("]", f" :: {NIL})%list")
    return f"({lists.replace('; ', ' :: ')})%positive"
