"""The process in which the experiments run: each is a call into the installed C++."""

from collections.abc import Sequence

import numpy as np

from cosim.bridge.processes import WorkerProcess
from cosim.network import native
from cosim.network.loss_model import make_losses
from cosim.network.native import ns
from cosim.network.scene import Scene
from cosim.network.setup import SceneFiles
from cosim.scenario.keys import Channel, Scenario


class Lab:
    """Each method is one experiment."""

    def __init__(self) -> None:
        headers = ["gemv-formulas", "mcs-table", "transport-block-size", "radio-validation-module"]
        native.load("radio-validation", headers)

    def street_loss_db(
        self,
        channel: Channel,
        distance_m: float,
        heights_m: Sequence[float],
        obstacle: str | None = None,
        obstacle_height_m: float = 50,
    ) -> float:
        """Two antennas, with a building, foliage or a truck between them."""
        geometry = ns.CreateObject[ns.CityGeometry]()
        loss = make_losses(channel, geometry, power_dbm=0).parts[0]
        ends = []
        for key, (x_m, height_m) in enumerate(zip((0, distance_m), heights_m, strict=True)):
            place = ns.Vector(x_m, 0, height_m)
            ends.append(
                ns.GeometryHelper.AddFixedStation(geometry, place, ns.geometry.Station(key))
            )
            ns.CreateObject[ns.Node]().AggregateObject(ends[-1])
        block = ns.GeometryHelper.MakeBlock(
            0.1 * distance_m, -9, 0.9 * distance_m, 9, obstacle_height_m
        )
        if obstacle == "building":
            geometry.AddBuilding(block)
        elif obstacle == "foliage":
            geometry.AddFoliage(block)
        elif obstacle == "truck":
            body = ns.geometry.Station(9, False, 9, 2, obstacle_height_m)
            ns.GeometryHelper.AddFixedStation(geometry, ns.Vector(distance_m / 2, 0, 3.1), body)
        return float(-loss.CalcRxPower(0, *ends))

    def mean_losses_db(
        self, channel: Channel, blocks: np.ndarray, ends_m: np.ndarray
    ) -> list[float]:
        """Of a geometric model. A block is two opposite corners and a height."""
        geometry = ns.CreateObject[ns.CityGeometry]()
        for block in blocks.tolist():
            geometry.AddBuilding(ns.GeometryHelper.MakeBlock(*block))
        loss = make_losses(channel, geometry, power_dbm=0).whole
        ends = [
            ns.GeometryHelper.AddFixedStation(geometry, ns.Vector(), ns.geometry.Station(key))
            for key in (0, 1)
        ]
        losses_db = []
        for places_m in ends_m.tolist():
            for end, place_m in zip(ends, places_m, strict=True):
                end.SetPosition(ns.Vector(*place_m))
            losses_db.append(float(loss.GetLink(*ends).meanLossDb))
        return losses_db

    def knife_edge_db(
        self,
        frequency_hz: float,
        start: Sequence[float],
        end: Sequence[float],
        edges: Sequence[Sequence[float]],
    ) -> float:
        """The loss beyond free space. Each point is a distance and a height."""
        row = native.vector_of(ns.gemv.Edge, [ns.gemv.Edge(*edge) for edge in edges])
        ends = ns.gemv.Edge(*start), ns.gemv.Edge(*end)
        return float(ns.gemv.MultipleEdgeLossDb(*ends, row, ns.gemv.WavelengthM(frequency_hz)))

    def scene_links(
        self, scenario: Scenario, files: SceneFiles, states: np.ndarray, ends: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Classes and strengths, in a new scene each time, so that no cache answers."""
        scene = Scene(scenario, scenario.seed, files.obstacles_file, files.base_stations_m)
        scene.move(states, states, step_ns=1)
        links = scene.measure(*ends.T, classifies_all=True)
        return links.link_class, links.rss_dbm

    def block_bits(self, link: str, mcs: int, prbs: int, symbols: int, dmrs_per_prb: int) -> int:
        """The transport block size, on `uu` or the `sidelink`."""
        if link == "uu":
            elements = ns.radio.UuResourceElements(prbs, symbols, dmrs_per_prb)
        else:
            elements = ns.radio.SidelinkResourceElements(mcs, prbs, symbols < 12)
        return int(ns.radio.TransportBlockBits(mcs, elements))

    def block_error_rates(self, mcs: int, sinrs_db: list[float]) -> list[float]:
        """At each SINR."""
        return [ns.radio.BlockErrorRate(mcs, sinr_db) for sinr_db in sinrs_db]

    def random_selection(
        self, terminals: int, slots: int, subchannels: int, rounds: int
    ) -> list[float]:
        """The shares lost to half duplex and to collisions."""
        shares = ns.validation.MeasureRandomSelection(terminals, slots, subchannels, rounds)
        return [shares.halfDuplex, shares.collision]

    def duel(self, near_first: bool, rounds: int) -> list[list[int]]:
        """The outcomes at a near and a far sender that share their resources."""
        duel = ns.validation.MeasureDuel(near_first, rounds)
        return [list(duel.nearOutcomes), list(duel.farOutcomes)]

    def round_trips_ms(self, pattern: str, period_slots: int, times_ms: list[float]) -> list[float]:
        """Of a packet that is sent at each of these times."""
        return list(ns.validation.MeasureUuRoundTripsMs(pattern, period_slots, times_ms))

    def saturation_bps(self, uplink: bool, terminals: int) -> list[float]:
        """Each terminal's throughput in a full cell."""
        return list(ns.validation.MeasureUuSaturationBps(uplink, terminals))

    def stock_stack(self, set_up: str, echoes: int, tcp_bytes: int) -> list[int]:
        """The echoes returned, the TCP bytes received, and the hops."""
        result = ns.validation.RunStockStack(set_up, echoes, tcp_bytes)
        return [result.echoesReturned, result.tcpBytesReceived, result.hops]


LabProcess = WorkerProcess[Lab]
