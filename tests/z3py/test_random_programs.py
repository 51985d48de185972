"""The same seeded random program, under certlra.z3 and under z3py."""

import random
from fractions import Fraction

import pytest
import z3

import certlra.z3


class Program:
    """Its choices depend on the seed alone, and not on the module."""

    def __init__(self, module, seed, has_functions=True):
        self.z3, self.rng = module, random.Random(seed)
        self.numbers = [*module.Ints("x y count"), module.Real("rate")]
        self.flags = module.Bools("p q")
        self.f = module.Function("f", module.IntSort(), module.IntSort())
        self.has_functions = has_functions
        self.made = []

    def box(self):
        return [self.z3.And(each >= -3, each <= 3) for each in self.numbers]

    def term(self, depth):
        z3, rng = self.z3, self.rng
        if depth == 0 or rng.random() < 0.15:
            return rng.choice(self.numbers + self.made[-2:])
        part, k = self.term(depth - 1), rng.choice([-3, -2, 2, 3])
        whole = part if part.is_int() else z3.ToInt(part)
        made = rng.choice(
            [
                lambda: part + self.term(depth - 1),
                lambda: part - self.term(depth - 1),
                lambda: rng.choice([k, 0.5]) * part,
                lambda: k - part,
                lambda: -part,
                lambda: part / k,
                lambda: whole % k,
                lambda: z3.Abs(part),
                lambda: z3.Sum(part, k, self.term(depth - 1)),
                lambda: z3.If(self.formula(depth - 1), part, k),
                lambda: part * self.formula(depth - 1),
                lambda: z3.If(self.formula(depth - 1), k, 1) * part,
                lambda: self.f(whole) % 3 if self.has_functions else part,
            ]
        )()
        self.made += [made] * (depth == 1)
        return made

    def formula(self, depth):
        z3, rng = self.z3, self.rng
        if depth == 0:
            return rng.choice([*self.flags, rng.choice(self.numbers) > rng.randint(-2, 2)])

        def parts(count):
            return [self.formula(depth - 1) for _ in range(count)]

        def terms(count):
            return [self.term(depth - 1) for _ in range(count)]

        relation = rng.choice(["__le__", "__lt__", "__ge__", "__gt__", "__eq__", "__ne__"])
        weighted = rng.choice([z3.PbEq, z3.PbLe, z3.PbGe])
        return rng.choice(
            [
                *[lambda: getattr(self.term(depth), relation)(self.term(depth - 1))] * 4,
                lambda: rng.choice([z3.And, z3.Or])(parts(rng.randint(1, 3))),
                lambda: rng.choice([z3.Implies, z3.Xor])(*parts(2)),
                lambda: z3.Not(*parts(1)),
                lambda: z3.If(*parts(3)),
                lambda: self.formula(depth - 1) == self.formula(depth - 1),
                lambda: z3.Distinct(terms(3)),
                lambda: rng.choice([z3.AtMost, z3.AtLeast])(*parts(3), rng.randint(1, 2)),
                lambda: weighted(list(zip(parts(2), (2, rng.choice([-1, 3])), strict=True)), 2),
            ]
        )()


def under_both(run, seed, **options):
    ours, theirs = (run(Program(module, seed, **options)) for module in (certlra.z3, z3))
    assert ours == theirs, seed
    return ours


def holds(program, model, formulas):
    return all(program.z3.is_true(model.eval(each, model_completion=True)) for each in formulas)


def test_expressions_print_and_evaluate_alike():
    def run(program):
        made, module = [program.term(3), program.formula(3)], program.z3
        point = [(each, each.sort().cast(program.rng.randint(-9, 9))) for each in program.numbers]
        point += [(each, module.BoolVal(program.rng.random() < 0.5)) for each in program.flags]
        forms = [*made, *map(module.simplify, made)]
        values = [module.simplify(module.substitute(each, point)) for each in forms]
        return [(str(each), str(each.sort())) for each in made + values]

    for seed in range(150):
        under_both(run, seed, has_functions=False)


def test_a_stack_with_assumptions_gives_the_same_verdicts():
    def run(program):
        module, rng, verdicts = program.z3, program.rng, []
        solver = module.Solver()
        solver.add(program.box())
        for _ in range(14):
            step = rng.choice(["add", "add", "push", "pop", "check"])
            if step == "add":
                solver.add(program.formula(2))
            elif step == "push":
                solver.push()
            elif step == "pop":
                solver.pop(rng.randint(0, solver.num_scopes()))
            else:
                assumed = [program.formula(1) for _ in range(rng.randint(0, 3))]
                verdicts.append(str(solver.check(assumed)))
                if verdicts[-1] == "sat":
                    assert holds(program, solver.model(), [*solver.assertions(), *assumed])
                else:
                    assert solver.check(solver.unsat_core()) == module.unsat
        return verdicts

    found = [verdict for seed in range(40) for verdict in under_both(run, seed)]
    assert min(found.count("sat"), found.count("unsat")) >= 10


def test_enumeration_gives_the_same_solutions():
    def run(program):
        solver, found, shown = program.z3.Solver(), [], program.numbers[:2]
        solver.add(
            program.box(),
        )
        solver.add(program.formula(2), program.formula(2), program.formula(1))
        while solver.check() == program.z3.sat:
            model = solver.model()
            found.append([model[each].as_long() for each in shown])
            solver.add(program.z3.Or([each != model[each] for each in shown]))
        return sorted(found)

    assert sum(1 < len(under_both(run, seed)) < 49 for seed in range(10)) >= 2


@pytest.mark.parametrize("priority", ["lex", "box"])
def test_optima_are_the_same(priority):
    def run(program):
        module, rng = program.z3, program.rng
        optimiser = module.Optimize()
        optimiser.set(priority=priority)
        optimiser.add(*program.box(), module.IsInt(2 * program.numbers[-1]))
        optimiser.add(program.formula(2), program.formula(1))
        handles = [optimiser.add_soft(program.formula(1), rng.randint(1, 4)) for _ in range(3)]
        handles += [rng.choice([optimiser.minimize, optimiser.maximize])(program.term(2))]
        if optimiser.check() == module.unsat:
            return []
        assert holds(program, optimiser.model(), optimiser.assertions())
        return [Fraction(str(handle.value())) for handle in handles]

    assert sum(bool(under_both(run, seed)) for seed in range(15)) >= 8


def test_each_reads_what_the_other_writes():
    for seed in range(25):
        programs = {module: Program(module, seed) for module in (certlra.z3, z3)}
        formulas = {module: program.formula(3) for module, program in programs.items()}
        for writer, reader in ((certlra.z3, z3), (z3, certlra.z3)):
            source, judge = writer.Solver(), reader.Solver()
            source.add(formulas[writer])
            (read,) = reader.parse_smt2_string(source.to_smt2())
            judge.add(programs[reader].box())
            assert judge.check(read != formulas[reader]) == reader.unsat, seed
