"""Frees the steps of a search that no clause rests on any more, by mark and compact."""

from mypy_extensions import i32, i64

from certlra.certificate.log import COMB, DERIVE, NO_STEP, ProofLog, StepId
from certlra.support.arrays import Stack


def compact(log: ProofLog, roots: Stack) -> None:
    """Keep the roots, the steps that are not transient, and all that those name.

    The steps that stay keep their numbers. `roots` is emptied.
    """
    for index in range(log.order.size):
        if not log.is_transient[log.order.at(index)]:
            roots.push(log.order.at(index))
    _mark(log, roots)
    order, large_numbers = log.order.items, log.large_numbers
    count, log.order.size, log.large_numbers = log.order.size, 0, []
    log.close()
    log.size = 0
    for index in range(count):
        step = order[index]
        if log.marks[step] == NO_STEP:
            log.unused.push(step)
        else:
            log.marks[step] = NO_STEP
            _slide(log, step)
            if large_numbers:
                _renumber_large_numbers(log, step, large_numbers)


def _mark(log: ProofLog, waiting: Stack) -> None:
    words, marks = log.words, log.marks
    while waiting.size > 0:
        step = waiting.pop()
        if step != NO_STEP and marks[step] == NO_STEP:
            marks[step] = i32(step)
            position, end = log.first_reference(step), log.end_of_references(step)
            while position < end:
                named = i64(words[position])
                if named != NO_STEP and marks[named] == NO_STEP:
                    waiting.push(named)
                position += log.stride(step)


def _slide(log: ProofLog, step: StepId) -> None:
    words, old, new = log.words, i64(log.starts[step]), log.size
    length = log.end(step) - old
    for offset in range(length):
        words[new + offset] = words[old + offset]
    log.size = new + length
    log.starts[step], log.ends[step] = i32(new), i32(log.size)
    log.order.push(step)


def _renumber_large_numbers(log: ProofLog, step: StepId, old: list[int]) -> None:
    if log.rule(step) == COMB or log.rule(step) == DERIVE:
        position = log.after_literals(step)
        while position < log.end(step):
            if log.word(position) & 1 == 1:
                log.large_numbers.append(old[log.word(position) >> 1])
                log.words[position] = i32(2 * len(log.large_numbers) - 1)
            position += log.stride(step)
