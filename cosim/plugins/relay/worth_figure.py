"""Over load and error: where a controller pays, and where `reactive` is enough."""

import json
from itertools import product
from pathlib import Path
from typing import cast

import numpy as np
import pandas as pd
from matplotlib.colors import SymLogNorm

from cosim.analysis.unicasts import ON_TIME_MS
from cosim.base.errors import InputError
from cosim.base.progress import Progress
from cosim.plugins.relay.keys import RelayScenario
from cosim.scenario.error_keys import Errors
from cosim.sweep.figures import PAGE_IN, make_panels, print_style, save_figures
from cosim.sweep.folder import SweepResults
from cosim.sweep.plan import Plan

_METHOD, _RATE, _ERRORS = "controller.method", "service.uplink_hz", "errors"
_BASELINE = "reactive"
_ENOUGH_RATIO = 0.99
_MOST_GAIN_POINTS = 60


def require_fit(plan: Plan) -> None:
    methods = plan.keys.grid.get(_METHOD, [])
    is_pair = len(methods) == 2 and _BASELINE in methods and plan.compared == _METHOD
    has_packets = all(point.loaded.scenario.network.fidelity == "packet" for point in plan.points)
    if set(plan.axes) != {_METHOD, _RATE, _ERRORS} or not is_pair or not has_packets:
        raise InputError(
            f"{plan.file}: figures: worth needs packet level, and a grid of just {_RATE}, "
            f"{_ERRORS} and {_METHOD}, with {_BASELINE} and one more. Give that, or "
            "--set figures=null."
        )


def judge(baseline_ratio: float, gain_low: float, gain_high: float) -> str:
    """From the baseline's share on time, and the interval of the controller's gain."""
    if baseline_ratio >= _ENOUGH_RATIO:
        return f"{_BASELINE} is enough"
    if gain_low > 0:
        return "controller pays"
    return "controller harms" if gain_high < 0 else "not clear"


def draw(results: SweepResults, progress: Progress) -> Path:
    folder, plan, _, _, table = results
    rows = table[table.metric == "service.on_time_ratio"]
    (method,) = (name for name in plan.keys.grid[_METHOD] if name != _BASELINE)
    rates_hz, errors = sorted(rows[_RATE].unique()), list(rows[_ERRORS].unique())
    baseline, gains = (
        shown.set_index([_ERRORS, _RATE])
        for shown in (
            rows[rows.minus.isna() & (rows[_METHOD] == _BASELINE)],
            rows[rows.minus == _BASELINE],
        )
    )
    points = np.full((len(errors), len(rates_hz)), np.nan)
    with print_style():
        figure, (axes,) = make_panels(1, PAGE_IN, 1 + 0.85 * len(errors))
        for (row, error), (column, rate_hz) in product(enumerate(errors), enumerate(rates_hz)):
            if (error, rate_hz) in gains.index:
                gain, ratio = gains.loc[error, rate_hz], baseline.loc[error, rate_hz]["mean"]
                points[row, column] = 100 * gain["mean"]
                style = {"ha": "center", "color": "w" if abs(points[row, column]) > 12 else "k"}
                verdict = judge(ratio, gain.ci95_low, gain.ci95_high)
                axes.text(column, row + 0.2, verdict, weight="bold", **style)
                axes.text(column, row + 0.1, _describe_gain(ratio, gain), va="top", **style)
        norm = SymLogNorm(5, vmin=-_MOST_GAIN_POINTS, vmax=_MOST_GAIN_POINTS)
        axes.imshow(points, cmap="RdBu", norm=norm, origin="lower", aspect="auto")
        packet_bytes = cast(RelayScenario, plan.points[0].loaded.scenario).service.packet_bytes
        axes.grid(visible=False)
        axes.set_xticks(range(len(rates_hz)), [f"{rate_hz:.3g}" for rate_hz in rates_hz])
        axes.set_yticks(range(len(errors)), map(_describe_errors, errors))
        axes.set(
            title=f"On time within {ON_TIME_MS} ms: {_BASELINE} → {method}, and the paired gain "
            "in points with its 95 % interval",
            xlabel=f"Packets of {packet_bytes} bytes a second, up from each vehicle",
            ylabel="Errors of position and strength",
        )
        return save_figures({"where-a-controller-pays": figure}, folder)


def _describe_gain(ratio: float, gain: pd.Series) -> str:
    text = f"{100 * ratio:.1f} → {100 * (ratio + gain['mean']):.1f} %\n{100 * gain['mean']:+.1f}"
    if gain.seeds > 1:
        text += f" ({100 * gain.ci95_low:.1f} to {100 * gain.ci95_high:.1f})"
    return text.replace("-", "−")


def _describe_errors(value: str) -> str:
    errors = Errors.model_validate(json.loads(value))
    return f"{errors.position_m:g} m\n{errors.rss_db:g} dB"
