"""Runs an SMT-LIB file through cvc5's Python wheel, and prints a proof after each unsat."""

import importlib
import sys


def main(path: str) -> None:
    cvc5 = importlib.import_module("cvc5")
    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("produce-proofs", "true")
    solver.setOption("incremental", "false")
    parser = cvc5.InputParser(solver)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, path)
    while not (command := parser.nextCommand()).isNull():
        response = command.invoke(solver, parser.getSymbolManager())
        print(response, end="")
        if response.strip() == "unsat":
            sys.stdout.flush()
            for proof in solver.getProof():
                sys.stdout.buffer.write(solver.proofToString(proof))


if __name__ == "__main__":
    main(sys.argv[1])
