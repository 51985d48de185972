"""Parameters. One that would change the question is refused, and one with no effect warns."""

import warnings
from collections.abc import Sequence
from typing import Any

from certlra.z3.z3types import Z3Exception

NO_TIMEOUT = 2**32 - 1
LAYOUT: dict[str, Any] = {
    "rational_to_decimal": False,
    "precision": 10,
    "max_width": 60,
    "max_indent": 40,
    "max_lines": 200,
    "max_depth": 20,
    "max_args": 128,
    "max_visited": 10_000,
}
SOLVING: dict[str, Any] = {"timeout": NO_TIMEOUT, "priority": "lex", "core.minimize": False}
PRIORITIES = ("lex", "box", "pareto")
MODULES = ("smt.", "sat.", "opt.", "solver.")
REFUSED = ("arith.ignore_int", "slice")
# Models, cores and proofs are always there, every model is validated, and any model will do.
ALREADY_MET = ("model", "unsat_core", "proof", "model_validate", "verbose", "random_seed", "seed")

layout = LAYOUT.copy()
defaults = SOLVING.copy()  # for a solver that has no value of its own


def settings(
    args: Sequence[Any], keys: dict[str, Any], known: dict[str, Any] = SOLVING
) -> dict[str, Any]:
    """Those that have an effect, of names and values that come in turn or as keywords."""
    if len(args) % 2:
        raise Z3Exception("each parameter needs a name and a value")
    found = {}
    for written, value in [*zip(args[::2], args[1::2], strict=True), *keys.items()]:
        name = _usual_name(written)
        value = {"true": True, "false": False}.get(value, value)
        if name in REFUSED and value:
            raise Z3Exception(f"{written} changes the question, and certlra does not support it")
        if name in known:
            found[name] = _checked(name, value)
        elif name not in ALREADY_MET and name not in REFUSED:
            warnings.warn(f"the parameter {written} has no effect in certlra", stacklevel=3)
    return found


def set_param(*args: Any, **kws: Any) -> None:
    for name, value in settings(args, kws, SOLVING | LAYOUT).items():
        (layout if name in LAYOUT else defaults)[name] = value


set_option = set_param


def set_pp_option(k: str, v: object) -> bool:
    if k in LAYOUT:
        set_param(k, v)
    return k in LAYOUT


def get_param(name: str) -> str:
    if _usual_name(name) not in defaults:
        raise Z3Exception(f"certlra keeps no value for the parameter {name}")
    return str(defaults[_usual_name(name)]).lower()


def reset_params() -> None:
    defaults.update(SOLVING)


def _usual_name(written: object) -> str:
    name = str(written).lower().removeprefix(":").replace("-", "_")
    return name.partition(".")[2] if name.startswith(MODULES) else name


def _checked(name: str, value: Any) -> Any:
    if name == "priority":
        if value not in PRIORITIES:
            raise Z3Exception(f"the priority is lex, box or pareto, not {value!r}")
        return value
    if isinstance(value, str) and value.isdecimal():
        return int(value)
    if not isinstance(value, int | float) or not 0 <= value < float("inf"):
        raise Z3Exception(f"the parameter {name} cannot be {value!r}")
    return value if isinstance(value, bool) else int(value)
