import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import msgspec
import pytest
import zmq
from support import ROOT, cosim_command, document, driving, follow_tutorial, table, write_road

import cosim

TRAFFIC_WARDEN = """
class Warden:
    def start(self, cloud):
        def order():
            numbers = {filed.name: number for number, filed in cloud.vehicles.items()}
            cloud.set_speed(numbers["slow"], 2.5)
            cloud.reroute(numbers["turning"], ["bd"])
            cloud.reroute(numbers["slow"], ["nowhere"])
        cloud.call_at(5_500_000_000, order)
"""


@pytest.fixture(scope="module")
def road(tmp_path_factory):
    cars = [driving("turning", 380), driving("slow", 200)]
    return write_road(
        tmp_path_factory.mktemp("road"), cars, base_stations=[{"x_m": 400, "y_m": 20}], duration_s=9
    )


def free_port():
    """Below those that the kernel hands out, so that no other socket takes it meanwhile."""
    for port in range(20_000 + os.getpid() % 10_000, 32_768):
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port


@pytest.mark.slow
def test_the_tutorial_s_controller_relays(tmp_path):
    printed = follow_tutorial("controllers.md", "Tutorial", tmp_path)
    assert "gave the same tables" in printed
    paths = table(tmp_path / "nearer", "paths")
    assert set(paths.query("chosen_by == 'ordered'").hops.dropna()) == {2}
    assert next(tmp_path.glob("runs/*/preview.png")).read_bytes()[:4] == b"\x89PNG"


@pytest.mark.parametrize(
    ("fidelity", "off_at_s"), [("packet", None), ("packet", 5.2), ("link", None)]
)
@pytest.mark.slow
def test_an_order_reaches_sumo_only_if_it_is_delivered(road, tmp_path, fidelity, off_at_s):
    (tmp_path / "warden.py").write_text(TRAFFIC_WARDEN)
    keys = {"controller.method": tmp_path / "warden.py", "base_stations.0.off_at_s": off_at_s}
    run = cosim.run(road, out=tmp_path / "run", overrides=keys | {"network.fidelity": fidelity})
    last = table(run, "vehicles").query("time_s == 13").set_index("vehicle")
    commands = table(run, "commands")
    if off_at_s:
        assert commands.empty and last.speed_mps["slow"] > 10 and last.y_m["turning"] < 0
        assert (
            len(table(run, "journeys").query("kind == 'traffic_order' and fate != 'delivered'"))
            == 3
        )
    else:
        assert last.speed_mps["slow"] == 2.5 and last.y_m["turning"] > 10
        assert sorted(commands.outcome.str[:4]) == ["done", "done", "refu"]
        assert (commands.applied_s - commands.time_s).between(0.1, 0.2 + 1e-9).all()


def test_an_exception_names_the_user_s_line(road, tmp_path):
    (tmp_path / "warden.py").write_text(TRAFFIC_WARDEN.replace("2.5", "-1"))
    done = cosim_command("run", road, "--set", "controller.method=warden.py", cwd=tmp_path)
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert "warden.py, line 6, in order: ValueError: -1 is no speed" in done.stderr


LATECOMER = """
import cosim

class Latecomer:
    def start(self, cloud):
        def order():
            first, second = sorted(cloud.vehicles)
            cloud.activate([second, first, cosim.CLOUD], 5_000_000_000)
            cloud.check({1: [first, cosim.CLOUD]}, 5_100_000_000, 6_000_000_000)
            times_ns = 5_700_000_000, 5_800_000_000, 6_000_000_000
            cloud.schedule_check({2: [first, cosim.CLOUD]}, *times_ns)
        cloud.call_at(5_250_000_000, order)
        cloud.call_at(5_800_000_000, lambda: print("reports", len(cloud.take_link_reports())))
"""


@pytest.mark.parametrize("fidelity", ["packet", "link"])
@pytest.mark.slow
def test_a_late_order_holds_from_its_arrival_and_gets_a_caution(road, tmp_path, fidelity):
    (tmp_path / "late.py").write_text(LATECOMER)
    keys = {"controller.method": tmp_path / "late.py", "network.fidelity": fidelity}
    run = cosim.run(road, out=tmp_path / "run", overrides=keys)
    relayed = table(run, "paths").query("hops == 2")
    assert list(zip(relayed.time_s, relayed.chosen_by, strict=True)) == [(6, "ordered")]
    activate, check = (text for text in document(run, "manifest")["cautions"] if "cloud." in text)
    assert "1 of the calls of cloud.activate came up to 250 ms after their switchover" in activate
    assert "150 ms after their deadline" in check
    assert "reports 1" in (run / "logs/controller.log").read_text()


@pytest.mark.slow
def test_check_finds_a_controller_that_does_not_repeat(road, tmp_path):
    (tmp_path / "warden.py").write_text(
        "import random" + TRAFFIC_WARDEN.replace("2.5", "9 * random.random()")
    )
    done = cosim_command("check", road, "--set", "controller.method=warden.py", cwd=tmp_path)
    assert done.returncode == 2 and "two runs of one seed differ in commands.parquet" in done.stderr


def run_external(road, out, port):
    keys = {"controller.method": "external", "controller.options.port": port}
    return cosim.run(road, out=out, overrides=keys)


def test_the_example_of_an_external_controller_limits_the_speed(road, tmp_path):
    port = free_port()
    example = [sys.executable, ROOT / "examples/external_controller.py", str(port)]
    with subprocess.Popen(example, stdout=subprocess.PIPE, text=True) as client:
        try:
            run = run_external(road, tmp_path, port)
            assert client.communicate(timeout=300)[0] == "The run has ended.\n"
        finally:
            client.kill()
    assert set(table(run, "vehicles").query("time_s > 8").speed_mps) == {5}


@pytest.mark.parametrize("fault", ["leaves", pytest.param("errs", marks=pytest.mark.slow)])
def test_an_external_controller_checks_a_link_in_msgpack_and_its_fault_ends_the_run(
    road, tmp_path, fault
):
    port = free_port()
    with ThreadPoolExecutor() as pool, zmq.Context() as context, context.socket(zmq.REQ) as client:
        running = pool.submit(run_external, road, tmp_path, port)
        client.rcvtimeo, client.linger = 300_000, 0
        client.connect(f"tcp://127.0.0.1:{port}")

        def ask(kind, *actions):
            client.send(msgspec.msgpack.encode({"version": 1, "type": kind, "actions": actions}))
            return msgspec.msgpack.decode(client.recv())

        cloud = ask("hello")["cloud"]
        woken = ask("turn", {"do": "wake_at", "time_ns": 4_500_000_000})
        numbers = {filed["name"]: filed["vehicle"] for filed in woken["vehicles"]}
        route = [numbers["turning"], cloud]
        check = {"do": "check", "paths": [{"path_id": 7, "route": route}]}
        check |= {"deadline_ns": 4_600_000_000, "switchover_ns": 5_000_000_000}
        (report,) = ask("turn", check, {"do": "wake_at", "time_ns": 4_600_000_000})["link_reports"]
        assert [report["sender"], report["receiver"]] == route
        if fault == "errs":
            assert "actions[0]" in ask("turn", {"do": "wake_at", "time_ns": 0})["message"]
        client.close()
        assert ("actions[0]" if fault == "errs" else "controller left") in str(
            running.exception(300)
        )
    assert document(tmp_path, "manifest")["status"] == "failed"
