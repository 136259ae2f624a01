"""The effect that an influence line is drawn for, in words, and the unit of its ordinates."""

from xlstruct.model import REACTIONS, Model
from xlstruct.model.requests.influence import Effect
from xlstruct.report.drawing import figures
from xlstruct.report.stiffness.tables import shown_unit


def place(model: Model, effect: Effect) -> str:
    if effect.member < 0:
        return f"at {model.nodes.names[effect.node]}"
    members, length = model.members, model.lengths[effect.member]
    name = members.names[effect.member]
    start, end = (model.nodes.names[node] for node in members.ends[effect.member])
    if effect.name == "N" and members.is_bar[effect.member] and effect.at == 0:
        return f"in {name}"
    if min(effect.at, length - effect.at) <= 1e-7 * length:
        return f"in {name} at {start if effect.at < length / 2 else end}"
    return f"in {name}, {figures(effect.at)} {model.settings.units.length} from {start}"


def described(model: Model, effect: Effect) -> str:
    kind = "" if effect.member >= 0 else "reaction " if effect.name in REACTIONS else "movement "
    return f"{kind}{effect.name} {place(model, effect)}"


def ordinate_unit(model: Model, effect: Effect) -> str:
    return f"{shown_unit(model, effect.name)[0]}/{model.settings.units.force}"
