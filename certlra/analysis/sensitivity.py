"""Row activities, dual values and reduced costs at a point.

They are those of the linear program that is left when every integer keeps its value, and every
comparison under Boolean structure keeps its truth. A row's dual is the rate at which the optimum
moves with its limit, and `objective = Σ dual·row + Σ reduced cost·column`, apart from a constant.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from certlra.analysis import farkas
from certlra.analysis.duality import RowLimit, require_activities, require_optimal
from certlra.analysis.snapshot import ASSERTION, ROW, Place, Snapshot
from certlra.smt.conjunction import Conjunction
from certlra.support.budget import Budget
from certlra.terms.assertions import Comparison
from certlra.terms.linear import Linear, Sum, constant, difference, shifted
from certlra.terms.model import Valuation
from certlra.terms.objectives import OPTIMAL, Objective
from certlra.terms.rational import ZERO, Rational
from certlra.terms.table import AND, AT_LEAST, AT_MOST, EQUAL, NUMBER, TermLit, Terms

KINDS = {"<=": AT_MOST, ">=": AT_LEAST, "=": EQUAL}
MIRRORED = {"<=": ">=", ">=": "<=", "<": ">", ">": "<"}
WEAK_NEGATIONS = {"<": ">=", ">": "<=", "distinct": "="}


@dataclass(eq=False)
class Row:
    """One term, which may have a limit on each side."""

    name: str
    formula: int  # the index of the first that limits it
    term: Linear  # with no constant
    activity: Rational
    is_bound: bool  # it has no name of its own, and just one variable
    limits: list[RowLimit] = field(default_factory=list)

    def dual(self) -> Rational:
        return sum((limit.dual for limit in self.limits), ZERO)


class Sensitivity:
    """The checker has verified the activities. Raises ValueError if the problem has no rows.

    The snapshot has notes, and the values are those of its declared variables, in order.
    """

    def __init__(self, snapshot: Snapshot, values: Iterable[object]) -> None:
        context = snapshot.context
        self.terms = context.terms
        self.objective = next(iter(context.stack.objectives()), None)
        self.point = Valuation(self.terms)
        self.columns: dict[str, int] = {}  # the index of each numeric variable
        for (name, term), value in zip(context.declared().items(), values, strict=False):
            if isinstance(term, Linear) and isinstance(value, Rational):
                self.columns[name] = term.lone_variable()
                self.point.numbers[term.lone_variable()] = value
        self.rows: list[Row] = []
        self.limits: list[RowLimit] = []  # of rows, and of all else
        self.reduced_costs: dict[str, Rational] | None = None  # until there are duals
        self._rows_by_term: dict[object, Row] = {}
        self._uses: Counter[str] = Counter()  # of each name
        for index, assertion in enumerate(context.stack.assertions):
            conjuncts = self._conjuncts(assertion.literal)
            for comparison in assertion.comparisons:
                self._add(index, snapshot.places[index], comparison, conjuncts)
        require_activities([(row.term, row.activity) for row in self.rows], self.point)

    def find_duals(self, budget: Budget) -> dict[str, Rational]:
        """For the first objective. Return the reduced costs, or raise ValueError with the cause."""
        objective = self.objective
        assert objective is not None
        self._require_plain(objective.term, "the objective")
        duals = self._duals(objective, budget)
        if duals is None:
            raise ValueError("the point is not optimal in the linear program around it")
        for limit, dual in duals.items():
            limit.dual = dual
        require_optimal(objective, list(duals), self.point)
        total = Sum()
        total.add(objective.term)
        for row in self.rows:
            total.add_multiple(row.term, ZERO if row.is_bound else -row.dual())
        rest = total.result()
        self.reduced_costs = {
            name: rest.coefficient(index) if index in rest.coefficients else ZERO
            for name, index in self.columns.items()
        }
        return self.reduced_costs

    def _conjuncts(self, formula: TermLit) -> set[TermLit]:
        found, waiting = set(), [formula]
        while waiting:
            literal = waiting.pop()
            if literal not in found and literal & 1 == 0 and self.terms.of(literal).kind == AND:
                waiting += self.terms.of(literal).parts
            found.add(literal)
        return found

    def _add(self, index: int, place: Place, written: Comparison, conjuncts: set[TermLit]) -> None:
        left, relation, right = written.left, written.relation, written.right
        if left.is_constant() and not right.is_constant():
            left, relation, right = right, MIRRORED.get(relation, relation), left
        excess = difference(left, right)
        self._require_plain(excess, place.label())
        term, holds = shifted(excess, -excess.offset()), self.point.truth(written.literal)
        relation = relation if holds else WEAK_NEGATIONS.get(relation, "")
        limits = [RowLimit(term, relation, -excess.offset())] if relation in KINDS else []
        self.limits += limits
        if place.kind in (ROW, ASSERTION) and written.literal ^ (not holds) in conjuncts:
            self._row(index, place, term).limits += limits

    def _row(self, index: int, place: Place, term: Linear) -> Row:
        key = place.name, place.line, term.key()
        if key not in self._rows_by_term:
            is_bound = place.kind == ASSERTION and not place.name and term.size() == 1
            name = label = place.label()
            while not is_bound and self._uses[name]:
                self._uses[label] += 1
                name = f"{label} #{self._uses[label]}"
            self._uses[name] += not is_bound
            self.rows.append(Row(name, index, term, self.point.number(term), is_bound))
            self._rows_by_term[key] = self.rows[-1]
        return self._rows_by_term[key]

    def _require_plain(self, term: Linear, owner: str) -> None:
        if any(self.terms.items[index].kind != NUMBER for index in term.variables()):
            raise ValueError(f"{owner} has a term that is no multiple of a variable")

    def _duals(self, objective: Objective, budget: Budget) -> dict[RowLimit, Rational] | None:
        """Those that are not zero, from the multipliers that refute a better point."""
        fixed = _FixedIntegers(self.point)
        aim = Objective(fixed.restated(objective.term), objective.maximises)
        if aim.term.is_constant():
            return {}
        stated = [(each, fixed.restated(shifted(each.term, -each.value))) for each in self.limits]
        stated = [(limit, excess) for limit, excess in stated if not excess.is_constant()]
        literals = [fixed.terms.compare(KINDS[limit.relation], excess) for limit, excess in stated]
        literals.append(aim.rival(fixed.terms, self.point.number(objective.term), OPTIMAL))
        conjunction = Conjunction(fixed.terms, literals)
        weights = farkas.prices(conjunction, budget) or farkas.multipliers(conjunction, budget)
        if not weights:
            return None
        facts, origins = conjunction.facts, conjunction.origins
        unit = -weights.pop(len(facts) - 1) * facts[-1].term.ratio_to(aim.term)
        duals = {}
        for position, weight in weights.items():
            limit, excess = stated[origins[position]]
            duals[limit] = weight * facts[position].term.ratio_to(excess) / unit
        is_slack = any(self.point.number(limit.term).compare(limit.value) for limit in duals)
        return None if is_slack else duals


class _FixedIntegers:
    """A table of terms in which only the rational variables are left."""

    def __init__(self, point: Valuation) -> None:
        self.terms = Terms()
        self.meanings = {
            index: constant(value)
            if point.terms.items[index].is_integer
            else self.terms.real(point.terms.items[index].name)
            for index, value in point.numbers.items()
        }

    def restated(self, term: Linear) -> Linear:
        total = Sum()
        total.add(constant(term.offset()))
        for index, coefficient in term.coefficients.items():
            total.add(self.meanings[index], coefficient, term.denominator)
        return total.result()
