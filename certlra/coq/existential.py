"""The proof that values exist which make some formulas true, from a model or along a ray."""

from fractions import Fraction

from certlra.analysis.claims import fraction
from certlra.certificate.reading import Section
from certlra.coq.data_module import DataModule
from certlra.coq.rays import Ray
from certlra.coq.reification import Reification
from certlra.coq.spelling import NOTATION
from certlra.coq.syntax import INTEGER, PROP, REAL, CoqFunction, CoqTerm
from certlra.terms.model import FunctionTable
from certlra.terms.rational import Rational

FIELDS = {REAL: "reals", INTEGER: "integers", PROP: "propositions"}


class Existence:
    def __init__(self, module: DataModule, section: Section, formulas: list[CoqTerm]) -> None:
        self.module = module
        self.section = section
        self.data = data = Reification(section.terms, module.statement.variables)
        data.add_functions(module.statement.functions)
        self.numeric = [variable for variable in data.positions if variable.sort != PROP]
        self.propositions = [variable for variable in data.positions if variable.sort == PROP]
        parts = NOTATION.listed("", [data.formula(formula, False) for formula in formulas])
        self.formula = module.define("formula", f"joined And {parts}")

    def at_model(self) -> str:
        module, model, tables = self.module, self.section.model, self.section.model.tables()
        module.needs.add("Models")
        start = self._model(
            {variable: fraction(model.number(variable.term)) for variable in self.numeric},
            {variable: model.truth(variable.literal) for variable in self.propositions},
        )
        entries = {i: _entries(tables.get(f.name, [])) for f, i in self.data.functions.items()}
        point = module.define("point", f"point_of {NOTATION.tree('', entries, '[]')} {start}")
        values = module.define("values", f"environment_at {point}")
        checked = module.computed(f"evaluated_at {point} {self.formula}", "(Some true)")
        proved = module.define("proved", f"satisfaction_at _ _ {checked}")
        return self._concluded(f"{module.name}.{values}", f"{module.name}.{proved}")

    def past_bounds(self, better: CoqTerm, optimum: CoqTerm | None) -> str:
        """With the objective, the left side of `better`, past any bound short of the optimum."""
        module, sort = self.module, self.module.statement.sort
        module.needs.add("Rays")
        ray = self._ray(Ray(self.section, optimum is None))
        relation = "Greater" if better.kind == ">" else "Less"
        objective = self.data.term(better.parts[0], sort)
        test = f"tends {ray} {self.formula} In{sort} {relation} {objective}"
        if optimum is None:
            theorem = "unbounded_real" if sort == REAL else "unbounded_whole"
            proof, given = f"{theorem} _ _ _ _ {module.computed(f'{test} None')}", "bound"
        else:
            written, value = self.data.term(optimum, REAL), _rational(optimum.term.offset())
            checked = module.computed(f"{test} (Some {value})")
            proof, given = f"approached _ _ _ _ {written} {value} eq_refl {checked}", "bound short"
        proved = module.define("proved", proof)
        values = module.define("values", f"environment_at (point_on {ray} n)", "n")
        start = f"intros {given}. destruct ({module.name}.{proved} {given}) as [n holds]."
        return f"{start}\n    {self._concluded(f'({module.name}.{values} n)', 'holds')}"

    def _ray(self, ray: Ray) -> str:
        numbers = {variable: ray.number(variable.term) for variable in self.numeric}
        truths = {variable: ray.truth(variable.literal) for variable in self.propositions}
        start = self._model({variable: pair[0] for variable, pair in numbers.items()}, truths)
        direction = self._model({variable: pair[1] for variable, pair in numbers.items()}, {})
        is_far = str(ray.is_far).lower()
        return self.module.define("ray", f"Build_ray {is_far} {start} {direction}")

    def _model(self, numbers: dict[CoqTerm, Fraction], truths: dict[CoqTerm, bool]) -> str:
        texts = {v: str(truths.get(v, False)).lower() for v in self.propositions}
        for v, value in numbers.items():
            texts[v] = _rational(value) if v.sort == REAL else NOTATION.whole(value.numerator)
        defaults = {REAL: "0%Q", INTEGER: "0%Z", PROP: "false"}
        trees = [NOTATION.tree("", self.data.placed(s, texts), d) for s, d in defaults.items()]
        return self.module.define("model", f"Build_model {' '.join(trees)}")

    def _concluded(self, values: str, proof: str) -> str:
        """The witnesses go into a lemma about any formula, as each would copy all of this one."""
        module, statement = self.module, self.module.statement
        witnesses = [INTEGER for _ in statement.domains]
        witnesses += [self._function(function) for function in statement.functions]
        witnesses += [f"({FIELDS[v.sort]} e {self.data.positions[v]})" for v in statement.variables]
        if not witnesses:
            return f"exact {proof}."
        lemma = module.lemma(
            "witnessed",
            f"(e : environment) (P : forall {module.binders}, Prop) :\n"
            f"  P {' '.join(witnesses)} ->\n  exists {module.binders}, P {module.arguments}",
            ["intros holds.", *[f"exists {witness}." for witness in witnesses], "exact holds."],
        )
        return f"refine ({module.name}.{lemma} {values} _ _). exact {proof}."

    def _function(self, function: CoqFunction) -> str:
        sorts = self.module.statement.functions[function]
        binders = " ".join(f"(a{i} : {sort})" for i, sort in enumerate(sorts))
        whole = f"@whole {self.module.field} "
        arguments = [f"{whole * (sort != REAL)}a{i}" for i, sort in enumerate(sorts)]
        result, position = (
            REAL if function.result == "Real" else INTEGER,
            self.data.functions[function],
        )
        value = f"(functions e In{result} {position} {NOTATION.listed('', arguments)} : {result})"
        return f"(fun {binders} => {'Z.lt 0 ' * (function.result == 'Bool')}{value})"


def _rational(value: Fraction | Rational) -> str:
    return f"(Qmake {NOTATION.whole(value.numerator)} {value.denominator})"


def _entries(table: FunctionTable) -> str:
    keys = [NOTATION.listed("", [*map(_rational, arguments)]) for arguments, _ in table]
    values = [_rational(value) for _, value in table]
    return NOTATION.listed(
        "", [NOTATION.pair("", *pair) for pair in zip(keys, values, strict=True)]
    )
