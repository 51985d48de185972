import pytest

from certlra.certificate.writer import value_lines
from certlra.terms.model import Valuation
from certlra.terms.rational import Rational
from certlra.terms.table import Terms
from support.builds import compiled_build, interpreted_build
from support.problems import crowded_jobs, pigeons


def certificate(build, problem):
    result = build.run("solve", problem, "--proof", problem.with_suffix(".cert"))
    assert result.stdout == "unsat\n"
    return problem.with_suffix(".cert").read_text()


def test_every_step_and_term_is_used_and_steps_are_dropped_after_their_last_use(build, write):
    idle = "(declare-const idle Real)(assert (< idle 3))"
    text = certificate(build, write(idle + crowded_jobs(6) + "(check-sat)"))
    assert "idle" not in text
    live, used, most_live, steps = set(), set(), 0, []
    for rule, *words in map(str.split, text.splitlines()):
        if rule in ("assume", "define", "comb", "resolve"):
            steps.append(words[0])
            live.add(words[0])
            used.update(words[words.index(":") + 1 :] if rule == "resolve" else [])
        elif rule == "drop":
            live.difference_update(words)
        most_live = max(most_live, len(live))
    assert used == set(steps[:-1])
    assert most_live < len(steps) / 2


@pytest.mark.parametrize("problem", [crowded_jobs(6), pigeons(7)], ids=["jobs", "pigeons"])
@pytest.mark.compiles
def test_both_builds_write_the_same_certificate(write, problem):
    path = write(problem + "(check-sat)")
    assert certificate(interpreted_build(), path) == certificate(compiled_build(), path)


def test_numbers_of_every_length_are_written_as_python_writes_them():
    terms = Terms()
    model, literal = Valuation(terms), 2 * terms.real("x").variables()[0]
    for size in [
        base**power + step for base in (2, 10) for power in range(70) for step in (-1, 0, 7)
    ]:
        for number in (size, -size):
            model.numbers[literal >> 1] = Rational(number)
            assert list(value_lines(model, [literal])) == [f"value {number} |x|\n"]
