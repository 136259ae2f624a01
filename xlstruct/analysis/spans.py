"""Finding the spans and storeys of a model, from its geometry alone.

A post or a brace that meets a beam may carry it or be carried by it, so a beam is checked both
between such members and over its whole length between the points that are known to be held up.
Those are found from the ground: the supports, the columns on them, the beams that span between
these, the posts on those beams, and so on. What is left with one end held is a cantilever.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from xlstruct.analysis.runs import BEND, Run, find_runs
from xlstruct.model import Flags, Floats, Model
from xlstruct.model.requests.serviceability import Span, Storey

_UPRIGHT = np.sqrt(0.5)  # a member steeper than 45° is a column
_RAKED = 0.966  # a column more than 15° off the vertical is a rafter too
_PLUMB = 0.996  # a bar within 5° of the vertical is a prop or a hanger


class Framing:
    """How the beams of a model are carried."""

    def __init__(self, model: Model) -> None:
        self._model, self._upright = model, _upright(model)
        members, supports = model.members, model.supports
        is_post = np.where(members.is_bar, abs(model.axes[:, 0, 1]) > _PLUMB, self._upright)
        posts = members.ends[is_post]
        is_falling = np.diff(model.nodes.xyz[posts, 1]) < 0
        self._posts = np.where(is_falling, posts[:, ::-1], posts)  # foot, then head
        self._held = _bearing(model, supports.held)
        self._hold_along_posts()
        # A spring may be too soft to end a span, so beams are checked across it as well.
        self.firm = self._held  # on a rigid support, or on columns that are
        self._held = _bearing(model, supports.held | (supports.spring > 0))
        self._hold_along_posts()
        self.grounded = self._held.copy()  # on any support, or on columns that are
        self._tips = _tips(model)
        self._spanning: list[Run] = []
        self._cantilevers: set[tuple[int, int]] = set()  # root and tip
        self._follow_beams()
        self._follow_chords()
        self._follow_rafters()

    def spans(self, ratio: float) -> list[Span]:
        runs = sorted(dict.fromkeys(self._spanning), key=lambda r: (min(r.members), -len(r.nodes)))
        names = [_named(self._model, run.nodes) for run in runs]
        counts, members = Counter(names), self._model.members.names
        return [
            Span(
                name if counts[name] == 1 else f"{name} along {members[run.members[0]]}",
                *run,
                ratio,
            )
            for name, run in zip(names, runs, strict=True)
        ]

    def storeys(self, ratio: float) -> list[Storey]:
        """Runs of columns from one floor to the next. A bar is one if it stands on the ground."""
        model, members = self._model, self._model.members
        is_prop = (abs(model.axes[:, 0, 1]) > _PLUMB) & self.grounded[members.ends].all(axis=1)
        columns = np.where(members.is_bar, is_prop, self._upright)
        floors = np.zeros(len(model.nodes), dtype=bool)
        floors[members.ends[~columns]] = floors[model.supports.node] = True
        storeys = []
        for _, nodes in find_runs(model, columns, floors):
            bottom, top = sorted((nodes[0], nodes[-1]), key=lambda node: model.nodes.xyz[node, 1])
            storeys.append(Storey(_named(model, (bottom, top)), bottom, top, ratio))
        return storeys

    def free_ends(self, spans: Sequence[Span]) -> Flags:
        """(spans, 2): which end, if either, is the tip of a cantilever."""
        ends = [(span.nodes[0], span.nodes[-1]) for span in spans]
        tips = [[(b, a) in self._cantilevers, (a, b) in self._cantilevers] for a, b in ends]
        return np.array(tips) | self._tips[np.array(ends)]

    def _follow_beams(self) -> None:
        members = self._model.members
        waiting = find_runs(self._model, ~self._upright & ~members.is_bar, self.firm)
        bearing = self._held.copy()
        bearing[members.ends[self._upright | members.is_bar]] = True
        while waiting:
            found, waiting = self._between_held_nodes(waiting)
            if not found and not self._hold_apexes():
                found, waiting = self._hanging(waiting)
            for run in found:
                self._spanning += [run, *run.parts(bearing)]
                self._held[list(run.nodes)] = True
            self._hold_along_posts()

    def _between_held_nodes(self, runs: list[Run]) -> tuple[list[Run], list[Run]]:
        """The stretches that span, and the rest."""
        found, rest = list[Run](), list[Run]()
        for run in runs:
            held = [i for i, node in enumerate(run.nodes) if self._held[node]]
            if len(held) < 2:
                rest.append(run)
                continue
            whole = run.part(held[0], held[-1])
            found += dict.fromkeys([whole, *whole.parts(self._held)])
            tails = (run.part(0, held[0]), run.part(held[-1], len(run.members)))
            rest += [tail for tail in tails if tail.members]
        return found, rest

    def _hanging(self, runs: list[Run]) -> tuple[list[Run], list[Run]]:
        """The cantilevers, and the rest. Where there are none, the rest are taken to span."""
        rooted = dict.fromkeys(run for run in runs if self._held[list(run.nodes)].any())
        found = [part for run in rooted for part in run.parts(self._held)]
        for run in found:
            root, tip = run.nodes[0], run.nodes[-1]
            self._cantilevers.add((root, tip) if self._held[root] else (tip, root))
        return (found, [run for run in runs if run not in rooted]) if found else (runs, [])

    def _follow_chords(self) -> None:
        """Lines of bars between held nodes, and those that jut out beyond them all."""
        model = self._model
        carried = self._held
        runs = find_runs(model, ~self._upright & model.members.is_bar, self.grounded)
        # A stay or a diagonal ends on a beam or a chord, which is checked in its stead.
        on_others = {node for run in runs for node in run.nodes[1:-1]}
        on_others.update(model.members.ends[~model.members.is_bar].ravel().tolist())
        plan = model.nodes.xyz[:, ::2]
        for run in runs:
            root, tip = sorted((run.nodes[0], run.nodes[-1]), key=lambda node: not carried[node])
            if carried[tip]:
                self._spanning += [run] if run.members[1:] else []
            elif carried[root] and tip not in on_others:
                outward = plan[tip] - plan[root]
                if ((plan[tip] - plan[self.grounded]) @ outward > 1e-3 * outward @ outward).all():
                    self._spanning.append(run)
                    self._cantilevers.add((root, tip))

    def _follow_rafters(self) -> None:
        """Those steep enough to carry beams as columns do, but that still sag."""
        model = self._model
        chosen = self._upright & ~model.members.is_bar & (abs(model.axes[:, 0, 1]) < _RAKED)
        joints = np.zeros(len(model.nodes), dtype=bool)
        joints[model.members.ends[~chosen]] = joints[model.supports.node] = True
        self._spanning += find_runs(model, chosen, joints)

    def _hold_along_posts(self) -> None:
        """Straight up, or straight down: a zigzag of web members holds nothing up."""
        reached = []
        for near, far in (self._posts.T, self._posts.T[::-1]):
            held = self._held.copy()
            while (step := held[near] & ~held[far]).any():
                held[far[step]] = True
            reached.append(held)
        self._held = reached[0] | reached[1]

    def _hold_apexes(self) -> bool:
        """Nodes with members to held nodes on opposite sides. Returns whether there were any."""
        ends, plan = self._model.members.ends, self._model.nodes.xyz[:, ::2]
        both_ways = np.vstack([ends, ends[:, ::-1]])
        leads: dict[int, list[Floats]] = defaultdict(list)
        for node, other in both_ways[(self._held[both_ways] == [False, True]).all(axis=1)].tolist():
            leads[node].append(_unit(plan[other] - plan[node]))
        apexes = [node for node, to in leads.items() if np.inner(to, to).min() < -BEND]
        self._held[apexes] = True
        return bool(apexes)


def _bearing(model: Model, restrained: Flags) -> Flags:
    """The nodes whose supports act upward: a roller that is turned to a wall does not."""
    angle, nodes = model.supports.angle, np.zeros(len(model.nodes), dtype=bool)
    upward = abs(np.stack([np.sin(angle), np.cos(angle)], axis=1))
    nodes[model.supports.node] = (restrained[:, :2] & (upward > BEND)).any(axis=1)
    return nodes


def _named(model: Model, nodes: Sequence[int]) -> str:
    return f"{model.nodes.names[nodes[0]]} to {model.nodes.names[nodes[-1]]}"


def _unit(vector: Floats) -> Floats:
    return vector / (np.linalg.norm(vector) or 1.0)


def _upright(model: Model) -> Flags:
    return (abs(model.axes[:, 0, 1]) > _UPRIGHT) & ~model.members.is_curved


def _tips(model: Model) -> Flags:
    """Nodes at the free end of a single member."""
    tips = np.bincount(model.members.ends.ravel(), minlength=len(model.nodes)) == 1
    supports = model.supports
    tips[supports.node] &= ~(supports.held | (supports.spring > 0))[:, :3].any(axis=1)
    return tips
