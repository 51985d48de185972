"""The two queries of each stage. If both are unsat, its result R is equivalent to "some x has F".

1. F and not R. So wherever some x has F, R holds.
2. R, x = w and not F. So wherever R holds, the witness w is an x that has F.

Neither says anything unless R is free of x, and some x has x = w. So R and the terms of w are
defined before x is declared, and the checker refuses the script if one of them mentions it, or has
the wrong sort. A term of w may take as arguments the variables that are set before its own.

For "every x has F", both F and R are negated, and w is a counterexample.
"""

from dataclasses import dataclass

from certlra.expressions import Expression, Formula, Term, subexpressions
from certlra.formats.equivalence.printing import sorted_text
from certlra.formats.equivalence.stages import Closing, Opening, QuantifierStage, Staging
from certlra.formats.smtlib.printing import application_text, symbol_text

HEADING = """\
; The problem's assertions are given names, and none is asserted. Each result has two queries.
; The first is unsat if the result loses no point, and the second if it adds none.
"""


@dataclass
class Choice:
    """If this is the first in its list whose condition holds, these variables are set in turn."""

    condition: Formula
    values: list[tuple[Expression, Expression]]


@dataclass
class Claim:
    """Each list of the witness sets variables of its own. One that is not set may have any value.

    The helpers are further integers that the witness may set.
    """

    result: Formula
    witness: list[list[Choice]]
    helpers: list[str]


def script(staging: Staging, claims: dict[QuantifierStage, Claim]) -> str:
    lines: list[str] = []
    witnesses: dict[QuantifierStage, _Witness] = {}
    for piece in staging.pieces:
        if isinstance(piece, Opening):
            stage, claim = piece.stage, claims[piece.stage]
            if not all(staging.mark in name for name in claim.helpers):
                raise ValueError("the name of a helper could have a meaning in the script")
            witnesses[stage] = _Witness(stage, claim)
            lines.append(f"(define-const {stage.result} Bool {sorted_text(claim.result)})")
            lines += witnesses[stage].definitions()
            lines += [f"(declare-const {symbol_text(name)} Int)" for name in claim.helpers]
        elif isinstance(piece, Closing):
            lines += _queries(piece.stage, witnesses[piece.stage].formulas)
        else:
            lines.append(piece)
    return HEADING + "\n".join(lines) + "\n"


def _queries(stage: QuantifierStage, witness: list[str]) -> list[str]:
    formula, result = stage.formula, stage.result
    not_formula, not_result = f"(not {formula})", f"(not {result})"
    if stage.is_universal:
        formula, not_formula, result, not_result = not_formula, formula, not_result, result
    queries = [[formula, not_result], [result, *witness, not_formula]]
    return ["(check-sat-assuming (\n  " + "\n  ".join(query) + "))" for query in queries]


class _Witness:
    """Whatever the variables of outer stages are, some values of its own make its formulas true."""

    def __init__(self, stage: QuantifierStage, claim: Claim) -> None:
        self.prefix = f"{stage.result}w"
        self.unset = stage.sorts | dict.fromkeys(claim.helpers, "Int")
        self.names: dict[str, str] = {}  # by the rest of the definition
        self.texts: dict[int, tuple[str, list[str]]] = {}  # by expression: with its variables
        self.formulas = [self._list(choices) for choices in claim.witness]

    def definitions(self) -> list[str]:
        return [f"(define-fun {name} {rest})" for rest, name in self.names.items()]

    def _list(self, choices: list[Choice]) -> str:
        text = "\n  ".join(
            f"(ite {self._call(choice.condition, 'Bool', {})} {self._settings(choice)}"
            for choice in choices
        )
        for name in {variable._name for choice in choices for variable, _ in choice.values}:
            del self.unset[name]
        return f"{text} true{')' * len(choices)}"

    def _settings(self, choice: Choice) -> str:
        earlier: dict[str, str] = {}
        equalities = []
        for variable, value in choice.values:
            name = variable._name
            if name in earlier or name not in self.unset:
                raise ValueError(f"the witness may not set {name!r} here")
            is_real = isinstance(variable, Term) and not variable._is_integer
            call = self._call(value, self.unset[name], earlier, is_real)
            equalities.append(f"(= {symbol_text(name)} {call})")
            earlier[name] = self.unset[name]
        return application_text("and", equalities, "true")

    def _call(
        self, value: Expression, sort: str, earlier: dict[str, str], is_real: bool = False
    ) -> str:
        """Of a function that is defined to be the value, given the earlier variables in it."""
        key = 2 * id(value) + is_real
        if key not in self.texts:
            names = dict.fromkeys(part._name for part in subexpressions([value]) if part._name)
            self.texts[key] = sorted_text(value, is_real), list(names)
        text, used = self.texts[key]
        given = {symbol_text(name): earlier[name] for name in used if name in earlier}
        parameters = " ".join(f"({symbol} {its_sort})" for symbol, its_sort in given.items())
        rest = f"({parameters}) {sort} {text}"
        function = self.names.setdefault(rest, f"{self.prefix}{len(self.names) + 1}")
        return f"({function} {' '.join(given)})" if given else function
