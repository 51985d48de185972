"""A witness as one term for each variable, over the kept variables alone."""

from copy import copy

from certlra.expressions import Expression, Formula, Term, as_formula, as_term, subexpressions
from certlra.formats.equivalence.queries import Choice, Claim


def closed_forms(claim: Claim) -> dict[str, Expression]:
    """Of the variables that it sets. Where the result holds, so does some choice of each list."""
    forms: dict[str, Expression] = {}
    for choices in claim.witness:
        for choice in reversed(choices):
            for name, value in _values(choice).items():
                later = forms.get(name, value)
                kind = Term if isinstance(value, Term) else Formula
                is_same = later is value
                forms[name] = value if is_same else kind("ite", choice.condition, value, later)
    return {name: form for name, form in forms.items() if name not in claim.helpers}


def any_value(variable: Expression) -> Expression:
    return as_term(0) if isinstance(variable, Term) else as_formula(False)


def _values(choice: Choice) -> dict[str, Expression]:
    values: dict[str, Expression] = {}
    for variable, value in choice.values:
        copies: dict[int, Expression] = {}
        for part in subexpressions([value]):
            copies[id(part)] = values.get(part._name, part) if part._name else part
            operands = tuple(copies[id(operand)] for operand in part._operands)
            if any(new is not old for new, old in zip(operands, part._operands, strict=True)):
                copies[id(part)] = copy(part)
                copies[id(part)]._operands = operands
        values[variable._name] = copies[id(value)]
    return values
