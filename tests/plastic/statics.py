"""An independent judge of plastic analysis, which reads the input tables and none of our code.

The unknowns are the action on the first face of each member, and the reactions. Statics gives the
forces at many stations. Collapse and shakedown are then plain linear programs, the elastic forces
are those of least complementary energy, and the path is a projection onto yield in small steps.
Numbers are in kN and m, and positions are percentages.
"""

from collections import defaultdict

import numpy as np
from scipy import linalg
from scipy.optimize import linprog, nnls

from tests.support.cases import records_of

CELLS = 100  # to a member
KEPT = {"plane": [0, 1, 5], "grid": [1, 3, 5], "space": [0, 1, 2, 3, 4, 5]}
HELD = {"fixed": range(6), "pinned": range(3), "roller": [1], None: []}
AXES = dict(zip("XYZ", np.eye(3), strict=True)) | {"down": -np.eye(3)[1]}
N, V, T, MY, M = 0, 1, 3, 4, 5


def rows(tables, name):
    return [defaultdict(lambda: None, row) for row in records_of(tables.get(name, [[]]))]


def share(text, default):
    return default if text is None else round(float(text.rstrip("%")) / 100, 9)


class Member:
    """`unit` (stations, 6, 6) and `free` (stations, 6, cases) are actions on a face, global."""

    def __init__(self, row, ends, sections, loads, tendons, cases):
        self.row, self.is_bar = row, row["Type"] is not None
        cuts = [share(x[end], 0) for x in loads for end in ("From", "To")]
        points = [share(x["From"], 0) for x in loads if x["Type"] in ("point", "moment")]
        self.s = np.sort(
            [*np.unique([*np.linspace(0, 1, CELLS + 1).round(9), *cuts]), *set(points)]
        )
        self._shape(*ends)
        first, last = (sections[row[name] or row["Section"]] for name in ("Section", "End section"))

        def along(name, power=1):
            a, b = (np.nan if x[name] is None else x[name] ** (1 / power) for x in (first, last))
            return (a + (b - a) * self.s) ** power

        self.mp, self.np, self.shape = along("Mp"), along("Np"), first["Shape factor"] or 1
        stiff = [along("E") * along("A"), along("G") * along("As"), np.nan * self.s]
        stiff += [along("G") * along("J"), np.nan * self.s, along("E") * along("I", 3)]
        self.soft = np.nan_to_num(1 / np.array(stiff).T)
        self.soft[:, 1:] *= not self.is_bar
        self.has_torsion = first["J"] is not None and not self.is_bar
        applied = np.zeros((len(self.s) - 1, 6, len(cases)))
        self.strain = np.zeros((len(self.s), 6, len(cases)))
        for load in loads:
            case = cases.index(load["Case"])
            applied[..., case] += self._applied(load, first)
            self.strain[..., case] += self._strain(load, first)
        for tendon in tendons:
            e = np.polyfit([0, 0.5, 1], [tendon[f"{at} e"] for at in ("Start", "Mid", "End")], 2)
            primary = np.zeros((len(self.s), 6))
            primary[:, N], primary[:, M] = 1, np.polyval(e, self.s)
            primary[:, V] = np.polyval(np.polyder(e), self.s) / self.ds.sum()
            primary[:, V] *= -1  # the action along y is minus the shear
            self.strain[..., cases.index(tendon["Case"])] -= tendon["Force"] * primary * self.soft
        self._statics(applied)

    def _shape(self, start, end):
        chord, s, rise = end - start, self.s[:, None], self.row["Rise"] or 0
        length = np.linalg.norm(chord)
        x = chord / length
        z = np.cross(x, AXES["Y"]) if abs(x[1]) < 1 - 1e-12 else AXES["Z"]
        z = z / np.linalg.norm(z)
        if self.row["Curve"] == "circle":
            radius, across = length**2 / (8 * rise) + rise / 2, (s - 0.5) * length
            high, up = np.sign(rise) * np.sqrt(radius**2 - across**2), np.cross(z, x)
            offset, slope = high - radius + rise, -across * length / high
        else:
            offset, slope, up = 4 * rise * s * (1 - s), 4 * rise * (1 - 2 * s), AXES["Y"]
        self.at, tangent = start + s * chord + offset * up, chord + slope * up
        tangent /= np.linalg.norm(tangent, axis=1, keepdims=True)
        self.axes = np.stack([tangent, np.cross(z, tangent), z + 0 * tangent], axis=1)
        self.ds = np.linalg.norm(np.diff(self.at, axis=0), axis=1)
        self.weight = (np.append(self.ds, 0) + np.append(0, self.ds)) / 2

    def _applied(self, load, section):
        """On each cell. A point load has a cell of no length."""
        kind, way, middle = load["Type"], load["Direction"], (self.s[1:] + self.s[:-1]) / 2
        way, action = way or ("Z" if kind == "moment" else "down"), np.zeros((len(middle), 6))
        axes, name = (self.axes[1:] + self.axes[:-1]) / 2, way.split()[-1]
        vector = axes[:, "xyz".index(name)] if "local" in way else AXES[name] + 0 * axes[:, 0]
        low, high = share(load["From"], 0), share(load["To"], 1)
        if kind in ("point", "moment"):
            size = load["Value"] * ((self.ds == 0) & (middle == low))
        elif kind == "distributed":
            ends = [load["Value"], load["End value"] or load["Value"]]
            size = np.interp(middle, [low, high], ends, 0, 0) * self.ds
            if "projected" in way:
                size *= np.linalg.norm(np.cross(axes[:, 0], vector), axis=1)
        else:
            size = self.ds * (load["Value"] * section["Weight"] if kind == "self weight" else 0)
        action[:, slice(3, 6) if kind == "moment" else slice(3)] = size[:, None] * vector
        return action

    def _strain(self, load, section):
        strain = np.zeros(6)
        strain[N] = {"temperature": section["Alpha"], "misfit": 1 / self.ds.sum()}.get(
            load["Type"], 0
        )
        strain[M] = -section["Alpha"] / section["Depth"] * (load["Type"] == "gradient")
        return strain * load["Value"]

    def _statics(self, applied):
        def moved(arm):
            """(n, 6, 6): an action's effect on a point from which it is `arm` away."""
            matrix = np.tile(np.eye(6), (len(arm), 1, 1))
            matrix[:, 3:, :3] = np.cross(np.eye(3), arm[:, None])
            return matrix

        middle = (self.at[1:] + self.at[:-1]) / 2
        before = np.cumsum(moved(middle - self.at[0]) @ applied, axis=0)
        self.unit = moved(self.at[0] - self.at)
        self.free = -self.unit @ np.concatenate([0 * before[:1], before])
        self.turn = np.zeros((len(self.s), 6, 6))
        self.turn[:, :3, :3] = self.turn[:, 3:, 3:] = self.axes


class Structure:
    """Every row of numbers has a term for each unknown, then one for each case."""

    def __init__(self, tables):
        settings = dict(tables["Settings"][1:])
        self.kept, self.rule = KEPT[settings.get("Structure", "plane")], settings.get("Reduce Mp")
        loads, tendons = rows(tables, "Loads"), rows(tables, "Tendons")
        self.cases = list(dict.fromkeys(load["Case"] for load in [*loads, *tendons]))
        nodes = {n["Node"]: np.array([n[a] or 0.0 for a in "XYZ"]) for n in rows(tables, "Nodes")}
        sections = {section["Section"]: section for section in rows(tables, "Sections")}
        self.members = [
            Member(
                row, (nodes[row["Start"]], nodes[row["End"]]), sections,
                [x for x in loads if x["Member"] == row["Member"] or x["Type"] == "self weight"],
                [x for x in tendons if x["Members"] == row["Member"]], self.cases,
            )
            for row in rows(tables, "Members")
        ]  # fmt: skip
        reactions = list(self._reactions(rows(tables, "Supports")))
        self.count = len(self.kept) * len(self.members) + len(reactions)
        width = self.count + len(self.cases)
        self.joints, self.pins = {node: np.zeros((6, width)) for node in nodes}, []
        self.energy = np.zeros((width, width))
        for number, member in enumerate(self.members):
            self._add_member(number, member)
        for i, (node, action, stiffness) in enumerate(reactions, self.count - len(reactions)):
            self.joints[node][:, i], self.energy[i, i] = action, 1 / stiffness
        for load in (load for load in loads if load["Node"]):
            self._add_nodal(load, self.joints[load["Node"]])
        self.equations = np.vstack([*(x[self.kept] for x in self.joints.values()), *self.pins])

    def _reactions(self, supports):
        for support in supports:
            angle = np.radians(support["Angle"] or 0)
            turn = linalg.expm(np.cross(np.eye(3), angle * AXES["Z"]))
            for i in self.kept:
                held = (
                    i in HELD[support["Type"]] or support[["Ux", "Uy", "Uz", "Rx", "Ry", "Rz"][i]]
                )
                if k := np.inf if held else support[["Kx", "Ky", "Kz", "Krx", "Kry", "Krz"][i]]:
                    yield support["Node"], linalg.block_diag(turn, turn)[:, i], k

    def _add_member(self, number, member):
        row, size = member.row, len(self.kept)
        action = np.zeros((len(member.s), 6, len(self.energy)))
        action[..., size * number : size * (number + 1)] = member.unit[..., self.kept]
        action[..., self.count :] = member.free
        self.joints[row["Start"]] += action[0]
        self.joints[row["End"]] -= action[-1]
        member.forces = forces = member.turn @ action
        strains = forces * member.soft[..., None]
        strains[..., self.count :] += member.strain
        self.energy += np.tensordot(
            forces * member.weight[:, None, None], strains, ([0, 1], [0, 1])
        )
        for end, name in ((0, "Start"), (-1, "End")):
            if member.is_bar or row["Release"] in (name.lower(), "both"):
                self.pins.append(forces[end, [MY, M]])
            elif spring := row[f"{name} spring"]:
                self.energy += np.outer(forces[end, M], forces[end, M]) / spring
        if not member.has_torsion:
            self.pins.append(forces[0, [T]])

    def _add_nodal(self, load, joint):
        case, way = self.count + self.cases.index(load["Case"]), load["Direction"]
        turns = load["Type"] == "moment" or way[0] == "R"
        action = np.roll(np.append(AXES[way.lstrip("R")], [0, 0, 0]), 3 * turns) * load["Value"]
        if load["Type"] == "settlement":
            first = len(self.kept) * len(self.members)
            self.energy[first : self.count, case] -= action @ joint[:, first : self.count]
        else:
            joint[:, case] += action

    def faces(self, *, first_yield=False):
        """Rows that may not exceed 1; and the mean forces of ties, which may not fall below 0."""
        found, ties = [], [np.zeros(len(self.energy))]
        for member in self.members:
            bent = member.forces[:, M] / member.mp[:, None] * (member.shape if first_yield else 1)
            bent, pulled = (
                bent * (np.nan if member.is_bar else 1),
                member.forces[:, N] / member.np[:, None],
            )
            found += [bent, pulled]
            if self.rule:
                slope = 0.85 if self.rule == "I section" and not first_yield else 1
                found += [slope * bent + pulled, slope * bent - pulled]
            sign = {"tension": 1, "compression": -1}.get(member.row["Type"], 0)
            ties.append(sign * member.weight @ member.forces[:, N] / member.weight.sum())
        found = np.vstack(found)
        found = found[np.isfinite(found).all(axis=1) & found.any(axis=1)]
        return np.vstack([found, -found]), np.array(ties)

    def _greatest(self, limits, bounds, loads):
        equations = np.column_stack([self.equations[:, : self.count], loads])
        cost = -np.eye(self.count + 1)[-1]
        answer = linprog(cost, limits, bounds, equations, 0 * loads, (None, None))
        return answer.x[-1] if answer.status == 0 else np.inf

    def collapse(self, factors):
        faces, ties = self.faces()
        limits, count = np.vstack([faces, -ties]), self.count
        limits = np.column_stack([limits[:, :count], limits[:, count:] @ factors])
        return self._greatest(
            limits, np.arange(len(limits)) < len(faces), self.equations[:, count:] @ factors
        )

    def elastic(self):
        """Each case's unknowns and factors, as columns; and self-stresses of unit energy."""
        equations, loads = np.hsplit(self.equations, [self.count])
        states = np.pad(linalg.null_space(equations), ((0, len(self.cases)), (0, 0)))
        states = states @ np.linalg.inv(linalg.cholesky(states.T @ self.energy @ states))
        any_set = np.vstack([np.linalg.lstsq(equations, -loads)[0], np.eye(len(self.cases))])
        return any_set - states @ (states.T @ self.energy @ any_set), states

    def shakedown(self, ranges):
        """The incremental and alternating limits."""
        elastic = self.elastic()[0]
        faces = self.faces()[0]
        worst = ((faces @ elastic)[..., None] * ranges).max(axis=2).sum(axis=1)
        limits = np.column_stack([faces[:, : self.count], worst])
        swing = abs(self.faces(first_yield=True)[0] @ elastic) @ np.diff(ranges)[:, 0]
        with np.errstate(divide="ignore"):
            return self._greatest(limits, 1 + 0 * worst, 0 * self.equations[:, 0]), 2 / swing.max()

    def first_yield(self, factors):
        return 1 / (self.faces()[0] @ self.elastic()[0] @ factors).max()

    def movements(self, factors, level, steps=60):
        """(nodes, kept freedoms) at a load factor below collapse."""
        (elastic, states), faces = self.elastic(), self.faces()[0]
        elastic, relief, flow = elastic @ factors, faces @ states, np.zeros(len(faces))
        for factor in np.linspace(min(self.first_yield(factors), level), level, steps):
            excess = factor * (faces @ elastic) - relief @ (relief.T @ flow) - 1
            if excess.max() > 1e-12:
                # The least change of self-stress that removes the excess, by Lawson and Hanson.
                size = abs(relief).max()
                matrix = np.vstack([relief.T / size, excess])
                amounts = nnls(matrix, np.eye(len(matrix))[-1], maxiter=10 * len(faces))[0]
                flow += amounts / (1 - excess @ amounts) / size**2
        strains = self.energy @ (level * elastic - states @ (relief.T @ flow)) + flow @ faces
        moved = -np.linalg.lstsq(self.equations[:, : self.count].T, strains[: self.count])[0]
        return moved[: len(self.joints) * len(self.kept)].reshape(len(self.joints), -1)
