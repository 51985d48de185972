"""The options and the logic of a script, where they bear on what it asks."""

from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.notation import Final, final
from certlra_check.readers.sexpressions import Item

# Other solvers answer a different question under each of these. `-` is written as `_`.
REFUSED_OPTIONS: Final = frozenset(
    [
        ":global_negate",
        ":smt.arith.ignore_int",
        ":solve_int_as_bv",
        ":solve_real_as_int",
        ":solver.slice",
    ]
)
OF_THE_INTEGERS: Final = frozenset(["Int", "abs", "div", "mod"])
OF_MIXED_ARITHMETIC: Final = OF_THE_INTEGERS | {"is_int", "to_int", "to_real"}


@final
class Options:
    """Any option that is not named here changes no query."""

    def __init__(self) -> None:
        self.declarations_are_global = False
        self._priority = "lex"

    def set(self, arguments: list[Item], has_declarations: bool) -> None:
        """(set-option keyword value). As in Z3, case does not count, and `-` is `_`."""
        words = [item if isinstance(item, str) else "()" for item in arguments]
        keyword, value = "".join(words[:1]).lower().replace("-", "_"), " ".join(words[1:])
        if keyword in (":global_declarations", ":global_decls"):
            if has_declarations:
                raise InvalidError("this option must be set before any declaration")
            self.declarations_are_global = value == "true"
        elif keyword == ":opt.priority":
            self._priority = value.strip('|"')
        elif keyword == ":config" and "opt.priority" in value:  # as OptiMathSAT writes it
            if value.strip('|"') != "opt.priority=" + self._priority:
                raise InvalidError("set the priority with :opt.priority")
        elif keyword in REFUSED_OPTIONS and value not in ("false", "0"):
            raise InvalidError(f"the option {words[0]} changes the question, and is not supported")

    def are_objectives_independent(self) -> bool:
        """Whether each of several objectives stands alone, and not after those before it."""
        if self._priority not in ("lex", "box"):
            raise InvalidError(f"the priority {self._priority!r} is not supported: use lex or box")
        return self._priority == "box"


def names_of_logic(logic: str) -> frozenset[str]:
    """The names that a script may give a meaning of its own, but not under this logic."""
    if logic.startswith("ALL") or "IRA" in logic:
        return OF_MIXED_ARITHMETIC
    return OF_THE_INTEGERS if "IA" in logic or "IDL" in logic else frozenset()
