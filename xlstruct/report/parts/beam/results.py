"""What Macaulay's method and the conjugate beam report alike: the checks, and the sheet's frame.

A method is a function that writes its working and returns its formulas. It is run once on every
case, for the checks, and again on the cases that the sheet shows.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from xlstruct.analysis.beam_line import beam_line
from xlstruct.analysis.stiffness import Solution
from xlstruct.members.basic import M_START
from xlstruct.members.diagrams import Diagrams
from xlstruct.model import Floats
from xlstruct.report.outcome import Outcome
from xlstruct.report.parts import bending_only
from xlstruct.report.parts.beam import brackets as rank
from xlstruct.report.parts.beam.answer import BeamWorking, Solved, place_answer, rows_of
from xlstruct.report.parts.beam.brackets import DEFLECTION, MOMENT, SLOPE
from xlstruct.report.parts.beam.conditions import BeamConditions
from xlstruct.report.parts.beam.data import BeamData
from xlstruct.report.parts.showing import require_loads, worked_cases
from xlstruct.report.sheet import Sheet
from xlstruct.report.working import Flow, Working

if TYPE_CHECKING:
    from xlstruct.report.study import Study

BeamMethod = Callable[[Flow, BeamConditions], BeamWorking]


@dataclass(frozen=True, eq=False)
class _Analysed:
    """Arrays are by case."""

    data: BeamData
    solved: Sequence[Solved]

    @cached_property
    def basic_forces(self) -> Floats:
        line = self.data.line
        basic = np.zeros((len(self.solved), len(line.members), 6))
        for index, member in enumerate(line.members):
            left, right = (self.data.at_node[node] for node in line.nodes[index : index + 2])
            faces = [left.at(rank.RIGHT_FACE), right.at(rank.LEFT_FACE)]
            for end, face in enumerate(faces if line.forward[member] else faces[::-1]):
                basic[:, member, M_START + end] = [x.at(face, MOMENT).number for x in self.solved]
        return basic * line.up[:, None]

    @cached_property
    def movements(self) -> Floats:
        movements = np.zeros((len(self.solved), len(self.data.model.nodes), 6))
        for node, place in self.data.at_node.items():
            for case, solved in enumerate(self.solved):
                section = place.at(rank.ON_NODE)
                movements[case, node, :3] = solved.at(section, DEFLECTION).number
                movements[case, node, 5] = solved.at(section, SLOPE).number
        movements[..., :3] *= self.data.line.across
        return movements


def report_beam(study: "Study", method: str, title: str, work: BeamMethod) -> Outcome:
    model = study.model
    line = beam_line(model)
    require_loads(model)
    reference = bending_only.reference_solution(study, inextensible=line.oblique)
    unseen = Working(title)
    data = BeamData(unseen, line, range(len(model.loads.cases)))
    ours = _Analysed(data, work(unseen, BeamConditions(data)).solved)
    diagrams = Diagrams(
        reference.elements, ours.basic_forces, ours.movements, model.loading_factors
    )
    errors = _errors(ours, diagrams, reference)
    notes = bending_only.neglect_notes(method, study, reference, "D")

    def sheets() -> list[Sheet]:
        sheet, cases = Working(title), worked_cases(model)
        sheet.section("Answer")
        answer = sheet.reserve()
        conditions = BeamConditions(BeamData(sheet, line, cases))
        place_answer(sheet, answer, conditions, work(sheet, conditions), diagrams)
        bending_only.place_verdict(answer, model, cases, float(errors.max()), notes)
        return [sheet.sheet()]

    name = f"{method}: reactions, moments, slopes and deflections against the stiffness method"
    return Outcome(
        sheets=sheets,
        checks=bending_only.checks_of(name, model, errors),
        headlines=lambda: [bending_only.largest_headline(method, diagrams, deflection=True)],
        notes=notes,
    )


def _errors(ours: _Analysed, diagrams: Diagrams, reference: Solution) -> Floats:
    """(loadings,): of the reactions, of the curves all along, and of each case's listed points."""
    line, model, t = ours.data.line, ours.data.model, np.linspace(-1, 1, 5)
    moment = reference.force_scale * model.size
    stiffest = max(stretch.rigidity.number for stretch in ours.data.stretches)
    deflection = abs(reference.diagrams["D"].sample(t)).max(axis=(1, 2))
    deflection = np.maximum(deflection, 1e-6 * moment * model.lengths.min() ** 2 / stiffest)
    scales = {MOMENT: moment, SLOPE: deflection / model.lengths.min(), DEFLECTION: deflection}
    values = reference.superposed(np.array([[x.number for x in s.reactions] for s in ours.solved]))
    errors = []
    for restraint, value in zip(line.restraints, values.T, strict=True):
        theirs = reference.reactions[:, restraint.support]
        error = (
            value - theirs[:, 5]
            if restraint.turns
            else (value - theirs[:, :3] @ line.across) * model.size
        )
        errors.append(bending_only.relative(abs(error), moment))
    for level, quantity in ((MOMENT, "M"), (SLOPE, "Rz"), (DEFLECTION, "D")):
        curve = reference.diagrams[quantity]
        error = abs(diagrams[quantity].sample(t) - curve.sample(t)).max(axis=(1, 2))
        for case, solved in enumerate(ours.solved):
            sections = [section for _, section in rows_of(ours.data, ours.data.cases[case].points)]
            member, x = map(np.array, zip(*map(ours.data.in_model, sections), strict=True))
            listed = np.array([solved.at(section, level).number for section in sections])
            listed = listed if level == SLOPE else listed * line.up[member]
            sides = [abs(curve.at(member, x, after)[case] - listed) for after in (False, True)]
            error[case] = np.maximum(error[case], np.minimum(*sides).max())
        errors.append(bending_only.relative(error, scales[level]))
    return np.max(errors, axis=0)
