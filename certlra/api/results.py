"""What the solver returns."""

import math
import operator
import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from typing import Any, NoReturn, TypeVar, overload

from certlra.analysis.claims import fraction, rational
from certlra.analysis.subsets import infeasible_subset
from certlra.api.multipliers import Label, multipliers_of
from certlra.api.problems import stopping_plainly
from certlra.api.questions import LabelledFigures, Question
from certlra.expressions import Element, Expression, Formula, Term, subexpressions
from certlra.formats.decimals import DIGITS, decimal_of
from certlra.formats.output_file import write_whole
from certlra.formats.solution_file import INFEASIBLE_TEXT, solution_text
from certlra.session.answers import INTERRUPTED, TIMEOUT
from certlra.session.certified import Certificate
from certlra.support.errors import GaveUpError, OutOfTimeError
from certlra.terms.objectives import FEASIBLE, OPTIMAL
from certlra.terms.rational import Rational

Key = TypeVar("Key")
MEANINGS: dict[str, Callable[..., Any]] = {
    "+": lambda *addends: sum(addends),
    "-": lambda first, second=None: -first if second is None else first - second,
    "*": operator.mul,
    "/": operator.truediv,
    "to_int": lambda value: Fraction(math.floor(value)),
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
    "=": operator.eq,
    "distinct": lambda *values: len(set(values)) == len(values),
    "xor": operator.ne,
    "not": operator.not_,
    "and": lambda *parts: all(parts),
    "or": lambda *parts: any(parts),
    "=>": lambda premise, conclusion: conclusion or not premise,
    "ite": lambda condition, then, otherwise: then if condition else otherwise,
    "true": lambda: True,
    "false": lambda: False,
}


class Status(StrEnum):
    SAT = "sat"
    UNSAT = "unsat"
    UNKNOWN = "unknown"

    def __repr__(self) -> str:
        return self.value


sat, unsat, unknown = Status


class WholeFraction(Fraction):
    """A Fraction in every way, which can also index a list."""

    __slots__ = ()

    def __index__(self) -> int:
        if self.denominator != 1:
            raise TypeError(f"{self} is not an integer")
        return self.numerator

    def __repr__(self) -> str:
        return repr(Fraction(self))


def _usable(value: Fraction | bool) -> Fraction | bool:
    return WholeFraction(value) if isinstance(value, Fraction) and value.denominator == 1 else value


class Model(Mapping[str, Fraction | bool]):
    """The value of each variable by its name, and of each function under keys such as `f(0, 1)`.

    Indexed by an expression, it evaluates that. An element's value is a number that stands for it.
    """

    def __init__(self, values: dict[str, Fraction | bool]) -> None:
        self._values = values

    @overload
    def __getitem__(self, key: Term | Element) -> Fraction: ...
    @overload
    def __getitem__(self, key: Formula) -> bool: ...
    @overload
    def __getitem__(self, key: str) -> Fraction | bool: ...
    def __getitem__(self, key: str | Expression) -> Fraction | bool:
        """In an expression, what the model has no value for is zero or false."""
        if not isinstance(key, Expression):
            return _usable(self._values[key])
        values: dict[int, Fraction | bool] = {}
        for part in subexpressions([key]):
            if part._operator in ("variable", "apply"):
                arguments = ", ".join(str(values[id(o)]).lower() for o in part._operands)
                values[id(part)] = self._values.get(
                    f"{part._name}({arguments})" if arguments else part._name,
                    False if isinstance(part, Formula) else Fraction(0),
                )
            elif part._value is not None:
                values[id(part)] = part._value
            else:
                values[id(part)] = MEANINGS[part._operator](
                    *(values[id(o)] for o in part._operands)
                )
        return _usable(values[id(key)])

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return "[" + ", ".join(f"{name} = {value}" for name, value in self._values.items()) + "]"


def model_of(values: dict[str, Rational | str]) -> Model:
    """A truth value is its word."""
    return Model(
        {name: v == "true" if isinstance(v, str) else fraction(v) for name, v in values.items()}
    )


@overload
def decimals(exact: Fraction | int, digits: int = ...) -> Decimal: ...
@overload
def decimals(exact: Mapping[Key, Fraction | bool], digits: int = ...) -> dict[Key, Decimal]: ...
def decimals(
    exact: Fraction | int | Mapping[Key, Fraction | bool], digits: int = DIGITS
) -> Decimal | dict[Key, Decimal]:
    """A number, or those of a mapping such as a model, rounded to some significant digits."""
    if not isinstance(exact, Mapping):
        return decimal_of(rational(Fraction(exact)), digits)
    return {key: decimals(v, digits) for key, v in exact.items() if not isinstance(v, bool)}


@dataclass(frozen=True, eq=False)
class Optimum:
    """What is verified about one objective. An unbounded one has no value.

    `point + t·ray` is a model for all small t > 0 if the value is only approached, and for all
    large whole t if the objective is unbounded. Otherwise the ray is empty.
    """

    status: str  # optimal, approached, unbounded, or feasible if the search stopped first
    value: Fraction | None
    point: Model = field(repr=False)
    ray: dict[str, Fraction] = field(repr=False)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The verified answer to one check. It compares equal to its status."""

    status: Status
    reason: str = ""  # why it is unknown, or `gap` if the search stopped at Solver.gap
    _certificate: Certificate | None = None
    _model: Model | None = None
    _core: list[int] = field(default_factory=list)
    _question: Question | None = None
    _optima: list[Optimum] = field(default_factory=list)
    _value: Fraction = Fraction(0)  # of the first objective, in the model
    bound: Fraction | None = None  # no model beats this, in the last objective that was reached
    gap: Fraction | None = None  # |value - bound| / |value|, for the best model's value

    @property
    def certificate(self) -> Certificate:
        return self._certificate or self._refuse("certificate")

    @property
    def model(self) -> Model:
        return self._refuse("model") if self._model is None else self._model

    @property
    def core(self) -> list[str | Formula]:
        """Constraints and assumptions that contradict each other: by name, where they have one."""
        labels = self._refuted("core").labels()
        found: dict[Label | int, Label] = {}  # a row with two limits is listed once
        for index in self._core:
            found[labels[index] if isinstance(labels[index], str) else index] = labels[index]
        return list(found.values())

    @property
    def optima(self) -> list[Optimum]:
        """One for each objective in turn, up to the first that has no optimum."""
        return list(self._optima or self._refuse("optimum"))

    def activities(self) -> dict[str | Formula, Fraction]:
        """For each row, the value in the model of its terms with variables."""
        return self._figures.activities()

    def duals(self) -> dict[str | Formula, Fraction]:
        """For each row, the rate at which the first optimum moves with its right side."""
        self._require_optimum()
        return self._figures.duals()

    def reduced_costs(self) -> dict[str, Fraction]:
        """For each variable, what the rows' duals leave of its cost. Bounds are not rows here."""
        self._require_optimum()
        return self._figures.reduced_costs()

    def multipliers(self) -> dict[str | Formula, Fraction]:
        """For a conjunction, the verified Farkas multiplier of each comparison as written."""
        question = self._refuted("multipliers")
        if question.file.places:
            raise ValueError("the constraints of a file have no multipliers here: use iis()")
        return multipliers_of(question.constraints)

    def iis(self, *, timeout: float | None = None) -> "InfeasibleSubset":
        """Constraints that contradict each other, none of which can be left out."""
        question = self._refuted("infeasible subset")
        with stopping_plainly([], timeout) as budget:
            subset = infeasible_subset(question.snapshot(budget), self._core)
            if subset.reason == INTERRUPTED:
                raise KeyboardInterrupt
            if subset.reason:
                raise OutOfTimeError if subset.reason == TIMEOUT else GaveUpError(subset.reason)
        labels = question.labels()
        models = [model_of(subset.models[member]) for member in subset.members]
        return InfeasibleSubset([labels[i] for i in subset.members], models, subset.certificate)

    def save_solution(self, path: str | os.PathLike[str]) -> None:
        """Write the model, or that there is none, in the format of MIPLIB."""
        text = INFEASIBLE_TEXT
        if self.status != unsat:
            names = {} if self._question is None else self._question.file.file_names
            values = {
                names.get(name, name): rational(Fraction(value))
                for name, value in self.model.items()
            }
            text = solution_text(rational(self._value), values)
        write_whole(os.fspath(path), text)

    @cached_property
    def _figures(self) -> LabelledFigures:
        values = list(self.model.values())
        assert self._question is not None
        return LabelledFigures(self._question, values)

    def _require_optimum(self) -> None:
        if self.optima[0].status not in (OPTIMAL, FEASIBLE):
            raise ValueError(
                f"the objective is {self.optima[0].status}, so there are no dual values"
            )

    def _refuted(self, what: str) -> Question:
        return self._question if self._question and self.status == unsat else self._refuse(what)

    def __eq__(self, other: object) -> bool:
        return self.status == other if isinstance(other, str) else self is other

    def __hash__(self) -> int:
        return hash(self.status)

    def __bool__(self) -> NoReturn:
        raise TypeError("a result is sat, unsat or unknown, not a Python bool. Write result == sat")

    def __repr__(self) -> str:
        return self.status.value

    def _refuse(self, what: str) -> NoReturn:
        raise ValueError(f"the result is {self.status}, so it has no {what}")


@dataclass(frozen=True, eq=False)
class InfeasibleSubset:
    """The members have no model. `models[i]` satisfies all of them but `members[i]`."""

    members: list[str | Formula]
    models: list[Model] = field(repr=False)
    certificate: Certificate = field(repr=False)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C, during a search for an optimum that had something to show for itself."""

    result: Result


@dataclass(frozen=True, eq=False)
class Proof:
    """The goal follows. `used` holds the given formulas that the certificate needs."""

    used: list[Formula]
    certificate: Certificate = field(repr=False)


@dataclass(frozen=True, eq=False)
class Counterexample:
    """The given formulas hold in `model`, and the goal does not. It is false as a Python bool."""

    model: Model
    certificate: Certificate = field(repr=False)

    def __bool__(self) -> bool:
        return False
