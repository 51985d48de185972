"""Coq is optional, except in CI."""

import fcntl
import hashlib
import os
import shlex
import shutil
import subprocess
import sys

import pytest

from support.builds import ROOT, interpreted_build

SOURCES = ["_CoqProject", "plugin/*", "theories/*", "../cli/install_coq.py"]


class Coq:
    def __init__(self, library, folder):
        self.folder = folder
        self.solver = folder / "certlra"
        self.solver.write_text(
            f"#!/bin/sh\necho $$ >> {shlex.quote(str(folder / 'pids'))}\n"
            f'exec {shlex.quote(sys.executable)} -P -m certlra "$@"\n'
        )
        self.solver.chmod(0o755)
        self.bare = {**interpreted_build().environment, "CERTLRA": str(self.solver)}
        self.environment = {**self.bare, "COQPATH": str(library), "OCAMLPATH": str(library)}

    def compile(self, text, with_library=True):
        (self.folder / "Out.v").write_text(text)
        return subprocess.run(
            ["coqc", "Out.v"],
            cwd=self.folder,
            env=self.environment if with_library else self.bare,
            capture_output=True,
            text=True,
            timeout=300,
        )

    def accepts(self, text):
        """Return what it prints."""
        result = self.compile(text)
        assert result.returncode == 0, result.stderr[:1000]
        return result.stdout

    def top_level(self):
        """It goes on after an error, and prints that with its output."""
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        command = ["coqtop", "-q", "-quiet"]
        options = {"cwd": self.folder, "env": self.environment, "start_new_session": True}
        return subprocess.Popen(command, text=True, **pipes, **options)

    def solvers(self):
        """The process of each start."""
        path = self.folder / "pids"
        return [int(word) for word in path.read_text().split()] if path.exists() else []


@pytest.fixture(scope="session")
def library():
    """It is installed as a user would, once for each state of its sources."""
    if shutil.which("coq_makefile") is None and "CI" not in os.environ:
        pytest.skip("Coq is not installed")
    paths = sorted(path for pattern in SOURCES for path in (ROOT / "certlra/coq").glob(pattern))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()
    folder = ROOT / "build" / "coq library"
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "digest").open("a+") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "digest").read_text().endswith(digest):
            command = [sys.executable, "-P", "-m", "certlra", "install-coq", "--into", folder]
            environment = interpreted_build().environment
            built = subprocess.run(command, env=environment, capture_output=True, text=True)
            assert built.returncode == 0, built.stderr
            assert f"export COQPATH={shlex.quote(str(folder))}" in built.stdout
            lock.write(digest)
    return folder


@pytest.fixture
def coq(library, tmp_path):
    return Coq(library, tmp_path)
