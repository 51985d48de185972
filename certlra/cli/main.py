"""The start and the end of the process."""

import gc
import os
import sys
from io import TextIOWrapper

from certlra.support.notation import Any, Callable, load_vecs_lightly

NATIVE = "certlra._native__mypyc"
SWITCHES = {"--no-check", "--json", "--stats", "--model", "--decimals"}
REPORTS = {"--duals", "--ray", "--iis"}
COMMANDS = {
    "solve",
    "check",
    "explain",
    "convert",
    "project",
    "export",
    "audit",
    "batch",
    "bundle",
    "tactic",
    "install-coq",
    "why3",
}
RESERVE_BYTES = 4 << 20


class _Ending:
    """Ends a run that has failed. Python's own status for that is 1, which means `rejected`."""

    reserve: list[bytes]  # never touched, and given up so that there is memory to report with
    say_memout: Callable[[], None] | None = None
    memout_status = 3

    def prepare(self) -> None:
        self.reserve = []
        self.reserve.append(bytes(RESERVE_BYTES))
        sys.unraisablehook = self.failed_in_cleanup
        try:
            native = __import__(NATIVE, fromlist=["on_memory_abort"])
        except ModuleNotFoundError:  # the interpreted build
            return
        native.on_memory_abort(self.reserve, self.out_of_memory)
        native.map_large_blocks()

    def out_of_memory(self) -> None:
        try:
            if "certlra.formats.output_file" in sys.modules:
                sys.modules["certlra.formats.output_file"].close_all()
            if self.say_memout is None:
                print("unknown", flush=True)
            else:
                self.say_memout()
            print("out of memory", file=sys.stderr, flush=True)
        finally:
            os._exit(self.memout_status)

    def failed_in_cleanup(self, failure: "sys.UnraisableHookArgs") -> None:
        """With no memory, each generator that is dropped on the way out would print a complaint."""
        if failure.exc_type is not MemoryError:
            sys.__unraisablehook__(failure)

    def failed(self, error: Exception) -> None:
        self.reserve.clear()
        status = 3
        try:
            if isinstance(error, MemoryError):
                self.out_of_memory()
            from certlra.support.failures import bug_report, is_lack_of_memory

            if is_lack_of_memory(error):
                self.out_of_memory()
            message = bug_report(error)
            if isinstance(error, OSError | UnicodeError):
                status, message = 2, f"cannot print the output: {error}"
            if not isinstance(error, BrokenPipeError):
                print(f"error: {message}", file=sys.stderr, flush=True)
        finally:
            os._exit(status)


_ending = _Ending()


def run() -> None:
    # The solver leaves few cycles behind, and looking for them among its terms is slow.
    gc.disable()
    sys.set_int_max_str_digits(0)
    try:
        _ending.prepare()
        _print_utf8()
        _dispatch(sys.argv[1:])
    except KeyboardInterrupt:
        os._exit(3)
    except Exception as error:
        _ending.failed(error)


def _print_utf8() -> None:
    """Whatever the locale, since what is printed may be read back as a problem."""
    # A byte of the problem that is not UTF-8 is given back as it came.
    for stream, errors in ((sys.stdout, "surrogateescape"), (sys.stderr, "backslashreplace")):
        if isinstance(stream, TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors=errors)


def _dispatch(arguments: list[str]) -> None:
    words = [argument for argument in arguments[1:] if argument not in SWITCHES]
    # The common case goes without argparse, which would add a tenth to a small run.
    if arguments[:1] == ["solve"] and len(words) == 1 and not words[0].startswith("-"):
        _solve(words[0], set(arguments), {})
    if _is_in_z3s_place(sys.argv[0], arguments):
        _stand_in(arguments)
    from certlra.cli.arguments import parse

    options = parse(arguments)
    if options.command != "solve":
        from certlra.cli.tools import run_tool

        status = run_tool(options)
        sys.stdout.flush()
        sys.exit(status)
    switches = {name for name in SWITCHES | REPORTS if getattr(options, name[2:].replace("-", "_"))}
    _solve(options.file, switches, vars(options))


def _is_in_z3s_place(program: str, arguments: list[str]) -> bool:
    first = arguments[0] if arguments else "--help"
    if first in COMMANDS:
        return False
    if os.path.basename(program).lower().removesuffix(".exe") == "z3":
        return True
    if first.startswith("-"):
        return first in ("--", "--in", "--smt2") or not (first.startswith("--") or first == "-h")
    # Any other word is more likely a mistyped command than a missing file.
    return os.path.exists(first) or any(sign in first for sign in "./\\=")


def _spare_typing() -> None:
    if NATIVE in sys.modules:
        load_vecs_lightly()


def _stand_in(arguments: list[str]) -> None:
    _spare_typing()
    from certlra.cli.stand_in import MEMOUT, stand_in_for

    _ending.memout_status = MEMOUT
    stand_in = stand_in_for(arguments)
    os._exit(stand_in if isinstance(stand_in, int) else stand_in.perform())


def _solve(path: str, switches: set[str], options: dict[str, Any]) -> None:
    """The options are those with a value, and are all left out if none is given."""
    _spare_typing()
    from certlra.cli.solve import Solve

    proof, timeout = options.get("proof"), options.get("timeout")
    if proof is not None or options.get("solution") or options.get("save_iis"):
        import signal

        signal.signal(signal.SIGTERM, signal.default_int_handler)  # to remove the scratch file
    solve = Solve(path, timeout, "--no-check" not in switches, "--json" in switches)
    solve.prints_models = "--model" in switches
    solve.console.shows_decimals = "--decimals" in switches
    solve.session.gap = options.get("gap") or solve.session.gap
    if switches & REPORTS or options.get("solution") is not None:
        from certlra.cli.reports import Reports

        solve.reports = Reports(solve.console, solve.certifier, switches)
        solve.reports.solution_path = options["solution"]
        solve.reports.subset_paths = options["save_iis"] or []

    def show_statistics() -> None:
        if "--stats" in switches:
            solve.console.statistics(solve.statistics())

    def say_memout() -> None:
        solve.stop("memout")
        show_statistics()

    _ending.say_memout = say_memout
    status = solve.run(proof, options.get("engine", "simplex"))
    show_statistics()
    os._exit(status)  # all output is flushed, and freeing a large problem takes a while
