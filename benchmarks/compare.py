"""Run certlra beside the installed peers on a folder of problems, and report the scores."""

import argparse
import csv
import gzip
import json
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import asdict
from pathlib import Path
from random import Random

from benchmarks import report
from benchmarks.process import measure
from benchmarks.results import Attempt, checking_share, faults, interpret
from benchmarks.shuffling import shuffled
from benchmarks.solvers import MPS, SMTLIB, can_read, installed_solvers


def read_expected(table: Path, folder: Path) -> dict[str, str]:
    """The table names files from its own folder."""
    with table.open(newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    answers = {(table.parent / row["file"]).resolve(): row["answer"] for row in rows}
    return {
        path.relative_to(folder).as_posix(): answer
        for path, answer in answers.items()
        if path.is_relative_to(folder) and answer != "unknown"
    }


def run_all(
    folder: Path, files: list[str], solvers: dict[str, list[str]], limit: float, jobs: int
) -> list[Attempt]:
    def run(task: tuple[str, str]) -> Attempt:
        solver, file = task
        path = folder / file
        with tempfile.TemporaryDirectory() as scratch:
            if solver == "qsopt-ex" and path.suffix == ".gz":  # Debian builds it without zlib
                text, path = gzip.decompress(path.read_bytes()), Path(scratch, path.stem)
                path.write_bytes(text)
            return interpret(solver, file, measure([*solvers[solver], str(path)], limit))

    # The solvers take turns on each file, so that a slow spell of the machine hits them alike.
    tasks = [(solver, file) for file in files for solver in solvers]
    results: list[Attempt] = []
    with ThreadPoolExecutor(jobs) as pool:
        for result in pool.map(run, tasks):
            results.append(result)
            if sys.stderr.isatty():
                print(f"{len(results)} of {len(tasks)}", end="\r", file=sys.stderr)
    return results


def save_shuffled(folder: Path, files: list[str], seed: int, copies: Path) -> None:
    for file in files:
        text = (folder / file).read_text(errors="surrogateescape")
        (copies / file).parent.mkdir(parents=True, exist_ok=True)
        (copies / file).write_text(shuffled(text, Random(seed)), errors="surrogateescape")


def main() -> int:
    installed = installed_solvers()
    parser = argparse.ArgumentParser(prog="python -m benchmarks.compare", description=__doc__)
    parser.add_argument("folder", type=Path, help="each subfolder is a family of problems")
    parser.add_argument("--solvers", nargs="+", choices=installed, help="default: all that fit")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each file")
    parser.add_argument("--jobs", type=int, default=2, help="files at a time")
    parser.add_argument("--expected", type=Path, help="a TSV with the columns file and answer")
    parser.add_argument("--json", type=Path, help="where to save every measurement")
    parser.add_argument("--plot", type=Path, help="where to save a cactus plot")
    parser.add_argument("--shuffle", type=int, metavar="SEED", help="reorder each .smt2 file first")
    options = parser.parse_args()
    folder = options.folder.resolve()
    kinds = {path: kind for kind in (SMTLIB, MPS) for path in folder.rglob(f"*{kind}*")}
    files = sorted(path.relative_to(folder).as_posix() for path in kinds)
    names = options.solvers or [name for name in installed if can_read(name, set(kinds.values()))]
    if not files or not names:
        parser.error("no solver is installed" if files else f"{folder} holds no .smt2 or .mps file")
    if options.shuffle is not None and not all(file.endswith(SMTLIB) for file in files):
        parser.error("--shuffle takes only .smt2 files, which are not compressed")
    try:
        expected = read_expected(options.expected, folder) if options.expected else {}
    except (OSError, KeyError) as error:
        parser.error(f"{options.expected} is no table with the columns file and answer: {error}")

    solvers = {name: installed[name] for name in names}
    with tempfile.TemporaryDirectory() as copies:
        if options.shuffle is not None:
            # In a process of its own, since a solver's peak memory starts from that of this one.
            with ProcessPoolExecutor(1) as pool:
                pool.submit(save_shuffled, folder, files, options.shuffle, Path(copies)).result()
            folder = Path(copies)
        results = run_all(folder, files, solvers, options.limit, options.jobs)
    print(
        report.summary(results, options.limit), report.families(results, options.limit), sep="\n\n"
    )
    if (share := checking_share(results)) is not None:
        print(f"\nCertifying over solving, on unsat files that take over a second: {share:.2f}")
    found = faults(results, expected)
    print("", *found or ["No run failed, and no answers disagree."], sep="\n")
    if options.json:
        options.json.write_text(json.dumps([asdict(result) for result in results], indent=1))
    if options.plot:
        report.cactus_plot(results, options.limit, options.plot)
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
