"""Solve an MPS file with HiGHS, on one thread and with no gap. Its optimum is marked with `~`."""

import sys
from importlib import import_module


def main() -> int:
    solver = import_module("highspy").Highs()
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        solver.setOptionValue(name, value)
    solver.readModel(sys.argv[1])
    solver.run()
    answers = {
        "kOptimal": f"optimal ~{solver.getObjectiveValue()!r}",
        "kInfeasible": "infeasible",
        "kUnbounded": "unbounded",
    }
    print(answers.get(solver.getModelStatus().name, "unknown"))
    return 0


if __name__ == "__main__":
    sys.exit(main())
