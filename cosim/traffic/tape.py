"""Records SUMO once for all the runs that differ only in what cannot act on traffic."""

from pathlib import Path

import msgspec

from cosim import installed, own_code
from cosim.bridge import wire
from cosim.bridge.peers import Crew
from cosim.bridge.timeline import Timeline
from cosim.cache import cached
from cosim.scenario.keys import Scenario
from cosim.traffic.replay import TAPE

_LONGEST_S = 120  # A tape of the main scenario takes 0.2 MB a second


def find_or_record_tape(scenario: Scenario, arguments: list[str]) -> Path | None:
    """None if the run needs SUMO itself."""
    if scenario.can_act_on_traffic or scenario.map.sumo_config or scenario.duration_s > _LONGEST_S:
        return None

    def record(entry: Path) -> None:
        with Crew() as crew:
            traffic = crew.start_traffic()
            opened = traffic.call("open", arguments=arguments, outputs=str(crew.scratch))
            timeline = Timeline.of(scenario, **opened)
            times_ns = range(
                timeline.lead_in_ns, timeline.end_ns + 2 * timeline.step_ns, timeline.step_ns
            )
            snapshots = {at: traffic.call("advance", time_ns=at) for at in times_ns}
            tape = {
                "opened": opened,
                "snapshots": snapshots,
                "trouble": traffic.call("count_trouble"),
            }
        (entry / TAPE).write_bytes(msgspec.msgpack.encode(wire.encode(tape)))

    # The arguments name the net and the trips by their content.
    recipe = [arguments, scenario.warmup_s, scenario.duration_s, installed.versions()]
    recipe += [own_code.hash_python("cosim/traffic", "cosim/bridge/timeline.py")]
    return cached("tapes", recipe, record)
