"""Bounds on input, far above real use. docs/limits.md states them."""

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.notation import Final

MOST_NESTING: Final = 1_000_000
MOST_DIGITS_IN_PROBLEM: Final = 100_000
MOST_DIGITS_IN_CERTIFICATE: Final = 2_000_000
MOST_PRODUCT_BITS: Final = 400_000
MOST_EXPANDED_TERMS: Final = 500_000
MOST_DISTINCT_ARGUMENTS: Final = 1_000
MOST_ITES_IN_A_FACTOR: Final = 10_000
MOST_NAMES_IN_A_SORT: Final = 200


def past_limit(most: int, what: str) -> str:
    """The message for input that has more of something than it may."""
    return f"this is past the limit of {most:,} {what}"


def require_at_most(amount: int, most: int, what: str) -> None:
    """Refuse an amount that is past its limit."""
    if amount > most:
        raise InvalidError(past_limit(most, what))
