"""How near its limit a distribution must stop, and the warning where it stops short."""

from xlstruct.model import Fault, Floats, Place
from xlstruct.model.requests.distribution import DistributionRequest


def limits(request: DistributionRequest, error: Floats) -> Floats | float:
    """Stopping early is the user's choice and earns a warning; the check is on all the rest."""
    return request.tolerance + (error if request.cycles else 0.0)


def stopped_early(request: DistributionRequest, cycles: int, errors: Floats) -> list[Fault]:
    error = float(errors.max())
    if error <= request.tolerance:
        return []
    message = (
        f"After {cycles} cycle{'s' * (cycles > 1)} the distributed moments are still "
        f"out by {100 * error:.2g}% of the largest. Ask for more, or clear this to run to the "
        "tolerance."
    )
    return [Fault(message, Place("Settings", None, "Distribution cycles"))]
