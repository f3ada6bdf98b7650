"""The chain of shocks that a scenario's settings describe."""

from sortcycle.config.schema import Settings
from sortcycle.model.parameters import Parameters
from sortcycle.model.shocks import Shocks


def shocks_of(s: Settings, p: Parameters) -> Shocks:
    return Shocks(p, s.shocks.active, s.shocks.points, s.shocks.z_process, random_walk=s.A_is_random_walk)
