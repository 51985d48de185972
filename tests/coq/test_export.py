import re
from random import Random

import pytest

from certlra.cli.export import coq_export
from certlra.coq.library import CORE, OTHERS
from certlra.formats.sources import load, source_of
from certlra.smt.preprocess import tabulation, tree_proofs
from certlra.support.budget import Budget
from certlra.support.errors import InputError
from support import dialect, foreign, integer_problems, open_problems
from support.builds import ROOT, interpreted_build
from support.machines import machine
from support.problems import DECLARATIONS, Generator, asserting

CASES = sorted(ROOT.glob("tests/cases/*"))
AXIOMS_OF_R = {
    "ClassicalDedekindReals.sig_forall_dec",
    "FunctionalExtensionality.functional_extensionality_dep",
}


def exported(path, certificate=None):
    return coq_export(load(str(path), Budget()), certificate and str(certificate), True, Budget())


def from_text(text, name="problem.smt2"):
    return coq_export(source_of(name, text, Budget()), None, True, Budget())


def together(texts):
    """One run of Coq for many exports."""
    start = "".join(texts[0].splitlines(keepends=True)[:2])
    return start + "".join(
        f"Module M{i}.\n{t.removeprefix(start)}End M{i}.\n" for i, t in enumerate(texts)
    )


def test_every_case_compiles_on_the_axioms_of_r_alone(coq):
    texts = [exported(path) for path in CASES]
    names = [
        f"M{i}.{name}"
        for i, text in enumerate(texts)
        for name in re.findall(r"Theorem (\w+)", text)
    ]
    printed = coq.accepts(
        together(texts) + f"Definition all := ({', '.join(names)}).\nPrint Assumptions all."
    )
    assert set(re.findall(r"^([\w.]+)\s+:", printed, re.MULTILINE)) == AXIOMS_OF_R


def test_the_frozen_certificates_compile(coq):
    problems = [p for p in sorted(ROOT.glob("proofs/v*/*")) if p.suffix != ".cert"]
    coq.accepts(together([exported(p, p.with_suffix(".cert")) for p in problems]))


def test_a_large_shared_formula_may_be_a_whole_assertion(coq):
    cases = " ".join(f"(and (< x {i}) (> y {i}))" for i in range(6))
    text = from_text(
        f"(declare-const x Real)(declare-const y Real)(define-const apart Bool (or {cases}))"
        "(assert apart)(check-sat-assuming ((=> apart (< y x))))(check-sat-assuming ((not apart)))"
    )
    assert text.count("(apart <->") == 2
    coq.accepts(text)


def test_the_command_writes_a_file_that_stands_alone(coq, tmp_path):
    problem = tmp_path / "A.smt2"
    problem.write_text("(check-sat)(reset)".join(list(STATEMENTS)[2:4]) + "(check-sat)")
    interpreted_build().run("export", problem, "--to", "coq", "-o", tmp_path / "A.v")
    text = (tmp_path / "A.v").read_text()
    assert re.findall(r"^Module ([A-Z]\w+)", text, re.MULTILINE) == [*CORE, *OTHERS]
    assert "Certlra" not in text
    assert coq.compile(text, with_library=False).returncode == 0


def test_random_problems(coq):
    random, texts = Random(0), []
    for _ in range(12):
        generator = Generator(random, random.random() < 0.2)
        formulas = [generator.formula(2) for _ in range(random.choice([2, 6, 9]))]
        texts.append(from_text(DECLARATIONS + asserting(formulas) + "(check-sat)"))
        formulas = [integer_problems.formula(random, 2) for _ in range(random.choice([2, 6, 9]))]
        texts.append(from_text(integer_problems.DECLARED + asserting(formulas) + "(check-sat)"))
    assert {"forall (", "exists ("} <= set(re.findall(r"forall \(|exists \(", "".join(texts)))
    coq.accepts(together(texts))


def test_the_dialect_of_z3(coq):
    start, whole = dialect.DECLARED + dialect.FACTS, f"(and {' '.join(dialect.TRUE_FORMULAS)})"
    scripts = [f"{start}(check-sat {whole})(check-sat (not {whole}))"]
    for seed in range(3):
        generator = dialect.Dialect(Random(seed))
        scripts += [generator.script(), generator.soft_script() + "(check-sat)"]
    coq.accepts(together([from_text(script) for script in scripts]))


def test_several_objectives_and_shared_formulas(coq):
    shared = "(define-fun a0 () Bool (< x y))"
    shared += "".join(
        f"(define-fun a{i + 1} () Bool (ite a{i} (not a{i}) (< x {i})))" for i in range(40)
    )
    script = (
        f"{DECLARATIONS}{shared}(assert (or a40 (<= 0 x y 3)))(assert (<= 0 x 4))(assert (<= y 5))"
    )
    text = from_text(script + "(maximize x)(maximize y)(check-sat)")
    assert len(text) < 200_000
    coq.accepts(text)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Comb [(3%Z", "Comb [(2%Z"),
        ("x <= 3 ->", "x <= 4 ->"),
        ("(Unknown 1) (Number 3 1)", "(Unknown 1) (Number 4 1)"),
    ],
)
def test_a_changed_export_fails(coq, old, new):
    text = from_text("-x + y <= -2\nx <= 3\n2x + y >= 8", "problem.lra")
    assert old in text
    changed = text.replace(old, new, 1)
    if "Unknown" in old:  # the hypothesis is weakened in the statement and in the data alike
        changed = changed.replace("x <= 3 ->", "x <= 4 ->")
    assert re.search(
        r"Error:.* has type .* expected to have type", " ".join(coq.compile(changed).stderr.split())
    )


def test_no_name_becomes_code(coq):
    names = [
        "forall",
        "R",
        "a b",
        "a_b",
        "x *) Axiom bad : False. (*",
        '"',
        "1",
        "\u03b1",
        "IZR",
        "mod",
        "x0",
        "_",
        "Theorem",
    ]
    script = "".join(f"(declare-const |{name}| Real)(assert (< |{name}| 0))" for name in names)
    text = from_text(
        f"{script}(assert (> (+ {' '.join(f'|{name}|' for name in names)}) 0))(check-sat)"
    )
    assert "(* a_b_1 is a b *)" in text
    assert "The reference bad was not found" in coq.compile(text + "Check bad.").stderr


def statement(text):
    return " ".join(re.search(r"Theorem answer :(.*?)\.\nProof", text, re.DOTALL)[1].split())


FUNCTIONS = "(declare-sort U 0)(declare-fun f (U Int) U)(declare-fun p (U) Bool)(declare-const a U)"
STATEMENTS = {
    "(declare-const n Int)(assert (< 0 n))(maximize n)": "forall bound : Z, exists (n : Z), n > bound /\\ 0 < n",
    "(declare-const bound Real)(minimize bound)": "forall bound' : R, exists (bound : R), bound < bound' /\\ True",
    "(declare-const x Real)(assert (< x 2))(maximize x)": "(forall bound : R, 2 > bound -> exists (x : R), x > bound /\\ x < 2) /\\ (forall (x : R), x < 2 -> x < 2)",
    f"{FUNCTIONS}(assert (= a (f a 1)))(assert (p a))(assert (not (p (f a 1))))": "forall (U : Type) (f : U -> Z -> U) (p : U -> Prop) (a : U), a = f a 1 -> p a -> ~ p (f a 1) -> False",
    "(declare-fun g (Int Real) Int)(declare-const n Int)(assert (< (g 0 0.5) (g (+ n 1) n)))": "exists (g : Z -> R -> Z) (n : Z), IZR (g (0)%Z (1 / 2)) < IZR (g (n + 1)%Z (IZR n))",
    "(declare-const n Int)(assert (forall ((k Int)) (< k n)))(assert (< (* n n) (* n n)))": "forall (mul : Z -> Z -> Z) (n : Z), mul n n < mul n n -> False",
}


def test_what_the_theorems_say(coq):
    texts = [from_text(script + "(check-sat)") for script in STATEMENTS]
    assert [statement(text) for text in texts] == list(STATEMENTS.values())
    coq.accepts(together(texts))


def test_a_theorem_over_the_integers_needs_no_axiom(coq):
    scripts = [script for script, said in STATEMENTS.items() if " R" not in said]
    texts = [from_text(script + "(check-sat)") for script in scripts]
    texts.append(exported(ROOT / "proofs/v1/workshop.lra"))
    names = ", ".join(f"M{i}.answer" for i in range(len(texts)))
    printed = coq.accepts(f"{together(texts)}Definition all := ({names}). Print Assumptions all.")
    assert printed == "Closed under the global context\n"


def test_random_problems_with_functions_or_no_optimum(coq):
    texts = [from_text(open_problems.with_functions(Random(seed))) for seed in range(10)]
    texts += [from_text(open_problems.with_objective(Random(seed))) for seed in range(12)]
    lemmas = "can_code can_indicate congruent functions approached unbounded_real"
    assert set(lemmas.split()) <= set(re.findall(r"\w+", "".join(texts)))
    coq.accepts(together(texts))


def test_what_is_set_aside(coq):
    scripts = foreign.UNSAT + foreign.CONGRUENT[::6] + foreign.SAT[:3]
    coq.accepts(together([from_text(f"{foreign.DECLARED}{s}(check-sat)") for s in scripts]))


def test_a_stopped_search_gives_its_bound_and_its_point(coq):
    text = exported(ROOT / "proofs/stopped/bound.smt2", ROOT / "proofs/stopped/bound.cert")
    assert re.findall(r"3 \* m \+ 2 \* n (.*?)\)", statement(text)) == ["<= 12", "= 10"]
    coq.accepts(text)


def test_an_unknown_answer_is_refused_by_name(write):
    problem, certificate = write("(check-sat)"), write("certlra 1\nquery 1 unknown\nend\n", "c")
    with pytest.raises(InputError, match="the answer unknown cannot be exported"):
        exported(problem, certificate)


def test_the_exports_of_a_release_compile_against_the_library(coq):
    texts = [path.read_text() for path in ROOT.glob("proofs/coq/*.v")]
    assert "soundness" in "".join(texts)
    coq.accepts(together(texts))


def test_the_library_admits_nothing():
    text = "".join(path.read_text() for path in ROOT.glob("certlra/coq/theories/*.v"))
    assert "Theorem soundness" in text
    assert re.findall(r"\b(?:Admitted|admit|Axiom|Parameter|Conjecture)\b", text) == []


def test_no_objective_of_a_box_is_held_for_the_next(coq):
    script = "(set-option :opt.priority box)(declare-const n Int)(assert (<= 3 n 41))"
    coq.accepts(from_text(script + "(minimize n)(maximize n)(check-sat)"))


def test_a_stored_certificate_with_ites_of_its_own_is_replaced_aloud(coq, write, capsys):
    problem = write(
        "(declare-const x Int)(assert (= (ite (< x 8) x (- x 8)) (+ 1 (ite (< x 4) x (- x 16)))))"
        "(check-sat)"
    )
    certificate = problem.with_suffix(".cert")
    assert interpreted_build().run("solve", problem, "--proof", certificate).stdout == "unsat\n"
    text = exported(problem, certificate)
    assert "The problem is solved again" in capsys.readouterr().err
    assert text == exported(problem)
    coq.accepts(text)


def test_the_steps_for_tabulated_nests(coq, monkeypatch):
    monkeypatch.setattr(tabulation, "SMALL_TREE", 1)
    monkeypatch.setattr(tabulation, "FEWEST_COMPARISONS", 1)
    monkeypatch.setattr(tree_proofs, "LANDMARK_SPACING", 2)
    scripts = [machine(Random(seed), ("Int", "Real")[seed % 2], 3, 6) for seed in range(16)]
    texts = [from_text(script + "(check-sat)") for script in scripts]
    refutations = [text for text in texts if "soundness" in text]
    assert len(refutations) >= 4
    coq.accepts(together(refutations))
