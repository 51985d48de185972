"""Deferred steps, trimming and compaction."""

from certlra.certificate.compaction import compact
from certlra.certificate.log import COMB, DEFINE, RESOLVE, LazyProver, ProofLog
from certlra.certificate.trimming import TrimmedProof
from certlra.support.arrays import stack_of
from certlra.terms.rational import Rational


def record(log, step):
    middle = log.after_literals(step)
    literals = [log.word(position) for position in range(log.first_literal(step), middle)]
    read = log.number if log.rule(step) == COMB else log.word
    return log.rule(step), literals, [read(position) for position in range(middle, log.end(step))]


def records(proof):
    return [record(proof.log, step) for step in reversed(proof.steps.to_list())]


class Recorder(LazyProver):
    def __init__(self, log):
        self.log, self.asked = log, []

    def prove(self, key):
        self.asked.append(key)
        return self.log.define(key, [2 * key])


def test_a_deferred_step_is_proved_once_and_only_if_it_is_used():
    log = ProofLog()
    prover = Recorder(log)
    number = log.enlist(prover)
    _, used = log.defer(number, 5), log.defer(number, 7)
    refutation = log.resolve([], [used, used])
    for _ in range(2):
        assert records(TrimmedProof(log, refutation)) == [
            (DEFINE, [14], [7]),
            (RESOLVE, [], [0, 0]),
        ]
    assert prover.asked == [7]


def test_equal_definitions_are_copied_once():
    log = ProofLog()
    hints = [log.define(3, [6, 8]), log.define(3, [6, 8]), log.define(4, [6, 8])]
    assert records(TrimmedProof(log, log.resolve([], hints)))[-1] == (RESOLVE, [], [0, 0, 1])


def test_only_a_step_whose_one_use_is_as_a_last_hint_is_absorbed():
    log = ProofLog()
    a, b, c = (log.define(term, [2 * term]) for term in (1, 2, 3))
    early, last = log.resolve([10], [a, b]), log.resolve([12], [b, c])
    assert records(TrimmedProof(log, log.resolve([], [early, last])))[2:] == [
        (RESOLVE, [10], [0, 1]),
        (DEFINE, [6], [3]),
        (RESOLVE, [], [2, 1, 3]),
    ]
    assert records(TrimmedProof(log, log.resolve([], [last, last])))[-1] == (RESOLVE, [], [2, 2])


def test_compaction_keeps_what_is_named_and_reuses_the_rest():
    log = ProofLog()
    lasting = log.define(1, [2])
    log.makes_transient = True
    sizes = []
    for number in range(50):
        log.comb([4], [Rational(3**50 + number)], 1)
        named = log.comb([6], [Rational(7**50 + number)], 1)
        root = log.resolve([8], [lasting, named])
        compact(log, stack_of([root]))
        assert record(log, lasting) == (DEFINE, [2], [1])
        assert record(log, named) == (COMB, [1, 6], [1, 7**50 + number])
        assert record(log, root) == (RESOLVE, [8], [lasting, named])
        sizes.append((log.size, len(log.starts), len(log.large_numbers)))
    assert set(sizes) == {sizes[0]}
