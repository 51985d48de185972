"""Formulas in textbook notation, laid out for a person, and for the reader too."""

from collections.abc import Sequence

from certlra.expressions import Expression, Formula, textbook_layout
from certlra.formats.smtlib.printing import printable
from certlra.formats.text import tidied
from certlra.support.errors import GaveUpError
from certlra.support.traversal import render

LONGEST_DISJUNCTION = 50  # characters, on one line
LONGEST_LINE = 1_000_000
CHAINS = (">=<=", ">=<", "><=", "><")
Link = Sequence[str | Expression]


def text_of(expression: Expression) -> str:
    return _text([expression])


def lines_of(formula: Formula) -> list[str]:
    """One for each conjunct, and for each alternative of a long disjunction."""
    lines: list[str] = []
    for link in _links(formula._operands if formula._operator == "and" else [formula]):
        first = link[0]
        if isinstance(first, Formula) and first._operator == "or" and _is_long(first):
            lines.append(f"   {text_of(first._operands[0])}")
            lines += [f"or {text_of(alternative)}" for alternative in first._operands[1:]]
        else:
            lines.append(_text(link))
    return lines


def _text(link: Link) -> str:
    text = "".join(p if isinstance(p, str) else render(p, _layout, LONGEST_LINE + 1) for p in link)
    if len(text) > LONGEST_LINE:
        raise GaveUpError(
            f"a line of the result is past the limit of {LONGEST_LINE:,} characters. With "
            "--to smt2, a part that is repeated is written once"
        )
    return printable(tidied(text))


def _is_long(formula: Expression) -> bool:
    return len(render(formula, _layout, LONGEST_DISJUNCTION + 1)) > LONGEST_DISJUNCTION


def _links(conjuncts: Sequence[Expression]) -> list[Link]:
    """A lower bound and the upper bound after it, on the same term, become one chain."""
    links: list[Link] = []
    for before, conjunct in zip([None, *conjuncts], conjuncts, strict=False):
        are_bounds = before is not None and before._operator + conjunct._operator in CHAINS
        if before is not None and are_bounds and before._operands[0] is conjunct._operands[0]:
            links[-1] = [before._operands[1], f" {before._operator.replace('>', '<')} ", conjunct]
        else:
            links.append([conjunct])
    return links


def _layout(expression: Expression) -> list[str | Expression]:
    operator, operands = expression._operator, expression._operands
    if operator == "to_int":
        return ["\u230a", operands[0], "\u230b"]
    if operator not in ("and", "or"):
        return textbook_layout(expression)
    pieces: list[str | Expression] = []
    for link in _links(operands) if operator == "and" else [[each] for each in operands]:
        pieces += [f" {operator} ", *(["(", *link, ")"] if _is_compound(link) else link)]
    return pieces[1:]


def _is_compound(link: Link) -> bool:
    first = link[0]
    if not isinstance(first, Formula):
        return False
    if first._operator == "and":
        return len(_links(first._operands)) > 1
    is_iff = first._operator == "=" and isinstance(first._operands[0], Formula)
    return is_iff or first._operator in ("or", "xor", "=>")
