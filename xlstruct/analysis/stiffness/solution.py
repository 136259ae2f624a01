"""The linear solution of a model: its cases solved together, its combinations superposed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlstruct.analysis.equilibrium import Equilibrium, build_equilibrium
from xlstruct.analysis.stiffness.frame import Frame, Response
from xlstruct.analysis.stiffness.threads import one_thread
from xlstruct.analysis.wording import listed
from xlstruct.members.diagrams import Diagrams
from xlstruct.members.elements import Elements
from xlstruct.model import Fault, Floats, Model, ModelError, Names, Place


@dataclass(frozen=True, eq=False)
class Solution:
    """Arrays that start with `case_` hold the cases alone; the others hold all of `names`."""

    frame: Frame
    response: Response

    @property
    def equilibrium(self) -> Equilibrium:
        return self.frame.equilibrium

    @property
    def elements(self) -> Elements:
        return self.frame.equations.elements

    @property
    def model(self) -> Model:
        return self.elements.model

    @property
    def names(self) -> Names:
        return self.model.loading_names

    def superposed(self, by_case: Floats) -> Floats:
        factors = self.model.loading_factors
        with one_thread(len(factors) * by_case.size):
            return np.tensordot(factors, by_case, axes=1)

    @cached_property
    def case_basic_forces(self) -> Floats:
        return self.response.forces + self.elements.releases.imposed

    @cached_property
    def case_movements(self) -> Floats:
        """(cases, nodes, 6), with a number even for a rotation that nothing determines."""
        return self.frame.equations.to_global(self.response.movements)

    @cached_property
    def case_reactions(self) -> Floats:
        return self.frame.equations.to_global(self.response.reactions)[:, self.model.supports.node]

    @cached_property
    def case_end_forces(self) -> Floats:
        return self.elements.end_forces(self.case_basic_forces)

    @cached_property
    def displacements(self) -> Floats:
        """(loadings, nodes, 6); NaN for a rotation that nothing determines."""
        return np.where(self.equilibrium.undetermined, np.nan, self.superposed(self.case_movements))

    @cached_property
    def reactions(self) -> Floats:
        """(loadings, supports, 6), in global axes."""
        return self.superposed(self.case_reactions)

    @cached_property
    def end_forces(self) -> Floats:
        """(loadings, members, 2, 6): the section forces just inside each end."""
        return self.superposed(self.case_end_forces)

    def end_force(self, force: int) -> Floats:
        """(loadings, members, 2): one of `end_forces`, as a new array."""
        return self.superposed(self.case_end_forces[..., force])

    @cached_property
    def basic_forces(self) -> Floats:
        """(loadings, members, 6)."""
        return self.superposed(self.case_basic_forces)

    @cached_property
    def case_force_scale(self) -> Floats:
        """(cases,): a typical force, against which errors and round-off are judged."""
        loads, scale = self.model.loads, self.response.force_scale.copy()
        per_force = np.repeat([1.0, 1 / self.model.size], 3)
        # Each load on its own, since loads that cancel leave their round-off behind.
        for kind in (loads.nodal, loads.points):
            np.maximum.at(scale, kind.case, abs(kind.value) @ per_force)
        first, last = abs(loads.lines.value).T
        np.maximum.at(scale, loads.lines.case, (first + last) / 2 * np.diff(loads.lines.span)[:, 0])
        return scale

    @cached_property
    def force_scale(self) -> Floats:
        """(loadings,). Times the model's size, it is a typical moment."""
        return abs(self.model.loading_factors) @ self.case_force_scale

    @cached_property
    def diagrams(self) -> Diagrams:
        factors = self.model.loading_factors
        return Diagrams(self.elements, self.case_basic_forces, self.case_movements, factors)


def solve(model: Model) -> Solution:
    """Ties and struts are taken to act both ways.

    Raises ModelError for a mechanism, or where members that keep their length would have to
    stretch.
    """
    frame = Frame(build_equilibrium(model))
    response = frame.respond_to_loads()
    if response.locked.any():
        raise ModelError(_locked(model, response))
    return Solution(frame, response)


def _locked(model: Model, response: Response) -> list[Fault]:
    faults = []
    for case in np.flatnonzero(response.locked.any(axis=1)):
        members = np.flatnonzero(response.locked[case])
        names = listed([model.members.names[member] for member in members], 10)
        message = (
            f"In case {model.loads.cases[case]} the temperature, misfit or settlement cannot be "
            f"taken up without stretching members that keep their length ({names}), so the force "
            "has no limit. Give their sections an area A"
        )
        if model.settings.axial_deformation:
            place = Place("Sections", int(model.members.section[members[0]]), "A")
            faults.append(Fault(f"{message}.", place))
        else:
            place = Place("Settings", column="Axial deformation")
            faults.append(Fault(f"{message}, and set Axial deformation to yes.", place))
    return faults
