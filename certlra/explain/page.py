"""Explanations as one web page, with no script and nothing to fetch."""

from html import escape
from pathlib import Path

from certlra.explain.drawing import figure
from certlra.explain.explanation import Explanation
from certlra.explain.extent import CUT_TEXT, EVERYTHING, PAGE, Extent, shortened, too_long
from certlra.explain.tree import Block
from certlra.explain.wording import PrintedRow
from certlra.formats.smtlib.printing import printable

OPEN_DEPTH = 3
HEAD = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
"""
COMB_COLUMNS = """<thead><tr><th class="right">multiplier</th><th colspan="3">premise</th>
<th class="origin">from</th></tr></thead>"""


def page(name: str, explanations: list[Explanation], extent: Extent = PAGE) -> str:
    body = "\n".join(_section(explanation, extent) for explanation in explanations)
    if "..." in body and extent != EVERYTHING:
        body += f"\n<p>{CUT_TEXT}</p>"
    return document(name, body)


def document(name: str, body: str) -> str:
    title, style = escape(printable(name)), Path(__file__).with_suffix(".css").read_text()
    head = f"{HEAD}<title>{title}</title>\n<style>\n{style}</style></head>"
    return f"{head}\n<body><h1>{title}</h1>\n{body}\n</body></html>\n"


def _section(explanation: Explanation, extent: Extent) -> str:
    standing = escape(explanation.standing())
    verified = f", {standing}" if explanation.is_proved() else f" ({standing})"
    objective = f"{escape(explanation.objective)}: " if explanation.objective else ""
    parts = [f"<h2>Query {explanation.query}: {objective}{explanation.answer}{verified}</h2>"]
    if explanation.picture is not None:
        parts.append(figure(explanation.picture))
    if 0 < len(explanation.blocks) <= extent.blocks:
        parts += ["<h3>Proof</h3>", _tree(explanation.blocks)]
    elif explanation.summary:
        parts.append(f"<p>{too_long(explanation.summary)}</p>")
    evaluations = [
        f"{e.origin}  \u27f6  "
        + (", ".join(shortened(e.comparisons, extent.comparisons)) or "true")
        for e in explanation.evaluations
    ]
    for title, items, most in (
        ("It rests on", explanation.core, extent.conflict_lines),
        (explanation.model_title(), explanation.values, extent.lines),
        ("Each constraint holds", evaluations, extent.lines),
        ("Equalities that hold in every model", explanation.equalities, extent.lines),
    ):
        if items:
            listed = "".join(
                f"<li><code>{escape(item)}</code></li>" for item in shortened(items, most)
            )
            parts.append(f"<h3>{title}</h3><ul>{listed}</ul>")
    return "\n".join(parts + [f"<p>{escape(note)}</p>" for note in explanation.notes])


def _tree(blocks: list[Block]) -> str:
    """The blocks come in the order of a walk, so each closes those at its own depth or deeper."""
    parts, depth = [], -1
    for block in blocks:
        parts.append("</details>" * (depth - block.depth + 1))
        depth = block.depth
        parts.append(
            f"<details{' open' if depth < OPEN_DEPTH else ''}><summary>Step {block.number}: "
        )
        parts.append(f"<code>{escape(block.statement)}</code>, {escape(block.reason)}</summary>")
        parts.append(_table(block))
    return "".join(parts) + "</details>" * (depth + 1)


def _table(block: Block) -> str:
    def cells(first: str, row: PrintedRow, origin: str) -> str:
        columns = [("", row.left)]
        if block.total is not None:
            columns = [("right", first), ("right", row.left), ("", row.relation), ("", row.right)]
        columns.append(("origin", origin))
        return "<tr>" + "".join(f'<td class="{c}">{escape(t)}</td>' for c, t in columns) + "</tr>"

    body = "".join(
        cells(f"{line.multiplier} \u00d7", line.row, line.origin) for line in block.lines
    )
    if block.total is not None:
        total = cells("sum", block.total, f"with slack {block.slack}")
        body = f"{COMB_COLUMNS}{body}<tfoot>{total}</tfoot>"
    return f'<div class="scrolls"><table>{body}</table></div>\n'
