"""Lemmas about the terms that the checker takes for variables, as proofs for the plugin to add.

Coq works out what each one states, and `zify` then reads that as it would a hypothesis.
"""

from certlra.coq.syntax import BOOLEAN, INTEGER, PROP, RATIONAL
from certlra.coq.tactic.reply import TYPES
from certlra.coq.tactic.request import Subterm

# By the name at the head of a term: lemmas that fix its value, and take the same arguments.
DEFINING = {
    "Rbasic_fun.Rabs": "Rbasic_fun.Rabs_pos_eq Rbasic_fun.Rabs_left",
    "Rbasic_fun.Rmin": "Rbasic_fun.Rmin_left Rbasic_fun.Rmin_right",
    "Rbasic_fun.Rmax": "Rbasic_fun.Rmax_left Rbasic_fun.Rmax_right",
    "Raxioms.INR": "RIneq.INR_IZR_INZ",
    "Rdefinitions.up": "Raxioms.archimed",
    "R_Ifp.Int_part": "R_Ifp.base_Int_part",
    "Qabs.Qabs": "Qabs.Qabs_pos Qabs.Qabs_neg",
    "Qminmax.Qmin": "Qminmax.Q.min_spec",
    "Qminmax.Qmax": "Qminmax.Q.max_spec",
    "Qround.Qfloor": "Qround.Qfloor_le Qround.Qlt_floor",
    "Qround.Qceiling": "Qround.Qle_ceiling Qround.Qceiling_lt",
    "QArith_base.Qmake": "QArith_base.Qmake_Qdiv",
    "QArith_base.Qle_bool": "QArith_base.Qle_bool_iff",
    "QArith_base.Qeq_bool": "QArith_base.Qeq_bool_iff",
    "Z.div": "floor_division",
    "Z.modulo": "floor_division",
    "Z.quot": "truncated_division",
    "Z.rem": "truncated_division",
    "Z.divide": "divisibility",
    "Z.even": "parity",
    "Z.odd": "parity",
    "Datatypes.xorb": "exclusive_or",
    **{
        f"{module}.{test}": f"{file}.{module}.{test}_{relation}"
        for file, module in (("PeanoNat", "Nat"), ("BinNat", "N"), ("BinPos", "Pos"))
        for test, relation in (("leb", "le"), ("ltb", "lt"), ("eqb", "eq"))
    },
}
# The same, for the terms of nat that are injected into Z.
INJECTED = {"Nat.div": "Nat2Z.inj_div", "Nat.modulo": "Nat2Z.inj_mod", "Nat.pow": "Nat2Z.inj_pow"}
INJECTIONS = {"Z.of_nat": 0, "Z.of_N": 0, "BinNums.Zpos": 1}  # with the least value of each
SUMBOOL = "Specif.sumbool"
# These say less than all.
BOUNDING = {
    "RinvImpl.Rinv": "RIneq.Rinv_r RIneq.Rinv_0_lt_compat RIneq.Rinv_lt_0_compat",
    "QArith_base.Qinv": "QArith_base.Qmult_inv_r QArith_base.Qinv_lt_0_compat",
}


def sameness(term: Subterm) -> tuple[str, str]:
    """The relation that the checker reads as equality at its type, and that it is reflexive."""
    if term.sort == PROP:
        return "Logic.iff", "Logic.iff_refl"
    if term.sort == RATIONAL:
        return "QArith_base.Qeq", "QArith_base.Qeq_refl"
    kind = type_of(term)
    return f"(Logic.eq {kind})", f"(Logic.eq_refl {kind})"


def type_of(term: Subterm) -> str:
    return TYPES.get(term.sort, f"(type {term})")


def defining_facts(term: Subterm) -> list[str]:
    """If there are any, they leave a term no value but its own."""
    if term.name in DEFINING:
        return _instances(DEFINING[term.name], term)
    if term.name == "Z.b2z":
        return [_choice(term, f"if_bool {_laws(term)} {term.parts[0]} +1 BinNums.Z0")]
    is_injected = term.name in INJECTIONS
    inner = term.parts[0] if is_injected else term
    if is_injected and inner.name in INJECTED:
        return _instances(INJECTED[inner.name], inner)
    if inner.kind == "let":
        relation, reflexive = sameness(inner)
        return [f"(stated ({relation} {inner} {inner.parts[0]}) ({reflexive} {inner}))"]
    if inner.kind == "if":
        test, then, otherwise, kind = inner.parts
        lemma = "if_bool" if test.sort == BOOLEAN else "if_sumbool"
        arguments = " ".join(map(str, [*kind.parts, test, then, otherwise]))
        return [_choice(inner, f"{lemma} {_laws(inner)} {arguments}")]
    return []


def bounding_facts(term: Subterm) -> list[str]:
    return _instances(BOUNDING.get(term.name, ""), term)


def exposure(term: Subterm) -> str:
    """For an integer below a comparison of another type, where `zify` does not look."""
    equality = f"(Logic.eq {TYPES[INTEGER]} (kept {term}) {term})"
    return f"(stated {equality} (Logic.eq_refl {TYPES[INTEGER]} {term}))"


def cases(datum: Subterm) -> list[str]:
    """Of a variable in context that decides between two propositions."""
    kind = datum.parts[0]
    return [f"(either {kind.parts[0]} {kind.parts[1]} {datum})"] if kind.name == SUMBOOL else []


def _instances(lemmas: str, term: Subterm) -> list[str]:
    return [f"({lemma} {' '.join(map(str, term.parts))})" for lemma in lemmas.split()]


def _laws(term: Subterm) -> str:
    return " ".join([type_of(term), *sameness(term)])


def _choice(term: Subterm, start: str) -> str:
    return f"({start} {term} (Logic.eq_refl {type_of(term)} {term}))"
