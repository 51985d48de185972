"""Quantifier elimination on a script: its stages are solved in turn, and then all are checked."""

from collections.abc import Collection
from dataclasses import dataclass

from certlra.analysis.phrasing import Phrasing
from certlra.elimination.cases import SolvedCase
from certlra.formats.equivalence.queries import Choice, Claim, script
from certlra.formats.equivalence.stages import Closing, QuantifierStage, Staging
from certlra.formats.smtlib.commands import commands, parse
from certlra.formats.smtlib.symbols import DEFINED
from certlra.formats.sources import Source
from certlra.quantifiers.conjunctions import Shadow
from certlra.quantifiers.covering import Eliminator
from certlra.quantifiers.parts import Solution
from certlra.quantifiers.proofs import nothing_added, nothing_lost
from certlra.session.answers import Evidence
from certlra.session.certified import Certificate, checked
from certlra.session.certifier import INPUT_ERRORS
from certlra.session.context import Context
from certlra.support.budget import Budget
from certlra.support.errors import InputError, NotConjunctionError
from certlra.terms.linear import Linear, TermIndex, variable
from certlra.terms.table import FALSE, TermLit

ROUNDING_OPERATORS = ("mod", "div", "to_int", "to_real")  # whose names a script may take


@dataclass
class VerifiedClaims:
    """Verified claims, innermost first. The last is about the whole. `literal` is its result."""

    claims: dict[QuantifierStage, Claim]
    certificate: Certificate
    context: Context
    phrasing: Phrasing
    literal: TermLit
    shadow: Shadow | None  # if Fourier-Motzkin found it

    def whole(self) -> Claim:
        return list(self.claims.values())[-1]


class Eliminating:
    """The context is that of the source at its first query. `keep` has symbols of its variables."""

    def __init__(
        self,
        source: Source,
        context: Context,
        keep: Collection[str],
        budget: Budget,
        is_universal: bool = False,
    ) -> None:
        self.name = source.name
        self.keep = keep
        self.budget = budget
        self.staging = Staging(source.lexer(), keep, is_universal)
        self.stages = [each.stage for each in self.staging.pieces if isinstance(each, Closing)]
        self.context = context if len(self.stages) == 1 else Context(budget, budget)
        self.eliminator = Eliminator(self.context.terms, self.staging.mark, budget)
        self.solutions: dict[QuantifierStage, Solution] = {}
        self.shadow: Shadow | None = None
        self.phase = "eliminating"

    def progress(self) -> str:
        phase = "shortening" if self.eliminator.is_shortening else self.phase
        if len(self.solutions) < len(self.stages) - 1:
            phase += f" quantifier {len(self.solutions) + 1} of {len(self.stages) - 1}"
        return f"{phase}, {self.eliminator.cases:,} cases" if self.eliminator.cases else phase

    def run(self) -> VerifiedClaims:
        if len(self.stages) == 1:
            self._solve_whole()
        else:
            self._solve_stages()
        self.phase, terms = "proving", self.context.terms
        found = [
            Evidence(terms, prove(terms, solution, self.budget), [], [])
            for solution in self.solutions.values()
            for prove in (nothing_lost, nothing_added)
        ]
        names = self.context.symbols.variable_names
        phrasing = Phrasing(terms, {name: symbol for symbol, name in names.items()})
        claims = {stage: self._claim(stage, phrasing) for stage in self.stages}
        self.phase = "checking"
        certificate = self._checked(script(self.staging, claims), found)
        result = self._result(self.staging.whole)
        return VerifiedClaims(claims, certificate, self.context, phrasing, result, self.shadow)

    def _checked(self, problem: str, found: list[Evidence]) -> Certificate:
        try:
            return checked(problem, found, self.budget)
        except INPUT_ERRORS:
            for name in ROUNDING_OPERATORS:
                if name in self.context.symbols.names and f"({name} " in problem:
                    cause = f"the result or its witness needs the operator {name!r}"
                    cause += ", so the problem must use another name for its own"
                    raise InputError(f"{self.name}: {cause}") from None
            raise

    def _solve_whole(self) -> None:
        stage, context = self.staging.whole, self.context
        if not stage.is_universal:
            try:
                kept = self._variables(self.keep)
                self.shadow = Shadow(context.terms, context.stack.literals, kept, self.budget)
                self.solutions[stage] = self.shadow.solution()
                return
            except NotConjunctionError:
                pass
        self._solve(stage, context.terms.conjunction(context.stack.literals))

    def _solve_stages(self) -> None:
        context = self.context
        for piece in self.staging.pieces:
            self.budget.poll()
            if isinstance(piece, str):
                for command in commands(Source(self.name, piece).lexer()):
                    context.execute(command, *parse(command))
            elif isinstance(piece, Closing):
                formula = context.symbols.value(piece.stage.formula)
                assert isinstance(formula, int)
                self._solve(piece.stage, formula)
                context.symbols.add(piece.stage.result, self._result(piece.stage), DEFINED)

    def _solve(self, stage: QuantifierStage, formula: TermLit) -> None:
        variables = self._variables(stage.sorts)
        self.solutions[stage] = self.eliminator.solve(formula ^ stage.is_universal, variables)

    def _result(self, stage: QuantifierStage) -> TermLit:
        return self.solutions[stage].result ^ stage.is_universal

    def _variables(self, symbols: Collection[str]) -> set[TermIndex]:
        values = [self.context.symbols.value(symbol) for symbol in symbols]
        return {
            value.lone_variable() if isinstance(value, Linear) else value >> 1
            for value in values
            if value is not None
        }

    def _claim(self, stage: QuantifierStage, phrasing: Phrasing) -> Claim:
        solution, terms = self.solutions[stage], self.context.terms
        parts = [] if solution.result == FALSE else solution.parts
        witness = [[self._choice(case, phrasing) for case in part.witness] for part in parts]
        helpers = [terms.items[index].name for index in solution.helpers]
        return Claim(phrasing.formula(self._result(stage)), witness, helpers)

    def _choice(self, case: SolvedCase, phrasing: Phrasing) -> Choice:
        self.budget.poll()
        choice = Choice(phrasing.formula(self.context.terms.conjunction(case.condition)), [])
        for truth in case.truths:
            choice.values.append((phrasing.formula(truth & ~1), phrasing.formula(truth & 1)))
        for index, value in case.values():
            choice.values.append((phrasing.number(variable(index)), phrasing.number(value)))
        return choice
