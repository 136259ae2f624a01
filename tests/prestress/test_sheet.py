"""The prestress sheet agrees with the solver, and follows a change to its tendons."""

import pytest

from tests.prestress.beams import (
    awkward_beam,
    beam,
    braced_portal,
    panel,
    portal,
    tendon,
    tied_arch,
)
from tests.support.cases import study_of, value, with_settings
from tests.support.office import assert_recomputes, changed


def sheet_of(tables):
    (sheet,) = study_of(tables).outcome("prestress").sheets()
    return sheet


def two_spans(force, sag):
    rows = [
        tendon("AB", "parabolic", 0.1, sag, -0.2, Force=force),
        tendon("BC", "kinked", -0.2, 0.3, 0),
    ]
    return beam([12, 9], rows)


DRAPED = [tendon("BC", "parabolic", -0.1, 0.3, 0)]
MODELS = [
    two_spans(1000, 0.3),
    portal(DRAPED),
    portal(DRAPED, "pinned"),
    with_settings(portal(DRAPED), Axial_deformation="no"),
    with_settings(
        beam([9, 9], DRAPED, supports=dict.fromkeys("ABC", "pinned")), Axial_deformation="no"
    ),
    beam([10], [tendon("AB", "straight", 0.2)]),
    beam([10], [tendon("AB", "straight", 0)]),
    with_settings(two_spans(1000, 0.3), Structure="grid"),
    *map(awkward_beam, range(5)),
    braced_portal({"AC": "tension", "DB": "tension"}, 500),
]
IN_BARS = [panel(["AC"]), panel(["AC", "BD"]), tied_arch()]


@pytest.mark.parametrize("tables", MODELS)
def test_the_working_agrees_with_the_solver(tables):
    study = study_of(tables)
    (sheet,) = study.outcome("prestress").sheets()
    assert sheet.value("difference") == pytest.approx(0, abs=1e-5)
    header, *rows = study.table("Prestress").rows()
    first = dict(zip(header, next(row for row in rows if row[3] > 0), strict=True))
    if first["Thrust"] is not None:
        assert sheet.value(f"thrust {first['Member']} 1") == pytest.approx(
            first["Thrust"], abs=1e-9
        )


@pytest.mark.parametrize("tables", IN_BARS)
def test_the_working_of_bars_agrees_with_the_solver(tables):
    assert sheet_of(tables).value("bar difference") == pytest.approx(0, abs=1e-7)


def test_libreoffice_recomputes_it_and_it_is_live():
    sheets = [sheet_of(tables) for tables in (*MODELS[:2], *MODELS[7:10], *IN_BARS[1:])]
    edited = changed(sheets[0], {"P 1": 1500, "e2 1": 0.1})
    *_, after = assert_recomputes([[sheet] for sheet in sheets], also=[[edited]])
    due = value(study_of(two_spans(1500, 0.1)), "Prestress", "Secondary", Member="AB", x=12)
    assert after.of(sheets[0], "M2 AB 3") == pytest.approx(due)
    assert due != pytest.approx(sheets[0].value("M2 AB 3"))
