"""Rows from unsatisfiable cores, for a cost that is a sum of choices, as soft constraints give.

The relaxation knows nothing of the clauses, so it has every choice at its cheap end. If some cannot
all be there, their sum is at least one above its least. That row goes to the simplex, and the sum
takes the place of its parts. This is core-guided search as in OLL (Andres, Kaufmann, Matheis and
Schaub 2012), with rows for its cardinality constraints. Heavy parts come first (Ansótegui, Bonet,
Gabàs and Levy 2012). A sum waits until the other parts can all be cheap (Berg and Järvisalo 2017).
"""

from typing import Final, final

from certlra.smt.engine import Core, Engine
from certlra.smt.preprocess.inferences import Addend, Inferences
from certlra.terms.linear import Linear, Sum, constant
from certlra.terms.model import Valuation
from certlra.terms.ranges import Range
from certlra.terms.rational import ONE, ZERO, Rational
from certlra.terms.table import AT_LEAST, NUMBER, TermLit

LONGEST_CORE: Final = 60  # the proof of its row is quadratic, and the row is weak
EFFORT_TO_SPARE_ONE: Final = 5  # for showing that a core can do without one of its members


@final
class Part:
    """The row bounds a whole term, which is at that bound if `hope` holds.

    Each unit beyond the bound costs `weight`. That only steers: the rows are valid whatever it is.
    """

    def __init__(self, row: Addend, hope: TermLit, weight: Rational) -> None:
        self.row = row
        self.hope = hope
        self.weight = weight


@final
class CoreRows:
    """Its rows rest on the assumptions, so an engine with any is of no use for other queries."""

    def __init__(self, engine: Engine, assumptions: list[TermLit], first_index: int) -> None:
        self.engine = engine
        self.terms = engine.terms
        self.assumptions = assumptions
        self.first_index = first_index
        self.inferences = Inferences(engine.terms, engine.log, engine.search.budget)
        self.parts: list[Part] = []
        self.sums: list[Part] = []  # that are to become parts
        self.threshold = ZERO  # lighter parts are left out for now
        self.count = 0

    def take_parts(self, cost: Linear, forced: list[Range]) -> None:
        """Of a reduced cost, in which a variable may name a sum by one of the forced equalities."""
        linearisation, items = self.engine.encoder.linearisation, self.terms.items
        if linearisation is None:
            return
        total = Sum()
        total.add(cost)
        for each in forced:
            declared = [v for v in each.form.variables if items[v].kind == NUMBER]
            if each.is_fixed() and len(declared) == 1 and declared[0] in total.coefficients:
                form = each.form.linear()
                total.add_multiple(form, cost.factor_to_cancel(declared[0], form))
        for index, coefficient in total.coefficients.items():
            extremes = linearisation.indicators.extremes.get(index)
            if extremes is not None and items[index].is_integer:
                row = extremes.lower if coefficient > 0 else extremes.upper
                self.parts.append(self._part(row, Rational(abs(coefficient))))
        self.threshold = max([part.weight for part in self.parts], default=ZERO) / Rational(2)

    def next_model(self, effort: int) -> Valuation | None:
        """Add rows until the heavy parts can all be cheap. None if the effort runs out first."""
        most_effort = self.engine.effort() + effort
        while self.parts and (left := most_effort - self.engine.effort()) > 0:
            heavy = {part.hope: part for part in self.parts if not part.weight < self.threshold}
            found = self._hope_for(list(heavy), left)
            if isinstance(found, Valuation):
                self._widen()
            if not isinstance(found, Core):
                return found
            if len(found.hopes) <= 2 * LONGEST_CORE:
                found = self._shrunk(found)
            if len(found.hopes) > LONGEST_CORE:
                self.parts = []
            else:
                self._add_row([heavy[hope] for hope in found.hopes], found)
        return None

    def _shrunk(self, core: Core) -> Core:
        for hope in core.hopes[::-1]:
            if hope in core.hopes and len(core.hopes) > 1:
                others = [other for other in core.hopes if other != hope]
                found = self._hope_for(others, EFFORT_TO_SPARE_ONE)
                if isinstance(found, Core):
                    core = found
        return core

    def _hope_for(self, hopes: list[TermLit], effort: int) -> Valuation | Core | None:
        return self.engine.hope_for(hopes, self.assumptions, self.first_index, effort)

    def _widen(self) -> None:
        lighter = [part.weight for part in self.parts if part.weight < self.threshold]
        if self.sums:
            self.parts, self.sums = self.parts + self.sums, []
        elif lighter:
            self.threshold = max(lighter) / Rational(2)
        else:
            self.parts = []  # no more can be learned

    def _add_row(self, members: list[Part], core: Core) -> None:
        total, weight = Sum(), min([part.weight for part in members])
        total.add(constant(ONE))
        for part in members:
            total.add(part.row.term)
            part.weight -= weight
        row = self.inferences.goal(total.result(), False)
        rows, hopes = [part.row for part in members], [part.hope for part in members]
        self.inferences.by_one_slack(row, rows, hopes, core.step)
        self.engine.add_row(row.literal, row.step)
        self.count += 1
        self.sums.append(self._part(row, weight))
        self.parts = [part for part in self.parts if part.weight.numerator > 0]
        if not self.parts:
            self._widen()

    def _part(self, row: Addend, weight: Rational) -> Part:
        return Part(row, self.terms.compare(AT_LEAST, row.term), weight)
