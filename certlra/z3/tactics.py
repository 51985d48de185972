"""Tactics, as far as programs use them to make a solver. None can change an answer."""

from typing import Any, NoReturn

from certlra.z3 import parameters
from certlra.z3.outside import not_offered
from certlra.z3.solvers import Solver
from certlra.z3.sorts import Context


class Tactic:
    def __init__(self, tactic: "str | Tactic", ctx: Context | None = None) -> None:
        self._settings: dict[str, Any] = {} if isinstance(tactic, str) else tactic._settings.copy()

    def solver(self, logFile: None = None) -> Solver:
        solver = Solver(None, None, logFile)
        solver.set(**self._settings)
        return solver

    def apply(self, *_: object, **__: object) -> NoReturn:
        raise not_offered("applying a tactic")

    __call__ = apply


def Then(*ts: str | Tactic, **ks: object) -> Tactic:
    combined = Tactic("")
    for each in ts:
        combined._settings |= Tactic(each)._settings
    return combined


AndThen = ParThen = Then


def OrElse(*ts: str | Tactic, **ks: object) -> Tactic:
    """The last is the one that is not given up."""
    return Then(*ts[-1:])


ParOr = OrElse


def Repeat(t: str | Tactic, max: int = 0, ctx: Context | None = None) -> Tactic:
    return Tactic(t)


def With(t: str | Tactic, *args: Any, **keys: Any) -> Tactic:
    tactic = Tactic(t)
    tactic._settings |= parameters.settings(args, keys)
    return tactic


def TryFor(t: str | Tactic, ms: int, ctx: Context | None = None) -> Tactic:
    return With(t, timeout=ms)
