"""Has the checker verify activities and dual values, in the very numbers that are reported.

Each function writes a problem and its certificate, in which the variable with index j is `xj`, and
raises SelfCheckError if the checker does not accept them.
"""

from dataclasses import dataclass

from certlra.certificate.writer import HEADER
from certlra.formats.smtlib.printing import number_text
from certlra.session.certified import NO_FILE
from certlra.session.stored import verdicts
from certlra.support.errors import SelfCheckError
from certlra.terms.linear import Linear, Sum, variable
from certlra.terms.model import Valuation
from certlra.terms.objectives import Objective
from certlra.terms.rational import ZERO, Rational


@dataclass(eq=False)
class RowLimit:
    """`term relation value`, where the term has no constant, and the relation is <=, = or >=."""

    term: Linear
    relation: str
    value: Rational
    dual: Rational = ZERO


def require_activities(activities: list[tuple[Linear, Rational]], point: Valuation) -> None:
    _require([RowLimit(term, "=", value) for term, value in activities], "", "sat", [], point)


def require_optimal(objective: Objective, limits: list[RowLimit], point: Valuation) -> None:
    """By weak duality: the duals are the multipliers of one COMB step that refutes a better point.

    The integers are fixed, and each takes what the limits leave of its cost.
    """
    total = Sum()
    total.add(objective.term)
    for limit in limits:
        total.add_multiple(limit.term, -limit.dual)
    rest = total.result()
    limits = limits + [
        RowLimit(variable(index), "=", point.numbers[index], rest.coefficient(index))
        for index in rest.variables()
        if point.terms.items[index].is_integer
    ]
    value, maximises = point.number(objective.term), objective.maximises
    rival = (
        f"{_pairs(objective.term)} {'>' if maximises else '<'} {value - objective.term.offset()}"
    )
    steps = [f"real x{index} |x{index}|" for index in point.numbers]
    steps += [f"atom better {rival}", "assume 0 better"]
    premises = ["1 0"]
    for step, limit in enumerate(limits, 1):
        steps.append(f"atom a{step} {_pairs(limit.term)} {limit.relation} {limit.value}")
        steps.append(f"assume {step} a{step}")
        keeps_sign = (limit.relation == ">=") != maximises
        premises.append(f"{limit.dual if keeps_sign else -limit.dual} {step}")
    steps.append(f"comb {len(limits) + 1} {' '.join(premises)} => false")
    aim = f"({'maximize' if maximises else 'minimize'} {_term_text(objective.term)})"
    _require(limits, aim, f"optimal {value}", steps, point)


def _require(
    limits: list[RowLimit], aim: str, claim: str, steps: list[str], point: Valuation
) -> None:
    problem = [f"(declare-const x{index} Real)" for index in point.numbers]
    problem += [
        f"(assert ({limit.relation} {_term_text(limit.term)} {number_text(limit.value)}))"
        for limit in limits
    ]
    values = [f"value {value} |x{index}|" for index, value in point.numbers.items()]
    lines = [HEADER, f"query 1 {claim}", *values, *steps, "end"]
    for outcome, detail in verdicts(NO_FILE, "\n".join([*problem, aim, "(check-sat)"]), lines):
        if outcome != "verified":
            raise SelfCheckError(f"{outcome}: {detail}")


def _term_text(term: Linear) -> str:
    parts = [f"(* {number_text(term.coefficient(index))} x{index})" for index in term.variables()]
    return f"(+ 0.0 {' '.join(parts)} {number_text(term.offset())})"


def _pairs(term: Linear) -> str:
    return " ".join(f"{term.coefficient(index)} x{index}" for index in term.variables())
