"""SMT-LIB to expressions, by the solver's own reader."""

import os
from fractions import Fraction
from functools import partial, reduce
from itertools import pairwise
from typing import Any, NoReturn

from certlra.formats.smtlib.builder import TermBuilder
from certlra.formats.smtlib.commands import QUERIES
from certlra.formats.smtlib.operators import Operators
from certlra.formats.sources import Source
from certlra.formats.text import read_text
from certlra.session.driver import Session, Turn
from certlra.support.budget import Budget
from certlra.support.digits import long_numbers
from certlra.support.errors import InputError
from certlra.terms.assertions import Aim
from certlra.terms.linear import Linear
from certlra.z3 import operators as op
from certlra.z3.building import Abs, And, Const, Distinct, Implies, Not, Or, Product, Sum, Xor
from certlra.z3.expressions import (
    ExprRef,
    IntNumRef,
    arithmetic,
    cast,
    choice,
    node,
    numeral,
    pair,
    truth,
)
from certlra.z3.goals import Aspiration
from certlra.z3.rewriting import simplify
from certlra.z3.smtlib import quoted
from certlra.z3.sorts import (
    BOOL,
    INT,
    REAL,
    Context,
    FuncDeclRef,
    SortRef,
    declaration,
    declared_sort,
)
from certlra.z3.vectors import AstVector
from certlra.z3.z3types import Z3Exception, outside_the_logic

GIVEN = "<decls>"  # the name of the text that declares what the caller gives
RELATIONS = {"=": op.EQ, "<=": op.LE, "<": op.LT, ">=": op.GE, ">": op.GT}
FROM_THE_LEFT = {
    "-": op.SUB,
    "/": op.DIV,
    "div": op.DIV,
    "mod": op.MOD,
    "^": op.POWER,
    "**": op.POWER,
}
FUNCTIONS: dict[str, Any] = {
    "not": Not,
    "and": And,
    "or": Or,
    "distinct": Distinct,
    "ite": choice,
    "+": Sum,
    "*": Product,
    "abs": Abs,
    "xor": lambda *parts: reduce(Xor, parts),
    "=>": lambda *parts: reduce(lambda later, premise: Implies(premise, later), reversed(parts)),
    "rem": lambda dividend, k: choice(k >= 0, dividend % k, -(dividend % k)),
    "to_real": lambda term: _real(term),
    "to_int": lambda term: node(op.TO_INT, INT, (_real(term),)),
    "is_int": lambda term: node(op.IS_INT, BOOL, (_real(term),)),
}


class ParsedScript:
    """What a text leaves in force."""

    def __init__(self) -> None:
        self.assertions = AstVector()
        self.aspirations: list[Aspiration] = []
        self.options: dict[str, str] = {}


class ScriptReader:
    """A text may use the names that earlier ones declared. Queries are passed over."""

    def __init__(self) -> None:
        self.sorts: dict[str, SortRef] = {"Bool": BOOL, "Int": INT, "Real": REAL}
        self.given: dict[str, Any] = {}  # constants and functions, by name
        self.session: Session | None = None

    def declare(self, sorts: dict[str, SortRef], decls: dict[str, Any]) -> None:
        """Give names a meaning ahead of the text."""
        functions = [each.decl() if isinstance(each, ExprRef) else each for each in decls.values()]
        used = {sort for function in functions for sort in (*function._domain, function._sort)}
        unnamed = used.difference(sorts.values(), self.sorts.values())
        named = {f"|{name}|": s for name, s in ({s._name: s for s in unnamed} | sorts).items()}
        lines = [
            f"(define-sort {name} () {sort})"
            if sort in (BOOL, INT, REAL)
            else f"(declare-sort {name} 0)"
            for name, sort in named.items()
        ]
        self.sorts |= named
        for name, function in zip(decls, functions, strict=True):
            domain = " ".join(map(self.sort_text, function._domain))
            lines.append(
                f"(declare-fun {quoted(name)} ({domain}) {self.sort_text(function._sort)})"
            )
            self.given[name] = function
        self.read(GIVEN, "\n".join(lines))

    def read_file(self, path: str | os.PathLike[str]) -> ParsedScript:
        try:
            text = read_text(os.fspath(path), exact=True)
        except InputError as error:
            raise Z3Exception(str(error)) from None
        return self.read(os.fspath(path), text)

    def read(self, name: str, text: str) -> ParsedScript:
        if self.session is None:
            self.session = Session(Budget(), Budget(), notation=partial(_Expressions, self))
            self.session.admit_functions()
        script = ParsedScript()
        try:
            with long_numbers():
                for turn in self.session.run(Source(name, text).lexer(), passes_over=QUERIES):
                    self._follow(turn, script)
                stack = self.session.context.stack
                script.assertions += [assertion.written for assertion in stack.assertions]
                groups = {aim: group for group, aim in stack.soft_groups.items()}
                for aim in stack.aims:
                    script.aspirations += _aspirations(aim, groups.get(aim, ""))
        except InputError as error:
            raise Z3Exception(str(error)) from None
        finally:
            self.session.context.stack.clear()
        return script

    def sort(self, text: str) -> SortRef:
        """The solver's reader has the name of a declared one between bars."""
        if text not in self.sorts:
            self.sorts[text] = declared_sort(text.replace("|", ""))
        return self.sorts[text]

    def sort_text(self, sort: SortRef) -> str:
        return next(text for text, each in self.sorts.items() if each is sort)

    def _follow(self, turn: Turn, script: ParsedScript) -> None:
        assert self.session is not None
        context, command = self.session.context, turn.command
        if turn.name == "set-option" and "priority" in command.tokens[turn.items[0]].lower():
            script.options["priority"] = context.options.values[":opt.priority"].strip('"|')
        if turn.name == "declare-fun" and command.file != GIVEN:
            symbol, symbols = command.symbol(turn.items[0]), context.symbols
            if (function := symbols.functions.get(symbol)) is not None:
                domain = tuple(map(self.sort, function.parameters.values()))
                name = symbols.variable_name(symbol)
                self.given[name] = declaration(name, domain, self.sort(function.sort))


class _Expressions(TermBuilder[Any]):
    """It is given only terms that the solver's own builder has accepted."""

    def __init__(self, reader: ScriptReader, operators: Operators) -> None:
        super().__init__()
        self.admits_functions = True
        self.reader = reader
        self.operators = operators

    def variable(self, name: str, sort: str) -> Any:
        given: FuncDeclRef | None = self.reader.given.get(name)
        if given is not None and not given._domain:
            return given()
        return Const(name, self.reader.sort(sort))

    def literal(self, token: str) -> Any:
        value = self.operators.literal(token)
        if not isinstance(value, Linear):
            return None if value is None else truth(token.strip("|") in ("true", "and"))
        number = Fraction(value.constant, value.denominator)
        return numeral(number, INT if value.has_int_sort else REAL)

    def apply(self, name: str, values: list[Any]) -> Any:
        if name == "/" or any(value._sort is REAL for value in values):
            values = [_real(value) if value._sort is INT else value for value in values]
        are_numbers = all(value._kind == op.NUMERAL for value in values)
        if name == "-" and len(values) == 1:
            return simplify(-values[0]) if are_numbers else -values[0]
        if name in RELATIONS:
            links = [node(RELATIONS[name], BOOL, pair(*sides)) for sides in pairwise(values)]
            return And(links) if len(links) > 1 else links[0]
        if name not in FROM_THE_LEFT:
            return FUNCTIONS[name](*values)
        term = reduce(partial(arithmetic, FROM_THE_LEFT[name]), values)
        return simplify(term) if are_numbers and name == "/" else term

    def application(self, function: str, sort: str, values: list[Any]) -> Any:
        return self.reader.given[function](*values)

    def opaque(self, words: list[str], subject: str, values: list[Any]) -> NoReturn:
        raise outside_the_logic(subject)

    def sort_of(self, value: Any) -> str:
        return self.reader.sort_text(value._sort)

    def is_divisible(self, value: Any, divisor: int) -> Any:
        return value % divisor == 0

    def call_key(self, values: list[Any]) -> object:
        return tuple([value._id for value in values])

    def coerced(self, value: Any, sort: str) -> Any:
        return _real(value) if sort == "Real" else value


def _real(term: ExprRef) -> Any:
    return numeral(term._payload, REAL) if isinstance(term, IntNumRef) else cast(term, REAL)


def _aspirations(aim: Aim, group: str) -> list[Aspiration]:
    if isinstance(aim.written, ExprRef):
        return [Aspiration("maximize" if aim.objective().maximises else "minimize", aim.written)]
    found = []
    for penalty in aim.penalties:  # it is `If(formula, 0, 1)`, times any weight
        assert isinstance(penalty.written, ExprRef)
        *weight, broken = (
            penalty.written._args if penalty.written._kind == op.MUL else [penalty.written]
        )
        formula = (broken._args[0] if broken._kind == op.TO_REAL else broken)._args[0]
        found.append(
            Aspiration("assert-soft", formula, simplify(*weight)._payload if weight else 1, group)
        )
    return found


def parse_smt2_string(
    s: str,
    sorts: dict[str, SortRef] | None = None,
    decls: dict[str, Any] | None = None,
    ctx: Context | None = None,
) -> AstVector:
    reader = ScriptReader()
    reader.declare(sorts or {}, decls or {})
    return reader.read("<string>", s).assertions


def parse_smt2_file(
    f: str | os.PathLike[str],
    sorts: dict[str, SortRef] | None = None,
    decls: dict[str, Any] | None = None,
    ctx: Context | None = None,
) -> AstVector:
    reader = ScriptReader()
    reader.declare(sorts or {}, decls or {})
    return reader.read_file(f).assertions
