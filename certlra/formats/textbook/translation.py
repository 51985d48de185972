"""Textbook notation to SMT-LIB."""

import re

from certlra.formats.textbook.reader import TextbookProblem
from certlra.formats.translation import declarations, smtlib_text, variables_of


def translate(problem: TextbookProblem, lines: list[str]) -> tuple[str, str]:
    """The declarations, and then a text that has one line for each line of the source."""
    objectives = [term for _, term in problem.objectives.values()]
    sorts = variables_of([*objectives, *problem.formulas.values()])
    sorts.update(dict.fromkeys(problem.integers, "Int"))
    sorts = {name: sorts[name] for name in sorted(sorts, key=_natural_order)}
    body = []
    for number, line in enumerate(lines, 1):
        if number in problem.formulas:
            body.append(f"(assert {smtlib_text(problem.formulas[number])})")
        elif number in problem.objectives:
            sense, term = problem.objectives[number]
            body.append(f"({sense} {smtlib_text(term)})")
        else:
            body.append("; " + line.strip().lstrip("# ") if line.strip() else "")
    body.append("(check-sat)\n(get-objectives)" if objectives else "(check-sat)")
    has_floors = any("(to_int " in line for line in body if line.startswith("("))
    logic = "QF_LIRA" if problem.integers or has_floors else "QF_LRA"
    return f"(set-logic {logic})\n{declarations(sorts)}", "\n".join(body) + "\n"


def _natural_order(name: str) -> list[tuple[int, str]]:
    """x2 comes before x10."""
    return [(len(part) if part.isdigit() else 0, part) for part in re.split("([0-9]+)", name)]
