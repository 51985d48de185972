"""Evaluating formulas in a model, which is a point, or a point and a direction."""

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import LinearForm, NodeNumber, Ratio, number_form
from certlra_check.kernel.nodes import (
    And,
    Application,
    AtMostZero,
    BoolIte,
    BoolVariable,
    Floor,
    Formula,
    Node,
    NumericIte,
    NumericVariable,
    mark_unknowns,
)
from certlra_check.kernel.notation import Final, final
from certlra_check.kernel.rays import RayValue, Reach, ray_value, value_of_form
from certlra_check.kernel.terms import Terms

AT_REST: Final = Ratio(0, 1)


@final
class Model:
    """What a certificate says of each variable and function, by name. None is taken on trust."""

    def __init__(self) -> None:
        self.point: dict[str, bool | Ratio] = {}
        self.direction: dict[str, bool | Ratio] = {}  # zero for a variable that is not in it
        self.entries: dict[object, Ratio] = {}  # the values of functions, by `entry_key`


def entry_key(name: str, arguments: list[Ratio]) -> object:
    """A value that two entries share if and only if they have one name and equal arguments."""
    return (name, *[number_form(argument) for argument in arguments])


@final
class Evaluation:
    """The values of some formulas and of one form at `point + t·direction`, for all t in a range.

    If it can be made at all, each variable in them has a value of its own sort for every such t.
    Each function has the entries that were looked up, and may be 0 elsewhere. So each t gives an
    assignment, and what is computed here is true of every one of those.
    """

    def __init__(
        self, terms: Terms, model: Model, reach: Reach, formulas: list[Formula], form: LinearForm
    ) -> None:
        self._model = model
        self._reach = reach
        self._results: list[bool | RayValue | None] = [None] * (terms.size() + 1)  # by node
        # For speed alone: values that share one denominator add up with no greatest common divisor.
        denominators = [v.denominator for v in model.point.values() if isinstance(v, Ratio)]
        self._usual_denominator = max(denominators, default=1)
        for number, is_needed in enumerate(nodes_in(terms, formulas, form)):  # children come first
            if is_needed:
                self._results[number] = self._evaluated(terms.node(number))

    def is_true(self, formula: Formula) -> bool:
        """The truth of a formula whose node has been evaluated."""
        truth = self._results[abs(formula)]
        assert isinstance(truth, bool)
        return truth if formula > 0 else not truth

    def value(self, form: LinearForm) -> RayValue:
        """The value of a form whose unknowns have been evaluated."""
        return value_of_form(form, [self._value_of_unknown(m.unknown) for m in form.monomials])

    def _value_of_unknown(self, number: NodeNumber) -> RayValue:
        """The value of a numeric node that has been evaluated."""
        value = self._results[number]
        assert isinstance(value, RayValue)
        return value

    def _evaluated(self, node: Node) -> bool | RayValue:
        """The meaning of each kind of node."""
        if isinstance(node, BoolVariable):
            return self._truth_of_variable(node)
        if isinstance(node, AtMostZero):
            return self.value(node.form).is_at_most_zero(self._reach)
        if isinstance(node, And):
            return all(self.is_true(part) for part in node.parts)
        if isinstance(node, BoolIte):
            return self.is_true(node.then if self.is_true(node.condition) else node.otherwise)
        if isinstance(node, NumericVariable):
            return self._value_of_variable(node)
        if isinstance(node, NumericIte):
            form = node.then if self.is_true(node.condition) else node.otherwise
            return self.value(form).in_lowest_terms()
        if isinstance(node, Application):
            return self._value_of_application(node)
        assert isinstance(node, Floor)
        return self.value(node.argument).floor(self._reach)

    def _truth_of_variable(self, variable: BoolVariable) -> bool:
        """It must have a truth value, which is the same for every t."""
        truth = self._model.point.get(variable.name)
        if not isinstance(truth, bool):
            raise InvalidError(f"{variable.name!r} has no value of sort Bool")
        return truth

    def _value_of_variable(self, variable: NumericVariable) -> RayValue:
        """It must have a number, and that of an integer must be whole for every t."""
        start = self._model.point.get(variable.name)
        slope = self._model.direction.get(variable.name, AT_REST)
        if not isinstance(start, Ratio):
            sort = "Int" if variable.is_integer else "Real"
            raise InvalidError(f"{variable.name!r} has no value of sort {sort}")
        if not isinstance(slope, Ratio):
            raise InvalidError("expected Real, found Bool")
        value = ray_value(start, slope)
        if variable.is_integer and not value.is_whole(self._reach):
            raise InvalidError(f"the integer {variable.name!r} has a value that is not whole")
        return value.over(self._usual_denominator)

    def _value_of_application(self, application: Application) -> RayValue:
        """The entry at the values of its arguments, which must be the same for every t.

        Equal arguments find the same entry, so the values that are found are those of a function.
        """
        name = application.function.name
        arguments: list[Ratio] = []
        for form in application.arguments:
            argument = self.value(form)
            if argument.slope != 0:
                raise InvalidError(f"an argument of {name!r} moves along the ray")
            arguments.append(Ratio(argument.start, argument.denominator))
        entry = self._model.entries.get(entry_key(name, arguments))
        if entry is None:
            raise InvalidError(f"{name!r} has no entry for some arguments that it is applied to")
        value = ray_value(entry, AT_REST)
        if application.function.is_integer and not value.is_whole(self._reach):
            raise InvalidError(f"the integer function {name!r} has a value that is not whole")
        return value


def nodes_in(terms: Terms, formulas: list[Formula], form: LinearForm) -> list[bool]:
    """For each node's number, whether the formulas or the form depend on it, at any depth."""
    marks = [False] * (terms.size() + 1)
    for formula in formulas:
        marks[abs(formula)] = True
    mark_unknowns(form, marks)
    for number in range(terms.size(), 0, -1):  # a node comes before its children
        if marks[number]:
            terms.node(number).mark_children(marks)
    return marks


def names_in(terms: Terms, formulas: list[Formula], form: LinearForm) -> set[str]:
    """Those of the variables and the functions that the formulas or the form depend on."""
    names: set[str] = set()
    for number, is_needed in enumerate(nodes_in(terms, formulas, form)):
        node = terms.node(number) if is_needed else None
        if isinstance(node, (BoolVariable, NumericVariable)):
            names.add(node.name)
        elif isinstance(node, Application):
            names.add(node.function.name)
    return names
