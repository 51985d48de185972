"""Asks HiGHS for a basis. Nothing that it says is believed. This module stays interpreted."""

import _thread
import sys
from time import monotonic

from certlra.lp.program import AT_LOWER, AT_UPPER, AT_ZERO, BASIC, BasisStatus, Proposal
from certlra.support.budget import Budget
from certlra.support.notation import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    from certlra.lp.float_program import FloatProgram

    _Reply = TypeVar("_Reply")

OPTIONS = {"output_flag": False, "threads": 1, "small_matrix_value": 1e-12}
STATUS_NAMES = {AT_UPPER: "kUpper", AT_LOWER: "kLower", AT_ZERO: "kZero", BASIC: "kBasic"}
SECONDS_BETWEEN_POLLS = 0.1
MOST_POLLS_TO_START = 100

_causes_warned_of: set[str] = set()


def _highs() -> Any:
    """The extension module of highspy, without the package around it, which imports numpy."""
    name = "highspy._core"
    if name not in sys.modules:
        from importlib.machinery import PathFinder

        package = PathFinder.find_spec("highspy")
        spec = package and PathFinder.find_spec(name, package.submodule_search_locations)
        if spec is None or spec.loader is None:
            raise ImportError("highspy is not installed")
        module: Any = spec.loader.create_module(spec)
        module.__spec__ = spec
        spec.loader.exec_module(module)
        sys.modules[name] = module
    return sys.modules[name]


def propose(
    rounded: "FloatProgram", start: list[BasisStatus], budget: Budget, by_interior: bool
) -> Proposal:
    """By the simplex, or else by the interior-point method and a crossover to a basis."""
    found = consulted(lambda core: _proposal(core, rounded, start, budget, by_interior))
    return found or Proposal([], False)


def consulted(ask: "Callable[[Any], _Reply]") -> "_Reply | None":
    """Call a function with HiGHS's module. None, with a warning, if that cannot be used."""
    try:
        return ask(_highs())
    except (ImportError, AttributeError, TypeError, RuntimeError) as error:
        _warn_once(str(error).partition("\n")[0])
        return None


def _warn_once(cause: str) -> None:
    """On standard error, unless the program that uses certlra has set up logging."""
    import logging

    if cause in _causes_warned_of:
        return
    _causes_warned_of.add(cause)
    effect = "Answers are still exact, but a large linear program takes far longer"
    logging.getLogger("certlra").warning("warning: cannot use HiGHS: %s. %s", cause, effect)


def _proposal(
    core: Any, rounded: "FloatProgram", start: list[BasisStatus], budget: Budget, by_interior: bool
) -> Proposal:
    solver = loaded(core, rounded)
    theirs = {status: getattr(core.HighsBasisStatus, name) for status, name in STATUS_NAMES.items()}
    if start:
        basis = core.HighsBasis()
        basis.col_status = [theirs[status] for status in start[: rounded.columns]]
        basis.row_status = [theirs[status] for status in start[rounded.columns :]]
        basis.valid, basis.alien = True, False
        solver.setBasis(basis)
    run(core, solver, budget, by_interior)
    if solver.getModelStatus().name != "kInfeasible" and not solver.getBasis().valid:
        solver.setOptionValue("solver", "simplex")
        solver.setOptionValue("presolve", "off")  # it leaves no basis for an unbounded program
        run(core, solver, budget, False)
    basis, ours = solver.getBasis(), {their.value: status for status, their in theirs.items()}
    found = basis.col_status + basis.row_status if basis.valid else []
    statuses = [ours.get(int(status), AT_LOWER) for status in found]
    return Proposal(statuses, solver.getModelStatus().name == "kInfeasible")


def loaded(core: Any, rounded: "FloatProgram") -> Any:
    _prepare_to_throw(core)
    solver, columns = core._Highs(), rounded.columns
    for name, value in OPTIONS.items():
        solver.setOptionValue(name, value)
    lowers, uppers, rows = list(rounded.lowers), list(rounded.uppers), rounded.rows
    # Columns and costs go in one by one, since the calls that take them all need numpy.
    for column in range(columns):
        solver.addVar(lowers[column], uppers[column])
    for column, cost in enumerate(rounded.costs):
        if cost != 0.0:
            solver.changeColCost(column, cost)
    model = solver.getLp()
    model.num_row_ = rows.count()
    model.row_lower_, model.row_upper_ = lowers[columns:], uppers[columns:]
    matrix = model.a_matrix_
    matrix.format_, matrix.num_row_ = core.MatrixFormat.kRowwise, model.num_row_
    matrix.start_, matrix.index_ = list(rows.starts), list(rows.indexes)
    matrix.value_ = list(rows.values)
    if solver.passModel(model) == core.HighsStatus.kError:
        solver.clearModel()
    return solver


def _choose_interior_point(core: Any, solver: Any, at_step: Any) -> None:
    solver.setOptionValue("solver", "ipm")
    solver.setOptionValue("solver", "ipx")  # for the versions that have several such methods
    solver.setCallback(at_step, None)
    solver.startCallback(core.cb.HighsCallbackType.kCallbackIpmInterrupt)


def _prepare_to_throw(core: Any) -> None:
    """Provoke a harmless C++ exception, while there is memory.

    A thread's first one allocates, and glibc ends the process if that fails, as it would when
    the first is `bad_alloc`.
    """
    try:
        core.HighsBasis().col_status = [None]
    except (TypeError, RuntimeError):
        return


def run(core: Any, solver: Any, budget: Budget, by_interior: bool, share: float = 1.0) -> None:
    """For at most a share of the time that is left.

    It has a thread of its own, so that this one still notices Ctrl-C and shows progress.
    """
    running = _thread.allocate_lock()
    failure: Exception | None = None
    has_started, is_called_off, polls = False, False, 0

    def at_interior_step(_kind: int, _message: str, _state: Any, reply: Any, _data: None) -> None:
        reply.user_interrupt = is_called_off  # this method reads the time limit only once

    def work() -> None:
        nonlocal failure, has_started
        has_started = True
        try:
            _prepare_to_throw(core)
            solver.run()
        except Exception as error:
            failure = error
        finally:
            running.release()

    solver.setOptionValue("time_limit", share * max(0.0, budget.deadline - monotonic()))
    if by_interior:
        _choose_interior_point(core, solver, at_interior_step)
    running.acquire()
    _thread.start_new_thread(work, ())
    try:
        while not running.acquire(timeout=SECONDS_BETWEEN_POLLS):
            budget.poll()
            polls += 1
            if polls > MOST_POLLS_TO_START and not has_started:
                raise MemoryError  # the thread died before its first line
    except BaseException:
        is_called_off = True
        solver.setOptionValue("time_limit", 0.0)
        running.acquire(timeout=1)
        raise
    if failure is not None:
        raise failure
    budget.poll()
