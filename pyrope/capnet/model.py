"""Both CAPNets as one strength model, and their weights file."""

from dataclasses import asdict
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from pyrope.arrays import Floats, Ints
from pyrope.capnet.many_pairs import infer_pairs
from pyrope.capnet.networks import FEATURES, Sizes, V2INet, V2VNet
from pyrope.precision import to_input, to_result
from pyrope.stored import read_arrays, write_arrays
from pyrope.topology import Strength


class CapNets(nn.Module):
    """The V2I net and the V2V net."""

    is_native = True
    """False leaves the pairs to torch."""

    origin_m: Tensor

    def __init__(self, sizes: Sizes, origin_m: tuple[float, float] = (0.0, 0.0)) -> None:
        """`origin_m` is near the map: single precision cannot hold raw UTM coordinates."""
        super().__init__()
        self.sizes = sizes
        self.v2i = V2INet(sizes)
        self.v2v = V2VNet(sizes)
        self.register_buffer("origin_m", torch.tensor(origin_m, dtype=torch.float64))

    def to_inputs(self, features: Floats) -> Tensor:
        """For rows of one vehicle's features, or of two."""
        shift = np.tile([*self.origin_m.tolist(), 0, 0], features.shape[1] // FEATURES)
        return to_input(features - shift, self)

    @torch.no_grad()
    def infer_v2i(self, features: Floats, density_level: int) -> Strength:
        """Each vehicle's direct link."""
        levels = torch.full((len(features),), density_level)
        return _to_strength(*self.v2i(self.to_inputs(features), levels))

    @torch.no_grad()
    def infer_v2v(
        self, features: Floats, first: Ints, second: Ints, density_level: int
    ) -> Strength:
        """The links between these rows of `features`."""
        inputs = self.to_inputs(features)
        return _to_strength(
            *infer_pairs(self.v2v, inputs, first, second, density_level, is_native=self.is_native)
        )

    @torch.no_grad()
    def infer_v2v_means(
        self, features: Floats, first: Ints, second: Ints, density_level: int
    ) -> Floats:
        """Only μ of those links, which is quicker."""
        pairs = self.to_inputs(features), first, second
        mean_dbm, _ = infer_pairs(
            self.v2v, *pairs, density_level, wants_spread=False, is_native=self.is_native
        )
        return to_result(mean_dbm)

    def save(self, file: Path) -> None:
        """As safetensors."""
        arrays = {name: tensor.numpy() for name, tensor in self.state_dict().items()}
        write_arrays(file, "CAPNet weights", arrays, {"sizes": asdict(self.sizes)})

    @classmethod
    def load(cls, file: Path) -> "CapNets":
        """Raises ValueError for a file that `save` did not write."""
        with read_arrays(file, "CAPNet weights") as (arrays, settings):
            model = cls(Sizes(**settings["sizes"]))
            model.load_state_dict({name: torch.tensor(array) for name, array in arrays.items()})
        return model.double()


def _to_strength(mean_dbm: Tensor, variance_db2: Tensor) -> Strength:
    return Strength(to_result(mean_dbm), to_result(variance_db2.sqrt()))
