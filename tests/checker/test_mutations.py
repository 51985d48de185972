"""However a certificate is changed, the checker accepts only what Z3 agrees is true."""

import re
from collections import Counter
from fractions import Fraction
from random import Random

import pytest
import z3

from certlra_check import Script
from certlra_check.kernel import nodes
from certlra_check.kernel.errors import InvalidError
from certlra_check.kernel.rules import Hypotheses
from certlra_check.readers.steps import StepReader
from support.checking import solved_text, verdict
from support.problems import BOOLS, DECLARATIONS, REALS, Generator, asserting, z3_answer

WORDS = ["0", "1", "-1", "2", "1/2", "true", "false", "<=", "<", ">=", ">", "=", ":", "=>", "slack"]
RULES = ["assume", "define", "comb", "resolve"]
SEEDS = range(12)


def problem_for(formulas):
    return DECLARATIONS + asserting(formulas) + "(check-sat)"


def section_for(formulas):
    return solved_text(problem_for(formulas)).splitlines()[1:]


def borderline(random):
    """Three or more formulas that are unsat, and sat without the last, which is sat alone."""
    generator, formulas = Generator(random, random.random() < 0.3), []
    while z3_answer(formulas) == "sat":
        formulas.append(generator.formula(1) if random.random() < 0.6 else generator.row())
    is_plain = len(formulas) < 3 or z3_answer(formulas[-1:]) == "unsat"
    return borderline(random) if is_plain else formulas


def mutated(line, section, random):
    words = line.split()
    place, change = random.randrange(2, len(words)), random.randrange(6)
    if change == 0:
        words[0] = random.choice(RULES)
    elif change == 1:
        del words[place]
    elif change == 2:
        words[place] = words[place][1:] if words[place][0] == "-" else "-" + words[place]
    elif change == 5 and place > 2:
        words[place - 1], words[place] = words[place], words[place - 1]
    else:
        words[place] = random.choice(WORDS if change == 3 else random.choice(section).split())
    return " ".join(words)


class Meanings:
    """The kernel's terms as Z3's."""

    def __init__(self, terms):
        self.terms, self.known = terms, {}

    def formula(self, formula):
        return self.node(formula) if formula > 0 else z3.Not(self.node(-formula))

    def form(self, form):
        products = [z3.RealVal(m.coefficient) * self.node(m.unknown) for m in form.monomials]
        return z3.Sum(z3.RealVal(form.constant), *products) / form.denominator

    def node(self, number):
        if number not in self.known:
            self.known[number] = self._meaning(self.terms.node(number))
        return self.known[number]

    def _meaning(self, node):
        match node:
            case nodes.BoolVariable():
                return z3.Bool(node.name)
            case nodes.NumericVariable(is_integer=False):
                return z3.Real(node.name)
            case nodes.AtMostZero():
                return self.form(node.form) <= 0
            case nodes.And():
                return z3.And([self.formula(part) for part in node.parts])
        branch = self.formula if isinstance(node, nodes.BoolIte) else self.form
        return z3.If(self.formula(node.condition), branch(node.then), branch(node.otherwise))


def test_a_changed_step_that_is_accepted_follows_from_the_hypotheses():
    """Each step is judged apart, since a bad one need not lead to false. The hypotheses are sat,
    or every clause would follow. The step that assumes the one left out is rejected."""
    counts = Counter()
    for random in map(Random, SEEDS):
        formulas = borderline(random)
        section = section_for(formulas)[1:-1]
        (query,) = Script("problem").queries(problem_for(formulas[:-1]))
        hypotheses = Hypotheses(query.problems[0].terms, query.problems[0].formulas)
        reader, meanings, oracle = StepReader(hypotheses), Meanings(hypotheses.terms), z3.Solver()
        oracle.from_string(DECLARATIONS + asserting(formulas[:-1]))
        for line in [line for line in section if not line.startswith("drop")]:
            rule, label = line.split()[:2]
            changes = [mutated(line, section, random) for _ in range(30 * (rule in RULES))]
            for changed in sorted(set(changes) - {line}):
                is_accepted = accepts(reader, changed)
                counts[changed.split()[0], is_accepted] += 1
                if is_accepted:
                    clause = reader._vocabulary.word(label).clause.formulas_under(hypotheses)
                    denial = [meanings.formula(-formula) for formula in clause]
                    assert oracle.check(*denial) == z3.unsat, changed
                    reader.read("drop", label)
            accepts(reader, line)
        assert reader.refutation is None
    assert min(counts[rule, is_accepted] for rule in RULES for is_accepted in (False, True)) > 0


def accepts(reader, line):
    try:
        reader.read(*line.split(None, 1))
    except InvalidError:
        return False
    return True


@pytest.mark.parametrize("seed", SEEDS)
def test_no_rule_stands_in_for_an_assertion_that_is_missing(seed):
    random = Random(seed)
    formulas = borderline(random)
    section = section_for(formulas)
    assert verdict(problem_for(formulas), "\n".join(section)) == "verified: unsat"
    satisfiable = problem_for([*formulas[:-1], f"(or true {formulas[-1]})"])
    flaw = re.fullmatch(
        r"rejected: line (\d+): assume: this is not an assertion in force for the query",
        verdict(satisfiable, "\n".join(section)),
    )
    before = [line for line in section[: int(flaw[1]) - 1] if not line.startswith("drop")]
    _, label, literal = section[int(flaw[1]) - 1].split()
    steps = [line.split()[1] for line in before if line.split()[0] in RULES]
    forgeries = [
        f"resolve {label} {literal} : {' '.join(steps)}",
        f"resolve {label} {literal} : {' '.join(random.sample(steps, len(steps)))}",
        f"resolve {label} {literal} : {label}",
        f"define {label} {literal.lstrip('-')} : {literal}",
        f"comb {label} => {literal}",
        f"comb {label} 1 {label} => {literal}",
    ]
    for forgery in forgeries:
        line = verdict(satisfiable, "\n".join([*before, forgery, "end"]))
        assert line.startswith(f"rejected: line {len(before) + 1}: {forgery.split()[0]}: ")


def test_a_changed_model_is_judged_as_z3_evaluates_it():
    outcomes = Counter()
    for random in map(Random, SEEDS):
        formulas = borderline(random)[:-1]
        parsed = z3.parse_smt2_string(DECLARATIONS + asserting(formulas))
        model = dict.fromkeys(REALS, "0") | dict.fromkeys(BOOLS, "false")
        model |= {w[2].strip("|"): w[1] for w in map(str.split, section_for(formulas)[1:-1])}
        for name in [*REALS, *REALS, *BOOLS]:
            nudge = random.choice([-1, 1]) * Fraction(1, random.choice([1, 3, 10**20]))
            flipped = {"true": "false", "false": "true"}.get(model[name])
            values = model | {name: flipped or str(Fraction(model[name]) + nudge)}
            pairs = [(z3.Real(v), z3.RealVal(values[v])) for v in REALS]
            pairs += [(z3.Bool(v), z3.BoolVal(values[v] == "true")) for v in BOOLS]
            truths = [z3.is_true(z3.simplify(z3.substitute(f, *pairs))) for f in parsed]
            expected = "verified: sat"
            if not all(truths):
                first = truths.index(False) + 1
                expected = f"rejected: line 9: end: assertion {first} of those in force is false"
            lines = ";".join(f"value {value} |{v}|" for v, value in values.items())
            assert verdict(problem_for(formulas), f"query 1 sat;{lines};end") == expected
            outcomes[all(truths)] += 1
    assert min(outcomes[True], outcomes[False]) > 10
