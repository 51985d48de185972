"""Random mixed-integer programs as LP files, of the kinds that each part of branch and cut is for."""

from random import Random


def _sum(terms):
    return " ".join(f"{'-' if c < 0 else '+'} {abs(c)} {name}" for name, c in terms.items())


def _program(sense, cost, rows, bounds, integers):
    lines = [sense, f" cost: {_sum(cost)}", "Subject To"]
    lines += [
        f" r{i}: {_sum(row)} {relation} {limit}" for i, (row, relation, limit) in enumerate(rows)
    ]
    return "\n".join([*lines, "Bounds", *bounds, "Generals", " ".join(integers), "End", ""])


def knapsacks(random):
    names = [f"x{i}" for i in range(random.randint(10, 16))]
    rows = []
    for _ in range(random.randint(2, 4)):
        row = {name: random.choice([random.randint(1, 60)] * 9 + [900]) for name in names}
        rows.append((row, "<=", random.randint(100, 300)))
    cost = {name: random.randint(1, 99) for name in names}
    return _program("Maximize", cost, rows, [f" {name} <= 1" for name in names], names)


def locations(random):
    """With costs as floating-point tools write them, so that the best points nearly tie."""
    sites, clients = range(random.randint(3, 4)), range(random.randint(4, 6))
    cost = {f"open{s}": random.randint(20, 23) for s in sites}
    cost |= {f"x{s}_{c}": random.randint(1, 4) * 0.1 * 3 for s in sites for c in clients}
    demands = [random.randint(2, 9) for _ in clients]
    rows = [({f"x{s}_{c}": 1 for s in sites}, "=", demands[c]) for c in clients]
    for s in sites:
        capacity = random.randint(8, 20)
        rows.append(({f"x{s}_{c}": 1 for c in clients} | {f"open{s}": -capacity}, "<=", 0))
    bounds = [f" open{s} <= 1" for s in sites]
    return _program("Minimize", cost, rows, bounds, [f"open{s}" for s in sites])


def lots(random):
    """Lot sizing, with a big M."""
    periods, cost, rows = range(random.randint(7, 10)), {}, []
    for t in periods:
        cost |= {f"on{t}": random.randint(20, 90), f"stock{t}": random.randint(1, 30) / 10}
        balance = {f"make{t}": 1, f"stock{t}": -1} | ({f"stock{t - 1}": 1} if t else {})
        rows.append((balance, "=", random.randint(10, 300) / 10))
        rows.append(({f"make{t}": 1, f"on{t}": -random.choice([35, 60, 10**6])}, "<=", 0))
    names = [f"on{t}" for t in periods]
    return _program("Minimize", cost, rows, [f" {name} <= 1" for name in names], names)


def partitions(random):
    names = [f"x{i}" for i in range(random.randint(25, 40))]
    rows = [
        (dict.fromkeys(random.sample(names, 8), 1), random.choice(["=", "=", ">="]), 1)
        for _ in range(random.randint(8, 14))
    ]
    cost = {name: random.randint(1, 20) for name in names}
    return _program("Minimize", cost, rows, [f" {name} <= 1" for name in names], names)


def medleys(random):
    """Any signs, relations and kinds of bound. Many have no point, or no optimum."""
    names = [f"x{i}" for i in range(random.randint(7, 12))]
    point = {name: random.randint(-3, 6) for name in names}
    rows, bounds = [], []
    for _ in range(random.randint(7, 12)):
        support = random.sample(names, random.choice([2, 2, 3, 5, 7]))
        row = {
            name: random.choice([-1, 1]) * random.choice([1, 1, 2, 3, 7, 2.5]) for name in support
        }
        value = sum(c * point[name] for name, c in row.items())
        relation, slack = random.choice(["<=", "<=", ">=", ">=", "="]), random.randint(-1, 12) / 2
        rows.append(
            (row, relation, value + {"<=": slack, ">=": -slack, "=": min(slack, 0)}[relation])
        )
    for name in names:
        low, high = point[name] - random.randint(0, 9) / 2, point[name] + random.randint(0, 9) / 2
        kinds = [f" {low} <= {name} <= {high}"] * 4 + [f" {name} >= {low}", f" {name} free"]
        bounds.append(random.choice(kinds))
    cost = {name: random.randint(-9, 9) or 1 for name in random.sample(names, random.randint(1, 7))}
    sense = random.choice(["Minimize", "Maximize"])
    return _program(sense, cost, rows, bounds, random.sample(names, random.randint(3, len(names))))


FAMILIES = [knapsacks, locations, lots, partitions, medleys]


def mixed_program(family, seed):
    return family(Random(seed))
