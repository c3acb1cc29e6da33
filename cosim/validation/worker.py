"""The process in which the experiments run: each is a call into the installed C++."""

from pathlib import Path
from typing import Any

import numpy as np

from cosim.network import native
from cosim.network.loss_model import make_losses
from cosim.network.native import ns
from cosim.network.scene import Scene
from cosim.scenario.keys import Channel, Scenario

native.load(
    "radio-validation",
    ["gemv-formulas", "mcs-table", "transport-block-size", "radio-validation-module"],
)


class Worker:
    def street_loss_db(
        self,
        channel: dict[str, Any],
        distance_m: float,
        heights_m: list[float],
        obstacle: str | None = None,
        obstacle_height_m: float = 50,
    ) -> float:
        """Two antennas, with a building, foliage or a truck between them."""
        environment = ns.CreateObject[ns.GemvEnvironment]()
        loss = make_losses(Channel.model_validate(channel), environment, power_dbm=0).parts[0]
        ends = []
        for key, (x_m, height_m) in enumerate(zip((0, distance_m), heights_m, strict=True)):
            place = ns.Vector(x_m, 0, height_m)
            ends.append(ns.GemvHelper.AddFixedStation(environment, place, ns.gemv.Station(key)))
            ns.CreateObject[ns.Node]().AggregateObject(ends[-1])
        block = ns.GemvHelper.MakeBlock(
            0.1 * distance_m, -9, 0.9 * distance_m, 9, obstacle_height_m
        )
        if obstacle == "building":
            environment.AddBuilding(block)
        elif obstacle == "foliage":
            environment.AddFoliage(block)
        elif obstacle == "truck":
            body = ns.gemv.Station(9, False, 9, 2, obstacle_height_m)
            ns.GemvHelper.AddFixedStation(environment, ns.Vector(distance_m / 2, 0, 3.1), body)
        return float(-loss.CalcRxPower(0, *ends))

    def knife_edge_db(
        self, frequency_hz: float, start: list[float], end: list[float], edges: list[list[float]]
    ) -> float:
        row = native.vector_of(ns.gemv.Edge, [ns.gemv.Edge(*edge) for edge in edges])
        ends = ns.gemv.Edge(*start), ns.gemv.Edge(*end)
        return float(ns.gemv.MultipleEdgeLossDb(*ends, row, ns.gemv.WavelengthM(frequency_hz)))

    def scene_links(
        self, scenario: dict[str, Any], world: dict[str, Any], states: np.ndarray, ends: np.ndarray
    ) -> dict[str, np.ndarray]:
        """In a new scene each time, so that nothing is answered from a cache."""
        keys = Scenario.model_validate(scenario)
        scene = Scene(keys, keys.seed, Path(world["obstacles_file"]), world["base_stations_m"])
        scene.move(states, states, step_ns=1)
        return scene.measure(*ends.T, classifies_all=True)._asdict()

    def block_bits(self, link: str, mcs: int, prbs: int, symbols: int, dmrs_per_prb: int) -> int:
        if link == "uu":
            elements = ns.radio.UuResourceElements(prbs, symbols, dmrs_per_prb)
        else:
            elements = ns.radio.SidelinkResourceElements(mcs, prbs, symbols < 12)
        return int(ns.radio.TransportBlockBits(mcs, elements))

    def block_error_rates(self, mcs: int, sinrs_db: list[float]) -> list[float]:
        return [ns.radio.BlockErrorRate(mcs, sinr_db) for sinr_db in sinrs_db]

    def highway(self, per_km: int, duration_s: float, sensing: bool, seed: int) -> list[float]:
        return list(ns.validation.MeasureHighwayReception(per_km, duration_s, sensing, seed))

    def random_selection(
        self, terminals: int, slots: int, subchannels: int, rounds: int
    ) -> list[float]:
        shares = ns.validation.MeasureRandomSelection(terminals, slots, subchannels, rounds)
        return [shares.halfDuplex, shares.collision]

    def duel(self, near_first: bool, rounds: int) -> list[list[int]]:
        duel = ns.validation.MeasureDuel(near_first, rounds)
        return [list(duel.nearOutcomes), list(duel.farOutcomes)]

    def round_trips_ms(self, pattern: str, period_slots: int, times_ms: list[float]) -> list[float]:
        return list(ns.validation.MeasureUuRoundTripsMs(pattern, period_slots, times_ms))

    def saturation_bps(self, uplink: bool, terminals: int) -> list[float]:
        return list(ns.validation.MeasureUuSaturationBps(uplink, terminals))

    def stock_stack(self, set_up: str, echoes: int, tcp_bytes: int) -> list[int]:
        result = ns.validation.RunStockStack(set_up, echoes, tcp_bytes)
        return [result.echoesReturned, result.tcpBytesReceived, result.hops]
