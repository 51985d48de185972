"""Hands formulas to the solver, as the same SMT-LIB text that the checker is given."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from certlra.expressions import Formula
from certlra.formats.sources import Source
from certlra.formats.translation import SORT_NAMES, declarations, smtlib_text, variables_of
from certlra.session.context import Context
from certlra.session.replay import before_first_query
from certlra.support.budget import Budget, HeldInterrupt
from certlra.support.digits import long_numbers
from certlra.support.errors import GaveUpError, NotConjunctionError, OutOfTimeError

LOGIC = "(set-logic QF_LRA)\n"


def assertion(formula: Formula) -> str:
    return f"(assert {smtlib_text(formula)})\n"


def load(formulas: Sequence[Formula], budget: Budget) -> tuple[Context, str]:
    """The state that asserts some formulas, and its text."""
    sorts = variables_of(formulas)
    require_only_variables(sorts)
    text = LOGIC + declarations(sorts) + "".join(map(assertion, formulas))
    return before_first_query(Source("<problem>", text), budget)


def require_only_variables(sorts: dict[str, str]) -> None:
    for name, sort in sorts.items():
        if sort not in SORT_NAMES:
            raise ValueError(f"{name!r} is uninterpreted, and this method takes only arithmetic")


def seconds(timeout: float | None) -> float | None:
    if timeout is not None and not timeout > 0:
        raise ValueError(f"the timeout must be a positive number of seconds, not {timeout!r}")
    return timeout


@contextmanager
def stopping_plainly(formulas: Sequence[Formula], timeout: float | None) -> Iterator[Budget]:
    """Turn the ways in which work on some formulas stops into Python's own exceptions."""
    try:
        with long_numbers(), HeldInterrupt():
            yield Budget(seconds(timeout))
    except NotConjunctionError as error:
        raise not_a_conjunction(formulas[error.args[0]]) from None
    except OutOfTimeError:
        raise TimeoutError(f"no result within {timeout} s") from None
    except GaveUpError as error:
        raise MemoryError(str(error)) from None


def not_a_conjunction(formula: Formula) -> ValueError:
    return ValueError(f"{formula} is not a conjunction of the comparisons that this method takes")
