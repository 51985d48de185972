"""Finds what a query has that was set aside, and says where it is."""

from typing import Final

from certlra.formats.smtlib.symbols import RECURSIVE
from certlra.support.arrays import WordMap
from certlra.terms.table import TermLit, Terms

MOST_LINES_LISTED: Final = 3


def opaque_subjects(
    terms: Terms, opaque: dict[str, str], literals: list[TermLit], visits: WordMap
) -> list[str]:
    """What the opaque terms at or below some literals are about, if they were not yet visited."""
    names = [terms.items[index].name for index in terms.visit(literals, visits)]
    return list(dict.fromkeys([opaque[name] for name in names if name in opaque]))


def set_aside(
    terms: Terms,
    opaque: dict[str, str],
    statements: list[tuple[list[TermLit], int]],
    recursive: list[int],
) -> str:
    """Empty if nothing was. A statement is some literals and their line, or 0 if it has none.

    `recursive` has the line of each such definition, which is an axiom even if it is never used.
    """
    places: dict[str, list[int]] = {RECURSIVE: recursive.copy()} if recursive else {}
    visits = WordMap(0)
    for literals, line in statements:
        for subject in opaque_subjects(terms, opaque, literals, visits):
            places.setdefault(subject, []).append(line)
    return "; ".join([subject + _where(lines) for subject, lines in places.items()])


def _where(places: list[int]) -> str:
    lines = [str(line) for line in sorted(set(places)) if line > 0]
    if len(lines) <= 1:
        return f" (line {lines[0]})" if lines else ""
    if len(lines) > MOST_LINES_LISTED + 1:
        lines[MOST_LINES_LISTED:] = [f"{len(lines) - MOST_LINES_LISTED:,} more"]
    return f" (lines {', '.join(lines[:-1])} and {lines[-1]})"
