"""The whole model, and the variants of it that the methods analyse."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from xlstruct.model.arrays import Flags, Floats, Ints, Names
from xlstruct.model.geometry import member_axes
from xlstruct.model.loads import Combinations, Loads
from xlstruct.model.parts import Members, Nodes, Sections, Supports
from xlstruct.model.settings import Settings, Structure

Request = TypeVar("Request")


@dataclass(frozen=True, eq=False)
class Model:
    """A valid model, in the force and length units of its settings."""

    settings: Settings
    nodes: Nodes
    sections: Sections
    members: Members
    supports: Supports
    loads: Loads
    combinations: Combinations
    requests: Mapping[type, Any] = field(default_factory=dict)
    # Each combination was solved as a case of its own, so those cases are the only loadings.
    combined_as_cases: bool = False

    def request(self, kind: type[Request]) -> Request:
        """A method's own tables and settings; their defaults where none were typed."""
        return self.requests[kind] if kind in self.requests else kind()

    @property
    def structure(self) -> Structure:
        return self.settings.structure

    @cached_property
    def chords(self) -> Floats:
        """(members, 3): from Start to End."""
        return self.nodes.xyz[self.members.end] - self.nodes.xyz[self.members.start]

    @cached_property
    def lengths(self) -> Floats:
        """Along the chord."""
        return np.linalg.norm(self.chords, axis=1)

    @cached_property
    def axes(self) -> Floats:
        """(members, 3, 3), whose rows are the chord's x, y and z in global components."""
        return member_axes(self.chords, self.members.roll)

    @cached_property
    def size(self) -> float:
        """The diagonal of the box around the nodes."""
        return float(np.linalg.norm(np.ptp(self.nodes.xyz, axis=0)))

    @cached_property
    def inextensible(self) -> Flags:
        """Frame members whose axial strain is neglected."""
        no_area = np.isnan(self.sections.A[self.members.section])
        return ~self.members.is_bar & (no_area | (not self.settings.axial_deformation))

    @property
    def loading_names(self) -> Names:
        """Every case, then every combination."""
        return self.loads.cases + (() if self.combined_as_cases else self.combinations.names)

    @cached_property
    def loading_factors(self) -> Floats:
        """(loadings, cases): the factors of each of `loading_names`."""
        cases = np.eye(len(self.loads.cases))
        return cases if self.combined_as_cases else np.vstack([cases, self.combinations.factors])

    def envelope_loadings(self, *, service: bool) -> Ints:
        """One limit state's combinations; or else the other's; or else the cases."""
        count, kinds = len(self.loading_names), self.combinations.service
        if not len(kinds):
            return np.arange(count)
        combinations = np.arange(count - len(kinds), count)
        return combinations[kinds == service] if service in kinds else combinations

    def with_loads(self, loads: Loads) -> "Model":
        """The same structure under other loads, with no combinations."""
        none = Combinations.none(len(loads.cases))
        return replace(self, loads=loads, combinations=none, combined_as_cases=False)

    def with_loadings_as_cases(self) -> "Model":
        """Every case and every combination as a case of its own."""
        return self.with_loads(self.loads.factored(self.loading_names, self.loading_factors))

    def factored(self) -> "Model":
        """What a non-linear method runs on: each combination as a case, or else the cases."""
        if not len(self.combinations):
            return self
        combinations = self.combinations
        loads = self.loads.factored(combinations.names, combinations.factors)
        as_cases = replace(combinations, factors=np.eye(len(combinations)))
        return replace(self, loads=loads, combinations=as_cases, combined_as_cases=True)

    def only_case(self, case: int) -> "Model":
        factors = np.eye(len(self.loads.cases))[[case]]
        return self.with_loads(self.loads.factored((self.loads.cases[case],), factors))

    def without_axial_strain(self) -> "Model":
        """As hand methods assume: frame members keep their length, bars still stretch."""
        return replace(self, settings=replace(self.settings, axial_deformation=False))
