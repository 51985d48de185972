"""Gathers what there is to say about each query, from a certificate that has been verified."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

import certlra_check
from certlra.analysis import farkas
from certlra.analysis.claims import denials, formula_of
from certlra.budget import Budget
from certlra.certificate.trimming import TrimmedProof
from certlra.errors import InputError, NotConjunctionError, SelfCheckError
from certlra.explain.picture import Picture, picture_of
from certlra.explain.sections import Section, split_sections
from certlra.explain.tree import Block, TreeBuilder, blocks
from certlra.explain.wording import Wording, printable
from certlra.expressions import And
from certlra.formats.smtlib.printing import truth_text
from certlra.formats.smtlib.symbols import DECLARED
from certlra.formats.sources import Source
from certlra.formats.text import open_input, text_chunks
from certlra.formats.translation import declarations, smtlib_text, variables_of
from certlra.script.certified import checked, refute_all
from certlra.script.context import Assertion, Context
from certlra.script.replay import queries
from certlra.smt.conjunction import Conjunction
from certlra.terms.linear import Linear
from certlra.terms.model import Model

MOST_STEPS = 3000  # of a certificate, for its tree to be built at all
MOST_FACTS = 300  # of a conjunction, for it to get a treatment of its own


@dataclass
class Evaluation:
    origin: str
    comparisons: list[str]  # each with the values of its sides


@dataclass
class Explanation:
    query: int
    answer: str
    # For unsat. A large proof has no blocks.
    blocks: list[Block] = field(default_factory=list)
    summary: str = ""
    core: list[str] = field(default_factory=list)
    # For sat.
    values: list[str] = field(default_factory=list)
    evaluations: list[Evaluation] = field(default_factory=list)
    equalities: list[str] = field(default_factory=list)
    picture: Picture | None = None


def explanations(
    source: Source, certificate: str | None, engine: str, budget: Budget
) -> list[Explanation]:
    text = (
        _solved(source, engine, budget) if certificate is None else _verified(source, certificate)
    )
    pairs = zip(
        queries(source.lexer(), budget, takes_notes=True), split_sections(text), strict=True
    )
    return [
        _explanation(
            number, context, Section(context.terms, lines), Wording(source, context), budget
        )
        for number, (context, lines) in enumerate(pairs, 1)
    ]


def in_force(context: Context) -> Iterator[tuple[int, Assertion]]:
    return zip(context.in_force(), context.assertions + context.assumed, strict=True)


def origins(context: Context, wording: Wording) -> dict[int, str]:
    return {
        literal: wording.origin(assertion)
        for literal, assertion in reversed(list(in_force(context)))
    }


def _solved(source: Source, engine: str, budget: Budget) -> str:
    sections, answers = [], []
    for number, context in enumerate(queries(source.lexer(), budget), 1):
        context.solver.method = engine
        try:
            result = (engine == "simplex" and _one_comb(context, budget)) or context.solver.check(
                context.assumptions
            )
        except NotConjunctionError as error:
            raise context.refusal(source.name, error, "--engine fm takes only") from None
        sections.append("".join(context.section(number, result)))
        answers.append("sat" if isinstance(result, Model) else "unsat")
    if not sections:
        raise InputError(f"{source.name}: there is no (check-sat), so there is nothing to explain")
    return checked(source.text, sections, answers, budget).text


def _verified(source: Source, path: str) -> str:
    with open_input(path) as file:
        text = "".join(text_chunks(path, file))
    problem = certlra_check.Script(source.name).queries(source.text)
    for outcome, detail in certlra_check.verify_lines(problem, text.split("\n")):
        if outcome == "rejected":
            raise SelfCheckError(f"{outcome}: {detail}")
    return text


def _small_conjunction(context: Context) -> Conjunction | None:
    try:
        conjunction = Conjunction(context.terms, context.in_force())
    except NotConjunctionError:
        return None
    return conjunction if len(conjunction.facts) <= MOST_FACTS else None


def _one_comb(context: Context, budget: Budget) -> TrimmedProof | None:
    """A conjunction reads best as a single step over the user's own rows."""
    conjunction = _small_conjunction(context)
    weights = farkas.multipliers(conjunction, budget) if conjunction else {}
    return farkas.refutation(conjunction, weights) if conjunction and weights else None


def _explanation(
    number: int, context: Context, section: Section, wording: Wording, budget: Budget
) -> Explanation:
    explanation, conjunction = Explanation(number, section.answer), _small_conjunction(context)
    used: set[int] = set()
    if section.answer == "unsat":
        known = origins(context, wording)
        assumed = {section.literals[s.literals[0]] for s in section.steps if s.rule == "assume"}
        explanation.core = [
            known[literal] for literal in dict.fromkeys(context.in_force()) if literal in assumed
        ]
        explanation.core += ["an assertion"] * len(assumed - known.keys())
        counts = Counter(step.rule for step in section.steps)
        explanation.summary = ", ".join(f"{count:,} {rule}" for rule, count in counts.most_common())
        if len(section.steps) <= MOST_STEPS:
            explanation.blocks = blocks(TreeBuilder(section, wording, known).root(), wording)
            used = {
                section.literals[p if isinstance(p, str) else p.literals[0]] >> 1
                for s in section.steps
                for _, p in s.premises
            }
    elif section.answer == "sat":
        _describe_model(explanation, context, section.model, wording)
        if conjunction is not None:
            explanation.equalities = _equalities(conjunction, budget)
    model = section.model if section.answer == "sat" else None
    if section.answer != "unknown":
        explanation.picture = picture_of(context, wording, conjunction, model, used)
    return explanation


def _describe_model(
    explanation: Explanation, context: Context, model: Model, wording: Wording
) -> None:
    for name, term in context.symbols.with_role(DECLARED):
        value = model.number(term) if isinstance(term, Linear) else truth_text(model.truth(term))
        explanation.values.append(f"{printable(name)} = {value}")
    for _, assertion in in_force(context):
        comparisons = []
        for c in assertion.comparisons:
            relation = c.relation.replace("distinct", "!=")
            text = f"{model.number(c.left)} {relation} {model.number(c.right)}"
            comparisons.append(text if model.truth(c.literal) else f"not {text}")
        explanation.evaluations.append(Evaluation(wording.origin(assertion), comparisons))


def _equalities(conjunction: Conjunction, budget: Budget) -> list[str]:
    terms = conjunction.terms
    found = [formula_of(terms, fact) for fact in farkas.implied_equalities(conjunction, budget)]
    if found:
        rows = And([formula_of(terms, fact) for fact in conjunction.facts])
        refute_all(
            f"{declarations(variables_of([rows]))}(assert {smtlib_text(rows)})\n{denials(found)}",
            budget,
        )
    return [printable(str(formula)) for formula in found]
