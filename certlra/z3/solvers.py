"""`Solver`, what it shares with `Optimize`, and the functions that print an answer."""

import os
from collections.abc import Iterable, Iterator, Sequence
from time import perf_counter
from typing import TYPE_CHECKING, Any, NoReturn, Self

from certlra.session.answers import SAT, TIMEOUT, UNSAT
from certlra.z3 import operators as op
from certlra.z3 import parameters
from certlra.z3.building import And, Bool, Implies, Not, Or
from certlra.z3.expressions import TRUE, BoolRef, ExprRef, cast, spread
from certlra.z3.models import ModelRef
from certlra.z3.outside import not_offered
from certlra.z3.parsing import ParsedScript, ScriptReader
from certlra.z3.printing import ShownAsList
from certlra.z3.queries import CheckedScript, Reply
from certlra.z3.results import CheckSatResult, Statistics, sat, unknown, unsat
from certlra.z3.smtlib import preamble
from certlra.z3.sorts import BOOL, MAIN_CONTEXT, Context
from certlra.z3.vectors import AstVector
from certlra.z3.z3types import Z3Exception

if TYPE_CHECKING:
    from certlra.session.certified import Certificate

MACHINERY = ("cube", "dimacs", "help", "non_units", "param_descrs", "solve_for", "trail", "units")


class ConstraintStack:
    """The assertions at each level, the parameters, and the reply to the latest check."""

    ctx = MAIN_CONTEXT
    _reply: Reply | None
    _model: ModelRef | None  # of that reply, until something is added

    def __init__(self) -> None:
        self._settings: dict[str, Any] = {}
        self._clear()

    def set(self, *args: Any, **keys: Any) -> None:
        self._settings |= parameters.settings(args, keys)

    def add(self, *args: Any) -> None:
        for formula in [cast(each, BOOL) for each in spread(args)]:
            self._script.state("assert", formula)
            self._assertions.append(formula)
            self._changed()

    assert_exprs = append = insert = add

    def __iadd__(self, fml: object) -> Self:
        self.add(fml)
        return self

    def assert_and_track(self, a: object, p: BoolRef | str) -> None:
        """The formula is implied by a Boolean constant, which every check assumes."""
        tracker = Bool(p) if isinstance(p, str) else p
        if not isinstance(tracker, BoolRef) or tracker._kind != op.UNINTERPRETED or tracker._args:
            raise Z3Exception(f"a tracker is a name or a Boolean constant, not {p!r}")
        if tracker in self._trackers:
            raise Z3Exception(f"{tracker} already tracks an assertion")
        self.add(Implies(tracker, a))
        self._trackers[tracker] = None

    def push(self) -> None:
        self._levels.append((len(self._assertions), len(self._trackers)))
        self._script.push()

    def pop(self, num: int = 1) -> None:
        if not 0 <= num <= len(self._levels):
            raise Z3Exception(f"cannot pop {num} levels: the stack has {len(self._levels)}")
        for _ in range(num):
            self._pop()

    def __enter__(self) -> Self:
        self.push()
        return self

    def __exit__(self, *_: object) -> None:
        self.pop()

    def num_scopes(self) -> int:
        return len(self._levels)

    def assertions(self) -> AstVector:
        return AstVector(self._assertions)

    def check(self, *assumptions: Any) -> CheckSatResult:
        assumed = [*self._trackers, *[cast(each, BOOL) for each in spread(assumptions)]]
        milliseconds, start = self._setting("timeout"), perf_counter()
        is_limited = 0 < milliseconds < parameters.NO_TIMEOUT
        self._script.budget.renew(milliseconds / 1000 if is_limited else None)
        self._reply, self._model, self._is_cancelled = None, None, False
        reply = self._reply = self._decide(assumed)
        if reply.status == UNSAT and self._setting("core.minimize"):
            self._reply = self._with_minimal_core(reply)
        self._model, self._seconds = reply.model, perf_counter() - start
        self._checks += 1
        return {SAT: sat, UNSAT: unsat}.get(reply.status, unknown)

    def interrupt(self) -> None:
        """From another thread, have a check end as unknown."""
        self._is_cancelled, self._script.budget.deadline = True, 0.0

    def model(self) -> ModelRef:
        if self._model is None:
            raise Z3Exception("model is not available")
        return self._model

    def unsat_core(self) -> AstVector:
        return AstVector([] if self._reply is None else self._reply.core)

    def reason_unknown(self) -> str:
        reason = "" if self._reply is None else self._reply.reason
        return "canceled" if reason == TIMEOUT and self._is_cancelled else reason

    def certificate(self) -> "Certificate":
        """Not in z3py: the verified certificate of the latest check, with its problem."""
        if self._reply is None:
            raise Z3Exception("there is no certificate before a check")
        return self._reply.certificate()

    def proof(self) -> NoReturn:
        raise Z3Exception("certlra has no proof terms. Its certificate() holds the proof")

    def statistics(self) -> Statistics:
        counts = {name.replace("-", " "): n for name, n in self._script.counts().items()}
        return Statistics({**counts, "num checks": self._checks, "time": round(self._seconds, 3)})

    def set_initial_value(self, var: ExprRef, value: object) -> None:
        """A hint, which the search does without."""

    def from_string(self, s: str) -> None:
        self._take(self._reader.read("<string>", s))

    def from_file(self, filename: str | os.PathLike[str]) -> None:
        self._take(self._reader.read_file(filename))

    def translate(self, target: Context) -> Self:
        """A copy with the same assertions, all at its first level."""
        copy = type(self)()
        copy._settings, copy._trackers = self._settings.copy(), self._trackers.copy()
        copy.add(self._assertions)
        return copy

    def __copy__(self) -> Self:
        return self.translate(self.ctx)

    def __deepcopy__(self, memo: object = None) -> Self:
        return self.translate(self.ctx)

    def __getattr__(self, name: str) -> NoReturn:
        if name in MACHINERY:
            raise not_offered(name)
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def _clear(self) -> None:
        self._script = CheckedScript()
        self._reader = ScriptReader()
        self._assertions: list[ExprRef] = []
        self._trackers: dict[ExprRef, None] = {}  # in order
        self._levels: list[tuple[int, int]] = []  # how many of both there were before a push
        self._reply = self._model = None
        self._is_cancelled = False
        self._checks = 0
        self._seconds = 0.0

    def _changed(self) -> None:
        self._model = None

    def _pop(self) -> None:
        assertions, trackers = self._levels.pop()
        del self._assertions[assertions:]
        while len(self._trackers) > trackers:
            self._trackers.popitem()
        self._script.pop()

    def _setting(self, name: str) -> Any:
        return self._settings.get(name, parameters.defaults[name])

    def _decide(self, assumed: list[ExprRef]) -> Reply:
        return self._script.ask(assumed)

    def _with_minimal_core(self, refuted: Reply) -> Reply:
        """Leave out each member in turn. If time runs out, the core is the smallest so far."""
        for member in list(refuted.core):
            rest = [each for each in refuted.core if each is not member]
            if len(rest) < len(refuted.core) and (reply := self._script.ask(rest)).status == UNSAT:
                refuted = reply
        return refuted

    def _take(self, script: ParsedScript) -> None:
        self.add(script.assertions)

    def _commands(self, others: Sequence[ExprRef] = ()) -> str:
        asserted = "".join(f"(assert {formula.sexpr()})\n" for formula in self._assertions)
        return preamble([*self._assertions, *others]) + asserted


class Solver(ConstraintStack, ShownAsList):
    def __init__(self, solver: None = None, ctx: Context | None = None, logFile: None = None):
        if solver is not None or logFile is not None:
            raise not_offered("a solver's handle or log file")
        super().__init__()

    def reset(self) -> None:
        self._clear()

    def solutions(self, t: ExprRef | Iterable[ExprRef]) -> Iterator[Any]:
        """Each value that an expression can have, or each list of values of several."""
        terms, twin = spread([t]), self.translate(self.ctx)
        while (result := twin.check()) == sat:
            values = [twin.model().eval(term, model_completion=True) for term in terms]
            twin.add(Or([term != value for term, value in zip(terms, values, strict=True)]))
            yield values[0] if isinstance(t, ExprRef) else values
        if result == unknown:
            raise Z3Exception(f"there may be more solutions: {twin.reason_unknown()}")

    def consequences(
        self, assumptions: Iterable[BoolRef], variables: Iterable[ExprRef]
    ) -> tuple[CheckSatResult, AstVector]:
        """For each variable that has only one value, which assumptions give it that."""
        assumed, found = list(assumptions), AstVector()
        if (result := self.check(assumed)) != sat:
            return result, found
        first, model = self._reply, self.model()
        for variable in variables:
            value = model.eval(variable, model_completion=True)
            fact = variable == value
            if isinstance(variable, BoolRef):
                fact = variable if value is TRUE else Not(variable)
            if (result := self.check(*assumed, denial := Not(fact))) == unknown:
                return unknown, found
            if result == unsat:
                core = [each for each in self.unsat_core() if each is not denial]
                found.append(Implies(And(core) if len(core) > 1 else [*core, TRUE][0], fact))
        self._reply, self._model = first, model
        return sat, found

    def sexpr(self) -> str:
        return self._commands()

    def to_smt2(self) -> str:
        return f"(set-info :status unknown)\n{self._commands()}(check-sat)\n"

    def _shown_items(self) -> Iterable[object]:
        return self._assertions


def SolverFor(logic: str, ctx: Context | None = None, logFile: None = None) -> Solver:
    """The formulas show the logic, so its name has no effect."""
    return Solver(None, ctx, logFile)


def SimpleSolver(ctx: Context | None = None, logFile: None = None) -> Solver:
    return Solver(None, ctx, logFile)


def solve(*args: Any, **keywords: Any) -> None:
    solve_using(Solver(), *args, **keywords)


def solve_using(s: Solver, *args: Any, **keywords: Any) -> None:
    result = _result_of(s, args, keywords)
    print(s.model() if result == sat else "no solution" if result == unsat else "failed to solve")


def prove(claim: object, show: bool = False, **keywords: Any) -> None:
    solver = Solver()
    result = _result_of(solver, [Not(claim)], {"show": show, **keywords})
    if result == sat:
        print("counterexample", solver.model(), sep="\n")
    else:
        print("proved" if result == unsat else "failed to prove")


def _result_of(solver: Solver, formulas: Sequence[Any], options: dict[str, Any]) -> CheckSatResult:
    shows = options.pop("show", False)
    solver.set(**options)
    solver.add(*formulas)
    if shows:
        print(solver)
    return solver.check()
