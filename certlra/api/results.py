"""What the solver returns."""

import math
import operator
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import Any, NoReturn, overload

from certlra.api.multipliers import Label, duals_of, multipliers_of
from certlra.expressions import Expression, Formula, Term, subexpressions
from certlra.session.certified import Certificate

MEANINGS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": lambda first, second=None: -first if second is None else first - second,
    "*": operator.mul,
    "/": operator.truediv,
    "to_int": lambda value: Fraction(math.floor(value)),
    "<=": operator.le,
    "<": operator.lt,
    ">=": operator.ge,
    ">": operator.gt,
    "=": operator.eq,
    "distinct": operator.ne,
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


class Model(Mapping[str, Fraction | bool]):
    """The value of each variable by its name. Indexed by an expression, it evaluates that."""

    def __init__(self, values: dict[str, Fraction | bool]) -> None:
        self._values = values

    @overload
    def __getitem__(self, key: Term) -> Fraction: ...
    @overload
    def __getitem__(self, key: Formula) -> bool: ...
    @overload
    def __getitem__(self, key: str) -> Fraction | bool: ...
    def __getitem__(self, key: str | Expression) -> Fraction | bool:
        """In an expression, a variable that no constraint mentions is zero or false."""
        if not isinstance(key, Expression):
            return self._values[key]
        values: dict[int, Fraction | bool] = {}
        for part in subexpressions([key]):
            if part._operator == "variable":
                values[id(part)] = self._values.get(
                    part._name, Fraction(0) if isinstance(part, Term) else False
                )
            elif part._value is not None:
                values[id(part)] = part._value
            else:
                values[id(part)] = MEANINGS[part._operator](
                    *(values[id(o)] for o in part._operands)
                )
        return values[id(key)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return "[" + ", ".join(f"{name} = {value}" for name, value in self._values.items()) + "]"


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
    _core: list[Label] = field(default_factory=list)
    _constraints: list[tuple[Label, Formula]] = field(default_factory=list)
    _optima: list[Optimum] = field(default_factory=list)
    _objective: tuple[Term, bool] | None = None  # the first, and whether it is maximised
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
        return list(self._core) if self.status == unsat else self._refuse("core")

    @property
    def optima(self) -> list[Optimum]:
        """One for each objective in turn, up to the first that has no optimum."""
        return list(self._optima or self._refuse("optimum"))

    def duals(self) -> dict[str | Formula, Fraction]:
        """For a conjunction, the rate at which the first optimum moves with each right side."""
        first = self.optima[0]
        if first.status != "optimal" or first.value is None or self._objective is None:
            raise ValueError(f"the objective is {first.status}, so there are no dual values")
        return duals_of(self._constraints, *self._objective, first.value)

    def multipliers(self) -> dict[str | Formula, Fraction]:
        """For a conjunction, the verified Farkas multiplier of each comparison as written."""
        return (
            multipliers_of(self._constraints)
            if self.status == unsat
            else self._refuse("multipliers")
        )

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
