"""The column analogy and the elastic centre, against closed forms and the stiffness method."""

from math import log, pi

import pytest

from tests.hand_methods.beam_models import beam, chain, point, random_loop, stable, uniform
from tests.support.cases import load_case, study_of, value
from tests.support.office import assert_recomputes, changed
from xlstruct import templates
from xlstruct.report.parts.loop import loads as loop_loads

METHODS = ("column analogy", "elastic centre")
PORTAL = [(0, 0), (0, 4), (8, 4), (8, 0)]
FIXED, PINNED = ({"A": kind, "D": kind} for kind in ("fixed", "pinned"))
ARCH = {"Rise": 4, "Secant": "yes"}
each_method = pytest.mark.parametrize("method", METHODS)


def sheets_of(tables, method):
    outcome = study_of(tables).outcome(method)
    assert not outcome.failures
    assert outcome.checks and all(x.holds and x.name.startswith(method) for x in outcome.checks)
    return outcome.sheets()


def force(node, size, direction="down"):
    return {"Type": "point", "Node": node, "Value": size, "Direction": direction}


# EI is 1000 throughout, and the case is called 1. The portal has k = (I/L of beam)/(I/h) = 1/2.
CLOSED_FORMS = {
    "fixed portal": (
        chain(PORTAL, FIXED, [uniform("BC", 15)]),
        {"M A 1": 15 * 64 / (12 * 2.5), "M B 1": -15 * 64 / (6 * 2.5), "A": 0.016, "Y0": 3},
    ),
    "fixed portal swaying, drawn backward": (
        chain(
            PORTAL,
            FIXED,
            [force("B", 8, "X")],
            BC={"Start": "C", "End": "B"},
            AB={"Start": "B", "End": "A"},
        ),
        {"M A 1": -16 * 2.5 / 4, "M B 1": 16 * 1.5 / 4, "Fx D 1": -4},
    ),
    "pinned portal": (chain(PORTAL, PINNED, [uniform("BC", 15)]), {"M C 1": -15 * 64 / (4 * 4)}),
    "three hinges": (
        chain(
            [(0, 0), (5, 4), (10, 0)],
            {"A": "pinned", "C": "pinned"},
            [force("B", 8)],
            AB={"Release": "end"},
            BC={"Release": "start"},
        ),
        {"Fx A 1": 5, "M B 1": 0},
    ),
    "fixed arch": (
        chain([(0, 0), (20, 0)], {"A": "fixed", "B": "fixed"}, [point("AB", 32, 10)], AB=ARCH),
        {"Fx A 1": 15 * 32 * 20 / (64 * 4), "M A 1": 20, "M AB at 50% 1": 30, "Y0": 8 / 3},
    ),
    "two-hinged arch, heated": (
        chain(
            [(0, 0), (20, 0)],
            {"A": "pinned", "B": "pinned"},
            [{"Type": "temperature", "Member": "AB", "Value": 40}],
            AB=ARCH,
        ),
        {"Fx A 1": 15 * 1000 * 4e-4 / (8 * 16)},
    ),
    "ring": (
        chain(
            [(0, 0), (0, 6)],
            {"A": "pinned", "B": {"Ux": "yes"}},
            [force("B", 10)],
            closed=True,
            AB={"Rise": 3, "Curve": "circle"},
            BA={"Rise": 3, "Curve": "circle"},
        ),
        {"M B 1": 30 / pi, "M AB at 50% 1": 30 / pi - 15, "A": 6 * pi / 1000},
    ),
    "square box under pressure": (
        chain(
            [(0, 0), (0, 6), (6, 6), (6, 0)],
            {"A": "pinned", "D": "roller"},
            [
                uniform("AB", 2, Direction="X"),
                uniform("BC", 2),
                uniform("CD", -2, Direction="X"),
                uniform("DA", -2),
            ],
            closed=True,
        ),
        {"M A 1": -6, "M BC at 50% 1": 3},
    ),
    "square box on two pins": (
        chain([(0, 0), (0, 6), (6, 6), (6, 0)], PINNED, [force("B", 8, "X")], closed=True),
        {"M A 1": -12, "M B 1": 12},
    ),
    "fixed beam": (
        beam(
            [0, 6],
            {"A": "fixed", "B": "fixed"},
            [point("AB", 9, 2), point("AB", 5, 2, Direction="X")],
        ),
        {"M A 1": -8, "M B 1": -4, "Fy B 1": 7 / 3},
    ),
    "sloping propped beam": (
        chain([(0, 0), (4, 3)], {"A": "fixed", "B": "pinned"}, [uniform("AB", 10)]),
        {"M A 1": -25},
    ),
    "simple span": (
        beam([0, 6], {"A": "pinned", "B": "roller"}, [uniform("AB", 2)]),
        {"M AB at 50% 1": 9},
    ),
}


@each_method
@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_closed_forms(method, name):
    tables, wanted = CLOSED_FORMS[name]
    (sheet,) = sheets_of(tables, method)
    assert {key: sheet.value(key) for key in wanted} == pytest.approx(wanted, abs=1e-7)


@pytest.mark.parametrize("seed", range(12))
def test_random_bays_and_rings_agree_with_the_stiffness_method(seed):
    _, study = stable(random_loop, seed, ", ".join(METHODS))
    for method in METHODS:
        checks = study.outcome(method).checks
        assert [x.case for x in checks[:3]] == ["D", "L", "ULS"]
        assert max(x.error for x in checks) < 1e-9


@each_method
def test_a_tied_arch_has_its_closed_form_tension(method):
    tables = load_case("shapes/tied_parabolic_arch_crown_load")["tables"]
    (sheet,) = sheets_of(tables, method)
    # The rigid tie's 25PL/128h, shared with the tie's stretch: rib 8h²L/15EI, tie L/EA.
    rib, tie = 8 * 12**2 * 48 / (15 * sheet.value("EI 1-3")), 48 / sheet.value("EA 3-1")
    assert sheet.value("N 3-1 Load") == pytest.approx(25 * 32 * 48 / (128 * 12) * rib / (rib + tie))
    assert sheet.value("closure") == "OK"


@each_method
def test_the_check_fails_when_the_working_is_wrong(method, monkeypatch):
    monkeypatch.setattr(loop_loads, "_settlement", lambda *_: loop_loads.ZERO)
    tables = chain(PORTAL, FIXED, [{"Type": "settlement", "Node": "D", "Value": 0.01}])
    (check,) = study_of(tables).outcome(method).checks
    assert not check.holds


def test_constants_of_a_stepped_and_a_tapered_member_in_a_continuous_beam():
    tables = beam(
        [0, 6, 12],
        {"A": "fixed", "B": "roller", "C": "fixed"},
        [uniform("AB", 11), uniform("BC", 4)],
        AB={"Section": "I2", "End section": "I1", "Step": 3},
        BC={"End section": "I8"},
    )
    (sheet,) = sheets_of(tables, "column analogy")
    # By hand, in L/EI: f = 3/16, 1/8 and 5/16 for the step; the taper's depth doubles.
    wanted = {
        "K AB A": 80 / 11 * 1000 / 6,
        "K AB B": 48 / 11 * 1000 / 6,
        "COF AB A": 0.4,
        "COF AB B": 2 / 3,
    }
    wanted |= {"FEM AB A 1": -38.25, "FEM AB B 1": 29.25}
    near, across, far = log(2) - 0.5, 0.75 - log(2), log(2) - 0.625
    wanted |= {"COF BC B": across / far, "K BC B": far / (near * far - across**2) * 1000 / 6}
    assert {key: sheet.value(key) for key in wanted} == pytest.approx(wanted)
    assert "only the constants" in study_of(tables).outcome("column analogy").notes[0]
    assert study_of(tables).outcome("elastic centre").failures


def test_a_member_stepped_at_a_node_has_the_constants_of_the_whole():
    loads = [uniform("AB", 11), uniform("BC", 11)]
    pieces = {"AB": {"Section": "I2"}, "BC": {"Start": "C", "End": "B"}}
    _, sheet = sheets_of(beam([0, 3, 6], dict.fromkeys("AC", "fixed"), loads, **pieces), METHODS[0])
    wanted = {"K AB+BC A": 80 / 11 * 1000 / 6, "COF AB+BC A": 0.4, "COF AB+BC C": 2 / 3}
    wanted |= {"FEM AB+BC A 1": -38.25, "FEM AB+BC C 1": 29.25}
    assert {key: sheet.value(key) for key in wanted} == pytest.approx(wanted)


def haunched():
    """Three pieces, drawn either way, with loads of each kind on them and on the nodes between."""
    loads = [uniform("AB", 3, To=1), uniform("CD", 5), point("BC", 7, 1), force("B", 9)]
    loads += [
        {"Type": "moment", "Node": "C", "Value": 8},
        {"Type": "moment", "Member": "CD", "Value": 5, "From": 1},
        {"Type": "gradient", "Member": "BC", "Value": 10},
    ]
    pieces = {
        "AB": {"Start": "B", "End": "A", "End section": "I8"},
        "BC": {"End section": "I2", "Step": 2},
        "CD": {"Start": "D", "End": "C", "Section": "I8", "End section": "I2"},
    }
    return chain([(0, 0), (2, 1), (6, 3), (10, 5)], FIXED, loads, **pieces)


def test_a_haunched_member_in_pieces_is_clamped_by_the_moments_of_the_stiffness_method():
    study = study_of(tables := haunched())
    _, sheet = sheets_of(tables, "column analogy")
    for node in "AD":
        reaction = value(study, "Reactions", "Mz", Node=node)
        assert sheet.value(f"FEM CD+BC+AB {node} 1") == pytest.approx(-reaction)


UNSUITED = {
    "further support at B": beam([0, 4, 8], dict.fromkeys("ABC", "pinned"), [uniform("AB", 1)]),
    "cantilever": beam([0, 4], {"A": "fixed"}, [uniform("AB", 1)]),
    "reactions of this ring": chain(PORTAL, FIXED, [uniform("BC", 1)], closed=True),
    "more than two members": templates.catalogue()["two-storey-frame"].rows(),
    "truss": templates.catalogue()["roof-truss"].rows(),
}


@each_method
@pytest.mark.parametrize("reason", UNSUITED)
def test_an_unsuited_model_gets_one_sentence(method, reason):
    (sentence,) = study_of(UNSUITED[reason]).outcome(method).failures
    assert (
        reason in sentence and sentence.endswith("force method suits it.") and ". " not in sentence
    )


def edited(span, height, step, inertia, spring, load, at):
    loads = [uniform("AB", load, Direction="X", To=3), point("BC", 20, at)]
    loads += [
        {"Type": "settlement", "Node": "D", "Value": 0.01},
        {"Type": "temperature", "Member": "BC", "Value": 25},
    ]
    tables = chain(
        [(0, 0), (0, height), (span, height), (span, 1)],
        {"A": "fixed", "D": {"Type": "pinned", "Krz": spring}},
        loads,
        BC={"Section": "I8", "End section": "I2", "Step": step},
    )
    tables["Sections"][3][1] = inertia
    return tables


def test_libreoffice_recomputes_each_sheet_and_follows_changed_givens():
    before, after = edited(8, 4, 2, 8, 900, 4, 3), edited(9, 5, 4, 5, 400, 6, 2)
    shared = {"Step BC": 4, "EI BC": 5000, "load 1 from": 2}
    changes = shared | {"X C": 9, "X D": 9, "Y B": 5, "Y C": 5, "k Mz at D": 400, "load 0": 6}
    (column, constants), (centre,) = (sheets_of(before, method) for method in METHODS)
    others = [stable(random_loop, seed, "stiffness")[0] for seed in (0, 1, 3)]
    others += [templates.catalogue()["hingeless-arch"].rows()]
    others += [haunched(), *(CLOSED_FORMS[name][0] for name in ("ring", "pinned portal"))]
    books = [
        [column, constants, centre],
        [x for tables in others for method in METHODS for x in sheets_of(tables, method)],
    ]
    also = [[changed(x, change) for x in (column, centre)] for change in (changes, {"X C": 9})]
    also[0].append(changed(constants, shared | {"L BC": 9}))
    *_, new, leaning = assert_recomputes(books, also=also)
    study = study_of(after)
    for sheet in (column, centre):
        assert new.of(sheet, "Mz A 1") == pytest.approx(value(study, "Reactions", "Mz", Node="A"))
        assert new.of(sheet, "answer C 1") == pytest.approx(
            value(study, "EndForces", "M", Member="BC", Node="C")
        )
        assert new.of(sheet, "closure") == new.of(sheet, "directions") == "OK"
        assert leaning.of(sheet, "directions") == "FAIL"
    clamped = study.solution.elements.clamped_forces[0, 1, 1]
    assert new.of(constants, "FEM BC B 1") == pytest.approx(clamped)
