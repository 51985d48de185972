"""The assertion stack: what is in force, at which level, and how it was written."""

from typing import TYPE_CHECKING, Final, final

from certlra.terms.linear import Linear, Sum
from certlra.terms.objectives import Objective
from certlra.terms.table import TermLit

if TYPE_CHECKING:
    from certlra.terms.compaction import Compaction


@final
class Comparison:
    """Two numeric terms as they were compared, and the literal that this became."""

    def __init__(self, left: Linear, relation: str, right: Linear, literal: TermLit) -> None:
        self.left = left
        self.relation = relation
        self.right = right
        self.literal = literal


NO_NAMES: Final[list[str]] = []
NO_COMPARISONS: Final[list[Comparison]] = []


@final
class Assertion:
    """A formula that is asserted, or assumed for one query.

    `names` are the labels on the whole formula. Its text and comparisons are kept on request.
    `written` is its form in the notation of whoever states it, such as the API.
    """

    def __init__(self, literal: TermLit, line: int = 0, written: object = None) -> None:
        self.literal = literal
        self.line = line
        self.written = written
        self.level = 0
        self.names = NO_NAMES
        self.text = ""
        self.comparisons = NO_COMPARISONS


@final
class Penalty:
    """What one soft constraint costs. `written` is as for an assertion."""

    def __init__(self, term: Linear, level: int, written: object) -> None:
        self.term = term
        self.level = level
        self.written = written


@final
class Aim:
    """An objective on the stack. `written` is as for an assertion.

    A group of soft constraints has the level of its first member, and minimises their penalties.
    """

    def __init__(self, objective: Objective, level: int, written: object) -> None:
        self.level = level
        self.written = written
        self.penalties: list[Penalty] = []
        self._objective = objective
        self._is_stale = False  # the sum is made once for a query, and not for each member

    def objective(self) -> Objective:
        if self._is_stale:
            total = Sum()
            for penalty in self.penalties:
                total.add(penalty.term)
            self._objective = Objective(total.result(), False, self._objective.text)
            self._objective.is_soft_group, self._is_stale = True, False
        return self._objective

    def add_penalty(self, penalty: Penalty) -> None:
        self.penalties.append(penalty)
        self._is_stale = True

    def move(self, compaction: "Compaction") -> None:
        old = self.objective()
        self._objective = Objective(compaction.linear(old.term), old.maximises, old.text)
        self._objective.is_soft_group = old.is_soft_group
        for penalty in self.penalties:
            penalty.term = compaction.linear(penalty.term)

    def drop_penalties_above(self, level: int) -> None:
        while self.penalties and self.penalties[-1].level > level:
            self.penalties.pop()
            self._is_stale = True


@final
class AssertionStack:
    """Levels never decrease along `assertions` or along `aims`. Only these methods change it."""

    def __init__(self) -> None:
        self.level = 0
        self.assertions: list[Assertion] = []
        self.literals: list[TermLit] = []  # of the assertions, ready for each query
        self.aims: list[Aim] = []
        self.soft_groups: dict[str, Aim] = {}  # by id

    def add(self, assertion: Assertion) -> None:
        assertion.level = self.level
        self.assertions.append(assertion)
        self.literals.append(assertion.literal)

    def add_objective(self, objective: Objective, written: object = None) -> None:
        self.aims.append(Aim(objective, self.level, written))

    def add_penalty(self, group: str, title: str, term: Linear, written: object = None) -> None:
        """If the group is new, it becomes the last objective, and the title is its text."""
        if group not in self.soft_groups:
            self.add_objective(Objective(term, False, title))
            self.soft_groups[group] = self.aims[-1]
        self.soft_groups[group].add_penalty(Penalty(term, self.level, written))

    def objectives(self) -> list[Objective]:
        return [aim.objective() for aim in self.aims]

    def push(self, count: int) -> None:
        self.level += count

    def pop(self, count: int) -> list[Assertion]:
        """Return the assertions that go."""
        self.level -= count
        dropped: list[Assertion] = []
        while self.assertions and self.assertions[-1].level > self.level:
            dropped.append(self.assertions.pop())
            self.literals.pop()
        while self.aims and self.aims[-1].level > self.level:
            if self.aims.pop().penalties:
                self.soft_groups.popitem()  # they are in the order of the aims
        for aim in self.soft_groups.values():
            aim.drop_penalties_above(self.level)
        return dropped

    def numeric_terms(self) -> list[Linear]:
        """Of the objectives, and of the penalties, which may cancel in their sum."""
        penalties = [penalty.term for aim in self.aims for penalty in aim.penalties]
        return [objective.term for objective in self.objectives()] + penalties

    def move(self, compaction: "Compaction") -> None:
        """To its new table."""
        self.literals = [compaction.literal(literal) for literal in self.literals]
        for index, assertion in enumerate(self.assertions):
            assertion.literal = self.literals[index]
        for aim in self.aims:
            aim.move(compaction)

    def clear(self) -> None:
        self.assertions, self.literals, self.aims, self.level = [], [], [], 0
        self.soft_groups = {}
