"""What one check asked, kept so that its result can say more on request."""

from dataclasses import dataclass, field
from fractions import Fraction

from certlra.analysis.claims import fraction, rational
from certlra.analysis.sensitivity import Row, Sensitivity
from certlra.analysis.snapshot import ASSERTION, Place, Snapshot, snapshot_of
from certlra.api.multipliers import Label, comparisons_of
from certlra.api.problems import assertion, require_only_variables
from certlra.expressions import Formula, Term
from certlra.formats.sources import Source
from certlra.formats.translation import declarations
from certlra.session.certified import NO_FILE
from certlra.support.budget import Budget, HeldInterrupt
from certlra.support.digits import long_numbers


@dataclass
class LoadedFile:
    """The script that a solver starts from. It is empty unless the solver comes from `load`."""

    script: str = ""
    places: list[Place] = field(default_factory=list)  # of its formulas
    sorts: dict[str, str] = field(default_factory=dict)  # of its variables
    other_names: frozenset[str] = frozenset()  # to which it gives some other meaning
    file_names: dict[str, str] = field(default_factory=dict)
    level: int = 0  # of its stack


@dataclass
class Question:
    """The formulas in force are the file's and then the constraints."""

    file: LoadedFile
    sorts: dict[str, str]  # of the variables that the file does not declare
    constraints: list[tuple[Label, Formula]]
    objectives: str  # as commands

    def labels(self) -> list[Label]:
        from_file: list[Label] = [place.label() for place in self.file.places]
        return from_file + [label for label, _ in self.constraints]

    def snapshot(self, budget: Budget, for_rows: bool = False) -> Snapshot:
        """For rows, each comparison in an And is a formula of its own."""
        parts = comparisons_of(self.constraints) if for_rows else self.constraints
        text = self.file.script + declarations(self.sorts)
        text += "".join(assertion(formula) for _, formula in parts) + self.objectives
        snapshot = snapshot_of(Source(NO_FILE, text), 1, budget, for_rows)
        snapshot.places = self.file.places + [
            Place(ASSERTION, label if isinstance(label, str) else "", -count, "")
            for count, (label, _) in enumerate(parts, 1)
        ]
        return snapshot


class LabelledFigures:
    """Those of a linear program at a point, by the labels of its constraints."""

    def __init__(self, question: Question, values: list[Fraction | bool]) -> None:
        require_only_variables(question.sorts)
        self.first_part = len(question.file.places)
        self.parts = comparisons_of(question.constraints)
        exact = [rational(value) if isinstance(value, Fraction) else value for value in values]
        with long_numbers():
            self.found = Sensitivity(question.snapshot(Budget(), for_rows=True), exact)

    def activities(self) -> dict[Label, Fraction]:
        return {label: fraction(row.activity) for label, row in self._rows()}

    def duals(self) -> dict[Label, Fraction]:
        self.reduced_costs()
        duals: dict[Label, Fraction] = {}
        for label, row in self._rows():
            sign = -1 if row.formula >= self.first_part and self._is_mirrored(row) else 1
            duals[label] = duals.get(label, 0) + sign * fraction(row.dual())
        return duals | {label: Fraction(0) for label, _ in self.parts if label not in duals}

    def reduced_costs(self) -> dict[str, Fraction]:
        with long_numbers(), HeldInterrupt():
            costs = self.found.reduced_costs or self.found.find_duals(Budget())
        return {name: fraction(cost) for name, cost in costs.items()}

    def _rows(self) -> list[tuple[Label, Row]]:
        first = self.first_part
        return [
            (row.name if row.formula < first else self.parts[row.formula - first][0], row)
            for row in self.found.rows
            if row.formula >= first or not row.is_bound
        ]

    def _is_mirrored(self, row: Row) -> bool:
        """Its limit is written on the left, and `duals` is about the right side."""
        side = self.parts[row.formula - self.first_part][1]._operands[0]
        while not isinstance(side, Term):
            side = side._operands[0]
        return side._value is not None
