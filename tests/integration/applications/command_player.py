"""Gives SUMO a script of commands, and writes what it did. libsumo needs a process of its own."""

import json
import sys
from pathlib import Path

from cosim.bridge.messages.traffic import Command
from cosim.maps.sumo.launch import choose_sumo, start_sumo
from cosim.traffic.commands.dispatch import Commands


def play(config, steps, script):
    """Each of the script's lines has a step, a vehicle or a light, an action, numbers and words."""
    start_sumo(sumo := choose_sumo(gui=False), config)
    car, light, commands = sumo.vehicle, sumo.trafficlight, Commands(sumo)
    tracks, outcomes = {subject: [] for _, subject, *_ in script}, []
    for step in range(steps):
        present = set(car.getIDList())
        for _, subject, action, numbers, words in (line for line in script if line[0] == step):
            words = f"{subject} {words}" if action.startswith("light") else words
            on_map = {1: subject} if subject in present else {}
            outcomes.append(commands.obey(Command(0, 1, action, numbers, words), on_map))
        commands.step()
        present, lights = set(car.getIDList()), light.getIDList()
        for name, track in tracks.items():
            if name in lights:
                track.append(
                    {"state": light.getRedYellowGreenState(name), "phase": light.getPhase(name)}
                )
            elif name in present and len(track) == step:
                track.append(
                    {
                        "speed_mps": car.getSpeed(name),
                        "edge": car.getRoadID(name),
                        "lane": car.getLaneIndex(name),
                        "position_m": car.getLanePosition(name),
                        "stops": len(car.getStops(name)),
                        "route": car.getRoute(name),
                        "headway_s": car.getTau(name),
                    }
                )
    commands.end()
    changed = commands.take_overruled()
    return {"tracks": tracks, "outcomes": [changed.get(*row) for row in enumerate(outcomes)]}


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    result = play(folder / "town.sumocfg", **json.loads((folder / "script.json").read_text()))
    (folder / "result.json").write_text(json.dumps(result))
