"""A packet's priority, its lifetime, and taking it back."""

import pytest
from support import ROOT, document, table, write_scene

import cosim

QUEUER = f"{ROOT}/tests/integration/applications/its_users.py:Queuer"


@pytest.mark.parametrize(
    ("radio", "to"),
    [
        ("nr-sidelink", "B"),
        ("802.11p", "broadcast"),
        pytest.param("lte-v2x", "broadcast", marks=pytest.mark.slow),
        ("nr-sidelink", "cloud"),
    ],
)
def test_behind_a_full_queue(tmp_path, radio, to):
    kinds = {"bulk": 9000, "usual": 9001, "urgent": 9002, "brief": 9003, "unwanted": 9004}
    patient = {"ns3::SlotNetDevice::PacketLifetime": "2s"}  # LTE takes longer over that queue
    scene = write_scene(
        tmp_path,
        {"A": (50, 0), "B": (90, 20)},
        applications={"vehicles": [{"python": QUEUER, "ids": ["A"], "options": {"to": to}}]},
        network={"v2v_radio": radio, "attributes": patient if radio == "lte-v2x" else {}},
        controller={"method": "none"},
        training={},
        trace={"message_kinds": kinds, "report": False},
        duration_s=2,
    )
    run = cosim.run(scene, out=tmp_path / "run")
    journeys, summary = table(run, "journeys"), document(run, "summary")
    last = journeys.drop_duplicates("kind", keep="last").set_index("kind")
    bulk_s = journeys.query("kind == 'bulk' and sent_s > 5.4").ended_s
    assert last.ended_s.urgent < bulk_s.quantile(0.3) < bulk_s.quantile(0.7) < last.ended_s.usual
    assert (last.fate.brief, last.fate.unwanted) == ("expired", "withdrawn")
    assert not {"brief", "unwanted"} & set(table(run, "packets").kind)
    (results,) = table(run, "withdrawn").itertuples()
    assert (results.waiting, results.again, results.sent) == (True, False, False)
    if to == "broadcast":
        assert "unwanted" not in set(table(run, "reception").kind)
    else:
        assert (summary["applications"]["withdrawn"], summary["applications"]["dropped"]) == (1, 1)
