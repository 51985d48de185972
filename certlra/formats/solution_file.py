"""Writes a solution in the format of MIPLIB, which HiGHS, SCIP and Gurobi read."""

from certlra.formats.decimals import decimal_text
from certlra.terms.rational import Rational

DIGITS = 25  # well past a double's, so that a reader loses only what it must
INFEASIBLE_TEXT = "=infeas=\n"


def solution_text(objective: Rational, values: dict[str, Rational]) -> str:
    """Raises ValueError for a name that would not be read back."""
    lines = [f"=obj= {decimal_text(objective, DIGITS)}"]
    for name, value in values.items():
        if not name or " " in name or not name.replace("\xa0", " ").isprintable():
            raise ValueError(f"a solution file has no way to write the name {name!r}")
        lines.append(f"{name} {decimal_text(value, DIGITS)}")
    return "\n".join([*lines, ""])
