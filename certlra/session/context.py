"""All that an SMT-LIB script builds up, and that `reset` throws away."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Final, final

from certlra.certificate.trimming import TrimmedProof
from certlra.formats.smtlib.builder import TermBuilder
from certlra.formats.smtlib.commands import OBJECTIVES, QUERIES, UNSUPPORTED, assumptions
from certlra.formats.smtlib.declarations import DECLARATIONS, declare
from certlra.formats.smtlib.goals import ID, WEIGHT, attributes, id_at, penalty, read_weight
from certlra.formats.smtlib.lexer import Command
from certlra.formats.smtlib.operators import Operators, Value, sort_of
from certlra.formats.smtlib.printing import printable, symbol_text
from certlra.formats.smtlib.quantifiers import SUBJECT
from certlra.formats.smtlib.reader import TermReader
from certlra.formats.smtlib.sorts import parameters_at
from certlra.formats.smtlib.symbols import DECLARED, Symbols
from certlra.formats.text import tidied
from certlra.session.answers import Answer, Evidence
from certlra.session.options import Options
from certlra.smt.solver import SmtSolver
from certlra.support.arrays import WordMap
from certlra.support.budget import Budget, HeldInterrupt
from certlra.support.errors import GaveUpError, InputError, NotConjunctionError
from certlra.terms.assertions import Assertion, AssertionStack
from certlra.terms.linear import Linear
from certlra.terms.model import Valuation
from certlra.terms.objectives import Objective
from certlra.terms.rational import Rational
from certlra.terms.table import TermLit, Terms

if TYPE_CHECKING:
    from certlra.certificate.optima import ObjectiveEvidence

# Makes a builder of some other form of terms, over the solver's own.
Notation = Callable[[Operators], TermBuilder[Any]]

AN_OBJECTIVE: Final = -1  # in place of the index of a formula
TOLERATED_DEAD_TERMS: Final = 10_000


@final
class Context:
    """With `takes_notes`, it keeps what is needed to show formulas as they were written.

    With a notation, each term is read a second time, into the `written` of its assertion or aim.
    """

    def __init__(
        self,
        reading: Budget,
        solving: Budget,
        takes_notes: bool = False,
        notation: Notation | None = None,
    ) -> None:
        self.options = Options()
        self.logic = ""
        self.terms = Terms()
        self.stack = AssertionStack()
        self.solver = SmtSolver(self.terms, self.stack, solving)
        self.operators = Operators(self.terms, reading)
        self.operators.takes_notes = takes_notes
        self.symbols: Symbols[Value] = Symbols(self.operators, self.stack)
        self.reader: TermReader[Value] = TermReader(self.symbols, reading)
        self.second_reader: TermReader[Any] | None = None
        if notation is not None:
            self.second_reader = TermReader(Symbols(notation(self.operators), self.stack), reading)
        self.assumed: list[Assertion] = []  # for the latest query
        self.answer: Answer | None = None  # to it, until the stack changes
        self.optima: list[ObjectiveEvidence] = []  # that its search found, however that ended
        self._queries = 0  # since the table of terms was made
        self._most_terms = 0  # before the next count of those that are live

    def execute(self, command: Command, name: str, items: list[int]) -> bool:
        """Make the change, if any, that a command makes. False if it is unsupported.

        A command that is refused changes nothing.
        """
        names, notes = len(self.symbols.names), len(self.operators.notes)
        witnesses = self.reader.witnesses.count
        try:
            return self._execute(command, name, items)
        except BaseException:
            self.symbols.forget_after(names)  # labels are declared as they are met
            if self.second_reader is not None:
                self.second_reader.symbols.forget_after(names)
            del self.operators.notes[notes:]
            self.reader.witnesses.count = witnesses
            raise

    def add(self, assertion: Assertion) -> None:
        self.stack.add(assertion)
        self.answer = None

    def add_objective(self, objective: Objective, written: object = None) -> None:
        self.stack.add_objective(objective, written)
        self.answer = None

    def assume(self, assumed: list[Assertion]) -> None:
        """Begin a query. Unless notes or a notation are kept, `terms` may be a new table then."""
        self.assumed, self.answer = assumed, None
        self.optima, self.solver.standing = [], None
        self._queries += 1
        if self._queries == 2:  # by now, it has the terms that the engine makes too
            self._most_terms = 2 * len(self.terms.items) + TOLERATED_DEAD_TERMS
        is_plain = self.second_reader is None and not self.operators.takes_notes
        if is_plain and self._queries > 2 and len(self.terms.items) > self._most_terms:
            self._free_dead_terms()

    def push(self, count: int) -> None:
        self.stack.push(count)
        self.answer = None

    def pop(self, count: int) -> list[Assertion]:
        """Return the assertions that go."""
        dropped = self.stack.pop(count)
        self.solver.follow_pop()
        self._forget_above(self.stack.level)
        return dropped

    def reset_assertions(self) -> None:
        self.stack.clear()
        self.solver.retire_engine()
        self._forget_above(-1)

    def in_force(self) -> list[Assertion]:
        """The assertions and then the assumptions, which is how a core numbers them."""
        return self.stack.assertions + self.assumed

    def literals(self) -> list[TermLit]:
        """Of the formulas in force."""
        return self.stack.literals + self._assumptions()

    def declared(self) -> dict[str, Value]:
        """The variables, by the names that a certificate has for them."""
        names, declared = self.symbols.variable_names, self.symbols.with_role(DECLARED)
        return {names.get(symbol, symbol): term for symbol, term in declared}

    def declared_values(
        self,
        model: Valuation,
        among: dict[str, Value] | None = None,
        numbers_abstract: bool = False,
    ) -> dict[str, Rational | str]:
        """Of the variables, and of each function at the points where the query applies it.

        A truth value is its word, and an abstract value its name, or on request its number.
        `among` is a part of `declared()`.
        """
        from certlra.session.values import declared_values

        variables = self.declared() if among is None else among
        return declared_values(self.symbols, model, variables, numbers_abstract)

    def set_aside(self, assumed: list[Assertion]) -> str:
        """What is opaque in the query with these assumptions, and where. Then it has no model."""
        return self._set_aside_in(self._statements(assumed)) if self._may_have_set_aside() else ""

    def decide(self) -> Evidence:
        """Search for the answer to the query. Only a certifier makes an answer of it."""
        if not self.stack.aims or self.set_aside(self.assumed):
            result = self.solver.check(self._assumptions())
            if isinstance(result, Valuation) and self._may_have_set_aside():
                self._require_nothing_set_aside(self._statements(self.assumed))
            return self.evidence(result)
        if self.solver.method == "fm":
            raise NotConjunctionError(AN_OBJECTIVE)
        from certlra.smt.optimise.optimisation import Optimisation

        are_independent = self.options.are_objectives_independent()
        optimisation = Optimisation(self.solver, self._assumptions(), are_independent)
        try:
            evidence = self.evidence(optimisation.run())
        finally:
            self.optima = optimisation.optima
        evidence.optima, evidence.reason = optimisation.optima, optimisation.reason
        return evidence

    def decide_with_minimal_core(self) -> Evidence:
        """As `decide`, but a refutation uses no formula that can be spared."""
        from certlra.smt.cores import minimised

        evidence = self.decide()
        if isinstance(evidence.result, TrimmedProof):
            core, proof = minimised(
                self.terms, self.literals(), evidence.core(), self.solver.budget
            )
            evidence.minimal_core, evidence.result = core, proof
        return evidence

    def search(self, formulas: list[TermLit]) -> Valuation | TrimmedProof:
        """An unchecked result about any formulas over these terms, with no objective."""
        solver, assumed = self.solver, self._assumptions()
        if formulas != self.literals():
            stack = AssertionStack()
            for formula in formulas:
                stack.add(Assertion(formula))
            solver, assumed = SmtSolver(self.terms, stack, solver.budget), []
        with HeldInterrupt():
            result = solver.check(assumed)
        if isinstance(result, Valuation):
            self._require_nothing_set_aside([(formulas, 0)])
        return result

    def evidence(self, result: Valuation | TrimmedProof) -> Evidence:
        """Offer a model or a refutation for the query."""
        formulas: list[TermLit] = []
        if isinstance(result, Valuation):
            formulas, result.entries = self.literals(), result.entries or {}
        evidence = Evidence(self.terms, result, formulas, self.stack.objectives())
        evidence.are_objectives_independent = self.options.are_objectives_independent()
        return evidence

    def refusal(self, file: str, error: NotConjunctionError, subject: str) -> InputError:
        if error.args[0] == AN_OBJECTIVE:
            return InputError(f"{file}: {subject} problems with no objective")
        line = self.in_force()[error.args[0]].line
        kind = "comparisons of rationals" if self.terms.has_integers else "comparisons"
        kind += " with no functions" if self.terms.has_functions else ""
        return InputError(f"{file}:{line}:1: {subject} conjunctions of {kind}, and this is none")

    def _may_have_set_aside(self) -> bool:
        return len(self.operators.subjects) > 0 or len(self.symbols.recursive) > 0

    def _statements(self, assumed: list[Assertion]) -> list[tuple[list[TermLit], int]]:
        """The literals of each formula and objective of a query, with its line or 0."""
        statements = [([each.literal], each.line) for each in self.stack.assertions + assumed]
        aims = self.stack.numeric_terms()
        return statements + [([2 * index for index in aim.variables()], 0) for aim in aims]

    def _set_aside_in(self, statements: list[tuple[list[TermLit], int]]) -> str:
        from certlra.session.set_aside import set_aside

        recursive = list(self.symbols.recursive.values())
        return set_aside(self.terms, self.operators.subjects, statements, recursive)

    def _require_nothing_set_aside(self, statements: list[tuple[list[TermLit], int]]) -> None:
        """For a model of them to be one of the script."""
        if self._may_have_set_aside() and (missing := self._set_aside_in(statements)):
            raise GaveUpError(f"the rest has a model, but this was set aside: {missing}")

    def _execute(self, command: Command, name: str, items: list[int]) -> bool:
        if name == "assert":
            self.add(self._read_assertion(command, items[0]))
        elif name in DECLARATIONS:
            declare(self.reader, command, name, items)
            if self.second_reader is not None:
                declare(self.second_reader, command, name, items)
        elif name in QUERIES:
            self.options.admit_query(command, len(self.stack.aims))
            positions = assumptions(command, name, items)
            assumed = [self._read(command, position, True) for position in positions]
            has_both = self.stack.aims and self.terms.applications_in(self._stated(assumed))
            if has_both and not self.set_aside(assumed):
                cause = "a query with objectives cannot have uninterpreted functions"
                raise command.error(0, cause + " or division by zero")
            self.assume(assumed)
        elif name == "assert-soft":
            self._assert_soft(command, items)
        elif name in OBJECTIVES:
            self._aim(command, items, name == "maximize")
        elif name == "push" or name == "pop":
            self._move(command, name, items)
        elif name == "reset-assertions":
            self.reset_assertions()
        elif name == "set-logic":
            self.logic = command.symbol(items[0])  # not enforced: the formulas show the fragment
            self.symbols.set_logic(self.logic)
        elif name == "set-option":
            has_declarations = bool(self.symbols.names)
            return self.options.set(command, items, has_declarations, bool(self.stack.assertions))
        return name not in UNSUPPORTED

    def _assumptions(self) -> list[TermLit]:
        return [assumption.literal for assumption in self.assumed]

    def _stated(self, assumed: list[Assertion]) -> list[TermLit]:
        """The formulas of a query, and the variables of its objectives as literals."""
        numeric = [2 * index for term in self.stack.numeric_terms() for index in term.variables()]
        return self.stack.literals + [assumption.literal for assumption in assumed] + numeric

    def _free_dead_terms(self) -> None:
        """It costs the engine what it has learned, so it is done only if most terms are dead."""
        roots, constants = self._stated(self.assumed), self.symbols.constants
        values = {name: self.operators.unpacked(kept) for name, kept in constants.items()}
        for value in values.values():
            roots += [2 * v for v in value.variables()] if isinstance(value, Linear) else [value]
        live = self.terms.visit(roots, WordMap(0))
        if 4 * len(live) > len(self.terms.items):
            self._most_terms *= 2
            return
        self.solver.retire_engine()
        from certlra.terms.compaction import Compaction

        moved = Compaction(self.terms, live)
        self.terms = self.solver.terms = self.operators.terms = moved.terms
        self.stack.move(moved)
        for assumption in self.assumed:
            assumption.literal = moved.literal(assumption.literal)
        for name, old in values.items():
            constants[name] = moved.linear(old) if isinstance(old, Linear) else moved.literal(old)
        for function in self.symbols.functions.values():
            function.expansions.clear()
        self.operators.sums.bodies.clear()
        self._queries = 1

    def _forget_above(self, level: int) -> None:
        self.answer = None
        if not self.options.is_on(":global-declarations"):
            self.symbols.forget_above(level)
            if self.second_reader is not None:
                self.second_reader.symbols.forget_above(level)

    def _read_assertion(self, command: Command, position: int) -> Assertion:
        """Of a polymorphic one, `(par (name ...) term)`, one instance is taken."""
        keeps_text, symbols = self.options.is_on(":produce-assertions"), self.symbols
        is_par = command.tokens[position + 1] == "par" and command.is_group(position)
        if not is_par or "par" in symbols.functions or "par" in symbols.opaque:
            return self._read(command, position, keeps_text)
        items = command.items(position)
        if len(items) != 3:
            raise command.error(position, "expected (par (name ...) term)")
        readers = [self.reader] if self.second_reader is None else [self.reader, self.second_reader]
        for reader in readers:
            reader.sort_parameters.update(parameters_at(command, items[1]))
        try:
            assertion = self._read(command, items[2], False)
        finally:
            for reader in readers:
                reader.sort_parameters.clear()
        assertion.text = command.text(position)
        return assertion

    def _with_quantifiers(self, command: Command, position: int, literal: TermLit) -> TermLit:
        """What is to be in force for the formula that has just been read."""
        witnesses, operators = self.reader.witnesses, self.operators
        if witnesses.is_axiom(command, position):  # no proof can use what stands in for it
            stand_in = operators.opaque([f"(axiom {witnesses.count})", "Bool"], SUBJECT, [])
            assert isinstance(stand_in, int)
            return stand_in
        if not self.reader.sort_parameters:
            for words in witnesses.skolem_constants(command, position):
                operators.make_plain(words)
        return literal

    def _read(self, command: Command, position: int, keeps_text: bool) -> Assertion:
        operators = self.operators
        first_note = len(operators.notes)
        literal = self.reader.read(command, position, "Bool")
        assert isinstance(literal, int)
        if len(self.reader.witnesses.candidates) > 0:
            literal = self._with_quantifiers(command, position, literal)
        assertion = Assertion(literal, command.line(position))
        assertion.written = self._written(command, position)
        if keeps_text:
            assertion.text = command.text(position)
        while command.is_group(position) and command.tokens[position + 1] == "!":
            items = command.items(position)
            labels = [
                command.symbol(item + 1) for item in items if command.tokens[item] == ":named"
            ]
            assertion.names, position = assertion.names + labels, items[1]
        if operators.takes_notes:
            assertion.text = tidied(command.text(position))
            assertion.comparisons = operators.notes[first_note:]
        return assertion

    def _aim(self, command: Command, items: list[int], maximises: bool) -> None:
        given = attributes(command, items)
        title = symbol_text(id_at(command, given[ID])) if given else command.text(items[0])
        term = self.reader.read(command, items[0])
        if not isinstance(term, Linear) or term.other_sort:
            found = printable(self.symbols.sorts.shown(sort_of(term)))
            raise command.error(items[0], f"expected sort Real or Int, found {found}")
        self.add_objective(Objective(term, maximises, title), self._written(command, items[0]))

    def _assert_soft(self, command: Command, items: list[int]) -> None:
        given, reader, second = attributes(command, items), self.reader, self.second_reader
        group = id_at(command, given[ID]) if ID in given else ""
        formula = reader.read(command, items[0], "Bool")
        weight = read_weight(reader, command, given[WEIGHT]) if WEIGHT in given else None
        term, written = penalty(reader, command, formula, weight), None
        assert isinstance(term, Linear)
        if second is not None:
            written_formula = second.read(command, items[0])
            written_weight = second.read(command, given[WEIGHT]) if WEIGHT in given else None
            written = penalty(second, command, written_formula, written_weight)
        self.stack.add_penalty(group, symbol_text(group) if group else "", term, written)
        self.answer = None

    def _written(self, command: Command, position: int) -> object:
        return None if self.second_reader is None else self.second_reader.read(command, position)

    def _move(self, command: Command, direction: str, items: list[int]) -> None:
        token, depth = command.tokens[items[0]] if items else "1", self.stack.level
        if not (token.isascii() and token.isdigit()):
            raise command.error(items[0], f"expected a numeral, found {command.shown(items[0])}")
        if direction == "push":
            self.push(int(token))
        elif int(token) <= depth:
            self.pop(int(token))
        else:
            raise command.error(0, f"cannot pop {token} levels: the stack has {depth}")
