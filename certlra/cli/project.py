"""The project command."""

import argparse
import sys

from certlra.analysis.elimination import Eliminating, VerifiedClaims
from certlra.cli.progress import Progress
from certlra.formats.equivalence.printing import sorted_text
from certlra.formats.output_file import spare, write_whole
from certlra.formats.smtlib.symbols import DECLARED
from certlra.formats.sources import Source, load
from certlra.session.context import Context
from certlra.session.replay import before_first_query
from certlra.support.budget import Budget, HeldInterrupt
from certlra.support.errors import InputError


def project(options: argparse.Namespace) -> int:
    for path in [*(options.save or []), options.html]:
        spare(path, options.file)
    with Progress() as progress:
        budget = progress.budget(options.timeout)
        source = load(options.file, budget)
        context, problem = before_first_query(source, budget, admits_quantifiers=True)
        keep = _kept(options, source, context)
        if not context.stack.assertions and source.program is None:
            warning = "no assertion is in force at the first query, or at the end if there is none"
            progress.clear()
            print(f"warning: {source.name}: {warning}", file=sys.stderr)
        if options.html is not None:
            from certlra.explain.region import require_plane

            require_plane(context, keep)
        with HeldInterrupt():
            eliminating = Eliminating(source, context, keep, budget)
            progress.describe = eliminating.progress
            found = eliminating.run()
            if options.to == "smt2":
                text = _smtlib(found, options.witness)
            else:
                text = _textbook(found, options.witness, source, context, problem, budget)
    if options.html is not None:
        from certlra.explain.region import region_page

        write_whole(options.html, region_page(source.name, found, keep))
    if options.save:
        try:
            found.certificate.save(*options.save)
        except ValueError as error:
            raise InputError(f"--save: {error}") from None
    print(text)
    return 0


def _kept(options: argparse.Namespace, source: Source, context: Context) -> list[str]:
    """As the script spells them."""
    symbols = dict(zip(context.declared(), context.symbols.names_with_role(DECLARED), strict=True))
    flag, listed = ("--keep", options.keep)
    if listed is None:
        flag, listed = "--eliminate", options.eliminate or ""
    names = dict.fromkeys(filter(None, map(str.strip, listed.split(","))))
    for name in names:
        if name not in symbols:
            raise InputError(f"{flag}: {name!r} is not a variable of {source.name}")
    kept = list(names) if flag == "--keep" else [name for name in symbols if name not in names]
    for name in kept:
        if "|" in name:
            raise InputError(f"{name!r} cannot be kept: SMT-LIB has no way to write it")
    return [symbols[name] for name in kept]


def _smtlib(found: VerifiedClaims, shows_witness: bool) -> str:
    lines = [sorted_text(found.whole().result)]
    if shows_witness:
        from certlra.explain.witness import witness_definitions

        lines += witness_definitions(found.claims)
    return "\n".join(lines)


def _textbook(
    found: VerifiedClaims,
    shows_witness: bool,
    source: Source,
    context: Context,
    problem: str,
    budget: Budget,
) -> str:
    from certlra.explain.shadow import derivation_lines, result_text
    from certlra.explain.witness import witness_lines

    remarks = witness_lines(found.claims) if shows_witness else []
    if found.shadow is not None:
        remarks += derivation_lines(source, context, problem, found.shadow, budget)
    return result_text(found, remarks)
