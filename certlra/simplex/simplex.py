"""The general simplex for DPLL(T) (Dutertre and de Moura 2006).

It finds values within the bounds in force, or bounds that contradict each other. Each linear form
is a slack variable, so a constraint is a bound, and backtracking takes back bounds alone. Ours
differs from the paper in three ways:

- It keeps no exact assignment. Floating-point `Estimates` choose the pivots, and `confirm` computes
  the `ExactValues` once they are wanted.
- The `Tableau` has no rows for slacks.
- Bland's rule is the last of several `PivotRules`.
"""

from typing import TYPE_CHECKING, Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from certlra.simplex.bounds import NO_BOUND, UPPER, BoundId, Bounds
from certlra.simplex.definitions import Definitions, SimplexVar
from certlra.simplex.equation import Equation
from certlra.simplex.estimates import TOLERANCE, Estimates
from certlra.simplex.exact import ExactValues, value_of_subject
from certlra.simplex.pivot_rules import BLAND, DUAL, NO_VARIABLE, SPARSE, STEEP, PivotRules
from certlra.simplex.ratio_test import RatioTest
from certlra.simplex.tableau import Tableau
from certlra.support.arrays import Stack
from certlra.support.budget import Budget
from certlra.support.satisfiability import SATISFIABLE, UNDECIDED, UNSATISFIABLE, Satisfiability
from certlra.terms.linear import SparseRow

if TYPE_CHECKING:
    from certlra.simplex.sharp import SharpValues

SPARSE_ROUNDS: Final = 100  # of one repair
DUAL_ROUNDS: Final = 1000
PATIENCE: Final = 20  # rounds for each variable, before Bland's rule
MANY_SUSPECTS: Final = 200
STALE_WORK: Final = 500  # for each variable, since the basis was last reset
UNLIMITED: Final = 1 << 62


@final
class Simplex:
    """Between calls:

    - The tableau is equivalent to the definitions.
    - A nonbasic variable v has exactly the value of the bound `resting[v]`, which need not be in
      force, and which is within those that are. This fixes the value of every basic variable.
    - The two bounds in force on a variable do not cross.
    - Estimates may be wrong by any amount. That costs pivots, and never changes an exact answer.
    """

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.definitions = Definitions()
        self.bounds = Bounds()
        self.tableau = Tableau(self.definitions, budget)
        self.estimates = Estimates(self.tableau, self.bounds)
        self.equation = Equation()
        self.rules = PivotRules(self.estimates, self.equation)
        self.ratio_test = RatioTest(self.estimates)
        self.resting = vec[BoundId]()
        self.sharp: SharpValues | None = None  # if so, it has the last word on what seems to hold
        self.is_fresh = True  # no repair has been tried
        self.is_blurred = False  # the estimate of the latest subject cannot be relied on
        self.pivots: i64 = 0
        self.sparse_rounds: i64 = SPARSE_ROUNDS
        self.most_work: i64 = UNLIMITED  # of the tableau, past which a repair is UNDECIDED
        self.solution: ExactValues | None = None  # after `confirm` succeeds
        self.conflict = Stack()  # after a failure: bounds, whose weights `multiplier` gives

    def add_variable(self, coefficients: SparseRow) -> SimplexVar:
        """Add a sum of structural variables, or a structural one if there are no coefficients."""
        for structural, coefficient in coefficients.items():
            self.definitions.add_term(structural, coefficient)
        return self.add_defined_variable()

    def add_defined_variable(self) -> SimplexVar:
        """The same, for the terms that `definitions` has just been given."""
        variable = self.definitions.add_variable()
        self.tableau.add_variable(not self.definitions.is_structural[variable])
        self.bounds.add_variable()
        self.estimates.add_variable()
        self.ratio_test.add_variable()
        self.equation.add_variable()
        self.rules.add_variable()
        self.resting = append(self.resting, NO_BOUND)
        return variable

    def assert_bound(self, bound: BoundId) -> None:
        """Put a bound in force, with no pivot. It must not cross the opposite one of its variable.

        A nonbasic variable that violates it is moved to it, and a basic one becomes a suspect.
        """
        bounds = self.bounds
        variable = bounds.slots[bound] >> 1
        if bounds.is_free(variable) and not self.definitions.is_structural[variable]:
            self.estimates.follow(variable)
        if not bounds.tighten(bound):
            return
        if self.tableau.is_basic[variable]:
            self.estimates.suspect(variable)
        elif bounds.cuts_off(bound, self.resting[variable]):
            self._rest_at(bound)

    def mark(self) -> i64:
        return self.bounds.history.size

    def undo_to(self, mark: i64) -> None:
        """Take back the bounds asserted since a mark. The basis and the values stay."""
        while self.bounds.history.size > mark:
            variable = self.bounds.undo()
            if self.bounds.is_free(variable) and not self.definitions.is_structural[variable]:
                self.estimates.unfollow(variable)

    def sharpen(self) -> None:
        """From now on, test the close cases exactly."""
        if self.sharp is None:
            from certlra.simplex.sharp import SharpValues

            self.sharp = SharpValues(self.estimates)

    def seems_to_hold(self, bound: BoundId) -> bool:
        if self.sharp is not None:
            return self.sharp.meets(bound, self.resting)
        variable = self.bounds.slots[bound] >> 1
        if self.tableau.is_basic[variable] and self.bounds.is_free(variable):
            self.estimates.evaluate_definition(variable)
        return not self.estimates.excess(variable, bound, 0.0) > 0.0

    def tight_bounds(self, variable: SimplexVar) -> list[BoundId]:
        """The bounds in force at which a nonbasic variable rests, the upper one first."""
        bounds, tight = self.bounds, []
        for slot in range(2 * variable, 2 * variable + 2):
            bound = bounds.in_force[slot]
            if bound != NO_BOUND and bounds.ranks[bound] == bounds.ranks[self.resting[variable]]:
                tight.append(bound)
        return tight

    def is_feasible(self) -> bool:
        """The exact answer, from a simplex that has no limit on its work."""
        assert self.most_work == UNLIMITED
        return self.check() == SATISFIABLE and self.confirm() == SATISFIABLE

    def check(self) -> Satisfiability:
        """Pivot until the estimates are within their bounds, which is all that SAT says.

        UNSAT is certain, and sets `conflict`.
        """
        if self.is_fresh and self.estimates.suspects.size > MANY_SUSPECTS:
            from certlra.simplex.starting_point import StartingPoint

            start = StartingPoint(self.definitions, self.bounds, self.resting)
            for variable, place in start.moved.items():
                self._rest_at(self.bounds.add_resting_place(variable, place))
        rule = DUAL if self.rules.has_reduced_costs else SPARSE
        return SATISFIABLE if self.estimates.suspects.size == 0 else self._repair(rule, False)

    def confirm(self) -> Satisfiability:
        """Decide exactly whether the bounds in force can all hold.

        SAT sets `solution`, and UNSAT sets `conflict`.
        """
        while True:
            self.solution = ExactValues(self.tableau, self.bounds, self.resting)
            missed = self.solution.out_of_bounds()
            if not missed:
                return SATISFIABLE
            for variable in missed:
                self.estimates.suspect(variable)
            repaired = self._repair(SPARSE, True)
            if repaired != SATISFIABLE:
                return repaired

    def multiplier(self, index: i64) -> int:
        """The Farkas multiplier of a bound of the conflict, until `equation` is next loaded.

        Each is positive. In the sum of the bounds so weighted, the variables cancel and leave a
        false comparison of constants.
        """
        if index == 0:
            return self.equation.exact_scale()
        return abs(self.equation.coefficient(self.bounds.slots[self.conflict.at(index)] >> 1))

    def move_until(self, bound: BoundId, entering: SimplexVar) -> bool:
        """Move a nonbasic variable until it or another reaches a bound, if it has that effect."""
        blocker = self.bounds.slots[bound] >> 1
        if blocker == entering:
            self._rest_at(bound)
            return True
        self.tableau.express(blocker, self.equation)
        if self.equation.words[entering] == 0:  # its rate was only a rounding error
            return False
        self.estimates.evaluate_equation(blocker, self.equation)
        self._pivot(blocker, bound, entering)
        return True

    def is_stale(self) -> bool:
        """Pivots make rows longer and numbers larger, until starting over is the cheaper way."""
        return self.tableau.work > STALE_WORK * (len(self.resting) + STALE_WORK)

    def reset_basis(self) -> None:
        """Make every slack basic again, and move each structural variable within its bounds."""
        bounds, estimates = self.bounds, self.estimates
        self.tableau.reset()
        for variable in range(len(self.resting)):
            if self.definitions.is_structural[variable]:
                rest = self.resting[variable]
                for bound in bounds.in_force[2 * variable : 2 * variable + 2]:
                    if bound != NO_BOUND and bounds.cuts_off(bound, rest):
                        rest = bound
                self.resting[variable] = rest
                estimates.place(variable, rest)
            elif not bounds.is_free(variable):
                estimates.evaluate_definition(variable)
                estimates.suspect(variable)

    def _repair(self, rule: i64, exactly: bool) -> Satisfiability:
        """The paper's `Check`: pivot until no suspect is left, or the row of one shows a conflict.

        The longer it takes, the later the rule, so that it ends by Bland's if not before.
        """
        estimates, patience = self.estimates, PATIENCE * len(self.resting)
        self.is_fresh = False
        subject: SimplexVar = NO_VARIABLE
        rounds: i64 = 0
        while True:
            rounds += 1
            if rounds % 32 == 0:
                self.budget.poll()
                if self.tableau.work > self.most_work:
                    return UNDECIDED
            if rounds > patience:
                rule, exactly = BLAND, True
            elif self.sharp is not None:  # the ratio test of the steep rule needs sound estimates
                rule = SPARSE if rounds <= SPARSE_ROUNDS else BLAND
            elif rounds > (DUAL_ROUNDS if rule == DUAL else self.sparse_rounds):
                rule = max(rule, STEEP)
            if subject == NO_VARIABLE:
                if self.sharp is not None and not exactly:
                    self._clear_suspects(self.sharp)
                subject = self.rules.choose_leaving(rule, not exactly and self.sharp is None)
                if subject == NO_VARIABLE:
                    return SATISFIABLE
            goal = self._violated_bound(subject, exactly)
            if goal != NO_BOUND:
                is_blurred = self.is_blurred and rule == STEEP
                entering = self.rules.choose_entering(
                    goal, SPARSE if is_blurred else rule, self.resting
                )
                if entering != NO_VARIABLE:
                    if (
                        rule == STEEP
                        and not is_blurred
                        and self._stop_short(subject, goal, entering)
                    ):
                        continue
                    self._pivot(subject, goal, entering)
                elif self._exactly_violated_bound(subject) == goal:
                    estimates.suspect(subject)
                    self._explain(goal)
                    return UNSATISFIABLE
            subject = NO_VARIABLE

    def _clear_suspects(self, sharp: "SharpValues") -> None:
        """Keep only those that are out of bounds."""
        suspects = self.estimates.suspects
        for index in range(suspects.size - 1, -1, -1):
            if sharp.meets_bounds(suspects.at(index), self.resting):
                self.estimates.drop_suspect(index)

    def _violated_bound(self, subject: SimplexVar, exactly: bool) -> BoundId:
        """Load the equation of a basic variable, and look at its value afresh."""
        self.tableau.express(subject, self.equation)
        # Estimating can add suspects, so an exact repair, which has to end, goes without it.
        self.is_blurred = exactly
        if not exactly:
            error = self.estimates.evaluate_equation(subject, self.equation)
            self.is_blurred = not error < 1.0
            if error <= TOLERANCE and self.sharp is None:
                return self.estimates.violated_bound(subject, error)
        return self._exactly_violated_bound(subject)

    def _exactly_violated_bound(self, subject: SimplexVar) -> BoundId:
        value = value_of_subject(self.equation, self.bounds, self.resting)
        return self.bounds.violated_bound(subject, value)

    def _stop_short(self, subject: SimplexVar, goal: BoundId, entering: SimplexVar) -> bool:
        """If reaching the goal would break a bound that holds, go only as far as that bound."""
        rises = self.rules.limiting_slot(entering, goal) & 1 == UPPER
        bound = self.ratio_test.first_bound_met(entering, 1.0 if rises else -1.0, goal)
        if bound == goal:
            return False
        if self.move_until(bound, entering):
            return True
        self.tableau.express(subject, self.equation)
        return False

    def _rest_at(self, bound: BoundId) -> None:
        variable = self.bounds.slots[bound] >> 1
        self.resting[variable] = bound
        self.estimates.move_to(bound, variable, variable, 1.0)

    def _pivot(self, leaving: SimplexVar, bound: BoundId, entering: SimplexVar) -> None:
        """The paper's `pivotAndUpdate`. `equation` is the row of the leaving variable.

        Afterwards that one rests at the bound, and the entering one is basic and a suspect.
        """
        self.pivots += 1
        self.estimates.move_to(bound, leaving, entering, self.equation.weights[entering])
        self.estimates.suspect(entering)
        self.resting[leaving] = bound
        if self.rules.has_reduced_costs:
            self.rules.update_reduced_costs(leaving, entering)
        self.tableau.pivot(leaving, entering, self.equation)

    def _explain(self, goal: BoundId) -> None:
        """The conflict of a row: the violated bound, and those that hold its nonbasic variables."""
        variables, in_force = self.equation.variables, self.bounds.in_force
        self.conflict.size = 0
        self.conflict.push(goal)
        for index in range(variables.size):
            self.conflict.push(in_force[self.rules.limiting_slot(variables.at(index), goal)])
