"""One run, from a checked scenario to a finished folder."""

import time
from pathlib import Path

from cosim.analysis.run import Run
from cosim.bridge.clock import Clock
from cosim.bridge.interrupts import interrupts_held
from cosim.bridge.peers import Crew
from cosim.bridge.trial import try_controller
from cosim.doctor import require_healthy
from cosim.files import require_unused
from cosim.learning import store
from cosim.learning.supply import find_or_train_model
from cosim.progress import Progress
from cosim.report.page import write_report
from cosim.results.folder import RunFolder
from cosim.results.map_file import write_map_file
from cosim.results.recorder import Recorder
from cosim.results.summary import find_cautions, summarise
from cosim.scenario.loading import LoadedScenario, hash_user_code
from cosim.traffic.trips import sumo_arguments
from cosim.world import build_world


def run_scenario(loaded: LoadedScenario, out: Path | None, progress: Progress) -> Path:
    scenario = loaded.scenario
    if out is not None:
        require_unused(out)
    require_healthy()
    with loaded.named_in_errors():
        needs_model = try_controller(scenario)
        world = build_world(scenario, progress)
        until_s = scenario.warmup_s + scenario.duration_s + 1
        density = scenario.traffic.vehicles_per_hour_km
        arguments = sumo_arguments(world.city, density, scenario.seed, until_s)
        model = find_or_train_model(scenario, world, progress) if needs_model else None

    card = store.read_model_card(model) if model else None
    hashes = world.city.input_hashes | world.city.hashes | hash_user_code(scenario)
    facts = {
        "input_hashes": hashes | (card["files"] if card else {}),
        "map": {"origin": world.city.origin, "contents": world.city.contents},
        "base_stations_m": world.base_stations_m,
        "model": card,
    }
    with RunFolder(out, loaded, facts) as folder:
        started = time.perf_counter()
        write_map_file(folder.path, world.city)
        recorder = Recorder(folder.path, scenario, len(world.base_stations_m))
        try:
            with loaded.named_in_errors(), Crew(folder.logs) as crew:
                trouble = Clock(crew, recorder).run(scenario, world, arguments, model, progress)
        finally:
            with interrupts_held():
                recorder.close()
                folder.note_span(recorder.span_ns)
        summary = summarise(Run(folder.path), trouble)
        wall_time_s = {peer.name: peer.busy_s for peer in crew.peers}
        folder.complete(summary, wall_time_s | {"total": time.perf_counter() - started})
    if scenario.trace.report:
        write_report([Run(folder.path)])
    for caution in [*find_cautions(summary), *recorder.find_cautions()]:
        progress.caution(caution)
    return folder.path
