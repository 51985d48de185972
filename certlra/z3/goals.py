"""Objectives, and what is known of their optima."""

from fractions import Fraction
from typing import Any

from certlra.z3 import operators as op
from certlra.z3.building import If, Int, Real, RealVal, Sum
from certlra.z3.expressions import ExprRef, Number, node, numeral
from certlra.z3.smtlib import numeral_text, quoted
from certlra.z3.sorts import INT, REAL

# `a·oo + b + c·epsilon`, as the three coefficients.
Extended = tuple[int, Number, int]
LOWEST: Extended = (-1, 0, 0)
HIGHEST: Extended = (1, 0, 0)


class Aspiration:
    """A term to maximise or minimise, or a soft constraint with its weight and its group."""

    def __init__(self, verb: str, term: ExprRef, weight: Number = 1, group: str = "") -> None:
        self.verb = verb
        self.term = term
        self.weight = Fraction(weight)
        self.group = group

    def is_soft(self) -> bool:
        return self.verb == "assert-soft"

    def attributes(self, group: str) -> str:
        if not self.is_soft():
            return ""
        weight = numeral_text(self.weight, self.weight.denominator == 1)
        return f" :weight {weight}" + (f" :id {quoted(group)}" if group else "")


class Target:
    """One objective: a term, or all the soft constraints of a group."""

    def __init__(self, first: Aspiration) -> None:
        self.members = [first]
        self.maximises = first.verb == "maximize"

    def term(self) -> Any:
        if not self.members[0].is_soft():
            return self.members[0].term
        is_whole = all(each.weight.denominator == 1 for each in self.members)
        sort = INT if is_whole else REAL
        costs = [
            If(each.term, numeral(0, sort), numeral(each.weight, sort)) for each in self.members
        ]
        return Sum(costs) if len(costs) > 1 else costs[0]

    def beats(self, value: Number) -> Any:
        return self.term() > plain(value) if self.maximises else self.term() < plain(value)


def targets_of(aspirations: list[Aspiration]) -> list[Target]:
    """A group stands where its first member does."""
    targets: dict[object, Target] = {}
    for each in aspirations:
        key = each.group if each.is_soft() else each
        if key in targets:
            targets[key].members.append(each)
        else:
            targets[key] = Target(each)
    return list(targets.values())


def plain(value: Number) -> Any:
    """Whatever the sort of the objective, a whole value is an Int."""
    return numeral(value, INT if value.denominator == 1 else REAL)


def expression_for(value: Extended) -> Any:
    infinite, finite, infinitesimal = value
    if infinite:
        return Int("oo") if infinite > 0 else -1 * Int("oo")
    if not infinitesimal:
        return plain(finite)
    epsilon = Real("epsilon") if infinitesimal > 0 else -1 * Real("epsilon")
    return node(op.ADD, REAL, (RealVal(finite), epsilon)) if finite else epsilon
