"""The eight kinds of node from which all terms are built. models.py evaluates each.

Nodes stand in a table and are known by their numbers, which start at 1.

Four kinds of node are true or false. A *formula* is the number n of such a node, or -n for its
negation. So throughout the kernel, `-formula` means "not formula". Certificates and messages call
a formula a *literal*.

Four kinds of node are numbers. A *numeric term* is a linear form whose unknowns are such nodes.
"""

from certlra_check.kernel.linear import LinearForm, NodeNumber, mixed
from certlra_check.kernel.notation import Final, final

Formula = int

TRUE: Final = 1  # node 1 of every table is the conjunction of nothing
FALSE: Final = -1


class Node:
    """One operation, applied to earlier nodes. Its parts are never changed once it is made.

    Two nodes are equal only if they are of one kind and have the same parts.
    """

    number: NodeNumber  # set by the table, if it takes this node in

    def mark_children(self, marks: list[bool]) -> None:
        """Set marks[n] for each node n on whose value this one's value directly depends."""


def mark_unknowns(form: LinearForm, marks: list[bool]) -> None:
    """Set marks[n] for each unknown n of a form."""
    for monomial in form.monomials:
        marks[monomial.unknown] = True


@final
class BoolVariable(Node):
    """A variable that is true or false."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __eq__(self, other: object) -> bool:
        return isinstance(other, BoolVariable) and self.name == other.name

    def __hash__(self) -> int:
        return hash(self.name)


@final
class AtMostZero(Node):
    """The formula `form <= 0`. Every comparison is built from these."""

    def __init__(self, form: LinearForm) -> None:
        self.form = form

    def __eq__(self, other: object) -> bool:
        return isinstance(other, AtMostZero) and self.form == other.form

    def __hash__(self) -> int:
        return hash(self.form)

    def mark_children(self, marks: list[bool]) -> None:
        mark_unknowns(self.form, marks)


@final
class And(Node):
    """The formula that is true when all of its parts are."""

    def __init__(self, parts: tuple[Formula, ...]) -> None:
        self.parts = parts

    def __eq__(self, other: object) -> bool:
        return isinstance(other, And) and self.parts == other.parts

    def __hash__(self) -> int:
        digest = 1
        for part in self.parts:
            digest = mixed(digest, part)
        return digest

    def mark_children(self, marks: list[bool]) -> None:
        for part in self.parts:
            marks[abs(part)] = True


@final
class BoolIte(Node):
    """The formula "if condition, then `then`, else `otherwise`"."""

    def __init__(self, condition: Formula, then: Formula, otherwise: Formula) -> None:
        self.condition = condition
        self.then = then
        self.otherwise = otherwise

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, BoolIte)
            and self.condition == other.condition
            and self.then == other.then
            and self.otherwise == other.otherwise
        )

    def __hash__(self) -> int:
        return mixed(mixed(self.condition, self.then), self.otherwise)

    def mark_children(self, marks: list[bool]) -> None:
        marks[abs(self.condition)] = True
        marks[abs(self.then)] = True
        marks[abs(self.otherwise)] = True


@final
class NumericVariable(Node):
    """A variable that ranges over the integers, or else over the rationals."""

    def __init__(self, name: str, is_integer: bool) -> None:
        self.name = name
        self.is_integer = is_integer

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, NumericVariable)
            and self.name == other.name
            and self.is_integer == other.is_integer
        )

    def __hash__(self) -> int:
        return hash(self.name)


@final
class NumericIte(Node):
    """The number "if condition, then `then`, else `otherwise`"."""

    def __init__(self, condition: Formula, then: LinearForm, otherwise: LinearForm) -> None:
        self.condition = condition
        self.then = then
        self.otherwise = otherwise

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, NumericIte)
            and self.condition == other.condition
            and self.then == other.then
            and self.otherwise == other.otherwise
        )

    def __hash__(self) -> int:
        return mixed(mixed(self.condition, hash(self.then)), hash(self.otherwise))

    def mark_children(self, marks: list[bool]) -> None:
        marks[abs(self.condition)] = True
        mark_unknowns(self.then, marks)
        mark_unknowns(self.otherwise, marks)


@final
class Floor(Node):
    """The greatest integer that is not above `argument`."""

    def __init__(self, argument: LinearForm) -> None:
        self.argument = argument

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Floor) and self.argument == other.argument

    def __hash__(self) -> int:
        return hash(self.argument)

    def mark_children(self, marks: list[bool]) -> None:
        mark_unknowns(self.argument, marks)


@final
class FunctionSymbol:
    """An uninterpreted function, whose values are integers, or else rationals. It is no node."""

    def __init__(self, name: str, is_integer: bool) -> None:
        self.name = name
        self.is_integer = is_integer

    def is_same(self, other: "FunctionSymbol") -> bool:
        """A function is known by its name, and by whether its values are whole."""
        return self.name == other.name and self.is_integer == other.is_integer


@final
class Application(Node):
    """The value of a function at the values of the arguments."""

    def __init__(self, function: FunctionSymbol, arguments: list[LinearForm]) -> None:
        self.function = function
        self.arguments = arguments

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Application)
            and self.function.is_same(other.function)
            and self.arguments == other.arguments
        )

    def __hash__(self) -> int:
        return hash((self.function.name, *self.arguments))

    def mark_children(self, marks: list[bool]) -> None:
        for argument in self.arguments:
            mark_unknowns(argument, marks)
