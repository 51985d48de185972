"""The proof that some formulas imply a goal for all values, from a refutation."""

from certlra.certificate.reading import Section
from certlra.coq.data_module import DataModule
from certlra.coq.functions import Abstraction
from certlra.coq.printing import Printer
from certlra.coq.reification import Reification
from certlra.coq.spelling import NOTATION
from certlra.coq.steps import CoqRefutation
from certlra.coq.syntax import CoqTerm
from certlra.formats.smtlib.operators import Operators

PIECE = 100  # hypotheses in one definition


def implication(
    module: DataModule,
    operators: Operators,
    section: Section,
    formulas: list[CoqTerm],
    goal: CoqTerm,
) -> str:
    plain = Abstraction(operators, Printer(module.statement, module.names), [*formulas, goal])
    plain.add_congruences(section)
    data = Reification(operators.terms, list(plain.texts))
    hypotheses = [lemma for lemma, _ in plain.lemmas] + [plain.copies[f] for f in formulas]
    checked = _refuted(module, section, data, hypotheses, plain.copies[goal])
    environment = f"(environment_of {' '.join(data.environment(plain.texts))})"
    if not plain.lemmas and not plain.elements:
        proved = module.define("proved", f"soundness _ _ _ {checked} {environment}", module.binders)
        return f"exact {module.name}.{proved}."
    module.needs.add("Codes")
    with module.section():
        codings = plain.codings(module)
        binders = " ".join(f"({name} : {kind})" for name, kind, _ in codings)
        names = " ".join(name for name, _, _ in codings)
        values = module.define("values", environment, binders)
        # Apart from the lemmas, which then meet types with no hole. Coq compares those quickly.
        proved = module.define("proved", f"soundness _ _ _ {checked} ({values} {names})", binders)
        lemmas = "".join(f"\n  {proof}" for _, proof in plain.lemmas)
        proved = module.define("proved", f"{proved} {names}{lemmas}", binders)
        given = " ".join(f"h{i}" for i in range(len(formulas)))
        proof = f"{module.name}.{proved} {module.arguments} {names} {given}"
        for name, _, lemma in codings:
            assumed = module.define("coded", lemma)
            proof = f"{module.name}.{assumed} {module.arguments} (fun {name} => {proof})"
    return f"exact (fun {module.arguments} {given} => {proof})."


def _refuted(
    module: DataModule,
    section: Section,
    data: Reification,
    hypotheses: list[CoqTerm],
    goal: CoqTerm,
) -> str:
    refutation = CoqRefutation(data)
    written = [refutation.hypothesis(formula) for formula in hypotheses]
    lists = NOTATION.in_pieces("hypothesis", written, PIECE)
    given = [module.define("hypotheses", piece, ": list hypothesis") for piece in lists]
    conclusion = refutation.hypothesis(goal, is_denied=True)
    table, steps = refutation.pieces(section)
    certificate = refutation.certificate(
        [module.define("table", piece, ": list formula") for piece in table],
        [module.define("steps", piece, ": list step") for piece in steps],
    )
    return module.computed(
        f"proves (concat {NOTATION.listed('', given)}) {conclusion} {certificate}"
    )
