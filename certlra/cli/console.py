"""Where responses, messages and progress go."""

import sys

from certlra.formats.smtlib.printing import printable, string_text
from certlra.session.driver import Session
from certlra.support.notation import TYPE_CHECKING

if TYPE_CHECKING:
    from typing import TextIO

REGULAR, DIAGNOSTIC = ":regular-output-channel", ":diagnostic-output-channel"


class Console:
    """Prints SMT-LIB's responses, or with `as_json` one JSON object a line.

    The script's options choose the regular channel, for responses, and the diagnostic one.
    """

    def __init__(self, session: Session, as_json: bool) -> None:
        self.session = session
        self.as_json = as_json
        self.shows_progress = False

    def answer(self, query: int, answer: str, checked: bool, reason: str, best: str = "") -> None:
        """`best` is the claim that stands in for an optimum which was not reached."""
        record: dict[str, object] = {"query": query, "answer": answer, "checked": checked}
        if reason:
            record["reason"] = reason
        if best:
            record["best"] = best
        self._print(answer, record)
        if best:
            self.remark(
                f"query {query}: the best model found gives {best}, which is not proved optimal"
            )

    def model(self, values: dict[str, str]) -> None:
        lines = [f"{printable(name)} = {value}" for name, value in values.items()]
        if lines or self.as_json:
            self._print("\n".join(lines), {"model": values})

    def respond(self, command: str, text: str) -> None:
        self._print(text, {"command": command, "response": text})

    def error(self, message: str) -> None:
        self._print(f"(error {string_text(message)})", {"error": message})
        regular, diagnostic = self._channel(REGULAR), self._channel(DIAGNOSTIC)
        if regular is not diagnostic and not (regular.isatty() and diagnostic.isatty()):
            self.remark(f"error: {message}")

    def statistics(self, figures: dict[str, int | float]) -> None:
        if self.as_json:
            self._print("", {"statistics": figures})
        else:
            self.remark("\n".join(f"{name}: {figure}" for name, figure in figures.items()))

    def remark(self, message: str) -> None:
        if self._channel(DIAGNOSTIC) is self._channel(REGULAR):  # it must not pass for a response
            self._print("; " + message.replace("\n", "\n; "), {"remark": message})
        else:
            self._write(DIAGNOSTIC, message)

    def progress(self, text: str) -> None:
        if self._channel(DIAGNOSTIC) is sys.stderr:
            self.shows_progress = True
            print(f"\r{text}\x1b[K", end="", file=sys.stderr, flush=True)

    def _print(self, text: str, record: dict[str, object]) -> None:
        if self.as_json:
            text = _json_text(record)
        self._write(REGULAR, text)

    def _write(self, channel: str, text: str) -> None:
        if self.shows_progress:
            self.progress("")
            self.shows_progress = False
        stream = self._channel(channel)
        stream.write(text + "\n")
        stream.flush()

    def _channel(self, option: str) -> "TextIO":
        is_stdout = self.session.context.options.values[option] == '"stdout"'
        return sys.stdout if is_stdout else sys.stderr


def _json_text(value: object) -> str:
    """As `json.dumps` writes it. Most records are plain enough to spare that module's import."""
    if isinstance(value, dict):
        members = [f"{_json_text(key)}: {_json_text(item)}" for key, item in value.items()]
        return "{" + ", ".join(members) + "}"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, str) and ascii(value) == f"'{value}'" and '"' not in value:
        return f'"{value}"'
    import json

    return json.dumps(value)
