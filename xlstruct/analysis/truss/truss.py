"""A truss as forces along lines: its bars, then its reactions, each of which ends on the ground.

A load on a bar goes to the bar's two joints by the lever rule. The force that the joints then give
is the mean along the bar.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from xlstruct.analysis.equilibrium import Equilibrium
from xlstruct.members.basic import AXIAL, M_END, M_START
from xlstruct.members.loading import mean_tension
from xlstruct.model import AnalysisError, Flags, Floats, Ints, Model, Structure
from xlstruct.model.geometry import support_axes


@dataclass(frozen=True, eq=False)
class Truss:
    model: Model
    ends: Ints  # (forces, 2): nodes, or `ground`
    directions: Floats  # (forces, 3): what a unit of each applies to its first node
    restraints: Ints  # (reactions, 2): the support, and which of its own axes
    loads: Floats  # (cases, nodes, 3)
    end_shares: Floats  # (cases, bars): the mean force in a bar less that at its End

    @property
    def axes(self) -> int:
        return 2 if self.model.structure is Structure.PLANE else 3

    @property
    def ground(self) -> int:
        return len(self.model.nodes)

    @property
    def bars(self) -> range:
        return range(len(self.model.members))

    @property
    def reactions(self) -> range:
        return range(len(self.bars), len(self.bars) + len(self.restraints))

    @property
    def substitutes(self) -> range:
        return range(self.reactions.stop, len(self.ends))

    @cached_property
    def meeting(self) -> list[list[int]]:
        """The forces at each node, and last those on the ground."""
        found: list[list[int]] = [[] for _ in range(self.ground + 1)]
        for force, ends in enumerate(self.ends.tolist()):
            for node in ends:
                found[node].append(force)
        return found

    @cached_property
    def matrix(self) -> sparse.csc_array:
        """(nodes × axes, forces): what a unit of each force applies to the nodes."""
        rows = self.ends[..., None] * self.axes + np.arange(self.axes)
        values = self.directions[:, None, : self.axes] * np.array([[1.0], [-1.0]])
        columns = np.repeat(np.arange(len(rows)), 2 * self.axes)
        shape = ((self.ground + 1) * self.axes, len(rows))
        return sparse.csc_array((values.ravel(), (rows.ravel(), columns)), shape)[: -self.axes]

    @cached_property
    def all_at_once(self) -> Floats:
        """(cases, forces), from the equations of all the joints taken together."""
        from scipy.sparse.linalg import splu

        loads = self.loads[..., : self.axes].reshape(len(self.loads), self.matrix.shape[0])
        return np.asarray(splu(self.matrix).solve(-loads.T)).T

    def with_bars(self, ends: Ints) -> "Truss":
        chords = np.diff(self.model.nodes.xyz[ends], axis=1)[:, 0]
        directions = chords / np.linalg.norm(chords, axis=1, keepdims=True)
        return replace(
            self,
            ends=np.vstack([self.ends, ends]),
            directions=np.vstack([self.directions, directions]),
        )

    def parts(self, joining: Flags) -> Ints:
        """A label for each node and the ground: the part that some forces' lines join it to."""
        count, ends = self.ground + 1, self.ends[joining]
        graph = sparse.coo_array((np.ones(len(ends)), tuple(ends.T)), (count, count))
        return np.asarray(connected_components(graph, directed=False)[1])


def truss_of(equilibrium: Equilibrium, *, in_space: bool = False) -> Truss:
    """Raises AnalysisError unless the model is a determinate truss."""
    _refuse_others(equilibrium, in_space)
    equations, model = equilibrium.equations, equilibrium.equations.model
    supports, along = model.supports, model.axes[:, 0]
    axes = 2 if model.structure is Structure.PLANE else 3
    restraints = np.argwhere((supports.held | (supports.spring > 0))[:, :axes])
    support, axis = restraints.T
    grounded = np.stack([supports.node[support], np.full(len(support), len(model.nodes))], axis=1)
    shares = mean_tension(model)
    loads = equations.to_global(equations.loads)[..., :3]
    # The equations hand all the load along a bar to its Start.
    moved = (shares[..., None] * along).swapaxes(0, 1)
    np.add.at(loads.swapaxes(0, 1), model.members.end, moved)
    np.add.at(loads.swapaxes(0, 1), model.members.start, -moved)
    return Truss(
        model,
        np.vstack([model.members.ends, grounded]),
        np.vstack([along, support_axes(supports.angle)[support, axis, :3]]),
        restraints,
        loads,
        shares,
    )


def _refuse_others(equilibrium: Equilibrium, in_space: bool) -> None:
    elements = equilibrium.equations.elements
    model, releases = elements.model, elements.releases
    if model.structure is Structure.GRID:
        raise AnalysisError("it is for trusses, and a grid bends; the force method suits a grid.")
    unknown = releases.unknown.copy()
    if model.structure is Structure.PLANE:
        unknown[:, [M_START, M_END]] &= ~_turning_freely(model, unknown[:, [M_START, M_END]])
    pin_ended = (unknown == (np.arange(6) == AXIAL)).all(axis=1)
    others = np.flatnonzero(~pin_ended | releases.coupled | model.members.is_curved)
    if len(others):
        raise AnalysisError(
            f"it is for trusses, and member {model.members.names[others[0]]} is not a straight, "
            "pin-ended bar; the force method suits a structure that bends."
        )
    if equilibrium.indeterminacy:
        raise AnalysisError(
            f"this truss is indeterminate to degree {equilibrium.indeterminacy}, so statics alone "
            "cannot find its forces; the force method can."
        )
    if model.structure is Structure.SPACE and not in_space:
        raise AnalysisError("it is for plane trusses; 'force coefficients' suits a space truss.")


def _turning_freely(model: Model, rigid: Flags) -> Flags:
    """(members, 2): the only rigid end at a joint is a pin too, unless a couple can act there."""
    supports, nodal = model.supports, model.loads.nodal
    holding = np.bincount(model.members.ends[rigid], minlength=len(model.nodes))
    holding[supports.node[supports.held[:, 5] | (supports.spring[:, 5] > 0)]] += 1
    holding[nodal.node[nodal.value[:, 5] != 0]] += 1
    return np.asarray(holding[model.members.ends] == 1)
