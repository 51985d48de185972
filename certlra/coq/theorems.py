"""The theorem that states the answer to a query."""

import re
import textwrap

from certlra.analysis.claims import fraction
from certlra.certificate.reading import Section
from certlra.coq.data_module import DataModule
from certlra.coq.existential import Existence
from certlra.coq.printing import Printer
from certlra.coq.reading import Written
from certlra.coq.statements import Statement
from certlra.coq.syntax import CoqTerm, apply, number, quotient, truth
from certlra.coq.universal import implication
from certlra.support.errors import InputError
from certlra.terms.objectives import APPROACHED, FEASIBLE, OPTIMAL, UNBOUNDED

BOUND = "bound"
# For a maximum: how the objective compares with the value in some model, and in every model.
IN_SOME = {OPTIMAL: "=", FEASIBLE: "=", APPROACHED: ">", UNBOUNDED: ">"}
IN_EVERY = {OPTIMAL: "<=", BOUND: "<=", APPROACHED: "<"}
MIRRORED = {"=": "=", ">": "<", "<": ">", "<=": ">="}
WRAPPER = textwrap.TextWrapper(
    96, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
)


class Theorem:
    def __init__(self, name: str, written: Written, sections: list[Section], file: str) -> None:
        self.name = name
        self.written = written
        self.claims: list[tuple[str, str]] = []  # with their proofs
        sections = [section for section in sections if section.answer != "unknown"]
        if not sections:
            raise InputError(f"{file}: the answer unknown cannot be exported to Coq")
        goals, position = [], 0
        for section in sections:
            goals.append(self._goals(section, position))
            position += section.answer != BOUND
        extra = [goal for pair in goals for goal in pair if goal is not None]
        self.statement = statement = Statement(written.formulas, extra, written.definitions)
        self.printer = Printer(statement, statement.names)
        self.module = DataModule(f"{name}_data", statement)
        formulas = statement.definitions + statement.formulas
        for section, pair in zip(sections, goals, strict=True):
            some, every = [goal and statement.copies[goal] for goal in pair]
            if section.answer in (APPROACHED, UNBOUNDED):
                assert some is not None
                self._passing(section, formulas, some)
            elif section.answer == "sat" or some:
                self._exists(section, [*formulas, some] if some else formulas)
            if section.answer in ("unsat", "infeasible") or every:
                self._forall(section, formulas, every or truth(False))
            if some and not written.context.options.are_objectives_independent():
                formulas = [*formulas, some]

    def text(self) -> str:
        claims, proofs = [claim for claim, _ in self.claims], [proof for _, proof in self.claims]
        if len(claims) > 1:
            split = "refine " + "(conj _ " * (len(claims) - 1) + "_" + ")" * (len(claims) - 1)
            claims = [f"({claim})" for claim in claims]
            proofs = [f"{split}.", *(f"- {proof}" for proof in proofs)]
        statement = textwrap.indent("\n/\\\n".join(claims), "  ")
        return "\n".join(
            [
                f"\n{self.module.text()}",
                f"Open Scope {self.statement.sort}_scope.",
                *self.statement.renamed(),
                f"Theorem {self.name} :\n{statement}.\nProof.",
                *[f"  {proof}" for proof in proofs],
                "Qed.\n",
            ]
        )

    def _goals(self, section: Section, position: int) -> list[CoqTerm | None]:
        """What some model has of the objective, and what every model has."""
        if section.answer not in (*IN_SOME, *IN_EVERY):
            return [None, None]
        context, term = self.written.context, self.written.objectives[position]
        operators, maximises = context.operators, context.stack.objectives()[position].maximises
        value = number(0) if section.value is None else quotient(operators, fraction(section.value))
        relations = IN_SOME.get(section.answer), IN_EVERY.get(section.answer)
        return [
            apply(operators, sign if maximises else MIRRORED[sign], term, value) if sign else None
            for sign in relations
        ]

    def _claim(self, quantifier: str, formulas: list[str], link: str) -> str:
        binders = self.statement.binders(self.statement.names)
        if not binders:
            return f" {link}\n".join(formulas)
        unbroken = re.sub(r" :[^)]*", lambda kind: kind[0].replace(" ", "~"), binders)
        start = WRAPPER.fill(f"{quantifier} {unbroken},").replace("~", " ")
        return f"{start}\n" + f" {link}\n".join(f"  {line}" for line in formulas)

    def _forall(self, section: Section, formulas: list[CoqTerm], goal: CoqTerm) -> None:
        claim = self._claim("forall", [*map(self.printer.text, [*formulas, goal])], "->")
        proof = implication(self.module, self.written.context.operators, section, formulas, goal)
        self.claims.append((claim, proof))

    def _exists(self, section: Section, formulas: list[CoqTerm]) -> None:
        formulas = formulas or [truth(True)]
        claim = self._claim("exists", [self.printer.text(f, 79) for f in formulas], "/\\")
        self.claims.append((claim, Existence(self.module, section, formulas).at_model()))

    def _passing(self, section: Section, formulas: list[CoqTerm], better: CoqTerm) -> None:
        formulas, text, bound = formulas or [truth(True)], self.printer.text, "bound"
        while bound in self.statement.names.values():
            bound += "'"
        objective, value = better.parts
        optimum = None if section.answer == UNBOUNDED else value
        start = f"forall {bound} : {self.statement.sort},"
        if optimum is not None:
            start += f" {text(optimum, 69)} {better.kind} {bound} ->"
        parts = [f"{text(objective, 69)} {better.kind} {bound}", *[text(f, 79) for f in formulas]]
        claim = start + "\n" + self._claim("exists", parts, "/\\")
        proof = Existence(self.module, section, formulas).past_bounds(better, optimum)
        self.claims.append((claim, proof))
