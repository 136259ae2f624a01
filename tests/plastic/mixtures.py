"""Seeded models that mix the features of the workbook format, for `statics` to judge."""

import numpy as np

from tests.support.cases import records_of, rows_of, with_settings
from tests.support.structures import LOAD_TYPES, random_frame, random_loads, random_sections


def mixed_model(seed):
    """Plane frames; then in every six, a grid and a space truss. It may be a mechanism."""
    rng = np.random.default_rng([seed, 2])
    tables = {4: _grid, 5: _space_truss}.get(seed % 6, _frame)(rng, seed)
    cases = [
        row["Case"] for name in ("Loads", "Tendons") for row in records_of(tables.get(name, [[]]))
    ]
    cases = list(dict.fromkeys(cases))
    ranges = [[(0, 1), (-1, 1), (1, 1), (0.4, 1.2)][rng.integers(4)] for _ in cases]
    factors = rng.choice([1.5, 1.0, -0.8], len(cases)).tolist()
    tables["Ranges"] = [
        ["Case", "Min", "Max"],
        *([c, *r] for c, r in zip(cases, ranges, strict=True)),
    ]
    tables["Combinations"] = [["Combination", *cases], ["ULS", *factors]]
    return with_settings(tables, Analyses="shakedown")


def _frame(rng, seed):
    kinds = [kind for kind in LOAD_TYPES if rng.random() < 0.7 or kind == "distributed"]
    tables = random_frame(seed, loads=kinds, skew=rng.random() < 0.7, shear=False)
    members, sections, loads = (records_of(tables[x]) for x in ("Members", "Sections", "Loads"))
    tendons, misfits = [], {x.get("Member") for x in loads if x["Type"] == "misfit"}
    for member in members:
        is_beam, name = member["Start"][-1] == member["End"][-1], member["Member"]
        if member.get("Type"):
            member["Type"] = str(rng.choice(["truss", "truss", "truss", "tension", "compression"]))
            continue
        if is_beam:
            loads.append(
                {"Case": "D", "Type": "distributed", "Member": name, "Value": rng.uniform(5, 25)}
            )
        if rng.random() < 0.3:
            member["End section"] = f"S{rng.integers(3)}"
        if rng.random() < 0.2 and not member.get("Release"):
            member[str(rng.choice(["Start spring", "End spring"]))] = 2e4
        if is_beam and name not in misfits and rng.random() < 0.3:
            member |= {
                "Rise": rng.uniform(0.3, 1.2),
                "Curve": str(rng.choice(["circle", "parabola"])),
            }
        elif is_beam and rng.random() < 0.4:
            e = dict(zip(("Start e", "Mid e", "End e"), rng.uniform(-0.15, 0.15, 3), strict=True))
            tendons.append(
                {
                    "Tendon": name,
                    "Case": "P",
                    "Members": name,
                    "Force": 400.0,
                    "Profile": "parabolic",
                    **e,
                }
            )
    loads.append(
        {"Case": "L", "Type": "moment", "Node": members[0]["End"], "Direction": "Z", "Value": 30.0}
    )
    for section in sections[:3] * (seed % 6 in (0, 1) and seed % 4 < 2):
        section["As"] = 5e-4
    if seed % 2:
        for section in sections[:3]:
            section |= {"Np": rng.uniform(300, 1500), "Shape factor": 1.15}
        if rule := [None, "linear", "I section"][rng.integers(3)]:
            tables = with_settings(tables, Reduce_Mp=rule)
    changed = {"Members": members, "Sections": sections, "Loads": loads, "Tendons": tendons}
    return tables | {name: rows_of(records) for name, records in changed.items() if records}


def _grid(rng, seed):
    nodes = [
        {"Node": f"N{i}{j}", "X": 5 * i + rng.uniform(-1, 1), "Z": 4 * j + rng.uniform(-1, 1)}
        for i in range(3)
        for j in range(2)
    ]
    pairs = ["00 10", "10 20", "01 11", "11 21", "00 01", "10 11", "20 21"]
    members = []
    for pair in pairs:
        start, end = rng.permutation(pair.split())
        more = [{}, {}, {}, {"End section": "S0"}, {"Release": "end"}, {"Start spring": 2e4}]
        members.append({
            "Member": f"M{len(members)}", "Start": f"N{start}", "End": f"N{end}",
            "Section": f"S{rng.integers(3)}", **more[rng.integers(len(more))],
        })  # fmt: skip
    torsion = {"J": 5e-5} if rng.random() < 0.6 else {}
    sections = [section | torsion for section in records_of(random_sections(rng, shear=False))]
    kinds = [{"Type": "fixed"}, {"Type": "pinned"}, {"Ky": 2e4}]
    supports = [{"Node": "N00", "Type": "fixed"}, {"Node": "N01", "Type": "fixed"}]
    supports += [{"Node": node, **kinds[rng.integers(3)]} for node in ("N20", "N21")]
    tables = {"Nodes": nodes, "Members": members, "Sections": sections, "Supports": supports}
    tables = {name: rows_of(records) for name, records in tables.items()}
    kinds = ("nodal", "point", "distributed", "settlement", "gradient", "self weight")
    loads = [
        load | {"Direction": "down" if load.get("Direction") else None}
        for load in records_of(random_loads(rng, tables, kinds))
    ]
    return with_settings(tables | {"Loads": rows_of(loads)}, Structure="grid")


def _space_truss(rng, seed):
    corners = [(0, 0), (4, 0), (4, 4), (0, 4)]
    nodes = [
        {"Node": f"N{j}{i}", "X": x + rng.uniform(-1, 1), "Y": 3 * j, "Z": z + rng.uniform(-1, 1)}
        for j in range(2)
        for i, (x, z) in enumerate(corners)
    ]
    pairs = [
        (f"N{j}{(i + k) % 4}", f"N1{i}")
        for i in range(4)
        for j, k in ((0, 0), (0, 1), (0, 3), (1, 1))
    ]
    members = [
        {"Member": a + b, "Start": a, "End": b, "Section": f"S{rng.integers(3)}", "Type": "truss"}
        for a, b in pairs
    ]
    for member in members[2::4] * (rng.random() < 0.4):
        member["Type"] = "tension"
    sections = [
        section | {"Mp": None, "I": None, "Np": rng.uniform(100, 300)}
        for section in records_of(random_sections(rng, shear=False))
    ]
    supports = [{"Node": f"N0{i}", "Type": "pinned"} for i in range(4)]
    tables = {"Nodes": nodes, "Members": members, "Sections": sections, "Supports": supports}
    tables = {name: rows_of(records) for name, records in tables.items()}
    loads = random_loads(rng, tables, ("nodal", "nodal", "temperature", "misfit", "self weight"))
    return with_settings(tables | {"Loads": loads}, Structure="space")
