"""Branch and cut: the order in which presolve, cuts, heuristics and the tree get their turns."""

from math import inf
from typing import Final, final

from mypy_extensions import i64

from certlra.lp.float_vectors import Dense
from certlra.lp.pivoting import AbandonedError
from certlra.milp.combination import RefutedError
from certlra.milp.course import Course
from certlra.milp.diving import LOCKED, RULES, Diving
from certlra.milp.model import IntegerModel
from certlra.milp.neighbourhoods import Neighbourhoods
from certlra.milp.presolve import presolved
from certlra.milp.proposals import Proposals
from certlra.milp.relaxation import Relaxation
from certlra.milp.root import MOST_QUICK_WORK, Root, guided_root, quick_root
from certlra.milp.rounds import CutRounds
from certlra.milp.search import TreeSearch
from certlra.milp.tree import ROOT
from certlra.support.budget import Budget
from certlra.terms.ranges import LOWER, UPPER

MOST_CUT_ROUNDS: Final = 50
MOST_NEIGHBOURHOOD_CUT_ROUNDS: Final = 5
PATIENCE: Final = 3  # for rounds of cuts that gain too little
LONG_PATIENCE: Final = 10
MOST_RESTARTS: Final = 10
RESTART_SHARE: Final = 0.2  # of the integers, which must be fixed
LATE_RESTART_SHARE: Final = 0.7  # once the tree has taken most of the work
RECUT_SHARE: Final = 0.25  # of the root's gap, which more cuts must close to be worth a restart
LEAST_TURN: Final = 3_000_000
PRESOLVE_WORK_PER_ENTRY: Final = 500
MOST_BLIND_NODES: Final = 20_000  # with no point, and with integers that have many values
FEW_VALUES: Final = 1000.0
WORK_PER_NEIGHBOURHOOD_WORK: Final = 4  # and one more for each failure in a row


@final
class BranchAndCut:
    """The main one starts others, on neighbourhoods, which only look for points."""

    def __init__(self, model: IntegerModel, course: Course, budget: Budget) -> None:
        self.model = model
        self.course = course
        self.incumbent = course.incumbent
        self.budget = budget
        self.is_main = course.is_main
        self.restarts: i64 = 0
        self.proposals = Proposals(course.incumbent, budget)
        self.neighbourhoods = Neighbourhoods()

    def run(self) -> bool:
        """Whether the tree is closed. If not, the work is spent or the gap is reached.

        Raises RefutedError if that needs no tree, and AbandonedError if another method is needed.
        """
        model, course = self.model, self.course
        while True:
            course.other_work += PRESOLVE_WORK_PER_ENTRY * (model.entries() + model.size())
            model = presolved(model, self.incumbent, self.budget)
            if self.incumbent.is_content and self.is_main and not _has_few_values(model):
                raise AbandonedError
            root = self._cut(self._first_root(model))
            self._look_for_points(root)
            if self._may_go_on(root):
                root = self._search(root)
            if course.is_over():
                return course.is_closed()
            self.restarts += 1
            model = root.fixed_model(self.incumbent, self.budget)

    def _may_go_on(self, root: Root) -> bool:
        """Not if it is over, nor if so much can be fixed that a restart is better."""
        course = self.course
        if course.is_over() or self.restarts >= MOST_RESTARTS:
            return not course.is_over()
        is_late = course.search_work() > 10 * course.other_work
        return root.fixed_share(self.incumbent) < (LATE_RESTART_SHARE if is_late else RESTART_SHARE)

    def _first_root(self, model: IntegerModel) -> Root:
        course, root = self.course, quick_root(model, self.budget)
        if root is None:
            course.other_work += MOST_QUICK_WORK
            if not self.is_main:
                raise AbandonedError
            self.proposals.ensure_point(model, course.work())
            root = guided_root(model, self.budget)
        course.adopt(root)
        course.other_work += root.work
        if self.incumbent.cost is None:
            self._dive(root, LOCKED)
        return root

    def _cut(self, root: Root) -> Root:
        course, rounds = self.course, CutRounds(root, PATIENCE, self.budget)
        for _ in range(MOST_CUT_ROUNDS if self.is_main else MOST_NEIGHBOURHOOD_CUT_ROUNDS):
            if self.is_main:
                self.proposals.ensure_point(root.model, course.work())
            if not self._may_go_on(rounds.root):
                break
            is_gaining = self._advance(rounds)
            course.adopt(rounds.root)
            if not is_gaining:
                break
        rounds.finish()
        course.adopt(rounds.root)
        course.other_work += rounds.work
        return rounds.root

    def _advance(self, rounds: CutRounds) -> bool:
        is_gaining = rounds.advance(self.incumbent.threshold(rounds.root.model.cost))
        self.course.other_work += rounds.work
        self.course.cuts += rounds.cuts
        return is_gaining

    def _cut_again(self, root: Root) -> Root | None:
        """With more patience, now that the tree is large. None if that gains too little."""
        course = self.course
        fresh = Root(Relaxation(root.model, root.statuses, self.budget))
        rounds = CutRounds(fresh, LONG_PATIENCE, self.budget)
        most_work = course.work() + course.search_work() // 2
        while fresh.bound != -inf and self._advance(rounds) and course.work() < most_work:
            pass
        gap = self.incumbent.threshold(root.model.cost) - root.bound
        if rounds.root.bound < root.bound + RECUT_SHARE * gap:
            return None
        rounds.finish()
        course.adopt(rounds.root)
        return rounds.root

    def _look_for_points(self, root: Root) -> None:
        is_first = self.is_main and self.restarts == 0
        for turn in range(RULES if is_first else 1):
            if self._may_go_on(root):
                self._dive(root, (turn + self.restarts) % RULES)
            if is_first and turn == 0 and self._may_go_on(root):
                self._search_near(root, root.point)

    def _dive(self, root: Root, rule: i64) -> None:
        course, before = self.course, root.relaxation.work()
        if root.is_feasible:
            diving = Diving(root.relaxation, self.incumbent, self.budget)
            diving.dive(rule, LEAST_TURN + course.work() // 8)
        course.other_work += root.relaxation.work() - before

    def _search(self, root: Root) -> Root:
        """Until it is over, or is to start again from the root that is returned."""
        course, incumbent = self.course, self.incumbent
        search = TreeSearch(root.relaxation, incumbent, self.budget)
        search.tree.raise_bound(ROOT, root.relaxation.bound(), search.tree.duals(root.relaxation))
        course.tree, course.search = search.tree, search
        is_narrow = _has_few_values(root.model) and inf not in _ranges(root.model)
        may_cut_again = self.is_main and self.restarts < MOST_RESTARTS
        while not course.is_over():
            found = incumbent.count
            turn = min(LEAST_TURN + course.work() // 10, course.most_work - course.work())
            search.run(search.work() + turn, course.enough())
            if search.nodes > MOST_BLIND_NODES and incumbent.cost is None and not is_narrow:
                raise AbandonedError
            if self.is_main and not course.is_over():
                self._improve(root, search)
            if incumbent.count > found and not self._may_go_on(root):
                break
            if may_cut_again and self._is_tree_large():
                may_cut_again, stronger = False, self._cut_again(root)
                if stronger is not None:
                    return stronger
        return root

    def _is_tree_large(self) -> bool:
        course = self.course
        is_large = course.search_work() > 10 * LEAST_TURN + 2 * course.other_work
        return is_large and self.incumbent.cost is not None and not course.is_over()

    def _improve(self, root: Root, search: TreeSearch) -> None:
        near, work = self.neighbourhoods, self.course.work()
        self.proposals.improve(root.model, work)
        is_due = near.work * (WORK_PER_NEIGHBOURHOOD_WORK + near.failures) < work
        if is_due and not self.proposals.has_ended:
            self._search_near(
                root, root.point if near.count % 2 == 0 else search.relaxation.point()
            )

    def _search_near(self, root: Root, point: Dense) -> None:
        near, found = self.neighbourhoods, self.incumbent.count
        model = near.next(root, point, self.incumbent)
        if model is None:
            return
        course = Course(self.incumbent, False)
        course.most_work = 3 * LEAST_TURN + self.course.work() // 4
        course.most_work += 2 * PRESOLVE_WORK_PER_ENTRY * model.entries()
        try:
            is_exhausted = BranchAndCut(model, course, self.budget).run()
        except (RefutedError, AbandonedError) as error:
            is_exhausted = isinstance(error, RefutedError)
        near.record(self.incumbent.count > found, is_exhausted, course.work())


def _ranges(model: IntegerModel) -> list[float]:
    """Of the integers, in increasing order."""
    bounds, integers = model.bounds(), model.integer_columns()
    return sorted([bounds[2 * at + UPPER] - bounds[2 * at + LOWER] for at in integers])


def _has_few_values(model: IntegerModel) -> bool:
    """If not, lattices are more likely to find a point than branching is."""
    ranges = _ranges(model)
    return not ranges or ranges[len(ranges) * 3 // 4] <= FEW_VALUES
