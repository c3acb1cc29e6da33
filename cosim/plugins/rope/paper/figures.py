"""Gathers what the paper's figures show, and writes each as PNG and PDF."""

from pathlib import Path

from cosim.analysis.run import open_run_folder
from cosim.base.errors import InputError
from cosim.base.progress import Progress
from cosim.plugins.rope.keys import keys_of
from cosim.plugins.rope.paper import drawing
from cosim.plugins.rope.paper.drawing import DENSITY, METHOD, THRESHOLD
from cosim.plugins.rope.training import cards
from cosim.plugins.rope.training.model_cache import cached_model
from cosim.sweep.figures import print_style, save_figures
from cosim.sweep.folder import SweepResults
from cosim.sweep.plan import Plan

_PAPER_THRESHOLD_DBM = -80


def require_fit(plan: Plan) -> None:
    if set(plan.axes) != {METHOD, DENSITY, THRESHOLD}:
        raise InputError(
            f"{plan.file}: figures: the paper's need a grid of just {METHOD}, {DENSITY} and "
            f"{THRESHOLD}. Give that, or --set figures=null."
        )


def draw(results: SweepResults, progress: Progress) -> Path:
    folder, _, (job, *_), runs, table = results
    scenario, models = keys_of(job.point.loaded.scenario), {}
    for name in drawing.PREDICTORS:
        controller = scenario.controller.model_copy(update={"predictor": name})
        varied = scenario.model_copy(update={"controller": controller})
        models[name] = cards.read_model_card(cached_model(varied, job.deployment, progress))

    threshold_dbm = min(runs[THRESHOLD], key=lambda dbm: abs(dbm - _PAPER_THRESHOLD_DBM))
    runs = runs[runs[THRESHOLD] == threshold_dbm]
    runs = runs.assign(run=[open_run_folder(folder / name) for name in runs.folder])
    one_method = runs[runs[METHOD] == runs[METHOD].iloc[0]]  # All have the same direct links
    means = table[table.minus.isna()]

    with print_style():
        figures = {
            "figure-8-strength-map": drawing.strength_map(list(one_method.run)),
            "figure-9-surrounding-vehicles": drawing.surrounding_vehicles(one_method),
            "figure-10-warnings": drawing.warnings(models),
            "table-1": drawing.table_one(means[means[THRESHOLD] == threshold_dbm]),
            "figure-11-path-strength": drawing.strength_distributions(runs, threshold_dbm),
            "figure-12-qualification": drawing.qualification(means),
        }
        return save_figures(figures, folder)
