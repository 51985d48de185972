"""`Optimize`. Each optimum that it reports comes from a verified query."""

from collections.abc import Callable, Iterator
from typing import Any, Self

from certlra.session.answers import SAT, UNKNOWN, UNSAT
from certlra.terms.objectives import APPROACHED, FEASIBLE, OPTIMAL, UNBOUNDED
from certlra.z3.ackermann import Reduction
from certlra.z3.building import Or
from certlra.z3.expressions import ArithRef, ExprRef, cast, number_of, spread
from certlra.z3.goals import (
    HIGHEST,
    LOWEST,
    Aspiration,
    Extended,
    Target,
    expression_for,
    plain,
    targets_of,
)
from certlra.z3.models import ModelRef
from certlra.z3.parsing import ParsedScript
from certlra.z3.queries import CheckedScript, Reply
from certlra.z3.solvers import ConstraintStack
from certlra.z3.sorts import BOOL, REAL, Context, FuncDeclRef
from certlra.z3.vectors import AstVector
from certlra.z3.z3types import Z3Exception


class OptimizeObjective:
    """A handle. Its bounds are those of the latest check."""

    def __init__(self, optimize: "Optimize", first: Aspiration) -> None:
        self._optimize = optimize
        self._first = first  # of its target's members

    def lower(self) -> Any:
        return expression_for(self._bounds()[0])

    def upper(self) -> Any:
        return expression_for(self._bounds()[1])

    def value(self) -> Any:
        return self.upper() if self._first.verb == "maximize" else self.lower()

    def lower_values(self) -> AstVector:
        return AstVector(map(plain, self._bounds()[0]))

    def upper_values(self) -> AstVector:
        return AstVector(map(plain, self._bounds()[1]))

    def __str__(self) -> str:
        firsts = [target.members[0] for target in targets_of(self._optimize._aspirations)]
        place = firsts.index(self._first) if self._first in firsts else "popped"
        return f"{place}:{self._first.verb == 'maximize'}"

    def _bounds(self) -> tuple[Extended, Extended]:
        if self._first not in self._optimize._bounds:
            raise Z3Exception("this objective has no value, since the latest check did not have it")
        return self._optimize._bounds[self._first]


class Optimize(ConstraintStack):
    def __init__(self, optimize: None = None, ctx: Context | None = None) -> None:
        super().__init__()
        self._aspirations: list[Aspiration] = []
        self._aspirations_before_push: list[int] = []
        self._groups: dict[str, Aspiration] = {}  # the first soft constraint of each
        self._bounds: dict[Aspiration, tuple[Extended, Extended]] = {}  # by first member
        self._series: Iterator[Reply] | None = None  # of replies, under box and pareto
        self._series_key: object = None
        self._on_model: Callable[[ModelRef], object] | None = None

    def maximize(self, arg: ExprRef) -> OptimizeObjective:
        return self._aspire(Aspiration("maximize", _objective(arg)))

    def minimize(self, arg: ExprRef) -> OptimizeObjective:
        return self._aspire(Aspiration("minimize", _objective(arg)))

    def add_soft(self, arg: Any, weight: object = "1", id: object = None) -> Any:
        """For a collection of formulas, a list of handles."""
        weight = f"{weight:f}" if isinstance(weight, float) else weight  # z3py keeps six places
        cost, group = number_of(weight, REAL), "" if id is None else str(id)
        formulas = [cast(each, BOOL) for each in spread([arg])]
        handles = [self._aspire(Aspiration("assert-soft", f, cost, group)) for f in formulas]
        return handles[0] if isinstance(arg, ExprRef | bool) else handles

    def objectives(self) -> AstVector:
        """Each as a term to minimise."""
        targets = targets_of(self._aspirations)
        return AstVector(-each.term() if each.maximises else each.term() for each in targets)

    def lower(self, obj: OptimizeObjective) -> Any:
        return obj.lower()

    def upper(self, obj: OptimizeObjective) -> Any:
        return obj.upper()

    def lower_values(self, obj: OptimizeObjective) -> AstVector:
        return obj.lower_values()

    def upper_values(self, obj: OptimizeObjective) -> AstVector:
        return obj.upper_values()

    def set_on_model(self, on_model: Callable[[ModelRef], object]) -> None:
        """It is shown only verified models, so one for each check."""
        self._on_model = on_model

    def push(self) -> None:
        super().push()
        self._aspirations_before_push.append(len(self._aspirations))

    def translate(self, target: Context) -> Self:
        copy = super().translate(target)
        for aspiration in self._aspirations:
            copy._aspire(aspiration)
        return copy

    def sexpr(self) -> str:
        aims = [f"({a.verb} {a.term.sexpr()}{a.attributes(a.group)})\n" for a in self._aspirations]
        return self._commands([a.term for a in self._aspirations]) + "".join(aims) + "(check-sat)\n"

    def __repr__(self) -> str:
        return self.sexpr()

    def _aspire(self, aspiration: Aspiration) -> OptimizeObjective:
        self._script.term(aspiration.term)  # so that it is refused now, if at all
        self._aspirations.append(aspiration)
        self._changed()
        if aspiration.is_soft():
            return OptimizeObjective(self, self._groups.setdefault(aspiration.group, aspiration))
        return OptimizeObjective(self, aspiration)

    def _changed(self) -> None:
        super()._changed()
        self._series = None

    def _pop(self) -> None:
        super()._pop()
        kept = self._aspirations_before_push.pop()
        for aspiration in self._aspirations[kept:]:
            if self._groups.get(aspiration.group) is aspiration:
                del self._groups[aspiration.group]
        del self._aspirations[kept:]
        self._series = None

    def _take(self, script: ParsedScript) -> None:
        super()._take(script)
        for aspiration in script.aspirations:
            self._aspire(aspiration)
        self.set(**script.options)

    def _decide(self, assumed: list[ExprRef]) -> Reply:
        targets, priority = targets_of(self._aspirations), self._setting("priority")
        key = (priority, [each._id for each in assumed])
        series, self._series = self._series, None
        if series is None or key != self._series_key:
            self._bounds = {target.members[0]: (LOWEST, HIGHEST) for target in targets}
            if priority == "pareto" and targets:
                series = self._pareto_front(targets, assumed)
            elif priority == "box" and len(targets) > 1:
                series = self._each_alone(targets, assumed)
            else:
                series = None
        reply = self._in_order(targets, assumed) if series is None else next(series)
        if reply.status == SAT:
            self._series, self._series_key = series, key
        if reply.model is not None and self._on_model is not None:
            self._on_model(reply.model)
        return reply

    def _in_order(self, targets: list[Target], assumed: list[ExprRef]) -> Reply:
        """An objective with no optimum holds the later ones to nothing."""
        held: list[ExprRef] = []
        while True:
            reply = self._optimised(targets, assumed, held)
            done, targets = targets[: len(reply.optima)], targets[len(reply.optima) :]
            if reply.status != SAT or not targets:
                return reply
            for target, (outcome, value) in zip(done, reply.optima, strict=True):
                held += [target.term() == plain(value)] if outcome == OPTIMAL else []

    def _each_alone(self, targets: list[Target], assumed: list[ExprRef]) -> Iterator[Reply]:
        """A reply for each objective. Then, as in z3py, unsat says that there are no more."""
        replies: list[Reply] = []
        for target in targets:
            replies.append(self._optimised([target], assumed, []))
            if replies[-1].status != SAT:
                yield replies[-1]
                return
        yield from replies
        yield Reply(UNSAT)

    def _pareto_front(self, targets: list[Target], assumed: list[ExprRef]) -> Iterator[Reply]:
        """Each point is the lexicographic optimum of those that no earlier one is as good as."""
        undominated: list[ExprRef] = []
        while True:
            reply = self._optimised(targets, assumed, undominated)
            if reply.status == SAT and reply.optima[-1][0] != OPTIMAL:
                reply.status, reply.reason = UNKNOWN, f"an objective is {reply.optima[-1][0]}"
            yield reply
            pairs = zip(targets, reply.optima, strict=True)
            undominated.append(Or([target.beats(value) for target, (_, value) in pairs]))

    def _optimised(
        self, targets: list[Target], assumed: list[ExprRef], also: list[ExprRef]
    ) -> Reply:
        """One query, with some further constraints. It goes as far as the first with no optimum."""
        meanings = self._script.meanings.values()
        if targets and any(isinstance(each, FuncDeclRef) and each._domain for each in meanings):
            reply = self._without_functions(targets, assumed, also)
        else:
            reply = _asked(self._script, targets, assumed, also, lambda term: term)
        self._note_bounds(targets, reply)
        return reply

    def _without_functions(
        self, targets: list[Target], assumed: list[ExprRef], also: list[ExprRef]
    ) -> Reply:
        """The session takes no query that has both functions and objectives."""
        formulas, script = [*self._assertions, *also], CheckedScript()
        aims = [member.term for target in targets for member in target.members]
        reduction = Reduction([*formulas, *assumed, *aims])
        script.budget = self._script.budget
        originals = {reduction.of(each): each for each in assumed}
        constraints = [*map(reduction.of, formulas), *reduction.lemmas]
        reply = _asked(script, targets, list(originals), constraints, reduction.of)
        reply.core = [originals[each] for each in reply.core]
        reply.model = None if reply.model is None else reduction.with_functions(reply.model)
        return reply

    def _note_bounds(self, targets: list[Target], reply: Reply) -> None:
        for target, (outcome, value) in zip(targets, reply.optima, strict=False):
            better = 1 if target.maximises else -1
            reached: Extended = (0, value, -better if outcome == APPROACHED else 0)
            if outcome == UNBOUNDED:
                reached = (better, 0, 0)
            limit = reached
            if outcome == FEASIBLE:
                limit = (better, 0, 0) if reply.bound is None else (0, reply.bound, 0)
            self._bounds[target.members[0]] = min(reached, limit), max(reached, limit)


def _asked(
    script: CheckedScript,
    targets: list[Target],
    assumed: list[ExprRef],
    formulas: list[ExprRef],
    form_of: Callable[[ExprRef], ExprRef],
) -> Reply:
    """The objectives and the formulas hold for this query alone."""
    script.push()
    try:
        for formula in formulas:
            script.state("assert", formula)
        for number, target in enumerate(targets):
            for member in target.members:
                script.state(member.verb, form_of(member.term), member.attributes(f"g{number}"))
        return script.ask(assumed)
    finally:
        script.pop()


def _objective(term: object) -> ExprRef:
    if not isinstance(term, ArithRef):
        raise Z3Exception(f"an objective is an expression of sort Int or Real, not {term!r}")
    return term
