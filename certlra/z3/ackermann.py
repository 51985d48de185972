"""Functions replaced by constants, for a query with objectives (Ackermann 1954). It is trusted."""

from functools import partial
from typing import Any

from certlra.support.traversal import parts_first
from certlra.z3 import operators as op
from certlra.z3.building import And, Implies
from certlra.z3.expressions import ExprRef
from certlra.z3.models import FuncInterp, ModelRef
from certlra.z3.rewriting import is_value, rebuilt
from certlra.z3.sorts import FuncDeclRef

Application = tuple[list[ExprRef], ExprRef]  # the arguments, and the constant that is its value


class Reduction:
    """Each application becomes a constant. The lemmas give equal arguments equal values."""

    def __init__(self, roots: list[ExprRef]) -> None:
        self.lemmas: list[ExprRef] = []
        self._forms: dict[int, ExprRef] = {}
        self._applications: dict[FuncDeclRef, list[Application]] = {}
        for part in parts_first(roots, lambda whole: whole._args):
            operands = [self._forms[each._id] for each in part._args]
            if part._kind == op.UNINTERPRETED and operands:
                self._forms[part._id] = self._constant_for(part._payload, operands)
            else:
                self._forms[part._id] = rebuilt(part, operands)

    def of(self, root: ExprRef) -> ExprRef:
        return self._forms[root._id]

    def with_functions(self, model: ModelRef) -> ModelRef:
        """The model has a value for each constant that a lemma or a formula depends on."""
        value_of, functions = partial(model.eval, model_completion=True), {}
        for function, applications in self._applications.items():
            table = {tuple(map(value_of, point)): value_of(value) for point, value in applications}
            functions[function] = FuncInterp(function, table)
        stand_ins = {value._payload for each in self._applications.values() for _, value in each}
        return ModelRef(
            {c: v for c, v in model._meanings.items() if c not in stand_ins} | functions
        )

    def _constant_for(self, function: FuncDeclRef, arguments: list[ExprRef]) -> Any:
        constant = FuncDeclRef(function._name, (), function._sort, op.UNINTERPRETED)()
        earlier = self._applications.setdefault(function, [])
        for others, value in earlier:
            pairs = [(a, b) for a, b in zip(arguments, others, strict=True) if a is not b]
            if not any(is_value(a) and is_value(b) for a, b in pairs):
                self.lemmas.append(Implies(And([a == b for a, b in pairs]), constant == value))
        earlier.append((arguments, constant))
        return constant
