"""Terms and formulas in the shape that Coq is to see, each with its normal form."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

from certlra.formats.smtlib.operators import Operators, Value
from certlra.formats.smtlib.printing import number_text
from certlra.support.traversal import render, separated
from certlra.terms.linear import Linear, constant
from certlra.terms.rational import ONE, Rational
from certlra.terms.table import FALSE, TRUE

REAL, RATIONAL, INTEGER, PROP, BOOLEAN = "R", "Q", "Z", "Prop", "bool"
SORTS = {"Real": REAL, "Int": INTEGER, "Bool": PROP}
NO_LITERAL = -1  # for a part that the normal form has no term for
RELATIONS = {"<=": "Leq", "<": "Less", ">=": "Geq", ">": "Greater", "=": "Equal"}
# The operators of SMT-LIB that mean the same as the constructors in `theories`.
MEANINGS = {"Add": "+", "Sub": "-", "Mul": "*", "Opp": "-", "Whole": "+", "Fraction": "+"}
MEANINGS |= {"Not": "not", "And": "and", "Or": "or", "Implies": "=>", "Iff": "=", "Equally": "="}


@dataclass(frozen=True)
class CoqFunction:
    """An uninterpreted one. Its sorts are SMT-LIB's, and a Boolean argument is 1 or 0."""

    name: str  # in the table of terms
    parameters: tuple[str, ...]
    result: str


@dataclass(eq=False)
class CoqTerm:
    """`kind` is a constructor, a relation, `Variable`, `True` or `False`.

    `And` and `Or` take two or more parts. `sort` is that of a variable or an application, or that
    in which a relation compares. Where it is not yet chosen, it is empty. An `Assumed` proposition
    counts as true, and `Same` is its one part with another sort in SMT-LIB.
    """

    kind: str
    value: Value
    parts: list["CoqTerm"] = field(default_factory=list, repr=False)
    name: str = ""
    sort: str = ""
    stands_for: int = NO_LITERAL  # of a variable that names a shared formula: its literal
    numbers: tuple[int, ...] = ()  # a Number's numerator and denominator, or a Power's exponent
    domain: str = ""  # the declared sort, of a variable or an application whose integer codes it
    function: "CoqFunction | None" = None  # of an Apply

    @property
    def literal(self) -> int:
        assert isinstance(self.value, int)
        return self.stands_for if self.value == NO_LITERAL else self.value

    @property
    def term(self) -> Linear:
        assert isinstance(self.value, Linear)
        return self.value


def truth(holds: bool) -> CoqTerm:
    return CoqTerm("True", TRUE) if holds else CoqTerm("False", FALSE)


def number(numerator: int, denominator: int = 1) -> CoqTerm:
    """It need not be in lowest terms."""
    value = constant(Rational(numerator, denominator))
    return CoqTerm("Number", value, numbers=(numerator, denominator))


def apply(operators: Operators, kind: str, *parts: CoqTerm, sort: str = "") -> CoqTerm:
    """Raises OperandError if the result is not linear."""
    values = [part.value for part in parts]
    if kind == "Inv":
        return CoqTerm(kind, operators.apply("/", [constant(ONE), *values]), list(parts))
    if kind in ("And", "Or") and len(parts) < 2:
        return parts[0] if parts else truth(kind == "And")
    value = operators.apply(MEANINGS.get(kind, kind), values)
    if isinstance(value, Linear):
        value = operators.sums.unfold(value)
    return CoqTerm(kind, value, list(parts), sort=sort)


def quotient(operators: Operators, value: Fraction) -> CoqTerm:
    """A whole number alone, or else one times the inverse of another."""
    whole = number(value.numerator)
    if value.denominator == 1:
        return whole
    return apply(operators, "Mul", whole, apply(operators, "Inv", number(value.denominator)))


def smtlib_text(root: CoqTerm, special: Callable[[CoqTerm], str] = lambda _: "") -> str:
    """`special` has the text of any part that is written in another way."""

    def layout(node: CoqTerm) -> list[str | CoqTerm]:
        if text := special(node):
            return [text]
        if node.parts:
            start = "/ 1" if node.kind == "Inv" else MEANINGS.get(node.kind, node.kind)
            return [f"({start} ", *separated(" ", node.parts), ")"]
        if node.kind == "Number":
            return [number_text(node.term.offset())]
        return [node.name if node.kind == "Variable" else node.kind.lower()]

    return render(root, layout)
