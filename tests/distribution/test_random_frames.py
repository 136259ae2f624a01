"""Both methods against the stiffness method, on seeded frames with every kind of load."""

import numpy as np
import pytest

from tests.distribution.frames import (
    METHODS,
    assert_sheet_agrees,
    awkward_frame,
    beam,
    sheet_of,
)
from tests.support.cases import model_of, study_of, with_settings
from tests.support.structures import random_frame
from xlstruct.analysis.distribution import distribute
from xlstruct.analysis.hand_frame import hand_frame
from xlstruct.analysis.slope_deflection import slope_deflection
from xlstruct.analysis.stiffness import solve
from xlstruct.model.requests.distribution import DistributionRequest


@pytest.mark.parametrize("first", range(0, 300, 50))
def test_end_moments_agree_with_the_stiffness_method(first):
    for seed in range(first, first + 50):
        model = model_of(awkward_frame(seed) if seed % 5 < 2 else random_frame(seed))
        frame = hand_frame(model)
        truth = frame.end_moments(solve(model.without_axial_strain()).basic_forces)
        request = DistributionRequest(modified=seed % 3 > 0, one_at_a_time=seed % 7 < 2)
        for found, limit in ((distribute(frame, request), 1e-4), (slope_deflection(frame), 1e-8)):
            error = abs(found.moments[:, : truth.shape[1]] - truth).max(axis=1)
            assert (error <= limit * abs(truth).max(axis=1)).all(), seed


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 5, 8, 9, 10, 11])  # 6 and 7 are only larger
def test_the_sheets_formulas_reach_the_solvers_forces_and_reactions(seed):
    order = "largest first" if seed % 5 == 0 else "together"
    tables = with_settings(
        awkward_frame(seed), Release_order=order, Modified_stiffness=seed % 3 > 0
    )
    study = study_of(tables)
    sheet, other = (sheet_of(study, method) for method in METHODS)
    for each, tolerance in ((sheet, 3e-4), (other, 1e-8)):
        assert_sheet_agrees(each, tables, tolerance)
        assert "FAIL" not in [entry.value for entry in each.entries]
    # The look-up table holds the very numbers that the cycles on the sheet come to.
    _, *rows = study.outcome("distribution").tables["Distribution"]().rows()
    worked = [sheet.value(f"M {member} {node} {case}") for case, member, node, *_ in rows]
    assert worked == pytest.approx([row[-1] for row in rows], abs=1e-7)


@pytest.mark.parametrize(("bays", "storeys"), [(1, 1), (2, 3), (3, 2)])
def test_a_frame_has_a_sway_for_each_storey(bays, storeys):
    tables = random_frame(0, bays=bays, storeys=storeys, springs=False, bars=False, skew=False)
    frame = hand_frame(model_of(tables))
    floors = frame.model.nodes.xyz[:, 1] == 4 * np.arange(1, storeys + 1)[:, None]
    assert frame.sways.modes == pytest.approx(np.stack([floors, 0 * floors], axis=2))


def test_the_check_fails_where_the_moments_are_wrong(monkeypatch):
    from xlstruct.analysis.hand_frame import HandFrame

    couple = {"Type": "moment", "Node": "B", "Value": 10}
    study = study_of(beam([4, 6], ["fixed", "roller", "fixed"], [couple]))
    monkeypatch.setattr(HandFrame, "across", property(lambda frame: 0.501 * frame.near))
    assert [check.holds for method in METHODS for check in study.outcome(method).checks] == [0, 0]
