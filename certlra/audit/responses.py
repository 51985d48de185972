"""What an SMT solver printed, in the forms of Z3, cvc5 and Yices, as a claim for each query."""

import re
from dataclasses import dataclass, field
from fractions import Fraction

from certlra.formats.smtlib.commands import QUERIES
from certlra.formats.trees import Tree, head, parse_trees, tree_text
from certlra.support.limits import MOST_DIGITS

ANSWERS = ("sat", "unsat", "unknown", "timeout")
LISTING_REQUESTS = ("get-unsat-core", "get-unsat-assumptions", "get-proof", "get-assertions")
END_OF_QUERY = "certlra-end-of-query"
DEEPEST_VALUE = 20
Extended = tuple[Fraction, Fraction, Fraction]  # the multiples of infinity, one and epsilon


@dataclass
class Definition:
    parameters: list[str]
    body: Tree


@dataclass
class SolverClaim:
    answer: str = ""  # none, if the solver gave none
    values: dict[str, Fraction | bool] = field(default_factory=dict)
    definitions: dict[str, Definition] = field(default_factory=dict)  # all that its model has
    objectives: list[str] = field(default_factory=list)  # each in the words of a certificate
    core: list[str] | None = None
    assumptions: list[str] | None = None  # those that it says are needed
    error: str = ""  # the first that came before the answer


def read_claims(output: str, script: list[Tree]) -> list[SolverClaim]:
    """One for each query of the script that the solver was given."""
    requests: list[list[Tree]] = []  # after each query
    echoes: list[list[str]] = [[]]  # before each query
    for command in script:
        if head(command) in QUERIES:
            requests.append([])
            echoes.append([])
        elif head(command) == "echo":
            echoes[-1] += tree_text(command[1]).strip('"').split()
        elif requests and head(command).startswith(("get-", "eval")):
            requests[-1].append(command)
    is_marked = any(END_OF_QUERY in words for words in echoes)
    parts = _by_marks(output) if is_marked else _by_answers(parse_trees(output), echoes)
    claims = [_claim(part, asked) for part, asked in zip(parts, requests, strict=False)]
    if not is_marked and len(parts) != len(requests):
        # An error may have stood in for an answer, so no later one can be placed.
        claims = [SolverClaim(error=claim.error) if claim.error else claim for claim in claims]
    return claims + [SolverClaim() for _ in requests[len(claims) :]]


def _by_marks(output: str) -> list[list[Tree]]:
    return [parse_trees(part) for part in re.split(f'"?{END_OF_QUERY}"?', output)]


def _by_answers(trees: list[Tree], echoes: list[list[str]]) -> list[list[Tree]]:
    """Each part has an answer and what follows it, after every error that came before."""
    parts: list[list[Tree]] = []
    errors: list[Tree] = []
    is_quoted = any(tree in [f'"{answer}"' for answer in ANSWERS] for tree in trees)
    for tree in trees:
        echoed = echoes[len(parts)] if len(parts) < len(echoes) and not is_quoted else []
        if isinstance(tree, str) and tree in echoed:
            echoed.remove(tree)  # Z3 and Yices echo with no quotation marks
        elif tree in ANSWERS:
            parts.append([*errors[:1], tree])
        elif head(tree) == "error":
            errors.append(tree)
        elif parts:
            parts[-1].append(tree)
    return parts


def _claim(trees: list[Tree], requests: list[Tree]) -> SolverClaim:
    claim = SolverClaim()
    responses: list[Tree] = []
    for tree in trees:
        if tree in ANSWERS and not claim.answer:
            claim.answer = "unknown" if tree == "timeout" else str(tree)
        elif head(tree) == "error":
            if not claim.answer and not claim.error:
                claim.error = tree_text(tree)[:200]
        elif claim.answer and tree != "success":
            responses.append(tree)
    if claim.answer == "sat" and len(responses) == len(requests):
        responses = [_labelled(*pair) for pair in zip(requests, responses, strict=True)]
    listings = [r for r in responses if isinstance(r, list) and not head(r).startswith(":")]
    if claim.answer == "sat":
        for listing in listings:
            _add_values(claim, listing)
    elif claim.answer == "unsat":
        names = [head(request) for request in requests if head(request) in LISTING_REQUESTS]
        _add_cores(claim, listings, names or ["get-unsat-core"])
    return claim


def _labelled(request: Tree, response: Tree) -> Tree:
    """`eval` prints a bare value, which this puts in the form of `get-value`."""
    return [[request[1], response]] if head(request) == "eval" else response


def _add_cores(claim: SolverClaim, listings: list[list[Tree]], requests: list[str]) -> None:
    for request, listing in zip(requests, listings, strict=False):
        items = [tree_text(item).replace("|", "") for item in listing]
        if request == "get-unsat-core" and len(listings) == len(requests):
            claim.core = items
        elif request == "get-unsat-assumptions" and len(listings) == len(requests):
            claim.assumptions = items


def _add_values(claim: SolverClaim, listing: list[Tree]) -> None:
    if head(listing) == "objectives":
        claim.objectives = [_objective(entry[-1]) for entry in listing[1:] if entry]
        return
    for entry in [listing] if head(listing) == "=" else listing:
        if isinstance(entry, str) or not head(entry):
            continue
        is_definition = head(entry) == "define-fun" and len(entry) == 5
        if is_definition:
            parameters = [head(parameter).strip("|") for parameter in entry[2]]
            claim.definitions[tree_text(entry[1]).strip("|")] = Definition(parameters, entry[4])
        is_definition = is_definition and entry[2] == []
        is_named = is_definition or (head(entry) == "=" and len(entry) == 3)
        name, value = entry[1] if is_named else entry[0], entry[-1]
        if isinstance(name, str) and (is_named or len(entry) == 2):
            number = plain_number(value)
            if value in ("true", "false"):
                claim.values[name.strip("|")] = value == "true"
            elif number is not None:
                claim.values[name.strip("|")] = number


def plain_number(tree: Tree) -> Fraction | None:
    """One with no infinity and no epsilon in it."""
    number = _number(tree)
    return number[1] if number is not None and number[0] == number[2] == 0 else None


def _objective(tree: Tree) -> str:
    number = _number(tree)
    if number is None:
        return "unknown"
    return "unbounded" if number[0] else f"{'approached' if number[2] else 'optimal'} {number[1]}"


def _number(tree: Tree, depth: int = 0) -> Extended | None:
    zero, one = Fraction(0), Fraction(1)
    if isinstance(tree, str):
        if len(tree) <= MOST_DIGITS and re.fullmatch(r"-?[0-9]+(\.[0-9]+|/0*[1-9][0-9]*)?", tree):
            return zero, Fraction(tree), zero
        return {"oo": (one, zero, zero), "epsilon": (zero, zero, one)}.get(tree)
    found = [_number(item, depth + 1) for item in tree[1:]] if depth < DEEPEST_VALUE else []
    parts, operator = [part for part in found if part is not None], head(tree)
    if not parts or len(parts) != len(found) or len(parts) > 2:
        return None
    first, last = parts[0], parts[-1]
    if len(parts) == 1:
        return _scaled(first, -one) if operator == "-" else first if operator == "to_real" else None
    if operator in ("+", "-"):
        a, b, c = _scaled(last, one if operator == "+" else -one)
        return first[0] + a, first[1] + b, first[2] + c
    if operator == "*":
        return _scaled(last, first[1]) if first[1] else _scaled(first, last[1])
    return _scaled(first, 1 / last[1]) if operator == "/" and last[1] else None


def _scaled(number: Extended, factor: Fraction) -> Extended:
    return number[0] * factor, number[1] * factor, number[2] * factor
