"""What `solve` adds to an answer on request: duals, a ray, an infeasible subset, a solution."""

from certlra.analysis.answers import REASONS
from certlra.analysis.sensitivity import Sensitivity
from certlra.analysis.snapshot import ASSERTION, Snapshot, snapshot_of
from certlra.analysis.subsets import Subset, infeasible_subset
from certlra.certificate.optima import ObjectiveEvidence
from certlra.cli.console import Console
from certlra.formats.output_file import OutputFile, spare
from certlra.formats.smtlib.operators import Value
from certlra.formats.smtlib.printing import printable
from certlra.formats.solution_file import INFEASIBLE_TEXT, solution_text
from certlra.formats.sources import Source
from certlra.session.answers import INTERRUPTED, TIMEOUT, Evidence
from certlra.session.certifier import READING, Certifier
from certlra.session.driver import Session
from certlra.support.budget import HeldInterrupt
from certlra.support.errors import GaveUpError, InputError, OutOfTimeError
from certlra.support.notation import Callable
from certlra.terms.linear import Linear
from certlra.terms.model import Valuation
from certlra.terms.objectives import APPROACHED, FEASIBLE, OPTIMAL, UNBOUNDED
from certlra.terms.rational import ONE, ZERO, Rational

WIDEST_COLUMN = 40  # a longer entry pushes aside the rest of its own line only
RAY_TITLES = {
    UNBOUNDED: "point + t * ray is a model for every large enough whole t",
    APPROACHED: "point + t * ray is a model for every small enough t > 0",
}
Table = dict[str, dict[str, Rational]]  # by name, and then by heading


class Reports:
    """`wanted` has the flags. The files are about the last query that has something for them."""

    def __init__(self, console: Console, certifier: Certifier, wanted: set[str]) -> None:
        self.console = console
        self.session: Session = console.session
        self.certifier = certifier
        self.wanted = wanted
        self.source: Source | None = None  # of any file but SMT-LIB, and of that if it is needed
        self.solution_path: str | None = None
        self.subset_paths: list[str] = []
        self.is_incomplete = False
        self._files: dict[str, OutputFile] = {}
        self._texts: dict[str, str] = {}

    def needs_source(self) -> bool:
        return not self.wanted.isdisjoint(("--duals", "--iis"))

    def open_files(self, *others: str | None) -> None:
        """Before any work, so that a bad path costs none."""
        for path in filter(None, [self.solution_path, *self.subset_paths]):
            spare(path, *others, *self._files)
            self._files[path] = OutputFile(path)

    def commit_files(self) -> None:
        for path, file in self._files.items():
            if path in self._texts:
                file.write(self._texts[path])
                file.commit()
            else:
                self.console.remark(f"note: there is nothing to write to {path}")

    def close_files(self) -> None:
        for file in self._files.values():
            file.close()

    def follow(self, evidence: Evidence | None) -> None:
        """After each answer."""
        model = None if evidence is None else evidence.result
        if self.solution_path is not None:
            self._note_solution(self.solution_path, evidence)
        if evidence is None:
            return
        for position, optimum in enumerate(evidence.optima, 1):
            if "--ray" in self.wanted and optimum.outcome in RAY_TITLES:
                self._print_ray(position, optimum)
        if not isinstance(model, Valuation):
            if "--iis" in self.wanted:
                self._attempt("irreducible subset", lambda: self._print_subset(evidence.core()))
        elif "--duals" in self.wanted:
            self._attempt("duals", lambda: self._print_sensitivity(evidence, model))

    def _attempt(self, subject: str, work: Callable[[], None]) -> None:
        """The answer stands, however this ends."""
        self.certifier.phase = f"finding the {subject}"
        try:
            with HeldInterrupt():
                work()
        except OutOfTimeError:
            self._note_stop(f"no {subject}", TIMEOUT)
        except GaveUpError as error:
            self._note_stop(f"no {subject}", str(error))
        except KeyboardInterrupt:
            self._note_stop(f"no {subject}", INTERRUPTED)
        self.certifier.phase = READING
        self.session.grant_grace()

    def _note_stop(self, loss: str, reason: str) -> None:
        self.is_incomplete = True
        self.certifier.was_interrupted |= reason == INTERRUPTED
        self._remark(f"{loss}: {REASONS.get(reason, reason)}")

    def _remark(self, text: str) -> None:
        self.console.remark(f"query {self.session.query}: {printable(text)}")

    def _snapshot(self, takes_notes: bool) -> Snapshot:
        assert self.source is not None
        return snapshot_of(self.source, self.session.query, self.session.solving, takes_notes)

    def _variables(self) -> dict[str, Value]:
        """By the names in the file, which a translation may have changed."""
        declared = self.session.context.declared()
        program = None if self.source is None else self.source.program
        names = declared if program is None else program.file_names()
        return dict(zip(names, declared.values(), strict=True))

    def _note_solution(self, path: str, evidence: Evidence | None) -> None:
        if evidence is None:
            return
        model = evidence.result
        if not isinstance(model, Valuation):
            self._texts[path] = INFEASIBLE_TEXT
            return
        value = model.number(evidence.objectives[0].term) if evidence.objectives else ZERO
        values = {
            name: model.number(term)
            if isinstance(term, Linear)
            else ONE
            if model.truth(term)
            else ZERO
            for name, term in self._variables().items()
        }
        try:
            self._texts[path] = solution_text(value, values)
        except ValueError as error:
            raise InputError(f"{path}: {error}") from None

    def _print_ray(self, position: int, optimum: ObjectiveEvidence) -> None:
        table: Table = {
            name: {"point": optimum.start.number(term), "ray": optimum.ray.number(term)}
            for name, term in self._variables().items()
            if isinstance(term, Linear)
        }
        text = "\n".join([RAY_TITLES[optimum.outcome], *self._lines("column", table)])
        self.console.show(text, {"objective": position, "ray": table}, table)

    def _print_sensitivity(self, evidence: Evidence, model: Valuation) -> None:
        snapshot, values = self._snapshot(True), self.session.context.declared_values(model)
        try:
            found = Sensitivity(snapshot, values.values())
        except ValueError as error:
            self._remark(f"warning: there are no rows to report, since {error}")
            return
        try:
            if evidence.optima:
                self._find_duals(found, evidence.optima[0].outcome)
        finally:  # the activities need no search
            self._print_tables(found, snapshot.file_names)

    def _find_duals(self, found: Sensitivity, outcome: str) -> None:
        if outcome not in (OPTIMAL, FEASIBLE):
            self._remark(f"there are no duals, since the objective is {outcome}")
        elif self.certifier.was_interrupted:
            raise KeyboardInterrupt
        else:
            try:
                found.find_duals(self.session.solving)
            except ValueError as error:
                self._remark(f"warning: there are no duals, since {error}")

    def _print_tables(self, found: Sensitivity, file_names: dict[str, str]) -> None:
        costs = found.reduced_costs
        rows: Table = {
            row.name: {"activity": row.activity} | ({} if costs is None else {"dual": row.dual()})
            for row in found.rows
            if not row.is_bound
        }
        columns: Table = {
            file_names.get(name, name): {"value": found.point.numbers[index]}
            | ({} if costs is None else {"reduced-cost": costs[name]})
            for name, index in found.columns.items()
        }
        record: dict[str, object] = {"rows": rows, "columns": columns}
        lines = self._lines("row", rows) + self._lines("column", columns)
        self.console.show("\n".join(lines) or "no rows and no columns", record, record)

    def _print_subset(self, core: list[int]) -> None:
        snapshot = self._snapshot(False)
        subset = infeasible_subset(snapshot, core)
        texts = subset.certificate.problem, subset.certificate.text
        self._texts |= dict(zip(self.subset_paths, texts, strict=False))
        title = "infeasible subset" if subset.reason else "irreducible infeasible subset"
        lines = [f"{title}: {len(subset.members):,} of {len(snapshot.places):,} constraints"]
        records: list[dict[str, object]] = []
        for member in subset.members:
            place = snapshot.places[member]
            kind = "" if place.kind == ASSERTION else f"{place.kind} "
            lines.append(printable(f"  line {place.line}: {kind}{place.text}"))
            records.append(vars(place) | {"needed": member in subset.models})
            if "--model" in self.wanted and member in subset.models:
                records[-1]["model"] = values = _model_without(member, subset, snapshot)
                pairs = [f"{name} = {self.console.value_text(v)}" for name, v in values.items()]
                lines.append(printable(f"    without it: {', '.join(pairs) or 'true'}"))
        record = {"iis": records, "irreducible": not subset.reason}
        models = [each.get("model") for each in records] if "--model" in self.wanted else None
        self.console.show("\n".join(lines), record, models)
        if subset.reason:
            count = len(subset.members) - len(subset.models)
            self._note_stop(f"{count:,} of these are not shown to be needed", subset.reason)

    def _lines(self, title: str, table: Table) -> list[str]:
        if not table:
            return []
        headings = [heading.replace("-", " ") for heading in next(iter(table.values()))]
        cells = [[title, *headings]] + [
            [printable(name), *map(self.console.value_text, figures.values())]
            for name, figures in table.items()
        ]
        widths = [min(WIDEST_COLUMN, max(map(len, column))) for column in zip(*cells, strict=True)]
        return ["  ".join(map(str.ljust, line, widths)).rstrip() for line in cells]


def _model_without(member: int, subset: Subset, snapshot: Snapshot) -> dict[str, Rational | str]:
    values = subset.models[member].items()
    return {snapshot.file_names.get(name, name): value for name, value in values}
