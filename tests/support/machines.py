"""Nests of ites over constants, as model checkers write a program counter."""


def machine(random, sort, steps, states):
    """A program counter that is tested against constants, and moves by inputs."""
    lines = [f"(declare-const p{i} Bool)" for i in range(3)] + [f"(declare-const v {sort})"]
    names = []

    def constant(limit):
        return str(random.randrange(limit)) + ".0" * (sort == "Real")

    def condition():
        tests = [f"(= {name} {constant(states)})" for name in names[-2:] for _ in range(3)]
        return random.choice([*tests, "p0", "(not p1)", "p2", f"(= v {constant(3)})"])

    def nest(size):
        if size <= 1:
            return random.choice([constant(states)] * 3 + names[-2:])
        left = random.choice([1, 1, random.randint(1, size - 1)])
        return f"(ite {condition()} {nest(left)} {nest(size - left)})"

    for step in range(steps):
        lines.append(f"(define-fun s{step} () {sort} {nest(random.randint(2, 2 * states))})")
        names.append(f"s{step}")
    goals = [f"(= {names[-1]} {constant(states + 1)})", f"(not {condition()})"]
    goals.append(f"(or {condition()} (< v {names[-1]}))")
    return "\n".join(lines + [f"(assert {goal})" for goal in goals]) + "\n"
