"""One idea has one name. The checker shares no code with the solver, and has names of its own."""

import re
from collections import Counter

from support.builds import ROOT


def test_no_class_name_is_used_twice_in_the_solver():
    """Those of certlra.z3 are z3py's."""
    ours = [path for path in ROOT.glob("certlra/**/*.py") if path.parent.name != "z3"]
    texts = [path.read_text("utf-8") for path in ours]
    counts = Counter(re.findall(r"^class (\w+)", "\n".join(texts), re.MULTILINE))
    assert counts["Solver"] == 1
    assert [name for name, count in counts.items() if count > 1] == []
