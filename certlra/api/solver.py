"""The incremental solver, and `prove`."""

import os
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from certlra.analysis.claims import fraction, rational
from certlra.analysis.snapshot import count_queries, snapshot_of
from certlra.api.multipliers import Label
from certlra.api.problems import not_a_conjunction, seconds
from certlra.api.questions import LoadedFile, Question
from certlra.api.results import (
    Counterexample,
    Interrupted,
    Model,
    Optimum,
    Proof,
    Result,
    Status,
    model_of,
    sat,
    unknown,
    unsat,
)
from certlra.certificate import optima
from certlra.certificate.trimming import TrimmedProof
from certlra.expressions import (
    And,
    Expression,
    Formula,
    Formulas,
    Not,
    Number,
    Term,
    as_formulas,
    as_term,
)
from certlra.formats import sources
from certlra.formats.smtlib.commands import parse
from certlra.formats.smtlib.lexer import Command
from certlra.formats.smtlib.operators import Value, sort_of
from certlra.formats.smtlib.sorts import is_arithmetic
from certlra.formats.sources import Source
from certlra.formats.translation import (
    add_sort,
    declarations,
    is_function,
    logic,
    smtlib_sort,
    smtlib_text,
    variables_of,
)
from certlra.session.answers import Answer
from certlra.session.certified import Certificate, certify_alone
from certlra.session.context import Context
from certlra.support.budget import Budget
from certlra.support.digits import long_numbers
from certlra.support.errors import NotConjunctionError
from certlra.terms.assertions import Assertion
from certlra.terms.linear import Linear
from certlra.terms.model import Valuation
from certlra.terms.objectives import APPROACHED, OPTIMAL, UNBOUNDED, Objective

NO_OBJECTIVE = "a problem with uninterpreted functions takes no objective"


@dataclass(eq=False)
class _Stated:
    """What the stack keeps of an expression: the command for the checker, and its variables."""

    text: str
    variables: dict[str, str]


@dataclass(eq=False)
class _StatedConstraint(_Stated):
    label: Label
    formula: Formula


def _constraints(assertions: list[Assertion]) -> list[_StatedConstraint]:
    """Those of a file are not among them."""
    return [each.written for each in assertions if isinstance(each.written, _StatedConstraint)]


def _command(text: str) -> Command:
    command = Source("<formula>", text).lexer().next_command()
    assert command is not None
    return command


def _require_usable_functions(sorts: dict[str, str], has_objectives: bool) -> None:
    starts = tuple(f"{name}(" for name, sort in sorts.items() if is_function(sort))
    if starts and has_objectives:
        raise ValueError(NO_OBJECTIVE)
    for name in sorts if starts else ():
        if name.startswith(starts):
            raise ValueError(
                f"a model could not tell the variable {name!r} from a function's value"
            )


class Solver:
    """A stack of constraints. Each check reuses the work of the ones before, and is verified."""

    def __init__(self, *, engine: Literal["simplex", "fm", "omega"] = "simplex") -> None:
        if engine not in ("simplex", "fm", "omega"):
            raise ValueError(f"the engine is 'simplex', 'fm' or 'omega', not {engine!r}")
        self._budget = Budget()
        self._context = Context(Budget(), self._budget)
        self._context.solver.method = engine
        self._context.operators.admits_functions = True
        self._file = LoadedFile()
        self._sorts: dict[str, str] = {}
        self._names: set[str] = set()

    @property
    def gap(self) -> Fraction:
        """The search for the last objective may stop once this relative gap is proved."""
        return fraction(self._context.solver.gap)

    @gap.setter
    def gap(self, gap: Number) -> None:
        value = as_term(gap)._value
        if value is None or value < 0:
            raise ValueError(f"the gap must be a number that is not negative, not {gap!r}")
        self._context.solver.gap = rational(value)

    def add(self, *constraints: Formulas, name: str | None = None) -> None:
        """Assert formulas. A name stands for all of them together, in cores and multipliers."""
        formulas = as_formulas(constraints)
        if name in self._names:
            raise ValueError(f"there is already a constraint named {name!r}")
        if name is None:
            added = [self._read(formula, formula) for formula in formulas]
        else:
            added = [self._read(name, And(formulas))]
            self._names.add(name)
        for assertion in added:
            self._context.add(assertion)

    def minimize(self, term: Term | Number) -> None:
        """Add an objective. It counts after the earlier ones, and goes when its level does."""
        self._aim(as_term(term), False)

    def maximize(self, term: Term | Number) -> None:
        self._aim(as_term(term), True)

    def push(self) -> None:
        self._context.push(1)

    def pop(self, count: int = 1) -> None:
        """Take back the constraints added since the last `count` pushes."""
        level = self._context.stack.level - self._file.level
        if not 0 <= count <= level:
            raise ValueError(f"cannot pop {count} levels: the stack has {level}")
        for constraint in _constraints(self._context.pop(count)):
            if isinstance(constraint.label, str):
                self._names.remove(constraint.label)

    def check(
        self, *assumptions: Formulas, timeout: float | None = None, minimal_core: bool = False
    ) -> Result:
        """Decide the constraints together with some assumptions, within `timeout` seconds."""
        context = self._context
        context.assume([self._read(formula, formula) for formula in as_formulas(assumptions)])
        if timeout is None:
            timeout = context.options.seconds_per_query(bool(context.stack.aims))
        self._budget.renew(seconds(timeout))
        in_force = _constraints(context.in_force())
        goals = [aim.written for aim in context.stack.aims if isinstance(aim.written, _Stated)]
        parts: list[_Stated] = [*in_force, *goals]
        file = self._file
        sorts = {n: s for part in parts for n, s in part.variables.items() if n not in file.sorts}
        _require_usable_functions(sorts, bool(context.stack.aims))
        text = declarations(sorts) + "".join(part.text for part in parts) + "(check-sat)\n"
        labelled = [(constraint.label, constraint.formula) for constraint in in_force]
        question = Question(file, sorts, labelled, "".join(goal.text for goal in goals))
        decide = context.decide_with_minimal_core if minimal_core else context.decide
        try:
            with long_numbers():
                answer, certificate, was_interrupted = certify_alone(
                    (file.script or logic(text)) + text, decide, context
                )
        except NotConjunctionError as error:
            raise not_a_conjunction(in_force[error.args[0]].formula) from None
        result = self._result(answer, certificate, question)
        if was_interrupted:
            interruption = Interrupted()
            interruption.result = result
            raise interruption
        return result

    def _result(
        self, answer: Answer, certificate: Certificate | None, question: Question
    ) -> Result:
        evidence = answer.evidence
        bound = None if answer.bound is None else fraction(answer.bound.value)
        if evidence is None:
            return Result(unknown, answer.cause or answer.reason, certificate, bound=bound)
        if isinstance(evidence.result, TrimmedProof):
            return Result(unsat, "", certificate, None, evidence.core(), question)
        sorts, point = question.sorts, evidence.result
        found = [self._optimum(optimum, sorts) for optimum in evidence.optima]
        gap = None if (exact := answer.gap()) is None else fraction(exact)
        if found and found[-1].status in (OPTIMAL, APPROACHED):
            bound, gap = found[-1].value, Fraction(0)
        value = fraction(point.number(evidence.objectives[0].term)) if found else Fraction(0)
        status, model = Status(answer.status), self._model(point, sorts)
        return Result(
            status, answer.reason, certificate, model, [], question, found, value, bound, gap
        )

    def _aim(self, term: Term, maximises: bool) -> None:
        if self._context.solver.method == "fm":
            raise ValueError("the engine 'fm' takes no objective")
        if self._context.terms.applications_in(self._context.literals()):
            raise ValueError(NO_OBJECTIVE)
        variables, text, value = self._translate(term, "maximize" if maximises else "minimize")
        assert isinstance(value, Linear)
        self._context.add_objective(Objective(value, maximises), _Stated(text, variables))

    def _read(self, label: Label, formula: Formula) -> Assertion:
        variables, text, literal = self._translate(formula, "assert")
        assert isinstance(literal, int)
        return Assertion(literal, written=_StatedConstraint(text, variables, label, formula))

    def _translate(self, expression: Expression, verb: str) -> tuple[dict[str, str], str, Value]:
        """Its variables, the command that the checker is given, and our reading of that."""
        variables, context = variables_of([expression]), self._context
        for name, sort in variables.items():
            if name in self._file.other_names:
                raise ValueError(f"{name!r} is no variable: the file gives it another meaning")
            add_sort(self._sorts, name, sort)
            if not is_function(sort):
                context.symbols.constants[name] = context.operators.variable(
                    name, smtlib_sort(sort)
                )
            elif name not in context.symbols.functions:  # it goes with its level
                command = _command(declarations({name: sort}))
                context.execute(command, *parse(command))
        with long_numbers():
            text = f"({verb} {smtlib_text(expression)})\n"
            command = _command(text)
            return variables, text, context.reader.read(command, parse(command)[1][0])

    def _optimum(self, optimum: optima.ObjectiveEvidence, sorts: dict[str, str]) -> Optimum:
        value = None if optimum.outcome == UNBOUNDED else fraction(optimum.value)
        rates = self._model(optimum.ray, sorts).items()
        ray = {name: rate for name, rate in rates if isinstance(rate, Fraction) and rate != 0}
        return Optimum(optimum.outcome, value, self._model(optimum.start, sorts), ray)

    def _model(self, model: Valuation, sorts: dict[str, str]) -> Model:
        # A file's variables, and all functions.
        declared = model_of(self._context.declared_values(model, numbers_abstract=True))
        variables = [name for name, sort in sorts.items() if not is_function(sort)]
        return Model({**declared, **{name: self._value(model, name) for name in variables}})

    def _value(self, model: Valuation, name: str) -> Fraction | bool:
        variable = self._context.symbols.value(name)
        assert variable is not None
        return (
            fraction(model.number(variable))
            if isinstance(variable, Linear)
            else model.truth(variable)
        )


def load(path: str | os.PathLike[str], *, query: int | None = None) -> Solver:
    """A solver with the constraints and objectives of a file, in any format that `solve` takes.

    Of a script with several queries, it has those in force at one of them, counted from 1.
    """
    solver = Solver()
    with long_numbers():
        source = sources.load(os.fspath(path), Budget())
        snapshot = snapshot_of(source, query or 1, solver._budget)
        count = 1 if source.program is not None else count_queries(source)
    if (query is None and count > 1) or (query is not None and not 1 <= query <= count):
        found = f"{source.name} has {count} {'query' if count == 1 else 'queries'}"
        raise ValueError(
            f"{found}: choose one with query=N"
            if query is None
            else f"{found}, and no query {query}"
        )
    context = solver._context = snapshot.context
    sorts = {name: sort_of(term) for name, term in context.declared().items()}
    sorts = {name: sort for name, sort in sorts.items() if is_arithmetic(sort)}
    others = frozenset([*context.symbols.constants, *context.symbols.functions]).difference(sorts)
    solver._file = LoadedFile(
        snapshot.script(), snapshot.places, sorts, others, snapshot.file_names, context.stack.level
    )
    solver._sorts = sorts.copy()
    solver._names = {place.label() for place in snapshot.places}
    return solver


def prove(
    goal: Formula | bool, given: Formulas = (), *, timeout: float | None = None
) -> Proof | Counterexample:
    """Show that a goal follows from the given formulas, or that it does not."""
    solver, denial = Solver(), Not(goal)
    solver.add(given)
    result = solver.check(denial, timeout=timeout)
    if result == unknown:
        raise TimeoutError(f"no result within {timeout} s")
    if result == sat:
        return Counterexample(result.model, result.certificate)
    used = [label for label in result.core if isinstance(label, Formula) and label is not denial]
    return Proof(used, result.certificate)
