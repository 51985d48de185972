"""Where responses, messages and progress go."""

import sys

from certlra.formats.smtlib.printing import printable, string_text
from certlra.session.answers import UNKNOWN, Answer
from certlra.session.driver import Session
from certlra.support.notation import TYPE_CHECKING
from certlra.terms.objectives import UNBOUNDED
from certlra.terms.rational import Rational

if TYPE_CHECKING:
    from typing import TextIO

    from certlra.certificate.optima import ObjectiveEvidence

REGULAR, DIAGNOSTIC = ":regular-output-channel", ":diagnostic-output-channel"


class Console:
    """Prints SMT-LIB's responses, or with `as_json` one JSON object a line.

    The script's options choose the regular channel, for responses, and the diagnostic one.
    """

    def __init__(self, session: Session, as_json: bool) -> None:
        self.session = session
        self.as_json = as_json
        self.shows_decimals = False
        self.shows_progress = False

    def answer(self, query: int, answer: Answer, as_claim: bool) -> None:
        """A claim is such as `optimal 3`, where SMT-LIB would have `sat`."""
        evidence, bound, gap = answer.evidence, answer.bound, answer.gap()
        claim = shown = "" if evidence is None else evidence.claim()
        optima = [] if evidence is None else evidence.optima
        if optima and self.shows_decimals:
            shown = ", ".join(map(self._claim_text, optima))
        as_claim = as_claim and answer.status != UNKNOWN
        said = claim if as_claim else answer.status
        record: dict[str, object] = {"query": query, "answer": said, "checked": answer.is_checked}
        if answer.reason:
            record["reason"] = answer.reason
        if answer.reason and claim:
            record["best"] = claim
        figures: dict[str, object] = {} if bound is None else {"bound": bound.value}
        figures |= {} if gap is None else {"gap": gap}
        values = [None if each.outcome == UNBOUNDED else each.value for each in optima]
        near = figures | ({"values": values} if values else {})
        self.show(shown if as_claim else said, record | figures, near)
        if answer.reason and claim:
            self.remark(
                f"query {query}: the best model found gives {shown}, which is not proved optimal"
            )
        if bound is not None:
            self.remark(f"query {query}: {self._bound_text(bound.value, gap)}")

    def model(self, values: dict[str, Rational | str]) -> None:
        lines = [f"{printable(name)} = {self.value_text(value)}" for name, value in values.items()]
        numbers = {name: value for name, value in values.items() if isinstance(value, Rational)}
        if lines or self.as_json:
            self.show("\n".join(lines), {"model": values}, numbers)

    def show(self, text: str, record: dict[str, object], numbers: object) -> None:
        """The text, or else the record, with the numbers again as decimals if those are wanted."""
        if self.as_json and self.shows_decimals and numbers:
            record = record | {"decimals": _Decimals(numbers)}
        self._print(text, record)

    def value_text(self, value: Rational | str) -> str:
        if isinstance(value, str) or not self.shows_decimals:
            return str(value)
        from certlra.formats.decimals import with_decimal

        return with_decimal(value)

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

    def _claim_text(self, optimum: "ObjectiveEvidence") -> str:
        if optimum.outcome == UNBOUNDED:
            return UNBOUNDED
        return f"{optimum.outcome} {self.value_text(optimum.value)}"

    def _bound_text(self, bound: Rational, gap: Rational | None) -> str:
        from certlra.formats.decimals import percentage

        text = f"no model is better than {self.value_text(bound)}"
        return text if gap is None else f"{text}, so the gap is at most {percentage(gap)}"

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


class _Decimals:
    """A part of a record in which a Rational is a number. Elsewhere it is an exact string."""

    def __init__(self, part: object) -> None:
        self.part = part


def _json_text(value: object, is_rounded: bool = False) -> str:
    """As `json.dumps` writes it. Most records are plain enough to spare that module's import."""
    if isinstance(value, _Decimals):
        return _json_text(value.part, True)
    if isinstance(value, dict):
        members = [f"{_json_text(k)}: {_json_text(item, is_rounded)}" for k, item in value.items()]
        return "{" + ", ".join(members) + "}"
    if isinstance(value, list):
        return "[" + ", ".join([_json_text(item, is_rounded) for item in value]) + "]"
    if isinstance(value, Rational) and is_rounded:
        from certlra.formats.decimals import decimal_text

        return decimal_text(value)
    if isinstance(value, Rational):
        return f'"{value}"'
    if value is None:
        return "null"
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, str) and ascii(value) == f"'{value}'" and '"' not in value:
        return f'"{value}"'
    import json

    return json.dumps(value)
