"""The search with no theory. A model must satisfy the clauses, and a refutation must replay."""

from hypothesis import given
from hypothesis import strategies as st

from certlra.cdcl.relevancy import NO_OWNER
from certlra.cdcl.search import Search
from certlra.cdcl.theory import Theory
from certlra.certificate.log import ASSUME, ProofLog
from certlra.certificate.trimming import TrimmedProof
from certlra.support.arrays import stack_of
from certlra.support.budget import Budget
from certlra.support.satisfiability import SATISFIABLE
from support.reaching import must_reach, reached


def replay(log, refutation):
    clauses = {}
    proof = TrimmedProof(log, refutation)
    log = proof.log
    for step in reversed(proof.steps.to_list()):
        clause = {log.word(i) for i in range(log.first_literal(step), log.after_literals(step))}
        if log.rule(step) != ASSUME:
            false, left = set(clause), None
            for position in range(log.after_literals(step), log.end(step)):
                left = clauses[log.word(position)] - false
                assert len(left) <= 1
                false |= {literal ^ 1 for literal in left}
            assert left == set()
        clauses[step] = clause
    assert clauses[proof.steps.at(0)] == set()


def given_step(log, clause):
    step = log.begin(ASSUME, len(clause))
    for word in [*clause, 0]:
        log.add(word)
    return step


@must_reach("sat", "unsat")
@given(st.randoms(use_true_random=True), st.integers(3, 60))
def test_random_clauses_added_in_rounds(random, count):
    log = ProofLog()
    search = Search(Theory(), log, Budget())
    search.deletion.next_reduction = 5
    for variable in range(count):
        search.add_variable(2 * variable)
    clauses = []
    for _ in range(5):
        search.backtrack(0)
        search.deletion.next_compaction = 0
        for _ in range(count):
            clauses.append(
                [random.randrange(2 * count) for _ in range(random.choice([2] + [3] * 20))]
            )
            stack = stack_of(clauses[-1])
            if search.add_clause(stack, given_step(log, clauses[-1])):
                search.decisions.relevancy.add_clause(stack, NO_OWNER)
        assumed = {
            literal: given_step(log, [literal]) for literal in random.sample(range(2 * count), 2)
        }
        if search.solve(assumed) == SATISFIABLE:
            proper = [c for c in clauses if not any(literal ^ 1 in c for literal in c)]
            assert all(any(map(search.is_true, clause)) for clause in proper)
            assert all(map(search.is_true, assumed))
            reached("sat")
        else:
            replay(log, search.refutation)
            reached("unsat")
