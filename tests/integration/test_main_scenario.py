"""The shipped scenario as a user runs it, only shorter and with less training."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from support import QUICK_TRAINING, document, table

import cosim

TABLES = ["vehicles", "paths", "candidates", "packets", "journeys", "links", "topology"]


def rerun(run, out, **overrides):
    return cosim.run(run / "scenario.json", out=out, overrides=overrides)


def test_the_command_tells_what_it_does_and_where_the_results_are(main_folder, run):
    printed, progress = document(main_folder, "output")
    assert "generated" in progress and "Training CAPNet" in progress
    assert f"{document(run, 'summary')['paths']['qualified_ratio']:.1%}" in printed
    assert printed.endswith(f"Run folder: {run}\n")
    manifest = document(run, "manifest")
    assert (manifest["format_version"], manifest["status"]) == (1, "complete")
    assert set(manifest["wall_time_s"]) >= {"traffic", "network", "controller", "total"}
    assert {log.stem for log in (run / "logs").iterdir()} == {"traffic", "network", "controller"}


# Named as a user's controller is, it makes the bridge keep SUMO and ns-3 in lockstep. With no
# capture, packets take the shortcuts round IP.
@pytest.mark.slow
@pytest.mark.parametrize(
    "method",
    [
        pytest.param("rope", marks=pytest.mark.slow),
        "cosim.plugins.rope.controllers.rope:RopeController",
    ],
)
def test_the_effective_scenario_repeats_the_run_exactly(run, tmp_path, method):
    again = rerun(run, tmp_path, **{"controller.method": method, "trace.pcap": method == "rope"})
    for name in TABLES:
        assert len(table(run, name)) > 0
        pd.testing.assert_frame_equal(table(again, name), table(run, name), check_exact=True)
    assert document(again, "summary") == document(run, "summary") | {"method": method}


def test_the_summary_counts_what_the_packet_table_holds(run):
    packets, summary = table(run, "packets"), document(run, "summary")
    lcms = packets.query("kind == 'lcm'")
    assert set(lcms.link) == {"sidelink", "uplink"}
    assert summary["verification"]["lcm_sent"] == lcms.packet_id.nunique()
    assert summary["verification"]["lcm_received"] == (lcms.outcome == "delivered").sum()

    service = packets.query("kind == 'service'")
    arrivals = service.query("outcome == 'delivered' and hop == hops")
    assert summary["service"]["transmitted"] == service.packet_id.nunique()
    assert summary["service"]["delivered"] == len(arrivals) == arrivals.packet_id.nunique()
    assert set(packets.frame) == set(range(1, summary["packets"]["frames"] + 1))
    assert {"collision", "half_duplex", "weak_signal"} < set(packets.outcome)


def test_every_service_packet_has_one_fate(run):
    service, figures = table(run, "journeys").query("kind == 'service'"), document(run, "summary")
    figures, vehicles = figures["service"], figures["vehicles"]
    assert service.packet_id.is_unique
    assert figures["sent"] == figures["delivered"] + figures["dropped"] + figures["in_flight"]
    assert figures["sent"] == pytest.approx(vehicles["mean"] * 10 * (10 + 2), rel=0.02)
    # Nothing waits longer than its 300 ms on each of 5 hops, so none of these is a lost record.
    assert service.query("fate == 'in_flight'").sent_s.min() > 310 - 1.5


def test_relayed_packets_go_hop_by_hop_along_the_path_in_use(published_run):
    run = published_run
    journeys = table(run, "journeys").query("kind == 'service' and fate == 'delivered'")
    journeys = journeys.query("hops >= 3 and sent_s > 301 and 0.1 < sent_s % 1 < 0.9")
    hops = table(run, "packets").query("outcome == 'delivered'").groupby("packet_id")
    paths = table(run, "paths").set_index(["time_s", "vehicle"]).query("chosen_by == planned_by")
    compared = {True: 0, False: 0}
    for journey in journeys.sample(400, random_state=0).itertuples():
        frames, upward = hops.get_group(journey.packet_id), journey.destination == "cloud"
        assert list(frames.hop) == list(range(1, int(journey.hops) + 1))
        assert list(frames.tx[1:]) == list(frames.rx[:-1])
        key = int(journey.sent_s), journey.source if upward else journey.destination
        if key in paths.index and len(paths.path[key]):
            vehicles = list(frames.tx) if upward else list(frames.rx)[::-1]
            assert vehicles == list(paths.path[key][:-1])
            compared[upward] += 1
    assert min(compared.values()) > 20


def test_no_radio_decodes_in_a_slot_in_which_it_sends(run):
    sidelink = table(run, "packets").query("link == 'sidelink'")
    sending = pd.MultiIndex.from_frame(sidelink[["time_s", "tx"]])
    is_sending = pd.MultiIndex.from_frame(sidelink[["time_s", "rx"]]).isin(sending)
    assert not sidelink[is_sending].outcome.str.contains("delivered").any()
    assert is_sending[sidelink.outcome == "half_duplex"].mean() > 0.99  # Others send unrecorded


def test_paths_are_scored_by_their_weakest_link(published_run):
    run = published_run
    links = table(run, "links").query("time_s == 305")
    rss_dbm = {frozenset([link.tx, link.rx]): link.rss_dbm for link in links.itertuples()}
    paths = table(run, "paths").query("time_s == 305")
    for row in paths.dropna(subset="strength_dbm").itertuples():
        assert row.strength_dbm == min(rss_dbm[frozenset(link)] for link in pairwise(row.path))
        assert (row.path[0], row.hops) == (row.vehicle, len(row.path) - 1)
    assert paths.qualified.equals((paths.strength_dbm > -80) & (paths.connectivity > 0.999))
    assert paths.hops.max() == 5

    for link, at_1_m_dbm in (("v2i", 24 - 44.489), ("v2v", 23 - 47.865)):  # At 4 and 5.9 GHz
        clear = links[links.link == link].query("link_class == 'LOS' and 60 < distance_m < 400")
        free_space_dbm = at_1_m_dbm - 20 * np.log10(clear.distance_m)
        assert len(clear) > 10
        np.testing.assert_allclose(clear.mean_dbm, free_space_dbm, atol=0.03)


def test_the_main_job_prints_no_caution(run):
    assert document(run, "manifest")["cautions"] == []


def test_the_radios_see_the_channel_that_is_scored_and_its_fast_fading(published_run):
    run = published_run
    links = table(run, "links").query("link == 'v2v' and link_class == 'NLOSb' and rss_dbm > -85")
    packets = table(run, "packets").query("link == 'sidelink' and time_s % 1 < 0.1")
    both = packets.assign(time_s=packets.time_s // 1).merge(links, on=["time_s", "tx", "rx"])
    both = both.drop_duplicates(["time_s", "tx", "rx"])  # Those share one fade
    gains = 10 ** ((both.rss_dbm_x - both.rss_dbm_y) / 10)
    assert len(gains) > 300
    # Nakagami with m = 2, within three standard errors
    assert gains.mean() == pytest.approx(1, abs=3 * np.sqrt(1 / 2 / len(gains)))
    assert gains.var() == pytest.approx(1 / 2, abs=3 * np.sqrt(5 / 4 / len(gains)))


def test_rope_beats_direct_in_the_same_world(run, tmp_path):
    direct = rerun(run, tmp_path, **{"controller.method": "direct"})
    for name in ("vehicles", "links"):
        pd.testing.assert_frame_equal(table(direct, name), table(run, name), check_exact=True)
    ours, theirs = document(run, "summary"), document(direct, "summary")
    assert ours["service"]["sent"] == theirs["service"]["sent"]
    assert 0.5 < theirs["paths"]["qualified_ratio"] < 0.6
    assert ours["paths"]["qualified_ratio"] > theirs["paths"]["qualified_ratio"] + 0.2
    assert set(table(direct, "packets").link) == {"uplink", "downlink"}


@pytest.mark.slow
def test_rope_plus_is_as_punctual_as_rope_with_half_the_control(run, tmp_path):
    plus = rerun(run, tmp_path, **{"controller.method": "rope-plus", "trace.pcap": False})
    ours, theirs = document(plus, "summary"), document(run, "summary")
    assert ours["service"]["sent"] == theirs["service"]["sent"]
    assert ours["service"]["on_time_ratio"] > theirs["service"]["on_time_ratio"] - 0.001
    assert ours["packets"]["control_bytes"] < theirs["packets"]["control_bytes"] / 2
    assert (
        ours["verification"]["lcm_sent"] == table(plus, "journeys").kind.eq("broadcast_lcm").sum()
    )
    assert ours["verification"]["lcm_sent"] > 0


def test_rope_is_as_punctual_as_reactive_with_under_half_its_unqualified_paths(run, tmp_path):
    reactive = rerun(run, tmp_path, **{"controller.method": "reactive", "trace.pcap": False})
    ours, theirs = document(run, "summary"), document(reactive, "summary")
    assert ours["service"]["on_time_ratio"] > theirs["service"]["on_time_ratio"] - 0.001
    assert 1 - ours["paths"]["qualified_ratio"] < (1 - theirs["paths"]["qualified_ratio"]) / 2
    assert ours["verification"]["mended"] == table(run, "paths").chosen_by.eq("mended").sum() > 0


@pytest.mark.slow
def test_link_level_gives_the_same_tables_whether_or_not_it_skips_steps(run, tmp_path):
    keys = {"network.fidelity": "link", "trace.pcap": False, "duration_s": 3}
    # Any attribute makes it take every step, and this one is of nothing that is there.
    attributes = {"network.attributes": {"ns3::TcpSocket::SegmentSize": 1000}}
    skipping, whole = (
        rerun(run, tmp_path / "a", **keys),
        rerun(run, tmp_path / "b", **keys, **attributes),
    )
    assert table(whole, "candidates").verdict.eq("failed").any()
    for name in ("paths", "candidates"):
        pd.testing.assert_frame_equal(table(skipping, name), table(whole, name), check_exact=True)


@pytest.mark.slow
def test_link_level_and_exact_run_on_the_same_channel(published_run, tmp_path):
    run = published_run
    linked = rerun(run, tmp_path, **{"network.fidelity": "link", "controller.solver": "exact"})
    pd.testing.assert_frame_equal(table(linked, "links"), table(run, "links"), check_exact=True)
    summary = document(linked, "summary")
    qualified = document(run, "summary")["paths"]["qualified_ratio"]
    assert summary["paths"]["qualified_ratio"] == pytest.approx(qualified, abs=0.01)
    # The optimum is never weaker, but for the reports' times, which differ by up to 50 ms.
    exact, tora = (
        table(folder, "candidates").query("rank == 1").set_index(["time_s", "vehicle"])
        for folder in (linked, run)
    )
    gains_db = (exact.predicted_dbm - tora.predicted_dbm).dropna()
    assert len(gains_db) > 500 and gains_db.quantile(0.01) > -0.2 and gains_db.mean() > 0.5
    assert (summary["service"]["sent"], summary["service"]["on_time_ratio"]) == (0, None)


@pytest.mark.slow
def test_vehicles_come_and_go_and_another_seed_has_other_traffic(run, tmp_path):
    vehicles = table(run, "vehicles")
    first, last = (set(vehicles.query(f"time_s == {time_s}").vehicle) for time_s in (301, 310))
    assert first - last and last - first
    assert set(vehicles.antenna_height_m) == {1.6, 3.1}
    other = rerun(run, tmp_path, seed=2, duration_s=1, **{"controller.method": "direct"})
    assert not set(table(other, "vehicles").x_m) >= set(vehicles.query("time_s == 301").x_m)


@pytest.mark.slow
def test_rope_beats_direct_on_the_real_manhattan(test_data, tmp_path):
    keys = QUICK_TRAINING | {"map.osm": test_data / "maps/manhattan.osm.gz", "duration_s": 20}
    ratios = {}
    for method in ("direct", "rope"):
        overrides = keys | {"controller.method": method}
        folder = cosim.run("manhattan-osm", out=tmp_path / method, overrides=overrides)
        ratios[method] = document(folder, "summary")["paths"]["qualified_ratio"]
    assert 0.5 < ratios["direct"] < 0.6
    assert ratios["rope"] > 0.8


@pytest.mark.parametrize("fast_path", ["ip-shortcut", "native-net"])
@pytest.mark.slow
def test_a_fast_path_changes_no_choice(run, tmp_path, monkeypatch, fast_path):
    keys = {"trace.pcap": False, "trace.report": False, "duration_s": 2}
    fast = rerun(run, tmp_path / "a", **keys)
    monkeypatch.setenv("COSIM_WITHOUT", fast_path)
    plain = rerun(run, tmp_path / "b", **keys)
    for name in ("paths", "journeys"):
        pd.testing.assert_frame_equal(table(fast, name), table(plain, name), atol=1e-3)
