"""What preprocessing and incremental use save, seen in the solver's own counts."""

import re

from support.problems import crowded_jobs

STATISTICS = "(get-info :all-statistics)"
XY = "(declare-const x Real)(declare-const y Real)(declare-const p Bool)(declare-const q Bool)"


def counts(line):
    return {name: int(count) for name, count in re.findall(r":(\S+) (\d+)", line)}


def test_a_later_query_reuses_what_an_earlier_one_learned(pipe):
    jobs = crowded_jobs(5).replace("(assert (or", "(assert (or relaxed")
    query = f"(push 1)(assert (not relaxed))(check-sat){STATISTICS}(pop 1)"
    first, before, second, after = pipe.ask(f"(declare-const relaxed Bool){jobs}{query}{query}")
    assert first == second == "unsat"
    assert counts(before)["conflicts"] > 20
    assert counts(after)["conflicts"] - counts(before)["conflicts"] <= 1


def test_popped_formulas_do_not_weigh_on_later_queries(pipe):
    def decisions(rounds):
        script = "".join(
            f"(push)(assert (or (< x {i}) (> y {i})))(check-sat)(pop)" for i in range(rounds)
        )
        return counts(pipe.ask(XY + script + STATISTICS)[-1])["decisions"]

    assert decisions(1000) < 12 * decisions(100)


def test_chains_need_no_pivots(pipe):
    declared = "".join(f"(declare-const x{i} Real)" for i in range(301))
    for link in ("(= (+ x{} 1) x{})", "(< x{} x{})"):
        chain = "".join(f"(assert {link.format(i, i + 1)})" for i in range(300))
        answer, figures = pipe.ask(f"{declared}{chain}(assert (< x300 x0))(check-sat){STATISTICS}")
        assert (answer, counts(figures)["pivots"]) == ("unsat", 0)


def test_a_chain_of_bounded_variables_needs_no_pivots(pipe):
    script = "".join(f"(declare-const x{i} Real)(assert (<= 0 x{i} 400))" for i in range(301))
    links = [f"(assert (< (+ x{i} 1) x{i + 1}))" for i in range(300)]
    answer, figures = pipe.ask(
        f"{script}{''.join(links[::2] + links[1::2])}(check-sat){STATISTICS}"
    )
    assert (answer, counts(figures)["pivots"]) == ("sat", 0)
    later = "(assert (> x7 107))(check-sat)"
    assert pipe.ask(f"{script}{''.join(links)}(check-sat){later}") == ["sat", "unsat"]


def test_an_eliminated_variable_can_be_bounded_later(pipe):
    script = (
        f"{XY}(assert (< x y))(check-sat)(assert (> x 3))(check-sat)(assert (< y 3))(check-sat)"
    )
    assert pipe.ask(script) == ["sat", "sat", "unsat"]


def test_a_lifted_ite_can_need_a_variable_later(pipe):
    script = f"{XY}(define-const a Real (ite p 1 2))(define-const b Real (ite q x 5))"
    script += "(assert (and (< a 2) (= b y)))(check-sat)(assert (= (+ a b x y) 4))(check-sat)"
    assert pipe.ask(script + "(assert (< 0 x 1))(check-sat)") == ["sat", "sat", "unsat"]
