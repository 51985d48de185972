"""The one case of a conjunction that Fourier-Motzkin has projected."""

from certlra.certificate.facts import EQUALS
from certlra.elimination.cases import Lemma, SolvedCase
from certlra.elimination.cube import MOST_CASES_IN_LEMMA
from certlra.elimination.fourier_motzkin import FourierMotzkin
from certlra.elimination.limits import limits_on, solved_for, value_between
from certlra.terms.linear import Linear, TermIndex, constant
from certlra.terms.rational import ZERO
from certlra.terms.table import TermLit


def case_of(elimination: FourierMotzkin, atoms: list[TermLit], rows: list[TermLit]) -> SolvedCase:
    """For one that kept its shadows, and went from the atoms to the rows with no contradiction."""
    terms, keep = elimination.prover.terms, elimination.keep
    lemmas: list[Lemma] = []
    values: dict[TermIndex, Linear] = {}
    gives, cases = atoms, 1
    for stage, (index, facts) in enumerate(elimination.stages):
        if index in keep:
            continue
        if facts[0].relation == EQUALS:
            value, ways = solved_for(index, facts[0].term), 1
        else:
            value, ways = value_between(terms, False, *limits_on(index, facts))
        if values and cases * ways > MOST_CASES_IN_LEMMA:
            lemmas.append(Lemma(elimination.shadows[stage], values, gives))
            values, gives, cases = {}, elimination.shadows[stage], 1
        values[index], cases = value, cases * ways
    settled = keep.union([index for index, _ in elimination.stages])
    vanished = [v for atom in atoms for v in terms.of(atom).form.variables if v not in settled]
    zeros: dict[TermIndex, Linear] = dict.fromkeys(vanished, constant(ZERO))
    return SolvedCase(rows, [*lemmas, Lemma(rows, values | zeros, gives)])
