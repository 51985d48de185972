"""Compiles the hot modules with mypyc. With no C compiler, the source is installed as it is.

CERTLRA_COMPILE=1 compiles or fails, and CERTLRA_COMPILE=0 does not compile.
"""

import os
import runpy
import shutil
import sys
import sysconfig
import tempfile
from importlib import import_module
from pathlib import Path
from typing import Any

from setuptools import Extension, setup
from setuptools.errors import CCompilerError, ExecError, PlatformError

# Each package becomes one C file. Split further, mypyc would test each attribute that it reads.
COMPILED = {
    "certlra": [
        "certlra/support/arrays.py",
        "certlra/support/limits.py",
        "certlra/support/noise.py",
        "certlra/support/satisfiability.py",
        "certlra/support/traversal.py",
        "certlra/terms",
        "certlra/formats/smtlib",
        "certlra/formats/programs/problem.py",
        "certlra/formats/programs/mps.py",
        "certlra/certificate",
        "certlra/cdcl",
        "certlra/simplex",
        "certlra/elimination",
        "certlra/lp",
        "certlra/milp",
        "certlra/integers",
        "certlra/smt",
        "certlra/quantifiers",
        "certlra/session/answers.py",
        "certlra/session/context.py",
        "certlra/session/driver.py",
        "certlra/session/options.py",
        "certlra/session/programs.py",
        "certlra/session/set_aside.py",
        "certlra/session/values.py",
    ],
    "certlra_check": ["checker/certlra_check"],
}
INTERPRETED = {
    "certlra/certificate/reading.py",
    "certlra/lp/guide.py",
    "certlra/milp/guide.py",
    "certlra/quantifiers/steering.py",
    "checker/certlra_check/__main__.py",
    "checker/certlra_check/files.py",
    "checker/certlra_check/kernel/errors.py",
    "checker/certlra_check/kernel/notation.py",
    "checker/certlra_check/verdicts.py",
}
FLAGS = [
    "-ffp-contract=off",  # fused rounding of the estimates would make the two builds search apart
    "--param=max-inline-insns-auto=90",  # bounds checks make small methods look large
    "--param=inline-unit-growth=100",  # or the budget is spent before `Stack.push` is inlined
    "-fno-plt",
    "-Wno-error",
]

# mypyc type-checks all that the compiled modules reach, so it needs the dependencies too.
COMPILER_REQUIRES = ["mypy>=2.5,<2.6", "lark>=1.2", "librt>=0.17,<0.18", "mypy-extensions>=1.2"]


def should_compile() -> bool:
    choice = os.environ.get("CERTLRA_COMPILE", "")
    if choice not in ("", "0", "1"):
        sys.exit(f"error: CERTLRA_COMPILE is {choice!r}, and must be 0 or 1")
    return choice == "1" if choice else not is_for_pre_commit() and can_compile()


def is_for_pre_commit() -> bool:
    """pre-commit takes no settings for a build, but keeps its environment inside its clone."""
    environment = Path(os.environ.get("VIRTUAL_ENV", "")).resolve()
    return environment.name.startswith("py_env-") and environment.parent == Path.cwd().resolve()


def can_compile() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "probe.c")
        source.write_text("#include <Python.h>\n")
        try:
            compiler = import_module("distutils.ccompiler").new_compiler()  # from setuptools
            import_module("distutils.sysconfig").customize_compiler(compiler)
            compiler.compile([str(source)], folder, include_dirs=[sysconfig.get_path("include")])
        except (CCompilerError, ExecError, PlatformError, OSError):
            print("warning: there is no C compiler, so certlra runs interpreted", file=sys.stderr)
            return False
    return True


def sources(paths: list[str]) -> list[str]:
    files = [file for path in paths for file in sorted(Path(path).rglob("*.py")) or [Path(path)]]
    names = [file.as_posix() for file in files if file.name != "__init__.py"]
    return [name for name in names if name not in INTERPRETED]


def amend(c_files: list[str]) -> None:
    amended = runpy.run_path("native/amendments.py")["amended"]
    for file in map(Path, c_files):
        if file.name.startswith("__native"):
            file.write_text(amended(file.read_text("utf-8")), "utf-8")


def commands(is_compiled: bool) -> dict[str, Any]:
    """The wrapper that pip before 25.2 writes for an entry point imports `re`.

    That takes as long as the rest of a small run. A plain script does without, but needs a `#!`
    line that works, which is known only of a build for the Python that runs it.
    """
    entry_points = ["certlra-check = certlra_check.__main__:main"]
    is_local = os.name == "posix" and "CIBUILDWHEEL" not in os.environ
    if is_compiled and is_local and len(sys.executable) < 120 and " " not in sys.executable:
        return {"entry_points": {"console_scripts": entry_points}, "scripts": ["native/certlra"]}
    return {"entry_points": {"console_scripts": ["certlra = certlra.cli.main:run", *entry_points]}}


def extensions() -> list[Extension]:
    from mypyc.build import mypycify

    modules: list[Extension] = []
    for package, paths in COMPILED.items():
        built: list[Any] = mypycify(
            sources(paths),
            group_name=f"{package}._native",
            target_dir=f"build/{package}",
            opt_level="2",
            debug_level="0",
        )
        (library,) = [module for module in built if module.name == f"{package}._native__mypyc"]
        if package == "certlra":
            amend(library.sources)
        library.sources.append(f"build/{package}/memory_aborts.c")
        library.define_macros.append(("PyInit__native__mypyc", "mypyc_init_native"))
        # A copy each, since the libraries are built at once and would share an object file.
        shutil.copy2("native/memory_aborts.c", library.sources[-1])
        modules += built
    for module in modules if sys.platform != "win32" else []:
        module.extra_compile_args = [*module.extra_compile_args, *FLAGS]
    return modules


# An editable install stays interpreted, or compiled modules would hide every edit.
compiles = not {"bdist_wheel", "build_ext"}.isdisjoint(sys.argv) and should_compile()
# An installer runs `egg_info` to learn what else the build needs. mypy is slow to install.
will_compile = "egg_info" in sys.argv and should_compile()
setup(
    ext_modules=extensions() if compiles else [],
    setup_requires=COMPILER_REQUIRES if will_compile else [],
    options={"build_ext": {"parallel": "2"}},
    **commands(compiles),
)
