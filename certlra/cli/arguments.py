"""The command line."""

import argparse

from certlra import __version__


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from certlra.sat import trail

        build = "interpreted" if str(trail.__file__).endswith(".py") else "compiled"
        print(f"certlra {__version__} ({build})")
        parser.exit()


def _seconds(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a positive number of seconds, found {text!r}")


def _formatter(prog: str) -> argparse.HelpFormatter:
    return argparse.HelpFormatter(prog, width=100)  # asking the terminal imports four modules


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="certlra",
        description="Solve linear arithmetic, with a checked certificate for every answer.",
        epilog="Exit status: 0 answered or verified, 1 rejected, 2 bad usage or input, 3 unknown.",
        formatter_class=_formatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and build")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, file: str) -> argparse.ArgumentParser:
        added = commands.add_parser(
            name, help=summary, formatter_class=_formatter, allow_abbrev=False
        )
        added.add_argument("file", metavar="FILE", help=file)
        return added

    option = command(
        "solve", "answer the queries of a problem", "the problem, or - for standard input"
    ).add_argument
    option("--proof", metavar="CERT", help="save the certificate, gzipped if it ends in .gz")
    option("--timeout", metavar="S", type=_seconds, help="seconds for the file or each query of -")
    option("--engine", choices=["simplex"], default="simplex", help="the procedure to use")
    option("--no-check", action="store_true", help="print answers without verifying them")
    option("--json", action="store_true", help="print one JSON object a line")
    option("--stats", action="store_true", help="report counts and times at the end")
    option = command(
        "check", "verify a certificate against its problem", "the problem"
    ).add_argument
    option("certificate", metavar="CERT", help="its certificate")
    return parser.parse_args(arguments)
