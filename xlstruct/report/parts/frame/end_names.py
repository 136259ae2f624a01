"""What a sheet calls the member ends and the joints of a frame."""

from collections import Counter

from xlstruct.analysis.hand_frame import HandFrame

_LONGEST_HEADER = 7


def end_names(frame: HandFrame) -> list[str]:
    """AB is the end at A of the member from A to B."""
    model, joints = frame.model, frame.joints
    nodes = [model.nodes.names[node] for node in joints.node]
    dash = "" if all(len(name) == 1 and name.isalpha() for name in nodes) else "–"
    names = [f"{nodes[end]}{dash}{nodes[end ^ 1]}" for end in range(2 * len(model.members))]
    repeats = Counter(name for name, bends in zip(names, joints.bends, strict=False) if bends)
    names = [
        name if repeats[name] < 2 else f"{model.members.names[end // 2]} at {nodes[end]}"
        for end, name in enumerate(names)
    ]
    if frame.twists.any():
        names = [f"{symbol} {name}" for symbol in "MT" for name in names]
    return names + [f"Spring {node}" for node in nodes[joints.member_ends :]]


def column_names(frame: HandFrame) -> list[str]:
    """For ends under the name of their joint. Long names give way to "to B", to stay narrow."""
    names, nodes, joints = end_names(frame), frame.model.nodes.names, frame.joints
    if all(len(name) <= _LONGEST_HEADER for name in names[: joints.member_ends]):
        return names
    return [
        name.replace(f"{nodes[joints.node[end]]}–", "to ", 1) if end < joints.member_ends else name
        for end, name in enumerate(names)
    ]


def joint_name(frame: HandFrame, joint: int) -> str:
    joints, names = frame.joints, frame.model.nodes.names
    end = joints.columns[joint][0]
    name, axes = names[joints.node[end]], 1 + int(frame.twists.any())
    name += " hinge" * (joint >= axes * len(names))
    return name if axes == 1 else f"{name} ({'XYZ'[frame.freedom(end) % 3]})"
