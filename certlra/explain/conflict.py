"""What a refutation rests on, narrowed from whole assertions to their conjuncts."""

from dataclasses import dataclass
from math import inf

from certlra.certificate.reading import Section
from certlra.explain.wording import Wording
from certlra.explain.written import WrittenScript
from certlra.terms.assertions import Assertion
from certlra.terms.table import AND, FALSE, Terms


@dataclass
class Conflict:
    """The formulas in `core` contradict each other.

    The proof uses a conjunction in `opened` only to draw parts from it. So it still holds with each
    of those read as true, and with the parts that it draws as given.
    """

    core: list[str]  # in the order of their lines
    origins: dict[int, str]  # of each literal that is given
    opened: set[int]


def conflict_of(
    section: Section, script: WrittenScript, wording: Wording, supposed: dict[int, str]
) -> Conflict:
    """`supposed` names the formulas that a claim about an optimum puts in force."""
    terms, in_force = section.terms, script.session.context.in_force()
    assumed = {section.literals[s.literals[0]] for s in section.steps if s.rule == "assume"}
    stated = {each.literal: each for each in reversed(in_force) if each.literal in assumed}
    wholes = [
        whole
        for whole in reversed(stated.values())
        if whole in script.assertions
        and (whole.literal == FALSE or _is_conjunction(terms, whole.literal) or _is_and(whole))
    ]
    conjuncts = {each.literal: each for each in reversed(script.conjuncts(wholes))}
    inner = _inner_conjunctions(terms, wholes, conjuncts)
    opened, given = _opened(section, set(inner), assumed)
    around = {part: whole for literal, whole in inner.items() for part in terms.of(literal).parts}
    places = around | conjuncts | stated
    for whole in wholes:  # the normal form may have made it false, or just one of its conjuncts
        if whole.literal in conjuncts and not _is_conjunction(terms, whole.literal):
            places[whole.literal] = conjuncts[whole.literal]
    leaves = _leaves(terms, given - opened, inner)
    origins = {
        literal: wording.origin(places[literal])
        if literal in places
        else supposed.get(literal, "an assertion")
        for literal in given | leaves
    }
    ordered = sorted(leaves, key=lambda x: (places[x].line if x in places else inf, x))
    return Conflict([origins[literal] for literal in ordered], origins, opened)


def _is_conjunction(terms: Terms, literal: int) -> bool:
    return literal & 1 == 0 and terms.of(literal).kind == AND


def _is_and(assertion: Assertion) -> bool:
    """As it is written."""
    return assertion.text.startswith("(and ")


def _inner_conjunctions(
    terms: Terms, wholes: list[Assertion], conjuncts: dict[int, Assertion]
) -> dict[int, Assertion]:
    """Those on the way from an assertion down to its written conjuncts, each with the assertion."""
    found: dict[int, Assertion] = {}
    waiting = [(whole.literal, whole) for whole in reversed(wholes)]
    while waiting:
        literal, whole = waiting.pop()
        if literal not in found and literal not in conjuncts and _is_conjunction(terms, literal):
            found[literal] = whole
            waiting += [(part, whole) for part in terms.of(literal).parts]
    return found


def _opened(section: Section, inner: set[int], assumed: set[int]) -> tuple[set[int], set[int]]:
    """The inner conjunctions that the proof only opens, and all that it assumes or so draws."""
    used_whole = {literal ^ 1 for literal in assumed}
    openings: list[tuple[int, int]] = []
    for step in section.steps:
        if step.rule == "define":
            clause = {section.literals[word] for word in step.literals}
            whole = section.literals.get(step.defined, FALSE)
            if whole in inner and whole ^ 1 in clause and len(clause) == 2:
                (part,) = clause - {whole ^ 1}
                openings.append((whole, part))
                used_whole.add(part ^ 1)
            else:
                used_whole.update(clause, (literal ^ 1 for literal in clause))
    opened = inner - used_whole
    for whole, part in sorted(openings, reverse=True):  # a whole comes before its parts
        if whole not in opened:
            opened.discard(part)  # it is derived, and not given
    return opened, assumed | {part for whole, part in openings if whole in opened}


def _leaves(terms: Terms, literals: set[int], inner: dict[int, Assertion]) -> set[int]:
    """With each inner conjunction replaced by all of its conjuncts."""
    seen, waiting = set(literals), list(literals)
    while waiting:
        literal = waiting.pop()
        if literal in inner:
            parts = set(terms.of(literal).parts) - seen
            seen |= parts
            waiting += parts
    return seen - inner.keys()
