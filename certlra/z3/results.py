"""The result of a check, and the counts of its work."""

from collections.abc import Iterator

from certlra.z3.z3consts import Z3_L_FALSE, Z3_L_TRUE, Z3_L_UNDEF
from certlra.z3.z3types import Z3Exception


class CheckSatResult:
    def __init__(self, r: int) -> None:
        self.r = r

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CheckSatResult) and self.r == other.r

    def __hash__(self) -> int:
        return self.r

    def __repr__(self) -> str:
        return {Z3_L_TRUE: "sat", Z3_L_FALSE: "unsat"}.get(self.r, "unknown")


sat, unsat, unknown = map(CheckSatResult, (Z3_L_TRUE, Z3_L_FALSE, Z3_L_UNDEF))


class Statistics:
    """A sequence of names with their figures. Each name is also an attribute."""

    def __init__(self, figures: dict[str, float]) -> None:
        self._figures = figures

    def __len__(self) -> int:
        return len(self._figures)

    def __iter__(self) -> Iterator[tuple[str, float]]:
        return iter(self._figures.items())

    def __getitem__(self, idx: int) -> tuple[str, float]:
        return list(self)[idx]

    def keys(self) -> list[str]:
        return list(self._figures)

    def get_key_value(self, key: str) -> float:
        if key not in self._figures:
            raise Z3Exception(f"there is no statistic {key!r}")
        return self._figures[key]

    def __getattr__(self, name: str) -> float:
        key = name.replace("_", " ")
        if name.startswith("_") or key not in self._figures:
            raise AttributeError(f"there is no statistic {key!r}")
        return self._figures[key]

    def __repr__(self) -> str:
        width = max(map(len, self._figures))
        lines = [f":{name.replace(' ', '-'):{width}} {figure}" for name, figure in sorted(self)]
        return "(" + "\n ".join(lines) + ")"
