"""The witnesses of an elimination, as text."""

from certlra.analysis.witnesses import closed_forms
from certlra.expressions import Expression, Term, subexpressions
from certlra.formats.equivalence.printing import sorted_text
from certlra.formats.equivalence.queries import Choice, Claim
from certlra.formats.equivalence.stages import QuantifierStage
from certlra.formats.smtlib.printing import printable, symbol_text
from certlra.formats.text import tidied
from certlra.formats.textbook.printing import text_of


def witness_lines(claims: dict[QuantifierStage, Claim]) -> list[str]:
    """Case by case, in textbook notation. A value may use those above it."""
    lines: list[str] = []
    for stage, claim in reversed(claims.items()):
        if not stage.sorts:
            continue
        lines += ["", _title(stage)]
        for choices in claim.witness:
            for number, choice in enumerate(choices, 1):
                start, indent = "if" if number == 1 else "else if", "  " * min(len(choices), 2)
                if len(choices) > 1:
                    is_last = number == len(choices)
                    lines.append("  else" if is_last else f"  {start} {text_of(choice.condition)}")
                lines += [indent + line for line in _settings(choice, claim) or ["any values"]]
        unset = _unset(stage, claim)
        if claim.result._operator == ("true" if stage.is_universal else "false"):
            lines.append("  there is none")
        elif unset:
            lines.append(printable(tidied(f"  any value of {', '.join(unset)}")))
    return lines


def witness_definitions(claims: dict[QuantifierStage, Claim]) -> list[str]:
    """In SMT-LIB, each over the variables outside its stage."""
    lines: list[str] = []
    for stage, claim in reversed(claims.items()):
        lines += [f"; {_title(stage)}"] if stage.sorts else []
        forms = closed_forms(claim)
        for variable in _variables(claim).values():
            if variable._name in forms:
                is_real = isinstance(variable, Term) and not variable._is_integer
                sort = "Real" if is_real else "Int" if variable._is_integer else "Bool"
                text = sorted_text(forms[variable._name], is_real)
                lines.append(f"(define-fun {symbol_text(variable._name)} () {sort} {text})")
        if unset := _unset(stage, claim):
            lines.append(printable(tidied(f"; any value of {', '.join(unset)}")))
    return lines


def _title(stage: QuantifierStage) -> str:
    if stage.line == 0:
        return "A solution, wherever the result holds:"
    if stage.is_universal:
        return f"A counterexample, wherever the forall on line {stage.line} is false:"
    return f"A solution, wherever the exists on line {stage.line} is true:"


def _variables(claim: Claim) -> dict[str, Expression]:
    choices = [choice for choices in claim.witness for choice in choices]
    return {variable._name: variable for choice in choices for variable, _ in choice.values}


def _unset(stage: QuantifierStage, claim: Claim) -> list[str]:
    variables = _variables(claim)
    return [name for name in stage.sorts if name not in variables]


def _settings(choice: Choice, claim: Claim) -> list[str]:
    """Without the helpers that only the proof needs."""
    used: set[str] = set()
    lines: list[str] = []
    for variable, value in reversed(choice.values):
        if variable._name in used or variable._name not in claim.helpers:
            used.update(part._name for part in subexpressions([value]))
            lines.append(f"{text_of(variable)} = {text_of(value)}")
    return lines[::-1]
