import os
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from support import COSIM, cosim_command, document, set_options, table, write_scene

import cosim


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    cars = {"ünï=cödé": (50, 0), "7": (90, 20)}
    return write_scene(tmp_path_factory.mktemp("scene"), cars, controller={"method": "direct"})


def wait_until(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture
def under_way(scenario, tmp_path):
    """A run that would take minutes, once it has written packets: its process, and its workers."""
    options = ["--set", "duration_s=900", "--set", "service.uplink_hz=500", "--out", tmp_path]
    with subprocess.Popen(
        [*COSIM, "run", scenario, *options],
        stderr=subprocess.PIPE,
        text=True,
        # A shell's background job, as CI may be, starts with SIGINT ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            manifest = tmp_path / "manifest.json"
            wait_until(lambda: manifest.exists() and "recorded_to_s" in manifest.read_text())
            children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
            yield (
                process,
                {
                    Path(f"/proc/{pid}/cmdline").read_text().split("/")[-1][:-1]: int(pid)
                    for pid in children
                },
            )
        finally:
            process.kill()


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().split()[2] != "Z"
    except FileNotFoundError:
        return False


@pytest.mark.parametrize(
    "name",
    ["network", *(pytest.param(n, marks=pytest.mark.slow) for n in ("traffic", "controller"))],
)
def test_a_process_that_dies_is_named_and_the_rest_are_stopped(under_way, tmp_path, name):
    process, workers = under_way
    os.kill(workers[name], signal.SIGKILL)
    errors = process.communicate(timeout=300)[1]
    assert process.returncode == 1
    assert f"the {name} process ended by SIGKILL" in errors and "Traceback" not in errors
    assert document(tmp_path, "manifest")["status"] == "failed"
    assert not any(map(is_running, workers.values()))


@pytest.mark.parametrize(
    "sent", [signal.SIGINT, pytest.param(signal.SIGTERM, marks=pytest.mark.slow)]
)
def test_an_interrupted_run_says_so_and_its_tables_open(under_way, tmp_path, sent):
    process, workers = under_way
    process.send_signal(sent)
    errors = process.communicate(timeout=300)[1]
    assert process.returncode != 0 and "Traceback" not in errors
    assert document(tmp_path, "manifest")["status"] == "interrupted"
    assert len(table(tmp_path, "packets")) > 0
    assert not any(map(is_running, workers.values()))


def test_a_killed_bridge_leaves_no_worker_and_a_run_that_opens(under_way, tmp_path):
    process, workers = under_way
    assert len(workers) == 3 and cosim.load(tmp_path).manifest["status"] == "running"
    os.kill(workers["network"], signal.SIGSTOP)  # It can then do nothing to end itself
    process.kill()
    wait_until(lambda: not any(map(is_running, [process.pid, *workers.values()])))
    run = cosim.load(tmp_path)
    seconds = run.manifest["recorded_to_s"] - run.manifest["recorded_from_s"]
    assert run.manifest["status"] == "interrupted" and seconds >= 2
    assert len(table(tmp_path, "paths")) >= 2 * seconds
    assert run.summary["service"]["delivered"] > 0.9 * 2 * 500 * seconds


def test_a_stopped_process_is_named(under_way):
    process, workers = under_way
    os.kill(workers["traffic"], signal.SIGSTOP)
    assert "the traffic process has stalled" in process.communicate(timeout=300)[1]
    assert process.returncode == 1 and not any(map(is_running, workers.values()))


@pytest.mark.slow
def test_an_endless_loop_is_a_stall_and_its_line_is_shown(scenario, tmp_path):
    code = """class Stuck:
    def start(self, cloud):
        cloud.call_at(cloud.now_ns, self.spin)
    def spin(self):
        while True: pass
"""
    (tmp_path / "stuck.py").write_text(code)
    keys = {"controller.method": tmp_path / "stuck.py", "stall_timeout_s": 20}
    with pytest.raises(cosim.RunError, match=r'(?s)controller process has stalled.*py", line 5'):
        cosim.run(scenario, out=tmp_path / "run", overrides=keys)


def test_a_full_disk_is_a_clear_error_and_what_was_written_opens(scenario, tmp_path):
    keys = [
        "--set",
        "duration_s=900",
        "--set",
        "service.uplink_hz=2000",
        "--set",
        "trace.pcap=true",
    ]
    limited = ["sh", "-c", 'ulimit -f 16000; exec "$@"', "sh", *COSIM]
    done = subprocess.run(
        [*limited, "run", scenario, *keys, "--out", tmp_path], capture_output=True, text=True
    )
    assert done.returncode == 1 and "the disk is full" in done.stderr
    assert "Traceback" not in done.stderr
    assert document(tmp_path, "manifest")["status"] == "failed"
    assert len(table(tmp_path, "packets")) > 8000


@pytest.mark.slow
def test_runs_started_at_once_on_an_empty_cache_agree(empty_cache, tmp_path):
    keys = {"map.grid.height_m": 200, "base_stations": "null", "warmup_s": 20, "duration_s": 1}
    keys |= {"controller.method": "direct", "trace.report": "false"}
    folders = [tmp_path / str(number) for number in range(3)]
    with ThreadPoolExecutor() as pool:
        ends = pool.map(
            lambda out: cosim_command("run", "manhattan", *set_options(keys), "--out", out), folders
        )
        assert [done.returncode for done in ends] == [0, 0, 0]
    first, *others = (table(folder, "packets") for folder in folders)
    assert len(first) and all(map(first.equals, others))


def test_a_run_folder_is_never_overwritten(scenario, tmp_path):
    assert cosim_command("run", scenario, "--out", tmp_path).returncode == 0
    assert set(table(tmp_path, "vehicles").vehicle) == {"ünï=cödé", "7"}
    before = {file: file.read_bytes() for file in tmp_path.rglob("*.*")}
    again = cosim_command("run", scenario, "--out", tmp_path)
    assert (again.returncode, "already exists" in again.stderr) == (2, True)
    assert {file: file.read_bytes() for file in tmp_path.rglob("*.*")} == before


def test_bad_input_ends_with_status_2_before_anything_starts(tmp_path):
    done = cosim_command("run", "manhattan", "--set", "trafic.density=low", cwd=tmp_path)
    assert done.returncode == 2
    assert "nearest valid key is traffic" in done.stderr and "Traceback" not in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_a_run_with_no_vehicles_says_so(scenario, tmp_path):
    done = cosim_command("run", scenario, "--set", "warmup_s=1200", "--out", tmp_path)
    assert "no vehicle was on the map" in done.stderr
    assert document(tmp_path, "summary")["paths"]["qualified_ratio"] is None


@pytest.mark.slow
def test_what_sumo_refuses_is_bad_input(tmp_path):
    scenario = write_scene(tmp_path, {"car": (50, 0)}, controller={"method": "direct"})
    routes = tmp_path / "scene.rou.xml"
    routes.write_text(routes.read_text().replace('edges="e0"', 'edges="nowhere"'))
    done = cosim_command("run", scenario, "--out", tmp_path / "run")
    assert (done.returncode, "nowhere" in done.stderr) == (2, True)
