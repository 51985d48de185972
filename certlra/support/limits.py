"""Bounds on input, far above real use. docs/limits.md states them, and the checker has its own."""

from typing import Final

MOST_CHARACTERS: Final = 250_000_000
MOST_NESTING: Final = 1_000_000
MOST_DIGITS: Final = 100_000
MOST_PRODUCT_BITS: Final = 400_000
MOST_EXPANDED_TERMS: Final = 500_000
MOST_DISTINCT_ARGUMENTS: Final = 1_000
MOST_ITES_IN_FACTOR: Final = 10_000
MOST_NAMES_IN_SORT: Final = 200


def past_limit(most: int, what: str) -> str:
    return f"this is past the limit of {most:,} {what}"
