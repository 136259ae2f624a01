"""The functions that need no model, against closed forms and numerical integration."""

import numpy as np
import pytest
from scipy.integrate import quad

from tests.support.udfs import call, near
from xlstruct.inputs.cells import CellError

L, EI = 6.0, 18000.0


def column(rows, header):
    return [row[rows[0].index(header)] for row in rows[1:]]


@pytest.mark.parametrize("seed", range(5))
def test_beam_agrees_with_the_three_moment_equation(seed):
    random = np.random.default_rng(seed)
    n = int(random.integers(2, 30))
    spans, rigidity, w = random.uniform(1, 9, (3, n))
    f = spans / rigidity
    matrix = np.diag(2 * (f[:-1] + f[1:])) + np.diag(f[1:-1], 1) + np.diag(f[1:-1], -1)
    load = w * spans**2 * f / 4
    moments = np.linalg.solve(matrix, -(load[:-1] + load[1:]))
    rows = call("xsBeam", [spans.tolist()], [rigidity.tolist()], None, [w.tolist()])
    assert column(rows, "M left")[1:-1] == near(moments)
    assert sum(column(rows, "Reaction")) == near(w @ spans)


@pytest.mark.parametrize(
    ("spans", "supports", "loads", "reactions"),
    [
        ([6, 2], ["pinned", "roller", "free"], [[2, "point", 9, "100%"]], [-3, 12, ""]),
        ([2, 6], ["free", "Pinned", "ROLLER"], [["AB", "point", 9, 0]], ["", 12, -3]),
        ([6], ["fixed", "free"], 2, [12, ""]),
        ([6], None, [[1, "udl", 0, None, None, 12]], [12, 24]),
        ([6], None, [[1, "moment", 12, 2]], [2, -2]),
        ([6, 6], None, [["B", "settlement", 0.01]], [2.5, -5, 2.5]),
        ([6], ["fixed", 3 * EI / L**3], 16, [78, 18]),  # this spring halves the prop's 3wL/8
        ([6, 6], None, [[16, None]], [42, 60, -6]),
    ],
)
def test_beam_supports_and_loads(spans, supports, loads, reactions):
    assert column(call("xsBeam", [spans], EI, supports, loads), "Reaction") == near(reactions)


def test_beam_takes_rows_for_columns_headers_and_spare_rows():
    loads = [[1, "point", 20, 2], [2, "udl", 5, None], [2, "moment", 7, 1]]
    plain = call("xsBeam", [[6, 4]], EI, [["fixed", "roller", "pinned"]], loads)
    assert len(plain) == 4
    supports = [[" Fixed"], ["roller"], ["pinned"], [None]]
    headed = [["Span", "Type", "Value", "From"], *loads, [None] * 4]
    for table in (headed, list(zip(*loads, strict=True)), list(zip(*headed, strict=True))):
        assert call("xsBeam", [[6], ["4"], [None]], [[EI], [EI]], supports, table) == plain


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[6, None, 4]], EI, None, 1), "spans, item 2: give a number"),
        (([[6, -4]], EI, None, 1), "spans, item 2: must be greater than 0"),
        (([[6, True]], EI, None, 1), "spans, item 2: TRUE is not a number"),
        (([[6, "1,500"]], EI, None, 1), '"1,500" is not a number'),
        (([[6, 4], [6, 4]], EI, None, 1), "spans: give one row or one column"),
        (([[6, 4]], [[EI, None]], None, 1), "EI: give one cell or 2 numbers, not 1"),
        (([[6, 4]], "nan", None, 1), 'EI: "nan" is not a number'),
        (([[6, 4]], EI, [["fixed", "roller"]], 1), "supports: give 3"),
        (([[6, 4]], EI, [["fixed", None, "roller"]], 1), "supports, item 2: is blank"),
        ((6, EI, [["pinned", "free"]], 1), "supports: the beam is a mechanism"),
        ((6, EI, None, None), "loads: give"),
        ((6, EI, None, [[1, "udl", 1], [2, "udl", 1]]), "loads, row 2, span"),
        ((6, EI, None, [[1, "point", 1, 7]]), "loads, row 1, from: 7 is not between"),
        ((6, EI, None, [[1, "point", 1]]), "loads, row 1, from: give a number"),
        ((6, EI, None, [[1, "point", 1, 2, 3]]), "loads, row 1, to: does not apply"),
        ((6, EI, None, [[1, "udl", CellError("#DIV/0!")]]), "row 1, value: holds #DIV/0!"),
        ((6, EI, None, [[1, "pont", 1, 2]]), "loads"),
        ((6, EI, None, [["Span", "Type", "From", "Value"], [1, "point", 2, 3]]), "in that order"),
        ((6, EI, [["fixed", "free"]], [[2, "settlement", 1]]), "loads"),
    ],
)
def test_beam_names_its_fault(arguments, message):
    assert message in call("xsBeam", *arguments)


THERMAL = [["I", "A", "Alpha", "Depth", "Weight"], [EI, 5e5, 1e-5, 0.5, 2]]


@pytest.mark.parametrize(
    ("arguments", "moments", "shears", "thrust"),
    [
        (("point", 27, 2), [-24, 12], [20, 7], 0),
        (("udl", 0, None, None, 10), [-12, 18], [9, 21], 0),
        (("distributed", 16, 0, "50%"), [-33, 15], [39, 9], 0),
        (("moment", 8, 3), [-2, -2], [2, -2], 0),
        (("udl", 8, None, None, None, [["Release", "end"]]), [-36, 0], [30, 18], 0),
        (("temperature", 20, None, None, None, THERMAL), [0, 0], [0, 0], 100),
        (("misfit", 0.006, None, None, None, THERMAL), [0, 0], [0, 0], 500),
        (("gradient", 10, None, None, None, THERMAL), [3.6, -3.6], [0, 0], 0),
        (("self weight", 1.5, None, None, None, THERMAL), [-9, 9], [9, 9], 0),
    ],
)
def test_fixed_end_forces_of_each_load_type(arguments, moments, shears, thrust):
    rows = call("xsFixedEnd", L, *arguments)
    assert column(rows, "FEM") == near(moments)
    assert column(rows, "Fy") == near(shears)
    assert column(rows, "Fx") == near([thrust, -thrust])


@pytest.mark.parametrize(
    ("properties", "rigidity", "springs"),
    [
        ({"End I": 8 * EI}, lambda x: EI * (1 + x / L) ** 3, (0, 0)),
        ({"End I": 3 * EI, "Taper": 1}, lambda x: EI * (1 + 2 * x / L), (0, 0)),
        ({"End I": 3 * EI, "Step": 2}, lambda x: EI if x < 2 else 3 * EI, (0, 0)),
        ({"Start spring": 4000, "End spring": 9000}, lambda x: EI, (1 / 4000, 1 / 9000)),
    ],
)
def test_tapered_stepped_and_semi_rigid_members_by_virtual_work(properties, rigidity, springs):
    def integral(a, b):
        return quad(lambda x: a(x) * b(x) / rigidity(x), 0, L, points=[2])[0]

    units = (lambda x: 1 - x / L, lambda x: -x / L)  # sagging moments of clockwise end moments
    k = np.linalg.inv([[integral(a, b) for b in units] for a in units] + np.diag(springs))
    fixing = -k @ [integral(a, lambda x: 10 * x * (L - x) / 2) for a in units]
    member = [["I", EI], *map(list, properties.items())]
    rows = call("xsStiffness", L, member)
    assert column(rows, "Stiffness") == near(np.diag(k))
    assert column(rows, "COF") == near(k[0, 1] / np.diag(k))
    assert column(call("xsFixedEnd", L, "udl", 10, None, None, None, member), "FEM") == near(fixing)
    assert np.array(call("xsStiffnessMatrix", L, member))[1::2, 1::2] == near(k)


def test_stiffness_with_shear_deformation_and_with_a_release():
    phi = 12 * EI / (5000 * L**2)
    rows = call("xsStiffness", L, [["I", "G", "As"], [EI, 5000, 1]])
    assert rows[1][1:] == near([(4 + phi) / (1 + phi) * EI / L, (2 - phi) / (4 + phi)])
    rows = call("xsStiffness", L, [["I", EI], ["Release", "end"]])
    assert rows[1:] == [["Start", near(3 * EI / L), 0], ["End", 0, 0]]


@pytest.mark.parametrize(
    ("member", "message"),
    [
        ([["I", EI], ["Iz", 3]], 'member, name 2: "Iz" is not known'),
        ([["I", EI], ["I", 3]], "I is given twice"),
        ([["I", EI], ["Step", 3]], "Step needs End I or End A"),
        ([["I", EI], ["End I", -1]], "member, End I: must be greater than 0"),
        ([["E", 200]], "include I"),
    ],
)
def test_member_names_its_fault(member, message):
    assert message in call("xsStiffness", L, member)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("xsProductIntegral", 6, [[3, None]], [[0, 4]]), "first: ends in a blank"),
        (("xsSection", "plates", [[200, 10, 300], [20, 400, 25]]), "a row for each plate"),
        (("xsSection", "plates", [[200, None], [20, 400], [25, None]]), "item 2: give a number"),
    ],
)
def test_a_blank_or_a_turned_block_is_not_read_as_another_shape(arguments, message):
    assert message in call(*arguments)
