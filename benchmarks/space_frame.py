"""`analyse` on a space frame of 10,000 members, rows in and EndForces out, beside OpenSeesPy.

OpenSeesPy is tried with each of its quick solvers, and timed with the best: one factorisation, and
its cases superposed in numpy.
"""

import warnings
from functools import partial
from itertools import product

import numpy as np
from harness import CASES, FACTORS, difference, peak_megabytes, print_table, side_by_side

import xlstruct

# Bays along X, bays along Z, and storeys: a tower and a block.
SHAPES = ((7, 7, 57), (14, 14, 16))
SOLVERS = (("SparseSYM", "RCM"), ("BandSPD", "RCM"), ("UmfPack", "Plain"), ("Mumps", "Plain"))
FORCES = ["N", "V", "Vz", "T", "My", "M"]


def space_frame(bays, depth, storeys):
    """Input tables: fixed feet, dead and live load on every beam, and wind on one corner."""

    def node(i, j, k):
        return f"N{i}.{j}.{k}"

    places = [(i, j, k) for j, i, k in product(*map(range, (storeys + 1, bays + 1, depth + 1)))]
    members = []
    for i, j, k in places:
        starts = {"C": (i, j - 1, k), "X": (i - 1, j, k), "Z": (i, j, k - 1)}
        members += [
            [f"{kind}{i}.{j}.{k}", node(*start), node(i, j, k), "Column" if kind == "C" else "Beam"]
            for kind, start in starts.items()
            if j and min(start) >= 0
        ]
    loads = [
        [case, "distributed", None, member[0], "down", value]
        for case, value in (("Dead", 20.0), ("Live", 12.0))
        for member in members
        if member[3] == "Beam"
    ]
    loads += [["Wind", "point", node(0, j + 1, 0), None, "X", 80.0] for j in range(storeys)]
    return {
        "Settings": [["Setting", "Value"], ["Structure", "space"]],
        "Nodes": [
            ["Node", "X", "Y", "Z"],
            *([node(i, j, k), 6.0 * i, 3.5 * j, 5.0 * k] for i, j, k in places),
        ],
        "Sections": [
            ["Section", "A", "E", "G", "J", "Iy", "I"],
            ["Column", 0.05, 2e8, 8e7, 1e-3, 1.2e-3, 2e-3],
            ["Beam", 0.012, 2e8, 8e7, 2e-5, 5e-5, 6e-4],
        ],
        "Members": [["Member", "Start", "End", "Section"], *members],
        "Supports": [["Node", "Type"], *([node(*at), "fixed"] for at in places if not at[1])],
        "Loads": [["Case", "Type", "Node", "Member", "Direction", "Value"], *loads],
        "Combinations": [
            ["Combination", *CASES],
            *([f"C{k + 1}", *map(float, row)] for k, row in enumerate(FACTORS)),
        ],
    }


def ours(tables):
    return xlstruct.analyse(tables)["EndForces"]


def opensees(tables, system, numberer):
    from opensees_frame import end_forces  # here, to keep it out of our peak memory

    return end_forces(tables, system, numberer)


def compare(shape):
    tables = space_frame(*shape)
    trials, _ = side_by_side(*(partial(opensees, tables, *one) for one in SOLVERS), repeats=1)
    best = SOLVERS[int(np.argmin(trials))]
    (mine, theirs), (frame, forces) = side_by_side(
        partial(ours, tables), partial(opensees, tables, *best), repeats=3
    )
    at_end = np.array([1, -1, -1, 1, 1, 1])
    gap = difference(frame[FORCES].to_numpy(), (forces * np.r_[-at_end, at_end]).reshape(-1, 6))
    memory = peak_megabytes(f"import space_frame as s; s.ours(s.space_frame{shape})")
    times = [f"{1e3 * mine:.0f}", f"{1e3 * theirs:.0f} ({best[0]})", f"{theirs / mine:.2f}"]
    size = [" × ".join(map(str, shape)), f"{len(tables['Members']) - 1:,}"]
    return [*size, *times, f"{gap:.0e}", f"{memory:.0f}"]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    header = ["Bays", "Members", "xlstruct, ms", "OpenSeesPy, ms", "Times faster", "Difference"]
    print_table([*header, "Peak MB"], [compare(shape) for shape in SHAPES])
