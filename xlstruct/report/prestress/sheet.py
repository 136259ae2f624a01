"""The prestress sheet of one load case."""

import numpy as np

from xlstruct.analysis.prestress import Prestress
from xlstruct.analysis.wording import listed
from xlstruct.model.settings import N
from xlstruct.report.prestress.pictures import answer_pictures, loads_picture
from xlstruct.report.prestress.primary import place_primary
from xlstruct.report.prestress.resultant import place_bar_forces, place_moments
from xlstruct.report.prestress.secondary import place_secondary
from xlstruct.report.sheet import Sheet
from xlstruct.report.working import Working

_MOST_STRETCHES = 60
_MOST_DRAWN = 300  # members


def prestress_sheet(case: Prestress, is_one_of_several: bool) -> Sheet:
    tab = f"Prestress {case.name}" if is_one_of_several else "Prestress"
    effects = "Moments" if len(case.beams) else "Forces"
    working = Working(tab, f"{effects} from tendons, case {case.name}")
    working.section("Answer")
    answer = working.reserve()
    for sentence in _remarks(case):
        working.text(sentence)
    is_drawn = len(case.model.members) <= _MOST_DRAWN
    if is_drawn:
        working.charts(*answer_pictures(case))
    if len(case.stretches) > _MOST_STRETCHES:
        working.text(
            f"The working of {len(case.stretches):,} lengths of tendon is too long to follow. "
            "XS_Prestress has the results, and XS_Checks their check."
        )
        return working.sheet()
    stretches = place_primary(working, case)
    if is_drawn:
        working.chart(loads_picture(case))
    secondary = place_secondary(working, case, stretches)
    if len(case.beams):
        place_moments(working, answer, case, stretches, secondary)
    if len(case.bars):
        place_bar_forces(working, answer, case, stretches, secondary)
    return working.sheet()


def _remarks(case: Prestress) -> list[str]:
    members, remarks = case.model.members, []
    if slack := [
        members.names[m] for m in np.flatnonzero(members.is_bar & members.released[:, 0, N])
    ]:
        remarks.append(
            f"This is the tendons' share of {case.name}, with its factor on their force. Slack in "
            f"it, and so released here: {listed(slack, 12)}."
        )
    return remarks + [_concordance(case)] * bool(len(case.beams))


def _concordance(case: Prestress) -> str:
    if case.is_concordant:
        return "The tendons are concordant: they cause no secondary moment."
    if case.shift is None:
        return (
            "No concordant profile was found: raising or lowering the tendons at the ends of their "
            "members does not cancel the secondary moments everywhere."
        )
    return "Tendons of the same force along the concordant profile would cause no secondary moment."
