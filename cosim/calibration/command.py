"""`cosim calibrate`: scores the models on a drive test, and fits the street model to it."""

import math
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from cosim.base import installed
from cosim.base.arrays import Floats, Ints
from cosim.base.errors import InputError
from cosim.base.output_folders import claim_output, require_unused
from cosim.base.progress import Progress
from cosim.base.writing import write_json
from cosim.bridge.messages.network import LINK_CLASSES
from cosim.bridge.processes import WorkerGroup, WorkerProcess
from cosim.calibration.drive_test import BIN_M, DriveTest, Files, read_drive_test
from cosim.calibration.figure import draw_residuals
from cosim.calibration.fitting import Fit, fit_model, split_into_folds
from cosim.calibration.models import (
    MODELS,
    STREET,
    Model,
    Shape,
    Shifts,
    compute_losses,
    list_priors,
)
from cosim.calibration.shadowing import estimate_shadowing
from cosim.maps.obstacles import write_obstacles
from cosim.network.path_loss_probe import PathLossProbe
from cosim.run.doctor import require_healthy
from cosim.scenario import keys

FORMAT_VERSION = 1

_BEHIND_BUILDING = LINK_CLASSES.index("NLOSb")
_LEAST_BINS_A_CLASS = 50


def calibrate(files: Files, receiver_height_m: float, out: Path | None) -> None:
    if out:
        require_unused(out)
    if not 0 < receiver_height_m <= 300:
        raise InputError("--height-m: give the receiver's height, above 0 and up to 300.")
    require_healthy()
    progress = Progress(shown=True)
    test = read_drive_test(files, receiver_height_m, progress.caution)
    folds = split_into_folds(test.bins)
    if test.bins.site.nunique() == 1:
        progress.caution(
            "there is one site, so its western half is predicted from its eastern, and the "
            "reverse. The errors at another site would be larger."
        )
    fits: dict[str, Fit] = {}
    with (
        tempfile.TemporaryDirectory() as scratch,
        WorkerGroup(patience_s=math.inf) as workers,
        progress.stage("Fitting the models", len(MODELS)) as advance,
    ):
        write_obstacles(obstacles := Path(scratch, "obstacles.json"), test.obstacles)
        network = workers.start("network", PathLossProbe)
        network.call(PathLossProbe.open, keys.Scenario(), obstacles, None)
        for name, model in MODELS.items():
            fits[name] = _fit(network, test, model, folds)
            advance(1)
        fit = fits["street"] = _choose(fits, test.bins, progress)
        street, plain = (
            compute_losses(network, test, MODELS["street"], shape, fit.shifts_m, test.bins)
            for shape in (fit.shape | {"MastMapShare": 1}, fit.shape | {"MastMapShare": 0})
        )
    # No offset tells the level, so log-distance gets that of the map's losses.
    fit.shape["MastClutterLoss"] = float(np.clip(np.mean(street.loss_db - plain.loss_db), -50, 100))
    bins = test.bins.assign(fold=folds, behind_building=street.link_class == _BEHIND_BUILDING)
    progress.caution(
        "each cell's offset takes up its power, so the level of the loss is not fitted."
    )
    _write(test._replace(bins=bins), fits, files, progress, claim_output(out, "calibration"))


def _fit(network: WorkerProcess[PathLossProbe], test: DriveTest, model: Model, folds: Ints) -> Fit:
    def compute(shape: Shape, shifts_m: Shifts, bins: pd.DataFrame) -> Floats:
        return compute_losses(network, test, model, shape, shifts_m, bins).loss_db

    return fit_model(compute, list_priors(model, test), test.bins, folds)


def _choose(fits: dict[str, Fit], bins: pd.DataFrame, progress: Progress) -> Fit:
    """The street model's fit, unless the map did harm. Then it is log-distance, which the street
    model becomes when it gives the map no share.
    """
    street, plain = (_score(bins, fits[name]) for name in ("street", "log-distance"))
    if all(street[figure] <= plain[figure] for figure in ("rms_db", "fitted_rms_db")):
        return fits["street"]
    progress.caution(
        f"with the map the street model is off by {street['rms_db']:.2f} dB, and fitted on all by "
        f"{street['fitted_rms_db']:.2f}, against {plain['rms_db']:.2f} and "
        f"{plain['fitted_rms_db']:.2f} for log-distance. So the sites' links are given "
        "log-distance. Check the buildings' heights and the cells' places."
    )

    def translate(shape: Shape) -> dict[str, float]:
        renamed = {"MastExponent" if name == "Exponent" else name: v for name, v in shape.items()}
        return {"MastMapShare": 0.0} | renamed

    fit = fits["log-distance"]
    return fit._replace(
        shape=translate(fit.shape), shapes_by_fold=[*map(translate, fit.shapes_by_fold)]
    )


def _write(
    test: DriveTest, fits: dict[str, Fit], files: Files, progress: Progress, folder: Path
) -> None:
    bins = test.bins
    lon, lat = test.frame.to_degrees(bins[["x_m", "y_m"]].to_numpy()).T
    residuals = pd.concat(
        [
            bins.assign(model=n, lat=lat, lon=lon, predicted_dbm=f.predicted_dbm)
            for n, f in fits.items()
        ],
        ignore_index=True,
    )
    residuals["residual_db"] = residuals.measured_dbm - residuals.predicted_dbm
    first = ["model", "cell", "lat", "lon", "measured_dbm", "predicted_dbm", "residual_db"]
    table = pa.Table.from_pandas(
        residuals[[*first, "site", "fold", "distance_m", "behind_building"]]
    )
    versioned = table.replace_schema_metadata({"format_version": str(FORMAT_VERSION)})
    pq.write_table(versioned, folder / "residuals.parquet")
    title = f"{files.measurements.name} and {files.buildings.name}, each bin predicted from others"
    draw_residuals(test, residuals, title, folder / "residuals.png")

    attributes = dict(_list_attributes(bins, fits["street"]))
    frequency_hz = float(test.cells.freq_mhz.median() * 1e6)
    channel = {"loss_model": STREET, "frequency_hz": frequency_hz, "attributes": attributes}
    write_json(folder / "channel.json", {"format_version": keys.FORMAT_VERSION, "channel": channel})
    scores = {name: _score(bins, fit) for name, fit in fits.items()}
    about = {"bins": len(bins), "cautions": progress.cautions, "versions": installed.versions()}
    write_json(
        folder / "calibration.json", {"format_version": FORMAT_VERSION, "models": scores, **about}
    )

    print(f"RMS error in dB, over {len(bins):,} bins of {BIN_M} m of {len(test.cells)} cells:")
    print(f"{'':<14}{'held out':>10}{'fitted':>10}")
    for name, score in scores.items():
        print(f"{name:<14}{score['rms_db']:>10.2f}{score['fitted_rms_db']:>10.2f}")
    print("The street model's attributes, fitted on all:")
    print(*(f"  {name} = {value:g}" for name, value in attributes.items()), sep="\n")
    print("Each site fits best at these metres east, north and up from its place in --cells:")
    for site, shift_m in fits["street"].shifts_m.items():
        print(f"  {site}: {', '.join(f'{metres:+.0f}' for metres in shift_m)}")
    print(f"channel.json has the attributes for a scenario, and residuals.png the errors: {folder}")


def _rms_db(errors_db: pd.Series) -> float:
    return round(math.sqrt((errors_db**2).mean()), 3)


def _score(bins: pd.DataFrame, fit: Fit) -> dict[str, Any]:
    errors_db = bins.measured_dbm - fit.predicted_dbm
    return {
        "rms_db": _rms_db(errors_db),
        "rms_db_by_site": errors_db.groupby(bins.site).apply(_rms_db).to_dict(),
        "shapes_by_fold": fit.shapes_by_fold,
        "fitted_rms_db": _rms_db(bins.measured_dbm - fit.fitted_dbm),
        "shape": fit.shape,
        "site_shifts_m": fit.shifts_m,
    }


def _list_attributes(bins: pd.DataFrame, fit: Fit) -> Iterator[tuple[str, float]]:
    names = [*MODELS["street"].priors, "MastClutterLoss"]
    yield from ((name, round(fit.shape[name], 2)) for name in names if name in fit.shape)
    errors_db = bins.measured_dbm - fit.fitted_dbm
    if shadowing := estimate_shadowing(bins, errors_db.to_numpy()):
        for is_hidden, of_class_db in errors_db.groupby(bins.behind_building):
            if len(of_class_db) >= _LEAST_BINS_A_CLASS:
                sigma_db = min(20, _rms_db(of_class_db) * np.sqrt(shadowing.share))
                yield "MastNlosSigma" if is_hidden else "MastLosSigma", round(float(sigma_db), 1)
        yield "MastDecorrelationDistance", round(shadowing.decorrelation_m, 1)
