"""The table of terms, which keeps each in a normal form.

The problem and the certificate build their terms in the same table. The rules take two formulas to
be the same exactly when they are the same number. That is sound because of one promise:

    each method returns a term that has, under every assignment, the value that was asked for.

The converse is not promised, and not needed. If two formulas mean the same but get different
numbers, a certificate may be rejected, but no false one is accepted.
"""

from certlra_check.kernel.linear import (
    LinearForm,
    Monomial,
    NodeNumber,
    common_factor,
    each_divided,
)
from certlra_check.kernel.nodes import (
    FALSE,
    TRUE,
    And,
    Application,
    AtMostZero,
    BoolIte,
    BoolVariable,
    Floor,
    Formula,
    FunctionSymbol,
    Node,
    NumericIte,
    NumericVariable,
)
from certlra_check.kernel.notation import Final, final
from certlra_check.kernel.scratch import FormulaSet, Tally


@final
class Relation:
    """How a form compares with zero. There are just these five."""


LESS: Final = Relation()  # <
AT_MOST: Final = Relation()  # <=
EQUAL: Final = Relation()  # =
AT_LEAST: Final = Relation()  # >=
GREATER: Final = Relation()  # >


@final
class Terms:
    """A table that only grows.

    A node is made from terms that the table returned earlier. So its children have lower numbers
    than it has, and no term refers to itself.
    """

    def __init__(self, older: "Terms | None" = None, kept: int = 1) -> None:
        """A table of TRUE alone, or of the first so many nodes of another, numbered as there."""
        self._nodes: list[Node] = []
        self._equal_node: dict[Node, Node] = {}  # each leads to itself
        self._are_integers: list[bool] = []  # in the order of `_nodes`
        self._number_of(And(()))  # node 1, which is TRUE
        if older is not None:
            for number in range(2, kept + 1):
                self._number_of(older.node(number), older.is_integer(number))
        # These two are lent to the rules, and are of no meaning here.
        self.formula_set = FormulaSet()
        self.tally = Tally()

    def node(self, number: NodeNumber) -> Node:
        """The node with this number."""
        return self._nodes[number - 1]

    def is_integer(self, number: NodeNumber) -> bool:
        """True only of a node whose value is an integer under every assignment."""
        return self._are_integers[number - 1]

    def size(self) -> int:
        """The highest number of a node."""
        return len(self._nodes)

    def _number_of(self, node: Node, is_integer: bool = False) -> NodeNumber:
        """The number of an equal node in the table. If there is none, this one is added."""
        in_table = self._equal_node.setdefault(node, node)  # stored if the node is new
        if in_table is node:
            self._nodes.append(node)
            self._are_integers.append(is_integer)
            node.number = self.size()
        return in_table.number

    # Formulas

    def bool_variable(self, name: str) -> Formula:
        """The Boolean variable of this name."""
        return self._number_of(BoolVariable(name))

    def conjunction(self, formulas: list[Formula]) -> Formula:
        """All of the formulas. Their order, repetitions and TRUE make no difference."""
        parts: list[Formula] = []
        for formula in sorted(formulas):
            if formula == FALSE:
                return FALSE
            if formula != TRUE and (len(parts) == 0 or formula != parts[-1]):
                parts.append(formula)
        if len(parts) == 0:
            return TRUE
        if len(parts) == 1:
            return parts[0]
        return self._number_of(And(tuple(parts)))

    def bool_ite(self, condition: Formula, then: Formula, otherwise: Formula) -> Formula:
        """If, then, else. A negated condition is the plain one with the branches swapped."""
        if condition < 0:
            return self.bool_ite(-condition, otherwise, then)
        if condition == TRUE or then == otherwise:
            return then
        return self._number_of(BoolIte(condition, then, otherwise))

    def xor(self, left: Formula, right: Formula) -> Formula:
        """Exactly one of the two, which is "if left, then not right, else right".

        Negating either side negates the result, and swapping the sides leaves it as it is.
        """
        if left < 0:
            return -self.xor(-left, right)
        if right < 0:
            return -self.xor(left, -right)
        if left > right:
            return self.xor(right, left)
        if left == right:
            return FALSE
        return self.bool_ite(left, -right, right)

    def compare(self, form: LinearForm, relation: Relation) -> Formula:
        """The formula `form relation 0`."""
        if relation is AT_MOST:
            return self._at_most_zero(form)
        if relation is GREATER:
            return -self._at_most_zero(form)
        if relation is AT_LEAST:
            return self._at_most_zero(form.negated())
        if relation is LESS:
            return -self._at_most_zero(form.negated())
        assert relation is EQUAL
        return self.conjunction([self._at_most_zero(form), self._at_most_zero(form.negated())])

    def _at_most_zero(self, form: LinearForm) -> Formula:
        """The formula `form <= 0`.

        A positive factor does not change a form's sign. So the denominator is dropped, and the
        other integers are divided by their greatest common divisor.
        """
        if form.is_number():
            return TRUE if form.constant <= 0 else FALSE
        if self._is_over_integers(form):
            return self._rounded_at_most_zero(form)
        divisor = common_factor(form.monomials, form.constant)
        scaled = LinearForm(each_divided(form.monomials, divisor), form.constant // divisor, 1)
        return self._number_of(AtMostZero(scaled))

    def _rounded_at_most_zero(self, form: LinearForm) -> Formula:
        """The formula `form <= 0`, where every unknown is an integer.

        Which terms are integers is settled further down, by `is_whole` and `_unknown`. Beyond
        that and the two bounds on a floor, these steps are all that a refutation knows of them.

        1. Drop the denominator, and write the formula as g·s + c <= 0, where g is the greatest
           common divisor of the coefficients. Then s is an integer, so s <= -c/g holds exactly
           when s <= floor(-c/g). For example, 4x + 6y <= 7 becomes 2x + 3y <= 3.
        2. For a whole b, `s - b <= 0` is the negation of `-s + b + 1 <= 0`. Of those, the table
           holds the one in which the lowest-numbered unknown has a positive coefficient. So x <= 3
           and x >= 4 are a formula and its negation, and a case split on them needs no proof.
        """
        divisor = common_factor(form.monomials, 0)
        bound = (-form.constant) // divisor
        if form.monomials[0].coefficient > 0:
            rounded = LinearForm(each_divided(form.monomials, divisor), -bound, 1)
            return self._number_of(AtMostZero(rounded))
        opposite = LinearForm(each_divided(form.monomials, -divisor), bound + 1, 1)
        return -self._number_of(AtMostZero(opposite))

    # Numeric terms

    def is_whole(self, form: LinearForm) -> bool:
        """True only of a form whose value is an integer under every assignment."""
        return form.denominator == 1 and self._is_over_integers(form)

    def _is_over_integers(self, form: LinearForm) -> bool:
        """Whether every unknown is an integer."""
        return all(self.is_integer(monomial.unknown) for monomial in form.monomials)

    def numeric_variable(self, name: str, is_integer: bool) -> LinearForm:
        """The integer or rational variable of this name.

        Those two are different variables. A model, which goes by names, gives both one value. That
        limits only which assignments can be written down as models.
        """
        return self._unknown(NumericVariable(name, is_integer), is_integer)

    def numeric_ite(
        self, condition: Formula, then: LinearForm, otherwise: LinearForm
    ) -> LinearForm:
        """If, then, else, as for formulas. It is an integer if both branches are."""
        if condition < 0:
            return self.numeric_ite(-condition, otherwise, then)
        if condition == TRUE or then == otherwise:
            return then
        is_integer = self.is_whole(then) and self.is_whole(otherwise)
        return self._unknown(NumericIte(condition, then, otherwise), is_integer)

    def floor(self, argument: LinearForm) -> LinearForm:
        """The greatest integer that is not above the argument."""
        if argument.is_number():
            return LinearForm((), argument.constant // argument.denominator, 1)
        if self.is_whole(argument):
            return argument
        return self._unknown(Floor(argument), is_integer=True)

    def application(self, function: FunctionSymbol, arguments: list[LinearForm]) -> LinearForm:
        """The function's value at the arguments. It is an integer if all of its values are."""
        return self._unknown(Application(function, arguments), function.is_integer)

    def _unknown(self, node: Node, is_integer: bool) -> LinearForm:
        """The form 1·node, for a numeric node. `is_integer` vouches that it is always whole."""
        return LinearForm((Monomial(1, self._number_of(node, is_integer)),), 0, 1)
