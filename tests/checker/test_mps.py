"""The formulas that the checker finds in an MPS file, and the files that it refuses."""

from itertools import product

import pytest

from certlra_check import InputError, Script
from certlra_check.kernel.nodes import And, AtMostZero, NumericVariable
from support.programs import FIXED, mps

MARKED = "m 'marker' 'intorg';x c 1 r 1;m 'marker' 'intend'"
# In the fixed columns, its right side would belong to a set named "r 1", and r would have none.
BOTH_WAYS = """\
ROWS
 N  c
 L  r
COLUMNS
    x         c                    1   r                    1
RHS
    r 1       c                    0
ENDATA
"""
THREE = "x c 1 r 1;y r 1;z r 1"


def stated(name, text):
    """The formulas and the objective, apart from the numbers of their nodes."""

    def form(form):
        named = {terms.node(m.unknown): m.coefficient for m in form.monomials}
        return frozenset(named.items()), form.constant, form.denominator

    def formula(number):
        match terms.node(abs(number)):
            case And(parts=parts):
                return number > 0, frozenset(map(formula, parts))
            case AtMostZero(form=linear):
                return number > 0, form(linear)

    (query,) = Script(name).queries(text)
    terms, (objective,) = query.problems[0].terms, query.problems[0].objectives
    return set(map(formula, query.problems[0].formulas)), form(objective.form), objective.maximises


@pytest.mark.parametrize(
    ("text", "formulas"),
    [
        (mps("E r", rest="RHS;b r 2e2"), "(= x 200)(>= x 0)"),
        (mps("E r", rest="RANGES;b r -1"), "(>= x -1)(<= x 0)(>= x 0)"),
        (mps("E r", rest="RANGES;b r 1"), "(<= x 1)(>= x 0)"),
        (mps("G r", rest="RHS;b r 0.5;RANGES;b r 0.25"), "(>= x 0.5)(<= x 0.75)(>= x 0)"),
        (mps(rest="RHS;b r 0.5;b r 0.50"), "(<= x 0.5)(>= x 0)"),
        (mps("N r", rest="BOUNDS;PL b x"), "(>= x 0)"),
        (mps("N r", rest="BOUNDS;UP x 1;LO X x 1"), "(<= x 1)(>= x 0)"),
        (mps(columns="x\xa0c\xa01\xa0r\xa01"), "(<= x 0)(>= x 0)"),
        (BOTH_WAYS, "(<= x 1)(>= x 0)"),
        (mps("G r", rest="RANGES;b r -1;BOUNDS;FR x"), "(<= x 1)(>= x 0)"),
        (mps("N r", rest="BOUNDS;UP b x -1"), "(<= x -1)"),
        (mps(rest="RHS;r 1;c 0 r 1;X r 2"), "(<= x 1)(>= x 0)"),
        (mps(rest="RHS;b r 1 c 0;b r 1;r 2;d r 3 c 0"), "(<= x 1)(>= x 0)"),
        (mps("L r;L s", "x c 1 r 1;x s 2", "RHS;r 1;s 8"), "(<= x 1)(<= x 4)(>= x 0)"),
        (mps("N r", rest="BOUNDS;UP a x 1;LO b x 5;LO x 6"), "(<= x 1)(>= x 0)"),
        (mps("N r", "x c 1;y r 1", "BOUNDS;UP x 1;FR y"), "(<= x 1)(>= x 0)"),
        (mps(rest=f"RHS;b r 1.{'0' * 20}1"), f"(<= x 1.{'0' * 20}1)(>= x 0)"),
        (mps(columns="x c 1\t$\tr 1", rest="RHS;b r -1 \n  "), "(and false)(>= x 0)"),
    ],
)
def test_formulas(text, formulas):
    script = "(declare-const x Real)" + formulas.replace("(", "(assert (").replace(")", "))")
    assert stated("problem.mps", text) == stated("problem", script + "(minimize x)(check-sat)")


def holds(terms, formula, point):
    match terms.node(abs(formula)):
        case And(parts=parts):
            truth = all(holds(terms, part, point) for part in parts)
        case AtMostZero(form=form):
            parts = [m.coefficient * point[terms.node(m.unknown).name] for m in form.monomials]
            truth = sum(parts) + form.constant <= 0
    return truth == (formula > 0)


def free(rest, rows="N r", names="xyz"):
    """Three columns with no bounds, whose sum is the row r."""
    columns = ";".join(f"{name} r 1" for name in names)
    return mps(rows, columns, ";".join(["BOUNDS", *[f"FR b {name}" for name in names], rest]))


def at_most_one(*values):
    return sum(value != 0 for value in values) <= 1


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        *[
            (free("", f"N s;{section};{kind} r"), meaning)
            for section in ["LAZYCONS", "USERCUTS"]
            for kind, meaning in [
                ("L", lambda x, y, z: x + y + z <= 0),
                ("G", lambda x, y, z: x + y + z >= 0),
                ("E", lambda x, y, z: x + y + z == 0),
            ]
        ],
        (free("", "L r").replace(" L r", "lazycons  3\n L r"), lambda x, y, z: x + y + z <= 0),
        (free("") + "ENDATA\nRHS is b\n RHS\nIMPORTANCES\nx 2\x01\n", lambda x, y, z: True),
        (free("UP b z 1", names="xy"), lambda x, y, z: 0 <= z <= 1),
        (free("LO b z 0.5", names="xy"), lambda x, y, z: z >= 0.5),
        (free("LO b z 1;SC b z 1.5", names="xy"), lambda x, y, z: z == 0 or 1 <= z <= 1.5),
        (free("LO b z 1;SC b z 1e30", names="xy"), lambda x, y, z: z == 0 or z >= 1),
        (free("SC b z 1", names="xy"), lambda x, y, z: 0 <= z <= 1),
        (free("SC b z -1", names="xy"), lambda x, y, z: z == 0 or z <= -1),
        (
            free("INDICATORS;IF r x 1", "L r"),
            lambda x, y, z: x == 0 or (x == 1 and x + y + z <= 0),
        ),
        (
            free("RANGES;b r 1;INDICATORS;if r y 0.0", "G r"),
            lambda x, y, z: y == 1 or (y == 0 and 0 <= x + z <= 1),
        ),
        (free("SOS;S1 s;x 1;y 1;z 2"), at_most_one),
        (free("SOS;s1 SOS s 9;s x 1;s y 2;z 3"), at_most_one),
        (free("SOS;S1 SOS;SOS x 1;y 2"), lambda x, y, z: at_most_one(x, y)),
        (free("SOS;S1 SOS s;s x 1;y 2"), lambda x, y, z: at_most_one(x, y)),
        (free("SOS;S1 s 9;s x 1;y 2"), lambda x, y, z: at_most_one(x, y)),
        (free("SOS;S1 S2; S2 x 1;y 2"), lambda x, y, z: at_most_one(x, y)),
        (free("SOS; S2; x; y; z"), lambda x, y, z: at_most_one(x, z)),
        (free("SOS;S2 s;x 10;y 9;z 9.5"), lambda x, y, z: at_most_one(x, y)),
        (free("SOS;S2 s;S1 t;x 1"), lambda x, y, z: True),
        (
            free("SOS;S1 s;x 1;y 2;S1 t 1;y 1;z 2"),
            lambda x, y, z: at_most_one(x, y) and at_most_one(y, z),
        ),
        (free("GENCONS;MAX g; x; y; z"), lambda x, y, z: x == max(y, z)),
        (free("GENCONS;max g; x; 1; y"), lambda x, y, z: x == max(y, 1)),
        (free("GENCONS;MIN g; z; x; y; .5"), lambda x, y, z: z == min(x, y, 0.5)),
        (free("GENCONS;MIN g; z; -1"), lambda x, y, z: z == -1),
        (free("GENCONS;ABS g; x; y;ABS h; z; y"), lambda x, y, z: x == z == abs(y)),
        (free("GENCONS;AND g; x; y; z"), lambda x, y, z: {y, z} <= {0, 1} and x == y * z),
        (free("GENCONS;OR g; x; y; z"), lambda x, y, z: {y, z} <= {0, 1} and x == (y or z)),
    ],
)
def test_the_points_that_a_file_allows(text, meaning):
    problem = next(Script("problem.mps").queries(text)).problems[0]
    for values in product([-2, -1, 0, 0.5, 1, 1.5, 2], repeat=3):
        point = dict(zip("xyz", values, strict=True))
        found = all(holds(problem.terms, formula, point) for formula in problem.formulas)
        assert found == meaning(*values), point


@pytest.mark.parametrize("kind", [1, 2])
@pytest.mark.parametrize("size", range(1, 9))
def test_an_ordered_set_of_each_size(kind, size):
    names = "defghijk"[:size]
    text = free(f"SOS;S{kind} s;" + ";".join(f" {name}" for name in names), names=names)
    problem = next(Script("problem.mps").queries(text)).problems[0]
    for values in product([0, -1], repeat=size):
        places = [place for place, value in enumerate(values) if value]
        point = dict(zip(names, values, strict=True))
        found = all(holds(problem.terms, formula, point) for formula in problem.formulas)
        assert found == (not places or places[-1] - places[0] < kind)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        (
            free("SOS;S1 s;  S1 1;y 2;S1 t;y 1;z 2", names=["S1", "y", "z"]),
            free("SOS;S1 s;  S1 1;y 2;S1 t;y 1;z 2", names=["S1", "y", "z"]).replace(
                " S1 t", "SOS\n  S1 1"
            ),
        ),
        (
            mps("N r", rest="BOUNDS;LO b x 2;SI b x 3"),
            mps("N r", MARKED, "BOUNDS;LO b x 2;SC b x 3"),
        ),
        (mps(rest="BOUNDS;BV b x"), mps(columns=MARKED)),
        (mps(rest="BOUNDS;UP y 1"), mps(columns="x c 1 r 1;y c 0", rest="BOUNDS;UP y 1")),
    ],
)
def test_two_ways_to_say_one_thing(text, same):
    assert stated("problem.mps", text) == stated("problem.mps", same)


def test_the_fixed_columns_are_tried_before_spaces_alone():
    """The no-break space rules out the first layout, and both of the others fit."""
    text = BOTH_WAYS.replace("    x  ", "    x\xa0y")
    script = "(declare-const |x\xa0y| Real)(assert (<= |x\xa0y| 0))(assert (>= |x\xa0y| 0))"
    assert stated("problem.mps", text) == stated(
        "problem", script + "(minimize |x\xa0y|)(check-sat)"
    )


def test_a_name_may_hold_a_no_break_space():
    text = mps(columns="a\xa0b c 1 r 1", rest="RHS;b r 2")
    script = "(declare-const |a\xa0b| Real)(assert (<= |a\xa0b| 2))(assert (>= |a\xa0b| 0))"
    assert stated("problem.mps", text) == stated(
        "problem", script + "(minimize |a\xa0b|)(check-sat)"
    )


@pytest.mark.parametrize(
    "text",
    [
        mps(columns=MARKED),
        FIXED.replace("COLUMNS\n", "COLUMNS\n M 'marker' 'INTORG'\n").replace(
            "RHS", " M 'MARKER' 'INTEND'\nRHS"
        ),
        FIXED.replace("COLUMNS\n", "OBJSENSE\n MAX\nCOLUMNS\n M 'MARKER' 'INTORG'\n"),
    ],
)
def test_markers_in_any_case_and_column(text):
    terms = next(Script("problem.mps").queries(text)).problems[0].terms
    nodes = [terms.node(number + 1) for number in range(terms.size())]
    assert [node.is_integer for node in nodes if isinstance(node, NumericVariable)] == [True]


@pytest.mark.parametrize(
    "text",
    [
        *[mps(columns=f"x c {word}") for word in ["x1", ".", "-", "e1", ".e1", "1ex", "1e+"]],
        *[
            mps(columns=line)
            for line in ["m 'MARKER' 'INTORG' x", "L s", "MAX x", "x c 1;UP x 1 1"]
        ],
        *[mps(rest=f"RHS;{line}") for line in ["b", " b", "r 1 r 1 r 1", "m 'MARKER' 'INTORG'"]],
        *[
            mps(rest=f"BOUNDS;{line}")
            for line in ["UP x", " FR", "UP a b x 1", "UP x INF0", "UP x -1e30"]
        ],
        *[mps(head=f"OBJSENSE {words}") for words in ["MAX MIN", "MAXI", "MAXIMIXE"]],
        mps("L r s"),
        mps("L r; MAX"),
        mps("L r;FR x", "x c 1").replace("ROWS", "COLUMNS\nROWS"),
        mps(columns="x c 1;FR x"),
        mps(head="OBJNAME c c"),
        mps(rest="RHSX"),
        mps(columns="Mx c 1").replace(" Mx", "Mx"),
        *[mps() + f"{line}\n" for line in ["RHS", "name more", "a note\nQSECTION c", "SOS"]],
        *[
            mps() + f"{section}\n"
            for section in [
                "QUADOBJ",
                "QMATRIX",
                "QCMATRIX r",
                "CSECTION",
                "PWLOBJ",
                "SETS",
                "SCENARIOS 1",
            ]
        ],
        pytest.param(mps(columns="x c " + "1" * 100_001), id="too many digits"),
        *[mps(columns=f"x{character} c 1") for character in "\x00\x08\x0e\x1b\x7f\u200b\ufeff"],
        *[mps(f"L r;{section};N s") for section in ["LAZYCONS", "USERCUTS"]],
        *[
            mps().replace("COLUMNS", f"{line}\nCOLUMNS")
            for line in ["LAZYCONS 4", "LAZYCONS 10", "USERCUTS 1"]
        ],
        *[
            mps(rest=f"BOUNDS;{lines}")
            for lines in [
                *["MI x 0", "UP b x 1;UP b 5", "UP a x 1;UP b y 1"],
                *["SC b x 0", "SI b x 0.0", "SC b x", "UP b x 3;SC b x 4"],
            ]
        ],
        *[
            mps(rest=f"INDICATORS;{lines}")
            for lines in [
                *["IF c x 1", "IF s x 1", "IF r y 1", "IF r x 2", "IF r x -1", "IF r x 0.5"],
                *["IF r x", "IF r x 1 1", "ON r x 1", "IF r x 1;IF r x 1"],
            ]
        ],
        mps(rest="BOUNDS;IF r x 1"),
        *[
            mps(columns=THREE, rest=f"SOS;{lines}")
            for lines in [
                *["x 1", "S3 s;x 1", "S1 s;w 1", "S1 s; w", "S1 s;x one", "S1 s;t x 1"],
                *[
                    "S1 s;x 1 2",
                    "S1 s;s x 1 2",
                    "S1 s;s x",
                    "S1 s;x 1;x 2",
                    "S1 s;x 1; y",
                    "S1 s; x; x",
                ],
                *["S2 s;x 1;y 1.0", "S1 s;SOS;x 1", "S1 SOS s;SOS x 1", "S1 s t 1;t x 1"],
                *["S1 S2;S2 x 1", " S1;X x 1"],
            ]
        ],
        *[mps(columns="S1 c 1", rest=f"SOS;S1 s;{line}") for line in ["S1 1", "S1 -.5", "S1 t 1"]],
        mps().replace("ENDATA", "SOS S1 s\nENDATA"),
        FIXED.replace("ENDATA", "SOS\n S1 a name that is too long\nENDATA"),
        *[
            mps(columns=THREE, rest=f"GENCONS;{lines}")
            for lines in [
                *[" x", "MAX g", "MAX g; x", "PWL g; x; y", "MAX g h; x; y", "MAX g; x;y z"],
                *["MAX g; x; w", "MAX g; 1; x; y", "MAX g; x; 1e20", "MIN g; x; y; -1e30"],
                *["ABS g; x; y; z", "ABS g; x; 1", "AND g; x; y; 1", "OR g; x; 0"],
                "MAX g; x; y;GENCONS; z",
            ]
        ],
        FIXED.replace("   2\n", "   2 3\n"),
    ],
)
def test_refused(text):
    with pytest.raises(InputError, match=r"^problem.mps:\d+: "):
        list(Script("problem.mps").queries(text))


@pytest.mark.parametrize(
    "character", [*map(chr, [*range(9), *range(14, 32), 127]), *"\u200b\u200e\u202e\u2060"], ids=ord
)
def test_an_invisible_character_is_refused_in_a_name(character):
    with pytest.raises(InputError, match="invisible"):
        list(Script("problem.mps").queries(mps(columns=f"a{character}b c 1 r 1")))


def test_a_name_with_a_no_break_space_may_hold_any_visible_character():
    name = "X\xa0b"
    assert stated("problem.mps", mps(columns=f"{name} c 1 r 1"))[2] is False


@pytest.mark.parametrize("word", ["MIN", "MINIMIZE", "MINIMISE", "MAX", "MAXIMIZE", "MAXIMISE"])
def test_each_word_for_a_sense(word):
    assert stated("problem.mps", mps(head=f"OBJSENSE {word}"))[2] == word.startswith("MAX")


@pytest.mark.parametrize("level", "123")
def test_each_level_of_lazy_constraints(level):
    text = mps("L r;LAZYCONS;G s", "x c 1 r 1;x s 2")
    hinted = text.replace("LAZYCONS", f"LAZYCONS {level}")
    assert stated("problem.mps", hinted) == stated("problem.mps", text)


@pytest.mark.parametrize(
    ("bound", "same"),
    [
        ("UP b x INF", "PL b x"),
        ("UP b x +Infinity", "PL b x"),
        ("LO b x -inf", "MI b x"),
        ("UP b x 25e0001", "UP b x 250"),
    ],
)
def test_spellings_of_a_bound(bound, same):
    first, second = (mps(rest=f"BOUNDS;{line}") for line in (bound, same))
    assert stated("problem.mps", first) == stated("problem.mps", second)


@pytest.mark.parametrize("bound", ["UP b x -INF", "LO b x INF", "UP b x 1e00001"])
def test_bounds_that_are_refused(bound):
    with pytest.raises(InputError, match=r"^problem.mps:\d+: "):
        list(Script("problem.mps").queries(mps(rest=f"BOUNDS;{bound}")))


def test_a_name_may_fill_its_fixed_columns():
    text = FIXED.replace("MY X    ", "MY X 678")
    (entry,) = stated("problem.mps", text)[1][0]
    assert entry[0].name == "MY X 678"


@pytest.mark.parametrize("name", ["X", "t1"])
def test_a_line_whose_second_word_is_no_weight_opens_a_set(name):
    names = ["S1", "y", "z"]
    text, same = (free(f"SOS;S1 s;y 1;z 2;S1 {n};y 1", names=names) for n in (name, "t"))
    assert stated("problem.mps", text) == stated("problem.mps", same)
