"""The command line."""

import argparse
import os
import re
from collections.abc import Callable

from certlra import __version__

LONGEST_WAIT = 1e8  # seconds, which the system's timers can still count
ENGINE_HELP = "fm takes only conjunctions over rationals, and omega is the Omega test"


def version_text() -> str:
    from certlra.cdcl import trail

    build = "interpreted" if str(trail.__file__).endswith(".py") else "compiled"
    return f"certlra {__version__} ({build})"


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        print(version_text())
        parser.exit()


def _seconds(text: str) -> float:
    try:
        if float(text) > 0:
            return min(float(text), LONGEST_WAIT)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a positive number of seconds, found {text!r}")


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and 0 < int(text[:12]) < 10**9):
        raise argparse.ArgumentTypeError(f"expected a positive whole number, found {text!r}")
    return int(text)


def _tolerance(text: str) -> object:
    from fractions import Fraction

    if not re.fullmatch(r"[0-9]*\.?[0-9]+([eE][-+]?[0-9]{1,2})?", text):
        raise argparse.ArgumentTypeError(f"expected a number such as 1e-9, found {text!r}")
    return Fraction(text)


def _gap(text: str) -> object:
    from certlra.formats.programs.problem import FormatError, exact_decimal
    from certlra.terms.rational import Rational

    top, slash, bottom = text.removesuffix("%").partition("/")
    try:
        above, below = exact_decimal(top), exact_decimal(bottom if slash else "1")
        if above.numerator >= 0 and below.numerator > 0:
            return above / below / Rational(100 if text.endswith("%") else 1)
    except FormatError:
        pass
    raise argparse.ArgumentTypeError(f"expected a gap such as 0.01, 1/100 or 1%, found {text!r}")


def _undashed(word: str) -> str:
    """pre-commit puts the names of files after the user's flags, with no `--` between."""
    is_file = word.startswith("-") and not re.fullmatch("--[a-z-]*", word) and os.path.lexists(word)
    return os.path.join(".", word) if is_file else word


def _formatter(prog: str) -> argparse.HelpFormatter:
    return argparse.HelpFormatter(prog, width=100)  # asking the terminal imports four modules


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="certlra",
        description="Solve linear arithmetic, with a checked certificate for every answer.",
        epilog="Exit status: 0 answered or verified, 1 rejected, 2 bad usage or input, 3 unknown. "
        "With no command, `certlra FILE` and `certlra -in` stand in for Z3: see `certlra -?`.",
        formatter_class=_formatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and build")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, takes_file: bool = True) -> Callable[..., argparse.Action]:
        added = commands.add_parser(
            name, help=summary, description=summary, formatter_class=_formatter, allow_abbrev=False
        )
        if takes_file:
            added.add_argument(
                "file", metavar="FILE", help="SMT-LIB, unless it ends in .lra, .mps or .lp"
            )
        return added.add_argument

    engines = ["simplex", "fm", "omega"]
    option = command("solve", "answer the queries of a problem, or of standard input if FILE is -")
    option("--proof", metavar="CERT", help="save the certificate, gzipped if it ends in .gz")
    option("--timeout", metavar="S", type=_seconds, help="seconds for the file or each query of -")
    option("--engine", choices=engines, default="simplex", help=ENGINE_HELP)
    option("--model", action="store_true", help="print the values after each answer that has them")
    option("--gap", metavar="G", type=_gap, help="stop at this proved relative gap, such as 1%%")
    option("--duals", action="store_true", help="print activities, duals and reduced costs")
    option("--ray", action="store_true", help="print the ray of an unbounded objective")
    option("--iis", action="store_true", help="print an irreducible infeasible subset")
    option("--save-iis", nargs=2, metavar=("PROBLEM", "CERT"), help="and write its evidence")
    option("--solution", metavar="OUT", help="save the model in MIPLIB's format")
    option("--decimals", action="store_true", help="print a decimal beside each fraction")
    option("--no-check", action="store_true", help="print answers without verifying them")
    option("--json", action="store_true", help="print one JSON object a line")
    option("--stats", action="store_true", help="report counts and times at the end")

    option = command("check", "verify a certificate against its problem")
    option("certificate", metavar="CERT", nargs="?", help="its certificate, unless it is VIPR")

    option = command("explain", "show why each answer holds, in the problem's own names and lines")
    option("certificate", metavar="CERT", nargs="?", help="explain this, and do not solve")
    option("--html", metavar="OUT", help="also write the explanation as one web page")
    option("--all", action="store_true", help="cut nothing short, however long it is")
    option("--engine", choices=engines, default="simplex", help=ENGINE_HELP)
    option("--timeout", metavar="S", type=_seconds, help="seconds for the file")

    option = command("convert", "print a problem in SMT-LIB")
    option("--to", choices=["smt2"], required=True, help="the format")

    option = command("project", "eliminate variables and quantifiers, verified both ways")
    option(
        "--keep", metavar="x,y", help="the variables that stay: by default, all that are declared"
    )
    option("--eliminate", metavar="x,y", help="or else the variables that go")
    option("--to", choices=["smt2"], help="print the result as one SMT-LIB term")
    option("--witness", action="store_true", help="also print a value for each variable that goes")
    option("--html", metavar="OUT", help="draw the region of two kept variables on a web page")
    option("--save", nargs=2, metavar=("PROBLEM", "CERT"), help="write both for certlra-check")
    option("--timeout", metavar="S", type=_seconds, help="seconds for the file")

    option = command("export", "write an answer with its proof, for another system to verify")
    option("certificate", metavar="CERT", nargs="?", help="export this, and do not solve")
    option("--to", choices=["coq", "vipr"], required=True, help="the system")
    option("-o", "--output", metavar="OUT", required=True, help="the file to write")
    option("--library", action="store_true", help="for coq: refer to the installed checker")
    option("--timeout", metavar="S", type=_seconds, help="seconds for the file")

    option = command("audit", "say whether another solver's answer is right, with evidence")
    option("--solver", metavar="COMMAND", help="run this, with {} for the problem's file")
    option("--answer", metavar="OUTPUT", action="append", help="what a solver printed or saved")
    option("--proof", metavar="CERT", help="save the certificate that settles each query")
    option("--shrink", metavar="OUT", nargs="?", const="-", help="reduce a refuted problem")
    option("--timeout", metavar="S", type=_seconds, default=60, help="for it, and then for certlra")
    option("--tolerance", type=_tolerance, default="1e-6", help="for floating-point answers")
    option("--gap", metavar="G", type=_tolerance, help="the relative MIP gap that it was run with")
    option("--json", action="store_true", help="print one JSON object a line")

    option = command("batch", "check the certificate beside each of many problems", False)
    option("paths", metavar="PATH", nargs="*", help="problems, certificates or folders")
    option("--refresh", action="store_true", help="solve where it is missing or stale")
    option("--jobs", metavar="N", type=_count, help="files at a time: by default one for each core")
    option("--timeout", metavar="S", type=_seconds, default=300, help="seconds for each file")
    option("--memory", metavar="MB", type=_count, default=4096, help="megabytes for each file")
    option("--junit", metavar="OUT", help="write a JUnit XML report")
    option("--json", action="store_true", help="print the report as JSON")
    option("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    option("--pre-commit", action="store_true", help="the paths are a commit's: act as its hook")

    option = command("bundle", "write the checker as one file that runs on bare Python", False)
    option("-o", "--output", metavar="OUT", required=True, help="the file to write")

    option = command("tactic", "answer a goal on standard input, for the Coq tactic", False)
    option("--timeout", metavar="S", type=_seconds, help="seconds for the goal")
    option("--serve", action="store_true", help="answer one goal after another")

    option = command("install-coq", "build the Coq tactic and library, and install them", False)
    option("--into", metavar="FOLDER", help="install there, and not with Coq's own libraries")
    option("--sources", action="store_true", help="only print the folder of the opam package")

    command("why3", "print the configuration that makes certlra a prover for Why3", False)

    if arguments[:2] == ["batch", "--pre-commit"]:
        arguments = [_undashed(word) for word in arguments]
    options = parser.parse_args(arguments)
    if options.command == "batch" and not (options.paths or options.pre_commit):
        parser.error("the following arguments are required: PATH")
    if options.command == "solve":
        options.iis |= options.save_iis is not None
        if options.file == "-" and (options.duals or options.iis):
            parser.error("--duals and --iis need a file, and not standard input")
    if options.command == "project" and None not in (options.keep, options.eliminate):
        parser.error("project takes at most one of --keep and --eliminate")
    if options.command == "audit" and (options.solver is None) == (options.answer is None):
        parser.error("audit takes exactly one of --solver and --answer")
    return options
