"""Decides a goal, and writes the proof."""

from certlra.certificate.reading import Section
from certlra.coq.reification import Reification
from certlra.coq.steps import CoqRefutation
from certlra.coq.syntax import REAL, CoqTerm, truth
from certlra.coq.tactic.constructive import GIVEN, SHOWN, Approximation, with_propositions
from certlra.coq.tactic.failures import Failure
from certlra.coq.tactic.formulas import Formulas
from certlra.coq.tactic.product_lemmas import Lemma
from certlra.coq.tactic.products import IncrementalLinearisation
from certlra.coq.tactic.reply import EXPLICIT, REAL_FIELD, environment
from certlra.coq.tactic.request import Request
from certlra.session.answers import Evidence
from certlra.session.context import Context
from certlra.support.budget import Budget
from certlra.support.traversal import parts_first
from certlra.terms.assertions import Assertion
from certlra.terms.model import Valuation

MOST_LINEARISATIONS = 8


def respond(lines: list[str], budget: Budget) -> list[str]:
    """The fields of the reply to a request."""
    return _Goal(Request(lines), budget).reply()


class _Goal:
    def __init__(self, request: Request, budget: Budget) -> None:
        self.request = request
        self.budget = budget
        self.context = Context(budget, budget)
        self.context.solver.finds_strides = False
        self.formulas = formulas = Formulas(self.context.operators)
        self.given = [(str(proof), formulas.read(proof.parts[0])) for proof in request.hypotheses]
        self.goal = formulas.read(request.conclusion)
        self.premises: list[CoqTerm] = []  # of the conclusion, which are hypotheses with no name
        while self.goal.kind in ("Implies", "Not") and with_propositions([self.goal]):
            self.premises.append(self.goal.parts[0])
            self.goal = self.goal.parts[1] if self.goal.kind == "Implies" else truth(False)

    def reply(self) -> list[str]:
        """The goal is proved by contradiction if it is decidable. Otherwise that only guides."""
        evidence = self._linearised()
        if isinstance(evidence.result, Valuation):
            formulas = [node for _, node in self.given] + self.premises
            return self._failure().counterexample(formulas, self.goal, evidence, self.budget)
        if not with_propositions([self.goal]):
            return ["proof", self._proof(evidence, self.given, self.premises, self.goal)]
        proof = self._constructive_proof()
        if proof:
            return ["proof", proof]
        if self.goal.kind in ("And", "Iff") and not self.premises:
            return ["split"]
        evidence = self._decide(self.given, self.premises, truth(False))
        if isinstance(evidence.result, Valuation):
            return self._failure().undecided(self.goal)
        absurd = self._proof(evidence, self.given, self.premises, truth(False), self._conclusion())
        return ["proof", absurd]

    def _failure(self) -> Failure:
        return Failure(self.request, self.formulas)

    def _conclusion(self) -> str:
        term = self.request.conclusion
        for _ in self.premises:
            term = term.parts[1]
        return str(term)

    def _decide(self, given: list[Lemma], premises: list[CoqTerm], goal: CoqTerm) -> Evidence:
        self.context.reset_assertions()
        for node in [*[node for _, node in given], *premises]:
            self.context.add(Assertion(node.literal))
        self.context.add(Assertion(goal.literal ^ 1))
        return self.context.decide()

    def _linearised(self) -> Evidence:
        evidence = self._decide(self.given, self.premises, self.goal)
        if not self.formulas.polynomials.monomials:
            return evidence
        lemmas = IncrementalLinearisation(self.formulas)
        for _ in range(MOST_LINEARISATIONS):
            model = evidence.result
            if not isinstance(model, Valuation) or not (new := lemmas.against(model)):
                break
            self.given += new
            evidence = self._decide(self.given, self.premises, self.goal)
        return evidence

    def _constructive_proof(self) -> str:
        roots = [*[node for _, node in self.given], *self.premises, self.goal]
        weak = Approximation(self.context.operators, roots)
        given = [(proof, weak.of(node, GIVEN)) for proof, node in self.given]
        premises, goal = [weak.of(node, GIVEN) for node in self.premises], weak.of(self.goal, SHOWN)
        evidence = self._decide(given, premises, goal)
        if isinstance(evidence.result, Valuation):
            return ""
        return self._proof(evidence, given, premises, goal, is_constructive=True)

    def _proof(
        self,
        evidence: Evidence,
        given: list[Lemma],
        premises: list[CoqTerm],
        goal: CoqTerm,
        conclusion: str = "",
        is_constructive: bool = False,
    ) -> str:
        """Coq's kernel is the checker of this. A conclusion follows from the goal False."""
        used = [given[index] for index in evidence.core() if index < len(given)]
        hypotheses = [node for _, node in used] + premises
        nodes = parts_first([*hypotheses, goal], lambda node: node.parts)
        variables = [node for node in nodes if node.kind == "Variable"]
        data = Reification(self.context.terms, variables, EXPLICIT)
        data.monomials = self.formulas.polynomials.monomials
        refutation = CoqRefutation(data, data.reserve_atoms(len(hypotheses) + 1))
        written = EXPLICIT.listed("hypothesis", [*map(refutation.hypothesis, hypotheses)])
        denied = refutation.hypothesis(goal, is_denied=True)
        lines = "".join(evidence.section(1)).splitlines()[:-1]
        certificate = refutation.certificate(*refutation.pieces(Section(data.terms, {}, lines)))
        has_reals = any(node.sort == REAL for node in nodes)
        names = {variable: str(self.formulas.leaves[variable]) for variable in variables}
        test, theorem = (
            ("constructs", "construction") if is_constructive else ("proves", "soundness")
        )
        start = f"absurdity {conclusion}" if conclusion else theorem
        words = [f"{start} ^4 ^3 ^2 ^1 (vm ({test} ^3 ^2 ^1))", environment(data, "^4", names)]
        proof = f"({' '.join(words + [proof for proof, _ in used])})"
        for kind, value in (
            ("certificate", certificate),
            ("hypothesis", denied),
            ("(Datatypes.list hypothesis)", written),
            ("ordered_field", REAL_FIELD if has_reals else "rational_field"),
        ):
            proof = f"(let {kind} {value} {proof})"
        return proof
