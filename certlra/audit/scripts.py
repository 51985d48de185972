"""Judges an SMT solver's claim about each query of a script."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import takewhile

from certlra.analysis.claims import fraction, rational
from certlra.audit.definitions import PrintedModel, Result
from certlra.audit.evidence import AuditedQuery, bound_section, queries_of, values_text
from certlra.audit.findings import CONFIRMED, REFUTED, UNDECIDED, Finding, no_certificate
from certlra.audit.responses import SolverClaim
from certlra.certificate.optima import ObjectiveEvidence
from certlra.certificate.standing import ProvedBound
from certlra.certificate.trimming import TrimmedProof
from certlra.explain.wording import Wording
from certlra.formats.smtlib.operators import BY_ZERO
from certlra.formats.smtlib.symbols import DECLARED, UNINTERPRETED
from certlra.formats.sources import Source
from certlra.session.answers import Answer
from certlra.support.arrays import WordMap
from certlra.support.budget import Budget
from certlra.support.errors import GaveUpError, OutOfTimeError, SelfCheckError
from certlra.terms.linear import Linear, constant, shifted
from certlra.terms.model import Valuation
from certlra.terms.objectives import FEASIBLE, OPTIMAL, UNBOUNDED
from certlra.terms.table import BOOL, EQUAL, NUMBER


def judge_script(
    source: Source, claims: list[SolverClaim], complaint: str, budget: Budget
) -> Iterator[Finding]:
    for query, claim in zip(queries_of(source, budget), claims, strict=True):
        try:
            finding = _Judge(query, claim).finding(complaint)
        except (OutOfTimeError, GaveUpError) as error:
            finding = Finding(UNDECIDED, claim.answer, no_certificate(str(error)))
        if claim.error:
            finding.details.append(f"before that, the solver printed {claim.error}")
            finding.follows_error = True
        yield finding


class _Judge:
    def __init__(self, query: AuditedQuery, claim: SolverClaim) -> None:
        self.query = query
        self.context = query.context
        self.claim = claim
        self.definitions = PrintedModel(claim.definitions)
        self.is_model_whole = True  # as far as `_claimed_model` has found

    def finding(self, complaint: str) -> Finding:
        answer = self.claim.answer
        if answer == "unsat":
            return self._unsat()
        if answer == "unknown":
            return Finding(UNDECIDED, answer, "there is nothing to judge")
        if answer != "sat":
            return Finding(UNDECIDED, "no answer", complaint or "there is nothing to judge")
        has_model = self.claim.values or self.claim.definitions
        can_check = has_model and not self.context.set_aside(self.context.assumed)
        found = self._model() if can_check else None
        if found is not None and (found.verdict == REFUTED or not self.context.stack.aims):
            found.section = found.section or self._our_section()
            return found
        ours = self.query.attempt()
        if ours.evidence is not None and isinstance(ours.evidence.result, TrimmedProof):
            return Finding(REFUTED, "sat", "it is unsat, by a certificate", section=ours.section)
        if self.context.stack.aims:
            return self._optima(ours, found)
        ours.settled()
        return Finding(CONFIRMED, "sat", "by a model of certlra's", section=ours.section)

    def _unsat(self) -> Finding:
        formulas, kept = self.context.literals(), self._core()
        result = self.context.search([formulas[index] for index in kept])
        if isinstance(result, TrimmedProof):
            reason = "by a certificate" if len(kept) == len(formulas) else "and so is its core"
            section = self.query.section_for(self.context.evidence(result))
            return Finding(CONFIRMED, "unsat", reason, section=section)
        whole, section = self.query.settle()
        if isinstance(whole.result, Valuation):
            details = [values_text(self.context, whole.result)]
            return Finding(REFUTED, "unsat", "there is a model", details, section=section)
        self.query.require_model_of(result, kept)
        details = [values_text(self.context, result)]
        return Finding(
            REFUTED, "unsat", "it is, but its core has a model", details, section=section
        )

    def _core(self) -> list[int]:
        """The indexes of the formulas that the claim says are enough."""
        core, needed = self.claim.core, self.claim.assumptions
        assertions, assumed = self.context.stack.assertions, self.context.assumed
        kept = [
            index
            for index, assertion in enumerate(assertions)
            if core is None or not assertion.names or set(core) & set(assertion.names)
        ]
        texts = [assumption.text.replace("|", "") for assumption in assumed]
        # A solver may spell an assumption its own way, and then the list cannot be read.
        is_clear = needed is not None and set(needed) <= set(texts)
        listed = set(needed or []) if is_clear else set(texts)
        return kept + [len(assertions) + i for i, text in enumerate(texts) if text in listed]

    def _model(self) -> Finding:
        model, equations, misfit = self._claimed_model()
        if misfit:
            return Finding(REFUTED, "sat", misfit)
        terms, formulas = self.context.terms, self.context.literals()
        try:
            section = self.query.section_for_model(model)
            return Finding(CONFIRMED, "sat", "the checker verifies its model", section=section)
        except SelfCheckError:
            broken = [index for index, formula in enumerate(formulas) if not model.truth(formula)]
            if not broken:
                raise
        reason = "its model breaks an assertion"
        if not self.is_model_whole:
            completed = self.context.search(formulas + equations)
            if isinstance(completed, Valuation):
                reason = "the checker verifies its model, with the values that it leaves out"
                return Finding(
                    CONFIRMED, "sat", reason, section=self.query.section_for_model(completed)
                )
            reason = "no model has its values. With zero for the rest, they break an assertion"
        assertion = self.context.in_force()[broken[0]]
        involved = set(terms.visit([formulas[broken[0]]], WordMap(0)))
        details = [Wording(self.query.source, self.context).origin(assertion)]
        details.append("with " + values_text(self.context, model, involved))
        return Finding(REFUTED, "sat", reason, details)

    def _our_section(self) -> str:
        try:
            return self.query.settle()[1]
        except (OutOfTimeError, GaveUpError):
            return ""

    def _claimed_model(self) -> tuple[Valuation, list[int], str]:
        """The model, the formulas that say what it says, and any value of the wrong sort."""
        terms = self.context.terms
        model, equations = Valuation(terms), list[int]()
        for name, term in self.context.symbols.with_role(DECLARED):
            is_abstract = isinstance(term, Linear) and term.other_sort
            value = self.definitions.value(name, []) if is_abstract else self.claim.values.get(name)
            if isinstance(term, int) and isinstance(value, bool):
                model.truths[term >> 1] = value
                equations.append(term ^ (not value))
            elif isinstance(term, Linear) and isinstance(value, Fraction):
                if term.has_int_sort and value.denominator != 1:
                    return model, [], f"its model gives the integer {name!r} the value {value}"
                number = rational(value)
                model.numbers[min(term.coefficients)] = number
                equations.append(terms.compare(EQUAL, shifted(term, -number)))
            elif value is not None:
                return model, [], f"its model gives {name!r} a value of the wrong sort"
        given = model.numbers.keys() | model.truths.keys()
        used = terms.visit(self.context.literals(), WordMap(0))
        self.is_model_whole = all(i in given for i in used if terms.items[i].kind in (BOOL, NUMBER))
        return model, equations, self._add_tables(model, equations)

    def _add_tables(self, model: Valuation, equations: list[int]) -> str:
        """What it says of each function, where the query applies it. Return any misfit."""
        terms, symbols = self.context.terms, self.context.symbols
        declared = {symbols.variable_name(s): s for s in symbols.names_with_role(UNINTERPRETED)}
        by_zero = {name: operator + "0" for operator, name in BY_ZERO.items()}  # Z3's names
        model.entries = {}
        for index in terms.applications_in(self.context.literals()):
            node = terms.items[index]
            point = [model.number(argument) for argument in node.branches]
            arguments: list[Result] = [fraction(number) for number in point]
            if node.name in by_zero:
                name, is_truth = by_zero[node.name], False
                arguments.append(Fraction(0))
            else:
                name, function = declared[node.name], symbols.functions[declared[node.name]]
                pairs = zip(arguments, function.sorts, strict=True)
                arguments = [each > 0 if sort == "Bool" else each for each, sort in pairs]
                is_truth = function.sort == "Bool"
            value = self.definitions.value(name, arguments)
            if value is None:
                self.is_model_whole = False
                continue
            if isinstance(value, bool) != is_truth or (node.is_integer and value.denominator != 1):
                return f"its model gives {name!r} a value of the wrong sort"
            number = model.entries[model.call(node)] = rational(Fraction(value))
            constants = [constant(each) for each in point]
            if is_truth:
                equations.append(terms.predicate(node.name, constants) ^ (not value))
            else:
                there = terms.application(node.name, node.is_integer, constants)
                equations.append(terms.compare(EQUAL, shifted(there, -number)))
        return ""

    def _optima(self, ours: Answer, model: Finding | None) -> Finding:
        """`model` is the finding that confirms its model, if it gave one."""
        optima = [] if ours.evidence is None else ours.evidence.optima
        # Where there is no optimum, a solver's model is any one.
        attained = list(takewhile(lambda each: each.outcome in (OPTIMAL, FEASIBLE), optima))
        said = self.claim.objectives or self._values_in_model()[: len(attained) if optima else None]
        is_settled, truths = not ours.reason, ", ".join(optimum.claim() for optimum in optima)
        claim = ", ".join(said[: len(optima)] if is_settled else said) or "sat"
        finding = Finding(UNDECIDED, claim, f"it is {truths}", section=ours.section)
        bounded = "" if ours.bound is None else f"no model is better than {ours.bound.value}"
        if any(_contradicts(optimum, text) for optimum, text in zip(optima, said, strict=False)):
            finding.verdict, finding.reason = REFUTED, f"it is {truths}, by a certificate"
        elif ours.bound is not None and _beats(said[max(0, len(optima) - 1) :], ours.bound):
            finding.verdict, finding.reason = REFUTED, f"{bounded}, by a certificate"
        elif is_settled and "unknown" not in said:
            finding.verdict, finding.reason = CONFIRMED, "by a certificate"
        elif not is_settled:
            finding.reason = no_certificate(ours.cause)
            finding.details = [f"it is {truths}, by a certificate"] if optima else []
            finding.details += [f"{bounded}, by a certificate"] if bounded else []
            if model is not None:
                finding.reason = f"{model.reason}, but for the optimum {finding.reason}"
                finding.section = ours.section if optima else bound_section(ours) + model.section
        return finding

    def _values_in_model(self) -> list[str]:
        """The optima that a model implies, as far as it gives every value that they need."""
        objectives, terms = self.context.stack.objectives(), self.context.terms
        if len(objectives) > 1 and self.context.options.are_objectives_independent():
            return []  # no one model need be best for all
        model, said = self._claimed_model()[0], list[str]()
        given = model.numbers.keys() | model.truths.keys()
        needs = [terms.visit([2 * v for v in o.term.coefficients], WordMap(0)) for o in objectives]
        for objective, needed in zip(objectives, needs, strict=True):
            variables = {index for index in needed if terms.items[index].kind in (BOOL, NUMBER)}
            if not self.claim.values or not variables <= given:
                break
            said.append(f"{OPTIMAL} {model.number(objective.term)}")
        return said


def _beats(said: list[str], bound: ProvedBound) -> bool:
    """Whether the first of some claims is for more than a bound allows."""
    if not said or said[0] in ("unknown", UNBOUNDED):
        return UNBOUNDED in said[:1]
    lead = Fraction(said[0].split()[1]) - fraction(bound.value)
    return lead > 0 if bound.objective.maximises else lead < 0


def _contradicts(optimum: ObjectiveEvidence, said: str) -> bool:
    if said == "unknown" or (optimum.outcome == FEASIBLE and said == UNBOUNDED):
        return False
    if optimum.outcome != FEASIBLE:
        return said != optimum.claim()
    lead = fraction(optimum.value) - Fraction(said.split()[1])
    return lead > 0 if optimum.objective.maximises else lead < 0
