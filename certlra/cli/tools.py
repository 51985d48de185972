"""The commands other than solve."""

import argparse
import signal
import sys
from importlib import import_module

from certlra.analysis.answers import REASONS
from certlra.cli.progress import Progress
from certlra.formats.output_file import spare, write_whole
from certlra.formats.sources import VIPR, format_of, load
from certlra.formats.text import read_text
from certlra.session.answers import INCOMPLETE, TIMEOUT
from certlra.session.certifier import INPUT_ERRORS
from certlra.session.driver import Session
from certlra.session.stored import translation_of
from certlra.support.budget import Budget
from certlra.support.errors import GaveUpError, InputError, OutOfTimeError, SelfCheckError
from certlra_check.__main__ import main as run_checker

ANSWERING_TOOLS = ("check", "explain", "export", "project")
TRANSLATION_NOTE = (
    "note: the certificate is about the SMT-LIB translation of {}, which the checker takes on "
    "trust. `certlra convert` prints it."
)


def run_tool(options: argparse.Namespace) -> int:
    tools = {"check": check, "convert": convert, "explain": explain}
    name = options.command.replace("-", "_")
    tool = tools.get(name) or getattr(import_module(f"certlra.cli.{name}"), name)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # to clean up, as after Ctrl-C
    try:
        return tool(options)
    except INPUT_ERRORS as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except SelfCheckError as error:
        print(error, file=sys.stderr)
        return 1
    except (GaveUpError, OutOfTimeError) as error:
        is_late = isinstance(error, OutOfTimeError)
        return _unknown(str(error) or REASONS[TIMEOUT if is_late else INCOMPLETE])
    except KeyboardInterrupt:
        if name in ANSWERING_TOOLS:
            _unknown("interrupted")
        raise


def _unknown(reason: str) -> int:
    print("unknown", flush=True)
    print(reason, file=sys.stderr, flush=True)
    return 3


def check(options: argparse.Namespace) -> int:
    if (format_of(options.file) == VIPR) != (options.certificate is None):
        raise InputError("expected a problem and its certificate, or a .vipr file alone")
    if options.certificate is None:
        from certlra.vipr.checking import check_vipr_file

        outcome, detail = check_vipr_file(options.file)
        print(f"{outcome}: {detail}")
        return 0 if outcome == "verified" else 1
    text = translation_of(options.file)
    if text is not None:
        print(TRANSLATION_NOTE.format(options.file), file=sys.stderr)
    elif options.file == "-":
        text = read_text("-", exact=True)
    return run_checker([options.file, options.certificate], text)


def convert(options: argparse.Namespace) -> int:
    source = load(options.file, Budget(), to_solve=False)
    if source.original_lines is None and source.program is None:
        session = Session(Budget(), Budget())
        session.admit_functions()
        for _ in session.queries(source):  # to refuse a script that is not well formed
            pass
    print(source.smtlib(), end="")
    return 0


def explain(options: argparse.Namespace) -> int:
    from certlra.explain.explanation import explanations
    from certlra.explain.extent import EVERYTHING, PAGE, TERMINAL
    from certlra.explain.page import page
    from certlra.explain.terminal import explanation_text

    spare(options.html, options.file, options.certificate)
    on_page, on_terminal = (EVERYTHING, EVERYTHING) if options.all else (PAGE, TERMINAL)
    with Progress() as progress:
        budget = progress.budget(options.timeout)
        source = load(options.file, budget)
        found = explanations(
            source, options.certificate, options.engine, budget, on_terminal, progress.follow
        )
    if options.html is not None:
        write_whole(options.html, page(source.name, found, on_page))
    answers = [each for each in found if not each.is_bound()]
    if len(answers) == 1 and answers[0].reason:  # the first line is the answer, as with solve
        _unknown(answers[0].reason)
        if found[0].answer == "unknown":
            return 3
    print("\n\n".join(explanation_text(each, found[-1].query > 1, on_terminal) for each in found))
    return 0 if all(explanation.is_proved() for explanation in found) else 3
