"""The checker, called on text."""

from certlra_check import Script, verify_section


def verdict(problem, section):
    """The line printed for the last query. `section` may have `;` for a line end."""
    query = list(Script("problem").queries(problem))[-1]
    return ": ".join(verify_section(query, section.replace(";", "\n").split("\n")))
