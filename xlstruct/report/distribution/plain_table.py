"""The distribution of one loading as rows of plain values, for a worksheet function to spill."""

from xlstruct.analysis.distribution import Distribution
from xlstruct.report.formula import Value
from xlstruct.report.parts.cycles.schemes import scheme_of
from xlstruct.report.parts.cycles.table import place_cycles
from xlstruct.report.parts.frame.member_constants import MemberConstants
from xlstruct.report.working import Working


def plain_table(found: Distribution, loading: int = 0) -> list[list[Value]]:
    """The sheet's own table. Where there is sway, one more row gives all its corrections."""
    frame, scratch = found.frame, Working("")
    scheme = scheme_of(found, MemberConstants(scratch, frame))
    table = place_cycles(
        scratch,
        scheme,
        dict(enumerate((frame.fixed_end[loading] + 0.0).tolist())),
        found.schedule(loading).cycles,
        couples={joint: x for joint, x in enumerate(frame.couples[loading].tolist()) if x},
        order=found.schedule(loading).order,
    )
    rows: list[list[Value]] = [
        ["Joint", *(scheme.joints[scheme.joint_of[end]].name for end in scheme.ends)],
        ["End", *(scheme.names[end] for end in scheme.ends)],
        *([cell.value for cell in row] for row in table.rows),
    ]
    if len(frame.sways):
        final = found.moments[loading, scheme.ends].tolist()
        propped = (table.moments[end].number for end in scheme.ends)
        rows[-1][0] = "Propped"
        rows.append(["Sway correction", *(a - b for a, b in zip(final, propped, strict=True))])
        rows.append(["Sum", *final])
    floor = 1e-13 * max(abs(frame.fixed_end[loading]).max(), abs(found.moments[loading]).max())
    # The rows of factors come first, and are no moments.
    return rows[:5] + [
        [0.0 if isinstance(x, float) and abs(x) <= floor else x for x in row] for row in rows[5:]
    ]
