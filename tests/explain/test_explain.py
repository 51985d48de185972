import re
from fractions import Fraction
from html.parser import HTMLParser

import pytest
from hypothesis import given

from certlra import parse, prove
from certlra.explain.explanation import explanations
from certlra.explain.page import page
from certlra.explain.terminal import explanation_text
from certlra.formats.sources import Source, load
from certlra.support.budget import Budget
from support.builds import ROOT
from support.problems import DECLARATIONS, asserting, crowded_jobs, generators
from support.reaching import must_reach, reached

PROOFS = ROOT / "proofs" / "v1"


def explain(path, certificate=None, engine="simplex"):
    return explanations(
        load(str(path), Budget()), certificate and str(certificate), engine, Budget()
    )


@pytest.mark.parametrize("stored", [[], [PROOFS / "simplex-third-row-conflicts.cert"]])
def test_the_multipliers_of_three_rows(build, stored):
    text = build.run("explain", PROOFS / "simplex-third-row-conflicts.lra", *stored).stdout
    assert sorted(re.findall(r"(\d) \* .* line (\d)", text), key=lambda m: m[1]) == [
        ("1", "3"),
        ("3", "4"),
        ("1", "5"),
    ]


def test_rows_keep_the_scale_that_they_were_written_in(write):
    (found,) = explain(write("4x + 2y <= 2\nx/3 >= 1\n-y = 0", "problem.lra"))
    lines = [(line.multiplier, str(line.row)) for line in found.blocks[0].lines]
    assert lines == [("1", "4x + 2y <= 2"), ("12", "-(1/3)x <= -1"), ("2", "-y = 0")]


@must_reach("a sum")
@given(generators)
def test_what_is_shown_adds_up(generator):
    formulas = [
        generator.formula(1) if generator.random.random() < 0.5 else generator.row()
        for _ in range(8)
    ]
    (found,) = explanations(
        Source("problem", DECLARATIONS + asserting(formulas) + "(check-sat)"),
        None,
        "simplex",
        Budget(),
    )
    assert explanation_text(found, False).startswith(f"{found.answer} (verified)")
    assert page("problem", [found]).count("<details") == len(found.blocks)
    for block in found.blocks[:8]:
        if block.total is not None and not any("If" in line.row.left for line in block.lines):
            total = " + ".join(
                f"({line.multiplier})({line.row.left} - {line.row.right})" for line in block.lines
            )
            assert prove(
                parse(f"{total} - {block.slack} = {block.total.left} - {block.total.right}")[0]
            )
            reached("a sum")


def test_a_large_proof_gets_a_summary_and_its_core(build, write):
    problem = write(
        "(declare-const idle Real)(assert (> idle 0))\n" + crowded_jobs(6) + "(check-sat)"
    )
    text = build.run("explain", problem).stdout
    assert re.search(r"too long to show\. Its steps: [\d,]+ resolve", text)
    assert "line 2: (< 0 s0 5)" in text
    assert "idle" not in text
    assert len(text.splitlines()) < 30


def test_a_certificate_is_verified_before_it_is_explained(build, write):
    forged = write((PROOFS / "comb-tree.cert").read_text().replace("slack 1", "slack 2"), "forged")
    result = build.run("explain", PROOFS / "comb-tree.smt2", forged)
    assert (result.stdout, result.returncode) == ("", 1)
    assert result.stderr.startswith("rejected: line 11: comb:")


@pytest.mark.parametrize(
    "certificate",
    sorted(set(PROOFS.glob("*.cert")) - {PROOFS / "functions.cert"}),  # explain takes no functions
    ids=lambda path: path.stem,
)
def test_every_frozen_certificate_can_be_explained(certificate):
    (problem,) = set(PROOFS.glob(certificate.stem + ".*")) - {certificate}
    found = explain(problem, certificate)
    expected = problem.read_text().split("\n")[0].partition("expect: ")[2]
    assert " ".join(e.answer for e in found) == expected.replace(",", "").replace(";", "")
    for e in found:
        has_model = e.answer not in ("unsat", "infeasible")
        has_proof = e.answer not in ("sat", "unbounded")
        assert bool(e.values) == has_model
        assert [block.statement for block in e.blocks[:1]] == ["false"] * has_proof


class Tags(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.text += data


def test_names_stay_text(build, write, tmp_path):
    first, second = "|<script>alert(1)</script>|", '|" onload="x\x1b[2J&amp;|'
    text = f"(declare-const {first} Real)(declare-const {second} Real)(assert (! (< {first} {second}) :named |<img>|))"
    problem = write(f"{text}(check-sat)(assert (> {first} {second}))(check-sat)", "<b>.smt2")
    result = build.run("explain", problem, "--html", tmp_path / "page.html")
    parsed = Tags((tmp_path / "page.html").read_text())
    assert {"svg", "details"} <= parsed.tags
    assert not parsed.tags & {"script", "img", "b", "link"}
    assert not parsed.attributes & {"onload", "src", "href"}
    assert "<script>alert(1)</script>" in parsed.text
    assert "&amp;" in parsed.text
    assert "\x1b" not in result.stdout + parsed.text


def test_the_picture_shows_the_region_or_the_conflict(write):
    (triangle,) = explain(PROOFS / "triangle-rational.lra")
    corners = {
        (Fraction(2, 3), Fraction(1, 3)),
        (Fraction(3, 2), Fraction(3, 4)),
        (2, Fraction(1, 2)),
    }
    assert (triangle.picture.axes, set(triangle.picture.region)) == (("x", "y"), corners)
    (conflict,) = explain(write("x + y < 0\ny < 9\nx + y = 1", "problem.lra"))
    assert [(b.in_conflict, b.is_strict) for b in conflict.picture.boundaries] == [
        (True, True),
        (False, True),
        (True, False),
    ]
    assert explain(PROOFS / "fourier-motzkin.lra")[0].picture is None


@pytest.mark.parametrize(
    ("name", "engine", "phrases"),
    [
        (
            "factory.lra",
            "simplex",
            ["maximize 5x + 3y + 4z: optimal 250 (verified)", "a better point"],
        ),
        ("triangle-integer.lra", "omega", ["y >= 1, by adding up and rounding", "-y <= -1/3"]),
        ("grey-shadow-needed.lra", "simplex", ["by the split", "a cut from the split"]),
        ("divisibility-unbounded-integers.smt2", "simplex", ["5i + 7j >= 4", "10), rounded"]),
        ("ranges-all-row-kinds.mps", "simplex", ["optimal -19", "line 6: EPOS <= 13"]),
        ("infeasible-below-tolerance.lp", "simplex", ["infeasible (verified)", "line 6: cap <= 2"]),
    ],
)
def test_integers_and_objectives(build, tmp_path, name, engine, phrases):
    path = ROOT / "tests" / "cases" / name
    result = build.run("explain", path, "--engine", engine, "--html", tmp_path / "page.html")
    assert [phrase for phrase in phrases if phrase not in result.stdout] == []
    answer = path.read_text().split("\n")[0].partition("expect: ")[2].split()[0]
    assert re.search(rf"\b{answer}\b.*verified", Tags((tmp_path / "page.html").read_text()).text)


def test_one_side_of_a_split_follows_from_the_other(build, write):
    lines = "int x |x|; atom a 1 x >= 2; atom b 1 x >= 3; atom low 1 x <= 0; and neither -a -b;"
    lines += "assume 1 -neither; define 2 neither : neither a b; resolve 3 a b : 1 2;"
    lines += "comb 4 1 a 1 low => false; comb 5 1 b 1 low => false; resolve 6 -low : 4 5 3;"
    lines += "assume 7 low; resolve 8 : 6 7"
    certificate = write(f"certlra 1; query 1 unsat; {lines}; end".replace(";", "\n"), "proof")
    result = build.run("explain", write("int x\nx >= 2 or x >= 3\nx < 1", "p.lra"), certificate)
    assert "x >= 1, since the other side of the split, x <= 0, contradicts" in result.stdout


def test_a_ray_is_shown_as_a_line(build, write):
    result = build.run("explain", write("x = 2y + 1\ny >= 0\nmaximize x", "open.lra"))
    assert "large enough whole t:\n  x = 1 + 2 t\n  y = 0 + 1 t" in result.stdout
