"""The numbers of an SMT-LIB script."""

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import LinearForm
from certlra_check.readers.limits import MOST_DIGITS_IN_PROBLEM, require_at_most
from certlra_check.readers.sexpressions import Item, exactly


def is_digits(text: str) -> bool:
    """Whether it is one or more of the digits 0 to 9."""
    return text.isascii() and text.isdigit()


def numeral(token: str) -> LinearForm:
    """The number that a token such as 3, 0.25, 2., 1/4 or -3 spells."""
    require_at_most(len(token), MOST_DIGITS_IN_PROBLEM, "characters in a number")
    whole, mark, rest = token.partition("/" if "/" in token else ".")
    has_valid_rest = is_digits(rest) or (rest == "" and mark != "/")
    if not is_digits(whole.removeprefix("-")) or not has_valid_rest:
        raise InvalidError(f"{token!r} is not a declared constant")
    if mark != "/":
        return LinearForm((), int(whole + rest), 10 ** len(rest))
    if int(rest) == 0:
        raise InvalidError("division by zero")
    return LinearForm((), int(whole), int(rest))


def integer_index(index: Item) -> int:
    """The index of an operator: 3, -3 or (- 3)."""
    words = [index] if isinstance(index, str) else exactly(2, index)
    spelled = "".join([word if isinstance(word, str) else "()" for word in words])
    if (len(words) == 2 and words[0] != "-") or not spelled.removeprefix("-").isdigit():
        raise InvalidError("expected an integer as the index of an operator")
    return numeral(spelled).constant
