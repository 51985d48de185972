"""The values of closed terms of the integer types, such as exponents."""

from collections.abc import Callable

from certlra.coq.tactic.request import Subterm
from certlra.support.traversal import parts_first

MOST_BITS = 1 << 16


def _power(base: int, exponent: int) -> int | None:
    if exponent < 0:
        return 0
    return base**exponent if (abs(base).bit_length() - 1) * exponent <= MOST_BITS else None


OPERATIONS: dict[str, Callable[..., int | None]] = {
    "BinNums.Z0": lambda: 0,
    "BinNums.N0": lambda: 0,
    "BinNums.Zneg": lambda n: -n,
    "Z.opp": lambda n: -n,
    "Datatypes.S": lambda n: n + 1,
    "Z.to_nat": lambda n: max(n, 0),
    "Z.sub": lambda m, n: m - n,
    "Nat.sub": lambda m, n: max(m - n, 0),
    **dict.fromkeys(["BinNums.Zpos", "BinNums.Npos", "Z.of_nat", "Z.of_N"], lambda n: n),
    **dict.fromkeys(["Pos.to_nat", "N.to_nat"], lambda n: n),
    **dict.fromkeys(["Z.add", "Nat.add"], lambda m, n: m + n),
    **dict.fromkeys(["Z.mul", "Nat.mul"], lambda m, n: m * n),
    **dict.fromkeys(["Z.pow", "Z.pow_pos", "Nat.pow"], _power),
}


def numeral(term: Subterm) -> int | None:
    """Of one of Z, positive or nat."""
    if term.kind == "numeral" or term.name == "BinNums.Z0":
        return term.value
    if term.name in ("BinNums.Zpos", "BinNums.Zneg") and term.parts[0].kind == "numeral":
        return term.parts[0].value * (1 if term.name == "BinNums.Zpos" else -1)
    return None


def constant_value(root: Subterm) -> int | None:
    """None if it is not closed, or is too large."""
    values: dict[Subterm, int] = {}
    for term in parts_first([root], lambda term: term.parts if term.name in OPERATIONS else []):
        if term.kind == "numeral":
            value: int | None = term.value
        elif term.name in OPERATIONS:
            value = OPERATIONS[term.name](*[values[part] for part in term.parts])
        else:
            return None
        if value is None:
            return None
        values[term] = value
    return values[root]
