"""A second process, which trains the smaller networks while the first trains the strength model."""

import math
from pathlib import Path

from cosim.base.cache import cached
from cosim.base.hashing import hash_file
from cosim.base.progress import Progress
from cosim.plugins.rope.training.file_names import DATA_CARD

# Of the V2V net's steps. The direct link has half the inputs and far fewer examples.
_MOTION_SHARE, _V2I_SHARE = 0.55, 0.65


class TrainingWorker:
    """Its results are files, since weights do not cross the wire. Its calls import torch."""

    def train_motion(self, data: Path, v2v_steps: int) -> Path:
        """The folder of the motion model, which every predictor shares."""
        from cosim.plugins.rope.training.train_motion import train_motion

        steps, quiet = math.ceil(_MOTION_SHARE * v2v_steps), Progress(shown=False)
        recipe = [hash_file(data / DATA_CARD), steps]
        return cached("motions", recipe, lambda entry: train_motion(data, steps, entry, quiet))

    def train_direct(self, data: Path, v2v_steps: int, file: Path) -> None:
        """The CAPNet of the direct link."""
        from cosim.plugins.rope.training.train_capnet import train_capnet

        steps = math.ceil(_V2I_SHARE * v2v_steps)
        train_capnet(data, "v2i", steps, Progress(shown=False)).save(file)
