from benchmarks.elimination import Task, generated, report
from support.quantified import eliminating


def test_a_seed_fixes_the_problems_and_each_has_variables_to_eliminate():
    tasks = generated(1)
    assert tasks == generated(1) != generated(2)
    for task in tasks:
        assert any(stage.sorts for stage in eliminating(task.script, task.keep).stages)


def test_an_unfinished_run_counts_as_twice_the_limit():
    lines = report([Task("f", "1", "", [])], [[(0.4, 10), None, (0.1, 30)]], 5).split("\n")
    assert lines[3] == "| all | 1 | 1 | 0.50 | 0 | 10.10 | 1 | 0.20 |"
    assert lines[-1] == "qe2's results are 3.0 times as long"
