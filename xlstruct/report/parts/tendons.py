"""What the methods that start from `Study.whole_section` say of tendons."""

from xlstruct.model import Model


def tendon_notes(model: Model) -> list[str]:
    """For a method that compares forces with strengths. None without tendons."""
    if not len(model.loads.primary):
        return []
    return [
        "Tendons are bonded, and act as a self-strain. The plastic methods and the failure load "
        "use the forces on member and tendon together, which are those of the loads plus the "
        "secondary ones, so Mp and Np must include the tendons' strength."
    ]
