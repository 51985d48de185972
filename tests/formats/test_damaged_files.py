"""Any bytes give a true answer or a clear error, and the two readers of a format agree on which."""

import re
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import certlra_check
from certlra.analysis.answers import solved
from certlra.audit.auditor import Auditor
from certlra.cli.export import coq_export, vipr_export
from certlra.explain.explanation import explanations
from certlra.formats.sources import load
from certlra.formats.text import read_text
from certlra.support.budget import Budget
from certlra.support.errors import InputError, SelfCheckError
from certlra.vipr.checking import check_vipr
from support.builds import ROOT
from support.reaching import must_reach, reached
from support.vipr import vipr_verdict

FROZEN = sorted(path for path in ROOT.glob("proofs/v*/*") if path.suffix != ".cert")
PROBLEMS = FROZEN + sorted(ROOT.glob("tests/cases/*"))
OUTPUTS = sorted(ROOT.glob("tests/audit/outputs/*.[cghyz]*"))
WORDS = [
    *[
        "(",
        ")",
        "()",
        "|",
        "||",
        '"',
        ";",
        ":",
        ":named",
        "!",
        "_",
        "let",
        "#",
        "$",
        "*",
        "\\",
        "-",
        "+",
        "/",
        "<",
        "<=",
        "=",
        "=>",
        ".",
        ",",
        "0",
        "-0",
        "1",
        "-1",
        "00",
        "1/0",
        "0/1",
        ".5",
        "1e9",
    ],
    *[
        "1e999999999",
        "1e30",
        "-1e30",
        "inf",
        "nan",
        "Int",
        "Real",
        "Bool",
        "true",
        "false",
        "not",
        "ite",
        "div",
        "mod",
        "distinct",
        "end",
    ],
    *[
        "query",
        "value",
        "ray",
        "slack",
        "drop",
        "floor",
        "OBJ",
        "N",
        "E",
        "RHS",
        "RANGES",
        "BOUNDS",
        "MI",
        "BV",
        "'MARKER'",
        "free",
        "int",
    ],
    *["\n", "\t", " ", "\0", "\x0c", "\x1c", "\x85", "\xa0", "\u2028", "\ufeff", "\xb2", "\u0663"],
    *[
        "\u0131nf",
        "\u017f",
        "\xdf",
        "\U0001d465",
        "9" * 30,
        "|a b|",
        "(push 1)",
        "(pop 1)",
        "(reset)",
    ],
]
randoms = st.randoms(use_true_random=True)


def damaged(random, data):
    tokens = re.findall(rb"[()]|\s+|[^\s()]+", data)
    for _ in range(random.choice([1, 1, 1, 2, 5])):
        i, j = random.randrange(len(tokens) + 1), random.randrange(len(tokens) + 1)
        lines = b"".join(tokens).splitlines(keepends=True) or [b""]
        new = random.choice(
            [
                [],
                tokens[j : j + 1],
                tokens[j : j + 1],
                [random.choice(WORDS).encode()],
                [random.choice(WORDS).encode()],
                [random.choice(lines)],
                [random.randbytes(random.randint(1, 3))],
            ]
        )
        tokens[i : i + random.choice([0, 1, 1, 1, 3, 400])] = new
    return b"".join(tokens)


def renumbered(random, data):
    """One number is a little off. Such a file mostly stays well formed, and says something else."""
    number = random.choice([*re.finditer(rb"(?<![\w.])\d+", data)] or [None])
    if number is None:
        return data
    changed = b"%d" % abs(int(number[0]) + random.choice([-1, 1, 2]))
    return data[: number.start()] + changed + data[number.end() :]


@pytest.fixture(scope="module")
def spoil(tmp_path_factory):
    folder = tmp_path_factory.mktemp("damaged")

    def write_damaged(random, data, suffix):
        damage = random.choice([damaged, damaged, renumbered])
        (folder / f"file{suffix}").write_bytes(damage(random, data))
        return str(folder / f"file{suffix}")

    return write_damaged


def assert_names_the_place(error, path):
    """Only a fault of the file as a whole has no line."""
    of_the_whole = "there is no|the file holds no|this is UTF-16|it holds a NUL"
    assert re.match(rf"{re.escape(path)}(:\d+:|: ({of_the_whole}))", str(error))


def blames_an_idle_command(error, path):
    """The checker does not look inside a command that asserts nothing."""
    place = re.match(r":(\d+):", str(error).removeprefix(path))
    lines = read_text(path).split("\n")[: int(place[1])] if place else []
    command = next((line for line in reversed(lines) if line.startswith("(")), "")
    return re.search(r"\((set-logic|set-info|set-option|get-|echo)", command) is not None


def checker_refuses(path):
    try:
        return not list(certlra_check.Script(path).queries())
    except certlra_check.InputError as error:
        assert_names_the_place(error, path)
        return True


@pytest.mark.parametrize("suffix", [".smt2", ".lra", ".mps", ".lp"])
@must_reach("answered", "refused")
@given(randoms)
def test_problems(spoil, suffix, random):
    """If the solver answers, the checker has read the same problem, or `solved` would raise."""
    sample = random.choice([path for path in PROBLEMS if path.suffix == suffix])
    path = spoil(random, sample.read_bytes(), suffix)
    try:
        solved(load(path, Budget()), Budget(60))
        is_refused = False
    except InputError as error:
        assert_names_the_place(error, path)
        is_refused = True
        if suffix == ".smt2" and blames_an_idle_command(error, path):
            return
    reached("refused" if is_refused else "answered")
    if suffix in (".smt2", ".mps"):
        assert checker_refuses(path) == is_refused


def claims(verdict):
    """Either word says that there is no model."""
    return verdict[1].replace("infeasible", "unsat")


def assert_proves_the_same_or_is_rejected(sample, path):
    """Explain and export take the certificate exactly if the checker does."""
    source, original = load(str(sample), Budget()), sample.with_suffix(".cert")
    verdicts = list(certlra_check.verify_files(str(sample), path, source.text))
    truths = list(certlra_check.verify_files(str(sample), str(original), source.text))
    for verdict, truth in zip(verdicts, truths, strict=False):
        if verdict[0] == "verified":
            assert claims(verdict) == claims(truth)
    if any(outcome == "rejected" for outcome, _ in verdicts):
        reached("rejected")
        with pytest.raises(SelfCheckError, match=r"^rejected: line \d+: "):
            explanations(source, path, "simplex", Budget())
        with pytest.raises(SelfCheckError, match=r"^rejected: line \d+: "):
            coq_export(source, path, True, Budget())
        return
    reached("verified")
    assert [outcome for outcome, _ in verdicts] == ["verified"] * len(truths)
    explained = ", ".join(e.answer for e in explanations(source, path, "simplex", Budget()))
    assert explained == ", ".join(claim for _, claim in verdicts)
    assert coq_export(source, path, True, Budget()).count("Theorem answer") == len(truths)


@must_reach("verified", "rejected")
@given(randoms)
def test_certificates(spoil, random):
    for sample in random.sample(FROZEN, 7):
        path = spoil(random, sample.with_suffix(".cert").read_bytes(), ".cert")
        assert_proves_the_same_or_is_rejected(sample, path)


@pytest.fixture(scope="module")
def exports():
    names = ["workshop.lra", "blend.mps", "simplex-third-row-conflicts.lra"]
    sources = [load(str(ROOT / "proofs" / "v1" / name), Budget()) for name in names]
    return [vipr_export(source, None, Budget()) for source in sources]


@must_reach("verified", "rejected", "malformed")
@given(randoms)
def test_vipr(spoil, exports, random):
    for export in exports:
        path = spoil(random, export.encode(), ".vipr")
        try:
            outcome, detail = check_vipr(path, read_text(path))
        except InputError as error:
            assert_names_the_place(error, path)
            outcome = "malformed"
        reached(outcome)
        expected = vipr_verdict(read_text(path))
        if expected == "disjointed":
            # certlra asks only that the lines add up to a proof, so it may still find one of the
            # claim that the file had, about the problem that it had.
            is_intact = read_text(path).split("DER")[0] == export.split("DER")[0]
            expected = vipr_verdict(export) if is_intact and outcome == "verified" else "rejected"
        assert (detail if outcome == "verified" else outcome) == expected


def true_answers(problem):
    if problem.stem == "incremental":
        return ["sat", "unsat", "sat"]
    answers = problem.read_text().split("\n")[0].partition("expect: ")[2]
    return answers.split() if problem.suffix == ".smt2" else [answers]


def right_verdict(finding, truth):
    """A false claim is refuted, and a true one confirmed unless its own evidence is at fault."""
    (status, *value), (true_status, *optimum) = finding.claim.split(), truth.split()
    if finding.claim in ("unknown", "no answer"):
        return "undecided"
    if true_status not in finding.claim.split(" or ") and status != true_status:
        return "refuted"
    if value and optimum and float(value[0]) != pytest.approx(Fraction(optimum[0]), rel=1e-6):
        return "refuted"
    errors = [Fraction(finding.figures.get(name, 0)) for name in ("violation", "gap-at-point")]
    blames_evidence = re.search("its model (breaks|gives)|no model has|core has a", finding.reason)
    return "refuted" if blames_evidence or max(errors) > 1e-4 else "confirmed"


@must_reach("confirmed", "refuted", "undecided", "unreadable")
@given(randoms)
def test_what_a_solver_printed(spoil, random):
    for output in random.sample(OUTPUTS, 3):
        problem = next(p for p in [*PROBLEMS, output.with_suffix(".smt2")] if p.stem == output.stem)
        source, path = load(str(problem), Budget()), spoil(random, output.read_bytes(), ".out")
        try:
            findings = list(Auditor(60, Fraction(1, 10**6)).saved(source, path))
        except InputError as error:
            assert str(error).startswith(f"{path}:")
            reached("unreadable")
            continue
        for finding, truth in zip(findings, true_answers(problem), strict=True):
            assert finding.verdict == right_verdict(finding, truth), finding
            reached(finding.verdict)
