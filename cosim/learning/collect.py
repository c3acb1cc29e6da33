"""Measures link strengths and motion in a world, on traffic that no run can have."""

from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from cosim.bridge.peers import Crew
from cosim.errors import InputError
from cosim.files import hash_file, write_json
from cosim.learning import store
from cosim.learning.file_names import DATA_CARD
from cosim.progress import Progress
from cosim.scenario.keys import DENSITIES, FIRST_TRAINING_SEED, Scenario
from cosim.traffic.trips import sumo_arguments
from cosim.units import NS_PER_S, to_ns
from cosim.world import World
from pyrope.traces import WINDOW_S

_SAMPLE_PERIOD_S = 2
_WARM_UP_S = 200  # For our own trips, whatever the run's, so that one model serves every run


def sampling_plan(scenario: Scenario, world: World) -> dict[str, list[int]]:
    """The density levels, and the times after SUMO's begin, that are sampled on each seed."""
    duration_s = scenario.training.duration_s
    if world.city.sumo_config is None:
        times_s = range(_WARM_UP_S, _WARM_UP_S + duration_s, _SAMPLE_PERIOD_S)
        return {"levels": list(range(len(DENSITIES))), "times_s": list(times_s)}
    # A scenario's own traffic is there when the scenario says, so its whole run is sampled.
    samples = len(range(0, duration_s, _SAMPLE_PERIOD_S))
    spread_s = np.linspace(scenario.warmup_s + 1, scenario.warmup_s + scenario.duration_s, samples)
    return {"levels": [scenario.traffic.level], "times_s": sorted({round(t) for t in spread_s})}


def collect(scenario: Scenario, world: World, folder: Path, progress: Progress) -> None:
    plan = sampling_plan(scenario, world)
    episodes = [(level, split) for level in plan["levels"] for split in store.SPLITS]
    files = {name: folder / f"{name}.parquet" for name in [*store.FEATURE_COLUMNS, "tracks"]}
    with ExitStack() as stack:
        advance = stack.enter_context(progress.stage("Collecting training data", len(episodes)))
        crew = stack.enter_context(Crew())
        sampler = _Sampler(crew, scenario, world, plan["times_s"])
        writers: dict[str, pq.ParquetWriter] = {}
        for number, (level, split) in enumerate(episodes):
            seed = FIRST_TRAINING_SEED + number
            for link, rows in sampler.run(seed, level).items():
                table = _to_table(link, rows, seed, level, split)
                if link not in writers:
                    writer = pq.ParquetWriter(files[link], table.schema, compression="zstd")
                    writers[link] = stack.enter_context(writer)
                writers[link].write_table(table)
            advance(1)
    card = {"format_version": store.FORMAT_VERSION, "world": world.fingerprint, **plan}
    card["files"] = {file.name: hash_file(file) for file in files.values()}
    write_json(folder / DATA_CARD, card)


class _Sampler:
    """No packet is sent, so one ns-3 can serve every seed: its clock just runs on."""

    def __init__(self, crew: Crew, scenario: Scenario, world: World, times_s: list[int]) -> None:
        self._world = world
        self._times_s = times_s
        self._traffic = crew.start_traffic()
        self._network = crew.start_network()
        self._network_ns = 0
        self._network.call(
            "open",
            scenario=scenario.model_dump(),
            seed=FIRST_TRAINING_SEED,
            obstacles_file=str(world.city.obstacles_file),
            base_stations_m=world.base_stations_m,
        )

    def run(self, seed: int, level: int) -> dict[str, np.ndarray]:
        density = list(DENSITIES.values())[level]
        seconds = sorted({max(0, t + offset) for t in self._times_s for offset in WINDOW_S})
        arguments = sumo_arguments(self._world.city, density, seed, seconds[-1])
        begin_ns = self._traffic.call("open", arguments=arguments)["begin_ns"]
        samples, tracks = [], []
        self._traffic.ask("advance", time_ns=begin_ns + to_ns(seconds[0]))
        for time_s, following_s in zip(seconds, [*seconds[1:], None], strict=True):
            states = self._traffic.answer()["states"]
            if following_s is not None:
                self._traffic.ask("advance", time_ns=begin_ns + to_ns(following_s))
            tracks.append(_track_rows(time_s, states))
            if time_s in self._times_s:
                self._network_ns += NS_PER_S
                sample = self._network.call("sample", time_ns=self._network_ns, states=states)
                samples.append(sample)
        self._traffic.call("close")
        rows = {link: np.vstack([sample[link] for sample in samples]) for link in samples[0]}
        if not len(rows["v2v"]):
            raise InputError(
                "warmup_s: no two vehicles were in range of each other during the run's time, so "
                "there is nothing to train on. Choose a time with traffic."
            )
        return rows | {"tracks": np.vstack(tracks)}


def _track_rows(time_s: int, states: np.ndarray) -> np.ndarray:
    heading_rad = np.radians(states["heading_deg"])
    velocity_mps = states["speed_mps"] * [np.sin(heading_rad), np.cos(heading_rad)]
    place = [states["x_m"], states["y_m"], *velocity_mps, states["antenna_height_m"]]
    return np.column_stack([states["vehicle"], np.full(len(states), time_s), *place])


def _to_table(link: str, rows: np.ndarray, seed: int, level: int, split: str) -> pa.Table:
    names = store.TRACK_COLUMNS if link == "tracks" else [*store.FEATURE_COLUMNS[link], "rss_dbm"]
    columns = {name: rows[:, place].round(2) for place, name in enumerate(names)}
    labels = {"seed": seed, "density_level": level, "split": split}
    table = pa.table(
        columns | {name: pa.repeat(value, len(rows)) for name, value in labels.items()}
    )
    return table.replace_schema_metadata({"format_version": str(store.FORMAT_VERSION)})
