"""A process in which Sionna RT computes radio maps from a map's outlines."""

import importlib.util
import os
import re
import shutil
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from cosim.base.errors import InputError
from cosim.coverage.grid import Grid
from cosim.coverage.mesh import write_mesh
from cosim.maps.obstacles import read_obstacles
from cosim.network.path_loss_probe import Site
from cosim.scenario.antenna import Antenna

DEPTH = 6

_LLVM_VARIABLE = "DRJIT_LIBLLVM_PATH"
_LEAST_LLVM = 19  # With Debian 12's usual 15, Dr.Jit crashes
_LOWEST_FREQUENCY_HZ = 1e9  # Of ITU-R P.2040's concrete
_WALL_THICKNESS_M = 0.3
_GROUND_BEYOND_GRID_M = 2000


def require_ray_tracer(frequency_hz: float) -> None:
    """Also tells Dr.Jit, in the processes that are started later, which LLVM to use."""
    if frequency_hz < _LOWEST_FREQUENCY_HZ:
        raise InputError("--ray-trace: its materials start at 1 GHz. Raise channel.frequency_hz.")
    if not importlib.util.find_spec("sionna"):
        raise InputError("--ray-trace needs Sionna RT: pip install 'rope-cosim[raytracing]'.")
    if _LLVM_VARIABLE in os.environ:
        return
    folders = map(Path, ("/usr/lib/x86_64-linux-gnu", "/usr/lib64", "/usr/lib"))
    versions = {
        int(found[1]): file
        for folder in folders
        for file in folder.glob("libLLVM*")
        if (found := re.match(r"libLLVM(?:-|\.so\.)(\d+)", file.name)) and file.is_file()
    }
    if usable := [version for version in versions if version >= _LEAST_LLVM]:
        os.environ[_LLVM_VARIABLE] = str(versions[min(usable)])
    elif not shutil.which("nvidia-smi"):
        raise InputError(
            f"--ray-trace needs a GPU, or LLVM {_LEAST_LLVM}. On Debian or Ubuntu: sudo apt-get "
            f"install libllvm{_LEAST_LLVM}. Elsewhere set {_LLVM_VARIABLE} to its libLLVM.so."
        )


class RayTracer:
    """Solid concrete on concrete ground: reflections and one diffraction, and no foliage."""

    def open(self, obstacles: Path, grid: Grid, frequency_hz: float) -> None:
        """Builds the scene."""
        from sionna import rt

        self._grid = grid
        self._sides_m = grid.cell_m * np.array([grid.columns, grid.rows])
        self._centre_m = self._sides_m / 2 + [grid.west_m, grid.south_m]
        buildings = [each for each in read_obstacles(obstacles) if each.kind == "building"]
        self._scene = rt.load_scene()
        self._scene.frequency = frequency_hz
        concrete = rt.ITURadioMaterial("walls", "concrete", _WALL_THICKNESS_M)
        with tempfile.TemporaryDirectory() as scratch:
            mesh = Path(scratch, "city.ply")
            write_mesh(mesh, buildings, self._centre_m, self._sides_m.max() + _GROUND_BEYOND_GRID_M)
            self._scene.edit(
                add=rt.SceneObject(fname=str(mesh), name="city", radio_material=concrete)
            )

    def trace(self, site: Site, rays: int, seed: int) -> np.ndarray:
        """The loss in dB by row and column; NaN where no ray arrived."""
        from sionna import rt

        pattern = rt.PolarizedAntennaPattern(
            v_pattern=partial(_field_of, site.antenna), polarization="V"
        )
        self._scene.tx_array = rt.AntennaArray(pattern, [0.0, 0.0, 0.0])
        position_m = np.subtract(site.position_m, [*self._centre_m, 0]).tolist()
        self._scene.add(rt.Transmitter("site", position_m))
        found = rt.RadioMapSolver()(
            self._scene,
            center=[0, 0, self._grid.height_m],
            orientation=[0, 0, 0],
            # A little less, since Sionna rounds the number of cells up.
            size=(self._sides_m - self._grid.cell_m / 100).tolist(),
            cell_size=[self._grid.cell_m] * 2,
            samples_per_tx=rays,
            max_depth=DEPTH,
            refraction=False,
            diffraction=True,
            seed=seed,
        )
        gain = found.path_gain.numpy()[0].astype(float)
        self._scene.remove("site")
        return np.asarray(-10 * np.log10(np.where(gain > 0, gain, np.nan)))


def _field_of(antenna: Antenna | None, zenith_rad: Any, from_east_rad: Any) -> Any:
    """`geometry::AntennaPattern`, in Dr.Jit's terms."""
    import drjit as dr
    import mitsuba as mi

    if antenna is None:
        return mi.Complex2f(dr.ones(mi.Float, dr.width(zenith_rad)), 0)
    off_tilt_deg = dr.rad2deg(zenith_rad) - 90 - antenna.tilt_deg
    below_db = dr.minimum(20, 12 * dr.square(off_tilt_deg / antenna.vertical_beamwidth_deg))
    if antenna.beamwidth_deg < 360:
        off_deg = 90 - dr.rad2deg(from_east_rad) - antenna.azimuth_deg
        below_db += 12 * dr.square(
            (off_deg - 360 * dr.round(off_deg / 360)) / antenna.beamwidth_deg
        )
    gain_db = antenna.gain_dbi - dr.minimum(below_db, antenna.front_to_back_db)
    return mi.Complex2f(dr.power(10, gain_db / 20), 0)
