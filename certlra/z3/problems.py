"""The SMT-LIB script that the solver and the checker are both given. This translation is trusted.

A declared sort becomes Int, which changes no answer where there are no quantifiers. An enumeration
of n values becomes the integers from 0 to n - 1.
"""

from collections.abc import Sequence

from certlra.formats.smtlib.builder import OPERATORS
from certlra.formats.smtlib.printing import RESERVED, symbol_text
from certlra.z3 import operators as op
from certlra.z3.expressions import GROUND, OPEN, ExprRef
from certlra.z3.rewriting import simplify
from certlra.z3.smtlib import Writer
from certlra.z3.sorts import BOOL, REAL, DatatypeSortRef, FuncDeclRef, SortRef
from certlra.z3.z3types import outside_the_logic

BUILT_IN = RESERVED | {*OPERATORS, "true", "false"}
LONGEST_EXCERPT = 80


class ProblemWriter(Writer):
    """`commands` lead to the state of the stack. A name lasts until its level is popped."""

    def __init__(self) -> None:
        super().__init__()
        self.commands: list[str] = []
        self.meanings: dict[str, FuncDeclRef | ExprRef] = {}  # by name, in order
        self.elements: set[FuncDeclRef] = set()  # the values of sorts that were ever written
        self._levels: list[tuple[int, int]] = []  # how many of each there were before a push

    def push(self) -> None:
        self._levels.append((len(self.commands), len(self.meanings)))
        self.commands.append("(push 1)\n")

    def pop(self) -> None:
        commands, meanings = self._levels.pop()
        del self.commands[commands:]
        while len(self.meanings) > meanings:
            del self.names[self.meanings.popitem()[1]._id]

    def state(self, verb: str, expression: ExprRef, attributes: str = "") -> None:
        self.commands.append(f"({verb} {self.term(expression)}{attributes})\n")

    def term(self, root: ExprRef) -> str:
        """Its text. What that needs is declared or defined first."""
        for part in self.shared_parts(root):
            body = self.text(part)
            name = self._new_name("shared", part)
            self.commands.append(f"(define-const {name} {_sort_text(part._sort)} {body})\n")
        return self.text(root)

    def symbol(self, function: FuncDeclRef) -> str:
        if function._id in self.names:
            return self.names[function._id]
        if function._index is not None:
            self.elements.add(function)
            return str(function._index)
        name, sort = self._new_name(function._name, function), function._sort
        domain = " ".join(map(_sort_text, function._domain))
        self.commands.append(f"(declare-fun {name} ({domain}) {_sort_text(sort)})\n")
        if isinstance(sort, DatatypeSortRef) and not domain:
            self.commands.append(f"(assert (<= 0 {name} {sort.num_constructors() - 1}))\n")
        return name

    def layout(self, part: ExprRef) -> Sequence[str | ExprRef]:
        kind, args, sort = part._kind, part._args, part._sort
        if kind == op.UNINTERPRETED and not args:
            return (self.symbol(part._payload),)
        if kind == op.POWER:
            return (_without_power(part),)
        if kind == op.MUL and not _is_linear(part):
            raise outside_the_logic(f"the product {_excerpt(part)} is not linear, so it")
        if kind in op.QUOTIENTS and not _is_nonzero_number(args[1]):
            raise outside_the_logic(f"{_excerpt(part)} divides by an unknown or by zero, so it")
        if kind in op.PSEUDO_BOOLEAN and not args:
            return (simplify(part),)
        pieces = super().layout(part)
        if kind == op.UNINTERPRETED and isinstance(sort, DatatypeSortRef):  # 0 if out of range
            return ["(let ((v ", *pieces, f")) (ite (<= 0 v {sort.num_constructors() - 1}) v 0))"]
        return pieces

    def _new_name(self, wish: str, meaning: FuncDeclRef | ExprRef) -> str:
        """z3py takes any name, and tells those of different sorts apart."""
        name = wish
        if not (wish.isascii() and wish.isprintable()) or "|" in wish or "\\" in wish:
            name = "".join(each if each.isascii() and each.isalnum() else "_" for each in wish)
        while not name or name in self.meanings or name in BUILT_IN:
            name += f"!{len(self.meanings)}"
        self.meanings[name], self.names[meaning._id] = meaning, symbol_text(name)
        return self.names[meaning._id]


def _sort_text(sort: SortRef) -> str:
    return sort._name if sort is BOOL or sort is REAL else "Int"


def _is_linear(product: ExprRef) -> bool:
    """The text joins the products within it to this one, so they are examined here too."""
    while product._kind == op.MUL:
        unknowns = [factor for factor in product._args if factor._openness == OPEN]
        if len(unknowns) != 1:
            return not unknowns
        product = unknowns[0]
    return True


def _is_nonzero_number(term: ExprRef) -> bool:
    value = simplify(term) if term._openness == GROUND else term
    return value._kind == op.NUMERAL and value._payload != 0


def _without_power(power: ExprRef) -> ExprRef:
    base, exponent = power._args
    if exponent._kind == op.NUMERAL and exponent._payload == 1:
        return base
    value: ExprRef = simplify(power) if power._openness == GROUND else power
    if value._kind != op.NUMERAL:
        raise outside_the_logic(f"the power {_excerpt(power)} is not linear, so it")
    return value


def _excerpt(expression: ExprRef) -> str:
    text = " ".join(str(expression).split())
    return text if len(text) <= LONGEST_EXCERPT else text[: LONGEST_EXCERPT - 3] + "..."
