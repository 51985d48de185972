"""Run the checker's tests on each mutant of it, and list the survivors that harmless.txt does not."""

import argparse
import gc
import os
import resource
import signal
import sys
import time
from importlib import import_module
from pathlib import Path

import pytest
from _pytest.runner import runtestprotocol
from mutants import mutants_of, unchanged

ROOT = Path(__file__).resolve().parents[2]
SOURCES = ROOT / "checker" / "certlra_check"
TESTS = ["tests/checker", "tests/formats/test_errors.py", "tests/formats/test_programs.py"]


class Campaign:
    """A pytest plugin. Each mutant lives in a fork, and meets only the tests that reach its line."""

    def __init__(self, options):
        self.options, self.reached, self.seconds = options, {}, {}
        lines = Path(__file__).with_name("harmless.txt").read_text().splitlines()
        self.harmless = {line for line in lines if line and not line.startswith("#")}

    def pytest_runtestloop(self, session):
        tests = [item for item in session.items if _runs_in_this_process(item)]
        for item in tests:
            self._trace(item)
        tests.sort(key=self.seconds.get)
        paths = [p.relative_to(SOURCES.parent) for p in sorted(SOURCES.rglob("*.py"))]
        modules = [
            import_module(".".join(path.with_suffix("").parts))
            for path in paths
            if path.stem != "__init__"
        ]
        mutants = [mutant for module in modules for mutant in mutants_of(module)]
        stale = self.harmless - {mutant.name for mutant in mutants}
        if self.options.only:
            wanted = set(self.options.only.read_text().splitlines())
            mutants = [mutant for mutant in mutants if mutant.name in wanted]
        controls = [unchanged(module) for module in dict.fromkeys(m.module for m in mutants)]
        self.harmless |= {control.name for control in controls}
        assert self._survivors(controls, tests) == {control.name for control in controls}
        survivors = self._survivors(mutants, tests)
        unexplained = [m.name for m in mutants if m.name in survivors - self.harmless]
        stale |= {m.name for m in mutants if m.name in self.harmless - survivors}
        print("", *unexplained, *[f"no longer survives: {name}" for name in stale], sep="\n")
        print(f"{len(mutants)} mutants, {len(survivors)} survive, {len(unexplained)} unexplained")
        session.testsfailed += len(unexplained)
        return True

    def _trace(self, item):
        def tracer(frame, event, _):
            if frame.f_code.co_filename.startswith(folder):
                reached.add((frame.f_code.co_filename, frame.f_lineno))
                return tracer

        folder, reached, start = str(SOURCES), set(), time.perf_counter()
        is_long = item.get_closest_marker("large") is not None
        sys.settrace(None if is_long else tracer)
        has_passed = (is_long and self.options.quick) or _passes(item)
        sys.settrace(None)
        assert has_passed, f"{item.nodeid} fails with no mutant"
        self.reached[item] = None if is_long else reached
        self.seconds[item] = time.perf_counter() - start + is_long

    def _survivors(self, mutants, tests):
        running, survivors = {}, set()
        gc.freeze()
        for mutant in [*mutants, *[None] * self.options.jobs]:
            if running and (mutant is None or len(running) == self.options.jobs):
                child, status = os.wait()
                name = running.pop(child)
                survivors |= {name} if status == 0 else set()
            if mutant is not None:
                child = os.fork()
                if child == 0:
                    self._try(mutant, tests)
                running[child] = mutant.name
        return survivors

    def _try(self, mutant, tests):
        """Exit with 0 if the mutant survives. One that loops or hoards memory does not."""
        status = 1
        try:
            resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))
            lines = {(mutant.module.__file__, line) for line in mutant.lines}
            is_table = mutant.name.split(":")[0].split(".")[1].isupper()
            is_table |= all(lines.isdisjoint(r) for r in self.reached.values() if r)  # or fills one
            takes_long = not self.options.quick and mutant.name not in self.harmless
            mutant.install()
            for item in tests:
                reached = self.reached[item]
                if takes_long if reached is None else is_table or not lines.isdisjoint(reached):
                    signal.setitimer(signal.ITIMER_VIRTUAL, 1 + 5 * self.seconds[item])
                    if not _passes(item):
                        break
            else:
                status = 0
        finally:
            os._exit(status)


def _runs_in_this_process(item):
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    is_random = item.get_closest_marker("hypothesis") is not None
    return not is_random and not {"interpreted", "compiled"} & {*map(str, parameters.values())}


def _passes(item):
    return all(report.passed for report in runtestprotocol(item, log=False))


parser = argparse.ArgumentParser(prog="python tests/mutation", description=__doc__)
parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="mutants at a time")
parser.add_argument("--only", type=Path, help="a file of the names of the mutants to try")
parser.add_argument("--quick", action="store_true", help="leave out the tests marked large")
campaign = Campaign(parser.parse_args())
os.chdir(ROOT)
sys.exit(
    pytest.main([*TESTS, "-q", "-n0", "--tb=no", "--capture=sys", "-p", "no:logging"], [campaign])
)
