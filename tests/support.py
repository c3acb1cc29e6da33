"""What several test files use: the command, a run's files, and small scenes with parked cars."""

import io
import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
import xml.etree.ElementTree as ET
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import shapely

from cosim.base import installed
from cosim.cli.commands import add_commands_of_plugins, app

COSIM = [sys.executable, "-m", "cosim"]
ROOT = Path(__file__).parents[1]
QUICK_TRAINING = {"training.own_traffic": True, "training.duration_s": 30, "training.steps": 400}
SHORT_MAIN = QUICK_TRAINING | {"duration_s": 10, "trace.links": "true", "trace.pcap": "true"}
AS_PUBLISHED = {"controller.on_board": False, "controller.enough_db": 70}
AS_PUBLISHED |= {"controller.candidates": "top", "controller.mending": "published"}
STEADY_GEMV = {"attributes": {"SmallScale": False}, "sidelink_frequency_hz": 4e9}
ODD_ID = '<b>=1+1,"é'

_UID_OF_NOBODY = 65534


def _as_typed(value):
    return json.dumps(value) if isinstance(value, bool) else value


def set_options(keys):
    return [part for key, value in keys.items() for part in ("--set", f"{key}={_as_typed(value)}")]


def cosim_command(*arguments, cwd=None):
    command = [*COSIM, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)


def cosim_here(capsys, *arguments):
    """The command in this process, which saves its start. Returns what it printed."""
    capsys.readouterr()
    add_commands_of_plugins()
    app([str(argument) for argument in arguments], standalone_mode=False)
    return capsys.readouterr().out


def follow_tutorial(page, heading, folder):
    """Saves each Python block that starts with its file's name, and runs the commands."""
    text = (ROOT / "docs/how-to" / page).read_text().split(f"\n## {heading}\n")[1].split("\n## ")[0]
    path = {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    printed = []
    for language, block in re.findall(r"```(sh|python)\n(.*?)```", text, re.DOTALL):
        if language == "python":
            (folder / block.split()[1]).write_text(block)
            continue
        command = ["sh", "-ec", block]
        done = subprocess.run(
            command, cwd=folder, env=os.environ | path, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        printed.append(done.stdout)
    return "".join(printed)


def tshark(run, *fields, lua, where=""):
    """On a copy that any user can read, since Wireshark ignores Lua scripts as root."""
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o755)
        for file in ("packets.pcapng", "rope.lua", "rope-vehicles.lua"):
            Path(shutil.copy(run / file, name)).chmod(0o644)
        command = ["tshark", "-n", "-r", "packets.pcapng", "-Y", where, "-T", "fields"]
        command += ["-o", "ip.check_checksum:TRUE", *(["-X", "lua_script:rope.lua"] if lua else [])]
        done = subprocess.run(
            [*command, *(part for field in fields for part in ("-e", field))],
            cwd=name,
            env={"HOME": name, "PATH": os.environ["PATH"]},
            user=_UID_OF_NOBODY if os.geteuid() == 0 else None,
            capture_output=True,
            text=True,
            check=True,
        )
    assert "Lua" not in done.stderr
    return pd.read_csv(io.StringIO(done.stdout), sep="\t", names=fields, dtype=str)


def netconvert(folder, options):
    program = installed.sumo_folder() / "bin" / "netconvert"
    subprocess.run([program, *options.split()], cwd=folder, check=True, capture_output=True)


def write_road(folder, routes, *, options=None, net_options="", **keys):
    """A scenario on a straight road `ab`, `bc` of 1 km, with a side road `bd` from its middle."""
    folder.mkdir(parents=True, exist_ok=True)
    places = {"a": (0, 0), "b": (500, 0), "c": (1000, 0), "d": (500, 200)}
    nodes = [("node", {"id": name, "x": x, "y": y}) for name, (x, y) in places.items()]
    edges = [
        ("edge", {"id": a + b, "from": a, "to": b, "speed": 14}) for a, b in ("ab", "bc", "bd")
    ]
    write_xml(folder / "road.nod.xml", "nodes", nodes)
    write_xml(folder / "road.edg.xml", "edges", edges)
    netconvert(folder, f"-n road.nod.xml -e road.edg.xml -o road.net.xml.gz {net_options}")
    write_xml(folder / "road.rou.xml", "routes", routes)
    given = {"net-file": "road.net.xml.gz", "route-files": "road.rou.xml", "step-length": 0.1}
    listed = [(name, {"value": value}) for name, value in (given | (options or {})).items()]
    write_xml(folder / "road.sumocfg", "configuration", listed)
    scenario = {
        "map": {"sumo_config": "road.sumocfg"},
        "base_stations": [{"x_m": 100, "y_m": 20}],
        "warmup_s": 4,
        "duration_s": 6,
        "controller": {"method": "direct"},
        "trace": {"report": False},
    }
    (folder / "road.json").write_text(json.dumps(scenario | keys))
    return folder / "road.json"


def driving(name, at_m, *children, edges="ab bc", **attributes):
    start = {"id": name, "depart": 0, "departPos": at_m, "departSpeed": "max"}
    return ("vehicle", start | attributes, ("route", {"edges": edges}), *children)


def copy_with_vehicle_renamed(run, folder, old, new):
    """SUMO itself refuses some characters in an id."""

    def rename(value):
        return [*map(rename, value)] if isinstance(value, list) else new if value == old else value

    shutil.copytree(run, folder, ignore=shutil.ignore_patterns("links.*", "*.pcapng"))
    for file in folder.glob("*.parquet"):
        rows = pq.read_table(file)
        for place, field in enumerate(rows.schema):
            if field.type == pa.string():
                column = pc.if_else(pc.equal(rows[place], old), new, rows[place])
                rows = rows.set_column(place, field, column)
            elif field.name == "path":
                column = pa.array(rename(rows[place].to_pylist()), field.type)
                rows = rows.set_column(place, field, column)
        pq.write_table(rows, file)
    return folder


def table(run, name):
    return pd.read_parquet(run / f"{name}.parquet")


def document(run, name):
    return json.loads((run / f"{name}.json").read_text())


def write_xml(file, root, children):
    """Each child is a tag, its attributes, and then any children of its own."""

    def add(parent, tag, attributes, *inner):
        element = ET.SubElement(parent, tag, {key: str(value) for key, value in attributes.items()})
        for child in inner:
            add(element, *child)

    top = ET.Element(root)
    for child in children:
        add(top, *child)
    ET.ElementTree(top).write(file, encoding="utf-8")


def write_scene(folder, cars, *, walls=(), trucks=(), **keys):
    """A scenario with a base station at the origin, and cars parked with their antennas at `cars`.

    A truck is (from, towards, time): it appears 12 m from one car, across the way to another.
    """
    folder.mkdir(parents=True, exist_ok=True)
    parked = [(name, "car", 5, place, (1, 0), 0) for name, place in cars.items()]
    for number, (near, far, depart_s) in enumerate(trucks):
        (x, y), (far_x, far_y) = cars[near], cars[far]
        way = math.dist(cars[near], cars[far])
        along = (far_x - x) / way, (far_y - y) / way
        place = x + 12 * along[0], y + 12 * along[1]
        parked.append((f"truck{number}", "truck", 13, place, (-along[1], along[0]), depart_s))

    nodes, edges = [], []
    routes = [
        ("vType", {"id": "car", "length": 5, "width": 1.75, "height": 1.5}),
        ("vType", {"id": "truck", "length": 13, "width": 2.6, "height": 4}),
    ]
    for number, (name, kind, length_m, (x, y), (dx, dy), depart_s) in enumerate(parked):
        ends = {"from": f"a{number}", "to": f"b{number}"}
        for node, offset in zip(ends.values(), (-15, 15), strict=True):
            nodes.append(("node", {"id": node, "x": x + offset * dx, "y": y + offset * dy}))
        edges.append(("edge", {"id": f"e{number}", **ends, "spreadType": "center"}))
        front_m = 15 + length_m / 2
        routes.append(
            (
                "vehicle",
                {"id": name, "type": kind, "depart": depart_s, "departPos": front_m},
                ("route", {"edges": f"e{number}"}),
                ("stop", {"lane": f"e{number}_0", "endPos": front_m, "duration": 1000}),
            )
        )
    write_xml(folder / "scene.nod.xml", "nodes", nodes)
    write_xml(folder / "scene.edg.xml", "edges", edges)
    write_xml(folder / "scene.rou.xml", "routes", routes)
    options = "-n scene.nod.xml -e scene.edg.xml -o scene.net.xml --offset.disable-normalization"
    netconvert(folder, options)

    shapes = [" ".join(f"{x},{y}" for x, y in wall.exterior.coords) for wall in walls]
    polygons = [("poly", {"id": n, "type": "building", "shape": s}) for n, s in enumerate(shapes)]
    write_xml(folder / "scene.poly.xml", "additional", polygons)
    options = {
        "net-file": "scene.net.xml",
        "route-files": "scene.rou.xml",
        "additional-files": "scene.poly.xml",
        "step-length": 0.1,
    }
    write_xml(
        folder / "scene.sumocfg", "configuration", [(k, {"value": v}) for k, v in options.items()]
    )
    scenario = {
        "map": {"sumo_config": "scene.sumocfg"},
        "base_stations": [{"x_m": 0, "y_m": 0}],
        "channel": STEADY_GEMV,
        "warmup_s": 5,
        "duration_s": 4,
        "training": {"steps": 200},
    }
    (folder / "scene.json").write_text(json.dumps(scenario | keys))
    return folder / "scene.json"


def walls_around(places, corridors):
    """Solid buildings, but for a narrow street along each of the given links."""
    streets = shapely.MultiLineString([(places[a], places[b]) for a, b in corridors]).buffer(2, 1)
    solid = streets.envelope.buffer(20, 1).difference(streets)
    # SUMO's polygons have no holes.
    return shapely.get_parts(shapely.constrained_delaunay_triangles(solid))
