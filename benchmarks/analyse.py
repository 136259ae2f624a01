"""`analyse`, rows in and EndForces out, beside OpenSeesPy with SparseSYM and RCM numbering."""

import warnings

from harness import (
    FRAMES,
    difference,
    peak_megabytes,
    print_table,
    regular_frame,
    side_by_side,
)
from opensees_frame import end_forces as opensees

import xlstruct


def ours(tables):
    return xlstruct.analyse(tables)["EndForces"]


def compare(members):
    tables = regular_frame(*FRAMES[members])
    (mine, theirs), (frame, forces) = side_by_side(
        lambda: ours(tables), lambda: opensees(tables), repeats=7
    )
    as_section_forces = (forces * [-1, 1, -1, 1, -1, 1]).reshape(-1, 3)
    gap = difference(frame[["N", "V", "M"]].to_numpy(), as_section_forces)
    memory = peak_megabytes(
        f"import harness, xlstruct; xlstruct.analyse(harness.regular_frame{FRAMES[members]})"
        "['EndForces']"
    )
    times = [f"{1e3 * mine:.1f}", f"{1e3 * theirs:.1f}", f"{theirs / mine:.2f}"]
    return [f"{members:,}", *times, f"{gap:.0e}", f"{memory:.0f}"]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print_table(
        ["Members", "xlstruct, ms", "OpenSeesPy, ms", "Times faster", "Difference", "Peak MB"],
        [compare(members) for members in FRAMES],
    )
