"""Writes the sections of a certificate, in the format of docs/certificates.md."""

from collections.abc import Iterator
from typing import Final, final

from librt.strings import BytesWriter, write_i16_le, write_i32_le
from librt.vecs import vec
from mypy_extensions import i16, i32, i64, u8

from certlra.certificate.log import ASSUME, COMB, DEFINE, DERIVE, StepId
from certlra.certificate.trimming import TrimmedProof
from certlra.support.arrays import Stack, WordMap
from certlra.terms.linear import Linear, TermIndex, variable
from certlra.terms.model import Call, Valuation
from certlra.terms.rational import WORD, ZERO, Rational
from certlra.terms.table import (
    AND,
    APPLICATION,
    AT_LEAST,
    AT_MOST,
    BOOL,
    CHOICE,
    CONGRUENCE,
    FALSE,
    FLOOR,
    ITE,
    NUMBER,
    TRUE,
    XOR,
    Form,
    TermLit,
    TermLit64,
    TermNode,
    Terms,
)

HEADER: Final = "certlra 1\n"
CHUNK_BYTES: Final = 1 << 16
STEPS_PER_DROP: Final = 200
RULE_NAMES: Final = [b"assume", b"define", b"comb", b"resolve", b"comb"]
GATE_NAMES: Final = {AND: b"and", XOR: b"xor", ITE: b"ite", CONGRUENCE: b"congruence"}
NEWLINE: Final = 10
SPACE: Final = 32
MINUS: Final = 45
DIGIT_ZERO: Final = 48
# The letters that names start with: f, s, t and u.
FUNCTION: Final = 102
SUM: Final = 115
TERM: Final = 116
ROUNDED_UP: Final = 117


def unknown_section(query: int) -> str:
    return f"query {query} unknown\nend\n"


def model_section(query: int, model: Valuation, assertions: list[TermLit]) -> Iterator[str]:
    yield f"query {query} sat\n"
    yield from value_lines(model, assertions)
    yield "end\n"


def refutation_section(
    query: int, terms: Terms, proof: TrimmedProof, claim: str = "unsat"
) -> Iterator[str]:
    """Yield the text in pieces that end with whole lines."""
    yield f"query {query} {claim}\n"
    yield from step_lines(terms, proof)
    yield "end\n"


def value_lines(model: Valuation, literals: list[TermLit], word: str = "value") -> Iterator[str]:
    """For the variables at or below some literals. A ray has only those that are not zero."""
    out, start, is_ray = _Text(), word.encode(), word != "value"
    entered: set[Call] = set()
    for index in model.terms.visit(literals, WordMap(0)):
        term = model.terms.items[index]
        if term.kind == BOOL and not is_ray:
            out.write(b"value true" if model.truths.get(index, False) else b"value false")
            out.end_with_symbol(term.name)
        elif term.kind == NUMBER:
            number = model.numbers.get(index, ZERO)
            if not is_ray or number.numerator != 0:
                out.write(start)
                out.fraction(number.numerator, number.denominator)
                out.end_with_symbol(term.name)
        elif term.kind == APPLICATION and (call := model.call(term)) not in entered:
            entered.add(call)
            out.write(f"entry {model.number(variable(index))} {call[1]}".encode())
            out.end_with_symbol(term.name)
        if len(out.encoded) >= CHUNK_BYTES:
            yield out.take()
    if len(out.encoded) > 0:
        yield out.take()


def step_lines(terms: Terms, proof: TrimmedProof) -> Iterator[str]:
    writer = _StepWriter(terms, proof)
    while writer.written < proof.steps.size:
        yield writer.next_chunk()


@final
class _Text:
    """Lines in the making. Each method that writes a word puts a space before it."""

    def __init__(self) -> None:
        self.encoded = BytesWriter()

    def take(self) -> str:
        text = self.encoded.getvalue().decode()
        self.encoded.truncate(0)
        return text

    def write(self, text: bytes) -> None:
        self.encoded.write(text)

    def end_line(self) -> None:
        self.encoded.append(NEWLINE)

    def end_with_symbol(self, name: str) -> None:
        if "\\" in name or "\n" in name:
            name = name.replace("\\", "\\\\").replace("\n", "\\n")
        self.write(b" |")
        self.write(name.encode())
        self.write(b"|\n")

    def name(self, letter: u8, index: i64) -> None:
        self.encoded.append(SPACE)
        self.encoded.append(letter)
        self.digits(index)

    def literal(self, literal: TermLit64) -> None:
        if literal <= FALSE:
            self.write(b" true" if literal == TRUE else b" false")
            return
        self.encoded.append(SPACE)
        if literal & 1:
            self.encoded.append(MINUS)
        self.encoded.append(TERM)
        self.digits(literal >> 1)

    def fraction(self, numerator: int, denominator: int) -> None:
        if denominator == 1 and -WORD < numerator < WORD:
            self.integer(numerator)
        else:
            self.write(f" {Rational(numerator, denominator)}".encode())

    def integer(self, number: i64) -> None:
        self.encoded.append(SPACE)
        if number < 0:
            self.encoded.append(MINUS)
        self.digits(abs(number))

    def digits(self, number: i64) -> None:
        """Two or four at a time, since they are most of a long certificate."""
        if number >= 10_000:
            self.digits(number // 10_000)
        if number >= 1000:
            quad = _two_digits(number // 100 % 100) | _two_digits(number % 100) << 16
            write_i32_le(self.encoded, i32(quad))
        elif number >= 10:
            if number >= 100:
                self.encoded.append(u8(DIGIT_ZERO + number // 100))
            write_i16_le(self.encoded, i16(_two_digits(number % 100)))
        else:
            self.encoded.append(u8(DIGIT_ZERO + number))


def _two_digits(number: i64) -> i64:
    """As little-endian text."""
    return (DIGIT_ZERO + number // 10) | (DIGIT_ZERO + number % 10) << 8


@final
class _StepWriter:
    """Declares each term just before the first step that needs it, as `t` and its index.

    The row of a negated integer atom is that of `s >= c + 1`, declared as `u` and the index.
    """

    def __init__(self, terms: Terms, proof: TrimmedProof) -> None:
        self.terms = terms
        self.proof = proof
        self.log = proof.log
        self.out = _Text()
        self.written: i64 = 0
        self.numbers = vec[i64]([0] * len(proof.last_use))  # of steps, in the certificate
        self.last_use = proof.last_use[:]
        self.declared = WordMap(0)
        self.declared.set(TRUE >> 1, 1)
        self.rounded_up = WordMap(0)
        self.finished = Stack()
        self.sums: i64 = 0
        self.constants: dict[int, int] = {}
        self.functions: dict[tuple[str, bool], int] = {}

    def next_chunk(self) -> str:
        steps = self.proof.steps
        while self.written < steps.size and len(self.out.encoded) < CHUNK_BYTES:
            self.written += 1
            self._step(steps.at(steps.size - self.written))
            if self.finished.size >= STEPS_PER_DROP:
                self.out.write(b"drop")
                while self.finished.size > 0:
                    self.out.integer(self.finished.pop())
                self.out.end_line()
        return self.out.take()

    def _step(self, step: StepId) -> None:
        log, out, rule = self.log, self.out, self.log.rule(step)
        first, middle = log.first_literal(step), log.after_literals(step)
        for position in range(first, middle):
            self._require(log.word(position))
        if rule == COMB and self.terms.has_integers:
            for position in range(first + 1, middle):
                self._require_row(log.word(position))
        if rule == DEFINE:
            self._require(2 * log.word(middle))
        self.numbers[step] = self.written
        out.write(RULE_NAMES[rule])
        self.out.integer(self.written)
        if rule == ASSUME:
            self.out.literal(log.word(first))
        elif rule == COMB or rule == DERIVE:
            self._comb(step, first, middle)
        elif rule == DEFINE:
            self.out.literal(2 * log.word(middle))
            out.write(b" :")
            self._clause(first, middle)
        else:
            self._clause(first, middle)
            self._hints(step, middle)
        out.end_line()

    def _require(self, literal: TermLit64) -> None:
        if self.declared.get(literal >> 1) == 0:
            for index in self.terms.visit([literal], self.declared):
                self._declare(index)

    def _require_row(self, literal: TermLit64) -> None:
        atom = self.terms.of(literal)
        if literal & 1 == 1 and atom.is_integer and self.rounded_up.get(literal) == 0:
            self.rounded_up.set(literal, 1)
            self.out.write(b"atom")
            self.out.name(ROUNDED_UP, literal >> 1)
            self._comparison(atom.form, b" >=", Rational(atom.bound.numerator + 1))
            self.out.end_line()

    def _row(self, literal: TermLit64) -> None:
        if literal & 1 == 1 and self.terms.of(literal).is_integer:
            self.out.name(ROUNDED_UP, literal >> 1)
        else:
            self.out.literal(literal)

    def _clause(self, first: i64, end: i64) -> None:
        for position in range(first, end):
            if self.log.word(position) != FALSE:
                self.out.literal(self.log.word(position))

    def _comb(self, step: StepId, first: i64, middle: i64) -> None:
        log, denominator = self.log, self.log.number(middle)
        if log.rule(step) == DERIVE:
            for position in range(middle + 1, log.end(step), 2):
                self.out.fraction(log.number(position + 1), denominator)
                self._reference(log.word(position), step)
        for offset in range(1, middle - first):
            self.out.fraction(log.number(middle + offset), denominator)
            self._row(log.word(first + offset))
        self.out.write(b" =>")
        self.out.literal(log.word(first))

    def _hints(self, step: StepId, start: i64) -> None:
        self.out.write(b" :")
        for position in range(start, self.log.end(step)):
            self._reference(self.log.word(position), step)

    def _reference(self, earlier: StepId, step: StepId) -> None:
        self.out.integer(self.numbers[earlier])
        if self.last_use[earlier] == step:
            self.last_use[earlier] = 0  # a step may name another twice
            self.finished.push(self.numbers[earlier])

    def _declare(self, index: TermIndex) -> None:
        term, out = self.terms.items[index], self.out
        if term.kind == BOOL or term.kind == NUMBER:
            out.write(b"bool" if term.kind == BOOL else b"int" if term.is_integer else b"real")
            out.name(TERM, index)
            out.end_with_symbol(term.name)
            return
        if term.is_atom():
            out.write(b"atom")
            out.name(TERM, index)
            sign = b" <=" if term.kind == AT_MOST else b" >=" if term.kind == AT_LEAST else b" ="
            self._comparison(term.form, sign, term.bound)
        elif len(term.branches) > 0:
            self._declare_numeric(index, term)
        else:
            out.write(GATE_NAMES[term.kind])
            out.name(TERM, index)
            for part in term.parts:
                out.literal(part)
        out.end_line()

    def _declare_numeric(self, index: TermIndex, term: TermNode) -> None:
        out = self.out
        sums = [self._sum(branch) for branch in term.branches if branch.lone_variable() == 0]
        sums.reverse()
        function = self._function(term) if term.kind == APPLICATION else 0
        out.write(b"ite" if term.kind == CHOICE else b"floor" if term.kind == FLOOR else b"apply")
        out.name(TERM, index)
        if term.kind == CHOICE:
            out.literal(term.parts[0])
        elif term.kind == APPLICATION:
            out.name(FUNCTION, function)
        for branch in term.branches:
            if lone := branch.lone_variable():
                out.name(TERM, lone)
            else:
                out.name(SUM, sums.pop())

    def _function(self, application: TermNode) -> int:
        key = application.name, application.is_integer
        if key not in self.functions:
            self.functions[key] = len(self.functions)
            self.out.write(b"intfun" if application.is_integer else b"realfun")
            self.out.name(FUNCTION, self.functions[key])
            self.out.end_with_symbol(application.name)
        return self.functions[key]

    def _comparison(self, form: Form, relation: bytes, bound: Rational) -> None:
        for position, index in enumerate(form.variables):
            self.out.fraction(form.coefficients[position], 1)
            self.out.name(TERM, index)
        self.out.write(relation)
        self.out.fraction(bound.numerator, bound.denominator)

    def _sum(self, term: Linear) -> int:
        """Its number. A whole constant is declared only once."""
        if term.is_constant() and term.denominator == 1:
            if term.constant in self.constants:
                return self.constants[term.constant]
            self.constants[term.constant] = self.sums
        out = self.out
        out.write(b"sum")
        out.name(SUM, self.sums)
        self.sums += 1
        if not term.is_constant():
            for index, coefficient in term.coefficients.items():
                out.fraction(coefficient, term.denominator)
                out.name(TERM, index)
        out.fraction(term.constant, term.denominator)
        out.end_line()
        return self.sums - 1
