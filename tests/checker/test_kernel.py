"""The kernel called directly, with what no reader would give it, and the shape of its source."""

import ast

import pytest

from certlra_check.kernel.claims import Feasible, Objective, Optimal, Problem, Sat, Unsat
from certlra_check.kernel.definitions import AndDefinition
from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import PLUS_ONE, LinearForm, Monomial, Ratio
from certlra_check.kernel.models import Model
from certlra_check.kernel.nodes import FALSE, BoolIte, NumericIte
from certlra_check.kernel.rows import Comparison, Row
from certlra_check.kernel.rules import Hypotheses, Premise, assume, comb, resolve
from certlra_check.kernel.scratch import FormulaSet
from certlra_check.kernel.terms import EQUAL, GREATER, LESS, Terms
from support.builds import ROOT

PACKAGE = ROOT / "checker" / "certlra_check"
TREES = {
    path.relative_to(PACKAGE).as_posix(): ast.parse(path.read_text())
    for path in sorted(PACKAGE.rglob("*.py"))
}
NOUGHT = Ratio(0, 1)


def row(terms, relation, is_negated=False):
    return Row(Comparison(terms, terms.numeric_variable("x", False), relation), is_negated)


def test_a_clause_is_of_no_use_under_other_hypotheses():
    terms = Terms()
    absurd = assume(Hypotheses(terms, [FALSE]), FALSE)
    claim, less = Unsat(Problem(terms, [], [], set())), row(terms, LESS)
    for use in [
        lambda: claim.verify(Model(), absurd),
        lambda: resolve(claim.to_refute, [], [absurd]),
        lambda: comb(claim.to_refute, [Premise(PLUS_ONE, less, absurd)], NOUGHT, less),
    ]:
        with pytest.raises(InvalidError, match="other hypotheses"):
            use()


def test_only_the_empty_clause_refutes():
    terms = Terms()
    p = terms.bool_variable("p")
    claim = Unsat(Problem(terms, [p], [], set()))
    with pytest.raises(InvalidError, match="no step proves false"):
        claim.verify(Model(), assume(claim.to_refute, p))


def test_the_slack_is_not_negative():
    with pytest.raises(InvalidError, match="slack is negative"):
        comb(Hypotheses(Terms(), []), [], Ratio(-1, 1), None)


def test_a_disequality_has_no_row():
    with pytest.raises(InvalidError, match="no row"):
        row(Terms(), EQUAL, is_negated=True)


@pytest.mark.parametrize("denominator", [0, -1])
def test_a_denominator_is_positive(denominator):
    with pytest.raises(InvalidError, match="not positive"):
        Ratio(1, denominator)
    with pytest.raises(InvalidError, match="not positive"):
        LinearForm((), 1, denominator)


def test_a_value_that_is_only_approached_is_not_attained():
    """x < 0 holds at 0 - t, where the start has the value 0 that no solution has."""
    terms, model = Terms(), Model()
    objective = Objective(terms.numeric_variable("x", False), True)
    problem = Problem(terms, [row(terms, LESS).formula], [objective], set())
    model.point["x"], model.direction["x"] = NOUGHT, Ratio(-1, 1)
    optimal = Optimal(problem, NOUGHT)
    rows = [row(terms, LESS), row(terms, GREATER)]
    premises = [Premise(PLUS_ONE, r, assume(optimal.to_refute, r.formula)) for r in rows]
    refutation = comb(optimal.to_refute, premises, NOUGHT, None)
    for claim in [optimal, Feasible(problem, NOUGHT), Sat(problem)]:
        with pytest.raises(InvalidError, match="does not move"):
            claim.verify(model, refutation)


def test_only_the_rules_make_a_proved_clause():
    def makes_one(node):
        return isinstance(node, ast.Call) and ast.unparse(node.func).endswith("ProvedClause")

    rules = [node for node in TREES["kernel/rules.py"].body if isinstance(node, ast.FunctionDef)]
    makers = {
        rule.name: rule.body[-1].value for rule in rules if any(map(makes_one, ast.walk(rule)))
    }
    assert list(makers) == ["assume", "define", "comb", "resolve"]
    calls = [node for tree in TREES.values() for node in ast.walk(tree) if makes_one(node)]
    assert set(calls) == set(makers.values())


def test_only_the_kernel_makes_kinds_of_definition_and_of_claim():
    heirs = {
        (name, ast.unparse(base))
        for name, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.ClassDef)
        for base in node.bases
        if ast.unparse(base).endswith(("Definition", "Claim", "Node"))
    }
    assert heirs == {
        ("kernel/definitions.py", "Definition"),
        ("kernel/claims.py", "Claim"),
        ("kernel/nodes.py", "Node"),
    }


def test_a_definition_is_not_changed_through_its_list_of_parts():
    terms, parts = Terms(), []
    definition = AndDefinition(terms, parts)
    parts.append(FALSE)
    assert not definition.has([])


def test_no_object_touches_the_private_parts_of_another():
    touched = [
        f"{name}:{node.lineno}"
        for name, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute) and node.attr[0] == "_" and node.attr[-1] != "_"
        if ast.unparse(node.value) not in ("self", "os")
    ]
    assert touched == []


def test_the_kernel_imports_nothing_that_reads_text():
    nodes = [n for name, t in TREES.items() if name.startswith("kernel/") for n in ast.walk(t)]
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {a.name for node in nodes if isinstance(node, ast.Import) for a in node.names}
    outside = {module for module in modules if not module.startswith("certlra_check.kernel.")}
    assert outside == {"_collections_abc", "math", "typing"}


def test_everything_says_what_it_is_for():
    """A constructor or an override is covered by the docstring of its class."""
    covered = ("__init__", "__new__", "__eq__", "__hash__", "mark_children", "resumed", "verify")
    bare = [
        f"{name}: {getattr(node, 'name', '')}"
        for name, tree in TREES.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef)
        if not ast.get_docstring(node) and getattr(node, "name", "") not in covered
    ]
    assert bare == []


def test_a_formula_set_acts_as_a_set_while_its_table_grows():
    formulas = FormulaSet()
    for highest in range(1, 40):
        every = tuple(f for f in range(-highest, highest + 1) if f != 0)
        for member in every:
            formulas.clear(highest)
            formulas.add(member)
            assert formulas.non_members(every)[0] == len(every) - 1
            assert formulas.non_members((member, -member)) == (1, -member)


def test_a_node_may_be_made_with_a_negated_condition():
    third, fourth = (LinearForm((Monomial(1, x),), 0, 1) for x in (3, 4))
    for node in [BoolIte(-2, -3, -4), NumericIte(-2, third, fourth)]:
        marks = [False] * 9
        node.mark_children(marks)
        assert [number for number in range(9) if marks[number]] == [2, 3, 4]
