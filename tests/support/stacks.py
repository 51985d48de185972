"""Scripts whose assertions come and go."""


def stacked(actions, assertions):
    """The commands, and the assertions in force at each query.

    The actions are a for assert, p for push, o for pop and c for check.
    """
    levels, script, in_force = [""], "", []
    for action in actions:
        if action == "a":
            script += (added := assertions())
            levels[-1] += added
        elif action == "p":
            script, levels = script + "(push)", [*levels, ""]
        elif action == "o" and len(levels) > 1:
            script, levels = script + "(pop)", levels[:-1]
        elif action == "c":
            script += "(check-sat)"
            in_force.append("".join(levels))
    return script, in_force
