"""What the tactic closes, what it says when it does not, and what loading it leaves alone."""

import re
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

from support.builds import interpreted_build

CASES = Path(__file__).with_name("cases")
TACTIC = "From Certlra Require Import Tactic.\n"
START = f"From Coq Require Import ZArith QArith Reals Lia Lra.\n{TACTIC}Open Scope Z_scope.\n"
NO = "the goal does not follow"
OPAQUE = f"{NO} if these terms are taken as opaque:"
FAILURES = {
    "2 ^ 8 = 257": f"{NO}.",
    "forall width : Q, (2 * width == 1 -> width > 1)%Q": f"{NO}. Counterexample: width = 1/2",
    "forall n : nat, (n < 3 -> n - 1 < n)%nat": f"{NO}. Counterexample: n = 0",
    "forall x : R, (x = -2 -> Rabs x = x)%R": f"{NO}. Counterexample: x = -2",
    "forall x y, x * y = 6 -> x = 3 -> y = 3": f"{NO}. Counterexample: x = 3, y = 2",
    "forall (P : Prop) (b : bool), P \\/ b = true": f"{NO}. Counterexample: P = False, b = false",
    "forall f : Z -> Z, f 0 = 3 -> f 0 > 3": f"{OPAQUE} f 0. It then fails for: f 0 = 3",
    "forall x : R, (x = 0 -> x * x = 0)%R": f"{OPAQUE} (x * x)%R. It then fails for: x = 0",
    "forall x, x = 0 -> (forall y, y < x) -> x < 0": f"{OPAQUE} (forall y : Z, y < x). It then fails for: x = 0",
    "forall x, x = 0 -> {y | 0 < y < x} -> 0 < x": f"{OPAQUE} {{y : Z | 0 < y < x}}. It then fails for: x = 0",
    "forall P : Prop, P \\/ ~ P": "the goal follows only by cases on propositions that may not be decidable: P",
}


def failures(coq, goals, start=START):
    """Why each is open, or nothing."""
    commands = [f'Goal {goal}. certlra. Abort. Goal True. idtac "##". Abort.' for goal in goals]
    with coq.top_level() as process:
        printed = process.communicate(start + "\n".join(commands) + "\n", timeout=200)[0]
    found = [re.search(r"Error:\s(.*?)\n\n", part, re.DOTALL) for part in printed.split("##")[:-1]]
    return [
        " ".join(match[1].split()).removeprefix("certlra: ") if match else "" for match in found
    ]


@pytest.mark.parametrize("name", ["goals", "few-imports", "coverage"])
def test_true_goals(coq, name):
    coq.accepts((CASES / f"{name}.v").read_text())


def test_why_a_goal_is_open(coq):
    assert dict(zip(FAILURES, failures(coq, FAILURES), strict=True)) == FAILURES


def test_a_loose_specification_gives_no_counterexample(coq):
    declared = """From Coq Require Import ZifyClasses. Definition same (n : Z) := n.
        #[global] Instance rule : UnOp same := { TUOp := same; TUOpInj _ := eq_refl }.
        #[global] Instance bound : UnOpSpec same := { UPred n r := r <= n; USpec := Z.le_refl }.
        Add Zify UnOp rule. Add Zify UnOpSpec bound.\n"""
    assert failures(coq, ["forall n, same n = n"], START + declared)[0].startswith(OPAQUE)


def test_a_goal_that_zify_leaves_alone_gives_no_counterexample(coq):
    start = f"{START}Ltac Zify.zify_pre_hook ::= fail.\n"
    assert failures(coq, ["forall n, 0 <= Z.of_nat n"], start)[0].startswith(OPAQUE)


def test_a_users_names_and_notations_do_not_reach_the_proof(coq):
    clashes = """Definition Number := 0. Definition soundness := 0. Notation "[ x ]" := (x + 1).
        Module Z. Definition add (a b : BinNums.Z) := a. End Z. Module BinNums. Definition xH := 0.
        End BinNums. Undelimit Scope positive_scope. Undelimit Scope Z_scope.
        Goal forall x, x < 5 -> x + 1 <= 5. certlra. Qed. Goal forall x, Z.add x 1 > x. Fail certlra."""
    coq.accepts(f"{START}{clashes} Abort.")


def test_a_goal_of_lra_depends_on_no_more_of_its_section_than_it_needs(coq):
    section = """Section S. Variables (n : nat) (x : R). Let next := S n.
        Hypotheses (few : (n < 3)%nat) (small : (x < 1)%R) (large : (0 < x)%R).
        Lemma kept : (x < 2)%R. Proof. certlra. Qed. End S."""
    coq.accepts(f"{START}{section} Check (kept : forall x : R, (x < 1 -> x < 2)%R).")


def test_goals_over_z_nat_and_q_need_no_axiom(coq):
    goals = [
        "forall x y, 0 <= x -> 0 <= y -> x mod 4 < 4 + x * y",
        "forall (P : Prop) (n : nat), P \\/ (n - 1 <= n)%nat",
        "forall p q : Q, (p < q -> p < (p + q) / 2)%Q",
    ]
    lemmas = "".join(f"Lemma l{i} : {goal}. certlra. Qed. " for i, goal in enumerate(goals))
    printed = coq.accepts(f"{START}{lemmas}Definition all := (l0, l1, l2). Print Assumptions all.")
    assert printed == "Closed under the global context\n"


def test_it_loads_only_what_zify_and_q_do(coq):
    def loaded(start):
        return set(re.findall(r"Coq\.\S+", coq.accepts(f"{start} Print Libraries.")))

    assert loaded(TACTIC) == loaded("From Coq Require Zify QArith_base.")


def test_the_reals_may_be_loaded_later_but_must_be(coq):
    start = f"{TACTIC}From Coq Require Import Rdefinitions.\n"
    goal = "forall x : R, (x < x + 1)%R"
    assert failures(coq, [goal], start)[0].endswith("For goals over R, require Rbase or Reals.")
    coq.accepts(f"{start}From Coq Require Rbase. Goal {goal}. certlra. Qed.")


def random_term(random, sort, depth):
    """In Coq and in Python."""
    if depth == 0 or random.random() < 0.2:
        leaf = random.choice("xyz0123")
        return leaf, leaf
    (a, first), (b, second) = [random_term(random, sort, depth - 1) for _ in range(2)]
    shapes = [(f"({a} + {b})", f"({first} + {second})"), (f"(3 * {a})", f"(3 * {first})")]
    if sort == "nat":
        shapes += [(f"({a} - {b})", f"max({first} - {second}, 0)"), (f"(S {a})", f"({first} + 1)")]
    else:
        shapes += [(f"({a} - {b})", f"({first} - {second})")] * 2
    if sort == "R":
        shapes += [(f"({a} / 2)", f"({first} * half)"), (f"(Rabs {a})", f"abs({first})")]
    else:
        shapes += [(f"({a} mod 3)", f"({first} % 3)"), (f"({a} * {b})", f"({first} * {second})")]
    return random.choice(shapes)


def random_formula(random, sort, depth):
    if depth == 0:
        (a, first), (b, second) = [random_term(random, sort, 2) for _ in range(2)]
        sign, meaning = random.choice([("<=", "<="), ("<", "<"), ("=", "=="), ("<>", "!=")])
        return f"{a} {sign} {b}", f"{first} {meaning} {second}"
    (a, first), (b, second) = [random_formula(random, sort, depth - 1) for _ in range(2)]
    sign, meaning = random.choice([("\\/", "or"), ("->", "<="), ("->", "<="), ("/\\", "and")])
    return f"({a}) {sign} ({b})", f"({first}) {meaning} ({second})"


def test_random_goals_are_closed_as_by_lia_or_have_true_counterexamples(coq):
    random = Random(0)
    cases = [(sort, *random_formula(random, sort, 2)) for sort in ["Z", "nat", "R"] * 30]
    goals = [f"forall x y z : {sort}, ({text})%{sort}" for sort, text, _ in cases]
    causes = failures(coq, goals)
    refuted = [
        (case[2], cause) for case, cause in zip(cases, causes, strict=True) if "Counter" in cause
    ]
    assert min(len(refuted), causes.count("")) > 10
    for meaning, cause in refuted:
        values = {name: Fraction(value) for name, value in re.findall(r"(\w) = ([-\d/]+)", cause)}
        assert not eval(meaning, {"half": Fraction(1, 2)}, values), (meaning, cause)
    still_open = [goal for goal, cause in zip(goals, causes, strict=True) if cause]
    rivals = "".join(f"Goal {goal}. intros. Fail lia. Fail lra. Abort.\n" for goal in still_open)
    coq.accepts(f"{START}Unset Lia Cache.\n{rivals}")


def test_the_reply_to_the_plugin_of_an_earlier_release():
    result = interpreted_build().run("tactic", input=(CASES / "one-shot.request").read_text())
    assert result.stdout == (CASES / "one-shot.reply").read_text()
