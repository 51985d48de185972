"""The names that variables and functions have in the kernel, and so in a certificate."""

from certlra_check.files import tidied
from certlra_check.kernel.notation import final


@final
class Names:
    """No symbol of a script holds a bar, so a name with one is never mistaken for a symbol."""

    def __init__(self) -> None:
        self.opaque: set[str] = set()  # those with a meaning that the kernel is not told
        self._spellings: dict[str, dict[str, int]] = {}  # those of each tidied name, numbered

    def of_symbol(self, spelling: str) -> str:
        """The tidied name. If that is another spelling's, `|2` is added, or `|3`, and so on."""
        if spelling.isascii() and spelling.isprintable():  # nothing else is tidied to this
            return spelling
        name = tidied(spelling)
        spellings = self._spellings.setdefault(name, {})
        number = spellings.setdefault(spelling, len(spellings) + 1)
        return name if number == 1 else f"{name}|{number}"

    def of_opaque(self, words: list[str]) -> str:
        """A bar, and then words that tell one meaning from all others. The last is a sort."""
        name = self.of_symbol("|" + " ".join(words))
        self.opaque.add(name)
        return name
