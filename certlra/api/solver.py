"""The incremental solver, and `prove`."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from certlra.analysis.claims import fraction
from certlra.api.multipliers import Label
from certlra.api.problems import LOGIC, assertion, not_a_conjunction, seconds
from certlra.api.results import Counterexample, Model, Proof, Result, sat, unknown, unsat
from certlra.budget import Budget
from certlra.certificate.trimming import TrimmedProof
from certlra.errors import GaveUpError, NotConjunctionError, OutOfTimeError
from certlra.expressions import And, Formula, Formulas, Not, as_formulas
from certlra.formats.smtlib.commands import parse
from certlra.formats.sources import Source
from certlra.formats.translation import add_sort, declarations, variables_of
from certlra.script.certified import checked, long_numbers
from certlra.script.context import Context
from certlra.smt.cores import minimised
from certlra.terms.linear import Linear
from certlra.terms.model import Model as TermModel


@dataclass(eq=False)
class _Constraint:
    label: Label
    formula: Formula
    text: str
    variables: dict[str, str]
    literal: int


class Solver:
    """A stack of constraints. Each check reuses the work of the ones before, and is verified."""

    def __init__(self, *, engine: Literal["simplex", "fm"] = "simplex") -> None:
        if engine not in ("simplex", "fm"):
            raise ValueError(f"the engine is 'simplex' or 'fm', not {engine!r}")
        self._budget = Budget()
        self._context = Context(Budget(), self._budget)
        self._context.solver.method = engine
        self._sorts: dict[str, str] = {}
        self._constraints: list[_Constraint] = []
        self._names: set[str] = set()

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
        for constraint in added:
            self._constraints.append(constraint)
            self._context.solver.add(constraint.literal)

    def push(self) -> None:
        self._context.solver.push(1)

    def pop(self, count: int = 1) -> None:
        """Take back the constraints added since the last `count` pushes."""
        solver = self._context.solver
        if not 0 <= count <= solver.level:
            raise ValueError(f"cannot pop {count} levels: the stack has {solver.level}")
        solver.pop(count)
        while len(self._constraints) > len(solver.assertions):
            if isinstance(label := self._constraints.pop().label, str):
                self._names.remove(label)

    def check(
        self, *assumptions: Formulas, timeout: float | None = None, minimal_core: bool = False
    ) -> Result:
        """Decide the constraints together with some assumptions, within `timeout` seconds."""
        assumed = [self._read(formula, formula) for formula in as_formulas(assumptions)]
        in_force = self._constraints + assumed
        self._context.assumptions = [constraint.literal for constraint in assumed]
        self._budget.renew(seconds(timeout))
        try:
            with long_numbers():
                return self._certified(in_force, minimal_core)
        except OutOfTimeError:
            return Result(unknown, "timeout")
        except GaveUpError as error:
            return Result(unknown, str(error))
        except NotConjunctionError as error:
            raise not_a_conjunction(in_force[error.args[0]].formula) from None

    def _read(self, label: Label, formula: Formula) -> _Constraint:
        variables, context = variables_of([formula]), self._context
        for name, sort in variables.items():
            add_sort(self._sorts, name, sort)
            variable = context.terms.real(name) if sort == "Real" else context.terms.boolean(name)
            context.symbols.constants[name] = variable
        with long_numbers():
            text = assertion(formula)
            command = Source("<formula>", text).lexer().next_command()
            assert command is not None
            literal = context.reader.formula(command, parse(command)[1][0])
        return _Constraint(label, formula, text, variables, literal)

    def _certified(self, in_force: list[_Constraint], minimal_core: bool) -> Result:
        context = self._context
        outcome = context.solver.check(context.assumptions)
        core = outcome.core() if isinstance(outcome, TrimmedProof) else []
        if minimal_core and isinstance(outcome, TrimmedProof):
            core, outcome = minimised(context.terms, context.in_force(), core, self._budget)
        status = unsat if isinstance(outcome, TrimmedProof) else sat
        sorts = {name: sort for c in in_force for name, sort in c.variables.items()}
        problem = LOGIC + declarations(sorts) + "".join(c.text for c in in_force) + "(check-sat)\n"
        section = "".join(context.section(1, outcome))
        certificate = checked(problem, [section], [status], self._budget)
        if isinstance(outcome, TrimmedProof):
            labelled = [(constraint.label, constraint.formula) for constraint in in_force]
            return Result(unsat, "", certificate, None, [in_force[i].label for i in core], labelled)
        return Result(
            sat, "", certificate, Model({name: self._value(outcome, name) for name in sorts})
        )

    def _value(self, model: TermModel, name: str) -> Fraction | bool:
        variable = self._context.symbols.constants[name]
        return (
            fraction(model.number(variable))
            if isinstance(variable, Linear)
            else model.truth(variable)
        )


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
