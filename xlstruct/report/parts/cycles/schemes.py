"""The columns and factors that all the distribution tables of a frame share."""

from xlstruct.analysis.distribution import Distribution, Factors
from xlstruct.report.formula import Expr
from xlstruct.report.parts.cycles.table import Joint, Scheme
from xlstruct.report.parts.frame.end_names import column_names, joint_name
from xlstruct.report.parts.frame.loads import FrameLoads
from xlstruct.report.parts.frame.member_constants import MemberConstants
from xlstruct.report.parts.sparse import is_zero


def scheme_of(found: Distribution, constants: MemberConstants) -> Scheme:
    return scheme_with(found.factors, constants)


def scheme_with(factors: Factors, constants: MemberConstants) -> Scheme:
    """The factors may be those of half the frame."""
    frame, joints, once = constants.frame, factors.joints, factors.released_once
    groups = {
        key: Joint(joint_name(frame, key), ends, bool(joints.turns[key]), bool(once[key]))
        for key, ends in joints.columns.items()
    }
    linked = {end: int(joints.far[end]) for end in constants.across if joints.bends[end]}
    linked = {end: far for end, far in linked.items() if far != end}
    far = {end: other for end, other in linked.items() if not once[joints.joint[other]]}
    stiffness = constants.near | {end: constants.modified(end) for end in linked if end not in far}
    carry_over = {end: constants.carry_over(end) for end in far}
    return Scheme(groups, column_names(frame), far, stiffness, carry_over, constants.moment)


def columns_of(constants: MemberConstants) -> Scheme:
    """With no factors, for other tables that have a column for each end."""
    frame = constants.frame
    groups = {
        key: Joint(joint_name(frame, key), ends) for key, ends in frame.joints.columns.items()
    }
    return Scheme(groups, column_names(frame), {}, {}, {}, constants.moment)


def joint_couples(loads: FrameLoads) -> dict[int, Expr]:
    """Clockwise, on the joints that turn."""
    frame, joints, couples = loads.frame, loads.frame.joints, {}
    for joint, (end, *_) in joints.columns.items():
        # The joint of a hinged end is on the member's side of the hinge, beyond the node's couple.
        is_node = joint < len(frame.model.nodes) * (1 + int(frame.twists.any()))
        if is_node and joints.turns[joint]:
            couples[joint] = loads.couple(int(joints.node[end]), frame.freedom(end))
    return {joint: couple for joint, couple in couples.items() if not is_zero(couple)}
