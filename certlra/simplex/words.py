"""Arithmetic on machine words. Compiled, they wrap silently, so every product is guarded."""

from typing import Final

from mypy_extensions import i64

# Every stored word is below LIMIT in magnitude, and so is a sum of two guarded products.
LIMIT: Final = 1 << 62
PRODUCT_LIMIT: Final = (1 << 61) - 1


def magnitude(word: i64) -> i64:
    return -word if word < 0 else word


def can_multiply(left: i64, right: i64) -> bool:
    """Whether the product of two non-negative words is at most PRODUCT_LIMIT."""
    return (left | right) >> 30 == 0 or right == 0 or left <= PRODUCT_LIMIT // right


def all_fit(coefficients: dict[int, int], scale: int) -> bool:
    if scale >= LIMIT:
        return False
    for coefficient in coefficients.values():  # noqa: SIM110
        if not -LIMIT < coefficient < LIMIT:
            return False
    return True
