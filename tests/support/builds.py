"""The two builds, as commands to run."""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
import zipfile
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PACKAGED = [
    "pyproject.toml",
    "setup.py",
    "MANIFEST.in",
    "README.md",
    "certlra",
    "checker",
    "native",
]


class Build:
    def __init__(self, *folders):
        self.environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, folders))}
        self.is_compiled = any(any(Path(folder).glob("certlra/_native*")) for folder in folders)

    def command(self, *arguments, module="certlra"):
        return [sys.executable, "-P", "-m", module, *map(str, arguments)]

    def run(self, *arguments, module="certlra", **options):
        options = {"capture_output": True, "encoding": "utf-8", "timeout": 300, **options}
        return subprocess.run(
            self.command(*arguments, module=module), env=self.environment, **options
        )

    def check(self, problem, certificate):
        return self.run(problem, certificate, module="certlra_check")

    def start(self, *arguments, **options):
        streams = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        options = {"encoding": "utf-8", **streams, **options}
        return subprocess.Popen(self.command(*arguments), env=self.environment, **options)

    @contextmanager
    def pipe(self):
        pipe = Pipe(self)
        try:
            yield pipe
        finally:
            pipe.close()


class Pipe:
    """`certlra solve -`, reset before each script, and started again if an error has ended it."""

    def __init__(self, build, *flags):
        self.start = lambda: build.start("solve", "-", *flags)
        self.process = self.start()

    def ask(self, script):
        """The lines printed for a script. If the process ends, also its messages and status."""
        self.process.stdin.write(f'(reset)\n{script}\n(echo "done")\n')
        self.process.stdin.flush()
        lines = []
        while (line := self.process.stdout.readline()) not in ('"done"\n', ""):
            lines.append(line.rstrip("\n"))
        if not line:
            lines += [self.process.stderr.read(), f"status {self.process.wait()}"]
            self.close()
            self.process = self.start()
        return lines

    def close(self):
        self.process.kill()
        self.process.communicate()


def copy_source(target):
    ignored = shutil.ignore_patterns("__pycache__", "*.so", "*.egg-info")
    target.mkdir(parents=True, exist_ok=True)
    for name in PACKAGED:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, target / name, symlinks=True, ignore=ignored)
        else:
            shutil.copy(ROOT / name, target)


def commit_source(folder):
    """Make a repository of the source as it is now, and return its one commit."""
    copy_source(folder)
    shutil.copy(ROOT / ".pre-commit-hooks.yaml", folder)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for arguments in (["init"], ["add", "."], [*identity, "commit", "-m", "Add the source"]):
        subprocess.run(["git", *arguments], cwd=folder, check=True, capture_output=True)
    return subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=folder, text=True).strip()


def interpreted_build():
    return Build(ROOT, ROOT / "checker")


@cache
def distributions():
    """Test processes take turns, so that only the first builds."""
    (ROOT / "build").mkdir(exist_ok=True)
    with (ROOT / "build" / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        return _distributions()


def _distributions():
    """A folder with the sdist and the wheel built from it. It is kept until the source changes."""
    digest = hashlib.sha256(sys.version.encode())
    files = [ROOT / "pyproject.toml", ROOT / "setup.py", ROOT / "MANIFEST.in"]
    for file in files + sorted(
        [
            *ROOT.glob("certlra/**/*.py"),
            *ROOT.glob("certlra/**/*.lark"),
            *ROOT.glob("certlra/**/*.css"),
            *ROOT.glob("certlra/**/*.v"),
            *ROOT.glob("native/[!_]*"),
            *ROOT.glob("checker/**/*.py"),
        ]
    ):
        digest.update(file.read_bytes())
    folder = ROOT / "build" / "tests" / digest.hexdigest()[:16]
    if not (folder / "unpacked").exists():
        shutil.rmtree(folder.parent, ignore_errors=True)
        copy_source(folder / "source")
        command = [
            sys.executable,
            "-P",
            "-m",
            "build",
            "--no-isolation",
            "-o",
            folder,
            folder / "source",
        ]
        environment = {**os.environ, "CERTLRA_COMPILE": "1"}
        built = subprocess.run(command, capture_output=True, text=True, env=environment)
        assert built.returncode == 0, built.stdout[-3000:] + built.stderr[-3000:]
        with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
            wheel.extractall(folder / "unpacking")
        (folder / "unpacking").rename(folder / "unpacked")
    return folder


def compiled_build():
    if shutil.which("cc") is None and "CI" not in os.environ:
        pytest.skip("there is no C compiler")
    return Build(distributions() / "unpacked")
