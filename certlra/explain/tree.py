"""The steps of a refutation as a tree for reading. Mere bookkeeping is folded away."""

from collections.abc import Set
from dataclasses import dataclass, field, replace
from fractions import Fraction

from certlra.analysis.claims import rational, whole_scale
from certlra.certificate.reading import Section, Step
from certlra.explain.wording import PrintedRow, Wording
from certlra.terms.linear import Sum
from certlra.terms.table import FALSE

NONE: Set[int] = frozenset()


@dataclass(eq=False)
class ProofNode:
    """A clause, and the reason for it: `given`, `opened`, a key of REASONS, or words of its own."""

    reason: str
    clause: list[int]
    origin: str = ""  # of what is given
    children: list["ProofNode"] = field(default_factory=list)  # of cases
    premises: list["WeightedRow"] = field(default_factory=list)  # of a comb, as are the next two
    slack: Fraction = Fraction(0)
    total: PrintedRow | None = None

    def below(self) -> list["ProofNode"]:
        return self.children + [p.node for p in self.premises if p.node is not None]


@dataclass(frozen=True)
class WeightedRow:
    """With no node, the premise is only supposed."""

    multiplier: Fraction
    row: PrintedRow
    literal: int
    node: ProofNode | None


class TreeBuilder:
    """The conjunctions in `opened` are read as true, and the parts drawn from them as given."""

    def __init__(
        self, section: Section, wording: Wording, origins: dict[int, str], opened: Set[int] = NONE
    ) -> None:
        self.opened = opened
        self.section = section
        self.wording = wording
        self.origins = origins
        self.nodes: dict[int, ProofNode] = {}
        for step in section.steps:
            self.nodes[id(step)] = self.build(step)

    def node(self, step: Step) -> ProofNode:
        return self.nodes[id(step)]

    def root(self) -> ProofNode:
        nodes = list(self.nodes.values())
        return next((node for node in nodes if not node.clause), nodes[-1])

    def build(self, step: Step) -> ProofNode:
        literals = [self.section.literals[word] for word in step.literals]
        clause = [literal for literal in dict.fromkeys(literals) if literal != FALSE]
        count, clause = len(clause), [x for x in clause if x ^ 1 not in self.opened]
        if not self.opened.isdisjoint(clause):
            return ProofNode("opened", clause)
        if step.rule == "define" and len(clause) == count - 1 == 1:
            return ProofNode("given", clause, self.origins[clause[0]])
        if step.rule == "assume":
            return ProofNode("given", clause, self.origins.get(literals[0], "an assertion"))
        if step.rule == "define":
            is_congruence = step.defined in self.section.congruences
            return ProofNode("congruence" if is_congruence else "definition", clause)
        if step.rule == "comb":
            return self._comb(step, clause)
        hints = dict.fromkeys(self.node(hint) for hint in step.hints)
        children = self._with_given_clauses([hint for hint in hints if hint.reason != "opened"])
        if len(children) == 1 and set(children[0].clause) == set(clause):
            return children[0]
        units = {child.clause[0]: child for child in children if len(child.clause) == 1}
        others = [child for child in children if len(child.clause) != 1]
        if len(others) == 1 and others[0].total is not None:
            premises = [replace(p, node=p.node or units.get(p.literal)) for p in others[0].premises]
            if set(units) <= {premise.literal for premise in premises}:
                return replace(others[0], clause=clause, premises=premises)
        return ProofNode("cases", clause, children=children)

    def _with_given_clauses(self, nodes: list[ProofNode]) -> list[ProofNode]:
        """A given formula and one of its defining clauses become a given clause."""
        givens = {n.clause[0]: n for n in nodes if n.reason == "given" and len(n.clause) == 1}
        opened, spent = [], set()
        for node in nodes:
            whole = (
                givens.get(node.clause[0] ^ 1)
                if node.reason == "definition" and node.clause
                else None
            )
            if whole is not None and sum(whole.clause[0] ^ 1 in n.clause for n in nodes) == 1:
                spent.add(whole)
                node = ProofNode("given", node.clause[1:], whole.origin)
            opened.append(node)
        return [node for node in opened if node not in spent]

    def _comb(self, step: Step, clause: list[int]) -> ProofNode:
        section, wording = self.section, self.wording
        premises, total, relations = [], Sum(), set()
        for multiplier, source in step.premises:
            word = source if isinstance(source, str) else source.literals[0]
            node = None if isinstance(source, str) else self.node(source)
            literal, (term, relation) = section.literals[word], section.rows[word]
            clause += [literal ^ 1] if node is None else [c for c in node.clause if c != literal]
            if node is not None and literal ^ 1 in node.clause:
                node = None  # a step that only supposes its conclusion
            if multiplier != 0:
                scale = wording.scale(literal, term, relation)
                premises.append(
                    WeightedRow(
                        multiplier / scale, wording.row(term, relation, scale), literal, node
                    )
                )
                total.add_multiple(term, rational(multiplier))
                relations.add(relation)
        conclusion = step.literals[0]
        if conclusion in section.rows:
            term, relation = section.rows[conclusion]
            scale = wording.scale(section.literals[conclusion], term, relation)
        else:
            term, relation = total.result(), next(r for r in ("<", "<=", "=") if r in relations)
            scale = whole_scale([premise.multiplier for premise in premises])
        return ProofNode(
            "comb",
            list(dict.fromkeys(clause)),
            premises=[
                replace(premise, multiplier=premise.multiplier * scale) for premise in premises
            ],
            slack=step.slack * scale if conclusion in section.rows else Fraction(0),
            total=wording.row(term, relation, scale),
        )


@dataclass(frozen=True)
class BlockLine:
    """A premise or a child, with where it comes from: a source line, or the number of a block."""

    multiplier: str
    row: PrintedRow
    origin: str


@dataclass(frozen=True)
class Block:
    number: int
    depth: int
    statement: str
    reason: str
    lines: list[BlockLine]
    slack: Fraction
    total: PrintedRow | None


LEAVES = ("given", "definition", "congruence")
REASONS = {
    "comb": "by adding up",
    "rounding": "by adding up and rounding",
    "cases": "by unit propagation from",
    "definition": "by definition",
    "congruence": "equal arguments give equal values",
}


def blocks(root: ProofNode, wording: Wording) -> list[Block]:
    """Each derived node once, before those that it is the first to use."""
    depths: dict[ProofNode, int] = {}
    waiting = [(root, 0)]
    while waiting:
        node, depth = waiting.pop()
        if node not in depths and (node is root or node.reason not in LEAVES):
            depths[node] = depth
            waiting += [(child, depth + 1) for child in reversed(node.below())]
    numbers = {node: number for number, node in enumerate(depths, 1)}

    def origin(node: ProofNode | None) -> str:
        if node is None:
            return "supposed"
        return node.origin or (f"step {numbers[node]}" if node in numbers else REASONS[node.reason])

    def source(node: ProofNode | None) -> str:
        is_given = node is not None and node.reason == "given" and len(node.clause) == 1
        is_rounded = node is not None and is_given and node.clause[0] in wording.rounded
        return origin(node) + (", rounded" if is_rounded else "")

    found = []
    for node, depth in depths.items():
        lines = [BlockLine(str(p.multiplier), p.row, source(p.node)) for p in node.premises]
        lines += [
            BlockLine("", PrintedRow(wording.clause(c.clause), "", ""), source(c))
            for c in node.children
        ]
        reason = (
            f"as given in {node.origin}" if node.origin else REASONS.get(node.reason, node.reason)
        )
        found.append(
            Block(
                numbers[node],
                depth,
                wording.clause(node.clause),
                reason,
                lines,
                node.slack,
                node.total,
            )
        )
    return found
