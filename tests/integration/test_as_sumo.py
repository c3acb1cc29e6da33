"""Configurations in many forms, each run by plain `sumo` and by us."""

import gzip
import json
import random
import re
import shutil
import subprocess
import xml.etree.ElementTree as ET

import pytest
from support import cosim_command, document, driving, table, write_road, write_xml

import cosim
from cosim.base import installed
from cosim.base.hashing import hash_folder

END_S = 12
ROUTES = """<routes>
  <vType id="van" length="7" height="2.5">
    <param key="has.ssm.device" value="true"/><param key="device.ssm.file" value="{ssm}"/>
  </vType>
  <flow id="{flow}" type="van" from="ab" to="bc" end="60" period="3" departSpeed="max"/>
</routes>"""
ADDITIONAL = """<additional>
  <!-- <include href="gone.xml"/> <inductionLoop file="/nowhere/x.xml"/> -->
  <include href='{include}'/>
  <edgeData id="edges" period="5" file="{edges}"/>
</additional>"""
INCLUDED = """<additional>
  <poly id="{flow}" type="building" height="9" shape="10,10 30,10 30,20 10,20"/>
  <inductionLoop id="loop" lane="ab_0" pos="20" period="4" file="counts/edges.xml"/>
</additional>"""


def write_variation(root, seed):
    """Returns its configuration, in root/study/, and the variables that it needs."""
    pick = random.Random(seed).choice
    study, shared = root / pick(["study", "a, b", "9% é", "at 12:30"]), root / "common"
    write_road(shared, [])
    for folder in ("sub dir/more/counts", "out/pre", "../results/pre", "pre", "sub dir/pre"):
        (study / folder).mkdir(parents=True, exist_ok=True)
    (study / "sub dir/more/counts/pre").mkdir()
    encoding, flow = pick([("utf-8", "ü"), ("iso-8859-1", "ü"), ("utf-16", "車"), ("cp1251", "ж")])

    def save(name, text, pack=bytes):
        declared = f'<?xml version="1.0" encoding="{encoding}"?>\n{text}'
        (study / name).write_bytes(pack(declared.encode(encoding)))

    outside = [f"{root}/results", "${RESULTS}"]
    ssm, edges = (
        f"{pick(['.', '../../results', outside[0]])}/{name}.xml" for name in ("ssm", "edges")
    )
    save("sub dir/my cars.xml.gz", ROUTES.format(flow=flow, ssm=ssm), gzip.compress)
    save(
        "sub dir/all.xml",
        ADDITIONAL.format(include=pick(["more/a.xml", "./more/a.xml"]), edges=edges),
    )
    save("sub dir/more/a.xml", INCLUDED.format(flow=flow))
    options = {
        pick(["net-file", "n", "net"]): pick(["../common", shared, "${NETS}", "~/common"]),
        pick(["route-files", "r"]): pick(["sub dir/my cars.xml.gz", " sub%20dir/my%20cars.xml.gz"]),
        pick(["additional-files", "a"]): "sub dir/../sub dir/all.xml",
        pick(["summary", "summary-output"]): f"{pick(['out', '../results', *outside])}/sum.xml",
        "fcd-output": pick(["fcd.xml", "out/fcd.xml.gz"]),
        "tripinfo-output": pick(["NUL", "trips.xml"]),
        "save-state.times": pick(["6", "0:0:6"]),
        "step-length": pick([0.1, 0.5, 1]),
        **pick([{}, {"output-prefix": "one_"}, {"output-prefix": "pre/"}]),
    }
    net = next(iter(options))
    options[net] = f"{options[net]}/road.net.xml.gz"
    form = pick(['<{0} value="{1}"/>', "<{0} v='{1}'/>", "<input><{0}>{1}</{0}></input>"])
    lines = "\n".join(form.format(*option) for option in options.items())
    save("a.cfg", f'<configuration><!-- <r value="old.xml"/> -->{lines}</configuration>')
    return study / "a.cfg", {"NETS": shared, "RESULTS": root / "results", "HOME": root}


def list_files(folder):
    return {file for file in folder.rglob("*") if file.is_file()}


def records_of(file):
    """Up to the run's end; ours takes one step more."""
    content = gzip.decompress(file.read_bytes()) if file.suffix == ".gz" else file.read_bytes()
    timed = [(float(n.get("time") or n.get("end") or 0), n) for n in ET.fromstring(content)]
    return [
        re.sub(rb' duration="\d+"', b"", ET.tostring(node)).strip()
        for time_s, node in timed
        if time_s < END_S and node.tag in ("timestep", "step", "interval", "vehicle")
    ]


@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(n, marks=pytest.mark.slow) for n in range(4, 16))]
)
@pytest.mark.slow
def test_a_variation_gives_the_outputs_of_plain_sumo(tmp_path, monkeypatch, seed):
    config, variables = write_variation(root := tmp_path / "user", seed)
    for name, value in variables.items():
        monkeypatch.setenv(name, str(value))
    scenario = tmp_path / "s.json"
    keys = {"map.sumo_config": str(config), "controller.method": "direct", "trace.report": False}
    scenario.write_text(json.dumps(keys | {"warmup_s": 4, "duration_s": END_S - 4}))
    inputs = list_files(root)
    plain = [installed.sumo_folder() / "bin/sumo", "-c", "a.cfg", "--seed=1", f"--end={END_S}"]
    subprocess.run(plain, cwd=config.parent, check=True, capture_output=True)

    before = hash_folder(root)  # With the outputs of plain SUMO, which must stay
    run = cosim.run(scenario, out=tmp_path / "run")
    assert hash_folder(root) == before
    theirs = {
        file.relative_to(config.parent if file.is_relative_to(config.parent) else root): file
        for file in list_files(root) - inputs
    }
    assert {file.relative_to(run / "sumo") for file in list_files(run / "sumo")} == set(theirs)
    assert len(theirs) >= 6
    for name, file in theirs.items():
        assert records_of(run / "sumo" / name) == records_of(file), name
    (house,) = document(run, "map")["obstacles"]
    assert house["top_m"] == 9 and set(table(run, "vehicles").height_m) == {2.5}


@pytest.mark.slow
def test_a_sweep_takes_outputs_includes_and_a_loaded_state_along(tmp_path, monkeypatch):
    config, variables = write_variation(tmp_path / "user", 1)
    for name, value in variables.items():
        monkeypatch.setenv(name, str(value))
    plain = [installed.sumo_folder() / "bin/sumo", "-c", "a.cfg", "--end=7", "--output-prefix="]
    subprocess.run(
        [*plain, "--save-state.files=../warm.xml"],
        cwd=config.parent,
        check=True,
        capture_output=True,
    )
    # It would write over the state that it loads.
    loading = '<load-state v="../warm.xml"/><save-state.files v="../warm.xml"/><begin v="6"/>'
    text = re.sub(r"<\?.*\?>", "", config.read_bytes().decode("iso-8859-1"))
    config.with_name("b.cfg").write_text(text.replace("<!--", f"{loading}<!--"))
    keys = {"map.sumo_config": str(config.with_name("b.cfg")), "controller.method": "direct"}
    (tmp_path / "s.json").write_text(json.dumps(keys | {"warmup_s": 0, "duration_s": 2}))
    (tmp_path / "w.json").write_text(json.dumps({"scenario": "s.json", "seeds": [1]}))

    before = hash_folder(tmp_path / "user")
    done = cosim_command("sweep", "w.json", "--workers", 0, "--out", "out", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    (swept,) = (tmp_path / "out/runs").iterdir()
    alone = cosim.run(tmp_path / "s.json", out=tmp_path / "run")
    assert hash_folder(tmp_path / "user") == before
    assert table(swept, "vehicles").equals(table(alone, "vehicles"))
    assert table(swept, "vehicles").query("time_s == 7").x_m.max() > 60  # It has driven since 0
    names = [{f.relative_to(run) for f in list_files(run / "sumo")} for run in (swept, alone)]
    assert names[0] == names[1] and len(names[0]) >= 5


def test_a_change_of_type_reaches_the_tables_and_the_radio(tmp_path):
    types = [("vType", {"id": "tall", "length": 12, "height": 4})]
    flow = ("flow", {"begin": 0, "end": 99, "type": "tall"})
    changer = ("calibrator", {"id": "c", "edge": "bc", "pos": 5}, flow)
    road = write_road(
        tmp_path,
        [driving("a", 400)],
        options={"additional-files": "more.xml"},
        base_stations=[{"x_m": 520, "y_m": 60}],
        duration_s=8,
        trace={"links": True, "report": False},
    )
    write_xml(tmp_path / "more.xml", "additional", [*types, changer])
    rows = table(cosim.run(road, out=tmp_path / "run"), "vehicles")
    sizes_m = rows[["length_m", "antenna_height_m"]].drop_duplicates().to_numpy().tolist()
    assert sizes_m == [[5, 1.6], [12, 4.1]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("<configuration><nett value='a'/></configuration>", "No option with the name 'nett'"),
        ("", "SUMO refuses"),
        ("<configuration><n value='nets\\road.net.xml'/></configuration>", "Write / between"),
        ("<c><n value='road.net.xml.gz'/><a value='road.json'/></c>", "cannot be read as XML"),
        ("<c><n value='road.rou.xml'/></c>", "SUMO refuses"),
        ("<c><n value='road.net.xml.gz'/><begin value='soon'/></c>", "SUMO refuses"),
    ],
)
def test_what_sumo_refuses_is_refused_in_its_words(tmp_path, content, message):
    road = write_road(tmp_path, [])
    (tmp_path / "road.sumocfg").write_text(content)
    with pytest.raises(cosim.InputError, match=message):
        cosim.run(road, out=tmp_path / "run")


@pytest.mark.slow
def test_the_heights_that_polyconvert_writes_are_read(test_data, tmp_path):
    osm = tmp_path / "m.osm"
    with gzip.open(test_data / "maps/manhattan.osm.gz") as packed, osm.open("wb") as plain:
        shutil.copyfileobj(packed, plain)
    for command in ("netconvert -o m.net.xml", "polyconvert -n m.net.xml -o m.poly.xml"):
        tool, *options = command.split()
        program = installed.sumo_folder() / "bin" / tool
        home = {"SUMO_HOME": str(installed.sumo_folder())}
        subprocess.run([program, "--osm-files=m.osm", *options], cwd=tmp_path, env=home, check=True)
    files = [("n", {"value": "m.net.xml"}), ("a", {"value": "m.poly.xml"})]
    write_xml(tmp_path / "m.sumocfg", "configuration", files)
    keys = {"map": {"sumo_config": tmp_path / "m.sumocfg"}, "base_stations": [], "duration_s": 1}
    run = cosim.run("manhattan", out=tmp_path / "run", overrides=keys)
    heights_m = [o["top_m"] for o in document(run, "map")["obstacles"] if o["kind"] == "building"]
    assert len(heights_m) >= 916 and heights_m.count(15) < 80 and max(heights_m) > 200
