"""The controller drafts its plan while ns-3 runs on. That must save work, and change nothing."""

import os
from unittest.mock import Mock

import numpy as np
import pytest
from support import document

import cosim
from cosim.bridge import wire
from cosim.bridge.messages.control import LINK_REPORT, REPORT, Inbox
from cosim.bridge.messages.orders import Registration
from cosim.bridge.processes import WorkerProcess
from cosim.controllers.knowledge import OperatorFiles
from cosim.controllers.worker import ControllerWorker
from cosim.rope.controllers import planning
from cosim.rope.controllers.rope import RopeController
from cosim.scenario.keys import Controller
from pyrope.topology import Strength

SECOND_NS, VEHICLES = 10**9, 30
ON_FILE = {n: Registration(f"car{n}", 5, 2, 1.5, 0, 0) for n in range(1, VEHICLES + 1)}


class WeakerWithDistance:
    def infer_v2i(self, features, density_level):
        return Strength(-50 - features[:, 0] / 10, np.ones(len(features)))

    def infer_v2v_means(self, features, first, second, density_level):
        return -50 - abs(features[first, 0] - features[second, 0]) / 5


class UsersRope(RopeController):
    pass


@pytest.fixture
def topologies(monkeypatch):
    monkeypatch.setattr("cosim.rope.predictors.Predictors.strength_model", WeakerWithDistance())
    monkeypatch.setattr(planning, "build_topology", Mock(wraps=planning.build_topology))
    return planning.build_topology


def inbox_of(reports):
    return Inbox(reports, np.empty(0, LINK_REPORT))


def draw_reports(draw, cycle):
    """In any order. Some are lost, and some are left over from the cycle before."""
    reports = np.zeros(2 * VEHICLES, REPORT)
    reports["vehicle"] = np.tile([*ON_FILE], 2)
    reports["time_ns"] = np.repeat([cycle, max(0, cycle - 1)], VEHICLES) * SECOND_NS
    reports["x_m"] = 20 * reports["vehicle"] + draw.normal(0, 5, len(reports))
    reports["velocity_x_mps"] = draw.uniform(0, 10, len(reports))
    return draw.permutation(reports[draw.random(len(reports)) < np.repeat([0.9, 0.1], VEHICLES)])


def play(method, late_by_cycle):
    """Each turn as it crosses the wire, and the previews that were taken up.

    `late_by_cycle` has the reports that come after each preview, or None for no preview.
    """
    worker, draw = ControllerWorker(), np.random.default_rng(1)
    files = OperatorFiles([[0, 0, 5]], 1, 1, None, None, None)
    wake_ns = worker.open(Controller(method=method, motion="constant-velocity"), files, 0).wake_ns
    turns, preview_ns, previews = [], None, 0
    for cycle, late in enumerate(late_by_cycle):
        reports = draw_reports(draw, cycle)
        if late is not None and preview_ns is not None:
            early, reports = np.split(reports, [len(reports) - late])
            worker.preview(ON_FILE, inbox_of(early))
            previews += 1
        while wake_ns < (cycle + 1) * SECOND_NS:
            turn = worker.wake(wake_ns, ON_FILE, inbox_of(reports))
            wake_ns, preview_ns, reports = turn.wake_ns, turn.preview_ns, reports[:0]
            turns.append([*map(bytes, wire.encode(turn))])
    return turns, previews


@pytest.mark.parametrize("method", ["rope", "rope-minus", "car"])
def test_a_draft_is_used_unless_a_report_comes_late_and_the_orders_are_the_same(topologies, method):
    late_by_cycle = [None, 0, 1, 0, 0, 7, None, 0, 20, 0]
    expected, _ = play(method, [None] * 10)
    assert topologies.call_count == 10
    topologies.reset_mock()
    assert play(method, late_by_cycle) == (expected, 8)
    assert topologies.call_count == 10 + 3


def test_a_users_subclass_is_asked_for_each_plan_once(topologies):
    assert play(f"{__name__}:UsersRope", [0, 1, 1])[1] == 0
    assert topologies.call_count == 3


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="one core gets no previews")
def test_a_run_has_a_preview_in_every_cycle_but_the_first(run, tmp_path, monkeypatch):
    asked, ask = [], WorkerProcess.ask

    def note(process, method, *given):
        asked.append(method)
        return ask(process, method, *given)

    monkeypatch.setattr(WorkerProcess, "ask", note)
    out = cosim.run(run / "scenario.json", out=tmp_path, overrides={"duration_s": 1})
    assert asked.count(ControllerWorker.preview) == 4 + 1 - 1
    times_s = document(out, "manifest")["wall_time_s"]
    assert 0 < times_s["bridge"] < times_s["steps"]
