"""Try the certlra tactic wherever lia or lra closes a goal in some Coq sources, and time both."""

import argparse
import os
import re
import sys
import tempfile
from pathlib import Path
from statistics import median

from benchmarks.process import measure
from benchmarks.solvers import find_program

# It leaves the goal to the rival, so that the rest of the proof sees no change.
START = """Require Certlra.Tactic Coq.micromega.Lia. Unset Certlra Cache. Unset Lia Cache.
Ltac certlra_trial rival :=
  try (assert_succeeds (time "rival" (abstract (solve [rival])));
       try (time "ours" (timeout 10 (abstract Certlra.Tactic.certlra)); gfail);
       gfail);
  rival.
"""
# A comment, a use of the name that is no call, or a call.
MENTION = re.compile(
    r"\(\*.*?\*\)|(?:Ltac|with|:|=>)\s+(?:\w+\.)*l[ir]a|(?<![\w.'])((?:\w+\.)*l[ir]a)(?![\w']|\.\.)",
    re.DOTALL,
)
SECONDS = r"ran for ([\d.]+) secs \S+"
TRIAL = re.compile(rf"rival {SECONDS} \(success\)\s+Tactic call ours {SECONDS} \((\w+)")


def with_trials(source: str, stride: int) -> str:
    """At the first call, and then at each one that is so many later."""
    calls = [mention for mention in MENTION.finditer(source) if mention[1]][::stride]
    for call in reversed(calls):
        trial = f"(certlra_trial ltac:(idtac; {call[1]}))"
        source = source[: call.start()] + trial + source[call.end() :]
    return START + source if calls else ""


def trials(path: Path, stride: int, flags: list[str]) -> list[tuple[float, float, bool]]:
    """The rival's seconds, ours, and whether we closed the goal."""
    if not (text := with_trials(path.read_text(), stride)):
        return []
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "Trial.v").write_text(text)
        run = measure(["env", "-C", folder, "coqc", "-noglob", *flags, "Trial.v"], 600)
    found = [(float(a), float(b), end == "success") for a, b, end in TRIAL.findall(run.output)]
    missed = sum(not is_closed for _, _, is_closed in found)
    if missed or run.status != 0:
        print(f"{path}: {missed} not closed{', and it stopped early' * (run.status != 0)}")
    return found


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.replay", description=__doc__)
    parser.add_argument("folder", type=Path, help="of sources that are compiled already")
    parser.add_argument("--name", help="its logical name, if its files leave that out")
    parser.add_argument("--stride", type=int, default=1, help="take one call in so many")
    options = parser.parse_args()
    os.environ.setdefault("CERTLRA", find_program("certlra") or "certlra")
    flags = ["-R", str(options.folder.resolve()), options.name] if options.name else []
    paths = sorted(options.folder.rglob("*.v"))
    found = [trial for path in paths for trial in trials(path, options.stride, flags)]
    if not found:
        parser.error("lia and lra close no goal there")
    theirs, ours, closed = zip(*found, strict=True)
    print(f"closed {sum(closed)} of {len(found)}")
    for name, times in (("certlra", ours), ("lia and lra", theirs)):
        print(f"{name}: median {1000 * median(times):.0f} ms, {sum(times):.1f} s in all")
    return 0


if __name__ == "__main__":
    sys.exit(main())
