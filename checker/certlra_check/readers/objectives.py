"""The objectives that a script states outright, and those that its soft constraints make."""

from certlra_check.kernel.claims import Objective
from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import ONE_FORM, ZERO_FORM, LinearForm, Ratio, weighted_sum
from certlra_check.kernel.nodes import Formula
from certlra_check.kernel.notation import final
from certlra_check.kernel.terms import Terms
from certlra_check.readers.sexpressions import Item


@final
class SoftConstraint:
    """A formula that may be false, at the cost of its weight to its group."""

    def __init__(self, terms: Terms, formula: Formula, weight: Ratio, group: str) -> None:
        self.is_broken = terms.numeric_ite(formula, ZERO_FORM, ONE_FORM)
        self.weight = weight
        self.group = group


def objectives_of(aims: list[Objective | SoftConstraint]) -> list[Objective]:
    """A group is one objective, its cost, which is minimised. It stands where its first does."""
    costs: dict[str, list[tuple[Ratio, LinearForm]]] = {}
    for aim in aims:
        if isinstance(aim, SoftConstraint):
            costs.setdefault(aim.group, []).append((aim.weight, aim.is_broken))
    objectives = []
    for aim in aims:
        if isinstance(aim, Objective):
            objectives.append(aim)
        elif aim.group in costs:
            objectives.append(Objective(weighted_sum(costs.pop(aim.group)), maximises=False))
    return objectives


def attributes_of(items: list[Item], allowed: list[str]) -> dict[str, Item]:
    """Pairs of a keyword and a value. One that is not known might change the answer."""
    attributes: dict[str, Item] = {}
    for i in range(0, len(items), 2):
        keyword = ":weight" if items[i] == ":dweight" else items[i]
        if keyword not in allowed or keyword in attributes or i + 1 == len(items):
            raise InvalidError(f"expected {' or '.join(allowed)}, once and with a value")
        attributes[str(keyword)] = items[i + 1]
    return attributes
