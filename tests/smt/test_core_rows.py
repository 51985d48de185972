"""Soft constraints, whose bound comes from unsatisfiable cores."""

from itertools import product
from random import Random

from certlra.cdcl import deletion
from certlra.formats.sources import Source
from certlra.session.certified import checked
from certlra.session.replay import queries
from certlra.smt.optimise import core_rows, descent
from certlra.support.budget import Budget


def decided(script):
    evidence = []
    for context in queries(Source("problem", script), Budget()):
        evidence.append(context.decide())
        conflicts = context.solver.statistics().get("conflicts")
    assert checked(script, evidence, Budget()).verify()
    return [each.claim() for each in evidence], conflicts


def test_conflicts_that_are_apart_are_not_multiplied():
    script = ""
    for i in range(25):
        script += "".join(f"(declare-const {x}{i} Bool)(assert-soft {x}{i})" for x in "abc")
        script += "".join(f"(assert (not (and {x}{i} {y}{i})))" for x, y in ("ab", "bc", "ac"))
    claims, conflicts = decided(script + "(check-sat)")
    assert claims == ["optimal 50"]
    assert conflicts < 2000


def soft_problem(seed):
    """Queries in and out of scopes, with two objectives, and their answers by brute force."""
    random, count = Random(seed), 7

    def clause(size):
        picks = [(i, random.random() < 0.5) for i in random.sample(range(count), size)]
        text = " ".join(f"p{i}" if sign else f"(not p{i})" for i, sign in picks)
        return f"(or false {text})", lambda point: any(point[i] == sign for i, sign in picks)

    script = "".join(f"(declare-const p{i} Bool)" for i in range(count))
    groups = [[(*clause(random.randint(1, 2)), random.choice([1, 1, 2, 9])) for _ in range(14)]]
    script += "".join(f"(assert-soft {text} :weight {weight})" for text, _, weight in groups[0])
    groups.append([(*clause(1), random.randint(1, 5)) for _ in range(8)])
    total = " ".join(f"(ite {text} 0 {weight})" for text, _, weight in groups[1])
    script += f"(declare-const total Int)(assert (= total (+ {total})))(minimize total)"
    expected = []
    for _ in range(2):
        hard = [clause(3) for _ in range(5)]
        script += "(push)" + "".join(f"(assert {text})" for text, _ in hard) + "(check-sat)(pop)"
        best = min(
            [sum(weight for _, holds, weight in group if not holds(point)) for group in groups]
            for point in product([False, True], repeat=count)
            if all(holds(point) for _, holds in hard)
        )
        expected.append(", ".join(f"optimal {cost}" for cost in best))
    return script, expected


def test_random_soft_constraints_against_brute_force(monkeypatch):
    sizes, add_row = [], core_rows.CoreRows._add_row

    def counting(self, members, core):
        sizes.append(len(members))
        add_row(self, members, core)

    monkeypatch.setattr(core_rows.CoreRows, "_add_row", counting)
    monkeypatch.setattr(descent, "PATIENCE_BEFORE_CORES", 1)
    monkeypatch.setattr(descent, "CORES_SHARE", 50)
    monkeypatch.setattr(deletion, "FIRST_COMPACTION", 1)
    for seed in range(12):
        script, expected = soft_problem(seed)
        assert decided(script)[0] == expected, script
    assert {1, 2, 3} <= set(sizes)
