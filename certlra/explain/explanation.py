"""Gathers what there is to say about each query, from a certificate that has been verified."""

from collections import Counter
from dataclasses import dataclass, field

from certlra.analysis import farkas
from certlra.analysis.answers import (
    Watch,
    attempted,
    certificate_for,
    grouped_sections,
    read_sections,
)
from certlra.analysis.claims import denials, formula_of
from certlra.certificate.reading import Section
from certlra.certificate.standing import BOUND
from certlra.certificate.trimming import TrimmedProof
from certlra.explain.conflict import conflict_of
from certlra.explain.extent import TERMINAL, Extent
from certlra.explain.integer_tree import IntegerTreeBuilder
from certlra.explain.picture import Picture, picture_of
from certlra.explain.tree import Block, TreeBuilder, blocks
from certlra.explain.wording import Wording
from certlra.explain.written import WrittenScript
from certlra.expressions import And
from certlra.formats.smtlib.printing import printable
from certlra.formats.sources import Source
from certlra.formats.translation import declarations, smtlib_text, variables_of
from certlra.session.answers import Evidence
from certlra.session.certified import refute_all
from certlra.session.context import Context
from certlra.smt.conjunction import Conjunction
from certlra.support.arrays import WordMap
from certlra.support.budget import Budget
from certlra.support.errors import InputError, NotConjunctionError, OutOfTimeError
from certlra.terms.linear import shifted
from certlra.terms.model import Valuation
from certlra.terms.objectives import APPROACHED, FEASIBLE, OPTIMAL, UNBOUNDED, Objective

MOST_FACTS = 300  # of a conjunction, for it to get a treatment of its own
CODES = (
    "In comparisons, each value of a sort other than Bool, Int and Real is an integer of its own."
)
TRUTHS = "In comparisons, a Boolean function is an integer that is positive where it is true."
MODEL_TITLES = {
    APPROACHED: "A model for every small enough t > 0",
    UNBOUNDED: "A model for every large enough whole t",
}


@dataclass
class EvaluatedAssertion:
    origin: str
    comparisons: list[str]  # each with the values of its sides


@dataclass
class Explanation:
    query: int
    answer: str
    objective: str = ""
    reason: str = ""  # why there is no answer, or no optimum
    # For a refutation. A large proof has no blocks.
    blocks: list[Block] = field(default_factory=list)
    summary: str = ""
    core: list[str] = field(default_factory=list)
    # For a model, or a point and a ray.
    values: list[str] = field(default_factory=list)
    evaluations: list[EvaluatedAssertion] = field(default_factory=list)
    equalities: list[str] = field(default_factory=list)
    picture: Picture | None = None
    notes: list[str] = field(default_factory=list)

    def is_proved(self) -> bool:
        return self.answer != "unknown" and not self.answer.startswith(FEASIBLE)

    def is_bound(self) -> bool:
        return self.answer.startswith(BOUND)

    def standing(self) -> str:
        if self.is_proved():
            return "verified"
        if self.answer == "unknown":
            return self.reason or "the certificate makes no claim"
        return ": ".join(filter(None, ["not proved optimal", self.reason]))

    def model_title(self) -> str:
        return MODEL_TITLES.get(self.answer.split()[0], "Model")


def explanations(
    source: Source,
    certificate: str | None,
    engine: str,
    budget: Budget,
    extent: Extent = TERMINAL,
    watch: Watch | None = None,
) -> list[Explanation]:
    """The budget limits the searches. What they have found is explained however late it is."""

    def decide(context: Context) -> Evidence:
        context.solver.method = engine
        is_plain = engine == "simplex" and not context.stack.aims
        proof = _one_comb(context, budget) if is_plain else None
        return context.decide() if proof is None else context.evidence(proof)

    reasons: dict[int, str] = {}
    if certificate:
        text = certificate_for(source, certificate, budget)
    else:
        text, reasons = attempted(source, budget, decide, watch)
    found: list[Explanation] = []
    unlimited = Budget()
    unlimited.report = budget.report
    script = WrittenScript(source, unlimited)
    for context, group in zip(script.queries(), grouped_sections(text), strict=True):
        explainer = _Explainer(script, context, Wording(source, context, extent), budget)
        found += map(explainer.explanation, read_sections(context, group))
        found[-1].reason = reasons.get(found[-1].query, "")
    return found


class _Explainer:
    """For one query, whose sections it takes in order."""

    def __init__(
        self, script: WrittenScript, context: Context, wording: Wording, budget: Budget
    ) -> None:
        self.script = script
        self.context = context
        self.wording = wording
        self.budget = budget
        self.held: dict[int, str] = {}  # the formulas that keep earlier objectives at their optima
        self.position = 0  # of the objective that the next section is about

    def explanation(self, section: Section) -> Explanation:
        context, wording = self.context, self.wording
        value = "" if section.value is None else f" {section.value}"
        explanation = Explanation(section.query, section.answer + value)
        if section.answer == "unknown":
            return explanation
        supposed: dict[int, str] = {}
        if section.value is not None or section.answer == UNBOUNDED:
            objective = context.stack.objectives()[self.position]
            self.position += section.answer != BOUND
            explanation.objective = self._title(objective)
            supposed = self._supposed(objective, section)
        used = self._add_refutation(explanation, section, supposed) if section.steps else set()
        conjunction = _small_conjunction(context)
        terms = context.terms
        has_codes = bool(terms.elements) and not terms.elements.isdisjoint(
            terms.visit(context.literals(), WordMap(0))
        )
        if has_codes:
            explanation.notes.append(CODES)
        if any(name in terms.predicates for name, _ in section.functions.values()):
            explanation.notes.append(TRUTHS)
        has_model = section.answer in ("sat", OPTIMAL, FEASIBLE)
        is_refuted = section.answer in ("unsat", "infeasible")
        if not is_refuted and section.answer != BOUND:
            explanation.values = _values(context, section)
        if has_model:
            _evaluate(explanation, context, section.model, wording)
        if section.answer == "sat" and conjunction is not None and not has_codes:
            try:
                explanation.equalities = _equalities(conjunction, self.budget)
            except OutOfTimeError:
                explanation.notes.append("There was no time left to look for implied equalities.")
        if (has_model or is_refuted) and not has_codes:
            model = section.model if has_model else None
            explanation.picture = picture_of(context, wording, conjunction, model, used)
        return explanation

    def _title(self, objective: Objective) -> str:
        aim = self.wording.text(objective.term)
        if objective.is_soft_group:
            group = f" of {printable(objective.text)}" if objective.text else ""
            aim = f"the weight of the broken soft constraints{group}"
        is_alone = self.context.options.are_objectives_independent()
        alone = ", on its own" if is_alone and len(self.context.stack.aims) > 1 else ""
        return f"{'maximize' if objective.maximises else 'minimize'} {aim}{alone}"

    def _supposed(self, objective: Objective, section: Section) -> dict[int, str]:
        """The formulas that the claim puts in force, by literal."""
        terms, value, supposed = self.context.terms, section.value, self.held.copy()
        if value is not None:
            rival = objective.rival(terms, value, section.answer)
            is_approached = section.answer == APPROACHED
            supposed[rival] = "as good a point" if is_approached else "a better point"
            if not terms.of(rival).is_integer:
                self.wording.written.setdefault(rival >> 1, shifted(objective.term, -value))
            if section.answer == OPTIMAL and not self.context.options.are_objectives_independent():
                self.held[objective.held_at(terms, value)] = "an earlier optimum"
        return supposed

    def _add_refutation(
        self, explanation: Explanation, section: Section, supposed: dict[int, str]
    ) -> set[int]:
        """Return the indexes of the atoms that it adds up."""
        wording = self.wording
        conflict = conflict_of(section, self.script, wording, supposed)
        counts = Counter(step.rule for step in section.steps)
        explanation.core = conflict.core
        explanation.summary = ", ".join(f"{count:,} {rule}" for rule, count in counts.most_common())
        if len(section.steps) > wording.extent.steps:
            return set()
        builder = IntegerTreeBuilder if section.terms.has_integers else TreeBuilder
        root = builder(section, wording, conflict.origins, conflict.opened).root()
        explanation.blocks = blocks(root, wording)
        premises = [premise for step in section.steps for _, premise in step.premises]
        return {section.literals[p if isinstance(p, str) else p.literals[0]] >> 1 for p in premises}


def _small_conjunction(context: Context) -> Conjunction | None:
    try:
        conjunction = Conjunction(context.terms, context.literals())
    except NotConjunctionError:
        return None
    return conjunction if len(conjunction.facts) <= MOST_FACTS else None


def _one_comb(context: Context, budget: Budget) -> TrimmedProof | None:
    """A conjunction reads best as a single step over the user's own rows."""
    conjunction = _small_conjunction(context)
    weights = farkas.multipliers(conjunction, budget) if conjunction else {}
    return farkas.refutation(conjunction, weights) if conjunction and weights else None


def _values(context: Context, section: Section) -> list[str]:
    values = []
    for name, value in context.declared_values(section.model).items():
        rate = str(section.ray.get(name, 0))
        step = f" - {rate[1:]} t" if rate.startswith("-") else f" + {rate} t" if rate != "0" else ""
        values.append(f"{printable(name)} = {value}{step}")
    return values


def _evaluate(
    explanation: Explanation, context: Context, model: Valuation, wording: Wording
) -> None:
    for assertion in context.in_force():
        comparisons = []
        for c in assertion.comparisons:
            relation = c.relation.replace("distinct", "!=")
            text = f"{model.number(c.left)} {relation} {model.number(c.right)}"
            comparisons.append(text if model.truth(c.literal) else f"not {text}")
        explanation.evaluations.append(EvaluatedAssertion(wording.origin(assertion), comparisons))


def _equalities(conjunction: Conjunction, budget: Budget) -> list[str]:
    terms = conjunction.terms
    implied = farkas.implied_equalities(conjunction, budget)
    try:
        found = [formula_of(terms, fact) for fact in implied]
        rows = And([formula_of(terms, fact) for fact in conjunction.facts if implied])
    except InputError:  # a name cannot be written for the checker, so nothing is claimed
        return []
    if found:
        refute_all(
            f"{declarations(variables_of([rows]))}(assert {smtlib_text(rows)})\n{denials(found)}",
            budget,
        )
    return [printable(str(formula)) for formula in found]
