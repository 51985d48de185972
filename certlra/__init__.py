"""A solver for linear arithmetic whose every answer comes with a checked certificate."""

TYPE_CHECKING = False  # mypy knows the name, and importing it would slow the command

__version__ = "0.1.0"
__all__ = [
    "And",
    "Bool",
    "Bools",
    "Certificate",
    "Consequences",
    "Counterexample",
    "Distinct",
    "Element",
    "Equivalent",
    "Formula",
    "Function",
    "If",
    "Implies",
    "InfeasibleSubset",
    "InputError",
    "Int",
    "Interrupted",
    "Ints",
    "Model",
    "Not",
    "Optimum",
    "Or",
    "Proof",
    "Real",
    "Reals",
    "Result",
    "SelfCheckError",
    "Solver",
    "Sort",
    "Sum",
    "Term",
    "decimals",
    "exists",
    "forall",
    "implied_equalities",
    "interpolate",
    "load",
    "parse",
    "project",
    "prove",
    "sat",
    "unknown",
    "unsat",
]
_HOMES = [
    "expressions",
    "support.errors",
    "session.certified",
    "api.results",
    "api.functions",
    "api.solver",
    "api.consequences",
    "api.quantifiers",
]

if TYPE_CHECKING:
    from certlra.api.consequences import (
        Consequences,
        implied_equalities,
        interpolate,
        parse,
        project,
    )
    from certlra.api.functions import Function, Sort
    from certlra.api.quantifiers import Equivalent, exists, forall
    from certlra.api.results import (
        Counterexample,
        InfeasibleSubset,
        Interrupted,
        Model,
        Optimum,
        Proof,
        Result,
        decimals,
        sat,
        unknown,
        unsat,
    )
    from certlra.api.solver import Solver, load, prove
    from certlra.expressions import (
        And,
        Bool,
        Bools,
        Distinct,
        Element,
        Formula,
        If,
        Implies,
        Int,
        Ints,
        Not,
        Or,
        Real,
        Reals,
        Sum,
        Term,
    )
    from certlra.session.certified import Certificate
    from certlra.support.errors import InputError, SelfCheckError
else:

    def __getattr__(name: str) -> object:
        # The command starts faster if the API is loaded only when it is used.
        if name not in __all__:
            raise AttributeError(f"module 'certlra' has no attribute {name!r}")
        from importlib import import_module

        for home in _HOMES:
            module = import_module(f"certlra.{home}")
            if getattr(getattr(module, name, None), "__module__", "") == module.__name__:
                break
        globals()[name] = getattr(module, name)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
