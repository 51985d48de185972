"""Responses as Z3 lays them out, for the tools that read them line by line."""

from certlra.certificate.optima import ObjectiveEvidence
from certlra.cli.console import Console
from certlra.cli.requests import Responder, listing
from certlra.formats.smtlib.lexer import is_simple_symbol
from certlra.formats.smtlib.printing import number_text, string_text
from certlra.session.driver import Session
from certlra.terms.objectives import APPROACHED, Objective
from certlra.terms.rational import Rational


class Z3Console(Console):
    def __init__(self, session: Session, file: str) -> None:
        super().__init__(session, False)
        self.prefix = f"{file}:"
        self.errors = 0

    def error(self, message: str) -> None:
        self.errors += 1
        place = message.removeprefix(self.prefix).split(":", 2)
        if message.startswith(self.prefix) and len(place) == 3 and "".join(place[:2]).isdigit():
            message = f"line {place[0]} column {place[1]}:{place[2]}"
        self.respond("", f"(error {string_text(message)})")

    def statistics(self, figures: dict[str, int | float]) -> None:
        width = max(map(len, figures))
        lines = [f":{name:{width}} {figures[name]}" for name in sorted(figures)]
        self.respond("", listing(lines, Z3Responder.separator))


class Z3Responder(Responder):
    """With `decimals`, a Real is written with at most that many, as under `:pp.decimal`."""

    separator = "\n "
    before_value = "\n    "
    between_cases = "\n      "

    def __init__(self, session: Session, decimals: int | None) -> None:
        super().__init__(session)
        self.decimals = decimals

    def info(self, keyword: str) -> str:
        if keyword == ":reason-unknown":
            return f"({keyword} {string_text(self.reason)})"
        return super().info(keyword)

    def objectives(self) -> str:
        """Every objective has a line, whatever is known of it."""
        optima = [] if self.evidence is None else self.evidence.optima
        return self.objectives_text(optima, self.context.stack.objectives()[len(optima) :])

    def optimum(self, optimum: ObjectiveEvidence) -> str:
        if optimum.outcome != APPROACHED:
            return super().optimum(optimum)
        step = "(* (- 1.0) epsilon)" if optimum.objective.maximises else "epsilon"
        if optimum.value.numerator == 0:
            return step
        return f"(+ {self.number(optimum.value, False)} {step})"

    def core(self, names: list[str], assumptions: list[str]) -> list[str]:
        return list(dict.fromkeys(names + assumptions))

    def symbol(self, name: str) -> str:
        """Z3 puts no bars around a reserved word."""
        return name if name.isascii() and is_simple_symbol(name) else f"|{name}|"

    def abstract_value(self, sort: str, number: int) -> str:
        return self.symbol(f"{sort.replace('|', '')}!val!{number}")

    def number(self, value: Rational, as_int: bool) -> str:
        if self.decimals is None or value.denominator == 1:
            return number_text(value, as_int)
        whole, rest = divmod(abs(value.numerator), value.denominator)
        digits, lost = divmod(rest * 10**self.decimals, value.denominator)
        fraction = str(digits).zfill(self.decimals) if self.decimals else ""
        text = f"{whole}.{fraction}?" if lost else f"{whole}.{fraction.rstrip('0')}"
        return f"(- {text})" if value.numerator < 0 else text

    def is_int_objective(self, objective: Objective) -> bool:
        return True  # Z3 writes a whole optimum as a numeral, whatever its sort

    def are_numerals_ints(self) -> bool:
        return not self.context.logic or super().are_numerals_ints()
