"""Small models to draw, as the tables that a user would type."""

from itertools import pairwise

from xlstruct.analysis.stiffness import solve
from xlstruct.inputs.reading import read_model
from xlstruct.inputs.sources import from_mapping

LOADS = ["Case", "Type", "Node", "Member", "Direction", "Value", "End value", "From", "To"]


def solved(tables):
    return solve(read_model(from_mapping(tables)).model)


def tables_of(nodes, members, supports, loads, combinations=None, **settings):
    """A member is (name, start, end) and a dict of any further columns; likewise a support."""
    tables = {
        "Settings": [
            ["Setting", "Value"],
            *([k.replace("_", " "), v] for k, v in settings.items()),
        ],
        "Nodes": [["Node", "X", "Y", "Z"], *([*node, 0][:4] for node in nodes)],
        "Sections": [
            ["Section", "E", "A", "I", "Iy", "J", "G", "Alpha", "Depth", "Weight"],
            ["S", 2e8, 0.01, 2e-4, 1e-4, 1e-4, 8e7, 1.2e-5, 0.4, 0.8],
        ],
        "Members": _rows(["Member", "Start", "End"], members, {"Section": "S"}),
        "Supports": _rows(["Node", "Type"], supports, {}),
        "Loads": [LOADS, *([*load, None, None, None][:9] for load in loads)],
    }
    return tables | ({"Combinations": combinations} if combinations else {})


def _rows(headers, items, common):
    records = [
        dict(zip(headers, item, strict=False)) | common | dict(*item[len(headers) :])
        for item in items
    ]
    columns = list(dict.fromkeys(key for record in records for key in record))
    return [columns, *([record.get(key) for key in columns] for record in records)]


def udl(case, member, value, direction="down"):
    return [case, "distributed", None, member, direction, value]


def at_node(case, node, value, direction="down"):
    return [case, "point", node, None, direction, value]


def simple_beam(cases=("1",), backward=False, **settings):
    """6 long. The first case is 10 a unit length, the second 20, and so on."""
    return tables_of(
        [("A", 0, 0), ("B", 6, 0)],
        [("AB", *("BA" if backward else "AB"))],
        [("A", "pinned"), ("B", "roller")],
        [udl(case, "AB", 10 * (index + 1)) for index, case in enumerate(cases)],
        **settings,
    )


def continuous_beam():
    return tables_of(
        [("A", 0, 0), ("B", 6, 0), ("C", 14, 0), ("D", 19, 0), ("E", 21, 0)],
        [(name, *name) for name in ("AB", "BC", "CD", "DE")],
        [("A", "fixed"), ("B", "roller"), ("C", "roller"), ("D", "roller")],
        [
            *(udl("Dead", name, 12) for name in ("AB", "BC", "CD", "DE")),
            ["Live", "point", None, "BC", "down", 60, None, 3],
            ["Live", "distributed", None, "CD", "down", 0, 25, 1, 4],
            ["Live", "moment", None, "AB", "Z", 30, None, 2],
            at_node("Wind", "E", 15),
        ],
        [
            ["Combination", "Limit state", "Dead", "Live", "Wind"],
            ["ULS1", "strength", 1.35, 1.5, 0],
            ["ULS2", "strength", 1.0, 0, 1.5],
            ["SLS", "service", 3, 3, 3],
        ],
        Deflection_unit="mm",
    )


def pitched_portal():
    return tables_of(
        [("A", 0, 0), ("B", 0, 6), ("C", 10, 8), ("D", 20, 6), ("E", 20, 0)],
        [(name, *name) for name in ("AB", "BC", "CD", "DE")],
        [("A", "pinned"), ("E", "fixed")],
        [
            ["Dead", "self weight", None, None, None, 1],
            *(udl("Snow", name, 6, "projected down") for name in ("BC", "CD")),
            udl("Wind", "AB", 3, "X"),
            at_node("Wind", "D", 12, "X"),
        ],
        [
            ["Combination", "Dead", "Snow", "Wind"],
            ["ULS1", 1.35, 1.5, 0.9],
            ["ULS2", 1.0, 0, 1.5],
        ],
        Deflection_unit="mm",
    )


def triangle_truss():
    """A 3-4-5 pair of rafters and a tie: 60 at the apex gives -50, -50 and 40."""
    return tables_of(
        [("A", 0, 0), ("B", 8, 0), ("C", 4, 3)],
        [(name, *name, {"Type": "truss"}) for name in ("AB", "AC", "CB")],
        [("A", "pinned"), ("B", "roller")],
        [at_node("Down", "C", 60), at_node("Up", "C", -30)],
    )


def arch(load):
    """Parabolic and three-hinged in effect: pinned, 20 wide and 5 high, with a crown hinge."""
    return tables_of(
        [("A", 0, 0), ("C", 10, 5), ("B", 20, 0)],
        [("AC", "A", "C", {"Rise": 1.25, "Release": "end"}), ("CB", "C", "B", {"Rise": 1.25})],
        [("A", "pinned"), ("B", "pinned")],
        load,
    )


def frame(bays, storeys, combinations=20):
    def node(i, j):
        return f"N{i}_{j}"

    lines, levels = range(bays + 1), range(1, storeys + 1)
    beams = [(f"B{i}_{j}", node(i, j), node(i + 1, j)) for i in range(bays) for j in levels]
    return tables_of(
        [(node(i, j), 6 * i, 3.5 * j) for i in lines for j in range(storeys + 1)],
        [(f"C{i}_{j}", node(i, j - 1), node(i, j)) for i in lines for j in levels] + beams,
        [(node(i, 0), "fixed") for i in lines],
        [udl(case, beam[0], w) for case, w in (("G", 20), ("Q", 12)) for beam in beams]
        + [at_node("W", node(0, j), 15, "X") for j in levels],
        [
            ["Combination", "G", "Q", "W"],
            *(
                [f"C{n}", 1.35 - 0.02 * n, 0.5 * (n % 4), 0.75 * (n % 5 - 2)]
                for n in range(combinations)
            ),
        ],
        Deflection_unit="mm",
    )


def every_symbol():
    """Each kind of support, release and load, on one frame."""
    feet = [
        ("fixed", {}),
        ("pinned", {"Krz": 5e3}),
        ("roller", {"Angle": 30}),
        ("roller", {"Rz": "yes"}),
        (None, {"Ky": 2e4, "Kx": 1e3}),
    ]
    return tables_of(
        [(f"{name}{i}", 4 * i, y) for i in range(5) for name, y in (("F", 0), ("T", 4))],
        [(f"C{i}", f"F{i}", f"T{i}") for i in range(5)]
        + [
            ("B0", "T0", "T1", {"Release": "end"}),
            ("B1", "T1", "T2", {"Start spring": 1e4, "End spring": 1e4}),
            ("B2", "T2", "T3"),
            ("B3", "T3", "T4", {"Rise": 1.2, "Curve": "circle"}),
            ("Brace", "F0", "T1", {"Type": "truss"}),
        ],
        [(f"F{i}", *foot) for i, foot in enumerate(feet)] + [("T4", None, {"Ux": "yes"})],
        [
            ["1", "settlement", "F1", None, "down", 0.01],
            ["1", "settlement", "F0", None, "RZ", 0.002],
            ["1", "temperature", None, "C2", None, 25],
            ["1", "gradient", None, "B2", None, -15],
            ["1", "misfit", None, "Brace", None, 0.003],
            ["1", "moment", "T2", None, "Z", -20],
            ["1", "distributed", None, "B0", "down", -4, 8],
            udl("1", "B3", -5, "local y"),
            ["1", "point", None, "C0", "local y", -10, None, 2],
        ],
        Deflection_unit="mm",
    )


def space_frame():
    corners = {"A": (0, 0), "B": (4, 0), "C": (4, 4), "D": (0, 4)}
    return tables_of(
        [(f"{name}{j}", x, 4 * j, z) for name, (x, z) in corners.items() for j in (0, 1)],
        [(name, f"{name}0", f"{name}1") for name in corners]
        + [(a + b, f"{a}1", f"{b}1") for a, b in ("AB", "BC", "CD", "DA")],
        [(f"{name}0", "fixed") for name in corners],
        [udl("1", "CD", 10), at_node("1", "A1", 20, "Z"), ["1", "moment", "B1", None, "Y", 15]],
        Structure="space",
    )


def warren_truss(panels, depth):
    lower = [(f"L{i}", 3 * i, 0) for i in range(panels + 1)]
    upper = [(f"U{i}", 3 * i + 1.5, depth) for i in range(panels)]
    pairs = [*pairwise(lower), *pairwise(upper), *zip(lower, upper, strict=False)]
    pairs += zip(upper, lower[1:], strict=True)
    return tables_of(
        lower + upper,
        [(a[0] + b[0], a[0], b[0], {"Type": "truss"}) for a, b in pairs],
        [("L0", "pinned"), (f"L{panels}", "roller")],
        [at_node("1", f"L{i}", 20 + i) for i in range(1, panels)],
    )


GALLERY = {
    "beam": continuous_beam,
    "portal": pitched_portal,
    "truss": triangle_truss,
    "flat truss": lambda: warren_truss(20, 1.2),
    "frame": lambda: frame(2, 2, combinations=6),
    "tower": lambda: frame(1, 15, combinations=1),
    "symbols": every_symbol,
    "space": space_frame,
    "arch": lambda: arch([udl("1", "AC", 10, "projected down")]),
}
