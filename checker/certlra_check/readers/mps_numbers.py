"""The numbers of an MPS file."""

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import Ratio
from certlra_check.kernel.notation import Final
from certlra_check.readers.limits import MOST_DIGITS_IN_PROBLEM, require_at_most

MOST_DIGITS_IN_MPS_EXPONENT: Final = 4

NOUGHT: Final = Ratio(0, 1)
INFINITY: Final = Ratio(10**20, 1)  # a limit of this size or more is no limit


def decimal(word: str) -> Ratio:
    """The exact number that a word such as -1.5E3 spells. D may stand for E."""
    require_at_most(len(word), MOST_DIGITS_IN_PROBLEM, "characters in a number")
    sign, rest = _sign_and_rest(word.upper())
    whole, rest = _digits_and_rest(rest)
    decimals, exponent_sign, exponent = "", 1, "0"
    if rest.startswith("."):
        decimals, rest = _digits_and_rest(rest[1:])
    if rest.startswith(("E", "D")):
        exponent_sign, rest = _sign_and_rest(rest[1:])
        exponent, rest = _digits_and_rest(rest)
    if rest or not (whole or decimals) or not 1 <= len(exponent) <= MOST_DIGITS_IN_MPS_EXPONENT:
        raise InvalidError(f"{word!r} is not a number")
    digits = sign * int(whole + decimals)
    power = exponent_sign * int(exponent) - len(decimals)
    return Ratio(digits * 10**power, 1) if power >= 0 else Ratio(digits, 10**-power)


def decimal_or_infinity(word: str) -> Ratio:
    """The value of a bound, which may also be INF or INFINITY, with or without a sign."""
    sign, rest = _sign_and_rest(word.upper())
    if rest in ("INF", "INFINITY"):
        return INFINITY if sign == 1 else INFINITY.negated()
    return decimal(word)


def _sign_and_rest(text: str) -> tuple[int, str]:
    """The sign at the start of a text, which is 1 if there is none, and what follows."""
    if text.startswith("-"):
        return -1, text[1:]
    return 1, text.removeprefix("+")


def _digits_and_rest(text: str) -> tuple[str, str]:
    """The digits at the start of a text, if any, and what follows."""
    rest = text.lstrip("0123456789")
    return text.removesuffix(rest), rest


def are_equal_ratios(first: Ratio, second: Ratio) -> bool:
    """Whether two ratios are the same number."""
    return first.numerator * second.denominator == second.numerator * first.denominator


def is_infinite(value: Ratio) -> bool:
    """Whether a value stands for infinity, of either sign."""
    return abs(value.numerator) >= INFINITY.numerator * value.denominator
