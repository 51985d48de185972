"""Time `certlra project`, with its checking, beside Z3's tactics `qe` and `qe2`."""

import argparse
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from math import exp, log
from pathlib import Path
from random import Random
from statistics import mean

import z3  # type: ignore[import-untyped]

from benchmarks.process import measure
from benchmarks.projections import FAMILIES
from benchmarks.report import table
from benchmarks.solvers import find_program

SIZES = (1, 3, 6)
SOLVERS = ("certlra", "qe", "qe2")
LARGEST_FILE = 200_000  # bytes
WORK_TO_FIND_MODEL = 5_000_000  # in Z3's units


@dataclass
class Task:
    family: str
    name: str
    script: str
    keep: list[str]


def generated(seed: int) -> list[Task]:
    return [
        Task(family.__name__, str(size), *family(Random(f"{seed} {size}"), size))
        for family in FAMILIES
        for size in SIZES
    ]


def from_files(folder: Path, seed: int) -> list[Task]:
    """From each subfolder a small file that has a model, with two numeric variables kept."""
    tasks = []
    for family in sorted(path for path in folder.iterdir() if path.is_dir()):
        random = Random(f"{seed} {family.name}")
        files = sorted(p for p in family.rglob("*.smt2") if p.stat().st_size <= LARGEST_FILE)
        for file in random.sample(files, len(files)):
            solver = z3.Solver()
            solver.set("rlimit", WORK_TO_FIND_MODEL)
            solver.add(z3.parse_smt2_string(file.read_text()))
            variables = _variables(z3.And(solver.assertions()))
            names = sorted(name for name, variable in variables.items() if z3.is_arith(variable))
            if len(names) > 2 and solver.check() == z3.sat:
                tasks.append(
                    Task(folder.name, family.name, file.read_text(), random.sample(names, 2))
                )
                break
    return tasks


def _variables(formula: z3.ExprRef) -> dict[str, z3.ExprRef]:
    found, seen, waiting = {}, set(), [formula]
    while waiting:
        term = waiting.pop()
        if term.get_id() not in seen:
            seen.add(term.get_id())
            waiting += term.children()
            if z3.is_const(term) and term.decl().kind() == z3.Z3_OP_UNINTERPRETED:
                found[term.decl().name()] = term
    return found


def commands(task: Task, folder: Path) -> list[list[str]]:
    """One for each solver. Z3 is given the assertions under an `exists`."""
    stem, formula = folder / f"{task.family}-{task.name}", z3.And(z3.parse_smt2_string(task.script))
    Path(f"{stem}.smt2").write_text(task.script)
    bound = [each for name, each in sorted(_variables(formula).items()) if name not in task.keep]
    solver = z3.Solver()
    solver.add(z3.Exists(bound, formula) if bound else formula)
    for tactic in SOLVERS[1:]:
        Path(f"{stem}.{tactic}").write_text(f"{solver.sexpr()}(apply {tactic})\n")
    ours = ["project", f"{stem}.smt2", "--keep", ",".join(task.keep), "--to", "smt2"]
    theirs = [[find_program("z3") or "z3", "-smt2", f"{stem}.{tactic}"] for tactic in SOLVERS[1:]]
    return [[find_program("certlra") or "certlra", *ours], *theirs]


def timed(command: list[str], limit: float) -> tuple[float, int] | None:
    """The seconds and the length of the result, if one comes in time and has no quantifier."""
    run = measure(command, limit)
    is_left = any(word in run.output for word in ("(exists", "(forall", "(error"))
    return (
        (run.seconds, len(" ".join(run.output.split())))
        if run.status == 0 and not is_left
        else None
    )


def report(tasks: list[Task], runs: list[list[tuple[float, int] | None]], limit: float) -> str:
    rows = [["family", "problems", *[f"{s} {what}" for s in SOLVERS for what in ("done", "score")]]]
    for family in [*dict.fromkeys(task.family for task in tasks), "all"]:
        group = [
            each for task, each in zip(tasks, runs, strict=True) if family in (task.family, "all")
        ]
        rows.append([family.replace("_", " "), str(len(group))])
        for column in zip(*group, strict=True):
            score = exp(mean(log((2 * limit if run is None else run[0]) + 0.1) for run in column))
            rows[-1] += [str(sum(run is not None for run in column)), f"{score:.2f}"]
    lines = [table(rows), ""]
    for place, solver in enumerate(SOLVERS[1:], 1):
        pairs = [(each[0], each[place]) for each in runs]
        ratios = [log(theirs[1] / ours[1]) for ours, theirs in pairs if ours and theirs]
        lines.append(f"{solver}'s results are {exp(mean(ratios or [0])):.1f} times as long")
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.elimination", description=__doc__)
    parser.add_argument("folders", type=Path, nargs="*", help="with a subfolder for each family")
    parser.add_argument("--seed", type=int, default=1, help="another gives another sample")
    parser.add_argument("--limit", type=float, default=5, help="seconds for each problem")
    parser.add_argument("--jobs", type=int, default=2, help="runs at a time")
    options = parser.parse_args()
    tasks = generated(options.seed)
    tasks += [task for folder in options.folders for task in from_files(folder, options.seed)]
    runs = []
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(options.jobs) as pool:
        queue = [command for task in tasks for command in commands(task, Path(folder))]
        results = pool.map(lambda command: timed(command, options.limit), queue)
        for task in tasks:
            runs.append([next(results) for _ in SOLVERS])
            shown = ["-" if run is None else f"{run[0]:.2f} s" for run in runs[-1]]
            print(f"{task.family} {task.name}: {', '.join(shown)}", flush=True)
    print(f"\n{report(tasks, runs, options.limit)}")


if __name__ == "__main__":
    main()
