"""Members that stand for a run of typed pieces, such as a span with a haunch at each end.

One row of Members has room for one taper or one step. A pieced member keeps its run instead, and
its flexibility and the rotations of its simple span are integrated over the sections of the pieces.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np

from xlstruct.analysis.straight_runs import Run
from xlstruct.members.basic import M_END, M_START, face_actions
from xlstruct.members.elements import Elements, build_elements
from xlstruct.members.loading import ALONG_CHORD, summed
from xlstruct.members.pieces import Pieces, cut
from xlstruct.members.properties import compliance, free_strain
from xlstruct.members.statics import Statics
from xlstruct.model import Floats, Ints, Model
from xlstruct.model.settings import M, N

_SAME_PLACE = 1e-10  # of the member's length


@dataclass(frozen=True, eq=False)
class PiecedModel(Model):
    """Its elements must come from `elements_of`, since Members has only the outer sections."""

    runs: Mapping[int, Run] = field(default_factory=dict)  # by member


def runs_of(model: Model) -> Mapping[int, Run]:
    return model.runs if isinstance(model, PiecedModel) else {}


def with_pieces(model: Model, runs: Mapping[int, Run]) -> Model:
    """Each of these members takes the sections of its run."""
    if not runs:
        return model
    members = model.members.take(np.arange(len(model.members)))
    for member, run in runs.items():
        typed = run.model.members
        first, last = np.stack([typed.section, typed.end_section], axis=1).ravel()[list(run.ends)]
        # A copy of the last, so that the member varies even where its two ends are alike.
        members.section[member], members.end_section[member] = first, last + len(model.sections)
        members.step[member], members.taper[member] = np.nan, 1.0
    model = replace(model, members=members, sections=model.sections.joined(model.sections))
    return PiecedModel(**{f.name: getattr(model, f.name) for f in fields(model)}, runs=runs)


def elements_of(model: Model) -> Elements:
    """As `build_elements`, for a model that may have pieced members."""
    elements, chosen = build_elements(model), sorted(runs_of(model))
    if not chosen:
        return elements
    statics = _Statics(_cut(model))
    unit = statics.forces(face_actions(model.lengths, np.eye(6)[:, None])[:, :, 0], loaded=False)
    loaded = statics.forces(elements.simple_span[:, :, 0])

    def work(strains: Floats) -> Floats:
        return statics.total(np.einsum("bpgs,cpgs->cpgb", unit, strains))

    flexibility, deformations = elements.flexibility.copy(), elements.load_deformations.copy()
    flexibility[chosen] = work(unit * statics.compliance).swapaxes(0, 1)
    for side, basic in enumerate((M_START, M_END)):
        flexibility[chosen, basic, basic] += 1 / model.members.spring[chosen, side]
    deformations[:, chosen] = work(loaded * statics.compliance + statics.free_strains)
    return replace(elements, flexibility=flexibility, load_deformations=deformations)


def _cut(model: Model) -> Pieces:
    """The pieced members, cut at their loads and wherever their typed pieces are."""
    runs = runs_of(model)
    own = cut(model, np.isin(np.arange(len(model.members)), list(runs)))
    typed, owners, bounds = cut(next(iter(runs.values())).model), [], []
    for member, run in sorted(runs.items()):
        cuts = [own.bounds[own.member == member, 0], np.ones(1)]
        for index, piece in enumerate(run.members):
            shares = typed.bounds[typed.member == piece].ravel()
            shares = shares if run.forward[index] else 1 - shares
            cuts.append(np.interp(shares, [0, 1], run.places[index : index + 2]) / run.places[-1])
        # Of cuts that differ by round-off the last is kept, so that a load finds its piece.
        places = np.sort(np.concatenate(cuts))
        places = places[np.append(np.diff(places) > _SAME_PLACE, True)]
        places[[0, -1]] = 0.0, 1.0
        owners.append(np.full(len(places) - 1, member))
        bounds.append(np.stack([places[:-1], places[1:]], axis=1))
    return Pieces(model, np.concatenate(owners), np.concatenate(bounds))


class _Statics(Statics):
    @cached_property
    def _typed(self) -> tuple[Model, Ints, Floats]:
        """The model as typed, and the member and the distance in it of each Gauss point."""
        runs, x = runs_of(self.pieces.model), self.line.x.copy()
        typed = np.zeros(x.shape, dtype=int)
        for member, run in runs.items():
            rows = self.pieces.member == member
            index = np.searchsorted(run.places[1:-1], x[rows])
            typed[rows] = np.array(run.members)[index]
            x[rows] = abs(x[rows] - run.places[index + ~run.forward[index]])
        return next(iter(runs.values())).model, typed, x

    @cached_property
    def compliance(self) -> Floats:
        typed, member, x = self._typed
        return compliance(typed.without_axial_strain(), member, x, ALONG_CHORD)

    @cached_property
    def free_strains(self) -> Floats:
        model, member = self.pieces.model, self.pieces.member[:, None]
        strains, shape = model.loads.strains, (len(model.loads.cases), len(model.members))
        value = summed(strains.value, strains.case, strains.member, shape)[:, member]
        result = np.zeros((shape[0], *self.line.x.shape, 6))
        result[..., N], result[..., M] = free_strain(*self._typed, value, model.lengths[member])
        return result


def flexibility_shares(run: Run, typed: Elements) -> Floats:
    """(pieces, 3): what each adds to f1, f2 and f12 of the run, without its end springs."""
    own = typed.flexibility[run.members][:, M_START : M_END + 1, M_START : M_END + 1]
    own = own - np.eye(2) / run.model.members.spring[run.members, None]
    last = np.stack([run.places[:-1], run.places[1:]], axis=1) / run.places[-1]
    last = np.where(run.forward[:, None], last, last[:, ::-1])
    pairs = ((1 - last, 1 - last), (last, last), (1 - last, last))
    return np.stack([np.einsum("pi,pij,pj->p", a, own, b) for a, b in pairs], axis=1)
