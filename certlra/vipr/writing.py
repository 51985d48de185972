"""Writes an optimum or an infeasibility in VIPR."""

from fractions import Fraction

from certlra.analysis.claims import fraction
from certlra.certificate.reading import Section
from certlra.session.context import Context
from certlra.support.errors import InputError
from certlra.terms.linear import constant
from certlra.terms.objectives import OPTIMAL, Objective
from certlra.terms.rational import ZERO
from certlra.vipr.replay import Replay
from certlra.vipr.rows import Rows


def sole_objective(name: str, context: Context) -> Objective:
    """That of a query with none is zero."""
    objectives = context.stack.objectives()
    if any(objective.is_soft_group for objective in objectives):
        raise InputError(f"{name}: VIPR has no form for soft constraints")
    if len(objectives) > 1:
        cause = "VIPR has no form for several objectives, whether lexicographic or box"
        raise InputError(f"{name}: {cause}")
    return objectives[0] if objectives else Objective(constant(ZERO), False)


def vipr_text(name: str, context: Context, sections: list[Section]) -> str:
    section, objective = sections[0], sole_objective(name, context)
    if section.answer not in (OPTIMAL, "infeasible", "unsat", "sat"):
        raise InputError(f"{name}: VIPR has no form for the answer {section.answer}")
    rows = Rows(name, context)
    shift = fraction(objective.term.offset())
    value = (fraction(section.value) if section.value else Fraction(0)) - shift
    Replay(rows, section, objective, value).finish()
    integers = [
        str(i) for variable, i in rows.columns.items() if context.terms.items[variable].is_integer
    ]
    lines = [f"% The objective has the constant {shift}, which VIPR leaves out."] if shift else []
    lines += [
        "VER 1.0",
        f"VAR {len(rows.names)}",
        *rows.names,
        f"INT {len(integers)}",
        " ".join(integers),
    ]
    lines += [f"OBJ {'max' if objective.maximises else 'min'}", rows.sparse(objective.term)]
    lines += [f"CON {len(rows.constraints)} {rows.bounds}", *rows.constraints]
    if section.answer in (OPTIMAL, "sat"):
        values = [(i, section.model.numbers.get(v, ZERO)) for v, i in rows.columns.items()]
        pairs = [f"  {column} {number}" for column, number in values if number.numerator != 0]
        lines += [f"RTP range {value} {value}", "SOL 1", f"best {len(pairs)}{''.join(pairs)}"]
    else:
        lines += ["RTP infeas", "SOL 0"]
    return "\n".join([*lines, f"DER {len(rows.derivations)}", *rows.derivations, ""])
