"""The literals from which shorter cubes are made, and the plainest way to write some together."""

from typing import Final

from certlra.quantifiers.searches import Oracle
from certlra.support.arrays import WordMap
from certlra.terms.rational import ONE
from certlra.terms.table import AND, CHOICE, EQUAL, FLOOR, ITE, XOR, TermLit, Terms

HEAVIEST: Final = 1 << 40


def sides_of(terms: Terms, literal: TermLit) -> list[TermLit]:
    """The two inequalities of an equality, or else the literal itself."""
    if terms.of(literal).kind == EQUAL and literal & 1 == 0:
        return [int(side) for side in terms.conjuncts(terms.of(literal))]
    return [literal]


def pool_of(terms: Terms, cubes: list[list[TermLit]]) -> list[TermLit]:
    """Their literals, and each disequality whose two sides are among those, the plainest first."""
    pool = {literal for cube in cubes for literal in cube}
    for literal in list(pool):
        equality = _boundary(terms, literal ^ 1)
        if equality >= 0 and all(side ^ 1 in pool for side in sides_of(terms, equality)):
            pool.add(equality ^ 1)
    return [literal for _, literal in sorted([(weight(terms, x), x) for x in pool])]


def fused(terms: Terms, cube: list[TermLit], oracle: Oracle) -> list[TermLit]:
    """With an equality for two bounds that meet, and a strict bound for one that is left out.

    A remainder has bounds of its own, so `a % 2 <= 0` becomes `a % 2 = 0` too.
    """
    literals = dict.fromkeys(cube)
    for literal in cube:
        equality = _boundary(terms, literal)
        if literal not in literals or equality < 0:
            continue
        other = sum(sides_of(terms, equality)) - literal
        has_floor = any(terms.items[v].kind == FLOOR for v in terms.of(literal).form.variables)
        beyond = _boundary(terms, literal ^ 1)
        if other in literals or (has_floor and oracle.excludes([other ^ 1])):
            old, new = other, equality
        elif equality ^ 1 in literals:
            old, new = equality ^ 1, other ^ 1
        elif has_floor and beyond >= 0 and oracle.excludes([literal ^ 1, beyond ^ 1]):
            old, new = literal, beyond ^ 1
        else:
            continue
        del literals[literal]
        literals.pop(old, None)
        literals[new] = None
    return list(literals)


def weight(terms: Terms, formula: TermLit) -> int:
    """About how long it is to read, with nothing shared."""
    weights: dict[int, int] = {}
    for index in terms.visit([formula], WordMap(0)):
        term = terms.items[index]
        total = sum(weights[part >> 1] for part in term.parts)
        total += sum(weights[variable] for variable in term.form.variables)
        total += sum(weights[v] for branch in term.branches for v in branch.variables())
        is_awkward = term.kind in (XOR, ITE, CHOICE, FLOOR)
        own = 6 if is_awkward else 2 if term.is_atom() else 0 if term.kind == AND else 1
        weights[index] = min(total + own, HEAVIEST)
    return weights[formula >> 1]


def _boundary(terms: Terms, literal: TermLit) -> TermLit:
    """The equality at which a weak inequality is tight. For any other formula, -1."""
    atom, is_negated = terms.of(literal), literal & 1 == 1
    if not atom.is_atom() or atom.kind == EQUAL or (is_negated and not atom.is_integer):
        return -1
    return terms.atom(EQUAL, atom.form, atom.bound + ONE if is_negated else atom.bound)
