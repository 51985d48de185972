"""Moves the values of a model apart, as far as its justification allows.

The simplex leaves most variables at zero or at a bound, so the arguments of a function are often
equal by accident. Each such accident would cost a lemma. Z3 moves its values for the same reason
(de Moura and Bjørner 2008).
"""

from typing import Final, final

from mypy_extensions import i64

from certlra.simplex.free_variables import FreeVariableElimination
from certlra.smt.justification import Justification
from certlra.support.noise import next_noise
from certlra.terms.linear import Linear, SparseRow, TermIndex
from certlra.terms.model import Valuation
from certlra.terms.rational import ZERO, Rational, times
from certlra.terms.table import AT_LEAST, EQUAL, TermNode

PASSES: Final = 3  # a variable may get room only once its neighbours have moved
LEAST_REACH: Final = 8
MOST_REACH: Final = 1 << 20


@final
class Spreading:
    """Every move is by a whole number. Equalities hold by solving them for some of the moves.

    Row k of the others may still rise by `rooms[k]`, or if it is a disequality, must not rise by
    just that much.
    """

    def __init__(self, justification: Justification) -> None:
        self.justification = justification
        self.model = justification.model
        self.terms = self.model.terms
        self.equalities = FreeVariableElimination()
        self.rooms: list[int] = []
        self.is_disequality: list[bool] = []
        self.columns: dict[TermIndex, SparseRow] = {}  # by free variable: its rows
        self._noise: i64 = 1

    def spread(self, ties: list[tuple[TermIndex, TermIndex]]) -> Valuation:
        """The two terms of each tie move alike."""
        justification, model, items = self.justification, self.model, self.terms.items
        others = [items[index] for index in justification.atoms if not self._keep_equal(index)]
        for choice in justification.choices:
            branch = justification.branch(choice)
            self._hold({**branch.coefficients, choice: -branch.denominator})
        for floor in justification.floors:
            self._hold({floor: 1})
            self._hold(items[floor].branches[0].coefficients.copy())
        for first, second in ties:
            self._hold({first: 1, second: -1})
        self._keep_congruent()
        for atom in others:
            self._add_row(atom)
        arguments = [each for index in justification.applications for each in items[index].branches]
        for term in arguments + justification.apart:
            for variable in self.equalities.reduce(term.coefficients.copy()):
                self.columns.setdefault(variable, {})
        count = len(arguments) + len(justification.apart)
        reach = min(LEAST_REACH + count * count, MOST_REACH)
        moves = {variable: ZERO for variable in self.columns}
        for _ in range(PASSES):
            for variable, column in self.columns.items():
                if moves[variable].numerator == 0:
                    moves[variable] = Rational(self._move(column, reach))
        self.equalities.complete(moves)
        moved = Valuation(self.terms)
        moved.truths, moved.numbers = model.truths.copy(), model.numbers.copy()
        for variable, move in moves.items():
            moved.numbers[variable] = model.numbers.get(variable, ZERO) + move
        return moved

    def _keep_equal(self, index: TermIndex) -> bool:
        """Whether the atom is a true equality."""
        atom = self.terms.items[index]
        if atom.kind != EQUAL or not self.model.truths[index]:
            return False
        self._hold(atom.form.linear().coefficients)
        return True

    def _hold(self, row: SparseRow) -> None:
        """Keep a sum as it is. With no coefficient of 1 or -1, all of its variables stay."""
        equalities = self.equalities
        equalities.reduce(row)
        units = [variable for variable, coefficient in row.items() if abs(coefficient) == 1]
        if not units:
            for variable in row:
                equalities.eliminate_as(variable, {})
            return
        solved = max(units)
        sign = row.pop(solved)
        equalities.eliminate_as(solved, {v: times(-sign, c) for v, c in row.items()})

    def _keep_congruent(self) -> None:
        """Applications whose arguments cannot part keep the same value, if they have it."""
        firsts: dict[object, TermIndex] = {}
        for index in self.justification.applications:
            application = self.terms.items[index]
            directions = tuple([self._direction(argument) for argument in application.branches])
            first = firsts.setdefault((self.model.call(application), directions), index)
            if first != index:
                self._hold({first: 1, index: -1})

    def _direction(self, term: Linear) -> object:
        return frozenset(self.equalities.reduce(term.coefficients.copy()).items()), term.denominator

    def _room(self, atom: TermNode) -> tuple[int, int]:
        """For an inequality: how far a multiple of its form may rise, and that multiple."""
        room = atom.bound - self.model.known_number(atom.form.linear())
        is_true = self.model.truths[atom.index]
        room, sign = (-room, -1) if (atom.kind == AT_LEAST) == is_true else (room, 1)
        return room.floor() if is_true else room.ceiling() - 1, sign

    def _add_row(self, atom: TermNode) -> None:
        row = self.equalities.reduce(atom.form.linear().coefficients)
        if not row:
            return
        if atom.kind == EQUAL:
            gap = atom.bound - self.model.known_number(atom.form.linear())
            if gap.denominator != 1:
                return
            room, sign = gap.numerator, 1
        else:
            room, sign = self._room(atom)
        for variable, coefficient in row.items():
            self.columns.setdefault(variable, {})[len(self.rooms)] = times(sign, coefficient)
        self.rooms.append(room)
        self.is_disequality.append(atom.kind == EQUAL)

    def _move(self, column: SparseRow, reach: int) -> int:
        """One at random, within the room that is left, which it then takes up."""
        low, high, rooms = -reach, reach, self.rooms
        for row, coefficient in column.items():
            if self.is_disequality[row]:
                continue
            if coefficient > 0:
                high = min(high, rooms[row] // coefficient)
            else:
                low = max(low, -(rooms[row] // -coefficient))
        self._noise = next_noise(self._noise)
        move = low + int(self._noise) % (high - low + 1)
        for row, coefficient in column.items():
            if self.is_disequality[row] and rooms[row] == times(move, coefficient):
                return 0
        for row, coefficient in column.items():
            rooms[row] -= times(move, coefficient)
        return move
