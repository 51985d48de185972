"""Time scripts of many queries beside Z3. Each is too short to be judged by one run."""

import argparse
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median

from benchmarks.report import table
from benchmarks.scaling import succeed
from benchmarks.solvers import find_program

RUNS = 50


def compared(certlra: str, z3: str, script: Path) -> list[str]:
    commands = [[certlra, "solve", str(script)], [z3, str(script)]]
    with ThreadPoolExecutor(2) as pool:
        runs = list(pool.map(succeed, commands * RUNS))
    if len({run.output for run in runs}) != 1:
        raise SystemExit(f"{script}: the answers differ")
    ours, theirs = (1000 * median(run.seconds for run in runs[turn::2]) for turn in range(2))
    queries = str(len(runs[0].output.split()))
    return [script.stem, queries, f"{ours:.0f}", f"{theirs:.0f}", f"{ours / theirs:.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.queries", description=__doc__)
    parser.add_argument("folder", type=Path, help="of .smt2 files that print only their answers")
    scripts = sorted(parser.parse_args().folder.rglob("*.smt2")) or parser.error("no .smt2 file")
    certlra = find_program("certlra") or parser.error("certlra is not installed")
    z3 = find_program("z3") or parser.error("z3 is not installed")
    header = ["script", "queries", "certlra ms", "Z3 ms", "ratio"]
    print(table([header] + [compared(certlra, z3, script) for script in scripts]))


if __name__ == "__main__":
    main()
