"""That a function has equal values at equal arguments, for each two of its applications."""

from collections.abc import Iterator
from itertools import combinations, islice

from certlra.coq.tactic.constants import numeral
from certlra.coq.tactic.facts import DEFINING, INJECTIONS, sameness, type_of
from certlra.coq.tactic.formulas import KINDS
from certlra.coq.tactic.request import Subterm
from certlra.support.traversal import parts_first

MOST_PAIRS = 400
# Arithmetic tells as much about these.
KNOWN = {*KINDS, *DEFINING, *INJECTIONS, "Logic.eq", "BinNums.Zneg", "Datatypes.S", "Nat.add"}
KNOWN -= {"RinvImpl.Rinv", "Z.div", "Z.modulo", "Z.quot", "Z.rem"}


def congruences(opaque: list[Subterm]) -> list[str]:
    """Ackermann's reduction (1954), of the applications at and below some terms."""
    return list(islice(_congruences(opaque), MOST_PAIRS))


def _congruences(opaque: list[Subterm]) -> Iterator[str]:
    applications: dict[tuple[Subterm, int], list[Subterm]] = {}
    for term in parts_first(opaque, lambda term: term.parts if term.kind == "apply" else []):
        if term.head is not None and term.name not in KNOWN:
            applications.setdefault((term.head, len(term.parts)), []).append(term)
    for peers in applications.values():
        for first, second in combinations(peers, 2):
            if all(_may_be_equal(*pair) for pair in zip(first.parts, second.parts, strict=True)):
                yield _congruence(first, second)


def _may_be_equal(first: Subterm, second: Subterm) -> bool:
    return first is second or numeral(first) is None or numeral(second) is None


def _congruence(first: Subterm, second: Subterm) -> str:
    """The arguments that both start with are part of the function, which may depend on them."""
    pairs = list(zip(first.parts, second.parts, strict=True))
    shared = next(position for position, (left, right) in enumerate(pairs) if left is not right)
    one = other = _applied(first, shared)
    proof, condition = f"(same_function (type {one}) {one})", "Logic.True"
    for position, (left, right) in enumerate(pairs[shared:], shared + 1):
        kind = type_of(left)
        start = f"{kind} (type {_applied(first, position)}) {condition} {one} {other}"
        if left is right:
            proof = f"(same_argument {start} {left} {proof})"
        else:
            proof = f"(equal_arguments {start} {left} {right} {proof})"
            forth, back = f"(Logic.eq {kind} {left} {right})", f"(Logic.eq {kind} {right} {left})"
            condition = f"(Logic.and {condition} (Logic.or {forth} {back}))"
        one, other = _applied(first, position), _applied(second, position)
    laws = " ".join([type_of(first), *sameness(first)])
    return f"(congruence {laws} {condition} {first} {second} {proof})"


def _applied(term: Subterm, count: int) -> str:
    words = " ".join(map(str, [term.head, *term.parts[:count]]))
    return f"({words})" if count else words
