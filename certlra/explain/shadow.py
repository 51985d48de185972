"""A projection as text in textbook notation, with what is known of it as comments."""

from certlra.analysis.elimination import VerifiedClaims
from certlra.analysis.projection import derivations
from certlra.certificate.reading import Section, split_sections
from certlra.explain.extent import TERMINAL
from certlra.explain.terminal import block_lines
from certlra.explain.tree import TreeBuilder, blocks
from certlra.explain.wording import Wording
from certlra.formats.smtlib.printing import printable
from certlra.formats.sources import Source
from certlra.formats.text import tidied
from certlra.formats.textbook.printing import lines_of
from certlra.formats.translation import variables_of
from certlra.quantifiers.conjunctions import Shadow
from certlra.session.context import Context
from certlra.support.budget import Budget

OF_ROWS = [
    "Verified: the constraints imply each row above.",
    "Verified: each point of the rows extends to a solution.",
]
OF_ANY_RESULT = [
    "Verified: the constraints imply the result above.",
    "Verified: each point of the result extends to a solution.",
]


def result_text(found: VerifiedClaims, remarks: list[str]) -> str:
    result = found.whole().result
    integers = sorted(name for name, sort in variables_of([result]).items() if sort == "Int")
    lines = [printable(tidied(f"int {', '.join(integers)}"))] if integers else []
    comments = (OF_ANY_RESULT if found.shadow is None else OF_ROWS) + remarks
    return "\n".join([*lines, *lines_of(result), "", *(f"# {c}".rstrip() for c in comments)])


def derivation_lines(
    source: Source, context: Context, problem: str, shadow: Shadow, budget: Budget
) -> list[str]:
    formulas, certificate = derivations(context, problem, shadow, budget)
    wording, comments = Wording(source, context), []
    known = {each.literal: wording.origin(each) for each in reversed(context.in_force())}
    for formula, lines in zip(formulas, split_sections(certificate), strict=False):
        section = Section(context.terms, {}, lines)
        derivation = blocks(
            TreeBuilder(section, wording, known).node(section.steps[-1].hints[0]), wording
        )
        if len(derivation) > TERMINAL.blocks:
            comments += [
                "",
                printable(f"{formula} takes {len(derivation):,} steps, which --save writes out."),
            ]
        else:
            comments += ["", *(line for block in derivation for line in block_lines(block))]
    return comments
