"""Settings and calls whose lack of effect shows only once ns-3 or the controller has started."""

import pytest
from support import document, driving, write_road

import cosim

LOG_DISTANCE = {"loss_model": "ns3::LogDistancePropagationLossModel"}


def run(folder, **keys):
    return cosim.run(
        write_road(folder, [driving("a", 10)], duration_s=1, **keys), out=folder / "run"
    )


def defaults(name, value):
    return {"network": {"attributes": {f"ns3::{name}": value}}}


@pytest.mark.parametrize(
    ("keys", "problem"),
    [
        ({"channel": LOG_DISTANCE | {"frequency_hz": 2e9}}, "frequency_hz has no effect"),
        pytest.param(
            defaults("RelayNetDevice::RemoteThreshold", -70),
            "do not fall back",
            marks=pytest.mark.slow,
        ),
        pytest.param(
            defaults("UdpClient::Interval", "1s"), "has no ns3::UdpClient", marks=pytest.mark.slow
        ),
        pytest.param(
            defaults("OpenRoadPropagationLossModel::Sigma", 1),
            "has no ns3::OpenRoad",
            marks=pytest.mark.slow,
        ),
    ],
)
def test_a_setting_is_refused(tmp_path, keys, problem):
    with pytest.raises(cosim.InputError, match=f"road.json: .*{problem}"):
        run(tmp_path, **keys)


@pytest.mark.slow
def test_that_of_a_release_runs_with_a_caution(tmp_path):
    folder = run(tmp_path, format_version=1, channel=LOG_DISTANCE | {"frequency_hz": 2e9})
    assert "frequency_hz has no effect" in str(document(folder, "manifest")["cautions"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("body", "keys", "problem"),
    [
        ("pass", {"motion": "constant-velocity"}, "controller.motion has no effect"),
        ("self.survey_lcms = 3", {}, "survey_lcms needs surveys"),
        ("self.relay_below_dbm, self.falls_back = -70, False", {}, "needs falls_back"),
        ("cloud.call_at(cloud.now_ns + 1, cloud.take_cell_loads)", {}, "set survey_lead_ns"),
    ],
)
def test_what_a_controller_asks_in_vain_is_refused(tmp_path, body, keys, problem):
    (tmp_path / "mine.py").write_text(f"class Mine:\n    def start(self, cloud):\n        {body}\n")
    with pytest.raises(cosim.InputError, match=problem):
        run(tmp_path, controller={"method": "mine.py"} | keys)
