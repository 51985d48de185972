"""The install-coq command: builds the library and the plugin that this package carries."""

import argparse
import os
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from certlra import coq
from certlra.support.errors import InputError

SOURCES = Path(coq.__file__).parent
MAKE = ["make", "-f", "CoqMakefile"]
DEBIAN_PACKAGES = "coq libcoq-core-ocaml-dev make"
TESTED_VERSION = "8.16"
LINES_OF_OUTPUT = 15  # that are shown of a step that fails


def install_coq(options: argparse.Namespace) -> int:
    if options.sources:
        print(SOURCES)
        return 0
    for program in ("coqc", "coq_makefile", "ocamlfind", "make"):
        if shutil.which(program) is None:
            raise InputError(f"{program} is not on PATH. On Debian, install {DEBIAN_PACKAGES}")
    with tempfile.TemporaryDirectory() as scratch:
        version = _run(["coqc", "-print-version"], scratch).split()[0]
        library = Path(_run(["coqc", "-where"], scratch).strip(), "user-contrib")
        folder = Path(options.into).resolve() if options.into else library
        _require_writable(folder, bool(options.into))
        print(f"building for Coq {version}", flush=True)
        _build(scratch, version)
        if options.into:
            _copy_into(Path(scratch), folder)
        else:
            _run([*MAKE, "install"], scratch)
    print(f"installed in {folder}")
    if options.into:
        print("Coq finds it with these settings:")
        for name in ("COQPATH", "OCAMLPATH"):
            print(f'export {name}={shlex.quote(str(folder))}"${{{name}:+:${name}}}"')
    return 0


def _require_writable(folder: Path, is_chosen: bool) -> None:
    existing = next(path for path in (folder, *folder.parents) if path.exists())
    if not (existing.is_dir() and os.access(existing, os.W_OK)):
        advice = "" if is_chosen else ". Run this as its owner, or choose a folder with --into"
        raise InputError(f"{existing}: cannot write into it{advice}")


def _build(scratch: str, version: str) -> None:
    shutil.copy(SOURCES / "_CoqProject", scratch)
    for name in ("plugin", "theories"):
        shutil.copytree(SOURCES / name, Path(scratch, name), copy_function=shutil.copyfile)
    try:
        _run(["coq_makefile", "-f", "_CoqProject", "-o", "CoqMakefile"], scratch)
        _run([*MAKE, f"-j{os.cpu_count() or 1}"], scratch)
    except InputError as error:
        is_tested = version.startswith(TESTED_VERSION + ".")
        advice = f"On Debian, the build needs {DEBIAN_PACKAGES}"
        cause = advice if is_tested else f"The plugin is written for Coq {TESTED_VERSION}"
        raise InputError(f"{error}\n{cause}") from None


def _copy_into(built: Path, folder: Path) -> None:
    """Not by make, which takes no path with a space in it."""
    library = [*built.glob("theories/*.v"), *built.glob("theories/*.vo")]
    plugin = built / "plugin"
    copies = {path: folder / "Certlra" / path.name for path in library}
    copies[plugin / "certlra_plugin.cmxs"] = folder / "coq-certlra" / "certlra_plugin.cmxs"
    copies[next(built.rglob("META.coq-certlra"))] = folder / "coq-certlra" / "META"
    for source, target in copies.items():
        target.parent.mkdir(parents=True, exist_ok=True)
        partial = shutil.copy(source, target.with_name(target.name + ".partial"))
        os.replace(partial, target)


def _run(command: list[str], folder: str) -> str:
    done = subprocess.run(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    if done.returncode != 0:
        ending = "\n".join(done.stdout.splitlines()[-LINES_OF_OUTPUT:])
        raise InputError(f"{shlex.join(command)} failed:\n{ending}")
    return done.stdout
