"""Replays the steps of a refutation as VIPR's derivations.

A clause becomes a constraint under the assumption that its literals over integers are false. That
constraint is the clause's one literal over rationals, if it has one. Otherwise it is an absurdity,
or the bound on the objective where the clause rests on a better point existing. Resolving on an
integer atom is then VIPR's `uns`.
"""

from dataclasses import dataclass, field
from fractions import Fraction

from certlra.analysis.claims import fraction
from certlra.certificate.reading import Section, Step
from certlra.support.errors import InputError
from certlra.terms.objectives import OPTIMAL, Objective
from certlra.terms.table import AT_LEAST, AT_MOST, FALSE, TRUE
from certlra.vipr.rows import Rows

ABSURD = "G 1  0"
BOUND = -1  # in place of a literal


@dataclass
class _Sum:
    """Constraints by index, and a share of the rival's row. It says `total <= 0`."""

    weights: dict[int, Fraction] = field(default_factory=dict)
    share: Fraction = Fraction(0)
    assumed: frozenset[int] = frozenset()  # literals

    def add(self, other: "_Sum", factor: Fraction) -> None:
        for index, weight in other.weights.items():
            self.weights[index] = self.weights.get(index, 0) + weight * factor
        self.share += other.share * factor
        if not other.assumed <= self.assumed:
            self.assumed |= other.assumed


@dataclass(frozen=True)
class _Lemma:
    """It says FALSE, BOUND, or a literal over rationals."""

    index: int
    assumed: frozenset[int]
    says: int


class Replay:
    """The rival is no constraint of VIPR's. So a row that follows from it is kept as a sum, until
    some use of it gives the bound. If the row is over integers it is assumed instead, and
    `postponed` has the lemma that gives the bound where it fails.
    """

    def __init__(self, rows: Rows, section: Section, objective: Objective, value: Fraction) -> None:
        self.rows = rows
        self.terms = rows.terms
        self.section = section
        self.objective = objective
        self.sign = 1 if objective.maximises else -1  # turns the bound into `term <= 0`
        self.bound = f"{'L' if objective.maximises else 'G'} {value}  OBJ"
        self.rival = TRUE
        if section.value is not None:
            self.rival = objective.rival(self.terms, section.value, OPTIMAL)
        self.lemmas: dict[int, _Lemma | None] = {}  # none for a clause that the problem satisfies
        self.premises: dict[int, _Sum | None] = {}  # the row of a step's first literal
        self.postponed: dict[int, _Lemma] = {}

    def finish(self) -> None:
        rows, has_model = self.rows, self.section.answer in (OPTIMAL, "sat")
        if has_model and self.objective.term.is_constant():
            rows.derive(self.bound, "lin 0")
            return
        if FALSE in rows.given:
            rows.derive(ABSURD, f"lin 1  {rows.given[FALSE][0]} 1")
            return
        for literal in rows.given:
            if literal ^ 1 in rows.given and literal != TRUE:
                total = self._cited(literal)
                total.add(self._cited(literal ^ 1), Fraction(1))
                self._derived(FALSE, total, Fraction(1))
                return
        for step in self.section.steps:
            lemma = self.lemmas[id(step)] = self._lemma(step)
            is_last = step is self.section.steps[-1]
            if (
                lemma is not None
                and lemma.says in (FALSE, BOUND)
                and (is_last or not lemma.assumed)
            ):
                lemma = self._unsplit(lemma, list(self.postponed.items()))
                if lemma is not None and not lemma.assumed:
                    rows.derive(self._text(lemma.says), f"lin 1  {lemma.index} 1")
                    return
        cause = "this certificate has steps that VIPR cannot express. Leave it out to have one made"
        raise InputError(f"{rows.name}: {cause}")

    def _is_rival(self, literal: int) -> bool:
        """Whether it holds of every better point, and is no side of a split."""
        atom = self.terms.of(literal)
        if atom.is_integer or atom.kind not in (AT_MOST, AT_LEAST):
            return False
        if atom.form is not self.terms.of(self.rival).form:
            return False
        row, goal = self.rows.row(literal), self.rows.row(self.rival)
        return row.ratio_to(goal).numerator > 0 and not goal.offset() < row.offset()

    def _holds(self, literal: int) -> bool:
        return literal == TRUE or literal in self.rows.given or self._is_rival(literal)

    def _text(self, says: int) -> str:
        return ABSURD if says == FALSE else self.bound if says == BOUND else self.rows.stated(says)

    def _cited(self, literal: int) -> _Sum:
        """The row of one that holds, or is over integers."""
        if literal not in self.rows.given and self._is_rival(literal):
            return _Sum({}, Fraction(1))
        index, sign = self.rows.cite(literal)
        return _Sum(
            {index: Fraction(sign)}, Fraction(0), frozenset({literal} - self.rows.given.keys())
        )

    def _lemma(self, step: Step) -> _Lemma | None:
        literals = [self.section.literals[word] for word in step.literals]
        if any(map(self._holds, literals)) and step.rule != "assume":
            return None
        if step.rule == "resolve":
            return self._resolved(step, literals)
        if step.rule == "comb":
            return None if _is_tautology(step) else self._sum(step, literals[0])
        rival = literals[0] if step.rule == "assume" else TRUE
        is_split = self.terms.of(rival).is_integer and rival not in self.rows.given
        if is_split or (self._is_rival(rival) and rival ^ 1 in self.rows.given):
            # Its negation, which is given or is a side of a split, is the bound itself.
            total = self._cited(rival ^ 1)
            total.share = Fraction(1)
            return self._bound_from(total)
        return None

    def _sum(self, step: Step, conclusion: int) -> _Lemma | None:
        """A conclusion is taken as a premise that denies it."""
        section, total, denied, factor = self.section, _Sum(), FALSE, Fraction(1)
        parts: list[tuple[Fraction, Step | None, str, int]] = []
        for weight, premise in step.premises:
            word = premise if isinstance(premise, str) else premise.literals[0]
            source = None if isinstance(premise, str) or _is_tautology(premise) else premise
            parts.append((weight, source, word, section.literals[word]))
        if conclusion != FALSE:
            parts.append((Fraction(-1), None, step.literals[0], conclusion ^ 1))
        for weight, source, word, literal in parts:
            row, holds = section.rows[word][0], self._holds(literal)
            if source is None and not holds and self._holds(literal ^ 1):
                return None
            if weight == 0 or row.is_constant():
                continue
            if source is None and not holds and not self.terms.of(literal).is_integer:
                if denied != FALSE:
                    return None
                denied = literal ^ 1
                factor = -1 / (weight * fraction(row.ratio_to(self.rows.row(denied))))
                continue
            found = (
                self._cited(literal) if holds or source is None else self._premise(source, literal)
            )
            if found is None:
                return None
            total.add(found, weight * fraction(row.ratio_to(self.rows.row(literal))))
        if total.share == 0:
            return self._derived(denied, total, factor * self.rows.sign(denied))
        if denied == FALSE:
            return self._bound_from(total)
        kept = self.premises[id(step)] = _Sum()
        kept.add(total, factor)
        return None

    def _premise(self, step: Step, literal: int) -> _Sum | None:
        if id(step) not in self.premises:
            self.premises[id(step)] = self._row_from(self.lemmas[id(step)], literal)
        return self.premises[id(step)]

    def _row_from(self, lemma: _Lemma | None, literal: int) -> _Sum | None:
        if lemma is None or lemma.says not in (FALSE, BOUND, literal):
            return None
        if lemma.says == literal:
            return _Sum(
                {lemma.index: Fraction(self.rows.sign(literal))}, Fraction(0), lemma.assumed
            )
        if not self.terms.of(literal).is_integer:
            return None
        if lemma.says == BOUND:
            self.postponed.setdefault(literal, lemma)
            return self._cited(literal)
        itself = _Lemma(self.rows.cite(literal)[0], frozenset({literal}), literal)
        return self._row_from(self._unsplit(itself, [(literal, lemma)]), literal)

    def _bound_from(self, total: _Sum) -> _Lemma:
        """Its constraints cancel its share of the rival's row."""
        scale = fraction(self.objective.cost.ratio_to(self.rows.row(self.rival)))
        return self._derived(BOUND, total, self.sign * scale / total.share)

    def _derived(self, says: int, total: _Sum, factor: Fraction) -> _Lemma:
        pairs = "".join(f"  {index} {weight * factor}" for index, weight in total.weights.items())
        index = self.rows.derive(self._text(says), f"lin {len(total.weights)}{pairs}")
        return _Lemma(index, total.assumed, says)

    def _resolved(self, step: Step, clause: list[int]) -> _Lemma | None:
        if len(step.hints) == 1 and self.lemmas[id(step.hints[0])] is None:
            self.premises[id(step)] = self.premises.get(id(step.hints[0]))
        true = {literal ^ 1 for literal in clause}
        forced: list[tuple[int, _Lemma]] = []
        for hint in step.hints:
            lemma = self.lemmas[id(hint)]
            if lemma is None or lemma.says not in (FALSE, BOUND, *clause):
                continue
            others = [other for other in lemma.assumed - true if other not in self.postponed]
            if not others:
                return self._unsplit(lemma, forced)
            if len(others) == 1 and others[0] ^ 1 not in true:
                true.add(others[0] ^ 1)
                forced.append((others[0] ^ 1, lemma))
        return None

    def _unsplit(self, lemma: _Lemma, forced: list[tuple[int, _Lemma]]) -> _Lemma | None:
        """Discharge some literals, the last first, each by a lemma for where it fails."""
        for literal, reason in reversed(forced):
            if literal in lemma.assumed:
                if FALSE != lemma.says != reason.says != FALSE:
                    return None
                says = reason.says if lemma.says == FALSE else lemma.says
                left, right = self.rows.cite(literal)[0], self.rows.cite(literal ^ 1)[0]
                cases = f"uns {lemma.index} {left}  {reason.index} {right}"
                assumed = (lemma.assumed - {literal}) | (reason.assumed - {literal ^ 1})
                lemma = _Lemma(self.rows.derive(self._text(says), cases), assumed, says)
        return lemma


def _is_tautology(step: Step) -> bool:
    return step.rule == "comb" and [premise for _, premise in step.premises] == step.literals
