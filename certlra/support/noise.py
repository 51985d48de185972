"""Numbers that only have to be irregular, and the same in every run.

They come from Lehmer's generator (1951), with the multiplier of Park, Miller and Stockmeyer (1993).
"""

from typing import Final

from mypy_extensions import i64

MODULUS: Final = 2147483647


def next_noise(noise: i64) -> i64:
    """Both are positive, and below the modulus."""
    return noise * 48271 % MODULUS


def as_share(noise: i64) -> float:
    """Between 0 and 1."""
    return float(noise) / float(MODULUS)
