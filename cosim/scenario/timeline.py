"""The instants at which a run's parts join and end."""

from dataclasses import dataclass

from cosim.base.errors import InputError
from cosim.base.units import CYCLE_NS, NS_PER_S, to_ns
from cosim.scenario.keys import Scenario

LEAD_IN_CYCLES = 4
SETTLING_CYCLES = 20  # What congestion control needs, and OLSR


def count_lead_in_cycles(scenario: Scenario) -> int:
    return SETTLING_CYCLES if scenario.needs_settling else LEAD_IN_CYCLES


@dataclass(frozen=True)
class Timeline:
    """In nanoseconds of SUMO's time."""

    begin_ns: int
    """SUMO starts, alone."""
    lead_in_ns: int
    """The network and the controller join, so that they have a history when it counts."""
    origin_ns: int
    """The service and the record start."""
    end_ns: int
    step_ns: int
    cycle_ns: int

    @classmethod
    def of(cls, scenario: Scenario, begin_ns: int, step_ns: int) -> "Timeline":
        """`begin_ns` and `step_ns` are the traffic's."""
        if begin_ns < 0:
            raise InputError(
                f"map.sumo_config: it begins at {begin_ns / NS_PER_S} s. Give a begin of 0 or more."
            )
        cycle_ns = CYCLE_NS
        origin_ns = begin_ns + to_ns(scenario.warmup_s)
        lead_in_ns = max(begin_ns, origin_ns - count_lead_in_cycles(scenario) * cycle_ns)
        end_ns = origin_ns + to_ns(scenario.duration_s)
        return cls(begin_ns, lead_in_ns, origin_ns, end_ns, step_ns, cycle_ns)

    def starts_cycle(self, time_ns: int) -> bool:
        """In the lead-in too."""
        return (time_ns - self.origin_ns) % self.cycle_ns == 0

    def is_switchover(self, time_ns: int) -> bool:
        """Whether the tables get their rows of a cycle then."""
        return time_ns > self.origin_ns and self.starts_cycle(time_ns)
