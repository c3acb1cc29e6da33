"""A Python application's packets, timers, tables and errors, among parked cars."""

import re

import pandas as pd
import pytest
from support import ROOT, cosim_command, document, follow_tutorial, table, tshark, write_scene

import cosim

FILE = ROOT / "tests/integration/applications/talking.py"
CARS = {"a": (40, 30), "b": (90, 30), "c": (140, 30)}
TARGETS = ["broadcast", "b", "cloud", "rsu0", "bs0"]
SERVICE_MS = 35
REFUSED = {
    's.send("hi", "broadcast", 9000)': "give bytes",
    's.send(bytes(8001), "broadcast", 9000)': "up to 8,000",
    's.send(b"", "broadcast", 70000)': "port is 70000",
    's.send(b"", "cloud", 50402)': "are taken",
    's.send(b"", "rsu1", 9000)': "no station 'rsu1'",
    's.send(b"", "Broadcast", 9000)': "no station 'Broadcast'",
    's.send(b"", 3, 9000)': "name as text",
    's.send(b"", s.name, 9000)': "itself",
    "s.listen(50401, f)": "is taken",
    "s.listen(9500, None)": "give a function",
    "s.listen(9500, waiting)": "without async",
    "s.call_every(0.1, f)": "whole nanoseconds",
    "s.call_every(100, f)": "whole nanoseconds",
    "s.call_at(5, f)": "has passed",
    "s.compute(-1, f)": "duration_ns is -1",
    's.record("packets", x=1)': "the run's own",
    's.record("candidates", x=1)': "a plug-in fills",
    's.record("../up", x=1)': "no name for a table",
    's.record("t", station=1)': "already",
    's.record("t", x={})': "x cannot be {}",
    's.record("life", event=1)': "Keep to one type",
    "s.sense(-1)": "range_m is -1",
    "s.sense(50, 400)": "field_of_view_deg is 400",
    "s.traffic_light()": "a vehicle has no wire",
    's.driver.set_speed(float("nan"))': "speed_mps is nan",
    's.driver.set_acceleration("hard")': "give a number",
    "s.driver.change_lane(0.5)": "whole number",
    's.driver.reroute("ab")': "give a list",
    "s.driver.set_headway(0)": "time_s is 0",
}


def application(name, **keys):
    return {"python": f"{FILE}:{name}", **keys}


def talk(folder, **options):
    talker = application("Talker", options={"targets": TARGETS, **options})
    fixed = application("Talker", options={"targets": ["broadcast", "b"], **options})
    fumbler = application("Fumbler", ids=["c"], options={"calls": list(REFUSED)})
    applications = {
        "vehicles": [talker, application("Clockwork", ids=["a"], processors=2), fumbler],
        "roadside_units": [fixed],
        "base_stations": [fixed],
        "cloud": [fixed, application("Server", compute_ms=SERVICE_MS)],
    }
    scene = write_scene(
        folder,
        CARS,
        applications=applications,
        roadside_units=[{"x_m": 70, "y_m": 50}],
        beacons={"hz": 2},
        service={"uplink_hz": 0, "downlink_hz": 0},
        controller={"method": "direct"},
        duration_s=3,
        trace={"pcap": True, "report": False, "message_kinds": {"hello": 9000}},
    )
    return cosim.load(cosim.run(scene, out=folder / "run"))


@pytest.fixture(scope="module")
def talked(tmp_path_factory):
    return talk(tmp_path_factory.mktemp("talk"))


def test_it_hears_just_what_the_tables_have_as_delivered(talked):
    journeys = talked.read("journeys", kind=["hello", "other"])
    frames = talked.read("packets", outcome="delivered", kind=["hello", "other"])
    broadcasts = journeys[journeys.destination.isna()][["packet_id", "sent_s"]].merge(frames)
    # Nobody listens to the one broadcast of the Clockwork's.
    broadcasts = broadcasts[broadcasts.sent_s > 5].assign(destination=broadcasts.rx)
    broadcasts = broadcasts.drop(columns="source").merge(journeys[["packet_id", "source"]])
    delivered = pd.concat([broadcasts, journeys.query("fate == 'delivered'")])
    sent_ns = (delivered.sent_s * 1e9).round().astype(int)
    heard = talked.read("heard")
    assert sorted(zip(heard.sender, heard.station, heard.sent_ns, strict=True)) == sorted(
        zip(delivered.source, delivered.destination, sent_ns, strict=True)
    )
    stations = [*CARS, "cloud", "rsu0", "bs0"]
    pairs = set(zip(heard.sender, heard.station, strict=True))
    assert pairs >= {(a, b) for a in CARS for b in stations if a != b}
    assert pairs >= {(b, a) for a in CARS for b in stations if a != b}
    assert set(heard.payload) == {b"\0\xffhello\0", b"", b"answer"}


def test_a_message_has_the_strength_of_its_frame(talked):
    frames = talked.read("packets", kind="hello", tx="a", rx="c", outcome="delivered")
    heard = talked.read("heard", sender="a", station="c")
    assert len(heard) > 25 and heard.rss_dbm.tolist() == pytest.approx(frames.rss_dbm, abs=1e-3)


def test_its_packets_are_in_the_capture_and_the_prr(talked):
    captured = tshark(talked.folder, "udp.payload", lua=False, where="udp.dstport == 9000")
    assert set(captured["udp.payload"]) == {b"\0\xffhello\0".hex()}
    prr = talked.prr_by_distance(kind="hello", link="v2v")
    heard = talked.read("heard", sender=list(CARS), station=list(CARS), payload=b"\0\xffhello\0")
    # Those of the last moment may not be counted yet.
    assert prr.received.sum() == pytest.approx(len(heard), abs=6) and len(heard) > 150


def test_it_can_read_the_beacons(talked):
    told = talked.read("beacons", station="rsu0").groupby("sender").x_m.mean()
    assert told.to_dict() == pytest.approx({name: x_m for name, (x_m, _) in CARS.items()})


def test_it_lives_for_the_record_and_out_of_phase(talked):
    life = talked.read("life")
    starts, stops = (life[life.event == event].set_index("station") for event in ("start", "stop"))
    assert set(starts.time_s) == {5} and stops.time_s.between(8, 8.003).all() and len(stops) == 6
    assert starts.drawn.nunique() == 6
    assert list(starts["at"]["a"]) == pytest.approx(CARS["a"]) and starts["at"]["rsu0"][1] == 50
    sent_s = talked.read("journeys", kind="hello").groupby("source").sent_s
    assert set(sent_s.count()) == {30} and sent_s.min().nunique() == 6


def test_timers_ring_in_their_order_and_computations_wait_for_a_processor(talked):
    rung = talked.read("rung")
    assert list(zip(rung.what, (rung.time_s * 1000 - 5000).round(), strict=True)) == [
        *[("steady", 0), ("computed", 10), ("computed", 20), ("computed", 30), ("steady", 200)],
        *[("steady", 400), ("first", 500), ("second", 500)],
    ]


def test_a_server_is_a_queue_with_a_fixed_service_time(talked):
    served = talked.read("served")
    ends_ns = []
    for arrived_ns in served.arrived_ns:  # Lindley's recursion
        ends_ns.append(max([arrived_ns, *ends_ns[-1:]]) + SERVICE_MS * 1_000_000)
    assert served.time_s.tolist() == pytest.approx([ns / 1e9 for ns in ends_ns], abs=1e-9)
    waits_ms = served.time_s * 1000 - served.arrived_ns / 1e6
    assert len(served) > 70 and waits_ms.max() > 3 * SERVICE_MS


def test_a_table_grows_with_what_it_is_given(talked):
    rows = talked.read("growing").astype(object)
    assert rows.where(rows.notna(), None).to_dict("list") == {
        "time_s": [5, 5.5, 7],
        "station": ["a"] * 3,
        "n": [1, 2.5, None],
        "empty": [None, None, 1],
        "text": [None, "=1+1", None],
    }
    figures = talked.summary["recorded"]
    assert (figures["growing.rows"], figures["growing.mean_n"]) == (3, 1.75)
    assert not list(talked.folder.glob(".*"))


def test_what_was_sent_in_vain_gets_a_caution(talked):
    cautions = " ".join(talked.manifest["cautions"])
    assert re.search(r"1 messages were not sent.*'latecomer'", cautions)
    assert "applications.vehicles.1.python sent to port 9100, on which none" in cautions


@pytest.mark.parametrize(("call", "cure"), REFUSED.items())
def test_a_wrong_call_is_refused_with_a_cure(talked, call, cure):
    assert cure in talked.read("refused", call=call).error.item()


@pytest.mark.slow
def test_batches_change_no_table(talked, tmp_path):
    single = talk(tmp_path, batches=False)
    for file in talked.folder.glob("*.parquet"):
        pd.testing.assert_frame_equal(talked.read(file.stem), single.read(file.stem))


def line_of(text):
    return FILE.read_text().splitlines().index(text) + 1


@pytest.mark.parametrize(
    ("name", "line", "message"),
    [
        (
            "Faulty",
            "        return 1 / 0",
            r"divide: ZeroDivisionError.*\n.*\nIt was on a, at 5.25",
        ),
        pytest.param("Deaf", "    def hear(self):", "hear: TypeError", marks=pytest.mark.slow),
    ],
)
def test_an_exception_ends_the_run_with_its_line(tmp_path, name, line, message):
    keys = {"applications": {"vehicles": [application(name)]}, "controller": {"method": "direct"}}
    done = cosim_command("run", write_scene(tmp_path, CARS, **keys), "--out", tmp_path / "run")
    assert done.returncode == 2 and "Traceback" not in done.stderr
    place = rf"applications.vehicles.0.python: {re.escape(str(FILE))}, line {line_of(line)}, in "
    assert re.search(place + message, done.stderr)
    assert document(tmp_path / "run", "manifest")["status"] == "failed"


def test_a_wrong_option_is_refused_before_the_run(tmp_path):
    keys = {"vehicles": [application("Talker", options={"target": []})]}
    scene = write_scene(tmp_path, CARS, applications=keys, controller={"method": "direct"})
    with pytest.raises(cosim.InputError, match=r"vehicles\.0\.options\.target: .*mean targets"):
        cosim.run(scene, out=tmp_path / "run")
    assert not (tmp_path / "run").exists()


@pytest.mark.slow
def test_check_finds_an_application_that_does_not_repeat(tmp_path):
    (tmp_path / "dice.py").write_text(
        "import os\nclass Dice:\n    def start(self, s): s.record('dice', eyes=os.urandom(8))"
    )
    keys = {"applications": {"cloud": [{"python": "dice.py"}]}, "controller": {"method": "direct"}}
    done = cosim_command("check", write_scene(tmp_path, CARS, **keys), cwd=tmp_path)
    assert "cloud.0.python: two runs of one seed differ in dice.parquet" in done.stderr


@pytest.mark.slow
def test_the_tutorial(tmp_path):
    printed = follow_tutorial("applications.md", "Tutorial", tmp_path)
    heard = table(tmp_path / "hello", "heard")
    assert f"heard.parquet ({len(heard):,} rows)" in printed and heard.sender.nunique() == 20
