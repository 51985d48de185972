"""The start of an exported file, which has the checker."""

import re
from pathlib import Path

# In order, and the others each with those of them that it needs.
CORE = ["OrderedFields", "Rows", "Terms", "PositiveTrees", "Formulas", "Checker"]
OTHERS = {
    "RealNumbers": [],
    "Models": ["RealNumbers"],
    "Rays": ["RealNumbers", "Models"],
    "Codes": [],
}
IMPORTS = "From Coq Require Import Bool List ZArith QArith Qreals Reals Lia Lra.\n"
HEADING = "(* The verified checker. The theorems are at the end. *)\n"
STANDARD = re.compile(r"From Coq Require Import (.*)\.\n")


def with_needs(modules: set[str]) -> list[str]:
    needed = modules.union(*[OTHERS[name] for name in modules])
    return CORE + [name for name in OTHERS if name in needed]


def preamble(is_installed: bool, modules: set[str]) -> str:
    """The checker, by name or as a copy. Either way it is known only by qualified names."""
    if is_installed:
        return IMPORTS + f"From Certlra Require {' '.join([*CORE, *OTHERS])}.\n"
    folder = Path(__file__).with_name("theories")
    texts = {name: (folder / f"{name}.v").read_text("utf-8") for name in with_needs(modules)}
    required = " ".join(STANDARD.findall("".join(texts.values()))).split()
    start = f"From Coq Require {' '.join(dict.fromkeys(required))}.\n\n"
    parts = [
        f"Module {name}.\n{re.sub(r'From (Coq|Certlra) Require ', '', text)}End {name}.\n"
        for name, text in texts.items()
    ]
    return "".join([start, HEADING, *parts, "\n", IMPORTS])
