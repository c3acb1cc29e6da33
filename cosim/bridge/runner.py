"""One run, from a checked scenario to a finished folder."""

import math
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from cosim import own_code
from cosim.analysis.run import Run
from cosim.bridge.background import Background
from cosim.bridge.clock import Clock
from cosim.bridge.interrupts import interrupts_held
from cosim.bridge.peers import Crew
from cosim.bridge.trial import try_controller
from cosim.doctor import require_healthy
from cosim.errors import InputError
from cosim.files import full_disk_explained, require_unused
from cosim.learning import store, supply
from cosim.modules.build import blame_hints
from cosim.progress import Progress
from cosim.report.page import write_report
from cosim.results.cautions import find_cautions
from cosim.results.folder import RunFolder
from cosim.results.map_file import write_map_file
from cosim.results.recorder import Recorder
from cosim.results.summary import summarise
from cosim.scenario.loading import LoadedScenario, hash_user_code
from cosim.traffic.arguments import sumo_arguments
from cosim.traffic.tape import find_or_record_tape
from cosim.world import World, build_world


def run_scenario(
    loaded: LoadedScenario, out: Path | None, progress: Progress, **options: bool
) -> Path:
    with open_run(loaded, out, progress, **options) as (folder, clock):
        title = f"Simulating {loaded.scenario.duration_s:.0f} s"
        with progress.stage(title, clock.timeline.end_ns - clock.timeline.lead_in_ns) as advance:
            for _ in clock.turns(advance):
                pass
    return folder


@contextmanager
def open_run(
    loaded: LoadedScenario,
    out: Path | None,
    progress: Progress,
    *,
    gui: bool = False,
    shares_traffic: bool = False,
) -> Iterator[tuple[Path, Clock]]:
    """A run that has started. The block takes its clock to the end, and leaving it finishes it."""
    scenario, began_s = loaded.scenario, time.perf_counter()
    if out is not None:
        require_unused(out)
    if gui and not os.environ.get("DISPLAY"):
        raise InputError("--gui: sumo-gui needs a screen, and DISPLAY is not set. Leave it out.")
    require_healthy()
    with loaded.named_in_errors(), full_disk_explained():
        needs_model = try_controller(scenario)
        world = build_world(scenario, progress)
        until_s = scenario.warmup_s + scenario.duration_s + 1
        density = scenario.traffic.vehicles_per_hour_km
        arguments = sumo_arguments(world.city, density, scenario.seed, until_s)
        model = supply.find_or_train_model(scenario, world, progress) if needs_model else None
        tape = find_or_record_tape(scenario, arguments) if shares_traffic else None
    if scenario.controller.method == "external":
        progress.note("Waiting for the external controller once the map is filled.")

    with full_disk_explained(out), RunFolder(out, loaded, _facts(loaded, world, model)) as folder:
        write_map_file(folder.path, world.city)
        recorder, writer = Recorder(folder, scenario, len(world.base_stations_m)), Background()
        live = {"arguments": arguments, "gui": gui, "outputs": str(folder.path / "sumo")}
        # In sumo-gui the user may pause for as long as they like.
        patience_s = math.inf if gui else scenario.stall_timeout_s
        try:
            with loaded.named_in_errors(), Crew(folder.logs, patience_s) as crew:
                crew.hints = blame_hints(scenario.modules)
                clock = Clock(
                    crew, scenario, recorder, writer, {"tape": str(tape)} if tape else live
                )
                clock.start(world, model, folder.path, progress)
                started_s = time.perf_counter()
                yield folder.path, clock
                steps_s = time.perf_counter() - started_s
                trouble = clock.finish()
                memory_mb = crew.peak_memory_mb()
        finally:
            with interrupts_held(), recorder:
                with suppress(OSError):
                    (folder.path / "sumo").rmdir()
                writer.close()
        summary = summarise(Run(folder.path), trouble)
        cautions = [*world.city.cautions, *find_cautions(summary), *recorder.find_cautions()]
        cautions += [*(supply.find_cautions(world, model) if model else ())]
        cautions += own_code.find_cautions()
        wall_time_s = {peer.name: peer.busy_s for peer in crew.peers} | clock.wall_time_s
        wall_time_s |= {"writer": writer.busy_s, "start": started_s - began_s, "steps": steps_s}
        folder.complete(
            summary,
            cautions=cautions,
            files_read={
                path: digest
                for path, digest in clock.files_read.items()
                if not Path(path).is_relative_to(folder.path)
            },
            wall_time_s=_rounded(wall_time_s | {"total": time.perf_counter() - began_s}),
            controller_cycle_ms=_percentiles_ms(list(clock.controller_s_by_cycle.values())),
            peak_memory_mb=memory_mb,
        )
        if scenario.trace.report:
            write_report([Run(folder.path)])
    for caution in cautions:
        progress.caution(caution)


def _facts(loaded: LoadedScenario, world: World, model: Path | None) -> dict[str, Any]:
    card = store.read_model_card(model) if model else None
    hashes = world.city.input_hashes | world.city.hashes | hash_user_code(loaded.scenario)
    return {
        "input_hashes": hashes | (card["files"] if card else {}),
        "code_hashes": {
            "python": own_code.hash_python_of_runs(),
            "libraries": own_code.hash_libraries(),
        },
        "map": {"origin": world.city.origin, "contents": world.city.contents},
        "base_stations_m": world.base_stations_m,
        "model": card,
    }


def _percentiles_ms(times_s: list[float]) -> dict[str, float]:
    return _rounded({f"p{n}": 1000 * float(np.percentile(times_s or [0], n)) for n in (50, 99)})


def _rounded(figures: dict[str, float]) -> dict[str, float]:
    return {name: round(figure, 3) for name, figure in figures.items()}
