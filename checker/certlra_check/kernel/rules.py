"""The four rules of inference: assume, define, comb and resolve.

Write Γ ⊨ C for "every assignment that makes all the hypotheses Γ true makes the clause C true".
Each rule either returns a ProvedClause for which that is so, or raises an error. No assignment
makes the empty clause true. So Γ ⊨ {} says that no assignment makes all of Γ true.
"""

from certlra_check.kernel.definitions import Clause, Definition, as_clause
from certlra_check.kernel.errors import InvalidError, PremiseError
from certlra_check.kernel.linear import MINUS_ONE, ONE_FORM, LinearForm, Ratio
from certlra_check.kernel.nodes import Formula
from certlra_check.kernel.notation import Final, final
from certlra_check.kernel.rows import Row
from certlra_check.kernel.terms import AT_MOST, EQUAL, LESS, Relation, Terms

# These two are worded for the author of a certificate, in which Γ is the assertions in force.
NOT_A_HYPOTHESIS: Final = "this is not an assertion in force for the query"
NOT_A_DEFINING_CLAUSE: Final = "this is not a defining clause of the term before ':'"

Summands = list[tuple[Ratio, LinearForm]]  # Σ weight·form, not yet added up


@final
class Hypotheses:
    """Γ: the formulas that a refutation may assume."""

    def __init__(self, terms: Terms, formulas: list[Formula]) -> None:
        self.terms = terms
        self.formulas = frozenset(formulas)


@final
class ProvedClause:
    """The fact Γ ⊨ C.

    Only the last line of each of the four rules makes one. Python cannot forbid others to, so a
    test searches the checker's source for any that does.
    """

    def __init__(self, hypotheses: Hypotheses, clause: Clause) -> None:
        self._hypotheses = hypotheses
        self._formulas = clause

    def formulas_under(self, hypotheses: Hypotheses) -> Clause:
        """The formulas of C, for a caller who argues from the very same Γ."""
        if hypotheses is not self._hypotheses:
            raise InvalidError("this clause was proved from other hypotheses")
        return self._formulas


def assume(hypotheses: Hypotheses, formula: Formula) -> ProvedClause:
    """If f is in Γ, then Γ ⊨ {f}.

    Sound, since an assignment that makes all of Γ true makes f true.
    """
    if formula not in hypotheses.formulas:
        raise InvalidError(NOT_A_HYPOTHESIS)
    return ProvedClause(hypotheses, as_clause([formula]))


def define(hypotheses: Hypotheses, definition: Definition, formulas: list[Formula]) -> ProvedClause:
    """If C is one of the clauses of a definition, then Γ ⊨ C.

    Sound, since such a clause is true under every assignment.
    """
    if not definition.has(formulas):
        raise InvalidError(NOT_A_DEFINING_CLAUSE)
    return ProvedClause(hypotheses, as_clause(formulas))


@final
class Premise:
    """One row of a `comb` step, with its multiplier, and its source if it has one."""

    def __init__(self, multiplier: Ratio, row: Row, source: ProvedClause | None) -> None:
        self.multiplier = multiplier
        self.row = row
        self.source = source


def comb(
    hypotheses: Hypotheses, premises: list[Premise], slack: Ratio, conclusion: Row | None
) -> ProvedClause:
    """A linear combination of rows, as in Farkas's lemma (1902).

    Take rows r1, ..., rn, where ri reads ti < 0, ti <= 0 or ti = 0. Take a multiplier λi for each,
    which may be negative only for an equality, and a number λ0 >= 0 called the *slack*. Wherever
    all the rows hold, the *total*

        λ1·t1 + ... + λn·tn - λ0

    is at most zero. It may even be known to be below zero, or to be zero. If that statement is the
    conclusion c, then

        Γ ⊨ {not r1, ..., not rn, c}.

    If the conclusion is None, the statement must be absurd, and the clause has no c.

    Sound, for an assignment either makes some row false, or makes them all true and so c true.

    For example, take the rows 2x - y - 1 <= 0 and 4y - 2x - 6 <= 0, the multipliers 1 and 1/2, and
    the slack 1. The total is x + y - 5, and the conclusion may be x + y - 5 < 0.

    A premise may also have a *source*: a proved clause, which says that ri holds or else something
    else does. That something else then stands in the clause in place of "not ri". That is sound,
    since all that the argument needs of "not ri" is that it is true wherever Γ holds and ri does
    not. With a source Γ ⊨ S, one of the formulas of S other than ri is, whether or not ri is in S.
    """
    total, relation = _sum_of_rows(premises, slack)
    formulas: list[Formula] = []
    if conclusion is None:
        _require_contradiction(hypotheses.terms, total, relation)
    else:
        _require_conclusion(hypotheses.terms, total, relation, conclusion)
        formulas.append(conclusion.formula)
    from_sources: set[Formula] = set()  # a set, or a chain of steps could double it at each one
    for premise in premises:
        row, source = premise.row.formula, premise.source
        if source is None:
            formulas.append(-row)
        else:
            from_sources.update([f for f in source.formulas_under(hypotheses) if f != row])
    formulas.extend(from_sources)
    return ProvedClause(hypotheses, as_clause(formulas))


def _sum_of_rows(premises: list[Premise], slack: Ratio) -> tuple[Summands, Relation]:
    """A total and a relation, such that `total relation 0` holds wherever all the rows hold.

    The summands are -λ0 and each λi·ti. The conditions on signs see to it that none is above zero.
    So the total is below zero if one summand is, and is zero if all are.
    """
    if slack.numerator < 0:
        raise InvalidError("the slack is negative")
    some_is_below_zero = slack.numerator > 0
    all_are_zero = slack.numerator == 0
    total = [(slack.negated(), ONE_FORM)]
    for position, premise in enumerate(premises):
        multiplier, row = premise.multiplier, premise.row
        total.append((multiplier, row.form))
        if row.relation is EQUAL or multiplier.numerator == 0:
            continue  # this summand is zero
        if multiplier.numerator < 0:
            raise PremiseError("the multiplier of the inequality {} is negative", position)
        all_are_zero = False
        if row.relation is LESS:
            some_is_below_zero = True
    if some_is_below_zero:
        return total, LESS
    if all_are_zero:
        return total, EQUAL
    return total, AT_MOST


def _require_contradiction(terms: Terms, total: Summands, relation: Relation) -> None:
    """`total relation 0` must be absurd: the total is a positive number, or it reads 0 < 0.

    -1 = 0 is absurd too, but is not taken. Negate the multipliers, and it is 1 = 0.
    """
    number = _as_number(terms, total)
    if not (number.numerator > 0 or (number.numerator == 0 and relation is LESS)):
        raise InvalidError("the sum is no contradiction")


def _require_conclusion(terms: Terms, total: Summands, relation: Relation, conclusion: Row) -> None:
    """`total relation 0` must be the conclusion, except that < or = may be weakened to <=."""
    difference = _as_number(terms, [*total, (MINUS_ONE, conclusion.form)])
    is_implied = conclusion.relation is relation or conclusion.relation is AT_MOST
    if difference.numerator != 0 or not is_implied:
        raise InvalidError("the sum does not have the bound or strictness of the conclusion")


def _as_number(terms: Terms, summands: Summands) -> Ratio:
    """A sum in which every unknown must cancel."""
    number = terms.tally.number(summands, terms.size())
    if number is None:
        raise InvalidError("the sum does not have the coefficients of the conclusion")
    return number


def resolve(
    hypotheses: Hypotheses, formulas: list[Formula], hints: list[ProvedClause]
) -> ProvedClause:
    """Reverse unit propagation, or RUP (Goldberg and Novikov 2003).

    C is the clause of the formulas. The *hints* are proved clauses, listed in the order in which
    to use them, so that nothing is searched for. If supposing C false makes the hints force one
    formula after another until some hint is false, then Γ ⊨ C.

    Sound, for suppose that an assignment makes Γ true and C false. It makes every hint true, and
    every member of `known_false` false. That is so at the start, when the members are those of C.
    If a hint has just one formula f that is not a member, then f is true, so "not f" may join. If
    a hint has none, it is false. That is a contradiction, so there is no such assignment.
    """
    known_false = hypotheses.terms.formula_set
    known_false.clear(hypotheses.terms.size())
    for formula in formulas:
        known_false.add(formula)
    for position, hint in enumerate(hints):
        open_count, forced = known_false.non_members(hint.formulas_under(hypotheses))
        if open_count == 0:
            break
        if open_count > 1:
            raise PremiseError("hint {} leaves two literals open", position)
        known_false.add(-forced)
    else:  # the loop ran out of hints, and did not break
        raise InvalidError("the hints reach no conflict")
    return ProvedClause(hypotheses, as_clause(formulas))
