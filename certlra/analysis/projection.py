"""The shadow of a conjunction on some of its variables."""

from certlra.analysis.claims import denials, formula_of
from certlra.certificate.facts import Fact
from certlra.certificate.log import NO_STEP
from certlra.certificate.trimming import TrimmedProof
from certlra.elimination.fourier_motzkin import FourierMotzkin
from certlra.expressions import Formula
from certlra.session.certified import Certificate, checked
from certlra.session.context import Context
from certlra.simplex.row_set import RowSet
from certlra.smt.conjunction import Conjunction
from certlra.support.budget import Budget
from certlra.terms.table import TRUE


def project(
    context: Context, problem: str, keep: set[int], budget: Budget
) -> tuple[list[Formula], Certificate]:
    """The rows, and a certificate with one query for each, which shows that the problem implies it.

    With no rows the one query is about `true`. The last step of a section has two hints: the
    derivation of the row, and its denial.
    """
    conjunction = Conjunction(context.terms, context.stack.literals)
    conjunction.forbid_disequalities()
    prover, log = conjunction.prover, conjunction.prover.log
    rows = _rows(conjunction, keep, budget)
    found = []
    claims = rows or [prover.fact(TRUE, NO_STEP)]
    for row in claims:
        denial = log.assume(row.literal ^ 1, len(context.stack.assertions))
        last = log.resolve([], [row.step, denial]) if rows else denial
        found.append(context.evidence(TrimmedProof(log, last)))
    formulas = [formula_of(context.terms, row) for row in claims]
    names = context.symbols.variable_names
    symbols = {name: symbol for symbol, name in names.items() if name != symbol}
    certificate = checked(problem + denials(formulas, symbols), found, budget)
    return formulas if rows else [], certificate


def _rows(conjunction: Conjunction, keep: set[int], budget: Budget) -> list[Fact]:
    elimination = FourierMotzkin(conjunction.prover, conjunction.facts, keep, budget)
    if elimination.contradiction is not None:
        return [elimination.contradiction]
    rows = RowSet(elimination.remaining, budget)
    if multipliers := rows.refute_all():
        return [
            conjunction.prover.combine(
                [rows.facts[i] for i in multipliers], list(multipliers.values())
            )
        ]

    def reading_order(fact: Fact) -> tuple[int, list[int], list[int], int]:
        form = conjunction.terms.of(fact.literal).form
        return (
            len(form.variables),
            list(form.variables),
            form.coefficients,
            fact.term.coefficients[form.variables[0]],
        )

    return sorted(rows.without_redundancy(), key=reading_order)
