"""SMT-LIB commands: assertions, objectives and their stack."""

from certlra_check.kernel.claims import Objective, Problem
from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.nodes import Formula
from certlra_check.kernel.notation import Final, final
from certlra_check.readers.declaring import RECURSION, Declarer, under_par
from certlra_check.readers.expressions import ExpressionReader
from certlra_check.readers.foreign import skolem_constants
from certlra_check.readers.numerals import is_digits, numeral
from certlra_check.readers.objectives import SoftConstraint, attributes_of, objectives_of
from certlra_check.readers.operators import as_formula
from certlra_check.readers.options import Options, names_of_logic
from certlra_check.readers.scope import Extent, Scope
from certlra_check.readers.sexpressions import OPEN, Item, scanner_of, symbol_of

# These change no query, and so are not looked into.
WITHOUT_EFFECT: Final = frozenset(
    [
        "apply",
        "echo",
        "eval",
        "get-assertions",
        "get-assignment",
        "get-difficulty",
        "get-info",
        "get-interpolant",
        "get-interpolants",
        "get-learned-literals",
        "get-model",
        "get-objectives",
        "get-option",
        "get-proof",
        "get-unsat-assumptions",
        "get-unsat-core",
        "get-unsat-core-lemmas",
        "get-value",
        "set-info",
        "simplify",
    ]
)


@final
class Snapshot:
    """The depth of the stack just before a push, and how many there were then of each thing."""

    def __init__(
        self, depth: int, formulas: int, aims: int, names: int, sorts: int, in_use: Extent
    ) -> None:
        self.depth = depth
        self.formulas = formulas
        self.aims = aims
        self.names = names
        self.sorts = sorts
        self.in_use = in_use


@final
class ScriptState:
    """All that a script has built up since its start, or since its last `reset`.

    Invariant: between commands, all that is declared or in force was made within `_in_use`. So
    what a popped level, an assumption or a certificate has added to the table can be forgotten.
    """

    def __init__(self) -> None:
        self._scope = Scope()
        self._sorts = self._scope.sorts
        self.reader = ExpressionReader(self._scope)
        self._declarer = Declarer(self._scope, self.reader)
        self._options = Options()
        self._formulas: list[Formula] = []
        self._aims: list[Objective | SoftConstraint] = []
        self._depth = 0
        self._snapshots: list[Snapshot] = []  # one for each push, however many levels it adds
        self._in_use = self._scope.extent()
        self._start = Snapshot(0, 0, 0, 0, 0, self._in_use)

    def problems(self, assumptions: list[Item]) -> list[Problem]:
        """What a query asks: one problem, or one for each objective if they are independent."""
        self._scope.collect_garbage(self._in_use)
        names = len(self._scope.declared)
        formulas = self._formulas + [self._formula(item) for item in assumptions]
        recursion = self._scope.declared.get(RECURSION)
        if isinstance(recursion, int):
            formulas.append(recursion)
        if len(self._scope.declared) > names:  # by :named
            self._in_use = self._scope.extent()
        terms, objectives = self._scope.operators.terms, objectives_of(self._aims)
        opaque = self._scope.operators.names.opaque
        if len(objectives) > 1 and self._options.are_objectives_independent():
            return [Problem(terms, formulas, [objective], opaque) for objective in objectives]
        return [Problem(terms, formulas, objectives, opaque)]

    def execute(self, name: str, arguments: list[Item]) -> None:
        """Carry out a command that is not a query, `reset` or `exit`."""
        count = len(arguments)
        if name == "push" and count <= 1:
            self._push(_levels(arguments))
        elif name == "pop" and count <= 1:
            self._pop(_levels(arguments))
        elif name == "reset-assertions" and count == 0:
            self._pop(self._depth)
            self._restore(self._start)
        elif name == "set-option":
            self._options.set(arguments, bool(self._scope.declared or self._sorts.defined))
        elif name == "set-logic" and count == 1:
            logic = symbol_of(arguments[0])
            self._declarer.names_of_logic = names_of_logic(logic)
            self._sorts.has_reals |= "RA" in logic or "RDL" in logic  # where a numeral may be one
        elif name not in WITHOUT_EFFECT:
            self._scope.collect_garbage(self._in_use)
            self._add(name, arguments)
            self._in_use = self._scope.extent()

    def _add(self, name: str, arguments: list[Item]) -> None:
        """Carry out a command that asserts, declares or defines something, or sets an aim."""
        count = len(arguments)
        if name == "assert" and count == 1:
            self._formulas.append(self._assertion(arguments[0]))
        elif name in ("minimize", "maximize") and count >= 1:
            attributes_of(arguments[1:], [":id"])  # which changes no answer
            form = self._scope.operators.form(self.reader.read(arguments[0]))
            self._aims.append(Objective(form, maximises=name == "maximize"))
        elif name == "assert-soft" and count >= 1:
            self._assert_soft(arguments[0], attributes_of(arguments[1:], [":weight", ":id"]))
        else:
            self._declarer.execute(name, arguments)

    def _assertion(self, item: Item) -> Formula:
        """A formula, or (par (parameter ...) formula), of which one instance is taken."""
        scope = self._scope
        if not _starts_with_par(item) or scope.meaning("par") is not None:
            return self._formula(item)
        scope.sort_parameters, rest = under_par(item)
        if len(rest) != 1:
            raise InvalidError("expected (par (parameter ...) formula)")
        formula = as_formula(self.reader.read(rest[0]))
        scope.sort_parameters = {}
        return formula

    def _formula(self, item: Item) -> Formula:
        """One that is to be in force."""
        quantifiers = self._scope.frame.quantifiers
        quantifiers.clear()
        formula = as_formula(self.reader.read(item))
        if quantifiers:
            self._scope.operators.names.opaque.difference_update(
                skolem_constants(item, quantifiers)
            )
        return formula

    def _assert_soft(self, formula: Item, attributes: dict[str, Item]) -> None:
        """(assert-soft formula :weight number :id group). Without them, the weight is 1."""
        reader, group = self.reader, attributes.get(":id", "||")
        if attributes.get(":id") == "||":  # that stands for having no id
            raise InvalidError("the id of a group may not be empty")
        wish = as_formula(reader.read(formula))
        weight = self._scope.operators.number(reader.read(attributes.get(":weight", "1")))
        name = group if isinstance(group, str) and group.isdigit() else symbol_of(group)
        self._aims.append(SoftConstraint(self._scope.operators.terms, wish, weight, name))

    def _push(self, levels: int) -> None:
        """Add levels to the stack. All but the top one stay empty, so one snapshot serves."""
        if levels > 0:
            formulas, aims = len(self._formulas), len(self._aims)
            names, sorts = len(self._scope.declared), len(self._sorts.defined)
            self._snapshots.append(
                Snapshot(self._depth, formulas, aims, names, sorts, self._in_use)
            )
            self._depth += levels

    def _pop(self, levels: int) -> None:
        """Take levels off the stack. A push that loses only some of its own keeps its snapshot."""
        if levels > self._depth:
            raise InvalidError(BAD_LEVELS)
        target = self._depth - levels
        while self._depth > target:
            snapshot = self._snapshots[-1]
            self._restore(snapshot)
            self._depth = max(target, snapshot.depth)
            if self._depth == snapshot.depth:
                self._snapshots.pop()

    def _restore(self, snapshot: Snapshot) -> None:
        """Forget what has been asserted and declared since a snapshot."""
        del self._formulas[snapshot.formulas :]
        del self._aims[snapshot.aims :]
        if not self._options.declarations_are_global:
            self._in_use = snapshot.in_use
            while len(self._scope.declared) > snapshot.names:
                self._scope.declared.popitem()  # the newest
            while len(self._sorts.defined) > snapshot.sorts:
                self._sorts.defined.popitem()


BAD_LEVELS: Final = "expected a number of levels, and no more popped than pushed"


def _starts_with_par(item: Item) -> bool:
    """It looks no further, since an assertion may be very long."""
    scanner = scanner_of(item)
    return scanner.takes(OPEN) and scanner.peek() == ord("p") and scanner.token() == "par"


def _levels(arguments: list[Item]) -> int:
    """The argument of push or pop, which is 1 if it is left out."""
    count = arguments[0] if arguments else "1"
    if not (isinstance(count, str) and is_digits(count)):
        raise InvalidError(BAD_LEVELS)
    return numeral(count).constant
