"""Tendons in bars, and beside members that go slack."""

import numpy as np
import pytest

from tests.prestress.beams import braced_portal, panel, tied_arch
from tests.stability.frames import numbers, sound
from tests.support.cases import look_up, study_of, value, with_settings


def test_a_determinate_truss_takes_the_force_in_that_bar_alone():
    study = sound(with_settings(panel(["AC"]), Analyses="joints, sections, force coefficients"))
    assert numbers(study, "EndForces", "N") == pytest.approx([0] * 8 + [-1000] * 2, abs=1e-9)
    assert set(numbers(study, "Prestress", "SecondaryN")) == {0}
    assert len(study.sheets()) >= 5


def test_a_crossed_panel_resists_the_shortening_of_a_diagonal():
    # A unit tension in both diagonals gives −0.8 and −0.6 in the sides.
    study = sound(panel(["AC", "BD"]))
    tension = 1000 * 5 / (2 * 5 + 2 * 0.8**2 * 4 + 2 * 0.6**2 * 3)
    assert value(study, "Prestress", "SecondaryN", Member="BD", x=0) == pytest.approx(tension)
    assert value(study, "EndForces", "N", Member="AC", Node="A") == pytest.approx(tension - 1000)
    assert not study.outcome("prestress").warnings


def test_the_tie_of_an_arch():
    study = sound(tied_arch())
    free, own = 20 / (3e7 * 0.5), 8 * 4**2 * 20 / (15 * 3e7 * 0.04)
    tension = 1000 * free / (free + own)
    assert value(study, "Prestress", "SecondaryN", Member="Tie", x=0) == pytest.approx(tension)
    assert value(study, "Prestress", "Secondary", Member="Rib", x=10) == pytest.approx(-4 * tension)
    assert study.outcome("prestress").headlines()[0].value == pytest.approx(-4 * tension)


@pytest.mark.parametrize(("wind", "acts"), [(500, "AC"), (-500, "DB")])
def test_beside_slack_members_each_combination_is_split_on_those_that_act(wind, acts):
    study = sound(braced_portal({"AC": "tension", "DB": "tension"}, wind))
    alone = sound(braced_portal({acts: "truss"}, wind))
    for column in ("Primary", "Secondary", "Resultant", "SecondaryN"):
        ours, due = (
            look_up(one.table("Prestress").rows(), column, Case=case, Member="BC")
            for one, case in ((study, "Both"), (alone, "Prestress"))
        )
        assert len(ours) == 11 and ours == pytest.approx(0.9 * np.array(due))


def test_beside_slack_members_a_negative_factor_gets_a_sentence():
    tables = braced_portal({"AC": "tension"}, 500)
    tables["Combinations"][1][2] = -1
    assert "negative factor" in study_of(tables).failures[0]
