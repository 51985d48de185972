"""Reads textbook notation into expressions."""

import operator
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from itertools import accumulate
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedToken, v_args

from certlra.expressions import (
    And,
    Expression,
    Formula,
    Implies,
    Not,
    Or,
    Real,
    Term,
    as_formula,
    as_term,
    subexpressions,
)
from certlra.support.errors import InputError
from certlra.support.limits import MOST_DIGITS, MOST_NESTING, past_limit

RELATIONS: dict[str, Callable[[Term, Term], Any]] = {
    **dict.fromkeys(["<=", "\u2264", "\u2a7d"], operator.le),
    **dict.fromkeys([">=", "\u2265", "\u2a7e"], operator.ge),
    **dict.fromkeys(["=", "=="], operator.eq),
    **dict.fromkeys(["!=", "\u2260"], operator.ne),
    "<": operator.lt,
    ">": operator.gt,
}
ARITHMETIC = {
    "PLUS": operator.add,
    "MINUS": operator.sub,
    "TIMES": operator.mul,
    "DIVIDED": operator.truediv,
    "MODULO": operator.mod,
}
# What a person could mean in two ways.
AMBIGUOUS = [
    (
        r"(?<![\w.])[0-9]+,[0-9]",
        "a comma in a number: write 1.5 for a decimal, and 1000 for a thousand",
    ),
    (
        r"(?<![\w.])[0-9.]+[eE][-+]?[0-9]",
        "an exponent or a variable? Write 2000 for one, and 2 e3 for the other",
    ),
]


@dataclass
class TextbookProblem:
    """`formulas` and `objectives` are by line, and `integers` gives the line that declares each.

    `alternatives` has, for the line of a formula, the later lines that continue it with `or`.
    """

    formulas: dict[int, Formula] = field(default_factory=dict)
    objectives: dict[int, tuple[str, Term]] = field(default_factory=dict)
    integers: dict[str, int] = field(default_factory=dict)
    alternatives: dict[int, list[int]] = field(default_factory=dict)


@dataclass
class _Alternative:
    formula: Formula
    column: int | None


class _LineError(Exception):
    """Its arguments are the column and the cause."""


def read_textbook(name: str, text: str) -> TextbookProblem:
    problem = TextbookProblem()
    choices: dict[int, list[Formula]] = {}  # by the line of the first
    latest = 0  # the line of the latest statement
    for number, whole_line in enumerate(text.split("\n"), 1):
        line = whole_line.partition("#")[0].rstrip()
        try:
            statement = _read_line(line) if line else []
            if isinstance(statement, _Alternative) and latest not in problem.formulas:
                raise _LineError(statement.column, "there is no formula before this 'or'")
        except _LineError as error:
            column, cause = error.args
            pointer = " " * len(line[: column - 1].expandtabs()) + "^"
            shown = "".join(c if c.isprintable() else "?" for c in line.expandtabs())
            excerpt = f"\n  {shown}\n  {pointer}" if len(shown) < 200 else ""
            raise InputError(f"{name}:{number}:{column}: {cause}{excerpt}") from None
        if isinstance(statement, _Alternative):
            choices.setdefault(latest, [problem.formulas[latest]]).append(statement.formula)
            problem.alternatives.setdefault(latest, []).append(number)
            continue
        latest = number if line else latest
        if isinstance(statement, Formula):
            problem.formulas[number] = statement
        elif isinstance(statement, tuple):
            problem.objectives[number] = statement
        else:
            problem.integers.update(dict.fromkeys(statement, number))
    problem.formulas.update({first: Or(formulas) for first, formulas in choices.items()})
    if problem.integers:
        terms = [term for _, term in problem.objectives.values()]
        for part in subexpressions([*problem.formulas.values(), *terms]):
            part._is_integer = part._name in problem.integers
    return problem


def _read_line(line: str) -> Any:
    for pattern, cause in AMBIGUOUS:
        if match := re.search(pattern, line):
            raise _LineError(match.start() + 1, cause)
    if len(line) > MOST_NESTING:
        for column, depth in enumerate(accumulate((c == "(") - (c == ")") for c in line), 1):
            if depth > MOST_NESTING:
                raise _LineError(column, past_limit(MOST_NESTING, "levels of nesting"))
    try:
        return _parser().parse(line)
    except UnexpectedCharacters as error:
        if error.char in "^\u00b2\u00b3":
            raise _LineError(error.column, "a power is not linear") from None
        raise _LineError(error.column or 1, f"{error.char!r} has no meaning here") from None
    except UnexpectedToken as error:
        at_end = error.token.type == "$END"
        found = "the end of the line" if at_end else repr(str(error.token))
        column = len(line) + 1 if at_end else error.column or 1
        expected = _expected(error.expected, line[: column - 1])
        raise _LineError(column, f"expected {expected}, found {found}") from None


def _expected(terminals: set[str], before: str) -> str:
    if "NUMBER" in terminals:
        return "a number, a variable or '('"
    if before.split()[:1] == ["int"]:
        return "a variable" if "NAME" in terminals else "',' or the end of the line"
    if before.count("\u230a") > before.count("\u230b") and "_END_OF_FLOOR" in terminals:
        return "an operator or '\u230b'"
    is_open = before.count("(") > before.count(")")
    return "an operator or " + ("')'" if is_open else "the end of the line")


@cache
def _parser() -> Lark:
    # With the basic lexer a keyword is never a name, whatever would fit at its place.
    return Lark.open(
        "grammar.lark",
        rel_to=__file__,
        parser="lalr",
        lexer="basic",
        transformer=_TextbookBuilder(),
    )


@dataclass
class _Item:
    """An expression, and the column where it starts."""

    expression: Expression
    column: int | None

    def term(self) -> Term:
        if not isinstance(self.expression, Term):
            raise _LineError(self.column, "expected a term, found a formula")
        return self.expression

    def formula(self) -> Formula:
        if not isinstance(self.expression, Formula):
            raise _LineError(self.column, "expected a comparison such as x <= 1, found only a term")
        return self.expression


@contextmanager
def _blaming(column: int | None) -> Iterator[None]:
    try:
        yield
    except (TypeError, ValueError, ZeroDivisionError) as error:
        raise _LineError(column, str(error)) from None


@v_args(inline=True)
class _TextbookBuilder(Transformer[Token, Any]):
    """The parser calls these as it goes, so that nesting needs no recursion."""

    def constraint(self, item: _Item) -> Formula:
        return item.formula()

    def alternative(self, sign: Token, item: _Item) -> _Alternative:
        return _Alternative(item.formula(), sign.column)

    def integers(self, _: Token, *names: Token) -> list[str]:
        return [self.variable(name).expression._name for name in names]

    def objective(self, sense: Token, item: _Item) -> tuple[str, Term]:
        return sense.type.lower(), item.term()

    def connective(self, left: _Item, sign: Token, right: _Item) -> _Item:
        join = Implies if sign.type == "IMPLIES" else operator.eq
        return _Item(join(left.formula(), right.formula()), left.column)

    def disjunction(self, *items: _Item) -> _Item:
        return _Item(Or([item.formula() for item in items[::2]]), items[0].column)

    def conjunction(self, *items: _Item) -> _Item:
        return _Item(And([item.formula() for item in items[::2]]), items[0].column)

    def negate(self, sign: Token, item: _Item) -> _Item:
        return _Item(Not(item.formula()), sign.column)

    def chain(self, *items: Any) -> _Item:
        links = []
        for left, relation, right in zip(items[::2], items[1::2], items[2::2], strict=False):
            if RELATIONS[relation] is operator.ne and len(items) > 3:
                raise _LineError(relation.column, f"{relation} in a chain is ambiguous: use 'and'")
            links.append(RELATIONS[relation](left.term(), right.term()))
        return _Item(And(links), items[0].column)

    def arithmetic(self, left: _Item, sign: Token, right: _Item) -> _Item:
        with _blaming(sign.column):
            return _Item(ARITHMETIC[sign.type](left.term(), right.term()), left.column)

    def floor(self, sign: Token, item: _Item) -> _Item:
        return _Item(item.term().__floor__(), sign.column)

    def juxtaposed(self, left: _Item, right: _Item) -> _Item:
        with _blaming(right.column):
            return _Item(left.term() * right.term(), left.column)

    def sign(self, sign: Token, item: _Item) -> _Item:
        return _Item(-item.term() if sign.type == "MINUS" else item.term(), sign.column)

    def number(self, token: Token) -> _Item:
        if len(token) > MOST_DIGITS:
            raise _LineError(token.column, past_limit(MOST_DIGITS, "characters in a number"))
        return _Item(as_term(Fraction(token)), token.column)

    def variable(self, token: Token) -> _Item:
        with _blaming(token.column):
            return _Item(Real(str(token)), token.column)

    def truth(self, token: Token) -> _Item:
        return _Item(as_formula(token.type == "TRUE"), token.column)
