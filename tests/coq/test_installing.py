"""The ways to install the tactic. The `library` fixture takes one of them to its end."""

import subprocess
from pathlib import Path

from certlra import __version__
from support.builds import ROOT, Build, interpreted_build


def listed(folder):
    lines = (folder / "_CoqProject").read_text().splitlines()
    return {folder / line for line in lines if not line.startswith("-")}


def test_the_package_carries_the_sources_and_the_opam_file(build):
    folder = Path(build.run("install-coq", "--sources").stdout.strip())
    assert listed(folder) == {*folder.glob("plugin/*"), *folder.glob("theories/*")}
    assert f'\nversion: "{__version__}"' in (folder / "coq-certlra.opam").read_text()


def test_make_in_a_clone_has_the_same_sources(library, tmp_path):
    command = ["make", "-C", ROOT / "proofs/coq", f"BUILD={tmp_path}", tmp_path / "CoqMakefile"]
    subprocess.run(command, check=True, capture_output=True)
    assert listed(tmp_path) == {*tmp_path.glob("plugin/*.ml*"), *tmp_path.glob("theories/*")}


def test_a_folder_that_cannot_be_written_is_refused_before_the_build(library, write):
    result = interpreted_build().run("install-coq", "--into", write("", "file") / "below")
    assert (result.stdout, result.returncode) == ("", 2)
    assert result.stderr.endswith("file: cannot write into it\n")


def test_a_machine_with_no_coq_is_told_what_to_install(tmp_path):
    build = Build(ROOT, ROOT / "checker")
    build.environment["PATH"] = str(tmp_path)
    result = build.run("install-coq")
    assert (result.stderr.startswith("error: coqc is not on PATH"), result.returncode) == (True, 2)
