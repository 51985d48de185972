"""The eight kinds of node from which all terms are built. models.py evaluates each.

Nodes stand in a table and are known by their numbers, which start at 1.

Four kinds of node are true or false. A *formula* is the number n of such a node, or -n for its
negation. So throughout the kernel, `-formula` means "not formula". Certificates and messages call
a formula a *literal*.

Four kinds of node are numbers. A *numeric term* is a linear form whose unknowns are such nodes.
"""

from typing import Final, final

from certlra_check.kernel.linear import LinearForm, NodeNumber

Formula = int

TRUE: Final = 1  # node 1 of every table is the conjunction of nothing
FALSE: Final = -1


class Node:
    """One operation, applied to earlier nodes. It is never changed once it is made."""

    def key(self) -> object:
        """A value that two nodes share only if they are of one kind and have the same parts.

        It starts with the node's class, which serves as the name of its kind.
        """
        raise NotImplementedError

    def children(self) -> list[NodeNumber]:
        """The nodes on whose values this one's value directly depends."""
        return []


@final
class BoolVariable(Node):
    """A variable that is true or false."""

    def __init__(self, name: str) -> None:
        self.name = name

    def key(self) -> object:
        return (BoolVariable, self.name)


@final
class AtMostZero(Node):
    """The formula `form <= 0`. Every comparison is built from these."""

    def __init__(self, form: LinearForm) -> None:
        self.form = form

    def key(self) -> object:
        return (AtMostZero, self.form.key())

    def children(self) -> list[NodeNumber]:
        return list(self.form.coefficients)


@final
class And(Node):
    """The formula that is true when all of its parts are."""

    def __init__(self, parts: list[Formula]) -> None:
        self.parts = parts

    def key(self) -> object:
        return (And, *self.parts)

    def children(self) -> list[NodeNumber]:
        return [abs(part) for part in self.parts]


@final
class BoolIte(Node):
    """The formula "if condition, then `then`, else `otherwise`"."""

    def __init__(self, condition: Formula, then: Formula, otherwise: Formula) -> None:
        self.condition = condition
        self.then = then
        self.otherwise = otherwise

    def key(self) -> object:
        return (BoolIte, self.condition, self.then, self.otherwise)

    def children(self) -> list[NodeNumber]:
        return [abs(self.condition), abs(self.then), abs(self.otherwise)]


@final
class NumericVariable(Node):
    """A variable that ranges over the integers, or else over the rationals."""

    def __init__(self, name: str, is_integer: bool) -> None:
        self.name = name
        self.is_integer = is_integer

    def key(self) -> object:
        return (NumericVariable, self.name, self.is_integer)


@final
class NumericIte(Node):
    """The number "if condition, then `then`, else `otherwise`"."""

    def __init__(self, condition: Formula, then: LinearForm, otherwise: LinearForm) -> None:
        self.condition = condition
        self.then = then
        self.otherwise = otherwise

    def key(self) -> object:
        return (NumericIte, self.condition, self.then.key(), self.otherwise.key())

    def children(self) -> list[NodeNumber]:
        return [abs(self.condition), *self.then.coefficients, *self.otherwise.coefficients]


@final
class Floor(Node):
    """The greatest integer that is not above `argument`."""

    def __init__(self, argument: LinearForm) -> None:
        self.argument = argument

    def key(self) -> object:
        return (Floor, self.argument.key())

    def children(self) -> list[NodeNumber]:
        return list(self.argument.coefficients)


@final
class FunctionSymbol:
    """An uninterpreted function, whose values are integers, or else rationals. It is no node."""

    def __init__(self, name: str, is_integer: bool) -> None:
        self.name = name
        self.is_integer = is_integer


@final
class Application(Node):
    """The value of a function at the values of the arguments."""

    def __init__(self, function: FunctionSymbol, arguments: list[LinearForm]) -> None:
        self.function = function
        self.arguments = arguments

    def key(self) -> object:
        arguments = [argument.key() for argument in self.arguments]
        return (Application, self.function.name, self.function.is_integer, *arguments)

    def children(self) -> list[NodeNumber]:
        return [x for argument in self.arguments for x in argument.coefficients]
