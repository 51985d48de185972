"""The export command."""

import argparse
import sys

from certlra.analysis.answers import (
    certificate_for,
    grouped_sections,
    read_sections,
    sections_by_query,
)
from certlra.formats.output_file import spare, write_whole
from certlra.formats.sources import Source, load
from certlra.session.answers import Evidence
from certlra.session.context import Context
from certlra.session.replay import queries
from certlra.support.budget import Budget
from certlra.support.errors import InputError, SelfCheckError

CONSTANT_WARNING = (
    "warning: {}: VIPR has no constant in an objective, so the export leaves out {}. "
    "Add that to any value which the file gives."
)
FOREIGN_TERM_WARNING = (
    "warning: {}: it defines a numeric term that is not in the problem, which Coq's checker "
    "cannot follow. The problem is solved again, and the export has that proof."
)


def export(options: argparse.Namespace) -> int:
    spare(options.output, options.file, options.certificate)
    budget = Budget(options.timeout)
    source = load(options.file, budget)
    if options.to == "coq":
        write_whole(
            options.output, coq_export(source, options.certificate, options.library, budget)
        )
    else:
        write_whole(options.output, vipr_export(source, options.certificate, budget))
    return 0


def coq_export(source: Source, certificate: str | None, is_installed: bool, budget: Budget) -> str:
    from certlra.coq.steps import ForeignTermError

    def decide(context: Context) -> Evidence:
        context.solver.finds_strides = False
        return context.decide()

    if certificate:
        try:
            text = certificate_for(source, certificate, budget)
            return _coq_text(source, text, is_installed, budget)
        except ForeignTermError:
            print(FOREIGN_TERM_WARNING.format(certificate), file=sys.stderr)
    return _coq_text(source, certificate_for(source, None, budget, decide), is_installed, budget)


def _coq_text(source: Source, text: str, is_installed: bool, budget: Budget) -> str:
    from certlra.coq.library import preamble
    from certlra.coq.reading import written_queries
    from certlra.coq.theorems import Theorem

    groups, parts, modules = grouped_sections(text), [], set[str]()
    for number, (written, group) in enumerate(
        zip(written_queries(source, budget), groups, strict=True), 1
    ):
        name = "answer" if len(groups) == 1 else f"answer_{number}"
        theorem = Theorem(name, written, read_sections(written.context, group), source.name)
        parts.append(theorem.text())
        modules |= theorem.module.needs
    return preamble(is_installed, modules) + "".join(parts)


def vipr_export(source: Source, certificate: str | None, budget: Budget) -> str:
    from certlra.vipr.checking import check_vipr
    from certlra.vipr.rows import Rows
    from certlra.vipr.writing import sole_objective, vipr_text

    def decide(context: Context) -> Evidence:
        context.solver.keeps_rows = True
        return context.decide()

    # What VIPR cannot state is refused before any time goes into solving it.
    shifts = []
    for context in queries(source, budget, takes_notes=True):
        objective = sole_objective(source.name, context)
        Rows(source.name, context).sparse(objective.term)
        shifts.append(objective.term.offset())
    if len(shifts) != 1:
        found = "several" if shifts else "none"
        raise InputError(f"{source.name}: a VIPR file is about one query, and this has {found}")
    text = certificate_for(source, certificate, budget, decide)
    (written,) = [
        vipr_text(source.name, *query) for query in sections_by_query(source, text, budget)
    ]
    outcome, detail = check_vipr("<export>", written)
    if outcome != "verified":
        raise SelfCheckError(f"the export did not verify, which is a bug in certlra: {detail}")
    if shifts[0].numerator != 0:
        print(CONSTANT_WARNING.format(source.name, shifts[0]), file=sys.stderr)
    return written
