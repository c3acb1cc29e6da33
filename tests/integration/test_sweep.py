import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack

import distributed
import pandas as pd
import pytest
from support import COSIM, QUICK_TRAINING, cosim_command, driving, table, write_road

import cosim
from cosim.base.child_processes import child
from cosim.cli import app


def write_sweep(folder, **keys):
    write_road(folder, [driving("a", 10), driving("b", 200)], duration_s=2)
    (folder / "sweep.json").write_text(json.dumps({"scenario": "road.json"} | keys))
    return folder / "sweep.json"


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_table_of_a_serial_sweep(tmp_path):
    sweep = write_sweep(tmp_path / "in", seeds=[1, 2, 3])
    assert (
        cosim_command("sweep", sweep, "--workers", 0, "--out", tmp_path / "serial").returncode == 0
    )

    with ExitStack() as stack:

        def start(command, **options):
            process = stack.enter_context(subprocess.Popen(command, **options))
            stack.callback(process.kill)
            return process

        loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
        cluster = stack.enter_context(distributed.LocalCluster(n_workers=0, **loopback))
        client, workers = stack.enter_context(distributed.Client(cluster)), {}
        for name in "ab":
            command = [
                sys.executable,
                "-m",
                "distributed.cli.dask_worker",
                cluster.scheduler_address,
            ]
            command += ["--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1"]
            own_cache = os.environ | {"COSIM_CACHE_DIR": str(tmp_path / name)}
            workers[name] = start(
                [*command, "--name", name], env=own_cache, stderr=subprocess.DEVNULL
            )
        client.wait_for_workers(2, timeout=300)
        options = ["--scheduler", cluster.scheduler_address, "--out", tmp_path / "dask"]
        running = start([*COSIM, "sweep", sweep, *options])
        while not (at_work := list(tmp_path.glob("[ab]/maps"))):
            assert running.poll() is None
            time.sleep(0.05)
        (tmp_path / "in").rename(tmp_path / "gone")  # The workers need none of the sweep's files
        workers[at_work[0].parent.name].kill()
        assert running.wait(600) == 0

    serial, dask = (table(tmp_path / name, "table") for name in ("serial", "dask"))
    assert len(serial) > 10 and set(serial.seeds) == {3}
    pd.testing.assert_frame_equal(serial, dask, check_exact=True)


@pytest.mark.slow
def test_a_run_in_kept_processes_is_that_of_new_ones_whatever_ran_before(tmp_path):
    """The first runs set what the last ones leave at its default."""
    networks = [{"attributes": {"ns3::UuChannel::Prbs": 11}, "backhaul_ms": 9}, {}]
    grid = {"network": networks, "errors": [{"position_m": 5, "rss_db": 4}, {}]}
    plus = {"method": "rope-plus", "options": {"without": ["capnet"]}}
    grid |= {"controller": [plus, {"method": "reactive"}]}
    done = cosim_command(
        "sweep",
        write_sweep(tmp_path, grid=grid, seeds=[1]),
        "--workers",
        0,
        "--out",
        tmp_path / "all",
    )
    assert done.returncode == 0, done.stderr
    folders = [tmp_path / "all" / folder for folder in table(tmp_path / "all", "runs").folder]
    assert not table(folders[0], "packets").equals(table(folders[-2], "packets"))
    for kept in folders[-2:]:
        alone = tmp_path / kept.name
        assert cosim_command("run", kept / "scenario.json", "--out", alone).returncode == 0
        for name in ("paths", "packets", "journeys"):
            assert len(table(alone, name)) and table(alone, name).equals(table(kept, name))


def test_a_series_starts_its_network_and_its_controller_once(tmp_path, monkeypatch):
    started = []

    def note_start(command, **options):
        started.append(command[-1].rpartition("/")[2])
        return child(command, **options)

    monkeypatch.setattr("cosim.bridge.processes.child", note_start)
    sweep = write_sweep(tmp_path, set={"network.fidelity": "link"}, seeds=[1, 2, 3])
    app(["sweep", str(sweep), "--workers=0", f"--out={tmp_path / 'out'}"], standalone_mode=False)
    assert len(table(tmp_path / "out", "runs")) == 3
    assert (started.count("network"), started.count("controller")) == (1, 1)


@pytest.mark.slow
def test_a_failed_run_costs_no_other_and_only_it_is_run_again(tmp_path):
    (tmp_path / "moody.py").write_text(
        f"""import os
class Moody:
    def start(self, cloud):
        assert os.path.exists({str(tmp_path / "mended")!r}), "not today"
"""
    )
    sweep = write_sweep(tmp_path, seeds=[1], grid={"controller.method": ["moody.py", "direct"]})
    first = cosim_command("sweep", sweep, "--out", tmp_path / "out")
    assert first.returncode == 1 and "not today" in first.stderr and "Traceback" not in first.stderr
    assert table(tmp_path / "out", "runs")["controller.method"].tolist() == ["direct"]
    (tmp_path / "mended").touch()
    second = cosim_command("sweep", sweep, "--workers", 0, "--out", tmp_path / "out")
    assert second.returncode == 0 and "1 of 2 runs to do" in second.stderr
    assert len(table(tmp_path / "out", "runs")) == 2


@pytest.fixture(scope="module")
def paper(run, tmp_path_factory):
    """The paper's sweep at its smallest, with two more methods, in the world of `run`."""
    folder = tmp_path_factory.mktemp("paper")
    methods = ["oracle", "rope-plus", "rope", "rope-minus", "car", "direct"]
    grid = {"controller.method": methods, "traffic.density": ["medium"]}
    grid |= {"controller.rss_threshold_dbm": [-80]}
    given = QUICK_TRAINING | {"network.fidelity": "link", "duration_s": 10}
    keys = {"scenario": "manhattan", "set": given, "grid": grid, "seeds": [1], "figures": "paper"}
    (folder / "paper.json").write_text(json.dumps(keys))
    done = cosim_command("sweep", folder / "paper.json", "--workers", 0, "--out", folder / "out")
    assert done.returncode == 0, done.stderr
    return folder / "out"


@pytest.mark.slow
def test_the_methods_come_in_their_order_and_every_figure_is_drawn(paper):
    qualified = table(paper, "runs").set_index("controller.method")["paths.qualified_ratio"]
    assert qualified["oracle"] > qualified["rope-plus"] > qualified["rope"] > qualified["car"]
    assert qualified["rope-minus"] > qualified["car"] > qualified["direct"]
    assert len([*paper.glob("figures/*.png"), *paper.glob("figures/*.pdf")]) == 12


@pytest.mark.slow
def test_recorded_traffic_is_that_of_sumo(paper, run):
    replayed = cosim.load(paper / table(paper, "runs").folder[0])
    pd.testing.assert_frame_equal(replayed.vehicles, table(run, "vehicles"), check_exact=True)
