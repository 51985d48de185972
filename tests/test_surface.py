"""What programs may rely on. surface.txt may gain lines in a release, and may never lose one."""

import inspect
import re
from pathlib import Path

import certlra
import certlra_check
from support.builds import interpreted_build


def described(name, value):
    if inspect.isfunction(value):
        parameters = inspect.signature(value).parameters.values()
        bare = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
        return [f"{name}{bare}"]
    if not inspect.isclass(value) or value.__module__ == "builtins":
        return [name]
    members = {key: member for key, member in vars(value).items() if not key.startswith("_")}
    members |= {key: None for key in inspect.get_annotations(value) if not key.startswith("_")}
    if name.endswith((".Solver", ".Script")):  # users make no others
        members["__init__"] = value.__init__
    return [
        name,
        *[line for key in sorted(members) for line in described(f"{name}.{key}", members[key])],
    ]


def surface():
    for package in (certlra, certlra_check):
        for name in package.__all__:
            yield from described(f"{package.__name__}.{name}", getattr(package, name))
    run = interpreted_build().run
    for command in re.findall(r"^    (\w[\w-]*)", run("--help").stdout, re.MULTILINE):
        yield f"certlra {command}"
        for flag in re.findall(r"^  (-.*?)(?:  |$)", run(command, "--help").stdout, re.MULTILINE)[
            1:
        ]:
            yield from [f"certlra {command} {word}" for word in re.findall(r"-[\w-]+|\{.*\}", flag)]
    yield from [f"certlra {flag}" for flag in re.findall(r"^  (\S+)", run("-?").stdout, re.M)]


def test_the_public_surface():
    assert list(surface()) == Path(__file__).with_name("surface.txt").read_text().splitlines()
