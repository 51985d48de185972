"""The assertion stack, and the engine that answers queries about it."""

from typing import Final, final

from certlra.budget import Budget
from certlra.certificate.trimming import TrimmedProof
from certlra.smt.conjunction import Conjunction
from certlra.smt.engine import Engine
from certlra.smt.lifting import LiftedTooEarlyError
from certlra.terms.model import Model
from certlra.terms.table import Terms

# An engine is replaced once it is mostly dead, so that a query does not pay for all before it.
TOLERATED_DEAD_VARIABLES: Final = 100


@final
class Solver:
    def __init__(self, terms: Terms, budget: Budget) -> None:
        self.terms = terms
        self.budget = budget
        self.assertions: list[int] = []
        self.levels: list[int] = []  # of each assertion
        self.level = 0
        self.engine: Engine | None = None
        self.method = "simplex"  # or "fm"
        self.lifts = True
        self.encoded = 0  # how many assertions the engine has
        self.retired_statistics: dict[str, int] = {}

    def add(self, literal: int) -> None:
        self.assertions.append(literal)
        self.levels.append(self.level)

    def push(self, count: int) -> None:
        self.level += count

    def pop(self, count: int) -> None:
        self.level -= count
        while self.levels and self.levels[-1] > self.level:
            self.levels.pop()
            self.assertions.pop()
        self.encoded = min(self.encoded, len(self.assertions))
        if self.engine is not None:
            self.engine.pop_to(self.level)

    def clear(self) -> None:
        self.assertions, self.levels, self.level = [], [], 0
        self._retire_engine()

    def check(self, assumptions: list[int]) -> Model | TrimmedProof:
        """In a core, the assumptions are numbered after the assertions."""
        try:
            self.budget.poll()
            if self.method == "fm":
                return Conjunction(self.terms, self.assertions + assumptions).decide(self.budget)
            return self._updated_engine().check(assumptions, len(self.assertions))
        except LiftedTooEarlyError:
            self.lifts = False
            self._retire_engine()
            return self.check(assumptions)
        except BaseException:
            self._retire_engine()  # it was stopped at an arbitrary point
            raise

    def statistics(self) -> dict[str, int]:
        totals = self.retired_statistics.copy()
        if self.engine is not None:
            for name, count in self.engine.statistics().items():
                totals[name] = totals.get(name, 0) + count
        return totals

    def _updated_engine(self) -> Engine:
        engine = self.engine
        if engine is None or 2 * engine.dead_variables > engine.size() + TOLERATED_DEAD_VARIABLES:
            self._retire_engine()
            engine = self.engine = Engine(self.terms, self.budget, self.lifts)
        while self.encoded < len(self.assertions):
            first = end = self.encoded
            while end < len(self.levels) and self.levels[end] == self.levels[first]:
                end += 1
            engine.add(self.assertions[first:end], first, self.levels[first])
            self.encoded = end
        return engine

    def _retire_engine(self) -> None:
        self.retired_statistics = self.statistics()
        self.engine, self.encoded = None, 0
