"""A section of a certificate: a claim, and the evidence for it."""

from certlra_check.kernel.claims import (
    Approached,
    Bound,
    Claim,
    Feasible,
    Optimal,
    Problem,
    Sat,
    Unbounded,
    Unsat,
)
from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.linear import Ratio
from certlra_check.kernel.models import Model, entry_key
from certlra_check.kernel.notation import Final
from certlra_check.readers.lines import Lines, fraction, variable_name
from certlra_check.readers.steps import StepReader

# What a section may claim, besides `unknown`. V stands for a number.
PLAIN_CLAIMS: Final = ["sat", "unsat"]
OBJECTIVE_CLAIMS: Final = [
    "optimal V",
    "approached V",
    "feasible V",
    "bound V",
    "unbounded",
    "infeasible",
    "unsat",
]
CLAIMS_AFTER_BOUND: Final = ["feasible V"]
MODEL_LINES_ONLY: Final = "a model holds value lines only, and one for each variable"


def read_claim(
    lines: Lines, query_number: int, problem: Problem, follows_bound: bool
) -> Claim | None:
    """Read the line `query N CLAIM`. The claim `unknown` gives None."""
    lines.advance()
    start, words = lines.words()[:2], lines.words()[2:]
    shape = " ".join(words[:1] + ["V" for _ in words[1:]])
    allowed = OBJECTIVE_CLAIMS if problem.objectives else PLAIN_CLAIMS
    if follows_bound:
        allowed = CLAIMS_AFTER_BOUND
    if start != ["query", str(query_number)] or not (shape in allowed or shape == "unknown"):
        raise InvalidError(f"expected 'query {query_number}' and {', '.join(allowed)} or unknown")
    if shape == "sat":
        return Sat(problem)
    if shape == "unsat" or shape == "infeasible":
        return Unsat(problem)
    if shape == "feasible V":
        return Feasible(problem, fraction(words[1]))
    if shape == "bound V":
        return Bound(problem, fraction(words[1]))
    if shape == "optimal V":
        return Optimal(problem, fraction(words[1]))
    if shape == "approached V":
        return Approached(problem, fraction(words[1]))
    if shape == "unbounded":
        return Unbounded(problem)
    return None


def verify_evidence(lines: Lines, claim: Claim) -> None:
    """Read the rest of a section, and have the kernel verify its claim."""
    model = Model()
    steps = None if claim.to_refute is None else StepReader(claim.to_refute)
    while _is_in_section(lines):
        kind = lines.kind
        if kind == "value" and claim.has_point:
            _read_value(lines, model.point)
        elif kind == "entry" and claim.has_point:
            _read_entry(lines, model)
        elif kind == "ray" and claim.has_direction:
            _read_value(lines, model.direction)
        elif steps is None or (kind == "ray" and claim.has_point):
            raise InvalidError(MODEL_LINES_ONLY)
        else:
            steps.read(kind, lines.rest)
    claim.verify(model, None if steps is None else steps.refutation)


def require_no_evidence(lines: Lines) -> None:
    """Read the rest of a section that claims nothing."""
    if _is_in_section(lines):
        raise InvalidError("a section that claims unknown must be empty")


def skip_section(lines: Lines) -> None:
    """After a fault, move to the line `end`, so that later queries still get their verdicts."""
    while not lines.is_at_end_of_section() and lines.advance():
        pass


def _is_in_section(lines: Lines) -> bool:
    """Move to the next line, and say whether the section goes on."""
    if not lines.advance():
        raise InvalidError("the certificate is cut short")
    return not lines.is_at_end_of_section()


def _read_value(lines: Lines, values: dict[str, bool | Ratio]) -> None:
    """Read a line of a model: `value` or `ray`, then a truth value or a number, then a SYMBOL."""
    name = variable_name(lines.rest, 1)
    if name in values:
        raise InvalidError(MODEL_LINES_ONLY)
    word = lines.rest.split()[0]
    values[name] = word == "true" if word in ("true", "false") else fraction(word)


def _read_entry(lines: Lines, model: Model) -> None:
    """entry NUMBER NUMBER ... SYMBOL: a function's value, and the arguments at which it has it."""
    numbers: list[Ratio] = []
    for word in lines.rest.split():
        if word.startswith("|"):
            break
        numbers.append(fraction(word))
    key = entry_key(variable_name(lines.rest, len(numbers)), numbers[1:])
    if len(numbers) < 2 or key in model.entries:
        raise InvalidError("expected a value, and one or more arguments that have no entry yet")
    model.entries[key] = numbers[0]
