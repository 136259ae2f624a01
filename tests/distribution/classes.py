"""Seeded random structures of the class that each special form of distribution suits."""

from itertools import pairwise, product

import numpy as np

from tests.support.cases import records_of, rows_of, study_of, with_settings
from tests.support.structures import FORCE_LOADS, LOAD_TYPES, random_loads, random_sections

_FEET = ({"Type": "fixed"}, {"Type": "pinned"}, {"Type": "pinned", "Krz": 6e3})
_OTHER_END = {
    "Start": "End",
    "End": "Start",
    "Start spring": "End spring",
    "End spring": "Start spring",
    "Section": "End section",
    "End section": "Section",
}


def pick(rng, options):
    return options[rng.integers(len(options))]


class Builder:
    def __init__(self, seed, *, split=False):
        self.split = split  # plain members may be typed in pieces
        self.rng = np.random.default_rng([seed, 9])
        self.nodes, self.members, self.supports = [], [], []

    def node(self, name, x, y, axis="Y"):
        self.nodes.append({"Node": name, "X": float(x), axis: float(y)})

    def make(self, *more):
        """The columns of a member: plain, semi-rigid, tapered, or one of `more`."""
        section = {"Section": f"S{self.rng.integers(3)}"}
        others = ({"Start spring": 3e4}, {"Section": "S1", "End section": "S2"}, *more)
        return section | pick(self.rng, ({}, {}, {}, *others))

    def member(self, start, end, **columns):
        if self.split == "haunched" and "Release" not in columns and end not in ("T", "U"):
            self._haunched(start, end)
            return
        if not (self.split and set(columns) <= {"Section"} and self.rng.random() < 0.5):
            self._piece(start, end, **columns)
            return
        columns = {"Section": f"S{self.rng.integers(3)}"} | columns
        a, b = (next(n for n in self.nodes if n["Node"] == x) for x in (start, end))
        share, middle = self.rng.uniform(0.3, 0.7), f"P{len(self.nodes)}"
        self.node(middle, *(a[axis] + share * (b[axis] - a[axis]) for axis in "XY"))
        self._piece(start, middle, **columns)
        self._piece(middle, end, **columns)

    def _haunched(self, start, end):
        """A taper, a uniform piece, and a step or another taper."""
        a, b = (next(n for n in self.nodes if n["Node"] == x) for x in (start, end))
        inner = [f"P{len(self.nodes) + i}" for i in (0, 1)]
        for name, share in zip(inner, self.rng.uniform((0.15, 0.6), (0.4, 0.85)), strict=True):
            self.node(name, *(a[axis] + share * (b[axis] - a[axis]) for axis in "XY"))
        last = pick(self.rng, ({}, {"Section": "S1", "End section": "S2", "End spring": 5e4}))
        self._piece(start, inner[0], **{"Section": "S2", "End section": "S1"})
        self._piece(*inner)
        self._piece(inner[1], end, **last)

    def _piece(self, start, end, **columns):
        """Drawn either way."""
        record = {"Start": start, "End": end, "Section": f"S{self.rng.integers(3)}"} | columns
        if self.rng.random() < 0.5:
            swaps = {
                k: v for k, v in _OTHER_END.items() if "End section" in record or "ection" not in k
            }
            record = {swaps.get(key, key): value for key, value in record.items()}
            if record.get("Release") in ("start", "end"):
                record["Release"] = "start" if record["Release"] == "end" else "end"
        self.members.append({"Member": f"M{len(self.members)}"} | record)

    def pair(self, start, end, **columns):
        """A member on the left, and its image on the right."""
        columns = {"Section": f"S{self.rng.integers(3)}"} | columns
        self.member(start, end, **columns)
        self.member(
            *(name.translate(str.maketrans("LR", "RL")) for name in (start, end)), **columns
        )

    def tables(self, loads=LOAD_TYPES, **settings):
        tables = {
            "Nodes": rows_of(self.nodes),
            "Sections": random_sections(self.rng),
            "Members": rows_of(self.members),
            "Supports": rows_of(self.supports),
            "Combinations": [["Combination", "D", "L"], ["ULS", 1.35, 1.5]],
        }
        rigid = [
            m[side]
            for m in self.members
            if not m.get("Release") and not m.get("Type")
            for side in ("Start", "End")
        ]
        couple = {"Case": "D", "Type": "moment", "Node": pick(self.rng, rigid), "Value": 9.0}
        if self.split:  # heat on one piece alone keeps it a member of its own
            loads = [kind for kind in loads if kind not in ("temperature", "gradient")]
        records = records_of(random_loads(self.rng, tables, loads))
        if self.supports[0]["Type"] != "fixed":
            records = [r | {"Direction": "down"} if r["Direction"] == "RZ" else r for r in records]
        return with_settings(tables | {"Loads": rows_of([*records, couple])}, **settings)


def ladder(seed, *, girder=False, split=False):
    """A single bay or a Vierendeel girder, with parallel or inclined legs."""
    b = Builder(seed, split=split)
    rng, panels = b.rng, seed % 4 + 1 + girder
    places = np.cumsum([0, *rng.uniform(3, 4.5, panels)])
    widths = rng.uniform(2, 3.5, panels + 1) if seed % 3 else np.full(panels + 1, 3.0)
    for level, (side, sign) in product(range(panels + 1), (("L", -1), ("R", 1))):
        b.node(f"{side}{level}", *(sign * widths[level], places[level])[:: -1 if girder else 1])
    feet = pick(rng, _FEET)
    stands_on_a_beam = girder or seed % 5 == 0
    for level in range(1, panels + 1):
        b.pair(f"L{level - 1}", f"L{level}", **b.make())
    for level in range(not stands_on_a_beam, panels + 1):
        b.member(
            f"L{level}",
            f"R{level}",
            **pick(rng, ({}, {}, {"Start spring": 4e4, "End spring": 4e4})),
        )
    if seed % 7 < 2:
        for name, sign in (("LT", -1), ("RT", 1)):
            b.node(name, *(sign * (widths[-1] + 1.5), places[-1] + 0.5)[:: -1 if girder else 1])
        b.pair(f"L{panels}", "LT")
    elif split and seed % 2:
        b.node("Mast", widths[-1] + 1, places[-1] + 2)
        b.member(f"R{panels}", "Mast")
    if stands_on_a_beam:
        other = f"L{panels - seed % 2}" if girder else "R0"
        b.supports = [{"Node": "L0", "Type": "pinned"}, {"Node": other, "Type": "roller"}]
    else:
        b.supports = [{"Node": name, **feet} for name in ("L0", "R0")]
    kinds = FORCE_LOADS if seed % 6 == 1 else LOAD_TYPES
    return b.tables(kinds, Analyses="no-shear", **_options(seed))


def gable(seed):
    """One to three storeys under a pitched or arched roof, perhaps tied or hinged at the ridge."""
    b = Builder(seed)
    rng, storeys = b.rng, seed % 3 + 1
    places = np.cumsum([0, *rng.uniform(3, 4.5, storeys)])
    widths = rng.uniform(4, 5.5, storeys + 1) if seed % 2 else np.full(storeys + 1, 5.0)
    for level, (side, sign) in product(range(storeys + 1), (("L", -1), ("R", 1))):
        b.node(f"{side}{level}", sign * widths[level], places[level])
    for level in range(1, storeys + 1):
        b.pair(f"L{level - 1}", f"L{level}", **b.make())
    for level in range(1, storeys):
        b.member(f"L{level}", f"R{level}")
    eaves = f"L{storeys}", f"R{storeys}"
    if seed % 8 == 7:
        b.member(*eaves, Rise=1.5)
    else:
        b.node("Apex", 0, places[-1] + rng.uniform(0.5, 3))
        b.pair(eaves[0], "Apex", **({"Release": "end"} if seed % 8 == 4 else b.make()))
    if seed % 4 == 2:
        b.member(*eaves, **({"Type": "truss", "Section": "Bar"} if seed % 8 == 2 else {}))
    feet = pick(rng, _FEET)
    b.supports = [{"Node": name, **feet} for name in ("L0", "R0")]
    return b.tables(Analyses="no-shear", **_options(seed))


def tree(seed, *, split=False):
    """A continuous beam on columns, held sideways, with an overhang or not."""
    b = Builder(seed, split=split)
    rng, spans = b.rng, seed % 4 + 1
    for index, x in enumerate(np.cumsum([0, *rng.uniform(4, 7, spans)])):
        b.node(f"N{index}", x, rng.uniform(-0.5, 0.5))
        if index:
            b.member(f"N{index - 1}", f"N{index}", **b.make({"Release": "end"}))
        if index and rng.random() < 0.6:
            b.node(f"F{index}", x + rng.uniform(-1, 1), -4)
            b.member(f"F{index}", f"N{index}", **b.make())
            b.supports.append({"Node": f"F{index}", **pick(rng, _FEET)})
        else:
            kind = (
                pick(rng, ({"Type": "roller", "Krz": 5e3}, {"Type": "roller"}))
                if index
                else pick(rng, _FEET)
            )
            b.supports.append({"Node": f"N{index}", **kind})
    if seed % 3 == 0:
        b.node("T", -1.5, 0.4)
        b.member("N0", "T")
    b.member(*_stub(b))
    return b.tables(Analyses="direct distribution")


def _stub(builder):
    """A cantilever, so that some member is sure to be rigidly joined."""
    first = builder.nodes[0]
    builder.node("U", first["X"], first["Y"] + 1)
    return first["Node"], "U"


def symmetric_frame(seed):
    """One to three bays, with a column on the axis or members across it, and any roof."""
    b = Builder(seed)
    rng, storeys = b.rng, seed % 2 + 1
    lines = pick(rng, (["La"], ["La", "C"], ["La", "Lb"]))
    for level, line in product(range(storeys + 1), lines):
        x, y = (
            {"La": -7, "Lb": -2.5, "C": 0}[line] + (line != "C") * rng.uniform(-0.5, 0.5),
            4 * level + rng.uniform(-0.4, 0.4),
        )
        b.node(f"{line}{level}", x, y)
        if line != "C":
            b.node(f"R{line[1]}{level}", -x, y)
        if level:
            (b.member if line == "C" else b.pair)(
                f"{line}{level - 1}", f"{line}{level}", **b.make()
            )
        else:
            feet = pick(rng, _FEET if b.supports else _FEET[:1])
            b.supports += [
                {"Node": n, **feet}
                for n in dict.fromkeys((f"{line}0", f"{line}0".replace("L", "R")))
            ]
    for level in range(1, storeys + 1):
        names = [f"{line}{level}" for line in lines]
        for start, end in pairwise(names):
            b.pair(start, end, **b.make({"Release": "end"}))
        if lines[-1] == "C":
            continue
        if level == storeys and seed % 3 == 0:
            b.node("Apex", 0, 4 * level + 2)
            b.pair(names[-1], "Apex", **b.make())
        else:
            kinds = (
                {},
                {},
                {"Rise": 1.0},
                {"Release": "both"},
                {"Type": "truss", "Section": "Bar"},
            )
            b.member(names[-1], names[-1].replace("L", "R"), **pick(rng, kinds))
    if seed % 5 == 4 and lines[-1] != "C":
        b.pair(f"{lines[-1]}0", f"R{lines[-1][1]}1")
        return b.tables(
            FORCE_LOADS, Analyses="distribution", Half_structure="yes", **_options(seed)
        )
    return b.tables(Analyses="distribution", Half_structure="yes", **_options(seed))


def rigid_truss(seed):
    """A Pratt truss with uneven panels, perhaps counterbraced or on redundant supports."""
    b = Builder(seed)
    rng, panels = b.rng, seed % 3 + 2
    for index in range(panels + 1):
        b.node(f"B{index}", 3 * index + rng.uniform(-0.3, 0.3), rng.uniform(-0.2, 0.2))
        if index:
            b.member(f"B{index - 1}", f"B{index}")
        if 0 < index < panels:
            b.node(f"T{index}", 3 * index, rng.uniform(2.5, 3.5))
            b.member(
                f"B{index}",
                f"T{index}",
                **pick(rng, ({}, {"Release": "both"}, {"Start spring": 2e4})),
            )
    for start, end in pairwise(["B0", *(f"T{i}" for i in range(1, panels)), f"B{panels}"]):
        b.member(start, end)
    for index in range(1, panels - 1):
        b.member(f"T{index}", f"B{index + 1}")
        if seed % 2:
            b.member(f"B{index}", f"T{index + 1}", Type="truss", Section="Bar")
    ends = ({"Type": "roller"}, {"Type": "pinned"}, {"Type": "roller", "Angle": 20}, {"Ky": 4e4})
    b.supports = [{"Node": "B0", **pick(rng, _FEET)}, {"Node": f"B{panels}", **pick(rng, ends)}]
    return b.tables(Analyses="distribution", **_options(seed))


def with_pinned_movements(tables):
    """The stiffness solution with every node settled to where the pin-jointed truss puts it."""
    members = [
        m | {"Start spring": None, "End spring": None} for m in records_of(tables["Members"])
    ]
    members = [m if m.get("Type") else m | {"Release": "both"} for m in members]
    loads = records_of(tables["Loads"])
    turning = [x for x in loads if x["Direction"] == "RZ" or (x["Type"] == "moment" and x["Node"])]
    pinned = {"Members": rows_of(members), "Loads": rows_of([x for x in loads if x not in turning])}
    moved = records_of(study_of(tables | pinned).table("Displacements").rows())
    loads = [x for x in loads if x in turning or x["Type"] != "settlement"]
    loads += [
        {
            "Case": row["Case"],
            "Type": "settlement",
            "Node": row["Node"],
            "Direction": way,
            "Value": row[f"U{way.lower()}"],
        }
        for row, way in product(moved, "XY")
        if row["Case"] != "ULS"
    ]
    own = records_of(tables["Supports"])[0]
    supports = [{"Node": node[0], "Type": "pinned"} for node in tables["Nodes"][2:]]
    return study_of(
        tables | {"Supports": rows_of([own, *supports]), "Loads": rows_of(loads)}
    ).solution


def random_grid(seed):
    """Uneven bays, with and without torsion, on every kind of support."""
    b = Builder(seed)
    rng, shape = b.rng, (2 + seed % 2, 2 + (seed % 5 == 0))
    xs, zs = (np.cumsum(rng.uniform(3, 6, count)) for count in shape)
    kinds = (
        {"Type": "fixed"},
        {"Type": "roller"},
        {"Ky": 2e4, "Krx": 4e3},
        {"Type": "roller", "Krz": 5e3},
        {"Type": "roller", "Rx": "yes"},
    )
    for i, j in np.ndindex(shape):
        b.node(f"N{i}{j}", xs[i], zs[j], "Z")
        for k, m in ((i - 1, j), (i, j - 1)):
            if min(k, m) >= 0:
                b.member(f"N{k}{m}", f"N{i}{j}", **b.make())
        if (i, j) != (1, 1):
            b.supports.append({"Node": f"N{i}{j}", **pick(rng, kinds if i + j else kinds[:1])})
    b.node("F", xs[0] - 4, zs[0], "Z")
    b.member("N00", "F", **pick(rng, ({}, {"Release": "start"}, {"End release": "torsion"})))
    is_loose = any("torsion" in m.values() for m in b.members)
    b.supports.append({"Node": "F", **pick(rng, kinds[: 2 - is_loose])})
    tables = b.tables(
        ("self weight", "gradient"), Structure="grid", Analyses="distribution", **_options(seed)
    )
    sections = [
        s | {"J": 2e-4 if s["Section"] != "S0" or seed % 3 else None}
        for s in records_of(tables["Sections"])
    ]
    twisted = [m["Member"] for m in b.members if m["Section"] != "S0" or seed % 3]
    loads = [load for load in records_of(tables["Loads"]) if load["Type"] != "moment"]
    for case in "DL":
        more = [
            {"Type": "point", "Node": "N11", "Value": 30},
            {"Type": "point", "Member": pick(rng, b.members)["Member"], "Value": 20, "From": "30%"},
            {
                "Type": "distributed",
                "Member": pick(rng, b.members)["Member"],
                "Value": 5,
                "End value": 9,
                "To": "70%",
            },
            {"Type": "moment", "Node": "N11", "Direction": pick(rng, "XZ"), "Value": 12},
            {
                "Type": "settlement",
                "Node": "N00",
                "Direction": pick(rng, ("down", "RX", "RZ")),
                "Value": 0.002,
            },
            *(
                {
                    "Type": "moment",
                    "Member": pick(rng, twisted),
                    "Direction": way,
                    "Value": 15,
                    "From": "40%",
                }
                for way in "XZ"
                if twisted
            ),
        ]
        loads += [
            {"Case": case} | load | {"Value": load["Value"] * rng.uniform(0.5, 1)} for load in more
        ]
    return tables | {"Sections": rows_of(sections), "Loads": rows_of(loads)}


def _options(seed):
    order = "largest first" if seed % 11 == 3 else "together"
    return {"Modified_stiffness": "no" if seed % 7 == 5 else "yes", "Release_order": order}
