"""The steps of a refutation. Each becomes one call of one of the kernel's rules."""

from certlra_check.kernel.errors import InvalidError, PremiseError
from certlra_check.kernel.linear import Ratio
from certlra_check.kernel.notation import Final, final
from certlra_check.kernel.rules import (
    NOT_A_DEFINING_CLAUSE,
    NOT_A_HYPOTHESIS,
    Hypotheses,
    Premise,
    ProvedClause,
    assume,
    comb,
    define,
    resolve,
)
from certlra_check.readers.declarations import Declarations
from certlra_check.readers.words import Vocabulary, Word, is_compiled

NO_SLACK: Final = Ratio(0, 1)


@final
class StepReader:
    """Reads declarations and steps. `refutation` is an empty clause, once a step has proved one."""

    def __init__(self, hypotheses: Hypotheses) -> None:
        self.refutation: ProvedClause | None = None
        self._hypotheses = hypotheses
        self._vocabulary = Vocabulary(uses_codes=is_compiled())
        self._declarations = Declarations(hypotheses.terms, self._vocabulary)

    def read(self, kind: str, rest: str) -> None:
        """One line: its first word, and the text after that."""
        words = self._vocabulary.words(rest)
        if kind == "drop":
            self._drop(words)
            return
        label = words.pop(0) if words else self._vocabulary.word("")
        if kind not in ("resolve", "comb", "define", "assume"):
            self._declarations.declare(kind, label, words, rest)
        elif not label.text.isdigit() or label.clause is not None:
            raise InvalidError(f"{label.text!r} is not a new step number")
        elif kind == "resolve":
            self._resolve(label, words)
        elif kind == "comb":
            self._comb(label, words)
        elif kind == "define":
            self._define(label, words)
        else:
            self._assume(label, words)

    def _assume(self, label: Word, words: list[Word]) -> None:
        """assume STEP LITERAL"""
        formulas = self._declarations.literals(words[: self._place_of_colon(words)])
        if len(words) != 1 or len(formulas) != 1:
            raise InvalidError(NOT_A_HYPOTHESIS)
        self._keep(label, assume(self._hypotheses, formulas[0]), words)

    def _define(self, label: Word, words: list[Word]) -> None:
        """define STEP NAME : LITERAL ..."""
        colon = self._place_of_colon(words)
        literals = words[colon + 1 :]
        formulas = self._declarations.literals(literals)
        definition = self._declarations.definition(words[0]) if colon == 1 else None
        if definition is None:
            raise InvalidError(NOT_A_DEFINING_CLAUSE)
        self._keep(label, define(self._hypotheses, definition, formulas), literals)

    def _comb(self, label: Word, words: list[Word]) -> None:
        """comb STEP NUMBER PREMISE ... => CONCLUSION, and then perhaps slack NUMBER"""
        slack = NO_SLACK
        if len(words) >= 4 and words[-4].text == "=>" and words[-2].text == "slack":
            slack, words = words[-1].number(), words[:-2]
        if len(words) < 2 or len(words) % 2 == 1 or words[-2].text != "=>" or slack.numerator < 0:
            raise InvalidError("expected premises, '=>', a conclusion and no negative slack")
        premises = [self._premise(words[i], words[i + 1]) for i in range(0, len(words) - 2, 2)]
        conclusion = None if words[-1].text == "false" else self._declarations.row(words[-1])
        try:
            clause = comb(self._hypotheses, premises, slack, conclusion)
        except PremiseError as error:
            raise error.naming(self._literal_of(words[2 * error.position + 1]).text) from None
        self._keep(label, clause, [words[-1]])

    def _premise(self, number: Word, word: Word) -> Premise:
        """A multiplier and its PREMISE."""
        multiplier = number.number()
        return Premise(multiplier, self._declarations.row(self._literal_of(word)), word.clause)

    def _literal_of(self, premise: Word) -> Word:
        """A PREMISE is a literal, or a step, which stands for its first literal."""
        if premise.clause is None:
            return premise
        return premise.first_literal or self._vocabulary.word("false")

    def _resolve(self, label: Word, words: list[Word]) -> None:
        """resolve STEP LITERAL ... : STEP ..."""
        colon = self._place_of_colon(words)
        literals, labels = words[:colon], words[colon + 1 :]
        formulas = self._declarations.literals(literals)
        hints = [_clause(word) for word in labels]
        try:
            clause = resolve(self._hypotheses, formulas, hints)
        except PremiseError as error:
            raise error.naming(labels[error.position].text) from None
        self._keep(label, clause, literals)

    def _drop(self, labels: list[Word]) -> None:
        """drop STEP ..."""
        for label in labels:
            _clause(label)  # it must exist
            label.clause = None
            self._vocabulary.forget(label)

    def _place_of_colon(self, words: list[Word]) -> int:
        """How many words come before the first colon. With no colon, all do."""
        colon = self._vocabulary.word(":")
        for position, word in enumerate(words):
            if word is colon:
                return position
        return len(words)

    def _keep(self, label: Word, clause: ProvedClause, literals: list[Word]) -> None:
        """Remember a step, whose line lists these literals."""
        label.clause = clause
        label.first_literal = literals[0] if literals else None
        if len(clause.formulas_under(self._hypotheses)) == 0:
            self.refutation = clause


def _clause(label: Word) -> ProvedClause:
    """That of a step which has not been dropped."""
    if label.clause is None:
        raise InvalidError(f"there is no step {label.text!r}")
    return label.clause
