"""What all models share."""

from abc import abstractmethod
from functools import cached_property
from typing import ClassVar

from flowmodels.core.network import Network
from flowmodels.core.problem import End, Problem
from flowmodels.models.intervals import in_scenario
from flowmodels.models.node_capacities import with_zones_closed


class FlowModel(Problem):
    # The columns of the network that can only raise the value as they rise. The others can only reduce it.
    rises_with: ClassVar[tuple[str, ...]]

    @classmethod
    @abstractmethod
    def state(cls, network: Network, sources: tuple[int, ...], sinks: tuple[int, ...]) -> "FlowModel":
        """The problem on this network. The terminals are those that the call names, if any."""

    @cached_property
    def network(self) -> Network:
        net = with_zones_closed(self.stated, self.is_inner) if self.stated.zones else self.stated
        return net if self.chosen is None else in_scenario(net, self.chosen, self.rises_with)

    @property
    def widest_end(self) -> End:
        return "high" if "capacity" in self.rises_with else "low"
