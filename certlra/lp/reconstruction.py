"""Rational reconstruction (Wang 1981): from a vector modulo a power of PRIME to fractions.

The extended Euclidean algorithm runs about once for the vector, not once for each entry. The result
is a guess, which the caller checks.
"""

from typing import Any, Final, final

from librt.vecs import vec
from mypy_extensions import i64

from certlra.lp.factors import PRIME
from certlra.lp.program import Vector
from certlra.support.budget import Budget
from certlra.support.noise import next_noise
from certlra.terms.rational import GIANT, giant

MARGIN_BITS: Final = 24  # a fraction that fits with this much to spare is hardly ever an accident
SPARE_DIGITS: Final = 2


def _fraction(residue: Any, modulus: Any) -> tuple[int, int]:
    """A small numerator and denominator with this residue. If there are none, two zeros."""
    bits = (modulus.bit_length() - MARGIN_BITS) // 2
    previous, remainder = modulus, residue % modulus
    earlier: Any = 0
    cofactor: Any = 1
    while remainder.bit_length() > bits:
        quotient, rest = divmod(previous, remainder)
        previous, remainder = remainder, rest
        earlier, cofactor = cofactor, earlier - quotient * cofactor
    if cofactor.bit_length() > bits:
        return 0, 0
    return int(remainder if cofactor > 0 else -remainder), int(abs(cofactor))


@final
class Reconstruction:
    """A random sum of the entries nearly always has their common denominator.

    Times that, each entry is an integer, which about half of its digits are enough to show.
    """

    def __init__(self, digits: list[vec[i64]], budget: Budget) -> None:
        self.digits = digits
        self.budget = budget
        self.probe: Any = 0
        self.modulus: Any = 1  # FLINT's integer once it is long, and so is all that it touches
        self.probed = 0  # places
        self.powers: list[Any] = [PRIME * PRIME]  # each the square of the one before

    def attempt(self) -> Vector | None:
        while self.probed < len(self.digits):
            self.probe += self.modulus * _random_sum(self.digits[self.probed])
            self.modulus *= PRIME
            self.probed += 1
        if self.modulus > GIANT and isinstance(self.modulus, int):
            self.modulus, self.powers = giant(self.modulus), [giant(PRIME * PRIME)]
        numerator, denominator = _fraction(self.probe, self.modulus)
        if denominator == 0:
            return None
        places = min(len(self.digits), numerator.bit_length() // 30 + 1 + SPARE_DIGITS)
        modulus = self.modulus // PRIME ** (len(self.digits) - places)
        numerators: list[int] = []
        for index in range(len(self.digits[0])):
            if index % 64 == 63:
                self.budget.poll()
            numerator = int(self._entry(index, places) * denominator % modulus)
            if 2 * numerator > modulus:
                numerator -= int(modulus)
            if numerator.bit_length() + MARGIN_BITS > modulus.bit_length():
                whole = self._entry(index, len(self.digits)) * denominator
                numerator, missing = _fraction(whole, self.modulus)
                if missing == 0:
                    return None
                numerators = [other * missing for other in numerators]
                denominator *= missing
            numerators.append(numerator)
        return Vector(numerators, denominator)

    def _entry(self, index: i64, places: i64) -> Any:
        """Join the digits in pairs, and those in pairs, so that long products are few."""
        parts: list[Any] = []
        for place in range(0, places, 2):
            high: i64 = self.digits[place + 1][index] if place + 1 < places else 0
            parts.append(self.digits[place][index] + PRIME * high)
        while len(parts) > 1 and parts[-1] == 0:
            parts.pop()
        level = 0
        while len(parts) > 1:
            if level == len(self.powers):
                self.powers.append(self.powers[-1] * self.powers[-1])
            power, odd = self.powers[level], parts[len(parts) & ~1 :]
            parts = [parts[i - 1] + parts[i] * power for i in range(1, len(parts), 2)] + odd
            level += 1
        return parts[0]


def _random_sum(digits: vec[i64]) -> int:
    noise: i64 = 1
    low: i64 = 0
    high: i64 = 0
    for index in range(len(digits)):
        noise = next_noise(noise)
        product = (1 + (noise >> 19)) * digits[index]
        low += product & 0xFFFFFF
        high += product >> 24
    return int(low) + (int(high) << 24)
