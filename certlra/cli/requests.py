"""The SMT-LIB commands that ask for something and change nothing."""

from certlra import __version__
from certlra.certificate.optima import ObjectiveEvidence
from certlra.certificate.trimming import TrimmedProof
from certlra.certificate.writer import HEADER
from certlra.formats.smtlib.lexer import Command
from certlra.formats.smtlib.operators import BY_ZERO, Value, sort_of
from certlra.formats.smtlib.printing import (
    abstract_name,
    application_text,
    number_text,
    string_text,
    symbol_text,
    truth_text,
)
from certlra.formats.smtlib.sorts import is_arithmetic
from certlra.formats.smtlib.symbols import DECLARED, LABEL
from certlra.session.answers import GAP, Evidence
from certlra.session.driver import Session, Turn
from certlra.session.set_aside import opaque_subjects
from certlra.session.values import abstract_values, function_tables
from certlra.support.arrays import WordMap
from certlra.terms.linear import Linear
from certlra.terms.model import FunctionTable, Valuation
from certlra.terms.objectives import APPROACHED, FEASIBLE, UNBOUNDED, Objective
from certlra.terms.rational import ZERO, Rational

MINUS_INFINITY = "(* (- 1) oo)"


class UnavailableError(Exception):
    """The request is well formed, but there is nothing to answer it with."""


class Responder:
    """Answers one request, in the layout of the standard. A subclass may have another layout."""

    separator = " "  # between the terms of get-value and of get-assertions
    before_value = " "  # in a model
    between_cases = " "  # of a function there

    def __init__(self, session: Session) -> None:
        self.session = session
        self.context = session.context
        answer = session.context.answer
        self.evidence = None if answer is None else answer.evidence
        self.bound = None if answer is None else answer.bound
        self.reason = "" if answer is None else answer.reason
        self._abstract: dict[str, dict[int, int]] = {}  # by sort: the number of each code

    def respond(self, request: Turn) -> str:
        command, name, items = request.command, request.name, request.items
        if name == "get-info":
            return self.info(command.tokens[items[0]])
        if name == "get-option":
            return self.context.options.get(command.tokens[items[0]]) or "unsupported"
        if name == "get-assertions":
            return self._assertions()
        if name == "get-objectives":
            return self.objectives()
        if name == "get-model":
            return self.model_text(self._model(name))
        if name == "get-assignment":
            return self._assignment(self._model(name))
        if name == "get-value":
            return self._values(self._model(name), command, items[0])
        if name == "eval":
            return self._evaluation(self._model(name), command, items)
        return self._about_refutation(name)

    def info(self, keyword: str) -> str:
        if keyword == ":all-statistics":
            # The grammar has no empty response.
            counts = self.context.solver.statistics() or {"queries": self.session.query}
            return listing([f":{name} {count}" for name, count in counts.items()], self.separator)
        if keyword == ":reason-unknown" and self.reason in ("", GAP):
            raise UnavailableError(":reason-unknown must follow a query that was answered unknown")
        value = {
            ":name": '"certlra"',
            ":version": string_text(__version__),
            ":authors": '"the certlra developers"',
            ":error-behavior": self.session.error_behavior(),
            ":assertion-stack-levels": str(self.context.stack.level),
            ":reason-unknown": self.reason,
        }.get(keyword)
        return f"({keyword} {value})" if value else "unsupported"

    def model_text(self, model: Valuation) -> str:
        lines = [
            self._definition(name, "", sort_of(term), self._value(model, term))
            for name, term in self.context.symbols.with_role(DECLARED)
        ]
        for name, table in function_tables(self.context.symbols, model).items():
            function = self.context.symbols.functions[name]
            lines.append(self._function(name, function.parameters, function.sort, table))
        tables = model.tables()
        for operator, name in BY_ZERO.items():  # as Z3 names them
            if name in tables:
                sort = "Real" if operator == "/" else "Int"
                table = [([*dividend, ZERO], value) for dividend, value in tables[name]]
                lines.append(
                    self._function(operator + "0", {"x!0": sort, "x!1": sort}, sort, table)
                )
        return "(\n" + "".join(lines) + ")"

    def objectives(self) -> str:
        evidence = self.evidence
        if evidence is None and self.bound is not None:
            objectives = self.context.stack.objectives()
            is_box = self.context.options.are_objectives_independent()
            return self.objectives_text([], objectives if is_box else objectives[:1])
        if evidence is None or not isinstance(evidence.result, Valuation):
            raise UnavailableError("get-objectives must follow a query that found a model")
        unreached = evidence.objectives[len(evidence.optima) :]
        return self.objectives_text(
            evidence.optima, unreached if evidence.are_objectives_independent else []
        )

    def objectives_text(self, optima: list[ObjectiveEvidence], unreached: list[Objective]) -> str:
        lines = [f" ({optimum.objective.text} {self.optimum(optimum)})\n" for optimum in optima]
        lines += [f" ({each.text} {self.interval(each, None)})\n" for each in unreached]
        return "(objectives\n" + "".join(lines) + ")"

    def optimum(self, optimum: ObjectiveEvidence) -> str:
        """With Z3's `oo`, `epsilon` and `interval`."""
        maximises = optimum.objective.maximises
        value = self.number(optimum.value, self.is_int_objective(optimum.objective))
        infinity = "oo" if maximises else MINUS_INFINITY
        if optimum.outcome == APPROACHED:
            return f"(+ {value} {'(* (- 1) epsilon)' if maximises else 'epsilon'})"
        if optimum.outcome == FEASIBLE:
            return self.interval(optimum.objective, optimum.value)
        return infinity if optimum.outcome == UNBOUNDED else value

    def interval(self, objective: Objective, best: Rational | None) -> str:
        """Between the best value that was found and the bound, as far as there are any."""
        bound = self.bound.value if self.bound and self.bound.objective is objective else None
        low, high = (best, bound) if objective.maximises else (bound, best)
        as_int = self.is_int_objective(objective)
        ends = [
            infinity if end is None else self.number(end, as_int)
            for end, infinity in ((low, MINUS_INFINITY), (high, "oo"))
        ]
        return f"(interval {' '.join(ends)})"

    def core(self, names: list[str], assumptions: list[str]) -> list[str]:
        """What get-unsat-core lists, of the named assertions and the assumptions that are used."""
        return names

    def symbol(self, name: str) -> str:
        return symbol_text(name)

    def abstract_value(self, sort: str, number: int) -> str:
        """That of a declared sort, which is given as a script would write it."""
        return f"(as {symbol_text(abstract_name(sort, number))} {sort})"

    def number(self, value: Rational, as_int: bool) -> str:
        return number_text(value, as_int)

    def is_int_objective(self, objective: Objective) -> bool:
        return objective.is_soft_group or self._is_int(objective.term)

    def are_numerals_ints(self) -> bool:
        """Where there are no integers, a numeral is a Real."""
        return self.context.terms.has_integers or self.context.symbols.logic_has_integers()

    def _model(self, request: str) -> Valuation:
        if self.evidence is None or not isinstance(self.evidence.result, Valuation):
            raise UnavailableError(f"{request} must follow a query that was answered sat")
        return self.evidence.result

    def _definition(self, name: str, parameters: str, sort: str, body: str) -> str:
        heading = f"{self.symbol(name)} ({parameters}) {self.context.symbols.sorts.shown(sort)}"
        return f"  (define-fun {heading}{self.before_value}{body})\n"

    def _function(
        self, name: str, parameters: dict[str, str], sort: str, entries: FunctionTable
    ) -> str:
        """Its body is a nest of ites, which ends in zero or false."""
        cases = [
            f"(ite {self._is_at(parameters, arguments)} {self._of_sort(value, sort)}"
            for arguments, value in entries
            if value.numerator != 0
        ]
        last = self._of_sort(ZERO, sort) + ")" * len(cases)
        shown = self.context.symbols.sorts.shown
        listed = " ".join(f"({each} {shown(its_sort)})" for each, its_sort in parameters.items())
        return self._definition(name, listed, sort, self.between_cases.join([*cases, last]))

    def _is_at(self, parameters: dict[str, str], values: list[Rational]) -> str:
        tests = [
            f"(= {name} {self._of_sort(value, sort)})"
            for (name, sort), value in zip(parameters.items(), values, strict=True)
        ]
        return application_text("and", tests, "true")

    def _of_sort(self, value: Rational, sort: str) -> str:
        if sort == "Bool":
            return truth_text(value.numerator > 0)
        if is_arithmetic(sort):
            return self.number(value, sort == "Int")
        self._abstract = self._abstract or abstract_values(
            self.context.symbols, self._model("get-model")
        )
        numbers = self._abstract.setdefault(sort, {})
        number = numbers.setdefault(value.numerator, len(numbers))
        return self.abstract_value(self.context.symbols.sorts.shown(sort), number)

    def _assertions(self) -> str:
        if not self.context.options.is_on(":produce-assertions"):
            raise UnavailableError("get-assertions needs (set-option :produce-assertions true)")
        return listing([each.text for each in self.context.stack.assertions], self.separator)

    def _assignment(self, model: Valuation) -> str:
        named = self.context.symbols.with_role(LABEL)
        labels = [(n, v) for n, v in named if sort_of(v) == "Bool" and not self._opaque_in(v)]
        return listing([f"({self.symbol(n)} {self._value(model, v)})" for n, v in labels])

    def _values(self, model: Valuation, command: Command, group: int) -> str:
        positions = command.items(group, "a list of terms")
        if not positions:
            raise command.error(group, "expected at least one term")
        pairs = [f"({command.text(p)} {self._value_at(model, command, p)})" for p in positions]
        return listing(pairs, self.separator)

    def _evaluation(self, model: Valuation, command: Command, items: list[int]) -> str:
        """Every variable has a value, so `:completion` changes nothing."""
        attributes = [command.text(item) for item in items[1:]]
        if attributes not in ([], [":completion", "true"], [":completion", "false"]):
            raise command.error(items[1], "expected (eval term) or (eval term :completion true)")
        return self._value_at(model, command, items[0])

    def _about_refutation(self, request: str) -> str:
        evidence: Evidence | None = self.evidence
        if evidence is None or not isinstance(evidence.result, TrimmedProof):
            raise UnavailableError(f"{request} must follow a query that was answered unsat")
        if request == "get-proof":
            return string_text(HEADER + "".join(evidence.section(self.session.query)))
        asserted, core = self.context.stack.assertions, evidence.core()
        count = len(asserted)
        assumptions = [self.context.assumed[i - count].text for i in core if i >= count]
        if request == "get-unsat-assumptions":
            return listing(assumptions)
        names = [self.symbol(asserted[i].names[0]) for i in core if i < count and asserted[i].names]
        return listing(self.core(names, assumptions))

    def _value_at(self, model: Valuation, command: Command, position: int) -> str:
        reader = self.context.reader
        reader.may_label = False
        try:
            term = reader.read(command, position)
        finally:
            reader.may_label = True
        if subjects := self._opaque_in(term):
            shown = command.shown(position)
            raise UnavailableError(f"{shown} has no value, since {subjects[0]} is set aside")
        return self._value(model, term)

    def _opaque_in(self, term: Value) -> list[str]:
        terms, subjects = self.context.terms, self.context.operators.subjects
        literals = [2 * v for v in term.variables()] if isinstance(term, Linear) else [term]
        return opaque_subjects(terms, subjects, literals, WordMap(0)) if subjects else []

    def _value(self, model: Valuation, term: Value) -> str:
        if isinstance(term, Linear) and term.other_sort:
            return self._of_sort(model.number(term), term.other_sort)
        if isinstance(term, Linear):
            return self.number(model.number(term), self._is_int(term))
        return truth_text(model.truth(term))

    def _is_int(self, term: Linear) -> bool:
        return term.has_int_sort and self.are_numerals_ints()


def listing(items: list[str], separator: str = " ") -> str:
    return "(" + separator.join(items) + ")"
