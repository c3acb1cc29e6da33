"""A generated motorway: two carriageways that are joined at both ends."""

from pathlib import Path

from cosim.maps.sumo.netconvert import run_netconvert
from cosim.scenario.map_keys import Highway

EDGES = ("east", "west")
LANE_M = 4

_NODES = '<nodes><node id="start" x="0" y="0"/><node id="end" x="{length_m}" y="0"/></nodes>'
_EDGE = '<edge id="{}" from="{}" to="{}" numLanes="{lanes}" speed="{speed_mps}" width="{width_m}"/>'
_CONNECTION = '<connection from="{}" to="{}" fromLane="{lane}" toLane="{lane}"/>'


def write_highway(keys: Highway, net: Path, *, left_hand: bool) -> None:
    """With no lanes in the junctions a car turns at once, so the ends slow nobody."""
    sizes = {"lanes": keys.lanes, "speed_mps": keys.speed_mps, "width_m": LANE_M}
    edges = [
        _EDGE.format(name, *ends, **sizes)
        for name, ends in zip(EDGES, [("start", "end"), ("end", "start")], strict=True)
    ]
    connections = [
        _CONNECTION.format(*pair, lane=lane)
        for pair in (EDGES, EDGES[::-1])
        for lane in range(keys.lanes)
    ]
    inputs = {
        "node": _NODES.format(length_m=keys.length_m),
        "edge": f"<edges>{''.join(edges)}</edges>",
        "connection": f"<connections>{''.join(connections)}</connections>",
    }
    options = ["--no-internal-links", "--default.junctions.radius", "0"]
    for kind, text in inputs.items():
        net.with_name(f"{kind}s.xml").write_text(text)
        options += [f"--{kind}-files", f"{kind}s.xml"]
    run_netconvert(options, net, left_hand=left_hand)
