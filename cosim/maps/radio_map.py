"""A grid of losses for each base station, and its file. See docs/how-to/coverage.md."""

import zipfile
import zlib
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from cosim.base import limits
from cosim.base.arrays import Floats
from cosim.base.errors import InputError
from cosim.maps.obstacles import read_obstacles
from cosim.scenario.antenna import Antenna
from cosim.scenario.keys import Scenario

FORMAT_VERSION = 1
FILE_NAME = "radio_map.npz"

_SAME_PLACE_M = 0.5
_OPTIONAL = ("antennas", "obstacles")  # Each has four columns


@dataclass(frozen=True)
class RadioMap:
    """Mean losses with the antennas' gains, to a receiver at one height."""

    loss_db: Floats
    """By base station, row (along y) and column (along x). NaN where there is no signal."""
    origin_m: Floats
    """The lowest corner of the first cell."""
    cell_m: float
    base_stations_m: Floats
    frequency_hz: float
    antennas: Floats | None = None
    """For each base station, as `describe_antennas` has them. Another tool's map may not say."""
    obstacles: Floats | None = None
    """The same for `describe_obstacles`."""

    @property
    def extent_m(self) -> tuple[float, float, float, float]:
        """West, east, south and north."""
        (west_m, south_m), (_, rows, columns) = self.origin_m, self.loss_db.shape
        return west_m, west_m + columns * self.cell_m, south_m, south_m + rows * self.cell_m


def file_of(given: Path) -> Path:
    """The folder of `cosim coverage` stands for its map."""
    return given / FILE_NAME if given.is_dir() else given


def write_radio_map(file: Path, radio_map: RadioMap, **notes: Any) -> None:
    """The notes are for a reader; a run needs none."""
    content: dict[str, Any] = {
        name: part for name, part in vars(radio_map).items() if part is not None
    }
    content["loss_db"] = radio_map.loss_db.astype(np.float32)
    draft = file.with_name(f".{file.name}")
    np.savez_compressed(draft, format_version=FORMAT_VERSION, **content, **notes)
    draft.replace(file)


def read_radio_map(given: Path) -> RadioMap:
    file = file_of(given)

    def refuse(problem: str) -> NoReturn:
        raise InputError(f"channel.radio_map: {file} {problem}")

    names = ["format_version", *(field.name for field in fields(RadioMap))]
    try:
        with zipfile.ZipFile(file) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.MOST_MAP_BYTES:
                refuse(f"holds over {limits.MOST_MAP_BYTES:,} bytes. Give it larger cells.")
        with np.load(file, allow_pickle=False) as stored:
            arrays = {name: np.asarray(stored[name], float) for name in names if name in stored}
    except InputError:
        raise
    except (OSError, EOFError, ValueError, TypeError, zipfile.BadZipFile, zlib.error):
        refuse("is no .npz file of numbers. Give the radio map that `cosim coverage` writes.")
    if (arrays.get("format_version", np.zeros(1)) > FORMAT_VERSION).any():
        refuse(f"is of a format after version {FORMAT_VERSION}. Upgrade rope-cosim.")
    if missing := [name for name in names if name not in (*arrays, *_OPTIONAL)]:
        refuse(f"lacks {', '.join(missing)}. docs/how-to/coverage.md lists what it must hold.")
    loss_db = arrays.pop("loss_db")
    optional = {name: arrays.pop(name, None) for name in _OPTIONAL}
    for name, rows in optional.items():
        if rows is not None and (rows.shape[1:] != (4,) or not np.isfinite(rows).all()):
            refuse(f"has a wrong {name}. Give rows of 4 finite numbers, or leave it out.")
    if loss_db.ndim != 3 or not loss_db.size:
        refuse("has a loss_db that is not by base station, row and column. Give it three axes.")
    sizes = dict.fromkeys(arrays, 1) | {"origin_m": 2, "base_stations_m": 3 * len(loss_db)}
    for name, size in sizes.items():
        if arrays[name].size != size or not np.isfinite(arrays[name]).all():
            refuse(f"has a wrong {name}. Give {size} finite number{'s' * (size > 1)}.")
    if arrays["cell_m"] <= 0:
        refuse("has a cell_m that is not above 0. Give the side of a cell in metres.")
    known_db = loss_db[np.isfinite(loss_db)]
    if len(known_db) and np.median(known_db) < 1:
        refuse("seems to hold gains or strengths. Give losses in dB, such as 90.")
    return RadioMap(
        np.where(np.isfinite(loss_db), loss_db, np.nan),
        arrays["origin_m"].ravel(),
        arrays["cell_m"].item(),
        arrays["base_stations_m"].reshape(-1, 3),
        arrays["frequency_hz"].item(),
        **optional,
    )


def describe_antennas(scenario: Scenario, count: int) -> Floats:
    """Azimuth, tilt, beamwidth and gain."""
    isotropic = Antenna(0, 0, 360, 0)
    rows = np.array([scenario.antennas.get(n, isotropic)[:4] for n in range(count)], float)
    rows[:, 0] = rows[:, 0] % 360 * (rows[:, 2] < 360)
    return rows


def describe_obstacles(file: Path) -> Floats:
    """The x and y of the middle of each, the side of a square of its area, and its top."""
    shapes = [(obstacle.polygon(), obstacle.top_m) for obstacle in read_obstacles(file)]
    rows = [(*shape.centroid.coords[0], shape.area**0.5, top_m) for shape, top_m in shapes]
    return np.reshape(rows, (-1, 4))


def _find_unmatched(rows: Floats, others: Floats) -> Floats:
    from scipy.spatial import KDTree  # It is slow to import

    return np.asarray(rows[KDTree(others).query(rows)[0] > _SAME_PLACE_M])


def require_fit(scenario: Scenario, base_stations_m: list[list[float]], obstacles: Path) -> None:
    """Refuses a map of other base stations, antennas or obstacles, or of another frequency."""
    given, frequency_hz = Path(scenario.channel.radio_map or ""), scenario.channel.frequency_hz
    radio_map = read_radio_map(given)
    start, cure = f"channel.radio_map: {given} is for", "Make it again with `cosim coverage`."
    if len(radio_map.base_stations_m) != len(base_stations_m):
        raise InputError(
            f"{start} {len(radio_map.base_stations_m)} base stations, and the scenario has "
            f"{len(base_stations_m)}. {cure}"
        )
    apart_m = np.linalg.norm(radio_map.base_stations_m - base_stations_m, axis=1)
    if apart_m.max() > _SAME_PLACE_M:
        raise InputError(
            f"{start} an antenna {apart_m.max():.1f} m from base_stations.{apart_m.argmax()}. "
            f"{cure}"
        )
    if not np.isclose(radio_map.frequency_hz, frequency_hz, rtol=0.01):
        raise InputError(
            f"{start} {radio_map.frequency_hz:g} Hz, and channel.frequency_hz is {frequency_hz:g}. "
            f"{cure}"
        )
    if radio_map.antennas is not None:
        antennas = describe_antennas(scenario, len(base_stations_m))
        for place, (made, wanted) in enumerate(zip(radio_map.antennas, antennas, strict=False)):
            if not np.allclose(made, wanted, atol=0.05):
                raise InputError(
                    f"{start} another antenna than that of base_stations.{place}: one with the "
                    f"azimuth, tilt, beamwidth and gain {', '.join(f'{n:g}' for n in made)}. {cure}"
                )
    if (made := radio_map.obstacles) is not None:
        wanted = describe_obstacles(obstacles)
        for rows, others, verb in ((wanted, made, "lacks"), (made, wanted, "has")):
            for x_m, y_m, _, top_m in _find_unmatched(rows, others):
                raise InputError(
                    f"{start} other buildings or woods than the scenario's: it {verb} one "
                    f"{top_m:g} m high at ({x_m:.0f}, {y_m:.0f}) m. {cure}"
                )
