"""What must be shown for each claim.

A *solution* of a problem is an assignment that makes all of its formulas true. The claims about
an objective are about the problem's first one. They are put in terms of its *excess* over a
value V, which is by how much it is worse than V. So lower is better, whichever way it points.
"""

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import ZERO_FORM, LinearForm, Ratio, number_form
from certlra_check.kernel.models import Evaluation, Model, names_in
from certlra_check.kernel.nodes import Formula
from certlra_check.kernel.notation import final
from certlra_check.kernel.rays import FAR, NEAR, RayValue, Reach
from certlra_check.kernel.rules import Hypotheses, ProvedClause
from certlra_check.kernel.terms import AT_MOST, EQUAL, LESS, Terms


@final
class Objective:
    """A form to maximise, or else to minimise."""

    def __init__(self, form: LinearForm, maximises: bool) -> None:
        self.form = form
        self.maximises = maximises

    def excess_over(self, value: Ratio) -> LinearForm:
        """Negative where the objective is better than the value, and positive where it is worse."""
        difference = self.form.minus(number_form(value))
        return difference.negated() if self.maximises else difference


@final
class Problem:
    """Formulas that must all be true, and objectives in order of importance.

    The *opaque* variables and functions stand for things with a meaning that is not stated here. A
    refutation holds whatever they mean. A model would have to give them that very meaning, which
    cannot be checked. So none is accepted if the formulas or the objective depend on one.
    """

    def __init__(
        self, terms: Terms, formulas: list[Formula], objectives: list[Objective], opaque: set[str]
    ) -> None:
        self.terms = terms
        self.formulas = formulas
        self.objectives = objectives
        self.opaque = opaque  # by name


class Claim:
    """A statement about a problem, which is true if `verify` returns.

    The arguments of the constructor tell a reader what evidence to collect. `to_refute` is the Γ
    from which a refutation must reach the empty clause, or None if the claim needs no refutation.
    """

    def __init__(
        self, problem: Problem, has_point: bool, has_direction: bool, to_refute: Hypotheses | None
    ) -> None:
        self.problem = problem
        self.has_point = has_point
        self.has_direction = has_direction
        self.to_refute = to_refute

    def verify(self, model: Model, refutation: ProvedClause | None) -> None:
        """Raise an error unless this evidence shows the claim."""
        raise NotImplementedError

    def _require_refuted(self, refutation: ProvedClause | None) -> None:
        """Require Γ ⊨ {}, for the Γ that is `to_refute`."""
        assert self.to_refute is not None
        if refutation is None or len(refutation.formulas_under(self.to_refute)) > 0:
            raise InvalidError("no step proves false")

    def _require_solutions(self, model: Model, reach: Reach, form: LinearForm) -> RayValue:
        """Require a solution for every t in the range, and return the value of a form there."""
        if model.direction and not self.has_direction:
            raise InvalidError("this claim is about a point that does not move")
        terms, formulas, opaque = self.problem.terms, self.problem.formulas, self.problem.opaque
        if opaque and (found := opaque & names_in(terms, formulas, form)):
            raise InvalidError(f"no model can be checked, since {min(found)!r} is set aside")
        evaluation = Evaluation(terms, model, reach, formulas, form)
        for position, formula in enumerate(formulas):
            if not evaluation.is_true(formula):
                raise InvalidError(f"assertion {position + 1} of those in force is false")
        return evaluation.value(form)

    def _require_vanishing_excess(self, model: Model, excess: LinearForm) -> None:
        """Require solutions for all small t, whose excess tends to zero as t does.

        If the claim takes no direction, they are all one solution, and its excess is zero.
        """
        if self._require_solutions(model, NEAR, excess).start != 0:
            raise InvalidError("the objective does not have the value claimed")


@final
class Sat(Claim):
    """The problem has a solution.

    Shown by a point at which every formula is true.
    """

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem, has_point=True, has_direction=False, to_refute=None)

    def verify(self, model: Model, refutation: ProvedClause | None) -> None:
        # The point does not move, so either range would do. No form's value is wanted.
        self._require_solutions(model, NEAR, ZERO_FORM)


@final
class Unsat(Claim):
    """The problem has no solution. With objectives, this is also called infeasible.

    Shown by Γ ⊨ {}, where Γ is the problem's formulas.
    """

    def __init__(self, problem: Problem) -> None:
        formulas = Hypotheses(problem.terms, problem.formulas)
        super().__init__(problem, has_point=False, has_direction=False, to_refute=formulas)

    def verify(self, model: Model, refutation: ProvedClause | None) -> None:
        self._require_refuted(refutation)


@final
class Feasible(Claim):
    """Some solution has the value V. Others may be better.

    Shown by a solution whose excess is zero.
    """

    def __init__(self, problem: Problem, value: Ratio) -> None:
        self._excess = problem.objectives[0].excess_over(value)
        super().__init__(problem, has_point=True, has_direction=False, to_refute=None)

    def verify(self, model: Model, refutation: ProvedClause | None) -> None:
        self._require_vanishing_excess(model, self._excess)


@final
class Bound(Claim):
    """No solution is better than V. There may be none as good, or none at all.

    Shown by Γ ⊨ {}, where Γ is the problem's formulas and `excess < 0`. A better solution would
    make all of that Γ true.
    """

    def __init__(self, problem: Problem, value: Ratio) -> None:
        is_better = problem.terms.compare(problem.objectives[0].excess_over(value), LESS)
        rivals = Hypotheses(problem.terms, [*problem.formulas, is_better])
        super().__init__(problem, has_point=False, has_direction=False, to_refute=rivals)

    def verify(self, model: Model, refutation: ProvedClause | None) -> None:
        self._require_refuted(refutation)


@final
class Optimal(Claim):
    """Some solution has the value V, and none is better.

    Shown by a solution whose excess is zero, and by Γ ⊨ {}, where Γ is the problem's formulas and
    `excess < 0`. A better solution would make all of that Γ true.
    """

    def __init__(self, problem: Problem, value: Ratio) -> None:
        self._excess = problem.objectives[0].excess_over(value)
        is_better = problem.terms.compare(self._excess, LESS)
        rivals = Hypotheses(problem.terms, [*problem.formulas, is_better])
        super().__init__(problem, has_point=True, has_direction=False, to_refute=rivals)

    def verify(self, model: Model, refutation: ProvedClause | None) -> None:
        self._require_refuted(refutation)
        self._require_vanishing_excess(model, self._excess)

    def remaining_problem(self) -> Problem:
        """The later objectives, over those solutions in which this one has the value V.

        Once this claim is shown, those are the optimal solutions.
        """
        terms, formulas = self.problem.terms, self.problem.formulas
        is_optimal = terms.compare(self._excess, EQUAL)
        later = self.problem.objectives[1:]
        return Problem(terms, [*formulas, is_optimal], later, self.problem.opaque)


@final
class Approached(Claim):
    """Every solution is worse than V, but solutions come as close to V as one likes.

    The first half is shown by Γ ⊨ {}, where Γ is the problem's formulas and `excess <= 0`. The
    second is shown by solutions for all small t > 0 whose excess tends to zero as t does. By the
    first half the excess is positive all the way, and the point at t = 0 need be no solution.
    """

    def __init__(self, problem: Problem, value: Ratio) -> None:
        self._excess = problem.objectives[0].excess_over(value)
        is_as_good = problem.terms.compare(self._excess, AT_MOST)
        rivals = Hypotheses(problem.terms, [*problem.formulas, is_as_good])
        super().__init__(problem, has_point=True, has_direction=True, to_refute=rivals)

    def verify(self, model: Model, refutation: ProvedClause | None) -> None:
        self._require_refuted(refutation)
        self._require_vanishing_excess(model, self._excess)


@final
class Unbounded(Claim):
    """For every number, some solution is better than that number.

    Shown by solutions for all large whole t whose excess over 0 is a + b·t, with b negative. That
    falls below every number as t grows.
    """

    def __init__(self, problem: Problem) -> None:
        self._excess = problem.objectives[0].excess_over(Ratio(0, 1))
        super().__init__(problem, has_point=True, has_direction=True, to_refute=None)

    def verify(self, model: Model, refutation: ProvedClause | None) -> None:
        if self._require_solutions(model, FAR, self._excess).slope >= 0:
            raise InvalidError("the ray does not improve the objective")
